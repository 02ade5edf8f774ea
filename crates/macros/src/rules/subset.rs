//! `subsets!`: each subset or grammar of contexts becomes a type, whose alternatives are compiled as a rule's patterns are.

use super::expression::length;
use super::pattern::Matcher;
use super::place::{self, code, temporary};
use super::scope;
use crate::data;
use proc_macro2::TokenStream;
use quote::quote_spanned;
use strachey_notation::{Pattern, Subset};
use syn::spanned::Spanned;

pub fn subset(own: &Subset) -> TokenStream {
    let _place = place::at(own.name.span());
    let alternative = |pattern: &Pattern| {
        let _place = pattern.start().map(place::at);
        let lengths = pattern.all_parts().into_iter().flat_map(Pattern::indices).map(length);
        let found =
            own.hole.is_none().then(|| code!(return ::std::result::Result::Err(__search::Stop);));
        let tests = Matcher::testing(code!(break '__rule))
            .matching(&[(pattern, temporary!("__whole"))], code!(#found));
        code!('__rule: { #(let #lengths = ::std::option::Option::<usize>::None;)* #tests })
    };
    let alternatives = own.alternatives.iter().map(alternative);
    let body = code!(#(#alternatives)* ::std::result::Result::Ok(()));
    let Subset { attrs, vis, name, whole, .. } = own;
    let Some(hole) = &own.hole else {
        let items = scope(code! {
            impl __context::Subset for #name {
                type Whole = #whole;
                fn alternatives(__whole: &::strachey_runtime::Term<#whole>) -> __search::Flow { #body }
            }
            impl #name {
                /// Whether a phrase is a member.
                #vis fn has(phrase: impl ::strachey_runtime::Lift<::strachey_runtime::Term<#whole>>) -> bool { __context::is_member::<Self>(&phrase.lift()) }

                /// A random member.
                #vis fn draw(random: &mut ::strachey_runtime::Random) -> ::strachey_runtime::Term<#whole> where for<'any> #whole: ::strachey_runtime::syntax::Phrase { __context::draw_member::<Self>(random) }
            }
        });
        return code!(#(#attrs)* #[allow(dead_code)] #vis enum #name {} #items);
    };
    let item = syn::parse_quote!(#(#attrs)* #vis struct #name { context: ::strachey_runtime::syntax::context::Context<#whole> });
    let declaration = data::declare(
        &item,
        false,
        true,
        code! {
            fn show(&self, out: &mut ::strachey_runtime::Printer) { self.context.show(out); }
            fn __names(&self, names: &mut ::strachey_runtime::syntax::binding::Names) { ::strachey_runtime::syntax::binding::note(self, names); }
        },
    );
    let (title, field) = (
        name.to_string(),
        quote_spanned!(whole.span()=> __grammar::Field { name: "0", sort: <#whole as __Phrase>::sort, shape: __grammar::Shape::One }),
    );
    let (filling, filled) = (
        code!(impl ::strachey_runtime::Lift<::strachey_runtime::Term<#hole>>),
        code!(::strachey_runtime::Term<#whole>),
    );
    let items = scope(code! {
        use ::strachey_runtime::syntax::{Phrase as __Phrase, Tree as __Tree, grammar as __grammar};
        static __FIELDS: [__grammar::Field; 1] = [#field];
        static __FORMS: [__grammar::Form; 1] = [__grammar::Form::holding(&__FIELDS)];
        static __CATEGORY: __grammar::Category = __grammar::Category::unwritten(#title, &__FORMS, |tree, out| <#name as __Phrase>::from_tree(tree).context.show(out));
        impl __context::Contexts for #name {
            type Whole = #whole;
            type Hole = #hole;
            fn alternatives(__whole: &#filled, __way: &__context::Way, __walk: &mut __context::Walk<#hole>) -> __search::Flow { #body }
        }
        impl ::std::convert::From<__context::Context<#whole>> for #name {
            fn from(context: __context::Context<#whole>) -> Self { Self { context } }
        }
        impl __Phrase for #name {
            fn sort() -> __grammar::Sort { __grammar::Sort::Category(&__CATEGORY) }
            fn to_tree(&self) -> __Tree { self.context.to_tree(&__CATEGORY) }
            fn from_tree(tree: &__Tree) -> Self { __context::Context::from_tree(tree).into() }
        }
        impl #name {
            /// The context with a phrase in its hole.
            #vis fn plug(&self, focus: #filling) -> #filled { self.context.plug::<#hole>(focus) }

            /// A random context.
            #vis fn draw(random: &mut ::strachey_runtime::Random) -> Self { __context::draw_context(random) }

            #[doc(hidden)]
            #vis fn __at(&self, focus: #filling) -> ::std::boxed::Box<#filled> { ::std::boxed::Box::new(self.plug(focus)) }
        }
    });
    code!(#declaration #items)
}

/// A type that is both a subset and a context, so that its uses raise no further errors.
pub fn stub(own: &Subset) -> TokenStream {
    let (name, whole, context) = (&own.name, &own.whole, subset(own));
    let items = scope(code! {
        impl __context::Subset for #name {
            type Whole = #whole;
            fn alternatives(_: &::strachey_runtime::Term<#whole>) -> __search::Flow { ::std::unreachable!() }
        }
        impl #name {
            pub fn has<T>(_: T) -> bool { ::std::unreachable!() }
        }
    });
    code!(#context #items)
}
