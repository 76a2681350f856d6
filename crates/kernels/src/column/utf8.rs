//! UTF-8 in blocks of 64 bytes, so that text in any script is handled with few steps a character.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x64};

use super::text::padded;

/// The bytes of a block.
pub(crate) const BLOCK: usize = 64;

/// The block of `bytes` at `start`, with zeros past their end.
#[inline(always)]
pub(crate) fn block_at<S: Simd>(simd: S, bytes: &[u8], start: usize) -> u8x64<S> {
    let rest = bytes.get(start..).unwrap_or_default();
    match rest.first_chunk() {
        Some(block) => u8x64::load_array_ref(simd, block),
        None => u8x64::simd_from(simd, padded::<BLOCK>(rest)),
    }
}

/// A bit for each byte of a block that lies within the `len` bytes that are left.
#[inline(always)]
pub(crate) fn bits_within(len: usize) -> u64 {
    if len < BLOCK { (1 << len) - 1 } else { u64::MAX }
}

/// `1 << shift` for each shift under 8, and zero for those up to 15.
#[inline(always)]
pub(crate) fn bit_at<S: Simd>(shifts: u8x64<S>) -> u8x64<S> {
    let bits = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];
    u8x64::block_splat(u8x16::simd_from(shifts.simd, bits)).swizzle_dyn_within_blocks(shifts)
}

/// The code point and the length of the character beyond ASCII that `bytes` starts with.
#[inline(always)]
pub(crate) fn decode(bytes: &[u8]) -> (u32, usize) {
    let bits = |byte: u8| u32::from(byte & 0x3F);
    match *bytes {
        [lead @ ..0xE0, a, ..] => ((bits(lead) & 0x1F) << 6 | bits(a), 2),
        [lead @ ..0xF0, a, b, ..] => ((bits(lead) & 0x0F) << 12 | bits(a) << 6 | bits(b), 3),
        [lead, a, b, c, ..] => ((bits(lead) & 7) << 18 | bits(a) << 12 | bits(b) << 6 | bits(c), 4),
        _ => (char::REPLACEMENT_CHARACTER.into(), bytes.len()),
    }
}

/// A coarse set of characters beyond ASCII, which a whole block is tested against at once.
///
/// It knows a character by its first byte and three bits of its second, so it holds whole runs: of
/// 8 characters up to U+07FF, of 512 in the rest of the basic plane, and of 32,768 beyond.
#[derive(Debug, Clone)]
pub(crate) struct CoarseSet([u8; 64]);

impl CoarseSet {
    pub(crate) const EMPTY: Self = Self([0; 64]);

    /// Adds the run that `member` is in.
    pub(crate) fn insert(&mut self, member: char) {
        if let [lead, second, ..] = *member.encode_utf8(&mut [0; 4]).as_bytes() {
            self.0[usize::from(lead - 0xC0)] |= 1 << (second >> 3 & 7);
        }
    }

    /// Adds every character beyond the basic plane.
    pub(crate) fn insert_supplementary(&mut self) {
        self.0[0xF0 - 0xC0..].fill(u8::MAX);
    }

    /// A bit for the first byte of each member in `block`. `next` is the block one byte further on.
    #[inline(always)]
    pub(crate) fn starts<S: Simd>(&self, block: u8x64<S>, next: u8x64<S>) -> u64 {
        let runs = u8x64::load_array_ref(block.simd, &self.0).swizzle_dyn_precise(block - 0xC0);
        (runs & bit_at(next >> 3 & 7)).simd_ne(0).to_bitmask()
    }
}
