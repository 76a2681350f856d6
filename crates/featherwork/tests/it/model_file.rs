//! The model file: those that released versions wrote, and damaged ones.

use std::collections::BTreeSet;
use std::path::PathBuf;

use featherwork::{ErrorKind, PipelineModel, StageType};

use crate::cases::{Case, Layout, all_cases, case, testdata};
use crate::conformance::{for_each_case, judge};

/// The pipelines that Spark saved have every stage between them.
fn has_kept_file(case: &Case) -> bool {
    case.saved_model().is_some() && case.name().starts_with("saved-by-spark-4.3")
}

fn kept_file(case: &Case) -> PathBuf {
    let name = case.0["name"].as_str().unwrap().replace('/', "-");
    testdata().join(format!("models/format-1/{name}.fw"))
}

/// `BLESS=1` adds the file of a new stage, and never changes one that exists.
#[test]
fn files_of_format_1_give_sparks_answers() {
    for_each_case(has_kept_file, |kept| {
        // As a case that is fitted here, it may have other signs or other random numbers.
        let (path, case) = (kept_file(kept), case(kept.0["name"].as_str().unwrap()));
        let is_random = case.0["loose"].as_object().is_some_and(|loose| !loose.is_empty());
        let case = if is_random { kept } else { &case };
        if !path.exists() && std::env::var_os("BLESS").is_some() {
            case.model(Layout::Plain).unwrap().save(&path).unwrap();
        }
        judge(case, PipelineModel::load(path).and_then(|model| case.output(&model, Layout::Plain)))
    });
}

#[test]
fn every_stage_has_a_kept_file() {
    let mut found = BTreeSet::from(["SQLTransformer"]);
    for entry in std::fs::read_dir(testdata().join("models/format-1")).unwrap() {
        let path = entry.unwrap().path();
        if cfg!(feature = "sql") || !path.ends_with("SQLTransformer-arithmetic.fw") {
            let model = PipelineModel::load(path).unwrap();
            found.extend(model.stages().iter().map(|stage| stage.stage_type().name()));
        }
    }
    let fitted = StageType::all().filter(|kind| kind.model().is_none());
    let in_format_1 = fitted.filter(|kind| !kind.is_trained_elsewhere());
    assert_eq!(found, in_format_1.map(StageType::name).collect());
}

/// Each file holds the model of the case that has its name. `BLESS=1` adds one for a new predictor.
#[test]
fn every_predictor_has_a_file_of_format_2_that_gives_sparks_answers() {
    let mut lacking: BTreeSet<_> =
        StageType::all().filter(|kind| kind.is_trained_elsewhere()).map(StageType::name).collect();
    let cases = all_cases();
    let cases = || cases.iter().filter(|case| case.name().starts_with("scoring-4.3"));
    let path = |case: &Case| {
        let name = case.0["name"].as_str().unwrap().replace('/', "-");
        testdata().join(format!("models/format-2/{name}.fw"))
    };
    for case in cases().filter(|case| path(case).exists()) {
        let model = PipelineModel::load(path(case)).unwrap();
        assert_eq!(judge(case, case.output(&model, Layout::Plain)), Ok(()), "{}", case.name());
        lacking.retain(|name| model.stages().iter().all(|stage| stage.name() != *name));
    }
    for case in cases().filter(|_| std::env::var_os("BLESS").is_some()) {
        let model = case.model(Layout::Plain).unwrap();
        if model.stages().iter().any(|stage| lacking.remove(stage.name())) {
            model.save(path(case)).unwrap();
        }
    }
    assert!(lacking.is_empty() || std::env::var_os("CASES").is_some(), "{lacking:?}");
}

#[test]
fn only_a_file_with_a_predictor_has_format_2() {
    assert_eq!(saved()[8], 1);
    let model = PipelineModel::load(testdata().join("conformance/cases/linear-4.3/ALS-nan"));
    assert_eq!(model.unwrap().to_bytes().unwrap()[8], 2);
}

fn saved() -> Vec<u8> {
    case("guide/one-hot").model(Layout::Plain).unwrap().to_bytes().unwrap()
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn a_file_that_is_cut_or_changed_anywhere_is_refused() {
    let bytes = saved();
    for at in 0..bytes.len() {
        let error = PipelineModel::from_bytes(&bytes[..at]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidModel, "{at}: {error}");
        let mut changed = bytes.clone();
        changed[at] ^= 0x10;
        PipelineModel::from_bytes(&changed).unwrap_err();
    }
}

#[test]
fn a_later_format_is_refused_by_its_number() {
    let mut bytes = saved();
    bytes[8] = 7;
    assert!(PipelineModel::from_bytes(&bytes).unwrap_err().to_string().contains("format 7"));
}

#[test]
fn sizes_that_a_file_claims_are_checked_against_its_bytes() {
    let bytes = saved();
    let mut refused = 0;
    for at in 16..bytes.len() - 8 {
        let mut claiming = bytes.clone();
        claiming[at..at + 8].copy_from_slice(&(1_u64 << 46).to_le_bytes());
        // Padding may take the change. Allocating that much would end the process.
        refused += usize::from(PipelineModel::from_bytes(&with_checksum(claiming)).is_err());
    }
    assert!(refused > bytes.len() / 2);
}
