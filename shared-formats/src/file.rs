//! Reading a file within a limit, and writing one so that it is either whole or untouched.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;

/// Reads a whole file. One larger than `limit_bytes` is refused before memory is taken.
pub fn read_limited(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, Error> {
    let file = open(path)?;
    let size_bytes = file.metadata().map_err(Error::reading)?.len();
    if size_bytes > limit_bytes {
        return Err(Error::too_large(limit_bytes));
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(usize::try_from(size_bytes).unwrap_or(usize::MAX))
        .map_err(|_| Error::new("there is not enough memory to read the file"))?;
    // A pipe has no size, and a file may grow while it is read.
    let mut limited = file.take(limit_bytes.saturating_add(1));
    limited.read_to_end(&mut bytes).map_err(Error::reading)?;
    if bytes.len() as u64 > limit_bytes {
        return Err(Error::too_large(limit_bytes));
    }
    Ok(bytes)
}

/// Writes a whole file or nothing. Without `overwrite`, an existing file is kept and the error
/// answers [`Error::is_already_exists`]. The folder must exist.
pub fn write_atomic(path: &Path, bytes: &[u8], overwrite: bool) -> Result<(), Error> {
    if !overwrite && path.is_file() {
        return Err(Error::writing(io::ErrorKind::AlreadyExists.into()));
    }
    let mut draft = Draft::create(path)?;
    draft.file.write_all(bytes).map_err(Error::writing)?;
    draft.publish(overwrite)
}

pub(crate) fn open(path: &Path) -> Result<File, Error> {
    // Windows reports a folder as a lack of permission.
    if path.is_dir() {
        return Err(Error::folder());
    }
    File::open(path).map_err(Error::reading)
}

/// A temporary file beside its target, which is deleted when dropped unpublished.
#[derive(Debug)]
pub(crate) struct Draft {
    pub file: File,
    pub path: TempPath,
    target: PathBuf,
}

impl Draft {
    pub fn create(target: &Path) -> Result<Self, Error> {
        // A symbolic link stays a link: the file it points to is the one replaced.
        let target = fs::canonicalize(target)
            .or_else(|_| std::path::absolute(target))
            .map_err(Error::writing)?;
        let existing = fs::metadata(&target).ok();
        match &existing {
            Some(old) if old.is_dir() => return Err(Error::folder()),
            // Renaming over a device or a pipe would remove it.
            Some(old) if !old.is_file() => {
                return Err(Error::new("this is a device or a pipe, not a file"));
            }
            Some(old) if old.permissions().readonly() => {
                return Err(Error::new("the file is read-only"));
            }
            _ => {}
        }
        let folder = target.parent().ok_or_else(Error::folder)?;
        // Opened here so that it gets ordinary permissions, not a temporary file's private ones.
        let (file, path) = tempfile::Builder::new()
            .prefix(".antinode-")
            .suffix(".part")
            .make_in(folder, |path| File::create_new(path))
            .map_err(Error::writing)?
            .into_parts();
        if let Some(old) = existing {
            // Some file systems have no permissions to set, which is no reason to fail.
            let _ = file.set_permissions(old.permissions());
        }
        Ok(Self { file, path, target })
    }

    pub fn publish(self, overwrite: bool) -> Result<(), Error> {
        self.file.sync_all().map_err(Error::writing)?;
        drop(self.file);
        let renamed = if overwrite {
            self.path.persist(&self.target)
        } else {
            self.path.persist_noclobber(&self.target)
        };
        renamed.map_err(|failure| Error::writing(failure.error))
    }
}
