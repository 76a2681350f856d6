//! How `transform` reads with a model at hand, and the flags for odd layouts.

use crate::{ASSEMBLE_X, Folder, INDEX_X};

const AS_CSV: &str = "--output - --output-format csv";

#[test]
fn layout_flags_reach_the_reader() {
    let folder = Folder::new();
    folder.spec("");
    for (text, flags, expected) in [
        ("7,8\n1,2\n", "--header", "7,8\n1,2\n"),
        ("a,b\n'x,y',2\n", "--quote '", "a,b\n\"x,y\",2\n"),
        ("a,b\n\"x,2\n", "--quote none", "a,b\n\"\"\"x\",2\n"),
        ("a,b\n\"x\\\"\",2\n", "--escape backslash", "a,b\n\"x\"\"\",2\n"),
        ("a,b\n1,2\n\nc\nx\n", "--last-line 2", "a,b\n1,2\n"),
        ("a,b\n1,2\n,\n", "--empty-rows keep", "a,b\n1,2\n\"\",\n"),
        ("a,b\n1,2\n3\n", "--pad-rows", "a,b\n1,2\n3,\n"),
    ] {
        assert_eq!(
            folder.put("a.csv", text).ok(&format!("run a.csv -p spec.json {flags} {AS_CSV}")),
            expected
        );
    }
}

#[test]
fn a_model_remembers_the_decimal_mark_of_its_fit() {
    let folder = Folder::new();
    folder.spec(ASSEMBLE_X).put("new.csv", "k;x\nc;1.250\n");
    for (fitted_on, flags, expected) in
        [("80,25", "", "[1250.0]"), ("80.25", "", "[1.25]"), ("3", "--decimal comma", "[1250.0]")]
    {
        folder.put("a.csv", format!("k;x\na;{fitted_on}\n"));
        folder.ok(&format!("fit a.csv -p spec.json -m m.fw {flags}"));
        for flags in ["", "--type x=double"] {
            let csv = folder.ok(&format!("transform new.csv -m m.fw -s v {flags} {AS_CSV}"));
            assert_eq!(csv, format!("v\n{expected}\n"));
        }
    }
    folder.ok("fit a.csv -p spec.json -m m.fw");
    folder.refuses("transform new.csv -m m.fw", &["--decimal"]);
}

#[test]
fn one_pass_ends_as_two_do() {
    let folder = Folder::new();
    let start = format!("Title\nx,pad\n{}", format!("1,{}\n", "p".repeat(2000)).repeat(700));
    folder.spec(ASSEMBLE_X).put("a.csv", "x\n1\n").ok("fit a.csv -p spec.json -m m.fw");
    for end in ["", "2.5,p\n", ",\n2,p\n"] {
        folder.put("new.csv", format!("{start}{end}"));
        // Standard output cannot be taken back, so the file is surveyed for it.
        let (rows, warnings) = folder.both(&format!("transform new.csv -m m.fw -s x,v {AS_CSV}"));
        assert_eq!(folder.both("transform new.csv -m m.fw -s x,v -o out.csv").1, warnings);
        assert_eq!(folder.text("out.csv"), rows);
    }
    for (end, phrase) in [
        ("2\n", "line 703: 1 cell(s)"),
        ("Total,p\n", "--totals"),
        ("many,p\n", "line 703 of new.csv"),
    ] {
        folder.put("new.csv", format!("{start}{end}"));
        folder.refuses("transform new.csv -m m.fw -o failed.csv", &[phrase]);
    }
}

#[test]
fn labels_in_parquet_keep_their_type_in_the_output() {
    let folder = Folder::new();
    folder.put("a.csv", "x\nb\na\nb\n").spec("").ok("run a.csv -p spec.json -o a.parquet");
    folder.spec(INDEX_X).ok("fit a.csv -p spec.json -m m.fw");
    for (name, flags) in [("b.parquet", ""), ("b.arrow", "-s i,x")] {
        folder.ok(&format!("transform a.parquet -m m.fw -o {name} {flags}"));
        let csv = folder.spec("").ok(&format!("run {name} -p spec.json -s x,i {AS_CSV}"));
        assert_eq!(csv, "x,i\nb,0.0\na,1.0\nb,0.0\n");
        folder.spec(r#"{"type": "Tokenizer", "inputCol": "x", "outputCol": "w"}"#);
        folder.ok(&format!("fit {name} -p spec.json -m types.fw"));
        assert!(folder.ok("inspect types.fw").contains("x: Utf8\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_leaves_no_copy_of_standard_input() {
    use std::io::Write;

    let folder = Folder::new();
    let (before, mut command) = (folder.names(), folder.command("run - --format csv -p shop.json"));
    command.env("TMPDIR", folder.path("")).stdin(std::process::Stdio::piped());
    let mut child = command.spawn().unwrap();
    // This is more than a pipe holds, so the copy has begun when it returns.
    child.stdin.as_mut().unwrap().write_all(&b"1,2\n".repeat(100_000)).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(folder.names(), before);
}
