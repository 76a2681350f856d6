//! A range of ordered keys that holds some wanted ranks, and the bins that it is cut into.

use featherwork_kernels::support::{from_ordered, ordered};

/// The bits of a [`log_position`]: the sign, seven of the exponent, and the mantissa.
pub(super) const LOG_BITS: u32 = 60;

/// The positions on each side of zero.
const SIDE: u64 = 1 << (LOG_BITS - 1);

/// The bits of 2^-64, the least magnitude that has a position of its own.
const SMALLEST: u64 = (1023 - 64) << 52;

/// The place of a number on the logarithmic scale of the first round, which never falls as the
/// number rises. Magnitudes beyond 2^-64 and 2^64 share the places at those ends, which makes a
/// histogram a sixteenth of the size that all exponents would need.
#[inline(always)]
pub(super) fn log_position(value: f64) -> u64 {
    let (least, greatest) = (f64::from_bits(SMALLEST), f64::from_bits(SMALLEST + SIDE - 1));
    let magnitude = if value.abs() > least { value.abs() } else { least };
    let magnitude = if magnitude < greatest { magnitude } else { greatest };
    let sign = (value.to_bits() as i64 >> 63) as u64;
    ((magnitude.to_bits() - SMALLEST) ^ sign).wrapping_add(SIDE)
}

/// The least and the greatest key whose [`log_position`] is from `first` to `last`.
fn keys_of_log_positions(first: u64, last: u64) -> (u64, u64) {
    let number = |position: u64| match position.checked_sub(SIDE) {
        Some(above) => f64::from_bits(SMALLEST + above),
        None => -f64::from_bits(SMALLEST + (SIDE - 1 - position)),
    };
    let low = match first {
        0 => f64::NEG_INFINITY,
        SIDE => 0.0,
        _ => number(first),
    };
    let high = match last + 1 {
        SIDE => -0.0,
        end if end == 2 * SIDE => f64::INFINITY,
        _ => number(last),
    };
    (ordered(low), ordered(high))
}

/// A quantile that is still to be found.
#[derive(Debug, Clone, Copy)]
pub(super) struct Target {
    /// Which of the probabilities it answers.
    pub(super) answer: usize,
    /// Its rank among the keys of its window, from 0.
    pub(super) rank: u64,
}

/// The keys from `low` to `high`, both included.
#[derive(Debug, Clone)]
pub(super) struct Window {
    pub(super) low: u64,
    pub(super) high: u64,
    /// The number of keys that the round before found in it.
    pub(super) expected: u64,
    /// Ascending by rank.
    pub(super) targets: Vec<Target>,
    /// Keys are kept until there are more than this many, and then counted in a histogram.
    pub(super) key_limit: usize,
    pub(super) histogram_bits: u32,
    /// The probability round whose quantile a [`Band`](super::band::Band) is kept.
    pub(super) band_at: Option<f64>,
}

impl Window {
    const LOWEST: u64 = !f64::NEG_INFINITY.to_bits();
    const HIGHEST: u64 = f64::INFINITY.to_bits() | 1 << 63;

    /// The window of the first round, which holds every number.
    pub(super) fn whole(key_limit: usize, histogram_bits: u32) -> Self {
        Self { key_limit, histogram_bits, ..Self::new(Self::LOWEST, Self::HIGHEST, 0) }
    }

    pub(super) fn new(low: u64, high: u64, expected: u64) -> Self {
        let targets = Vec::new();
        Self { low, high, expected, targets, key_limit: 0, histogram_bits: 0, band_at: None }
    }

    /// Whether it holds every number. Its bins are then logarithmic, and else of equally many keys.
    #[inline(always)]
    pub(super) fn is_whole(&self) -> bool {
        self.high - self.low == Self::HIGHEST - Self::LOWEST
    }

    #[inline(always)]
    pub(super) fn contains(&self, key: u64) -> bool {
        (self.low..=self.high).contains(&key)
    }

    /// The place of a key in the window. Its leading bits are the key's bin.
    #[inline(always)]
    pub(super) fn position(&self, key: u64) -> u64 {
        if self.is_whole() { log_position(from_ordered(key)) } else { key - self.low }
    }

    /// What to shift a position by, for at most `2^bits` bins.
    pub(super) fn shift_for(&self, bits: u32) -> u32 {
        (u64::BITS - self.position(self.high).leading_zeros()).saturating_sub(bits)
    }

    pub(super) fn bin_count(&self, shift: u32) -> usize {
        (self.position(self.high) >> shift) as usize + 1
    }

    /// The least and the greatest key that could fall in a bin.
    pub(super) fn keys_of(&self, bin: usize, shift: u32) -> (u64, u64) {
        let first = (bin as u64) << shift;
        let last = first | ((1 << shift) - 1);
        if self.is_whole() {
            return keys_of_log_positions(first, last);
        }
        (self.low + first, self.low.saturating_add(last).min(self.high))
    }
}
