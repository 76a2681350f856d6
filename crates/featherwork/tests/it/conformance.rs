//! Every recorded case, in each of the ways that a pipeline can be fitted and kept.
//!
//! `CASES=Bucketizer cargo test conformance` runs the cases whose names contain that text.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use arrow_array::RecordBatch;
use featherwork::{Error, Fitter, Pipeline, PipelineModel, Result};

use crate::cases::{Case, Layout, all_cases, testdata};
use crate::compare::{Verdict, compare_with_spark, require};

pub(crate) fn for_each_case(applies: impl Fn(&Case) -> bool, check: impl Fn(&Case) -> Verdict) {
    let cases: Vec<Case> = all_cases().into_iter().filter(applies).collect();
    assert!(!cases.is_empty() || std::env::var("CASES").is_ok(), "no case applies");
    let failures: Vec<_> = cases
        .iter()
        .filter_map(|case| Some(format!("{}: {:.600}", case.name(), check(case).err()?)))
        .collect();
    assert!(
        failures.is_empty(),
        "{} of {} cases fail:\n{}",
        failures.len(),
        cases.len(),
        failures.join("\n")
    );
}

/// Spark's exceptions say little, so `refusals.txt` pins the stage and the kind of each error.
fn judge_refusal(case: &Case, error: &Error) -> Verdict {
    static PINNED: LazyLock<String> = LazyLock::new(|| {
        std::fs::read_to_string(testdata().join("conformance/refusals.txt")).unwrap()
    });
    let (stage, position) = error.stage().zip(error.position()).ok_or("no stage is named")?;
    let found = format!("{} {stage} {position} {:?}", case.name(), error.kind());
    require(PINNED.lines().any(|line| line == found), || {
        format!("refusals.txt has no line {found:?}, for: {error}")
    })
}

pub(crate) fn judge(case: &Case, output: Result<RecordBatch>) -> Verdict {
    match output {
        Ok(_) if case.is_refused() => Err("Spark refuses this".into()),
        Ok(output) => compare_with_spark(case, &output),
        Err(error) if case.is_refused() => judge_refusal(case, &error),
        Err(error) => Err(error.to_string()),
    }
}

#[test]
fn answers_are_sparks_in_plain_types() {
    for_each_case(
        |_| true,
        |case| {
            judge(
                case,
                case.model(Layout::Plain).and_then(|model| case.output(&model, Layout::Plain)),
            )
        },
    );
}

#[test]
fn answers_are_sparks_in_varied_types_and_small_batches() {
    for_each_case(
        |_| true,
        |case| {
            judge(
                case,
                case.model(Layout::Varied).and_then(|model| case.output(&model, Layout::Varied)),
            )
        },
    );
}

#[test]
fn saving_then_loading_changes_nothing() {
    let check = |case: &Case, layout| -> Result<bool> {
        let model = case.model(layout)?;
        let loaded = PipelineModel::from_bytes(&model.to_bytes()?)?;
        Ok(loaded.to_bytes()? == model.to_bytes()?
            && case.output(&loaded, layout)? == case.output(&model, layout)?)
    };
    for_each_case(
        |case| !case.is_refused(),
        |case| {
            [Layout::Plain, Layout::Varied].into_iter().try_for_each(|layout| {
                require(check(case, layout).map_err(|error| error.to_string())?, || {
                    "the loaded model differs".into()
                })
            })
        },
    );
}

/// Fits as a cluster does: each batch has its own fitter, which catches up from the merged states.
fn fit_apart(case: &Case) -> Result<PipelineModel> {
    let (pipeline, data) = (case.pipeline()?, case.training(Layout::Varied));
    let mut driver = Fitter::new(&pipeline, &data)?;
    let mut executor = Fitter::new(&Pipeline::from_bytes(&pipeline.to_bytes()?)?, &data)?;
    while !driver.is_finished() {
        let mut merged = driver.read_state(&executor.state().into_bytes()?)?;
        for batch in data.batches() {
            let mut state = executor.state();
            state.update(&batch.project(executor.columns())?)?;
            merged = merged.merge(driver.read_state(&state.into_bytes()?)?)?;
        }
        let merged = merged.into_bytes()?;
        for fitter in [&mut driver, &mut executor] {
            fitter.advance(fitter.read_state(&merged)?)?;
        }
    }
    driver.finish()
}

#[test]
fn states_that_cross_processes_merge_into_the_same_model() {
    for_each_case(
        |case| {
            case.saved_model().is_none() && case.stage_types().all(|name| name != "SQLTransformer")
        },
        |case| judge(case, fit_apart(case).and_then(|model| case.output(&model, Layout::Varied))),
    );
}

#[test]
fn a_spec_comes_back_from_its_pipeline() {
    for_each_case(
        |case| !case.is_refused() && case.saved_model().is_none(),
        |case| {
            let text = serde_json::to_string(&case.pipeline().map_err(|error| error.to_string())?)
                .unwrap();
            let model =
                serde_json::from_str::<Pipeline>(&text).unwrap().fit(&case.training(Layout::Plain));
            judge(case, model.and_then(|model| case.output(&model, Layout::Plain)))
        },
    );
}

#[test]
fn every_slot_has_a_name() {
    let check = |case: &Case| -> Result<bool> {
        let plan = case.model(Layout::Plain)?.plan_for(&case.input(Layout::Plain))?;
        let outputs: BTreeSet<_> =
            (0..case.stage_types().count()).flat_map(|at| plan.stage_outputs(at)).collect();
        let mut named = true;
        for field in
            plan.output_schema().fields().iter().filter(|field| outputs.contains(&field.name()[..]))
        {
            let names = plan.slot_names(field.name())?;
            let size = featherwork::metadata::VectorLayout::size_of(field)?.unwrap_or(1);
            named &= names.len() == size
                && [0, size / 2, size.max(1) - 1]
                    .iter()
                    .all(|slot| names.get(*slot).is_some() || size == 0);
        }
        Ok(named)
    };
    for_each_case(
        |case| !case.is_refused(),
        |case| {
            require(check(case).map_err(|error| error.to_string())?, || "a slot has no name".into())
        },
    );
}
