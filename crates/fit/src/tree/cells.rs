//! A summary of weighted values in bounded memory, which no order of arrival changes.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// The values from `low` to `high`, both of which occur. They are in their `ordered` form.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Cell {
    pub(super) low: u64,
    pub(super) high: u64,
    pub(super) weight: u64,
}

impl Cell {
    pub(super) fn of(key: u64, weight: u64) -> Self {
        Self { low: key, high: key, weight }
    }
}

/// Values that differ only in their last `shift` bits share a cell. The shift ends as the least
/// that leaves `limit` cells, so few values each keep their own.
#[derive(Debug, Clone)]
pub(super) struct Cells {
    limit: usize,
    shift: u32,
    table: HashTable<Cell>,
    hasher: RandomState,
}

impl Cells {
    pub(super) fn new(limit: usize) -> Self {
        Self { limit, shift: 0, table: HashTable::new(), hasher: RandomState::default() }
    }

    pub(super) fn shift(&self) -> u32 {
        self.shift
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &Cell> {
        self.table.iter()
    }

    /// Adds a cell that is no wider than these.
    #[inline(always)]
    pub(super) fn add(&mut self, cell: Cell) {
        let (shift, hasher) = (self.shift, &self.hasher);
        let alike = |held: &Cell| (held.low ^ cell.low) >> shift == 0;
        let Some(held) = self.table.find_mut(hasher.hash_one(cell.low >> shift), alike) else {
            return self.insert(cell);
        };
        (held.low, held.high) = (held.low.min(cell.low), held.high.max(cell.high));
        held.weight = held.weight.saturating_add(cell.weight);
    }

    #[inline(never)]
    fn insert(&mut self, cell: Cell) {
        let hash = |cell: &Cell| self.hasher.hash_one(cell.low >> self.shift);
        self.table.insert_unique(hash(&cell), cell, hash);
        if self.table.len() > self.limit + self.limit / 2 {
            self.shrink();
        }
    }

    /// Adds cells that were made with `shift`.
    pub(super) fn extend(&mut self, shift: u32, cells: impl IntoIterator<Item = Cell>) {
        self.widen(shift);
        cells.into_iter().for_each(|cell| self.add(cell));
    }

    /// At most `limit` cells, ascending.
    pub(super) fn finish(mut self) -> Vec<Cell> {
        self.shrink();
        self.sorted()
    }

    fn sorted(&self) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self.iter().copied().collect();
        cells.sort_unstable_by_key(|cell| cell.low);
        cells
    }

    #[cold]
    fn shrink(&mut self) {
        if self.table.len() > self.limit {
            let cells = self.sorted();
            let joining_shift = |pair: &[Cell]| (pair[0].low ^ pair[1].low).ilog2() + 1;
            let mut shifts: Vec<u32> = cells.windows(2).map(joining_shift).collect();
            self.widen(*shifts.select_nth_unstable(cells.len() - self.limit - 1).1);
        }
    }

    fn widen(&mut self, shift: u32) {
        if shift > self.shift {
            self.shift = shift;
            let cells: Vec<Cell> = self.table.drain().collect();
            cells.into_iter().for_each(|cell| self.add(cell));
        }
    }
}
