//! `String.toLowerCase` for the root locale, a block at a time in any script.
//!
//! ASCII is lowered while the text is copied. A SIMD test then finds the few other characters that
//! may be capitals, and nearly all of those are replaced in place.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

use super::casing::word_endings;
use crate::column::bits::ones;
use crate::column::text::Window;
use crate::column::utf8::{BLOCK, CoarseSet, bits_within, block_at, decode};
use crate::exec::prefetch;
use crate::exec::simd::level;

/// How far ahead the text of the next rows is fetched.
const AHEAD: usize = 2048;

/// No character from here on has a case.
const CASED_END: char = '\u{1F000}';

static CAPITALS: LazyLock<Capitals> = LazyLock::new(Capitals::new);

struct Capitals {
    candidates: CoarseSet,
    /// For each character of the basic plane: zero if it stays as it is, its lower case in UTF-8 if
    /// that always takes as many bytes, and else [`AWKWARD`].
    lower: Vec<[u8; 3]>,
}

const AWKWARD: [u8; 3] = [0xFF; 3];

impl Capitals {
    fn new() -> Self {
        let (mut candidates, mut lower) = (CoarseSet::EMPTY, vec![[0; 3]; 1 << 16]);
        for capital in ('\u{80}'..CASED_END).filter(|letter| !letter.to_lowercase().eq([*letter])) {
            candidates.insert(capital);
            let small = capital.to_lowercase().to_string();
            match lower.get_mut(capital as usize) {
                Some(entry) if small.len() == capital.len_utf8() && capital != 'Σ' => {
                    entry[..small.len()].copy_from_slice(small.as_bytes());
                }
                Some(entry) => *entry = AWKWARD,
                None => {}
            }
        }
        Self { candidates, lower }
    }
}

/// Space in which one text after another is lowered.
#[derive(Default)]
pub(crate) struct Lowerer {
    /// The text, and at least a block after it.
    bytes: Vec<u8>,
    awkward: Vec<usize>,
    spliced: Vec<u8>,
}

impl Lowerer {
    /// The lower case of `text`.
    pub(crate) fn lower(&mut self, text: Window<'_>) -> Window<'_> {
        self.lower_in_place(text);
        if self.awkward.is_empty() {
            return Window { bytes: &self.bytes, len: text.len };
        }
        let len = self.splice(&text.bytes[..text.len]);
        Window { bytes: &self.spliced, len }
    }

    /// As [`lower`](Self::lower), and as a string too.
    pub(crate) fn lower_str(&mut self, text: &str) -> (&str, Window<'_>) {
        let lowered = self.lower(Window::exact(text));
        let bytes = &lowered.bytes[..lowered.len];
        debug_assert!(str::from_utf8(bytes).is_ok());
        // SAFETY: these are the characters of `text`, with some replaced whole by others. Checking
        // text beyond ASCII again takes several times as long as lowering it.
        #[allow(unsafe_code)]
        (unsafe { str::from_utf8_unchecked(bytes) }, lowered)
    }

    /// Lowers the letters that keep their length and do not depend on their neighbours. Also returns
    /// where the other capitals start, which are left as they are.
    pub(crate) fn lower_in_place(&mut self, text: Window<'_>) -> (&[u8], &[usize]) {
        self.awkward.clear();
        let room = text.len.next_multiple_of(BLOCK) + BLOCK;
        if self.bytes.len() < room {
            self.bytes.resize(room, 0);
        }
        dispatch!(level(), simd => {
            if !self.copy_lowering_ascii(simd, text) {
                self.lower_beyond_ascii(simd, text);
            }
        });
        (&self.bytes, &self.awkward)
    }

    /// Returns whether `text` is all ASCII.
    #[inline(always)]
    fn copy_lowering_ascii<S: Simd>(&mut self, simd: S, text: Window<'_>) -> bool {
        let mut high = 0;
        for (start, out) in (0..text.len).step_by(BLOCK).zip(self.bytes.chunks_exact_mut(BLOCK)) {
            let block = block_at(simd, text.bytes, start);
            high |= block.simd_ge(0x80).to_bitmask() & bits_within(text.len - start);
            lower_ascii(block).store_slice(out);
        }
        high == 0
    }

    #[inline(always)]
    fn lower_beyond_ascii<S: Simd>(&mut self, simd: S, text: Window<'_>) {
        let Capitals { candidates, lower } = &*CAPITALS;
        for start in (0..text.len).step_by(BLOCK) {
            let block = block_at(simd, text.bytes, start);
            prefetch(text.bytes.get(start + AHEAD..=start + AHEAD).unwrap_or_default());
            let found = candidates.starts(block, block_at(simd, text.bytes, start + 1));
            for at in ones(found & bits_within(text.len - start)).map(|at| start + at) {
                let (code, len) = decode(&text.bytes[at..text.len]);
                match lower.get(code as usize) {
                    Some([0, ..]) => {}
                    Some(&AWKWARD) => self.awkward.push(at),
                    Some(small) if len == 2 => self.bytes[at..at + 2].copy_from_slice(&small[..2]),
                    Some(small) => self.bytes[at..at + 3].copy_from_slice(small),
                    None if code < CASED_END.into() => self.awkward.push(at),
                    None => {}
                }
            }
        }
    }

    /// Copies the text with its awkward capitals lowered too, and returns its new length.
    fn splice(&mut self, text: &[u8]) -> usize {
        let (mut done, mut endings) = (0, None);
        self.spliced.clear();
        for &at in &self.awkward {
            let (code, len) = decode(&text[at..]);
            let ends_word = || {
                let search = || word_endings(&String::from_utf8_lossy(text));
                endings.get_or_insert_with(search).binary_search(&at).is_ok()
            };
            self.spliced.extend_from_slice(&self.bytes[done..at]);
            match char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER) {
                'Σ' if plainly_ends_word(text, at).unwrap_or_else(ends_word) => {
                    self.spliced.extend_from_slice("ς".as_bytes());
                }
                // These two are frequent enough to spare them a search of Unicode's tables.
                'Σ' => self.spliced.extend_from_slice("σ".as_bytes()),
                'İ' => self.spliced.extend_from_slice("i\u{307}".as_bytes()),
                capital => capital.to_lowercase().for_each(|small| {
                    self.spliced.extend_from_slice(small.encode_utf8(&mut [0; 4]).as_bytes());
                }),
            }
            done = at + len;
        }
        self.spliced.extend_from_slice(&self.bytes[done..text.len() + BLOCK]);
        self.spliced.len() - BLOCK
    }
}

#[inline(always)]
pub(crate) fn lower_ascii<S: Simd>(block: u8x64<S>) -> u8x64<S> {
    (block - b'A').simd_lt(26).select(block | 0x20, block)
}

/// Whether the capital sigma at `at` is a final one, if its neighbours settle that.
fn plainly_ends_word(text: &[u8], at: usize) -> Option<bool> {
    let is_greek = |pair: Option<&[u8; 2]>| {
        matches!(pair, Some([0xCE, 0x91..=0xA1 | 0xA3..=0xBF] | [0xCF, 0x80..=0x8E]))
    };
    let is_gap = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_whitespace);
    let (before, after) = (&text[..at], &text[at + 'Σ'.len_utf8()..]);
    if is_greek(after.first_chunk()) || is_gap(before.last()) {
        return Some(false);
    }
    (is_greek(before.last_chunk()) && is_gap(after.first())).then_some(true)
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::exec::simd::at_every_level;
    use crate::java::Casing;

    fn check(lowerer: &mut Lowerer, text: &str) {
        let mut expected = String::new();
        Casing::Root.push_lowercase(text, &mut expected);
        assert!(lowerer.lower_str(text).0 == expected, "{text:.200}");
    }

    #[test]
    fn every_character_is_lowered_as_it_is_one_at_a_time() {
        check(
            &mut Lowerer::default(),
            &('\0'..=char::MAX).filter(|c| *c != 'Σ').collect::<String>(),
        );
    }

    #[test]
    fn capitals_are_lowered_at_any_place_in_a_block() {
        let letters: Vec<char> = "aZ1 \n.-,ЁяΣΣΑωώİẞȺḀＡ中😀𐐀\u{301}".chars().collect();
        at_every_level(|| {
            let (mut rng, mut lowerer) = (StdRng::seed_from_u64(1), Lowerer::default());
            for _ in 0..300 {
                let len = rng.random_range(0..90);
                let text: String = (0..len).map(|_| letters.choose(&mut rng).unwrap()).collect();
                check(&mut lowerer, &text);
            }
        });
    }
}
