//! What goes into the live buffer: the input and the feedback, with fades where recording stops and starts.

use fearless_simd::prelude::*;

use super::layers::MOST_TAPS;
use super::{Live, Settings};
use crate::effect::{BLOCK_FRAMES, Block, Extent, Ring, Track};
use crate::filter::flushed;
use crate::smooth::Smoother;

const FADE_S: f32 = 0.04;
/// What a freeze on an empty buffer records.
const CATCH_S: f32 = 1.0;
/// -60 dB.
const AUDIBLE: f32 = 1e-3;
const LOOP_DELAY_S: f32 = 0.004;
/// Grains that fall in pitch again and again would fill the loop with rumble.
const LOOP_CUT_HZ: f32 = 30.0;

#[derive(Debug)]
pub(super) struct Recorder {
    pub(super) live: Box<Live>,
    frozen: bool,
    /// Where the fade is. Below zero it records the silence that the layers need after it.
    fade: isize,
    fade_frames: isize,
    /// The frames since the first sound, up to `catch_frames`.
    heard_frames: usize,
    catch_frames: usize,
    /// The freeze came before there was anything to freeze.
    is_catching: bool,
    feedback: Track,
    returns: [Ring; 2],
    loop_frames: usize,
    rumble: [f32; 2],
    rumble_share: f32,
    input: [Block; 2],
}

impl Recorder {
    const STOPPED: isize = -(MOST_TAPS as isize);

    pub(super) fn new(sample_rate_hz: f32) -> Self {
        let loop_frames = ((LOOP_DELAY_S * sample_rate_hz) as usize).max(BLOCK_FRAMES);
        Self {
            live: Box::new(Live::new(sample_rate_hz)),
            frozen: false,
            fade: 0,
            fade_frames: (FADE_S * sample_rate_hz) as isize,
            heard_frames: 0,
            catch_frames: (CATCH_S * sample_rate_hz) as usize,
            is_catching: false,
            feedback: Track::new(Smoother::new(sample_rate_hz)),
            returns: [(); 2].map(|()| Ring::new(loop_frames)),
            loop_frames,
            rumble: [0.0; 2],
            rumble_share: (std::f32::consts::TAU * LOOP_CUT_HZ / sample_rate_hz).min(0.5),
            input: [Block::SILENT; 2],
        }
    }

    /// Empties the buffer, unless the user froze it.
    pub(super) fn restart(&mut self) {
        self.returns.iter_mut().for_each(Ring::clear);
        self.feedback.arrive();
        self.rumble = [0.0; 2];
        if self.frozen && self.live.is_kept {
            (self.fade, self.heard_frames, self.is_catching) =
                (Self::STOPPED, self.catch_frames, false);
        } else {
            self.live.empty();
            (self.fade, self.heard_frames, self.is_catching) = (self.fade_frames, 0, self.frozen);
        }
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.feedback.set(settings.feedback, self.live.head == 0);
        if std::mem::replace(&mut self.frozen, settings.frozen) != settings.frozen {
            self.is_catching = self.frozen && self.heard_frames == 0;
            self.live.keep(self.frozen && self.is_stopped());
        }
    }

    /// Whether the head is to go on for good.
    pub(super) fn is_running(&self) -> bool {
        !self.frozen || self.is_catching && self.heard_frames < self.catch_frames
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.fade == Self::STOPPED && !self.is_running()
    }

    /// Whether it holds a sound for good.
    pub(super) fn is_holding(&self) -> bool {
        self.frozen && self.heard_frames > 0
    }

    /// The next block is to be no longer, so that it runs or stands for all of it.
    pub(super) fn most_frames(&self) -> usize {
        match self.is_running() {
            true if self.frozen => self.catch_frames - self.heard_frames,
            false if !self.is_stopped() => (self.fade - Self::STOPPED) as usize,
            _ => BLOCK_FRAMES,
        }
    }

    #[inline(always)]
    pub(super) fn record<S: Simd>(&mut self, simd: S, audio: &[Block; 2], extent: Extent) {
        self.feedback.advance(extent);
        if self.is_stopped() {
            return;
        }
        let (frames, way) = (extent.frames(), if self.is_running() { 1 } else { -1 });
        for ((input, side), ring) in self.input.iter_mut().zip(audio).zip(&self.returns) {
            for row in extent.rows() {
                input.put(
                    row,
                    Block::row_of(simd, ring.back(self.loop_frames), row)
                        .mul_add(self.feedback.values.get(simd, row), side.get(simd, row)),
                );
            }
        }
        for n in 0..if way == 1 && self.fade == self.fade_frames { 0 } else { frames } {
            self.fade = (self.fade + way).min(self.fade_frames);
            let share = self.fade.max(0) as f32 / self.fade_frames as f32;
            self.input.iter_mut().for_each(|side| side.0[n] *= share * share * (3.0 - 2.0 * share));
        }
        let first = (0..frames).find(|&n| {
            self.heard_frames > 0 || audio[0].0[n].abs().max(audio[1].0[n].abs()) > AUDIBLE
        });
        self.heard_frames =
            (self.heard_frames + first.map_or(0, |first| frames - first)).min(self.catch_frames);
        self.live.record(simd, [&self.input[0].0[..frames], &self.input[1].0[..frames]]);
        if self.is_stopped() {
            self.live.keep(!self.is_catching);
        }
    }

    /// Takes the cloud, for the feedback.
    #[inline(always)]
    pub(super) fn hear_back(&mut self, cloud: &[Block; 2], extent: Extent) {
        let mut rumble = self.rumble;
        for n in 0..extent.frames() {
            for side in 0..2 {
                rumble[side] =
                    rumble[side] * (1.0 - self.rumble_share) + cloud[side].0[n] * self.rumble_share;
                self.input[side].0[n] = flushed(cloud[side].0[n] - rumble[side]);
            }
        }
        self.rumble = if extent.is_tick { rumble.map(flushed) } else { rumble };
        self.returns
            .iter_mut()
            .zip(&self.input)
            .for_each(|(ring, side)| ring.write(&side.0[..extent.frames()]));
    }
}
