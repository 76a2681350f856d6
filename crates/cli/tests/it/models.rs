use crate::{ASSEMBLE_X, Folder, INDEX_X};

/// The column `name` that the model `model` makes of a file with these values of `x`.
#[track_caller]
fn transformed(folder: &Folder, model: &str, values: &str, name: &str) -> String {
    folder.put("new.csv", format!("x\n{}\n", values.replace(' ', "\n")));
    let csv = folder.ok(&format!("transform new.csv -m {model} -s {name} -o - --format csv"));
    csv.lines().skip(1).collect::<Vec<_>>().join(" ")
}

fn fitted(stages: &str, values: &str) -> Folder {
    let folder = Folder::new();
    folder.spec(stages).put("a.csv", format!("x\n{}\n", values.replace(' ', "\n")));
    folder.ok("fit a.csv -p spec.json -m m.fw");
    folder
}

const RESPELLED: [(&str, &str); 3] =
    [("1 1 2", "2.0 1.0"), ("1 1 2 2.5", "2 1"), ("1.0 1.0 08001 other", "08001 1.0")];

#[test]
fn a_label_is_not_lost_to_another_spelling() {
    for (fitted_on, later) in RESPELLED {
        assert_eq!(transformed(&fitted(INDEX_X, fitted_on), "m.fw", later, "i"), "1.0 0.0");
    }
    let folder = fitted(INDEX_X, "1 2");
    folder.put("new.csv", "x\n1\n1.5\n").refuses("transform new.csv -m m.fw", &["line 3", "1.5"]);
}

#[test]
fn the_labels_of_a_model_saved_by_spark_show_their_type() {
    for (fitted_on, later) in RESPELLED {
        let folder = fitted(INDEX_X, fitted_on);
        folder.ok("export m.fw --spark saved");
        assert_eq!(transformed(&folder, "saved", later, "i"), "1.0 0.0");
    }
}

#[test]
fn a_measure_fitted_on_integers_may_have_fractions() {
    assert_eq!(transformed(&fitted(ASSEMBLE_X, "1 2"), "m.fw", "1 2.5", "v"), "[1.0] [2.5]");
}

#[test]
fn a_column_with_nothing_in_it_keeps_its_type() {
    let folder = fitted(r#"{"type": "Imputer", "inputCol": "x", "outputCol": "y"}"#, "1.0 2.0");
    assert_eq!(transformed(&folder, "m.fw", "NA NA", "y"), "1.5 1.5");
}

#[test]
fn libsvm_keeps_the_size_that_was_fitted_on() {
    let folder = Folder::new();
    folder.spec(r#"{"type": "MaxAbsScaler", "inputCol": "features", "outputCol": "scaled"}"#);
    folder.put("a.libsvm", "1 1:4 9:1\n").put("b.libsvm", "0 1:2\n");
    folder.ok("fit a.libsvm -p spec.json -m m.fw");
    assert!(folder.ok("transform b.libsvm -m m.fw").contains("(9,[0],[0.5])"));
}

#[test]
fn select_keeps_the_order_given_and_names_what_it_cannot_find() {
    let folder = Folder::new();
    let csv = folder.ok("run shop.csv -p shop.json --select index,ITEM -o - --format csv");
    assert!(csv.starts_with("index,item\n0.0,kettle\n"), "{csv}");
    folder.refuses("run shop.csv -p shop.json --select featurs", &["--select", "features"]);
    folder.refuses("run shop.csv -p shop.json --select itemm", &["--select", "\"item\""]);
}

#[test]
fn long_lists_are_cut_unless_asked_for_whole() {
    let labels: Vec<String> = (0..30).map(|label| format!("label{label:02}")).collect();
    let folder = fitted(INDEX_X, &labels.join(" "));
    assert!(folder.ok("inspect m.fw").contains("\"label19\", ... 30 in all"));
    assert!(folder.ok("inspect m.fw --full").contains("\"label29\""));
    assert!(folder.ok("transform a.csv -m m.fw").contains("More rows follow"));
    assert!(folder.ok("transform a.csv -m m.fw --rows 30").ends_with("29.0\n"));
}

#[test]
fn the_stages_before_a_predictor_can_be_loaded() {
    let folder = fitted(&format!("{INDEX_X},{ASSEMBLE_X}"), "1 2");
    folder.ok("export m.fw --spark saved");
    let first = |path: &str| {
        let entries = std::fs::read_dir(folder.path(path)).unwrap().flatten();
        let names = entries.map(|entry| entry.file_name().into_string().unwrap());
        format!("{path}/{}", names.filter(|name| name.starts_with(['1', 'p'])).min().unwrap())
    };
    let metadata = first(&format!("{}/metadata", first("saved/stages")));
    let predictor = "clustering.LocalLDAModel";
    folder.put(&metadata, folder.text(&metadata).replace("feature.VectorAssembler", predictor));

    folder.refuses("transform a.csv -m saved", &["LocalLDAModel", "--leading"]);
    let (csv, note) = folder.both("transform a.csv -m saved --leading -o - --format csv");
    assert_eq!(csv, "x,i\n1,0.0\n2,1.0\n");
    assert!(note.contains("LocalLDAModel"), "{note}");
}

#[test]
fn what_is_no_model_is_refused_by_name() {
    let folder = fitted(INDEX_X, "a b");
    let model = std::fs::read(folder.path("m.fw")).unwrap();
    folder.put("cut.fw", &model[..model.len() - 1]);
    for name in ["cut.fw", "shop.json", "absent.fw"] {
        folder.refuses(&format!("transform a.csv -m {name} -o out.csv"), &[name]);
        folder.refuses(&format!("inspect {name}"), &[name]);
    }
}
