//! `strachey new`: a small project that works at once.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use strachey_chapters::Diagnostic;

use crate::arguments;
use crate::console::status;
use crate::origin::Origin;
use crate::project::read_toml;

/// A repository may have its own, which stays.
const WORKFLOW: &str = ".github/workflows/pages.yml";

/// Cargo leaves a folder with a Cargo.toml out of a package, and obeys a .gitignore, so those have other names here.
const FILES: [(&str, &str); 11] = [
    ("Cargo.toml", include_str!("../template/Cargo.toml.in")),
    (".gitignore", "/target\n"),
    (WORKFLOW, include_str!("../template/pages.yml")),
    ("rustfmt.toml", "use_small_heuristics = \"Max\"\n"),
    ("README.md", include_str!("../template/README.md")),
    ("build.rs", include_str!("../template/build.rs")),
    ("src/lib.rs", include_str!("../template/lib.rs")),
    ("src/main.rs", include_str!("../template/main.rs")),
    ("book/book.toml", include_str!("../template/book.toml")),
    ("semantics/SUMMARY.md", include_str!("../template/SUMMARY.md")),
    ("semantics/sums.md", include_str!("../template/sums.md")),
];

/// Names that cargo or Rust has another use for.
const TAKEN: [&str; 14] = [
    "alloc",
    "build",
    "core",
    "deps",
    "examples",
    "incremental",
    "proc_macro",
    "std",
    "test",
    "gen",
    "strachey_chapters",
    "strachey_typeset",
    "strachey_runtime",
    "strachey_macros",
];

pub fn new(options: &arguments::NewOptions) -> Result<(), Diagnostic> {
    let dir = &options.dir;
    let origin = match (&options.path, &options.git) {
        (Some(folder), _) => Origin::checkout(folder)?,
        (_, Some(url)) => Origin::Git { url: url.clone(), rev: options.rev.clone() },
        _ if options.by_version => Origin::Registry,
        _ => Origin::own(),
    };
    let (taken, wanted): (Vec<_>, Vec<_>) =
        FILES.into_iter().partition(|(path, _)| dir.join(path).symlink_metadata().is_ok());
    let taken: Vec<_> =
        taken.into_iter().map(|(path, _)| path).filter(|path| *path != WORKFLOW).collect();
    if !taken.is_empty() {
        let fault =
            Diagnostic::error(format!("{} already has {}", dir.display(), taken.join(", ")));
        return Err(fault.hint("nothing was written: choose another folder, or move those files"));
    }
    let whole =
        dir.canonicalize().or_else(|_| std::path::absolute(dir)).unwrap_or_else(|_| dir.clone());
    let folder = whole.file_name().unwrap_or_default().to_string_lossy();
    let title = options.name.as_deref().unwrap_or(&folder);
    let name = package_name(title);
    let in_workspace = whole.ancestors().any(|folder| {
        read_toml(&folder.join("Cargo.toml")).is_some_and(|table| table.contains_key("workspace"))
    });
    let values = [
        ("@name@", name.clone()),
        ("template_crate", name.replace('-', "_")),
        ("\"@title@\"", toml::Value::from(title).to_string()),
        ("\"@runtime@\"", origin.dependency("runtime")),
        ("@install@", origin.installation()),
        ("\"@typeset@\"", origin.dependency("typeset")),
        (
            "@workspace@",
            if in_workspace {
                "\n# Keeps the project apart from the workspace around it.\n[workspace]\n"
            } else {
                ""
            }
            .into(),
        ),
    ];

    let mut written = Vec::new();
    for (path, template) in wanted {
        let text = values
            .iter()
            .fold(template.to_owned(), |text, (hole, value)| text.replace(hole, value));
        if let Err(error) = create(&dir.join(path), &text, &mut written) {
            // Half a project would stand in the way of the next try.
            written.iter().for_each(|file| _ = fs::remove_file(file));
            return Err(Diagnostic::error(format!(
                "cannot write {}: {error}",
                dir.join(path).display()
            )));
        }
    }
    status("Created", &format!("the project `{name}` in {}", dir.display()));
    status("Next", "run `strachey serve` there, and edit semantics/sums.md");
    Ok(())
}

fn create(file: &Path, text: &str, written: &mut Vec<PathBuf>) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut handle = fs::File::create_new(file)?;
    written.push(file.to_owned());
    handle.write_all(text.as_bytes())
}

/// A name that cargo accepts for a package, and Rust for a crate.
fn package_name(wish: &str) -> String {
    let wish = wish.to_lowercase();
    let words: Vec<_> = wish
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .map(|word| word.trim_matches('_'))
        .filter(|word| !word.is_empty())
        .collect();
    let name = words.join("-");
    let identifier = name.replace('-', "_");
    if name.is_empty() {
        "semantics".into()
    } else if TAKEN.contains(&identifier.as_str())
        || syn::parse_str::<syn::Ident>(&identifier).is_err()
    {
        format!("semantics-{name}")
    } else {
        name
    }
}
