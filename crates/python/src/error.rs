//! The library's errors as Python's exceptions, and back.

use std::error::Error as _;

use featherwork::{Error, ErrorKind, Result};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub(crate) trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| raised(&error))
    }
}

pub(crate) fn raised(error: &Error) -> PyErr {
    Python::attach(|py| exception(py, error).unwrap_or_else(|other| other))
}

/// Carries an exception through the library, to be raised again as it was.
pub(crate) fn carry(exception: PyErr) -> Error {
    Error::caused_by(ErrorKind::Cancelled, exception)
}

pub(crate) fn parse_json<T: serde::de::DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| Error::caused_by(ErrorKind::InvalidParameter, error))
}

fn exception(py: Python<'_>, error: &Error) -> PyResult<PyErr> {
    let causes = || std::iter::successors(error.source(), |cause| (*cause).source());
    if let Some(carried) = causes().find_map(|cause| cause.downcast_ref::<PyErr>()) {
        return Ok(carried.clone_ref(py));
    }
    let details = PyDict::new(py);
    details.set_item("stage", error.stage())?;
    details.set_item("position", error.position())?;
    details.set_item("column", error.column())?;
    details.set_item("row", error.row())?;
    details.set_item("value", error.value())?;
    details.set_item("remedy", error.remedy())?;
    let arguments = (format!("{:?}", error.kind()), error.to_string(), details);
    Ok(PyErr::from_value(py.import("featherwork.errors")?.call_method1("_of_kind", arguments)?))
}
