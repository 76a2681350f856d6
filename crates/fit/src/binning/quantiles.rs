use std::sync::Arc;

use featherwork_kernels::support::{from_ordered, run_tasks, split_rows};
use featherwork_kernels::{Error, ErrorKind, Result, Values, Vectors};

use super::round::{Round, Settings, SlotWindows};
use super::scan::Scan;
use super::tally::{Tally, data_changed};
use super::window::{Target, Window};
use crate::accumulator::{check_forks, check_state_size, inputs, no_rows, vector_input};
use crate::packed::{Packer, Unpacker};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The values that a fit may hold at once, unless it is told otherwise: 64 MiB of them.
const DEFAULT_BUDGET: usize = 8 << 20;

/// Exact quantiles of a column of numbers, or of each slot of a vector: `QuantileDiscretizer`,
/// `RobustScaler` and `Imputer`. Nulls and NaNs are left out.
///
/// The quantile at `p` of `n` values is the one of rank `ceil(p * n)`, as in Spark with no error
/// allowed. The output has the quantiles of each slot, in the order of the probabilities.
///
/// A few values are kept, and selected from in one round. Many are counted in a histogram, and each
/// later round looks only at the bins that hold a wanted rank. That usually takes two rounds, and
/// gives the same however the rows are split. For a single quantile, such as a median, the first
/// round also keeps the values near its estimate. Unless the rows are sorted or drift, those hold
/// the answer, and no second round is needed.
///
/// An exported state holds at most 256 values or a coarse histogram for each of those bins, so its
/// size does not follow the number of rows. A fit that goes through such states takes a round or two
/// more, and every process must end a round on the same states: one that imports a state may get
/// other bins than the one that exported it.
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
    rows: u64,
    sparse_rows: u64,
    /// The sparse rows in which each slot was stored. In the others it is zero.
    stored: Vec<u64>,
}

impl Quantiles {
    /// For vectors of `size` slots, or for numbers if `size` is 1. Probabilities lie from 0 to 1.
    pub fn new(size: usize, probabilities: &[f64]) -> Result<Self> {
        if let Some(wrong) = probabilities.iter().find(|p| !(0.0..=1.0).contains(*p)) {
            let problem = "a probability must lie from 0 to 1";
            return Err(Error::new(ErrorKind::InvalidParameter, problem).with_value(wrong));
        }
        check_state_size(size, 256 + 64 * probabilities.len())?;
        let settings = Settings {
            probabilities: probabilities.to_vec(),
            missing: f64::NAN,
            budget: DEFAULT_BUDGET,
            exports_all: false,
        };
        Ok(Self::start(Arc::new(Round::first(size, settings))))
    }

    /// Leaves out the stored values that equal `missing`. Call it before the first update.
    pub fn with_missing(self, missing: f64) -> Self {
        self.with_settings(|settings| settings.missing = missing)
    }

    /// Sets about how many values may be held at once, in memory and in an exported state alike.
    /// With fewer, there may be more rounds. Call it before the first update.
    pub fn with_budget(self, budget: usize) -> Self {
        self.with_settings(|settings| (settings.budget, settings.exports_all) = (budget, true))
    }

    /// The share of the default budget for each of `count` accumulators that run together.
    pub fn sharing_budget(self, count: usize) -> Self {
        self.with_settings(|settings| settings.budget = DEFAULT_BUDGET / count.max(1))
    }

    fn with_settings(self, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = self.round.settings.clone();
        change(&mut settings);
        Self::start(Arc::new(Round::first(self.round.slots.len(), settings)))
    }

    fn start(round: Arc<Round>) -> Self {
        let tallies = vec![Tally::default(); round.windows.len()];
        Self { tallies, rows: 0, sparse_rows: 0, stored: vec![0; round.slots.len()], round }
    }

    /// Turns the probabilities into ranks, now that the number of values is known.
    fn aim(&self, windows: &mut [Window]) -> Result<()> {
        for (slot, (window, tally)) in windows.iter_mut().zip(&self.tallies).enumerate() {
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
            for (answer, probability) in self.round.settings.probabilities.iter().enumerate() {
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

impl Accumulator for Quantiles {
    type Output = Vec<Vec<f64>>;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let (size, mut scan) = (self.round.slots.len(), Scan::new(&self.round, &mut self.tallies));
        let [column] = inputs(columns)?;
        self.rows += column.len() as u64;
        if let (Values::Array(_), 1) = (column, size) {
            scan.add_column(&column.numbers()?);
            return Ok(());
        }
        match vector_input(columns, size)? {
            Vectors::Dense(dense) => scan.add_matrix(&dense.numbers()),
            Vectors::Sparse(sparse) => {
                self.sparse_rows += sparse.len() as u64;
                for (&slot, &value) in sparse.indices().iter().zip(sparse.values()) {
                    self.stored[slot as usize] += 1;
                    scan.add_value(slot as usize, value);
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::start(Arc::clone(&self.round))
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        let outline = |window: &Window| (window.low, window.high, window.histogram_bits);
        check_forks(
            self.round.windows.iter().map(outline).eq(other.round.windows.iter().map(outline)),
        )?;
        self.rows += other.rows;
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
        let (mut out, detail) = (Packer::default(), self.round.exported_detail());
        [self.rows, self.sparse_rows].iter().chain(&self.stored).for_each(|count| out.push(*count));
        for (tally, window) in self.tallies.iter().zip(&self.round.windows) {
            tally.write(window, detail, &mut out);
        }
        out.write(state);
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        let mut state = Unpacker::read(state)?;
        for count in [&mut self.rows, &mut self.sparse_rows].into_iter().chain(&mut self.stored) {
            *count = state.pop()?;
        }
        for (tally, window) in self.tallies.iter_mut().zip(&self.round.windows) {
            *tally = Tally::read(window, &mut state)?;
        }
        state.finish()
    }

    fn finish(self) -> Result<Progress<Self>> {
        let shared = &*self.round;
        let mut windows = shared.windows.clone();
        match shared.rows {
            None => self.aim(&mut windows)?,
            Some(rows) if rows != self.rows => return Err(data_changed()),
            Some(_) => {}
        }
        let mut round = Round {
            settings: shared.settings.clone(),
            rows: Some(self.rows),
            answers: shared.answers.clone(),
            windows: Vec::new(),
            slots: Vec::new(),
        };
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
                .push(SlotWindows { windows: start..round.windows.len(), by_position: Vec::new() });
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
