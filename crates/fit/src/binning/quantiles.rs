use std::ops::Range;
use std::sync::Arc;

use arrow_array::Array;
use arrow_array::types::UInt64Type;
use featherwork_kernels::support::simd::vectorized;
use featherwork_kernels::support::{
    from_ordered, gather_columns, ordered, prefetch, run_tasks, split_rows,
};
use featherwork_kernels::{Error, ErrorKind, Result, Values, Vectors};

use super::window::{Tally, Target, Window};
use crate::accumulator::{check_forks, check_state_size, inputs, no_rows, vector_input};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The values that a fit may hold at once, unless it is told otherwise: 64 MiB of them.
const DEFAULT_BUDGET: usize = 8 << 20;

/// The keys of one slot that are worked on at a time.
const TILE: usize = 128;

/// Exact quantiles of a column of numbers, or of each slot of a vector: `QuantileDiscretizer`,
/// `RobustScaler` and `Imputer`. Nulls and NaNs are left out.
///
/// The quantile at `p` of `n` values is the one of rank `ceil(p * n)`, as in Spark with no error
/// allowed. The output has the quantiles of each slot, in the order of the probabilities.
///
/// A few values are kept, and selected from in one round. Many are counted in a histogram of the
/// leading bits of their ordered form, and each later round looks only at the bins that hold a
/// wanted rank. That usually takes two rounds, and gives the same however the rows are split.
///
/// ```
/// use arrow_array::Float64Array;
/// use featherwork_fit::{accumulate, binning::Quantiles};
///
/// let column = Float64Array::from(vec![4.0, 1.0, 3.0, 2.0]);
/// assert_eq!(accumulate(Quantiles::new(1, &[0.5, 1.0])?, &[column.into()])?, [[2.0, 4.0]]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Quantiles {
    round: Arc<Round>,
    /// One for each window.
    tallies: Vec<Tally>,
    sparse_rows: u64,
    /// The sparse rows in which each slot was stored. In the others it is zero.
    stored: Vec<u64>,
}

#[derive(Debug, Clone)]
struct Round {
    probabilities: Vec<f64>,
    missing: f64,
    budget: usize,
    first: bool,
    answers: Vec<Vec<f64>>,
    /// Ascending by slot, and by key within a slot.
    windows: Vec<Window>,
    slots: Vec<SlotWindows>,
}

#[derive(Debug, Clone, Default)]
struct SlotWindows {
    windows: Range<usize>,
    /// For the leading bits of a key, one more than the first window that has them, or zero.
    by_prefix: Vec<u32>,
}

/// The bits of a histogram, when there are `count` of them.
fn bits_for(count: usize, budget: usize) -> u32 {
    (budget / 2 / count.max(1)).max(1).ilog2().clamp(8, if count <= 4 { 18 } else { 16 })
}

impl Quantiles {
    /// For vectors of `size` slots, or for numbers if `size` is 1. Probabilities lie from 0 to 1.
    pub fn new(size: usize, probabilities: &[f64]) -> Result<Self> {
        if let Some(wrong) = probabilities.iter().find(|p| !(0.0..=1.0).contains(*p)) {
            let problem = "a probability must lie from 0 to 1";
            return Err(Error::new(ErrorKind::InvalidParameter, problem).with_value(wrong));
        }
        check_state_size(size, 256 + 64 * probabilities.len())?;
        let round = Round {
            probabilities: probabilities.to_vec(),
            missing: f64::NAN,
            budget: DEFAULT_BUDGET,
            first: true,
            answers: vec![vec![0.0; probabilities.len()]; size],
            windows: Vec::new(),
            slots: (0..size)
                .map(|slot| SlotWindows { windows: slot..slot + 1, by_prefix: Vec::new() })
                .collect(),
        };
        Ok(Self::start(Arc::new(round)).with_budget(DEFAULT_BUDGET))
    }

    /// Leaves out the stored values that equal `missing`. Call it before the first update.
    pub fn with_missing(self, missing: f64) -> Self {
        Self::start(Arc::new(Round { missing, ..Arc::unwrap_or_clone(self.round) }))
    }

    /// Sets about how many values may be held at once. With fewer, there may be more rounds. Call
    /// it before the first update.
    pub fn with_budget(self, budget: usize) -> Self {
        let round = Arc::unwrap_or_clone(self.round);
        let histogram_bits = bits_for(round.slots.len(), budget);
        let key_limit = (budget / 16 / round.slots.len().max(1)).max(1 << histogram_bits);
        let all = Window {
            low: 0,
            free_bits: 64,
            expected: 0,
            targets: Vec::new(),
            key_limit,
            histogram_bits,
        };
        Self::start(Arc::new(Round { budget, windows: vec![all; round.slots.len()], ..round }))
    }

    /// The share of the default budget for each of `count` accumulators that run together.
    pub fn sharing_budget(self, count: usize) -> Self {
        self.with_budget(DEFAULT_BUDGET / count.div_ceil(4).max(1))
    }

    fn start(round: Arc<Round>) -> Self {
        let tallies = vec![Tally::default(); round.windows.len()];
        Self { tallies, sparse_rows: 0, stored: vec![0; round.slots.len()], round }
    }

    /// Takes in the rows of a matrix, a tile of each slot at a time.
    fn add_matrix(&mut self, values: &[f64]) {
        // Columns whose starts are a power of two apart would crowd into a few sets of the cache.
        const STRIDE: usize = TILE + 8;
        const COLUMNS: usize = 32;
        const LEAST_TILES_AHEAD: usize = 4;
        let size = self.round.slots.len();
        let mut columns = vec![0.0; if size > 1 { size.min(COLUMNS) * STRIDE } else { 0 }];
        vectorized(
            #[inline(always)]
            || {
                let mut keys = [0; TILE];
                let mut ahead = values.chunks(TILE).skip(size.max(LEAST_TILES_AHEAD));
                for tile in values.chunks((TILE * size).max(1)) {
                    if size == 1 {
                        prefetch(ahead.next().unwrap_or_default());
                        self.add_slot(0, tile, &mut keys);
                        continue;
                    }
                    for first in (0..size).step_by(COLUMNS) {
                        let width = COLUMNS.min(size - first);
                        gather_columns((tile, size), (first, width), &mut columns, STRIDE);
                        for (slot, column) in (first..first + width).zip(columns.chunks(STRIDE)) {
                            prefetch(ahead.next().unwrap_or_default());
                            self.add_slot(slot, &column[..tile.len() / size], &mut keys);
                        }
                    }
                }
            },
        );
    }

    /// Takes in at most [`TILE`] values of one slot.
    #[inline(always)]
    fn add_slot(&mut self, slot: usize, values: &[f64], keys: &mut [u64; TILE]) {
        let round = &*self.round;
        let SlotWindows { windows, by_prefix } = &round.slots[slot];
        let (missing, mut count) = (round.missing, 0);
        let is_present = |value: f64| !value.is_nan() & (value != missing);
        if round.first {
            for (key, &value) in keys.iter_mut().zip(values) {
                *key = ordered(value);
                count += usize::from(is_present(value));
            }
            if count < values.len() {
                count = 0;
                for &value in values {
                    keys[count % TILE] = ordered(value);
                    count += usize::from(is_present(value));
                }
            }
            return self.tallies[slot].add(&round.windows[slot], &keys[..count]);
        }
        let Some(bits) = by_prefix.len().checked_ilog2() else { return };
        keys.iter_mut().zip(values).for_each(|(key, value)| *key = ordered(*value));
        for at in 0..values.len().min(TILE) {
            let key = keys[at];
            keys[count % TILE] = key;
            count += usize::from(by_prefix[(key >> (64 - bits)) as usize] != 0);
        }
        for &key in &keys[..count] {
            let mut at = windows.start + by_prefix[(key >> (64 - bits)) as usize] as usize - 1;
            if key > round.windows[at].high() {
                at += round.windows[at..windows.end - 1]
                    .partition_point(|window| window.high() < key);
            }
            let (window, value) = (&round.windows[at], from_ordered(key));
            if (window.low..=window.high()).contains(&key) && is_present(value) {
                self.tallies[at].add(window, &[key]);
            }
        }
    }

    /// Turns the probabilities into ranks, now that the number of values is known.
    fn aim(&self, round: &mut Round) -> Result<()> {
        for (slot, (window, tally)) in round.windows.iter_mut().zip(&self.tallies).enumerate() {
            window.expected = tally.len();
            let zeros = self.sparse_rows.saturating_sub(self.stored[slot]);
            let negatives = if zeros > 0 { tally.negatives() } else { 0 };
            let count = window.expected + zeros;
            if count == 0 {
                let error = no_rows();
                return Err(if self.tallies.len() > 1 {
                    error.with_context(format!("slot {slot}"))
                } else {
                    error
                });
            }
            for (answer, probability) in round.probabilities.iter().enumerate() {
                let rank = ((probability * count as f64).ceil() as u64).clamp(1, count) - 1;
                // A rank among the unstored zeros keeps the answer that it starts with.
                if rank < negatives {
                    window.targets.push(Target { answer, rank });
                } else if rank >= negatives + zeros {
                    window.targets.push(Target { answer, rank: rank - zeros });
                }
            }
            window.targets.sort_by_key(|target| target.rank);
        }
        Ok(())
    }
}

impl Round {
    /// Lets the smallest windows keep their keys, as far as the budget goes, and indexes them all.
    fn prepare(&mut self) {
        let mut by_size: Vec<&mut Window> = self.windows.iter_mut().collect();
        by_size.sort_by_key(|window| window.expected);
        let (mut left, mut counted) = (self.budget as u64, 0);
        for window in by_size {
            // Few keys take less room than their histogram would.
            if window.expected <= left.max(1 << 8) {
                left = left.saturating_sub(window.expected);
                window.key_limit = window.expected as usize;
            } else {
                counted += 1;
            }
        }
        let histogram_bits = bits_for(counted, self.budget);
        self.windows.iter_mut().for_each(|window| window.histogram_bits = histogram_bits);
        // Every window is at least as narrow as a bin of the first round, which had these bits.
        let bits = bits_for(self.slots.len(), self.budget);
        for slot in self.slots.iter_mut().filter(|slot| !slot.windows.is_empty()) {
            slot.by_prefix = vec![0; 1 << bits];
            for (at, window) in self.windows[slot.windows.clone()].iter().enumerate().rev() {
                slot.by_prefix[(window.low >> (64 - bits)) as usize] = at as u32 + 1;
            }
        }
    }
}

impl Accumulator for Quantiles {
    type Output = Vec<Vec<f64>>;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let size = self.round.slots.len();
        if let ([column @ Values::Array(_)], 1) = (inputs(columns)?, size) {
            let column = column.to_numbers()?;
            match column.null_count() {
                0 => self.add_matrix(column.values()),
                _ => self.add_matrix(
                    &column.iter().map(|value| value.unwrap_or(f64::NAN)).collect::<Vec<_>>(),
                ),
            }
            return Ok(());
        }
        match vector_input(columns, size)? {
            Vectors::Dense(dense) => self.add_matrix(dense.values()),
            Vectors::Sparse(sparse) => {
                self.sparse_rows += sparse.len() as u64;
                let mut keys = [0; TILE];
                for (&slot, &value) in sparse.indices().iter().zip(sparse.values()) {
                    self.stored[slot as usize] += 1;
                    self.add_slot(slot as usize, &[value], &mut keys);
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::start(Arc::clone(&self.round))
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        let outline = |window: &Window| (window.low, window.free_bits, window.histogram_bits);
        check_forks(
            self.round.windows.iter().map(outline).eq(other.round.windows.iter().map(outline)),
        )?;
        self.sparse_rows += other.sparse_rows;
        self.stored.iter_mut().zip(other.stored).for_each(|(ours, theirs)| *ours += theirs);
        for ((ours, theirs), window) in
            self.tallies.iter_mut().zip(other.tallies).zip(&self.round.windows)
        {
            ours.merge(window, theirs);
        }
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        let mut tallies = Vec::new();
        self.tallies.iter().for_each(|tally| tally.write(&mut tallies));
        state.counts([self.sparse_rows]);
        state.counts(self.stored.clone());
        state.counts(tallies);
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        (self.sparse_rows, self.stored) = (state.counts(1)?[0], state.counts(self.stored.len())?);
        let tallies = state.primitives::<UInt64Type>(None)?;
        let mut rest = &tallies[..];
        self.tallies = self
            .round
            .windows
            .iter()
            .map(|window| Tally::read(window, &mut rest))
            .collect::<Result<_>>()?;
        if rest.is_empty() { Ok(()) } else { Err(StateReader::damaged()) }
    }

    fn finish(self) -> Result<Progress<Self>> {
        let shared = &*self.round;
        let mut round = Round {
            probabilities: shared.probabilities.clone(),
            answers: shared.answers.clone(),
            windows: shared.windows.clone(),
            slots: Vec::new(),
            first: false,
            ..*shared
        };
        if shared.first {
            self.aim(&mut round)?;
        }
        let windows = std::mem::take(&mut round.windows);
        let cost =
            windows.iter().map(|window| 4 * window.key_limit.min(window.expected as usize)).sum();
        let mut work = self.tallies.into_iter().zip(&windows);
        let tasks = split_rows(windows.len(), cost)
            .into_iter()
            .map(|task| work.by_ref().take(task.len()).collect());
        let narrowed = run_tasks(tasks.collect(), |task: Vec<(Tally, &Window)>| {
            task.into_iter().map(|(tally, window)| tally.narrow(window)).collect::<Result<Vec<_>>>()
        })?;
        let mut narrowed = narrowed.into_iter().flatten();
        for (slot, answers) in shared.slots.iter().zip(&mut round.answers) {
            let start = round.windows.len();
            for outcome in narrowed.by_ref().take(slot.windows.len()) {
                outcome
                    .found
                    .into_iter()
                    .for_each(|(answer, key)| answers[answer] = from_ordered(key));
                round.windows.extend(outcome.windows);
            }
            round
                .slots
                .push(SlotWindows { windows: start..round.windows.len(), by_prefix: Vec::new() });
        }
        if round.windows.is_empty() {
            return Ok(Progress::Done(round.answers));
        }
        round.prepare();
        Ok(Progress::Again(Self::start(Arc::new(round))))
    }

    fn may_ask_again(&self) -> bool {
        true
    }

    fn merging(&self) -> Merging {
        Merging::Exact
    }
}
