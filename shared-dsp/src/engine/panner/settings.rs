//! What the panner is set to.

use super::MOST_CHANNELS;
use crate::units::limit;

/// The way of listening.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// A pan pot.
    #[default]
    Stereo,
    /// Headphones.
    Binaural,
    /// Speakers around the listener.
    Speakers,
    /// AmbiX.
    Ambisonic,
    /// Wave field synthesis, on a line of speakers in front.
    Wfs,
}

/// The pan pot's gain in the centre.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// -6 dB: the sum of the sides is constant.
    Linear,
    /// -3 dB: their power is constant.
    #[default]
    Power,
    /// -4.5 dB.
    Compromise,
}

/// Where the speakers stand. Channels are in the order of a WAV file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// At 45 and 135 degrees.
    Quad,
    /// At 30, 0 and 110 degrees, and a subwoofer.
    #[default]
    FiveOne,
    /// At 30, 0, 135 and 90 degrees, and a subwoofer.
    SevenOne,
    /// The same, under a quad that is 45 degrees up.
    SevenOneFour,
    /// Eight, anticlockwise from ahead.
    Ring,
    /// Those that were loaded, or else the ring.
    File,
}

/// How the source moves by itself.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// It stays.
    #[default]
    Off,
    /// Round the listener.
    Orbit,
    /// To both sides of its place.
    Swing,
    /// Smoothly to a new place in each cycle.
    Random,
    /// In a straight line, through its place in the middle of each cycle.
    FlyBy,
}

/// Everything that the panner is set to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The way of listening.
    pub mode: Mode,
    /// Zero is ahead, and 90 is left.
    pub azimuth_deg: f32,
    /// 90 is overhead.
    pub elevation_deg: f32,
    /// At 1 m the level is unchanged.
    pub distance_m: f32,
    /// The angle between the input's sides. At zero they are one source.
    pub width_deg: f32,
    /// From a point (0) to everywhere (1).
    pub spread: f32,
    /// How it moves.
    pub motion: Motion,
    /// Its cycles a second.
    pub rate_hz: f32,
    /// The length of a cycle in quarter notes, in place of the rate.
    pub cycle_beats: Option<f32>,
    /// How far it swings or strays to each side.
    pub range_deg: f32,
    /// How far its path is tilted, with the left side up.
    pub tilt_deg: f32,
    /// How fast it flies by.
    pub speed_m_per_s: f32,
    /// It goes clockwise.
    pub reversed: bool,
    /// At 1, twice the distance is -6 dB.
    pub rolloff: f32,
    /// At 1, the treble is lost as in air at 20 degrees and 50 % humidity.
    pub air: f32,
    /// The sound takes its time to arrive.
    pub doppler: bool,
    /// From 0 to 1: the amplitude of the reflections.
    pub room: f32,
    /// About how far the walls are from the source.
    pub room_size_m: f32,
    /// For the stereo mode.
    pub law: Law,
    /// How much later the far side is, with the source at the other.
    pub time_difference_s: f32,
    /// Below this, the stereo mode leaves the sound in the centre.
    pub mono_bass_hz: Option<f32>,
    /// A sphere stands in for the measured head.
    pub spherical: bool,
    /// The sphere's diameter.
    pub head_size_m: f32,
    /// How far the head is turned to the left, raised, and leant to the right.
    pub head_angles_deg: [f32; 3],
    /// For the speakers mode.
    pub layout: Layout,
    /// An amplitude factor for the subwoofer.
    pub lfe_gain: f32,
    /// From 1 to 3, for the ambisonic mode.
    pub order: usize,
    /// The speakers in the line, from 4 to 16. The first is on the left.
    pub array_speakers: usize,
    /// From one to the next.
    pub spacing_m: f32,
    /// From the listener to the line.
    pub array_distance_m: f32,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: Mode::Stereo,
            azimuth_deg: 0.0,
            elevation_deg: 0.0,
            distance_m: 1.0,
            width_deg: 0.0,
            spread: 0.0,
            motion: Motion::Off,
            rate_hz: 0.25,
            cycle_beats: None,
            range_deg: 60.0,
            tilt_deg: 0.0,
            speed_m_per_s: 10.0,
            reversed: false,
            rolloff: 1.0,
            air: 1.0,
            doppler: false,
            room: 0.0,
            room_size_m: 3.0,
            law: Law::Power,
            time_difference_s: 0.0,
            mono_bass_hz: None,
            spherical: false,
            head_size_m: 0.175,
            head_angles_deg: [0.0; 3],
            layout: Layout::FiveOne,
            lfe_gain: 0.0,
            order: 1,
            array_speakers: 16,
            spacing_m: 0.15,
            array_distance_m: 1.0,
        }
    }
}

impl Settings {
    pub(super) fn limited(mut self) -> Self {
        for angle_deg in self.head_angles_deg.iter_mut().chain([
            &mut self.azimuth_deg,
            &mut self.elevation_deg,
            &mut self.tilt_deg,
            &mut self.range_deg,
        ]) {
            limit(angle_deg, -360.0, 360.0);
        }
        [&mut self.spread, &mut self.rolloff, &mut self.room]
            .into_iter()
            .for_each(|share| limit(share, 0.0, 1.0));
        limit(&mut self.distance_m, 0.0, 100.0);
        limit(&mut self.width_deg, 0.0, 180.0);
        limit(&mut self.rate_hz, 0.001, 20.0);
        self.cycle_beats.iter_mut().for_each(|beats| limit(beats, 0.01, 1000.0));
        limit(&mut self.speed_m_per_s, 0.0, 100.0);
        limit(&mut self.air, 0.0, 10.0);
        limit(&mut self.room_size_m, 0.5, 20.0);
        limit(&mut self.time_difference_s, 0.0, 0.002);
        self.mono_bass_hz.iter_mut().for_each(|hz| limit(hz, 1.0, 1000.0));
        limit(&mut self.head_size_m, 0.1, 0.25);
        limit(&mut self.lfe_gain, 0.0, 4.0);
        (self.order, self.array_speakers) =
            (self.order.clamp(1, 3), self.array_speakers.clamp(4, MOST_CHANNELS));
        limit(&mut self.spacing_m, 0.03, 1.0);
        limit(&mut self.array_distance_m, 0.3, 10.0);
        self
    }

    /// The nearest settings that fit in fewer channels than these need.
    pub(super) fn folded(mut self, channels: usize) -> Self {
        match (self.mode, channels) {
            (Mode::Ambisonic, 4..) => self.order = channels.isqrt() - 1,
            (Mode::Wfs, 4..) => {
                self.spacing_m *= (self.array_speakers - 1) as f32 / (channels - 1) as f32;
                self.array_speakers = channels;
            }
            (Mode::Speakers, 12..) => self.layout = Layout::SevenOneFour,
            (Mode::Speakers, 8..) => self.layout = Layout::SevenOne,
            (Mode::Speakers, 6..) => self.layout = Layout::FiveOne,
            (Mode::Speakers, 4..) => self.layout = Layout::Quad,
            _ => {
                (self.mode, self.law, self.time_difference_s, self.mono_bass_hz) =
                    (Mode::Stereo, Law::Power, 0.0, None)
            }
        }
        self
    }

    /// How far to the left of the listener a speaker of the line stands.
    pub fn array_offset_m(&self, speaker: usize) -> f64 {
        ((self.array_speakers - 1) as f64 / 2.0 - speaker as f64) * f64::from(self.spacing_m)
    }

    /// Above this the line of speakers aliases, at the widest angle.
    pub fn aliasing_hz(&self) -> f32 {
        crate::units::SOUND_M_PER_S / (2.0 * self.spacing_m)
    }
}
