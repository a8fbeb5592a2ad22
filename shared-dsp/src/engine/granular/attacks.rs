//! Finds where a sound starts anew, and keeps its outline.

use std::collections::VecDeque;

use crate::filter::flushed;

pub(super) const HOP_S: f64 = 1.0 / 375.0;
/// Between three bands, so that a hi-hat is found over the ring of a drum.
const EDGES_HZ: [f32; 2] = [300.0, 4000.0];
/// An attack has this many times the power of the loudest moment just before, in any band.
const RISE: f32 = 3.0;
const MEMORY_S: f32 = 0.025;
/// And it is within 40 dB of the last seconds' loudest.
const LEAST_SHARE: f32 = 1e-4;
const LONG_MEMORY_S: f32 = 2.0;
const LEAST_GAP_HOPS: u64 = 20;

#[derive(Debug, Clone)]
pub(super) struct Attacks {
    /// In frames, in order. The oldest make room.
    pub(super) frames: VecDeque<f64>,
    /// The peak of each hop, as a ring.
    peaks: Vec<f32>,
    hop_frames: usize,
    shares: [f32; 2],
    state: State,
}

#[derive(Debug, Clone, Copy, Default)]
struct State {
    hops: u64,
    filled: usize,
    lows: [f32; 2],
    peak: f32,
    energies: [f32; 3],
    /// Of the hop before, and the loudest of those before that.
    last: [f32; 3],
    recent: [f32; 3],
    loudest: f32,
    free_hop: u64,
}

impl Attacks {
    pub(super) fn new(sample_rate_hz: f64, most_frames: usize) -> Self {
        let hop_frames = (HOP_S * sample_rate_hz).round() as usize;
        let hops = most_frames / hop_frames + 2;
        Self {
            frames: VecDeque::with_capacity(hops / LEAST_GAP_HOPS as usize + 2),
            peaks: vec![0.0; hops],
            hop_frames,
            shares: EDGES_HZ
                .map(|hz| 1.0 - (-std::f32::consts::TAU * hz / sample_rate_hz as f32).exp()),
            state: State::default(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.frames.clear();
        self.state = State::default();
    }

    #[inline(always)]
    pub(super) fn hear(&mut self, left: &[f32], right: &[f32]) {
        let mut state = self.state;
        for (left, right) in left.iter().zip(right) {
            let middle = 0.5 * (left + right);
            let [bass, mid] = &mut state.lows;
            *bass += (middle - *bass) * self.shares[0];
            *mid += (middle - *bass - *mid) * self.shares[1];
            for (energy, band) in
                state.energies.iter_mut().zip([*bass, *mid, middle - *bass - *mid])
            {
                *energy += band * band;
            }
            state.peak = if middle.abs() > state.peak { middle.abs() } else { state.peak };
            state.filled += 1;
            if state.filled == self.hop_frames {
                state = self.end_hop(state);
            }
        }
        self.state = state;
    }

    fn end_hop(&mut self, mut state: State) -> State {
        let (energies, count) = (state.energies, self.peaks.len());
        let floor = LEAST_SHARE * state.loudest + 1e-9 * self.hop_frames as f32;
        if state.hops >= state.free_hop
            && (0..3).any(|band| energies[band] > RISE * state.recent[band] + floor)
        {
            if self.frames.len() == self.frames.capacity() {
                self.frames.pop_front();
            }
            self.frames.push_back((state.hops as f64 - 1.0) * self.hop_frames as f64);
            state.free_hop = state.hops + LEAST_GAP_HOPS;
        }
        self.peaks[state.hops as usize % count] = state.peak;
        state.recent = [0, 1, 2].map(|band| {
            flushed(state.last[band].max(state.recent[band] * (1.0 - HOP_S as f32 / MEMORY_S)))
        });
        state.loudest = flushed(
            energies.iter().sum::<f32>().max(state.loudest * (1.0 - HOP_S as f32 / LONG_MEMORY_S)),
        );
        State {
            hops: state.hops + 1,
            filled: 0,
            peak: 0.0,
            energies: [0.0; 3],
            last: energies,
            lows: state.lows.map(flushed),
            ..state
        }
    }

    /// The attack before a frame, and the one at or after it, of those that were known after `heard` frames.
    pub(super) fn around(&self, frame: f64, heard: f64) -> [f64; 2] {
        let known =
            self.frames.partition_point(|&attack| attack + 2.0 * self.hop_frames as f64 <= heard);
        let next = self.frames.partition_point(|&attack| attack < frame).min(known);
        [
            if next > 0 { self.frames[next - 1] } else { f64::MIN },
            if next < known { self.frames[next] } else { f64::MAX },
        ]
    }

    /// The peaks of equal parts of a span of frames.
    pub(super) fn outline(&self, [start, end]: [f64; 2], peaks: &mut [f32]) {
        let hop = |part: usize| {
            ((start + (end - start) * part as f64 / peaks.len() as f64) / self.hop_frames as f64)
                as i64
        };
        let (first, step) = (hop(0), (hop(peaks.len()) - hop(0)) as f64 / peaks.len() as f64);
        for (part, peak) in peaks.iter_mut().enumerate() {
            let from = first + (step * part as f64) as i64;
            let hops = from.max(0)..(from + step.ceil() as i64).min(self.state.hops as i64);
            *peak = hops.map(|hop| self.peaks[hop as usize % self.peaks.len()]).fold(0.0, f32::max);
        }
    }
}
