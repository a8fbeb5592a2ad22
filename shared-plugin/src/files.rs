//! The user's files, which a patch keeps so that a project opens anywhere.

use std::any::Any;
use std::fmt::Debug;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use shared_dsp::tuning::Tuning;
use shared_formats::packed;
use shared_formats::scala::{self, Keymap, Scale};

use crate::param::Values;
use crate::{Descriptor, Error};

const SCALA_LIMIT_BYTES: u64 = 1 << 20;

/// What a file is used for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slot {
    /// The plugin's own kind of file.
    Main,
    /// A Scala scale.
    Scale,
    /// A Scala keyboard map.
    Keymap,
}

impl Slot {
    pub(crate) const ALL: [Self; 3] = [Self::Main, Self::Scale, Self::Keymap];

    /// Its word in the command, in presets and in state.
    pub fn key(self) -> &'static str {
        ["file", "scale", "keymap"][self as usize]
    }

    pub(crate) fn from_key(key: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|slot| slot.key() == key)
    }

    pub(crate) fn limit_bytes(self, descriptor: &Descriptor) -> Result<u64, Error> {
        let limit_bytes = match self {
            Self::Main => descriptor.main_file.map(|kind| kind.limit_bytes),
            Self::Scale | Self::Keymap => descriptor.is_tunable().then_some(SCALA_LIMIT_BYTES),
        };
        limit_bytes
            .ok_or_else(|| Error(format!("{} takes no {}", descriptor.identity.name, self.key())))
    }
}

/// A main file with the memory to play it, which only its engine understands.
pub type Prepared = Box<dyn Any + Send>;

/// What a plugin made of its main file.
#[allow(unused_variables, reason = "the defaults ignore what they are given")]
pub trait Content: Any + Debug + Send + Sync {
    /// The names of its entries, if it holds several things to choose from.
    fn entries(&self) -> &[String] {
        &[]
    }
    /// Sets the parameters for an entry, counted from zero.
    fn select(&self, entry: usize, values: &mut Values) {}
    /// Sets the parameters that make it heard, when the user loads it.
    fn introduce(&self, values: &mut Values) {}

    /// Does the slow part of [`prepare`](Self::prepare) ahead of time. `bytes` are its file's.
    fn adapt(&self, bytes: &[u8], sample_rate_hz: f32) {}

    /// What one engine needs to play it, made off the audio thread.
    fn prepare(&self, bytes: &[u8], sample_rate_hz: f32) -> Option<Prepared> {
        None
    }

    /// What was repaired in reading it.
    fn warnings(&self) -> &[String] {
        &[]
    }
}

type Read = fn(&[u8]) -> Result<Arc<dyn Content>, shared_formats::Error>;

/// The kind of file that a plugin loads.
#[derive(Debug, Clone, Copy)]
pub struct FileKind {
    /// What it is called, such as "DX7 bank".
    pub name: &'static str,
    /// For a dialog's filter. Loading goes by content.
    pub extensions: &'static [&'static str],
    /// The largest file.
    pub limit_bytes: u64,
    /// Whether the engine plays it. If not, it only sets parameters, and presets leave it out.
    pub is_played: bool,
    /// Gets its bytes from a path, within a limit.
    pub open: fn(&Path, u64) -> Result<Vec<u8>, shared_formats::Error>,
    /// Reads one, off the audio thread.
    pub read: Read,
}

#[derive(Debug)]
pub(crate) struct StoredFile {
    /// For display only.
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    packed: OnceLock<String>,
}

impl StoredFile {
    /// Hosts ask for state often, so a file is compressed once.
    pub(crate) fn packed(&self) -> &str {
        self.packed.get_or_init(|| packed::pack(&self.bytes))
    }
}

/// The files, and what the audio thread needs of them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Files {
    stored: [Option<Arc<StoredFile>>; 3],
    pub(crate) content: Option<Arc<dyn Content>>,
    pub(crate) tuning: Tuning,
}

/// Files on their way to the audio thread, or back to be freed.
#[derive(Debug)]
pub(crate) struct Delivery {
    pub(crate) files: Arc<Files>,
    pub(crate) prepared: Option<Prepared>,
}

impl Files {
    pub(crate) fn get(&self, slot: Slot) -> Option<&StoredFile> {
        self.stored[slot as usize].as_deref()
    }

    pub(crate) fn has_content_of(&self, other: &Self) -> bool {
        let address =
            |files: &Self| files.content.as_ref().map(|content| Arc::as_ptr(content).cast::<()>());
        address(self) == address(other)
    }

    pub(crate) fn prepare(&self, sample_rate_hz: f32) -> Option<Prepared> {
        self.content.as_ref()?.prepare(&self.get(Slot::Main)?.bytes, sample_rate_hz)
    }

    /// The same files, with one slot filled by a name and bytes, or emptied.
    pub(crate) fn with(
        &self,
        descriptor: &Descriptor,
        slot: Slot,
        file: Option<(&str, Vec<u8>)>,
    ) -> Result<Self, Error> {
        let limit_bytes = slot.limit_bytes(descriptor)?;
        let subject = file.as_ref().map_or(slot.key(), |(name, _)| name);
        if file.as_ref().is_some_and(|(_, bytes)| bytes.len() as u64 > limit_bytes) {
            return Err(Error::about(
                subject,
                format!("the file is larger than the limit of {limit_bytes} bytes"),
            ));
        }
        let mut files = self.clone();
        files.stored[slot as usize] = file.map(|(name, bytes)| {
            Arc::new(StoredFile { name: name.into(), bytes, packed: OnceLock::new() })
        });
        files.read(descriptor, slot).map_err(|cause| Error::about(subject, cause))?;
        Ok(files)
    }

    pub(crate) fn with_slot_of(
        &self,
        descriptor: &Descriptor,
        slot: Slot,
        other: &Self,
    ) -> Result<Self, Error> {
        let mut files = self.clone();
        files.stored[slot as usize].clone_from(&other.stored[slot as usize]);
        if slot == Slot::Main {
            files.content.clone_from(&other.content);
        } else {
            files.read(descriptor, slot).map_err(|cause| Error::about(slot.key(), cause))?;
        }
        Ok(files)
    }

    /// Nothing, if they have that tuning already.
    pub(crate) fn with_tuning_of(&self, other: &Self) -> Option<Self> {
        let addresses = |files: &Self| {
            [Slot::Scale, Slot::Keymap].map(|slot| files.get(slot).map(std::ptr::from_ref))
        };
        let mut files = other.clone();
        files.stored[Slot::Main as usize].clone_from(&self.stored[Slot::Main as usize]);
        files.content.clone_from(&self.content);
        (addresses(self) != addresses(other)).then_some(files)
    }

    fn read(&mut self, descriptor: &Descriptor, slot: Slot) -> Result<(), shared_formats::Error> {
        if slot == Slot::Main {
            let file = self.get(slot).zip(descriptor.main_file);
            self.content = file.map(|(file, kind)| (kind.read)(&file.bytes)).transpose()?;
        } else {
            let scale = self.get(Slot::Scale).map(|file| Scale::parse(&file.bytes)).transpose()?;
            let keymap =
                self.get(Slot::Keymap).map(|file| Keymap::parse(&file.bytes)).transpose()?;
            self.tuning = match (&scale, &keymap) {
                (None, None) => Tuning::default(),
                _ => Tuning::from_hz(&scala::frequencies_hz(scale.as_ref(), keymap.as_ref())?),
            };
        }
        Ok(())
    }
}
