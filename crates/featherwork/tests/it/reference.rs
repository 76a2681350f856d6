//! Keeps `docs/stages.md` true to the code. `scripts/regenerate` rewrites it.

use std::fmt::Write;

use arrow_array::RecordBatch;
use featherwork::StageType;
use featherwork::io::Cells;

use crate::cases::{Layout, case, testdata};

const INTRODUCTION: &str = "# Stages

Each stage has Spark's name, parameters and defaults. They are the keys of a spec and the keywords in Python; in Rust,
`inputCol` is `with_input_col`. Each example is fitted and run on the rows that it shows, with numbers rounded to three
places. A sparse vector is shown as `(size,[indices],[values])`. A test writes this page from the code.
";

const PREDICTORS: &str = "# Parameters of the predictors

These are the models that Spark trains and Featherwork [scores](predictors.md). A parameter whose meaning starts with \"In
training\" is kept for reference and for export, and does not change a prediction. A test writes this page from the code.
";

fn documented() -> Vec<&'static StageType> {
    let mut types: Vec<_> = StageType::all().filter(|kind| kind.estimator().is_none()).collect();
    types.sort_by_key(|kind| kind.name().to_lowercase());
    types
}

fn description(kind: &StageType) -> String {
    let doc = kind.doc();
    assert!(doc.contains("- Input") && doc.contains("- Output"), "{}", kind.name());
    let mut text = format!("{}\n\n{doc}\n\n", kind.name());
    if let Some(model) = kind.model() {
        writeln!(text, "Fitting gives a `{model}`.\n").unwrap();
    }
    text += "| Parameter | Type | Default | Meaning |\n|---|---|---|---|\n";
    for info in kind.parameters() {
        let default = info.default.map(|value| format!("`{value}`")).unwrap_or_default();
        let meaning = info.doc.replace('\n', " ").replace('|', "\\|");
        writeln!(text, "| `{}` | {} | {default} | {meaning} |", info.name, info.value_type)
            .unwrap();
    }
    text
}

/// The example is the recorded case `<Stage>/example`, so Spark has confirmed it.
fn section(kind: &StageType) -> String {
    let text = description(kind);
    let example = case(&format!("{}/example", kind.name()));
    let output = example.output(&example.model(Layout::Plain).unwrap(), Layout::Plain).unwrap();
    format!("{text}\n```json\n{}\n```\n\n{}", example.0["stages"][0], markdown(&output))
}

fn markdown(batch: &RecordBatch) -> String {
    let mut lines = vec![String::from("|"); batch.num_rows() + 2];
    for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
        write!(lines[0], " {} |", field.name()).unwrap();
        lines[1] += "---|";
        let mut cells = Cells::try_new(field, array).unwrap();
        for (row, line) in lines[2..].iter_mut().enumerate() {
            let mut cell = String::new();
            match cells.is_null(row) {
                true => cell += "null",
                false => cells.write(row, &mut cell).unwrap(),
            }
            write!(line, " `{}` |", rounded(&cell)).unwrap();
        }
    }
    lines.join("\n") + "\n"
}

/// The last digits of a matrix product follow the CPU.
fn rounded(cell: &str) -> String {
    let round = |piece: &str| {
        let number = piece.trim_end_matches([',', ']', ')', '[']);
        match number.parse::<f64>() {
            Ok(value) if number.contains('.') => {
                format!("{:?}{}", (value * 1e3).round() / 1e3 + 0.0, &piece[number.len()..])
            }
            _ => piece.to_owned(),
        }
    };
    cell.split_inclusive([',', '[']).map(round).collect()
}

#[test]
fn the_reference_is_true_to_the_code() {
    let path = testdata().join("../docs/stages.md");
    let page = std::fs::read_to_string(&path).unwrap_or_default();
    let link = |kind: &&StageType| format!("[{}](#{})", kind.name(), kind.name().to_lowercase());
    let links: Vec<String> = documented().iter().map(link).collect();
    let mut sections = vec![format!("{INTRODUCTION}\n{}\n", links.join(",\n"))];
    for kind in documented() {
        sections.push(match cfg!(feature = "sql") || kind.name() != "SQLTransformer" {
            true => section(kind),
            false => page.split("\n## ").find(|text| text.starts_with(kind.name())).unwrap().into(),
        });
    }
    if std::env::var_os("BLESS").is_some() {
        return std::fs::write(path, sections.join("\n## ")).unwrap();
    }
    for (written, current) in page.split("\n## ").zip(&sections) {
        assert_eq!(written, current, "run scripts/regenerate");
    }
    assert_eq!(page, sections.join("\n## "));
}

#[test]
fn the_reference_of_the_predictors_is_true_to_the_code() {
    let mut types: Vec<_> = StageType::all().filter(|kind| kind.is_trained_elsewhere()).collect();
    types.sort_by_key(|kind| kind.name().to_lowercase());
    let sections = [PREDICTORS.to_owned()].into_iter().chain(types.into_iter().map(description));
    let page = sections.collect::<Vec<_>>().join("\n## ");
    let path = testdata().join("../docs/predictor-parameters.md");
    if std::env::var_os("BLESS").is_some() {
        return std::fs::write(path, page).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == page, "run scripts/regenerate");
}
