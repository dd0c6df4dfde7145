//! The deterministic automaton, which the generated lexer runs.
//!
//! `subsets` builds it from the nondeterministic automaton, and `minimise` merges the states that
//! no text tells apart. All modes share the one automaton, and differ only in where they start.
//!
//! A state *looks* if the token that it accepts depends on the next character. With the pattern
//! `[0-9]+(?!\.)`, for example, the state after `1` accepts before anything but a dot.

mod minimise;
mod subsets;

use super::candidates::Candidates;
use super::classes::ClassId;
use super::nfa::Nfa;
use super::ranking::TiedPair;
use crate::grammar::TokenId;
use crate::ids::StateId;
use crate::report::Diagnostic;

/// The state from which nothing is accepted. Every other state is *live*.
pub const DEAD: StateId = StateId(0);

/// The automaton. Any token that it accepts may be an ambiguous token.
pub struct Dfa {
    /// For each state, its successor on each class.
    pub rows: Vec<Vec<StateId>>,
    /// For each state, the token that it accepts. For a state that looks, this is one of the tokens
    /// in `looks`.
    pub accepts: Vec<Option<TokenId>>,
    /// For each state that looks, the token that it accepts before each class, and last the token
    /// that it accepts at the end of the input. The list is empty for every other state.
    pub looks: Vec<Vec<Option<TokenId>>>,
    /// For each mode, the state in which a token starts away from the start of a line.
    pub starts: Vec<StateId>,
    /// For each mode, the state in which a token starts at the start of a line.
    pub line_starts: Vec<StateId>,
    /// The start state of the tokens that are skipped only at the start of the input.
    pub preamble: StateId,
}

/// Two tokens of equal rank, and a shortest text that both match.
pub struct Tie {
    pub pair: TiedPair,
    pub text: Vec<u8>,
}

impl Dfa {
    /// Builds the minimal automaton, and lists the ties that it meets. It fails at a limit.
    ///
    /// `modes` holds the tokens of each mode, and `preambles` the tokens that are skipped only at
    /// the start of the input. New ambiguous tokens are added to `candidates`.
    pub(super) fn new(
        nfa: &mut Nfa<'_>,
        modes: &[Vec<TokenId>],
        preambles: &[TokenId],
        candidates: &mut Candidates,
    ) -> Result<(Dfa, Vec<Tie>), Diagnostic> {
        let (dfa, ties) = subsets::construct(nfa, modes, preambles, candidates)?;
        Ok((minimise::minimise(&dfa), ties))
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.rows.len()).map(StateId)
    }

    /// The states that accept a token, at least before some characters.
    pub(super) fn accepting_states(&self) -> impl Iterator<Item = StateId> {
        self.states().filter(|&state| self.accepts[state].is_some())
    }

    /// Whether `state` accepts one and the same token, whatever comes next.
    pub(super) fn always_accepts(&self, state: StateId) -> bool {
        self.accepts[state].is_some() && self.looks[state].is_empty()
    }

    /// Every token that `state` accepts before some character or at the end. Tokens may repeat.
    pub fn accepted(&self, state: StateId) -> impl Iterator<Item = &TokenId> {
        self.looks[state]
            .iter()
            .flatten()
            .chain(&self.accepts[state])
    }

    pub fn next(&self, state: StateId, class: ClassId) -> StateId {
        self.rows[state][class]
    }

    /// For each state, the live states that it leads to, each once.
    pub fn successors(&self) -> Vec<Vec<StateId>> {
        let mut successors = Vec::with_capacity(self.rows.len());
        // For each state, the last state whose list it was put on.
        let mut last_source = vec![None; self.rows.len()];
        for source in self.states() {
            let mut targets = Vec::new();
            for &target in &self.rows[source] {
                if target != DEAD && last_source[target] != Some(source) {
                    last_source[target] = Some(source);
                    targets.push(target);
                }
            }
            successors.push(targets);
        }
        successors
    }
}
