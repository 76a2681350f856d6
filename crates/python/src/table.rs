//! Batches in memory.

use std::sync::Arc;

use arrow_array::{ArrayIterator, ArrayRef, RecordBatch, RecordBatchOptions, StructArray};
use arrow_schema::{ArrowError, DataType, Field, FieldRef, Schema};
use featherwork::io::Cells;
use featherwork::metadata::VectorLayout;
use featherwork::{Error, ErrorKind, Result, Source, Vectors, validate_text};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use pyo3_arrow::ffi::{to_schema_pycapsule, to_stream_pycapsule};

use crate::error::OrRaise;
use crate::import;
use crate::matrix::{self, Buffer};
use crate::threads::released;

#[pyclass(frozen, module = "featherwork._native")]
pub(crate) struct Table(pub(crate) featherwork::Table);

impl From<RecordBatch> for Table {
    fn from(batch: RecordBatch) -> Self {
        Self(featherwork::Table::new(batch.schema(), [batch]))
    }
}

impl Table {
    /// All the rows as one batch with valid text, which copies them if there are several.
    pub(crate) fn to_batch(&self) -> Result<RecordBatch> {
        let validated = |batch: &RecordBatch| {
            let columns = batch.columns().iter().map(validate_text).collect::<Result<_>>()?;
            let options = RecordBatchOptions::new().with_row_count(Some(batch.num_rows()));
            Ok(RecordBatch::try_new_with_options(batch.schema(), columns, &options)?)
        };
        let batches = self.0.batches().iter().map(validated).collect::<Result<Vec<_>>>()?;
        Ok(arrow_select::concat::concat_batches(&self.0.schema(), &batches)?)
    }

    /// The vectors of a column, which are copied if they are in several batches.
    pub(crate) fn vectors(&self, column: &str) -> Result<Vectors> {
        let read = || {
            let schema = self.0.schema();
            let (at, field) = schema.column_with_name(column).ok_or_else(|| {
                Error::new(ErrorKind::MissingColumn, "there is no such column")
                    .with_remedy(format!("The columns are {:?}", column_names(&schema)))
            })?;
            if let [batch] = self.0.batches() {
                return Vectors::from_column(field, batch.column(at));
            }
            let batches = self.0.scan(&[at])?.collect::<Result<Vec<_>>>()?;
            let batch =
                arrow_select::concat::concat_batches(&Arc::new(schema.project(&[at])?), &batches)?;
            Vectors::from_column(field, batch.column(0))
        };
        read().map_err(|error| error.with_column(column))
    }
}

#[pymethods]
impl Table {
    #[staticmethod]
    fn of_batch(batch: &Bound<'_, PyAny>) -> PyResult<Self> {
        import::batch(batch).map(Self::from)
    }

    /// The first rows of each column as text, with whether the column holds numbers.
    fn cells(&self, rows: usize) -> PyResult<Vec<(Vec<Option<String>>, bool)>> {
        let column = |(at, field): (usize, &FieldRef)| {
            let mut texts = Vec::new();
            for batch in self.0.batches() {
                let count = batch.num_rows().min(rows - texts.len());
                if count > 0 {
                    texts.extend(cell_texts(field, &batch.column(at).slice(0, count))?);
                }
            }
            Ok((texts, field.data_type().is_numeric()))
        };
        self.0.schema().fields().iter().enumerate().map(column).collect::<Result<_>>().or_raise()
    }

    /// The table with a column of vectors replaced by a column for each slot.
    fn spread(&self, py: Python<'_>, column: &str, names: Vec<String>) -> PyResult<Self> {
        released(py, || {
            let schema = self.0.schema();
            let (at, vectors) = (schema.index_of(column)?, self.vectors(column)?);
            if vectors.size() != names.len() {
                let problem = format!("{} names for {} slots", names.len(), vectors.size());
                return Err(Error::new(ErrorKind::SizeMismatch, problem).with_column(column));
            }
            let slots = matrix::slots(&vectors).map_err(|error| error.with_column(column))?;
            let mut fields = schema.fields().to_vec();
            let field = |name| Arc::new(Field::new(name, DataType::Float64, true));
            fields.splice(at..=at, names.into_iter().map(field));
            let schema = Arc::new(Schema::new_with_metadata(fields, schema.metadata().clone()));
            let mut start = 0;
            let spread = |batch: &RecordBatch| {
                let (mut columns, rows) = (batch.columns().to_vec(), batch.num_rows());
                columns.splice(at..=at, slots.iter().map(|slot| slot.slice(start, rows)));
                start += rows;
                let options = RecordBatchOptions::new().with_row_count(Some(rows));
                Ok(RecordBatch::try_new_with_options(Arc::clone(&schema), columns, &options)?)
            };
            let batches = self.0.batches().iter().map(spread).collect::<Result<Vec<_>>>()?;
            Ok(Self(featherwork::Table::new(schema, batches)))
        })
    }

    fn num_rows(&self) -> usize {
        self.0.num_rows()
    }

    fn column_names(&self) -> Vec<String> {
        column_names(&self.0.schema())
    }

    fn vector_size(&self, py: Python<'_>, column: &str) -> PyResult<usize> {
        released(py, || Ok(self.vectors(column)?.size()))
    }

    fn is_sparse(&self, column: &str) -> bool {
        let schema = self.0.schema();
        let layout = schema
            .field_with_name(column)
            .ok()
            .and_then(|field| VectorLayout::of(field.data_type()));
        layout == Some(VectorLayout::Sparse)
    }

    fn dense(&self, py: Python<'_>, column: &str) -> PyResult<Buffer> {
        released(py, || matrix::dense(&self.vectors(column)?).map_err(|e| e.with_column(column)))
    }

    fn sparse(&self, py: Python<'_>, column: &str) -> PyResult<([Buffer; 3], usize)> {
        released(py, || matrix::sparse(&self.vectors(column)?).map_err(|e| e.with_column(column)))
    }

    fn schema_capsule<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        Ok(to_schema_pycapsule(py, self.0.schema().as_ref())?)
    }

    fn stream_capsule<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let batches = self.0.batches().to_vec();
        export(py, &self.0.schema(), batches.into_iter().map(Ok))
    }
}

fn cell_texts(field: &FieldRef, array: &ArrayRef) -> Result<Vec<Option<String>>> {
    let array = validate_text(array).map_err(|error| error.with_column(field.name()))?;
    let mut cells = Cells::try_new(field, &array)?;
    let text = |row| {
        let mut text = String::new();
        cells.write(row, &mut text)?;
        Ok((!cells.is_null(row)).then_some(text))
    };
    (0..array.len()).map(text).collect()
}

pub(crate) fn column_names(schema: &Schema) -> Vec<String> {
    schema.fields().iter().map(|field| field.name().clone()).collect()
}

pub(crate) fn export<'py>(
    py: Python<'py>,
    schema: &Schema,
    batches: impl Iterator<Item = Result<RecordBatch>> + Send + 'static,
) -> PyResult<Bound<'py, PyCapsule>> {
    let field = Field::new_struct("", schema.fields().clone(), false)
        .with_metadata(schema.metadata().clone());
    let arrays = batches.map(|batch| match batch {
        Ok(batch) => Ok(Arc::new(StructArray::from(batch)) as ArrayRef),
        // The message crosses as a C string, and the exporter aborts on a NUL in it.
        Err(error) => Err(ArrowError::ExternalError(error.to_string().replace('\0', "\\0").into())),
    });
    Ok(to_stream_pycapsule(py, Box::new(ArrayIterator::new(arrays, field.into())), None)?)
}
