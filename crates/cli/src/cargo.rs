//! Running cargo, and reading its messages.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;
use strachey_chapters::{Book, Diagnostic};

use crate::compiler::{Locator, Message};
use crate::project::{Project, read_toml};

pub const WEB_TARGET: &str = "wasm32-unknown-unknown";

/// The profile of the web's module, as far as the project's own `[profile.live]` leaves it open.
const WEB_PROFILE: [(&str, &str); 7] = [
    ("inherits", "'release'"),
    ("opt-level", "'s'"),
    ("lto", "true"),
    ("codegen-units", "1"),
    ("panic", "'abort'"),
    ("debug", "false"),
    ("strip", "true"),
];

/// What to build.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Prototype,
    Tests,
    /// The prototype as WebAssembly.
    Web,
}

/// What came of a build.
#[derive(Default)]
pub struct Build {
    /// The program that was asked for, unless there is an error among the diagnostics.
    pub program: Option<PathBuf>,
    /// The folder that the chapters were tangled into.
    pub out_dir: String,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
enum CargoEvent {
    CompilerArtifact {
        package_id: String,
        manifest_path: PathBuf,
        target: CargoTarget,
        executable: Option<PathBuf>,
    },
    BuildScriptExecuted {
        package_id: String,
        out_dir: String,
    },
    CompilerMessage {
        manifest_path: PathBuf,
        message: Message,
    },
}

#[derive(Deserialize)]
struct CargoTarget {
    name: String,
}

/// Builds the project, and tells `progress` of each step as a verb and its object.
pub fn build(
    project: &Project,
    book: &Book,
    goal: Goal,
    release: bool,
    progress: &(dyn Fn(&str, &str) + Sync),
) -> Build {
    let mut build = Build::default();
    let mut child = match command(project, goal, release).spawn() {
        Ok(child) => child,
        Err(error) => {
            let fault = Diagnostic::error(format!("cannot run cargo: {error}"));
            build
                .diagnostics
                .push(fault.hint("install Rust, or use `strachey weave`, which needs no cargo"));
            return build;
        }
    };
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    let manifest = project.root.join("Cargo.toml");
    let is_ours = |path: &Path| path.canonicalize().ok() == manifest.canonicalize().ok();
    let (mut package, mut programs) = (String::new(), Vec::new());
    let complaints = std::thread::scope(|scope| {
        let complaints = scope.spawn(|| relay(lines(stderr), progress));
        for event in lines(stdout).filter_map(|line| serde_json::from_str(&line).ok()) {
            match event {
                CargoEvent::CompilerArtifact { package_id, manifest_path, target, executable }
                    if is_ours(&manifest_path) =>
                {
                    package = package_id;
                    programs.extend(executable.map(|file| (target.name, file)));
                }
                CargoEvent::BuildScriptExecuted { package_id, out_dir }
                    if package_id == package =>
                {
                    build.out_dir = out_dir
                }
                CargoEvent::CompilerMessage { manifest_path, message } => {
                    let locator = Locator { root: &project.root, book, out_dir: &build.out_dir };
                    // A dependency's warnings are not the author's to mend.
                    let wanted =
                        |diagnostic: &Diagnostic| diagnostic.is_error() || is_ours(&manifest_path);
                    build.diagnostics.extend(locator.diagnostic(&message).filter(wanted));
                }
                _ => {}
            }
        }
        complaints.join().unwrap_or_default()
    });

    crate::echoes::silence(book, &mut build.diagnostics);
    if child.wait().is_ok_and(|status| status.success()) {
        let settings = read_toml(&manifest);
        let setting = |key| settings.as_ref()?.get("package")?.get(key)?.as_str();
        let preferred = [setting("default-run"), Some("semantics"), setting("name")];
        programs.sort_by_key(|(name, _)| {
            (preferred.iter().position(|p| *p == Some(name)).unwrap_or(usize::MAX), name.clone())
        });
        build.program = programs.into_iter().next().map(|(_, file)| file);
        if build.program.is_none() {
            let fault = Diagnostic::error("the project has no program to run its examples");
            build
                .diagnostics
                .push(fault.hint("add a src/main.rs like the one that `strachey new` writes"));
        }
    } else if !build.diagnostics.iter().any(Diagnostic::is_error) {
        build.diagnostics.push(
            Diagnostic::error("cargo could not build the project").with_note(complaints.trim()),
        );
    }
    build
}

fn command(project: &Project, goal: Goal, release: bool) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    match goal {
        Goal::Prototype => command.arg("build"),
        Goal::Tests => command.args(["test", "--lib", "--no-run"]),
        Goal::Web => {
            let manifest = read_toml(&project.root.join("Cargo.toml"));
            let is_set = |key| {
                manifest
                    .as_ref()
                    .and_then(|own| own.get("profile")?.get("live")?.get(key))
                    .is_some()
            };
            for (key, value) in WEB_PROFILE.into_iter().filter(|(key, _)| !is_set(*key)) {
                command.args(["--config", &format!("profile.live.{key}={value}")]);
            }
            // Rust's own 1 MiB would end a recursion long before a browser does.
            let stack = "rustflags=['-Clink-arg=-zstack-size=16777216']";
            command.args(["--config", &format!("target.{WEB_TARGET}.{stack}")]);
            command.args(["build", "--profile", "live", "--target", WEB_TARGET])
        }
    };
    command.args(["--message-format=json", "--color=never"]).args(release.then_some("--release"));
    // `cargo run` describes this program's own package in these, and a change in one can cause a rebuild.
    for (name, _) in std::env::vars_os() {
        if ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
        {
            command.env_remove(name);
        }
    }
    command
        .current_dir(&project.root)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn lines(stream: Option<impl std::io::Read>) -> impl Iterator<Item = String> {
    let lines = stream
        .into_iter()
        .flat_map(|stream| BufReader::new(stream).split(b'\n').map_while(Result::ok));
    lines.map(|line| String::from_utf8_lossy(&line).into_owned())
}

/// Passes cargo's progress on, and gives the rest of what it says.
fn relay(lines: impl Iterator<Item = String>, progress: &dyn Fn(&str, &str)) -> String {
    let mut rest = String::new();
    for line in lines {
        match line.trim().split_once(' ') {
            Some((verb @ ("Compiling" | "Downloading" | "Updating" | "Blocking"), object)) => {
                progress(verb, object.split(" (").next().unwrap_or(object));
            }
            Some(("Downloaded" | "Locking" | "Adding", _)) => {}
            _ => rest += &(line + "\n"),
        }
    }
    rest
}
