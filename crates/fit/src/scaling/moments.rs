use featherwork_kernels::support::simd::vectorized;
use featherwork_kernels::support::{period, prefetch};
use featherwork_kernels::{DenseVectors, Result, Values, Vectors};

use crate::accumulator::{check_forks, check_state_size, no_rows, vector_input};
use crate::{Accumulator, Merging, Progress, StateReader, StateWriter};

/// The rows that are summed about one centre. It bounds the digits that a poor centre can cost.
const RUN_ROWS: usize = 1024;

/// The mean and variance of each slot of a vector: `StandardScaler`.
///
/// Runs of rows are summed about their first, and joined by the update of Chan, Golub and LeVeque,
/// so a large offset costs no accuracy and a constant slot has a variance of exactly zero.
#[derive(Debug, Clone)]
pub struct Moments {
    rows: u64,
    /// Of the stored values only. The zeros of sparse rows are joined in at the end.
    slots: Vec<Slot>,
}

/// What [`Moments`] learns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SlotMoments {
    /// The number of rows.
    pub rows: u64,
    /// The mean of each slot.
    pub mean: Vec<f64>,
    /// The sample variance of each slot, which is zero for one row.
    pub variance: Vec<f64>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Slot {
    count: f64,
    mean: f64,
    /// The sum of squared distances from the mean.
    squares: f64,
}

impl Slot {
    #[inline]
    fn join(&mut self, other: Self) {
        if self.count == 0.0 {
            *self = other;
        } else if other.count > 0.0 {
            let (gap, share) = (other.mean - self.mean, other.count / (self.count + other.count));
            self.mean += gap * share;
            self.squares += other.squares + gap * gap * self.count * share;
            self.count += other.count;
        }
    }
}

impl Moments {
    /// For vectors of `size` slots.
    pub fn new(size: usize) -> Result<Self> {
        check_state_size(size, size_of::<Slot>())?;
        Ok(Self { rows: 0, slots: vec![Slot::default(); size] })
    }

    fn add_matrix(&mut self, matrix: &DenseVectors) {
        let (size, numbers) = (matrix.size(), matrix.numbers());
        let (mut run, mut converted) = (Run::new(size), Vec::new());
        let step = run.step();
        for start in (0..numbers.len()).step_by(RUN_ROWS * size) {
            let end = numbers.len().min(start + RUN_ROWS * size);
            for at in (start..end).step_by(step) {
                numbers.prefetch(at + step..at + 2 * step);
                run.add(numbers.tile_in(at..end.min(at + step), &mut converted));
            }
            run.end(&mut self.slots);
        }
    }

    /// Takes in some `rows` of `vectors`, which must be of this size and not null, just as
    /// [`update`](Self::update) would take a column of only those.
    pub(crate) fn add_rows(&mut self, vectors: &Vectors, rows: &[usize]) {
        /// The values by which fetching goes ahead of summing.
        const AHEAD: usize = 512;
        self.rows += rows.len() as u64;
        let matrix = match vectors {
            Vectors::Dense(dense) if dense.size() == 0 => return,
            Vectors::Dense(dense) => dense,
            Vectors::Sparse(sparse) => {
                return rows.iter().for_each(|row| self.add_entries(sparse.row(*row)));
            }
        };
        let (size, mut run, mut gathered) = (matrix.size(), Run::new(matrix.size()), Vec::new());
        let mut ahead = rows.iter().skip(AHEAD.div_ceil(size));
        for rows in rows.chunks(RUN_ROWS) {
            for rows in rows.chunks(run.step() / size) {
                gathered.clear();
                for row in rows {
                    prefetch(ahead.next().map_or(&[][..], |row| matrix.row(*row)));
                    gathered.extend_from_slice(matrix.row(*row));
                }
                run.add(&gathered);
            }
            run.end(&mut self.slots);
        }
    }

    fn add_entries(&mut self, (slots, values): (&[i32], &[f64])) {
        for (slot, &mean) in slots.iter().zip(values) {
            self.slots[*slot as usize].join(Slot { count: 1.0, mean, squares: 0.0 });
        }
    }
}

/// The sums of a run of rows about its first. They repeat with the size, to its [`period`].
struct Run {
    size: usize,
    values: usize,
    centres: Vec<f64>,
    sums: Vec<f64>,
    squares: Vec<f64>,
}

impl Run {
    /// The periods that are added for each load and store of the sums.
    const PERIODS: usize = 2;

    fn new(size: usize) -> Self {
        let zeros = || vec![0.0; period(size)];
        Self { size, values: 0, centres: zeros(), sums: zeros(), squares: zeros() }
    }

    /// The number of values that [`add`](Self::add) takes. The last of a run may be fewer.
    fn step(&self) -> usize {
        Self::PERIODS * self.sums.len()
    }

    fn add(&mut self, values: &[f64]) {
        if self.values == 0 {
            for centres in self.centres.chunks_exact_mut(self.size) {
                centres.copy_from_slice(&values[..self.size]);
            }
        }
        self.values += values.len();
        vectorized(
            #[inline(always)]
            || {
                if values.len() == self.step() {
                    return self.add_periods::<{ Self::PERIODS }>(values);
                }
                for values in values.chunks(self.sums.len()) {
                    self.add_periods::<1>(values);
                }
            },
        );
    }

    #[inline(always)]
    fn add_periods<const N: usize>(&mut self, values: &[f64]) {
        let len = values.len() / N;
        let periods: [&[f64]; N] = std::array::from_fn(|at| &values[at * len..][..len]);
        let (sums, squares) = (&mut self.sums[..len], &mut self.squares[..len]);
        let centres = &self.centres[..len];
        for at in 0..len {
            let (mut sum, mut square) = (sums[at], squares[at]);
            for values in periods {
                let gap = values[at] - centres[at];
                sum += gap;
                square += gap * gap;
            }
            (sums[at], squares[at]) = (sum, square);
        }
    }

    /// Joins the run to `slots`, and starts another.
    fn end(&mut self, slots: &mut [Slot]) {
        let count = (std::mem::take(&mut self.values) / self.size) as f64;
        for (at, slot) in slots.iter_mut().enumerate() {
            let [sum, square] = [&self.sums, &self.squares]
                .map(|lanes| lanes[at..].iter().step_by(self.size).sum::<f64>());
            slot.join(Slot {
                count,
                mean: self.centres[at] + sum / count,
                squares: square - sum * sum / count,
            });
        }
        self.sums.fill(0.0);
        self.squares.fill(0.0);
    }
}

impl Accumulator for Moments {
    type Output = SlotMoments;

    fn update(&mut self, columns: &[Values]) -> Result<()> {
        let vectors = vector_input(columns, self.slots.len())?;
        self.rows += vectors.len() as u64;
        match &vectors {
            Vectors::Dense(dense) if dense.size() == 0 => {}
            Vectors::Dense(dense) => self.add_matrix(dense),
            Vectors::Sparse(sparse) => self.add_entries((sparse.indices(), sparse.values())),
        }
        Ok(())
    }

    fn fork(&self) -> Self {
        Self { rows: 0, slots: vec![Slot::default(); self.slots.len()] }
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        check_forks(self.slots.len() == other.slots.len())?;
        self.rows += other.rows;
        self.slots.iter_mut().zip(other.slots).for_each(|(ours, theirs)| ours.join(theirs));
        Ok(())
    }

    fn write_state(&self, state: &mut StateWriter) -> Result<()> {
        state.counts([self.rows]);
        state.doubles(
            self.slots
                .iter()
                .flat_map(|slot| [slot.count, slot.mean, slot.squares])
                .collect::<Vec<_>>(),
        );
        Ok(())
    }

    fn read_state(&mut self, state: &mut StateReader) -> Result<()> {
        self.rows = state.counts(1)?[0];
        let values = state.doubles(3 * self.slots.len())?;
        let slots = values.as_chunks().0.iter().map(|&[count, mean, squares]| Slot {
            count,
            mean,
            squares,
        });
        self.slots = slots.collect();
        Ok(())
    }

    fn finish(mut self) -> Result<Progress<Self>> {
        if self.rows == 0 {
            return Err(no_rows());
        }
        let rows = self.rows as f64;
        for slot in &mut self.slots {
            slot.join(Slot { count: rows - slot.count, ..Slot::default() });
        }
        let variance = |slot: &Slot| {
            if self.rows == 1 || slot.squares < 0.0 { 0.0 } else { slot.squares / (rows - 1.0) }
        };
        Ok(Progress::Done(SlotMoments {
            rows: self.rows,
            mean: self.slots.iter().map(|slot| slot.mean).collect(),
            variance: self.slots.iter().map(variance).collect(),
        }))
    }

    fn merging(&self) -> Merging {
        Merging::rounding(size_of_val(&self.slots[..]))
    }
}
