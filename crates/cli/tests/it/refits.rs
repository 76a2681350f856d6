use std::fs;

use crate::docs::{page, run_examples};
use crate::{Folder, expect_refusal, repository};

fn after_the_monthly_refit() -> Folder {
    let folder = Folder::new();
    for name in ["may.csv", "june.csv", "pipeline.json"] {
        folder.put(name, fs::read(repository().join("testdata/refit").join(name)).unwrap());
    }
    assert_eq!(run_examples(&folder, &page("labels.md")), 6);
    folder
}

#[test]
fn a_diff_can_stop_a_deployment() {
    let folder = after_the_monthly_refit();
    assert_eq!(folder.ok("diff may.fw may.fw --check"), "The models do not differ.\n");
    let stopped = folder.command("diff may.fw fresh.fw --check --json").output().unwrap();
    let diff: serde_json::Value = serde_json::from_slice(&stopped.stdout).unwrap();
    assert_eq!(diff["stages"][0]["labels"][0]["went"][0], "north");
    expect_refusal(stopped, &["fresh.fw", "changed its meaning"]);
}

#[test]
fn the_old_model_may_be_sparks_but_must_index_the_same_columns() {
    let folder = after_the_monthly_refit();
    folder.ok("export may.fw --spark may");
    folder.ok("fit june.csv -p pipeline.json -m again.fw --keep-indices may");
    assert_eq!(folder.ok("diff june.fw again.fw"), "The models do not differ.\n");
    folder.spec(r#"{"type": "StringIndexer", "inputCol": "shop", "outputCol": "other"}"#);
    folder.refuses(
        "fit june.csv -p spec.json -m new.fw --keep-indices may.fw",
        &["may.fw", "no indices"],
    );
}

#[test]
fn inspect_shows_the_plan() {
    let plan = after_the_monthly_refit().ok("inspect june.fw --plan --select hot");
    assert!(plan.starts_with("reads shop\nfused into one pass, which writes hot:\n"), "{plan}");
    assert!(plan.contains("pruned:\n  stages[2] Imputer: price -> filled\n"), "{plan}");
}
