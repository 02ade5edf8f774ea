//! Finds the relations whose order of rules matters: they overlap, and something asks for a first result.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use strachey_chapters::Chapter;
use syn::ext::IdentExt;

use crate::names::{Referent, Space, Vantage};
use crate::program::{Choice, Id, Meaning, Program};

/// The paths that Rust, hidden or not, uses as values. Directly within `rules!` or `#[given]` only those that are not
/// judgments count.
fn values(rust: TokenStream, found: &mut impl FnMut(&[String])) {
    let mut streams = vec![(rust, false, false)];
    while let Some((stream, is_rules, is_attribute)) = streams.pop() {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let is = |at: usize, sign: char| matches!(tokens.get(at), Some(TokenTree::Punct(own)) if own.as_char() == sign);
        let is_word = |at: usize, word: &str| matches!(tokens.get(at), Some(TokenTree::Ident(own)) if own == word);
        let (mut path, mut is_import) = (Vec::new(), false);
        for (at, token) in tokens.iter().enumerate() {
            is_import = is_word(at, "use") || is_import && !is(at, ';');
            match token {
                _ if is_import => {}
                TokenTree::Group(group) => streams.push((
                    group.stream(),
                    is_word(at.wrapping_sub(2), "rules") && is(at.wrapping_sub(1), '!')
                        || is_attribute && at == 1 && is_word(0, "given"),
                    is(at.wrapping_sub(1), '#'),
                )),
                TokenTree::Ident(name) if is(at + 1, ':') && is(at + 2, ':') => {
                    path.push(name.unraw().to_string())
                }
                TokenTree::Ident(name) => {
                    path.push(name.unraw().to_string());
                    let is_called = matches!(tokens.get(at + 1), Some(TokenTree::Group(own)) if own.delimiter() == Delimiter::Parenthesis);
                    let is_value = !is_rules || is_called && (is(at + 2, '?') || is(at + 2, '.'));
                    if is_value && !is(at.wrapping_sub(1), '.') {
                        found(&path);
                    }
                    path.clear();
                }
                _ => {}
            }
        }
    }
}

impl Program {
    pub(super) fn mark_order(&mut self, chapters: &[&Chapter]) {
        let relations: Vec<Id> =
            self.iter().map(|(id, _)| id).filter(|id| self.relation(*id).is_some()).collect();
        if !relations
            .iter()
            .any(|id| self.relation(*id).is_some_and(|own| own.choice == Choice::Free))
        {
            return;
        }
        let resolved = |module: usize, path: &[String]| match self.names.resolve(
            Vantage { module, imports: &[] },
            path,
            Space::Values,
        ) {
            Some(Referent::Declaration(id)) if self.relation(id).is_some() => Some(id),
            _ => None,
        };
        let mut asked = Vec::new();
        for (index, chapter) in chapters.iter().enumerate() {
            let mut modules: Vec<usize> = self
                .of_chapter(index)
                .map(|id| self[id].module)
                .chain([self.chapters[index].0])
                .collect();
            modules.sort_unstable();
            modules.dedup();
            let rust = chapter.tangled.text().parse().unwrap_or_default();
            values(rust, &mut |path| {
                if relations.iter().any(|id| path.last() == Some(&self[*id].name)) {
                    asked.extend(modules.iter().filter_map(|module| resolved(*module, path)));
                }
            });
        }
        // A first result rests on the first results of the premises, unless there is only one, or it is a truth.
        let mut ordered = Vec::new();
        while let Some(id) = asked.pop() {
            let has_choice = |own: &&crate::Relation| {
                own.choice != Choice::Deterministic && own.result() != crate::Head::Tuple.into()
            };
            let Some(relation) =
                self.relation(id).filter(has_choice).filter(|_| !ordered.contains(&id))
            else {
                continue;
            };
            ordered.push(id);
            asked
                .extend(relation.callees.iter().filter_map(|path| resolved(self[id].module, path)));
        }
        for id in ordered {
            if let Meaning::Relation(relation) = &mut self.declarations[id.index()].meaning
                && relation.choice == Choice::Free
            {
                relation.choice = Choice::Ordered;
            }
        }
    }
}
