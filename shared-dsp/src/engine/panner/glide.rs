//! The settings on their way to new values, and the count of the motion's cycles.

use super::{Place, Settings};
use crate::smooth::{Smoothed, Step};
use crate::transport::Transport;

/// Long enough to hide the steps of a host that automates once a block. The Doppler shift shows them more.
const LAGS_S: [f32; 2] = [0.01, 0.04];
const KNOBS: usize = 18;
/// The first knobs are angles, which take the short way round.
const ANGLES: usize = 3;

#[derive(Debug, Clone, Copy)]
pub(super) struct Glide {
    pub(super) settings: Settings,
    knobs: [Smoothed; KNOBS],
    /// A fly-by's length depends on its rate, so that glides too.
    cycle_s: Smoothed,
    is_resting: bool,
    sample_rate_hz: f32,
    /// The frame that the knobs have got to.
    frame: u64,
    /// A frame, the cycles there, and those of a frame.
    origin: (u64, f64, f64),
}

fn knobs(settings: &mut Settings) -> [&mut f32; KNOBS] {
    let [yaw, pitch, roll] = &mut settings.head_angles_deg;
    [
        &mut settings.azimuth_deg,
        yaw,
        roll,
        pitch,
        &mut settings.elevation_deg,
        &mut settings.distance_m,
        &mut settings.width_deg,
        &mut settings.spread,
        &mut settings.range_deg,
        &mut settings.tilt_deg,
        &mut settings.speed_m_per_s,
        &mut settings.rolloff,
        &mut settings.air,
        &mut settings.room,
        &mut settings.room_size_m,
        &mut settings.time_difference_s,
        &mut settings.head_size_m,
        &mut settings.lfe_gain,
    ]
}

impl Glide {
    pub(super) fn new(sample_rate_hz: f32) -> Self {
        Self {
            settings: Settings::default(),
            knobs: Default::default(),
            cycle_s: Smoothed::default(),
            is_resting: true,
            sample_rate_hz,
            frame: 0,
            origin: (0, 0.0, 0.0),
        }
    }

    fn cycles(&self, frame: u64) -> f64 {
        self.origin.1 + (frame - self.origin.0) as f64 * self.origin.2
    }

    fn origin_for(&self, settings: &Settings, song: Transport, frame: u64) -> (u64, f64, f64) {
        let beats = settings.cycle_beats.map(f64::from);
        let step = beats.map_or(settings.rate_hz.into(), |beats| song.tempo_bpm / 60.0 / beats)
            / f64::from(self.sample_rate_hz);
        let in_song = song
            .position_beats
            .zip(beats)
            .map(|(first, beats)| first / beats + frame as f64 * step);
        let free = if settings.motion == self.settings.motion { self.cycles(frame) } else { 0.0 };
        (frame, in_song.unwrap_or(free), step)
    }

    /// Whether the motion would go on from where it is.
    pub(super) fn is_in_step(&self, settings: &Settings, song: Transport, frame: u64) -> bool {
        (self.origin_for(settings, song, frame).1 - self.cycles(frame)).abs() < 1e-3
    }

    pub(super) fn set(&mut self, settings: &Settings, song: Transport, frame: u64, jump: bool) {
        self.advance(frame);
        (self.origin, self.settings, self.is_resting) =
            (self.origin_for(settings, song, frame), *settings, jump);
        self.cycle_s.set((self.origin.2 * f64::from(self.sample_rate_hz)).recip() as f32);
        for (index, (knob, &mut goal)) in
            self.knobs.iter_mut().zip(knobs(&mut self.settings)).enumerate()
        {
            if index < ANGLES {
                knob.shift(360.0 * ((goal - knob.value()) / 360.0).round());
            }
            knob.set(goal);
        }
        self.knobs
            .iter_mut()
            .chain([&mut self.cycle_s])
            .filter(|_| jump)
            .for_each(|knob| knob.advance(Step::ARRIVE));
    }

    fn step(&self, frames: u64) -> Step {
        Step::new(frames as f32 / self.sample_rate_hz, LAGS_S[usize::from(self.settings.doppler)])
    }

    pub(super) fn advance(&mut self, frame: u64) {
        if !self.is_resting {
            let step = self.step(frame - self.frame);
            self.knobs.iter_mut().chain([&mut self.cycle_s]).for_each(|knob| knob.advance(step));
            self.is_resting = self.knobs.iter().chain([&self.cycle_s]).all(Smoothed::is_resting);
        }
        self.frame = frame;
    }

    /// Whether the last `at` holds for good.
    pub(super) fn is_still(&self) -> bool {
        self.is_resting && self.settings.motion == super::Motion::Off
    }

    /// The settings and the source as they will be.
    pub(super) fn at(&self, frame: u64) -> (Settings, Place) {
        let (mut settings, mut cycle_s) = (self.settings, self.cycle_s.value());
        if !self.is_resting {
            let step = self.step(frame - self.frame);
            knobs(&mut settings)
                .into_iter()
                .zip(&self.knobs)
                .for_each(|(value, knob)| *value = knob.after(step));
            cycle_s = self.cycle_s.after(step);
        }
        (settings, settings.place(self.cycles(frame), cycle_s.into()))
    }
}
