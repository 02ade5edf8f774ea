//! A weaver that is kept while the book is edited.

use std::sync::{Arc, Mutex};

use strachey_chapters::Book;
use strachey_weave::{File, Input, Weaver};

use crate::{AWKWARD, Project, SUMS};

fn replace(project: &mut Project, file: usize, old: &str, new: &str) {
    let File { path, bytes } = &project.files[file];
    let text = std::str::from_utf8(bytes).unwrap();
    assert!(text.contains(old), "{path} lacks {old}");
    project.files[file] = File::new(path, text.replacen(old, new, 1));
}

#[test]
fn an_edit_of_prose_redoes_only_its_own_page() {
    let (mut project, mut weaver) = (Project::awkward(), Weaver::new());
    let before = project.weave_with(&mut weaver);
    replace(&mut project, 0, "A sum is", "A new paragraph.\n\nA sum is");
    let after = project.weave_with(&mut weaver);
    let kept =
        |path| Arc::ptr_eq(&before.get(path).unwrap().bytes, &after.get(path).unwrap().bytes);
    assert!(kept("2-é ?#.html") && kept("definitions.html") && !kept("1-sums.html"));
}

#[test]
fn a_kept_weaver_gives_what_a_new_one_would() {
    let (mut project, mut weaver) = (Project::awkward(), Weaver::new());
    project.options.latex = true;
    project.weave_with(&mut weaver);
    for (file, old, new) in [
        (0, "## Syntax", "Lines\n\nmove.\n\n## Syntax"),
        (0, "## Rules", "## Renamed"),
        (0, "{#tree}", "{#bush}"),
        (0, "{#bush}", "{#tree}"),
        (0, "𝒱", "𝒲"),
        (0, "n.clone(),", "{ loop {} }"),
        (0, "Lines", "More\n\nlines"),
        (0, "# Sums", "# *Sums*"),
        (2, "r=\"9\"", "r=\"8\""),
        (3, "2001", "2002"),
        (1, "[@sums, p. 3]", ""),
    ] {
        replace(&mut project, file, old, new);
        let (kept, fresh) = (project.weave_with(&mut weaver), project.weave());
        assert_eq!(kept.messages(), fresh.messages(), "after {new}");
        assert!(kept.0.files == fresh.0.files, "after {new}");
    }
}

#[test]
fn no_mutation_of_a_chapter_or_its_settings_panics() {
    let pieces = [
        "$", "$$", "`", "```", "\n", "\n\n", "[", "]", "[^1]", "<", ">", "<b>", "</b>", "{", "}",
        "|", "#", "\\", "é", "\"", "    ", "\t", "> ",
    ];
    let rounds = std::env::var("STRACHEY_MUTATIONS").map_or(60, |rounds| rounds.parse().unwrap());
    let (mut random, mut weaver) = (fastrand::Rng::with_seed(rounds), Weaver::new());
    for _ in 0..rounds {
        let mut project = Project::awkward();
        project.options.latex = true;
        let file = &mut project.files[[0, 0, 1, 1, 1, 3][random.usize(..6)]];
        let mut text = String::from_utf8(file.bytes.to_vec()).unwrap();
        for _ in 0..random.usize(1..12) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..6));
            text.replace_range(start..end, pieces[random.usize(..pieces.len())]);
        }
        *file = File::new(&file.path, text);
        project.weave_with(&mut weaver).shows("1-sums.html", &["</article>"]);
    }
}

#[test]
fn streaming_gives_the_same_files_and_spoils_no_later_weaving() {
    let book = Book::from_files("semantics", [("sums.md", SUMS), ("awkward.md", AWKWARD)]);
    let (input, mut weaver, taken) = (Input::new(&book), Weaver::new(), Mutex::new(Vec::new()));
    let rest =
        weaver.stream(&input, &|path, bytes| taken.lock().unwrap().push(File::new(path, bytes)));
    let (mut streamed, mut whole) = (taken.into_inner().unwrap(), weaver.weave(&input).files);
    assert_eq!(streamed.len(), 4);
    streamed.extend(rest.files);
    for files in [&mut streamed, &mut whole] {
        files.sort_by_key(|file| file.path.clone());
    }
    assert!(streamed == whole);
}
