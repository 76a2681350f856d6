use arrow_array::Float64Array;
use featherwork_kernels::binning::{Splits, binarize, binarize_vectors, bucketize};
use featherwork_kernels::support::simd::at_every_level;
use featherwork_kernels::{ErrorKind, HandleInvalid};
use rand::RngExt;

use crate::data::{LARGE, column, for_each_length, mapped, number, rows, vectors};

#[test]
fn buckets_are_those_of_a_linear_search() {
    for_each_length(|rng, len| {
        for count in [2, 5, 40, 80] {
            let bounds: Vec<f64> =
                (0..=count).map(|at| f64::from(at) * 20.0 / f64::from(count) - 10.0).collect();
            let splits = Splits::try_new(bounds.clone()).unwrap();
            let input = column(rng, len, |rng| match rng.random_range(0..20) {
                0 => f64::NAN,
                1 => -0.0,
                2 => 10.0,
                _ => number(rng),
            });
            let bucket = |value: f64| {
                bounds[1..bounds.len() - 1]
                    .iter()
                    .filter(|bound| bound.total_cmp(&value).is_le())
                    .count() as f64
            };
            for (handling, for_nan) in
                [(HandleInvalid::Keep, Some(count.into())), (HandleInvalid::Skip, None)]
            {
                let expected = input
                    .iter()
                    .map(|value| if value?.is_nan() { for_nan } else { value.map(bucket) });
                assert_eq!(
                    bucketize(&input, &splits, handling).unwrap(),
                    expected.collect::<Float64Array>()
                );
            }
        }
    });
}

#[test]
fn of_several_bad_rows_the_first_is_reported() {
    let mut values = vec![0.5; LARGE];
    (values[LARGE / 2 - 1], values[LARGE / 2 + 4096], values[LARGE - 1]) = (7.0, 8.0, 9.0);
    let splits = Splits::try_new([0.0, 1.0, 2.0]).unwrap();
    let error = bucketize(&Float64Array::from(values), &splits, HandleInvalid::Keep).unwrap_err();
    assert_eq!(
        (error.kind(), error.row(), error.value()),
        (ErrorKind::InvalidValue, Some(LARGE / 2 - 1), Some("7.0"))
    );
}

#[test]
fn binarizing_is_a_comparison() {
    for_each_length(|rng, len| {
        for threshold in [-1.0, 0.0, 2.5] {
            let input = column(rng, len, number);
            let expected =
                input.iter().map(|value| f64::from(value.is_some_and(|value| value > threshold)));
            assert_eq!(binarize(&input, threshold).unwrap(), expected.collect::<Float64Array>());
            for input in vectors(rng, len, 3) {
                let output = binarize_vectors(&input, threshold).unwrap();
                assert_eq!(rows(&output), mapped(&input, |_, value| f64::from(value > threshold)));
                assert_eq!(
                    output.shape().is_sparse(),
                    input.shape().is_sparse() && threshold >= 0.0
                );
            }
        }
    });
}

#[test]
fn splits_of_any_spacing_give_the_buckets_of_a_binary_search() {
    let spacings: [fn(f64) -> f64; 6] = [
        |share| share * 6.0 - 3.0,
        |share| (share * 40.0).exp(),
        |share| (share - 0.5).powi(9),
        |share| (share - 0.5) * f64::MAX * 1.9,
        |share| f64::from_bits((share * 3000.0) as u64),
        |share| if share < 0.9 { 1e9 + share } else { 1e300 * share },
    ];
    for (spacing, count) in spacings.iter().flat_map(|each| [11, 12, 64, 1000].map(|n| (each, n))) {
        let inner: Vec<f64> = (0..count).map(|at| spacing(at as f64 / count as f64)).collect();
        let bounds = [&[f64::NEG_INFINITY][..], &inner, &[f64::INFINITY]].concat();
        let near = bounds.iter().flat_map(|bound| [bound.next_down(), *bound, bound.next_up()]);
        let input: Float64Array = near.chain([-0.0, 0.0, 1.0, f64::NAN, -f64::NAN]).collect();
        let expected = input.values().iter().map(|value| match value.is_nan() {
            true => count as f64 + 1.0,
            false => inner.partition_point(|split| split.total_cmp(value).is_le()) as f64,
        });
        let (splits, expected) = (Splits::try_new(bounds).unwrap(), expected.collect::<Vec<_>>());
        at_every_level(|| {
            let buckets = bucketize(&input, &splits, HandleInvalid::Keep).unwrap();
            assert_eq!(buckets.values(), &expected[..]);
        });
    }
}
