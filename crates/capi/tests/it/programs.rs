//! C programs, built against the header and the libraries, and run under valgrind if it is there.

use std::env;
use std::path::Path;
use std::process::Command;

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn build_and_run(source: &str, library: &str) -> String {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let program = folder.path().join("program");
    succeed(
        Command::new("cc")
            .current_dir(root)
            .args(["-std=c99", "-g", "-Wall", "-Wextra", "-Werror", "-Iinclude", "-Iexamples"])
            .arg(source)
            .arg(env::current_exe().unwrap().with_file_name(library))
            .args(["-lpthread", "-ldl", "-lm", "-Wl,--gc-sections", "-o"])
            .arg(&program),
    );
    let mut command = Command::new(&program);
    if Command::new("valgrind").arg("--version").output().is_ok() {
        command = Command::new("valgrind");
        command.args(["--quiet", "--error-exitcode=9", "--leak-check=full"]);
        let suppressions = root.join("valgrind.supp");
        command.arg(format!("--suppressions={}", suppressions.display())).arg(&program);
    }
    succeed(command.arg("model.fw").current_dir(&folder))
}

#[test]
fn the_example_prints_the_features_with_either_library() {
    for library in ["libfeatherwork_capi.so", "libfeatherwork_capi.a"] {
        assert_eq!(build_and_run("examples/features.c", library), "0 3.4\n1 5.2\n0 4.3\n");
    }
}

#[test]
fn every_failure_has_a_code_and_a_message() {
    build_and_run("tests/it/faults.c", "libfeatherwork_capi.so");
}

#[test]
fn the_manual_quotes_the_example() {
    let example: Vec<&str> = include_str!("../../examples/features.c").lines().collect();
    let manual = include_str!("../../../../docs/engines.md");
    let quoted = manual.split("```c\n").nth(1).unwrap().split("```").next().unwrap();
    for line in quoted.lines() {
        assert!(example.iter().any(|known| known.trim() == line.trim()), "{line}");
    }
}
