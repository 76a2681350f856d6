use std::collections::BTreeMap;

use arrow_array::Float64Array;
use featherwork_kernels::support::ordered;
use featherwork_kernels::support::simd::at_every_level;
use featherwork_kernels::tree::Tree;
use featherwork_kernels::{ErrorKind, Values, Vectors};
use rand::prelude::*;

use super::cells::Cell;
use super::examples::Example;
use super::survey::Sizes;
use super::thresholds::{Search, Searched, walk};
use super::{TreeOptions, TreeTrainer};
use crate::{Accumulator, Progress, accumulate};

/// Spread evenly; mostly zero; a tight cluster among far outliers; and three categories.
fn vectors(rows: usize, rng: &mut StdRng) -> Vectors {
    Vectors::from_rows((0..rows).map(|row| {
        let x = rng.random_range(-1.0..1.0);
        let cluster = if row % 4 == 0 { 10_f64.powf(200.0 * x) } else { 1e6 + x * 1e-4 };
        [x, if row % 5 == 0 { rng.random() } else { 0.0 }, cluster, (row % 3) as f64]
    }))
}

#[test]
fn thresholds_are_those_of_a_walk_over_every_value() {
    let vectors = vectors(20_000, &mut StdRng::seed_from_u64(1));
    let example = |row| Example { row, class: 0, weight: (1 + row % 3) as f64 };
    let examples: Vec<_> = (0..vectors.len()).map(example).collect();
    for max_bins in [2, 32, 700] {
        let mut search = Search::new(Sizes { classes: 2, max_bins, unit: 1.0 }, &[None; 4]);
        let mut rounds = 0;
        let found = loop {
            rounds += 1;
            search.update(&vectors, &examples);
            match search.finish().unwrap() {
                Searched::Done(thresholds) => break thresholds,
                Searched::Again(next) => search = next,
            }
        };
        assert!((2..=4).contains(&rounds), "{rounds} rounds");
        for (slot, found) in found.iter().enumerate() {
            let mut weights = BTreeMap::<u64, u64>::new();
            for Example { row, weight, .. } in &examples {
                *weights.entry(ordered(vectors.row(*row).get(slot))).or_default() += *weight as u64;
            }
            let cells: Vec<_> = weights.iter().map(|(key, sum)| Cell::of(*key, *sum)).collect();
            assert_eq!(*found, walk(&cells, weights.values().sum(), max_bins).0);
        }
    }
}

fn in_parts(options: &TreeOptions, columns: &[Values], rows: usize) -> Tree {
    let (mut trainer, len) = (TreeTrainer::new(options.clone()).unwrap(), columns[0].len());
    loop {
        trainer.import(&trainer.fork().export().unwrap()).unwrap();
        for start in (0..len).step_by(rows).rev() {
            let part = columns.iter().map(|column| column.slice(start, rows.min(len - start)));
            let mut fork = trainer.fork();
            fork.update(&part.collect::<Vec<_>>()).unwrap();
            trainer.import(&fork.export().unwrap()).unwrap();
        }
        match trainer.finish().unwrap() {
            Progress::Done(tree) => return tree,
            Progress::Again(next) => trainer = next,
        }
    }
}

#[test]
fn the_tree_depends_on_nothing_but_the_rows() {
    let mut rng = StdRng::seed_from_u64(2);
    let dense = vectors(4000, &mut rng);
    let label = |row| (dense.row(row).values()[0] + rng.random_range(1.0..2.0)).floor();
    let labels: Float64Array = (0..4000).map(label).collect();
    let weights: Float64Array = (0..4000).map(|row| (row % 9 > 0).then(|| rng.random())).collect();
    let mut columns = [dense.clone().into(), labels.into(), weights.into()];
    let options = TreeOptions { weighted: true, categorical: vec![(3, 3)], ..TreeOptions::new(4) };
    let train = |columns: &[Values]| accumulate(TreeTrainer::new(options.clone())?, columns);
    let tree = train(&columns).unwrap();
    assert_eq!((tree.depth(), tree.num_classes(), tree.nodes()[0].rows), (5, 3, 3555));

    at_every_level(|| assert_eq!(in_parts(&options, &columns, 1900), tree));
    assert_eq!(in_parts(&TreeOptions { memory: 0, ..options.clone() }, &columns, 333), tree);
    columns[0] = Vectors::from(dense.to_sparse().unwrap()).into();
    assert_eq!(train(&columns).unwrap(), tree);
}

#[test]
fn a_state_of_another_round_is_refused() {
    let labels = Float64Array::from(vec![0.0, 1.0, 0.0, 1.0]);
    let columns = [Vectors::from_rows([[1.0], [2.0], [3.0], [4.0]]).into(), labels.into()];
    let (mut trainer, mut states) = (TreeTrainer::new(TreeOptions::new(1)).unwrap(), Vec::new());
    loop {
        for state in &states {
            assert_eq!(trainer.import(state).unwrap_err().kind(), ErrorKind::InvalidModel);
        }
        trainer.update(&columns).unwrap();
        states.push(trainer.export().unwrap());
        let Progress::Again(next) = trainer.finish().unwrap() else { break };
        trainer = next;
    }
    assert_eq!(states.len(), 5);
}

#[test]
fn the_fraction_of_a_category_is_dropped() {
    let labels: Float64Array = (0..600).map(|row| f64::from(row % 3 == 1 && row % 7 > 2)).collect();
    let options = TreeOptions { categorical: vec![(0, 3)], ..TreeOptions::new(2) };
    let train = |vectors: Vectors| {
        let trainer = TreeTrainer::new(options.clone()).unwrap();
        accumulate(trainer, &[vectors.into(), labels.clone().into()]).unwrap()
    };
    let [whole, fractional] = [0.0, 0.5].map(|fraction| {
        Vectors::from_rows((0..600).map(|row| [f64::from(row % 3) + fraction, f64::from(row % 7)]))
    });
    let tree = train(whole);
    assert_eq!(tree.depth(), 2);
    assert_eq!(train(fractional.slice(0, 600).to_sparse().unwrap().into()), tree);
    assert_eq!(train(fractional), tree);
}

#[test]
fn a_state_is_bounded_by_the_model_and_not_by_the_rows() {
    // The feature has about 12,288 cells of 24 bytes at most, in a buffer that may be half empty.
    const BOUND: usize = 640_000;
    let mut rng = StdRng::seed_from_u64(3);
    for (rows, parts) in [(40_000, 1), (400_000, 1), (400_000, 10)] {
        let vectors = Vectors::from_rows((0..rows).map(|_| [rng.random_range(-1.0..1.0)]));
        let labels: Float64Array = vectors.values().iter().map(|x| f64::from(*x > 0.3)).collect();
        let columns: [Values; 2] = [vectors.into(), labels.into()];
        let mut trainer =
            TreeTrainer::new(TreeOptions { max_depth: 2, ..TreeOptions::new(1) }).unwrap();
        loop {
            for start in (0..rows).step_by(rows / parts) {
                let mut fork = trainer.fork();
                fork.update(&columns.each_ref().map(|column| column.slice(start, rows / parts)))
                    .unwrap();
                trainer.import(&fork.export().unwrap()).unwrap();
                let bytes = trainer.export().unwrap().get_array_memory_size();
                assert!(bytes <= BOUND, "{bytes} bytes for {rows} rows in {parts} parts");
            }
            let Progress::Again(next) = trainer.finish().unwrap() else { break };
            trainer = next;
        }
    }
}
