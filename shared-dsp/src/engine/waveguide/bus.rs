//! What all voices of a model share: its body, the guitar's amplifier, the piano's open strings.

use fearless_simd::prelude::*;

use super::body::{Body, Ringing};
use super::delay::*;
use super::group::Rows;
use super::{Knobs, Model, NEPERS_IN_60_DB, RATE_HZ, stretch_cents, string};
use crate::effect::{Block, Ring};
use crate::filter::{Svf, warped};
use crate::simd::math::ease;
use crate::simd::matrix::sums;
use crate::simd::{ROW_LANES, Row, load};
use crate::units::SOUND_M_PER_S;

/// What the clipper and the loudspeaker delay the sound by.
pub(super) const AMPLIFIER_FRAMES: f32 = 2.2;
/// It fades in this many frames once its last voice has ended.
const FADE_FRAMES: usize = 256;

/// The controls that move in each frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Glides {
    pub(super) level: Row,
    pub(super) body: Row,
    pub(super) drive: Row,
    pub(super) distance_m: Row,
    pub(super) sympathy: Row,
    /// From 0 to 1: how far the dampers are off the strings.
    pub(super) pedal: Row,
}

/// Sullivan's (1990): a soft clipper and a loudspeaker, which the strings hear.
#[derive(Debug, Clone)]
struct Amplifier {
    /// For each side, the last sample that was clipped, and the mean of what came out.
    sides: [[f32; 2]; 2],
    speaker: Svf<2>,
    air: Ring,
}

impl Amplifier {
    fn play(&mut self, sides: &mut [Row; 2], drives: &Row, frames: usize) {
        let (cut, mut middle) = (warped(4600.0, RATE_HZ), Row::ZERO);
        for n in 0..frames.min(ROW_LANES) {
            let gain = 0.6 + 14.4 * drives.0[n] * drives.0[n];
            let (gain, rest) = (gain * gain, (gain * gain).recip().hypot(0.085));
            let clipped = [0, 1].map(|side| {
                // The mean of x / sqrt(1 + x^2) since the last sample has few aliases (Parker and others 2016).
                let ([last, mean], now) = (&mut self.sides[side], sides[side].0[n] * gain);
                let sample =
                    (now + *last) / ((1.0 + now * now).sqrt() + (1.0 + *last * *last).sqrt());
                (*last, *mean) = (now, *mean + (sample + 1e-20 - *mean) * 0.004);
                sample - *mean
            });
            let [left, right] = self.speaker.tick(clipped, cut, 1.0).low;
            (sides[0].0[n], sides[1].0[n], middle.0[n]) =
                (left * rest, right * rest, (left + right) / (left + right).hypot(0.04));
        }
        self.air.write(&middle.0[..frames]);
    }
}

/// The sixteen strings from C2 up, which answer the others while the pedal is down.
#[derive(Debug, Clone)]
struct OpenStrings {
    line: Long,
    reader: Reader,
    lost: Row,
    /// Each string's length, pitch, gain when open, and pole.
    design: [Row; 4],
    is_new: bool,
}

impl OpenStrings {
    fn tune(&mut self, knobs: &Knobs) {
        for string in 0..ROW_LANES {
            let semitones = string as f32 - 33.0;
            let cycles = 440.0 / RATE_HZ
                * ((semitones + 0.01 * knobs.stretch * stretch_cents(semitones)) / 12.0).exp2();
            let rate = NEPERS_IN_60_DB / knobs.decay_s.min(6.0);
            let [gain, pole, frames] = string::loss(cycles, rate, rate, 0.5);
            let values = [cycles.recip() - frames, cycles, gain, pole];
            self.design.iter_mut().zip(values).for_each(|(row, value)| row.0[string] = value);
        }
    }

    #[inline(always)]
    fn play<S: Simd>(
        &mut self,
        simd: S,
        sides: &mut [Row; 2],
        glides: &Glides,
        [now, frames]: [usize; 2],
    ) {
        let [lengths, cycles, gain, pole] = load(simd, &self.design);
        let new = if std::mem::take(&mut self.is_new) { u16::MAX } else { 0 };
        self.reader.steer(simd, (&self.line, now), [lengths, cycles], new);
        let mut squares = [[gain * 0.0; ROW_LANES]; 2];
        let leftness = Row::COUNT.get(simd).mul_add(-0.04, 0.8);
        let [lefts, rights] = &mut squares;
        for (n, (left, right)) in lefts.iter_mut().zip(rights).enumerate().take(frames) {
            let wave = low_pass(self.reader.read(simd, &self.line, now + n), pole, &mut self.lost);
            let (pedal, bridge) = (glides.pedal.0[n], sides[0].0[n] + sides[1].0[n]);
            let wave = wave * gain * (0.3 + 0.7 * pedal);
            self.line.write(now + n, wave + (0.008 * pedal * bridge + 1e-20));
            (*left, *right) = (wave * leftness, wave - wave * leftness);
        }
        for (side, square) in sides.iter_mut().zip(squares) {
            side.put(sums(square).mul_add(glides.sympathy.get(simd), side.get(simd)));
        }
    }
}

/// The dense modes of a soundboard or a shell scatter the partials' phases, so that a blow arrives as no single spike.
#[derive(Debug, Clone)]
struct Scatter([Ring; 3]);

impl Scatter {
    /// Of Schroeder's all-pass filters.
    const FRAMES: [usize; 3] = [23, 67, 149];
    const GAIN: f32 = 0.6;

    #[inline(always)]
    fn play<S: Simd>(&mut self, simd: S, side: &mut Row, frames: usize) {
        for (ring, back) in self.0.iter_mut().zip(Self::FRAMES) {
            let (past, mut kept) = (Block::row_of(simd, ring.back(back), 0), Row::ZERO);
            kept.put(past.mul_add(Self::GAIN, side.get(simd) + 1e-20));
            side.put(kept.get(simd).mul_add(Self::GAIN, -past));
            ring.write(&kept.0[..frames]);
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Bus {
    pub(super) model: Model,
    /// Zero while it is silent.
    fade: usize,
    body: Option<[Ringing; 2]>,
    amplifier: Option<Amplifier>,
    strings: Option<Box<OpenStrings>>,
    board: Option<[Scatter; 2]>,
}

impl Bus {
    pub(super) fn new(model: Model) -> Self {
        let strings = || OpenStrings {
            line: Long::new(),
            reader: Reader::default(),
            lost: Row::ZERO,
            design: [Row::ZERO; 4],
            is_new: true,
        };
        let amplifier =
            || Amplifier { sides: [[0.0; 2]; 2], speaker: Svf::EMPTY, air: Ring::new(1024) };
        Self {
            model,
            fade: 0,
            body: Body::of(model).map(|body| [0, 1].map(|side| Ringing::new(body, side))),
            amplifier: (model == Model::Electric).then(amplifier),
            strings: (model == Model::Piano).then(|| Box::new(strings())),
            board: matches!(model, Model::Pluck | Model::Piano | Model::Membrane)
                .then(|| [(); 2].map(|()| Scatter(Scatter::FRAMES.map(Ring::new)))),
        }
    }

    pub(super) fn is_heard(&self) -> bool {
        self.fade > 0
    }

    pub(super) fn silence(&mut self) {
        self.fade = 0;
    }

    pub(super) fn wake(&mut self, knobs: &Knobs) {
        if self.is_heard() {
            return;
        }
        self.fade = FADE_FRAMES;
        self.body.iter_mut().flatten().for_each(Ringing::clear);
        self.board.iter_mut().flatten().flat_map(|scatter| &mut scatter.0).for_each(Ring::clear);
        if let Some(amplifier) = &mut self.amplifier {
            (amplifier.sides, amplifier.speaker) = ([[0.0; 2]; 2], Svf::EMPTY);
            amplifier.air.clear();
        }
        if let Some(strings) = &mut self.strings {
            strings.line.clear();
            (strings.reader, strings.lost, strings.is_new) = (Reader::default(), Row::ZERO, true);
            strings.tune(knobs);
        }
    }

    /// What the strings hear of the amplifier in the next run.
    pub(super) fn feedback(&self, glides: &Glides) -> Option<[f32; RUN_FRAMES]> {
        let air = &self.amplifier.as_ref()?.air;
        Some(std::array::from_fn(|n| {
            let back =
                (glides.distance_m.0[n] * (RATE_HZ / SOUND_M_PER_S)).max(RUN_FRAMES as f32 + 1.0);
            let pair = &air.back(back as usize + 1)[n..];
            pair[1] + (pair[0] - pair[1]) * back.fract()
        }))
    }

    /// Sums its voices, and adds the result to the output.
    #[inline(always)]
    pub(super) fn play<S: Simd>(
        &mut self,
        simd: S,
        (voices, has_voices): (&[Rows; 2], bool),
        glides: &Glides,
        [now, frames]: [usize; 2],
        output: &mut [Row; 2],
    ) {
        let mut sides = [Row::ZERO; 2];
        for (side, voices) in sides.iter_mut().zip(voices) {
            side.put(sums(load(simd, voices)));
        }
        if let Some(amplifier) = &mut self.amplifier {
            amplifier.play(&mut sides, &glides.drive, frames);
        }
        if let Some(strings) = &mut self.strings {
            strings.play(simd, &mut sides, glides, [now, frames]);
        }
        for (side, scatter) in sides.iter_mut().zip(self.board.iter_mut().flatten()) {
            scatter.play(simd, side, frames);
        }
        for (side, body) in sides.iter_mut().zip(self.body.iter_mut().flatten()) {
            side.put(body.play(simd, side, frames).mul_add(glides.body.get(simd), side.get(simd)));
        }
        let way = if has_voices { 1.0 } else { -1.0 };
        let fades = (Row::COUNT.get(simd) + 1.0).mul_add(way, self.fade as f32);
        let gain = ease(fades * (1.0 / FADE_FRAMES as f32)) * glides.level.get(simd);
        for (sum, side) in output.iter_mut().zip(sides) {
            sum.put(side.get(simd).mul_add(gain, sum.get(simd)));
        }
        self.fade = if has_voices {
            (self.fade + frames).min(FADE_FRAMES)
        } else {
            self.fade.saturating_sub(frames)
        };
    }
}
