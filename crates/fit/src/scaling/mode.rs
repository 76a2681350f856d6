use std::cmp::Reverse;

use featherwork_kernels::support::{from_ordered, ordered};
use featherwork_kernels::{Result, Values};
use hashbrown::HashMap;

use crate::accumulator::{check_forks, inputs, no_rows};
use crate::packed::{Packer, Unpacker};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The values that a summary holds.
const SUMMARY_VALUES: usize = 1024;

/// The most frequent of a column's numbers, and of several the least, without its nulls, NaNs and
/// missing values: `Imputer`. Its memory follows the number of distinct values.
#[derive(Debug, Clone)]
pub struct Mode {
    missing: f64,
    exported: Exported,
    counts: HashMap<u64, u64>,
    /// By how much any value's count may be too low, because summaries left it out.
    uncounted: u64,
}

/// Which values an exported state holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exported {
    All,
    MostFrequent,
    /// Those that are in the map from the start. No other is counted, as none can be the mode.
    Candidates,
}

impl Mode {
    /// A mode that leaves out the value `missing` too.
    pub fn new(missing: f64) -> Self {
        Self { missing, exported: Exported::All, counts: HashMap::new(), uncounted: 0 }
    }

    /// Exports only the most frequent values, with a bound on the counts of the others.
    ///
    /// The mode stays exact. A fit that imports such states takes a second round if they leave it
    /// in doubt, and that round exports every value only if none stands out from the rest.
    pub fn with_summaries(self) -> Self {
        Self { exported: Exported::MostFrequent, ..self }
    }

    fn again(&self, exported: Exported, keys: impl Iterator<Item = u64>) -> Self {
        Self { exported, counts: keys.map(|key| (key, 0)).collect(), ..Self::new(self.missing) }
    }
}

/// Puts the most frequent first, and of equally frequent values the least.
fn by_frequency(&(key, count): &(u64, u64)) -> (Reverse<u64>, u64) {
    (Reverse(count), key)
}

impl Accumulator for Mode {
    type Output = f64;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        const TILE: usize = 256;
        let (column, mut tile) = (inputs::<1>(columns)?[0].numbers()?, [0.0; TILE]);
        for start in (0..column.len()).step_by(TILE) {
            let values = &mut tile[..TILE.min(column.len() - start)];
            column.write_or(start, f64::NAN, values);
            for value in values.iter().filter(|value| !value.is_nan() && **value != self.missing) {
                // Adding zero turns -0.0 into 0.0.
                let key = ordered(value + 0.0);
                match self.counts.get_mut(&key) {
                    Some(count) => *count += 1,
                    None if self.exported == Exported::Candidates => {}
                    None => drop(self.counts.insert(key, 1)),
                }
            }
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        let candidates = self.counts.keys().take_while(|_| self.exported == Exported::Candidates);
        self.again(self.exported, candidates.copied())
    }

    fn merge(&mut self, mut other: Self) -> Result<()> {
        check_forks(self.exported == other.exported)?;
        if self.counts.len() < other.counts.len() {
            std::mem::swap(&mut self.counts, &mut other.counts);
        }
        other
            .counts
            .into_iter()
            .for_each(|(key, count)| *self.counts.entry(key).or_default() += count);
        self.uncounted += other.uncounted;
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        let mut entries: Vec<_> = self.counts.iter().map(|(key, count)| (*key, *count)).collect();
        let mut uncounted = self.uncounted;
        if self.exported == Exported::MostFrequent && entries.len() > SUMMARY_VALUES {
            let (_, (_, count), _) =
                entries.select_nth_unstable_by_key(SUMMARY_VALUES, by_frequency);
            uncounted += *count;
            entries.truncate(SUMMARY_VALUES);
        }
        entries.sort_unstable();
        let mut out = Packer::default();
        out.push(uncounted);
        out.push_counted(entries.iter().copied());
        out.write(state);
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        let mut state = Unpacker::read(state)?;
        self.uncounted = state.pop()?;
        self.counts.extend(state.pop_counted()?);
        state.finish()
    }

    fn finish(self) -> Result<Progress<Self>> {
        let entries = self.counts.iter().map(|(key, count)| (*key, *count));
        let (mode, most) = entries.clone().min_by_key(by_frequency).ok_or_else(no_rows)?;
        if self.uncounted >= most {
            return Ok(Progress::Again(Self::new(self.missing)));
        }
        let candidates = entries.filter(|(_, count)| *count >= most - self.uncounted);
        if self.uncounted == 0 || candidates.clone().count() == 1 {
            return Ok(Progress::Done(from_ordered(mode)));
        }
        Ok(Progress::Again(self.again(Exported::Candidates, candidates.map(|(key, _)| key))))
    }

    /// Only once it has imported a summary.
    fn may_ask_again(&self) -> bool {
        self.uncounted > 0
    }

    fn merging(&self) -> Merging {
        Merging::Exact
    }
}
