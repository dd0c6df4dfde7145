//! Says what an ambiguous token is, from what the parser can take.

use super::{Config, Engine, Refusal};
use crate::Span;
use crate::scanning::{Automaton, InContext, Leaf, Place, Scanner};
use alloc::vec::Vec;
use ll1_format::{Address, Code, Lexeme, TokenFlags, TokenId};

/// Whether the `#[when]` of a token holds for a text; none if that cannot be known.
pub type Conditions<'a> = &'a dyn Fn(TokenId, Span) -> Option<bool>;
/// The same for the text at hand.
type Holds<'a> = &'a dyn Fn(TokenId) -> Option<bool>;

/// The tools run no action.
pub const UNKNOWN_CONDITIONS: Conditions<'static> = &|_, _| None;

/// What is left of an ambiguous token.
enum Left {
    /// The parser may still refuse it.
    One(TokenId),
    Rivals(Vec<TokenId>),
}

impl Engine<'_> {
    fn candidate(&self, token: TokenId, rank: usize) -> Option<TokenId> {
        match self
            .own_candidates
            .get(token.index() - self.tables.terminals.len())
        {
            Some(own) => own.get(rank).copied(),
            None => self.tables.lexicon.candidates_of(&token).get(rank).copied(),
        }
    }

    /// Whether `config` can take `token`, and whether `other` would be its rival there. Leaves no trace.
    fn try_candidate(
        &mut self,
        mut config: Config,
        token: TokenId,
        other: Option<TokenId>,
    ) -> (bool, bool) {
        let (frozen, threads) = (self.frames.frozen(), self.threads.len());
        let trails = self.trails.as_ref().map_or(0, |trails| trails.len());
        self.frames.freeze(config.stack);
        self.watched = other.filter(|_| config.rival == 0);
        // A token that goes past a limit exists, so that the error names the limit.
        let is_taken = self.feed_plain::<true>(&mut config, token) != Err(Refusal::Syntax);
        self.frames.thaw(frozen);
        self.threads.truncate(threads);
        self.trails.iter_mut().for_each(|all| all.truncate(trails));
        (is_taken, self.watched.take().is_none())
    }

    /// Notes whether `token` and the watched candidate part ways `at` an instruction of a rule with `#[lookahead]`.
    #[inline]
    pub(super) fn watch(&mut self, at: Address, token: TokenId) {
        let program = &self.tables.program;
        if let Some(other) = self.watched.filter(|_| program.is_contested(at)) {
            let op = program.op(at);
            if !op.chooses_on_next() || program.choose(op, token) != program.choose(op, other) {
                self.watched = None;
            }
        }
    }

    /// The first candidate that exists wins, unless its condition is unknown or it has a rival.
    fn candidates_left(&mut self, config: Config, token: TokenId, holds: Holds<'_>) -> Left {
        let lexicon = &self.tables.lexicon;
        let mut taken: Vec<TokenId> = Vec::new();
        let mut refused = TokenId::UNKNOWN;
        let mut is_guessed = false;
        for rank in 0.. {
            let Some(candidate) = self.candidate(token, rank) else {
                break;
            };
            let verdict = if lexicon.has(candidate, TokenFlags::CONDITIONAL) {
                holds(candidate)
            } else {
                Some(true)
            };
            let (is_sure, is_contextual) = (
                verdict.is_some(),
                lexicon.has(candidate, TokenFlags::CONTEXTUAL),
            );
            if verdict == Some(false) {
                continue;
            }
            if is_sure && !is_contextual && taken.is_empty() {
                return Left::One(candidate);
            }
            let other = (rank + 1..)
                .map_while(|later| self.candidate(token, later))
                .last();
            let (is_taken, is_contested) = self.try_candidate(config, candidate, other);
            let is_final = is_sure
                && if is_contextual {
                    is_taken && !(is_contested && other.is_some())
                } else {
                    true
                };
            if is_final && is_taken && taken.is_empty() {
                return Left::One(candidate);
            }
            if is_taken {
                taken.push(candidate);
                is_guessed |= !is_sure;
            } else {
                refused = candidate;
            }
            if is_final {
                break;
            }
        }
        match taken[..] {
            [] => Left::One(refused),
            [only] => Left::One(only),
            [first, .., last] => {
                if is_guessed && self.is_preferred(config, last, first) {
                    taken.rotate_right(1);
                }
                Left::Rivals(taken)
            }
        }
    }

    /// Whether `token` is a keyword, or else selects an earlier alternative than `guess` does.
    fn is_preferred(&self, config: Config, token: TokenId, guess: TokenId) -> bool {
        let program = &self.tables.program;
        let Config {
            mut at,
            mut stack,
            mut forbidden,
            ..
        } = config;
        let mut returns: Vec<Address> = Vec::new();
        while self.tables.literal(token).is_none() {
            let op = program.op(at);
            at = match op.code() {
                _ if op.chooses_on_next() => {
                    // Arms are written in order, and the empty one is the default.
                    let [own, other] = [token, guess]
                        .map(|token| program.choose(op, token))
                        .map(|arm| (arm == op.next(), arm));
                    if own != other {
                        return own < other;
                    }
                    own.1
                }
                Code::CALL => {
                    returns.push(op.next());
                    op.callee()
                }
                Code::RETURN | Code::CLOSE_AND_RETURN => match (returns.pop(), self.frame(stack)) {
                    (Some(resume), _) => resume,
                    (None, Some((frame, below))) => {
                        stack = below;
                        frame.resume
                    }
                    (None, None) => return false,
                },
                Code::FORK => op.target(),
                Code::SHIFT | Code::FAIL => return op.code() == Code::SHIFT && op.token() == token,
                _ => self.pass_over(op, stack, &mut forbidden),
            };
        }
        true
    }

    /// The one candidate of an ambiguous `token` that is left, or else `token` itself.
    pub fn settle(&mut self, config: Config, token: TokenId, holds: Holds<'_>) -> TokenId {
        match self.candidates_left(config, token, holds) {
            Left::One(candidate) => candidate,
            Left::Rivals(_) => token,
        }
    }

    /// Like `feed`, for the token at `position` in the input.
    #[inline(never)]
    pub fn feed_ambiguous(
        &mut self,
        config: &mut Config,
        token: TokenId,
        position: usize,
        holds: Holds<'_>,
    ) -> Result<(), Refusal> {
        let left = if self.tables.is_ambiguous(token) {
            self.candidates_left(*config, token, holds)
        } else {
            Left::One(token)
        };
        match left {
            Left::One(candidate) => self.feed_plain::<false>(config, candidate),
            Left::Rivals(candidates) => self.step_rivals(config, &candidates, position),
        }
    }

    /// Like `Scanner::next_token`, among the tokens that exist for `config`. The token is ambiguous only if
    /// its candidates are rivals.
    pub fn read(
        &mut self,
        config: Config,
        text: Text<'_, '_, impl Automaton>,
        mut skipped: Option<&mut Vec<Leaf>>,
    ) -> Lexeme {
        let Text {
            scanner,
            automaton,
            place,
            conditions,
        } = text;
        if self.tables.lexicon.candidates.is_empty() {
            return scanner.next_token(automaton, place, skipped);
        }
        let (start, known) = (*place, skipped.as_ref().map_or(0, |leaves| leaves.len()));
        let mut text = Text {
            scanner,
            automaton,
            place,
            conditions,
        };
        let (lexeme, is_doubtful) =
            self.read_assuming(config, &mut text, true, skipped.as_deref_mut());
        if !is_doubtful {
            return lexeme;
        }
        *text.place = start;
        skipped.iter_mut().for_each(|leaves| leaves.truncate(known));
        let assumption = self.better_assumption(config, text.scanner, start);
        self.read_assuming(config, &mut text, assumption, skipped).0
    }

    /// Takes each unknown condition that decides a token's length to be `assumption`. Tells whether there was one.
    pub(super) fn read_assuming(
        &mut self,
        config: Config,
        text: &mut Text<'_, '_, impl Automaton>,
        assumption: bool,
        skipped: Option<&mut Vec<Leaf>>,
    ) -> (Lexeme, bool) {
        let (lexicon, conditions) = (&self.tables.lexicon, text.conditions);
        let mut is_doubtful = false;
        let exists = &mut |token: TokenId, span: Span| {
            let verdict = if lexicon.has(token, TokenFlags::CONDITIONAL) {
                conditions(token, span)
            } else {
                Some(true)
            };
            let needs_parser = lexicon.has(token, TokenFlags::CONTEXTUAL)
                || verdict.is_none() && !lexicon.is_skip(token);
            let can_exist = verdict != Some(false)
                && (!needs_parser || self.try_candidate(config, token, None).0);
            is_doubtful |= can_exist && verdict.is_none();
            can_exist && verdict.unwrap_or(assumption)
        };
        let (token, end) = text.scanner.next_token(
            &mut InContext {
                blind: text.automaton,
                exists,
            },
            text.place,
            skipped,
        );
        let span = Span::new(text.place.offset, end);
        let is_ambiguous = self.tables.is_ambiguous(token);
        (
            (
                if is_ambiguous {
                    self.settle(config, token, &|candidate| conditions(candidate, span))
                } else {
                    token
                },
                end,
            ),
            is_doubtful,
        )
    }
}

/// Where the next token comes from.
pub struct Text<'t, 'a, A> {
    pub scanner: &'t mut Scanner<'a>,
    pub automaton: &'t mut A,
    pub place: &'t mut Place,
    pub conditions: Conditions<'t>,
}
