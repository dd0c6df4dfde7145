//! Builds one automaton for all tokens, and works out the facts that let generated code cut
//! corners.
//!
//! The stages, in order:
//!
//! 1. `patterns` reads each token's literal or pattern into a small tree.
//! 2. `classes` groups the characters that no pattern tells apart.
//! 3. `nfa` turns the trees into one nondeterministic automaton that reads those classes.
//! 4. `keywords` takes out each literal that an identifier pattern also matches, such as `"if"`
//!    beside `[a-z]+`. A hash table finds those literals instead.
//! 5. `dfa` makes the automaton deterministic and minimal. Where several tokens match one text,
//!    `ranking` orders them, and `candidates` records the choices that are left to the parser.
//! 6. `boundaries` finds out whether those choices can change where a token ends.
//! 7. `spellings` finds a short text of each token, and `faults` reports ties and hidden tokens.
//! 8. `questions` lists the conditions that the scanner can ask by itself.
//!
//! Code generation then asks `byte_facts` what the automaton proves about single bytes.

mod boundaries;
mod byte_facts;
mod byte_set;
mod candidates;
mod classes;
mod dfa;
mod faults;
mod keywords;
mod nfa;
mod patterns;
mod questions;
mod ranking;
mod spellings;

pub use crate::ids::StateId;
pub use byte_facts::{ByteFacts, Wide};
pub use byte_set::ByteSet;
pub use candidates::Candidates;
pub use dfa::{DEAD, Dfa};
pub use faults::ReportedTie;
pub use keywords::{Entry, Keywords};
pub use questions::Question;

use crate::grammar::{Grammar, TokenId};
use crate::ids::with_ids;
use crate::report::{Diagnostic, Report};
use crate::sets::Sets;
use crate::syntax::ast::Layout;
use crate::{graph, limits};
use classes::Classes;
use ll1_format::ModeId;
use nfa::Nfa;
use patterns::Patterns;

/// How many of the 95 printable ASCII characters must stay in a state for it to count as the body
/// of a string or comment.
const BODY_CHARACTERS: usize = 80;

/// The built-in lexer of a grammar. Methods take a mode as an index into `Grammar::modes`.
pub struct Lexer {
    /// Whether the grammar has `#[bytes]`, so that the automaton reads bytes and not characters.
    pub is_bytes: bool,
    pub classes: Classes,
    pub dfa: Dfa,
    /// The keywords of each mode.
    pub keywords: Vec<Keywords>,
    pub candidates: Candidates,
    /// The tokens whose `#[when]` the scanner asks, and what is left of a match after each answer.
    pub asked: Vec<TokenId>,
    pub questions: Vec<Question>,
    /// Whether the text splits into tokens and trivia in one way, whatever the parser expects.
    pub has_fixed_boundaries: bool,
    /// For each token, a short text that is scanned as that token. It is empty if none was found.
    pub spellings: Vec<Vec<u8>>,
    /// The ties between tokens that have been reported as errors.
    pub ties: Vec<ReportedTie>,
}

impl Lexer {
    /// Builds the lexer, and reports what is wrong with the tokens.
    ///
    /// Returns `None` if the grammar has an external lexer, or if its tokens are past a limit.
    pub fn new(grammar: &Grammar<'_>, sets: &Sets, report: &mut Report) -> Option<Lexer> {
        if grammar.input.external.is_some() || grammar.tokens.len() > limits::TOKENS {
            return None;
        }
        match Lexer::build(grammar, sets, report) {
            Ok(lexer) => Some(lexer),
            Err(error) => {
                report.errors.push(error);
                None
            }
        }
    }

    /// Runs all stages. It fails only at a limit; other faults go to `report`.
    fn build(grammar: &Grammar<'_>, sets: &Sets, report: &mut Report) -> Result<Lexer, Diagnostic> {
        let tokens = &grammar.tokens;
        let is_bytes = grammar.input.attributes.bytes;
        let patterns = Patterns::new(grammar, report);
        let classes = Classes::new(&patterns.sets, is_bytes);
        let mut nfa = Nfa::new(&patterns, &classes, tokens)?;

        let mut candidates = Candidates::new(grammar.end());
        let mut keywords = Vec::new();
        let mut tokens_by_mode = Vec::new();
        for mode in 0..grammar.modes.len() {
            let mut members = tokens_of_mode(grammar, &patterns, ModeId(mode as u8));
            keywords.push(Keywords::extract(&mut members, &mut nfa, &mut candidates));
            nfa.end_phrases_at_words(&members);
            tokens_by_mode.push(members);
        }
        let (dfa, ties) = Dfa::new(
            &mut nfa,
            &tokens_by_mode,
            &patterns.preambles,
            &mut candidates,
        )?;

        let mut lexer = Lexer {
            is_bytes,
            classes,
            dfa,
            keywords,
            candidates,
            asked: Vec::new(),
            questions: Vec::new(),
            has_fixed_boundaries: true,
            spellings: Vec::new(),
            ties: Vec::new(),
        };
        boundaries::settle(&mut lexer, tokens);
        lexer.spellings = spellings::spell_all(&lexer, tokens);
        if let Some(newline) = grammar.layout_token(Layout::Newline) {
            lexer.spellings[newline] = b"\n".to_vec();
        }

        // The loser of a tie is often hidden too, and one message about it is enough.
        lexer.ties = faults::report_ties(&lexer, grammar, sets, &ties, report);
        if lexer.ties.is_empty() {
            faults::warn_of_hidden_tokens(&lexer, grammar, &patterns, report);
        }
        spellings::apply_placeholders(&mut lexer, tokens, report);
        Ok(lexer)
    }

    /// The token that the whole of `text` is in `mode`, or the best of its several candidates.
    pub fn token_of(&self, text: &[u8], mode: usize) -> Option<TokenId> {
        let accepted = self.dfa.accepts[self.state_after(text, mode)]?;
        let token = self.keywords[mode].find(text).unwrap_or(accepted);
        Some(self.candidates.of(&token)[0])
    }

    /// Whether `token` is a candidate for the whole of `text` at the start of a line, before at
    /// least one next character or the end of the input.
    pub fn can_read(&self, text: &[u8], mode: usize, token: TokenId) -> bool {
        let state = self.run(self.dfa.line_starts[mode], text);
        let keyword = self.keywords[mode].find(text);
        self.dfa.accepted(state).any(|&accepted| {
            let found = keyword.unwrap_or(accepted);
            self.candidates.of(&found).contains(&token)
        })
    }

    /// Whether some token is scanned differently at the start of a line, because of `(?m)^`.
    pub fn has_line_starts(&self) -> bool {
        self.dfa.starts != self.dfa.line_starts
    }

    /// The state that `text` leads to in `mode`, away from the start of a line.
    pub fn state_after(&self, text: &[u8], mode: usize) -> StateId {
        self.run(self.dfa.starts[mode], text)
    }

    /// The state that `text` leads to from `start`.
    fn run(&self, start: StateId, text: &[u8]) -> StateId {
        let mut state = start;
        for class in self.classes.of_text(text) {
            state = self.dfa.next(state, class);
        }
        state
    }

    /// Whether `token` is an identifier pattern, whose matches are looked up among the keywords.
    pub fn has_keywords(&self, token: TokenId) -> bool {
        self.keywords
            .iter()
            .any(|keywords| keywords.identifiers.contains(&token))
    }

    /// Whether `state` is the inside of a string or comment: it accepts nothing, and most printable
    /// characters lead back to it.
    pub fn is_body(&self, state: StateId) -> bool {
        if state == DEAD || self.dfa.accepts[state].is_some() {
            return false;
        }
        let stays = |&byte: &u8| self.dfa.next(state, self.classes.of(byte.into())) == state;
        (b' '..=b'~').filter(stays).count() >= BODY_CHARACTERS
    }

    /// Whether a match can run arbitrarily far and then fall back to a shorter one.
    ///
    /// With the tokens `"a"` and `a+b`, for example, a long run of `a` is read to its end before
    /// the first `"a"` is known.
    pub fn backtracks(&self) -> bool {
        if !self.has_fixed_boundaries {
            return true;
        }
        // Look for a cycle that comes after a match, and has no state that is sure to accept.
        let mut edges = self.dfa.successors();
        let is_after_match = graph::reachable(&edges, self.dfa.accepting_states());
        for (state, targets) in edges.iter_mut().enumerate() {
            targets.retain(|&target| is_after_match[state] && !self.dfa.always_accepts(target));
        }
        !graph::cycles(&edges).is_empty()
    }
}

/// The tokens that are scanned in `mode`, in the order of their ids.
fn tokens_of_mode(grammar: &Grammar<'_>, patterns: &Patterns, mode: ModeId) -> Vec<TokenId> {
    let mut members = Vec::new();
    for (id, token) in with_ids(&grammar.tokens) {
        if patterns.is_scanned(id) && token.switch(mode).is_some() {
            members.push(id);
        }
    }
    members
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sets::Roots;
    use crate::testing::with_grammar;

    #[test]
    fn a_keyword_costs_the_automaton_no_state() {
        let source = r#"token ID = r"[a-z]+"; pub s = ID "while" "+";"#;
        with_grammar(source, |grammar| {
            let roots = Roots::new(&grammar.written, &grammar.starts, grammar.end());
            let sets = Sets::new(&grammar.written, &roots);
            let lexer = Lexer::new(grammar, &sets, &mut Report::default()).unwrap();
            assert_eq!(lexer.token_of(b"whil", 0), Some(TokenId(0)));
            assert_eq!(lexer.token_of(b"while", 0), Some(TokenId(1)));
            assert_eq!(lexer.token_of(b"+", 0), Some(TokenId(2)));
            assert_eq!(lexer.token_of(b"+a", 0), None);
            assert_eq!(lexer.dfa.rows.len(), 4, "dead, start, a name and a plus");
        });
    }
}
