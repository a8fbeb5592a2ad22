//! What the audio thread shows the editor. It writes only while one is open.

use std::sync::OnceLock;
use std::sync::atomic::{
    AtomicBool, AtomicU64, AtomicUsize,
    Ordering::{Acquire, Relaxed, Release},
};

use atomic_float::AtomicF32;

use crate::Readings;

/// A sixth of a second at 192 kHz, so that a slow frame of the editor misses nothing.
const RECENT_FRAMES: usize = 32_768;

/// Meters and recent output.
pub struct Monitor {
    is_watched: AtomicBool,
    has_failed: AtomicBool,
    sample_rate_hz: AtomicF32,
    peaks: [AtomicF32; 2],
    recent: Box<[[AtomicF32; 2]]>,
    written: AtomicUsize,
    silent_frames: AtomicUsize,
    voices: AtomicUsize,
    keys_down: [AtomicU64; 2],
    values: [AtomicF32; Readings::VALUES],
    waker: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl Monitor {
    pub(super) fn new() -> Self {
        Self {
            is_watched: false.into(),
            has_failed: false.into(),
            sample_rate_hz: 48_000.0.into(),
            peaks: Default::default(),
            recent: (0..RECENT_FRAMES).map(|_| Default::default()).collect(),
            written: 0.into(),
            silent_frames: RECENT_FRAMES.into(),
            voices: 0.into(),
            keys_down: Default::default(),
            values: std::array::from_fn(|_| AtomicF32::default()),
            waker: OnceLock::new(),
        }
    }

    /// Says whether an editor is open.
    pub fn watch(&self, is_watched: bool) {
        self.is_watched.store(is_watched, Relaxed);
    }

    pub(super) fn is_watched(&self) -> bool {
        self.is_watched.load(Relaxed)
    }

    /// Sets, once, what asks the editor to redraw. It is called on the audio thread.
    pub fn set_waker(&self, waker: impl Fn() + Send + Sync + 'static) {
        _ = self.waker.set(Box::new(waker));
    }

    /// Asks the editor to redraw.
    pub fn wake(&self) {
        if let Some(waker) = self.waker.get() {
            waker();
        }
    }

    pub(super) fn set_sample_rate(&self, sample_rate_hz: f32) {
        self.sample_rate_hz.store(sample_rate_hz, Relaxed);
    }

    pub(super) fn set_failed(&self, has_failed: bool) {
        if self.has_failed.swap(has_failed, Relaxed) != has_failed {
            self.wake();
        }
    }

    /// Publishes a block of output, and what the engine is doing.
    pub fn record(&self, left: &[f32], right: &[f32], readings: &Readings) {
        let peaks = [left, right]
            .map(|side| side.iter().fold(0.0f32, |peak, sample| peak.max(sample.abs())));
        let was_silent = self.silent_frames.load(Relaxed);
        let is_silent = peaks == [0.0; 2];
        if is_silent && was_silent >= RECENT_FRAMES && *readings == self.readings() {
            return;
        }
        self.silent_frames.store(if is_silent { was_silent + left.len() } else { 0 }, Relaxed);
        self.peaks.iter().zip(peaks).for_each(|(held, peak)| _ = held.fetch_max(peak, Relaxed));
        let start = self.written.load(Relaxed);
        for (n, (left, right)) in left.iter().zip(right).enumerate() {
            let [kept_left, kept_right] = &self.recent[start.wrapping_add(n) % RECENT_FRAMES];
            kept_left.store(*left, Relaxed);
            kept_right.store(*right, Relaxed);
        }
        self.written.store(start.wrapping_add(left.len()), Release);
        self.voices.store(readings.voices, Relaxed);
        self.keys_down[0].store(readings.keys_down as u64, Relaxed);
        self.keys_down[1].store((readings.keys_down >> 64) as u64, Relaxed);
        self.values
            .iter()
            .zip(readings.values)
            .for_each(|(held, value)| held.store(value, Relaxed));
        self.wake();
    }

    /// Whether the engine has stopped after a fault.
    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Relaxed)
    }

    /// The rate of [`recent`](Self::recent).
    pub fn sample_rate_hz(&self) -> f32 {
        self.sample_rate_hz.load(Relaxed)
    }

    /// The peak of each side since the last call.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.peaks.each_ref().map(|peak| peak.swap(0.0, Relaxed))
    }

    /// Fills `samples` with the latest output, in mono, up to 32768 frames.
    pub fn recent(&self, samples: &mut [f32]) {
        let start = self.written.load(Relaxed).wrapping_sub(samples.len());
        for (n, sample) in samples.iter_mut().enumerate() {
            let [left, right] = self.frame(start.wrapping_add(n));
            *sample = 0.5 * (left + right);
        }
    }

    fn frame(&self, number: usize) -> [f32; 2] {
        self.recent[number % RECENT_FRAMES].each_ref().map(|sample| sample.load(Relaxed))
    }

    /// The output since `cursor` was last given, as far as it has been kept.
    pub fn frames_since(
        &self,
        cursor: &mut Option<usize>,
    ) -> impl Iterator<Item = [f32; 2]> + use<'_> {
        let end = self.written.load(Acquire);
        let count = end.wrapping_sub(cursor.replace(end).unwrap_or(end)).min(RECENT_FRAMES);
        (0..count).map(move |n| self.frame(end.wrapping_sub(count - n)))
    }

    /// What the engine last said.
    pub fn readings(&self) -> Readings {
        let [low, high] = self.keys_down.each_ref().map(|keys| u128::from(keys.load(Relaxed)));
        let values = self.values.each_ref().map(|value| value.load(Relaxed));
        Readings { voices: self.voices.load(Relaxed), keys_down: high << 64 | low, values }
    }
}
