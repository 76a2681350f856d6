use std::fs;
use std::io::Write;

use featherwork_io::AtomicFile;

use crate::{Scratch, refused};

#[test]
fn the_earlier_file_stays_until_the_commit() {
    let scratch = Scratch::new();
    let path = scratch.put("a", "earlier");
    for (commit, expected) in [(false, "earlier"), (true, "later")] {
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"later").and_then(|()| file.flush()).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"earlier");
        if commit {
            file.commit().unwrap()
        } else {
            drop(file)
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(scratch.names(), ["a"]);
    }
}

#[test]
fn a_path_that_cannot_be_a_file_is_refused_at_once() {
    let scratch = Scratch::new();
    refused(AtomicFile::create(scratch.root().join("absent/a")), &["absent does not exist"]);
    refused(AtomicFile::create(scratch.root()), &[scratch.root().to_str().unwrap()]);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_as_after_an_ordinary_write() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::new();
    let mode = |name| fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777;
    scratch.put("ordinary", "");
    AtomicFile::create(scratch.path("new")).unwrap().commit().unwrap();
    assert_eq!(mode("new"), mode("ordinary"));

    fs::set_permissions(scratch.put("private", "earlier"), fs::Permissions::from_mode(0o600))
        .unwrap();
    symlink("private", scratch.path("link")).unwrap();
    AtomicFile::create(scratch.path("link")).unwrap().commit().unwrap();
    assert!(scratch.path("link").is_symlink());
    assert_eq!((mode("private"), fs::read(scratch.path("private")).unwrap().len()), (0o600, 0));
}

#[test]
fn a_folder_shows_nothing_until_it_is_whole() {
    let rows: String = (0..20_000).map(|row| format!("{row}\n")).collect();
    let large = crate::read("a.csv", format!("n\n{rows}"), &crate::plain()).unwrap();
    let scratch = Scratch::new();
    scratch.put("saved/earlier", "");
    let fill = || {
        let mut folder = featherwork_io::AtomicFolder::create(scratch.path("saved")).unwrap();
        folder.write("a/note", "text");
        folder.write_table("b/large.arrow", &large, &Default::default()).unwrap();
        folder.write_table("b/small.parquet", &large.slice(0, 2), &Default::default()).unwrap();
        folder
    };
    drop(fill());
    assert_eq!(scratch.names(), ["saved"]);
    assert!(scratch.path("saved/earlier").exists());

    fill().commit().unwrap();
    assert_eq!(scratch.names(), ["saved"]);
    assert!(!scratch.path("saved/earlier").exists());
    assert_eq!(fs::read(scratch.path("saved/a/note")).unwrap(), b"text");
    assert_eq!(crate::load(scratch.path("saved/b/large.arrow")), large);
    assert_eq!(crate::load(scratch.path("saved/b/small.parquet")), large.slice(0, 2));
}
