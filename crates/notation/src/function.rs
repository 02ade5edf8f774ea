//! `#[denotation]` and `#[auxiliary]`: semantic functions and their clauses.

use crate::options::{LEVELS, OptionList};
use crate::template::Template;
use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, Expr, FnArg, Ident, ItemFn, Pat, Result, Stmt, Type};

/// Which attribute a function has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `#[denotation]`: its clauses appear in traces.
    Denotation,
    /// `#[auxiliary]`.
    Auxiliary,
    /// No attribute: plain Rust.
    Plain,
}

/// A function with its notation.
#[derive(Clone)]
pub struct Function {
    /// Its attribute.
    pub role: Role,
    /// Its parameters, `self` included.
    pub parameters: Vec<Parameter>,
    /// How a call is written. The holes are the parameters.
    pub template: Option<Template>,
    /// Whether its results are remembered.
    pub cached: bool,
    /// The function, less our attribute.
    pub item: ItemFn,
}

/// A parameter of a function.
#[derive(Clone)]
pub struct Parameter {
    /// Its name, unless it is a pattern.
    pub name: Option<Ident>,
    /// Its type, unless it is `self`.
    pub ty: Option<Type>,
}

/// A function's body, where that is one `match` on its parameters.
pub struct Clauses<'a> {
    /// The indices of the parameters that are matched. With several, each pattern is a tuple or `_`.
    pub subjects: Vec<usize>,
    /// The arms.
    pub clauses: Vec<Clause<'a>>,
}

/// One equation of a function.
pub struct Clause<'a> {
    /// The pattern, less its guard.
    pub pattern: &'a Pat,
    /// The side condition.
    pub guard: Option<&'a Expr>,
    /// The right side.
    pub body: &'a Expr,
}

impl Function {
    /// Reads `#[denotation(arguments)] item` or the like.
    pub fn parse(role: Role, arguments: TokenStream, item: ItemFn) -> Result<Self> {
        let attribute = if role == Role::Denotation { "denotation" } else { "auxiliary" };
        let options =
            OptionList::new(arguments, attribute, &[&LEVELS, &["omits", "cached", "transparent"]])?;
        let parameters: Vec<Parameter> = item.sig.inputs.iter().map(Parameter::new).collect();
        let name = |(number, p): (usize, &Parameter)| {
            p.name.as_ref().map_or(number.to_string(), |n| n.unraw().to_string())
        };
        let names: Vec<String> = parameters.iter().enumerate().map(name).collect();
        let cached = options.flag("cached")?;
        options.flag("transparent")?;
        if cached
            && (item.sig.generics.type_params().next().is_some() || item.sig.receiver().is_some())
        {
            return Err(Error::new(
                options.span("cached"),
                "only a free function without type parameters can be cached; remove `cached`",
            ));
        }
        if role != Role::Plain
            && let Some(at) = parameters.iter().position(|parameter| parameter.name.is_none())
        {
            return Err(Error::new_spanned(
                &item.sig.inputs[at],
                "give this parameter a plain name, and take it apart with `let` or `match`",
            ));
        }
        Ok(Function {
            role,
            template: Template::of_options(&options, &names)?,
            parameters,
            cached,
            item,
        })
    }

    /// Whether attributes say `transparent`: that a function is what its template says, but for messages and traces.
    pub fn is_transparent(attributes: &[syn::Attribute]) -> bool {
        let mut ours = attributes
            .iter()
            .filter(|own| own.path().is_ident("auxiliary") || own.path().is_ident("denotation"));
        ours.any(|own| {
            own.parse_args::<OptionList>().is_ok_and(|all| all.flag("transparent").unwrap_or(false))
        })
    }

    /// The function's name.
    pub fn name(&self) -> &Ident {
        &self.item.sig.ident
    }

    /// The clauses, if the body is one `match` on parameters (after any `use` lines).
    pub fn clauses(&self) -> Option<Clauses<'_>> {
        let mut statements =
            self.item.block.stmts.iter().filter(|s| !matches!(s, Stmt::Item(syn::Item::Use(_))));
        let (Some(Stmt::Expr(Expr::Match(body), None)), None) =
            (statements.next(), statements.next())
        else {
            return None;
        };
        let subjects = match &*body.expr {
            Expr::Tuple(tuple) => {
                tuple.elems.iter().map(|e| self.subject(e)).collect::<Option<_>>()?
            }
            single => vec![self.subject(single)?],
        };
        let clauses = body.arms.iter().map(|arm| match &arm.pat {
            Pat::Guard(guarded) => {
                Clause { pattern: &guarded.pat, guard: Some(&guarded.guard), body: &arm.body }
            }
            pattern => Clause { pattern, guard: None, body: &arm.body },
        });
        Some(Clauses { subjects, clauses: clauses.collect() })
    }

    /// The parameter that an expression is, but for borrowing and looking through a handle.
    fn subject(&self, expression: &Expr) -> Option<usize> {
        const VIEWS: [&str; 5] = ["form", "as_slice", "as_ref", "as_str", "clone"];
        match expression {
            Expr::Path(path) => self
                .parameters
                .iter()
                .position(|p| p.name.is_some() && p.name.as_ref() == path.path.get_ident()),
            Expr::Paren(e) => self.subject(&e.expr),
            Expr::Reference(e) => self.subject(&e.expr),
            Expr::Unary(e) if matches!(e.op, syn::UnOp::Deref(_)) => self.subject(&e.expr),
            Expr::MethodCall(e)
                if e.args.is_empty() && VIEWS.iter().any(|view| e.method == view) =>
            {
                self.subject(&e.receiver)
            }
            Expr::Index(e) if matches!(&*e.index, Expr::Range(r) if r.start.is_none() && r.end.is_none()) => {
                self.subject(&e.expr)
            }
            _ => None,
        }
    }
}

impl Parameter {
    fn new(argument: &FnArg) -> Self {
        match argument {
            FnArg::Receiver(receiver) => {
                Parameter { name: Some(Ident::new("self", receiver.self_token.span)), ty: None }
            }
            FnArg::Typed(typed) => {
                let name = match &*typed.pat {
                    Pat::Ident(pattern) if pattern.subpat.is_none() => Some(pattern.ident.clone()),
                    _ => None,
                };
                Parameter { name, ty: Some((*typed.ty).clone()) }
            }
        }
    }
}

impl Clause<'_> {
    /// Where the clause begins.
    pub fn span(&self) -> Span {
        self.pattern.span()
    }

    /// A name for traces and coverage: the constructors at the head of the pattern.
    pub fn name(&self) -> String {
        head(self.pattern)
    }
}

fn head(pattern: &Pat) -> String {
    let last = |path: &syn::Path| {
        path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
    };
    match pattern {
        Pat::TupleStruct(p) => last(&p.path),
        Pat::Struct(p) => last(&p.path),
        Pat::Path(p) => last(&p.path),
        Pat::Ident(p) if let Some((_, inner)) = &p.subpat => head(inner),
        Pat::Ident(p) if !crate::is_variable(&p.ident) => p.ident.to_string(),
        Pat::Lit(p) => quote::quote!(#p).to_string(),
        Pat::Reference(p) => head(&p.pat),
        Pat::Paren(p) => head(&p.pat),
        Pat::Or(p) => p.cases.iter().map(head).collect::<Vec<_>>().join("|"),
        Pat::Tuple(p) => p.elems.iter().map(head).collect::<Vec<_>>().join(","),
        Pat::Slice(p) if p.elems.is_empty() => "[]".to_owned(),
        Pat::Slice(_) => "[…]".to_owned(),
        _ => "_".to_owned(),
    }
}
