//! What effects share: short blocks, a crossfade for what cannot be smoothed, and sleep in silence.

mod block;
mod ceiling;
mod cut;
mod delay;
mod driver;
mod hush;
mod pair;
mod ring;
mod track;

pub(crate) use block::{BLOCK_FRAMES, Block, Extent, copy};
pub(crate) use ceiling::Ceiling;
pub(crate) use cut::Cut;
pub(crate) use delay::Delay;
pub(crate) use driver::{Driver, Seen, Work};
pub(crate) use hush::Hush;
pub(crate) use pair::{Pair, Path};
pub(crate) use ring::Ring;
pub(crate) use track::Track;

use crate::simd::Level;
use crate::transport::Transport;

#[derive(Debug)]
pub(crate) struct Effect<P: Path> {
    pub(crate) driver: Driver,
    pub(crate) pair: Pair<P>,
}

impl<P: Path> Effect<P> {
    pub(crate) fn new(path: P, sample_rate_hz: f32, level: Level) -> Self {
        Self { driver: Driver::new(level), pair: Pair::new(path, sample_rate_hz) }
    }

    pub(crate) fn path(&self) -> &P {
        &self.pair.path
    }

    pub(crate) fn reset(&mut self, settings: &P::Settings) {
        self.pair.reset();
        self.driver.reset();
        self.set(settings, true);
    }

    /// A free motion starts over with the song, so that each bounce is the same.
    pub(crate) fn starts_over(&self, before: Transport, now: Transport) -> bool {
        before.position_beats.is_none() && now.position_beats.is_some() && self.driver.is_asleep
    }

    pub(crate) fn fading_frames(&self) -> usize {
        self.pair.fading_frames()
    }

    pub(crate) fn set(&mut self, settings: &P::Settings, is_new_sound: bool) {
        self.driver.quiet_frames = 0;
        self.pair.set(settings, is_new_sound, self.driver.is_asleep);
    }

    /// `watch` is given each block that is not slept through, and the length of every one.
    #[inline(always)]
    pub(crate) fn process(
        &mut self,
        sides: [&mut [f32]; 2],
        key: Option<[&[f32]; 2]>,
        mut watch: impl FnMut(Option<Seen<P>>, usize),
    ) {
        self.driver.process(&mut self.pair, sides, key, |seen, frames| {
            watch(seen.map(|(pair, input, output)| (&*pair.path, input, output)), frames);
        });
    }
}
