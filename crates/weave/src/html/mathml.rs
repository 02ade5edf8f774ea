//! Mends the MathML of prose for what browsers do not do by themselves.

/// The italic letters that lean far over what follows.
const LEANING: &str = "FHIJMNPTUVWXYf";

pub fn for_browsers(mathml: &str) -> String {
    let mut pieces: Vec<&str> = Vec::new();
    // Where each open element's tag is in `pieces`.
    let mut open = Vec::new();
    for piece in mathml.split_inclusive('>') {
        let (text, tag) = piece.split_at(piece.find('<').unwrap_or(piece.len()));
        if tag.starts_with("</") {
            let start = open.pop().unwrap_or(0);
            match (tag, &mut pieces[start..]) {
                // The font's prime is raised already, and as a script it would be tiny and too high.
                ("</msup>" | "</msubsup>", [first, .., before, prime]) if is_prime(prime) => {
                    let alone = tag == "</msup>";
                    *first = if alone { "<mrow>" } else { "<mrow><msub>" };
                    *before = if alone { "<mn>" } else { "</msub><mn>" };
                    *prime = prime.trim_end_matches("</mo>");
                    pieces.push("</mn></mrow>");
                    continue;
                }
                ("</mi>", [first])
                    if *first == "<mi>" && text.len() == 1 && LEANING.contains(text) =>
                {
                    *first = "<mi class=\"leaning\">";
                }
                _ => {}
            }
        } else if !tag.ends_with("/>") {
            open.push(pieces.len());
        }
        pieces.push(piece);
    }
    pieces.concat()
}

fn is_prime(piece: &str) -> bool {
    matches!(piece, "′</mo>" | "″</mo>" | "‴</mo>")
}
