//! Tokens and text as LaTeX mathematics, for any engine, with `amssymb` alone.

use crate::{Kind, Token};
use unicode_normalization::UnicodeNormalization;

/// Symbols, each with its command.
const SYMBOLS: &str = r"
α=\alpha β=\beta γ=\gamma δ=\delta ε=\varepsilon ϵ=\epsilon ζ=\zeta η=\eta θ=\theta ι=\iota κ=\kappa
λ=\lambda μ=\mu ν=\nu ξ=\xi π=\pi ρ=\rho σ=\sigma ς=\varsigma τ=\tau υ=\upsilon φ=\varphi ϕ=\phi χ=\chi
ψ=\psi ω=\omega Γ=\Gamma Δ=\Delta Θ=\Theta Λ=\Lambda Ξ=\Xi Π=\Pi Σ=\Sigma Υ=\Upsilon Φ=\Phi Ψ=\Psi Ω=\Omega
⟨=\langle ⟩=\rangle ⟦=[\![ ⟧=]\!] ⟪=\langle\!\langle ⟫=\rangle\!\rangle ⌊=\lfloor ⌋=\rfloor ⌈=\lceil ⌉=\rceil
→=\rightarrow ←=\leftarrow ↔=\leftrightarrow ↑=\uparrow ↓=\downarrow ⇒=\Rightarrow ⇐=\Leftarrow
⇔=\Leftrightarrow ⇑=\Uparrow ⇓=\Downarrow ↦=\mapsto ⇀=\rightharpoonup ↪=\hookrightarrow ↠=\twoheadrightarrow
⇝=\rightsquigarrow ↝=\rightsquigarrow ⟶=\longrightarrow ⟹=\Longrightarrow ⟼=\longmapsto ⇛=\Rrightarrow
↘=\searrow ↗=\nearrow ⊢=\vdash ⊣=\dashv ⊨=\vDash ⊩=\Vdash ▷=\rhd ◁=\lhd ⊳=\rhd ⊲=\lhd ▸=\blacktriangleright
≠=\neq ≤=\leq ≥=\geq ≡=\equiv ≈=\approx ≃=\simeq ≅=\cong ∼=\sim ≺=\prec ≻=\succ ≼=\preccurlyeq ≜=\triangleq
∈=\in ∉=\notin ∋=\ni ⊂=\subset ⊃=\supset ⊆=\subseteq ⊇=\supseteq ⊑=\sqsubseteq ⊒=\sqsupseteq ∣=\mid ‖=\|
−=- ×=\times ·=\cdot ⋅=\cdot ÷=\div ±=\pm ∘=\circ •=\bullet ∗=\ast ⋆=\star †=\dagger ∧=\wedge ∨=\vee ¬=\neg
∩=\cap ∪=\cup ∖=\setminus ⊎=\uplus ⊓=\sqcap ⊔=\sqcup ⊕=\oplus ⊗=\otimes ⧺=+\!\!+ ∷=:: ⊥=\bot ⊤=\top
∅=\emptyset ∀=\forall ∃=\exists ∞=\infty …=\ldots ⋯=\cdots □=\square ◇=\Diamond ⋄=\diamond ✓=\checkmark
♯=\sharp ℓ=\ell ′={}' ″={}'' ℂ=\mathbb{C} ℕ=\mathbb{N} ℙ=\mathbb{P} ℚ=\mathbb{Q} ℝ=\mathbb{R} ℤ=\mathbb{Z}
⇊=\downdownarrows ⇈=\upuparrows ⇉=\rightrightarrows ↾=\upharpoonright ↛=\nrightarrow ↣=\rightarrowtail
≫=\gg ≪=\ll ⊏=\sqsubset ⊐=\sqsupset ⌜=\ulcorner ⌝=\urcorner ⫽=/\!\!/ ∥=\parallel ≢=\not\equiv ⊬=\nvdash
⊸=\multimap ⋈=\bowtie ⊙=\odot ⊖=\ominus ⋃=\bigcup ⨆=\bigsqcup ≔=:= ℘=\wp ∂=\partial ∇=\nabla –=\text{--}
ß=\text{\ss} æ=\text{\ae} Æ=\text{\AE} œ=\text{\oe} ø=\text{\o} Ø=\text{\O} ł=\text{\l} Ł=\text{\L}
";

/// Combining accents, and the commands that put them on a letter.
const ACCENTS: &str = "\u{300}`\u{301}'\u{302}^\u{303}~\u{304}=\u{306}u\u{307}.\u{308}\"\u{30a}r\u{30b}H\u{30c}v\u{327}c";

/// A formula, in parts between which a line may break.
pub(super) fn formula(tokens: &[Token]) -> String {
    let set = |token: &Token| match token.kind {
        Kind::Space => "\\gap ".to_owned(),
        Kind::Keyword => text("textbf", &token.text),
        Kind::Name => text("textit", &token.text),
        Kind::Text | Kind::Comment => text("texttt", &token.text),
        Kind::Sub => format!("{{}}_{{{}}}", symbols(&token.text)),
        Kind::Sup => format!("{{}}^{{{}}}", symbols(&token.text)),
        Kind::Number | Kind::Symbol | Kind::Math => symbols(&token.text),
    };
    tokens.iter().map(set).collect()
}

/// Each symbol stands in braces, since the text has its own spaces.
fn symbols(written: &str) -> String {
    let set = |c: char| match c {
        _ if c.is_ascii_alphabetic() => format!("\\mathrm{{{c}}}"),
        _ if c.is_ascii_digit() || "+-=<>()[],.;:!?/|*@".contains(c) => format!("{{{c}}}"),
        '{' | '}' => format!("\\{c}"),
        _ => text("textrm", c.encode_utf8(&mut [0; 4])),
    };
    written.chars().map(set).collect()
}

/// Text in a font, within mathematics, exactly as it was typed.
pub(super) fn text(font: &str, written: &str) -> String {
    let (mut set, mut run) = (String::new(), String::new());
    let flush = |set: &mut String, run: &mut String| {
        if !run.is_empty() {
            *set += &format!("\\{font}{{{}}}", std::mem::take(run));
        }
    };
    for c in written.nfc() {
        match in_text(c) {
            Some(letter) => run += &letter,
            None => {
                flush(&mut set, &mut run);
                set += &if c.is_whitespace() {
                    "\\gap ".repeat(if font == "texttt" { 2 } else { 1 })
                } else {
                    format!("{{{}}}", in_math(c))
                };
            }
        }
    }
    flush(&mut set, &mut run);
    set
}

fn in_text(c: char) -> Option<String> {
    match c {
        _ if c.is_ascii_alphanumeric() || "()[].:;/*+=@".contains(c) => Some(c.to_string()),
        // Braces keep these from forming ligatures.
        '-' | ',' | '!' | '?' | '\'' => Some(format!("{c}{{}}")),
        // Only the typewriter font has all of these at their ASCII codes in every encoding.
        _ if c.is_ascii_graphic() => Some(format!("\\ascii{{{}}}", u32::from(c))),
        _ => match c.nfd().collect::<Vec<_>>()[..] {
            [letter, accent] if letter.is_ascii_alphabetic() => {
                let mut commands = ACCENTS.chars().skip_while(|known| *known != accent);
                commands.nth(1).map(|command| format!("\\{command}{{{letter}}}"))
            }
            _ => None,
        },
    }
}

/// A character that LaTeX lacks is shown by its code.
fn in_math(c: char) -> String {
    let listed =
        SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(c)?.strip_prefix('='));
    let plain = c.nfkd().next().filter(char::is_ascii_alphanumeric);
    match (listed, plain, c) {
        (Some(command), ..) => command.to_owned(),
        (_, Some(plain), '₀'..='ₜ' | 'ᵢ'..='ᵥ') => format!("{{}}_{plain}"),
        (_, Some(plain), '²' | '³' | '¹' | '⁰'..='ⁿ') => format!("{{}}^{plain}"),
        (_, Some(plain @ 'A'..='Z'), '𝔸'..='𝕐') => format!("\\mathbb{{{plain}}}"),
        (_, Some(plain @ 'A'..='Z'), '𝒜'..='𝓩' | 'ℋ'..='ℳ') => {
            format!("\\mathcal{{{plain}}}")
        }
        (_, Some(plain), '𝔄'..='𝔷') => format!("\\mathfrak{{{plain}}}"),
        (_, Some(plain), '𝐀'..='𝐳') => format!("\\mathbf{{{plain}}}"),
        (_, Some(plain), '𝐴'..='𝚣' | 'ℎ') => plain.to_string(),
        _ => format!("\\texttt{{[U+{:04X}]}}", u32::from(c)),
    }
}
