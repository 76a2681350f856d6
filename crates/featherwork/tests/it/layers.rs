//! No crate's top-level modules may import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The modules that each top-level module names.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The modules of `featherwork`, each row of which may use only itself and the rows above it.
const LAYERS: [&[&str]; 7] = [
    &["source", "suggest"],
    &["contract"],
    &["plan"],
    &["model", "fitting", "pipeline", "alone", "excerpt", "row"],
    &["stages", "evaluation", "diff"],
    &["registry"],
    &["formats"],
];

fn crates() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// Each source file's path below `folder`, with its text.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let (mut folders, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(next) = folders.pop() {
        for path in next.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = std::fs::read_to_string(&path).unwrap();
                files.push((path.strip_prefix(folder).unwrap().to_owned(), text));
            }
        }
    }
    files
}

/// The words and punctuation of the code, without comments and without the tests at its end.
fn tokens(text: &str) -> Vec<&str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for mut line in code.lines().map(str::trim).filter(|line| !line.starts_with("//")) {
        while let Some(first) = line.chars().next() {
            let word = line.find(|c| !is_word(c)).unwrap_or(line.len());
            let len = if line.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            tokens.push(&line[..len]);
            line = line[len..].trim_start();
        }
    }
    tokens
}

/// The first name of the path that `tokens` begin with, or of each path in their braces.
fn heads<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    if tokens[0] != "{" {
        return vec![tokens[0]];
    }
    let (mut depth, mut heads) = (0, Vec::new());
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (depth, pair[0]) {
            (0, _) => break,
            (1, "{" | ",") => heads.push(pair[1]),
            _ => {}
        }
    }
    heads
}

fn imports(files: &[(PathBuf, String)]) -> Imports {
    let module_of = |path: &Path| {
        path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs").to_owned()
    };
    let mut homes: BTreeMap<String, String> =
        files.iter().map(|(path, _)| (module_of(path), module_of(path))).collect();
    // A name that the root re-exports stands for the module that it comes from.
    for (_, root) in files.iter().filter(|(path, _)| path == Path::new("lib.rs")) {
        for statement in tokens(root).split(|token| *token == ";") {
            let Some(at) = statement.iter().position(|token| *token == "use") else { continue };
            let mut path =
                statement[at + 1..].iter().filter(|token| !["crate", "::"].contains(token));
            let Some(home) = path.next().and_then(|first| homes.get(*first)).cloned() else {
                continue;
            };
            for name in path {
                homes.entry((*name).to_owned()).or_insert_with(|| home.clone());
            }
        }
    }
    let mut imports = Imports::new();
    for (path, text) in files.iter().filter(|(path, _)| !path.ends_with("tests.rs")) {
        let (module, tokens) = (module_of(path), tokens(text));
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        let up = ["super", "::"].repeat(depth);
        let named = (0..tokens.len()).filter_map(|at| {
            let rest = &tokens[at..];
            rest.strip_prefix(&["crate", "::"]).or_else(|| rest.strip_prefix(&up[..]))
        });
        let used = named.flat_map(heads).filter_map(|name| homes.get(name));
        let used: Vec<String> = used.filter(|used| **used != module).cloned().collect();
        imports.entry(module).or_default().extend(used);
    }
    imports.retain(|module, _| module != "lib" && module != "main");
    imports
}

/// What is left of `imports` without the modules that are in no circle.
fn circles(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        imports.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|others| others.contains(module))
        });
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn no_crate_has_a_circle() {
    let mut found = BTreeMap::new();
    for entry in crates().read_dir().unwrap().map(Result::unwrap) {
        // SQL's expressions and queries hold one another, and so do the modules that plan them.
        if entry.file_name() != "sql" {
            let imports = imports(&sources(&entry.path().join("src")));
            found.insert(entry.file_name(), circles(imports));
        }
    }
    assert!(found.len() >= 8);
    found.retain(|_, circles| !circles.is_empty());
    assert!(found.is_empty(), "these modules import each other: {found:#?}");
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let layer = |module: &str| {
        let layer = LAYERS.iter().position(|layer| layer.contains(&module));
        layer.unwrap_or_else(|| panic!("{module} is in no layer"))
    };
    for (module, used) in imports(&sources(&crates().join("featherwork/src"))) {
        for other in used {
            assert!(layer(&other) <= layer(&module), "{module} uses {other}");
        }
    }
}

#[test]
fn a_circle_that_is_put_in_is_found() {
    let library = sources(&crates().join("featherwork/src"));
    for (path, line, is_circle) in [
        ("contract/added.rs", "use crate::plan::Graph;", true),
        ("contract/added.rs", "use crate::{Error, suggest::{a, b}, Pipeline};", true),
        ("contract/added.rs", "fn f() { crate::PipelineModel::load(path) }", true),
        ("contract/added.rs", "use super::super::stages::Imputer;", true),
        ("contract/added.rs", "/// See [it](crate::Pipeline).", false),
        ("contract/tests.rs", "use crate::Pipeline;", false),
    ] {
        let files = [&library[..], &[(path.into(), line.to_owned())]].concat();
        assert_eq!(circles(imports(&files)).contains_key("contract"), is_circle, "{line}");
    }
}
