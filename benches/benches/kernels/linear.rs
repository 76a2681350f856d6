use arrow_array::Float64Array;
use criterion::Criterion;
use featherwork_benches::{Group, indices, matrix, numbers, sparse};
use featherwork_kernels::linear::{DiscreteBayes, FactorizationMachine, GaussianBayes, LinearMap};
use featherwork_kernels::neural::Perceptron;
use featherwork_kernels::prediction::{ClassScores, Finish, Scorer};
use featherwork_kernels::recommendation::{Factors, predict_ratings};

const VALID: &str = "a benchmark's model is valid";

fn weights(len: usize) -> Vec<f64> {
    numbers(len).values().iter().map(|number| (number - 3.0) / 8.0).collect()
}

fn linear(size: usize, width: usize) -> LinearMap {
    LinearMap::try_new(size, weights(size * width), weights(width)).expect(VALID)
}

pub(crate) fn all(criterion: &mut Criterion) {
    dense(criterion);
    text(criterion);
    one_row(criterion);
    ratings(criterion);
}

fn dense(criterion: &mut Criterion) {
    let vectors = matrix(200_000, 32);
    let [binary, three, many] = [1, 3, 40].map(|width| linear(32, width));
    let machine = FactorizationMachine::try_new(binary.clone(), 8, weights(32 * 8)).expect(VALID);
    let bayes = GaussianBayes::try_new(32, weights(96), vec![2.0; 96], weights(3)).expect(VALID);
    let network = Perceptron::try_new(&[32, 16, 3], &weights(33 * 16 + 17 * 3)).expect(VALID);
    let logistic =
        |margin: &[f64], out: &mut [f64]| ClassScores::LogOdds.probabilities(margin, out);
    let softmax = |logits: &[f64], out: &mut [f64]| ClassScores::Logits.probabilities(logits, out);
    Group::new(criterion, "linear on 200K x 32", vectors.values().inner().len())
        .time("one margin", || binary.score(&vectors))
        .time("probabilities of 2 classes", || logistic.rows(&binary.score(&vectors)?, 2))
        .time("margins of 3 classes", || three.score(&vectors))
        .time("margins of 40 classes", || many.score(&vectors))
        .time("probabilities of 40 classes", || softmax.rows(&many.score(&vectors)?, 40))
        .time("factorization machine of rank 8", || machine.score(&vectors))
        .time("Gaussian Bayes of 3 classes", || bayes.score(&vectors))
        .time("perceptron with 16 hidden", || network.score(&vectors));
}

fn text(criterion: &mut Criterion) {
    let size = 1 << 18;
    let counts = sparse(100_000, size, 50).to_sparse().expect(VALID);
    let (offsets, slots) = (counts.offsets().clone(), counts.indices().clone());
    let ones = vec![1.0; slots.len()].into();
    let counts = featherwork_kernels::SparseVectors::try_new(size, offsets, slots, ones, None);
    let counts = featherwork_kernels::Vectors::from(counts.expect(VALID));
    let binary = linear(size, 1);
    let bayes = DiscreteBayes::multinomial(size, weights(size * 20), weights(20)).expect(VALID);
    Group::new(criterion, "linear on 100K x 50 of 2^18", counts.values().len() * 12)
        .time("one margin", || binary.score(&counts))
        .time("naive Bayes of 20 classes", || bayes.score(&counts));
}

fn one_row(criterion: &mut Criterion) {
    let (vectors, binary) = (matrix(1, 32), linear(32, 1));
    Group::new(criterion, "linear on 1 x 32", 32 * 8)
        .time("as a batch", || binary.score(&vectors))
        .time("as a row", || {
            let mut margin = [0.0];
            binary.score_row(std::hint::black_box(vectors.row(0)), &mut [], &mut margin)?;
            Ok(margin)
        });
}

fn ratings(criterion: &mut Criterion) {
    let values = weights(50_000 * 16).into_iter().map(|weight| weight as f32).collect();
    let factors = Factors::try_new((0..50_000).collect(), 16, values).expect(VALID);
    let whole = |ids: Float64Array| ids.values().iter().map(|id| *id as i32).collect::<Vec<_>>();
    let (users, items) = (whole(indices(1_000_000, 50_000)), whole(indices(1_000_000, 5_000)));
    Group::new(criterion, "ALS on 1M pairs", 8_000_000)
        .time("rank 16", || predict_ratings((&users, &factors), (&items, &factors)));
}
