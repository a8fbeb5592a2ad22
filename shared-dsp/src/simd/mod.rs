//! The choice of instruction set. Each kernel is written once and compiled for every level.

mod lanes;
pub(crate) mod math;
pub(crate) mod matrix;
pub(crate) mod spline;

pub(crate) use lanes::{IntRow, Lanes, Line, ROW_LANES, Ramp, Row, Vector, load};

/// An instruction set that this processor has.
#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub(crate) token: fearless_simd::Level,
    name: &'static str,
}

impl Level {
    /// Every level of this processor, from the baseline up.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut, reason = "only x86 has more than one level")]
        let mut levels = vec![Self { token: fearless_simd::Level::baseline(), name: "baseline" }];
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            use fearless_simd::Simd;
            let best = fearless_simd::Level::new();
            let found = [
                (best.as_sse4_2().map(Simd::level), "sse4.2"),
                (best.as_avx2().map(Simd::level), "avx2"),
                (best.as_avx512().map(Simd::level), "avx512"),
            ];
            levels.extend(
                found.into_iter().filter_map(|(token, name)| Some(Self { token: token?, name })),
            );
        }
        levels
    }

    /// The fastest level of this processor. On ARM64 the baseline is NEON.
    pub fn best() -> Self {
        let levels = Self::available();
        levels[levels.len() - 1]
    }

    /// `baseline`, `sse4.2`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        self.name
    }
}
