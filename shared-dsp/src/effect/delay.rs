//! A stereo delay by whole frames.

use super::{Block, Extent, Ring};

#[derive(Debug, Clone)]
pub(crate) struct Delay([Ring; 2]);

impl Delay {
    pub(crate) fn new(most_frames: usize) -> Self {
        Self([(); 2].map(|()| Ring::new(most_frames)))
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(side, other)| side.copy_from(other));
    }

    pub(crate) fn clear(&mut self) {
        self.0.iter_mut().for_each(Ring::clear);
    }

    /// With no delay it stores nothing, so a longer one takes as long to be right.
    #[inline(always)]
    pub(crate) fn process(&mut self, audio: &mut [Block; 2], delay_frames: usize, extent: Extent) {
        for (ring, block) in self.0.iter_mut().zip(audio).filter(|_| delay_frames > 0) {
            let samples = &mut block.0[..extent.frames()];
            ring.write(samples);
            samples.copy_from_slice(&ring.back(delay_frames + samples.len())[..samples.len()]);
        }
    }
}
