//! The statements that Spark has answered, on plain columns and on their other layouts.

use std::collections::HashMap;
use std::sync::Arc;

use datafusion::arrow::array::{Array, ArrayRef, AsArray, ListArray, RecordBatch, StringArray};
use datafusion::arrow::buffer::OffsetBuffer;
use datafusion::arrow::compute::{cast, concat_batches};
use datafusion::arrow::datatypes::{DataType, Field, Float64Type, Schema};
use datafusion::arrow::util::display::array_value_to_string;
use datafusion::datasource::MemTable;
use datafusion::prelude::{SessionConfig, SessionContext};
use featherwork_kernels::Result;
use featherwork_kernels::metadata::SPARK_METADATA_KEY;
use featherwork_sql::{Statement, from_datafusion};
use serde_json::{Value, json};

fn cases() -> Vec<Value> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/conformance/cases");
    let read = |file| std::fs::read_to_string(format!("{folder}/{file}.jsonl")).unwrap();
    let text = read("SQLTransformer") + &read("more-sql");
    let cases = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    cases.filter(|case| items(&case["stages"]).len() == 1).collect()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn arrow_type(name: &str, varied: bool) -> DataType {
    match name {
        "string" if varied => DataType::Utf8View,
        "string" => DataType::Utf8,
        "double" => DataType::Float64,
        "float" => DataType::Float32,
        "bigint" => DataType::Int64,
        "int" => DataType::Int32,
        "smallint" => DataType::Int16,
        "tinyint" => DataType::Int8,
        "boolean" => DataType::Boolean,
        "vector" => DataType::new_fixed_size_list(DataType::Float64, 2, true),
        _ if varied => DataType::new_large_list(arrow_type(&name[6..name.len() - 1], true), true),
        _ => DataType::new_list(arrow_type(&name[6..name.len() - 1], false), true),
    }
}

/// The values as text, or as lists of text, for Arrow to cast.
fn texts(values: &[Value], nested: bool) -> ArrayRef {
    if !nested {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let texts = values.iter().map(|value| (!value.is_null()).then(|| text(value)));
        return Arc::new(texts.collect::<StringArray>());
    }
    let flat: Vec<_> = values.iter().flat_map(items).cloned().collect();
    Arc::new(ListArray::new(
        Arc::new(Field::new_list_field(DataType::Utf8, true)),
        OffsetBuffer::from_lengths(values.iter().map(|value| items(value).len())),
        texts(&flat, false),
        Some(values.iter().map(|value| !value.is_null()).collect()),
    ))
}

fn table(columns: &Value, varied: bool) -> RecordBatch {
    let column = |column: &Value| {
        let name = column["name"].as_str().unwrap();
        let mut data_type = arrow_type(column["type"].as_str().unwrap(), varied);
        if varied && name == "g" {
            data_type = DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into());
        }
        let values = cast(&texts(items(&column["values"]), data_type.is_nested()), &data_type);
        let attributes = column.get("ml_attr").map(|json| {
            json!({ "ml_attr": { "type": json["type"], "vals": json["vals"] } }).to_string()
        });
        let metadata: HashMap<_, _> =
            attributes.map(|json| (SPARK_METADATA_KEY.to_owned(), json)).into_iter().collect();
        (Field::new(name, data_type, true).with_metadata(metadata), values.unwrap())
    };
    let (fields, columns): (Vec<_>, Vec<_>) = items(columns).iter().map(column).unzip();
    RecordBatch::try_new(Arc::new(Schema::new(fields)), columns).unwrap()
}

/// A value as text, a double to twelve digits.
fn cell(column: &ArrayRef, row: usize) -> String {
    match column.as_primitive_opt::<Float64Type>() {
        _ if column.logical_nulls().is_some_and(|nulls| nulls.is_null(row)) => "null".into(),
        Some(doubles) => format!("{:.11e}", doubles.value(row) + 0.0),
        None => array_value_to_string(column, row).unwrap(),
    }
}

/// A line for each column, to compare. With `sorted`, the order of the rows is lost.
fn describe(table: &RecordBatch, sorted: bool) -> Vec<String> {
    let column = |(field, column): (&Arc<Field>, &ArrayRef)| {
        let mut cells: Vec<_> = (0..column.len()).map(|row| cell(column, row)).collect();
        if sorted {
            cells.sort();
        }
        let data_type = field.data_type().to_string().replace("Large", "").replace("View", "");
        let data_type = data_type.replace("Dictionary(Int32, Utf8)", "Utf8");
        format!(
            "{} {data_type} {cells:?} {:?}",
            field.name(),
            field.metadata().get(SPARK_METADATA_KEY)
        )
    };
    table.schema_ref().fields().iter().zip(table.columns()).map(column).collect()
}

fn check(cases: Vec<Value>, sorted: bool, run: impl Fn(&str, &Value) -> Result<RecordBatch>) {
    let mut failures = Vec::new();
    for case in &cases {
        let (name, expected) = (&case["name"], case["expect"].get("columns"));
        match (run(case["stages"][0]["statement"].as_str().unwrap(), &case["fit"]), expected) {
            (Err(_), None) => {}
            (Ok(_), None) => failures.push(format!("{name}: Spark refuses this")),
            (Err(error), Some(_)) => failures.push(format!("{name}: {error}")),
            (Ok(output), Some(expected)) => {
                let ours = describe(&output, sorted);
                let sparks = describe(&table(expected, false), sorted);
                assert_eq!(ours.len(), sparks.len(), "{name}");
                let different = ours.iter().zip(&sparks).filter(|(ours, sparks)| ours != sparks);
                failures.extend(different.map(|(a, b)| format!("{name}: {a}\n  Spark has {b}")));
            }
        }
    }
    assert!(cases.len() > 150 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn plain_columns_in_one_batch() {
    check(cases(), false, |text, input| crate::run(text, &table(input, false), usize::MAX));
}

#[test]
fn dictionaries_views_and_large_lists_in_small_batches() {
    check(cases(), false, |text, input| crate::run(text, &table(input, true), 2));
}

#[test]
fn on_a_data_frame_of_several_partitions() {
    // These give a name twice, depend on the order of the input, or keep attributes through a cast.
    let unfit = [
        "integer-arithmetic",
        "comparisons",
        "literals",
        "duplicate-names",
        "aggregate-names",
        "aggregate-variants",
        "collect",
        "group-collect-order",
        "limit",
        "row-ids",
        "seeded-random",
        "vector-chosen",
        "window-ranks",
        "window-ties",
        "shuffled",
        "first-and-last",
        "predicates",
        "attributes-of-cast",
    ];
    let mut cases = cases();
    cases.retain(|case| !unfit.iter().any(|name| case["name"] == format!("more-sql/{name}")));
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let session = SessionContext::new_with_config(SessionConfig::new().with_target_partitions(3));
    check(cases, true, |text, input| {
        let input = table(input, true);
        let part = |start: usize| vec![input.slice(start, 3.min(input.num_rows() - start))];
        let parts = (0..input.num_rows()).step_by(3).map(part);
        let source = MemTable::try_new(input.schema(), parts.collect()).unwrap();
        let frame = Statement::parse(text)?.apply(session.read_table(Arc::new(source)).unwrap())?;
        let schema = frame.schema().inner().clone();
        let batches = runtime.block_on(frame.collect()).map_err(from_datafusion)?;
        Ok(concat_batches(&batches.first().map_or(schema, RecordBatch::schema), &batches)?)
    });
}
