//! A hash table from keys of a fixed size to consecutive numbers, built for whole columns.
//!
//! Keys are looked up in groups, each step a short loop with no branch on the outcome. The loads
//! that miss the cache then overlap, so a table of millions is not much slower than one of a few.

use std::hash::BuildHasher;

use arrow_buffer::NullBuffer;
use foldhash::fast::RandomState;

use super::bits::{GROUP, bits_of, fill_nulls, ones};
use crate::exec::validity_word;

/// What a look-up gives for a key that is not in the table.
pub const ABSENT: u32 = u32::MAX;

/// A table with no more slots than this has few cache misses to overlap.
const CACHED_SLOTS: usize = 1 << 14;

/// A key of one or two words.
pub trait Key: Copy + Default + Eq {
    /// The two words, of which the second may be zero.
    fn words(self) -> [u64; 2];
}

impl Key for u64 {
    #[inline(always)]
    fn words(self) -> [u64; 2] {
        [self, 0]
    }
}

impl Key for u128 {
    #[inline(always)]
    fn words(self) -> [u64; 2] {
        [self as u64, (self >> 64) as u64]
    }
}

/// Distinct keys, numbered from 0 in the order of their arrival.
#[derive(Debug, Clone)]
pub struct KeyTable<K> {
    /// Open addressing: a key's number, or [`ABSENT`] where empty.
    slots: Vec<u32>,
    /// Each key at its number plus one, so that an empty slot leads to a key too.
    keys: Vec<K>,
    /// Random, so that nobody can prepare keys that collide.
    seeds: [u64; 2],
}

/// Distinct numbers of any type, by their bits.
pub type NumberTable = KeyTable<u64>;

impl<K: Key> Default for KeyTable<K> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<K: Key> KeyTable<K> {
    /// An empty table with room for `capacity` keys.
    pub fn with_capacity(capacity: usize) -> Self {
        let (random, mut keys) = (RandomState::default(), Vec::with_capacity(capacity + 1));
        keys.push(K::default());
        let seeds = [random.hash_one(0_u8), random.hash_one(1_u8)];
        Self { slots: vec![ABSENT; slots_for(capacity)], keys, seeds }
    }

    /// The keys, in order.
    #[inline]
    pub fn keys(&self) -> &[K] {
        &self.keys[1..]
    }

    /// The number of `key`, or [`ABSENT`].
    #[inline]
    pub fn find(&self, key: K) -> u32 {
        self.probe(key, |_| true).1
    }

    /// The number of `key`, which is added if it is new.
    #[inline]
    pub fn insert(&mut self, key: K) -> u32 {
        match self.probe(key, |_| true) {
            (slot, ABSENT) => self.push(slot, key),
            (_, id) => id,
        }
    }

    /// Writes the number of each of `keys` to `ids`, which is as long.
    pub fn find_all(&self, keys: &[K], ids: &mut [u32]) {
        let (slots, known, seeds) = (&self.slots[..], &self.keys[..], self.seeds);
        let last = slots.len().checked_sub(1).expect("there are slots");
        let differs = |id: u32, key: K| known[id.wrapping_add(1) as usize] != key;
        let is_another = |id: u32, key: K| (id != ABSENT) & differs(id, key);
        for (keys, ids) in keys.chunks(GROUP).zip(ids.chunks_mut(GROUP)) {
            let mut open = if last < CACHED_SLOTS {
                bits_of(ids.iter_mut().zip(keys).map(|(id, key)| {
                    *id = slots[hash(*key, seeds) & last];
                    differs(*id, *key)
                }))
            } else {
                ids.iter_mut()
                    .zip(keys)
                    .for_each(|(id, key)| *id = slots[hash(*key, seeds) & last]);
                bits_of(ids.iter().zip(keys).map(|(id, key)| differs(*id, *key)))
            };
            if open != 0 {
                open &= !absent(ids);
            }
            let mut step = 0;
            while open != 0 {
                step += 1;
                for at in ones(open) {
                    ids[at] = slots[(hash(keys[at], seeds) + step) & last];
                    open ^= u64::from(!is_another(ids[at], keys[at])) << at;
                }
            }
        }
    }

    /// As [`find_all`](Self::find_all), but adds the keys that are new. They are those of the rows
    /// from `start` on, and a row that `nulls` hides gets [`ABSENT`].
    pub fn insert_all(
        &mut self,
        keys: &[K],
        (nulls, start): (Option<&NullBuffer>, usize),
        ids: &mut [u32],
    ) {
        let groups = keys.chunks(GROUP).zip(ids.chunks_mut(GROUP));
        for ((keys, ids), start) in groups.zip((start..).step_by(GROUP)) {
            self.find_all(keys, ids);
            for at in ones(absent(ids) & validity_word(nulls, start)) {
                ids[at] = self.insert(keys[at]);
            }
        }
        fill_nulls(nulls, start, ids, ABSENT);
    }

    /// The slot where `key` is or would go, and its number or [`ABSENT`]. Where equal keys may stand
    /// for different things, `is_same` is asked about each one's number.
    #[inline]
    pub(super) fn probe(&self, key: K, is_same: impl Fn(usize) -> bool) -> (usize, u32) {
        let mut slot = hash(key, self.seeds);
        loop {
            slot &= self.slots.len() - 1;
            let id = self.slots[slot];
            if id == ABSENT || self.keys[id as usize + 1] == key && is_same(id as usize) {
                return (slot, id);
            }
            slot += 1;
        }
    }

    /// Puts `key` in the empty `slot` that [`probe`](Self::probe) found for it.
    #[inline]
    pub(super) fn push(&mut self, slot: usize, key: K) -> u32 {
        let count = self.keys.len();
        self.slots[slot] = count as u32 - 1;
        self.keys.push(key);
        if least_slots(count) > self.slots.len() {
            self.grow();
        }
        count as u32 - 1
    }

    /// Early keys tend to be the frequent ones, and reinserting in order gives them their homes.
    #[cold]
    fn grow(&mut self) {
        // Growing fourfold while that costs little memory spares most of the reinserting.
        let len = slots_for(self.keys().len()).max((4 * self.slots.len()).min(1 << 17));
        self.slots = vec![ABSENT; len];
        let (slots, seeds) = (&mut self.slots[..], self.seeds);
        for (id, key) in self.keys[1..].iter().enumerate() {
            let mut slot = hash(*key, seeds) & (len - 1);
            while slots[slot] != ABSENT {
                slot = (slot + 1) & (len - 1);
            }
            slots[slot] = id as u32;
        }
    }

    pub(super) fn seeds(&self) -> [u64; 2] {
        self.seeds
    }
}

/// A bit for each of a group of `ids` that is [`ABSENT`].
#[inline(always)]
pub(super) fn absent(ids: &[u32]) -> u64 {
    let any = ids.iter().fold(false, |any, id| any | (*id == ABSENT));
    if any { bits_of(ids.iter().map(|id| *id == ABSENT)) } else { 0 }
}

/// Both halves of a full product, so that every bit depends on every bit of each factor.
#[inline(always)]
pub(super) fn folded_product(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// With one product only, evenly spaced keys such as serial numbers cluster for some seeds.
#[inline(always)]
fn hash(key: impl Key, seeds: [u64; 2]) -> usize {
    let [low, high] = key.words();
    let mixed = folded_product(low ^ seeds[0], high ^ seeds[1]);
    (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize
}

/// A key away from its home costs a second try, so small tables are kept nearly empty. Large ones
/// are fuller, as their cost is in cache misses.
#[inline(always)]
fn least_slots(keys: usize) -> usize {
    (keys * 32).clamp(16, CACHED_SLOTS).max((keys * 4).min(1 << 18)).max(keys * 2)
}

fn slots_for(keys: usize) -> usize {
    least_slots(keys).next_power_of_two()
}
