//! Builds one automaton for all tokens, and works out the facts that let generated code cut corners.
//!
//! Patterns → classes of characters → NFA → DFA. Literals that a pattern also matches go into a
//! table of keywords instead.

mod bytes;
mod candidates;
mod classes;
mod dfa;
mod expansion;
mod extents;
mod faults;
mod keywords;
mod looks;
mod nfa;
mod patterns;
mod spellings;

pub use crate::ids::StateId;
pub use bytes::{ByteFacts, ByteSet, Wide};
pub use candidates::Candidates;
pub use dfa::{DEAD, Dfa};
pub use keywords::{Entry, Keywords};

use crate::grammar::{Grammar, TokenId};
use crate::ids::ids;
use crate::report::{Diagnostic, Report};
use crate::sets::Sets;
use crate::syntax::ast::Layout;
use crate::{graph, limits};
use classes::Classes;

use nfa::Nfa;
use patterns::Patterns;

pub struct Lexer {
    pub is_bytes: bool,
    pub classes: Classes,
    pub dfa: Dfa,
    /// For each mode.
    pub keywords: Vec<Keywords>,
    pub candidates: Candidates,
    /// Whether where a token ends, and whether it is skipped, never depends on the parser.
    pub has_fixed_boundaries: bool,
    /// For each token, a short text of it; empty if it has none.
    pub spellings: Vec<Vec<u8>>,
}

impl Lexer {
    /// None for an external lexer, or past a limit.
    pub fn new(grammar: &Grammar<'_>, sets: &Sets, report: &mut Report) -> Option<Lexer> {
        if grammar.input.external.is_some() || grammar.tokens.len() > limits::TOKENS {
            return None;
        }
        Lexer::build(grammar, sets, report)
            .map_err(|error| report.errors.push(error))
            .ok()
    }

    fn build(grammar: &Grammar<'_>, sets: &Sets, report: &mut Report) -> Result<Lexer, Diagnostic> {
        let (tokens, is_bytes) = (&grammar.tokens, grammar.input.attributes.bytes);
        let patterns = Patterns::new(grammar, report);
        let mut candidates = Candidates::new(grammar.end());
        let is_scanned =
            |id: TokenId| patterns.by_token[id].is_some() && !patterns.preambles.contains(&id);
        let classes = Classes::new(&patterns.sets, is_bytes);
        let mut nfa = Nfa::new(&patterns, &classes, tokens)?;
        let (mut keywords, mut members) = (Vec::new(), Vec::new());
        for mode in (0..grammar.modes.len() as u8).map(ll1_format::ModeId) {
            let is_member = |&id: &TokenId| is_scanned(id) && tokens[id].switch(mode).is_some();
            let mut in_mode: Vec<TokenId> = ids(tokens).filter(is_member).collect();
            keywords.push(Keywords::extract(&mut in_mode, &mut nfa, &mut candidates));
            members.push(in_mode);
        }
        members.push(patterns.preambles.clone());
        let (dfa, ties) = Dfa::new(&mut nfa, &members, &mut candidates)?;
        let mut lexer = Lexer {
            is_bytes,
            classes,
            dfa,
            keywords,
            candidates,
            has_fixed_boundaries: true,
            spellings: Vec::new(),
        };
        extents::settle(&mut lexer, tokens);
        lexer.spellings = spellings::spell_all(&lexer, tokens);
        if let Some(newline) = grammar.layout_token(Layout::Newline) {
            lexer.spellings[newline] = b"\n".to_vec();
        }
        if !faults::report_ties(&lexer, grammar, sets, &ties, report) {
            faults::warn_of_hidden(&lexer, grammar, &is_scanned, report);
        }
        faults::apply_placeholders(&mut lexer, tokens, report);
        Ok(lexer)
    }

    /// The token that `text` is in `mode`, if all of it is one. Of several candidates it is the first.
    pub fn token_of(&self, text: &[u8], mode: usize) -> Option<TokenId> {
        let token = self.dfa.accepts[self.state_after(text, mode)]?;
        Some(
            self.candidates
                .of(&self.keywords[mode].find(text).unwrap_or(token))[0],
        )
    }

    /// Whether `token` is a reading of all of `text`, in some place.
    pub fn can_read(&self, text: &[u8], mode: usize, token: TokenId) -> bool {
        let state = self
            .classes
            .of_text(text)
            .into_iter()
            .fold(self.dfa.line_starts[mode], |state, class| {
                self.dfa.next(state, class)
            });
        let keyword = self.keywords[mode].find(text);
        self.dfa.accepted(state).any(|found| {
            self.candidates
                .of(keyword.as_ref().unwrap_or(found))
                .contains(&token)
        })
    }

    pub fn has_line_starts(&self) -> bool {
        self.dfa.starts != self.dfa.line_starts
    }

    pub fn state_after(&self, text: &[u8], mode: usize) -> StateId {
        let classes = self.classes.of_text(text);
        classes
            .into_iter()
            .fold(self.dfa.starts[mode], |state, class| {
                self.dfa.next(state, class)
            })
    }

    /// Whether some literal is told from this token by a table.
    pub fn has_keywords(&self, token: TokenId) -> bool {
        self.keywords
            .iter()
            .any(|keywords| keywords.identifiers.contains(&token))
    }

    /// Whether a state is the inside of a string or comment: unfinished, and most text stays in it.
    pub fn is_body(&self, state: StateId) -> bool {
        let stays = |byte: &u32| self.dfa.next(state, self.classes.of(*byte)) == state;
        state != DEAD
            && self.dfa.accepts[state].is_none()
            && (0x20..0x7F).filter(stays).count() >= 80
    }

    /// Whether a match can run arbitrarily far and then fall back to a shorter one.
    pub fn backtracks(&self) -> bool {
        let mut edges = self.dfa.successors();
        let is_after_match = graph::reachable(
            &edges,
            self.dfa
                .states()
                .filter(|&state| self.dfa.accepts[state].is_some()),
        );
        for (state, targets) in edges.iter_mut().enumerate() {
            targets.retain(|&target| {
                is_after_match[state]
                    && (self.dfa.accepts[target].is_none() || !self.dfa.looks[target].is_empty())
            });
        }
        !self.has_fixed_boundaries || !graph::cycles(&edges).is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_grammar;

    #[test]
    fn a_keyword_costs_the_automaton_no_state() {
        with_grammar(
            r#"token ID = r"[a-z]+"; pub s = ID "while" "+";"#,
            |grammar| {
                let sets = Sets::new(
                    &grammar.written,
                    &crate::sets::Roots::new(&grammar.written, &grammar.starts, grammar.end()),
                );
                let lexer = Lexer::new(grammar, &sets, &mut Report::default()).unwrap();
                let tokens = ["whil", "while", "+", "+a"]
                    .map(|text| lexer.token_of(text.as_bytes(), 0).map(|token| token.0));
                assert_eq!(tokens, [Some(0), Some(1), Some(2), None]);
                assert_eq!(lexer.dfa.rows.len(), 4, "dead, start, a name and a plus");
            },
        );
    }
}
