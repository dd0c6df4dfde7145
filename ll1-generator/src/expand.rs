//! Runs the stages in order. Whatever goes wrong, the module and its entry functions still come out.

use crate::built::Built;
use crate::checked::Checked;
use crate::codegen;
use crate::display_grammar::DisplayGrammar;
use crate::grammar::{NonterminalId, Token, lower};
use crate::lexer::Lexer;
use crate::loaded::Loaded;
use crate::options::Options;
use crate::report::Report;
use crate::sets::Roots;
use crate::syntax::ast::Input;
use crate::{diagnostics, limits, rewrite, syntax, tables};
use proc_macro2::TokenStream;

fn check<'a>(input: &'a Input, report: &mut Report) -> Checked<'a> {
    let checked = Checked::new(input, report);
    diagnostics::report(&checked, report);
    checked
}

/// Runs the stages up to the diagnostics, and lets `read` see what they found.
pub fn with_checked<T>(tokens: TokenStream, read: impl FnOnce(&Checked<'_>, &Report) -> T) -> T {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    read(&check(&input, &mut report), &report)
}

/// Whether a grammar has no error. It is quicker than finding the words for them.
pub fn is_sound(tokens: TokenStream) -> bool {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    Checked::new(&input, &mut report).analysis.faults.is_empty() && report.errors.is_empty()
}

/// The plan of a grammar and its tables, as text.
///
/// # Errors
/// The grammar's first error.
#[cfg(feature = "testing")]
pub fn listings(tokens: TokenStream) -> Result<[String; 2], String> {
    with_checked(
        tokens,
        |Checked {
             grammar, analysis, ..
         },
         report| {
            report
                .errors
                .first()
                .map_or(Ok(()), |error| Err(error.message.clone()))?;
            let functions = crate::plan::plan(grammar, analysis).map_err(|error| error.message)?;
            let program = crate::program::assemble(&functions, analysis, grammar)
                .ok_or("too many instructions")?;
            let plans = functions
                .iter()
                .map(|function| function.listing(grammar, &analysis.bnf));
            Ok([plans.collect(), program.listing(grammar, &analysis.bnf)])
        },
    )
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

/// Whether the `#[when]` of `token` names nothing that only the typed parser has: no `state`, and no generic parameter.
fn has_stateless_condition(token: &Token, input: &Input) -> bool {
    let states = input.states.iter().map(|state| &state.name);
    let mut names = states.chain(input.generics.iter().map(|generic| &generic.name));
    token
        .condition()
        .is_some_and(|condition| !names.any(|name| condition.has_name(&name.text)))
}

/// The tables of a grammar, unless it has an error, and the diagnostics that `grammar!` would give.
///
/// `supplied_conditions` names the tokens whose `#[when]` the caller can evaluate. Any other is guessed.
pub fn load(
    tokens: TokenStream,
    options: Options,
    supplied_conditions: &[&str],
) -> (Option<Loaded>, Report) {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    let mut checked = check(&input, &mut report);
    checked.ask_conditions(&|token| {
        supplied_conditions.contains(&&*tables::token_name(token).unwrap_or_default())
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

/// The expansion of `analyze!`. Conflicts and left recursion are what it is for, so it reports neither.
pub fn analyze(tokens: TokenStream) -> TokenStream {
    let mut report = Report::default();
    let input = syntax::parse(tokens, &mut report);
    let grammar = lower(&input, &mut report);
    let Some(module) = &input.module else {
        return codegen::report(&report);
    };

    let first_rule: &[NonterminalId] = if grammar.written.is_empty() {
        &[]
    } else {
        &[NonterminalId(0)]
    };
    let starts = if grammar.starts.is_empty() {
        first_rule
    } else {
        &grammar.starts
    };
    let roots = Roots::new(&grammar.written, starts, grammar.end());
    let rewritten = rewrite::rewrite(
        &grammar.written,
        grammar.end(),
        &rewrite::Wishes::default(),
        limits::TOTAL_GROWTH,
    );
    report
        .errors
        .extend(rewritten.errors.into_iter().map(|error| error.1));
    let views =
        [&grammar.written, &rewritten.bnf].map(|bnf| DisplayGrammar::new(&grammar, bnf, &roots));
    Lexer::new(&grammar, &views[0].sets, &mut report);
    if views[1].nonterminals.len() + grammar.tokens.len() >= limits::INSTRUCTIONS {
        report.error(
            module.span(),
            format!(
                "the rewritten grammar is past the limit of {} symbols",
                limits::INSTRUCTIONS
            ),
        );
    }
    [
        codegen::report(&report),
        codegen::study(
            &input,
            module,
            &tables::grammar_data(&views[0]),
            &tables::grammar_data(&views[1]),
        ),
    ]
    .into_iter()
    .collect()
}
