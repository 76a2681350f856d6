//! Stages that make far more than they read.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use arrow_array::{ArrayRef, Float64Array, RecordBatch, new_null_array};
use arrow_schema::{DataType, Field, FieldRef};
use featherwork::stages::Imputer;
use featherwork::{CustomStage, Pipeline, Result};

use super::{batch, doubles};

const ROWS: usize = 200;

/// As doubles, 32 such rows take 64 MiB.
fn wide_type() -> DataType {
    DataType::new_fixed_size_list(DataType::Int8, 1 << 18, true)
}

/// Gives a wide column and a copy of `x`, and notes the most rows that it was given at once.
struct Widen(Arc<AtomicUsize>);

impl CustomStage for Widen {
    fn name(&self) -> &str {
        "Widen"
    }

    fn inputs(&self) -> Vec<String> {
        vec!["x".into()]
    }

    fn outputs(&self) -> Vec<String> {
        vec!["wide".into(), "copy".into()]
    }

    fn output_fields(&self, _: &[FieldRef]) -> Result<Vec<Field>> {
        Ok(vec![Field::new("wide", wide_type(), true), Field::new("copy", DataType::Float64, true)])
    }

    fn transform(&self, inputs: &[ArrayRef]) -> Result<Vec<ArrayRef>> {
        self.0.fetch_max(inputs[0].len(), Ordering::Relaxed);
        Ok(vec![new_null_array(&wide_type(), inputs[0].len()), Arc::clone(&inputs[0])])
    }
}

#[test]
fn wide_vectors_are_made_a_few_rows_at_a_time() {
    let most = Arc::new(AtomicUsize::new(0));
    let most_rows = || most.swap(0, Ordering::Relaxed);
    let data =
        batch([("x", Arc::new(Float64Array::from_iter_values((0..ROWS).map(|x| x as f64))))]);
    let imputer = Imputer::new().with_input_col("copy").with_output_col("filled");
    let model = Pipeline::new().with_stage(Widen(Arc::clone(&most))).with_stage(imputer).fit(&data);
    assert!((1..=32).contains(&most_rows()), "in a fit");

    let plan = model.unwrap().plan(&data.schema()).unwrap();
    let pieces = plan.stream([Ok(data.clone())]).collect::<Result<Vec<RecordBatch>>>().unwrap();
    assert!((1..=32).contains(&most_rows()), "in a stream");
    let rows: Vec<_> = pieces.iter().flat_map(|piece| doubles(piece, "filled")).collect();
    assert_eq!(rows, doubles(&data, "x"));

    let narrow = plan.select(["filled"]).unwrap().transform(&data).unwrap();
    assert!((1..=32).contains(&most_rows()), "on the way to a narrow output");
    assert_eq!(doubles(&narrow, "filled"), rows);
}
