//! What a refit changed.

mod slots;
mod stages;
mod text;

use serde::Serialize;
use serde_json::Value;

use crate::{PipelineModel, Plan};
use slots::ColumnChange;
use stages::StageChange;

/// What differs between two models: their stages and parameters, their labels and terms, the
/// numbers that they learned, and what the slots of their columns mean.
///
/// It displays in short; `{:#}` shows each list whole, as does its serde form.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ModelDiff {
    changes_meaning: bool,
    stages: Vec<StageChange>,
    columns: Vec<ColumnChange>,
    /// Why the slots could not be compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    slots_unknown: Option<String>,
}

impl PipelineModel {
    /// What changed from this model to `new`.
    pub fn diff(&self, new: &Self) -> ModelDiff {
        let plans = plan(self, new).and_then(|old| Ok([old, plan(new, self)?]));
        let stages = stages::compare([self, new], plans.as_ref().ok());
        let columns =
            plans.as_ref().map(|plans| slots::compare([self, new], plans)).unwrap_or_default();
        ModelDiff {
            changes_meaning: stages.iter().any(StageChange::renumbers)
                || columns.iter().any(|column| !column.changed.is_empty()),
            stages,
            columns,
            slots_unknown: plans.err().map(|error| error.to_string()),
        }
    }
}

impl ModelDiff {
    /// Whether nothing differs.
    pub fn is_empty(&self) -> bool {
        self.stages.is_empty() && self.columns.is_empty()
    }

    /// Whether an index or a slot of the old model means something else in the new one, or is gone.
    /// Whatever was trained on the old model's output must then be trained again.
    pub fn changes_meaning(&self) -> bool {
        self.changes_meaning
    }

    /// All of it, as `featherwork diff --json` prints it.
    pub fn to_json(&self) -> Value {
        serde_json::to_value(self).expect("every key is a string")
    }
}

/// A model that Spark saved does not know its input, but the `other` model may.
fn plan(model: &PipelineModel, other: &PipelineModel) -> crate::Result<Plan> {
    let borrowed = other.input_schema().filter(|_| model.input_schema().is_none());
    borrowed.and_then(|schema| model.plan(schema).ok()).map_or_else(|| model.plan_unseen(), Ok)
}
