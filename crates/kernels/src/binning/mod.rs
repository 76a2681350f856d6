//! Numbers to buckets, and to zero or one.

mod binarize;
mod bucketize;
mod splits;

pub use binarize::{binarize, binarize_vectors};
pub use bucketize::bucketize;
pub use splits::Splits;
