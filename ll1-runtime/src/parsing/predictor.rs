//! Answers the questions that a parser with one stack cannot: what an ambiguous token is, and which way
//! to go where the next tokens do not tell.
//!
//! The parser tells the predictor of its open calls. For a hard question an engine reads ahead from there until
//! one thread is left. All of that thread's choices become a script, so no decision inside reads ahead again.

use super::engine::{Choice, Conditions, Config, Engine, Refusal, Text, UNKNOWN_CONDITIONS};
use super::operators::Forbidden;
use crate::Span;
use crate::scanning::{Leaf, Linked, Place, Scanner};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use ll1_format::{Address, Code, Lexeme, Op, Tables, TokenFlags, TokenId};

/// The tokens from the next one on.
pub trait Ahead {
    /// The token `distance` places after the next, as far as that can be said without the parser.
    fn peek(&mut self, engine: &mut Engine, distance: usize) -> TokenId;

    /// Runs the skim that starts at `first`. Gives the fork that it has found, and the count of tokens that it has read.
    fn skim(&mut self, engine: &mut Engine, first: Op) -> (Option<Op>, usize);

    /// How far the parse has got, in a unit that is no larger than a token.
    fn progress(&self) -> usize;

    /// Feeds tokens to `engine` until `config` is settled.
    fn feed(&mut self, engine: &mut Engine, config: &mut Config) -> Result<(), Refusal>;

    /// Stops asking the `#[when]` conditions of later tokens. False if none was asked anyway.
    fn doubt_conditions(&mut self) -> bool {
        false
    }
}

#[inline(always)]
fn skim(tables: &Tables, mut op: Op, mut next: impl FnMut() -> TokenId) -> (Option<Op>, usize) {
    let (program, mut count) = (&tables.program, 0);
    while op.code() == Code::CHOOSE {
        (op, count) = (program.op(program.choose(op, next())), count + 1);
        let mut depth = usize::from(op.code() == Code::SKIP);
        while depth > 0 {
            let token = next();
            count += 1;
            if token < tables.end() {
                depth +=
                    usize::from(program.skipped_brackets.get(token.index()) == op.token().0 + 1);
                depth -= usize::from(token == op.token());
            } else if !tables.is_ambiguous(token) {
                return (None, count);
            }
        }
        op = if op.code() == Code::SKIP {
            program.op(op.next())
        } else {
            op
        };
    }
    ((op.code() == Code::FORK).then_some(op), count)
}

/// Tokens whose lengths are known, by their index.
pub struct Listed<F> {
    pub next: usize,
    /// The first token from an index on, and its own index.
    pub token_from: F,
    /// See [`Ahead::progress`].
    pub progress: usize,
}

impl<F: FnMut(&mut Engine, usize) -> (TokenId, usize)> Ahead for Listed<F> {
    fn peek(&mut self, engine: &mut Engine, distance: usize) -> TokenId {
        (0..distance)
            .fold((TokenId::UNKNOWN, self.next), |last, _| {
                (self.token_from)(engine, last.1 + 1)
            })
            .0
    }

    fn skim(&mut self, engine: &mut Engine, first: Op) -> (Option<Op>, usize) {
        let mut next = self.next;
        skim(engine.tables, first, || {
            let (token, index) = (self.token_from)(engine, next);
            next = index + 1;
            token
        })
    }

    fn progress(&self) -> usize {
        self.progress
    }

    fn feed(&mut self, engine: &mut Engine, config: &mut Config) -> Result<(), Refusal> {
        let mut next = self.next;
        loop {
            let (token, index) = (self.token_from)(engine, next);
            engine.feed_ambiguous(config, token, index, &|_| None)?;
            if engine.is_settled(config) {
                return Ok(());
            }
            next = index + 1;
        }
    }
}

/// The tokens of a text, from the `lexeme` at `place` on.
pub struct Scanned<'s, 'a> {
    pub scanner: &'s mut Scanner<'a>,
    pub place: Place,
    pub lexeme: Lexeme,
    pub conditions: Conditions<'s>,
    /// Whether `conditions` are asked of later tokens too.
    pub trusts_conditions: bool,
}

impl<'s, 'a> Scanned<'s, 'a> {
    pub fn without_conditions(scanner: &'s mut Scanner<'a>, place: Place, lexeme: Lexeme) -> Self {
        Scanned {
            scanner,
            place,
            lexeme,
            conditions: UNKNOWN_CONDITIONS,
            trusts_conditions: false,
        }
    }
}

impl Ahead for Scanned<'_, '_> {
    fn peek(&mut self, _: &mut Engine, distance: usize) -> TokenId {
        let (mut place, lexeme) = (self.place, self.lexeme);
        self.scanner.aside(place, |scanner| {
            scanner.pass(&Linked, &mut place, lexeme);
            scanner.token_ahead(place, distance)
        })
    }

    fn skim(&mut self, engine: &mut Engine, first: Op) -> (Option<Op>, usize) {
        let (mut place, mut own) = (self.place, Some(self.lexeme));
        self.scanner.aside(place, |scanner| {
            skim(engine.tables, first, || {
                let lexeme = own
                    .take()
                    .unwrap_or_else(|| scanner.next_token(&mut Linked, &mut place, None));
                scanner.pass(&Linked, &mut place, lexeme);
                lexeme.0
            })
        })
    }

    fn progress(&self) -> usize {
        self.place.offset
    }

    fn feed(&mut self, engine: &mut Engine, config: &mut Config) -> Result<(), Refusal> {
        let (mut place, mut lexeme, mut conditions) = (self.place, self.lexeme, self.conditions);
        let later = if self.trusts_conditions {
            conditions
        } else {
            UNKNOWN_CONDITIONS
        };
        self.scanner.aside(place, |scanner| {
            loop {
                let span = Span::new(place.offset, lexeme.1);
                engine.feed_ambiguous(config, lexeme.0, place.offset, &|token| {
                    conditions(token, span)
                })?;
                if engine.is_settled(config) {
                    return Ok(());
                }
                scanner.pass(&Linked, &mut place, lexeme);
                conditions = later;
                lexeme = engine.read(
                    *config,
                    Text {
                        scanner,
                        automaton: &mut Linked,
                        place: &mut place,
                        conditions,
                    },
                    None,
                );
            }
        })
    }

    fn doubt_conditions(&mut self) -> bool {
        core::mem::take(&mut self.trusts_conditions)
    }
}

pub struct Predictor<'a> {
    pub engine: Engine<'a>,
    script: VecDeque<Choice>,
    /// The tokens that skims have read.
    skimmed: usize,
}

impl<'a> Predictor<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Predictor {
            engine: Engine::new(tables),
            script: VecDeque::new(),
            skimmed: 0,
        }
    }

    #[inline(always)]
    pub fn enter(&mut self, call: Op) {
        self.engine.outer.push(call);
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.engine.outer.pop();
    }

    /// An action may have changed a condition, so what was read ahead no longer holds.
    pub fn forget(&mut self) {
        self.script.clear();
    }

    /// The fork to take at the instruction `look`, which looks past the next token; none if no sentence goes on.
    pub fn decide(&mut self, look: Op, forbidden: Forbidden, ahead: &mut dyn Ahead) -> Option<Op> {
        let program = &self.engine.tables.program;
        if self.script.is_empty() {
            let mut op = look;
            while op.code() == Code::CHOOSE {
                op = program.op(program.choose(op, ahead.peek(&mut self.engine, op.distance())));
            }
            if op.next() == Address::FAIL {
                return Some(op);
            }
            // A grammar with no predictor has tables that tell all, and its calls are not known here.
            program.needs_predictor.then_some(())?;
            if let Some(winner) = self.skim(look.next(), ahead) {
                let forks = core::iter::successors(Some(program.op(look.next())), |fork| {
                    Some(program.op(fork.next()))
                });
                return forks
                    .take_while(|fork| fork.code() == Code::FORK)
                    .find(|fork| fork.alternative() == winner);
            }
            self.predict(look.next(), forbidden, ahead)?;
        }
        match self.script.pop_front()? {
            Choice::Fork(fork) => Some(fork),
            Choice::Candidate { .. } => None,
        }
    }

    /// Whether decisions have been made in advance, so that only [`Predictor::decide`] may make the next.
    #[inline(always)]
    pub fn has_script(&self) -> bool {
        !self.script.is_empty()
    }

    /// The alternative or the candidate that the skim of the instruction `at` finds.
    ///
    /// Nested decisions skim the same tokens again. Past a few times the input, the engine takes over, which does not.
    fn skim(&mut self, at: Address, ahead: &mut dyn Ahead) -> Option<u16> {
        let program = &self.engine.tables.program;
        let is_worth_it =
            !program.lookahead_starts.is_empty() && self.skimmed < 4 * ahead.progress() + 1000;
        let first =
            is_worth_it.then(|| program.op(Address(program.lookahead_starts.get(at.index()))))?;
        let (fork, count) = ahead.skim(&mut self.engine, first);
        self.skimmed += count;
        fork.map(Op::alternative)
    }

    fn predict(&mut self, at: Address, forbidden: Forbidden, ahead: &mut dyn Ahead) -> Option<()> {
        // An action on the way might have changed a condition. Then only the first choice is worth keeping.
        for length in [usize::MAX, 1] {
            let mut config = self.engine.restart(at, forbidden);
            if ahead.feed(&mut self.engine, &mut config).is_ok() {
                self.engine.choices(&config, &mut self.script);
                self.script.truncate(length);
                return Some(());
            }
            ahead.doubt_conditions().then_some(())?;
        }
        None
    }

    /// The candidate that the script has for the token at `position`.
    fn scripted(&mut self, position: usize) -> Option<TokenId> {
        let Choice::Candidate {
            position: own,
            token,
        } = *self.script.front()?
        else {
            return None;
        };
        (own == position)
            .then(|| self.script.pop_front())
            .map(|_| token)
    }

    /// `token`, which is at `position`; or if its candidates are rivals, the one that wins.
    fn pick_candidate(
        &mut self,
        at: Address,
        token: TokenId,
        position: usize,
        ahead: &mut dyn Ahead,
    ) -> TokenId {
        if self.script.is_empty() && self.engine.tables.is_ambiguous(token) {
            self.predict(at, Forbidden::default(), ahead);
        }
        let otherwise = if self.engine.tables.is_ambiguous(token) {
            TokenId::UNKNOWN
        } else {
            token
        };
        self.scripted(position).unwrap_or(otherwise)
    }

    /// What the next of some known tokens is, to a parser at the instruction `at`.
    pub fn settle_listed<F>(
        &mut self,
        at: Address,
        token: TokenId,
        listed: &mut Listed<F>,
    ) -> TokenId
    where
        Listed<F>: Ahead,
    {
        let is_guess = self.engine.tables.lexicon.has(
            self.engine.tables.lexicon.candidates_of(&token)[0],
            TokenFlags::CONDITIONAL,
        );
        if let Some(candidate) = (is_guess && !self.has_script())
            .then(|| self.skim(at, listed))
            .flatten()
        {
            return TokenId(candidate);
        }
        let config = self.engine.restart(at, Forbidden::default());
        let token = self.engine.settle(config, token, &|_| None);
        self.pick_candidate(at, token, listed.next, listed)
    }

    /// The next token of a text, where the blind scan has given the ambiguous `text.lexeme`. Moves `text.place`
    /// over what turns out to be skipped. `own_conditions` are asked of this token, and not of those after it.
    pub fn settle(
        &mut self,
        at: Address,
        text: &mut Scanned<'_, '_>,
        own_conditions: Conditions<'_>,
        skipped: Option<&mut Vec<Leaf>>,
    ) -> Lexeme {
        let lexicon = &self.engine.tables.lexicon;
        let config = self.engine.restart(at, Forbidden::default());
        if lexicon.has_fixed_boundaries {
            let span = Span::new(text.place.offset, text.lexeme.1);
            text.lexeme.0 = self
                .engine
                .settle(config, text.lexeme.0, &|token| own_conditions(token, span));
        } else {
            let Scanned { scanner, place, .. } = text;
            text.lexeme = self.engine.read(
                config,
                Text {
                    scanner,
                    automaton: &mut Linked,
                    place,
                    conditions: own_conditions,
                },
                skipped,
            );
        }
        let (token, end) = text.lexeme;
        // An empty token has the offset of the one after it.
        if end == text.place.offset {
            (token, end)
        } else {
            (self.pick_candidate(at, token, text.place.offset, text), end)
        }
    }
}
