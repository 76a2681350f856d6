//! A function of your own in the middle of a pipeline: the length of a text, which is then scaled.
//!
//!     cargo run -p featherwork --example custom_stage

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{ArrayRef, Int64Array, record_batch};
use arrow_schema::{DataType, Field, FieldRef};
use featherwork::stages::{MinMaxScaler, VectorAssembler};
use featherwork::{CustomStage, Error, ErrorKind, Pipeline, Result};

struct CountCharacters {
    input: String,
    output: String,
}

impl CustomStage for CountCharacters {
    fn name(&self) -> &str {
        "CountCharacters"
    }

    fn inputs(&self) -> Vec<String> {
        vec![self.input.clone()]
    }

    fn outputs(&self) -> Vec<String> {
        vec![self.output.clone()]
    }

    fn output_fields(&self, inputs: &[FieldRef]) -> Result<Vec<Field>> {
        match inputs[0].data_type() {
            DataType::Utf8 => Ok(vec![Field::new(&self.output, DataType::Int64, true)]),
            other => Err(Error::new(ErrorKind::WrongType, format!("expected Utf8, found {other}"))),
        }
    }

    fn transform(&self, inputs: &[ArrayRef]) -> Result<Vec<ArrayRef>> {
        let texts = inputs[0].as_string::<i32>().iter();
        let counts: Int64Array = texts.map(|text| Some(text?.chars().count() as i64)).collect();
        Ok(vec![Arc::new(counts)])
    }
}

fn main() -> Result<()> {
    let batch = record_batch!(("review", Utf8, ["ok", "très bon", "would buy it again"]))?;
    let model = Pipeline::new()
        .with_stage(CountCharacters { input: "review".into(), output: "length".into() })
        .with_stage(VectorAssembler::new().with_input_cols(["length"]).with_output_col("raw"))
        .with_stage(MinMaxScaler::new().with_input_col("raw").with_output_col("features"))
        .fit(&batch)?;

    let output = model.transform(&batch)?;
    println!("{:?}", output["features"].as_fixed_size_list().values());
    Ok(())
}
