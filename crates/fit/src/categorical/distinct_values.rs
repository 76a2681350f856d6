use arrow_array::types::UInt64Type;
use featherwork_kernels::categorical::CategoryMaps;
use featherwork_kernels::support::{ABSENT, FewValues, KeyTable, LABEL_TILE, category_key};
use featherwork_kernels::{DenseVectors, Result, Values, Vectors};

use crate::accumulator::{check_forks, check_state_size, no_rows, vector_input};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// Finds the slots of a vector that take few distinct values: `VectorIndexer`.
///
/// A slot's categories ascend, but zero comes first, so that sparse vectors stay sparse. As in
/// Spark, NaN counts as a category, but no value matches it.
#[derive(Debug, Clone)]
pub struct DistinctValues {
    max_categories: usize,
    rows: u64,
    slots: Vec<Slot>,
    /// The values of all slots. Of each slot's, one more than the maximum is kept.
    values: KeyTable<u128>,
    /// A quicker way to see that dense rows add nothing, and how many values there were then.
    few: (Option<FewValues>, usize),
}

#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    distinct: usize,
    stored: u64,
}

fn slot_of(key: u128) -> usize {
    (key >> 64) as usize
}

fn value_of(key: u128) -> f64 {
    f64::from_bits(key as u64)
}

impl DistinctValues {
    /// For vectors of `size` slots, where a slot with at most `max_categories` values is categorical.
    pub fn new(size: usize, max_categories: usize) -> Result<Self> {
        // A slot ends with a list of its values and an entry in the table, at least.
        check_state_size(size, size_of::<Slot>() + 32)?;
        Ok(Self::empty(size, max_categories))
    }

    fn empty(size: usize, max_categories: usize) -> Self {
        let slots = vec![Slot::default(); size];
        Self { max_categories, rows: 0, slots, values: KeyTable::default(), few: (None, 0) }
    }

    fn is_open(&self, slot: usize) -> bool {
        self.slots[slot].distinct <= self.max_categories
    }

    fn add(&mut self, slot: usize, value: f64) {
        if self.is_open(slot) {
            let before = self.values.keys().len();
            self.values.insert(category_key(slot, if value.is_nan() { f64::NAN } else { value }));
            self.slots[slot].distinct += self.values.keys().len() - before;
        }
    }

    /// Adds a tile of keys, of which few are new.
    fn add_tile(&mut self, keys: &[u128]) {
        let ids = &mut [0; LABEL_TILE][..keys.len()];
        self.values.find_all(keys, ids);
        if ids.iter().fold(false, |any, id| any | (*id == ABSENT)) {
            for (key, _) in keys.iter().zip(ids).filter(|(_, id)| **id == ABSENT) {
                self.add(slot_of(*key), value_of(*key));
            }
        }
    }

    fn add_dense(&mut self, dense: &DenseVectors) {
        let (size, mut keys, mut scratch) = (dense.size(), [0; LABEL_TILE], Vec::new());
        self.slots.iter_mut().for_each(|slot| slot.stored += dense.len() as u64);
        // The place in a tile of each cell whose slot may still be categorical, and that slot.
        let tile = FewValues::tile_rows(size).min(dense.len().max(1));
        let mut open: Vec<_> = (0..size).cycle().take(tile * size).enumerate().collect();
        let (mut known, mut positions) = (usize::MAX, vec![0.0; tile * size]);
        if self.few.1 != self.values.keys().len()
            && dense.len() >= LABEL_TILE
            && self.slots.iter().all(|slot| slot.distinct > 0)
        {
            let lists = self.categories();
            let lists = lists.iter().map(|(slot, values)| (*slot, &values[..]));
            self.few = (FewValues::new(size, lists), self.values.keys().len());
        }
        for start in (0..dense.len()).step_by(tile) {
            if known != self.values.keys().len() {
                known = self.values.keys().len();
                open.retain(|(_, slot)| self.is_open(*slot));
            }
            if open.is_empty() {
                return;
            }
            let values = dense.tile(start..dense.len().min(start + tile), &mut scratch);
            if self.few.0.as_ref().is_some_and(|few| few.find_all(values, &mut positions)) {
                continue;
            }
            for cells in open[..open.len() / tile * (values.len() / size)].chunks(LABEL_TILE) {
                for (key, (place, slot)) in keys.iter_mut().zip(cells) {
                    *key = category_key(*slot, values[*place]);
                }
                self.add_tile(&keys[..cells.len()]);
            }
        }
    }

    /// The values of each slot that has few enough, in the order of their indices.
    fn categories(&self) -> Vec<(usize, Vec<f64>)> {
        let keys = self.sorted_keys();
        let slots = keys.chunk_by(|a, b| slot_of(*a) == slot_of(*b));
        let categories = slots.filter(|keys| keys.len() <= self.max_categories).map(|keys| {
            let mut values: Vec<f64> = keys.iter().copied().map(value_of).collect();
            values.sort_by(|a, b| (*a != 0.0).cmp(&(*b != 0.0)).then(a.total_cmp(b)));
            (slot_of(keys[0]), values)
        });
        categories.collect()
    }

    /// The keys of all values, slot after slot.
    fn sorted_keys(&self) -> Vec<u128> {
        let mut keys = self.values.keys().to_vec();
        keys.sort_unstable();
        keys
    }
}

impl Accumulator for DistinctValues {
    type Output = CategoryMaps;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let vectors = vector_input(columns, self.slots.len())?;
        self.rows += vectors.len() as u64;
        match &vectors {
            Vectors::Dense(dense) => self.add_dense(dense),
            Vectors::Sparse(sparse) => {
                let mut keys = [0; LABEL_TILE];
                let slots = sparse.indices().chunks(LABEL_TILE);
                for (slots, values) in slots.zip(sparse.values().chunks(LABEL_TILE)) {
                    let mut count = 0;
                    for (slot, value) in slots.iter().map(|slot| *slot as usize).zip(values) {
                        self.slots[slot].stored += 1;
                        keys[count] = category_key(slot, *value);
                        count += usize::from(self.is_open(slot));
                    }
                    self.add_tile(&keys[..count]);
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::empty(self.slots.len(), self.max_categories)
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        check_forks(self.slots.len() == other.slots.len())?;
        self.rows += other.rows;
        self.slots
            .iter_mut()
            .zip(other.slots)
            .for_each(|(ours, theirs)| ours.stored += theirs.stored);
        other.values.keys().chunks(LABEL_TILE).for_each(|keys| self.add_tile(keys));
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        let each = |count: fn(&Slot) -> u64| self.slots.iter().map(count).collect::<Vec<_>>();
        state.counts([self.rows]);
        state.counts(each(|slot| slot.stored));
        state.counts(each(|slot| slot.distinct as u64));
        state.counts(self.sorted_keys().into_iter().map(|key| key as u64).collect::<Vec<_>>());
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        self.rows = state.counts(1)?[0];
        let (stored, lengths) = (state.counts(self.slots.len())?, state.counts(self.slots.len())?);
        let values = state.primitives::<UInt64Type>(None)?;
        let mut rest = &values[..];
        for (slot, (stored, len)) in stored.into_iter().zip(lengths).enumerate() {
            let values = rest.split_off(..len as usize).ok_or_else(StateReader::damaged)?;
            values.iter().for_each(|bits| self.add(slot, f64::from_bits(*bits)));
            self.slots[slot].stored = stored;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Progress<Self>> {
        if self.rows == 0 {
            return Err(no_rows());
        }
        for slot in 0..self.slots.len() {
            if self.slots[slot].stored < self.rows {
                self.add(slot, 0.0);
            }
        }
        CategoryMaps::try_new(self.slots.len(), self.categories()).map(Progress::Done)
    }

    fn merging(&self) -> Merging {
        Merging::Exact
    }
}
