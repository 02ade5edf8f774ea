use crate::{CELLS, RECTANGLES, submit};

/// The numbers of boxes and of arrows.
fn counts(options: &[&str]) -> (usize, usize) {
    let svg = submit("draw", options, RECTANGLES).out;
    assert!(svg.contains("currentColor") && svg.contains(" : Rect</tspan>"), "{svg}");
    (svg.matches("<rect").count(), svg.matches("l-3 -7h6z").count())
}

#[test]
fn the_figures_have_the_papers_boxes_and_arrows() {
    assert_eq!(counts(&["--set", "algebra=D"]), (5, 8));
    assert_eq!(counts(&["--set", "algebra=E"]), (11, 14));
    assert_eq!(counts(&["--set", "algebra=D", "--set", "show=aliasing"]), (5, 8));
    assert_eq!(counts(&["--set", "algebra=E", "--set", "show=aliasing"]), (5, 8));
}

#[test]
fn an_empty_state_has_a_picture() {
    let reply = submit("draw", &[], "main { observe by }");
    assert!(reply.out.starts_with("<svg") && !reply.out.contains("NaN"), "{reply:?}");
}

#[test]
fn a_state_too_large_to_draw_is_refused() {
    let constants: String = (0..200).map(|i| format!("const c{i}: Cell = cell({i}) ")).collect();
    let reply = submit("draw", &[], &format!("{CELLS}main {{ observe {constants} by }}"));
    assert_eq!(reply.status, Some(1));
    assert!(reply.err.contains("room for 300 names and objects, not 400"), "{reply:?}");
}
