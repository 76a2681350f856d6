//! Whole pipelines: serving one row, fusion, small batches against one large, and many columns.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{Array, ArrayRef, RecordBatch};
use arrow_schema::DataType;
use criterion::Criterion;
use featherwork::io::{Dataset, ReadOptions};
use featherwork::stages::{
    Bucketizer, QuantileDiscretizer, RFormula, StandardScaler, StringIndexer,
};
use featherwork::{Pipeline, PipelineModel, Result, RowOutput, RowValue, Source, Table};
use featherwork_benches::{Group, matrix, numbers, words};

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    serving(&mut criterion)?;
    fusion(&mut criterion)?;
    small_batches(&mut criterion)?;
    many_columns(&mut criterion)?;
    formula(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}

const PENGUINS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../testdata/penguins");

fn penguins() -> Result<(RecordBatch, PipelineModel)> {
    let options = ReadOptions::default().with_nulls(["NA"]);
    let penguins = Dataset::open(format!("{PENGUINS}/penguins.csv"), &options)?.read_all()?;
    let spec = std::fs::read_to_string(format!("{PENGUINS}/pipeline.json"))?;
    Ok((penguins.clone(), Pipeline::from_json(&spec)?.fit(&penguins)?))
}

fn serving(criterion: &mut Criterion) -> Result<()> {
    let (penguins, model) = penguins()?;
    let (row, plan) = (penguins.slice(0, 1), model.plan(&penguins.schema())?);
    let features = plan.select(["features"])?;
    let mut group = criterion.benchmark_group("one penguin");
    group.bench_function("PipelineModel::transform", |bencher| {
        bencher.iter(|| model.transform(&row).expect("a valid row"))
    });
    group.bench_function("Plan::transform", |bencher| {
        bencher.iter(|| plan.transform(&row).expect("a valid row"))
    });
    group.bench_function("Plan::transform, features alone", |bencher| {
        bencher.iter(|| features.transform(&row).expect("a valid row"))
    });
    let forest = PipelineModel::load(format!("{PENGUINS}/spark-forest"))?;
    for (name, serve) in [
        ("RowFunction, features", model.row_function(["features"])?),
        ("RowFunction, a forest of 100 trees", forest.row_function(["prediction"])?),
    ] {
        // Other rows each time, so that the trees' branches cannot be learned.
        let value = |row, name| row_value(&penguins[name], row);
        let rows = (0..penguins.num_rows())
            .map(|row| serve.inputs().map(|name| value(row, name)).collect());
        let rows: Vec<Vec<RowValue<'_>>> = rows.collect();
        let (mut rows, mut output) = (rows.iter().cycle(), RowOutput::default());
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                serve
                    .call(rows.next().expect("a cycle"), &mut output)
                    .expect("a valid row")
                    .is_some()
            })
        });
    }
    Ok(())
}

fn row_value(column: &ArrayRef, row: usize) -> RowValue<'_> {
    match column.data_type() {
        _ if column.is_null(row) => RowValue::Null,
        DataType::Float64 => column.as_primitive::<Float64Type>().value(row).into(),
        DataType::Int64 => column.as_primitive::<Int64Type>().value(row).into(),
        DataType::Utf8 => column.as_string::<i32>().value(row).into(),
        _ => column.as_string::<i64>().value(row).into(),
    }
}

/// The same chain of stages fused and one by one, for all its columns and for the last alone.
fn fusion(criterion: &mut Criterion) -> Result<()> {
    let (penguins, model) = penguins()?;
    let many = arrow_select::concat::concat_batches(&penguins.schema(), vec![&penguins; 3000])?;
    let all = model.plan(&many.schema())?;
    for (name, plan) in [("features", all.select(["features"])?), ("every column", all)] {
        let unfused = plan.unfused();
        Group::new(criterion, &format!("1M penguins, {name}"), many.get_array_memory_size())
            .time("fused", || plan.transform(&many))
            .time("stage by stage", || unfused.transform(&many));
    }
    Ok(())
}

fn fit_and_transform(pipeline: &Pipeline, table: &Table) -> Result<Vec<RecordBatch>> {
    let batches: Vec<_> = table.batches().iter().cloned().map(Ok).collect();
    pipeline.fit(table)?.plan(&table.schema())?.stream(batches).collect()
}

fn in_batches(whole: &RecordBatch, rows: usize) -> Table {
    let starts = (0..whole.num_rows()).step_by(rows);
    Table::new(
        whole.schema(),
        starts
            .map(|start| whole.slice(start, rows.min(whole.num_rows() - start)))
            .collect::<Vec<_>>(),
    )
}

fn small_batches(criterion: &mut Criterion) -> Result<()> {
    let indexer = || StringIndexer::new().with_input_col("x").into();
    let jobs: [(&str, featherwork::Stage, ArrayRef); 4] = [
        ("index 4M strings of 100", indexer(), Arc::new(words(4_000_000, 100))),
        ("index 4M strings of 200000", indexer(), Arc::new(words(4_000_000, 200_000))),
        (
            "quantile bins of 10M",
            QuantileDiscretizer::new().with_input_col("x").with_num_buckets(32).into(),
            Arc::new(numbers(10_000_000)),
        ),
        (
            "standard scale 1M x 32",
            StandardScaler::new().with_input_col("x").into(),
            matrix(1_000_000, 32).to_array(),
        ),
    ];
    for (name, stage, column) in jobs {
        let (pipeline, whole) =
            (Pipeline::new().with_stage(stage), RecordBatch::try_from_iter([("x", column)])?);
        let [large, small] = [whole.num_rows(), 8192].map(|rows| in_batches(&whole, rows));
        Group::new(criterion, name, whole.get_array_memory_size())
            .time("one batch", || fit_and_transform(&pipeline, &large))
            .time("batches of 8192", || fit_and_transform(&pipeline, &small));
    }
    Ok(())
}

fn many_columns(criterion: &mut Criterion) -> Result<()> {
    const ROWS: usize = 10_000;
    let names = |prefix: &str, count: usize| {
        (0..count).map(|at| format!("{prefix}{at}")).collect::<Vec<_>>()
    };
    let table = |count, column: ArrayRef| -> Result<Table> {
        Ok(in_batches(
            &RecordBatch::try_from_iter(
                names("x", count).into_iter().map(|name| (name, column.clone())),
            )?,
            ROWS,
        ))
    };
    for count in [100, 1000] {
        let indexer = StringIndexer::new()
            .with_input_cols(names("x", count))
            .with_output_cols(names("y", count));
        let (pipeline, table) =
            (Pipeline::new().with_stage(indexer), table(count, Arc::new(words(ROWS, 100)))?);
        Group::new(criterion, &format!("one indexer of {count} columns"), count * ROWS * 8)
            .time("fit and transform", || fit_and_transform(&pipeline, &table));
    }
    for count in [30, 300] {
        let stage = |(at, (input, output)): (usize, (String, String))| -> featherwork::Stage {
            match at % 2 {
                0 => {
                    QuantileDiscretizer::new().with_input_col(input).with_output_col(output).into()
                }
                _ => Bucketizer::new()
                    .with_input_col(input)
                    .with_output_col(output)
                    .with_splits([-9.0, 0.0, 9.0])
                    .into(),
            }
        };
        let pipeline: Pipeline =
            names("x", count).into_iter().zip(names("y", count)).enumerate().map(stage).collect();
        let table = table(count, Arc::new(numbers(ROWS)))?;
        Group::new(criterion, &format!("{count} stages of one column"), count * ROWS * 8)
            .time("fit and transform", || fit_and_transform(&pipeline, &table));
    }
    Ok(())
}

fn formula(criterion: &mut Criterion) -> Result<()> {
    const ROWS: usize = 1_000_000;
    let (kinds, numbers): (ArrayRef, ArrayRef) =
        (Arc::new(words(ROWS, 20)), Arc::new(numbers(ROWS)));
    let whole =
        RecordBatch::try_from_iter([("kind", kinds), ("x", numbers.clone()), ("y", numbers)])?;
    let pipeline = Pipeline::new().with_stage(RFormula::new().with_formula("y ~ kind * x"));
    let table = in_batches(&whole, ROWS);
    Group::new(criterion, "RFormula on 1M rows", whole.get_array_memory_size())
        .time("fit and transform", || fit_and_transform(&pipeline, &table));
    Ok(())
}
