//! The module `featherwork._native`, on which the Python package is built.
//!
//! Each function converts its arguments, releases the interpreter and calls the library.

mod cluster;
mod custom;
mod error;
mod function;
mod import;
mod matrix;
mod pipeline;
mod polars;
mod progress;
mod row;
mod row_value;
mod search;
mod stage;
mod stream;
mod table;
mod threads;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyfunction]
fn run_command(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| featherwork_cli::run(args))
}

/// Swaps two files or folders in one step. Returns `false` if the system cannot.
#[pyfunction]
fn swap_paths(a: PathBuf, b: PathBuf) -> bool {
    featherwork::io::exchange(&a, &b).is_ok()
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        cluster::{FitState, Fitter, SparkPlan},
        function::{Excerpt, Function},
        matrix::Buffer,
        pipeline::{Model, Pipeline, evaluate, random_split},
        row::RowFunction,
        run_command,
        search::{
            default_stop_words, has_intercept, index_of, nearest_neighbors, similarity_join,
            synonym_table, synonyms,
        },
        stage::{Stage, stage_types},
        stream::Stream,
        swap_paths,
        table::Table,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        super::threads::watch_for_forks(module.py())?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
