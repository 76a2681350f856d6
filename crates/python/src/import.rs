//! Batches from other libraries, through Arrow's C data interface.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type};
use arrow_array::{Array, RecordBatch, RecordBatchOptions, StructArray};
use arrow_schema::{DataType, Schema, SchemaRef};
use featherwork::{Error, ErrorKind, Result};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::error::{OrRaise, raised};

/// How many of the latest schemas are remembered.
const REMEMBERED: usize = 8;

/// Imports an object that has `__arrow_c_array__`.
///
/// For a small batch, parsing the schema and comparing it with the plan's costs more than the
/// kernels do. So a schema that was seen lately is given again, as the same allocation.
#[allow(unsafe_code, reason = "the safe importers parse the schema of every batch")]
pub(crate) fn batch(data: &Bound<'_, PyAny>) -> PyResult<RecordBatch> {
    let capsules = data.call_method0(intern!(data.py(), "__arrow_c_array__"))?;
    let (schema, array): (Bound<'_, PyCapsule>, Bound<'_, PyCapsule>) = capsules.extract()?;
    let schema = schema.pointer_checked(Some(c"arrow_schema"))?.cast().as_ptr();
    let array = array.pointer_checked(Some(c"arrow_array"))?.cast().as_ptr();
    // SAFETY: capsules of these names hold these structs, which their consumer may move out.
    // `capsules` keeps them alive, and is left with released ones.
    let (schema, array) =
        unsafe { (FFI_ArrowSchema::from_raw(schema), FFI_ArrowArray::from_raw(array)) };
    if schema.release().is_none() || array.is_released() {
        return Err(not_a_table(data));
    }
    let schema = parsed(schema).ok_or_else(|| not_a_table(data))?;
    // SAFETY: the producer promises that the array is laid out as its schema says.
    let rows = unsafe { from_ffi_and_data_type(array, DataType::Struct(schema.fields().clone())) };
    rows.map_err(Error::from).and_then(|rows| record_batch(schema, rows.into())).or_raise()
}

/// pandas describes a table's index and types under one key. Once a stage has changed the columns
/// or dropped rows that is wrong, and pandas would still act on it.
pub(crate) fn without_pandas_metadata(mut schema: SchemaRef) -> SchemaRef {
    if schema.metadata().contains_key("pandas") {
        Arc::make_mut(&mut schema).metadata.remove("pandas");
    }
    schema
}

pub(crate) fn not_a_table(data: &Bound<'_, PyAny>) -> PyErr {
    let name = data.get_type().name().map(|name| name.to_string()).unwrap_or_default();
    let problem = format!("a {name} does not give a table that can be read");
    raised(&Error::new(ErrorKind::WrongType, problem))
}

fn record_batch(schema: SchemaRef, rows: StructArray) -> Result<RecordBatch> {
    let options = RecordBatchOptions::new().with_row_count(Some(rows.len()));
    let (_, columns, nulls) = rows.into_parts();
    if nulls.is_some_and(|nulls| nulls.null_count() > 0) {
        return Err(Error::new(ErrorKind::WrongType, "a batch cannot have a null for a whole row"));
    }
    Ok(RecordBatch::try_new_with_options(schema, columns, &options)?)
}

/// Nothing, if it is not the schema of a table.
fn parsed(foreign: FFI_ArrowSchema) -> Option<SchemaRef> {
    static LATEST: Mutex<VecDeque<(FFI_ArrowSchema, SchemaRef)>> = Mutex::new(VecDeque::new());
    let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, schema)) = latest.iter().find(|(known, _)| same(known, &foreign)) {
        return Some(Arc::clone(schema));
    }
    let schema = without_pandas_metadata(Arc::new(Schema::try_from(&foreign).ok()?));
    latest.push_front((foreign, Arc::clone(&schema)));
    // Releasing a schema runs its producer's code, which must not find the lock held.
    let oldest = (latest.len() > REMEMBERED).then(|| latest.pop_back());
    drop(latest);
    drop(oldest);
    Some(schema)
}

fn same(a: &FFI_ArrowSchema, b: &FFI_ArrowSchema) -> bool {
    let flags =
        |it: &FFI_ArrowSchema| (it.nullable(), it.dictionary_ordered(), it.map_keys_sorted());
    let same_dictionary = || match (a.dictionary(), b.dictionary()) {
        (Some(a), Some(b)) => same(a, b),
        (a, b) => a.is_none() && b.is_none(),
    };
    (a.format(), a.name(), flags(a)) == (b.format(), b.name(), flags(b))
        && a.children().count() == b.children().count()
        && a.children().zip(b.children()).all(|(a, b)| same(a, b))
        && same_dictionary()
        && matches!((a.metadata(), b.metadata()), (Ok(a), Ok(b)) if a == b)
}
