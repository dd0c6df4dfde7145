//! The entry points of the generator, which run its stages in order.
//!
//! An error does not stop an expansion. As long as the module has a name, it is written with its
//! entry functions, so that the code which uses them gives no further errors.

use crate::built::Built;
use crate::checked::Checked;
use crate::codegen;
use crate::display_grammar::DisplayGrammar;
use crate::grammar::{Grammar, NonterminalId, Token, lower};
use crate::lexer::Lexer;
use crate::loaded::Loaded;
use crate::options::Options;
use crate::report::Report;
use crate::sets::Roots;
use crate::syntax::ast::Input;
use crate::{diagnostics, limits, rewrite, syntax, tables};
use proc_macro2::TokenStream;

/// Checks `input`, and adds all its errors and warnings to `report`.
fn check<'a>(input: &'a Input, report: &mut Report) -> Checked<'a> {
    let checked = Checked::new(input, report);
    diagnostics::report(&checked, report);
    checked
}

/// Runs the stages up to the diagnostics, and lets `read` see what they found.
pub fn with_checked<T>(tokens: TokenStream, read: impl FnOnce(&Checked<'_>, &Report) -> T) -> T {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    let checked = check(&input, &mut report);
    read(&checked, &report)
}

/// Whether a grammar has no error. This is quicker than [`with_checked`], since it does not put
/// conflicts into words.
pub fn is_sound(tokens: TokenStream) -> bool {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    let checked = Checked::new(&input, &mut report);
    checked.analysis.faults.is_empty() && report.errors.is_empty()
}

/// Two texts that describe a grammar's parser: its plan, and then its instructions.
///
/// # Errors
/// The grammar's first error.
#[cfg(feature = "testing")]
pub fn listings(tokens: TokenStream) -> Result<[String; 2], String> {
    with_checked(tokens, |checked, report| {
        if let Some(error) = report.errors.first() {
            return Err(error.message.clone());
        }
        let Checked {
            grammar, analysis, ..
        } = checked;
        let functions = crate::plan::plan(grammar, analysis).map_err(|error| error.message)?;
        let Some(program) = crate::program::assemble(&functions, analysis, grammar) else {
            return Err("too many instructions".into());
        };
        let mut plan = String::new();
        for function in &functions {
            plan += &function.listing(grammar, &analysis.bnf);
        }
        Ok([plan, program.listing(grammar, &analysis.bnf)])
    })
}

/// The expansion of `grammar!`.
pub fn grammar(tokens: TokenStream, options: Options) -> TokenStream {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    let mut checked = check(&input, &mut report);
    checked.ask_conditions(&|token| has_stateless_condition(token, &input));
    let Some(module) = &input.module else {
        return codegen::report(&report);
    };
    let built = Built::new(&checked, module, options, &mut report);
    let mut expansion = codegen::report(&report);
    expansion.extend(codegen::parser(module, &checked, &built, options));
    expansion
}

/// Whether `token` has a `#[when]` that the scanner can evaluate. Such a condition names no `state`
/// and no generic parameter, since only the typed parser has those.
fn has_stateless_condition(token: &Token, input: &Input) -> bool {
    let Some(condition) = token.condition() else {
        return false;
    };
    let states = input.states.iter().map(|state| &state.name);
    let generics = input.generics.iter().map(|generic| &generic.name);
    !states
        .chain(generics)
        .any(|name| condition.has_name(&name.text))
}

/// The tables of a grammar, unless it has an error, and the diagnostics that `grammar!` would give.
///
/// `supplied_conditions` names the tokens whose `#[when]` the caller can evaluate. The tools have to
/// guess the answer of any other condition.
pub fn load(
    tokens: TokenStream,
    options: Options,
    supplied_conditions: &[&str],
) -> (Option<Loaded>, Report) {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    let mut checked = check(&input, &mut report);
    checked.ask_conditions(&|token| {
        let name = tables::token_name(token).unwrap_or_default();
        supplied_conditions.iter().any(|supplied| *supplied == name)
    });
    let Some(module) = &input.module else {
        return (None, report);
    };
    let built = Built::new(&checked, module, options, &mut report);
    if !report.errors.is_empty() {
        return (None, report);
    }
    let loaded = Loaded::new(module.to_string(), &checked.grammar, built);
    (Some(loaded), report)
}

/// The expansion of `analyze!`. That macro is for studying conflicts and left recursion, so it
/// reports neither as an error.
pub fn analyze(tokens: TokenStream) -> TokenStream {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    let grammar = lower(&input, &mut report);
    let Some(module) = &input.module else {
        return codegen::report(&report);
    };

    let roots = analysis_roots(&grammar);
    let wishes = rewrite::Wishes::default();
    let rewrites = rewrite::rewrite(
        &grammar.written,
        grammar.end(),
        &wishes,
        limits::TOTAL_GROWTH,
    );
    for (_, error) in rewrites.errors {
        report.errors.push(error);
    }
    let written = DisplayGrammar::new(&grammar, &grammar.written, &roots);
    let rewritten = DisplayGrammar::new(&grammar, &rewrites.bnf, &roots);

    // The lexer is only built for the errors that it reports about the tokens.
    Lexer::new(&grammar, &written.sets, &mut report);
    if rewritten.nonterminals.len() + grammar.tokens.len() >= limits::INSTRUCTIONS {
        let message = format!(
            "the rewritten grammar is past the limit of {} symbols",
            limits::INSTRUCTIONS
        );
        report.error(module.span(), message);
    }

    let written = tables::grammar_data(&written);
    let rewritten = tables::grammar_data(&rewritten);
    let mut expansion = codegen::report(&report);
    expansion.extend(codegen::study(&input, module, &written, &rewritten));
    expansion
}

/// The roots for `analyze!`. If no rule is `pub`, the first rule is the start symbol, as it is in
/// textbooks.
fn analysis_roots(grammar: &Grammar<'_>) -> Roots {
    let starts: &[NonterminalId] = if grammar.starts.is_empty() && !grammar.written.is_empty() {
        &[NonterminalId(0)]
    } else {
        &grammar.starts
    };
    Roots::new(&grammar.written, starts, grammar.end())
}
