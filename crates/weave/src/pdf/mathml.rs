//! Turns the MathML of a formula in prose into Typst's mathematics, so that LaTeX is read only once.
//!
//! Every character is written as an escape, so none is taken for Typst's own syntax.

use roxmltree::{Document, Node};

use super::Quoted;

/// A formula nested deeper than this is shown as it was typed.
const DEEPEST: usize = 40;

/// What goes between Typst's dollars.
pub fn convert(mathml: &str) -> Option<String> {
    let xml = format!("<math>{}</math>", mathml.replace("&nbsp;", "\u{a0}"));
    let document = stacker::grow(64 << 20, || Document::parse(&xml)).ok()?;
    let is_deep = |node: Node| node.ancestors().nth(DEEPEST).is_some();
    (!document.descendants().any(is_deep)).then(|| row(document.root_element()))
}

fn children<'a>(node: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
    node.children().filter(Node::is_element).collect()
}

fn text(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

fn symbols(text: &str) -> String {
    let visible =
        text.chars().filter(|c| !matches!(c, '\u{2061}'..='\u{2064}' | '\u{fe00}'..='\u{fe0f}'));
    visible.map(|c| format!("\\u{{{:x}}}", u32::from(c))).collect()
}

fn row(node: Node) -> String {
    let children = children(node);
    let body: String = children.iter().map(|&child| spaced(child)).collect();
    let stretches = |fence: &Node| {
        fence.has_tag_name("mo")
            && fence.attribute("stretchy") != Some("false")
            && text(*fence).starts_with(|c| "([{⟨⟦⌊⌈|‖)]}⟩⟧⌋⌉".contains(c))
    };
    match (children.first(), children.last()) {
        _ if body.is_empty() => "#[];".to_owned(),
        (Some(first), Some(last))
            if node.has_tag_name("mrow") && (stretches(first) || stretches(last)) =>
        {
            format!("lr({body})")
        }
        _ => body,
    }
}

/// An element of a row, with the space that its operator asks for in place of the usual.
fn spaced(node: Node) -> String {
    let scripted = node.tag_name().name().starts_with("msu")
        || matches!(node.tag_name().name(), "munder" | "mover" | "munderover");
    let operator = if scripted { node.first_element_child().unwrap_or(node) } else { node };
    match (operator.attribute("lspace"), operator.attribute("rspace")) {
        (left @ Some(_), right @ Some(_)) if operator.attribute("stretchy") != Some("true") => {
            format!("{}class(\"normal\",{}){}", space(left), element(node), space(right))
        }
        _ => element(node),
    }
}

fn space(length: Option<&str>) -> String {
    let length = length.unwrap_or_default();
    let (number, unit) = length.split_at(length.find(char::is_alphabetic).unwrap_or(length.len()));
    let ems = number.parse::<f32>().unwrap_or(0.0) * if unit == "ex" { 0.43 } else { 1.0 };
    if ems.is_normal() { format!("#h({ems}em);") } else { String::new() }
}

fn element(node: Node) -> String {
    let nodes = children(node);
    let part = |at: usize| nodes.get(at).map_or_else(|| "#[];".to_owned(), |&node| element(node));
    match node.tag_name().name() {
        name @ ("mi" | "mn" | "mo") => token(name, node),
        "mtext" => words(node),
        "mspace" => {
            space(node.attribute("width"))
                + if node.parent().is_some_and(|p| p.has_tag_name("mrow")) { "" } else { "#[];" }
        }
        "msub" => format!("attach({},br:{})", part(0), part(1)),
        "msup" => format!("attach({},tr:{})", part(0), part(1)),
        "msubsup" => format!("attach({},br:{},tr:{})", part(0), part(1), part(2)),
        "mmultiscripts" => format!(
            "attach({},br:{},tr:{},bl:{},tl:{})",
            part(0),
            part(1),
            part(2),
            part(4),
            part(5)
        ),
        "munderover" => format!("attach({},b:{},t:{})", base(&nodes), part(1), part(2)),
        name @ ("munder" | "mover") => {
            let (side, key) = if name == "mover" { ("over", "t") } else { ("under", "b") };
            let mark = nodes.get(1).map(|&mark| text(mark)).unwrap_or_default();
            match mark.as_str() {
                "⏞" | "⏟" => format!("{side}brace({})", part(0)),
                "‾" | "_" | "\u{332}" | "\u{305}" => format!("{side}line({})", part(0)),
                _ if node.has_attribute("accent") && mark.chars().count() == 1 => {
                    format!("accent({},#{})", part(0), Quoted(&mark))
                }
                _ => format!("attach({},{key}:{})", base(&nodes), part(1)),
            }
        }
        "mfrac"
            if node
                .attribute("linethickness")
                .is_some_and(|width| width.trim_end_matches(char::is_alphabetic) == "0") =>
        {
            format!("vec(delim:#none,{},{})", part(0), part(1))
        }
        "mfrac" => format!("frac({},{})", part(0), part(1)),
        "msqrt" => format!("sqrt({})", row(node)),
        "mroot" => format!("root({},{})", part(1), part(0)),
        "mphantom" => format!("#hide(${}$);", row(node)),
        "menclose" => format!("cancel({})", row(node)),
        "mtable" => table(node),
        _ => row(node),
    }
}

/// What limits are set over or under. An arrow grows to their width.
fn base(nodes: &[Node]) -> String {
    let Some(&base) = nodes.first() else { return "#[];".to_owned() };
    let movable = base.attribute("movablelimits") != Some("false");
    match text(base).chars().next().filter(|_| base.has_tag_name("mo")) {
        Some('←'..='⇿' | '⟵'..='⟿') => format!("limits(stretch({}))", element(base)),
        Some('∏'..='∑' | '⋀'..='⋃' | '⨀'..='⨉' | 'a'..='z') if movable => {
            format!("limits({},inline:#false)", element(base))
        }
        _ => format!("limits({})", element(base)),
    }
}

fn token(name: &str, node: Node) -> String {
    let text = text(node);
    let primes = text.chars().map(|c| "′″‴".chars().position(|prime| prime == c).map(|at| at + 1));
    match primes.sum::<Option<usize>>() {
        _ if symbols(&text).is_empty() => "#[];".to_owned(),
        Some(count) => format!("primes(#{count})"),
        None if text.chars().filter(|c| c.is_alphanumeric()).count() > 1 => {
            format!("upright({})", Quoted(&text))
        }
        None if node.attribute("mathvariant") == Some("normal")
            || name == "mo" && text.starts_with(char::is_alphabetic) =>
        {
            format!("upright({})", symbols(&text))
        }
        None => symbols(&text),
    }
}

fn words(node: Node) -> String {
    let style = match node.first_element_child().map(|inner| inner.tag_name().name()) {
        Some("b") => "strong",
        Some("i" | "em") => "emph",
        Some("code") => "mono",
        _ => "",
    };
    format!("#box(text(font:\"Libertinus Serif\",{style}({})));", Quoted(&text(node)))
}

/// A matrix, or else rows aligned at ampersands: each column has a part set right and a part set left.
fn table(node: Node) -> String {
    let style = |cell: Node| cell.attribute("style").unwrap_or_default().replace(' ', "");
    let aligned = node.descendants().any(|cell| style(cell).contains("text-align"));
    let size = if node.attribute("displaystyle") == Some("true") { "display" } else { "inline" };
    let cell = |(at, cell): (usize, Node)| {
        let style = style(cell);
        let joined = at == 0 || style.contains("padding-left:0");
        // With something on its left, a relation that begins a cell keeps its space.
        let content = format!("{size}({}{})", if joined { "zws " } else { "" }, row(cell));
        let gap = if joined { "" } else { "quad " };
        match () {
            () if !aligned => content,
            () if style.contains("text-align:right") => format!("{gap}{content}& &"),
            () => format!("&{gap}{content}&"),
        }
    };
    let line = |row| children(row).into_iter().enumerate().map(cell).collect::<Vec<_>>();
    let lines = children(node).into_iter().map(line);
    if aligned {
        let lines: Vec<_> = lines.map(|cells| cells.join(" ") + " zws").collect();
        format!("vec(delim:#none,gap:#0.5em,{})", lines.join(","))
    } else {
        format!(
            "mat(delim:#none,{})",
            lines.map(|cells| cells.join(",")).collect::<Vec<_>>().join(";")
        )
    }
}
