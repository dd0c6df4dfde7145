//! Writes the Rust code that the macro expands to. No other stage produces tokens.
//!
//! The expansion has two parts. The public items go into the module that the grammar names. The
//! rule functions go into a `const _` block beside that module, where actions see everything that
//! is in scope around the macro, even if the macro is called inside a function.
//!
//! Generated tokens have the span of the `macro_rules!` in `ll1`. So generated local variables are
//! invisible to actions, and lints treat the code as another crate's.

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
mod entry_signature;
mod external;
mod functions;
mod kinds;
mod patterns;
mod predictor;
mod recognizers;
mod reports;
mod scanner;
mod stable_conditions;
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
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::quote;

/// The results of the earlier stages, from which the code is written.
#[derive(Clone, Copy)]
struct Parts<'a> {
    /// The name of the generated module.
    pub module: &'a Ident,
    pub grammar: &'a Grammar<'a>,
    pub analysis: &'a Analysis,
    /// This is `None` if the grammar has an external lexer, and after an error.
    pub lexer: Option<&'a Lexer>,
    /// The plan of each rule, in the order of the rules' ids. It is empty after some errors.
    pub functions: &'a [Function],
    /// The instructions for the table engine. There are none after an error.
    pub program: &'a Program,
    /// The typed views of the syntax tree, if the grammar asks for them.
    pub views: Option<&'a Views>,
    pub options: Options,
}

/// What every part of the code generator knows. Each submodule adds the methods for its own part
/// of the expansion.
struct Context<'a> {
    parts: Parts<'a>,
    /// The grammar as the user wrote it.
    input: &'a Input,
    /// The path of the `ll1` crate.
    runtime: &'a TokenStream,
    /// The type of the text that is parsed: `str` or `[u8]`.
    source: TokenStream,
    generics: Generics,
    names: Names,
    /// What single bytes tell about tokens. This is `None` if there is no generated lexer.
    facts: Option<ByteFacts>,
    /// Whether some text has several candidate tokens, between which the parser has to choose.
    has_ambiguous_tokens: bool,
    /// Whether some token or decision depends on the whole stack.
    needs_predictor: bool,
    /// Whether a decision looks only at the next byte, where that is enough.
    uses_bytes: bool,
    /// For each declared rule, the generated documentation that follows the user's own.
    docs: Vec<TokenStream>,
}

/// The expansion of `grammar!`.
pub fn parser(
    module: &Ident,
    checked: &Checked<'_>,
    built: &Built<'_>,
    options: Options,
) -> TokenStream {
    let context = Context::new(module, checked, built, options);
    let mut bridge = Bridge::default();
    let public = context.public_part(built, &mut bridge);
    let private = context.private_part(built, bridge);
    quote!(#public #private)
}

/// The expansion of `analyze!`.
pub fn study(
    input: &Input,
    module: &Ident,
    written: &GrammarData,
    rewritten: &GrammarData,
) -> TokenStream {
    let constant = tables::grammar_constant(&input.runtime, written, Some(rewritten));
    public_module(input, module, constant)
}

impl<'a> Context<'a> {
    fn new(
        module: &'a Ident,
        checked: &'a Checked<'a>,
        built: &'a Built<'a>,
        options: Options,
    ) -> Self {
        let grammar = &checked.grammar;
        let input = grammar.input;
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
        let source = if input.attributes.bytes && input.external.is_none() {
            quote!([::core::primitive::u8])
        } else {
            quote!(::core::primitive::str)
        };
        let facts = built
            .lexer
            .map(|lexer| ByteFacts::new(lexer, &grammar.tokens));
        let mut context = Context {
            parts,
            input,
            runtime: &input.runtime,
            source,
            generics: Generics::new(input),
            names: Names::new(grammar),
            facts,
            has_ambiguous_tokens: crate::tables::has_ambiguous_tokens(grammar, built.lexer),
            needs_predictor: built.tables.program.needs_predictor,
            uses_bytes: false,
            docs: docs::rules(grammar, &built.written, parts.analysis),
        };
        context.uses_bytes = context.can_use_bytes();
        context
    }

    /// The generated module. What it needs from the scope around the macro is added to `bridge`.
    fn public_part(&self, built: &Built<'_>, bridge: &mut Bridge) -> TokenStream {
        let kinds = self.kinds();
        let grammar_constant = tables::grammar_constant(
            self.runtime,
            &built.written_data,
            built.rewritten_data.as_ref(),
        );
        let entries = self.entries(bridge);
        let ast = self.ast();
        let items = quote!(#kinds #grammar_constant #entries #ast);
        public_module(self.input, self.parts.module, items)
    }

    /// The `const _` block, which holds the parser itself and all of the user's code.
    fn private_part(&self, built: &Built<'_>, bridge: Bridge) -> TokenStream {
        let runtime = self.runtime;
        let lints = lints(&self.input.attributes);
        let imports = &self.input.imports;
        let rule_functions = self.rule_functions();
        let extend = self.extend_function();
        let kind_of = self.kind_of();
        let cursor = self.cursor();
        let bridge = bridge.into_items(self.parts.module);
        let kind_impls = self.kind_impls();
        let uses = self.uses_of_names();
        let recognizers = self.recognizers();
        let token_numbers = self.token_numbers();
        let scanner = self.scanner();
        let tables = tables::statics(&built.tables, &built.nodes);
        quote! {
            #lints
            const _: () = {
                #(#imports)*
                #rule_functions
                #extend
                #kind_of
                #cursor
                #bridge
                #kind_impls
                #uses
                #recognizers
                mod __ll1 {
                    pub use #runtime::__private::*;
                    #token_numbers
                    #scanner
                    #tables
                }
            };
        }
    }

    /// The type `__Rules`, whose `impl` gives the grammar's generic parameters to all the rule
    /// functions at once.
    fn rule_functions(&self) -> TokenStream {
        let generics = self.generics.declared(&[]);
        let key = self.generics.key();
        let where_clause = &self.generics.where_clause;
        let functions = self.functions();
        quote! {
            struct __Rules<Generics>(Generics);

            // Generated code follows each action, even an action that always panics. A state is
            // passed as the type that the user declared, even if a slice would do.
            #[allow(
                non_snake_case,
                unreachable_code,
                clippy::diverging_sub_expression,
                clippy::ptr_arg,
                clippy::too_many_arguments
            )]
            impl #generics __Rules<#key> #where_clause {
                #functions
            }
        }
    }
}

/// Wraps `items` in the module that the grammar declares, with the user's documentation and lints.
fn public_module(input: &Input, module: &Ident, items: TokenStream) -> TokenStream {
    let docs = docs::own_or(
        &input.attributes,
        "A grammar, and what `ll1` has generated from it.",
    );
    let lints = lints(&input.attributes);
    let visibility = &input.visibility;
    let module = names::generated(module);
    quote! {
        #docs
        #lints
        #visibility mod #module {
            #items
        }
    }
}

/// The user's lint attributes, to be put on a generated item.
///
/// `expect` becomes `allow`, since one attribute is copied to several items, and the lint need not
/// fire on each of them.
fn lints(attributes: &Attributes) -> TokenStream {
    let mut copies = TokenStream::new();
    for lint in &attributes.lints {
        let trees: Vec<TokenTree> = lint.clone().into_iter().collect();
        copies.extend(match trees.as_slice() {
            [level, names] if level.to_string() == "expect" => quote!(#[allow #names]),
            _ => quote!(#[#lint]),
        });
    }
    copies
}

/// An integer literal without a suffix, so that it takes the type that its place needs.
fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
