//! Pipelines that end in a predictor.

use crate::{Folder, repository};

fn inspect(name: &str) -> String {
    let model = repository().join("testdata/conformance/cases/scoring-4.3").join(name);
    let output = Folder::new().command("inspect").arg(model).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn inspect_names_the_slot_of_each_coefficient() {
    let text = inspect("CrossValidator-around-a-pipeline");
    let mut lines = text.lines().skip_while(|line| !line.starts_with("  learned coefficients: ["));
    let listed = lines.next().unwrap();
    let named: Vec<_> =
        lines.map_while(|line| line.strip_prefix("    ")?.split_once(": ")).collect();
    let values: Vec<_> = named.iter().map(|(_, value)| *value).collect();
    assert_eq!(listed, format!("  learned coefficients: [{}]", values.join(", ")));
    assert!(named.iter().any(|(name, _)| *name == "plan=a"), "{text}");
}

#[test]
fn inspect_shows_the_largest_of_many_coefficients() {
    let text = inspect("LogisticRegression-text");
    assert!(text.contains("    ... the 20 largest of "), "{text}");
}

#[test]
fn inspect_shows_the_models_inside_one_vs_rest() {
    let text = inspect("OneVsRest-svc");
    assert!(text.contains("  models[2] LinearSVCModel\n"), "{text}");
    assert_eq!(text.matches("    learned coefficients: [").count(), 3);
}
