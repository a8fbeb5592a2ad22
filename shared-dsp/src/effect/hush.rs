//! All-sound-off for what rings on after its notes: a quick fade, after which it is cleared.

use super::{BLOCK_FRAMES, Block, Extent};
use crate::voice::Event;

const FADE_S: f32 = 0.015;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Hush {
    fade_frames: usize,
    left_frames: usize,
}

impl Hush {
    pub(crate) fn new(sample_rate_hz: f32) -> Self {
        Self { fade_frames: (FADE_S * sample_rate_hz) as usize, left_frames: 0 }
    }

    pub(crate) fn cancel(&mut self) {
        self.left_frames = 0;
    }

    pub(crate) fn hear(&mut self, event: Event) {
        if matches!(event, Event::Midi([0xb0..=0xbf, 120, _])) {
            self.start();
        }
    }

    pub(crate) fn start(&mut self) {
        if !self.is_fading() {
            self.left_frames = self.fade_frames;
        }
    }

    pub(crate) fn is_fading(&self) -> bool {
        self.left_frames > 0
    }

    /// The next block is to be no longer.
    pub(crate) fn most_frames(&self) -> usize {
        if self.left_frames > 0 { self.left_frames } else { BLOCK_FRAMES }
    }

    /// Returns whether the fade has ended with this block.
    #[inline(always)]
    pub(crate) fn fade(&mut self, audio: &mut [Block; 2], extent: Extent) -> bool {
        if self.left_frames == 0 {
            return false;
        }
        for n in 0..extent.frames() {
            self.left_frames -= 1;
            let left = self.left_frames as f32 / self.fade_frames as f32;
            audio.iter_mut().for_each(|side| side.0[n] *= left * left * (3.0 - 2.0 * left));
        }
        self.left_frames == 0
    }
}
