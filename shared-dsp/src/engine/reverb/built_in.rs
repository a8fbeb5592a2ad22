//! The response that plays until one is loaded: a scoring stage, rendered by the algorithmic room.

use std::sync::{Arc, LazyLock};

use super::relay::Space;
use super::room::Room;
use super::{Response, Settings};
use crate::resample::INNER_RATE_HZ;

const LENGTH_S: f32 = 1.25;

static BUILT_IN: LazyLock<Arc<Response>> = LazyLock::new(|| {
    let settings = Settings {
        decay_s: 1.15,
        low_decay: 1.0,
        size: 1.1,
        modulation: 0.0,
        early_db: 2.0,
        ..Settings::default()
    };
    let mut room = Room::new(INNER_RATE_HZ);
    room.restart(&settings);
    let mut sides = room.impulse_response((LENGTH_S * INNER_RATE_HZ) as usize);
    for side in &mut sides {
        let fade_frames = side.len() / 8;
        side.iter_mut()
            .rev()
            .take(fade_frames)
            .enumerate()
            .for_each(|(n, sample)| *sample *= n as f32 / fade_frames as f32);
    }
    Arc::new(Response::new(sides, INNER_RATE_HZ))
});

impl Response {
    /// The response that plays until one is loaded.
    pub fn built_in() -> Arc<Self> {
        BUILT_IN.clone()
    }
}
