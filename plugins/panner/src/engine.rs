//! The panner's engine, as the adapter drives it.

use shared_dsp::engine::panner::{Layout, MOST_CHANNELS, Mode, Panner, Settings};
use shared_dsp::simd::Level;
use shared_dsp::transport::Transport;
use shared_plugin::param::Values;
use shared_plugin::{Audio, Change, Channels, Engine, Prepared, Readings};

use crate::ids;

/// The readings start with each channel's peak. Then come the channels that the track has, those
/// that the mode needs, the distance, and the directions of the centre and the two sides.
pub(crate) const OUTPUTS: usize = MOST_CHANNELS;
pub(crate) const NEEDED: usize = OUTPUTS + 1;
pub(crate) const DISTANCE_M: usize = OUTPUTS + 2;
pub(crate) const DIRECTIONS: usize = OUTPUTS + 3;
/// The time constant in which a peak falls.
const PEAK_FALL_S: f32 = 0.2;

struct PannerEngine {
    panner: Panner,
    settings: Settings,
    has_mono_input: bool,
    is_watched: bool,
    outputs: usize,
    peaks: [f32; MOST_CHANNELS],
    sample_rate_hz: f32,
}

pub(crate) fn build(sample_rate_hz: f32, level: Level) -> Box<dyn Engine> {
    let panner = Panner::with_level(sample_rate_hz, level);
    Box::new(PannerEngine {
        panner,
        settings: Settings::default(),
        has_mono_input: false,
        is_watched: false,
        outputs: 2,
        peaks: [0.0; MOST_CHANNELS],
        sample_rate_hz,
    })
}

impl Engine for PannerEngine {
    fn set(&mut self, values: &Values, change: Change) {
        self.settings = ids().read(values);
        if self.has_mono_input {
            self.settings.width_deg = 0.0;
        }
        match change {
            Change::Patch => self.panner.replace(&self.settings),
            _ => self.panner.set(&self.settings),
        }
    }

    fn reset(&mut self) {
        self.panner.reset();
    }

    fn process(&mut self, audio: Audio) {
        self.panner.process(audio.left, audio.right, audio.more);
        self.outputs = 2 + audio.more.len();
        if self.is_watched {
            let kept = (-(audio.left.len() as f32) / (PEAK_FALL_S * self.sample_rate_hz)).exp();
            let channels = [&*audio.left, &*audio.right]
                .into_iter()
                .chain(audio.more.iter().map(|channel| &**channel));
            for (peak, channel) in self.peaks.iter_mut().zip(channels) {
                *peak = channel
                    .iter()
                    .fold(if *peak > 1e-4 { *peak * kept } else { 0.0 }, |peak, sample| {
                        peak.max(sample.abs())
                    });
            }
        }
    }

    fn tail_s(&self) -> f32 {
        self.panner.tail_s()
    }

    fn channels(&self) -> Channels {
        let mask = match self.settings.layout {
            _ if self.settings.mode != Mode::Speakers => 0,
            Layout::Quad => 0x33,
            Layout::FiveOne => 0x3f,
            Layout::SevenOne => 0x63f,
            Layout::SevenOneFour => 0x2_d63f,
            _ => 0,
        };
        Channels { count: self.panner.channels(), mask }
    }

    fn set_mono_input(&mut self) {
        self.has_mono_input = true;
    }

    fn watch(&mut self, is_watched: bool) {
        self.is_watched = is_watched;
    }

    fn set_transport(&mut self, transport: Transport) {
        self.panner.set_transport(transport);
    }

    fn load(&mut self, prepared: Option<Prepared>) -> Option<Prepared> {
        Some(self.panner.load(prepared.and_then(|prepared| prepared.downcast().ok()))?)
    }

    fn take_spent(&mut self) -> Option<Prepared> {
        Some(self.panner.take_replaced()?)
    }

    fn read(&self, readings: &mut Readings) {
        let place = self.panner.place();
        let [left, right] = place.sides(self.settings.width_deg);
        let directions = [place.direction, left, right]
            .map(|point| [point.x, point.y, point.z].map(|part| part as f32));
        readings.values[..OUTPUTS].copy_from_slice(&self.peaks);
        readings.values[OUTPUTS..DIRECTIONS].copy_from_slice(&[
            self.outputs as f32,
            self.panner.channels() as f32,
            place.distance_m as f32,
        ]);
        readings.values[DIRECTIONS..][..9].copy_from_slice(directions.as_flattened());
    }
}
