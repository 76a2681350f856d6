//! Batches that can be read once.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use featherwork::{Batches, Error, ErrorKind, Result, conform_batch};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyIterator};
use pyo3_arrow::ffi::to_schema_pycapsule;
use pyo3_arrow::{PyRecordBatchReader, PySchema};

use crate::error::carry;
use crate::import;
use crate::table::{Table, column_names, export};
use crate::threads::{collect, fork_safely, released};

/// The first reader to ask for a batch gets them all. DuckDB opens a stream more than once, and
/// reads only the last.
#[pyclass(frozen, module = "featherwork._native")]
pub(crate) struct Stream {
    pub(crate) schema: SchemaRef,
    batches: Arc<Mutex<Option<Batches>>>,
}

impl Stream {
    pub(crate) fn new(schema: SchemaRef, batches: Batches) -> Self {
        Self { schema, batches: Arc::new(Mutex::new(Some(batches))) }
    }

    pub(crate) fn take(&self) -> Result<Batches> {
        lock(&self.batches).take().ok_or_else(already_read)
    }
}

#[pymethods]
impl Stream {
    #[staticmethod]
    fn of_arrow_stream(data: &Bound<'_, PyAny>) -> PyResult<Self> {
        let capsule = data.call_method0("__arrow_c_stream__")?.cast_into()?;
        let Ok(reader) = PyRecordBatchReader::from_arrow_pycapsule(&capsule) else {
            return Err(import::not_a_table(data));
        };
        let reader = reader.into_reader()?;
        let schema = import::without_pandas_metadata(reader.schema());
        Ok(Self::new(schema, Box::new(reader.map(|batch| Ok(batch?)))))
    }

    /// Unlike a C stream, this lets the iterator's own exceptions through.
    #[staticmethod]
    fn of_batches(schema: PySchema, batches: Py<PyIterator>) -> Self {
        let schema = import::without_pandas_metadata(schema.into_inner());
        let expected = Arc::clone(&schema);
        let next = move || {
            let batch = Python::attach(|py| {
                Some(batches.bind(py).clone().next()?.and_then(|batch| import::batch(&batch)))
            })?;
            Some(batch.map_err(carry).and_then(|batch| conforming(&batch, &expected)))
        };
        Self::new(schema, Box::new(std::iter::from_fn(next)))
    }

    fn column_names(&self) -> Vec<String> {
        column_names(&self.schema)
    }

    fn read_all(&self, py: Python<'_>) -> PyResult<Table> {
        let batches = released(py, || collect(self.take()?))?;
        Ok(Table(featherwork::Table::new(Arc::clone(&self.schema), batches)))
    }

    /// A stream of the same batches, after which this one counts as read.
    fn claim(&self, py: Python<'_>) -> PyResult<Self> {
        released(py, || Ok(Self::new(Arc::clone(&self.schema), self.take()?)))
    }

    fn next_batch(&self, py: Python<'_>) -> PyResult<Option<Table>> {
        released(py, || {
            let batch = lock(&self.batches).as_mut().ok_or_else(already_read)?.next();
            Ok(batch.transpose()?.map(Table::from))
        })
    }

    fn schema_capsule<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        Ok(to_schema_pycapsule(py, self.schema.as_ref())?)
    }

    fn stream_capsule<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let (shared, mut mine) = (Arc::clone(&self.batches), None);
        let mut next = move || {
            if mine.is_none() {
                mine = lock(&shared).take();
            }
            mine.as_mut()
                .map_or_else(|| Some(Err(already_read())), |batches| fork_safely(|| batches.next()))
        };
        // A reader may hold the interpreter, which our threads need to free a Python buffer.
        let next = move || Python::attach(|py| py.detach(&mut next));
        export(py, &self.schema, std::iter::from_fn(next))
    }
}

/// A reader would take a batch's buffers for those of the stream's types.
fn conforming(batch: &RecordBatch, expected: &SchemaRef) -> Result<RecordBatch> {
    conform_batch(batch, expected).map(Cow::into_owned).map_err(|error| {
        let error = error.with_context("a batch has other columns or types than its stream");
        match error.value() {
            Some(_) => error,
            None => error.with_value(format_args!("{}", batch.schema_ref())),
        }
    })
}

fn lock(batches: &Mutex<Option<Batches>>) -> MutexGuard<'_, Option<Batches>> {
    batches.lock().unwrap_or_else(PoisonError::into_inner)
}

fn already_read() -> Error {
    Error::new(ErrorKind::Io, "the stream has been read already")
        .with_remedy("To use the rows twice, keep what read_all() returns")
}
