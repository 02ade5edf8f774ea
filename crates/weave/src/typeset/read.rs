//! Parses a chapter's Rust into a flat list of the things that are typeset.

use std::ops::Range;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use strachey_chapters::{Chapter, Position};
use strachey_notation::{Category, Definition, Domain, Function, Property, Rules};
use syn::ext::IdentExt;
use syn::{
    Attribute, Expr, Ident, ImplItem, Item, ItemFn, Signature, Stmt, TraitItem, Type, UseTree,
};

use super::names::Import;

/// The most tokens that may stand open at once, as in a chain of operators. syn recurses on each.
const NESTING: usize = 3000;
/// How many blocks one item may span in a chapter that does not parse as a whole.
const RUN: usize = 24;

/// A chapter's Rust.
#[derive(Default)]
pub struct Parsed {
    pub units: Vec<Unit>,
    /// The chapter's own module and those inside it, by their paths from it, with their imports.
    pub modules: Vec<(Vec<String>, Vec<Import>)>,
    /// The bytes of the tangled text that could not be parsed.
    pub unread: Vec<Range<usize>>,
}

/// An item, or a member of a trait or an `impl`.
pub struct Unit {
    pub what: What,
    pub module: usize,
    /// The type or trait that it is a member of.
    pub owner: Option<String>,
    /// Its bytes in the tangled text.
    pub range: Range<usize>,
    /// Where the text that its spans count from begins in the tangled text.
    pub base: usize,
}

pub enum What {
    Category(Box<Category>),
    Domain(Box<Domain>),
    /// With whether it has a body, which a trait's method may lack.
    Function(Box<Function>, bool),
    Rules(Rules),
    Property(Box<Property>),
    Constant(Ident, Box<Type>, Option<Box<Expr>>),
    /// The head of a trait, with its supertraits.
    Trait(Ident, Vec<syn::Path>),
    /// The head of an `impl` of a trait.
    Impl(syn::Path, Box<Type>),
    /// An associated type.
    Carrier(Ident, Option<Box<Type>>),
    /// Rust that has no mathematical form: its name, and what it is.
    Rust(String, &'static str),
    Mistake(syn::Error),
}

pub fn parse(chapter: &Chapter) -> Parsed {
    let text = chapter.tangled.text();
    let mut parsed = Parsed { modules: vec![Default::default()], ..Parsed::default() };
    if text.is_empty() || text.parse().is_ok_and(|tokens| parsed.file(tokens, 0)) {
        return parsed;
    }
    // A fragment in one block should not cost the others their mathematics.
    let main =
        chapter.blocks.iter().filter(|block| block.is_compiled() && block.flags.chunk.is_none());
    let start = |line| chapter.tangled.offset(Position { line, column: 1 }).min(text.len());
    let starts: Vec<usize> = main.map(|block| start(block.line + 1)).chain([text.len()]).collect();
    let mut first = 0;
    while first + 1 < starts.len() {
        let lexed = |end: usize| Some((end, text.get(starts[first]..starts[end])?.parse().ok()?));
        let run = (first + 1..starts.len().min(first + RUN)).find_map(lexed);
        let end = run.as_ref().map_or(first + 1, |(end, _)| *end);
        if !run.is_some_and(|(_, tokens)| parsed.file(tokens, starts[first])) {
            parsed.unread.push(starts[first]..starts[end]);
        }
        first = end;
    }
    parsed
}

/// Whether syn could parse the tokens without recursing more than [`NESTING`] times.
fn is_shallow(tokens: TokenStream, outside: usize) -> bool {
    // A comma ends an expression, but not the generics or closures that it stands in.
    let (mut run, mut open, mut after_block) = (0, 0, false);
    tokens.into_iter().all(|token| {
        match &token {
            TokenTree::Punct(mark) if mark.as_char() == ';' => (run, open) = (0, 0),
            TokenTree::Punct(mark) if mark.as_char() == ',' => run = 0,
            TokenTree::Punct(mark) if matches!(mark.as_char(), '<' | '|') => open += 1,
            TokenTree::Ident(word) if after_block && word != "else" && word != "as" => {
                (run, open) = (0, 0)
            }
            _ => run += 1,
        }
        after_block =
            matches!(&token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
        let depth = outside + run + open;
        depth < NESTING
            && if let TokenTree::Group(group) = token {
                is_shallow(group.stream(), depth)
            } else {
                true
            }
    })
}

/// Where a unit stands, less its own extent.
#[derive(Clone, Copy)]
struct Within<'a> {
    module: usize,
    owner: Option<&'a str>,
    base: usize,
}

impl Parsed {
    fn file(&mut self, tokens: TokenStream, base: usize) -> bool {
        let file =
            is_shallow(tokens.clone(), 0).then(|| syn::parse2::<syn::File>(tokens).ok()).flatten();
        let within = Within { module: 0, owner: None, base };
        file.map(|file| file.items.into_iter().for_each(|item| self.item(item, within))).is_some()
    }

    fn push(&mut self, what: What, (first, last): (Span, Span), within: Within) {
        let range = within.base + first.byte_range().start..within.base + last.byte_range().end;
        let owner = within.owner.map(str::to_owned);
        self.units.push(Unit { what, module: within.module, owner, range, base: within.base });
    }

    fn item(&mut self, item: Item, within: Within) {
        let extent = extent(&item);
        let what = match item {
            Item::Use(item) => {
                return imports(&item.tree, &mut Vec::new(), &mut self.modules[within.module].1);
            }
            Item::ExternCrate(_) => return,
            Item::Mod(item) if is_test(&item.attrs) => What::Rust(item.ident.to_string(), "a test"),
            Item::Fn(item) if is_test(&item.attrs) => {
                What::Rust(item.sig.ident.to_string(), "a test")
            }
            Item::Mod(item) => {
                let path =
                    [self.modules[within.module].0.as_slice(), &[item.ident.unraw().to_string()]]
                        .concat();
                self.modules.push((path, Vec::new()));
                let within = Within { module: self.modules.len() - 1, ..within };
                return item
                    .content
                    .into_iter()
                    .flat_map(|(_, items)| items)
                    .for_each(|item| self.item(item, within));
            }
            Item::Trait(item) => return self.members_of_trait(item, extent.0, within),
            Item::Impl(item) => return self.members_of_impl(item, extent.0, within),
            Item::Const(item) => What::Constant(item.ident, item.ty, Some(item.expr)),
            item => match Definition::parse(item) {
                Ok(Definition::Category(category)) => What::Category(category),
                Ok(Definition::Domain(domain)) => What::Domain(domain),
                Ok(Definition::Function(function)) => self.function(function, true, within),
                Ok(Definition::Rules(rules)) => What::Rules(rules),
                Ok(Definition::Property(property)) => What::Property(property),
                Ok(Definition::Other(item)) => match *item {
                    Item::Enum(_) | Item::Struct(_) | Item::Type(_) => {
                        Domain::parse(TokenStream::new(), *item)
                            .map_or_else(What::Mistake, |domain| What::Domain(Box::new(domain)))
                    }
                    Item::Macro(item) => {
                        What::Rust(format!("{}!", last_name(&item.mac.path)), "a macro")
                    }
                    Item::Static(item) => What::Rust(item.ident.to_string(), "a static variable"),
                    _ => What::Rust("an item".to_owned(), "this kind of item"),
                },
                Err(mistake) => What::Mistake(mistake),
            },
        };
        self.push(what, extent, within);
    }

    fn function(&mut self, function: Box<Function>, has_body: bool, within: Within) -> What {
        for statement in &function.item.block.stmts {
            if let Stmt::Item(Item::Use(item)) = statement {
                imports(&item.tree, &mut Vec::new(), &mut self.modules[within.module].1);
            }
        }
        What::Function(function, has_body)
    }

    fn method(
        &mut self,
        attrs: Vec<Attribute>,
        sig: Signature,
        body: Result<syn::Block, Span>,
        within: Within,
    ) {
        let first = attrs.first().map_or(sig.fn_token.span, |attribute| attribute.pound_token.span);
        let last = body.as_ref().map_or_else(|end| *end, |body| body.brace_token.span.close());
        let has_body = body.is_ok();
        let block = Box::new(
            body.unwrap_or(syn::Block { brace_token: Default::default(), stmts: Vec::new() }),
        );
        let item = ItemFn {
            attrs,
            vis: syn::Visibility::Inherited,
            modifiers: Default::default(),
            sig,
            block,
        };
        let what = Function::of_item(item)
            .map_or_else(What::Mistake, |f| self.function(Box::new(f), has_body, within));
        self.push(what, (first, last), within);
    }

    fn members_of_trait(&mut self, item: syn::ItemTrait, first: Span, within: Within) {
        let name = item.ident.unraw().to_string();
        let supertraits = item.supertraits.into_iter().filter_map(|bound| match bound {
            syn::TypeParamBound::Trait(bound) => Some(bound.path),
            _ => None,
        });
        self.push(
            What::Trait(item.ident, supertraits.collect()),
            (first, item.brace_token.span.open()),
            within,
        );
        let within = Within { owner: Some(&name), ..within };
        for member in item.items {
            let extent = ends(&member);
            match member {
                TraitItem::Fn(method) => {
                    self.method(method.attrs, method.sig, method.default.ok_or(extent.1), within)
                }
                TraitItem::Type(ty) => self.push(What::Carrier(ty.ident, None), extent, within),
                TraitItem::Const(constant) => {
                    let value = constant.default.map(|(_, value)| Box::new(value));
                    self.push(
                        What::Constant(constant.ident, Box::new(constant.ty), value),
                        extent,
                        within,
                    );
                }
                _ => self.push(What::Rust(name.clone(), "a macro"), extent, within),
            }
        }
    }

    fn members_of_impl(&mut self, item: syn::ItemImpl, first: Span, within: Within) {
        let ty = strachey_notation::without_handles(&item.self_ty);
        let name = strachey_notation::type_name(ty)
            .map_or_else(|| "Self".to_owned(), |name| name.unraw().to_string());
        if let Some((path, _)) = item.trait_ {
            self.push(
                What::Impl(path, item.self_ty),
                (first, item.brace_token.span.open()),
                within,
            );
        }
        let within = Within { owner: Some(&name), ..within };
        for member in item.items {
            if let ImplItem::Fn(method) = member {
                self.method(method.attrs, method.sig, Ok(method.block), within);
                continue;
            }
            let extent = ends(&member);
            let what = match member {
                ImplItem::Type(ty) => What::Carrier(ty.ident, Some(Box::new(ty.ty))),
                ImplItem::Const(item) => {
                    What::Constant(item.ident, Box::new(item.ty), Some(Box::new(item.expr)))
                }
                _ => What::Rust(name.clone(), "a macro"),
            };
            self.push(what, extent, within);
        }
    }
}

/// The first and last tokens of an item. Functions, which are most of a book, are spared being printed for it.
fn extent(item: &Item) -> (Span, Span) {
    let Item::Fn(function) = item else { return ends(item) };
    let first = function
        .attrs
        .first()
        .map_or(function.sig.fn_token.span, |attribute| attribute.pound_token.span);
    (first, function.block.brace_token.span.close())
}

/// The spans of the first and last tokens of anything.
pub fn ends(node: &impl quote::ToTokens) -> (Span, Span) {
    let mut spans = node.to_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    (first, spans.last().unwrap_or(first))
}

pub fn last_name(path: &syn::Path) -> String {
    path.segments.last().map(|segment| segment.ident.unraw().to_string()).unwrap_or_default()
}

pub fn names(path: &syn::Path) -> Vec<String> {
    path.segments.iter().map(|segment| segment.ident.unraw().to_string()).collect()
}

fn is_test(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        syn::Meta::List(list) => list.path.is_ident("cfg") && list.tokens.to_string() == "test",
        meta => meta.path().is_ident("test"),
    })
}

fn imports(tree: &UseTree, prefix: &mut Vec<String>, out: &mut Vec<Import>) {
    let named = |name: &Ident, alias: &Ident| {
        let path: Vec<String> = prefix
            .iter()
            .cloned()
            .chain((name != "self").then(|| name.unraw().to_string()))
            .collect();
        Import {
            name: if alias == "self" {
                path.last().cloned()
            } else {
                Some(alias.unraw().to_string())
            },
            path,
        }
    };
    match tree {
        UseTree::Name(tree) => out.push(named(&tree.ident, &tree.ident)),
        UseTree::Rename(tree) => out.push(named(&tree.ident, &tree.rename)),
        UseTree::Glob(_) => out.push(Import { name: None, path: prefix.clone() }),
        UseTree::Group(group) => group.items.iter().for_each(|tree| imports(tree, prefix, out)),
        UseTree::Path(tree) => {
            prefix.push(tree.ident.unraw().to_string());
            imports(&tree.tree, prefix, out);
            prefix.pop();
        }
    }
}
