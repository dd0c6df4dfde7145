//! Answers the questions that a parser with one stack cannot: which candidate an ambiguous token is,
//! and which way to go where the next few tokens do not tell.
//!
//! The parser tells the predictor of its open calls. For a hard question, an engine reads ahead from
//! there until one thread is left. All of that thread's choices become a *script*, so that no decision
//! inside the stretch has to read ahead again. Where the grammar has a lookahead automaton for the
//! question, that is tried first, and mostly makes the engine needless.

mod ahead;
mod lookahead_automaton;

pub use ahead::{Ahead, Listed, Scanned};

use super::engine::{Choice, Conditions, Config, Engine, Refusal, Text};
use super::limits::with_enough_stack;
use super::operators::Forbidden;
use crate::Span;
use crate::scanning::{Leaf, Linked};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use ll1_format::{Address, Code, Lexeme, Op, Tables, TokenFlags, TokenId};

/// Past so many recorded choices a script is cut short, so that one long decision takes little memory.
/// The decisions after the cut then read ahead themselves. They are never cut, so no text is read ahead more than twice.
const LONGEST_SCRIPT: usize = 4096;

/// Nested decisions run their automata over the same tokens. Once the automata have read so many
/// times the input, the engine takes over, which reads each token once.
const MOST_AUTOMATON_PASSES: usize = 4;
const FREE_AUTOMATON_TOKENS: usize = 1000;

pub struct Predictor<'a> {
    pub engine: Engine<'a>,
    script: Script,
    uses_automata: bool,
    automaton_tokens: usize,
    /// How far the engine has ever read, as [`ahead::Fed`] counts. Only a token past that earns credit.
    furthest: usize,
    /// How far the last prediction whose script was cut has read.
    cut_until: usize,
    has_guessed: bool,
}

/// The choices that have been made in advance, each kind in order.
#[derive(Default)]
struct Script {
    forks: VecDeque<Op>,
    /// Each with the position of its ambiguous token.
    candidates: VecDeque<(usize, TokenId)>,
}

impl<'a> Predictor<'a> {
    /// A predictor for a parser that runs no action.
    pub fn new(tables: &'a Tables) -> Self {
        Predictor {
            engine: Engine::new(tables),
            script: Script::default(),
            uses_automata: !tables.program.lookahead_starts.is_empty(),
            automaton_tokens: 0,
            furthest: 0,
            cut_until: 0,
            has_guessed: false,
        }
    }

    /// A lookahead automaton does not check the text that it passes. If that text has an error, the
    /// parser would run actions that the engine's answer would have kept it from. So the typed parser
    /// uses the automata only if it runs no code of the user's.
    pub fn for_typed_parser(tables: &'a Tables) -> Self {
        let mut predictor = Predictor::new(tables);
        predictor.uses_automata &= !tables.program.runs_user_code;
        predictor
    }

    /// Notes that the parser has run the instruction `call`.
    #[inline(always)]
    pub fn enter(&mut self, call: Op) {
        self.engine.outer.push(call);
    }

    /// Notes that the parser's innermost call has returned.
    #[inline(always)]
    pub fn leave(&mut self) {
        self.engine.outer.pop();
    }

    /// Whether decisions have been made in advance, so that only [`Predictor::decide`] may make the next.
    #[inline(always)]
    pub fn has_script(&self) -> bool {
        !self.script.forks.is_empty()
    }

    /// Whether the last prediction failed with the conditions as they were, and so had to guess them.
    pub fn has_guessed(&self) -> bool {
        self.has_guessed
    }

    /// Drops the script, since a condition that it relied on has changed.
    pub fn forget(&mut self) {
        self.script.forks.clear();
        self.script.candidates.clear();
        self.has_guessed = false;
    }

    /// The fork to take at the instruction `look`, which looks past the next token. It is `None` if no sentence goes on.
    pub fn decide(&mut self, look: Op, forbidden: Forbidden, ahead: &mut dyn Ahead) -> Option<Op> {
        if let Some(fork) = self.script.forks.pop_front() {
            return Some(fork);
        }
        let program = &self.engine.tables.program;
        let mut op = look;
        while op.code() == Code::CHOOSE {
            op = program.op(program.choose(op, ahead.peek(&mut self.engine, op.distance())));
        }
        let is_only_fork = op.next() == Address::FAIL;
        if is_only_fork {
            return Some(op);
        }
        // The tables of any other grammar tell all, so the text has an error. Its calls are not known here.
        if !program.needs_predictor {
            return None;
        }
        let all_forks = look.next();
        if let Some(winner) = self.run_automaton(all_forks, ahead) {
            let forks = core::iter::successors(Some(program.op(all_forks)), |fork| {
                Some(program.op(fork.next()))
            });
            return forks
                .take_while(|fork| fork.code() == Code::FORK)
                .find(|fork| fork.alternative() == winner);
        }
        self.predict(all_forks, forbidden, ahead);
        self.script.forks.pop_front()
    }

    /// The alternative or the candidate that the lookahead automaton of the instruction `at` finds.
    fn run_automaton(&mut self, at: Address, ahead: &mut dyn Ahead) -> Option<u16> {
        let program = &self.engine.tables.program;
        let allowed = MOST_AUTOMATON_PASSES * ahead.tokens_before() + FREE_AUTOMATON_TOKENS;
        if !self.uses_automata || self.automaton_tokens >= allowed {
            return None;
        }
        let first = program.op(Address(program.lookahead_starts.get(at.index())));
        let outcome = ahead.run_automaton(&mut self.engine, first);
        self.automaton_tokens += outcome.tokens_read;
        outcome.winner
    }

    /// Writes the script for a parser at the instruction `at`. It stays empty if no sentence goes on.
    #[inline(never)]
    fn predict(&mut self, at: Address, forbidden: Forbidden, ahead: &mut dyn Ahead) {
        self.forget();
        with_enough_stack(|| {
            if self.read_until_settled(at, forbidden, ahead).is_ok()
                || !ahead.stop_asking_conditions()
            {
                return;
            }
            // An action on the way might change a condition. So they are guessed, and only the first choice is kept.
            self.has_guessed = true;
            if self.read_until_settled(at, forbidden, ahead).is_ok() {
                let is_at_fork = self.engine.tables.program.op(at).code() == Code::FORK;
                self.script.forks.truncate(usize::from(is_at_fork));
                self.script.candidates.truncate(usize::from(!is_at_fork));
            }
        });
    }

    fn read_until_settled(
        &mut self,
        at: Address,
        forbidden: Forbidden,
        ahead: &mut dyn Ahead,
    ) -> Result<(), Refusal> {
        let mut config = self.engine.restart(at, forbidden);
        // Without an open decision, which candidates are rivals depends on what else is undecided.
        let mut may_cut = self.engine.tables.program.has_open_decision;
        let cut_until = self.cut_until;
        ahead.feed(
            &mut self.engine,
            &mut config,
            &mut |engine, config, position| {
                if position >= self.furthest {
                    self.furthest = position + 1;
                    engine.meter.earn();
                }
                engine.meter.spend(1);
                if engine.is_settled(config) {
                    return true;
                }
                may_cut &= position >= cut_until;
                if may_cut && engine.stop_recording_past(LONGEST_SCRIPT) {
                    self.cut_until = position;
                }
                engine.compact(config);
                false
            },
        )?;
        self.engine
            .choices_backwards(&config, &mut |choice| match choice {
                Choice::Fork(fork) => self.script.forks.push_front(fork),
                Choice::Candidate { position, token } => {
                    self.script.candidates.push_front((position, token))
                }
                Choice::Silent => {}
            });
        Ok(())
    }

    /// The candidate that the script has for the token at `position`.
    fn scripted_candidate(&mut self, position: usize) -> Option<TokenId> {
        let &(scripted_position, token) = self.script.candidates.front()?;
        if scripted_position != position {
            return None;
        }
        self.script.candidates.pop_front();
        Some(token)
    }

    /// What the token at `position` is. `token` is still ambiguous if its candidates are rivals.
    fn pick_candidate(
        &mut self,
        at: Address,
        token: TokenId,
        position: usize,
        ahead: &mut dyn Ahead,
    ) -> TokenId {
        if let Some(candidate) = self.scripted_candidate(position) {
            return candidate;
        }
        if self.engine.meter.is_exhausted() {
            return TokenId::UNKNOWN;
        }
        if !self.engine.tables.is_ambiguous(token) {
            return token;
        }
        self.predict(at, Forbidden::default(), ahead);
        self.scripted_candidate(position)
            .unwrap_or(TokenId::UNKNOWN)
    }

    /// Starts the engine at the instruction `at`, to try the candidates of the parser's next token.
    fn restart_for_token(&mut self, at: Address) -> Config {
        self.engine.meter.earn();
        self.engine.restart(at, Forbidden::default())
    }

    /// What the ambiguous `token`, the next of `listed`, is to a parser at the instruction `at`.
    pub fn settle_listed<F>(
        &mut self,
        at: Address,
        token: TokenId,
        listed: &mut Listed<F>,
    ) -> TokenId
    where
        Listed<F>: Ahead,
    {
        if let Some(candidate) = self.scripted_candidate(listed.next) {
            return candidate;
        }
        let lexicon = &self.engine.tables.lexicon;
        let is_guessed = lexicon.has(lexicon.candidates_of(&token)[0], TokenFlags::CONDITIONAL);
        if is_guessed && !self.has_script() {
            if let Some(candidate) = self.run_automaton(at, listed) {
                return TokenId(candidate);
            }
        }
        let config = self.restart_for_token(at);
        let token = self.engine.settle(config, token, &|_| None);
        self.pick_candidate(at, token, listed.next, listed)
    }

    /// The next token of a text, to a parser at the instruction `at`. `text.lexeme` is the ambiguous
    /// token that the scanner has found by itself. `text.place` moves over what turns out to be skipped.
    pub fn settle(
        &mut self,
        at: Address,
        text: &mut Scanned<'_, '_>,
        conditions: Conditions<'_>,
        skipped: Option<&mut Vec<Leaf>>,
    ) -> Lexeme {
        let config = self.restart_for_token(at);
        if self.engine.tables.lexicon.has_fixed_boundaries {
            let (token, end) = text.lexeme;
            let span = Span::new(text.place.offset, end);
            let token = self
                .engine
                .settle(config, token, &|candidate| conditions(candidate, span));
            text.lexeme = (token, end);
        } else {
            let Scanned { scanner, place, .. } = text;
            text.lexeme = self.engine.read(
                config,
                Text {
                    scanner,
                    automaton: &mut Linked,
                    place,
                    conditions,
                },
                skipped,
            );
        }
        let (token, end) = text.lexeme;
        // An empty token has the offset of the token after it, whose entry in the script it must not take.
        if end == text.place.offset {
            return (token, end);
        }
        (self.pick_candidate(at, token, text.place.offset, text), end)
    }
}
