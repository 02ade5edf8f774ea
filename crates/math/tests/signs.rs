//! Signs that are not in every font or in plain LaTeX.

use strachey_math::symbols::{italic, symbol};
use strachey_math::{Formula, NoLinks};

#[test]
fn a_sign_is_measured_and_written_in_each_format() {
    for (sign, width, latex) in [
        ("≃", 0.78, r"{\simeq}"),
        ("≄", 0.78, r"{\not\simeq}"),
        ("∷", 0.52, r"{\mathrel{:}:}"),
        ("⌊", 0.44, r"{\lfloor}"),
        ("⌋", 0.44, r"{\rfloor}"),
        ("⌜", 0.39, r"{\ulcorner}"),
        ("⌝", 0.39, r"{\urcorner}"),
        ("‘", 0.28, r"\syroman{{}`}"),
        ("’", 0.28, r"\syroman{'{}}"),
        ("!", 0.28, "{!}"),
    ] {
        assert_eq!(symbol(sign).width(), width, "{sign}");
        let formula = Formula::of(symbol(sign));
        assert_eq!(formula.inline_latex(), format!("${{}}{latex}$"));
        assert!(formula.inline_typst(&NoLinks).contains(&format!("(\"{sign}\")")));
        let operator = format!(r#"<mo lspace="0" rspace="0" stretchy="false">{sign}</mo>"#);
        assert!(formula.inline_mathml(&NoLinks).contains(&operator), "{sign}");
    }
}

#[test]
fn an_exclamation_mark_is_raised() {
    let formula = Formula::of(italic("x").sup(symbol("!")));
    assert_eq!(formula.inline_latex(), "${}{x}^{{!}}$");
    assert!(formula.inline_typst(&NoLinks).contains(r#"none,{[];("!");})"#));
    assert!(formula.inline_mathml(&NoLinks).contains("!</mo></mrow></msup>"));
}
