//! The table-driven predictive parser: it is fed one token at a time and runs no action.
//!
//! It takes a token exactly if some sentence can have it there. A [`Config`] is small and can be
//! saved, which makes the expected set, repair, completion and samples a matter of trying tokens.

use super::operators::Forbidden;
use crate::cactus::{Cactus, Top};
use crate::tables::{Program, Tables};
use alloc::vec;
use ll1_format::{Address, Code, MAX_LOOKAHEAD, TokenId};

/// The frames that a fingerprint covers, from the top.
const FINGERPRINTED: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    /// The instruction that made the call.
    call: Address,
    /// Where it goes on.
    resume: Address,
    depth: u32,
    /// The fewest tokens that finish the input once this call has returned.
    cost: u32,
}

/// The parser's state between two tokens.
#[derive(Clone, Copy)]
pub(crate) struct Config {
    at: Address,
    pub stack: Top,
    forbidden: Forbidden,
    /// Tokens that were taken while a decision waits to see further.
    pending: [TokenId; MAX_LOOKAHEAD],
    pending_count: u8,
}

impl Config {
    pub fn new(entry: Address) -> Self {
        Config {
            at: entry,
            stack: Top::EMPTY,
            forbidden: Forbidden::default(),
            pending: [TokenId::UNKNOWN; MAX_LOOKAHEAD],
            pending_count: 0,
        }
    }

    fn pending(&self) -> &[TokenId] {
        &self.pending[..usize::from(self.pending_count)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Syntax,
    TooDeep,
}

enum Progress {
    Shifted,
    NeedsLookahead,
}

pub(crate) struct Engine {
    pub tables: &'static Tables,
    pub frames: Cactus<Frame>,
}

impl Engine {
    pub fn new(tables: &'static Tables) -> Self {
        Engine { tables, frames: Cactus::new() }
    }

    /// Takes one token. After a refusal `config` is spoilt, so freeze and copy it to try a token.
    ///
    /// While a decision waits, this takes any token, and so may refuse a few tokens late.
    #[inline(always)]
    pub fn feed(&mut self, config: &mut Config, token: TokenId) -> Result<(), Refusal> {
        if config.pending_count == 0 {
            if let Progress::Shifted = self.run(config, token, &[])? {
                return Ok(());
            }
        }
        config.pending[usize::from(config.pending_count)] = token;
        config.pending_count += 1;
        self.drain(config)
    }

    /// Whether some sentence has the tokens that `config` is waiting with.
    #[inline]
    pub fn confirm(&mut self, config: &Config) -> Result<(), Refusal> {
        if config.pending_count == 0 { Ok(()) } else { self.cheapest_fork(*config).map(drop) }
    }

    /// `config` after `token`, exactly if some sentence can have it there. `config` is kept as it is.
    pub fn after(&mut self, mut config: Config, token: TokenId) -> Result<Config, Refusal> {
        self.frames.freeze(config.stack);
        self.feed(&mut config, token)?;
        self.confirm(&config).map(|()| config)
    }

    /// Shifts pending tokens until none is left or a decision has to wait.
    #[inline(never)]
    fn drain(&mut self, config: &mut Config) -> Result<(), Refusal> {
        while config.pending_count > 0 {
            let (mut tokens, count) = (config.pending, usize::from(config.pending_count));
            // The end of the input repeats for as far as any decision looks.
            let has_ended = tokens[count - 1] == self.tables.end();
            tokens[count..].fill(self.tables.end());
            let known = if has_ended { MAX_LOOKAHEAD } else { count };
            if let Progress::NeedsLookahead = self.run(config, tokens[0], &tokens[1..known])? {
                break;
            }
            config.pending.copy_within(1.., 0);
            config.pending_count -= 1;
        }
        Ok(())
    }

    /// Follows every way that the waiting decisions could go, and gives the least cost among those
    /// that take all pending tokens.
    fn cheapest_fork(&mut self, config: Config) -> Result<u32, Refusal> {
        let (program, frozen) = (&self.tables.program, self.frames.frozen());
        let (mut forks, mut best) = (vec![config], Err(Refusal::Syntax));
        while let Some(fork) = forks.pop() {
            if fork.pending_count == 0 {
                let cost = self.settled_cost(&fork);
                best = Ok(best.map_or(cost, |least: u32| least.min(cost)));
                continue;
            }
            let mut tried = vec![Address::FAIL];
            for token in self.tables.tokens_and_end() {
                let mut next = Config { at: program.choose(program.op(fork.at), token), ..fork };
                if !tried.contains(&next.at) {
                    tried.push(next.at);
                    self.frames.freeze(fork.stack);
                    match self.drain(&mut next) {
                        Ok(()) => {
                            self.frames.freeze(next.stack);
                            forks.push(next);
                        }
                        Err(Refusal::TooDeep) => best = best.or(Err(Refusal::TooDeep)),
                        Err(Refusal::Syntax) => {}
                    }
                }
            }
        }
        self.frames.thaw(frozen);
        best
    }

    /// Runs until `token` is shifted. `ahead` holds the tokens after it that are known.
    #[inline(always)]
    fn run(&mut self, config: &mut Config, token: TokenId, ahead: &[TokenId]) -> Result<Progress, Refusal> {
        let program: &Program = &self.tables.program;
        let (mut at, mut stack) = (config.at, config.stack);
        // The order of the tests is that of `straight::run`, for its reason.
        let outcome = loop {
            let mut op = program.op(at);
            while op.code() == Code::CLOSE {
                at = op.next();
                op = program.op(at);
            }
            if op.chooses_on_next() {
                at = program.choose(op, token);
                op = program.op(at);
            }
            if op.code() == Code::CALL {
                let (depth, cost) =
                    self.frames.peek(stack).map_or((0, 0), |(frame, _)| (frame.depth, frame.cost));
                let depth = depth + op.nesting();
                if depth > program.max_depth {
                    break Err(Refusal::TooDeep);
                }
                let cost = cost.saturating_add(program.cost(op.next()));
                stack = self.frames.push(stack, Frame { call: at, resume: op.next(), depth, cost });
                at = op.callee();
            } else if matches!(op.code(), Code::RETURN | Code::CLOSE_AND_RETURN) {
                let Some((frame, below)) = self.frames.peek(stack) else { break Err(Refusal::Syntax) };
                (at, stack) = (frame.resume, below);
            } else if matches!(op.code(), Code::FAIL | Code::SHIFT) {
                at = op.next();
                break if op.code() == Code::SHIFT && op.token() == token {
                    Ok(Progress::Shifted)
                } else {
                    Err(Refusal::Syntax)
                };
            } else if op.chooses_on_next() {
                at = program.choose(op, token);
            } else {
                at = match op.code() {
                    Code::CHOOSE => match ahead.get(op.distance() - 1) {
                        Some(&later) => program.choose(op, later),
                        None => break Ok(Progress::NeedsLookahead),
                    },
                    Code::TAIL_CALL => op.callee(),
                    Code::GUARD | Code::FORBID => {
                        let call = self.frames.peek(stack).map(|(frame, _)| program.op(frame.call));
                        config.forbidden.run(op, call.map_or(0, |call| call.level()))
                    }
                    _ => op.next(),
                };
            }
        };
        (config.at, config.stack) = (at, stack);
        outcome
    }

    /// The same as `cost`, leaving out any pending tokens.
    fn settled_cost(&self, config: &Config) -> u32 {
        let below = self.frames.peek(config.stack).map_or(0, |(frame, _)| frame.cost);
        below.saturating_add(self.tables.program.cost(config.at))
    }

    /// The fewest tokens that finish the input from `config`.
    pub fn cost(&mut self, config: &Config) -> u32 {
        match config.pending_count {
            0 => self.settled_cost(config),
            _ => self.cheapest_fork(*config).unwrap_or(u32::MAX),
        }
    }

    /// Equal for configurations that are the [`same`](Engine::same), and seldom for others.
    pub fn fingerprint(&self, config: &Config) -> u32 {
        let frames = core::iter::successors(self.frames.peek(config.stack), |top| self.frames.peek(top.1));
        let mix = |hash: u32, frame: Frame| {
            (hash ^ frame.cost << 16 ^ u32::from(frame.resume.0)).wrapping_mul(0x9E37_79B1).rotate_left(13)
        };
        frames.take(FINGERPRINTED).fold(u32::from(config.at.0) << 8, |hash, (frame, _)| mix(hash, frame))
    }

    /// Whether the two take the same inputs from here on, as far as their stacks show it.
    pub fn same(&self, a: &Config, b: &Config) -> bool {
        let level = |frame: Frame| self.tables.program.op(frame.call).level();
        (a.at, a.forbidden) == (b.at, b.forbidden)
            && a.pending().iter().eq(b.pending())
            && self
                .frames
                .equal(a.stack, b.stack, |x, y| (x.resume, x.cost, level(x)) == (y.resume, y.cost, level(y)))
    }

    /// The `#[name]` of the outermost rule that the last token began.
    pub fn begun_rule(&self, config: &Config) -> Option<&'static str> {
        let program = &self.tables.program;
        let (mut stack, mut name) = (config.stack, None);
        while let Some((frame, below)) =
            self.frames.peek(stack).filter(|_| self.frames.frozen().is_before(stack))
        {
            let named = program.named_rules.iter().find(|rule| rule.start == program.op(frame.call).callee());
            (stack, name) = (below, named.map(|rule| rule.name).or(name));
        }
        name
    }
}
