//! Lets an editor treat rules and tokens as it does Rust's own items.
//!
//! An editor follows a name into the expansion by its span. So each declaration gives its span to its variant of
//! `Rule` or `Token`, and each use is repeated here as a path to that, whatever a rewrite or an error has made of it.

use super::{Context, names};
use crate::syntax::ast::Name;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

impl Context<'_> {
    pub(super) fn uses_of_names(&self) -> TokenStream {
        let (module, input) = (names::generated(self.parts.module), self.input);
        // For each name, its enum and whether it has an entry.
        let mut kinds: HashMap<&str, (TokenStream, bool)> = HashMap::new();
        for (index, rule) in input.rules.iter().enumerate().rev() {
            let is_start = |&id: &crate::NonterminalId| {
                self.parts.grammar.written[id]
                    .signature
                    .as_ref()
                    .is_some_and(|it| it.declaration == index)
            };
            kinds.insert(
                &rule.name.text,
                (
                    quote!(Rule),
                    rule.visibility.is_some() && self.parts.grammar.starts.iter().any(is_start),
                ),
            );
        }
        kinds.extend(self.parts.grammar.tokens.iter().filter_map(|token| {
            Some((token.name.as_ref()?.text.as_str(), (quote!(Token), false)))
        }));
        let (mut variants, mut entries) = (Vec::new(), Vec::new());
        let mut add = |name: &Name| {
            let Some((kind, has_entry)) = kinds.get(name.text.as_str()) else {
                return;
            };
            let name = names::identifier(&name.text, name.ident.span());
            variants.push(quote!(#module::#kind::#name));
            entries.extend(has_entry.then(|| quote!(#name as _)));
        };
        input
            .tokens
            .iter()
            .filter(|item| item.is_listed)
            .filter_map(|item| item.name.as_ref())
            .for_each(&mut add);
        for rule in &input.rules {
            let mut add = |name: &Name| {
                if rule
                    .template_parameters
                    .iter()
                    .all(|own| own.text != name.text)
                {
                    add(name)
                }
            };
            rule.alternatives
                .iter()
                .flat_map(|it| &it.elements)
                .for_each(|element| element.visit_names(&mut add));
        }
        quote! {
            #[allow(unused_imports)]
            use #module::{#(#entries),*};
            let _ = (#(#variants,)*);
        }
    }
}
