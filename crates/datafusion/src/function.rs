//! Models and stages as functions for SQL.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use datafusion::arrow::array::{RecordBatch, RecordBatchOptions};
use datafusion::arrow::datatypes::{DataType, FieldRef, Schema};
use datafusion::common::internal_err;
use datafusion::error::Result;
use datafusion::logical_expr::{
    ColumnarValue, ReturnFieldArgs, ScalarFunctionArgs, ScalarUDF, ScalarUDFImpl, Signature,
    Volatility,
};
use featherwork::kernels::threads::sequentially;
use featherwork::{Error, ErrorKind, PipelineModel, Plan, Stage};
use featherwork_sql::to_datafusion;
use serde_json::{Map, Value};

/// The most plans that a function keeps: one for each list of argument fields that it has met.
const KEPT_PLANS: usize = 16;

/// A function whose arguments are the model's columns `inputs`, and whose result is its column
/// `output`, attributes and all.
///
/// A function gives a value for every row, so a model that skips rows or has a SQL statement is
/// refused when a query is planned; use [`transform`](crate::transform) for those.
pub fn model_function(
    name: &str,
    model: &PipelineModel,
    inputs: &[&str],
    output: &str,
) -> ScalarUDF {
    let inputs = inputs.iter().map(|&input| input.to_owned()).collect();
    Function::udf(name, Callee::Model { model: model.clone(), inputs, output: output.to_owned() })
}

/// A function whose arguments are the inputs of a stage that is fitted, or needs no fit, and whose
/// result is its one output, or a predictor's prediction. A stage that names no columns takes
/// whatever it is called with.
///
/// ```
/// use datafusion::prelude::SessionContext;
/// use featherwork::stages::IndexToString;
/// use featherwork_datafusion::stage_function;
///
/// // `index_to_string(c)` finds the labels in the attribute of `c`.
/// SessionContext::new().register_udf(stage_function("index_to_string", IndexToString::new()));
/// ```
pub fn stage_function(name: &str, stage: impl Into<Stage>) -> ScalarUDF {
    Function::udf(name, Callee::Stage(stage.into()))
}

#[derive(Debug)]
enum Callee {
    Model { model: PipelineModel, inputs: Vec<String>, output: String },
    Stage(Stage),
}

impl Callee {
    fn plan(&self, name: &str, args: &[FieldRef]) -> featherwork::Result<Plan> {
        let (model, inputs, output) = match self {
            Self::Model { model, inputs, output } => {
                (model.clone(), inputs.clone(), Some(output.clone()))
            }
            Self::Stage(stage) if column(stage, "predictionCol").is_some() => {
                let keys = ["featuresCol", "offsetCol", "userCol", "itemCol"];
                let inputs = keys.into_iter().filter_map(|key| column(stage, key)).collect();
                (PipelineModel::try_new([stage.clone()])?, inputs, column(stage, "predictionCol"))
            }
            Self::Stage(stage) => {
                let (stage, inputs) = wire(stage, name, args)?;
                (PipelineModel::try_new([stage])?, inputs, None)
            }
        };
        if inputs.len() != args.len() {
            let problem = format!("it takes the arguments {inputs:?}, but has {}", args.len());
            return Err(Error::new(ErrorKind::InvalidParameter, problem));
        }
        let fields =
            args.iter().zip(inputs).map(|(arg, name)| arg.as_ref().clone().with_name(name));
        let plan = model.plan(&Arc::new(Schema::new(fields.collect::<Vec<_>>())))?;
        let unfit =
            |problem| Error::new(ErrorKind::Unsupported, problem).with_remedy("Use transform");
        if !plan.keeps_rows() {
            return Err(unfit("a function cannot skip rows or hold a SQL statement"));
        }
        match (output, &plan.stage_outputs(0)[..]) {
            (Some(output), _) => plan.select([output]),
            (None, [output]) => plan.select([output]),
            _ => Err(unfit("a function needs a stage with one output")),
        }
    }
}

/// The column that a parameter names, if the stage has that parameter and it names one.
fn column(stage: &Stage, key: &str) -> Option<String> {
    let info = stage.stage_type().parameters().into_iter().find(|info| info.name == key)?;
    let value = stage.parameters().remove(key).or(info.default)?;
    value.as_str().filter(|name| !name.is_empty()).map(str::to_owned)
}

/// The stage with its columns named, and the names of its inputs.
fn wire(stage: &Stage, name: &str, args: &[FieldRef]) -> featherwork::Result<(Stage, Vec<String>)> {
    let set = stage.parameters();
    let named = ["inputCol", "inputCols", "featuresCol"].into_iter().find_map(|key| set.get(key));
    if let Some(named) = named {
        let names = named.as_array().map_or(std::slice::from_ref(named), Vec::as_slice);
        return Ok((
            stage.clone(),
            names.iter().filter_map(Value::as_str).map(str::to_owned).collect(),
        ));
    }
    // The arguments' own names show in errors and in the attributes of an assembled vector.
    let mut inputs: Vec<String> = Vec::new();
    for (at, arg) in args.iter().enumerate() {
        let taken = arg.name() == name || inputs.contains(arg.name());
        inputs.push(if taken { format!("{}_{at}", arg.name()) } else { arg.name().clone() });
    }
    let parameters = stage.stage_type().parameters();
    let takes = |key: &&str| parameters.iter().any(|parameter| parameter.name == *key);
    let input = match ["inputCol", "featuresCol"].into_iter().find(takes) {
        Some(key) => {
            inputs.truncate(1);
            (key, Value::from(inputs.concat()))
        }
        None => ("inputCols", Value::from(inputs.clone())),
    };
    let changes = [input, ("outputCol", name.into())].map(|(key, value)| (key.to_owned(), value));
    Ok((stage.with_parameters(Map::from_iter(changes))?, inputs))
}

#[derive(Debug)]
struct Function {
    name: String,
    callee: Callee,
    signature: Signature,
    plans: Mutex<Vec<(Vec<FieldRef>, Plan)>>,
}

impl Function {
    fn udf(name: &str, callee: Callee) -> ScalarUDF {
        let signature = Signature::variadic_any(Volatility::Immutable);
        Self { name: name.to_owned(), callee, signature, plans: Mutex::default() }.into()
    }

    fn plan(&self, args: &[FieldRef]) -> Result<Plan> {
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, plan)) = plans.iter().find(|(known, _)| known == args) {
            return Ok(plan.clone());
        }
        let plan = sequentially(|| self.callee.plan(&self.name, args))
            .map_err(|error| self.blame(error))?;
        plans.truncate(KEPT_PLANS - 1);
        plans.insert(0, (args.to_vec(), plan.clone()));
        Ok(plan)
    }

    fn blame(&self, error: Error) -> datafusion::error::DataFusionError {
        let batch = if error.row().is_some() { "a batch of " } else { "" };
        to_datafusion(error.with_context(format_args!("in {batch}{}()", self.name)))
    }
}

/// Models cannot be compared, so a function equals only itself.
impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl ScalarUDFImpl for Function {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn return_type(&self, _: &[DataType]) -> Result<DataType> {
        internal_err!("the result of {} follows from its arguments' fields", self.name)
    }

    fn return_field_from_args(&self, args: ReturnFieldArgs<'_>) -> Result<FieldRef> {
        Ok(Arc::clone(&self.plan(args.arg_fields)?.output_schema().fields()[0]))
    }

    fn invoke_with_args(&self, call: ScalarFunctionArgs) -> Result<ColumnarValue> {
        let plan = self.plan(&call.arg_fields)?;
        let columns = call.args.into_iter().map(|arg| arg.into_array(call.number_rows));
        let options = RecordBatchOptions::new().with_row_count(Some(call.number_rows));
        let schema = Arc::clone(plan.input_schema());
        let batch =
            RecordBatch::try_new_with_options(schema, columns.collect::<Result<_>>()?, &options)?;
        let output = sequentially(|| plan.transform(&batch)).map_err(|error| self.blame(error))?;
        Ok(ColumnarValue::Array(Arc::clone(output.column(0))))
    }
}
