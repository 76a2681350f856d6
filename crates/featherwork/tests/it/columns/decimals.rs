//! Decimals, with the answers of Spark 4.3.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{RecordBatch, StringArray};
use arrow_cast::cast;
use arrow_schema::DataType;
use serde_json::json;

use super::{batch, doubles, fit, vectors};

fn decimals(values: &[Option<&str>], data_type: DataType) -> RecordBatch {
    batch([("x", Arc::new(cast(&StringArray::from(values.to_vec()), &data_type).unwrap()))])
}

#[test]
fn a_category_is_hashed_with_an_exponent_and_labelled_without() {
    let values = ["0", "0.0000001", "0.000001", "-0.0000000123", "120"].map(Some);
    let stages = json!([
        {"type": "FeatureHasher", "inputCols": ["x"], "categoricalCols": ["x"], "outputCol": "h"},
        {"type": "StringIndexer", "inputCol": "x", "outputCol": "i"},
        {"type": "IndexToString", "inputCol": "i", "outputCol": "label"},
    ]);
    for data_type in [DataType::Decimal128(38, 10), DataType::Decimal64(18, 10)] {
        let data = decimals(&values, data_type);
        let output = fit(stages.clone(), &data).transform(&data).unwrap();
        let slots = [251435, 247967, 93804, 32161, 247814];
        assert_eq!(vectors(&output, "h"), slots.map(|slot| format!("(262144,[{slot}],[1.0])")));
        let labels = cast(&output["label"], &DataType::Utf8).unwrap();
        assert_eq!(labels.as_string::<i32>().value(1), "0.0000001000");
    }
}

#[test]
fn a_mean_is_rounded_from_its_printed_digits() {
    for (values, scale, filled) in [
        (&["1.00", "1.01"][..], 2, "1.01"),
        (&["-2", "-3"], 0, "-3"),
        (&["0.1"], 30, "0.1"),
        (&["1", "1", "2"], 20, "1.3333333333333333"),
    ] {
        let values: Vec<_> = [None].into_iter().chain(values.iter().copied().map(Some)).collect();
        let data = decimals(&values, DataType::Decimal128(38, scale));
        let model = fit(json!([{"type": "Imputer", "inputCol": "x", "outputCol": "o"}]), &data);
        let expected = decimals(&[Some(filled)], DataType::Decimal128(38, scale));
        assert_eq!(&model.transform(&data).unwrap()["o"].slice(0, 1), &expected["x"]);
    }
}

#[test]
fn a_batch_with_fewer_digits_has_the_same_labels() {
    let prices = decimals(&[Some("1.25"), Some("1.5")], DataType::Decimal128(3, 2));
    let model = fit(json!([{"type": "StringIndexer", "inputCol": "x", "outputCol": "i"}]), &prices);
    for data_type in [DataType::Decimal128(2, 1), DataType::Float64] {
        let output = model.transform(&decimals(&[Some("1.5")], data_type)).unwrap();
        assert_eq!(doubles(&output, "i"), [Some(1.0)]);
    }
}
