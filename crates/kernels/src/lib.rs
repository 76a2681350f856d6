//! Spark ML's feature transformers as kernels: Arrow arrays in, Arrow arrays out.
//!
//! A kernel is a free function that knows nothing of column names, specs or files. What it needs
//! from a fit, such as labels or splits, is prepared once and passed by reference for each batch.
//! Large inputs are split across [`threads`], and SIMD instructions are chosen at run time.
//!
//! Unless a kernel says otherwise, a null row gives a null row.

pub mod binning;
pub mod categorical;
pub mod clustering;
mod column;
mod error;
mod exec;
#[doc(hidden)]
pub mod fused;
mod handle_invalid;
#[doc(hidden)]
pub mod java;
pub mod linear;
pub mod lsh;
pub mod neural;
mod number_text;
pub mod prediction;
pub mod recommendation;
pub mod scaling;
pub mod selection;
#[doc(hidden)]
pub mod support;
pub mod text;
pub mod threads;
pub mod tree;
pub mod vector;

pub use column::{DenseVectors, SparseVectors, Values, VectorRow, VectorShape, Vectors};
pub use error::{Error, ErrorKind, Result};
pub use featherwork_metadata as metadata;
pub use handle_invalid::HandleInvalid;
