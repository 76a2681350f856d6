//! A table from strings to consecutive numbers, built for looking up whole columns.
//!
//! Most labels and words have at most 16 bytes. Such a string is its own key, so finding it takes
//! no loop over its bytes. The key of a longer one is its hash, and a match is then checked.

use std::ops::Range;

use arrow_array::LargeStringArray;
use arrow_buffer::{ArrowNativeType, OffsetBuffer};

use super::bits::{GROUP, bits_of, fill_nulls, ones};
use super::key_table::{ABSENT, KeyTable, absent, folded_product};
use super::text::{Text, Window, padded};
use crate::exec::{prefetch, validity_word};

/// The longest string that is its own key.
const SHORT: usize = 16;

/// What fills a key after a string of each length: 0xFF, which UTF-8 never has.
const FILLERS: [u128; SHORT + 1] = {
    let (mut fillers, mut len) = ([0; SHORT + 1], 0);
    while len < SHORT {
        fillers[len] = u128::MAX << (8 * len);
        len += 1;
    }
    fillers
};

/// The top byte of a long string's key. UTF-8 never has that either.
const LONG: u128 = 0xFE << 120;

/// Fewer strings than this are looked up one by one.
const FEW: usize = 8;

/// Strings to be looked up.
trait Strings {
    fn each<'a>(&'a self, range: Range<usize>, visit: impl FnMut(usize, Window<'a>));

    /// Writes the keys of those in `range` that are short, and returns the length of the longest.
    fn short_keys(&self, range: Range<usize>, keys: &mut [u128; GROUP]) -> usize;
}

fn window_keys(strings: &impl Strings, range: Range<usize>, keys: &mut [u128; GROUP]) -> usize {
    let mut longest = 0;
    strings.each(
        range,
        #[inline(always)]
        |at, window| {
            keys[at % GROUP] = short_key(window);
            longest = longest.max(window.len);
        },
    );
    longest
}

/// As [`window_keys`] in half the steps, unless the strings lie at the very end of `text`.
#[inline(never)]
fn packed_keys<O: ArrowNativeType>(
    text: &[u8],
    ends: &[O],
    keys: &mut [u128; GROUP],
) -> Option<usize> {
    let (mut start, mut longest) = (ends[0].as_usize(), 0);
    let last = text.len().checked_sub(SHORT)?;
    for (key, end) in keys.iter_mut().zip(&ends[1..]) {
        if start > last {
            return None;
        }
        let len = end.as_usize() - start;
        *key = word_at(text, start) | FILLERS[len.min(SHORT)];
        (start, longest) = (end.as_usize(), longest.max(len));
    }
    Some(longest)
}

/// As [`window_keys`] with no branch, if every string is held inside its view.
#[inline(never)]
fn inline_keys(views: &[u128], keys: &mut [u128; GROUP]) -> Option<usize> {
    const INLINE: usize = 12;
    let mut longest = 0;
    for (key, view) in keys.iter_mut().zip(views) {
        let len = *view as u32 as usize;
        *key = view >> 32 | FILLERS[len.min(INLINE)];
        longest = longest.max(len);
    }
    (longest <= INLINE).then_some(longest)
}

impl Strings for Text {
    #[inline(always)]
    fn each<'a>(&'a self, range: Range<usize>, visit: impl FnMut(usize, Window<'a>)) {
        self.for_each_window(range, visit);
    }

    fn short_keys(&self, range: Range<usize>, keys: &mut [u128; GROUP]) -> usize {
        self.prefetch_after(range.clone());
        let ends = range.start..=range.end;
        let longest = match self {
            Self::Small(array) => packed_keys(array.value_data(), &array.offsets()[ends], keys),
            Self::Large(array) => packed_keys(array.value_data(), &array.offsets()[ends], keys),
            Self::View(array) => inline_keys(&array.views()[range.clone()], keys),
        };
        longest.unwrap_or_else(|| window_keys(self, range, keys))
    }
}

impl Strings for (&[u8], &[u64]) {
    #[inline(always)]
    fn each<'a>(&'a self, range: Range<usize>, mut visit: impl FnMut(usize, Window<'a>)) {
        for (at, ends) in self.1[range.start..=range.end].windows(2).enumerate() {
            visit(
                at,
                Window { bytes: &self.0[ends[0] as usize..], len: (ends[1] - ends[0]) as usize },
            );
        }
    }

    fn short_keys(&self, range: Range<usize>, keys: &mut [u128; GROUP]) -> usize {
        let longest = packed_keys(self.0, &self.1[range.start..=range.end], keys);
        longest.unwrap_or_else(|| window_keys(self, range, keys))
    }
}

/// The keys of a group of strings.
struct Group<'a> {
    keys: [u128; GROUP],
    /// Set only if some of them are long.
    strings: [&'a [u8]; GROUP],
}

impl Group<'_> {
    fn new() -> Self {
        Self { keys: [0; GROUP], strings: [&[]; GROUP] }
    }
}

/// Distinct strings, numbered from 0 in the order of their arrival.
#[derive(Debug, Clone)]
pub struct TermTable {
    keys: KeyTable<u128>,
    text: String,
    ends: Vec<i64>,
}

impl Default for TermTable {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl TermTable {
    /// An empty table with room for `terms`.
    pub fn with_capacity(terms: usize) -> Self {
        Self { keys: KeyTable::with_capacity(terms), text: String::new(), ends: vec![0] }
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    /// Whether there are no terms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The term with number `id`.
    #[inline]
    pub fn term(&self, id: usize) -> &str {
        &self.text[self.ends[id] as usize..self.ends[id + 1] as usize]
    }

    /// The terms, in order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|id| self.term(id))
    }

    /// The text of the terms, and where in it each starts and the last ends.
    pub fn buffers(&self) -> (&[u8], &[i64]) {
        (self.text.as_bytes(), &self.ends)
    }

    /// The terms as a column, with no copy.
    pub fn into_terms(self) -> LargeStringArray {
        let ends = OffsetBuffer::new(self.ends.into());
        LargeStringArray::new(ends, self.text.into_bytes().into(), None)
    }

    /// The number of `term`, or [`ABSENT`].
    #[inline]
    pub fn find(&self, term: &str) -> u32 {
        self.probe(self.key(term.as_bytes()), term.as_bytes()).1
    }

    /// The number of `term`, which is added if it is new.
    pub fn insert(&mut self, term: &str) -> u32 {
        self.insert_keyed(self.key(term.as_bytes()), term)
    }

    /// Looks up the strings of `text` from `start` on, one for each of `ids`. A null is [`ABSENT`].
    pub fn find_all(&self, text: &Text, start: usize, ids: &mut [u32]) {
        if ids.len() < FEW {
            let find = |at| text.get(at).map_or(ABSENT, |term| self.find(term));
            return ids.iter_mut().zip(start..).for_each(|(id, at)| *id = find(at));
        }
        let mut group = Group::new();
        for (ids, start) in ids.chunks_mut(GROUP).zip((start..).step_by(GROUP)) {
            self.find_group(text, start, &mut group, ids);
        }
        fill_nulls(text.nulls(), start, ids, ABSENT);
    }

    /// Looks up the strings that lie in `bytes` between `ends`.
    pub(crate) fn find_packed(&self, bytes: &[u8], ends: &[u64], ids: &mut [u32]) {
        let (strings, mut group) = ((bytes, ends), Group::new());
        for (ids, start) in ids.chunks_mut(GROUP).zip((0..).step_by(GROUP)) {
            self.find_group(&strings, start, &mut group, ids);
        }
    }

    /// As [`find_all`](Self::find_all), but adds the strings that are new.
    pub fn insert_all(&mut self, text: &Text, start: usize, ids: &mut [u32]) {
        let (mut group, nulls) = (Group::new(), text.nulls());
        for (ids, start) in ids.chunks_mut(GROUP).zip((start..).step_by(GROUP)) {
            self.find_group(text, start, &mut group, ids);
            for at in ones(absent(ids) & validity_word(nulls, start)) {
                ids[at] = self.insert_keyed(group.keys[at], text.value(start + at));
            }
        }
        fill_nulls(nulls, start, ids, ABSENT);
    }

    /// Inserts each of `terms`, and gives their numbers. In a large table it is quicker than
    /// [`insert`](Self::insert) for each.
    pub fn insert_each(&mut self, terms: impl IntoIterator<Item: AsRef<str>>) -> Vec<u32> {
        let text = Text::Large(terms.into_iter().map(Some).collect());
        let mut ids = vec![0; text.len()];
        self.insert_all(&text, 0, &mut ids);
        ids
    }

    fn find_group<'a>(
        &self,
        text: &'a impl Strings,
        start: usize,
        group: &mut Group<'a>,
        ids: &mut [u32],
    ) {
        let rows = start..start + ids.len();
        if text.short_keys(rows.clone(), &mut group.keys) <= SHORT {
            return self.keys.find_all(&group.keys[..ids.len()], ids);
        }
        let Group { keys, strings } = group;
        text.each(
            rows,
            #[inline(always)]
            |at, window| strings[at % GROUP] = &window.bytes[..window.len],
        );
        let long = bits_of(strings[..ids.len()].iter().map(|string| string.len() > SHORT));
        ones(long).for_each(|at| keys[at] = self.long_key(strings[at]));
        self.keys.find_all(&keys[..ids.len()], ids);

        let (matched, text) = (long & !absent(ids), self.text.as_bytes());
        let mut starts = [0; GROUP];
        for (start, id) in starts.iter_mut().zip(&*ids) {
            *start = self.ends[self.len().min(*id as usize)] as usize;
        }
        for at in ones(matched) {
            let end = starts[at] + strings[at].len();
            prefetch(&text[starts[at]..][..1]);
            prefetch(&text[end - 1..end]);
        }
        for at in ones(matched) {
            // Equal keys have equal lengths.
            if !are_equal(strings[at], &text[starts[at]..][..strings[at].len()]) {
                ids[at] = self.probe(keys[at], strings[at]).1;
            }
        }
    }

    #[inline]
    fn key(&self, term: &[u8]) -> u128 {
        match term.len() {
            len @ ..=SHORT => short_key(Window { bytes: term, len }),
            _ => self.long_key(term),
        }
    }

    #[inline(always)]
    fn long_key(&self, term: &[u8]) -> u128 {
        let [first, second] = self.keys.seeds();
        let mix = |state: u64, word: u128| {
            folded_product(word as u64 ^ first, (word >> 64) as u64 ^ state)
        };
        let (mut even, mut odd) = (second, first.rotate_left(32));
        for_each_word_pair(
            term.len(),
            #[inline(always)]
            |[a, b]| (even, odd) = (mix(even, word_at(term, a)), mix(odd, word_at(term, b))),
        );
        LONG | (term.len() as u128) << 64 | u128::from(even ^ odd)
    }

    #[inline]
    fn probe(&self, key: u128, term: &[u8]) -> (usize, u32) {
        self.keys.probe(key, |id| term.len() <= SHORT || self.term(id).as_bytes() == term)
    }

    #[inline]
    fn insert_keyed(&mut self, key: u128, term: &str) -> u32 {
        match self.probe(key, term.as_bytes()) {
            (slot, ABSENT) => {
                self.text.push_str(term);
                self.ends.push(self.text.len() as i64);
                self.keys.push(slot, key)
            }
            (_, id) => id,
        }
    }
}

/// The key of a string, unless it is long.
#[inline(always)]
fn short_key(window: Window<'_>) -> u128 {
    let bytes = window.bytes.first_chunk().copied().unwrap_or_else(|| padded(window.bytes));
    u128::from_le_bytes(bytes) | FILLERS[window.len.min(SHORT)]
}

#[inline(always)]
fn word_at(bytes: &[u8], start: usize) -> u128 {
    u128::from_le_bytes(*bytes[start..].first_chunk().expect("the word is inside the string"))
}

/// Covers a long string with words of 16 bytes, two at a time. The last two overlap others, so that
/// the only branch is on the length in units of 32.
#[inline(always)]
fn for_each_word_pair(len: usize, mut visit: impl FnMut([usize; 2])) {
    let mut start = 0;
    while start + 2 * SHORT < len {
        visit([start, start + SHORT]);
        start += 2 * SHORT;
    }
    visit([len.saturating_sub(2 * SHORT), len - SHORT]);
}

/// Compares long strings of one length.
#[inline(always)]
fn are_equal(a: &[u8], b: &[u8]) -> bool {
    let mut is_equal = true;
    for_each_word_pair(
        a.len(),
        #[inline(always)]
        |[x, y]| is_equal &= (word_at(a, x) == word_at(b, x)) & (word_at(a, y) == word_at(b, y)),
    );
    is_equal
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_strings_differ_in_any_byte() {
        let table = TermTable::default();
        for len in SHORT + 1..100 {
            let text = vec![b'a'; len];
            assert!(are_equal(&text, &text));
            for at in 0..len {
                let mut other = text.clone();
                other[at] = b'b';
                assert!(!are_equal(&text, &other) && table.key(&text) != table.key(&other));
            }
        }
    }

    #[test]
    fn views_and_offsets_give_the_same_keys() {
        for longest in 0..=SHORT {
            let strings = || (0..=longest).map(|len| &"abcdefghijklmnop"[..len]);
            let views = Text::View(arrow_array::StringViewArray::from_iter_values(strings()));
            let offsets = Text::Large(LargeStringArray::from_iter_values(strings()));
            let (mut keys, mut expected) = ([0; GROUP], [0; GROUP]);
            assert_eq!(views.short_keys(0..longest + 1, &mut keys), longest);
            assert_eq!(offsets.short_keys(0..longest + 1, &mut expected), longest);
            assert_eq!(keys, expected);
        }
    }

    #[test]
    fn long_strings_with_one_key_are_told_apart() {
        let (first, second) = ("a".repeat(40), "b".repeat(40));
        let mut table = TermTable::default();
        table.insert_keyed(table.key(second.as_bytes()), &first);
        assert_eq!(table.find(&second), ABSENT);
        assert_eq!(table.insert_each(vec![&second; 2 * GROUP]), [1; 2 * GROUP]);
    }
}
