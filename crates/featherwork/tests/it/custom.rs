//! A user's own stage among ours.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, RecordBatch, record_batch};
use arrow_schema::{DataType, Field, FieldRef};
use featherwork::stages::{
    Bucketizer, Imputer, RFormula, StandardScaler, StringIndexer, VectorAssembler,
};
use featherwork::{
    CustomStage, Error, ErrorKind, HandleInvalid, Pipeline, PipelineModel, Result, Stage,
};

type Function = fn(&ArrayRef) -> Result<Vec<ArrayRef>>;

/// Gives what `function` makes of one column, and declares `declared`, or else the input's type.
struct Own {
    columns: (&'static str, &'static str),
    declared: Option<DataType>,
    function: Function,
    calls: Arc<AtomicUsize>,
}

fn copying(input: &'static str, output: &'static str) -> Own {
    let function: Function = |array| Ok(vec![Arc::clone(array)]);
    Own { columns: (input, output), declared: None, function, calls: Arc::default() }
}

impl CustomStage for Own {
    fn name(&self) -> &str {
        "Own"
    }

    fn inputs(&self) -> Vec<String> {
        vec![self.columns.0.into()]
    }

    fn outputs(&self) -> Vec<String> {
        vec![self.columns.1.into()]
    }

    fn output_fields(&self, inputs: &[FieldRef]) -> Result<Vec<Field>> {
        let data_type = self.declared.as_ref().unwrap_or(inputs[0].data_type());
        Ok(vec![Field::new(self.columns.1, data_type.clone(), true)])
    }

    fn transform(&self, inputs: &[ArrayRef]) -> Result<Vec<ArrayRef>> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        (self.function)(&inputs[0])
    }
}

fn data() -> RecordBatch {
    record_batch!(
        ("x", Float64, [Some(1.0), None, Some(5.0), Some(6.0)]),
        ("c", Utf8, ["a", "b", "b", "c"])
    )
    .unwrap()
}

#[test]
fn it_runs_between_stages_that_are_fitted_and_on_a_stream() {
    let pipeline = |own: bool| {
        let stages: [Option<Stage>; 4] = [
            Some(Imputer::new().with_input_col("x").with_output_col("filled").into()),
            Some(VectorAssembler::new().with_input_cols(["filled"]).with_output_col("v").into()),
            own.then(|| copying("v", "w").into()),
            Some(
                StandardScaler::new()
                    .with_input_col(if own { "w" } else { "v" })
                    .with_output_col("scaled")
                    .into(),
            ),
        ];
        stages.into_iter().flatten().collect::<Pipeline>()
    };
    let expected = pipeline(false).fit(&data()).unwrap().transform(&data()).unwrap();
    let model = pipeline(true).fit_stream(&data().schema(), [Ok(data())]).unwrap();
    let plan = model.plan(&data().schema()).unwrap();
    let output = plan.stream([Ok(data())]).next().unwrap().unwrap();
    assert_eq!(&output["scaled"], &expected["scaled"]);
    assert!(model.stages()[2].downcast_ref::<Own>().is_some());
}

#[test]
fn later_stages_are_wired_for_the_type_that_it_gives() {
    let formula = |text: &str| RFormula::new().with_formula(text);
    let own = Pipeline::new().with_stage(copying("c", "d")).with_stage(formula("d ~ d"));
    let plain = Pipeline::new().with_stage(formula("c ~ c"));
    let [own, plain] =
        [own, plain].map(|one| one.fit(&data()).unwrap().transform(&data()).unwrap());
    assert_eq!((&own["label"], &own["features"]), (&plain["label"], &plain["features"]));

    let wrong = Pipeline::new()
        .with_stage(copying("c", "d"))
        .with_stage(Imputer::new().with_input_col("d"));
    let error = wrong.fit(&data()).unwrap_err();
    assert_eq!((error.kind(), error.stage()), (ErrorKind::WrongType, Some("Imputer")));
}

#[test]
fn it_is_not_called_for_columns_that_do_not_need_it() {
    let own = copying("x", "y");
    let calls = Arc::clone(&own.calls);
    let model = Pipeline::new()
        .with_stage(own)
        .with_stage(StringIndexer::new().with_input_col("c").with_output_col("i"))
        .fit(&data())
        .unwrap();
    let plan = model.plan_for(&data()).unwrap().select(["i"]).unwrap();
    let output = plan.transform(&data()).unwrap();
    assert_eq!(output["i"].as_primitive::<Float64Type>().values(), &[1.0, 0.0, 0.0, 2.0]);
    assert_eq!(calls.load(Ordering::Relaxed), 0);
}

#[test]
fn saving_and_exporting_are_refused_by_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let model = PipelineModel::try_new([copying("x", "y")]).unwrap();
    for error in [
        model.save(folder.path().join("model.fw")).unwrap_err(),
        model.export_spark(folder.path().join("spark")).unwrap_err(),
        model.stages()[0].to_spec().unwrap_err(),
    ] {
        assert_eq!((error.kind(), error.stage()), (ErrorKind::Unsupported, Some("Own")));
        assert!(error.to_string().contains("custom stage"), "{error}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn output_that_is_not_what_it_declared_is_refused() {
    let faulty: [(Own, ErrorKind); 3] = [
        (Own { function: |_| Ok(Vec::new()), ..copying("x", "y") }, ErrorKind::SizeMismatch),
        (
            Own { function: |x| Ok(vec![x.slice(0, 1)]), ..copying("x", "y") },
            ErrorKind::SizeMismatch,
        ),
        (Own { declared: Some(DataType::Int64), ..copying("x", "y") }, ErrorKind::WrongType),
    ];
    for (own, kind) in faulty {
        let error = Stage::from(own).transform(&data()).unwrap_err();
        assert_eq!((error.kind(), error.stage()), (kind, Some("Own")), "{error}");
    }
}

#[test]
fn the_row_of_its_error_is_traced_back_past_dropped_rows() {
    let function: Function = |_| Err(Error::new(ErrorKind::InvalidValue, "no").with_row(1));
    let dropping = Bucketizer::new()
        .with_input_col("x")
        .with_splits([0.0, 2.0, 9.0])
        .with_handle_invalid(HandleInvalid::Skip);
    let stages: [Stage; 2] = [dropping.into(), Own { function, ..copying("x", "y") }.into()];
    let error = PipelineModel::try_new(stages).unwrap().transform(&data()).unwrap_err();
    assert_eq!((error.position(), error.column(), error.row()), (Some(1), Some("x"), Some(2)));
}
