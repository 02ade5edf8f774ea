//! `subsets!`: sub-grammars and grammars of contexts.

use crate::rules::{entries, indexed, is_punct, within};
use crate::{Pattern, Segment};
use proc_macro2::{TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, LitStr, Result, Token, Type, Visibility};

/// Some phrases of a category, or some with one hole in them.
#[derive(Clone)]
pub struct Subset {
    /// Its doc comments and other attributes.
    pub attrs: Vec<Attribute>,
    /// The visibility of its type.
    pub vis: Visibility,
    /// Its name.
    pub name: Ident,
    /// The metavariable that ranges over it.
    pub var: Option<String>,
    /// The category of its phrases.
    pub whole: Type,
    /// For a grammar of contexts, the category of what fills the hole.
    pub hole: Option<Type>,
    /// Its alternatives, which bind nothing. Each one of a context has exactly one [`Pattern::Hole`].
    ///
    /// The name of a subset has become `_: Value`, and that of a context `_: Eval[hole]`.
    pub alternatives: Vec<Pattern>,
}

const ADVICE: &str = r#"declare a subset as `pub Value as "v" in Exp = Num(_) | Lam(_, _);`"#;

impl Subset {
    /// Reads and checks the contents of a `subsets!`.
    pub fn parse_all(tokens: TokenStream) -> Result<Vec<Subset>> {
        let read = |entry: &Vec<TokenTree>| {
            within(&indexed(entry), entry[0].span(), |input| {
                let mut own = head(input)?;
                own.alternatives = alternatives(input)?;
                Ok(own)
            })
        };
        let mut all: Vec<Subset> = entries(tokens).iter().map(read).collect::<Result<_>>()?;
        let names: Vec<Ident> = all.iter().map(|own| own.name.clone()).collect();
        if let Some(at) = (0..names.len()).find(|at| names[..*at].contains(&names[*at])) {
            return Err(Error::new(
                names[at].span(),
                format!("`{}` is declared twice; rename one", names[at]),
            ));
        }
        let mut contexts: Vec<Ident> = Vec::new();
        while let Some(own) = all.iter().find(|own| {
            !contexts.contains(&own.name)
                && own.alternatives.iter().any(|own| leads_to_hole(own, &contexts))
        }) {
            contexts.push(own.name.clone());
        }
        for own in &mut all {
            own.alternatives.iter_mut().try_for_each(|own| resolve(own, &names, &contexts))?;
            if contexts.contains(&own.name) {
                own.hole.get_or_insert_with(|| own.whole.clone());
            }
            own.check()?;
        }
        Ok(all)
    }

    /// Only the heads that can be read, for stubs after a mistake elsewhere. Each may be a context.
    pub fn declarations(tokens: TokenStream) -> Vec<Subset> {
        let read = |entry: &Vec<TokenTree>| {
            within(entry, entry[0].span(), |input| {
                let own = head(input)?;
                input.parse::<TokenStream>()?;
                Ok(Subset { hole: own.hole.clone().or(Some(own.whole.clone())), ..own })
            })
        };
        let mut all: Vec<Subset> = Vec::new();
        for own in entries(tokens).iter().flat_map(read) {
            all.extend(all.iter().all(|earlier| earlier.name != own.name).then_some(own));
        }
        all
    }

    fn check(&self) -> Result<()> {
        let Some(_) = &self.hole else { return Ok(()) };
        for alternative in &self.alternatives {
            let (name, parts) = (&self.name, alternative.all_parts());
            let holes = parts.iter().filter(|own| matches!(own, Pattern::Hole(_))).count();
            let is_repeated = |own: &&Pattern| matches!(own, Pattern::Split(segments) if segments.iter().any(|own| matches!(own, Segment::Each(each) if each.item.has_hole())));
            let message = match holes {
                0 => format!(
                    "`{name}` is a context, but this alternative has no hole; write `{name}` or `hole` in it"
                ),
                1 if !parts.iter().any(is_repeated) => continue,
                _ => "a context has one hole; write an alternative for each place where it may be"
                    .to_owned(),
            };
            return Err(Error::new(alternative.start().unwrap_or(name.span()), message));
        }
        Ok(())
    }
}

fn head(input: ParseStream) -> Result<Subset> {
    let advice = |error: Error| Error::new(error.span(), ADVICE);
    let (attrs, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
    let name = input.parse().map_err(advice)?;
    let var = input
        .parse::<Option<Token![as]>>()?
        .map(|_| input.parse::<LitStr>())
        .transpose()
        .map_err(advice)?;
    input.parse::<Token![in]>().map_err(advice)?;
    let whole: Type = input.parse().map_err(advice)?;
    let is_around = input.cursor().ident().is_some_and(|(word, _)| word == "around");
    let hole = is_around
        .then(|| input.parse::<Ident>().and_then(|_| input.parse::<Type>()))
        .transpose()
        .map_err(advice)?;
    let [whole, hole] =
        [Some(whole), hole].map(|ty| ty.map(|ty| crate::without_handles(&ty).clone()));
    let whole = whole.ok_or_else(|| input.error(ADVICE))?;
    Ok(Subset {
        attrs,
        vis,
        name,
        var: var.map(|var| var.value()),
        whole,
        hole,
        alternatives: Vec::new(),
    })
}

fn alternatives(input: ParseStream) -> Result<Vec<Pattern>> {
    let sign = input.parse::<Token![=]>().map_err(|error| Error::new(error.span(), ADVICE))?;
    input.parse::<Option<Token![|]>>()?;
    let tokens: Vec<TokenTree> = input.parse::<TokenStream>()?.into_iter().collect();
    let one = |input: ParseStream| {
        let start = input.span();
        let pattern = input.parse::<Pattern>().ok().filter(|_| input.is_empty());
        pattern.ok_or_else(|| {
            Error::new(
                start,
                "write a pattern here, with `|` between alternatives and `;` after the last",
            )
        })
    };
    let parts = tokens.split(|token| is_punct(token, '|'));
    parts.map(|part| within(part, sign.span, one)).collect()
}

/// The name that a pattern is, where it could be that of a subset.
fn bare(pattern: &Pattern) -> Option<&syn::Path> {
    match pattern {
        Pattern::Constructor { path, fields, open: false } if fields.is_empty() => Some(path),
        _ => None,
    }
}

fn leads_to_hole(pattern: &Pattern, contexts: &[Ident]) -> bool {
    pattern.all_parts().into_iter().any(|own| {
        matches!(own, Pattern::Variable(name, None) if name == "hole")
            || bare(own).is_some_and(|path| contexts.iter().any(|name| path.is_ident(name)))
    })
}

fn resolve(pattern: &mut Pattern, names: &[Ident], contexts: &[Ident]) -> Result<()> {
    let any = || Box::new(Pattern::Any);
    let named = bare(pattern).cloned().filter(|path| names.iter().any(|name| path.is_ident(name)));
    match (&*pattern, named) {
        (_, Some(grammar)) if contexts.iter().any(|name| grammar.is_ident(name)) => {
            *pattern = Pattern::Plugged {
                context: any(),
                focus: Box::new(Pattern::Hole(grammar.span())),
                grammar,
            };
        }
        (_, Some(subset)) => *pattern = Pattern::Within(subset, any()),
        (Pattern::Variable(name, None), _) if name == "hole" => {
            *pattern = Pattern::Hole(name.span())
        }
        (Pattern::Variable(name, _), _) => {
            return Err(Error::new(
                name.span(),
                "an alternative binds nothing; write `_`, or the name of a subset",
            ));
        }
        _ => pattern.parts_mut().into_iter().try_for_each(|part| resolve(part, names, contexts))?,
    }
    Ok(())
}
