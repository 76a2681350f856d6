//! A table from strings to consecutive numbers, built for looking up whole columns.
//!
//! Most labels and words are under 16 bytes. Such a string is its own key, so finding it takes one
//! load, one multiplication and one comparison, with no loop over its bytes.

use std::hash::BuildHasher;

use arrow_array::builder::LargeStringBuilder;
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u64x8};
use foldhash::fast::RandomState;

use super::text::{Text, padded};
use crate::exec::{LANES, simd};

/// What a look-up gives for a string that is not in the table.
pub const ABSENT: u32 = u32::MAX;

/// The longest string that fits a key beside its length.
const SHORT: usize = 15;

/// Strings are looked up this many at a time, so that their cache misses overlap.
const GROUP: usize = 64;

/// A short string's bytes with its length in the top byte, or a long one's hash beside [`LONG`].
/// The low half comes first.
type Key = [u64; 2];

const LONG: u64 = 0xFF << 56;

/// Stands in `keys[0]`, where empty slots point, and equals no string's key.
const NO_KEY: Key = [0, 0xFE << 56];

/// The keys of a group of strings, laid out for SIMD.
#[repr(align(64))]
struct Group {
    lows: [u64; GROUP],
    highs: [u64; GROUP],
    /// For each string in turn: its length, its first slot, and how that slot's key differs.
    work: [u64; GROUP],
}

impl Group {
    fn new() -> Self {
        Self { lows: [0; GROUP], highs: [0; GROUP], work: [0; GROUP] }
    }

    fn key(&self, at: usize) -> Key {
        [self.lows[at], self.highs[at]]
    }
}

/// Distinct strings, numbered from 0 in the order of their arrival.
#[derive(Debug, Clone)]
pub struct TermTable {
    /// Open addressing: a term's number plus one, or zero where empty.
    slots: Vec<u32>,
    /// The key of each term, at its number plus one.
    keys: Vec<Key>,
    text: String,
    ends: Vec<usize>,
    /// Random, so that nobody can prepare strings that collide.
    hasher: RandomState,
    seeds: [u64; 2],
}

impl Default for TermTable {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl TermTable {
    /// An empty table with room for `terms`.
    pub fn with_capacity(terms: usize) -> Self {
        let hasher = RandomState::default();
        Self {
            slots: vec![0; slots_for(terms)],
            keys: vec![NO_KEY],
            text: String::new(),
            ends: vec![0],
            seeds: [hasher.hash_one(0_u8), hasher.hash_one(1_u8)],
            hasher,
        }
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.keys.len() - 1
    }

    /// Whether there are no terms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The term with number `id`.
    #[inline]
    pub fn term(&self, id: usize) -> &str {
        &self.text[self.ends[id]..self.ends[id + 1]]
    }

    /// The terms, in order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|id| self.term(id))
    }

    /// The number of `term`, or [`ABSENT`].
    #[inline]
    pub fn find(&self, term: &str) -> u32 {
        self.probe(self.key(term.as_bytes()), term).1
    }

    /// The number of `term`, which is added if it is new.
    pub fn insert(&mut self, term: &str) -> u32 {
        self.insert_keyed(self.key(term.as_bytes()), term)
    }

    /// Looks up the strings of `text` from `start` on, one for each of `ids`. Nulls are not heeded.
    pub fn find_all(&self, text: &Text, start: usize, ids: &mut [u32]) {
        if ids.len() < LANES {
            return ids
                .iter_mut()
                .zip(start..)
                .for_each(|(id, at)| *id = self.find(text.value(at)));
        }
        let mut keys = Group::new();
        for (ids, start) in ids.chunks_mut(GROUP).zip((start..).step_by(GROUP)) {
            for at in ones(self.find_at_home(text, start, &mut keys, ids)) {
                ids[at] = self.probe(keys.key(at), text.value(start + at)).1;
            }
        }
    }

    /// As [`find_all`](Self::find_all), but adds the strings that are new, and gives [`ABSENT`] for
    /// the nulls.
    pub fn insert_all(&mut self, text: &Text, start: usize, ids: &mut [u32]) {
        let mut keys = Group::new();
        for (ids, start) in ids.chunks_mut(GROUP).zip((start..).step_by(GROUP)) {
            let mut missed = self.find_at_home(text, start, &mut keys, ids);
            if let Some(nulls) = text.nulls() {
                for at in (0..ids.len()).filter(|at| nulls.is_null(start + at)) {
                    ids[at] = ABSENT;
                    missed &= !(1 << at);
                }
            }
            for at in ones(missed) {
                ids[at] = self.insert_keyed(keys.key(at), text.value(start + at));
            }
        }
    }

    /// Inserts each of `terms`, and gives their numbers. In a large table it is quicker than
    /// [`insert`](Self::insert) for each.
    pub fn insert_each(&mut self, terms: impl IntoIterator<Item: AsRef<str>>) -> Vec<u32> {
        let mut text = LargeStringBuilder::new();
        terms.into_iter().for_each(|term| text.append_value(term));
        let text = Text::Large(text.finish());
        let mut ids = vec![0; text.len()];
        self.insert_all(&text, 0, &mut ids);
        ids
    }

    /// Tries only each string's first two slots, with no branch on the outcome. Returns a bit for each
    /// string that was not there, or is too long for its key to settle that.
    ///
    /// Each step is a short loop of its own: the arithmetic then vectorises, and the loads that miss
    /// the cache lie close enough together to be waited for at once.
    fn find_at_home(&self, text: &Text, start: usize, keys: &mut Group, ids: &mut [u32]) -> u64 {
        let count = ids.len();
        text.for_each_window(
            start..start + count,
            #[inline(always)]
            |at, window| {
                let bytes =
                    window.bytes.first_chunk().copied().unwrap_or_else(|| padded(window.bytes));
                [keys.lows[at % GROUP], keys.highs[at % GROUP]] = halves(bytes);
                keys.work[at % GROUP] = window.len as u64;
            },
        );
        let present = u64::MAX >> (GROUP - count);
        dispatch!(simd::level(), simd => {
            let long = bits_above(simd, &keys.work, SHORT as u64) & present;
            for at in 0..GROUP {
                [keys.lows[at], keys.highs[at]] = short_key(keys.key(at), keys.work[at]);
            }
            for at in ones(long) {
                [keys.lows[at], keys.highs[at]] = self.key(text.value(start + at).as_bytes());
            }
            for at in 0..GROUP {
                keys.work[at] = self.home(keys.key(at)) as u64;
            }
            let (slots, known) = (&self.slots[..], &self.keys[..]);
            let difference = |at: usize, id: u32| {
                let [low, high] = known[id as usize];
                (low ^ keys.lows[at]) | (high ^ keys.highs[at])
            };
            ids.iter_mut().zip(&keys.work).for_each(|(id, home)| *id = slots[*home as usize]);
            for (at, (id, work)) in (0..GROUP).zip(ids.iter().zip(&mut keys.work)) {
                *work = difference(at, *id);
            }
            let mut missed = bits_above(simd, &keys.work, 0) & present;
            for at in ones(missed) {
                ids[at] = slots[(self.home(keys.key(at)) + 1) & (slots.len() - 1)];
                missed ^= u64::from(difference(at, ids[at]) == 0) << at;
            }
            ids.iter_mut().for_each(|id| *id = id.wrapping_sub(1));
            missed | long
        })
    }

    #[inline(never)]
    fn key(&self, term: &[u8]) -> Key {
        match term.len() {
            len @ ..=SHORT => short_key(halves(padded(term)), len as u64),
            _ => [self.hasher.hash_one(term), LONG],
        }
    }

    /// The first step is the NH hash of UMAC, whose 32-bit products every kind of SIMD has.
    #[inline(always)]
    fn home(&self, [low, high]: Key) -> usize {
        let product = |half: u64| (half & 0xFFFF_FFFF) * (half >> 32);
        let sum = product(low ^ self.seeds[0]).wrapping_add(product(high ^ self.seeds[1]));
        let mixed = (sum ^ sum >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed >> 32) as usize & (self.slots.len() - 1)
    }

    /// The slot where `term` is or would go, and its number or [`ABSENT`].
    #[inline]
    fn probe(&self, key: Key, term: &str) -> (usize, u32) {
        let mut slot = self.home(key);
        loop {
            let entry = self.slots[slot] as usize;
            if entry == 0
                || self.keys[entry] == key && (key[1] != LONG || self.term(entry - 1) == term)
            {
                return (slot, (entry as u32).wrapping_sub(1));
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
    }

    fn insert_keyed(&mut self, key: Key, term: &str) -> u32 {
        let (slot, found) = self.probe(key, term);
        if found != ABSENT {
            return found;
        }
        let id = self.len() as u32;
        self.slots[slot] = id + 1;
        self.keys.push(key);
        self.text.push_str(term);
        self.ends.push(self.text.len());
        if slots_for(self.len()) > self.slots.len() {
            self.grow();
        }
        id
    }

    /// Early terms tend to be the frequent ones, and reinserting in order gives them their homes.
    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; slots_for(self.len())];
        for entry in 1..self.keys.len() {
            let mut slot = self.home(self.keys[entry]);
            while self.slots[slot] != 0 {
                slot = (slot + 1) & (self.slots.len() - 1);
            }
            self.slots[slot] = entry as u32;
        }
    }
}

#[inline(always)]
fn halves(bytes: [u8; 16]) -> Key {
    let (halves, _) = bytes.as_chunks();
    [u64::from_le_bytes(halves[0]), u64::from_le_bytes(halves[1])]
}

/// The key of the first `len` of 16 bytes. It is arbitrary if that is more than [`SHORT`].
#[inline(always)]
fn short_key([low, high]: Key, len: u64) -> Key {
    let partial = !(u64::MAX << (8 * (len % 8)));
    let (low_mask, high_mask) = if len < 8 { (partial, 0) } else { (u64::MAX, partial) };
    [low & low_mask, high & high_mask | len << 56]
}

/// A bit for each value that is above `limit`.
#[inline(always)]
fn bits_above<S: Simd>(simd: S, values: &[u64; GROUP], limit: u64) -> u64 {
    let mut bits = 0;
    for (at, values) in values.as_chunks::<LANES>().0.iter().enumerate() {
        bits |= u64x8::load_array_ref(simd, values).simd_gt(limit).to_bitmask() << (LANES * at);
    }
    bits
}

/// A term away from its home costs a mispredicted branch, so small tables are kept nearly empty.
fn slots_for(terms: usize) -> usize {
    (terms * 32).clamp(16, 1 << 13).max(terms * 4).next_power_of_two()
}

/// The positions of the set bits.
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        at
    })
}
