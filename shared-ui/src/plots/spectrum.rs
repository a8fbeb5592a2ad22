//! The spectrum of the output.

use std::f32::consts::TAU;
use std::sync::Arc;

use egui::{Align2, Color32, Rect, Role, Stroke, lerp, pos2, remap_clamp};
use realfft::{RealFftPlanner, RealToComplex};
use shared_dsp::units::gain_to_db;
use shared_plugin::host::Monitor;

use crate::Board;
use crate::theme::{FAINT, GRID, plain};

const FRAMES: usize = 8192;
const POINTS: usize = 384;
const LOW_HZ: f32 = 20.0;
const HIGH_HZ: f32 = 20_000.0;
const FLOOR_DB: f32 = -96.0;
const FALL_DB_PER_S: f32 = 80.0;

pub(crate) struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    /// Blackman's, scaled so that a full sine reads 0 dB.
    window: Vec<f32>,
    levels_db: [f32; POINTS],
}

fn point_hz(point: f32) -> f32 {
    LOW_HZ * (HIGH_HZ / LOW_HZ).powf(point / (POINTS - 1) as f32)
}

impl Spectrum {
    pub(crate) fn new() -> Self {
        let weight = |turn: f32| {
            (0.42 - 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos()) / (0.21 * FRAMES as f32)
        };
        Self {
            fft: RealFftPlanner::new().plan_fft_forward(FRAMES),
            window: (0..FRAMES).map(|n| weight(TAU * n as f32 / FRAMES as f32)).collect(),
            levels_db: [FLOOR_DB; POINTS],
        }
    }

    /// Returns whether the picture changed.
    fn update(&mut self, monitor: &Monitor, step_s: f32) -> bool {
        let (mut samples, mut bins) = (self.fft.make_input_vec(), self.fft.make_output_vec());
        monitor.recent(&mut samples);
        samples.iter_mut().zip(&self.window).for_each(|(sample, weight)| *sample *= weight);
        _ = self.fft.process(&mut samples, &mut bins);
        let (before, bin_hz) = (self.levels_db, monitor.sample_rate_hz() / FRAMES as f32);
        let power = |bin: usize| bins.get(bin).map_or(0.0, |bin| bin.norm_sqr());
        for (point, level_db) in self.levels_db.iter_mut().enumerate() {
            let [low, middle, high] =
                [-0.5, 0.0, 0.5].map(|offset| point_hz(point as f32 + offset) / bin_hz);
            // Low points lie between two bins, and high ones cover many.
            let between = lerp(
                power(middle as usize).sqrt()..=power(middle as usize + 1).sqrt(),
                middle.fract(),
            );
            let most = (low.ceil() as usize..=high as usize).map(power).fold(0.0, f32::max).sqrt();
            *level_db =
                gain_to_db(most.max(between)).max(*level_db - FALL_DB_PER_S * step_s).max(FLOOR_DB);
        }
        before != self.levels_db
    }
}

/// Where a frequency lies in a plot that goes from 20 Hz to 20 kHz.
pub fn x_of_hz(plot: Rect, hz: f32) -> f32 {
    remap_clamp(hz.ln(), LOW_HZ.ln()..=HIGH_HZ.ln(), plot.x_range())
}

impl Board<'_> {
    /// Draws the background of a plot over frequency, and returns the room for its curves.
    pub fn frequency_grid(&self, well: Rect) -> Rect {
        self.well(well);
        let rect = well.with_max_y(well.bottom() - 16.0).with_min_y(well.top() + 4.0);
        for (hz, name) in [
            (50.0, ""),
            (100.0, "100 Hz"),
            (200.0, ""),
            (500.0, ""),
            (1e3, "1 kHz"),
            (2e3, ""),
            (5e3, ""),
            (1e4, "10 kHz"),
        ] {
            let x = x_of_hz(rect, hz);
            self.painter().vline(x, well.top()..=rect.bottom(), Stroke::new(1.0, GRID));
            self.painter().text(
                pos2(x, well.bottom() - 2.0),
                Align2::CENTER_BOTTOM,
                name,
                plain(9.5),
                FAINT,
            );
        }
        rect
    }

    /// The output's spectrum, from 20 Hz to 20 kHz.
    pub fn spectrum(&mut self, well: Rect) {
        let rect = self.spectrum_behind(well, self.accent());
        for level_db in [-24.0, -48.0, -72.0] {
            let y = remap_clamp(level_db, 0.0..=FLOOR_DB, rect.y_range());
            self.painter().hline(rect.x_range(), y, Stroke::new(1.0, GRID));
            self.tag(pos2(rect.right() - 5.0, y), Align2::RIGHT_CENTER, &format!("{level_db} dB"));
        }
    }

    /// The same with no scale of levels, for another plot to lie on. Returns the room for that.
    pub fn spectrum_behind(&mut self, well: Rect, color: Color32) -> Rect {
        let (session, step_s) = (&mut *self.session, self.ui.input(|input| input.stable_dt));
        if session.spectrum.update(session.remote.instance().monitor(), step_s) {
            self.ui.ctx().request_repaint();
        }
        let rect = self.frequency_grid(well);
        let x = |hz: f32| x_of_hz(rect, hz);
        let y = |level_db| remap_clamp(level_db, 0.0..=FLOOR_DB, rect.y_range());

        let levels_db = self.session.spectrum.levels_db;
        let points = (0..POINTS).map(|point| pos2(x(point_hz(point as f32)), y(levels_db[point])));
        self.curve(points.collect(), rect.bottom(), color);
        let peak = (0..POINTS).max_by(|&a, &b| levels_db[a].total_cmp(&levels_db[b])).unwrap_or(0);
        let value = if levels_db[peak] > FLOOR_DB {
            format!("{:.0} dB at {:.0} Hz", levels_db[peak], point_hz(peak as f32))
        } else {
            "silent".into()
        };
        self.announce(well, Role::Image, "Spectrum", &value);
        rect
    }
}
