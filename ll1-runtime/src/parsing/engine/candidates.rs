//! Says which of its candidates an ambiguous token is, from what the parser can take.
//!
//! The first candidate that exists wins. There are two exceptions, in which several are left as
//! rivals, and what follows decides: a condition that is only guessed, and a contextual keyword that
//! is *contested* because the grammar asks for lookahead.

use super::rivals::Rivals;
use super::{Config, Engine, Refusal};
use crate::Span;
use crate::scanning::{Automaton, InContext, Leaf, Place, Scanner};
use alloc::vec::Vec;
use ll1_format::{Address, Lexeme, TokenFlags, TokenId};

/// Whether the `#[when]` of a token holds for the text at a span. It is `None` if that cannot be known.
pub type Conditions<'a> = &'a dyn Fn(TokenId, Span) -> Option<bool>;

/// Whether the `#[when]` of a token holds for the text at hand. It is `None` if that cannot be known.
type Holds<'a> = &'a dyn Fn(TokenId) -> Option<bool>;

/// The tools run no action, so they know no condition that reads a state.
pub const UNKNOWN_CONDITIONS: Conditions<'static> = &|_, _| None;

/// Where the next token comes from.
pub struct Text<'t, 'a, A> {
    pub scanner: &'t mut Scanner<'a>,
    pub automaton: &'t mut A,
    pub place: &'t mut Place,
    pub conditions: Conditions<'t>,
}

/// What is left of an ambiguous token.
enum Left {
    /// The parser may still refuse this token.
    One(TokenId),
    /// See [`Rivals`].
    Rivals {
        candidates: Vec<TokenId>,
        first_guess: usize,
    },
}

/// The outcome of trying a candidate.
struct Trial {
    is_taken: bool,
    /// Whether it parted from the watched candidate where the grammar asks for lookahead.
    is_contested: bool,
}

/// A token that was read with the unknown conditions assumed.
pub(super) struct Assumed {
    pub lexeme: Lexeme,
    /// Whether the assumption had a say in it.
    pub is_guessed: bool,
}

impl Engine<'_> {
    /// The candidate of an ambiguous `token` that has this rank.
    fn candidate(&self, token: TokenId, rank: usize) -> Option<TokenId> {
        match self
            .own_candidates
            .get(token.index() - self.tables.terminals.len())
        {
            Some(of_external_token) => of_external_token.get(rank).copied(),
            None => self.tables.lexicon.candidates_of(&token).get(rank).copied(),
        }
    }

    /// Tries whether `config` can take `token`, and whether `other` would be its rival there. Leaves no trace.
    fn try_candidate(
        &mut self,
        mut config: Config,
        token: TokenId,
        other: Option<TokenId>,
    ) -> Trial {
        let frozen = self.frames.frozen();
        let thread_count = self.threads.len();
        let trail_count = self.trails.as_ref().map_or(0, |trails| trails.len());
        self.frames.freeze(config.stack);
        self.earn_for_token();
        // While there are rivals, some decision is looking ahead already.
        let is_always_contested = config.rival != 0 || self.tables.program.has_open_decision;
        self.watched = if is_always_contested { None } else { other };

        // A token that goes past a limit exists, so that the error names the limit.
        let is_taken = self.feed_plain::<true>(&mut config, token) != Err(Refusal::Syntax);

        self.frames.thaw(frozen);
        self.threads.truncate(thread_count);
        if let Some(trails) = &mut self.trails {
            trails.truncate(trail_count);
        }
        Trial {
            is_taken,
            is_contested: self.watched.take().is_none(),
        }
    }

    /// Notes whether `token` and the watched candidate part ways `at` an instruction of a rule with `#[lookahead]`.
    #[inline]
    pub(super) fn watch(&mut self, at: Address, token: TokenId) {
        let program = &self.tables.program;
        let Some(other) = self.watched else { return };
        let op = program.op(at);
        if program.is_contested(at)
            && (!op.chooses_on_next() || program.choose(op, token) != program.choose(op, other))
        {
            self.watched = None;
        }
    }

    /// Whether the text after the two tokens is scanned in the same way. Otherwise they cannot be rivals in one engine.
    fn are_scanned_alike(&self, a: TokenId, b: TokenId) -> bool {
        let lexicon = &self.tables.lexicon;
        if lexicon.has_fixed_boundaries {
            return true;
        }
        let flags = [TokenFlags::SKIP, TokenFlags::OPENS, TokenFlags::CLOSES];
        let switches_alike = |mode: &ll1_format::Mode| match (mode.switch(a), mode.switch(b)) {
            (Some(switch_a), Some(switch_b)) => switch_a == switch_b,
            _ => true,
        };
        flags
            .iter()
            .all(|&flag| lexicon.has(a, flag) == lexicon.has(b, flag))
            && lexicon.is_layout(a) == lexicon.is_layout(b)
            && lexicon.modes.iter().all(switches_alike)
    }

    fn candidates_left(&mut self, config: Config, token: TokenId, holds: Holds<'_>) -> Left {
        let lexicon = &self.tables.lexicon;
        let mut taken: Vec<TokenId> = Vec::new();
        let mut refused = TokenId::UNKNOWN;
        let mut has_guess = false;
        for rank in 0.. {
            let Some(candidate) = self.candidate(token, rank) else {
                break;
            };
            let verdict = if lexicon.has(candidate, TokenFlags::CONDITIONAL) {
                holds(candidate)
            } else {
                Some(true)
            };
            if verdict == Some(false) {
                continue;
            }
            let is_sure = verdict.is_some();
            let is_contextual = lexicon.has(candidate, TokenFlags::CONTEXTUAL);
            match taken.first() {
                None if is_sure && !is_contextual => return Left::One(candidate),
                Some(&first) if !self.are_scanned_alike(first, candidate) => break,
                _ => {}
            }
            let last = (rank + 1..)
                .map_while(|later| self.candidate(token, later))
                .last();
            let trial = self.try_candidate(config, candidate, last);
            let has_rival = trial.is_contested && last.is_some();
            // Whether it exists for sure, and hides all the candidates after it.
            let is_final = is_sure && (!is_contextual || (trial.is_taken && !has_rival));
            if is_final && trial.is_taken && taken.is_empty() {
                return Left::One(candidate);
            }
            if trial.is_taken {
                taken.push(candidate);
                has_guess |= !is_sure;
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
            _ if has_guess => self.with_guesses(taken),
            _ => Left::Rivals {
                first_guess: taken.len(),
                candidates: taken,
            },
        }
    }

    /// Orders rivals among which a condition is guessed: a keyword is preferred, and the patterns have no order.
    fn with_guesses(&self, taken: Vec<TokenId>) -> Left {
        let is_keyword = |token: &TokenId| self.tables.literal(*token).is_some();
        let (mut candidates, patterns): (Vec<TokenId>, Vec<TokenId>) =
            taken.into_iter().partition(is_keyword);
        let first_guess = candidates.len();
        candidates.extend(patterns);
        Left::Rivals {
            candidates,
            first_guess,
        }
    }

    /// The one candidate of an ambiguous `token` that is left, or else `token` itself.
    pub fn settle(&mut self, config: Config, token: TokenId, holds: Holds<'_>) -> TokenId {
        match self.candidates_left(config, token, holds) {
            Left::One(candidate) => candidate,
            Left::Rivals { .. } => token,
        }
    }

    /// Does what `feed` does, for a token at `position` in the input whose conditions may be known.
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
            Left::Rivals {
                candidates,
                first_guess,
            } => self.step_rivals(
                config,
                Rivals {
                    candidates: &candidates,
                    first_guess,
                    position,
                },
            ),
        }
    }

    /// Does what `Scanner::next_token` does, among the tokens that exist for `config`. The token is
    /// ambiguous only if its candidates are rivals.
    pub fn read(
        &mut self,
        config: Config,
        mut text: Text<'_, '_, impl Automaton>,
        mut skipped: Option<&mut Vec<Leaf>>,
    ) -> Lexeme {
        if self.tables.lexicon.candidates.is_empty() {
            return text.scanner.next_token(text.automaton, text.place, skipped);
        }
        let start = *text.place;
        let skipped_before = skipped.as_ref().map_or(0, |leaves| leaves.len());
        let assumed = self.read_assuming(config, &mut text, true, skipped.as_deref_mut());
        if !assumed.is_guessed {
            return assumed.lexeme;
        }
        *text.place = start;
        if let Some(leaves) = &mut skipped {
            leaves.truncate(skipped_before);
        }
        let assumption = self.guess(config, text.scanner, start);
        self.read_assuming(config, &mut text, assumption, skipped)
            .lexeme
    }

    /// Reads a token. Where an unknown condition decides how the text is scanned, it is taken to be `assumption`.
    pub(super) fn read_assuming(
        &mut self,
        config: Config,
        text: &mut Text<'_, '_, impl Automaton>,
        assumption: bool,
        skipped: Option<&mut Vec<Leaf>>,
    ) -> Assumed {
        let lexicon = &self.tables.lexicon;
        let conditions = text.conditions;
        let mut is_guessed = false;
        let exists = &mut |token: TokenId, span: Span| {
            let verdict = if lexicon.has(token, TokenFlags::CONDITIONAL) {
                conditions(token, span)
            } else {
                Some(true)
            };
            // A guess is only worth making for a token that the parser can take.
            let needs_parser = lexicon.has(token, TokenFlags::CONTEXTUAL)
                || (verdict.is_none() && !lexicon.is_skip(token));
            let can_exist = verdict != Some(false)
                && (!needs_parser || self.try_candidate(config, token, None).is_taken);
            is_guessed |= can_exist && verdict.is_none();
            can_exist && verdict.unwrap_or(assumption)
        };
        let automaton = &mut InContext {
            blind: text.automaton,
            exists,
        };
        let (mut token, end) = text.scanner.next_token(automaton, text.place, skipped);
        if self.tables.is_ambiguous(token) {
            let span = Span::new(text.place.offset, end);
            let assumed =
                self.candidate_to_assume(config, token, &|candidate| conditions(candidate, span));
            is_guessed |= assumed.is_some();
            let holds = |candidate: TokenId| {
                if assumed == Some(candidate) {
                    Some(assumption)
                } else {
                    conditions(candidate, span)
                }
            };
            token = self.settle(config, token, &holds);
        }
        Assumed {
            lexeme: (token, end),
            is_guessed,
        }
    }

    /// The candidate of `token` whose unknown condition decides how the text after it is scanned, if
    /// there is one and the parser can take it. The end of a here-document is such a candidate.
    fn candidate_to_assume(
        &mut self,
        config: Config,
        token: TokenId,
        holds: Holds<'_>,
    ) -> Option<TokenId> {
        let lexicon = &self.tables.lexicon;
        if lexicon.has_fixed_boundaries {
            return None;
        }
        let candidates = lexicon.candidates_of(&token);
        candidates.iter().copied().find(|&candidate| {
            lexicon.has(candidate, TokenFlags::CONDITIONAL)
                && holds(candidate).is_none()
                && !candidates
                    .iter()
                    .all(|&other| self.are_scanned_alike(candidate, other))
                && self.try_candidate(config, candidate, None).is_taken
        })
    }
}
