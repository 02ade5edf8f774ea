//! `#[syntax]`: the table of a category's forms, and conversions to and from the runtime's trees.

use crate::{data, renaming};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use strachey_notation::{Category, Element, Form};
use syn::spanned::Spanned;

pub fn expand(category: &Category) -> TokenStream {
    let name = &category.name;
    let show = match &category.printer {
        Some(printer) => quote!(#printer(self, out)),
        None => quote!(::strachey_runtime::syntax::show(self, out)),
    };
    let names = category.parser.is_none().then(|| quote! {
        fn __names(&self, names: &mut ::strachey_runtime::syntax::binding::Names) { ::strachey_runtime::syntax::binding::note(self, names); }
    });
    let replacement = data::replacement(name);
    let comparisons = renaming::is_needed(category).then(|| renaming::expand(category));
    let declaration = data::declare(
        &tagged(&category.item),
        category.qualified,
        comparisons.is_none(),
        quote!(fn show(&self, out: &mut ::strachey_runtime::Printer) { #show; } #names),
    );
    let (forms, conversions) =
        if category.parser.is_some() { opaque(category) } else { transparent(category) };
    let (title, grouped, hyphens) = (name.to_string(), category.grouped, category.lexical.hyphens);
    let (line, nested) = (name.span().start().line as u32, category.lexical.nested);
    let comment = optional(category.lexical.comment.as_ref());
    let block_comment = optional(
        category.lexical.block_comment.as_ref().map(|(open, close)| quote!((#open, #close))),
    );
    let parser = optional(
        category
            .parser
            .as_ref()
            .map(|f| quote!(|parser| #f(parser).map(|phrase: #name| __Phrase::to_tree(&phrase)))),
    );
    let printer = optional(
        category
            .printer
            .as_ref()
            .map(|f| quote!(|tree, out| { #f(&<#name as __Phrase>::from_tree(tree), out); })),
    );
    let generator = optional(
        category
            .generator
            .as_ref()
            .map(|f| quote!(|random| <#name as __Phrase>::to_tree(&#f(random)))),
    );
    quote! {
        #declaration
        #comparisons
        #replacement
        const _: () = {
            use ::strachey_runtime::syntax::{Phrase as __Phrase, Tree as __Tree, grammar as __grammar};
            static __CATEGORY: __grammar::Category = __grammar::Category {
                name: #title,
                file: ::std::file!(),
                line: #line,
                forms: &[#forms],
                grouped: #grouped,
                comment: #comment,
                block_comment: #block_comment,
                nested: #nested,
                hyphens: #hyphens,
                parser: #parser,
                printer: #printer,
                generator: #generator,
            };
            ::strachey_runtime::support::inventory::submit!(&__CATEGORY);
            impl __Phrase for #name {
                fn sort() -> __grammar::Sort {
                    __grammar::Sort::Category(&__CATEGORY)
                }
                #conversions
            }
        };
    }
}

pub fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(
        || quote!(::std::option::Option::None),
        |value| quote!(::std::option::Option::Some(#value)),
    )
}

fn transparent(category: &Category) -> (TokenStream, TokenStream) {
    let (mut splits, mut joins) = (Vec::new(), Vec::new());
    for (number, form) in category.forms.iter().enumerate() {
        let (pattern, names) = data::destructure(&category.item, &form.name, &form.fields);
        let children = form.fields.iter().zip(names).map(|(field, name)| {
            let ty = &field.ty;
            quote!(<#ty as __Phrase>::to_tree(#name))
        });
        splits.push(
            quote!(#pattern => __Tree::node(&__CATEGORY, #number, ::std::vec![#(#children),*])),
        );
        let fields = form.fields.iter().enumerate().map(|(at, field)| {
            let (member, ty) = (&field.member, &field.ty);
            quote!(#member: node.child::<#ty>(#at))
        });
        let constructor = data::constructor(&category.item, &form.name);
        joins.push(quote!(#number => #constructor { #(#fields),* }));
    }
    let conversions = quote! {
        fn to_tree(&self) -> __Tree {
            match self { #(#splits,)* }
        }
        fn from_tree(tree: &__Tree) -> Self {
            let node = tree.as_node();
            match node.number { #(#joins,)* _ => ::std::unreachable!() }
        }
    };
    (category.forms.iter().map(|form| row(category, form)).collect(), conversions)
}

fn opaque(category: &Category) -> (TokenStream, TokenStream) {
    fn tokens(elements: &[Element]) -> Vec<&String> {
        let of = |at: usize| match &elements[at] {
            Element::Token(token) => vec![token],
            Element::Field(slot) => {
                slot.repetition.iter().flat_map(|repetition| &repetition.separator).collect()
            }
            Element::Optional(inside) => tokens(inside),
            Element::Space => Vec::new(),
        };
        (0..elements.len()).flat_map(of).collect()
    }
    let tokens = category
        .forms
        .iter()
        .flat_map(|form| &form.spellings)
        .flat_map(|spelling| tokens(spelling));
    let form = quote! {
        __grammar::Form {
            spellings: &[&[#(__grammar::Element::Token(#tokens)),*]],
            ..__grammar::Form::holding(&[])
        }
    };
    let conversions = quote! {
        fn to_tree(&self) -> __Tree {
            __Tree::opaque(&__CATEGORY, ::std::clone::Clone::clone(self))
        }
        fn from_tree(tree: &__Tree) -> Self {
            tree.as_opaque()
        }
    };
    (form, conversions)
}

fn row(category: &Category, form: &Form) -> TokenStream {
    let fields = form.fields.iter().map(|field| {
        let ty = without_self(field.ty.to_token_stream(), &category.name);
        let name = field.name();
        quote_spanned!(field.ty.span()=> __grammar::Field { name: #name, sort: <#ty as __Phrase>::sort, shape: <#ty as __Phrase>::SHAPE })
    });
    let spellings = form.spellings.iter().map(|spelling| {
        let elements = spelling.iter().enumerate().map(|(at, part)| {
            element(part, &|slot| category.operand_level(form, spelling, at, slot))
        });
        quote!(&[#(#elements),*])
    });
    let infix = optional(form.level.filter(|_| form.infix).map(|level| level.number));
    let Form { variable, exports, sequential, weight, .. } = form;
    let (title, line) = (form.name.to_string(), form.name.span().start().line as u32);
    let binds = form.binds.iter().map(|(binder, scope)| quote!((#binder, #scope)));
    quote! {
        __grammar::Form {
            name: #title, line: #line, fields: &[#(#fields),*], spellings: &[#(#spellings),*],
            infix: #infix, variable: #variable, binds: &[#(#binds),*], exports: &[#(#exports),*], sequential: &[#(#sequential),*], weight: #weight,
        },
    }
}

/// The table is a static, where `Self` means nothing.
fn without_self(ty: TokenStream, name: &syn::Ident) -> TokenStream {
    let replace = |token| match token {
        proc_macro2::TokenTree::Ident(word) if word == "Self" => name.clone().into(),
        other => other,
    };
    ty.into_iter().map(replace).collect()
}

fn element(part: &Element, level: &dyn Fn(&strachey_notation::Slot) -> u8) -> TokenStream {
    match part {
        Element::Token(token) => quote!(__grammar::Element::Token(#token)),
        Element::Space => quote!(__grammar::Element::Space),
        Element::Optional(inside) => {
            let inside = inside.iter().map(|part| element(part, level));
            quote!(__grammar::Element::Optional(&[#(#inside),*]))
        }
        Element::Field(slot) => {
            let (field, level, list) = (slot.field, level(slot), slot.repetition.as_ref());
            let separator = optional(list.and_then(|list| list.separator.as_ref()));
            let (at_least_one, loose) =
                list.map_or((false, false), |list| (list.at_least_one, list.loose));
            quote! {
                __grammar::Element::Field(__grammar::Slot {
                    field: #field, level: #level, separator: #separator, at_least_one: #at_least_one, loose: #loose,
                })
            }
        }
    }
}

/// Gives an enum a plain tag. Rust would hide it in a field's unused values, to be decoded at every `match`.
fn tagged(item: &syn::Item) -> syn::Item {
    let mut item = item.clone();
    if let syn::Item::Enum(e) = &mut item
        && e.variants.iter().any(|variant| !variant.fields.is_empty())
        && !e.attrs.iter().any(|attribute| attribute.path().is_ident("repr"))
    {
        e.attrs.push(syn::parse_quote!(#[repr(usize)]));
    }
    item
}
