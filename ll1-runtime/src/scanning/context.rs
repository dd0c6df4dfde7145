//! Finds the longest match among the tokens that exist at a place.
//!
//! The blind scan answers first. Its token stands if some candidate of it exists. Else the tables run again,
//! and note every shorter match on the way.

use super::advance::Automaton;
use super::dead_ends::BLOCK;
use super::scanner::Scanner;
use crate::Span;
use crate::input::text::is_word;
use alloc::vec::Vec;
use ll1_format::{Lexeme, ModeId, StateId, TokenFlags, TokenId};

/// Whether a contextual or conditional token exists, with this text.
pub type Exists<'a> = &'a mut dyn FnMut(TokenId, Span) -> bool;

/// An automaton that asks. A token that it gives is still ambiguous if several candidates have its length.
pub struct InContext<'a, A> {
    pub blind: &'a mut A,
    pub exists: Exists<'a>,
}

impl<A: Automaton> Automaton for InContext<'_, A> {
    const IS_BLIND: bool = false;

    fn scan(&mut self, scanner: &mut Scanner<'_>, at: usize, mode: ModeId) -> Lexeme {
        let (token, end) = self.blind.scan(scanner, at, mode);
        if !scanner.tables.is_ambiguous(token) {
            return (token, end);
        }
        if token != TokenId::UNSETTLED {
            let candidates = scanner.lexicon().candidates_of(&token);
            if let Some(token) =
                scanner.existing(token, candidates, Span::new(at, end), self.exists)
            {
                return (token, end);
            }
            if end - at > BLOCK {
                scanner.dead_ends.unsettle(end);
            }
        }
        scanner.scan_shorter(at, mode, self.exists)
    }
}

impl Scanner<'_> {
    /// `token` if one of its `candidates` exists, or that candidate if it is skipped.
    fn existing(
        &self,
        token: TokenId,
        candidates: &[TokenId],
        span: Span,
        exists: Exists<'_>,
    ) -> Option<TokenId> {
        let lexicon = self.lexicon();
        if candidates
            .last()
            .is_some_and(|&last| !lexicon.is_restricted(last) && !lexicon.is_skip(last))
        {
            return Some(token);
        }
        let &candidate = candidates
            .iter()
            .find(|&&candidate| !lexicon.is_restricted(candidate) || exists(candidate, span))?;
        Some(if lexicon.is_skip(candidate) {
            candidate
        } else {
            token
        })
    }

    #[inline(never)]
    fn scan_shorter(&mut self, start: usize, mode: ModeId, exists: Exists<'_>) -> Lexeme {
        let lexicon = self.lexicon();
        let (matches, entered_body) = self.all_matches(start, mode, exists);
        // A pattern has only its longest match.
        let mut tried: Vec<TokenId> = Vec::new();
        let mut refused: Option<Lexeme> = None;
        for (index, &found) in matches.iter().enumerate().rev() {
            let (token, end) = (
                self.keyword_or(found.0, Span::new(start, found.1), mode),
                found.1,
            );
            let all = lexicon.candidates_of(&token);
            let splits_word = self.splits_word(found.1, &matches[index + 1..]);
            let is_left = |candidate: &TokenId| {
                !(tried.contains(candidate)
                    || splits_word && self.tables.literal(*candidate).is_some())
            };
            let candidates: Vec<TokenId> = all.iter().copied().filter(is_left).collect();
            tried.extend_from_slice(&candidates);
            let span = Span::new(start, end);
            let existing =
                if candidates.len() == all.len() && !lexicon.has(token, TokenFlags::EXTENDS) {
                    let left = self.left_after_answers(token, span);
                    left.and_then(|left| {
                        self.existing(left, lexicon.candidates_of(&left), span, exists)
                    })
                } else {
                    candidates.iter().copied().find(|&candidate| {
                        self.passes_condition(candidate, span)
                            && (!lexicon.is_restricted(candidate) || exists(candidate, span))
                    })
                };
            match existing {
                Some(token) if lexicon.has(token, TokenFlags::EXTENDS) => {
                    return self.finish_match(Some((token, end)), false, start, mode);
                }
                Some(token) => return (token, end),
                None => {}
            }
            // With no token at all, an error quotes a literal, or else the least text.
            if refused.is_none_or(|(longer, _)| self.tables.literal(longer).is_none()) {
                let is_sure = |candidate: &&TokenId| {
                    !lexicon.has(**candidate, TokenFlags::CONDITIONAL)
                        && self.passes_condition(**candidate, span)
                        && !lexicon.is_skip(**candidate)
                };
                refused = candidates
                    .first()
                    .map(|_| {
                        (
                            candidates
                                .iter()
                                .find(is_sure)
                                .copied()
                                .unwrap_or(TokenId::UNKNOWN),
                            end,
                        )
                    })
                    .or(refused);
            }
        }
        refused.unwrap_or_else(|| self.finish_match(None, entered_body, start, mode))
    }

    /// Whether `end` lies inside a word that some pattern matches more of. `longer` are the longer matches.
    fn splits_word(&self, end: usize, longer: &[Lexeme]) -> bool {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let is_pattern = |token: &TokenId| self.tables.literal(*token).is_none();
        let first = longer
            .iter()
            .find(|found| lexicon.candidates_of(&found.0).iter().any(is_pattern));
        first.is_some_and(|found| bytes[end - 1..found.1].iter().copied().all(is_word))
    }

    /// Every match from `start`, the shortest first, and whether the automaton was inside a string.
    ///
    /// At each new block it stops if no token that can exist lies ahead, or if a scan with the same
    /// tokens has failed from there. So a long token that does not exist costs constant time.
    fn all_matches(
        &mut self,
        start: usize,
        mode: ModeId,
        exists: Exists<'_>,
    ) -> (Vec<Lexeme>, bool) {
        let (lexicon, bytes) = (self.lexicon(), self.input.bytes);
        let (mut state, mut at) = (self.first_state(start, mode), start);
        let mut matches: Vec<Lexeme> = Vec::new();
        let mut entered_body = false;
        // The state at the last block, and the tokens ahead of it that can exist.
        let mut possible: (StateId, Vec<TokenId>) = (StateId::DEAD, Vec::new());
        let mut fruitless: Vec<(usize, StateId, u64)> = Vec::new();
        while let Some((next, after)) = lexicon.step(state, bytes, at) {
            if at / BLOCK != after / BLOCK && at > start + 2 * BLOCK {
                if possible.0 != state {
                    let mut tokens = lexicon.tokens_ahead(state);
                    let is_contextual = |token: TokenId| {
                        lexicon.has(token, TokenFlags::CONTEXTUAL)
                            && !lexicon.has(token, TokenFlags::CONDITIONAL)
                    };
                    tokens.retain(|&token| {
                        !is_contextual(token) || exists(token, Span::new(start, at))
                    });
                    possible = (state, tokens);
                }
                let hash = possible.1.iter().fold(0u64, |hash, token| {
                    (hash ^ u64::from(token.0 + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
                });
                let key = (after / BLOCK, next, hash);
                if possible.1.is_empty() || self.dead_ends.in_context().contains(&key) {
                    break;
                }
                fruitless.push(key);
            }
            (state, at) = (next, after);
            entered_body |= lexicon.is_body(state);
            let Some(token) = lexicon.accepted(state, bytes, at) else {
                continue;
            };
            if lexicon
                .candidates_of(&token)
                .iter()
                .any(|candidate| possible.1.contains(candidate))
            {
                fruitless.clear();
            }
            // Of a long row of matches for the same token, only the ends say anything.
            if at > start + 2 * BLOCK
                && matches.len() > 1
                && matches[matches.len() - 2..]
                    .iter()
                    .all(|last| last.0 == token)
            {
                matches.pop();
            }
            matches.push((token, at));
        }
        self.dead_ends.in_context().extend(fruitless);
        (matches, entered_body)
    }
}
