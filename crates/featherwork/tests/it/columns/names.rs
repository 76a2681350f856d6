//! Members of structs, and names in backticks. The names of attributes are those of Spark 4.3.

use std::sync::Arc;

use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, Float64Array, ListArray, RecordBatch, StructArray, record_batch};
use arrow_schema::Schema;
use featherwork::metadata::AttributeGroup;
use featherwork::{ErrorKind, PipelineModel, Table};
use serde_json::json;

use super::{batch, doubles, fit, pipeline, vectors};
use crate::cases::{Case, Layout};
use crate::compare::require;
use crate::conformance::for_each_case;

fn nested(members: RecordBatch, valid: Option<Vec<bool>>) -> ArrayRef {
    let (fields, columns, _) = StructArray::from(members).into_parts();
    Arc::new(StructArray::new(fields, columns, valid.map(Into::into)))
}

/// `order.to.zone`, `order.to.lat.deg` and `order.sizes`. The second order has no address.
fn orders() -> RecordBatch {
    let to = record_batch!(("zone", Utf8, ["n", "x", "s"]), ("lat.deg", Float64, [1., 9., 3.]));
    let sizes = [[1., 0.], [0., 2.], [4., 4.]].map(|row| Some(row.map(Some)));
    let order = batch([
        ("to", nested(to.unwrap(), Some(vec![true, false, true]))),
        ("sizes", Arc::new(ListArray::from_iter_primitive::<Float64Type, _, _>(sizes))),
    ]);
    batch([("order", nested(order, None))])
}

fn attribute_names(batch: &RecordBatch, column: &str) -> Vec<String> {
    let field = batch.schema_ref().field_with_name(column).unwrap();
    let group = AttributeGroup::from_field(field).unwrap().unwrap();
    group.iter().map(|(_, attribute)| attribute.name().unwrap().to_owned()).collect()
}

#[test]
fn members_are_read_at_any_depth() {
    let stages = json!([
        {"type": "StringIndexer", "inputCol": "ORDER.to.Zone", "outputCol": "i", "handleInvalid": "keep"},
        {"type": "Imputer", "inputCol": "order.`to`.`lat.deg`", "outputCol": "lat"},
        {"type": "VectorAssembler", "inputCols": ["i", "lat", "order.sizes"], "outputCol": "f"},
    ]);
    let model = PipelineModel::from_bytes(&fit(stages, &orders()).to_bytes().unwrap()).unwrap();
    let output = model.transform(&orders()).unwrap();
    assert_eq!(
        vectors(&output, "f"),
        ["[0.0,1.0,1.0,0.0]", "[2.0,2.0,0.0,2.0]", "[1.0,3.0,4.0,4.0]"]
    );
    assert_eq!(attribute_names(&output, "f"), ["i", "lat", "order.sizes_0", "order.sizes_1"]);
    assert_eq!((output.num_columns(), &output["order"]), (4, &orders()["order"]));

    // The size of the member's vectors is remembered, so no row need be seen.
    let plan = model.plan(&orders().schema()).unwrap();
    assert_eq!(plan.slot_names("f").unwrap().get(3).unwrap(), "order.sizes[1]");
    assert_eq!(plan.stage_outputs(1), ["lat"]);
    assert_eq!(doubles(&plan.transform(&orders().slice(1, 1)).unwrap(), "lat"), [Some(2.0)]);
}

#[test]
fn a_missing_member_is_explained() {
    let stages = json!([{"type": "Tokenizer", "inputCol": "order.to.zine"}]);
    let error = pipeline(stages).fit(&orders()).unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::MissingColumn, Some("order.to.zine")));
    assert_eq!(error.remedy(), Some(r#"The nearest is "zone""#));
}

#[test]
fn a_member_comes_before_a_column_of_the_same_name() {
    let number = |value: f64| Arc::new(Float64Array::from(vec![value])) as ArrayRef;
    let a = nested(batch([("b", number(2.0))]), None);
    let data = batch([("a.b", number(3.0)), ("a.c", number(5.0)), ("a", a), ("t`", number(7.0))]);
    let names = ["a.b", "`a.b`", "a.c", "`t```", "t`"];
    let stages = json!([
        {"type": "VectorAssembler", "inputCols": names, "outputCol": "f"},
        {"type": "Interaction", "inputCols": ["a.b", "`a.c`"], "outputCol": "p"},
    ]);
    let model = fit(stages, &data);
    let output = model.transform(&data).unwrap();
    assert_eq!(vectors(&output, "f"), ["[2.0,3.0,5.0,7.0,7.0]"]);
    assert_eq!(attribute_names(&output, "f"), names);
    assert_eq!(attribute_names(&output, "p"), ["b:a.c"]);
    let selected = model.plan(&data.schema()).unwrap().select(["a.b", "`a.c`"]).unwrap();
    assert_eq!(selected.transform(&data).unwrap(), data.project(&[0, 1]).unwrap());
}

#[test]
fn a_formula_takes_members() {
    let row =
        record_batch!(("y", Int32, [1, 0]), ("c", Utf8, ["p", "q"]), ("x", Float64, [5., 6.]));
    let data = batch([("s", nested(row.unwrap(), None))]);
    let model = fit(json!([{"type": "RFormula", "formula": "s.y ~ s.x + s.c"}]), &data);
    let output = model.transform(&data).unwrap();
    assert_eq!(doubles(&output, "label"), [Some(1.0), Some(0.0)]);
    assert_eq!(attribute_names(&output, "features"), ["s.x", "s.c_p"]);
}

/// Each stage that reads only the case's own columns gives the same when those are in a struct.
#[test]
fn every_stage_reads_members_as_it_reads_columns() {
    // Their results depend on the names, or take the place of the input.
    const BY_NAME: [&str; 4] = ["FeatureHasher", "RFormula", "VectorSizeHint", "SQLTransformer"];
    let applies = |case: &Case| {
        let types: Vec<_> = case.stage_types().collect();
        !case.is_refused()
            && case.saved_model().is_none()
            && matches!(types[..], [only] if !BY_NAME.contains(&only))
            && case.0["stages"][0].get("inputCol").is_some()
            && case.0["stages"][0].get("labelCol").is_none()
    };
    let in_struct = |table: Table| {
        let nest = |it: &RecordBatch| {
            let mut fields = it.schema_ref().fields().to_vec();
            let outer = batch([("outer", nested(it.clone(), None))]);
            fields.extend(outer.schema_ref().fields().iter().cloned());
            let columns = [it.columns(), outer.columns()].concat();
            RecordBatch::try_new(Arc::new(Schema::new(fields)), columns).unwrap()
        };
        let empty = RecordBatch::new_empty(featherwork::Source::schema(&table));
        Table::new(nest(&empty).schema(), table.batches().iter().map(nest).collect::<Vec<_>>())
    };
    for_each_case(applies, |case| {
        let mut stages = case.0["stages"].clone();
        let name = stages[0]["inputCol"].as_str().unwrap().replace('`', "``");
        stages[0]["inputCol"] = format!("outer.`{name}`").into();
        let outputs = |model: PipelineModel, input: &Table| -> featherwork::Result<Vec<_>> {
            let plan = model.plan_for(input)?;
            let plan = plan.select(plan.stage_outputs(0))?;
            input.batches().iter().map(|it| Ok(plan.transform(it)?.columns().to_vec())).collect()
        };
        let (training, input) = (case.training(Layout::Varied), case.input(Layout::Varied));
        let flat = outputs(case.model(Layout::Varied).unwrap(), &input).unwrap();
        let model = pipeline(stages).fit(&in_struct(training));
        let members = model.and_then(|model| outputs(model, &in_struct(input)));
        require(members.map_err(|error| error.to_string())? == flat, || "they differ".into())
    });
}

#[test]
fn an_export_quotes_a_name_with_a_dot() {
    let data = record_batch!(("a.b", Float64, [Some(2.), None]), ("c", Float64, [0., 1.])).unwrap();
    let stages = json!([
        {"type": "Imputer", "inputCol": "a.b", "outputCol": "a.b"},
        {"type": "VectorAssembler", "inputCols": ["c", "a.b"], "outputCol": "v"},
        {"type": "VectorSlicer", "inputCol": "v", "outputCol": "s", "names": ["a.b"]},
    ]);
    let folder = tempfile::tempdir().unwrap();
    fit(stages, &data).export_spark(folder.path()).unwrap();
    let loaded = PipelineModel::load(folder.path()).unwrap();
    let parameters = |at: usize| loaded.stages()[at].parameters();
    assert_eq!(
        (&parameters(0)["inputCol"], &parameters(0)["outputCol"]),
        (&json!("`a.b`"), &json!("a.b"))
    );
    assert_eq!(parameters(1)["inputCols"], json!(["c", "`a.b`"]));
    assert_eq!(vectors(&loaded.transform(&data).unwrap(), "s"), ["[2.0]", "[2.0]"]);

    let hasher = fit(json!([{"type": "FeatureHasher", "inputCols": ["a.b"]}]), &data);
    let error = hasher.export_spark(folder.path()).unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::Unsupported, Some("a.b")));
}
