//! Linear models, and those built on them.

mod factorization;
mod isotonic;
mod link;
mod map;
mod naive_bayes;
mod one_vs_rest;

pub use factorization::FactorizationMachine;
pub use isotonic::{IsotonicCurve, OneSlot};
pub use link::Link;
pub use map::LinearMap;
pub use naive_bayes::{DiscreteBayes, GaussianBayes};
pub use one_vs_rest::one_vs_rest;

use crate::{Error, ErrorKind, Result};

/// Refuses a matrix that does not have `rows` rows of `columns`.
fn expect_matrix(values: &[f64], rows: usize, columns: usize) -> Result<()> {
    if rows.checked_mul(columns) == Some(values.len()) {
        return Ok(());
    }
    let problem = format!("{} values do not make {rows} rows of {columns}", values.len());
    Err(Error::new(ErrorKind::SizeMismatch, problem))
}
