//! The models that only Spark trains: their exports, their thresholds, and their folders.

mod trees;

use std::fs;
use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use featherwork::stages::{LogisticRegressionModel, OneVsRestModel};
use featherwork::{ErrorKind, Pipeline, PipelineModel, Stage, Vectors};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::cases::{Case, Layout, items, testdata};
use crate::compare::require;
use crate::conformance::{for_each_case, judge};
use crate::spark_folders::{copy, find, write_pipeline};

fn is_predictor(case: &Case) -> bool {
    case.saved_model().is_some() && !case.name().starts_with("saved-by-spark") && !case.is_refused()
}

/// The case whose model is in this folder of `cases`.
fn scoring(folder: &str) -> Case {
    let file = format!("conformance/cases/{}.jsonl", folder.split('/').next().unwrap());
    let text = fs::read_to_string(testdata().join(file)).unwrap();
    let mut cases = text.lines().map(|line| Case(serde_json::from_str(line).unwrap()));
    cases.find(|case| case.name() == folder).unwrap()
}

fn copy_of(folder: &str) -> TempDir {
    let copied = tempfile::tempdir().unwrap();
    copy(&testdata().join("conformance/cases").join(folder), copied.path());
    copied
}

fn metadata_file(stage: &Path) -> PathBuf {
    find(&stage.join("metadata"), "part")
}

fn edit_metadata(stage: &Path, edit: impl FnOnce(&mut Value)) {
    let mut metadata = serde_json::from_slice(&fs::read(metadata_file(stage)).unwrap()).unwrap();
    edit(&mut metadata);
    fs::write(metadata_file(stage), metadata.to_string()).unwrap();
}

fn changed(stage: &Stage, changes: Value) -> featherwork::Result<Stage> {
    stage.with_parameters(changes.as_object().unwrap().clone())
}

fn assert_damaged(folder: &Path, problem: &str) {
    let error = PipelineModel::load(folder).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::InvalidModel, Some(0)), "{error}");
    assert!(error.to_string().contains(problem), "{error}");
}

#[test]
fn an_export_gives_sparks_answers() {
    for_each_case(is_predictor, |case| {
        let output = || {
            let folder = tempfile::tempdir()?;
            case.model(Layout::Plain)?.export_spark(folder.path())?;
            case.output(&PipelineModel::load(folder.path())?, Layout::Plain)
        };
        judge(case, output())
    });
}

/// The tolerance follows a column's largest value, so an extreme row would excuse the others.
#[test]
fn each_row_alone_gives_sparks_answers() {
    let rows = |columns: &Value| items(&columns[0]["values"]).len();
    let keeps_rows = |case: &Case| rows(&case.0["input"]) == rows(&case.0["expect"]["columns"]);
    for_each_case(
        |case| is_predictor(case) && keeps_rows(case),
        |case| {
            let model = case.model(Layout::Plain).map_err(|error| error.to_string())?;
            (0..rows(&case.0["input"])).try_for_each(|row| {
                let mut alone = Case(case.0.clone());
                for table in ["/input", "/expect/columns"] {
                    for column in alone.0.pointer_mut(table).unwrap().as_array_mut().unwrap() {
                        column["values"] = json!([column["values"][row]]);
                    }
                }
                judge(&alone, alone.output(&model, Layout::Plain))
                    .map_err(|mismatch| format!("row {row}: {mismatch}"))
            })
        },
    );
}

#[test]
fn each_column_is_the_same_when_it_is_asked_for_alone() {
    let same = |case: &Case| -> featherwork::Result<bool> {
        let input = case.input(Layout::Plain);
        let (plan, batch) = (case.model(Layout::Plain)?.plan_for(&input)?, &input.batches()[0]);
        let whole = plan.transform(batch)?;
        whole.schema_ref().fields().iter().zip(whole.columns()).try_fold(
            true,
            |same, (field, all)| {
                Ok(same && plan.select([field.name()])?.transform(batch)?.column(0) == all)
            },
        )
    };
    for_each_case(is_predictor, |case| {
        require(same(case).map_err(|error| error.to_string())?, || "a column differs".into())
    });
}

#[test]
fn null_features_give_null_outputs() {
    let mut case = scoring("linear-4.3/NaiveBayes-bernoulli");
    case.0["input"][0]["values"][1] = Value::Null;
    let output = case.output(&case.model(Layout::Plain).unwrap(), Layout::Plain).unwrap();
    assert_eq!(output.num_columns(), 4);
    assert!(output.columns().iter().all(|column| column.null_count() == 1 && column.is_null(1)));
}

#[test]
fn a_refused_feature_is_named_with_its_row() {
    let mut case = scoring("linear-4.3/NaiveBayes-bernoulli");
    case.0["input"][0]["values"][4][2] = json!(0.5);
    let error = case.output(&case.model(Layout::Plain).unwrap(), Layout::Varied).unwrap_err();
    assert_eq!(
        (error.kind(), error.column(), error.row(), error.value()),
        (ErrorKind::InvalidValue, Some("features"), Some(4), Some("0.5"))
    );
}

#[test]
fn a_threshold_can_be_changed_after_loading() {
    let case = scoring("linear-4.3/LogisticRegression-thresholds");
    let loaded = case.model(Layout::Plain).unwrap().stages()[0].clone();
    let input = case.input(Layout::Plain).batches()[0].clone();
    let assert_divides_at = |stage: &Stage, threshold: f64| {
        let output: RecordBatch = stage.transform(&input).unwrap();
        let chances = Vectors::from_column(output.schema_ref().field(2), output.column(2)).unwrap();
        let expected = (0..chances.len()).map(|row| f64::from(chances.row(row).get(1) > threshold));
        let found = output.column(3).as_primitive::<Float64Type>().values();
        assert_eq!(found.to_vec(), expected.collect::<Vec<_>>());
    };
    assert_divides_at(&loaded, 0.7);
    let lowered = changed(&loaded, json!({ "threshold": 0.001 })).unwrap();
    assert_divides_at(&lowered, 0.001);
    assert_divides_at(&changed(&lowered, json!({ "thresholds": [1, 999] })).unwrap(), 0.999);
    for refused in [json!({ "threshold": 1.5 }), json!({ "thresholds": [1, 2, 3] })] {
        assert_eq!(changed(&loaded, refused).unwrap_err().kind(), ErrorKind::InvalidParameter);
    }
}

#[test]
fn what_a_model_learned_gives_its_margins() {
    let case = scoring("linear-4.3/OneVsRest-extreme");
    let model = case.model(Layout::Plain).unwrap();
    let second = &model.stages()[0].downcast_ref::<OneVsRestModel>().unwrap().models()[1];
    let second = second.downcast_ref::<LogisticRegressionModel>().unwrap();
    let row = [900.0, -900.0, 900.0, -900.0];
    let sum: f64 = second.coefficients().unwrap().iter().zip(row).map(|(w, x)| w * x).sum();
    let sparks = case.0["expect"]["columns"][1]["values"][1][1].as_f64().unwrap();
    assert!((sum + second.intercept_vector()[0] - sparks).abs() < 1e-9);
}

#[test]
fn the_leading_stages_end_before_a_predictor_or_a_tuned_model() {
    for (name, stop) in [
        ("scoring-4.3/LogisticRegression-multinomial", Some("LogisticRegressionModel")),
        ("scoring-4.3/TrainValidationSplit-inside-a-pipeline", Some("TrainValidationSplitModel")),
        ("scoring-4.3/DecisionTreeClassifier-leaves", None),
    ] {
        let folder = testdata().join("conformance/cases").join(name);
        let (model, found) = PipelineModel::load_leading(folder).unwrap();
        assert_eq!(found.as_deref(), stop);
        assert!(model.stages().iter().all(|stage| !stage.stage_type().is_trained_elsewhere()));
        assert!(model.stages().iter().any(|stage| stage.name() == "VectorAssembler"));
    }
    let tuned = copy_of("scoring-4.3/CrossValidator-around-a-pipeline");
    let error = PipelineModel::load_leading(tuned.path()).unwrap_err();
    assert_eq!(
        (error.kind(), error.stage()),
        (ErrorKind::Unsupported, Some("CrossValidatorModel"))
    );

    let file = tuned.path().join("model.fw");
    PipelineModel::load(tuned.path()).unwrap().save(&file).unwrap();
    let (model, stop) = PipelineModel::load_leading(file).unwrap();
    assert_eq!((model.stages().len(), stop.as_deref()), (3, Some("LogisticRegressionModel")));
}

#[test]
fn metadata_that_python_wrote_may_hold_a_bare_nan() {
    let name = "linear-4.3/CrossValidator-alone";
    let (case, folder) = (scoring(name), copy_of(name));
    edit_metadata(folder.path(), |metadata| {
        metadata["class"] = "pyspark.ml.tuning.CrossValidatorModel".into();
        metadata["avgMetrics"] = "metrics".into();
    });
    let text = fs::read_to_string(metadata_file(folder.path())).unwrap();
    fs::write(metadata_file(folder.path()), text.replace("\"metrics\"", "[NaN, -Infinity]"))
        .unwrap();
    let model = PipelineModel::load(folder.path()).unwrap();
    assert_eq!(judge(&case, case.output(&model, Layout::Plain)), Ok(()));
}

#[test]
fn another_librarys_stage_is_refused_by_name_and_position() {
    let folder = tempfile::tempdir().unwrap();
    write_pipeline(folder.path(), &["ours", "theirs"]);
    let ours = copy_of("linear-4.3/OneVsRest-bayes");
    copy(ours.path(), &folder.path().join("stages/0_ours"));
    let theirs = folder.path().join("stages/1_theirs/metadata");
    fs::create_dir_all(&theirs).unwrap();
    let class = "xgboost.spark.estimator.SparkXGBClassifierModel";
    let metadata = format!(r#"{{"class": "{class}", "paramMap": {{"missing": NaN}}}}"#);
    fs::write(theirs.join("part-00000"), metadata).unwrap();
    let error = PipelineModel::load(folder.path()).unwrap_err();
    assert_eq!(
        (error.kind(), error.stage(), error.position()),
        (ErrorKind::Unsupported, Some("SparkXGBClassifierModel"), Some(1))
    );

    edit_metadata(&ours.path().join("model_1"), |metadata| metadata["class"] = class.into());
    let error = PipelineModel::load(ours.path()).unwrap_err();
    assert_eq!((error.kind(), error.stage()), (ErrorKind::Unsupported, Some("OneVsRestModel")));
    assert!(error.problem().contains("SparkXGBClassifierModel"), "{error}");
}

#[test]
fn an_estimator_that_only_spark_has_is_refused_with_the_remedy() {
    let spec = json!({ "stages": [{ "type": "LinearSVC" }] });
    let error = Pipeline::from_spec(&spec).unwrap_err();
    assert!(error.remedy().unwrap().contains("Train it in Spark"), "{error}");
}

#[test]
fn a_model_that_contradicts_its_metadata_is_refused() {
    for (name, pointer, value, problem) in [
        ("MultilayerPerceptronClassifier-deep", "/paramMap/layers", json!([12, 6, 3]), "weights"),
        ("NaiveBayes-multinomial", "/paramMap/thresholds", json!([1, 2]), "3 classes"),
        ("NaiveBayes-bernoulli", "/paramMap/modelType", json!("gaussian"), "sigma"),
        ("GeneralizedLinearRegression-probit", "/paramMap/link", json!("sqrt"), "link"),
        ("ALS-nan", "/rank", json!(4), "where 4 are expected"),
        ("OneVsRest-bayes", "/numClasses", json!(4), "model_3"),
        ("OneVsRest-bayes", "/numClasses", json!(0), "no classifier"),
    ] {
        let folder = copy_of(&format!("linear-4.3/{name}"));
        edit_metadata(folder.path(), |metadata| *metadata.pointer_mut(pointer).unwrap() = value);
        assert_damaged(folder.path(), problem);
    }
}

#[test]
fn a_model_with_a_folder_missing_or_of_another_model_is_refused() {
    for (name, inner, other, problem) in [
        ("ALS-nan", "itemFactors", None, "itemFactors"),
        ("OneVsRest-bayes", "model_1", Some("LinearSVC-extreme"), "different sizes"),
        ("OneVsRest-extreme", "model_2", Some("LinearRegression-extreme"), "not a classifier"),
        ("LogisticRegression-lasso", "data", Some("LinearSVC-extreme/data"), "numClasses"),
    ] {
        let folder = copy_of(&format!("linear-4.3/{name}"));
        fs::remove_dir_all(folder.path().join(inner)).unwrap();
        if let Some(other) = other {
            copy(copy_of(&format!("linear-4.3/{other}")).path(), &folder.path().join(inner));
        }
        assert_damaged(folder.path(), problem);
    }
}

#[test]
fn a_matrix_of_the_wrong_size_is_refused() {
    use featherwork::io::{Dataset, ReadOptions, WriteOptions, Writer};

    for (name, column, other, problem) in [
        ("LogisticRegression-lasso", "coefficientMatrix", "LogisticRegression-thresholds", "a row"),
        ("LogisticRegression-lasso", "interceptVector", "LogisticRegression-eleven-classes", "11"),
        ("NaiveBayes-multinomial", "theta", "NaiveBayes-unsmoothed", "theta"),
        ("NaiveBayes-gaussian-extreme", "sigma", "NaiveBayes-gaussian-sparse", "sigma"),
        ("FMRegressor-extreme", "factors", "FMRegressor-no-linear", "factors"),
    ] {
        let [folder, other] = [name, other].map(|name| copy_of(&format!("linear-4.3/{name}")));
        let part = |model: &TempDir| find(&model.path().join("data"), "part");
        let read = |model| Dataset::open(part(model), &ReadOptions::default()).unwrap().read_all();
        let (table, other) = (read(&folder).unwrap(), read(&other).unwrap());
        let mut columns = table.columns().to_vec();
        columns[table.schema_ref().index_of(column).unwrap()] = other[column].clone();
        let mut writer =
            Writer::create(part(&folder), table.schema(), &WriteOptions::default()).unwrap();
        writer.write(&RecordBatch::try_new(table.schema(), columns).unwrap()).unwrap();
        writer.finish().unwrap();
        assert_damaged(folder.path(), problem);
    }
}
