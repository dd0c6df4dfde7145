//! Finds the tokens that a rule expects where the lexer is in a mode that does not have them.
//!
//! A data-flow analysis finds the modes that the lexer may be in at the start and at the end of
//! each nonterminal. It passes over all productions until no set grows. It does not tell the
//! callers of a nonterminal apart, and it does not track the whole stack of modes. So it may find
//! too many modes, and miss a warning, but it never warns in vain.

use crate::diagnostics::origin_of;
use crate::grammar::{Grammar, ModeEntry, NonterminalId, Production, Symbol, TokenId};
use crate::ids::with_ids;
use crate::lexer::ByteSet;
use crate::report::Place;
use ll1_format::{ModeId, ModeSwitch};

/// A set of lexer modes. The id of a mode is one byte.
type Modes = ByteSet;

/// A token in a rule that none of the possible modes has.
pub struct Unscannable {
    pub token: TokenId,
    /// The first of the modes that the lexer may be in before the token.
    pub mode: ModeId,
    /// The alternative that has the token.
    pub place: Place,
    /// Whether the token ends that alternative.
    pub is_last: bool,
}

/// The state of the data-flow analysis.
struct ModeFlow<'a> {
    grammar: &'a Grammar<'a>,
    /// The modes of each token.
    token_modes: &'a [Vec<ModeEntry>],
    /// For each mode, the modes that the lexer may be in after popping it.
    after_pop: Vec<Modes>,
    /// The modes of each skipped token that pushes or pops a mode.
    switching_trivia: Vec<&'a [ModeEntry]>,
    /// For each nonterminal, the modes that the lexer may be in where it starts.
    at_start: Vec<Modes>,
    /// For each nonterminal, the modes that the lexer may be in where it ends.
    at_end: Vec<Modes>,
    /// Whether the current pass has added a mode to `at_start` or `at_end`.
    has_grown: bool,
    /// What the current pass has found. Only the findings of the last pass are certain.
    unscannable: Vec<Unscannable>,
}

/// Finds each token in a rule that the lexer cannot scan there, whatever the input is.
/// `token_modes` holds the modes of each token, which a trial may have changed.
pub fn find_unscannable(grammar: &Grammar<'_>, token_modes: &[Vec<ModeEntry>]) -> Vec<Unscannable> {
    ModeFlow::new(grammar, token_modes).run()
}

impl<'a> ModeFlow<'a> {
    fn new(grammar: &'a Grammar<'a>, token_modes: &'a [Vec<ModeEntry>]) -> Self {
        let mut at_start = vec![Modes::default(); grammar.written.len()];
        for &start in &grammar.starts {
            at_start[start].insert(ModeId::MAIN.0);
        }
        let mut switching_trivia = Vec::new();
        for (token, entries) in grammar.tokens.iter().zip(token_modes) {
            if token.is_skip && switches_modes(entries) {
                switching_trivia.push(&entries[..]);
            }
        }
        ModeFlow {
            grammar,
            token_modes,
            after_pop: modes_after_pop(grammar, token_modes),
            switching_trivia,
            at_start,
            at_end: vec![Modes::default(); grammar.written.len()],
            has_grown: false,
            unscannable: Vec::new(),
        }
    }

    /// Passes over the grammar until nothing changes, and returns the findings of the last pass.
    fn run(mut self) -> Vec<Unscannable> {
        loop {
            self.has_grown = false;
            self.unscannable.clear();
            for (id, nonterminal) in with_ids(&self.grammar.written) {
                for production in &nonterminal.productions {
                    self.visit(id, production);
                }
            }
            if !self.has_grown {
                return self.unscannable;
            }
        }
    }

    /// Follows the modes through one production of the nonterminal `id`.
    fn visit(&mut self, id: NonterminalId, production: &Production) {
        let mut modes = self.at_start[id];
        for (index, symbol) in production.symbols.iter().enumerate() {
            // No input is known to get this far.
            if modes.is_empty() {
                return;
            }
            match symbol {
                Symbol::Token(token) => {
                    let before = self.after_any_trivia(modes);
                    modes = self.after_token(&self.token_modes[token.0], before);
                    if modes.is_empty() {
                        let first_mode = (0..=u8::MAX).find(|&mode| before.contains(mode));
                        self.unscannable.push(Unscannable {
                            token: *token,
                            mode: first_mode.map_or(ModeId::MAIN, ModeId),
                            place: origin_of(production, &self.grammar.written[id]).place,
                            is_last: production.reading_indices().last() == Some(&index),
                        });
                    }
                }
                Symbol::Call(call) => {
                    self.has_grown |= add_modes(&mut self.at_start[call.callee], modes);
                    modes = self.at_end[call.callee];
                }
                Symbol::Step(_) => {}
            }
        }
        self.has_grown |= add_modes(&mut self.at_end[id], modes);
    }

    /// Returns `modes`, with every mode that any number of skipped tokens can lead to from them.
    fn after_any_trivia(&self, mut modes: Modes) -> Modes {
        let mut has_grown = !self.switching_trivia.is_empty();
        while has_grown {
            has_grown = false;
            for trivia in &self.switching_trivia {
                let reached = self.after_token(trivia, modes);
                has_grown |= add_modes(&mut modes, reached);
            }
        }
        modes
    }

    /// Returns the modes that the lexer may be in after it scans a token with `entries` in one of
    /// the modes `before`. The set is empty if none of those modes has the token.
    fn after_token(&self, entries: &[ModeEntry], before: Modes) -> Modes {
        let mut after = Modes::default();
        for entry in entries {
            if !before.contains(entry.mode.0) {
                continue;
            }
            if let Some(pushed) = entry.switch.pushes {
                after.insert(pushed.0);
            } else if entry.switch.pops {
                after = after.or(self.after_pop[entry.mode.index()]);
            } else {
                after.insert(entry.mode.0);
            }
        }
        after
    }
}

/// For each mode, finds the modes that the lexer may be in after popping it.
fn modes_after_pop(grammar: &Grammar<'_>, token_modes: &[Vec<ModeEntry>]) -> Vec<Modes> {
    let mut after_pop = vec![Modes::default(); grammar.modes.len()];
    let entries = token_modes.iter().flatten();

    // Popping the outermost mode leaves it in place. The outermost mode is `main`, or any mode that
    // replaces another by a token that both pops and pushes.
    after_pop[ModeId::MAIN.index()].insert(ModeId::MAIN.0);
    for entry in entries.clone().filter(|entry| entry.switch.pops) {
        if let Some(replacement) = entry.switch.pushes {
            after_pop[replacement.index()].insert(replacement.0);
        }
    }

    let mut has_grown = true;
    while has_grown {
        has_grown = false;
        for entry in entries.clone() {
            let Some(pushed) = entry.switch.pushes else {
                continue;
            };
            let mut below = Modes::default();
            if entry.switch.pops {
                // The pushed mode replaces the current mode, and so lies on whatever that lay on.
                below = after_pop[entry.mode.index()];
            } else {
                below.insert(entry.mode.0);
            }
            has_grown |= add_modes(&mut after_pop[pushed.index()], below);
        }
    }
    after_pop
}

/// Whether a token with `entries` pushes or pops a mode, in any of the modes that have it.
fn switches_modes(entries: &[ModeEntry]) -> bool {
    entries
        .iter()
        .any(|entry| entry.switch != ModeSwitch::default())
}

/// Adds `more` to `modes`, and tells whether that changed anything.
fn add_modes(modes: &mut Modes, more: Modes) -> bool {
    let old = *modes;
    *modes = old.or(more);
    *modes != old
}
