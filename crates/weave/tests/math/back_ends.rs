//! MathML, Typst and LaTeX.

use strachey_weave::math::{Link, Links, NoLinks, Target, latex_text};
use strachey_weave::typeset::Glossary;

use crate::{LAMPS, weave, with_lamps, with_recipes};

struct Anchors<'a>(&'a Glossary);

impl Links for Anchors<'_> {
    fn link(&self, target: Target) -> Option<Link> {
        let Target::Definition(id) = target else { return None };
        Some(Link { href: self.0[id].anchor.clone(), title: self.0[id].signature.clone() })
    }
}

#[test]
fn symbols_link_to_their_definitions_and_bottom_tells_its_cause() {
    let woven = weave(&[("lamps.md", LAMPS)]);
    let (level, links) = (woven.formulas(0)[1], Anchors(woven.mathematics.glossary()));
    let html = level.mathml(42.0, &links).text;
    assert!(
        html.contains(r#"<a href="def-lamps-level" title="ℒ : Level → Σ → ℤ⊥">ℒ</a>"#),
        "{html}"
    );
    assert!(
        html.contains(r#"href="def-lamps-Level-Brighter""#)
            && html.contains(r#"href="def-lamps-Stage""#)
    );
    assert!(html.contains(r#"<span title="not a &lt;level&gt;">⊥</span>"#));
    assert!(level.typst(42.0, &links).text.contains(r#"link(label("def-lamps-level"),("ℒ"))"#));
}

#[test]
fn an_overbar_is_in_all_three_and_clears_a_linked_letter() {
    let woven = with_recipes("");
    let glossary = woven.mathematics.glossary();
    let (ready, links) =
        (glossary.alone(glossary.resolve(0, "Ready").unwrap()).unwrap(), Anchors(glossary));
    let html = ready.mathml(42.0, &links).text;
    assert!(
        html.contains(
            r#"<mrow class="overbar"><mspace height=".45em"/><mi><a href="def-recipes-Ready""#
        ),
        "{html}"
    );
    assert!(ready.typst(42.0, &NoLinks).text.contains(r#"sy-overbar({[];("𝑣")"#));
    assert!(ready.latex(42.0).text.contains(r"\syoverbar{v}"));
}

#[test]
fn text_stays_text() {
    let woven = with_lamps(r##"fn f() -> Text { text("<b>#$\\%{{\"&_") }"##);
    let formula = woven.formulas(1)[0];
    assert!(formula.html(&NoLinks).text.contains(r"“&lt;b&gt;#$\\%{{&quot;&amp;_”"));
    assert!(formula.typst(42.0, &NoLinks).text.contains(r#""“<b>#$\\\\%{{\"&_”""#));
    assert!(formula.latex(42.0).text.contains(
        r"\textless{}b\textgreater{}\#\$\textbackslash{}\textbackslash{}\%\{\{\texttt{\char34}\&\_"
    ));
}

#[test]
fn latex_is_ascii_with_balanced_braces() {
    for formula in weave(&[("lamps.md", LAMPS)]).formulas(0) {
        let latex =
            formula.latex(30.0).text.replace("\\\\", "").replace("\\{", "").replace("\\}", "");
        assert!(latex.is_ascii() && !latex.contains("[U+"), "{latex}");
        assert_eq!(latex.matches('{').count(), latex.matches('}').count());
    }
    assert_eq!(
        latex_text("é ⊥ 𝒜 你"),
        r"\'{e} \ensuremath{\bot} \ensuremath{\mathcal{A}} \texttt{[U+4F60]}"
    );
}

#[test]
fn mathml_elements_nest_and_scripts_have_their_parts() {
    for formula in weave(&[("lamps.md", LAMPS)]).formulas(0) {
        let html = formula.html(&NoLinks).text;
        let mut open: Vec<(&str, usize)> = vec![("", 0)];
        for tag in html.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0) {
            if let Some(name) = tag.strip_prefix('/') {
                let (opened, children) = open.pop().unwrap();
                assert_eq!(opened, name);
                assert!(
                    !matches!(name, "msub" | "msup" | "mfrac" | "mover") || children == 2,
                    "{name} in {html}"
                );
            } else {
                open.last_mut().unwrap().1 += 1;
                open.extend((!tag.ends_with('/')).then(|| (tag.split(' ').next().unwrap(), 0)));
            }
        }
        assert_eq!(open, [("", 1)]);
    }
}
