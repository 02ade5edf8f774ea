//! Diagnostics as the JSON that cargo writes and rust-analyzer reads.

use std::path::Path;

use serde_json::{Value, json};
use strachey_chapters::{Diagnostic, Place, Severity};

pub fn message(diagnostic: &Diagnostic, folder: &str, rendered: &str) -> Value {
    let level = match diagnostic.severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        Severity::Error => "error",
    };
    let child = |level, text| json!({"message": text, "code": null, "level": level, "spans": [], "children": [], "rendered": null});
    let notes = diagnostic.notes.iter().map(|note| child("note", note));
    let children: Vec<_> =
        notes.chain(diagnostic.hints.iter().map(|hint| child("help", hint))).collect();
    let spans: Vec<_> = diagnostic
        .places
        .iter()
        .enumerate()
        .map(|(index, place)| span(place, folder, index == 0))
        .collect();
    let root = std::path::absolute(Path::new(".").join(folder)).unwrap_or_default();
    json!({
        "reason": "compiler-message",
        "package_id": format!("path+file://{}", root.display()),
        "manifest_path": root.join("Cargo.toml").to_string_lossy(),
        "target": {
            "kind": ["lib"], "crate_types": ["lib"], "name": "semantics", "edition": "2024",
            "src_path": root.join("src/lib.rs").to_string_lossy(), "doc": true, "doctest": true, "test": true,
        },
        "message": {
            "$message_type": "diagnostic",
            "message": diagnostic.message,
            "code": diagnostic.code.as_ref().map(|code| json!({"code": code, "explanation": null})),
            "level": level,
            "spans": spans,
            "children": children,
            "rendered": format!("{rendered}\n"),
        },
    })
}

pub fn finished(success: bool) -> Value {
    json!({"reason": "build-finished", "success": success})
}

fn span(place: &Place, folder: &str, primary: bool) -> Value {
    let Place { source, range, label } = place;
    let (start, end) = (source.position(range.start), source.position(range.end));
    let lines = (start.line..=end.line).map(|line| {
        let text = source.line_text(line);
        let from = if line == start.line { start.column } else { 1 };
        let to = if line == end.line { end.column } else { text.chars().count() + 1 };
        json!({"text": text, "highlight_start": from, "highlight_end": to})
    });
    json!({
        "file_name": Path::new(folder).join(source.path()).to_string_lossy(),
        "byte_start": range.start, "byte_end": range.end,
        "line_start": start.line, "line_end": end.line,
        "column_start": start.column, "column_end": end.column,
        "is_primary": primary,
        "text": lines.collect::<Vec<_>>(),
        "label": Some(label).filter(|label| !label.is_empty()),
        "suggested_replacement": null, "suggestion_applicability": null, "expansion": null,
    })
}
