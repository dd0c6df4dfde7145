//! Writes Rust. This is the only stage that does.
//!
//! The public items go into the named module. The rule functions go into a `const _` block beside
//! it, where actions see all that is in scope around the macro, even inside a function.
//!
//! Generated tokens have the span of the `macro_rules!` in `ll1`. So locals are invisible to actions,
//! and lints treat the code as another crate's.

mod actions;
mod ast;
mod blocks;
mod bridge;
mod calls;
mod cursor;
mod decisions;
#[cfg(feature = "diagrams")]
mod diagrams;
mod docs;
mod editor;
mod entries;
mod external;
mod functions;
mod kinds;
mod names;
mod patterns;
mod predictor;
mod reports;
mod scanner;
mod tables;
mod tools;
mod types;
mod variables;
#[cfg(any(feature = "testing", not(debug_assertions)))]
mod walkers;

pub use reports::report;

use crate::analysis::Analysis;
use crate::display_grammar::DisplayGrammar;
use crate::grammar::Grammar;
use crate::lexer::{ByteFacts, Lexer};
use crate::plan::Function;
use crate::program::Program;
use crate::syntax::Attributes;
use crate::syntax::ast::Input;
use crate::views::Views;
use bridge::{Bridge, Generics};
use names::Names;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

/// Tests switch each off, to check it against the plain way.
#[derive(Clone, Copy)]
pub struct Options {
    pub dispatches_on_bytes: bool,
    pub uses_vectors: bool,
    /// Whether to write what only makes the result faster, and the build slower: walkers and skims.
    /// Cargo builds a macro with the debug assertions of the profile that it serves, so the default follows that.
    pub optimizes: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            dispatches_on_bytes: true,
            uses_vectors: true,
            optimizes: !cfg!(debug_assertions),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub module: &'a Ident,
    pub grammar: &'a Grammar<'a>,
    pub analysis: &'a Analysis,
    /// None for an external lexer, and after an error.
    pub lexer: Option<&'a Lexer>,
    /// Empty after some errors.
    pub functions: &'a [Function],
    /// Empty after an error.
    pub program: &'a Program,
    pub views: Option<&'a Views>,
    pub options: Options,
}

struct Context<'a> {
    parts: Parts<'a>,
    input: &'a Input,
    /// The path of the `ll1` crate.
    runtime: &'a TokenStream,
    /// `str` or `[u8]`.
    source: TokenStream,
    generics: Generics,
    names: Names,
    facts: Option<ByteFacts>,
    has_ambiguous_tokens: bool,
    /// Whether some token or decision depends on the whole stack.
    needs_predictor: bool,
    /// Whether a decision goes by the next byte where that is enough.
    uses_bytes: bool,
    /// What the documentation of each declared rule has after its own.
    docs: Vec<TokenStream>,
}

pub fn parser(
    parts: Parts<'_>,
    written: &DisplayGrammar,
    rewritten: Option<&DisplayGrammar>,
) -> TokenStream {
    let Parts {
        module, grammar, ..
    } = parts;
    let (input, runtime) = (grammar.input, &grammar.input.runtime);
    let mut context = Context {
        parts,
        input,
        runtime,
        source: if input.attributes.bytes && input.external.is_none() {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        },
        generics: Generics::new(input),
        names: Names::new(grammar),
        facts: parts
            .lexer
            .map(|lexer| ByteFacts::new(lexer, &grammar.tokens)),
        has_ambiguous_tokens: parts.has_ambiguous_tokens(),
        needs_predictor: parts.has_ambiguous_tokens() || parts.analysis.has_open_decision(),
        uses_bytes: false,
        docs: docs::rules(grammar, written, parts.analysis),
    };
    context.uses_bytes = context.can_use_bytes();
    let mut bridge = Bridge::default();
    let (kinds, entries, view) = (
        context.kinds(),
        context.entries(&mut bridge),
        tables::view(runtime, written, rewritten),
    );
    let (ast, bridge) = (context.ast(), bridge.into_items(module));
    let items = public_module(input, module, quote!(#kinds #view #entries #ast));
    let (lints, imports) = (lints(&input.attributes), &input.imports);
    let (tokens, scanner, tables) = (context.token_numbers(), context.scanner(), context.tables());
    let (functions, cursor, kind_impls) =
        (context.functions(), context.cursor(), context.kind_impls());
    let (kind_of, extend, uses) = (
        context.kind_of(),
        context.extend_function(),
        context.uses_of_names(),
    );
    let walkers = context.walkers();
    let (declared, key, clause) = (
        context.generics.declared(&[]),
        context.generics.key(),
        &context.generics.where_clause,
    );
    quote! {
            #items
            #lints
            const _: () = {
                #(#imports)*
                struct __Rules<Generics>(Generics);
                // Code follows an action, even one that panics, and a state is passed whole.
                #[allow(non_snake_case, unreachable_code, clippy::diverging_sub_expression, clippy::ptr_arg, clippy::too_many_arguments)]
                impl #declared __Rules<#key> #clause { #functions }
                #extend #kind_of #cursor #bridge #kind_impls #uses
                #walkers
                mod __ll1 { pub use #runtime::__private::*; #tokens #scanner }
                #tables
            };
    }
}

#[cfg(not(any(feature = "testing", not(debug_assertions))))]
impl Context<'_> {
    fn walkers(&self) -> TokenStream {
        TokenStream::new()
    }

    fn walk_entry(&self) -> Option<TokenStream> {
        None
    }
}

/// The expansion of `analyze!`.
pub fn study(
    input: &Input,
    module: &Ident,
    written: &DisplayGrammar,
    rewritten: &DisplayGrammar,
) -> TokenStream {
    public_module(
        input,
        module,
        tables::view(&input.runtime, written, Some(rewritten)),
    )
}

fn public_module(input: &Input, module: &Ident, items: TokenStream) -> TokenStream {
    let (visibility, lints, module) = (
        &input.visibility,
        lints(&input.attributes),
        names::generated(module),
    );
    let docs = docs::own_or(
        &input.attributes,
        "A grammar, and what `ll1` has generated from it.",
    );
    quote!(#docs #lints #visibility mod #module { #items })
}

/// `expect` becomes `allow`, since one attribute is copied to several items.
fn lints(attributes: &Attributes) -> TokenStream {
    let copy = |lint: &TokenStream| match lint.clone().into_iter().collect::<Vec<_>>().as_slice() {
        [level, names] if level.to_string() == "expect" => quote!(#[allow #names]),
        _ => quote!(#[#lint]),
    };
    attributes.lints.iter().map(copy).collect()
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
