use featherwork_kernels::lsh::{MinHash, min_hash};
use featherwork_kernels::support::simd::at_every_level;
use featherwork_kernels::vector::{Factor, Projection, interact, project};
use featherwork_kernels::{SparseVectors, Values};
use rand::RngExt;

use crate::data::{for_each_length, rng, rows, vectors};

#[test]
fn an_interaction_has_every_product_in_order() {
    for_each_length(|rng, len| {
        let (lefts, rights) = (vectors(rng, len, 3), vectors(rng, len, 5));
        for (left, right) in lefts.iter().flat_map(|left| rights.iter().map(move |r| (left, r))) {
            let products = |(left, right): (Option<Vec<f64>>, Option<Vec<f64>>)| {
                let right = right?;
                Some(left?.iter().flat_map(|a| right.iter().map(move |b| a * b)).collect())
            };
            let expected: Vec<_> = rows(left).into_iter().zip(rows(right)).map(products).collect();
            let inputs = [left, right].map(|input| Values::from(input.clone()));
            let factors = [left, right].map(|input| Factor::new(input.shape()));
            assert_eq!(rows(&interact(&inputs, &factors).unwrap()), expected);
        }
    });
}

#[test]
fn a_projection_is_a_sum_of_products() {
    for (size, width) in [(5, 3), (16, 8), (45, 13), (530, 9)] {
        // Sums of products of these numbers are exact in any order.
        let weights: Vec<f64> = (0..size * width).map(|at| (at * 7 % 11) as f64 - 5.0).collect();
        let projection = Projection::try_new(size, width, weights.clone()).unwrap();
        let product = |row: Vec<f64>| -> Vec<f64> {
            let term = |slot: usize, column: usize| row[slot] * weights[slot * width + column];
            (0..width).map(|column| (0..size).map(|slot| term(slot, column)).sum()).collect()
        };
        for input in vectors(&mut rng(), 256 + 53, size) {
            let expected: Vec<_> = rows(&input).into_iter().map(|row| row.map(product)).collect();
            at_every_level(|| assert_eq!(rows(&project(&input, &projection).unwrap()), expected));
        }
    }
}

#[test]
fn a_min_hash_is_the_least_remainder() {
    let (size, mut rng) = (i32::MAX, rng());
    let functions = MinHash::from_seed(11, 3).unwrap();
    let slots: Vec<i32> =
        (0..200).map(|at| at % 4 * (size / 4) + rng.random_range(0..size / 4)).collect();
    let hash = |row: &[i32], &(a, b): &(u32, u32)| {
        let remainder =
            |slot: &i32| ((*slot as u64 + 1) * u64::from(a) + u64::from(b)) % 2_038_074_743;
        row.iter().map(remainder).min().unwrap() as f64
    };
    let expected: Vec<f64> = slots
        .chunks(4)
        .flat_map(|row| functions.coefficients().iter().map(move |pair| hash(row, pair)))
        .collect();
    let (offsets, values) = ((0..=200).step_by(4).collect(), vec![1.0; 200].into());
    let sets = SparseVectors::try_new(size as usize, offsets, slots.into(), values, None);
    let sets = sets.unwrap().into();
    at_every_level(|| assert_eq!(min_hash(&sets, &functions).unwrap().values(), &expected[..]));
}
