//! Finds the longest match among the tokens that exist at a place.
//!
//! A token with `#[contextual]` or `#[when]` exists only in some places. The *blind* scan, which asks
//! nobody, answers first, and its match stands if one of its candidates exists. Otherwise the tables
//! run again, and the shorter matches are tried from the longest down. So where the contextual `">>"`
//! does not exist, the text `>>` starts with the token `">"`.

use super::advance::Automaton;
use super::dead_ends::DeadEndInContext;
use super::scanner::Scanner;
use super::stepper::{BLOCK, Position};
use crate::Span;
use crate::input::text::is_word;
use alloc::vec::Vec;
use ll1_format::{Lexeme, ModeId, StateId, TokenFlags, TokenId};

/// Within this many bytes of its start, a scan in context notes every match.
const NEAR: usize = 2 * BLOCK;

/// Tells whether a contextual or conditional token exists, with the text at a span.
pub type Exists<'a> = &'a mut dyn FnMut(TokenId, Span) -> bool;

/// An automaton that asks which tokens exist. Its token is still ambiguous if several candidates
/// have the same length.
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
            if let Some(token) = scanner.existing(token, Span::new(at, end), self.exists) {
                return (token, end);
            }
            if end - at > BLOCK {
                scanner.dead_ends.unsettle(end);
            }
        }
        scanner.scan_shorter(at, mode, self.exists)
    }
}

/// The matches from one offset on.
struct AllMatches {
    /// The shortest comes first. A keyword still looks like a name here.
    lexemes: Vec<Lexeme>,
    /// Whether the automaton has been inside a string or comment.
    has_body: bool,
}

impl Scanner<'_> {
    /// `token`, if one of its candidates exists with the text at `span`. If the first that exists is
    /// trivia, that candidate is given instead, since no parser will see it.
    fn existing(&self, token: TokenId, span: Span, exists: Exists<'_>) -> Option<TokenId> {
        let lexicon = self.lexicon();
        let candidates = lexicon.candidates_of(&token);
        let last = *candidates.last()?;
        if !lexicon.is_restricted(last) && !lexicon.is_skip(last) {
            return Some(token);
        }
        for &candidate in candidates {
            if !lexicon.is_restricted(candidate) || exists(candidate, span) {
                let is_trivia = lexicon.is_skip(candidate);
                return Some(if is_trivia { candidate } else { token });
            }
        }
        None
    }

    /// The longest match from `start` whose token exists. If no token exists, it is the token that
    /// the error should name.
    #[inline(never)]
    fn scan_shorter(&mut self, start: usize, mode: ModeId, exists: Exists<'_>) -> Lexeme {
        let lexicon = self.lexicon();
        let matches = self.all_matches(start, mode, exists);
        // A pattern has only its longest match, so no candidate is tried twice.
        let mut tried: Vec<TokenId> = Vec::new();
        let mut refused: Option<Lexeme> = None;
        for (index, &(matched, end)) in matches.lexemes.iter().enumerate().rev() {
            let span = Span::new(start, end);
            let token = self.keyword_or(matched, span, mode);
            let longer_matches = &matches.lexemes[index + 1..];

            let first_new = tried.len();
            for &candidate in lexicon.candidates_of(&token) {
                let is_literal = self.tables.literal(candidate).is_some();
                let is_out = tried.contains(&candidate)
                    || (is_literal && self.splits_word(end, longer_matches));
                if !is_out {
                    tried.push(candidate);
                }
            }
            let candidates = &tried[first_new..];
            if candidates.is_empty() {
                continue;
            }
            if let Some(token) = self.existing_among(token, candidates, span, exists) {
                return self.extend_match(token, span);
            }
            // An error quotes the longest literal, or else the least text.
            if refused.is_none_or(|(longer, _)| self.tables.literal(longer).is_none()) {
                refused = Some((self.candidate_to_blame(candidates, span), end));
            }
        }
        match refused {
            Some(lexeme) => lexeme,
            None if matches.has_body => self.unknown_string(start, mode),
            None => self.unknown_character(start, mode),
        }
    }

    /// What the text at `span` is, if one of `candidates` exists. They are some or all of the
    /// candidates of `token`, and no condition has been asked of them yet.
    fn existing_among(
        &self,
        token: TokenId,
        candidates: &[TokenId],
        span: Span,
        exists: Exists<'_>,
    ) -> Option<TokenId> {
        let lexicon = self.lexicon();
        let are_all = candidates.len() == lexicon.candidates_of(&token).len();
        if are_all && !lexicon.has(token, TokenFlags::EXTENDS) {
            return self.existing(self.left_after_answers(token, span)?, span, exists);
        }
        // No ambiguous token can stand for these candidates, so the first that exists wins.
        candidates.iter().copied().find(|&candidate| {
            self.passes_condition(candidate, span)
                && (!lexicon.is_restricted(candidate) || exists(candidate, span))
        })
    }

    /// What an error should call the text at `span`, for which none of `candidates` exists. That is
    /// the first candidate which only the parser has ruled out.
    fn candidate_to_blame(&self, candidates: &[TokenId], span: Span) -> TokenId {
        let lexicon = self.lexicon();
        for &candidate in candidates {
            let is_guessed = lexicon.has(candidate, TokenFlags::CONDITIONAL);
            if !is_guessed && !lexicon.is_skip(candidate) && self.passes_condition(candidate, span)
            {
                return candidate;
            }
        }
        TokenId::UNKNOWN
    }

    /// Whether `end` lies inside a word that a pattern among the `longer_matches` takes more of.
    fn splits_word(&self, end: usize, longer_matches: &[Lexeme]) -> bool {
        let is_pattern = |token: &TokenId| self.tables.literal(*token).is_none();
        for &(token, longer_end) in longer_matches {
            if self.lexicon().candidates_of(&token).iter().any(is_pattern) {
                let around_end = &self.input.bytes[end - 1..longer_end];
                return around_end.iter().copied().all(is_word);
            }
        }
        false
    }

    /// Every match from `start`.
    ///
    /// At each new block it stops if no token that can exist lies ahead, or if a scan with the same
    /// tokens has failed from there. So a long token that does not exist costs constant time.
    fn all_matches(&mut self, start: usize, mode: ModeId, exists: Exists<'_>) -> AllMatches {
        let lexicon = self.lexicon();
        let mut stepper = self.stepper(start, mode);
        let mut lexemes: Vec<Lexeme> = Vec::new();
        let mut has_body = false;
        // The tokens that can exist ahead of the state in which the last block was left.
        let mut possible: Vec<TokenId> = Vec::new();
        let mut possible_from = StateId::DEAD;
        // The crossings since the last match of such a token.
        let mut fruitless: Vec<DeadEndInContext> = Vec::new();
        loop {
            let before = stepper.position;
            let is_hopeless = |crossing: Position| {
                if before.offset <= start + NEAR {
                    return false;
                }
                if possible_from != before.state {
                    possible_from = before.state;
                    let span = Span::new(start, before.offset);
                    possible = self.possible_tokens(before.state, span, exists);
                }
                let key = DeadEndInContext {
                    block: crossing.block(),
                    state: crossing.state,
                    context: hash(&possible),
                };
                if possible.is_empty() || self.dead_ends.in_context.contains(&key) {
                    return true;
                }
                fruitless.push(key);
                false
            };
            if !stepper.step_unless(is_hopeless) {
                break;
            }
            has_body |= stepper.is_in_body();
            let Some((token, end)) = stepper.accepted() else {
                continue;
            };
            let candidates = lexicon.candidates_of(&token);
            if candidates.iter().any(|token| possible.contains(token)) {
                fruitless.clear();
            }
            // Of a long row of matches for one token, only the first and the last say anything.
            if let [.., (before_last, _), (last, _)] = lexemes[..] {
                if end > start + NEAR && before_last == token && last == token {
                    lexemes.pop();
                }
            }
            lexemes.push((token, end));
        }
        self.dead_ends.in_context.extend(fruitless);
        AllMatches { lexemes, has_body }
    }

    /// The tokens ahead of `state` that may exist. A condition is not asked, since the text at
    /// `span` is only the start of the token.
    fn possible_tokens(&self, state: StateId, span: Span, exists: Exists<'_>) -> Vec<TokenId> {
        let lexicon = self.lexicon();
        let mut tokens = lexicon.tokens_ahead(state);
        tokens.retain(|&token| {
            !lexicon.has(token, TokenFlags::CONTEXTUAL)
                || lexicon.has(token, TokenFlags::CONDITIONAL)
                || exists(token, span)
        });
        tokens
    }
}

fn hash(tokens: &[TokenId]) -> u64 {
    let mut hash = 0u64;
    for token in tokens {
        hash = (hash ^ u64::from(token.0 + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }
    hash
}
