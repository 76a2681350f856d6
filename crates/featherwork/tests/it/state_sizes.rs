//! What a partition sends to its driver follows the size of the model, not the number of rows.

use std::sync::Arc;

use arrow_array::builder::{ListBuilder, StringBuilder};
use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray};
use featherwork::kernels::{DenseVectors, Vectors};
use featherwork::{Fitter, Pipeline, PipelineModel, StageType};
use rand::prelude::*;
use serde_json::{Value, json};

const ROWS: usize = 4000;
const PARTITIONS: usize = 2;

/// Continuous numbers, which no state may collect, beside a few categories and words.
fn table(rows: usize) -> RecordBatch {
    let random = &mut StdRng::seed_from_u64(19);
    let mut draw = |len: usize, value: fn(f64) -> f64| -> Float64Array {
        (0..len).map(|_| value(random.random())).collect()
    };
    let vectors = |values: Float64Array| {
        let matrix = DenseVectors::try_new(rows, 2, values.into_parts().1, None).unwrap();
        Vectors::from(matrix).to_array()
    };
    let category = draw(rows, |share| (share * 8.0).floor());
    let word = |row: usize| format!("w{}", category.value(row % rows));
    let mut words = ListBuilder::new(StringBuilder::new());
    (0..rows).for_each(|row| words.append_value([Some(word(row)), Some(word(row + 1))]));
    let columns: [(&str, ArrayRef); 8] = [
        ("number", Arc::new(draw(rows, |share| share * 9.0 - 2.0))),
        ("spiked", Arc::new(draw(rows, |share| share.max(0.05)))),
        ("label", Arc::new(draw(rows, f64::round))),
        ("features", vectors(draw(2 * rows, |share| share + 0.1))),
        ("levels", vectors(draw(2 * rows, |share| (share * 4.0).floor()))),
        ("word", Arc::new(StringArray::from_iter_values((0..rows).map(word)))),
        ("words", Arc::new(words.finish())),
        ("category", Arc::new(category)),
    ];
    RecordBatch::try_from_iter(columns).unwrap()
}

fn estimators() -> Vec<Value> {
    let of = |kind: &str, input: &str| json!({"type": kind, "inputCol": input});
    let with = |mut spec: Value, key: &str, value: Value| {
        spec[key] = value;
        spec
    };
    let selector = |features: &str, label: &str, feature_type: &str, label_type: &str| {
        json!({"type": "UnivariateFeatureSelector", "featuresCol": features, "labelCol": label,
               "featureType": feature_type, "labelType": label_type})
    };
    vec![
        of("StringIndexer", "word"),
        of("OneHotEncoder", "category"),
        of("VectorIndexer", "features"),
        with(of("TargetEncoder", "category"), "outputCol", json!("encoded")),
        with(of("QuantileDiscretizer", "number"), "numBuckets", json!(5)),
        of("Imputer", "number"),
        with(of("Imputer", "number"), "strategy", json!("median")),
        with(of("Imputer", "category"), "strategy", json!("mode")),
        with(of("Imputer", "spiked"), "strategy", json!("mode")),
        of("StandardScaler", "features"),
        of("MinMaxScaler", "features"),
        of("MaxAbsScaler", "features"),
        with(of("RobustScaler", "features"), "withCentering", json!(true)),
        with(of("PCA", "features"), "k", json!(1)),
        of("CountVectorizer", "words"),
        of("IDF", "levels"),
        with(of("Word2Vec", "words"), "vectorSize", json!(2)),
        of("MinHashLSH", "features"),
        with(of("BucketedRandomProjectionLSH", "features"), "bucketLength", json!(1.0)),
        json!({"type": "ChiSqSelector", "featuresCol": "levels"}),
        json!({"type": "VarianceThresholdSelector"}),
        selector("features", "label", "continuous", "categorical"),
        selector("features", "number", "continuous", "continuous"),
        json!({"type": "RFormula", "formula": "label ~ word + number", "featuresCol": "terms"}),
        json!({"type": "DecisionTreeClassifier", "maxDepth": 2}),
    ]
}

fn pipeline(spec: &Value) -> Pipeline {
    Pipeline::from_spec(&json!({ "stages": [spec] })).unwrap()
}

/// Fits as a cluster does. Also returns the bytes of the largest state, merged ones included.
fn fit_apart(spec: &Value, table: &RecordBatch, partitions: usize) -> (PipelineModel, usize) {
    let (mut fitter, mut largest) = (Fitter::new(&pipeline(spec), table).unwrap(), 0);
    let rows = table.num_rows() / partitions;
    while !fitter.is_finished() {
        let (mut merged, read) = (fitter.state(), table.project(fitter.columns()).unwrap());
        for partition in 0..partitions {
            let mut state = fitter.state();
            state.update(&read.slice(partition * rows, rows)).unwrap();
            let bytes = state.into_bytes().unwrap();
            largest = largest.max(bytes.len());
            merged = merged.merge(fitter.read_state(&bytes).unwrap()).unwrap();
        }
        let bytes = merged.into_bytes().unwrap();
        largest = largest.max(bytes.len());
        fitter.advance(fitter.read_state(&bytes).unwrap()).unwrap();
    }
    (fitter.finish().unwrap(), largest)
}

#[test]
fn every_estimator_is_measured() {
    let specs = estimators();
    for kind in StageType::all().filter(|kind| kind.model().is_some()) {
        assert!(specs.iter().any(|spec| spec["type"] == kind.name()), "{}", kind.name());
    }
}

#[test]
fn no_state_grows_with_ten_times_the_rows_or_the_partitions() {
    let large = table(10 * ROWS * PARTITIONS);
    let mut grown = Vec::new();
    for spec in estimators() {
        let (_, small) = fit_apart(&spec, &large.slice(0, ROWS * PARTITIONS), PARTITIONS);
        // A tree finds its thresholds in 8,192 cells for each feature, which few rows leave empty.
        let cells = if spec["type"] == "DecisionTreeClassifier" { 2 * 8192 * 24 } else { 0 };
        for partitions in [PARTITIONS, 10 * PARTITIONS] {
            let (_, bytes) = fit_apart(&spec, &large, partitions);
            // A histogram of a few kilobytes may fill up, or take the place of a few values.
            if bytes > small + small / 2 + cells + (16 << 10) {
                grown.push(format!("{spec}: {small} to {bytes} bytes in {partitions} partitions"));
            }
        }
    }
    assert!(grown.is_empty(), "{grown:#?}");
}

#[test]
fn small_states_give_the_quantiles_and_modes_of_a_local_fit() {
    let table = table(10 * ROWS);
    let mut specs = estimators();
    specs.retain(|spec| {
        spec["strategy"].is_string() || spec["numBuckets"] == 5 || spec["type"] == "RobustScaler"
    });
    // No value repeats here, and only all of them can show that.
    specs.push(json!({"type": "Imputer", "inputCol": "number", "strategy": "mode"}));
    let learned = |model: PipelineModel| format!("{:?}", model.stages()[0].learned());
    for spec in specs {
        let local = learned(pipeline(&spec).fit(&table).unwrap());
        for partitions in [1, 16, 160] {
            assert_eq!(learned(fit_apart(&spec, &table, partitions).0), local, "{spec}");
        }
    }
}
