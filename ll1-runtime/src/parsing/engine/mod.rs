//! The table-driven predictive parser: it is fed one token at a time and runs no action.
//!
//! It takes a token exactly if some sentence can have it there. A [`Config`] is small and can be
//! saved, which makes the expected set, repair, completion and samples a matter of trying tokens.
//! Where the next token does not decide, `rivals` goes every way at once.

mod candidates;
mod doubts;
mod rivals;
mod trails;

pub use candidates::{Conditions, Text, UNKNOWN_CONDITIONS};
pub use rivals::MOST_WORK;
pub use trails::Choice;

use super::operators::Forbidden;
use crate::cactus::{Cactus, Frozen, Top};
use crate::scanning::Linked;
use alloc::vec::Vec;
use ll1_format::{Address, Code, Level, Lexeme, Op, Program, Tables, TokenId};
use trails::{Trail, Trails};

/// The frames that a fingerprint covers, from the top.
const FINGERPRINTED: usize = 8;

#[derive(Clone, Copy, Default)]
pub struct Frame {
    callee: Address,
    level: Level,
    /// Where the caller goes on.
    resume: Address,
    /// Whether a return from it has to go through `rivals`.
    is_shared: bool,
    /// Whether it or a frame below it has several callers.
    is_forked: bool,
    depth: u32,
    /// The fewest tokens that finish the input once this call has returned.
    cost: u32,
}

/// The parser's state between two tokens: one thread, and a link to its rivals.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Syntax,
    TooDeep,
    TooAmbiguous,
}

/// All that only rivals need. It is reached through these pointers, so a program whose grammar has none leaves it out.
#[derive(Clone, Copy)]
pub struct Rivalry {
    feed: fn(&mut Engine, &mut Config, TokenId) -> Result<(), Refusal>,
    pub read: fn(&mut Engine, Config, Text<'_, '_, Linked>) -> Lexeme,
}

impl Rivalry {
    pub const ANY: Rivalry = Rivalry {
        feed: |engine, config, token| match engine.tables.is_ambiguous(token) {
            true => engine.feed_ambiguous(config, token, 0, &|_| None),
            false => engine.step_rivals(config, &[token], 0),
        },
        read: |engine, config, text| engine.read(config, text, None),
    };
    pub const NONE: Rivalry = Rivalry {
        feed: |_, _, _| Err(Refusal::Syntax),
        read: |_, _, text| text.scanner.next_token(text.automaton, text.place, None),
    };
}

pub struct Engine<'a> {
    pub tables: &'a Tables,
    pub frames: Cactus<Frame>,
    /// The open calls of another parser, for which this one reads ahead. They lie below all frames.
    pub outer: Vec<Op>,
    /// An external lexer's ambiguous tokens, which no table can know.
    pub own_candidates: Vec<Vec<TokenId>>,
    /// The instructions that rivals have run so far.
    pub work: usize,
    pub rivalry: Rivalry,
    max_depth: u32,
    threads: Vec<Config>,
    step: rivals::Step,
    /// The choices of each thread, if they are wanted.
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
            work: 0,
            max_depth: tables.program.max_depth,
            threads: Vec::new(),
            step: rivals::Step::default(),
            trails: None,
            watched: None,
        }
    }

    /// Forgets all configurations, and gives that of the outer parser, which counts its nesting itself.
    pub fn restart(&mut self, at: Address, forbidden: Forbidden) -> Config {
        self.frames.thaw(Frozen::NOTHING);
        self.threads.clear();
        self.trails.get_or_insert_default().clear();
        self.max_depth = u32::MAX;
        Config {
            stack: Top::outer(self.outer.len()),
            forbidden,
            ..Config::new(at)
        }
    }

    /// The top frame and the stack below it.
    #[inline(always)]
    fn frame(&self, stack: Top) -> Option<(Frame, Top)> {
        self.frames.peek(stack).or_else(|| {
            let below = stack.outer_length().checked_sub(1)?;
            let call = self.outer[below];
            Some((
                Frame {
                    level: call.level(),
                    resume: call.next(),
                    ..Frame::default()
                },
                Top::outer(below),
            ))
        })
    }

    /// The frame for the instruction `call` on top of `stack`.
    #[inline(always)]
    fn new_frame(&self, call: Op, stack: Top) -> Frame {
        let below = self
            .frames
            .peek(stack)
            .map_or(Frame::default(), |(frame, _)| frame);
        Frame {
            callee: call.callee(),
            level: call.level(),
            resume: call.next(),
            is_shared: false,
            is_forked: below.is_forked,
            depth: below.depth + call.nesting(),
            cost: below
                .cost
                .saturating_add(self.tables.program.cost(call.next())),
        }
    }

    /// Takes one token. After a refusal `config` is spoilt, so freeze and copy it to try a token.
    #[inline(always)]
    pub fn feed(&mut self, config: &mut Config, token: TokenId) -> Result<(), Refusal> {
        if self.tables.is_ambiguous(token) {
            return (self.rivalry.feed)(self, config, token);
        }
        self.feed_plain::<false>(config, token)
    }

    #[inline(always)]
    fn feed_plain<const WATCHES: bool>(
        &mut self,
        config: &mut Config,
        token: TokenId,
    ) -> Result<(), Refusal> {
        if config.rival == 0 {
            if let Some(outcome) = self.run::<WATCHES>(config, token) {
                return outcome;
            }
        }
        (self.rivalry.feed)(self, config, token)
    }

    /// `config` after `token`, exactly if some sentence can have it there. `config` is kept as it is.
    pub fn after(&mut self, mut config: Config, token: TokenId) -> Result<Config, Refusal> {
        self.frames.freeze(config.stack);
        self.feed(&mut config, token).map(|()| config)
    }

    /// Runs a lone thread until `token` is shifted or refused. Gives none where the thread forks.
    #[inline(always)]
    fn run<const WATCHES: bool>(
        &mut self,
        config: &mut Config,
        token: TokenId,
    ) -> Option<Result<(), Refusal>> {
        let program: &Program = &self.tables.program;
        let (mut at, mut stack) = (config.at, config.stack);
        // The order of the tests is that of `straight::run`, for its reason.
        let outcome = loop {
            let mut op = program.op(at);
            while op.code() == Code::CLOSE {
                at = op.next();
                op = program.op(at);
            }
            if WATCHES {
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
                (at, stack) = (op.callee(), self.frames.push(stack, frame));
            } else if matches!(op.code(), Code::RETURN | Code::CLOSE_AND_RETURN) {
                match self.frame(stack) {
                    Some((frame, _)) if frame.is_shared => break None,
                    Some((frame, below)) => (at, stack) = (frame.resume, below),
                    None => break Some(Err(Refusal::Syntax)),
                }
            } else if matches!(op.code(), Code::FAIL | Code::SHIFT) {
                at = op.next();
                break Some(if op.code() == Code::SHIFT && op.token() == token {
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
        (config.at, config.stack) = (at, stack);
        outcome
    }

    /// The instruction after one that neither reads a token nor changes the stack. A look past the next token
    /// leads to the forks of its rivals.
    #[inline(always)]
    fn pass_over(&self, op: Op, stack: Top, forbidden: &mut Forbidden) -> Address {
        match op.code() {
            Code::TAIL_CALL => op.callee(),
            Code::GUARD | Code::FORBID => {
                forbidden.run(op, self.frame(stack).map_or(0, |(frame, _)| frame.level))
            }
            _ => op.next(),
        }
    }

    /// Ends the rules that can only end, so that more configurations which take the same inputs are the [`same`](Engine::same).
    pub fn unwind(&self, config: &mut Config) {
        while config.rival == 0 {
            let op = self.tables.program.op(config.at);
            match (op.code(), self.frames.peek(config.stack)) {
                (Code::CLOSE, _) => config.at = op.next(),
                (Code::RETURN | Code::CLOSE_AND_RETURN, Some((frame, below)))
                    if !frame.is_shared =>
                {
                    (config.at, config.stack) = (frame.resume, below)
                }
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

    /// Whether one thread is left, with one stack.
    pub fn is_settled(&self, config: &Config) -> bool {
        config.rival == 0
            && self
                .frames
                .peek(config.stack)
                .is_none_or(|(frame, _)| !frame.is_forked)
    }

    /// Gives up the memory of all other configurations, if that is worth the time.
    pub fn compact(&mut self, config: &mut Config) {
        if self.is_settled(config) && self.frames.is_sparse(config.stack) {
            config.stack = self.frames.compact(config.stack);
            self.threads.clear();
        }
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

    /// Equal for configurations that are the [`same`](Engine::same), and seldom for others.
    pub fn fingerprint(&self, config: &Config) -> u32 {
        let frames = core::iter::successors(self.frames.peek(config.stack), |top| {
            self.frames.peek(top.1)
        });
        let mix = |hash: u32, frame: Frame| {
            (hash ^ frame.cost << 16 ^ u32::from(frame.resume.0))
                .wrapping_mul(0x9E37_79B1)
                .rotate_left(13)
        };
        frames
            .take(FINGERPRINTED)
            .fold(u32::from(config.at.0) << 8, |hash, (frame, _)| {
                mix(hash, frame)
            })
    }

    /// True only if the two take the same inputs from here on.
    pub fn same(&self, a: &Config, b: &Config) -> bool {
        let mut others = self.threads(*b);
        let is_same = |a: Config, b: Config| {
            (a.at, a.forbidden) == (b.at, b.forbidden) && self.same_stacks(a.stack, b.stack)
        };
        self.threads(*a)
            .all(|thread| others.next().is_some_and(|other| is_same(thread, other)))
            && others.next().is_none()
    }

    /// Whether the last token went on with an operand, as an operator. `before` is what was frozen before it.
    pub fn took_operator(&self, config: &Config, before: Frozen) -> bool {
        self.threads(*config).any(
            |Config {
                 mut at, mut stack, ..
             }| {
                while let Some((frame, below)) =
                    self.frames.peek(stack).filter(|_| before.is_before(stack))
                {
                    (at, stack) = (frame.resume, below);
                }
                self.tables.program.is_after_operator(at)
            },
        )
    }

    /// The `#[name]` of the outermost rule that the last token began, in any thread.
    /// `before` is what was frozen before that token.
    pub fn begun_rule(&self, config: &Config, before: Frozen) -> Option<&'a str> {
        let name_in = |thread: Config| {
            let (mut stack, mut name) = (thread.stack, None);
            while let Some((frame, below)) =
                self.frames.peek(stack).filter(|_| before.is_before(stack))
            {
                let named = self
                    .tables
                    .program
                    .named_rules
                    .iter()
                    .find(|rule| rule.start == frame.callee);
                (stack, name) = (below, named.map(|rule| &*rule.name).or(name));
            }
            name
        };
        self.threads(*config).find_map(name_in)
    }
}
