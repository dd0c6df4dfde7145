//! Finds the longest match among the tokens that exist at a place.
//!
//! A token with `#[contextual]` or `#[when]` exists only in some places. The *blind* scan, which asks
//! nobody, answers first, and its match stands if one of its candidates exists. Otherwise the tables
//! run again, and the shorter matches are tried from the longest down. So where the contextual `">>"`
//! does not exist, the text `>>` starts with the token `">"`.
//!
//! A long match that is thrown away here becomes a dead end, so it is not run again from every token
//! inside it.

use super::advance::Automaton;
use super::awaiting::CutOff;
use super::scanner::Scanner;
use super::stepper::{BLOCK, Position};
use crate::Span;
use crate::input::text::is_word;
use alloc::vec::Vec;
use ll1_format::{Lexeme, ModeId, TokenFlags, TokenId};

/// Within this many bytes of its start, a scan in context notes every match. Further on, it notes
/// only the longest match of each token.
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
    /// Where the automaton has died, or the input has ended.
    stop: Position,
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
        let matches = self.all_matches(start, mode);
        let is_waiting = self.is_waiting(matches.stop);
        if is_waiting && self.may_become_other_token(start, matches.stop, mode, exists) {
            return self.wait_at(start);
        }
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
                    || (is_literal && self.splits_word(span, longer_matches));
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
        if is_waiting {
            self.note_cut_off(CutOff::Error);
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
        // A contextual pattern with no condition was left out only because it does not exist here.
        let is_accounted_for = |candidate: &TokenId| {
            candidates.contains(candidate)
                || (lexicon.has(*candidate, TokenFlags::CONTEXTUAL)
                    && !lexicon.has(*candidate, TokenFlags::CONDITIONAL)
                    && !lexicon.is_asked(*candidate)
                    && self.tables.literal(*candidate).is_none())
        };
        let are_all = lexicon.candidates_of(&token).iter().all(is_accounted_for);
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

    /// Whether `span` ends inside a word that a pattern among the `longer_matches` takes more of.
    fn splits_word(&self, span: Span, longer_matches: &[Lexeme]) -> bool {
        let is_pattern = |token: &TokenId| self.tables.literal(*token).is_none();
        for &(token, longer_end) in longer_matches {
            if self.lexicon().candidates_of(&token).iter().any(is_pattern) {
                let around_end = &self.input.bytes[span.end() - 1..longer_end];
                return longer_end <= span.start() + NEAR
                    && around_end.iter().copied().all(is_word);
            }
        }
        false
    }

    /// The matches from `start`. It takes constant time, apart from text that no earlier match has
    /// read in the same state.
    fn all_matches(&mut self, start: usize, mode: ModeId) -> AllMatches {
        let mut stepper = self.stepper(start, mode);
        let mut lexemes = Vec::new();
        let mut has_body = false;
        while stepper.position.offset < start + NEAR {
            let passed_match = stepper.accepted();
            if !stepper.step() {
                break;
            }
            lexemes.extend(passed_match);
            has_body |= stepper.is_in_body();
        }
        if stepper.position.offset >= start + NEAR {
            let route = self.dead_ends.explore(stepper);
            lexemes.extend(route.matches);
            has_body |= route.last_in_body.is_some();
            stepper.position = route.stop;
        }
        lexemes.extend(stepper.accepted());
        AllMatches {
            lexemes,
            has_body,
            stop: stepper.position,
        }
    }

    /// Whether more text could change the token at `start`, whose match waits at `stop`. It cannot
    /// if all that lies ahead is tokens that do not exist here.
    fn may_become_other_token(
        &mut self,
        start: usize,
        stop: Position,
        mode: ModeId,
        exists: Exists<'_>,
    ) -> bool {
        let lexicon = self.lexicon();
        let span = Span::new(start, stop.offset);
        let typed = &self.input.bytes[span];
        // A keyword may yet turn out to be the start of a longer word.
        if typed.len() <= NEAR && typed.last().copied().is_some_and(is_word) {
            return true;
        }
        let mut keywords = lexicon.modes[mode.index()].keywords.iter();
        if keywords.any(|keyword| keyword.starts_with(typed)) {
            return true;
        }
        // A condition cannot be asked, since its text is not whole yet.
        self.tokens_from(stop.state).iter().any(|&token| {
            !lexicon.has(token, TokenFlags::CONTEXTUAL)
                || lexicon.has(token, TokenFlags::CONDITIONAL)
                || exists(token, span)
        })
    }
}
