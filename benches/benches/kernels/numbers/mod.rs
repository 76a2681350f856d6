//! The kernels and accumulators of numbers across types, widths, null densities and distributions,
//! so that a shape that falls off a fast path shows.

mod columns;
mod matrices;

use std::sync::Arc;

use arrow_array::types::{Decimal128Type, Float32Type, Int16Type, Int64Type};
use arrow_array::{ArrayRef, Float64Array};
use criterion::Criterion;

/// The same numbers in several types, each with its name.
fn in_each_type(values: &Float64Array) -> [(&'static str, ArrayRef); 5] {
    [
        ("f64", Arc::new(values.clone())),
        ("f32", Arc::new(values.unary::<_, Float32Type>(|value| value as f32))),
        ("i64", Arc::new(values.unary::<_, Int64Type>(|value| (value * 1e6) as i64))),
        ("i16", Arc::new(values.unary::<_, Int16Type>(|value| (value * 10.0) as i16))),
        ("decimal", Arc::new(values.unary::<_, Decimal128Type>(|value| (value * 1e10) as i128))),
    ]
}

pub(crate) fn all(criterion: &mut Criterion) {
    columns::all(criterion);
    matrices::all(criterion);
}
