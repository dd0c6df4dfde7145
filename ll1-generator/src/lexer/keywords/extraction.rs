//! Decides which literals leave the automaton and become keywords.
//!
//! A literal can leave if the automaton would still stop at the end of its text and accept
//! something: an identifier pattern. To find out, the text is run through the nondeterministic
//! automaton of the mode's patterns, which costs one step for each letter. A literal that stays
//! is scanned just as correctly, so every doubtful case stays.

use super::{Keyword, Keywords};
use crate::collections::Numbering;
use crate::grammar::{Token, TokenId};
use crate::lexer::candidates::Candidates;
use crate::lexer::nfa::{ANY_CLASS, Nfa, Position, Threads};
use crate::lexer::ranking::Ranking;
use crate::limits;

/// A literal that ignores case is given up once its spellings lead to more sets of threads than
/// this.
const MOST_THREAD_SETS: usize = 8;

/// Extraction stops at this much work, to leave the rest to the subset construction.
const MOST_WORK: usize = limits::AUTOMATON_WORK / 2;

impl Keywords {
    /// Finds the keywords among `members`, and removes them from that list. `members` holds the
    /// tokens of one mode, in the order of their ids.
    pub(in crate::lexer) fn extract(
        members: &mut Vec<TokenId>,
        nfa: &mut Nfa<'_>,
        candidates: &mut Candidates,
    ) -> Keywords {
        debug_assert!(members.is_sorted());
        let mut keywords = Keywords::default();
        // With `(?m)^`, whether a pattern matches depends on more than the text.
        if nfa.has_line_starts() {
            return keywords;
        }
        let tokens = nfa.tokens;
        let (literals, patterns): (Vec<TokenId>, Vec<TokenId>) = members
            .iter()
            .partition(|&&id| tokens[id].literal().is_some());
        let start = nfa.start(&patterns, Position::WithinLine);
        for literal in literals_without_twins(&literals, tokens) {
            if nfa.work > MOST_WORK {
                break;
            }
            keywords.add_if_keyword(literal, &start, nfa, candidates);
        }
        members.retain(|&id| !keywords.has_literal(id));
        keywords
    }

    /// Adds `literal` if a lookup can stand in for it. `start` is the start of the mode's patterns.
    fn add_if_keyword(
        &mut self,
        literal: TokenId,
        start: &Threads,
        nfa: &mut Nfa<'_>,
        candidates: &mut Candidates,
    ) {
        let tokens = nfa.tokens;
        let text = tokens[literal].literal().unwrap_or_default();
        let ignores_case = tokens[literal].attributes.ignore_case;
        let is_word =
            text.len() > 1 && text.is_ascii() && text.iter().any(u8::is_ascii_alphanumeric);
        if !is_word || !is_plain(&tokens[literal]) {
            return;
        }
        let Some(patterns) = identifier_patterns(nfa, start, text, ignores_case) else {
            return;
        };
        if !patterns.iter().all(|&pattern| is_plain(&tokens[pattern])) {
            return;
        }
        let mut matching = patterns.clone();
        matching.push(literal);
        let candidates_of_text = Ranking::new(matching, tokens).candidates;
        if !candidates_of_text.contains(&literal) {
            return;
        }

        let identifier = candidates.token(&patterns, tokens);
        let token = candidates.token(&candidates_of_text, tokens);
        let (Some(identifier), Some(token)) = (identifier, token) else {
            return;
        };
        if !self.identifiers.contains(&identifier) {
            self.identifiers.push(identifier);
        }
        self.all.push(Keyword {
            literal,
            token,
            text: text.to_vec(),
            ignores_case,
        });
    }

    fn has_literal(&self, literal: TokenId) -> bool {
        self.all
            .binary_search_by_key(&literal, |keyword| keyword.literal)
            .is_ok()
    }
}

/// Whether `token` is neither skipped nor extended by a function.
fn is_plain(token: &Token) -> bool {
    !token.is_skip && token.attributes.extend.is_none()
}

/// The `literals` that differ from all the others by more than case. The table gives one answer for
/// a text, so twins such as `"null"` and `"NULL"` are left to the automaton.
fn literals_without_twins(literals: &[TokenId], tokens: &[Token]) -> Vec<TokenId> {
    let mut lower_case_texts = Numbering::default();
    let mut text_numbers = Vec::new();
    let mut uses_of_text = vec![0; literals.len()];
    for &literal in literals {
        let text = tokens[literal].literal().unwrap_or_default();
        let key: Vec<usize> = text
            .iter()
            .map(|byte| usize::from(byte.to_ascii_lowercase()))
            .collect();
        let number = lower_case_texts.number(&key);
        text_numbers.push(number);
        uses_of_text[number] += 1;
    }
    let mut unique = Vec::new();
    for (&literal, number) in literals.iter().zip(text_numbers) {
        if uses_of_text[number] == 1 {
            unique.push(literal);
        }
    }
    unique
}

/// The candidates of `text` among the patterns that begin at `start`.
///
/// Returns `None` if they depend on the case of its letters or on the character after it, or if
/// two of them tie.
fn identifier_patterns(
    nfa: &mut Nfa<'_>,
    start: &Threads,
    text: &[u8],
    ignores_case: bool,
) -> Option<Vec<TokenId>> {
    let reached = run_every_spelling(nfa, start, text, ignores_case)?;
    let ranking = nfa.ranking(&reached[0], ANY_CLASS, None);
    for tie in &ranking.ties {
        if !nfa.tokens[tie.first].is_contextual() {
            return None;
        }
    }
    for threads in &reached {
        if nfa.is_looking(threads) || nfa.ranking(threads, ANY_CLASS, None) != ranking {
            return None;
        }
    }
    Some(ranking.candidates)
}

/// The distinct sets of threads that the spellings of `text` lead to from `start`.
///
/// Returns `None` if no pattern can read some spelling, or if there are too many sets.
fn run_every_spelling(
    nfa: &mut Nfa<'_>,
    start: &Threads,
    text: &[u8],
    ignores_case: bool,
) -> Option<Vec<Threads>> {
    let mut reached = vec![start.clone()];
    for &byte in text {
        let spellings: &[u8] = if ignores_case {
            &[byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]
        } else {
            &[byte]
        };
        let mut reached_next: Vec<Threads> = Vec::new();
        for threads in &reached {
            for &spelling in spellings {
                let after = nfa.step(threads, nfa.classes.of(spelling.into()));
                if after.is_empty() || reached_next.len() > MOST_THREAD_SETS {
                    return None;
                }
                if !reached_next.contains(&after) {
                    reached_next.push(after);
                }
            }
        }
        reached = reached_next;
    }
    Some(reached)
}
