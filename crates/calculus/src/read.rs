//! Parses a chapter's Rust into a flat list of units.

use std::ops::Range;
use std::sync::Arc;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use strachey_chapters::{Chapter, Position};
use strachey_notation::{
    Category, Definition, Domain, Function, NameSort, Property, Rules, Subset,
};
use syn::ext::IdentExt;
use syn::{
    Attribute, Expr, Ident, ImplItem, Item, ItemFn, Signature, TraitItem, UseTree, Visibility,
};

use crate::names::{Import, Reach};
use crate::program::{Generic, Within};
use crate::site::ends;
use crate::types::{Head, Type};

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
    pub around: Around,
    pub reach: Reach,
    /// Whether it is a free function that is declared `transparent`.
    pub transparent: bool,
    /// Its bytes in the tangled text.
    pub range: Range<usize>,
}

/// What a unit stands in.
#[derive(Clone)]
pub struct Around {
    pub module: usize,
    pub within: Option<Arc<Within>>,
    /// Whether that is compiled only under some `cfg`.
    pub conditional: bool,
    /// Where the text that its spans count from begins in the tangled text.
    pub base: usize,
}

pub enum What {
    Category(Box<Category>),
    Names(Box<NameSort>),
    Subsets(Vec<Subset>),
    Domain(Box<Domain>),
    /// With whether it has a body, which a trait's method may lack.
    Function(Box<Function>, bool),
    Rules(Rules),
    Property(Box<Property>),
    Constant(Ident, Type, Option<Box<Expr>>),
    /// The head of a trait, with those that it extends.
    Trait(Ident, Vec<Type>),
    /// The head of an `impl` of this trait.
    Impl(Type),
    /// An associated type.
    Carrier(Ident, Option<Type>),
    /// Rust that defines no mathematics: its name, and what it is.
    Other(String, &'static str),
    Mistake(syn::Error),
}

/// Reads a chapter. Without `bodies`, free functions seem empty, which spares most of the work.
pub fn parse(chapter: &Chapter, bodies: bool) -> Parsed {
    let text = chapter.tangled.text();
    let mut parsed = Parsed { modules: vec![Default::default()], ..Parsed::default() };
    let mut file = |tokens, base| parsed.file(if bodies { tokens } else { emptied(tokens) }, base);
    if text.is_empty() || text.parse().is_ok_and(|tokens| file(tokens, 0)) {
        return parsed;
    }
    // A fragment in one block should not cost the others their mathematics.
    let main =
        chapter.blocks.iter().filter(|block| block.is_compiled() && block.flags.chunk.is_none());
    let start = |line| chapter.tangled.offset(Position { line, column: 1 }).min(text.len());
    let starts: Vec<usize> = main.map(|block| start(block.line + 1)).chain([text.len()]).collect();
    let (mut first, mut unread) = (0, Vec::new());
    while first + 1 < starts.len() {
        let lexed = |end: usize| Some((end, text.get(starts[first]..starts[end])?.parse().ok()?));
        let run = (first + 1..starts.len().min(first + RUN)).find_map(lexed);
        let end = run.as_ref().map_or(first + 1, |(end, _)| *end);
        if !run.is_some_and(|(_, tokens)| file(tokens, starts[first])) {
            unread.push(starts[first]..starts[end]);
        }
        first = end;
    }
    Parsed { unread, ..parsed }
}

fn emptied(tokens: TokenStream) -> TokenStream {
    let (mut after_fn, mut in_signature) = (false, false);
    let empty = |token: TokenTree| {
        in_signature |= after_fn && matches!(token, TokenTree::Ident(_));
        after_fn = matches!(&token, TokenTree::Ident(word) if word == "fn");
        match &token {
            TokenTree::Group(body) if in_signature && body.delimiter() == Delimiter::Brace => {
                let mut empty = Group::new(Delimiter::Brace, TokenStream::new());
                empty.set_span(body.span());
                in_signature = false;
                empty.into()
            }
            _ => token,
        }
    };
    tokens.into_iter().map(empty).collect()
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

impl Parsed {
    fn file(&mut self, tokens: TokenStream, base: usize) -> bool {
        let file =
            is_shallow(tokens.clone(), 0).then(|| syn::parse2::<syn::File>(tokens).ok()).flatten();
        let around = Around { module: 0, within: None, conditional: false, base };
        file.map(|file| file.items.into_iter().for_each(|item| self.item(item, &around))).is_some()
    }

    fn push(
        &mut self,
        what: What,
        (first, last): (Span, Span),
        reach: Reach,
        around: &Around,
    ) -> &mut Unit {
        let range = around.base + first.byte_range().start..around.base + last.byte_range().end;
        self.units.push_mut(Unit { what, around: around.clone(), reach, transparent: false, range })
    }

    fn item(&mut self, item: Item, around: &Around) {
        let reach = match &item {
            Item::Const(syn::ItemConst { vis, .. })
            | Item::Enum(syn::ItemEnum { vis, .. })
            | Item::Fn(syn::ItemFn { vis, .. })
            | Item::Struct(syn::ItemStruct { vis, .. })
            | Item::Trait(syn::ItemTrait { vis, .. })
            | Item::Type(syn::ItemType { vis, .. }) => reach(vis),
            Item::Use(item) => return self.modules[around.module].1.extend(imports(item)),
            _ => 0,
        };
        let extent = extent(&item);
        let transparent = matches!(&item, Item::Fn(own) if Function::is_transparent(&own.attrs));
        let what = match item {
            Item::ExternCrate(_) => return,
            Item::Mod(item) if is_test(&item.attrs) => {
                What::Other(item.ident.to_string(), "a test")
            }
            Item::Fn(item) if is_test(&item.attrs) => {
                What::Other(item.sig.ident.to_string(), "a test")
            }
            Item::Mod(item) => {
                let name = item.ident.unraw().to_string();
                let path = [self.modules[around.module].0.as_slice(), &[name]].concat();
                self.modules.push((path, Vec::new()));
                let around = Around { module: self.modules.len() - 1, ..around.under(&item.attrs) };
                let items = item.content.into_iter().flat_map(|(_, items)| items);
                return items.for_each(|item| self.item(item, &around));
            }
            Item::Trait(item) => return self.members_of_trait(item, extent.0, reach, around),
            Item::Impl(item) => return self.members_of_impl(item, extent.0, around),
            Item::Const(item) => {
                What::Constant(item.ident, Type::written(&item.ty), Some(item.expr))
            }
            item => match Definition::parse(item) {
                Ok(Definition::Category(category)) => What::Category(category),
                Ok(Definition::Domain(domain)) => What::Domain(domain),
                Ok(Definition::Function(function)) => What::Function(function, true),
                Ok(Definition::Names(sort)) => What::Names(sort),
                Ok(Definition::Subsets(all)) => What::Subsets(all),
                Ok(Definition::Rules(rules)) => What::Rules(rules),
                Ok(Definition::Property(property)) => What::Property(property),
                Ok(Definition::Other(item)) => match *item {
                    Item::Enum(_) | Item::Struct(_) | Item::Type(_) => {
                        Domain::parse(TokenStream::new(), *item)
                            .map_or_else(What::Mistake, |domain| What::Domain(Box::new(domain)))
                    }
                    Item::Macro(item) => {
                        What::Other(format!("{}!", last_name(&item.mac.path)), "a macro")
                    }
                    Item::Static(item) => What::Other(item.ident.to_string(), "a static variable"),
                    _ => What::Other("an item".to_owned(), "this kind of item"),
                },
                Err(mistake) => What::Mistake(mistake),
            },
        };
        self.push(what, extent, reach, around).transparent = transparent;
    }

    fn members_of_trait(
        &mut self,
        item: syn::ItemTrait,
        first: Span,
        reach: Reach,
        around: &Around,
    ) {
        let name = item.ident.unraw().to_string();
        let head = What::Trait(item.ident, Type::bounds(&item.supertraits).collect());
        self.push(head, (first, item.brace_token.span.open()), reach, around);
        let ty = Head::Foreign(name.as_str().into()).into();
        let within = Within {
            name: name.clone(),
            ty,
            generics: generics(&item.generics),
            implements: None,
            carriers: Vec::new(),
        };
        let around = Around { within: Some(Arc::new(within)), ..around.under(&item.attrs) };
        for member in item.items {
            let extent = ends(&member);
            let what = match member {
                TraitItem::Fn(own) => method(own.attrs, own.sig, own.default),
                TraitItem::Type(ty) => What::Carrier(ty.ident, None),
                TraitItem::Const(own) => {
                    let value = own.default.map(|(_, value)| Box::new(value));
                    What::Constant(own.ident, Type::written(&own.ty), value)
                }
                _ => What::Other(name.clone(), "a macro"),
            };
            self.push(what, extent, Reach::MAX, &around);
        }
    }

    fn members_of_impl(&mut self, item: syn::ItemImpl, first: Span, around: &Around) {
        let name = strachey_notation::type_name(strachey_notation::without_handles(&item.self_ty))
            .map_or_else(|| "Self".to_owned(), |name| name.unraw().to_string());
        let carriers = item.items.iter().filter_map(|member| match member {
            ImplItem::Type(own) => Some((own.ident.unraw().to_string(), Type::written(&own.ty))),
            _ => None,
        });
        let within = Within {
            name: name.clone(),
            ty: Type::written(&item.self_ty),
            generics: generics(&item.generics),
            implements: item.trait_.as_ref().map(|(path, _)| last_name(path)),
            carriers: carriers.collect(),
        };
        let around = Around { within: Some(Arc::new(within)), ..around.under(&item.attrs) };
        if let Some((path, _)) = &item.trait_ {
            let head = What::Impl(Type::named(path.segments.iter()));
            self.push(head, (first, item.brace_token.span.open()), 0, &around);
        }
        for member in item.items {
            let extent = ends(&member);
            let what = match member {
                ImplItem::Fn(own) => method(own.attrs, own.sig, Some(own.block)),
                ImplItem::Type(own) => What::Carrier(own.ident, Some(Type::written(&own.ty))),
                ImplItem::Const(own) => {
                    What::Constant(own.ident, Type::written(&own.ty), Some(Box::new(own.expr)))
                }
                _ => What::Other(name.clone(), "a macro"),
            };
            self.push(what, extent, Reach::MAX, &around);
        }
    }
}

impl Around {
    fn under(&self, attributes: &[Attribute]) -> Around {
        let conditional = attributes.iter().any(|attribute| attribute.path().is_ident("cfg"));
        Around { conditional: self.conditional || conditional, ..self.clone() }
    }
}

fn method(attrs: Vec<Attribute>, sig: Signature, body: Option<syn::Block>) -> What {
    let has_body = body.is_some();
    let block = body.unwrap_or(syn::Block { brace_token: Default::default(), stmts: Vec::new() });
    let (vis, modifiers) = (Visibility::Inherited, Default::default());
    Function::of_item(ItemFn { attrs, vis, modifiers, sig, block: Box::new(block) })
        .map_or_else(What::Mistake, |function| What::Function(Box::new(function), has_body))
}

/// The first and last tokens of an item. Functions, which are most of a book, are spared being printed for it.
fn extent(item: &Item) -> (Span, Span) {
    let Item::Fn(function) = item else { return ends(item) };
    let first =
        function.attrs.first().map_or(function.sig.fn_token.span, |own| own.pound_token.span);
    (first, function.block.brace_token.span.close())
}

pub fn last_name(path: &syn::Path) -> String {
    path.segments.last().map(|segment| segment.ident.unraw().to_string()).unwrap_or_default()
}

pub fn names(path: &syn::Path) -> Vec<String> {
    path.segments.iter().map(|segment| segment.ident.unraw().to_string()).collect()
}

pub fn reach(visibility: &Visibility) -> Reach {
    match visibility {
        Visibility::Inherited => 0,
        Visibility::Restricted(to) if to.path.is_ident("self") => 0,
        Visibility::Restricted(to) if to.path.is_ident("super") => 1,
        _ => Reach::MAX,
    }
}

pub fn generics(generics: &syn::Generics) -> Vec<Generic> {
    let generic = |parameter: &syn::TypeParam| {
        let clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let further = clauses.filter_map(|predicate| match predicate {
            syn::WherePredicate::Type(bound)
                if strachey_notation::type_name(&bound.bounded_ty) == Some(&parameter.ident) =>
            {
                Some(&bound.bounds)
            }
            _ => None,
        });
        Generic {
            name: parameter.ident.to_string().into(),
            default: parameter.default.as_ref().map(|(_, ty)| Type::written(ty)),
            bounds: Type::bounds(parameter.bounds.iter().chain(further.flatten())).collect(),
        }
    };
    generics.type_params().map(generic).collect()
}

fn is_test(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        syn::Meta::List(list) => list.path.is_ident("cfg") && list.tokens.to_string() == "test",
        meta => meta.path().is_ident("test"),
    })
}

pub fn imports(item: &syn::ItemUse) -> Vec<Import> {
    fn add(tree: &UseTree, prefix: &[String], reach: Reach, out: &mut Vec<Import>) {
        let below = |name: &Ident| match name.unraw().to_string() {
            name if name == "self" && !prefix.is_empty() => prefix.to_vec(),
            name => [prefix, &[name]].concat(),
        };
        match tree {
            UseTree::Name(tree) => {
                let path = below(&tree.ident);
                out.push(Import { name: path.last().cloned(), path, reach });
            }
            UseTree::Rename(tree) => {
                let name = Some(tree.rename.unraw().to_string());
                out.push(Import { name, path: below(&tree.ident), reach });
            }
            UseTree::Glob(_) => out.push(Import { name: None, path: prefix.to_vec(), reach }),
            UseTree::Group(group) => {
                group.items.iter().for_each(|tree| add(tree, prefix, reach, out))
            }
            UseTree::Path(tree) => add(&tree.tree, &below(&tree.ident), reach, out),
        }
    }
    let mut all = Vec::new();
    add(&item.tree, &[], reach(&item.vis), &mut all);
    // What a `cfg` may leave out leads nowhere, and so is not understood.
    if item.attrs.iter().any(|own| own.path().is_ident("cfg")) {
        all.retain(|_| !is_test(&item.attrs));
        all.iter_mut().for_each(|own| own.path.insert(0, "cfg".to_owned()));
    }
    all
}
