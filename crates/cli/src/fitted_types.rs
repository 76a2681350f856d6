//! The types in which a model wants the columns of a text file.

use arrow_schema::{DataType, Field};
use featherwork::stages::StringIndexerModel;
use featherwork::{PipelineModel, Stage};
use serde_json::Value;

pub(crate) struct FittedTypes {
    /// Columns whose values are labels: a change of type would change how every one is spelled.
    pub(crate) required: Vec<Field>,
    pub(crate) preferred: Vec<Field>,
}

impl FittedTypes {
    pub(crate) fn of(model: &PipelineModel) -> Self {
        let Some(schema) = model.input_schema() else { return Self::guessed(model) };
        let labels: Vec<String> = model.stages().iter().flat_map(label_columns).collect();
        let fields = schema.fields().iter().map(|field| field.as_ref().clone());
        let (required, preferred) =
            fields.partition(|field| labels.iter().any(|name| alike(name, field.name())));
        Self { required, preferred }
    }

    /// A model saved by Spark does not record types, but its labels show them.
    fn guessed(model: &PipelineModel) -> Self {
        let mut preferred = Vec::new();
        for stage in model.stages() {
            let columns = named_by(stage, &["inputCol", "inputCols"]).into_iter();
            if let Some(indexer) = stage.downcast_ref::<StringIndexerModel>() {
                let types = indexer.labels_array().iter().map(|labels| type_of_labels(labels));
                preferred.extend(columns.zip(types).map(|(name, it)| Field::new(name, it, true)));
            } else if stage.name().ends_with("Tokenizer") {
                preferred.extend(columns.map(|name| Field::new(name, DataType::Utf8, true)));
            }
        }
        Self { required: Vec::new(), preferred }
    }
}

/// The columns whose labels a model looks up.
pub(crate) fn indexed_columns(model: &PipelineModel) -> Vec<String> {
    let indexers =
        model.stages().iter().filter(|it| it.downcast_ref::<StringIndexerModel>().is_some());
    indexers.flat_map(label_columns).collect()
}

fn label_columns(stage: &Stage) -> Vec<String> {
    if stage.downcast_ref::<StringIndexerModel>().is_some() {
        return named_by(stage, &["inputCol", "inputCols"]);
    }
    named_by(stage, &["categoricalCols"])
}

/// The column names that some of a stage's parameters hold.
fn named_by(stage: &Stage, keys: &[&str]) -> Vec<String> {
    let parameters = stage.parameters();
    let values = keys.iter().filter_map(|key| parameters.get(*key));
    let names = values.flat_map(|it| it.as_array().map_or(std::slice::from_ref(it), Vec::as_slice));
    names.filter_map(Value::as_str).map(unquoted).collect()
}

/// A name without the backticks that quote it for a stage.
fn unquoted(name: &str) -> String {
    let inner = name.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
    inner.map_or_else(|| name.to_owned(), |inner| inner.replace("``", "`"))
}

fn type_of_labels(labels: &[String]) -> DataType {
    let all = |spelled_as: fn(&str) -> bool| labels.iter().all(|label| spelled_as(label));
    if all(|label| label.parse::<i64>().is_ok_and(|number| number.to_string() == label)) {
        DataType::Int64
    } else if all(|label| label.parse::<f64>().is_ok_and(|number| format!("{number:?}") == label)) {
        DataType::Float64
    } else {
        DataType::Utf8
    }
}

/// Whether two names are the same but for letter case.
pub(crate) fn alike(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}
