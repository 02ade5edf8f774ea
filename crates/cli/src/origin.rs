//! Where a new project gets Strachey's crates from.

use std::path::{Path, PathBuf};

use strachey_chapters::Diagnostic;
use toml::Value;

use crate::project::read_toml;

#[derive(Debug, PartialEq, Eq)]
pub enum Origin {
    /// A checkout of Strachey.
    Path(PathBuf),
    Git {
        url: String,
        rev: Option<String>,
    },
    /// The registry, at this program's version.
    Registry,
}

impl Origin {
    /// Where this program came from.
    pub fn own() -> Self {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
        // Cargo's own checkouts are a cache, which may be emptied at any time.
        let is_cached = built_in.ancestors().any(|folder| folder.ends_with("git/checkouts"));
        let checkout = || Self::checkout(built_in.ancestors().nth(2)?).ok().filter(|_| !is_cached);
        installed_from().as_deref().and_then(Self::git).or_else(checkout).unwrap_or(Self::Registry)
    }

    pub fn checkout(folder: &Path) -> Result<Self, Diagnostic> {
        let has = |name: &&str| folder.join("crates").join(name).join("Cargo.toml").is_file();
        let found =
            std::path::absolute(folder).ok().filter(|_| ["runtime", "chapters"].iter().all(has));
        found.map(Self::Path).ok_or_else(|| {
            let fault =
                Diagnostic::error(format!("{} is not a checkout of Strachey", folder.display()));
            fault.hint("name the folder that holds crates/runtime and crates/chapters")
        })
    }

    /// Reads a source as cargo records it: `git+URL?branch=NAME#COMMIT`.
    fn git(source: &str) -> Option<Self> {
        let (url, commit) = source.strip_prefix("git+")?.rsplit_once('#')?;
        Some(Self::Git { url: url.split('?').next()?.to_owned(), rev: Some(commit.to_owned()) })
    }

    /// The shell command by which another machine installs this program.
    pub fn installation(&self) -> String {
        let quoted =
            |text: &str| format!("'{}'", text.replace('\'', "'\\''").replace(['\n', '\r'], ""));
        match self {
            Self::Path(_) => {
                "echo 'Cargo.toml takes Strachey from a folder. Name a git repository there, and install from it here.'\n          \
                 exit 1 # cargo install --locked --git URL strachey"
                    .to_owned()
            }
            Self::Git { url, rev } => {
                let rev = rev.as_deref().map(|rev| format!(" --rev {}", quoted(rev)));
                format!("cargo install --locked --git {}{} strachey", quoted(url), rev.unwrap_or_default())
            }
            Self::Registry => {
                format!("cargo install --locked --version {} strachey", env!("CARGO_PKG_VERSION"))
            }
        }
    }

    /// How Cargo.toml asks for the crate in `crates/NAME`.
    pub fn dependency(&self, name: &str) -> String {
        let quoted = |text: &str| Value::from(text).to_string();
        let source = match self {
            Self::Path(root) => {
                format!("path = {}", quoted(&root.join("crates").join(name).to_string_lossy()))
            }
            Self::Git { url, rev: None } => format!("git = {}", quoted(url)),
            Self::Git { url, rev: Some(rev) } => {
                format!("git = {}, rev = {}", quoted(url), quoted(rev))
            }
            Self::Registry => format!("version = {}", quoted(env!("CARGO_PKG_VERSION"))),
        };
        // The project's own feature `terminal` turns on the runtime's.
        let features = if name == "runtime" { ", default-features = false" } else { "" };
        format!("{{ {source}{features} }}")
    }
}

/// The source that `cargo install` recorded beside this program's folder.
fn installed_from() -> Option<String> {
    let program = std::env::current_exe().ok()?.canonicalize().ok()?;
    let record = read_toml(&program.ancestors().nth(2)?.join(".crates.toml"))?;
    let prefix = concat!(env!("CARGO_PKG_NAME"), " ", env!("CARGO_PKG_VERSION"), " (");
    let mut packages = record.get("v1")?.as_table()?.keys();
    packages.find_map(|package| Some(package.strip_prefix(prefix)?.strip_suffix(')')?.to_owned()))
}
