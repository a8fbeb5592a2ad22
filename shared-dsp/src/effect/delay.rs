//! A stereo delay by whole frames.

use super::{BLOCK_FRAMES, Block, Extent};

#[derive(Debug, Clone)]
pub(crate) struct Delay {
    sides: [Box<[f32]>; 2],
    position: usize,
}

impl Delay {
    pub(crate) fn new(most_frames: usize) -> Self {
        let side: Box<[f32]> = vec![0.0; (most_frames + BLOCK_FRAMES).next_power_of_two()].into();
        Self { sides: [side.clone(), side], position: 0 }
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.sides
            .iter_mut()
            .zip(&other.sides)
            .for_each(|(side, other)| side.copy_from_slice(other));
        self.position = other.position;
    }

    pub(crate) fn clear(&mut self) {
        self.sides.iter_mut().for_each(|side| side.fill(0.0));
    }

    /// With no delay it stores nothing, so a longer one takes as long to be right.
    #[inline(always)]
    pub(crate) fn process(&mut self, audio: &mut [Block; 2], delay_frames: usize, extent: Extent) {
        if delay_frames == 0 {
            return;
        }
        let (frames, length) = (extent.frames(), self.sides[0].len());
        let (write, read) = (self.position, (self.position + length - delay_frames) % length);
        for (ring, block) in self.sides.iter_mut().zip(audio) {
            let (early, late) = block.0[..frames].split_at(frames.min(length - write));
            ring[write..][..early.len()].copy_from_slice(early);
            ring[..late.len()].copy_from_slice(late);
            let (early, late) = block.0[..frames].split_at_mut(frames.min(length - read));
            early.copy_from_slice(&ring[read..][..early.len()]);
            late.copy_from_slice(&ring[..late.len()]);
        }
        self.position = (write + frames) % length;
    }
}
