//! A crossfade to a second copy of an effect, for what cannot be smoothed.

use fearless_simd::prelude::*;

use super::{BLOCK_FRAMES, Block, Extent, Work};

const FADE_S: f32 = 0.02;

/// An effect with one set of switches.
pub(crate) trait Path: Work + Clone {
    type Settings: Copy + std::fmt::Debug;

    /// Like `clone_from`, but it never allocates.
    fn copy_from(&mut self, other: &Self);
    fn can_glide_to(&self, settings: &Self::Settings) -> bool;
    /// Unless it may `jump`, only for settings that it can glide to.
    fn set(&mut self, settings: &Self::Settings, jump: bool);
    /// How long it takes after a jump until its output is right.
    fn warming_frames(&self) -> usize;
    /// The last block of its channels past the second.
    fn more_channels(&mut self) -> &mut [Block] {
        &mut []
    }
}

/// A path, and the one that it crossfades from.
#[derive(Debug)]
pub(crate) struct Pair<P: Path> {
    pub(crate) path: Box<P>,
    fresh: Box<P>,
    /// The path as it was before a jump, while it fades out.
    pub(crate) former: Box<P>,
    faded: Box<[Block; 2]>,
    /// What is left of the warming and then of the fade.
    former_frames: usize,
    fade_frames: usize,
    /// Settings that wait for the crossfade to end.
    waiting: Option<P::Settings>,
    /// How long the last crossfade went on after the settings came.
    late_frames: usize,
}

impl<P: Path> Pair<P> {
    pub(crate) fn new(path: P, sample_rate_hz: f32) -> Self {
        Self {
            path: Box::new(path.clone()),
            former: Box::new(path.clone()),
            fresh: Box::new(path),
            faded: Box::new([Block::SILENT; 2]),
            former_frames: 0,
            fade_frames: (FADE_S * sample_rate_hz) as usize,
            waiting: None,
            late_frames: 0,
        }
    }

    /// It needs its settings again after this.
    pub(crate) fn reset(&mut self) {
        self.path.copy_from(&self.fresh);
        self.former_frames = 0;
    }

    /// How much longer than its path's own tail it may sound.
    pub(crate) fn fading_frames(&self) -> usize {
        self.former_frames + self.waiting.map_or(0, |_| 2 * self.fade_frames)
    }

    pub(crate) fn set(&mut self, settings: &P::Settings, is_new_sound: bool, is_asleep: bool) {
        (self.waiting, self.late_frames) = (None, self.former_frames);
        if is_asleep {
            self.path.set(settings, true);
            self.path.rest();
        } else if !is_new_sound && self.path.can_glide_to(settings) {
            self.path.set(settings, false);
        } else if self.former_frames > 0 {
            self.waiting = Some(*settings);
        } else {
            self.jump(settings);
        }
    }

    fn jump(&mut self, settings: &P::Settings) {
        self.former.copy_from(&self.path);
        self.path.set(settings, true);
        self.former_frames = self.path.warming_frames() + self.fade_frames;
        self.late_frames += self.former_frames;
    }
}

impl<P: Path> Work for Pair<P> {
    fn most_frames(&self) -> usize {
        if self.former_frames > 0 { self.former_frames } else { BLOCK_FRAMES }
    }

    fn resting_frames(&self) -> usize {
        if self.former_frames > 0 {
            usize::MAX
        } else {
            self.path.resting_frames().saturating_add(self.late_frames)
        }
    }

    fn rest(&mut self) {
        self.path.rest();
    }

    fn skip(&mut self, frames: usize) {
        self.path.skip(frames);
    }

    #[inline(always)]
    fn process<S: Simd>(
        &mut self,
        simd: S,
        audio: &mut [Block; 2],
        key: &[Block; 2],
        extent: Extent,
    ) {
        let is_fading = self.former_frames > 0;
        if is_fading {
            *self.faded = *audio;
        }
        // A loop, so that the path's code is compiled in once.
        for (path, audio) in [(&mut self.path, &mut *audio), (&mut self.former, &mut *self.faded)]
            .into_iter()
            .take(1 + usize::from(is_fading))
        {
            path.process(simd, audio, key, extent);
        }
        for n in 0..if is_fading { extent.frames() } else { 0 } {
            self.former_frames -= 1;
            let left = (self.former_frames as f32 / self.fade_frames as f32).min(1.0);
            let olds = self.faded.iter().chain(&*self.former.more_channels());
            for (new, old) in audio.iter_mut().chain(self.path.more_channels()).zip(olds) {
                new.0[n] += (old.0[n] - new.0[n]) * left * left * (3.0 - 2.0 * left);
            }
        }
        if let Some(settings) = self.waiting.take_if(|_| self.former_frames == 0) {
            self.jump(&settings);
        }
    }
}
