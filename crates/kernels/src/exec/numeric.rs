//! Small pieces of loops over doubles.

use arrow_buffer::{BooleanBuffer, NullBuffer};

/// The lanes of a reduction. Fixing them fixes the order of addition for every SIMD level.
pub const LANES: usize = 8;

/// An integer that orders as Java's `Double.compare` does, with `-0.0` below `0.0`.
#[inline(always)]
pub fn ordered(value: f64) -> u64 {
    let bits = value.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

/// The double that [`ordered`] maps to `key`.
#[inline(always)]
pub fn from_ordered(key: u64) -> f64 {
    f64::from_bits(key ^ ((!key as i64 >> 63) as u64 | 1 << 63))
}

/// Combines `term(value)` of all `values`, in [`LANES`] lanes that start at zero.
#[inline(always)]
pub fn reduce(values: &[f64], term: impl Fn(f64) -> f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut total = 0.0;
    if !groups.is_empty() {
        let mut lanes = [0.0; LANES];
        for group in groups {
            for (lane, value) in lanes.iter_mut().zip(group) {
                *lane = combine(*lane, term(*value));
            }
        }
        // Without the barrier, the compiler shapes the loop above for this fold, two lanes wide.
        let [a, b, c, d, e, f, g, h] = std::hint::black_box(lanes);
        total =
            combine(combine(combine(a, e), combine(c, g)), combine(combine(b, f), combine(d, h)));
    }
    rest.iter().fold(total, |total, value| combine(total, term(*value)))
}

/// A multiple of `size` that is long enough for a SIMD loop. With each slot's parameters
/// [`repeated`] to this length, a loop over a matrix is as fast for narrow rows as for wide ones.
pub fn period(size: usize) -> usize {
    const LONG_ENOUGH: usize = 256;
    match size {
        0 | LONG_ENOUGH.. => size,
        _ => size * LONG_ENOUGH.div_ceil(size).next_multiple_of(LANES),
    }
}

/// `slots` over and over, to the length of their [`period`].
pub fn repeated(slots: &[f64]) -> Vec<f64> {
    slots.repeat(period(slots.len()) / slots.len().max(1))
}

/// The validity of the 64 rows from `start` on, the first in the lowest bit. The bits past the last
/// row are arbitrary.
#[inline(always)]
pub fn validity_word(nulls: Option<&NullBuffer>, start: usize) -> u64 {
    match nulls {
        Some(nulls) => bits_from(nulls.inner(), start),
        None => u64::MAX,
    }
}

/// The 64 bits from `start` on, the first in the lowest. Those past the last are arbitrary.
#[inline(always)]
pub fn bits_from(bits: &BooleanBuffer, start: usize) -> u64 {
    let first = bits.offset() + start;
    let bytes = &bits.values()[first / 8..];
    let bits = match bytes.first_chunk() {
        Some(bytes) => u128::from_le_bytes(*bytes),
        None => bytes.iter().rfold(0, |bits, byte| bits << 8 | u128::from(*byte)),
    };
    (bits >> (first % 8)) as u64
}

/// The rows whose bits [`bits_as_bytes`] gives at a time.
pub const BYTE_TILE: usize = 256;

/// The `len` bits from `start` on, at most [`BYTE_TILE`], as bytes of zero or one. All are one if
/// there are no `bits`. A loop that tests bytes is vectorised for values of any width, where one
/// that tests bits may be left to branch.
#[inline(always)]
pub fn bits_as_bytes(bits: Option<&BooleanBuffer>, start: usize, len: usize) -> [u8; BYTE_TILE] {
    static SPREAD: [[u8; 8]; 256] = {
        let (mut table, mut at) = ([[0; 8]; 256], 0);
        while at < 256 * 8 {
            table[at / 8][at % 8] = (((at / 8) >> (at % 8)) & 1) as u8;
            at += 1;
        }
        table
    };
    let mut bytes = [1; BYTE_TILE];
    let Some(bits) = bits else { return bytes };
    for (at, bytes) in bytes.as_chunks_mut::<64>().0.iter_mut().take(len.div_ceil(64)).enumerate() {
        let word = bits_from(bits, start + 64 * at).to_le_bytes();
        for (bytes, byte) in bytes.as_chunks_mut().0.iter_mut().zip(word) {
            *bytes = SPREAD[usize::from(byte)];
        }
    }
    bytes
}
