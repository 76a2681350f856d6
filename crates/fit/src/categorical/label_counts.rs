use std::panic::{RefUnwindSafe, UnwindSafe};

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, LargeStringArray};
use arrow_buffer::{ArrowNativeType, BooleanBuffer, NullBuffer};
use featherwork_kernels::support::{
    Collation, LABEL_TILE, Labels, NumberKeys, NumberKind, NumberTable, TermTable, Text, prefetch,
    run_tasks, scatter, sort_terms, split_rows,
};
use featherwork_kernels::{Result, Values};

use crate::accumulator::inputs;
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The order of labels. Text compares by code point, and equal frequencies go alphabetically.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelOrder {
    /// The most frequent first.
    #[default]
    FrequencyDesc,
    /// The least frequent first.
    FrequencyAsc,
    /// Z to A.
    AlphabetDesc,
    /// A to Z.
    AlphabetAsc,
}

/// Counts the labels in a column of text or numbers, and gives them in order with their counts:
/// `StringIndexer`. Null and NaN are no labels.
#[derive(Debug, Clone)]
pub struct LabelCounts {
    order: LabelOrder,
    text: Counted<TermTable>,
    /// Numbers are printed only at the end, or when another kind of number comes.
    numbers: Option<(NumberKind, Counted<NumberTable>)>,
    /// The latest dictionary, which the next rows are likely to share.
    dictionary: Option<Dictionary>,
}

/// A table with the count of each of its entries.
#[derive(Debug, Clone, Default)]
struct Counted<T> {
    table: T,
    counts: Vec<u64>,
}

#[derive(Debug, Clone)]
struct Dictionary {
    values: ArrayRef,
    rows: usize,
    /// For each value. It is empty until there have been enough rows to pay for going through it.
    counts: Vec<u64>,
}

// The values never change, so a panic cannot leave them broken.
impl UnwindSafe for Dictionary {}
impl RefUnwindSafe for Dictionary {}

/// Counts each of `ids` once, or as often as the weight of its row, from `start` on. The number
/// of a null is past every count.
#[inline(always)]
fn tally<T: ArrowNativeType>(
    counts: &mut [u64],
    ids: &[T],
    (weights, start): (Option<&[u64]>, usize),
) {
    match weights {
        None => scatter(
            ids,
            #[inline(always)]
            |_, id| {
                if let Some(count) = counts.get_mut(id.as_usize()) {
                    *count += 1;
                }
            },
        ),
        Some(weights) => {
            for (id, weight) in ids.iter().zip(&weights[start..]) {
                if let Some(count) = counts.get_mut(id.as_usize()) {
                    *count = count.saturating_add(*weight);
                }
            }
        }
    }
}

fn tiles(rows: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).step_by(LABEL_TILE).map(move |start| (start, LABEL_TILE.min(rows - start)))
}

fn tally_codes(codes: &NumberKeys, rows: usize, weights: Option<&[u64]>, counts: &mut [u64]) {
    let mut tile = [0; LABEL_TILE];
    for (start, len) in tiles(rows) {
        codes.read_codes(start, &mut tile[..len]);
        tally(counts, &tile[..len], (weights, start));
    }
}

impl Counted<TermTable> {
    fn add(&mut self, text: &Text, weights: Option<&[u64]>) {
        let mut ids = [0; LABEL_TILE];
        for (start, len) in tiles(text.len()) {
            self.table.insert_all(text, start, &mut ids[..len]);
            self.counts.resize(self.table.len(), 0);
            tally(&mut self.counts, &ids[..len], (weights, start));
        }
    }
}

impl Counted<NumberTable> {
    /// Adds the `keys` of a tile whose first row is `start`.
    fn add(
        &mut self,
        keys: &[u64],
        (nulls, start): (Option<&NullBuffer>, usize),
        weights: Option<&[u64]>,
    ) {
        let ids = &mut [0; LABEL_TILE][..keys.len()];
        self.table.insert_all(keys, (nulls, start), ids);
        self.counts.resize(self.table.keys().len(), 0);
        tally(&mut self.counts, &*ids, (weights, start));
    }

    fn printed(mut self, kind: NumberKind) -> (LargeStringArray, Vec<u64>) {
        let mut keys = self.table.keys().to_vec();
        // Only the number is no label. Text that reads "NaN" is one like any other.
        if let Some(at) = keys.iter().position(|key| kind.is_nan(*key)) {
            keys.swap_remove(at);
            self.counts.swap_remove(at);
        }
        (kind.print_all(&keys), self.counts)
    }
}

impl LabelCounts {
    /// Counts that will be given in `order`.
    pub fn new(order: LabelOrder) -> Self {
        Self { order, text: Counted::default(), numbers: None, dictionary: None }
    }

    /// Counts each row once, or as often as its weight.
    fn add(&mut self, column: &dyn Array, weights: Option<&[u64]>) -> Result<()> {
        match Labels::try_new(column)? {
            Labels::Text(text) => self.text.add(&text, weights),
            Labels::Numbers(numbers) => {
                let (counted, mut keys) = (self.numbers_of(numbers.kind()), [0; LABEL_TILE]);
                for (start, len) in tiles(column.len()) {
                    numbers.read(start, &mut keys[..len]);
                    counted.add(&keys[..len], (numbers.nulls(), start), weights);
                }
            }
            Labels::Coded { codes, values } => {
                let mut counts = vec![0; values.len()];
                tally_codes(&codes, column.len(), weights, &mut counts);
                self.add_used(values, counts)?;
            }
        }
        Ok(())
    }

    /// Adds the values of a dictionary whose counts are not zero.
    fn add_used(&mut self, values: ArrayRef, mut counts: Vec<u64>) -> Result<()> {
        let used = BooleanBuffer::collect_bool(counts.len(), |code| counts[code] > 0);
        counts.retain(|count| *count > 0);
        self.add(&Values::Array(values).filter(&used)?.to_array(), Some(&counts))
    }

    fn numbers_of(&mut self, kind: NumberKind) -> &mut Counted<NumberTable> {
        if self.numbers.as_ref().is_some_and(|(earlier, _)| *earlier != kind) {
            self.print_numbers();
        }
        &mut self.numbers.get_or_insert_with(|| (kind, Counted::default())).1
    }

    fn print_numbers(&mut self) {
        if let Some((kind, numbers)) = self.numbers.take() {
            let (labels, counts) = numbers.printed(kind);
            self.text.add(&Text::Large(labels), Some(&counts));
        }
    }

    fn close_dictionary(&mut self) -> Result<()> {
        match self.dictionary.take().filter(|dictionary| !dictionary.counts.is_empty()) {
            Some(Dictionary { values, counts, .. }) => self.add_used(values, counts),
            None => Ok(()),
        }
    }

    /// The distinct labels, in no order, and their counts.
    fn into_counts(mut self) -> Result<(LargeStringArray, Vec<u64>)> {
        self.close_dictionary()?;
        if let Some((kind, numbers)) = self.numbers.take_if(|_| self.text.table.is_empty()) {
            return Ok(numbers.printed(kind));
        }
        self.print_numbers();
        Ok((self.text.table.into_terms(), self.text.counts))
    }
}

impl Accumulator for LabelCounts {
    type Output = Vec<(String, u64)>;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        /// Looking up a row costs about as much as passing over this many values of a dictionary.
        const ROW_COST: usize = 8;
        let [column] = inputs(columns)?;
        let column = column.to_array();
        if column.as_any_dictionary_opt().is_some()
            && let Labels::Coded { codes, values } = Labels::keeping_codes(&column)?
        {
            let is_another = |open: &Dictionary| !open.values.to_data().ptr_eq(&values.to_data());
            if self.dictionary.as_ref().is_some_and(is_another) {
                self.close_dictionary()?;
            }
            let open = Dictionary { values, rows: 0, counts: Vec::new() };
            let open = self.dictionary.get_or_insert(open);
            open.rows += column.len();
            if open.rows * ROW_COST >= open.values.len() {
                open.counts.resize(open.values.len(), 0);
                tally_codes(&codes, column.len(), None, &mut open.counts);
                return Ok(());
            }
        }
        self.add(&column, None)
    }

    fn fork(&self) -> Self {
        Self::new(self.order)
    }

    fn merge(&mut self, mut other: Self) -> Result<()> {
        other.close_dictionary()?;
        if self.text.table.is_empty() {
            self.text = other.text;
        } else {
            self.text.add(&Text::Large(other.text.table.into_terms()), Some(&other.text.counts));
        }
        if let Some((kind, theirs)) = other.numbers {
            let (ours, keys) = (self.numbers_of(kind), theirs.table.keys());
            if ours.counts.is_empty() {
                *ours = theirs;
            } else {
                for (start, len) in tiles(keys.len()) {
                    ours.add(&keys[start..start + len], (None, start), Some(&theirs.counts));
                }
            }
        }
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        let (labels, counts) = self.clone().into_counts()?;
        state.array(labels);
        state.counts(counts);
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        let labels = state.strings()?;
        let counts = state.counts(labels.len())?;
        self.add(&labels, Some(&counts))
    }

    fn finish(self) -> Result<Progress<Self>> {
        let order = self.order;
        let (labels, counts) = self.into_counts()?;
        let rank = |count: &u64| match order {
            LabelOrder::FrequencyDesc => !count,
            LabelOrder::FrequencyAsc => *count,
            LabelOrder::AlphabetDesc | LabelOrder::AlphabetAsc => 0,
        };
        let ranked: Vec<_> = (0..).zip(counts.iter().map(rank)).collect();
        let buffers = (labels.value_data(), labels.value_offsets());
        let mut ids = sort_terms(buffers, &ranked, Collation::CodePoints)?;
        if order == LabelOrder::AlphabetDesc {
            ids.reverse();
        }
        let mut sorted = vec![(String::new(), 0); ids.len()];
        let each = split_rows(ids.len(), 32 * ids.len())[0].len().max(1);
        run_tasks(sorted.chunks_mut(each).zip(ids.chunks(each)).collect(), |(sorted, ids)| {
            let mut found = [""; LABEL_TILE];
            for (sorted, ids) in sorted.chunks_mut(LABEL_TILE).zip(ids.chunks(LABEL_TILE)) {
                // Looking a tile up before copying it lets the cache misses overlap.
                for ((label, (_, count)), id) in found.iter_mut().zip(&mut *sorted).zip(ids) {
                    (*label, *count) = (labels.value(*id as usize), counts[*id as usize]);
                    prefetch(&label.as_bytes()[..label.len().min(1)]);
                }
                sorted.iter_mut().zip(found).for_each(|(out, label)| out.0 = label.to_owned());
            }
            Ok(())
        })?;
        Ok(Progress::Done(sorted))
    }

    fn merging(&self) -> Merging {
        Merging::Exact
    }
}
