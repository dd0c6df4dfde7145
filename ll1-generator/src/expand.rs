//! Runs the stages in order. Whatever goes wrong, the module and its entry functions still come out.

use crate::checked::Checked;
use crate::codegen::{self, Options, Parts};
use crate::display_grammar::DisplayGrammar;
use crate::grammar::{NonterminalId, lower};
use crate::lexer::Lexer;
use crate::program::{self, Program};
use crate::report::Report;
use crate::sets::Roots;
use crate::syntax::ast::Input;
use crate::{diagnostics, limits, plan, rewrite, syntax};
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
            let functions = plan::plan(grammar, analysis).map_err(|error| error.message)?;
            let program =
                program::assemble(&functions, analysis, grammar).ok_or("too many instructions")?;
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
    let Checked {
        grammar,
        roots,
        analysis,
        lexer,
        views,
        is_resolved,
    } = check(&input, &mut report);
    let Some(module) = &input.module else {
        return codegen::report(&report);
    };

    let planned = is_resolved.then(|| plan::plan(&grammar, &analysis));
    let functions = planned.and_then(|planned| {
        planned
            .map_err(|error| {
                report
                    .errors
                    .extend(report.errors.is_empty().then_some(error))
            })
            .ok()
    });
    let functions = functions.unwrap_or_default();
    let mut program = Program::default();
    if report.errors.is_empty() {
        match program::assemble(&functions, &analysis, &grammar) {
            Some(assembled) => program = assembled,
            None => report.error(
                module.span(),
                format!(
                    "this parser is past the limit of {} instructions",
                    limits::INSTRUCTIONS
                ),
            ),
        }
    }
    #[cfg(any(feature = "testing", not(debug_assertions)))]
    if let Some(lexer) = lexer
        .as_ref()
        .filter(|lexer| options.optimizes && report.errors.is_empty() && lexer.has_fixed_boundaries)
    {
        if analysis.has_open_decision()
            || grammar
                .tokens
                .iter()
                .any(|token| token.condition().is_some())
        {
            program.add_skims(&lexer.candidates, &grammar);
        }
    }
    let written = DisplayGrammar::new(&grammar, &grammar.written, &roots);
    let is_rewritten =
        report.errors.is_empty() && rewrite::is_changed(&grammar.written, &analysis.bnf);
    let rewritten = is_rewritten.then(|| DisplayGrammar::new(&grammar, &analysis.bnf, &roots));
    let lexer = lexer.as_ref().filter(|_| report.errors.is_empty());
    let parts = Parts {
        module,
        grammar: &grammar,
        analysis: &analysis,
        lexer,
        functions: &functions,
        program: &program,
        views: views.as_ref(),
        options,
    };
    [
        codegen::report(&report),
        codegen::parser(parts, &written, rewritten.as_ref()),
    ]
    .into_iter()
    .collect()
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
        codegen::study(&input, module, &views[0], &views[1]),
    ]
    .into_iter()
    .collect()
}
