//! How a quantity lies along a control, and how finely it is set.
//!
//! Hosts store automation as travel, so a released range and its curve never change.

/// The significant digits of a quantity that spans decades.
const DIGITS: i32 = 4;
/// How much of a fader's curve is straight. The rest is a parabola.
const FADER_SLOPE: f64 = 0.3;

/// How values spread over the travel.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Curve {
    /// Equal differences.
    Linear,
    /// Equal ratios.
    Logarithmic,
    /// Finer towards zero, by this power.
    Power(f64),
    /// Decibels, finer towards the top, with silence at the bottom.
    Fader,
}

/// The values of a quantity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub(super) min: f64,
    pub(super) max: f64,
    curve: Curve,
    /// The most decimals. With a limit on significant digits, large values have fewer.
    decimals: i32,
    digits: Option<i32>,
}

impl Range {
    /// Evenly spread, to so many decimals.
    pub fn linear(min: f64, max: f64, decimals: i32) -> Self {
        Self { min, max, curve: Curve::Linear, decimals, digits: None }
    }

    /// Spread by ratio, to four significant digits.
    pub fn logarithmic(min: f64, max: f64) -> Self {
        Self { min, max, curve: Curve::Logarithmic, decimals: 9, digits: Some(DIGITS) }
    }

    /// Finer towards zero, or even in the reciprocal with an exponent of -1.
    ///
    /// It has four significant digits, but no more than so many decimals.
    pub fn power(min: f64, max: f64, exponent: f64, decimals: i32) -> Self {
        Self { min, max, curve: Curve::Power(exponent), decimals, digits: Some(DIGITS) }
    }

    /// Decibels to a hundredth. `min` stands for minus infinity.
    pub fn fader(min: f64, max: f64) -> Self {
        Self { min, max, curve: Curve::Fader, decimals: 2, digits: None }
    }

    /// Changes the number of significant digits.
    pub fn with_digits(self, digits: i32) -> Self {
        Self { digits: Some(digits), ..self }
    }

    pub(super) fn decimals_at(&self, value: f64) -> i32 {
        let digits = self.digits.filter(|_| value != 0.0);
        digits.map_or(self.decimals, |digits| {
            self.decimals.min(digits - 1 - value.abs().log10().floor() as i32)
        })
    }

    pub(super) fn nearest(&self, value: f64) -> f32 {
        let value = value.clamp(self.min, self.max);
        let scale = 10f64.powi(self.decimals_at(value));
        let value = (value * scale).round() / scale;
        // Adding zero turns -0 into 0.
        if self.curve == Curve::Fader && value <= self.min {
            f32::NEG_INFINITY
        } else {
            value as f32 + 0.0
        }
    }

    /// The scale on which travel is even.
    fn warp(&self, value: f64) -> f64 {
        match self.curve {
            Curve::Linear => value,
            Curve::Logarithmic => value.ln(),
            Curve::Power(exponent) => value.abs().powf(exponent.recip()).copysign(value),
            Curve::Fader => {
                let depth = (self.max - value) / (self.max - self.min);
                let root = (FADER_SLOPE.powi(2) + 4.0 * (1.0 - FADER_SLOPE) * depth).sqrt();
                (FADER_SLOPE - root) / (2.0 * (1.0 - FADER_SLOPE))
            }
        }
    }

    pub(super) fn travel(&self, value: f64) -> f64 {
        let (low, high) = (self.warp(self.min), self.warp(self.max));
        (self.warp(value.clamp(self.min, self.max)) - low) / (high - low)
    }

    pub(super) fn value_at(&self, travel: f64) -> f32 {
        let (low, high) = (self.warp(self.min), self.warp(self.max));
        let x = low + travel * (high - low);
        self.nearest(match self.curve {
            Curve::Linear => x,
            Curve::Logarithmic => x.exp(),
            Curve::Power(exponent) => x.abs().powf(exponent).copysign(x),
            Curve::Fader => {
                self.max + (self.max - self.min) * x * (FADER_SLOPE - (1.0 - FADER_SLOPE) * x)
            }
        })
    }
}
