//! The two versions of 32-bit MurmurHash3 that Spark has hashed terms with.

use crate::column::bits::{bits_of, ones};
use crate::column::text::{Text, Window};
use crate::exec::simd::vectorized;

/// The seed of every hashed term, and the hash of a null.
pub(crate) const SEED: u32 = 42;

/// The hash of Spark 3 and later, which is the standard one. Numbers are hashed as their
/// little-endian bytes.
#[inline]
pub(crate) fn standard(bytes: &[u8]) -> u32 {
    murmur3::murmur3_32_of_slice(bytes, SEED)
}

/// The hash of Spark 2, which treats each byte after the last whole word as a signed word.
pub(crate) fn legacy(bytes: &[u8]) -> u32 {
    let (words, tail) = bytes.as_chunks();
    let words = words.iter().map(|word| u32::from_le_bytes(*word));
    let tail = tail.iter().map(|byte| *byte as i8 as u32);
    let state = words.chain(tail).fold(SEED, |state, word| stir(state ^ scramble(word)));
    finish(state, bytes.len() as u32)
}

/// The strings that [`Prefix::hash_all`] takes through the SIMD lanes together.
const LANES: usize = 64;

/// The bytes of each string that a round of the lanes takes.
const ROUND: usize = 16;

/// The start that many hashed strings share, such as the name of their column.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Prefix {
    /// After its whole words.
    state: u32,
    /// The bytes after those, little-endian.
    tail: u32,
    len: usize,
}

impl Prefix {
    pub(crate) const NONE: Self = Self { state: SEED, tail: 0, len: 0 };

    /// This prefix followed by `bytes`.
    #[inline]
    pub(crate) fn then(self, bytes: &[u8]) -> Self {
        let (words, rest) = bytes.as_chunks();
        let (mut state, mut tail, shift) = (self.state, u64::from(self.tail), self.tail_bits());
        for word in words {
            tail |= u64::from(u32::from_le_bytes(*word)) << shift;
            (state, tail) = (stir(state ^ scramble(tail as u32)), tail >> 32);
        }
        tail |= rest.iter().rfold(0, |word, byte| word << 8 | u64::from(*byte)) << shift;
        if self.len % 4 + rest.len() >= 4 {
            (state, tail) = (stir(state ^ scramble(tail as u32)), tail >> 32);
        }
        Self { state, tail: tail as u32, len: self.len + bytes.len() }
    }

    /// The [`standard`] hash of the prefix alone.
    #[inline]
    pub(crate) fn hash(self) -> u32 {
        finish(self.state ^ scramble(self.tail), self.len as u32)
    }

    /// The [`standard`] hash of the prefix followed by each string of `text` from `start` on, one for
    /// each of `hashes`. That of a null is arbitrary.
    pub(crate) fn hash_all(self, text: &Text, start: usize, hashes: &mut [u32]) {
        for (hashes, start) in hashes.chunks_mut(LANES).zip((start..).step_by(LANES)) {
            let (mut lanes, rows) = (Lanes::after(self), start..start + hashes.len());
            let (mut unhashed, mut done) = (u64::MAX >> (LANES - hashes.len()), 0);
            text.prefetch_after(rows.clone());
            // A round is not worth its cost for a few strings.
            while unhashed.count_ones() as usize > LANES / 8 {
                text.for_each_window(
                    rows.clone(),
                    #[inline(always)]
                    |at, string| lanes.load(at % LANES, string, done),
                );
                unhashed = vectorized(
                    #[inline(always)]
                    || lanes.round(self, done, hashes),
                );
                done += ROUND;
            }
            for at in ones(unhashed) {
                let string = text.get(start + at).unwrap_or_default();
                hashes[at] = self.then(string.as_bytes()).hash();
            }
        }
    }

    #[inline(always)]
    fn tail_bits(self) -> u32 {
        8 * (self.len % 4) as u32
    }
}

/// The hashes of several strings under way, one in each SIMD lane, with no branch on their lengths.
struct Lanes {
    states: [u32; LANES],
    /// As in [`Prefix`].
    tails: [u32; LANES],
    /// The next bytes of each string, with zeros past its end.
    words: [[u32; LANES]; ROUND / 4],
    lengths: [u32; LANES],
}

impl Lanes {
    #[inline(always)]
    fn after(prefix: Prefix) -> Self {
        let (states, tails) = ([prefix.state; LANES], [prefix.tail; LANES]);
        Self { states, tails, words: [[0; LANES]; ROUND / 4], lengths: [0; LANES] }
    }

    /// Takes the bytes of `string` that follow the `done` ones.
    #[inline(always)]
    fn load(&mut self, lane: usize, string: Window<'_>, done: usize) {
        let bytes = string.skip(done).first_bytes();
        for (at, words) in self.words.iter_mut().enumerate() {
            words[lane] = (bytes >> (32 * at)) as u32;
        }
        self.lengths[lane] = string.len as u32;
    }

    /// Hashes the loaded bytes. Returns a bit for each string that goes on, and writes the `hashes` of
    /// the others.
    #[inline(always)]
    fn round(&mut self, prefix: Prefix, done: usize, hashes: &mut [u32]) -> u64 {
        let (shift, mut finished) = (prefix.tail_bits(), [0; LANES]);
        for (lane, finished) in finished.iter_mut().enumerate() {
            let (mut state, mut tail) = (self.states[lane], self.tails[lane]);
            let whole_words = self.lengths[lane].wrapping_add(shift / 8) / 4;
            for (words, at) in self.words.iter().zip(done as u32 / 4..) {
                // A partial word is not stirred, and one past the end scrambles to zero.
                state ^= scramble(tail | words[lane] << shift);
                state = if whole_words > at { stir(state) } else { state };
                tail = words[lane] >> 1 >> (31 - shift);
            }
            (self.states[lane], self.tails[lane]) = (state, tail);
            let len = self.lengths[lane].wrapping_add(prefix.len as u32);
            *finished = finish(state ^ scramble(tail), len);
        }
        hashes.copy_from_slice(&finished[..hashes.len()]);
        bits_of(self.lengths.iter().map(|len| *len > (done + ROUND) as u32))
    }
}

#[inline(always)]
fn scramble(word: u32) -> u32 {
    word.wrapping_mul(0xCC9E_2D51).rotate_left(15).wrapping_mul(0x1B87_3593)
}

#[inline(always)]
fn stir(state: u32) -> u32 {
    state.rotate_left(13).wrapping_mul(5).wrapping_add(0xE654_6B64)
}

#[inline(always)]
fn finish(state: u32, len: u32) -> u32 {
    let state = state ^ len;
    let state = (state ^ state >> 16).wrapping_mul(0x85EB_CA6B);
    let state = (state ^ state >> 13).wrapping_mul(0xC2B2_AE35);
    state ^ state >> 16
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_agree_with_the_murmur3_crate_at_every_length() {
        let letters = |len: usize| "añ中😀 zebra!".chars().cycle().skip(len).take(len);
        // In the second group of lanes, only a few strings are long.
        let lengths = (0..LANES + 5).chain((0..90).map(|at| at % 11));
        let strings: Vec<String> = lengths.map(|len| letters(len).collect()).collect();
        let text = Text::Large(strings.iter().map(Some).collect());
        for prefix in ["", "a", "é", "中", "name", "a name="] {
            let hash = |string: &String| standard([prefix, string].concat().as_bytes());
            let expected: Vec<_> = strings[1..].iter().map(hash).collect();
            crate::exec::simd::at_every_level(|| {
                let mut hashes = vec![0; expected.len()];
                Prefix::NONE.then(prefix.as_bytes()).hash_all(&text, 1, &mut hashes);
                assert_eq!(hashes, expected, "{prefix}");
            });
        }
    }

    #[test]
    fn the_versions_differ_only_where_there_is_a_tail() {
        for len in 0..=12 {
            let bytes = &"añ中😀 zebra".as_bytes()[..len];
            assert_eq!(legacy(bytes) == standard(bytes), len % 4 == 0, "{len} bytes");
        }
    }
}
