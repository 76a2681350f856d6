//! How pipelines scan, plan, remember and fail.

use std::sync::{Arc, Mutex};

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, Float64Array, ListArray, RecordBatch, StringArray, record_batch};
use arrow_schema::{ArrowError, Field, Schema, SchemaRef};
use featherwork::io::{Dataset, ReadOptions, WriteOptions, Writer};
use featherwork::stages::*;
use featherwork::{
    Batches, Error, ErrorKind, HandleInvalid, Pipeline, PipelineModel, Result, Source, Table,
    Vectors,
};
use serde_json::{Value, json};

use crate::cases::{Layout, case};

fn pipeline(stages: Value) -> Pipeline {
    Pipeline::from_spec(&json!({ "stages": stages })).unwrap()
}

fn animals() -> RecordBatch {
    record_batch!(
        ("kind", Utf8, ["cat", "dog", "cat"]),
        ("unused", Int32, [1, 2, 3]),
        ("mass", Float64, [4.0, 30.0, 5.0])
    )
    .unwrap()
}

fn batch_of(name: &str, array: ArrayRef) -> RecordBatch {
    RecordBatch::try_from_iter([(name, array)]).unwrap()
}

fn without_metadata(batch: &RecordBatch) -> RecordBatch {
    let fields = batch
        .schema_ref()
        .fields()
        .iter()
        .map(|field| Field::new(field.name(), field.data_type().clone(), true));
    RecordBatch::try_new(
        Arc::new(Schema::new(fields.collect::<Vec<_>>())),
        batch.columns().to_vec(),
    )
    .unwrap()
}

fn vectors_of(batch: &RecordBatch, name: &str) -> Vectors {
    Vectors::from_column(batch.schema_ref().field_with_name(name).unwrap(), &batch[name]).unwrap()
}

/// A batch that notes the columns of each scan.
struct Watched(RecordBatch, Mutex<Vec<Vec<usize>>>);

impl Source for Watched {
    fn schema(&self) -> SchemaRef {
        self.0.schema()
    }

    fn scan(&self, columns: &[usize]) -> Result<Batches> {
        self.1.lock().unwrap().push(columns.to_vec());
        self.0.scan(columns)
    }
}

fn scans(stages: Value) -> (Result<PipelineModel>, Vec<Vec<usize>>) {
    let data = Watched(animals(), Mutex::default());
    (pipeline(stages).fit(&data), data.1.into_inner().unwrap())
}

#[test]
fn independent_estimators_share_a_scan_that_reads_only_their_columns() {
    let stages = |handle_invalid| {
        json!([
            {"type": "StringIndexer", "inputCol": "kind", "outputCol": "index", "handleInvalid": handle_invalid},
            {"type": "OneHotEncoder", "inputCol": "index", "outputCol": "hot"},
            {"type": "Imputer", "inputCol": "mass", "outputCol": "filled"},
            {"type": "VectorAssembler", "inputCols": ["filled"], "outputCol": "vector"},
            {"type": "StandardScaler", "inputCol": "vector", "outputCol": "scaled"},
        ])
    };
    assert_eq!(scans(stages("error")).1, [vec![0, 2], vec![2]]);
    // Which rows the imputer sees now depends on the indexer.
    assert_eq!(scans(stages("skip")).1, [vec![0], vec![0, 2], vec![0, 2]]);
}

#[test]
fn bad_wiring_fails_before_any_scan() {
    for (input, output, kind, message) in [
        (
            "indx",
            "y",
            ErrorKind::MissingColumn,
            r#"column "indx": no such column. The nearest is "index"."#,
        ),
        (
            "kind",
            "y",
            ErrorKind::WrongType,
            r#"column "kind": expected numbers, found Utf8. Index it with a StringIndexer first, or read it as numbers."#,
        ),
        (
            "index",
            "mass",
            ErrorKind::DuplicateColumn,
            r#"column "mass": the output column exists already. Give the output another name."#,
        ),
    ] {
        let (model, scans) = scans(json!([
            {"type": "StringIndexer", "inputCol": "kind", "outputCol": "index"},
            {"type": "OneHotEncoder", "inputCol": input, "outputCol": output},
        ]));
        let error = model.unwrap_err();
        assert_eq!(
            (error.kind(), error.to_string(), scans.len()),
            (kind, format!("OneHotEncoder (stages[1]), {message}"), 0)
        );
    }
}

#[test]
fn a_bad_spec_is_refused_with_the_nearest_name() {
    for (spec, message) in [
        (r#"{"stages": [{"type": "StringIndxer"}]}"#, r#"The nearest is "StringIndexer""#),
        (
            r#"{"stages": [{"type": "Normalizer", "inputcol": "x"}]}"#,
            r#"Normalizer (stages[0]): unknown parameter: "inputcol". The nearest is "inputCol""#,
        ),
        (r#"{"stages": [{"type": "Normalizer", "p": "two"}]}"#, r#"p must be a number: "two""#),
        (r#"{"stages": [{"type": "VectorIndexer", "maxCategories": -1}]}"#, "an integer from 0 to"),
        (r#"{"stages": [{"type": "StandardScalerModel"}]}"#, r#"Use the type "StandardScaler""#),
        (r#"{"stage": []}"#, "unknown key"),
        (r#"{"stages": [3]}"#, "stages[0]: a stage must be an object"),
        (&"[".repeat(100_000), "recursion limit"),
    ] {
        let error = Pipeline::from_json(spec).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidParameter && error.to_string().contains(message),
            "{error}"
        );
    }
}

#[test]
fn an_error_counts_rows_over_the_whole_input_past_dropped_ones() {
    let model = pipeline(json!([
        {"type": "Bucketizer", "inputCol": "mass", "outputCol": "band", "splits": [0, 10, 99], "handleInvalid": "skip"},
        {"type": "StringIndexer", "inputCol": "kind", "outputCol": "index"},
    ]));
    let model = model.fit(&animals()).unwrap();
    let bad = record_batch!(
        ("kind", Utf8, ["eel", "cat", "emu"]),
        ("unused", Int32, [1, 2, 3]),
        ("mass", Float64, [f64::NAN, 1.0, 2.0])
    )
    .unwrap();
    let results: Vec<_> = model
        .plan(&bad.schema())
        .unwrap()
        .stream([animals(), animals(), bad, animals()].map(Ok))
        .collect();
    let [Ok(_), Ok(_), Err(error)] = <[_; 3]>::try_from(results).unwrap() else {
        panic!("the third batch fails")
    };
    assert_eq!(
        error.to_string(),
        r#"StringIndexer (stages[1]), column "kind", row 8 (counting from 0): unseen label: "emu". Set handleInvalid to "keep" or "skip"."#
    );
    assert_eq!(Error::from(ArrowError::from(error)).kind(), ErrorKind::UnseenValue);
}

#[test]
fn a_ragged_vector_is_refused_with_its_row() {
    let rows = (0..20_000).map(|row| Some(vec![Some(1.0); if row == 17_000 { 3 } else { 2 }]));
    let batch = batch_of("v", Arc::new(ListArray::from_iter_primitive::<Float64Type, _, _>(rows)));
    let error = StandardScaler::new().with_input_col("v").fit(&batch).unwrap_err();
    assert_eq!(
        (error.kind(), error.stage(), error.column(), error.row()),
        (ErrorKind::SizeMismatch, Some("StandardScaler"), Some("v"), Some(17_000))
    );
}

#[test]
fn a_name_in_another_case_resolves_unless_it_is_ambiguous() {
    let indexer = StringIndexer::new().with_input_col("KIND");
    assert_eq!(indexer.fit(&animals()).unwrap().labels(), ["cat", "dog"]);
    let both = record_batch!(("kind", Utf8, ["a"]), ("Kind", Utf8, ["b"])).unwrap();
    assert!(indexer.fit(&both).unwrap_err().problem().contains("several columns"));
    assert_eq!(indexer.with_input_col("Kind").fit(&both).unwrap().labels(), ["b"]);
}

#[test]
fn input_columns_pass_through_and_unselected_stages_do_not_run() {
    let stages = json!([
        {"type": "StringIndexerModel", "inputCol": "kind", "outputCol": "index", "labels": ["cat"]},
        {"type": "Binarizer", "inputCol": "mass", "outputCol": "heavy", "threshold": 10},
    ]);
    let (input, plan) =
        (animals(), pipeline(stages).fit(&animals()).unwrap().plan(&animals().schema()).unwrap());
    assert_eq!(plan.transform(&input).unwrap_err().value(), Some("\"dog\""));
    let output = plan.select(["heavy", "kind"]).unwrap().transform(&input).unwrap();
    assert_eq!(output.column(0).as_primitive::<Float64Type>().values(), &[0.0, 1.0, 0.0]);
    assert!(Arc::ptr_eq(output.column(1), input.column(0)));
    assert_eq!(
        plan.transform(&input.project(&[2, 1, 0]).unwrap()).unwrap_err().kind(),
        ErrorKind::WrongType
    );
}

#[test]
fn labels_come_back_from_the_field_alone_after_a_trip_through_a_file() {
    let indexer = StringIndexer::new().with_input_col("kind").with_output_col("index");
    let indexed = indexer.fit(&animals()).unwrap().transform(&animals()).unwrap();
    let (folder, to_string) = (
        tempfile::tempdir().unwrap(),
        IndexToString::new().with_input_col("index").with_output_col("label"),
    );
    for name in ["indexed.parquet", "indexed.arrow"] {
        let mut writer =
            Writer::create(folder.path().join(name), indexed.schema(), &WriteOptions::default())
                .unwrap();
        writer.write(&indexed).unwrap();
        writer.finish().unwrap();
        let read = Dataset::open(folder.path().join(name), &ReadOptions::default())
            .unwrap()
            .read_all()
            .unwrap();
        let labels = to_string.transform(&read).unwrap();
        assert_eq!(
            labels["label"].as_string::<i64>().iter().flatten().collect::<Vec<_>>(),
            ["cat", "dog", "cat"]
        );
    }
    assert_eq!(
        to_string.transform(&without_metadata(&indexed)).unwrap_err().kind(),
        ErrorKind::Metadata
    );
}

#[test]
fn a_model_remembers_the_sizes_and_attributes_that_an_engine_drops() {
    let first = pipeline(json!([
        {"type": "StringIndexer", "inputCol": "kind", "outputCol": "index"},
        {"type": "OneHotEncoder", "inputCol": "index", "outputCol": "hot", "dropLast": false},
    ]));
    let encoded = first.fit(&animals()).unwrap().transform(&animals()).unwrap();
    let second = pipeline(json!([
        {"type": "IndexToString", "inputCol": "index", "outputCol": "label"},
        {"type": "VectorAssembler", "inputCols": ["hot", "mass"], "outputCol": "features"},
    ]));
    let model =
        PipelineModel::from_bytes(&second.fit(&encoded).unwrap().to_bytes().unwrap()).unwrap();
    let (whole, bare) =
        (model.transform(&encoded).unwrap(), model.transform(&without_metadata(&encoded)).unwrap());
    assert_eq!(bare.project(&[5, 6]).unwrap(), whole.project(&[5, 6]).unwrap());

    let error =
        Normalizer::new().with_input_col("hot").transform(&without_metadata(&encoded)).unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::Metadata, Some("hot")));
    assert!(error.remedy().unwrap().contains("VectorSizeHint"));
}

#[test]
fn slots_keep_telling_names_through_a_pipeline() {
    let model = pipeline(json!([
        {"type": "StringIndexer", "inputCol": "kind", "outputCol": "index"},
        {"type": "OneHotEncoder", "inputCol": "index", "outputCol": "hot", "dropLast": false},
        {"type": "VectorAssembler", "inputCols": ["mass"], "outputCol": "raw"},
        {"type": "MinMaxScaler", "inputCol": "raw", "outputCol": "scaled"},
        {"type": "VectorAssembler", "inputCols": ["hot", "scaled", "mass"], "outputCol": "features"},
    ]));
    let names = model.fit(&animals()).unwrap().slot_names("features").unwrap();
    assert_eq!(names.iter().collect::<Vec<_>>(), ["kind=cat", "kind=dog", "scaled.mass", "mass"]);
}

#[test]
fn every_scaler_has_an_inverse() {
    let input =
        Vectors::from_rows([[1.0, -4.0, 7.0], [2.0, 0.0, 7.0], [9.0, 3.0, 7.0], [4.0, 1.0, 7.0]]);
    let batch = batch_of("x", input.to_array());
    for scaler in [
        json!({"type": "StandardScaler", "inputCol": "x", "outputCol": "y", "withMean": true}),
        json!({"type": "MinMaxScaler", "inputCol": "x", "outputCol": "y", "min": -2, "max": 5}),
        json!({"type": "MaxAbsScaler", "inputCol": "x", "outputCol": "y"}),
        json!({"type": "RobustScaler", "inputCol": "x", "outputCol": "y", "withCentering": true}),
    ] {
        let model = pipeline(json!([scaler])).fit(&batch).unwrap();
        let back =
            model.stages()[0].inverse(&vectors_of(&model.transform(&batch).unwrap(), "y")).unwrap();
        assert!(
            back.values().iter().zip(input.values()).all(|(a, b)| (a - b).abs() < 1e-12),
            "{scaler}"
        );
    }
}

#[test]
fn a_fit_is_the_same_however_the_rows_are_batched() {
    let labels =
        StringArray::from_iter_values((0..40_000_u64).map(|row| format!("l{}", row * row % 977)));
    let numbers = Float64Array::from_iter_values((0..40_000).map(|row| f64::from(row).sin()));
    let whole = RecordBatch::try_from_iter([
        ("label", Arc::new(labels) as ArrayRef),
        ("x", Arc::new(numbers)),
    ])
    .unwrap();
    let pieces: Vec<_> = (0..40_000).step_by(125).map(|start| whole.slice(start, 125)).collect();
    let pipeline = Pipeline::new()
        .with_stage(
            StringIndexer::new().with_input_col("label").with_handle_invalid(HandleInvalid::Keep),
        )
        .with_stage(QuantileDiscretizer::new().with_input_col("x").with_num_buckets(9));
    let (at_once, piecewise) = (
        pipeline.fit(&whole).unwrap(),
        pipeline.fit(&Table::new(whole.schema(), pieces.clone())).unwrap(),
    );
    assert_eq!(at_once.to_bytes().unwrap(), piecewise.to_bytes().unwrap());
    let streamed = at_once
        .plan(&whole.schema())
        .unwrap()
        .stream(pieces.into_iter().map(Ok))
        .collect::<Result<Vec<_>>>()
        .unwrap();
    assert_eq!(
        arrow_select::concat::concat_batches(streamed[0].schema_ref(), &streamed).unwrap(),
        at_once.transform(&whole).unwrap()
    );
}

#[test]
fn one_model_serves_rows_on_several_threads() {
    let case = case("pipeline/penguins");
    let (model, input) =
        (case.model(Layout::Plain).unwrap(), case.input(Layout::Plain).batches()[0].clone());
    let expected = |row| model.transform(&input.slice(row, 1)).unwrap();
    std::thread::scope(|scope| {
        let workers = [0, 1, 2].map(|row| scope.spawn(move || expected(row)));
        let whole = model.transform(&input).unwrap();
        for (row, worker) in workers.into_iter().enumerate() {
            assert_eq!(worker.join().unwrap(), whole.slice(row, 1));
        }
    });
}

#[cfg(feature = "sql")]
#[test]
fn a_statement_is_refused_where_partitions_are_kept_apart() {
    let indexer = json!({"type": "StringIndexer", "inputCol": "kind", "outputCol": "code"});
    let statement = json!({"type": "SQLTransformer", "statement": "SELECT code FROM __THIS__"});
    pipeline(json!([indexer])).fit(&animals()).unwrap().check_partitionable().unwrap();

    let pipeline = pipeline(json!([indexer, statement]));
    let fitting = featherwork::Fitter::new(&pipeline, &animals()).map(drop);
    for refusal in [fitting, pipeline.fit(&animals()).unwrap().check_partitionable()] {
        let error = refusal.unwrap_err();
        assert_eq!(
            (error.kind(), error.stage(), error.position()),
            (ErrorKind::Unsupported, Some("SQLTransformer"), Some(1))
        );
    }
}
