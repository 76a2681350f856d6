//! One pass of Word2Vec's training.

use std::sync::Arc;

use arrow_array::Float32Array;
use arrow_array::types::{Float32Type, UInt64Type};
use featherwork_kernels::java::JavaRandom;
use featherwork_kernels::support::ABSENT;
use featherwork_kernels::text::skip_gram::{Occurrences, Sentences, SkipGram, Weights, damping};
use featherwork_kernels::text::{Tokens, Vocabulary, WordVectors};
use featherwork_kernels::{Error, ErrorKind, Result, Values, threads};

use super::{FrequentTerms, TermCounts, Word2VecSettings};
use crate::accumulator::{check_forks, inputs};
use crate::{StateReader, StateWriter};

#[derive(Debug)]
pub(super) struct Pass {
    plan: Arc<Plan>,
    /// From 0.
    number: usize,
    start: Arc<Weights>,
    /// Shares `start` until this fork changes something.
    weights: Arc<Weights>,
    /// The words that this fork has trained on.
    words: u64,
    /// After a merge, `weights` has the sum of the forks' changes, and this has for each row the
    /// sum of their squared lengths.
    squares: Vec<f64>,
}

/// What all passes have in common.
#[derive(Debug)]
struct Plan {
    settings: Word2VecSettings,
    vocabulary: Vocabulary,
    words_a_pass: u64,
    trainer: SkipGram,
}

impl Pass {
    pub(super) fn first(settings: Word2VecSettings, terms: &TermCounts) -> Result<Self> {
        let FrequentTerms { vocabulary, counts } = terms.most_frequent()?;
        if vocabulary.is_empty() {
            let problem = format!("no word occurs {} or more times", settings.min_count.max(1));
            return Err(Error::new(ErrorKind::NotEnoughData, problem).with_remedy("Lower minCount"));
        }
        let Word2VecSettings { vector_size, passes, window_size, step_size, seed, .. } = settings;
        let mut weights = Weights::zeros(vocabulary.len(), vector_size)?;
        let mut random = JavaRandom::xor_shift(seed);
        // Spark divides by the size itself. Learning starts at a pace set by the vectors' length,
        // and with ones so short, a pass over a small corpus is mostly spent on growing them.
        let spread = 2.0 / (vector_size as f32).sqrt();
        for word in 0..vocabulary.len() {
            for value in weights.row_mut(word) {
                *value = (random.next_float() - 0.5) * spread;
            }
        }
        let occurrences = |(term, &count)| Occurrences { count, arrival: terms.arrival(term) };
        let words: Vec<_> = vocabulary.terms().zip(&counts).map(occurrences).collect();
        let trainer = SkipGram::new(&words, passes, window_size, step_size, seed as u64);
        let words_a_pass = counts.into_iter().fold(0, u64::saturating_add);
        let plan = Plan { settings, vocabulary, words_a_pass, trainer };
        Ok(Self::starting(Arc::new(plan), 0, Arc::new(weights)))
    }

    fn starting(plan: Arc<Plan>, number: usize, start: Arc<Weights>) -> Self {
        Self { plan, number, weights: Arc::clone(&start), start, words: 0, squares: Vec::new() }
    }

    pub(super) fn fork(&self) -> Self {
        Self::starting(Arc::clone(&self.plan), self.number, Arc::clone(&self.start))
    }

    pub(super) fn next(mut self) -> Self {
        self.damp_merged_changes();
        Self::starting(self.plan, self.number + 1, self.weights)
    }

    pub(super) fn is_needed(&self) -> bool {
        self.number < self.plan.settings.passes
    }

    pub(super) fn update(&mut self, columns: &[Values]) -> Result<()> {
        let [column] = inputs(columns)?;
        self.damp_merged_changes();
        let plan = &*self.plan;
        let sentences = plan.sentences(&Tokens::try_new(&column.to_array())?);
        let earlier =
            plan.words_a_pass.saturating_mul(self.number as u64).saturating_add(self.words);
        let threads = plan.settings.threads.min(threads::available());
        self.words += sentences.words.len() as u64;
        plan.trainer.train(Arc::make_mut(&mut self.weights), &sentences, earlier, threads)
    }

    /// The squared length of the change to `row`.
    fn square_of_sum(&self, row: usize) -> f64 {
        let changes = self.weights.row(row).zip(self.start.row(row)).map(|(now, was)| now - was);
        changes.map(|change| f64::from(change) * f64::from(change)).sum()
    }

    fn sums_of_squares(&self) -> Vec<f64> {
        match self.squares.is_empty() {
            true => (0..self.start.rows()).map(|row| self.square_of_sum(row)).collect(),
            false => self.squares.clone(),
        }
    }

    /// A fork has had a whole pass to reach its aim, so a change that all have made counts once.
    fn damp_merged_changes(&mut self) {
        for (row, squares) in std::mem::take(&mut self.squares).into_iter().enumerate() {
            let share = damping(squares, self.square_of_sum(row), 1.0);
            if share < 1.0 {
                let now = Arc::make_mut(&mut self.weights).row_mut(row);
                now.zip(self.start.row(row))
                    .for_each(|(now, was)| *now = was + (*now - was) * share);
            }
        }
    }

    pub(super) fn merge(&mut self, other: Self) -> Result<()> {
        let rows = self.start.rows();
        check_forks(
            (self.number, self.plan.settings, rows)
                == (other.number, other.plan.settings, other.start.rows()),
        )?;
        if self.words == 0 {
            *self = other;
        } else if other.words > 0 {
            self.squares = self.sums_of_squares();
            self.words = self.words.saturating_add(other.words);
            let weights = Arc::make_mut(&mut self.weights);
            for (row, squares) in other.sums_of_squares().into_iter().enumerate() {
                self.squares[row] += squares;
                let theirs = other.weights.row(row).zip(self.start.row(row));
                weights.row_mut(row).zip(theirs).for_each(|(ours, (now, was))| *ours += now - was);
            }
        }
        Ok(())
    }

    /// Writes only the rows that have changed.
    pub(super) fn write_state(&self, state: &mut StateWriter) {
        let squares = self.sums_of_squares();
        let changed = (0..squares.len()).filter(|row| squares[*row] != 0.0);
        let values: Vec<_> = changed.flat_map(|row| self.weights.row(row)).collect();
        state.counts([self.number as u64, self.words]);
        state.doubles(squares);
        state.array(Float32Array::from(values));
    }

    pub(super) fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        let head = state.primitives::<UInt64Type>(Some(2))?;
        if head[0] != self.number as u64 {
            return Err(StateReader::damaged());
        }
        (self.words, self.squares) = (head[1], state.doubles(self.start.rows())?);
        let changed = (0..self.squares.len()).filter(|row| self.squares[*row] != 0.0);
        let size = self.plan.settings.vector_size;
        let values = state.primitives::<Float32Type>(Some(changed.clone().count() * size))?;
        let weights = Arc::make_mut(&mut self.weights);
        for (row, values) in changed.zip(values.chunks_exact(size)) {
            weights.row_mut(row).zip(values).for_each(|(ours, theirs)| *ours = *theirs);
        }
        Ok(())
    }

    pub(super) fn into_vectors(self) -> Result<WordVectors> {
        let Plan { settings, vocabulary, .. } = &*self.plan;
        let mut values = Vec::with_capacity(vocabulary.len() * settings.vector_size);
        (0..vocabulary.len()).for_each(|word| values.extend(self.weights.row(word)));
        if !values.iter().all(|value| value.is_finite()) {
            return Err(Error::new(ErrorKind::InvalidValue, "the training diverged")
                .with_remedy("Lower stepSize"));
        }
        WordVectors::try_new(vocabulary.clone(), settings.vector_size, values.into())
    }
}

impl Plan {
    /// The rows as word numbers, less the words with no vector.
    fn sentences(&self, tokens: &Tokens) -> Sentences {
        let (mut ids, mut sentences) = (vec![0; tokens.text.len()], Sentences::default());
        tokens.find_all(self.vocabulary.table(), 0, &mut ids);
        let Sentences { words, ends } = &mut sentences;
        for row in 0..tokens.lists.len() {
            let start = words.len();
            words.extend(ids[tokens.lists.range(row)].iter().filter(|id| **id != ABSENT));
            ends.extend((start..words.len()).step_by(self.settings.max_sentence_length).skip(1));
            ends.push(words.len());
        }
        sentences
    }
}
