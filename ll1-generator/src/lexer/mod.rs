//! Builds one automaton for all tokens, and works out the facts that let generated code cut corners.
//!
//! Patterns → classes of characters → NFA → DFA. Literals that a pattern also matches go into a
//! table of keywords instead.

mod bytes;
mod classes;
mod dfa;
mod keywords;
mod nfa;
mod patterns;
mod spellings;

pub use crate::ids::StateId;
pub use bytes::{ByteFacts, ByteSet, Wide};
pub use dfa::{DEAD, Dfa};
pub use keywords::{Entry, Keywords};

use crate::grammar::{Grammar, TokenId};
use crate::ids::{ids, with_ids};
use crate::report::{Diagnostic, Report, visible};
use crate::{graph, limits};
use classes::Classes;
use dfa::Tie;
use nfa::Nfa;
use patterns::Patterns;

pub struct Lexer {
    pub is_bytes: bool,
    pub classes: Classes,
    pub dfa: Dfa,
    /// For each mode.
    pub keywords: Vec<Keywords>,
    /// For each token, a short text of it; empty if it has none.
    pub spellings: Vec<Vec<u8>>,
}

impl Lexer {
    /// None for an external lexer, or past a limit.
    pub fn new(grammar: &Grammar<'_>, report: &mut Report) -> Option<Lexer> {
        if grammar.input.external.is_some() || grammar.tokens.len() > limits::TOKENS {
            return None;
        }
        Lexer::build(grammar, report).map_err(|error| report.errors.push(error)).ok()
    }

    fn build(grammar: &Grammar<'_>, report: &mut Report) -> Result<Lexer, Diagnostic> {
        let (tokens, is_bytes) = (&grammar.tokens, grammar.input.attributes.bytes);
        let patterns = Patterns::new(tokens, is_bytes, report);
        let classes = Classes::new(&patterns.sets, is_bytes);
        let mut nfa = Nfa::new(&patterns, &classes, tokens)?;
        let (mut keywords, mut members) = (Vec::new(), Vec::new());
        for mode in (0..grammar.modes.len() as u8).map(ll1_format::ModeId) {
            let is_member = |&id: &TokenId| {
                patterns.by_token[id].is_some()
                    && !patterns.preambles.contains(&id)
                    && tokens[id].switch(mode).is_some()
            };
            let mut in_mode: Vec<TokenId> = ids(tokens).filter(is_member).collect();
            keywords.push(Keywords::extract(&mut in_mode, &mut nfa));
            members.push(in_mode);
        }
        members.push(patterns.preambles.clone());
        let (dfa, ties) = Dfa::new(&mut nfa, &members)?;
        let mut lexer = Lexer { is_bytes, classes, dfa, keywords, spellings: Vec::new() };
        lexer.spellings = spellings::spell_all(&lexer, tokens);
        ties.iter().for_each(|tie| report_tie(grammar, tie, report));
        for (id, token) in with_ids(&tokens).filter(|_| ties.is_empty()) {
            if patterns.by_token[id].is_some()
                && lexer.spellings[id].is_empty()
                && !patterns.preambles.contains(&id)
            {
                let message = format!(
                    "`{}` is never scanned: wherever it matches, a literal or a higher `#[priority]` wins",
                    token.text()
                );
                report.warn(token.place, message);
            }
        }
        Ok(lexer)
    }

    /// The token that `text` is in `mode`, if all of it is one.
    pub fn token_of(&self, text: &[u8], mode: usize) -> Option<TokenId> {
        let token = self.dfa.accepts[self.state_after(text, mode)]?;
        Some(self.keywords[mode].find(text).unwrap_or(token))
    }

    pub fn state_after(&self, text: &[u8], mode: usize) -> StateId {
        let classes = self.classes.of_text(text);
        classes.into_iter().fold(self.dfa.starts[mode], |state, class| self.dfa.next(state, class))
    }

    /// Whether some literal is told from this token by a table.
    pub fn has_keywords(&self, token: TokenId) -> bool {
        self.keywords.iter().any(|keywords| keywords.hosts.contains(&token))
    }

    /// Whether a state is the inside of a string or comment: unfinished, and most text stays in it.
    pub fn is_body(&self, state: StateId) -> bool {
        let stays = |byte: &u32| self.dfa.next(state, self.classes.of(*byte)) == state;
        state != DEAD && self.dfa.accepts[state].is_none() && (0x20..0x7F).filter(stays).count() >= 80
    }

    /// Whether a match can run arbitrarily far and then fall back to a shorter one.
    pub fn backtracks(&self) -> bool {
        let mut edges = self.dfa.successors();
        let is_after_match =
            graph::reachable(&edges, self.dfa.states().filter(|&state| self.dfa.accepts[state].is_some()));
        for (state, targets) in edges.iter_mut().enumerate() {
            targets.retain(|&target| is_after_match[state] && self.dfa.accepts[target].is_none());
        }
        !graph::cycles(&edges).is_empty()
    }
}

fn report_tie(grammar: &Grammar<'_>, tie: &Tie, report: &mut Report) {
    let [first, second] = tie.tokens.map(|token| &grammar.tokens[token]);
    let (a, b, text) = (first.text(), second.text(), visible(&tie.text));
    let priority = first.attributes.priority.max(second.attributes.priority).saturating_add(1);
    let message = format!(
        "`{a}` and `{b}` tie: both match `{text}`\n\
         help: change one of them, or write #[priority = {priority}] before the one that should win"
    );
    report.error(second.place, message);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with_grammar;

    #[test]
    fn a_keyword_costs_the_automaton_no_state() {
        with_grammar(r#"token ID = r"[a-z]+"; pub s = ID "while" "+";"#, |grammar| {
            let lexer = Lexer::new(grammar, &mut Report::default()).unwrap();
            let tokens = ["whil", "while", "+", "+a"]
                .map(|text| lexer.token_of(text.as_bytes(), 0).map(|token| token.0));
            assert_eq!(tokens, [Some(0), Some(1), Some(2), None]);
            assert_eq!(lexer.dfa.rows.len(), 4, "dead, start, a name and a plus");
        });
    }
}
