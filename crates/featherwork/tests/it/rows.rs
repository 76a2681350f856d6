//! A model as a function of one row.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef, RecordBatch, record_batch};
use arrow_cast::cast;
use arrow_schema::{DataType, Field};
use featherwork::io::{Dataset, ReadOptions};
use featherwork::kernels::support::{Lists, is_text};
use featherwork::metadata::VectorLayout;
use featherwork::stages::{Imputer, StringIndexer};
use featherwork::{
    ErrorKind, Pipeline, PipelineModel, Result, RowFunction, RowOutput, RowValue, Source, Vectors,
};

use crate::cases::{Layout, testdata};
use crate::compare::require;
use crate::conformance::for_each_case;

/// An owned [`RowValue`].
#[derive(Debug, PartialEq)]
pub(crate) enum Cell {
    Plain(RowValue<'static>),
    Text(String),
    Tokens(Vec<String>),
    Vector(usize, Option<Vec<i32>>, Vec<f64>),
    Array(ArrayRef),
}

impl Cell {
    pub(crate) fn row_of(batch: &RecordBatch, row: usize) -> Vec<Self> {
        let columns = batch.schema_ref().fields().iter().zip(batch.columns());
        columns.map(|(field, array)| Self::of(field, array.slice(row, 1))).collect()
    }

    fn of(field: &Field, array: ArrayRef) -> Self {
        let (data_type, item) = (field.data_type(), Lists::item_type(field.data_type()));
        let strings = |array: &dyn Array| -> Option<Vec<String>> {
            let array = cast(array, &DataType::Utf8).unwrap();
            array.as_string::<i32>().iter().map(|text| text.map(Into::into)).collect()
        };
        if array.is_null(0) {
            Self::Plain(RowValue::Null)
        } else if let Some(booleans) = array.as_boolean_opt() {
            Self::Plain(booleans.value(0).into())
        } else if data_type.is_integer() {
            Self::Plain(
                cast(&array, &DataType::Int64).unwrap().as_primitive::<Int64Type>().value(0).into(),
            )
        } else if data_type.is_floating() {
            Self::Plain(
                cast(&array, &DataType::Float64)
                    .unwrap()
                    .as_primitive::<Float64Type>()
                    .value(0)
                    .into(),
            )
        } else if is_text(data_type) {
            Self::Text(strings(&array).unwrap().remove(0))
        } else if item.is_some_and(is_text) {
            let lists = Lists::try_new(&array).unwrap();
            let tokens = strings(&lists.items().slice(lists.range(0).start, lists.range(0).len()));
            tokens.map_or(Self::Array(array), Self::Tokens)
        } else if VectorLayout::of(data_type).is_some()
            && !(matches!(data_type, DataType::List(_)) && item.is_some_and(DataType::is_numeric))
            && let Ok(vectors) = Vectors::from_column(field, &array)
        {
            let row = vectors.row(0);
            Self::Vector(row.size(), row.indices().map(Into::into), row.values().into())
        } else {
            Self::Array(array)
        }
    }

    fn owning(value: RowValue<'_>) -> Self {
        match value {
            RowValue::Boolean(value) => Self::Plain(value.into()),
            RowValue::Integer(value) => Self::Plain(value.into()),
            RowValue::Number(value) => Self::Plain(value.into()),
            RowValue::Text(text) => Self::Text(text.into()),
            RowValue::Tokens(tokens) => Self::Tokens(tokens.into()),
            RowValue::Dense(values) => Self::Vector(values.len(), None, values.into()),
            RowValue::Sparse { size, indices, values } => {
                Self::Vector(size, Some(indices.into()), values.into())
            }
            RowValue::Array(array) => Self::Array(array.clone()),
            _ => Self::Plain(RowValue::Null),
        }
    }

    fn value(&self) -> RowValue<'_> {
        match self {
            Self::Plain(value) => *value,
            Self::Text(text) => RowValue::Text(text),
            Self::Tokens(tokens) => RowValue::Tokens(tokens),
            Self::Vector(_, None, values) => RowValue::Dense(values),
            Self::Vector(size, Some(indices), values) => {
                RowValue::Sparse { size: *size, indices, values }
            }
            Self::Array(array) => RowValue::Array(array),
        }
    }

    /// Whether they are equal, in any layout, to within the last bits of a matrix product.
    fn is_close_to(&self, other: &Self) -> bool {
        let close = |a: f64, b: f64| {
            a == b || a.is_nan() && b.is_nan() || (a - b).abs() <= 1e-12 * (1.0 + a.abs())
        };
        match (self, other) {
            (Self::Vector(size, ..), Self::Vector(other_size, ..)) => {
                let within = |a: &Self, b: &Self| {
                    a.entries().all(|(slot, value)| close(value, b.slot(slot)))
                };
                size == other_size && within(self, other) && within(other, self)
            }
            (Self::Plain(RowValue::Number(a)), Self::Plain(RowValue::Number(b))) => close(*a, *b),
            _ => self == other,
        }
    }

    fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        let Self::Vector(_, indices, values) = self else { panic!("{self:?} is no vector") };
        let slot = |at: usize| indices.as_ref().map_or(at, |indices| indices[at] as usize);
        values.iter().enumerate().map(move |(at, value)| (slot(at), *value))
    }

    fn slot(&self, slot: usize) -> f64 {
        match self {
            Self::Vector(_, None, values) => values[slot],
            _ => self.entries().find(|(at, _)| *at == slot).map_or(0.0, |(_, value)| value),
        }
    }
}

fn inputs_of(serve: &RowFunction, data: &RecordBatch, row: usize) -> Vec<Cell> {
    let fields = data.schema_ref().fields();
    let cell = |name: &str| {
        let alike = || fields.iter().position(|field| field.name().eq_ignore_ascii_case(name));
        match fields.iter().position(|field| field.name() == name).or_else(alike) {
            Some(at) => Cell::of(&fields[at], data.column(at).slice(row, 1)),
            None => Cell::Plain(RowValue::Absent),
        }
    };
    serve.inputs().map(cell).collect()
}

pub(crate) fn call_on_row(
    serve: &RowFunction,
    data: &RecordBatch,
    row: usize,
    output: &mut RowOutput,
) -> Result<Option<Vec<Cell>>> {
    let cells = inputs_of(serve, data, row);
    let output = serve.call(&cells.iter().map(Cell::value).collect::<Vec<_>>(), output)?;
    Ok(output.map(|output| output.iter().map(|(_, value)| Cell::owning(value)).collect()))
}

#[test]
fn every_case_that_keeps_its_rows_gives_the_same_row_by_row() {
    for_each_case(
        |case| !case.is_refused() && case.stage_types().all(|name| name != "SQLTransformer"),
        |case| {
            let (mut model, input) =
                (case.model(Layout::Plain).unwrap(), case.input(Layout::Plain));
            // A row has neither attributes nor narrow types, so the model must know of them.
            let is_plain = |field: &Field| {
                field.metadata().is_empty()
                    && !field.data_type().is_integer()
                    && *field.data_type() != DataType::Float32
            };
            let knows_types = model.input_schema().is_some() && case.0.get("input").is_none();
            if !knows_types && !input.schema().fields().iter().all(|field| is_plain(field)) {
                model = model.with_input_schema(input.schema());
            }
            let plan = model.plan_for(&input).unwrap();
            let made = (0..model.stages().len()).flat_map(|at| plan.stage_outputs(at));
            let made: Vec<&str> = made.filter(|name| plan.select([name]).is_ok()).collect();
            let (plan, mut output) = (plan.select(&made).unwrap(), RowOutput::default());
            let serve = model.row_function(made).map_err(|error| error.to_string())?;
            for data in input.batches() {
                let expected = plan.transform(data).unwrap();
                let served =
                    (0..data.num_rows()).map(|row| call_on_row(&serve, data, row, &mut output));
                let served =
                    served.collect::<Result<Vec<_>>>().map_err(|error| error.to_string())?;
                let served: Vec<_> = served.into_iter().flatten().collect();
                require(served.len() == expected.num_rows(), || "other rows are skipped".into())?;
                for (row, served) in served.iter().enumerate() {
                    let expected = Cell::row_of(&expected, row);
                    let same = served.iter().zip(&expected).all(|(a, b)| a.is_close_to(b));
                    require(same, || format!("row {row}: {served:?} for {expected:?}"))?;
                }
            }
            Ok(())
        },
    );
}

#[test]
fn a_warm_row_allocates_nothing() {
    let options = ReadOptions::default().with_nulls(["NA"]);
    let data = Dataset::open(testdata().join("penguins/penguins.csv"), &options).unwrap();
    let spec = std::fs::read_to_string(testdata().join("penguins/pipeline.json")).unwrap();
    let data = data.read_all().unwrap();
    let model = Pipeline::from_json(&spec).unwrap().fit(&data).unwrap();
    let serve = model.row_function(["species", "length_band", "features"]).unwrap();
    let rows: Vec<_> = (0..data.num_rows()).map(|row| inputs_of(&serve, &data, row)).collect();
    let rows: Vec<Vec<_>> =
        rows.iter().map(|cells| cells.iter().map(Cell::value).collect()).collect();
    let mut output = RowOutput::default();
    let mut serve_all =
        || rows.iter().for_each(|row| assert!(serve.call(row, &mut output).unwrap().is_some()));
    serve_all();
    assert_eq!(allocation_counter::measure(serve_all).count_total, 0);
}

#[test]
fn errors_name_the_stage_by_its_place_in_the_whole_model() {
    let data = record_batch!(("c", Utf8, ["a"]), ("x", Int32, [4])).unwrap();
    let model = Pipeline::new()
        .with_stage(StringIndexer::new().with_input_col("c"))
        .with_stage(Imputer::new().with_input_col("x").with_output_col("y"))
        .fit(&data)
        .unwrap();
    let (serve, output) = (model.row_function(["y"]).unwrap(), &mut RowOutput::default());
    assert_eq!(serve.call(&[RowValue::Null], output).unwrap().unwrap().get("y"), Some(4.into()));
    for (value, kind) in
        [(RowValue::Absent, ErrorKind::MissingColumn), ("4".into(), ErrorKind::WrongType)]
    {
        let error = serve.call(&[value], output).unwrap_err();
        assert_eq!((error.kind(), error.position(), error.column()), (kind, Some(1), Some("x")));
    }
    assert_eq!(serve.call(&[], output).unwrap_err().kind(), ErrorKind::SizeMismatch);
}

#[test]
fn more_kinds_of_row_than_stay_prepared_are_still_served() {
    let stage = featherwork::stages::Normalizer::new().with_input_col("v").with_output_col("n");
    let serve = PipelineModel::try_new([stage]).unwrap().row_function(["n"]).unwrap();
    for size in (1..50).chain(1..3) {
        let (mut vector, output) = (vec![0.0; size], &mut RowOutput::default());
        vector[0] = 1.0;
        let row = serve.call(&[vector[..].into()], output).unwrap().unwrap();
        assert_eq!(row.get("n"), Some(RowValue::Dense(&vector)));
    }
}
