//! What the slots and indices of two models' columns mean.

use std::collections::HashMap;

use featherwork_metadata::Attribute;
use serde::Serialize;

use crate::contract::{Column, MAX_DESCRIBED_SLOTS};
use crate::{PipelineModel, Plan};

/// A column of vectors or of indices that both models write.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ColumnChange {
    pub(super) column: String,
    /// `slot` for vectors, and `index` for a column of indices.
    pub(super) unit: &'static str,
    pub(super) old_size: usize,
    pub(super) new_size: usize,
    pub(super) changed: Vec<SlotChange>,
}

/// A slot or an index that means something else now. The two names are equal for a slot that holds
/// an index whose labels were renumbered.
#[derive(Debug, Clone, Serialize)]
pub(super) struct SlotChange {
    pub(super) at: usize,
    pub(super) old: String,
    pub(super) new: Option<String>,
}

/// The name of a slot or an index, and the labels of the indices that a slot holds.
type Meaning = (String, Vec<String>);

pub(super) fn compare(models: [&PipelineModel; 2], plans: &[Plan; 2]) -> Vec<ColumnChange> {
    let [old, new] = [0, 1].map(|side| Written::new(models[side], &plans[side]));
    let changes = new.columns.iter().filter_map(|column| {
        let before = old.meanings(old.columns.iter().find(|old| old.name() == column.name())?);
        let after = new.meanings(column);
        let changed = before.iter().enumerate().filter(|(at, (name, labels))| {
            !after.get(*at).is_some_and(|new| new.0 == *name && new.1.starts_with(labels))
        });
        let changed = changed.map(|(at, (name, _))| SlotChange {
            at,
            old: name.clone(),
            new: after.get(at).map(|(name, _)| name.clone()),
        });
        let change = ColumnChange {
            column: column.name().to_owned(),
            unit: if column.is_vector() { "slot" } else { "index" },
            old_size: before.len(),
            new_size: after.len(),
            changed: changed.collect(),
        };
        (change.old_size != change.new_size || !change.changed.is_empty()).then_some(change)
    });
    changes.collect()
}

/// The columns that a model's stages write.
struct Written<'a> {
    columns: Vec<&'a Column>,
    /// For the one-hot slot of each bucket, a name without its bounds. The second quantile is still
    /// the second when its splits have shifted.
    buckets: HashMap<String, String>,
}

impl<'a> Written<'a> {
    fn new(model: &PipelineModel, plan: &'a Plan) -> Self {
        let mut columns: Vec<&Column> = Vec::new();
        for column in (0..model.stages().len()).flat_map(|position| plan.stage_columns(position)) {
            columns.retain(|overwritten| overwritten.name() != column.name());
            columns.push(column);
        }
        let mut buckets = HashMap::new();
        for column in columns.iter().filter(|column| !column.is_vector()) {
            let (attribute, subject) = (column.attribute().ok().flatten(), column.subject());
            let bounds = attribute.iter().filter(|it| is_ordinal(it)).filter_map(Attribute::labels);
            for (at, bounds) in bounds.flatten().enumerate() {
                buckets.insert(format!("{subject}={bounds}"), format!("{subject}=bucket {at}"));
            }
        }
        Self { columns, buckets }
    }

    fn meanings(&self, column: &Column) -> Vec<Meaning> {
        if !column.is_vector() {
            let attribute = column.attribute().ok().flatten();
            return labels(attribute.as_ref())
                .into_iter()
                .map(|label| (label, Vec::new()))
                .collect();
        }
        let (group, names) = (column.group().ok(), column.slot_names());
        let meaning = |(slot, name): (usize, String)| {
            // The name of a product joins those of its factors.
            let factors = name.split(':').map(|it| self.buckets.get(it).map_or(it, String::as_str));
            (
                factors.collect::<Vec<_>>().join(":"),
                labels(group.as_ref().and_then(|group| group.get(slot))),
            )
        };
        names.iter().take(MAX_DESCRIBED_SLOTS).enumerate().map(meaning).collect()
    }
}

fn is_ordinal(attribute: &Attribute) -> bool {
    attribute.is_ordinal() == Some(true)
}

/// The labels of an attribute that is not one of buckets.
fn labels(attribute: Option<&Attribute>) -> Vec<String> {
    attribute.filter(|it| !is_ordinal(it)).and_then(Attribute::labels).unwrap_or_default().to_vec()
}
