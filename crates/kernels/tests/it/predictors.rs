//! The scorers of the linear family, against their formulas and against their own one-row form.

use std::sync::Arc;

use featherwork_kernels::Vectors;
use featherwork_kernels::linear::{
    DiscreteBayes, FactorizationMachine, GaussianBayes, IsotonicCurve, LinearMap, one_vs_rest,
};
use featherwork_kernels::neural::Perceptron;
use featherwork_kernels::prediction::{ClassScores, Classifier, Scorer};
use featherwork_kernels::recommendation::Factors;
use rand::RngExt;
use rand::rngs::StdRng;

use crate::data::{for_each_length, rng, rows, vectors};

fn weights(rng: &mut StdRng, len: usize) -> Vec<f64> {
    (0..len).map(|_| rng.random_range(-1.0..1.0)).collect()
}

fn linear(rng: &mut StdRng, size: usize, width: usize) -> LinearMap {
    LinearMap::try_new(size, weights(rng, size * width), weights(rng, width)).unwrap()
}

fn margins(map: &LinearMap, row: &[f64]) -> Vec<f64> {
    let by_score = map.weights_by_score();
    let dot =
        |score| row.iter().zip(&by_score[score * row.len()..]).fold(0.0, |sum, (x, w)| sum + x * w);
    map.intercepts().iter().enumerate().map(|(score, intercept)| dot(score) + intercept).collect()
}

fn sigmoid(sum: f64) -> f64 {
    let mut probabilities = [0.0; 2];
    ClassScores::LogOddsOfPositive.probabilities(&[sum], &mut probabilities);
    probabilities[1]
}

/// Dense and sparse, as a batch and row by row, the scores have the very bits of `formula`.
fn assert_scores(scorer: &dyn Scorer, both: &[Vectors], formula: impl Fn(&[f64]) -> Vec<f64>) {
    let expected: Vec<_> = rows(&both[0]).iter().map(|row| row.as_deref().map(&formula)).collect();
    let (mut scratch, mut scores) = (vec![7.0; scorer.scratch_len()], vec![7.0; scorer.width()]);
    for vectors in both {
        assert_eq!(rows(&scorer.score(vectors).unwrap().into()), expected);
        for (row, expected) in expected.iter().enumerate().take(40) {
            if let Some(expected) = expected {
                scorer.score_row(vectors.row(row), &mut scratch, &mut scores).unwrap();
                assert_eq!(scores, *expected);
            }
        }
    }
}

#[test]
fn a_margin_is_a_plain_sum_in_slot_order() {
    for_each_length(|rng, len| {
        for (size, width) in [(0, 1), (1, 1), (13, 1), (5, 3), (3, 8), (2, 19)] {
            let map = linear(rng, size, width);
            assert_scores(&map, &vectors(rng, len.min(300), size), |row| margins(&map, row));
        }
    });
}

#[test]
fn margins_are_the_same_across_threads() {
    let map = linear(&mut rng(), 12, 1);
    assert_scores(&map, &vectors(&mut rng(), 70_000, 12), |row| margins(&map, row));
}

#[test]
fn an_absent_weight_or_value_adds_nothing() {
    let map = LinearMap::try_new(3, vec![f64::NEG_INFINITY, 0.0, 2.0], vec![1.0]).unwrap();
    let rows = Vectors::from_rows([[0.0, 1.0, 3.0], [0.0, f64::NAN, 3.0]]);
    let dense = map.score(&rows).unwrap();
    assert!(dense.row(0) == [7.0] && dense.row(1)[0].is_nan());
    let sparse = map.with_sparse_weights(true);
    assert_eq!(sparse.score(&rows).unwrap().values(), &[7.0, 7.0]);
    assert!(sparse.linear_terms().is_none());
}

#[test]
fn a_perceptron_applies_its_layers_in_turn() {
    for_each_length(|rng, len| {
        let layers = [linear(rng, 4, 9), linear(rng, 9, 2), linear(rng, 2, 3)];
        let all = layers.iter().flat_map(|layer| [layer.weights(), layer.intercepts()].concat());
        let network = Perceptron::try_new(&[4, 9, 2, 3], &all.collect::<Vec<_>>()).unwrap();
        assert_scores(&network, &vectors(rng, len.min(100), 4), |row| {
            layers[1..].iter().fold(margins(&layers[0], row), |sums, layer| {
                let active: Vec<_> = sums.into_iter().map(sigmoid).collect();
                margins(layer, &active)
            })
        });
    });
}

#[test]
fn a_factorization_machine_adds_a_term_for_each_factor() {
    for_each_length(|rng, len| {
        let (map, factors) = (linear(rng, 5, 1), weights(rng, 5 * 11));
        let machine = FactorizationMachine::try_new(map.clone(), 11, factors.clone()).unwrap();
        assert_scores(&machine, &vectors(rng, len.min(100), 5), |row| {
            let pairs = |factor: usize| {
                let terms = row.iter().enumerate().map(|(slot, x)| factors[slot * 11 + factor] * x);
                let sum: f64 = terms.clone().sum();
                0.5 * (sum * sum - terms.map(|term| term * term).sum::<f64>())
            };
            vec![(0..11).map(pairs).fold(margins(&map, row)[0], |sum, term| sum + term)]
        });
    });
}

#[test]
fn gaussian_bayes_counts_the_slots_that_a_sparse_row_lacks() {
    let bayes = GaussianBayes::try_new(2, vec![1.0, -3.0], vec![1.0, 1.0], vec![-0.5]).unwrap();
    assert_scores(&bayes, &vectors(&mut rng(), 50, 2), |row| {
        vec![-0.5 - ((row[0] - 1.0).powi(2) + (row[1] + 3.0).powi(2)) / 2.0]
    });
}

#[test]
fn complement_bayes_normalizes_its_scores() {
    let bayes = DiscreteBayes::complement(1, vec![2.0, 2.0], 2).unwrap();
    assert_scores(&bayes, &[Vectors::from_rows([[0.0]])], |_| vec![-(2.0_f64.ln()); 2]);
}

#[test]
fn one_vs_rest_gives_the_same_whether_or_not_its_models_are_joined() {
    let rng = &mut rng();
    let maps = [linear(rng, 6, 1), linear(rng, 6, 1), linear(rng, 6, 1)];
    for sparse in [false, true] {
        let models = maps.iter().map(|map| Classifier {
            scorer: Arc::new(map.clone().with_sparse_weights(sparse)),
            scores: ClassScores::LogOdds,
        });
        let scorer = one_vs_rest(models.collect()).unwrap();
        assert_eq!(scorer.linear_terms().is_none(), sparse);
        assert_scores(&*scorer, &vectors(rng, 50, 6), |row| {
            maps.iter().map(|map| margins(map, row)[0]).collect()
        });
    }
}

#[test]
fn an_isotonic_curve_is_straight_between_its_boundaries() {
    let curve = IsotonicCurve::try_new(vec![0.0, 2.0, 2.0, 2.0, 4.0], vec![1., 2., 3., 4., 8.]);
    let curve = curve.unwrap();
    let found = [-1.0, 1.0, 2.0, 3.0, 4.0, 9.0, -f64::NAN].map(|x| curve.at(x));
    assert_eq!(found, [1.0, 1.5, 3.0, 6.0, 8.0, 8.0, 8.0]);
    IsotonicCurve::try_new(vec![1.0, 0.0], vec![0.0, 1.0]).unwrap_err();
}

#[test]
fn factors_need_distinct_ids() {
    Factors::try_new(vec![3, 3], 1, vec![1.0, 2.0]).unwrap_err();
}
