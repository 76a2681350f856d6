use std::fs;

use crate::{Folder, repository};

pub(crate) fn page(name: &str) -> String {
    fs::read_to_string(repository().join("docs").join(name)).unwrap()
}

/// Runs the commands in a page's `console` blocks, and returns how many there are.
pub(crate) fn run_examples(folder: &Folder, page: &str) -> usize {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<&str> =
        blocks.flat_map(|block| block.split("$ featherwork ").skip(1)).collect();
    for example in &examples {
        let (arguments, shown) = example.split_once('\n').unwrap();
        assert_eq!(folder.ok(arguments), shown, "{arguments}");
    }
    examples.len()
}

#[test]
fn the_examples_print_what_the_manual_shows() {
    assert!(run_examples(&Folder::new(), &page("command.md")) > 5);
    assert!(run_examples(&Folder::new(), &page("spark-compatibility.md")) > 2);
}

#[test]
fn the_quick_start_prints_what_the_readme_shows() {
    let (folder, readme) = (Folder::new(), page("../README.md"));
    let mut paths = vec![repository().join("testdata/penguins")];
    while let Some(path) = paths.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let name = path.strip_prefix(repository()).unwrap().to_str().unwrap();
                folder.put(name, fs::read(&path).unwrap());
            }
        }
    }
    let readme = readme.replace("$ cargo run -q -- ", "$ featherwork ");
    assert_eq!(run_examples(&folder, &readme), 2);
}

#[test]
fn the_manual_has_every_flag() {
    let (help, pages) = (Folder::new().ok("run --help"), page("command.md") + &page("files.md"));
    for flag in help.split_whitespace().filter(|word| word.starts_with("--")) {
        assert!(pages.contains(flag), "{flag}");
    }
}
