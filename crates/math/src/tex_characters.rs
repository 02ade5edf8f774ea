//! Unicode characters as the commands of LaTeX and `amssymb`.

use std::borrow::Cow;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// Each character, followed by its command for mathematics.
const SYMBOLS: &str = r"
α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ζ \zeta η \eta θ \theta ϑ \vartheta ι \iota
κ \kappa λ \lambda μ \mu ν \nu ξ \xi ο o π \pi ρ \rho σ \sigma ς \varsigma τ \tau υ \upsilon φ \varphi
ϕ \phi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma Υ \Upsilon
Φ \Phi Ψ \Psi Ω \Omega { \{ } \} # \# $ \$ % \% & \& _ \_ \ \backslash ~ \sim ^ \textnormal{\textasciicircum} ′ {}' ″ {}'' ‴ {}''' − -
∗ \ast × \times · \cdot ⋅ \cdot ÷ \div ± \pm ∘ \circ • \bullet ∙ \bullet ⋆ \star ★ \scalebox{1.4}{$\star$} † \dagger
‡ \ddagger ∧ \wedge ∨ \vee ¬ \neg ∩ \cap ∪ \cup ⋃ \bigcup ⋂ \bigcap ⨆ \bigsqcup ∖ \backslash ⊎ \uplus
⊓ \sqcap ⊔ \sqcup ⊕ \oplus ⊖ \ominus ⊗ \otimes ⊙ \odot ⧺ +\mkern-10mu+ ∑ \textstyle\sum
∏ \textstyle\prod ≠ \neq ≤ \leq ≥ \geq ≡ \equiv ≢ \not\equiv ≈ \approx ≃ \simeq ≄ \not\simeq ≅ \cong ∼ \sim
≁ \nsim ≺ \prec ≻ \succ ≼ \preccurlyeq ≽ \succcurlyeq ⪯ \preceq ⪰ \succeq ≪ \ll ≫ \gg ≲ \lesssim ≐ \doteq
≜ \triangleq ≔ \mathrel{:}= ∷ \mathrel{:}: ∈ \in ∉ \notin ∋ \ni ⊂ \subset ⊃ \supset ⊆ \subseteq
⊇ \supseteq ⊈ \nsubseteq ⊏ \sqsubset ⊑ \sqsubseteq ⊒ \sqsupseteq ⊢ \vdash ⊣ \dashv ⊬ \nvdash ⊨ \vDash
⊭ \nvDash ⊩ \Vdash ∣ \mid ∤ \nmid ‖ \| ∥ \parallel ▷ \rhd ◁ \lhd ⊳ \rhd ⊲ \lhd ⊴ \unlhd ⊵ \unrhd
▸ \blacktriangleright ⋈ \bowtie ∝ \propto → \rightarrow ← \leftarrow ↔ \leftrightarrow ↑ \uparrow
↓ \downarrow ⇒ \Rightarrow ⇐ \Leftarrow ⇔ \Leftrightarrow ⇑ \Uparrow ⇓ \Downarrow ↦ \mapsto
⇀ \rightharpoonup ↪ \hookrightarrow ↩ \hookleftarrow ↠ \twoheadrightarrow ↣ \rightarrowtail
⇝ \rightsquigarrow ↝ \rightsquigarrow ↛ \nrightarrow ⇏ \nRightarrow ↾ \upharpoonright ⇛ \Rrightarrow
⇉ \rightrightarrows ⇊ \downdownarrows ⇈ \upuparrows ↿ \upharpoonleft
⇂ \downharpoonright ⇁ \rightharpoondown ↺ \circlearrowleft ↻ \circlearrowright ⊊ \subsetneq ≇ \ncong ∐ \amalg
⊛ \circledast ⊞ \boxplus ⊠ \boxtimes ○ \bigcirc ∴ \therefore ≍ \asymp ⊐ \sqsupset ⋀ \bigwedge ⋁ \bigvee
 ↘ \searrow ↗ \nearrow ⊸ \multimap ⟶ \longrightarrow ⟵ \longleftarrow
⟹ \Longrightarrow ⟸ \Longleftarrow ⟺ \Longleftrightarrow ⟼ \longmapsto ⟨ \langle ⟩ \rangle ⟦ \llbracket
⟧ \rrbracket ⟪ \langle\mkern-4mu\langle ⟫ \rangle\mkern-4mu\rangle ⌊ \lfloor ⌋ \rfloor ⌈ \lceil ⌉ \rceil
⌜ \ulcorner ⌝ \urcorner ⦃ \{\mkern-4mu| ⦄ |\mkern-4mu\} ⦇ (\mkern-4mu| ⦈ |\mkern-4mu) ⊥ \bot ⊤ \top
∅ \emptyset ∀ \forall ∃ \exists ∄ \nexists ∞ \infty ∂ \partial ∇ \nabla … \ldots ⋯ \cdots ⋮ \vdots
□ \square ■ \blacksquare ◇ \Diamond ⋄ \diamond △ \triangle ✓ \checkmark ♯ \sharp ♭ \flat ℓ \ell ℘ \wp
ℵ \aleph ℬ \mathcal{B} ℰ \mathcal{E} ℱ \mathcal{F} ℋ \mathcal{H} ℐ \mathcal{I} ℒ \mathcal{L}
ℳ \mathcal{M} ℛ \mathcal{R} ℂ \mathbb{C} ℍ \mathbb{H} ℕ \mathbb{N} ℙ \mathbb{P} ℚ \mathbb{Q}
ℝ \mathbb{R} ℤ \mathbb{Z} ℭ \mathfrak{C} ℌ \mathfrak{H} ℑ \mathfrak{I} ℜ \mathfrak{R} ℎ h ¹ {}^1 ² {}^2
³ {}^3 ⁺ {}^+ ⁻ {}^- ⁿ {}^n ₙ {}_n ᵢ {}_i
";

/// Each accent's command, the letters that bear it, and the same letters bare.
const ACCENTS: [(&str, &str, &str); 9] = [
    ("\\`", "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    ("\\'", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ", "aeiouycnszAEIOUYCNSZ"),
    ("\\^", "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    ("\\\"", "äëïöüÿÄËÏÖÜ", "aeiouyAEIOU"),
    ("\\~", "ãõñÃÕÑ", "aonAON"),
    ("\\c", "çşÇŞ", "csCS"),
    ("\\v", "čěňřšžČĚŇŘŠŽ", "cenrszCENRSZ"),
    ("\\r", "åůÅŮ", "auAU"),
    ("\\H", "őűŐŰ", "ouOU"),
];

/// The first capital of each mathematical alphabet, which its small letters follow.
const ALPHABETS: [(char, &str, &str); 8] = [
    ('𝐀', "mathbf", "mathbf"),
    ('𝐴', "mathit", "mathit"),
    ('𝒜', "mathcal", "mathit"),
    ('𝓐', "mathcal", "mathit"),
    ('𝔄', "mathfrak", "mathfrak"),
    ('𝔸', "mathbb", "mathbf"),
    ('𝖠', "mathsf", "mathsf"),
    ('𝙰', "mathtt", "mathtt"),
];

/// How a character is written in mathematics, if it is a symbol that LaTeX has.
pub(crate) fn math_character(c: char) -> Option<Cow<'static, str>> {
    static TABLE: LazyLock<FxHashMap<char, &str>> = LazyLock::new(|| {
        let words: Vec<&str> = SYMBOLS.split_whitespace().collect();
        words.chunks_exact(2).filter_map(|pair| Some((pair[0].chars().next()?, pair[1]))).collect()
    });
    if let Some(command) = TABLE.get(&c) {
        return Some((*command).into());
    }
    if "!()*+,-./:;<=>?@[]|".contains(c) {
        return Some(c.to_string().into());
    }
    if let '₀'..='₉' = c {
        return Some(format!("{{}}_{}", c as u32 - '₀' as u32).into());
    }
    ALPHABETS.iter().find_map(|&(first, capitals, small)| {
        match (c as u32).checked_sub(first as u32)? {
            index @ 0..26 => {
                Some(format!("\\{capitals}{{{}}}", char::from(b'A' + index as u8)).into())
            }
            index @ 26..52 => {
                Some(format!("\\{small}{{{}}}", char::from(b'a' + index as u8 - 26)).into())
            }
            _ => None,
        }
    })
}

/// Any text as ASCII for LaTeX's text mode. A character that LaTeX lacks is shown by its code point.
pub fn latex_text(text: &str) -> String {
    let mut out = String::new();
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        let written: Cow<str> = match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}").into(),
            '\\' => "\\textbackslash{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '<' => "\\textless{}".into(),
            '>' => "\\textgreater{}".into(),
            '|' => "\\textbar{}".into(),
            '"' => "\\texttt{\\char34}".into(),
            '`' => "{}`{}".into(),
            '-' | '\'' if rest.peek() == Some(&c) => format!("{c}{{}}").into(),
            '“' => "{}``".into(),
            '”' => "''{}".into(),
            '‘' => "{}`".into(),
            '’' => "'{}".into(),
            '–' => "--{}".into(),
            '—' => "---{}".into(),
            '\u{a0}' => "~".into(),
            '§' => "\\S{}".into(),
            'ß' => "\\ss{}".into(),
            'æ' => "\\ae{}".into(),
            'œ' => "\\oe{}".into(),
            'ø' => "\\o{}".into(),
            'Ø' => "\\O{}".into(),
            'ł' => "\\l{}".into(),
            'Ł' => "\\L{}".into(),
            _ if c.is_whitespace() => " ".into(),
            _ if c.is_ascii_graphic() => c.to_string().into(),
            _ => accented(c)
                .or_else(|| math_character(c).map(|command| format!("\\ensuremath{{{command}}}")))
                .unwrap_or_else(|| format!("\\texttt{{[U+{:04X}]}}", c as u32))
                .into(),
        };
        out.push_str(&written);
    }
    out
}

fn accented(c: char) -> Option<String> {
    ACCENTS.iter().find_map(|(accent, letters, bare)| {
        let (_, letter) = letters.chars().zip(bare.chars()).find(|(letter, _)| *letter == c)?;
        Some(format!("{accent}{{{letter}}}"))
    })
}
