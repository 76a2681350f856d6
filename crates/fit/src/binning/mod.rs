//! Exact quantiles.

mod band;
mod quantiles;
mod round;
mod scan;
mod tally;
mod window;

pub use quantiles::Quantiles;
