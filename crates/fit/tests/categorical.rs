//! The accumulators of labels and categories, against maps.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow_array::{
    ArrayRef, BooleanArray, Decimal128Array, DictionaryArray, Float32Array, Float64Array,
    Int32Array, StringArray, UInt64Array,
};
use featherwork_fit::categorical::{LabelCounts, LabelOrder};
use featherwork_fit::{Accumulator, Progress};
use featherwork_kernels::Values;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// What `accumulator` learns when `blocks` go in turn to three forks, of which one is exported.
fn learned<A: Accumulator>(mut accumulator: A, blocks: &[Vec<Values>]) -> A::Output {
    let mut forks = [0; 3].map(|_| accumulator.fork());
    blocks.iter().enumerate().for_each(|(at, block)| forks[at % 3].update(block).unwrap());
    let [first, second, third] = forks;
    accumulator.merge(first).unwrap();
    accumulator.merge(second).unwrap();
    accumulator.import(&third.export().unwrap()).unwrap();
    let Ok(Progress::Done(output)) = accumulator.finish() else { panic!("one round is enough") };
    output
}

/// Columns of each kind of label, with the text of each row.
fn label_columns() -> Vec<(ArrayRef, Vec<Option<String>>)> {
    let mut rng = StdRng::seed_from_u64(5);
    let mut pick = |_| Some(rng.random_range(0..900)).filter(|_| rng.random_bool(0.9));
    let picks: Vec<Option<i32>> = (0..3000).map(&mut pick).collect();
    let text = |label: &dyn Fn(i32) -> Option<String>| -> Vec<_> {
        picks.iter().map(|pick| label((*pick)?)).collect()
    };
    let codes = Int32Array::from(picks.clone());
    let half = |pick: i32| if pick % 9 == 0 { f32::NAN } else { pick as f32 / 2.0 };
    let halves = text(&|pick| (pick % 9 != 0).then(|| format!("{:?}", half(pick))));
    let word = |pick: i32| (pick % 7 != 0).then(|| ["NaN", "1", "a"][pick as usize % 3].repeat(9));
    let decimals = |scale| {
        let decimals: Decimal128Array = codes.unary(i128::from);
        Arc::new(decimals.with_precision_and_scale(9, scale).unwrap())
    };
    let coded = |values: ArrayRef| Arc::new(DictionaryArray::new(codes.clone(), values));
    let unsigned: UInt64Array = codes.unary(|pick| !(pick as u64));
    let floats: Float32Array = codes.unary(half);
    vec![
        (Arc::new(codes.clone()), text(&|pick| Some(pick.to_string()))),
        (Arc::new(unsigned), text(&|pick| Some((!(pick as u64)).to_string()))),
        (Arc::new(floats), halves.clone()),
        (
            coded(Arc::new((0..1000).map(|at| f64::from(half(at))).collect::<Float64Array>())),
            halves,
        ),
        (coded(Arc::new((0..1000).map(word).collect::<StringArray>())), text(&word)),
        (decimals(0), text(&|pick| Some(pick.to_string()))),
        (decimals(1), text(&|pick| Some(format!("{}.{}", pick / 10, pick % 10)))),
        (
            Arc::new(BooleanArray::from_unary(&codes, |pick| pick < 9)),
            text(&|pick| Some((pick < 9).to_string())),
        ),
    ]
}

#[test]
fn labels_of_any_type_are_counted_as_their_text() {
    let columns = label_columns();
    for columns in columns.chunks(1).chain([&columns[..]]) {
        let mut counts = BTreeMap::<String, u64>::new();
        for label in columns.iter().flat_map(|(_, text)| text).flatten() {
            *counts.entry(label.clone()).or_default() += 1;
        }
        let mut expected: Vec<_> = counts.into_iter().collect();
        expected.sort_by_key(|(_, count)| *count);
        for rows in [50, 3000] {
            let blocks = columns.iter().flat_map(|(column, _)| {
                (0..3000).step_by(rows).map(|start| vec![column.slice(start, rows).into()])
            });
            let blocks: Vec<_> = blocks.collect();
            assert_eq!(learned(LabelCounts::new(LabelOrder::FrequencyAsc), &blocks), expected);
        }
    }
}
