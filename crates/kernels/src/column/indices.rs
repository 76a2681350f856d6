//! Doubles read as indices, in steps that vectorise.

/// Added to a number from 0 to 2³¹, it leaves the nearest whole number in the low bits.
const NO_FRACTION: f64 = (1_u64 << 52) as f64;

/// `index as i32` for `0 <= index < 2^31`. Unlike the saturating cast, this vectorises.
#[inline(always)]
pub(crate) fn truncate(index: f64) -> i32 {
    (index.floor() + NO_FRACTION).to_bits() as i32
}

/// `value` if it is a whole number from 0 to below `limit`, and else `limit`.
#[inline(always)]
pub fn index_below(value: f64, limit: u32) -> u32 {
    let (rounded, limit) = (value + NO_FRACTION, f64::from(limit));
    let is_index = (rounded - NO_FRACTION == value) & (value >= 0.0) & (value < limit);
    (if is_index { rounded } else { limit + NO_FRACTION }).to_bits() as u32
}
