//! Finds out whether the parser has a say in where a token ends, and not only in its kind.
//!
//! If none of the candidates of the longest match exists at some place, the lexer *falls back* to a
//! shorter match. With `">"` and a contextual `">>"`, the text `>>` is one token or two, as the
//! parser decides. A grammar in which nothing like that happens has fixed token boundaries, and its
//! text can be scanned ahead of the parser.
//!
//! Where there is no shorter match, a token that does not exist is an error either way. So a lone
//! contextual token that never falls back needs no question to the parser at all.
//!
//! The cost is one pass over the automaton's edges for each candidate that a state accepts.

use super::classes::is_word;
use super::{Candidates, DEAD, Lexer, StateId};
use crate::grammar::{Token, TokenId};
use crate::graph;
use crate::sets::{TokenSet, propagate};
use crate::syntax::ast::Matcher;

/// A state in which a match can end, and the token, perhaps ambiguous, that the match then is.
#[derive(Clone, Copy, PartialEq)]
struct MatchEnd {
    state: StateId,
    token: TokenId,
}

/// Makes ambiguous tokens plain where that changes nothing, and sets `has_fixed_boundaries`.
pub fn settle(lexer: &mut Lexer, tokens: &[Token]) {
    if lexer.candidates.lists.is_empty() {
        return;
    }
    let falling_back = tokens_that_fall_back(lexer, tokens);
    remove_needless_ambiguity(lexer, tokens, &falling_back);
    let lists = &lexer.candidates.lists;
    lexer.has_fixed_boundaries =
        falling_back.is_empty() && lists.iter().all(|list| are_scanned_alike(list, tokens));
}

/// Replaces each ambiguous token that needs no question by its only candidate, and renumbers the
/// ambiguous tokens that are left.
fn remove_needless_ambiguity(lexer: &mut Lexer, tokens: &[Token], falling_back: &[TokenId]) {
    let mut remaining = Candidates::new(TokenId(tokens.len()));
    let mut replacement = |token: TokenId| {
        if !lexer.candidates.is_ambiguous(token) {
            return token;
        }
        let candidates = lexer.candidates.of(&token);
        let best = &tokens[candidates[0]];
        let needs_question = candidates.len() > 1
            || best.condition().is_some()
            || best.attributes.extend.is_some()
            || falling_back.contains(&token);
        if needs_question {
            remaining.ambiguous(candidates)
        } else {
            candidates[0]
        }
    };

    for tokens_by_next_class in &mut lexer.dfa.looks {
        for token in tokens_by_next_class.iter_mut().flatten() {
            *token = replacement(*token);
        }
    }
    for token in lexer.dfa.accepts.iter_mut().flatten() {
        *token = replacement(*token);
    }
    for keywords in &mut lexer.keywords {
        for keyword in &mut keywords.all {
            keyword.token = replacement(keyword.token);
        }
        for identifier in &mut keywords.identifiers {
            *identifier = replacement(*identifier);
        }
    }
    lexer.candidates = remaining;
}

/// Whether scanning goes on in the same way, whichever of `candidates` the parser chooses.
fn are_scanned_alike(candidates: &[TokenId], tokens: &[Token]) -> bool {
    let best = &tokens[candidates[0]];
    candidates.iter().all(|&id| {
        let candidate = &tokens[id];
        let is_ordinary = !candidate.is_skip
            && candidate.attributes.extend.is_none()
            && !matches!(candidate.matcher, Matcher::Layout(_));
        is_ordinary && candidate.bracket == best.bracket && switch_modes_alike(best, candidate)
    })
}

/// Whether two tokens push and pop the same in every mode that has both.
fn switch_modes_alike(first: &Token, second: &Token) -> bool {
    first
        .modes
        .iter()
        .all(|entry| match second.switch(entry.mode) {
            Some(switch) => switch == entry.switch,
            None => true,
        })
}

/// The ambiguous tokens for which a shorter match may have to stand in.
fn tokens_that_fall_back(lexer: &Lexer, tokens: &[Token]) -> Vec<TokenId> {
    let end_of_input = TokenId(tokens.len());
    let match_ends = match_ends(lexer);
    let shorter_matches = shorter_matches(lexer, tokens, &match_ends);
    let mut falling_back = Vec::new();
    for MatchEnd { state, token } in match_ends {
        let candidates = lexer.candidates.of(&token);
        if !candidates.iter().all(|&id| tokens[id].is_restricted()) {
            continue;
        }
        // A candidate that does not exist here is of no use as a shorter match either.
        let ruled_out = TokenSet::of(end_of_input, candidates.iter().copied());
        if !shorter_matches[state].without(&ruled_out).is_empty() {
            falling_back.push(token);
        }
    }
    falling_back
}

/// Every way in which a match can end, in the automaton or as a keyword.
fn match_ends(lexer: &Lexer) -> Vec<MatchEnd> {
    let mut ends = Vec::new();
    for state in lexer.dfa.states() {
        for &token in lexer.dfa.accepted(state) {
            ends.push(MatchEnd { state, token });
        }
    }
    ends.dedup();
    for (mode, keywords) in lexer.keywords.iter().enumerate() {
        for keyword in &keywords.all {
            ends.push(MatchEnd {
                state: lexer.state_after(&keyword.text, mode),
                token: keyword.token,
            });
        }
    }
    ends
}

/// For each state, the candidates that a match can have passed on its way there.
fn shorter_matches(lexer: &Lexer, tokens: &[Token], match_ends: &[MatchEnd]) -> Vec<TokenSet> {
    let dfa = &lexer.dfa;
    let is_word_class = lexer.classes.word_classes();
    let mut shorter = vec![TokenSet::new(TokenId(tokens.len())); dfa.rows.len()];
    for end in match_ends {
        for &candidate in lexer.candidates.of(&end.token) {
            let is_keyword = is_literal_that_ends_in_word(&tokens[candidate]);
            for (class, &target) in dfa.rows[end.state].iter().enumerate() {
                if target == DEAD {
                    continue;
                }
                // A keyword is a whole word, so it is out once a pattern has matched one more
                // letter.
                if is_keyword && is_word_class[class] && accepts_pattern(lexer, tokens, target) {
                    continue;
                }
                shorter[target].insert(candidate);
            }
        }
    }
    propagate(&mut shorter, &graph::reversed(&dfa.successors()));
    shorter
}

fn is_literal_that_ends_in_word(token: &Token) -> bool {
    match token.literal() {
        Some([.., last]) => is_word(u32::from(*last)),
        _ => false,
    }
}

/// Whether `state` accepts a candidate that is not a literal, whatever character comes next.
fn accepts_pattern(lexer: &Lexer, tokens: &[Token], state: StateId) -> bool {
    if !lexer.dfa.looks[state].is_empty() {
        return false;
    }
    let Some(accepted) = lexer.dfa.accepts[state] else {
        return false;
    };
    let candidates = lexer.candidates.of(&accepted);
    candidates.iter().any(|&id| tokens[id].literal().is_none())
}
