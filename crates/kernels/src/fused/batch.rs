//! Running a chain on a batch, tile by tile.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use arrow_array::Float64Array;
use arrow_buffer::{BooleanBuffer, NullBuffer, ScalarBuffer};

use super::gather::{Buffers, Lanes};
use super::op::{NULL, any, is_null};
use super::symbol::{Form, Lane, Symbol};
use super::{Chain, Reading};
use crate::categorical::LabelReader;
use crate::column::numbers::Numbers;
use crate::exec::simd::vectorized;
use crate::exec::{Output, gather_columns, run_tasks, split_rows, validity_word};
use crate::{DenseVectors, SparseVectors, Values, Vectors, threads};

/// The bytes of a tile's lanes: a part of the L2 cache.
const TILE_BYTES: usize = 96 << 10;

/// The bytes of output that a thread makes before it takes its place in the whole.
const CHUNK_BYTES: usize = 256 << 10;

/// An input column, ready to fill its lanes.
enum Reader<'a> {
    Numbers(Numbers),
    Labels(LabelReader<'a>),
    Dense(&'a DenseVectors),
}

/// The rows that one thread has made.
struct Chunk {
    columns: Vec<Buffers>,
    /// Whether each input row is kept, if a stage can skip any.
    kept: Vec<bool>,
}

/// One batch on its way through a chain.
struct Run<'a> {
    chain: &'a Chain,
    readers: Vec<(Lane, Reader<'a>)>,
    rows: usize,
    tile_rows: usize,
    skips_rows: bool,
}

/// The finished buffers of a column: its values and, if it is sparse, indices and offsets.
type Finished = (ScalarBuffer<f64>, ScalarBuffer<i32>, ScalarBuffer<i32>);

impl Chain {
    /// The outputs for the rows that no stage skips, and which rows those are if any is skipped.
    /// `None` if the batch must go through the stages' own kernels.
    pub fn run(
        &self,
        inputs: &[Values],
        rows: usize,
    ) -> Option<(Vec<Values>, Option<BooleanBuffer>)> {
        let readers = self.reads.iter().map(|read| {
            let reader = match (&read.reading, &inputs[read.column]) {
                (Reading::Number, Values::Array(array)) => {
                    Reader::Numbers(Numbers::try_new(array).ok()?)
                }
                (Reading::Label(index), Values::Array(array)) => {
                    Reader::Labels(index.reader(array).ok()?)
                }
                (Reading::Dense(size), Values::Vectors(Vectors::Dense(dense)))
                    if dense.size() == *size && dense.nulls().is_none() =>
                {
                    Reader::Dense(dense)
                }
                _ => return None,
            };
            Some((read.lane, reader))
        });
        let mut sparse = self.outputs.iter().filter(|output| matches!(output.0, Form::Sparse(_)));
        if rows == 0
            || sparse.any(|output| rows.saturating_mul(output.0.width()) > i32::MAX as usize)
        {
            return None;
        }
        let run = Run {
            chain: self,
            readers: readers.collect::<Option<_>>()?,
            rows,
            tile_rows: (TILE_BYTES / (8 * self.lanes.max(1))).clamp(32, 512) / 32 * 32,
            skips_rows: self.ops.iter().any(|(_, op)| op.skips_rows()),
        };
        let width: usize = self.outputs.iter().map(|output| output.0.width()).sum();
        let cost = rows.saturating_mul(4 * self.reads.len() + self.lanes + width);
        let (columns, kept) = match split_rows(rows, cost).len() {
            1 => run.on_this_thread()?,
            tasks => run.on_threads(tasks.min(threads::available()), width)?,
        };
        let kept =
            (!kept.is_empty()).then(|| BooleanBuffer::collect_bool(rows, |row| kept[row] == 1));
        let rows = kept.as_ref().map_or(rows, BooleanBuffer::count_set_bits);
        let columns =
            self.outputs.iter().zip(columns).map(|(output, buffers)| column(output, buffers, rows));
        Some((columns.collect::<Option<_>>()?, kept))
    }
}

impl Run<'_> {
    /// Writes straight into the outputs, with ordinary stores: a fit reads them next.
    fn on_this_thread(&self) -> Option<(Vec<Finished>, ScalarBuffer<u8>)> {
        let mut chunk = self.chunk(self.rows)?;
        for (buffers, output) in chunk.columns.iter_mut().zip(&self.chain.outputs) {
            buffers.ends.extend(matches!(output.0, Form::Sparse(_)).then_some(0));
        }
        self.fill(0..self.rows, &mut Vec::new(), &mut chunk)?;
        let finished =
            |Buffers { values, indices, ends }| (values.into(), indices.into(), ends.into());
        let kept: Vec<u8> = chunk.kept.into_iter().map(u8::from).collect();
        Some((chunk.columns.into_iter().map(finished).collect(), kept.into()))
    }

    /// Where a chunk belongs is known only once those before it are made, since sparse rows differ
    /// in length and rows may be skipped. So threads make chunks in their caches, and take turns to
    /// claim a place.
    fn on_threads(
        &self,
        threads: usize,
        width: usize,
    ) -> Option<(Vec<Finished>, ScalarBuffer<u8>)> {
        let outputs = self.chain.outputs.iter().map(|output| {
            let (values, indices, ends) = most_lengths(&output.0, self.rows);
            Some((Output::new(values).ok()?, Output::new(indices).ok()?, Output::new(ends).ok()?))
        });
        let mut outputs: Vec<(Output<f64>, Output<i32>, Output<i32>)> =
            outputs.collect::<Option<_>>()?;
        let mut kept = Output::<u8>::new(if self.skips_rows { self.rows } else { 0 }).ok()?;
        let columns =
            outputs.iter_mut().zip(&self.chain.outputs).map(|((values, indices, ends), output)| {
                let mut ends = ends.appender();
                // What is left unwritten becomes zero, which is the first offset.
                drop(ends.claim(matches!(output.0, Form::Sparse(_)).into()));
                (values.appender(), indices.appender(), ends)
            });
        let places = Mutex::new((columns.collect::<Vec<_>>(), kept.appender()));
        let chunk_rows = (CHUNK_BYTES / (8 * width.max(4))).max(1).next_multiple_of(self.tile_rows);
        let turns = Turns::default();
        let work = || -> Option<()> {
            let (mut lanes, mut chunk) = (Vec::new(), self.chunk(chunk_rows)?);
            loop {
                let turn = turns.next.fetch_add(1, Ordering::Relaxed);
                if turn * chunk_rows >= self.rows {
                    return Some(());
                }
                chunk.columns.iter_mut().for_each(Buffers::clear);
                chunk.kept.clear();
                self.fill(
                    turn * chunk_rows..self.rows.min((turn + 1) * chunk_rows),
                    &mut lanes,
                    &mut chunk,
                )?;
                let (segments, kept) = turns.take(turn, || {
                    let (columns, kept) = &mut *places.lock().ok()?;
                    let segments = columns.iter_mut().zip(&chunk.columns).map(
                        |((values, indices, ends), made)| {
                            let before = values.claimed() as i32;
                            (
                                before,
                                values.claim(made.values.len()),
                                indices.claim(made.indices.len()),
                                ends.claim(made.ends.len()),
                            )
                        },
                    );
                    Some((segments.collect::<Vec<_>>(), kept.claim(chunk.kept.len())))
                })?;
                for ((before, values, indices, ends), made) in
                    segments.into_iter().zip(&mut chunk.columns)
                {
                    made.ends.iter_mut().for_each(|end| *end += before);
                    values.writer().copy(&made.values);
                    indices.writer().copy(&made.indices);
                    ends.writer().copy(&made.ends);
                }
                kept.writer().copy(bytemuck::cast_slice(&chunk.kept));
            }
        };
        let done = run_tasks(vec![(); threads], |()| Ok(turns.unless_failing(work))).ok()?;
        done.into_iter().collect::<Option<()>>()?;
        drop(places);
        let finished = outputs
            .into_iter()
            .map(|(values, indices, ends)| (values.finish(), indices.finish(), ends.finish()));
        Some((finished.collect(), kept.finish()))
    }

    /// Room for the outputs of `rows` rows.
    fn chunk(&self, rows: usize) -> Option<Chunk> {
        let columns = self.chain.outputs.iter().map(|output| {
            let ((values, indices, ends), mut buffers) =
                (most_lengths(&output.0, rows), Buffers::default());
            buffers.values.try_reserve_exact(values).ok()?;
            buffers.indices.try_reserve_exact(indices).ok()?;
            buffers.ends.try_reserve_exact(ends).ok()?;
            Some(buffers)
        });
        Some(Chunk { columns: columns.collect::<Option<_>>()?, kept: Vec::new() })
    }

    /// Appends the outputs of `rows` to `chunk`.
    fn fill(&self, rows: Range<usize>, values: &mut Vec<f64>, chunk: &mut Chunk) -> Option<()> {
        // Lanes that lay a multiple of 4 KiB apart would share their places in the L1 cache.
        let stride = self.tile_rows.min(self.rows) + 8;
        values.resize(self.chain.lanes * stride, 0.0);
        let (mut kept, mut spare) = (vec![true; stride], Buffers::default());
        for start in rows.clone().step_by(self.tile_rows) {
            let tile = start..rows.end.min(start + self.tile_rows);
            let kept = &mut kept[..tile.len()];
            kept.fill(true);
            vectorized(
                #[inline(always)]
                || {
                    for (lane, reader) in &self.readers {
                        reader.read(
                            tile.clone(),
                            (&mut values[lane * stride..], stride),
                            &mut spare.values,
                        )?;
                    }
                    self.chain.apply((values, stride), kept, &mut spare).then_some(())
                },
            )?;
            if self.skips_rows {
                chunk.kept.extend_from_slice(kept);
            }
            let some = (self.skips_rows && kept.contains(&false)).then_some(&*kept);
            for (buffers, output) in chunk.columns.iter_mut().zip(&self.chain.outputs) {
                buffers.push(&output.0, Lanes { values, stride, rows: tile.len() }, some);
            }
        }
        Some(())
    }
}

impl Reader<'_> {
    #[inline(always)]
    fn read(
        &self,
        rows: Range<usize>,
        (lanes, stride): (&mut [f64], usize),
        scratch: &mut Vec<f64>,
    ) -> Option<()> {
        match self {
            Self::Numbers(numbers) => {
                let lane = &mut lanes[..rows.len()];
                numbers.write(rows.start, lane);
                numbers.prefetch(rows.end..rows.end + 32);
                // A NaN of the data that has the very bits of a null must not be taken for one.
                let is_mistaken =
                    |(row, value): (usize, &f64)| is_null(*value) && numbers.is_valid(row);
                if any(lane, is_null) && rows.clone().zip(&*lane).any(is_mistaken) {
                    return None;
                }
                for (at, values) in
                    lane.chunks_mut(64).enumerate().filter(|_| numbers.nulls().is_some())
                {
                    let valid = validity_word(numbers.nulls(), rows.start + 64 * at);
                    if valid != u64::MAX {
                        for (bit, value) in values.iter_mut().enumerate() {
                            *value = if valid & 1 << bit != 0 { *value } else { NULL };
                        }
                    }
                }
            }
            Self::Labels(labels) => labels.read(rows.clone(), &mut lanes[..rows.len()]),
            Self::Dense(dense) if dense.size() == 0 => {}
            Self::Dense(dense) => {
                let matrix = (dense.tile(rows, scratch), dense.size());
                gather_columns(matrix, (0, dense.size()), lanes, stride);
            }
        }
        Some(())
    }
}

/// Numbered turns that threads take in order. Whoever holds an earlier one is running already.
#[derive(Default)]
struct Turns {
    next: AtomicUsize,
    current: AtomicUsize,
    failed: AtomicBool,
}

impl Turns {
    fn take<T>(&self, turn: usize, work: impl FnOnce() -> Option<T>) -> Option<T> {
        while self.current.load(Ordering::Acquire) != turn {
            if self.failed.load(Ordering::Relaxed) {
                return None;
            }
            std::thread::yield_now();
        }
        let result = work();
        self.current.store(turn + 1, Ordering::Release);
        result
    }

    /// Runs one thread's `work`. If that gives up or panics, the others stop waiting for it.
    fn unless_failing(&self, work: impl FnOnce() -> Option<()>) -> Option<()> {
        struct Failing<'a>(&'a AtomicBool);
        impl Drop for Failing<'_> {
            fn drop(&mut self) {
                self.0.store(true, Ordering::Relaxed);
            }
        }
        let failing = Failing(&self.failed);
        work()?;
        std::mem::forget(failing);
        Some(())
    }
}

/// The most values, indices and offsets that `rows` rows of a column have.
fn most_lengths(column: &Form, rows: usize) -> (usize, usize, usize) {
    let values = rows.saturating_mul(column.width());
    if matches!(column, Form::Sparse(_)) { (values, values, rows + 1) } else { (values, 0, 0) }
}

fn column(output: &Symbol, (values, indices, offsets): Finished, rows: usize) -> Option<Values> {
    Some(match &output.0 {
        Form::Input(..) => return None,
        Form::Number { nullable, .. } => {
            let nulls = (*nullable && any(&values, is_null)).then(|| {
                NullBuffer::new(BooleanBuffer::collect_bool(rows, |row| !is_null(values[row])))
            });
            Float64Array::new(values, nulls).into()
        }
        Form::Dense(lanes) => {
            Vectors::from(DenseVectors::try_new(rows, lanes.len(), values, None).ok()?).into()
        }
        Form::Sparse(sparse) => {
            Vectors::from(SparseVectors::from_parts(sparse.size, offsets, indices, values, None))
                .into()
        }
    })
}
