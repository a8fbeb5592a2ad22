//! A head as it was measured: for each direction, the level at each ear and the time between them.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use super::Point;
use super::filters::MinimumPhase;
use super::point::ease;

/// The bins of a file's spectra. Those of the built-in table lie four times as far apart.
const BIN_HZ: f32 = 46.875;
const BINS: usize = 512;
const TABLE_BINS: usize = 112;
const TABLE_BIN_HZ: f32 = 4.0 * BIN_HZ;
/// The table's bytes count quarters of a decibel from this level.
const TABLE_FLOOR_DB: f32 = -46.0;
/// Below this the ear goes by the time between the ears.
const TIMING_HZ: f64 = 1500.0;
pub(super) const MOST_LAG_S: f64 = 0.001_1;

/// The responses to one direction.
#[derive(Debug, Clone, Copy)]
pub struct Measurement<'a> {
    /// Where the source was.
    pub direction: Point,
    /// At the left and the right ear.
    pub responses: [&'a [f32]; 2],
    /// How much later each of them starts.
    pub delays_s: [f32; 2],
}

/// Head-related transfer functions, for any sample rate.
#[derive(Debug)]
pub struct Head {
    pub(super) directions: Vec<Point>,
    /// How much later the right ear is, apart from the filters' own phase.
    pub(super) lags_s: Vec<f64>,
    /// For each direction, which spectra are its ears'.
    pub(super) ears: Vec<[usize; 2]>,
    pub(super) spectra: Vec<Vec<f32>>,
    pub(super) bin_hz: f32,
}

/// The lag at which the second of two signals is most like the first, from their cross-spectrum.
fn best_lag_s(cross: &[Complex<f64>], bin_hz: f64) -> f64 {
    const STEP_S: f64 = 5e-5;
    let likeness = |step: i32| {
        let turn = Complex::cis(TAU * bin_hz * STEP_S * f64::from(step));
        cross.iter().rev().fold(Complex::ZERO, |sum: Complex<f64>, bin| sum * turn + bin).re
    };
    let most = (MOST_LAG_S / STEP_S) as i32;
    let (_, step) = (-most..=most)
        .map(|step| (likeness(step), step))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_default();
    let [before, at, after] = [-1, 0, 1].map(|offset| likeness(step + offset));
    STEP_S
        * (f64::from(step)
            + (0.5 * (before - after) / (before - 2.0 * at + after - 1e-200)).clamp(-1.0, 1.0))
}

impl Head {
    /// Of several measurements in one direction the first counts. All get one gain, which brings their mean to -3 dB.
    pub fn new<'a>(
        measurements: impl IntoIterator<Item = Measurement<'a>>,
        sample_rate_hz: f32,
    ) -> Self {
        let mut head = Self {
            directions: Vec::new(),
            lags_s: Vec::new(),
            ears: Vec::new(),
            spectra: Vec::new(),
            bin_hz: BIN_HZ,
        };
        let (mut planner, mut phases) =
            (RealFftPlanner::<f32>::new(), MinimumPhase::new(48_000.0, BIN_HZ));
        let mut seen = std::collections::HashSet::new();
        for Measurement { direction, responses, delays_s } in measurements {
            let direction = direction.direction();
            if !seen.insert(
                [direction.x, direction.y, direction.z].map(|part| (part * 500.0).round() as i32),
            ) {
                continue;
            }
            let length = responses[0]
                .len()
                .max(responses[1].len())
                .max((1.8 * sample_rate_hz / BIN_HZ) as usize)
                .next_power_of_two();
            let (fft, bin_hz) = (planner.plan_fft_forward(length), sample_rate_hz / length as f32);
            let bins = responses.map(|response| {
                let (mut samples, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
                samples[..response.len()].copy_from_slice(response);
                _ = fft.process(&mut samples, &mut bins);
                bins
            });
            let spectra = bins.each_ref().map(|bins| magnitudes(bins, bin_hz));
            let lag_s = |[left, right]: &[Vec<Complex<f32>>; 2], bin_hz: f32| {
                let cross =
                    left.iter().zip(right).zip(0..(2.0 * TIMING_HZ as f32 / bin_hz) as u32).map(
                        |((left, right), bin)| {
                            let weight = (1.0
                                + (f64::from(bin) * f64::from(bin_hz) / TIMING_HZ).powi(16))
                            .recip();
                            Complex::new(
                                f64::from((right * left.conj()).re),
                                f64::from((right * left.conj()).im),
                            ) * weight
                        },
                    );
                best_lag_s(&cross.collect::<Vec<_>>(), bin_hz.into())
            };
            let own = spectra.each_ref().map(|spectrum| phases.spectrum(spectrum).to_vec());
            let lag_s = lag_s(&bins, bin_hz) + f64::from(delays_s[1] - delays_s[0])
                - lag_s(&own, phases.bin_hz);
            head.lags_s.push(lag_s.clamp(-MOST_LAG_S, MOST_LAG_S));
            head.directions.push(direction);
            head.ears.push([head.spectra.len(), head.spectra.len() + 1]);
            head.spectra.extend(spectra);
        }
        // Each octave from 200 Hz to 12 kHz counts alike.
        let heard = || (4..256).map(|bin| (bin, 1.0 / bin as f32));
        let power = heard().map(|(bin, weight)| weight * head.diffuse_power(bin)).sum::<f32>()
            / heard().map(|(_, weight)| weight).sum::<f32>();
        head.spectra
            .iter_mut()
            .flatten()
            .for_each(|magnitude| *magnitude /= (2.0 * power + 1e-30).sqrt());
        head
    }

    fn diffuse_power(&self, bin: usize) -> f32 {
        self.spectra.iter().map(|spectrum| spectrum[bin].powi(2)).sum::<f32>()
            / self.spectra.len().max(1) as f32
    }

    /// The MIT Media Lab's KEMAR, measured by Bill Gardner and Keith Martin in 1994.
    pub fn built_in() -> &'static Self {
        static KEMAR: LazyLock<Head> =
            LazyLock::new(|| Head::from_table(include_bytes!("kemar.bin")));
        &KEMAR
    }

    /// The built-in form of a head that is the same on both sides, evenly measured. What all
    /// directions share is taken out, and so is the bass of the speaker that it was measured with.
    #[doc(hidden)]
    pub fn to_table(&self) -> Vec<u8> {
        let (diffuse, mut table): (Vec<_>, Vec<_>) =
            ((0..BINS).map(|bin| self.diffuse_power(bin)).collect(), Vec::new());
        for ((direction, lag_s), [left, _]) in
            self.directions.iter().zip(&self.lags_s).zip(&self.ears)
        {
            let [azimuth_deg, elevation_deg] = direction.angles_deg();
            table.extend(
                [azimuth_deg * 100.0, elevation_deg * 100.0, lag_s * 1e6]
                    .into_iter()
                    .flat_map(|number| (number.round() as i16).to_le_bytes()),
            );
            table.extend((0..TABLE_BINS).map(|bin| {
                let near = || (4 * bin).saturating_sub(2)..=4 * bin + 2;
                let share = near().map(|bin| self.spectra[*left][bin].powi(2)).sum::<f32>()
                    / near().map(|bin| diffuse[bin]).sum::<f32>();
                let level_db = 10.0 * share.log10() * ease(bin as f64 / 2.0) as f32 - 3.0;
                (4.0 * (level_db - TABLE_FLOOR_DB)).round() as u8
            }));
        }
        table
    }

    fn from_table(table: &[u8]) -> Self {
        let rows = table.as_chunks::<{ 6 + TABLE_BINS }>().0;
        let number = |row: &[u8], index: usize| {
            f64::from(i16::from_le_bytes([row[2 * index], row[2 * index + 1]]))
        };
        let directions: Vec<_> = rows
            .iter()
            .map(|row| Point::towards(number(row, 0) / 100.0, number(row, 1) / 100.0))
            .collect();
        let mirror = |own: Point| {
            directions
                .iter()
                .position(|other| other.dot(Point { y: -own.y, ..own }) > 0.999_99)
                .unwrap_or(0)
        };
        let magnitudes: [f32; 256] = std::array::from_fn(|byte| {
            crate::units::db_to_gain(byte as f32 / 4.0 + TABLE_FLOOR_DB)
        });
        Self {
            lags_s: rows.iter().map(|row| number(row, 2) * 1e-6).collect(),
            ears: directions
                .iter()
                .enumerate()
                .map(|(index, &direction)| [index, mirror(direction)])
                .collect(),
            spectra: rows
                .iter()
                .map(|row| row[6..].iter().map(|&byte| magnitudes[usize::from(byte)]).collect())
                .collect(),
            bin_hz: TABLE_BIN_HZ,
            directions,
        }
    }

    /// Where it was measured from.
    pub fn directions(&self) -> &[Point] {
        &self.directions
    }
}

/// The root mean square around each of our bins. It stays level past the last of theirs.
fn magnitudes(bins: &[Complex<f32>], bin_hz: f32) -> Vec<f32> {
    let reach = BIN_HZ / bin_hz;
    let at = |bin: usize| {
        let centre = (bin as f32 * reach).min(bins.len() as f32 - 1.0);
        let near = (centre - 0.6 * reach).ceil() as usize
            ..=((centre + 0.6 * reach) as usize).min(bins.len() - 1);
        let weighted = near
            .map(|index| (0.61 * reach - (index as f32 - centre).abs(), bins[index].norm_sqr()));
        let (weights, powers) = weighted
            .fold((1e-9, 0.0), |sums, (weight, power)| (sums.0 + weight, sums.1 + weight * power));
        (powers / weights).sqrt()
    };
    (0..BINS).map(at).collect()
}
