//! One stage, and the registry from which Python's classes are made.

use arrow_array::RecordBatch;
use arrow_schema::Schema;
use featherwork::evaluation::MulticlassClassificationEvaluator;
use featherwork::stages::OneVsRestModel;
use featherwork::{Learned, ParameterInfo, ParameterType, StageType};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde_json::{Value, json};

use crate::custom::Callback;
use crate::error::{OrRaise, parse_json};
use crate::table::Table;
use crate::threads::released;

#[pyclass(frozen, from_py_object, module = "featherwork._native")]
#[derive(Clone)]
pub(crate) struct Stage(pub(crate) featherwork::Stage);

#[pymethods]
impl Stage {
    #[new]
    fn new(spec: &str) -> PyResult<Self> {
        parse_json(spec).and_then(|spec| featherwork::Stage::from_spec(&spec)).map(Self).or_raise()
    }

    /// A stage that calls `function`, as [`Callback`] describes.
    #[staticmethod]
    fn custom(
        name: String,
        inputs: Vec<String>,
        outputs: Vec<String>,
        function: Py<PyAny>,
    ) -> Self {
        Self(Callback { name, inputs, outputs, function }.into())
    }

    /// The `function` of a custom stage.
    fn function(&self, py: Python<'_>) -> Option<Py<PyAny>> {
        self.0.downcast_ref::<Callback>().map(|callback| callback.function.clone_ref(py))
    }

    fn type_name(&self) -> &'static str {
        self.0.stage_type().name()
    }

    fn keeps_indices(&self) -> bool {
        self.0.keeps_indices()
    }

    fn parameters(&self) -> String {
        Value::from(self.0.parameters()).to_string()
    }

    fn with_parameters(&self, py: Python<'_>, changes: &str) -> PyResult<Self> {
        released(py, || self.0.with_parameters(parse_json(changes)?).map(Self))
    }

    fn learned<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let values = PyDict::new(py);
        for (name, value) in py.detach(|| self.0.learned()) {
            values.set_item(name, to_python(py, value)?)?;
        }
        if let Some(model) = self.0.downcast_ref::<OneVsRestModel>() {
            values
                .set_item("models", model.models().iter().cloned().map(Self).collect::<Vec<_>>())?;
        }
        Ok(values)
    }

    fn inverse(&self, py: Python<'_>, data: &Table, column: &str, output: &str) -> PyResult<Table> {
        released(py, || {
            let vectors = self.0.inverse(&data.vectors(column)?)?;
            let schema = Schema::new(vec![vectors.shape().field(output)]);
            Ok(RecordBatch::try_new(schema.into(), vec![vectors.to_array()])?.into())
        })
    }
}

fn to_python(py: Python<'_>, learned: Learned) -> PyResult<Bound<'_, PyAny>> {
    match learned {
        Learned::Integer(integer) => integer.into_bound_py_any(py),
        Learned::Number(number) => number.into_bound_py_any(py),
        Learned::Text(text) => text.into_bound_py_any(py),
        Learned::Numbers(numbers) => numbers.into_bound_py_any(py),
        Learned::List(items) => {
            let items = items.into_iter().map(|item| to_python(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Learned::Map(entries) => {
            let map = PyDict::new(py);
            for (key, value) in entries {
                map.set_item(to_python(py, key)?, to_python(py, value)?)?;
            }
            Ok(map.into_any())
        }
        Learned::Matrix { columns, values } => {
            Ok(PyList::new(py, values.chunks(columns.max(1)))?.into_any())
        }
        Learned::Null => Ok(py.None().into_bound(py)),
        Learned::Table(table) => Table::from(table).into_bound_py_any(py),
        other => other.to_string().into_bound_py_any(py),
    }
}

/// Every type of stage and the evaluator, with their parameters, as JSON.
#[pyfunction]
pub(crate) fn stage_types() -> String {
    let stages = StageType::all().map(|stage| {
        json!({
            "name": stage.name(),
            "package": stage.package(),
            "model": stage.model(),
            "estimator": stage.estimator(),
            "doc": stage.doc(),
            "parameters": describe(stage.parameters()),
        })
    });
    let evaluator = describe(MulticlassClassificationEvaluator::parameter_infos());
    json!({"stages": stages.collect::<Value>(), "evaluator": evaluator}).to_string()
}

fn describe(parameters: Vec<ParameterInfo>) -> Value {
    let describe = |info: ParameterInfo| {
        json!({
            "name": info.name,
            "annotation": annotation(info.value_type),
            "default": info.default,
            "doc": info.doc,
        })
    };
    parameters.into_iter().map(describe).collect()
}

fn annotation(value_type: ParameterType) -> String {
    match value_type {
        ParameterType::Boolean => "bool".into(),
        ParameterType::Integer => "int".into(),
        ParameterType::Number => "float".into(),
        ParameterType::Text | ParameterType::Choice(_) => "str".into(),
        ParameterType::List(item) => format!("Sequence[{}]", annotation(*item)),
        _ => "Any".into(),
    }
}
