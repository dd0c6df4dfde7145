//! Runs the stages that understand a grammar, up to the point where messages or code are written.

use crate::analysis::{Analysis, Effort};
use crate::grammar::{self, Grammar, Token};
use crate::lexer::Lexer;
use crate::report::Report;
use crate::sets::Roots;
use crate::syntax::ast::Input;
use crate::views::Views;

/// A grammar, with all that the analysis has found out about it. The grammar may have errors.
pub struct Checked<'a> {
    /// The tokens, and the productions as they were written.
    pub grammar: Grammar<'a>,
    /// The start symbols and the unused rules, where derivations begin.
    pub roots: Roots,
    /// The rewritten productions, with their sets, their decisions and their faults.
    pub analysis: Analysis,
    /// This is `None` if the grammar has an external lexer, or if its tokens are past a limit.
    pub lexer: Option<Lexer>,
    /// The typed views of the syntax tree, if the grammar asks for them.
    pub views: Option<Views>,
    /// Whether code for the rules can be written without causing further errors. That is so if
    /// lowering has reported nothing but unknown names.
    pub is_resolved: bool,
}

impl<'a> Checked<'a> {
    /// Checks `input`, and adds what is wrong with its names and tokens to `report`. Conflicts and the
    /// other faults of the rules stay in the analysis, for `diagnostics` to put into words.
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

    /// Makes the scanner ask the `#[when]` condition of each token for which `can_ask` is true.
    pub(crate) fn ask_conditions(&mut self, can_ask: &dyn Fn(&Token) -> bool) {
        if let Some(lexer) = &mut self.lexer {
            lexer.add_questions(&self.grammar.tokens, can_ask);
        }
    }
}
