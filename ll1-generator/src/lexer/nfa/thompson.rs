//! Builds the nondeterministic automaton from the patterns, by Thompson's construction.
//!
//! Each pattern is compiled from its end to its start, so that the state after a part exists before
//! the part does. For `ab*`, the match comes first, then a fork between that match and a `b` that
//! returns to the fork, and then an `a` that leads to the fork.
//!
//! The number of states is linear in the pattern once its counts are written out: `a{1000}` takes a
//! thousand. `limits::PATTERN_STATES` bounds them for all tokens together.

use super::{Nfa, NfaStateId, State, StateKind};
use crate::grammar::{Token, TokenId};
use crate::lexer::classes::Classes;
use crate::lexer::patterns::{Pattern, Patterns, Repeat};
use crate::limits;
use crate::report::Diagnostic;
use crate::syntax::ast::Matcher;

/// The most parts of patterns that are compiled. It stops a huge count of a part that adds no
/// state.
const MOST_WORK: usize = 4 * limits::PATTERN_STATES;

/// The patterns are past the limit on states or on work.
struct TooLarge;

impl<'a> Nfa<'a> {
    /// Compiles the patterns of all tokens, or blames the token at which they pass the limit.
    pub fn new(
        patterns: &Patterns,
        classes: &'a Classes,
        tokens: &'a [Token],
    ) -> Result<Self, Diagnostic> {
        let has_indentation = tokens
            .iter()
            .any(|token| matches!(token.matcher, Matcher::Layout(_)));
        let mut nfa = Nfa {
            classes,
            tokens,
            work: 0,
            states: Vec::new(),
            starts: Vec::new(),
            is_lazy: vec![false; tokens.len()],
            stamps: Vec::new(),
            sets_looked_behind: Vec::new(),
            has_looks: false,
            not_before: vec![Vec::new(); tokens.len()],
            has_indentation,
        };
        for (pattern, token) in patterns.by_token.iter().zip(tokens) {
            let end = nfa.add(StateKind::Match);
            let start = match pattern {
                Some(pattern) => nfa
                    .compile(pattern, end)
                    .map_err(|TooLarge| too_large(token))?,
                // A token without a pattern is in no mode's list, so this start is never used.
                None => end,
            };
            nfa.starts.push(start);
        }
        nfa.stamps = vec![0; nfa.states.len()];
        Ok(nfa)
    }

    /// The token that is being compiled: the first that has no start yet.
    fn current_token(&self) -> TokenId {
        TokenId(self.starts.len())
    }

    fn add(&mut self, kind: StateKind) -> NfaStateId {
        let token = self.current_token();
        self.states.push(State { kind, token });
        self.states.len() - 1
    }

    /// Adds states that match `pattern` and then go on to `next`, and returns the first of them.
    fn compile(&mut self, pattern: &Pattern, next: NfaStateId) -> Result<NfaStateId, TooLarge> {
        self.work += 1;
        if self.states.len() > limits::PATTERN_STATES || self.work > MOST_WORK {
            return Err(TooLarge);
        }
        match pattern {
            Pattern::Set(set) => Ok(self.add(StateKind::Read { set: *set, next })),
            Pattern::LineStart => Ok(self.add(StateKind::LineStart { next })),
            Pattern::Look(look) => {
                self.has_looks = true;
                self.sets_looked_behind.extend(look.sets_looked_behind());
                Ok(self.add(StateKind::Look { look: *look, next }))
            }
            Pattern::Sequence(parts) => {
                let mut start = next;
                for part in parts.iter().rev() {
                    start = self.compile(part, start)?;
                }
                Ok(start)
            }
            Pattern::Choice(alternatives) => {
                let mut starts = Vec::new();
                for alternative in alternatives {
                    starts.push(self.compile(alternative, next)?);
                }
                Ok(self.add(StateKind::Fork(starts)))
            }
            Pattern::Repeat(repeat) => self.compile_repeat(repeat, next),
        }
    }

    /// Compiles a repetition as copies of its item: `a{2,4}` as `aa(aa?)?`, and `a{2,}` as `aa+`.
    fn compile_repeat(
        &mut self,
        repeat: &Repeat,
        exit: NfaStateId,
    ) -> Result<NfaStateId, TooLarge> {
        if repeat.is_lazy {
            let token = self.current_token();
            self.is_lazy[token] = true;
        }
        let item_or_exit = |item: NfaStateId| {
            if repeat.is_lazy {
                StateKind::Fork(vec![exit, item])
            } else {
                StateKind::Fork(vec![item, exit])
            }
        };

        let mut start = exit;
        let mut required_copies = repeat.min;
        if let Some(max) = repeat.max {
            for _ in repeat.min..max {
                let item = self.compile(&repeat.item, start)?;
                start = self.add(item_or_exit(item));
            }
        } else {
            // The item and the fork after it lead to each other, so the fork is filled in later.
            let fork = self.add(StateKind::Fork(Vec::new()));
            let item = self.compile(&repeat.item, fork)?;
            self.states[fork].kind = item_or_exit(item);
            if required_copies > 0 {
                // The first round of the loop is the last required copy.
                start = item;
                required_copies -= 1;
            } else {
                start = self.add(item_or_exit(item));
            }
        }
        for _ in 0..required_copies {
            start = self.compile(&repeat.item, start)?;
        }
        Ok(start)
    }
}

fn too_large(token: &Token) -> Diagnostic {
    let message = format!(
        "the tokens up to this one are past the limit of {} pattern states: use smaller counts in \
         `{{n,m}}`",
        limits::PATTERN_STATES
    );
    Diagnostic::new(token.place, message)
}
