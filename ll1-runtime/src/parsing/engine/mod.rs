//! The table engine: a predictive parser that is fed one token at a time, and runs no action.
//!
//! It takes a token exactly if some sentence can have that token there. Its state is a [`Config`],
//! which is small and can be saved. So the expected set, repair, completion and samples all come down
//! to trying tokens. One thread runs here. Where the next token does not decide, `rivals` goes every
//! way at once.

mod candidates;
mod events;
mod guesses;
mod merging;
mod meter;
mod rivals;
mod stacks;
mod trails;

pub use candidates::{Conditions, Text, UNKNOWN_CONDITIONS};
pub use meter::Meter;
pub use trails::Choice;

use super::operators::Forbidden;
use crate::cactus::{Cactus, Frozen, Top};
use crate::scanning::Linked;
use alloc::vec::Vec;
use ll1_format::{Address, Code, Lexeme, Op, Program, Tables, TokenId};
use rivals::Rivals;
use stacks::{Frame, Link, height};
use trails::{Trail, Trails};

/// The parser's state between two tokens: one thread, and a link to its rivals.
///
/// It stays valid until the engine is fed another configuration, or for good once its stack is frozen.
#[derive(Clone, Copy)]
pub struct Config {
    at: Address,
    pub stack: Top,
    forbidden: Forbidden,
    trail: Trail,
    /// One more than the index of the next thread in `Engine::threads`, or 0.
    rival: u32,
}

impl Config {
    pub fn new(entry: Address) -> Self {
        Config {
            at: entry,
            stack: Top::EMPTY,
            forbidden: Forbidden::default(),
            trail: Trail::EMPTY,
            rival: 0,
        }
    }
}

/// Why the engine does not take a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Syntax,
    TooDeep,
    /// The meter is exhausted, so no later token is taken either.
    TooAmbiguous,
}

/// The code that only rivals need. It is reached through these pointers, so that a program whose
/// grammar has no rivals does not link it.
#[derive(Clone, Copy)]
pub struct Rivalry {
    feed: fn(&mut Engine<'_>, &mut Config, TokenId) -> Result<(), Refusal>,
    compact: fn(&mut Engine<'_>, &mut Config),
    pub read: fn(&mut Engine<'_>, Config, Text<'_, '_, Linked>) -> Lexeme,
}

impl Rivalry {
    /// Serves every grammar.
    pub const ANY: Rivalry = Rivalry {
        feed: |engine, config, token| {
            if engine.tables.is_ambiguous(token) {
                engine.feed_ambiguous(config, token, 0, &|_| None)
            } else {
                engine.step_rivals(config, Rivals::only(&token))
            }
        },
        compact: |engine, config| engine.compact_graph(config),
        read: |engine, config, text| engine.read(config, text, None),
    };

    /// Serves a grammar that has no ambiguous token, and no decision that looks past the next token.
    pub const NONE: Rivalry = Rivalry {
        feed: |_, _, _| Err(Refusal::Syntax),
        compact: |engine, config| engine.compact_one_stack(config),
        read: |_, _, text| text.scanner.next_token(text.automaton, text.place, None),
    };
}

pub struct Engine<'a> {
    pub tables: &'a Tables,
    pub frames: Cactus<Frame>,
    /// The open calls of another parser, for which this engine reads ahead. They lie below all frames.
    pub outer: Vec<Op>,
    /// The candidates of an external lexer's ambiguous tokens, which no table can know.
    pub own_candidates: Vec<Vec<TokenId>>,
    pub meter: Meter,
    pub rivalry: Rivalry,
    /// Whether a call that its rule ends with gets a frame among rivals too, so that a message can name the callee.
    pub(super) keeps_every_frame: bool,
    /// The fork that was taken last. If the meter runs out, its rule is blamed.
    pub(super) last_fork: Address,
    max_depth: u32,
    /// The second and later threads of each configuration.
    threads: Vec<Config>,
    /// By the index of an entry in `frames`. Only the entries that rivals have pushed have a valid one.
    links: Vec<Link>,
    size_after_compacting: usize,
    step: rivals::Step,
    merging: merging::Merging,
    guesses: guesses::Guesses,
    /// The choices of each thread. Only an engine that reads ahead for another parser needs them.
    trails: Option<Trails>,
    /// Another candidate of the token that is being tried, until the two turn out to be rivals.
    watched: Option<TokenId>,
}

impl<'a> Engine<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Engine::with(tables, Rivalry::ANY)
    }

    pub fn with(tables: &'a Tables, rivalry: Rivalry) -> Self {
        Engine {
            tables,
            rivalry,
            frames: Cactus::new(),
            outer: Vec::new(),
            own_candidates: Vec::new(),
            meter: Meter::new(tables.program.max_work),
            keeps_every_frame: false,
            last_fork: Address::FAIL,
            max_depth: tables.program.max_depth,
            threads: Vec::new(),
            links: Vec::new(),
            size_after_compacting: 0,
            step: rivals::Step::default(),
            merging: merging::Merging::default(),
            guesses: guesses::Guesses::default(),
            trails: None,
            watched: None,
        }
    }

    /// The steps that rivals have taken so far.
    pub fn work(&self) -> usize {
        self.meter.spent() as usize
    }

    /// Forgets all configurations, and gives that of the outer parser, which is `at` an instruction.
    ///
    /// From now on the engine records its choices. It leaves the nesting to the outer parser, and
    /// earning credit to its caller, since it may read one token many times.
    pub fn restart(&mut self, at: Address, forbidden: Forbidden) -> Config {
        self.frames.thaw(Frozen::NOTHING);
        self.threads.clear();
        self.links.clear();
        self.size_after_compacting = 0;
        self.guesses.forget();
        self.trails.get_or_insert_with(Trails::new).clear();
        self.max_depth = u32::MAX;
        Config {
            stack: Top::outer(self.outer.len()),
            forbidden,
            ..Config::new(at)
        }
    }

    /// Stops recording choices if more than `most` are kept, and tells whether it has stopped.
    pub fn stop_recording_past(&mut self, most: usize) -> bool {
        let Some(trails) = &mut self.trails else {
            return false;
        };
        trails.is_recording &= trails.len() <= most;
        !trails.is_recording
    }

    fn earn_for_token(&mut self) {
        if self.trails.is_none() {
            self.meter.earn();
        }
    }

    /// Takes one token. A refusal spoils `config`, so use [`Engine::after`] to try a token.
    #[inline(always)]
    pub fn feed(&mut self, config: &mut Config, token: TokenId) -> Result<(), Refusal> {
        if self.tables.is_ambiguous(token) {
            return (self.rivalry.feed)(self, config, token);
        }
        self.feed_plain::<false>(config, token)
    }

    /// Takes a token that is not ambiguous. See [`Engine::watch`] for `WATCHES`.
    #[inline(always)]
    fn feed_plain<const WATCHES: bool>(
        &mut self,
        config: &mut Config,
        token: TokenId,
    ) -> Result<(), Refusal> {
        if config.rival == 0 && !self.meter.is_exhausted() {
            if let Some(outcome) = self.run::<WATCHES>(config, token) {
                return outcome;
            }
        }
        (self.rivalry.feed)(self, config, token)
    }

    /// `config` after `token`, exactly if some sentence can have that token there. `config` stays valid.
    pub fn after(&mut self, mut config: Config, token: TokenId) -> Result<Config, Refusal> {
        self.frames.freeze(config.stack);
        self.feed(&mut config, token).map(|()| config)
    }

    /// Runs a lone thread until `token` is shifted or refused. Gives `None` where the thread forks.
    #[inline(always)]
    fn run<const WATCHES: bool>(
        &mut self,
        config: &mut Config,
        token: TokenId,
    ) -> Option<Result<(), Refusal>> {
        let program: &Program = &self.tables.program;
        let mut at = config.at;
        let mut stack = config.stack;
        // The tests stand in the order in which instructions tend to follow one another. The processor
        // predicts each apart, which it cannot do for one jump through a table.
        let outcome = loop {
            let mut op = program.op(at);
            while op.code() == Code::CLOSE {
                at = op.next();
                op = program.op(at);
            }
            if WATCHES {
                self.meter.spend(1);
                self.watch(at, token);
            }
            if op.chooses_on_next() {
                at = program.choose(op, token);
                if WATCHES {
                    continue;
                }
                op = program.op(at);
            }
            if op.code() == Code::CALL {
                let frame = self.new_frame(op, stack);
                if frame.depth > self.max_depth {
                    break Some(Err(Refusal::TooDeep));
                }
                at = op.callee();
                stack = self.frames.push(stack, frame);
            } else if matches!(op.code(), Code::RETURN | Code::CLOSE_AND_RETURN) {
                let Some((frame, below)) = self.frame(stack) else {
                    break Some(Err(Refusal::Syntax));
                };
                if frame.is_linked {
                    break None;
                }
                at = frame.resume;
                stack = below;
            } else if matches!(op.code(), Code::FAIL | Code::SHIFT) {
                at = op.next();
                let is_taken = op.code() == Code::SHIFT && op.token() == token;
                break Some(if is_taken {
                    Ok(())
                } else {
                    Err(Refusal::Syntax)
                });
            } else if op.chooses_on_next() {
                at = program.choose(op, token);
            } else if op.code() == Code::FORK {
                break None;
            } else {
                at = self.pass_over(op, stack, &mut config.forbidden);
            }
        };
        config.at = at;
        config.stack = stack;
        outcome
    }

    /// The instruction after one that neither reads a token nor changes the stack. A look past the
    /// next token leads to the forks of its rivals.
    #[inline(always)]
    fn pass_over(&self, op: Op, stack: Top, forbidden: &mut Forbidden) -> Address {
        match op.code() {
            Code::TAIL_CALL => op.callee(),
            Code::GUARD | Code::FORBID => forbidden.run(op, self.level(stack)),
            _ => op.next(),
        }
    }

    /// Ends the rules that can only end, so that more configurations which take the same inputs are
    /// the [`same`](Engine::same).
    pub fn unwind(&self, config: &mut Config) {
        while config.rival == 0 {
            let op = self.tables.program.op(config.at);
            match (op.code(), self.frames.peek(config.stack)) {
                (Code::RETURN | Code::CLOSE_AND_RETURN, Some((frame, below)))
                    if !frame.is_linked =>
                {
                    config.at = frame.resume;
                    config.stack = below;
                }
                _ if op.only_builds_tree() => config.at = op.next(),
                _ => break,
            }
        }
    }

    /// `config` and its rivals, each as a thread.
    fn threads(&self, config: Config) -> impl Iterator<Item = Config> + '_ {
        core::iter::successors(Some(config), |thread| {
            self.threads
                .get((thread.rival as usize).wrapping_sub(1))
                .copied()
        })
    }

    /// The configuration of `threads`, of which there is at least one.
    fn link_threads(&mut self, threads: &[Config]) -> Config {
        let mut rival = 0;
        for &thread in threads[1..].iter().rev() {
            self.threads.push(Config { rival, ..thread });
            rival = self.threads.len() as u32;
        }
        Config {
            rival,
            ..threads[0]
        }
    }

    /// Whether one thread is left, with one stack.
    pub fn is_settled(&self, config: &Config) -> bool {
        config.rival == 0
            && self
                .frames
                .peek(config.stack)
                .is_none_or(|(frame, _)| !frame.is_forked)
    }

    /// How deeply the first thread of `config` nests, without the rules that can only end.
    pub fn open_depth(&self, mut config: Config) -> u32 {
        self.unwind(&mut config);
        self.depth(config.stack)
    }

    /// The fewest tokens that finish the input from `config`.
    pub fn cost(&self, config: &Config) -> u32 {
        let cost = |thread: Config| {
            let below = self
                .frames
                .peek(thread.stack)
                .map_or(0, |(frame, _)| frame.cost);
            below.saturating_add(self.tables.program.cost(thread.at))
        };
        self.threads(*config).map(cost).min().unwrap_or(u32::MAX)
    }

    /// The frames of `stack` that have been pushed since `before` was frozen, the innermost first.
    fn frames_since(&self, stack: Top, before: Frozen) -> impl Iterator<Item = Frame> + '_ {
        let new_frame =
            move |stack: Top| before.is_before(stack).then(|| self.frames.peek(stack))?;
        core::iter::successors(new_frame(stack), move |&(_, below)| new_frame(below))
            .map(|(frame, _)| frame)
    }

    /// Whether the last token went on with an operand, as an operator. `before` is what was frozen before that token.
    pub fn took_operator(&self, config: &Config, before: Frozen) -> bool {
        self.threads(*config).any(|thread| {
            let outermost = self.frames_since(thread.stack, before).last();
            self.tables
                .program
                .is_after_operator(outermost.map_or(thread.at, |frame| frame.resume))
        })
    }

    /// The `#[name]` of the outermost rule that the last token began, in any thread. `before` is what
    /// was frozen before that token.
    pub fn begun_rule(&self, config: &Config, before: Frozen) -> Option<&'a str> {
        let named_rules = &self.tables.program.named_rules;
        let name_of = |frame: Frame| named_rules.iter().find(|rule| rule.start == frame.callee);
        let outermost_name = |thread: Config| {
            self.frames_since(thread.stack, before)
                .filter_map(name_of)
                .last()
        };
        Some(&self.threads(*config).find_map(outermost_name)?.name)
    }
}
