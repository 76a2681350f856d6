//! Fusing changes no bit of a result and no word of an error, for random pipelines.

use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch};
use arrow_cast::cast;
use arrow_schema::DataType;
use featherwork::io::{WriteOptions, Writer};
use featherwork::kernels::support::simd::at_every_level;
use featherwork::kernels::{DenseVectors, threads};
use featherwork::metadata::VectorLayout;
use featherwork::{Pipeline, PipelineModel, Result, RowOutput, Stage, Vectors};
use rand::prelude::*;
use serde_json::{Value, json};

use crate::cases::Layout;
use crate::compare::require;
use crate::conformance::for_each_case;
use crate::rows::{Cell, call_on_row};

const LABELS: [&str; 2] = ["text", "code"];
const NUMBERS: [&str; 5] = ["a", "b", "float", "int", "long"];
const WIDTH: usize = 11;

/// A table in which a share of `odd` of the values are null, NaN, extreme or unseen.
fn table(rng: &mut StdRng, rows: usize, odd: f64) -> RecordBatch {
    let mut numbers = |count: usize, odd: f64, whole: bool| -> Float64Array {
        let specials = [None, None, Some(f64::NAN), Some(f64::INFINITY), Some(77.0), Some(-0.0)];
        let mut number = || match rng.random_range(0..5) {
            _ if rng.random_bool(odd) => *specials.choose(rng).unwrap(),
            small if whole || small == 0 => Some(f64::from(small)),
            _ => Some(rng.random_range(-3.0..5.0)),
        };
        (0..count).map(|_| number()).collect()
    };
    let mut column = |whole, to: DataType| cast(&numbers(rows, odd, whole), &to).unwrap();
    let mut columns: Vec<(&str, ArrayRef)> = vec![
        ("text", column(true, DataType::Utf8)),
        ("code", column(true, DataType::Int16)),
        ("a", column(false, DataType::Float64)),
        ("b", column(false, DataType::Float64)),
        ("float", column(false, DataType::Float32)),
        ("int", column(true, DataType::Int32)),
        ("long", column(true, DataType::Int64)),
    ];
    let (slots, nulls) = (numbers(rows * WIDTH, odd, false), numbers(rows, odd / 50.0, true));
    let vectors = DenseVectors::try_new(rows, WIDTH, slots.into_parts().1, nulls.into_parts().2);
    columns.push(("v", Vectors::from(vectors.unwrap()).to_array()));
    RecordBatch::try_from_iter_with_nullable(columns.into_iter().map(|(name, it)| (name, it, true)))
        .unwrap()
}

/// The columns that the stages so far offer to the next.
struct Columns {
    numbers: Vec<String>,
    categories: Vec<String>,
    vectors: Vec<String>,
}

/// Mostly one of the last, so that the stages make a chain.
fn pick(rng: &mut StdRng, names: &[String]) -> String {
    let first = if rng.random_bool(0.7) { names.len().saturating_sub(2) } else { 0 };
    names[first..].choose(rng).unwrap().clone()
}

fn random_stage(
    rng: &mut StdRng,
    columns: &mut Columns,
    out: &str,
    width_of: &dyn Fn(&str) -> usize,
) -> Value {
    let handle = *["error", "skip", "keep", "keep"].choose(rng).unwrap();
    let (number, vector) = (pick(rng, &columns.numbers), pick(rng, &columns.vectors));
    let (flag, other_flag) = (rng.random_bool(0.5), rng.random_bool(0.5));
    let (list, mut spec) = match rng.random_range(0..14) {
        0 | 1 => {
            let input = LABELS.choose(rng);
            (
                &mut columns.categories,
                json!({"type": "StringIndexer", "inputCol": input, "handleInvalid": handle}),
            )
        }
        2 => {
            let missing = if flag { json!("NaN") } else { json!(0.0) };
            (
                &mut columns.numbers,
                json!({"type": "Imputer", "inputCol": number, "missingValue": missing}),
            )
        }
        3 => {
            let splits =
                json!(["-Infinity", -1, 0, 2.5, if flag { json!("Infinity") } else { json!(90) }]);
            (
                &mut columns.categories,
                json!({"type": "Bucketizer", "inputCol": number, "splits": splits, "handleInvalid": handle}),
            )
        }
        4 if flag => {
            (&mut columns.numbers, json!({"type": "Binarizer", "inputCol": number, "threshold": 1}))
        }
        4 => (
            &mut columns.vectors,
            json!({"type": "Binarizer", "inputCol": vector, "threshold": 0.5}),
        ),
        5 | 6 => {
            let (input, handle) =
                (pick(rng, &columns.categories), if other_flag { "keep" } else { "error" });
            (
                &mut columns.vectors,
                json!({"type": "OneHotEncoder", "inputCol": input, "dropLast": flag, "handleInvalid": handle}),
            )
        }
        7..=9 => {
            let lists = [&columns.numbers, &columns.categories, &columns.vectors];
            let input = |_| {
                let names = lists.choose(rng).unwrap();
                pick(rng, names)
            };
            let inputs: Vec<String> = (0..if flag { 3 } else { 9 }).map(input).collect();
            (
                &mut columns.vectors,
                json!({"type": "VectorAssembler", "inputCols": inputs, "handleInvalid": handle}),
            )
        }
        10 => (
            &mut columns.vectors,
            json!({"type": "StandardScaler", "inputCol": vector, "withMean": flag}),
        ),
        11 => {
            let scaler = if flag { "MinMaxScaler" } else { "MaxAbsScaler" };
            (&mut columns.vectors, json!({"type": scaler, "inputCol": vector}))
        }
        12 => {
            let mut slots: Vec<_> =
                (0..width_of(&vector)).filter(|at| *at == 0 || rng.random_bool(0.6)).collect();
            if flag {
                slots.shuffle(rng);
            }
            (
                &mut columns.vectors,
                json!({"type": "VectorSlicer", "inputCol": vector, "indices": slots}),
            )
        }
        _ if flag => (&mut columns.vectors, json!({"type": "Normalizer", "inputCol": vector})),
        _ => {
            let factors: Vec<_> = (0..width_of(&vector)).map(|_| rng.random_range(-2..3)).collect();
            (
                &mut columns.vectors,
                json!({"type": "ElementwiseProduct", "inputCol": vector, "scalingVec": factors}),
            )
        }
    };
    list.push(out.to_owned());
    spec["outputCol"] = out.into();
    spec
}

/// A linear classifier, which only Spark's folders can bring in.
fn linear_model(rng: &mut StdRng, features: &str, width: usize, folder: &Path) -> Stage {
    let metadata = json!({
        "class": "org.apache.spark.ml.classification.LinearSVCModel", "sparkVersion": "4.0.0",
        "uid": "linear", "paramMap": {"featuresCol": features},
    });
    let weights: Vec<f64> = (0..width).map(|_| rng.random_range(-1.0..1.0)).collect();
    let weights = Vectors::from(DenseVectors::try_new(1, width, weights.into(), None).unwrap());
    let intercept: ArrayRef = Arc::new(Float64Array::from(vec![0.25]));
    let data = [
        ("coefficients", weights.to_layout(VectorLayout::Spark).unwrap()),
        ("intercept", intercept),
    ];
    let data = RecordBatch::try_from_iter(data).unwrap();
    for name in ["metadata", "data"] {
        std::fs::create_dir_all(folder.join(name)).unwrap();
    }
    std::fs::write(folder.join("metadata/part-00000"), metadata.to_string()).unwrap();
    let options = WriteOptions::default().with_vectors(VectorLayout::Spark);
    let mut writer =
        Writer::create(folder.join("data/part-00000.parquet"), data.schema(), &options).unwrap();
    writer.write(&data).unwrap();
    writer.finish().unwrap();
    PipelineModel::load(folder).unwrap().stages()[0].clone()
}

/// A model whose stages were fitted one by one, which fuses nothing, and the pipeline of them.
fn random_model(rng: &mut StdRng, training: &RecordBatch) -> (PipelineModel, Pipeline) {
    let mut columns = Columns {
        numbers: NUMBERS.map(Into::into).into(),
        categories: vec!["int".into()],
        vectors: vec!["v".into()],
    };
    let (mut data, mut unfitted, mut fitted) = (training.clone(), Vec::new(), Vec::new());
    let width = |data: &RecordBatch, name: &str| {
        VectorLayout::size_of(data.schema_ref().field_with_name(name).unwrap()).unwrap().unwrap()
    };
    for at in 0..rng.random_range(2..10) {
        let spec = random_stage(rng, &mut columns, &format!("c{at}"), &|name| width(&data, name));
        unfitted.push(Stage::from_spec(&spec).unwrap());
        fitted.push(unfitted[at].fit(&data).unwrap());
        data = fitted[at].transform(&data).unwrap();
    }
    if rng.random_bool(0.5) {
        let (features, folder) = (pick(rng, &columns.vectors), tempfile::tempdir().unwrap());
        fitted.push(linear_model(rng, &features, width(&data, &features), folder.path()));
    }
    (
        PipelineModel::try_new(fitted).unwrap().with_input_schema(training.schema()),
        unfitted.into_iter().collect(),
    )
}

/// Arrays compare by their bits. Only which NaN a sum of two gives is left to the compiler.
fn assert_same(fused: Result<RecordBatch>, unfused: &Result<RecordBatch>, context: &str) {
    match (&fused, unfused) {
        (Ok(fused), Ok(unfused)) if fused != unfused => {
            assert_eq!(
                (fused.schema(), fused.num_rows()),
                (unfused.schema(), unfused.num_rows()),
                "{context}"
            );
            for row in 0..fused.num_rows() {
                let [fused, unfused] =
                    [fused, unfused].map(|batch| format!("{:?}", Cell::row_of(batch, row)));
                assert_eq!(fused, unfused, "row {row} of {context}");
            }
        }
        (Ok(_), Ok(_)) => {}
        _ => assert_eq!(
            format!("{:?}", fused.as_ref().err()),
            format!("{:?}", unfused.as_ref().err()),
            "{context}"
        ),
    }
}

#[test]
fn random_pipelines_give_the_same_bits_and_errors_fused_unfused_and_row_by_row() {
    let (mut fused_plans, mut on_scalars, mut refused, mut shortened) = (0, 0, 0, 0);
    for seed in 0..300 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let training = table(rng, 200, 0.0);
        let (model, _) = random_model(rng, &training);
        // The largest is split across threads.
        let rows = if seed % 30 == 0 { 20_011 } else { *[1, 7, 64, 700].choose(rng).unwrap() };
        let odd = *[0.0, 0.3 / rows as f64, 0.05].choose(rng).unwrap();
        let (data, whole) =
            (table(rng, rows + 3, odd).slice(3, rows), model.plan(&training.schema()).unwrap());
        let made = whole.output_schema().fields().iter().skip(data.num_columns()).rev();
        let wanted = made.enumerate().filter(|(at, _)| *at == 0 || rng.random_bool(0.3));
        let wanted: Vec<String> = wanted.map(|(_, field)| field.name().clone()).collect();
        let plan = whole.select(&wanted).unwrap();
        let (unfused, context) = (plan.unfused(), format!("seed {seed}:\n{}", plan.explain()));
        assert!(!unfused.explain().contains("fused"));

        let expected = unfused.transform(&data);
        assert_same(threads::sequentially(|| plan.transform(&data)), &expected, &context);
        at_every_level(|| assert_same(plan.transform(&data), &expected, &context));

        let (serve, mut output) = (model.row_function(&wanted).unwrap(), RowOutput::default());
        for row in 0..rows.min(20) {
            let batch = unfused.transform(&data.slice(row, 1));
            let batch = batch.map(|batch| (batch.num_rows() == 1).then(|| Cell::row_of(&batch, 0)));
            let served = call_on_row(&serve, &data, row, &mut output);
            assert_eq!(format!("{served:?}"), format!("{batch:?}"), "row {row} of {context}");
        }
        fused_plans += usize::from(context.contains("fused"));
        on_scalars += usize::from(serve.runs_on_scalars());
        refused += usize::from(expected.is_err());
        shortened += usize::from(expected.is_ok_and(|output| output.num_rows() < rows));
    }
    let counts = [fused_plans / 10, on_scalars / 10, refused, shortened];
    assert!(counts.iter().all(|count| *count >= 15), "{counts:?}");
}

#[test]
fn a_fused_fit_learns_what_the_stages_learn_one_by_one() {
    for seed in 0..100 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let training = table(rng, 900, 0.0);
        let (apart, pipeline) = random_model(rng, &training);
        for (together, apart) in
            pipeline.fit(&training).unwrap().stages().iter().zip(apart.stages())
        {
            assert_eq!(together.learned(), apart.learned(), "seed {seed}");
        }
    }
}

#[test]
fn every_case_gives_the_same_fused_and_unfused() {
    for_each_case(
        |case| !case.is_refused() && case.stage_types().all(|name| name != "SQLTransformer"),
        |case| {
            let (model, input) = (case.model(Layout::Plain).unwrap(), case.input(Layout::Plain));
            let plan = model.plan_for(&input).unwrap();
            let last = plan.output_schema().fields().last().map(|field| field.name());
            [plan.clone(), plan.select(last).unwrap()].iter().try_for_each(|plan| {
                let same = |batch| {
                    plan.transform(batch).unwrap() == plan.unfused().transform(batch).unwrap()
                };
                require(input.batches().iter().all(same), || plan.explain())
            })
        },
    );
}

#[test]
fn a_nan_with_the_bits_that_mark_a_null_stays_a_nan() {
    let marker = featherwork::kernels::fused::NULL;
    let x: ArrayRef = Arc::new(Float64Array::from(vec![Some(marker), None]));
    let data = RecordBatch::try_from_iter([("x", x)]).unwrap();
    let spec = json!({"stages": [
        {"type": "Bucketizer", "inputCol": "x", "outputCol": "b", "splits": [0, 1, 2], "handleInvalid": "keep"},
        {"type": "Binarizer", "inputCol": "b", "outputCol": "y", "threshold": 1},
    ]});
    let model = Pipeline::from_spec(&spec).unwrap().fit(&data).unwrap();
    let buckets: ArrayRef = Arc::new(Float64Array::from(vec![Some(2.0), None]));
    assert_eq!(&model.transform(&data).unwrap()["b"], &buckets);
}
