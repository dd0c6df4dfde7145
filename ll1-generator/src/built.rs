//! All that is made of a checked grammar before any Rust is written.

use crate::checked::Checked;
use crate::display_grammar::DisplayGrammar;
use crate::lexer::Lexer;
use crate::options::Options;
use crate::plan::{self, Function};
use crate::program::{self, Program};
use crate::report::Report;
use crate::{limits, rewrite, tables};
use ll1_format::{GrammarData, NodeTables, Tables};
use proc_macro2::Ident;

/// After an error the parts are still there, so that the module and its entry functions can be
/// written, but they describe no parser.
pub struct Built<'a> {
    /// `None` for an external lexer, and after an error.
    pub lexer: Option<&'a Lexer>,
    /// Empty after an error in the names, or past a limit.
    pub functions: Vec<Function>,
    /// Empty after any error.
    pub program: Program,
    pub tables: Tables,
    pub nodes: NodeTables,
    /// The grammar as written, from which the documentation of each rule gets its sets.
    pub written: DisplayGrammar,
    pub written_data: GrammarData,
    /// `None` if no rewrite has changed the grammar.
    pub rewritten_data: Option<GrammarData>,
}

impl<'a> Built<'a> {
    /// Reports the limits that the parser goes past.
    pub fn new(
        checked: &'a Checked<'_>,
        module: &Ident,
        options: Options,
        report: &mut Report,
    ) -> Self {
        let Checked {
            grammar,
            roots,
            analysis,
            ..
        } = checked;
        let functions = plan_functions(checked, report);
        let mut program = assemble_program(checked, &functions, module, report);
        let is_sound = report.errors.is_empty();
        let lexer = if is_sound {
            checked.lexer.as_ref()
        } else {
            None
        };
        if let (Some(lexer), true) = (lexer, options.lookahead_automata) {
            program.add_lookahead_automata(grammar, analysis, lexer);
        }

        let written = DisplayGrammar::new(grammar, &grammar.written, roots);
        let mut rewritten_data = None;
        if is_sound && rewrite::is_changed(&grammar.written, &analysis.bnf) {
            let rewritten = DisplayGrammar::new(grammar, &analysis.bnf, roots);
            rewritten_data = Some(tables::grammar_data(&rewritten));
        }
        Built {
            tables: tables::tables(grammar, analysis, lexer, &program),
            nodes: tables::node_tables(grammar, &program),
            written_data: tables::grammar_data(&written),
            lexer,
            functions,
            program,
            written,
            rewritten_data,
        }
    }
}

/// A grammar with conflicts is planned too, so that the compiler checks its actions in the same build.
fn plan_functions(checked: &Checked<'_>, report: &mut Report) -> Vec<Function> {
    if !checked.is_resolved {
        return Vec::new();
    }
    plan::plan(&checked.grammar, &checked.analysis).unwrap_or_else(|error| {
        // An earlier error may be the cause of this one.
        if report.errors.is_empty() {
            report.errors.push(error);
        }
        Vec::new()
    })
}

fn assemble_program(
    checked: &Checked<'_>,
    functions: &[Function],
    module: &Ident,
    report: &mut Report,
) -> Program {
    if !report.errors.is_empty() {
        return Program::default();
    }
    program::assemble(functions, &checked.analysis, &checked.grammar).unwrap_or_else(|| {
        let message = format!(
            "this parser is past the limit of {} instructions",
            limits::INSTRUCTIONS
        );
        report.error(module.span(), message);
        Program::default()
    })
}
