//! Sets of up to 64 rows as the bits of a word, to visit the unusual ones with no branch on each.

use arrow_buffer::NullBuffer;

use crate::exec::validity_word;

/// The rows that one word describes.
pub const GROUP: usize = 64;

/// A bit for each of the first 64 of `flags` that is true.
#[inline(always)]
pub fn bits_of(flags: impl Iterator<Item = bool>) -> u64 {
    let mut bytes = [0; GROUP];
    bytes.iter_mut().zip(flags).for_each(|(byte, flag)| *byte = u8::from(flag));
    // The product has the low bits of eight bytes side by side in its top byte.
    let packed =
        |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    bytes.as_chunks().0.iter().rfold(0, |bits, bytes| bits << 8 | packed(bytes))
}

/// The positions of the set bits.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        at
    })
}

/// Sets to `value` those of `out` whose rows, from `start` on, are null.
#[inline(always)]
pub fn fill_nulls<T: Copy>(nulls: Option<&NullBuffer>, start: usize, out: &mut [T], value: T) {
    if nulls.is_some() {
        for (out, start) in out.chunks_mut(GROUP).zip((start..).step_by(GROUP)) {
            let null = !validity_word(nulls, start) & u64::MAX >> (GROUP - out.len());
            ones(null).for_each(|at| out[at] = value);
        }
    }
}

/// Calls `visit` with each of `places` and its position, for a loop that stores to those places.
///
/// Where speculative store bypass is off, as in many virtual machines, a load waits for the address
/// of every earlier store. Loading several places ahead of their stores shares that wait.
#[inline(always)]
pub fn scatter<T: Copy>(places: &[T], mut visit: impl FnMut(usize, T)) {
    let (groups, rest) = places.as_chunks();
    for (group, &[a, b, c, d, e, f]) in groups.iter().enumerate() {
        visit(6 * group, a);
        visit(6 * group + 1, b);
        visit(6 * group + 2, c);
        visit(6 * group + 3, d);
        visit(6 * group + 4, e);
        visit(6 * group + 5, f);
    }
    for (at, place) in (6 * groups.len()..).zip(rest) {
        visit(at, *place);
    }
}
