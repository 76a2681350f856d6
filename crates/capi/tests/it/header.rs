use std::path::Path;
use std::{env, fs};

#[test]
fn the_header_is_what_the_code_generates() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    let (path, generated) = (root.join("include/featherwork.h"), String::from_utf8(generated));
    if env::var_os("BLESS").is_some() {
        fs::write(&path, generated.as_ref().unwrap()).unwrap();
    }
    assert_eq!(fs::read_to_string(path).unwrap(), generated.unwrap(), "run again with BLESS=1");
}
