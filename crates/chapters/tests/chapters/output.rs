use std::fs;
use std::path::Path;

use strachey_chapters::{OutputFolder, list_files, write_folder};

fn write(out: &Path, files: &[(&str, &str)]) -> Result<usize, String> {
    write_folder(out, files, &[]).map_err(|fault| fault.message)
}

fn contents(out: &Path) -> Vec<String> {
    let mut files = list_files(out, &mut Vec::new());
    files.sort();
    files
        .iter()
        .map(|file| format!("{file}={}", fs::read_to_string(out.join(file)).unwrap()))
        .collect()
}

#[test]
fn only_changes_are_written_and_only_own_files_deleted() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    assert_eq!(
        write(out, &[("same", "1"), ("changed", "1"), ("a/b/gone", "1"), ("c/gone", "1")]),
        Ok(4)
    );
    fs::write(out.join("c/mine"), "2").unwrap();
    assert_eq!(write(out, &[("same", "1"), ("changed", "2")]), Ok(1));
    assert_eq!(contents(out), ["c/mine=2", "changed=2", "same=1"]);
    assert!(!out.join("a").exists());
    assert_eq!(write(out, &[("same", "1"), ("changed", "2")]), Ok(0));
}

#[test]
fn a_failure_leaves_the_last_output_whole() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    write(out, &[("a", "1"), ("b", "1")]).unwrap();
    fs::write(out.join("mine"), "2").unwrap();
    for (name, words) in [
        ("mine", "is in the way"),
        ("mine/below", "cannot create"),
        ("../up", "not a name"),
        ("/abs", "not a name"),
    ] {
        assert!(write(out, &[("a", "new"), (name, "new")]).unwrap_err().contains(words), "{name}");
        assert_eq!(contents(out), ["a=1", "b=1", "mine=2"]);
    }
}

#[test]
fn a_folder_that_holds_the_sources_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("project/semantics");
    fs::create_dir_all(&source).unwrap();
    for out in [folder.path(), &source, &source.join("../../project")] {
        let fault = write_folder(out, &[("a", "1")], std::slice::from_ref(&source)).unwrap_err();
        assert!(fault.message.contains("holds the source"));
    }
}

#[cfg(unix)]
#[test]
fn links_and_a_damaged_record_reach_nothing_outside() {
    use std::os::unix::fs::symlink;
    let folder = tempfile::tempdir().unwrap();
    let (out, other) = (folder.path().join("out"), folder.path().join("other"));
    write(&other, &[("a", "kept"), ("b", "kept"), ("c", "kept")]).unwrap();
    write(&out, &[("sub/a", "1"), ("soft", "1"), ("hard", "1")]).unwrap();
    fs::remove_dir_all(out.join("sub")).unwrap();
    fs::remove_file(out.join("soft")).unwrap();
    fs::remove_file(out.join("hard")).unwrap();
    symlink(&other, out.join("sub")).unwrap();
    symlink(&other, out.join(".strachey-stage")).unwrap();
    symlink(other.join("b"), out.join("soft")).unwrap();
    fs::hard_link(other.join("c"), out.join("hard")).unwrap();
    fs::write(out.join(".strachey-files"), "sub/a\nsoft\nhard\n../other/b\n").unwrap();

    assert!(write(&out, &[("sub/a", "2")]).unwrap_err().contains("symbolic link"));
    assert_eq!(write(&out, &[("soft", "2"), ("hard", "2")]), Ok(2));
    assert_eq!(contents(&other), ["a=kept", "b=kept", "c=kept"]);
}

#[test]
fn an_unfinished_folder_is_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path();
    write(out, &[("a", "1")]).unwrap();
    for out in [out, &out.join("new/deep")] {
        OutputFolder::open(out, &[]).unwrap().add("a", b"2");
    }
    assert_eq!(contents(out), ["a=1"]);
    assert!(!out.join("new").exists() && !out.join(".strachey-stage").exists());
}
