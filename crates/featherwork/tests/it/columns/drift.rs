//! A row's result does not depend on the types that were guessed for its batch.

use std::sync::Arc;

use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::*;
use arrow_schema::DataType;
use featherwork::{ErrorKind, PipelineModel, Source};
use serde_json::json;

use super::{batch, doubles, fit, pipeline, vectors};
use crate::cases::Layout;
use crate::compare::require;
use crate::conformance::for_each_case;

const NAN: f64 = f64::NAN;

fn made_by(model: &PipelineModel, input: &RecordBatch) -> featherwork::Result<Vec<ArrayRef>> {
    Ok(model.transform(input)?.columns()[input.num_columns()..].to_vec())
}

/// A row of nulls, in the types of the fit and in those that are guessed for it alone.
#[test]
fn every_stage_reads_an_empty_column_in_the_type_of_the_fit() {
    for_each_case(
        |case| {
            !case.is_refused()
                && case.saved_model().is_none()
                && case.stage_types().all(|name| name != "SQLTransformer")
        },
        |case| {
            let model = case.model(Layout::Plain).unwrap();
            let schema = case.training(Layout::Plain).schema();
            let row = |column: &dyn Fn(&DataType) -> ArrayRef| {
                let columns =
                    schema.fields().iter().map(|it| (it.name(), column(it.data_type()), true));
                let input = RecordBatch::try_from_iter_with_nullable(columns).ok()?;
                Some(made_by(&model, &input).map_err(|error| error.kind()))
            };
            let typed = row(&|data_type| new_null_array(data_type, 1));
            require(row(&|_| Arc::new(NullArray::new(1))) == typed, || "as Null".into())?;
            let nan = |data_type: &DataType| match data_type.is_floating() {
                true => new_null_array(data_type, 1),
                false => Arc::new(Float64Array::from(vec![NAN])),
            };
            require(row(&nan) == typed, || "as NaN".into())
        },
    );
}

#[test]
fn integers_that_a_gap_made_floats_are_integers() {
    let whole = record_batch!(("n", Int16, [Some(7), None, Some(0), Some(7)])).unwrap();
    let stages = json!([
        {"type": "StringIndexer", "inputCol": "n", "outputCol": "i", "handleInvalid": "keep"},
        {"type": "Imputer", "inputCol": "n", "outputCol": "filled"},
        {"type": "FeatureHasher", "inputCols": ["n"], "outputCol": "h"},
        {"type": "FeatureHasher", "inputCols": ["n"], "categoricalCols": ["n"], "outputCol": "c"},
        {"type": "Bucketizer", "inputCol": "n", "outputCol": "b", "splits": [0, 5, 9]},
    ]);
    let model = fit(stages, &whole);
    let floats = record_batch!(("n", Float32, [7.0, f32::NAN, -0.0, 7.0])).unwrap();
    assert_eq!(made_by(&model, &floats).unwrap(), made_by(&model, &whole).unwrap());
    assert_eq!(model.transform(&floats).unwrap()["n"].data_type(), &DataType::Float32);
}

#[test]
fn floats_that_came_as_integers_are_floats() {
    let floats = record_batch!(("x", Float64, [Some(1.0), Some(2.0), None])).unwrap();
    let stages = json!([
        {"type": "StringIndexer", "inputCol": "x", "outputCol": "i", "handleInvalid": "keep"},
        {"type": "Imputer", "inputCol": "x", "outputCol": "filled"},
    ]);
    let integers = record_batch!(("X", Int64, [Some(2), None])).unwrap();
    let output = fit(stages, &floats).transform(&integers).unwrap();
    assert_eq!(doubles(&output, "i"), [Some(1.0), Some(2.0)]);
    assert_eq!(doubles(&output, "filled"), [Some(2.0), Some(1.5)]);
}

#[test]
fn a_fraction_is_never_cut_to_an_integer() {
    let whole = record_batch!(("n", Int64, [2, 3])).unwrap();
    let later = record_batch!(("n", Float64, [3.0, 2.5])).unwrap();
    let stages = json!([
        {"type": "StringIndexer", "inputCol": "n", "outputCol": "i", "handleInvalid": "keep"},
        {"type": "VectorAssembler", "inputCols": ["n"], "outputCol": "v"},
    ]);
    let output = fit(stages, &whole).transform(&later).unwrap();
    assert_eq!(doubles(&output, "i"), [Some(1.0), Some(2.0)]);
    assert_eq!(vectors(&output, "v"), ["[3.0]", "[2.5]"]);

    let imputer = fit(json!([{"type": "Imputer", "inputCol": "n"}]), &whole);
    assert_eq!(
        doubles(&imputer.transform(&later).unwrap(), "Imputer__output"),
        [Some(3.0), Some(2.5)]
    );
    let (serve, row) =
        (imputer.row_function(["Imputer__output"]).unwrap(), &mut Default::default());
    assert_eq!(
        serve.call(&[2.5.into()], row).unwrap().unwrap().get("Imputer__output"),
        Some(2.5.into())
    );
    // A plan that has promised integers cannot give it.
    let error = imputer.plan(&later.schema()).unwrap().transform(&later).unwrap_err();
    assert_eq!((error.stage(), error.column()), (Some("Imputer"), Some("n")));
    assert_eq!((error.row(), error.value()), (Some(1), Some("2.5")));
}

#[test]
fn types_drift_in_lists_and_structs_too() {
    let whole = ListArray::from_iter_primitive::<Int64Type, _, _>([Some([Some(4), None])]);
    let floats = ListArray::from_iter_primitive::<Float64Type, _, _>([Some([Some(4.), Some(NAN)])]);
    let nest = |ids: ArrayRef, note: ArrayRef| {
        batch([("s", Arc::new(StructArray::from(batch([("ids", ids), ("note", note)]))))])
    };
    let typed = nest(Arc::new(whole), new_null_array(&DataType::Utf8, 1));
    let stages = json!([
        {"type": "HashingTF", "inputCol": "s.ids", "outputCol": "h"},
        {"type": "Tokenizer", "inputCol": "s.note", "outputCol": "w"},
    ]);
    let model = fit(stages, &typed);
    let guessed = nest(Arc::new(floats), Arc::new(Float64Array::from(vec![NAN])));
    assert_eq!(made_by(&model, &guessed).unwrap(), made_by(&model, &typed).unwrap());

    let nothing = model.transform(&batch([("s", Arc::new(NullArray::new(1)))])).unwrap();
    assert!(nothing["h"].is_null(0) && nothing["w"].is_null(0));
}

#[test]
fn a_column_of_the_wrong_kind_is_refused_once_it_has_a_value() {
    let text = record_batch!(("t", Utf8, ["a b"])).unwrap();
    let model = fit(json!([{"type": "Tokenizer", "inputCol": "t"}]), &text);
    let (empty, numbers) =
        (record_batch!(("t", Float64, [NAN])), record_batch!(("t", Float64, [NAN, 1.])));
    let (plan, numbers) = (model.plan_for(&empty.unwrap()).unwrap(), numbers.unwrap());
    assert_eq!(plan.transform(&numbers).unwrap_err().row(), Some(1));
    assert_eq!(model.transform(&numbers).unwrap_err().kind(), ErrorKind::WrongType);
}

#[test]
fn the_batches_of_a_stream_take_its_types() {
    let first = record_batch!(("n", Int64, [1, 2]), ("t", Utf8, ["a", "b"])).unwrap();
    let second = record_batch!(("n", Float64, [2.0, NAN]), ("t", Float64, [NAN, NAN])).unwrap();
    let stream = || [Ok(first.clone()), Ok(second.clone())];
    let stages = json!([{"type": "StringIndexer", "inputCol": "n", "outputCol": "i", "handleInvalid": "keep"}]);
    let plan =
        pipeline(stages).fit_stream(&first.schema(), stream()).unwrap().plan(&first.schema());
    let plan = plan.unwrap();
    let output = plan.stream(stream()).last().unwrap().unwrap();
    assert_eq!(doubles(&output, "i"), [Some(0.0), Some(2.0)]);
    assert_eq!(output.schema_ref(), plan.output_schema());

    let fraction = record_batch!(("n", Float64, [0.5]), ("t", Utf8, ["a"])).unwrap();
    let error = plan.stream([Ok(first), Ok(fraction)]).last().unwrap().unwrap_err();
    assert_eq!((error.column(), error.row()), (Some("n"), Some(2)));
}
