//! The tree of modules that a book's paths make, and the files of the tangled crate.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::{Book, Chapter, Diagnostic};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn \
    for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try \
    type typeof unsafe unsized use virtual where while yield";

/// The lints that judge layout, which blanked prose, joined chunks and file names set off.
const LAYOUT_LINTS: &str = "#[allow(clippy::empty_line_after_doc_comments, clippy::empty_line_after_outer_attr, \
    clippy::suspicious_else_formatting, clippy::possible_missing_else, clippy::possible_missing_comma, \
    clippy::items_after_test_module, clippy::module_inception)]";

/// A file's name without its folder or extension.
pub(crate) fn stem(path: &str) -> &str {
    let name = path.rsplit('/').next().unwrap_or(path);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

pub(crate) fn is_index(stem: &str) -> bool {
    stem.eq_ignore_ascii_case("readme") || stem.eq_ignore_ascii_case("index")
}

/// The module of the chapter at a path.
pub(crate) fn path(path: &str) -> Vec<String> {
    let mut names: Vec<&str> = path.split('/').collect();
    names.pop();
    if names.is_empty() || !is_index(stem(path)) {
        names.push(stem(path));
    }
    names.into_iter().map(identifier).collect()
}

fn identifier(name: &str) -> String {
    let mut rest = name;
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        rest = name.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric());
    }
    let name = if rest.is_empty() { name } else { rest }.to_lowercase().nfc().collect::<String>();
    let name = name.replace(
        |c| !unicode_ident::is_xid_continue(c) || matches!(c, '\u{200c}' | '\u{200d}'),
        "_",
    );
    match name.as_str() {
        // These cannot be raw.
        "" | "_" | "self" | "super" | "crate" => format!("{name}_"),
        _ if KEYWORDS.split(' ').any(|keyword| keyword == name) => format!("r#{name}"),
        _ if name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) => name,
        _ => format!("_{name}"),
    }
}

/// An error for each chapter whose module an earlier one has.
pub(crate) fn clashes<'a>(chapters: &'a [Chapter]) -> Vec<Diagnostic> {
    let mut owners = HashMap::new();
    let clash = |chapter: &'a Chapter| {
        let Chapter { module, source, .. } = chapter;
        let first: &Chapter = owners.entry(module).or_insert(chapter);
        (first.path != chapter.path).then(|| {
            let (one, other) = (first.source.path(), source.path());
            let fault = Diagnostic::error(format!(
                "{one} and {other} are both the module `{}`",
                module.join("::")
            ));
            fault
                .at_line(source, 1)
                .hint("rename one: a leading number, case and punctuation do not tell them apart")
        })
    };
    chapters.iter().filter_map(clash).collect()
}

#[derive(Default)]
struct Module<'a> {
    chapter: Option<&'a Chapter>,
    children: Vec<(&'a str, Module<'a>)>,
    indices: HashMap<&'a str, usize>,
}

pub(crate) fn files(book: &Book) -> Vec<(String, String)> {
    let mut root = Module::default();
    for chapter in &book.chapters {
        let mut node = &mut root;
        for name in &chapter.module {
            let index = *node.indices.entry(name).or_insert(node.children.len());
            if index == node.children.len() {
                node.children.push((name, Module::default()));
            }
            node = &mut node.children[index].1;
        }
        node.chapter.get_or_insert(chapter);
    }
    let mut files = vec![("examples.rs".to_owned(), examples(book))];
    let declarations = declare(&root, "", true, &mut files);
    files.push((
        "lib.rs".to_owned(),
        format!("// Tangled from the chapters. Edit those instead.\n{declarations}"),
    ));
    files
}

/// Declares the children of a module whose file lies in `folder`, and adds their files.
fn declare(node: &Module, folder: &str, top: bool, files: &mut Vec<(String, String)>) -> String {
    let mut text = String::new();
    for (name, child) in &node.children {
        if top {
            text += &format!("{LAYOUT_LINTS}\n");
        }
        if name.contains("__") {
            text += "#[allow(non_snake_case)]\n";
        }
        let Some(chapter) = child.chapter else {
            let inner = declare(child, folder, false, files);
            text += &format!(
                "/// The chapters of `{name}`.\n#[path = \"\"]\npub mod {name} {{\n{inner}}}\n"
            );
            continue;
        };
        let path = chapter.source.path();
        let own_folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
        let mut code = chapter.tangled.text().to_owned();
        // What follows has no lines of its own in the chapter, and here it cannot land inside an open item.
        for listing in &chapter.listings {
            let (name, line, text) = (&listing.name, listing.line, &listing.text);
            code += "/// A listing: its chapter, its first line and its text.\n";
            code +=
                &format!("pub const {name}: (&str, u32, &str) = ({path:?}, {line}, {text:?});\n");
        }
        code += &declare(child, own_folder, false, files);
        files.push((path.to_owned(), code));
        let (title, relative) =
            (format!("The chapter `{}`.", chapter.path), relative(folder, path));
        text += &format!("#[doc = {title:?}]\n#[path = {relative:?}]\npub mod {name};\n");
    }
    text
}

/// The way from a folder, which is empty or ends in a slash, to a path.
fn relative(folder: &str, path: &str) -> String {
    let shared =
        folder.split_inclusive('/').zip(path.split_inclusive('/')).take_while(|(a, b)| a == b);
    let shared: usize = shared.map(|(name, _)| name.len()).sum();
    "../".repeat(folder[shared..].matches('/').count()) + &path[shared..]
}

/// A call of `example!` for each example, which the runtime turns into a test, and one for the lines of a chapter's chunks.
fn examples(book: &Book) -> String {
    let (mut text, mut names) = (String::new(), HashSet::new());
    for chapter in &book.chapters {
        for example in &chapter.examples {
            let module = chapter.module.join("_").replace("r#", "");
            let words: Vec<_> = module.split('_').filter(|word| !word.is_empty()).collect();
            let mut name = format!("{}_line_{}", words.join("_"), example.line);
            if !name.starts_with(unicode_ident::is_xid_start) {
                name = format!("chapter_{}", name.trim_start_matches('_'));
            }
            while !names.insert(name.clone()) {
                name += "_again";
            }
            let crate::Example {
                line, language, command, args, preamble, program, expected, ..
            } = example;
            let (path, command) = (chapter.source.path(), command.name());
            text += &format!(
                "example!({name}, {path:?}, {line}, {language:?}, {command:?}, {args:?}, {preamble:?}, {program:?}, {expected:?});\n"
            );
        }
    }
    for chapter in &book.chapters {
        let (path, starts) = (chapter.source.path(), chapter.tangled.joined(&chapter.source));
        if !starts.is_empty() {
            text += &format!("example!(@joined {path:?}, {starts:?});\n");
        }
    }
    text
}
