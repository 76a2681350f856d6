//! Columns with a dot in their name, which Spark finds only in backticks.

use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::Schema;
use serde_json::Value;

use crate::contract::Column;
use crate::contract::name::{needs_quotes, quoted};
use crate::contract::saved::Saved;
use crate::{Error, ErrorKind, Plan, Result};

/// The stages that Spark cannot give a quoted name, and the one whose hashes the quotes would change.
const UNQUOTABLE: [&str; 5] = [
    "CountVectorizerModel",
    "FeatureHasher",
    "RFormulaModel",
    "TargetEncoderModel",
    "VectorSizeHint",
];

/// Quotes, stage after stage, the inputs that Spark would take for members of structs.
#[derive(Default)]
pub(super) struct Quoting {
    /// Spark keeps the backticks in the names of assembled slots.
    may_have_renamed_slots: bool,
}

impl Quoting {
    pub(super) fn apply(&mut self, saved: &mut Saved, plan: &Plan, position: usize) -> Result<()> {
        let inputs = plan.stage_inputs(position);
        if self.may_have_renamed_slots && saved.class == "VectorSlicer" {
            slice_by_position(saved, &inputs[0])?;
        }
        for (name, input) in plan.stage_input_names(position).zip(&inputs) {
            if !needs_quotes(name) || name.to_lowercase() != input.own_name().to_lowercase() {
                continue;
            }
            if UNQUOTABLE.contains(&&saved.class[..]) {
                let problem =
                    "Spark cannot run this stage on a column with a dot or a backtick in its name";
                return Err(Error::new(ErrorKind::Unsupported, problem)
                    .with_column(name)
                    .with_remedy("Rename the column, and fit again"));
            }
            quote(saved, name)?;
            self.may_have_renamed_slots = true;
        }
        Ok(())
    }
}

fn quote(saved: &mut Saved, name: &str) -> Result<()> {
    for (key, value) in &mut saved.params {
        let names_inputs =
            (key.ends_with("Col") || key.ends_with("Cols")) && !key.starts_with("output");
        let names = match value {
            Value::Array(names) => &mut names[..],
            one => std::slice::from_mut(one),
        };
        let same = names.iter_mut().filter(|other| names_inputs && other.as_str() == Some(name));
        same.for_each(|other| *other = quoted(name).into());
    }
    // The table of an imputer has a column for each input, named as in the parameter.
    if let Some(data) = saved.data.as_mut().filter(|_| saved.class == "ImputerModel") {
        let mut fields = data.schema_ref().fields().to_vec();
        for field in fields.iter_mut().filter(|field| field.name() == name) {
            Arc::make_mut(field).set_name(quoted(name));
        }
        *data = RecordBatch::try_new(Arc::new(Schema::new(fields)), data.columns().to_vec())?;
    }
    Ok(())
}

/// Moves a slicer's `names` to the end of its `indices`, which selects the same slots.
fn slice_by_position(saved: &mut Saved, input: &Column) -> Result<()> {
    let Some(Value::Array(names)) = saved.params.remove("names") else { return Ok(()) };
    let group = input.group()?;
    let slot_of = |name: &Value| {
        let named = group.iter().filter(|(_, attribute)| attribute.name() == name.as_str());
        named.last().map(|(slot, _)| Value::from(slot))
    };
    if let Value::Array(indices) = saved.params.entry("indices").or_insert(Value::Array(Vec::new()))
    {
        indices.extend(names.iter().filter_map(slot_of));
    }
    Ok(())
}
