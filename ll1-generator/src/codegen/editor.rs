//! Lets an editor treat rules and tokens as it treats Rust's own items, so that "go to definition"
//! and "rename" work inside a grammar.
//!
//! An editor follows a name into the expansion by its span. So each declaration gives its span to
//! its variant of `Rule` or `Token`. Each use of a name is repeated here as a path to that variant,
//! whatever a rewrite or an error has made of the use itself:
//!
//! ```text
//! let _ = (calc::Token::NUM, calc::Rule::expr);
//! ```

use super::{Context, names};
use crate::syntax::ast::{Name, Rule};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

/// What a name of the grammar stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Token,
    Rule,
    /// A `pub` rule, which also gives its name to an entry function and a module.
    Entry,
}

impl Context<'_> {
    /// Statements that mention the generated item for each use of a name, with the span of the use.
    pub(super) fn uses_of_names(&self) -> TokenStream {
        let module = names::generated(self.parts.module);
        let meanings = self.meanings();
        let mut variants = Vec::new();
        let mut imports = Vec::new();
        self.visit_uses(&mut |name| {
            let Some(&meaning) = meanings.get(name.text.as_str()) else {
                return;
            };
            let name = names::identifier(&name.text, name.ident.span());
            variants.push(match meaning {
                Meaning::Token => quote!(#module::Token::#name),
                Meaning::Rule | Meaning::Entry => quote!(#module::Rule::#name),
            });
            if meaning == Meaning::Entry {
                imports.push(quote!(#name as _));
            }
        });
        quote! {
            #[allow(unused_imports)]
            use #module::{#(#imports),*};
            let _ = (#(#variants,)*);
        }
    }

    /// The meaning of each declared name. If a name is declared twice, which is an error, a token
    /// wins over a rule, and an earlier rule wins over a later one.
    fn meanings(&self) -> HashMap<&str, Meaning> {
        let mut meanings = HashMap::new();
        for (declaration, rule) in self.input.rules.iter().enumerate() {
            let meaning = if rule.visibility.is_some() && self.is_start(declaration) {
                Meaning::Entry
            } else {
                Meaning::Rule
            };
            meanings.entry(rule.name.text.as_str()).or_insert(meaning);
        }
        for token in &self.parts.grammar.tokens {
            if let Some(name) = &token.name {
                meanings.insert(name.text.as_str(), Meaning::Token);
            }
        }
        meanings
    }

    /// Whether the declared rule at the index `declaration` is a start symbol.
    fn is_start(&self, declaration: usize) -> bool {
        let grammar = self.parts.grammar;
        grammar.starts.iter().any(|&start| {
            let signature = grammar.written[start].signature.as_ref();
            signature.is_some_and(|signature| signature.declaration == declaration)
        })
    }

    /// Calls `visit` with each use of a rule's or a token's name, in lists of tokens and in rules.
    fn visit_uses(&self, visit: &mut dyn FnMut(&Name)) {
        for item in &self.input.tokens {
            match &item.name {
                Some(name) if item.is_listed => visit(name),
                _ => {}
            }
        }
        for rule in &self.input.rules {
            for element in rule
                .alternatives
                .iter()
                .flat_map(|alternative| &alternative.elements)
            {
                element.visit_names(&mut |name| {
                    if !is_template_parameter(name, rule) {
                        visit(name);
                    }
                });
            }
        }
    }
}

fn is_template_parameter(name: &Name, rule: &Rule) -> bool {
    let mut parameters = rule.template_parameters.iter();
    parameters.any(|parameter| parameter.text == name.text)
}
