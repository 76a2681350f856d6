//! Data that can be scanned more than once.

use std::sync::Arc;

use arrow_array::{Array, ArrayRef, RecordBatch};
use arrow_schema::SchemaRef;
use featherwork_kernels::threads;

use crate::Result;

/// A stream of batches.
pub type Batches = Box<dyn Iterator<Item = Result<RecordBatch>> + Send>;

/// A table that a fit can scan as often as it needs to. Each scan must give the same rows.
///
/// A batch, a [`Table`] and a [`Dataset`](featherwork_io::Dataset) of files are sources. This one
/// makes its rows anew for each scan, so they are never all in memory:
///
/// ```
/// use std::sync::Arc;
///
/// use arrow_array::{Int64Array, RecordBatch};
/// use arrow_schema::{DataType, Field, Schema, SchemaRef};
/// use featherwork::{Batches, Result, Source, stages::Imputer};
///
/// struct Counting;
///
/// impl Source for Counting {
///     fn schema(&self) -> SchemaRef {
///         Arc::new(Schema::new(vec![Field::new("x", DataType::Int64, false)]))
///     }
///
///     fn scan(&self, columns: &[usize]) -> Result<Batches> {
///         let (schema, columns) = (self.schema(), columns.to_vec());
///         Ok(Box::new((0..10).map(move |part| {
///             let x = Int64Array::from_iter_values(100 * part..100 * (part + 1));
///             Ok(RecordBatch::try_new(schema.clone(), vec![Arc::new(x)])?.project(&columns)?)
///         })))
///     }
/// }
///
/// assert_eq!(Imputer::new().with_input_col("x").fit(&Counting)?.surrogates(), [499.5]);
/// # Ok::<(), featherwork::Error>(())
/// ```
pub trait Source {
    /// The schema of all its columns.
    fn schema(&self) -> SchemaRef;

    /// Its rows, with only the given columns, whose positions ascend. An error from the stream ends
    /// the fit, which is also the way to cancel one.
    fn scan(&self, columns: &[usize]) -> Result<Batches>;
}

impl Source for RecordBatch {
    fn schema(&self) -> SchemaRef {
        RecordBatch::schema(self)
    }

    fn scan(&self, columns: &[usize]) -> Result<Batches> {
        Ok(Box::new(std::iter::once(Ok(self.project(columns)?))))
    }
}

impl<S: Source + ?Sized> Source for &S {
    fn schema(&self) -> SchemaRef {
        S::schema(self)
    }

    fn scan(&self, columns: &[usize]) -> Result<Batches> {
        S::scan(self, columns)
    }
}

impl Source for featherwork_io::Dataset {
    fn schema(&self) -> SchemaRef {
        Self::schema(self)
    }

    fn scan(&self, columns: &[usize]) -> Result<Batches> {
        Self::scan(self, Some(columns))
    }
}

/// Batches in memory, as a [`Source`].
#[derive(Debug, Clone)]
pub struct Table {
    schema: SchemaRef,
    batches: Arc<[RecordBatch]>,
}

impl Table {
    /// A table of `batches`, which have `schema`.
    pub fn new(schema: SchemaRef, batches: impl Into<Arc<[RecordBatch]>>) -> Self {
        Self { schema, batches: batches.into() }
    }

    /// The number of rows in all the batches.
    pub fn num_rows(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    /// The batches.
    pub fn batches(&self) -> &[RecordBatch] {
        &self.batches
    }
}

impl Source for Table {
    fn schema(&self) -> SchemaRef {
        Arc::clone(&self.schema)
    }

    fn scan(&self, columns: &[usize]) -> Result<Batches> {
        let batches = Arc::clone(&self.batches);
        Ok(projected(Box::new((0..batches.len()).map(move |at| Ok(batches[at].clone()))), columns))
    }
}

pub(crate) fn projected(batches: Batches, columns: &[usize]) -> Batches {
    let columns = columns.to_vec();
    Box::new(batches.map(move |batch| match batch? {
        whole if columns.iter().copied().eq(0..whole.num_columns()) => Ok(whole),
        batch => Ok(batch.project(&columns)?),
    }))
}

pub(crate) fn scan_all(source: &dyn Source) -> Result<Batches> {
    source.scan(&(0..source.schema().fields().len()).collect::<Vec<_>>())
}

/// Takes the next batches to work on together: enough to keep every thread busy when batches are
/// small, but at most `most`, and no more once there are `enough_rows`. An error ends the wave, and
/// is returned after it.
pub(crate) fn next_wave(
    batches: &mut dyn Iterator<Item = Result<RecordBatch>>,
    most: usize,
    enough_rows: usize,
) -> (Vec<RecordBatch>, Result<()>) {
    const ENOUGH_BYTES: usize = 32 << 20;
    let (mut wave, mut rows, mut bytes) = (Vec::new(), 0, 0);
    while wave.len() < most && rows < enough_rows {
        if let Some(last) = wave.last().map(RecordBatch::columns) {
            bytes += slice_bytes(last);
            if bytes >= ENOUGH_BYTES && wave.len() % (2 * threads::available()) == 0 {
                break;
            }
        }
        match batches.next() {
            Some(Ok(batch)) => {
                rows += batch.num_rows();
                wave.push(batch);
            }
            Some(Err(error)) => return (wave, Err(error)),
            None => break,
        }
    }
    (wave, Ok(()))
}

/// The bytes of just these rows, whatever else their buffers hold.
pub(crate) fn slice_bytes(columns: &[ArrayRef]) -> usize {
    columns.iter().map(|column| column.to_data().get_slice_memory_size().unwrap_or(0)).sum()
}

/// The rows at which a wave is large enough.
pub(crate) const WAVE_ROWS: usize = 1 << 20;

/// The most batches in a wave.
pub(crate) const WAVE_BATCHES: usize = 256;
