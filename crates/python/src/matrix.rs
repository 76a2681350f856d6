//! Vectors as buffers that NumPy and SciPy can share.

use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array};
use arrow_buffer::{ArrowNativeType, ScalarBuffer};
use featherwork::{Error, ErrorKind, Result, Vectors};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

/// NumPy's names for the types of the items.
const DOUBLE: &str = if cfg!(target_endian = "little") { "<f8" } else { ">f8" };
const INTEGER: &str = if cfg!(target_endian = "little") { "<i4" } else { ">i4" };

/// Read-only memory under NumPy's array interface. An array made of it keeps it alive.
#[pyclass(frozen, module = "featherwork._native")]
pub(crate) struct Buffer {
    bytes: arrow_buffer::Buffer,
    item: &'static str,
    shape: Vec<usize>,
}

impl Buffer {
    fn of<T: ArrowNativeType>(values: &ScalarBuffer<T>, item: &'static str) -> Self {
        Self { bytes: values.inner().clone(), item, shape: vec![values.len()] }
    }
}

#[pymethods]
impl Buffer {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let interface = PyDict::new(py);
        interface.set_item(intern!(py, "version"), 3)?;
        interface.set_item(intern!(py, "typestr"), self.item)?;
        interface.set_item(intern!(py, "shape"), PyTuple::new(py, &self.shape)?)?;
        interface.set_item(intern!(py, "data"), (self.bytes.as_ptr() as usize, true))?;
        Ok(interface)
    }
}

pub(crate) fn dense(vectors: &Vectors) -> Result<Buffer> {
    let matrix = without_null_rows(vectors)?.to_dense()?;
    Ok(Buffer { shape: vec![matrix.len(), matrix.size()], ..Buffer::of(matrix.values(), DOUBLE) })
}

/// SciPy's `data`, `indices` and `indptr`, and the number of columns.
pub(crate) fn sparse(vectors: &Vectors) -> Result<([Buffer; 3], usize)> {
    let rows = without_null_rows(vectors)?.to_sparse()?;
    let parts = [
        Buffer::of(rows.values(), DOUBLE),
        Buffer::of(rows.indices(), INTEGER),
        Buffer::of(rows.offsets(), INTEGER),
    ];
    Ok((parts, rows.size()))
}

/// An array for each slot, with a null wherever the vector is null.
pub(crate) fn slots(vectors: &Vectors) -> Result<Vec<ArrayRef>> {
    /// The rows that stay in cache while each slot takes its values from them.
    const TILE: usize = 64;
    let matrix = vectors.to_dense()?;
    let size = matrix.size();
    let mut slots: Vec<Vec<f64>> = (0..size).map(|_| Vec::with_capacity(matrix.len())).collect();
    for tile in matrix.values().chunks(TILE * size.max(1)) {
        for (at, slot) in slots.iter_mut().enumerate() {
            slot.extend(tile[at..].iter().step_by(size));
        }
    }
    let array = |slot: Vec<f64>| Float64Array::new(slot.into(), vectors.nulls().cloned());
    Ok(slots.into_iter().map(|slot| Arc::new(array(slot)) as ArrayRef).collect())
}

fn without_null_rows(vectors: &Vectors) -> Result<&Vectors> {
    match vectors.nulls().and_then(|nulls| nulls.iter().position(|valid| !valid)) {
        None => Ok(vectors),
        Some(row) => Err(Error::new(ErrorKind::InvalidValue, "a matrix cannot have a null row")
            .with_row(row)
            .with_remedy("Drop or fill such rows first")),
    }
}
