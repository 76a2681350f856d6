use arrow_array::types::Float64Type;
use arrow_array::{Array, Float64Array};
use criterion::Criterion;
use featherwork_benches::{Group, numbers, rng};
use featherwork_fit::accumulate;
use featherwork_fit::binning::Quantiles;
use featherwork_fit::scaling::Mean;
use featherwork_kernels::HandleInvalid::Keep;
use featherwork_kernels::Values;
use featherwork_kernels::binning::{Splits, binarize, bucketize};
use featherwork_kernels::scaling::impute;
use featherwork_kernels::vector::assemble;
use rand::RngExt;

use super::in_each_type;

const ROWS: usize = 4_000_000;

pub(super) fn all(criterion: &mut Criterion) {
    types_and_nulls(criterion);
    distributions(criterion);
}

fn types_and_nulls(criterion: &mut Criterion) {
    let (values, mut rng) = (numbers(ROWS).into_parts().1, rng());
    for percent in [0, 1, 50] {
        let nulls = (0..ROWS).map(|_| rng.random_range(0..100) >= percent).collect();
        for (name, column) in in_each_type(&Float64Array::new(values.clone(), Some(nulls))) {
            let input = [Values::from(column.clone())];
            let parts: Vec<_> =
                (0..20).map(|at| input[0].slice(at * ROWS / 20, ROWS / 20)).collect();
            let name = format!("4M {name} with {percent}% nulls");
            Group::new(criterion, &name, column.get_buffer_memory_size())
                .time("binarize", || binarize(&column, 3.0))
                .time("impute", || impute(&column, f64::NAN, 1.0))
                .time("assemble as 20 columns", || assemble(&parts, Keep))
                .time("Mean", || accumulate(Mean::new(f64::NAN), &input))
                .time("median", || accumulate(Quantiles::new(1, &[0.5])?, &input));
        }
    }
}

fn distributions(criterion: &mut Criterion) {
    let bell = numbers(ROWS);
    let mapped = |map: fn(f64) -> f64| bell.unary::<_, Float64Type>(map);
    for (name, column) in [
        ("bell-shaped numbers", bell.clone()),
        ("skewed numbers", mapped(|value| (2.0 * value).exp())),
        ("timestamps", mapped(|value| 1.7e9 + (value * 1e5).round())),
        ("numbers, half of them zero", mapped(|value| (value - 3.0).max(0.0))),
    ] {
        let input = [Values::from(column.clone())];
        let mut group = Group::new(criterion, &format!("4M {name}"), ROWS * 8);
        for buckets in [4, 16, 1000, 20_000] {
            let shares: Vec<f64> =
                (1..buckets).map(|at| f64::from(at) / f64::from(buckets)).collect();
            let quantiles = || accumulate(Quantiles::new(1, &shares)?, &input);
            let mut inner = quantiles().expect("a column with values").concat();
            inner.dedup();
            let bounds = [&[f64::NEG_INFINITY][..], &inner, &[f64::INFINITY]].concat();
            let splits = Splits::try_new(bounds).expect("ascending quantiles");
            group
                .time(&format!("Quantiles for {buckets}"), quantiles)
                .time(&format!("bucketize in {buckets}"), || bucketize(&column, &splits, Keep));
        }
    }
}
