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
mod patterns;
mod predictor;
mod recognizers;
mod reports;
mod scanner;
mod tables;
mod tools;
mod types;
mod variables;

pub use reports::report;

use crate::analysis::Analysis;
use crate::built::Built;
use crate::checked::Checked;
use crate::grammar::Grammar;
use crate::lexer::{ByteFacts, Lexer};
use crate::names::{self, Names};
use crate::options::Options;
use crate::plan::Function;
use crate::program::Program;
use crate::syntax::Attributes;
use crate::syntax::ast::Input;
use crate::views::Views;
use bridge::{Bridge, Generics};
use ll1_format::GrammarData;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

#[derive(Clone, Copy)]
struct Parts<'a> {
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
    module: &Ident,
    checked: &Checked<'_>,
    built: &Built<'_>,
    options: Options,
) -> TokenStream {
    let grammar = &checked.grammar;
    let parts = Parts {
        module,
        grammar,
        analysis: &checked.analysis,
        lexer: built.lexer,
        functions: &built.functions,
        program: &built.program,
        views: checked.views.as_ref(),
        options,
    };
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
        has_ambiguous_tokens: crate::tables::has_ambiguous_tokens(grammar, built.lexer),
        needs_predictor: built.tables.program.needs_predictor,
        uses_bytes: false,
        docs: docs::rules(grammar, &built.written, parts.analysis),
    };
    context.uses_bytes = context.can_use_bytes();
    let mut bridge = Bridge::default();
    let (kinds, entries, view) = (
        context.kinds(),
        context.entries(&mut bridge),
        tables::grammar_constant(runtime, &built.written_data, built.rewritten_data.as_ref()),
    );
    let (ast, bridge) = (context.ast(), bridge.into_items(module));
    let items = public_module(input, module, quote!(#kinds #view #entries #ast));
    let (lints, imports) = (lints(&input.attributes), &input.imports);
    let (tokens, scanner, tables) = (
        context.token_numbers(),
        context.scanner(),
        tables::statics(&built.tables, &built.nodes),
    );
    let (functions, cursor, kind_impls) =
        (context.functions(), context.cursor(), context.kind_impls());
    let (kind_of, extend, uses) = (
        context.kind_of(),
        context.extend_function(),
        context.uses_of_names(),
    );
    let recognizers = context.recognizers();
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
                #recognizers
                mod __ll1 { pub use #runtime::__private::*; #tokens #scanner #tables }
            };
    }
}

/// The expansion of `analyze!`.
pub fn study(
    input: &Input,
    module: &Ident,
    written: &GrammarData,
    rewritten: &GrammarData,
) -> TokenStream {
    public_module(
        input,
        module,
        tables::grammar_constant(&input.runtime, written, Some(rewritten)),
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
