//! The PDF.

use crate::{Pages, Project};

fn printed(mut project: Project) -> Pages {
    project.options.pdf = true;
    project.weave()
}

#[test]
fn an_awkward_book_is_printed_with_an_outline_and_links() {
    let site = printed(Project::awkward()).clean();
    let pdf = String::from_utf8_lossy(&site.get("book.pdf").unwrap().bytes);
    assert!(pdf.starts_with("%PDF") && pdf.contains("/Outlines") && pdf.contains("/Link"));
}

#[test]
fn what_cannot_fit_or_be_shown_is_a_warning_at_its_line() {
    let text = format!("# A\n\n$${}x$$\n\n![broken](b.png)\n", "x + ".repeat(60));
    let site = printed(Project::new(&[("a.md", &text), ("b.png", "not a picture")]));
    let messages = site.messages();
    assert!(
        messages[0].starts_with("Warning semantics/a.md:5:1: this picture is left out"),
        "{messages:?}"
    );
    assert_eq!(
        messages[1..],
        ["Warning semantics/a.md:3:1: this formula is too wide for the PDF, and is set smaller"]
    );
    assert!(site.get("book.pdf").is_some());
}

#[test]
fn a_character_that_no_font_has_is_a_warning_at_its_place() {
    let site = printed(Project::new(&[("a.md", "# A\n\nA \u{10fff0} here.\n")]));
    assert_eq!(
        site.messages(),
        ["Warning semantics/a.md:3:3: no font has \u{10fff0} (U+10FFF0), so the PDF shows a box"]
    );
}
