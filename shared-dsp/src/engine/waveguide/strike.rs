//! What a pick, a hammer or a mallet puts into one voice.

use std::array::from_fn;
use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use realfft::num_complex::Complex;

use super::body::{GUITAR, KNOCK};
use super::delay::{RUN_FRAMES, pole_at};
use super::fit::Fitted;
use super::group::Rows;
use super::hammer::{self, PULSE_FRAMES};
use super::voice::Touch;
use super::{Knobs, Model, RATE_HZ};
use crate::random;

/// The partials whose strengths are worked out together.
const BATCH: usize = 8;
const BURST_FRAMES: usize = 4608;

/// The noise of a blow stands for the modes that are too dense to count (Van Duyne 1997). It dies in 12 ms.
pub(super) static BURSTS: LazyLock<[Vec<f32>; 8]> = LazyLock::new(|| {
    let sample = |burst: usize, n: usize| {
        (1.0 - n as f32 / BURST_FRAMES as f32).powi(8)
            * (random::fraction((burst * BURST_FRAMES + n) as u32) - 0.5)
    };
    from_fn(|burst| (0..BURST_FRAMES).map(|n| sample(burst, n)).collect())
});

#[derive(Debug, Clone, Copy, PartialEq)]
enum Source {
    /// With so much of the body.
    Pick(f32),
    /// Of so many frames.
    Pulse(usize),
    /// So many of its frames in each of ours.
    Recording(f32),
}

#[derive(Debug, Clone)]
pub(super) struct Strike {
    source: Source,
    pulse: [f32; PULSE_FRAMES],
    age: usize,
    frames: usize,
    /// The same comes back upside down from the near end, so many frames later.
    echo: Option<f32>,
    poles: [f32; 3],
    states: [f32; 3],
    noise: f32,
    seed: u32,
    pub(super) gain: f32,
}

impl Strike {
    pub(super) const NONE: Self = Self {
        source: Source::Pulse(0),
        pulse: [0.0; PULSE_FRAMES],
        age: 0,
        frames: 0,
        echo: None,
        poles: [0.0; 3],
        states: [0.0; 3],
        noise: 0.0,
        seed: 0,
        gain: 1.0,
    };

    pub(super) fn new(model: Model, knobs: &Knobs, touch: &Touch, seed: u32) -> Self {
        let (cycles, hz) = (touch.cycles, touch.cycles * RATE_HZ);
        let (echo, noise) = (Some(knobs.position / cycles), knobs.noise * knobs.noise);
        let mut strike = Self { seed, ..Self::NONE };
        if matches!(model, Model::Pluck | Model::Electric) {
            let corner_hz = hz + 350.0 * (4.0 * knobs.force + 2.2 * touch.dynamics).exp2();
            let (body, soft) = (
                if model == Model::Pluck { knobs.body } else { 0.0 },
                pole_at(corner_hz / RATE_HZ),
            );
            let frames =
                if body > 0.0 { KNOCK.len() } else { BURST_FRAMES } + (3.0 / cycles) as usize;
            let poles = [pole_at(0.8 * cycles), soft, soft];
            return Self {
                source: Source::Pick(body),
                frames,
                echo,
                poles,
                noise: 0.08 * noise,
                ..strike
            };
        }
        let hardness = (3.0 * (knobs.force - 0.5)).exp2();
        let (contact_s, hammer) = match model {
            Model::Piano => (0.000_55 * (262.0 / hz).powf(0.45), &hammer::ON_STRING),
            Model::Mallet => (0.000_6 * (262.0 / hz).powf(0.6), &hammer::ON_SOLID),
            _ => (0.000_6 * (131.0 / hz).powf(0.6), &hammer::ON_SOLID),
        };
        // A longer contact would damp the note itself.
        let contact =
            (contact_s * RATE_HZ / hardness / (0.05 + touch.dynamics).powf(0.6)).min(0.7 / cycles);
        let frames = hammer.strike(contact.clamp(2.0, 150.0), &mut strike.pulse);
        (strike.source, strike.frames, strike.noise) = (
            Source::Pulse(frames),
            6000,
            noise * if model == Model::Membrane { 0.15 } else { 0.05 },
        );
        if model == Model::Piano {
            (strike.echo, strike.poles[0]) = (echo, pole_at(4.0 * cycles + 0.012));
        }
        strike
    }

    pub(super) fn recorded(fitted: &Fitted, knobs: &Knobs, touch: &Touch) -> Self {
        let step = touch.cycles / fitted.cycles;
        let soft = pole_at(touch.cycles * (5.0 * knobs.force + 4.0 * touch.dynamics).exp2());
        let frames = (fitted.pluck.len() as f32 / step) as usize + 512;
        Self { source: Source::Recording(step), frames, poles: [soft, 0.0, 0.0], ..Self::NONE }
    }

    pub(super) fn is_over(&self) -> bool {
        self.age >= self.frames
    }

    /// The power that it gives to partials with these pitches and gains, before its own gain.
    pub(super) fn power(&self, mut partials: impl Iterator<Item = [f32; 2]>) -> f32 {
        let mut power = 0.0;
        while let Some(first) = partials.next() {
            let mut batch = [[first[0], 0.0]; BATCH];
            batch
                .iter_mut()
                .zip([first].into_iter().chain(&mut partials))
                .for_each(|(kept, partial)| *kept = partial);
            let turns = batch.map(|[cycles, _]| Complex::cis(-TAU * cycles));
            for (([cycles, gain], turn), pulse) in
                batch.into_iter().zip(turns).zip(self.pulse_gains(turns))
            {
                // The treble is soon gone, so it counts for less.
                power += 0.5 * (gain * self.strength(cycles, turn, pulse)).powi(2)
                    / (1.0 + (12.0 * cycles).powi(2));
            }
        }
        power
    }

    /// Side by side, so that the compiler makes vectors of them.
    fn pulse_gains(&self, turns: [Complex<f32>; BATCH]) -> [f32; BATCH] {
        let Source::Pulse(frames) = self.source else { return [1.0; BATCH] };
        let (cos, sin) = (turns.map(|turn| turn.re), turns.map(|turn| turn.im));
        let [mut re, mut im] = [[0.0f32; BATCH]; 2];
        for force in &self.pulse[..frames] {
            (re, im) = (
                from_fn(|n| re[n] * cos[n] - im[n] * sin[n] + force),
                from_fn(|n| re[n] * sin[n] + im[n] * cos[n]),
            );
        }
        from_fn(|n| (re[n] * re[n] + im[n] * im[n]).sqrt())
    }

    fn strength(&self, cycles: f32, turn: Complex<f32>, pulse_gain: f32) -> f32 {
        let own = if let Source::Pick(body) = self.source {
            GUITAR.gain(cycles, body)
        } else {
            pulse_gain
        };
        let passed: f32 = self
            .poles
            .iter()
            .map(|pole| (1.0 - pole).powi(2) / (1.0 - turn * pole).norm_sqr())
            .product();
        own * passed.sqrt()
            * self.echo.map_or(1.0, |frames| 2.0 * (PI * cycles * frames).sin().abs())
    }

    /// Adds what it gives from one of its frames on.
    fn add(&self, first: isize, weight: f32, to: &mut [f32; RUN_FRAMES]) {
        let mut add = |table: &[f32], weight: f32| {
            let (to, from) =
                (to.iter_mut().skip((-first).max(0) as usize), table.get(first.max(0) as usize..));
            to.zip(from.unwrap_or_default()).for_each(|(sum, sample)| *sum += sample * weight);
        };
        match self.source {
            Source::Pick(body) => {
                add(&[1.0], weight);
                add(&KNOCK, weight * body);
            }
            Source::Pulse(frames) => add(&self.pulse[..frames], weight),
            Source::Recording(_) => {}
        }
        add(&BURSTS[self.seed as usize % BURSTS.len()], weight * self.noise);
    }

    pub(super) fn play(
        &mut self,
        fitted: Option<&Fitted>,
        rows: &mut Rows,
        lane: usize,
        frames: usize,
    ) {
        let mut samples = [1e-20; RUN_FRAMES];
        self.add(self.age as isize, 1.0, &mut samples);
        if let Some(echo) = self.echo {
            let first = self.age as isize - echo as isize;
            self.add(first, echo.fract() - 1.0, &mut samples);
            self.add(first - 1, -echo.fract(), &mut samples);
        } else if let (Source::Recording(step), Some(fitted)) = (self.source, fitted) {
            samples = from_fn(|n| 1e-20 + fitted.mean((self.age + n) as f32 * step, step));
        }
        let (frames, mut states) = (frames.min(self.frames - self.age), self.states);
        for (row, mut sample) in rows.iter_mut().zip(samples).take(frames) {
            for (state, pole) in states.iter_mut().zip(self.poles) {
                *state = *state * pole + sample * (1.0 - pole);
                sample = *state;
            }
            row.0[lane] = sample * self.gain;
        }
        (self.age, self.states) = (self.age + frames, states);
    }
}
