//! Pooling rare labels, refits that keep their indices, and what a refit changed.

use std::collections::BTreeMap;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, StringArray};
use featherwork::stages::{CountVectorizerModel, RFormulaModel, StringIndexerModel};
use featherwork::{ErrorKind, Fitter, Pipeline, PipelineModel};
use rand::prelude::*;
use serde_json::{Value, json};

const ORDERS: [&str; 4] = ["frequencyDesc", "frequencyAsc", "alphabetDesc", "alphabetAsc"];

fn shops(names: &str) -> RecordBatch {
    let shops: ArrayRef = Arc::new(StringArray::from_iter_values(names.split(' ')));
    let prices: ArrayRef =
        Arc::new(Float64Array::from_iter_values((0..shops.len()).map(|at| at as f64)));
    RecordBatch::try_from_iter([("shop", shops), ("price", prices)]).unwrap()
}

fn random_shops(rng: &mut StdRng) -> String {
    let first = rng.random_range(0..30);
    let name = |_| format!("é{}", first + rng.random_range(0..6) * rng.random_range(0..6));
    (0..80).map(name).collect::<Vec<_>>().join(" ")
}

fn pipeline(stages: Value) -> Pipeline {
    Pipeline::from_spec(&json!({ "stages": stages })).unwrap()
}

fn indexer(more: Value) -> Value {
    let mut spec = json!({"type": "StringIndexer", "inputCol": "shop", "outputCol": "i", "handleInvalid": "keep"});
    spec.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    spec
}

fn labels(model: &PipelineModel) -> Vec<String> {
    model.stages()[0].downcast_ref::<StringIndexerModel>().unwrap().labels().to_vec()
}

/// The labels by the letter of the rule.
fn slow_labels(
    names: &str,
    old: &[String],
    (min, max, order): (usize, usize, &str),
) -> Vec<String> {
    let mut counts = BTreeMap::new();
    names.split(' ').for_each(|name| *counts.entry(name.to_owned()).or_insert(0) += 1);
    let mut new: Vec<(String, usize)> =
        counts.into_iter().filter(|(name, count)| *count >= min && !old.contains(name)).collect();
    new.sort_by_key(|(_, count)| !count);
    new.truncate(max.saturating_sub(old.len()));
    match order {
        "frequencyDesc" => {}
        "frequencyAsc" => new.sort_by_key(|(_, count)| *count),
        "alphabetAsc" => new.sort(),
        _ => new.sort_by(|a, b| b.cmp(a)),
    }
    old.iter().cloned().chain(new.into_iter().map(|(name, _)| name)).collect()
}

/// As a cluster fits: from the pipeline's bytes, and by merging the states of partitions.
fn fit_apart(pipeline: &Pipeline, data: &RecordBatch) -> PipelineModel {
    let mut fitter =
        Fitter::new(&Pipeline::from_bytes(&pipeline.to_bytes().unwrap()).unwrap(), data).unwrap();
    while !fitter.is_finished() {
        let states = [data.slice(0, 33), data.slice(33, data.num_rows() - 33)].map(|part| {
            let mut state = fitter.state();
            state.update(&part.project(fitter.columns()).unwrap()).unwrap();
            fitter.read_state(&state.into_bytes().unwrap()).unwrap()
        });
        fitter.advance(states.into_iter().reduce(|a, b| a.merge(b).unwrap()).unwrap()).unwrap();
    }
    fitter.finish().unwrap()
}

/// The indexer's labels, the vocabulary, the slots of the formula and its labels.
fn all_indices(model: &PipelineModel) -> [Vec<String>; 4] {
    let vectorizer = model.stages()[2].downcast_ref::<CountVectorizerModel>().unwrap();
    let formula = model.stages()[3].downcast_ref::<RFormulaModel>().unwrap();
    let terms = vectorizer.vocabulary().terms().map(Into::into).collect();
    [
        labels(model),
        terms,
        model.slot_names("features").unwrap().iter().collect(),
        formula.labels().unwrap().to_vec(),
    ]
}

#[test]
fn over_any_series_of_refits_no_index_changes() {
    for seed in 0..30 {
        let (rng, mut last) = (&mut StdRng::seed_from_u64(seed), None::<PipelineModel>);
        for month in 0..6 {
            let (names, order) = (random_shops(rng), *ORDERS.choose(rng).unwrap());
            let (min, max) = (rng.random_range(1..4), rng.random_range(1..40));
            let mut pipeline = pipeline(json!([
                indexer(json!({"minCount": min, "maxLabels": max, "stringOrderType": order})),
                {"type": "Tokenizer", "inputCol": "shop", "outputCol": "words"},
                {"type": "CountVectorizer", "inputCol": "words", "outputCol": "counts", "vocabSize": max, "minDF": min},
                {"type": "RFormula", "formula": "shop ~ shop", "stringIndexerOrderType": order},
            ]));
            if let Some(last) = &last {
                pipeline = pipeline.keeping_indices(last).unwrap();
            }
            let model = pipeline.fit(&shops(&names)).unwrap();
            let (before, after) =
                (last.as_ref().map(all_indices).unwrap_or_default(), all_indices(&model));
            assert!(
                after.iter().zip(&before).all(|(after, before)| after.starts_with(before)),
                "seed {seed}"
            );
            assert_eq!(after[0], slow_labels(&names, &before[0], (min, max, order)), "seed {seed}");
            assert_eq!(
                after[1],
                slow_labels(&names, &before[1], (min, max, ORDERS[0])),
                "seed {seed}"
            );
            assert_eq!(
                after[3],
                slow_labels(&names, &before[3], (1, usize::MAX, ORDERS[0])),
                "seed {seed}"
            );
            assert_eq!(all_indices(&fit_apart(&pipeline, &shops(&names))), after, "seed {seed}");

            let folder = tempfile::tempdir().unwrap();
            last = Some(if month == 3 {
                model.export_spark(folder.path()).unwrap();
                PipelineModel::load(folder.path()).unwrap().with_input_schema(shops("a").schema())
            } else {
                PipelineModel::from_bytes(&model.to_bytes().unwrap()).unwrap()
            });
        }
    }
}

#[test]
fn bad_limits_are_refused() {
    for limit in [
        json!({"minCount": 0}),
        json!({"maxLabels": 0}),
        json!({"minCount": 1.5}),
        json!({"maxLabels": -1}),
    ] {
        let error = Pipeline::from_spec(&json!({"stages": [indexer(limit)]})).unwrap_err();
        assert_eq!(
            (error.kind(), error.stage()),
            (ErrorKind::InvalidParameter, Some("StringIndexer"))
        );
    }
    let several = json!([{"type": "StringIndexer", "inputCols": ["shop", "price"], "outputCols": ["i", "j"], "minCount": 2}]);
    let error = pipeline(several).fit(&shops("a a b")).unwrap_err();
    assert_eq!(
        (error.kind(), error.column()),
        (ErrorKind::NotEnoughData, Some("price")),
        "{error}"
    );
}

#[test]
fn an_old_model_of_other_columns_is_refused() {
    let old = pipeline(json!([indexer(json!({"outputCol": "j"}))])).fit(&shops("a")).unwrap();
    let error = pipeline(json!([indexer(json!({}))])).keeping_indices(&old).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidParameter);
    assert!(error.to_string().contains(r#"["j"]"#), "{error}");
}

#[test]
fn a_spec_cannot_lose_the_kept_indices_unseen() {
    let pipeline = pipeline(json!([indexer(json!({}))]));
    let keeping = pipeline.keeping_indices(&pipeline.fit(&shops("a")).unwrap()).unwrap();
    assert_eq!(keeping.to_spec().unwrap_err().kind(), ErrorKind::Unsupported);
    let changed =
        keeping.stages()[0].with_parameters(json!({"minCount": 1}).as_object().unwrap().clone());
    assert_eq!(
        labels(&Pipeline::new().with_stage(changed.unwrap()).fit(&shops("b")).unwrap()),
        ["a", "b"]
    );
}

fn features(handle: &str) -> Pipeline {
    pipeline(json!([
        indexer(json!({"handleInvalid": handle})),
        {"type": "QuantileDiscretizer", "inputCol": "price", "outputCol": "band"},
        {"type": "OneHotEncoder", "inputCols": ["band", "i"], "outputCols": ["bands", "hot"], "dropLast": false},
        {"type": "VectorAssembler", "inputCols": ["price", "bands", "hot"], "outputCol": "raw"},
        {"type": "StandardScaler", "inputCol": "raw", "outputCol": "features"},
    ]))
}

#[test]
fn a_diff_has_the_labels_and_slots_that_came_went_and_moved() {
    let [old, new] = ["a a a b b c", "b b b b a a d d d"]
        .map(|names| features("error").fit(&shops(names)).unwrap());
    let diff = old.diff(&new).to_json();
    let moved = json!([{"name": "a", "old": 0, "new": 2}, {"name": "b", "old": 1, "new": 0}]);
    assert_eq!(
        diff["stages"][0]["labels"],
        json!([{"column": "i", "came": ["d"], "went": ["c"], "moved": moved}])
    );
    assert_eq!(
        diff["stages"][1]["learned"][0]["shifts"],
        json!([{"name": "[1]", "old": 2.0, "new": 4.0}])
    );
    let features = diff["columns"].as_array().unwrap().last().unwrap();
    assert_eq!(features["changed"][0], json!({"at": 3, "old": "shop=a", "new": "shop=b"}));
    assert_eq!(diff["changesMeaning"], true);
    assert!(old.diff(&old).is_empty() && !old.diff(&old).changes_meaning());
}

#[test]
fn a_kept_refit_changes_no_meaning_but_that_of_the_index_for_unseen_labels() {
    for (handle, changes_meaning) in [("error", false), ("keep", true)] {
        let old = features(handle).fit(&shops("a a a b b c")).unwrap();
        let new = features(handle)
            .keeping_indices(&old)
            .unwrap()
            .fit(&shops("b b b b a a d d d"))
            .unwrap();
        let folder = tempfile::tempdir().unwrap();
        old.export_spark(folder.path()).unwrap();
        for old in [old, PipelineModel::load(folder.path()).unwrap()] {
            let text = old.diff(&new).to_string();
            assert_eq!(old.diff(&new).changes_meaning(), changes_meaning, "{text}");
            assert_eq!(text.contains(r#"index 3 "__unknown" -> "d""#), changes_meaning, "{text}");
            assert!(text.contains("mean: price 2.5 -> 4"), "{text}");
        }
    }
}

#[test]
fn a_diff_has_the_stages_and_parameters_that_changed() {
    let words = json!({"type": "Tokenizer", "inputCol": "shop", "outputCol": "words"});
    let hashing = |size| json!({"type": "HashingTF", "inputCol": "words", "outputCol": "h", "numFeatures": size});
    let old = pipeline(json!([words, hashing(8)])).fit(&shops("a")).unwrap();
    let new = pipeline(json!([indexer(json!({})), words, hashing(16)])).fit(&shops("a")).unwrap();
    let text = old.diff(&new).to_string();
    assert!(
        text.starts_with(
            "stages[0] StringIndexer: added\nstages[2] HashingTF\n  numFeatures: 8 -> 16\n"
        ),
        "{text}"
    );
    assert!(old.diff(&new).changes_meaning());
    assert!(
        new.diff(&old).to_string().starts_with("stages[0] StringIndexer of the old model: removed")
    );
}
