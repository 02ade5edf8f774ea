//! Examples that run in a page: the scripts that `serve` and `book --live` share, and the latter's WebAssembly.

use std::process::Command;

use strachey_chapters::{Book, Diagnostic};

use crate::Stop;
use crate::cargo::{self, Goal, WEB_TARGET};
use crate::console::{Console, status};
use crate::project::Project;

/// What a page with live examples loads.
pub const ASSETS: [(&str, &[u8]); 5] = [
    ("live.css", include_bytes!("../assets/live.css")),
    ("runner.js", include_bytes!("../assets/runner.js")),
    ("examples.js", include_bytes!("../assets/examples.js")),
    ("playground.js", include_bytes!("../assets/playground.js")),
    ("worker.js", include_bytes!("../assets/worker.js")),
];
const FOLDER: &str = "assets/live/";

/// Fails before anything is built if Rust cannot compile for the web.
pub fn require_target(project: &Project) -> Result<(), Diagnostic> {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    rustc.args(["--print", "target-libdir", "--target", WEB_TARGET]).current_dir(&project.root);
    // If rustc cannot be asked, cargo will say what is wrong. It also builds the library itself if told to.
    let folder = rustc.output().ok().filter(|output| output.status.success());
    let folder = folder.map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned());
    let builds_own = std::env::var_os("CARGO_UNSTABLE_BUILD_STD").is_some();
    if builds_own || folder.is_none_or(|folder| std::path::Path::new(&folder).is_dir()) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("`--live` needs Rust's target {WEB_TARGET}"))
        .hint(format!("run `rustup target add {WEB_TARGET}`")))
}

/// Compiles the prototype for the web.
pub fn module(project: &Project, book: &Book, console: &mut Console) -> Result<Vec<u8>, Stop> {
    let build = cargo::build(project, book, Goal::Web, false, &status);
    // The warnings are those of the build that came before.
    let errors = build.diagnostics.into_iter().filter(Diagnostic::is_error);
    for error in errors {
        console.show(&error.with_note(format!("this is the build for {WEB_TARGET}")));
    }
    let file = build.program.ok_or(Stop::Faults)?;
    let unreadable = |error| Diagnostic::error(format!("cannot read {}: {error}", file.display()));
    Ok(std::fs::read(&file).map_err(unreadable)?)
}

/// The files that `--live` adds to a book.
pub fn files(module: &[u8]) -> impl Iterator<Item = (String, &[u8])> {
    let all = ASSETS.into_iter().chain([("prototype.wasm", module)]);
    all.map(|(name, bytes)| (format!("{FOLDER}{name}"), bytes))
}

/// A file of a static book with the scripts added, if it is a page that has programs.
pub fn enlivened(path: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    let is_page = path.ends_with(".html") && !path.starts_with("files/");
    let html = str::from_utf8(bytes).ok().filter(|_| is_page)?;
    let has_programs = html.contains(" data-language=\"") || html.contains(" data-playground=\"");
    let folder = "../".repeat(path.matches('/').count()) + FOLDER;
    has_programs.then(|| with_scripts(html, &folder, "", ""))
}

/// A page that loads the scripts from a folder, and then `more`. They send programs to `server`, or else run the module.
/// This is left out of the templates, as an author's own need know nothing of it.
pub fn with_scripts(html: &str, folder: &str, server: &str, more: &str) -> Vec<u8> {
    let tags = format!(
        "<link rel=\"stylesheet\" href=\"{folder}live.css\">\
         <script defer src=\"{folder}runner.js\" data-server=\"{server}\"></script>\
         <script defer src=\"{folder}examples.js\"></script>\
         <script defer src=\"{folder}playground.js\"></script>{more}"
    );
    let (head, rest) = html.split_at(html.find("</head>").unwrap_or(html.len()));
    [head, &tags, rest].concat().into_bytes()
}
