use std::sync::Arc;

use arrow_array::builder::{ListBuilder, StringBuilder};
use arrow_array::{ArrayRef, StringArray};
use featherwork_kernels::support::simd;
use featherwork_kernels::text::{WordVectors, tokenize};
use featherwork_kernels::{ErrorKind, Values, Vectors};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::{Accumulator, BLOCK_ROWS, Progress, accumulate};

fn tokens(rows: impl IntoIterator<Item = Option<impl AsRef<str>>>) -> Values {
    let rows: StringArray = rows.into_iter().collect();
    Values::Array(Arc::new(tokenize(&rows).unwrap()))
}

/// Fits as a cluster would: each part in a fork of its own, whose state travels as Arrow data.
fn fit_apart<A: Accumulator>(mut accumulator: A, parts: &[Values]) -> A::Output {
    loop {
        for part in parts {
            let mut fork = accumulator.fork();
            fork.update(std::slice::from_ref(part)).unwrap();
            accumulator.import(&fork.export().unwrap()).unwrap();
        }
        match accumulator.finish().unwrap() {
            Progress::Done(output) => return output,
            Progress::Again(next) => accumulator = next,
        }
    }
}

/// Sentences that each draw on one of six topics of twelve words, with some words common to all.
fn topics(sentences: usize) -> Values {
    let mut rng = StdRng::seed_from_u64(1);
    tokens((0..sentences).map(|_| {
        let topic = rng.random_range(0..6);
        let word = |_| match rng.random_range(0..15) {
            common @ 12.. => format!("common{common}"),
            word => format!("{topic}:{word}"),
        };
        Some((0..10).map(word).collect::<Vec<_>>().join(" "))
    }))
}

/// The share of the five nearest neighbours of topical words that come from the same topic.
fn purity(vectors: &WordVectors) -> f64 {
    let words = vectors.words().terms().filter(|word| word.contains(':'));
    let hits = words.flat_map(|word| {
        let neighbours = vectors.find_synonyms(word, 5).unwrap();
        neighbours.into_iter().map(move |(other, _)| other[..2] == word[..2])
    });
    hits.filter(|hit| *hit).count() as f64 / (6 * 12 * 5) as f64
}

fn small() -> Word2VecSettings {
    Word2VecSettings { vector_size: 16, window_size: 3, step_size: 0.05, ..Default::default() }
}

fn training(settings: Word2VecSettings) -> Word2VecTraining {
    Word2VecTraining::new(settings).unwrap()
}

#[test]
fn terms_are_counted_alike_however_the_rows_are_shared() {
    let rows = tokens([Some("a a a b"), None, Some("b c"), Some("c d b"), Some("d")]);
    let counts = || TermCounts::new(2).with_document_range(0.5, 2.0);
    let parts = [rows.slice(0, 3), rows.slice(3, 0), rows.slice(3, 2)];
    for terms in [accumulate(counts(), &[rows]).unwrap(), fit_apart(counts(), &parts)] {
        assert!(terms.vocabulary.terms().eq(["c", "d"]));
        assert_eq!(terms.counts, [2, 2]);
    }
}

#[test]
fn null_tokens_and_what_hides_under_a_null_row_are_no_terms() {
    let mut rows = ListBuilder::new(StringBuilder::new());
    rows.values().append_value("hidden");
    rows.append(false);
    rows.append_value([None, Some("seen")]);
    let rows: ArrayRef = Arc::new(rows.finish());
    let terms = accumulate(TermCounts::new(9), &[rows.into()]).unwrap();
    assert!(terms.vocabulary.terms().eq(["seen"]));
}

#[test]
fn only_values_above_zero_count_towards_a_document_frequency() {
    let rows = Vectors::from_rows([[1.0, 0.0, -1.0], [2.0, 3.0, f64::NAN], [0.0, 0.0, 0.0]]);
    let parts =
        [rows.slice(0, 1).into(), Vectors::from(rows.slice(1, 2).to_sparse().unwrap()).into()];
    let learnt = fit_apart(DocumentFrequencies::new(3, 2).unwrap(), &parts);
    assert_eq!((learnt.frequencies, learnt.documents), (vec![2, 1, 0], 3));
    assert_eq!(learnt.weights, [(4.0_f64 / 3.0).ln(), 0.0, 0.0]);
}

#[test]
fn word2vec_finds_the_topics() {
    let corpus = [topics(1000)];
    let untrained = Word2VecSettings { passes: 0, ..small() };
    assert!(purity(&accumulate(training(untrained), &corpus).unwrap()) < 0.3);
    assert!(purity(&accumulate(training(small()), &corpus).unwrap()) >= 0.9);
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn word2vec_finds_the_topics_on_several_threads() {
    for threads in [2, 8] {
        let training = training(Word2VecSettings { threads, ..small() });
        let vectors = on_threads(threads, || accumulate(training, &[topics(1700)])).unwrap();
        assert!(purity(&vectors) >= 0.9, "{threads} threads");
    }
}

#[test]
fn word2vec_finds_the_topics_in_several_processes() {
    let corpus = topics(800);
    let parts = [corpus.slice(0, 400), corpus.slice(400, 0), corpus.slice(400, 400)];
    let vectors = fit_apart(training(Word2VecSettings { passes: 2, ..small() }), &parts);
    assert!(purity(&vectors) >= 0.9);
}

#[test]
fn a_change_that_every_process_makes_counts_once() {
    // With all rows alike and one window width, every fork makes the same changes.
    let settings = Word2VecSettings { window_size: 1, step_size: 0.1, min_count: 1, ..small() };
    let part = tokens([Some("a b c")]);
    let fit = |forks| fit_apart(training(settings), &vec![part.clone(); forks]).values().clone();
    let untrained = Word2VecSettings { passes: 0, ..settings };
    let start = fit_apart(training(untrained), std::slice::from_ref(&part)).values().clone();
    let moved = |forks| fit(forks).iter().zip(&start).map(|(a, b)| (a - b).abs()).sum::<f32>();
    let ratio = moved(40) / moved(10);
    assert!((0.9..1.2).contains(&ratio), "{ratio}");
}

#[test]
fn the_size_of_the_pool_does_not_change_the_vectors() {
    // Enough rows for several blocks, whose equally frequent words arrive out of Java's order.
    let corpus = [tokens((0..3 * BLOCK_ROWS).map(|row| Some(format!("{} x", row / 64))))];
    let fit = || accumulate(training(small()), &corpus).unwrap().values().clone();
    assert_eq!(on_threads(3, fit), on_threads(1, fit));
}

#[test]
fn what_hides_under_a_null_row_does_not_change_the_vectors() {
    let fit = |hidden: &[&str]| {
        let mut rows = ListBuilder::new(StringBuilder::new());
        hidden.iter().for_each(|word| rows.values().append_value(word));
        rows.append(false);
        rows.append_value(["a", "b", "c", "d"].map(Some));
        let rows: ArrayRef = Arc::new(rows.finish());
        let settings = Word2VecSettings { min_count: 1, ..small() };
        accumulate(training(settings), &[rows.into()]).unwrap().values().clone()
    };
    assert_eq!(fit(&["c", "a"]), fit(&[]));
}

#[test]
fn the_seed_alone_fixes_the_vectors() {
    let settings = Word2VecSettings {
        vector_size: 20,
        min_count: 1,
        max_sentence_length: 4,
        passes: 2,
        ..small()
    };
    let corpus = [topics(12)];
    let fit = |settings| accumulate(training(settings), &corpus).unwrap().values().clone();
    let expected = fit(settings);
    simd::at_every_level(|| assert_eq!(fit(settings), expected));
    assert_eq!(*fit_apart(training(settings), &corpus).values(), expected);
    assert_ne!(fit(Word2VecSettings { seed: 1, ..settings }), expected);

    let mut by_row = training(settings);
    let vectors = loop {
        (0..12).for_each(|row| by_row.update(&[corpus[0].slice(row, 1)]).unwrap());
        match by_row.finish().unwrap() {
            Progress::Done(vectors) => break vectors,
            Progress::Again(next) => by_row = next,
        }
    };
    assert_eq!(*vectors.values(), expected);
}

#[test]
fn no_context_crosses_the_end_of_a_sentence() {
    let corpus = [topics(20)];
    let fit = |settings| accumulate(training(settings), &corpus).unwrap().values().clone();
    let single_words = Word2VecSettings { max_sentence_length: 1, ..small() };
    assert_eq!(fit(single_words), fit(Word2VecSettings { passes: 0, ..small() }));
}

#[test]
fn an_absurd_or_diverging_training_is_refused() {
    let kind = |settings| accumulate(training(settings), &[topics(40)]).unwrap_err().kind();
    assert_eq!(kind(Word2VecSettings { vector_size: 1 << 30, ..small() }), ErrorKind::TooLarge);
    assert_eq!(kind(Word2VecSettings { step_size: 1e60, ..small() }), ErrorKind::InvalidValue);
}
