//! A smoothed setting, with a value for each frame of a block.

use super::{BLOCK_FRAMES, Block, Extent};
use crate::smooth::Smoother;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Track {
    pub(crate) values: Block,
    smoother: Smoother,
    /// The whole block holds the value at which the smoother rests.
    is_flat: bool,
}

impl Track {
    /// Starts at zero.
    pub(crate) fn new(smoother: Smoother) -> Self {
        Self { values: Block::SILENT, smoother, is_flat: true }
    }

    pub(crate) fn set(&mut self, target: f32, jump: bool) {
        if self.smoother.target() != target || (jump && !self.is_flat) {
            self.smoother.set(target);
            self.is_flat = false;
            if jump {
                self.arrive();
            }
        }
    }

    pub(crate) fn arrive(&mut self) {
        self.smoother.finish();
        (self.values, self.is_flat) = (Block([self.smoother.target(); BLOCK_FRAMES]), true);
    }

    /// A bound on the size of the values still to come.
    pub(crate) fn most(&self) -> f32 {
        self.smoother.most()
    }

    /// Whether every frame of the block has this value.
    pub(crate) fn stays_at(&self, value: f32) -> bool {
        self.is_flat && self.values.0[0] == value
    }

    /// Fills in the next block.
    #[inline(always)]
    pub(crate) fn advance(&mut self, extent: Extent) {
        if !self.is_flat {
            self.advance_slowly(extent);
        }
    }

    fn advance_slowly(&mut self, extent: Extent) {
        if self.smoother.resting().is_some() {
            self.arrive();
        } else {
            self.smoother.fill(&mut self.values.0[..extent.frames()]);
        }
    }
}
