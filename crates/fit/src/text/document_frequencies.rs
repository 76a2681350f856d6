use featherwork_kernels::support::scatter;
use featherwork_kernels::{Result, Values, Vectors};

use crate::accumulator::{check_forks, check_state_size, no_rows, vector_input};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// Counts the rows in which each slot of a vector is above zero: `IDF`.
#[derive(Debug, Clone)]
pub struct DocumentFrequencies {
    min_frequency: u64,
    documents: u64,
    frequencies: Vec<u64>,
}

/// What [`DocumentFrequencies`] learns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct InverseFrequencies {
    /// For each slot, `ln((documents + 1) / (frequency + 1))`, or zero if it is too rare.
    pub weights: Vec<f64>,
    /// The rows in which each slot is above zero.
    pub frequencies: Vec<u64>,
    /// The rows that are not null.
    pub documents: u64,
}

impl DocumentFrequencies {
    /// For vectors of `size` slots. One seen in fewer than `min_frequency` rows gets no weight.
    pub fn new(size: usize, min_frequency: u64) -> Result<Self> {
        check_state_size(size, 3 * size_of::<u64>())?;
        Ok(Self { min_frequency, documents: 0, frequencies: vec![0; size] })
    }
}

impl Accumulator for DocumentFrequencies {
    type Output = InverseFrequencies;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let vectors = vector_input(columns, self.frequencies.len())?;
        self.documents += vectors.len() as u64;
        match &vectors {
            Vectors::Dense(dense) => {
                let mut scratch = Vec::new();
                for row in 0..dense.len() {
                    let values = dense.tile(row..row + 1, &mut scratch);
                    for (frequency, value) in self.frequencies.iter_mut().zip(values) {
                        *frequency += u64::from(*value > 0.0);
                    }
                }
            }
            Vectors::Sparse(sparse) => {
                let (frequencies, values) = (&mut self.frequencies[..], &sparse.values()[..]);
                scatter(sparse.indices(), |at, slot| {
                    frequencies[slot as usize] += u64::from(values[at] > 0.0);
                });
            }
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        Self { documents: 0, frequencies: vec![0; self.frequencies.len()], ..*self }
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        check_forks(self.frequencies.len() == other.frequencies.len())?;
        self.documents = self.documents.saturating_add(other.documents);
        for (ours, theirs) in self.frequencies.iter_mut().zip(other.frequencies) {
            *ours = ours.saturating_add(theirs);
        }
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        state.counts([self.documents]);
        state.counts(self.frequencies.clone());
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        self.documents = state.counts(1)?[0];
        self.frequencies = state.counts(self.frequencies.len())?;
        if self.frequencies.iter().any(|frequency| *frequency > self.documents) {
            return Err(StateReader::damaged());
        }
        Ok(())
    }

    fn finish(self) -> Result<Progress<Self>> {
        let Self { min_frequency, documents, frequencies } = self;
        if documents == 0 {
            return Err(no_rows());
        }
        let weight = |&frequency: &u64| {
            let inverse = (documents as f64 + 1.0) / (frequency as f64 + 1.0);
            if frequency < min_frequency { 0.0 } else { inverse.ln() }
        };
        let weights = frequencies.iter().map(weight).collect();
        Ok(Progress::Done(InverseFrequencies { weights, frequencies, documents }))
    }

    fn merging(&self) -> Merging {
        Merging::Exact
    }
}
