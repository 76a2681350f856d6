use featherwork_kernels::support::simd::vectorized;
use featherwork_kernels::support::{prefetch, upcoming};
use featherwork_kernels::{Error, ErrorKind, Result, SparseVectors, Values, Vectors};

use super::products::add_products;
use crate::accumulator::{check_forks, check_state_size, no_rows, vector_input};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The rows that are centred and multiplied at a time, which then stay in the second cache.
const RUN_ROWS: usize = 255;

/// Sparse rows are multiplied entry by entry if at most one slot in this many has an entry.
const SPARSE_RATIO: usize = 16;

/// A fit holds about this many matrices at once: its forks, and then the work of decomposing one.
const COPIES: usize = 5;

/// The mean of each slot of a vector, and the covariance of each pair: `PCA`.
///
/// Runs of rows are centred on their own mean and joined by the update of Chan, Golub and LeVeque,
/// so a large offset costs no accuracy.
#[derive(Debug, Clone)]
pub struct Covariance {
    rows: u64,
    mean: Vec<f64>,
    /// The sums of products of distances from the mean. That of `a <= b` is at `a * size + b`.
    products: Vec<f64>,
}

/// What [`Covariance`] learns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SlotCovariance {
    /// The number of rows, which is at least two.
    pub rows: u64,
    /// The mean of each slot.
    pub mean: Vec<f64>,
    /// The sample covariances, as a symmetric matrix.
    pub matrix: Vec<f64>,
}

impl Covariance {
    /// For vectors of `size` slots. The memory goes with its square, so an absurd size is refused.
    pub fn new(size: usize) -> Result<Self> {
        check_state_size(size.saturating_mul(size), COPIES * size_of::<f64>())
            .map_err(|error| error.with_context(format!("the covariance of {size} slots")))?;
        Ok(Self::empty(size))
    }

    fn empty(size: usize) -> Self {
        Self { rows: 0, mean: vec![0.0; size], products: vec![0.0; size * size] }
    }

    /// Counts `rows` more rows with this `mean`, which is replaced by the vector whose products
    /// make up for their having been centred on it.
    fn join_mean(&mut self, rows: u64, mean: &mut [f64]) {
        let total = self.rows.saturating_add(rows);
        let share = rows as f64 / total as f64;
        let weight = (self.rows as f64 * share).sqrt();
        for (ours, theirs) in self.mean.iter_mut().zip(mean) {
            let gap = *theirs - *ours;
            *ours += gap * share;
            *theirs = gap * weight;
        }
        self.rows = total;
    }

    /// Adds `scale` times the products of the slots of one row.
    fn add_row(&mut self, row: &[f64], scale: f64) -> Result<()> {
        add_products((&mut self.products, self.mean.len()), row, scale, &mut Vec::new())
    }

    fn add_dense(&mut self, vectors: &Vectors) -> Result<()> {
        let size = self.mean.len();
        let mut scratch = vec![0.0; (RUN_ROWS.min(vectors.len()) + 1) * size];
        let (mut converted, mut columns) = (Vec::new(), Vec::new());
        for start in (0..vectors.len()).step_by(RUN_ROWS) {
            let run = vectors.slice(start, RUN_ROWS.min(vectors.len() - start)).to_dense()?;
            // The row that joins this run to the earlier ones is multiplied along with it.
            let scratch = &mut scratch[..(run.len() + 1) * size];
            let (mean, centred) = scratch.split_at_mut(size);
            vectorized(
                #[inline(always)]
                || centre(run.tile(0..run.len(), &mut converted), mean, centred),
            );
            self.join_mean(run.len() as u64, mean);
            add_products((&mut self.products, size), scratch, 1.0, &mut columns)?;
        }
        Ok(())
    }

    /// Only a slot with an entry in most rows can have a mean that dwarfs its spread. Those slots
    /// are centred first, and the others afterwards, which keeps the rows sparse.
    fn add_sparse(&mut self, sparse: &SparseVectors) -> Result<()> {
        let (size, rows) = (self.mean.len(), sparse.len());
        let (mut counts, mut centres) = (vec![0; size], vec![0.0; size]);
        for (slot, value) in sparse.indices().iter().zip(sparse.values()) {
            counts[*slot as usize] += 1;
            centres[*slot as usize] +=
                (value - centres[*slot as usize]) / counts[*slot as usize] as f64;
        }
        let is_full = |slot: usize| 2 * counts[slot] > rows;
        let full: Vec<usize> = (0..size).filter(|slot| is_full(*slot)).collect();
        (0..size).filter(|slot| !is_full(*slot)).for_each(|slot| centres[slot] = 0.0);
        let (mut mean, mut entries) = (vec![0.0; size], Vec::new());
        for (slots, values) in (0..rows).map(|row| sparse.row(row)) {
            entries.clear();
            let stored = slots.iter().map(|slot| *slot as usize).zip(values);
            entries.extend(stored.map(|(slot, value)| (slot, value - centres[slot])));
            let absent = full.iter().filter(|slot| slots.binary_search(&(**slot as i32)).is_err());
            entries.extend(absent.map(|slot| (*slot, -centres[*slot])));
            entries.sort_unstable_by_key(|(slot, _)| *slot);
            for (at, &(slot, value)) in entries.iter().enumerate() {
                mean[slot] += value;
                let products = &mut self.products[slot * size..][..size];
                entries[at..].iter().for_each(|(other, factor)| products[*other] += value * factor);
            }
        }
        mean.iter_mut().for_each(|sum| *sum /= rows as f64);
        self.add_row(&mean, -(rows as f64))?;
        mean.iter_mut().zip(centres).for_each(|(mean, centre)| *mean += centre);
        self.join_mean(rows as u64, &mut mean);
        self.add_row(&mean, 1.0)
    }
}

/// Finds the mean of `rows` and subtracts it. Summing about the first row keeps constants exact.
#[inline(always)]
fn centre(rows: &[f64], mean: &mut [f64], centred: &mut [f64]) {
    let size = mean.len();
    let (first, count) = (&rows[..size], (rows.len() / size) as f64);
    mean.fill(0.0);
    for (at, row) in rows.chunks_exact(size).enumerate() {
        prefetch(rows.get(upcoming(at * size..(at + 1) * size)).unwrap_or_default());
        for ((sum, value), first) in mean.iter_mut().zip(row).zip(first) {
            *sum += value - first;
        }
    }
    for (mean, first) in mean.iter_mut().zip(first) {
        *mean = first + *mean / count;
    }
    for (row, out) in rows.chunks_exact(size).zip(centred.chunks_exact_mut(size)) {
        for ((out, value), mean) in out.iter_mut().zip(row).zip(&*mean) {
            *out = value - mean;
        }
    }
}

impl Accumulator for Covariance {
    type Output = SlotCovariance;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let size = self.mean.len();
        let vectors = vector_input(columns, size)?;
        match &vectors {
            _ if size == 0 || vectors.is_empty() => self.rows += vectors.len() as u64,
            Vectors::Sparse(sparse)
                if sparse.values().len() * SPARSE_RATIO <= sparse.len() * size =>
            {
                self.add_sparse(sparse)?
            }
            _ => self.add_dense(&vectors)?,
        }
        if self.mean.iter().all(|mean| mean.is_finite()) {
            return Ok(());
        }
        // The mean tells of a value that is not finite, so only then are the rows searched.
        let given = columns[0].as_vectors()?;
        let found = (0..given.len()).filter(|row| given.is_valid(*row)).find_map(|row| {
            Some((row, given.row(row).values().iter().find(|value| !value.is_finite())?))
        });
        found.map_or(Ok(()), |(row, value)| {
            Err(Error::new(ErrorKind::InvalidValue, "a covariance needs finite numbers")
                .with_row(row)
                .with_value(value)
                .with_remedy("Impute or drop such values first"))
        })
    }

    fn fork(&self) -> Self {
        Self::empty(self.mean.len())
    }

    fn merge(&mut self, mut other: Self) -> Result<()> {
        check_forks(self.mean.len() == other.mean.len())?;
        if self.rows == 0 {
            *self = other;
        } else if other.rows > 0 {
            self.products.iter_mut().zip(other.products).for_each(|(ours, theirs)| *ours += theirs);
            self.join_mean(other.rows, &mut other.mean);
            if !other.mean.is_empty() {
                self.add_row(&other.mean, 1.0)?;
            }
        }
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        state.counts([self.rows]);
        state.doubles(&self.mean[..]);
        state.doubles(&self.products[..]);
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        self.rows = state.counts(1)?[0];
        self.mean = state.doubles(self.mean.len())?;
        self.products = state.doubles(self.products.len())?;
        Ok(())
    }

    fn finish(self) -> Result<Progress<Self>> {
        let Self { rows, mean, products: mut matrix } = self;
        match rows {
            0 => return Err(no_rows()),
            1 => {
                return Err(Error::new(
                    ErrorKind::NotEnoughData,
                    "a covariance needs two rows, and there is one",
                ));
            }
            _ => {}
        }
        let size = mean.len();
        for (a, b) in (0..size).flat_map(|a| (a..size).map(move |b| (a, b))) {
            matrix[a * size + b] /= (rows - 1) as f64;
            matrix[b * size + a] = matrix[a * size + b];
        }
        Ok(Progress::Done(SlotCovariance { rows, mean, matrix }))
    }

    fn merging(&self) -> Merging {
        Merging::rounding(size_of_val(&self.products[..]))
    }
}
