//! A Python function as a stage.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{Field, FieldRef, Schema};
use featherwork::{CustomStage, Result};
use pyo3::prelude::*;

use crate::error::carry;
use crate::import;
use crate::table::Table;

pub(crate) struct Callback {
    pub(crate) name: String,
    pub(crate) inputs: Vec<String>,
    pub(crate) outputs: Vec<String>,
    /// Its methods `plan` and `run` each take a table of the inputs, and give a batch of the
    /// outputs. For `plan`, neither has any rows.
    pub(crate) function: Py<PyAny>,
}

impl Callback {
    fn call(&self, method: &str, inputs: RecordBatch) -> Result<RecordBatch> {
        let outputs = Python::attach(|py| {
            import::batch(&self.function.bind(py).call_method1(method, (Table::from(inputs),))?)
        });
        outputs.map_err(carry)
    }
}

impl CustomStage for Callback {
    fn name(&self) -> &str {
        &self.name
    }

    fn inputs(&self) -> Vec<String> {
        self.inputs.clone()
    }

    fn outputs(&self) -> Vec<String> {
        self.outputs.clone()
    }

    fn output_fields(&self, inputs: &[FieldRef]) -> Result<Vec<Field>> {
        let outputs = self.call("plan", RecordBatch::new_empty(Arc::new(Schema::new(inputs))))?;
        Ok(outputs.schema_ref().fields().iter().map(|field| Field::clone(field)).collect())
    }

    fn transform(&self, inputs: &[ArrayRef]) -> Result<Vec<ArrayRef>> {
        let inputs = RecordBatch::try_from_iter(self.inputs.iter().zip(inputs.iter().cloned()))?;
        Ok(self.call("run", inputs)?.columns().to_vec())
    }
}
