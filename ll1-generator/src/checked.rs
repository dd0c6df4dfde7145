//! All that is known of a grammar before a message or code is written.

use crate::analysis::{Analysis, Effort};
use crate::grammar::{self, Grammar, Token};
use crate::lexer::Lexer;
use crate::report::Report;
use crate::sets::Roots;
use crate::syntax::ast::Input;
use crate::views::Views;

pub struct Checked<'a> {
    pub grammar: Grammar<'a>,
    pub roots: Roots,
    pub analysis: Analysis,
    pub lexer: Option<Lexer>,
    pub views: Option<Views>,
    /// Whether every name and call is right, so that code for the rules would add no further error.
    pub is_resolved: bool,
}

impl<'a> Checked<'a> {
    /// Makes the scanner ask the `#[when]` condition of each token for which `can_ask` is true.
    pub(crate) fn ask_conditions(&mut self, can_ask: &dyn Fn(&Token) -> bool) {
        if let Some(lexer) = &mut self.lexer {
            lexer.add_questions(&self.grammar.tokens, can_ask);
        }
    }

    /// Reports what is wrong with names and tokens. The faults of the rules stay in the analysis.
    pub fn new(input: &'a Input, report: &mut Report) -> Self {
        let syntax_errors = report.errors.len();
        let grammar = grammar::lower(input, report);
        let is_resolved = report.errors.len() == syntax_errors + grammar.unknown_names;

        let roots = Roots::new(&grammar.written, &grammar.starts, grammar.end());
        let analysis = Analysis::new(&grammar.written, &roots, Effort::FULL);
        let lexer = Lexer::new(&grammar, &analysis.sets, report);
        let views = Views::new(&grammar, report);
        Checked {
            grammar,
            roots,
            analysis,
            lexer,
            views,
            is_resolved,
        }
    }
}
