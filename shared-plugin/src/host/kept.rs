//! What an engine has taken in, carried from one activation to the next and into the state.

use std::sync::Arc;

use shared_formats::packed;

use crate::Keepsake;

/// Half a minute of stereo floats at 384 kHz.
pub(super) const LIMIT_BYTES: usize = 128 << 20;

#[derive(Default)]
pub(super) struct Kept {
    engine: Option<Arc<dyn Keepsake>>,
    bytes: Option<Arc<[u8]>>,
    /// Hosts ask for state often, so it is compressed once.
    packed: Option<String>,
}

impl Kept {
    fn update(&mut self) {
        if let Some(bytes) = self.engine.as_ref().map(|engine| engine.save())
            && bytes.as_ref().map(Arc::as_ptr) != self.bytes.as_ref().map(Arc::as_ptr)
        {
            (self.bytes, self.packed) = (bytes, None);
        }
    }

    pub(super) fn packed(&mut self) -> Option<String> {
        self.update();
        let bytes = self.bytes.as_ref()?;
        Some(self.packed.get_or_insert_with(|| packed::pack(bytes)).clone())
    }

    pub(super) fn restore(&mut self, bytes: Option<Vec<u8>>) {
        (self.bytes, self.packed) = (bytes.map(Arc::from), None);
        self.engine.iter().for_each(|engine| engine.restore(self.bytes.clone()));
    }

    pub(super) fn hand_over(&mut self, engine: Option<Arc<dyn Keepsake>>) {
        self.update();
        self.engine = engine;
        self.engine.iter().for_each(|engine| engine.restore(self.bytes.clone()));
    }
}
