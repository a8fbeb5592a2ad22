//! The one error type of the crate.

use std::io;

/// Why a file cannot be read or written, worded to follow the file's name and a colon.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
enum Cause {
    #[error("{0}")]
    Plain(String),
    #[error("line {line}: {cause}")]
    AtLine { line: usize, cause: String },
    #[error("a file of this name already exists")]
    AlreadyExists,
}

impl Error {
    /// Whether a write was refused only because it would have replaced a file.
    pub fn is_already_exists(&self) -> bool {
        self.0 == Cause::AlreadyExists
    }

    /// From a cause in plain words.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Cause::Plain(cause.into()))
    }

    pub(crate) fn at_line(line: usize, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self(Cause::AtLine { line, cause })
    }

    pub(crate) fn folder() -> Self {
        Self::new("this is a folder, not a file")
    }

    pub(crate) fn too_large(limit_bytes: u64) -> Self {
        let (unit_bytes, unit) = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")]
            .into_iter()
            .find(|&(size, _)| limit_bytes >= size && limit_bytes.is_multiple_of(size))
            .unwrap_or((1, "bytes"));
        let limit = limit_bytes / unit_bytes;
        Self::new(format!("the file is larger than the limit of {limit} {unit}"))
    }

    pub(crate) fn reading(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
                Self::new("there is no such file")
            }
            io::ErrorKind::IsADirectory => Self::folder(),
            io::ErrorKind::PermissionDenied => Self::new("there is no permission to read the file"),
            io::ErrorKind::UnexpectedEof => Self::new("the file is cut short"),
            _ => Self::new(format!("the file cannot be read: {error}")),
        }
    }

    pub(crate) fn writing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::AlreadyExists => Self(Cause::AlreadyExists),
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
                Self::new("the folder to write in does not exist")
            }
            io::ErrorKind::IsADirectory => Self::folder(),
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                Self::new("there is no permission to write there")
            }
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                Self::new("the disk is full")
            }
            io::ErrorKind::FileTooLarge => Self::new("the disk cannot hold a file this large"),
            _ => Self::new(format!("the file cannot be written: {error}")),
        }
    }
}

/// A user's text in quotes, cut to a length that fits in a message.
pub(crate) fn quoted(text: &str) -> String {
    const LIMIT_CHARS: usize = 48;
    let shown = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(LIMIT_CHARS).map(shown).collect();
    let is_cut = text.chars().nth(LIMIT_CHARS).is_some();
    format!("\"{start}{}\"", if is_cut { "..." } else { "" })
}
