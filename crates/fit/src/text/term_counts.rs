use arrow_array::{Array, LargeStringArray};
use featherwork_kernels::support::{Collation, TermTable, Text, scatter, sort_terms};
use featherwork_kernels::text::{Tokens, Vocabulary};
use featherwork_kernels::{Error, ErrorKind, Result, Values};

use crate::accumulator::inputs;
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// Counts the terms in a column of tokens, and keeps the most frequent: `CountVectorizer`.
///
/// Equal counts go in Java's order of strings. A null token is no term.
#[derive(Debug, Clone)]
pub struct TermCounts {
    limits: Limits,
    table: TermTable,
    tallies: Vec<Tally>,
    documents: u64,
}

#[derive(Debug, Clone, Copy)]
struct Limits {
    max_terms: usize,
    min_count: u64,
    min_documents: f64,
    max_documents: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    count: u64,
    documents: u64,
    /// The latest document with the term, from 1.
    seen_in: u64,
}

/// What [`TermCounts`] learns.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FrequentTerms {
    /// The terms, the most frequent first.
    pub vocabulary: Vocabulary,
    /// How often each occurs.
    pub counts: Vec<u64>,
}

impl TermCounts {
    /// Keeps at most `max_terms` terms.
    pub fn new(max_terms: usize) -> Self {
        let max_documents = f64::INFINITY;
        Self::empty(Limits { max_terms, min_count: 1, min_documents: 0.0, max_documents })
    }

    /// Keeps only the terms that occur at least `min_count` times.
    pub fn with_min_count(mut self, min_count: u64) -> Self {
        self.limits.min_count = min_count.max(1);
        self
    }

    /// Keeps only the terms found in `min` to `max` documents. A limit under 1 is a fraction of
    /// all documents.
    pub fn with_document_range(mut self, min: f64, max: f64) -> Self {
        (self.limits.min_documents, self.limits.max_documents) = (min, max);
        self
    }

    fn empty(limits: Limits) -> Self {
        Self { limits, table: TermTable::default(), tallies: Vec::new(), documents: 0 }
    }

    /// Adds the count and the documents of each term.
    fn add_all(&mut self, terms: LargeStringArray, tallies: impl Iterator<Item = (u64, u64)>) {
        let mut ids = vec![0; terms.len()];
        self.table.insert_all(&Text::Large(terms), 0, &mut ids);
        self.tallies.resize(self.table.len(), Tally::default());
        for (id, (count, documents)) in ids.into_iter().zip(tallies) {
            let tally = &mut self.tallies[id as usize];
            tally.count = tally.count.saturating_add(count);
            tally.documents = tally.documents.saturating_add(documents);
        }
    }

    /// Ascends with the place where `term` was first seen.
    pub(super) fn arrival(&self, term: &str) -> u32 {
        self.table.find(term)
    }

    pub(super) fn most_frequent(&self) -> Result<FrequentTerms> {
        let [min, max] = [self.limits.min_documents, self.limits.max_documents]
            .map(|limit| if limit < 1.0 { limit * self.documents as f64 } else { limit });
        if max < min {
            let problem = format!(
                "of {} documents, maxDF allows {max}, fewer than the {min} that minDF asks for",
                self.documents
            );
            return Err(Error::new(ErrorKind::InvalidParameter, problem));
        }
        let kept = (0..).zip(&self.tallies).filter(|(_, tally)| {
            tally.count >= self.limits.min_count && (min..=max).contains(&(tally.documents as f64))
        });
        let mut ranked: Vec<_> = kept.map(|(id, tally)| (id, !tally.count)).collect();
        if self.limits.max_terms < ranked.len() {
            let by_rank = |(_, rank): &(u32, u64)| *rank;
            let last = by_rank(ranked.select_nth_unstable_by_key(self.limits.max_terms, by_rank).1);
            ranked.retain(|(_, rank)| *rank <= last);
        }
        let mut ids = sort_terms(self.table.buffers(), &ranked, Collation::Utf16)?;
        ids.truncate(self.limits.max_terms);
        // Looking them all up first lets the cache misses overlap.
        let terms: Vec<_> = ids.iter().map(|id| self.table.term(*id as usize)).collect();
        Ok(FrequentTerms {
            vocabulary: Vocabulary::new(terms)?,
            counts: ids.iter().map(|id| self.tallies[*id as usize].count).collect(),
        })
    }
}

impl Accumulator for TermCounts {
    type Output = FrequentTerms;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let [column] = inputs(columns)?;
        let tokens = Tokens::try_new(&column.to_array())?;
        let mut ids = Vec::new();
        // What hides under a null row must stay out of the table, whose order is that of arrival.
        let valid = match tokens.lists.nulls() {
            Some(nulls) => nulls.valid_slices().collect(),
            None => vec![(0, tokens.lists.len())],
        };
        for tile in valid.into_iter().flat_map(|(start, end)| tokens.tiles(start..end)) {
            let span = tokens.lists.span(tile.clone());
            ids.resize(span.len(), 0);
            self.table.insert_all(&tokens.text, span.start, &mut ids);
            self.tallies.resize(self.table.len(), Tally::default());
            for row in tile {
                self.documents += 1;
                let (terms, document) = (tokens.lists.range(row), self.documents);
                let tallies = &mut self.tallies[..];
                scatter(
                    &ids[terms.start - span.start..terms.end - span.start],
                    #[inline(always)]
                    |_, id| {
                        // The number of a null is past every tally.
                        if let Some(tally) = tallies.get_mut(id as usize) {
                            tally.count += 1;
                            tally.documents += u64::from(tally.seen_in != document);
                            tally.seen_in = document;
                        }
                    },
                );
            }
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        Self::empty(self.limits)
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        self.documents = self.documents.saturating_add(other.documents);
        if self.table.is_empty() {
            (self.table, self.tallies) = (other.table, other.tallies);
        } else {
            let tallies = other.tallies.iter().map(|tally| (tally.count, tally.documents));
            self.add_all(other.table.into_terms(), tallies);
        }
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        state.counts([self.documents]);
        state.strings(self.table.terms());
        state.counts(self.tallies.iter().map(|tally| tally.count).collect::<Vec<_>>());
        state.counts(self.tallies.iter().map(|tally| tally.documents).collect::<Vec<_>>());
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        self.documents = state.counts(1)?[0];
        let terms = state.strings()?;
        let (counts, documents) = (state.counts(terms.len())?, state.counts(terms.len())?);
        let tallies = counts.into_iter().zip(documents);
        if tallies.clone().any(|(count, documents)| documents > count.min(self.documents)) {
            return Err(StateReader::damaged());
        }
        self.add_all(terms, tallies);
        Ok(())
    }

    fn finish(self) -> Result<Progress<Self>> {
        self.most_frequent().map(Progress::Done)
    }

    fn merging(&self) -> Merging {
        Merging::Exact
    }
}
