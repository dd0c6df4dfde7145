//! Looks further ahead where one token is not enough (strong LL(k)).
//!
//! The *rivals* are the productions that a token selects alike. The second token mostly tells them
//! apart, and [`Seconds`] finds that cheaply. Under `#[lookahead(*)]`, whatever the second token
//! leaves open is left to the parser.
//!
//! Otherwise each rival is followed token by token, as a set of parser stacks, for as long as
//! another rival can read the same tokens. In `s = "a" "b" "c" | "a" "b" "d" | "a" "e";` the third
//! rival drops out at the second token, and only the path `"a" "b"` is followed to a third.
//!
//! When a stack runs out, any call of its nonterminal may go on: the decision does not depend on
//! the caller, which is what "strong" means. The number of paths can be exponential in the number
//! of tokens, so the work is counted and limited.

use super::Decision;
use crate::collections::Numbering;
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::limits;
use crate::sets::{Position, Seconds, Sets, TokenSet};

/// Why lookahead did not settle a conflict.
pub enum Undecided {
    /// Two rivals can both begin with these tokens.
    Alike(Vec<TokenId>),
    /// The analysis reached its limit of work.
    TooMuchWork,
}

/// Makes the decisions that need more than one token. The grammar must not be left-recursive.
pub struct Lookahead<'a> {
    bnf: &'a Bnf,
    sets: &'a Sets,
    starts: &'a [NonterminalId],
    seconds: Seconds<'a>,
    /// The stacks that lie below other stacks. Each is stored once, so indices can be compared.
    lower_stacks: Vec<Stack>,
    /// Gives the index in `lower_stacks` for the key of a stack.
    lower_stack_numbers: Numbering,
    /// The number of parser positions visited so far, for all decisions.
    pub work: usize,
    /// The most that `work` may ever be.
    total_limit: usize,
    /// The most that `work` may be by the end of the current decision.
    decision_limit: usize,
}

/// A state that a parser can be in.
#[derive(Clone, Copy)]
struct Stack {
    /// The symbol that the parser comes to next.
    top: Position,
    /// The stack to return to, as an index into `Lookahead::lower_stacks`. It is `None` where the
    /// caller is not known.
    below: Option<usize>,
}

impl Stack {
    /// The stack as a key of a [`Numbering`].
    fn key(self) -> [usize; 4] {
        [
            self.top.nonterminal.0,
            self.top.alternative,
            self.top.index,
            self.below.unwrap_or(usize::MAX),
        ]
    }

    /// The stack once the symbol on top has been matched.
    fn advanced(mut self, bnf: &Bnf) -> Stack {
        let production = self.top.production(bnf);
        let rest = production.after(self.top.index);
        self.top.index = production.symbols.len() - rest.len();
        self
    }
}

/// A production that is still in question after some tokens.
struct Rival {
    alternative: usize,
    /// The states that the parser can be in if it has chosen the production and read the tokens.
    stacks: Vec<Stack>,
}

/// Items grouped by token, in the order of the tokens.
struct ByToken<T> {
    groups: Vec<(TokenId, Vec<T>)>,
}

impl<T> ByToken<T> {
    fn new() -> Self {
        ByToken { groups: Vec::new() }
    }

    /// The items of `token`. An empty group is added if the token has none.
    fn group(&mut self, token: TokenId) -> &mut Vec<T> {
        let index = self.groups.partition_point(|(other, _)| *other < token);
        if !matches!(self.groups.get(index), Some((found, _)) if *found == token) {
            self.groups.insert(index, (token, Vec::new()));
        }
        let (_, items) = &mut self.groups[index];
        items
    }
}

impl<'a> Lookahead<'a> {
    /// `total_limit` is the number of parser positions that all decisions together may visit.
    pub fn new(
        bnf: &'a Bnf,
        sets: &'a Sets,
        starts: &'a [NonterminalId],
        total_limit: usize,
    ) -> Self {
        Lookahead {
            bnf,
            sets,
            starts,
            seconds: Seconds::new(bnf, sets),
            lower_stacks: Vec::new(),
            lower_stack_numbers: Numbering::default(),
            work: 0,
            total_limit,
            decision_limit: 0,
        }
    }

    /// The decision on the token after `token`, among the productions `rivals` of `nonterminal`.
    ///
    /// It may look at `count` tokens, `token` included. `count` may be [`limits::UNBOUNDED`].
    pub fn decide(
        &mut self,
        nonterminal: NonterminalId,
        rivals: &[usize],
        token: TokenId,
        count: usize,
    ) -> Result<Decision, Undecided> {
        let end = self.sets.firsts.end;
        let is_unbounded = count == limits::UNBOUNDED;
        if count == 1 || (token == end && !is_unbounded) {
            return Err(Undecided::Alike(vec![token]));
        }

        let (mut decision, shared_seconds) = self.by_second_token(nonterminal, rivals, token);
        let Some(&second) = shared_seconds.tokens().first() else {
            // No second token comes after the end of the input, so there the tie is still open.
            decision.is_open = token == end;
            return Ok(decision);
        };
        if is_unbounded {
            decision.is_open = true;
            return Ok(decision);
        }
        if count == 2 {
            return Err(Undecided::Alike(vec![token, second]));
        }
        self.by_stacks(nonterminal, rivals, token, count)
    }

    /// The decision for the second tokens that select a single rival, and the set of the second
    /// tokens that leave several.
    fn by_second_token(
        &mut self,
        nonterminal: NonterminalId,
        rivals: &[usize],
        token: TokenId,
    ) -> (Decision, TokenSet) {
        let end = self.sets.firsts.end;
        let mut selects = vec![TokenSet::new(end); self.bnf[nonterminal].productions.len()];
        for &rival in rivals {
            selects[rival] = self.seconds.after(nonterminal, rival, token);
        }
        let shared = TokenSet::in_several(end, rivals.iter().map(|&rival| &selects[rival]));
        for &rival in rivals {
            selects[rival] = selects[rival].without(&shared);
        }
        let decision = Decision {
            selects,
            rivals: rivals.to_vec(),
            ..Decision::default()
        };
        (decision, shared)
    }

    /// Answers [`Lookahead::decide`] by following parser stacks.
    fn by_stacks(
        &mut self,
        nonterminal: NonterminalId,
        alternatives: &[usize],
        token: TokenId,
        count: usize,
    ) -> Result<Decision, Undecided> {
        self.decision_limit = (self.work + limits::LOOKAHEAD_WORK).min(self.total_limit);
        let mut rivals = Vec::new();
        for &alternative in alternatives {
            let start = Stack {
                top: Position::start_of(nonterminal, alternative),
                below: None,
            };
            let mut moves = self.moves(vec![start])?;
            rivals.push(Rival {
                alternative,
                stacks: std::mem::take(moves.group(token)),
            });
        }
        self.separate(nonterminal, rivals, &mut vec![token], count)
    }

    /// The decision on the next token among `rivals`, all of which have read the tokens `read`.
    /// It calls itself for each token that leaves several rivals, until `count` tokens are read.
    fn separate(
        &mut self,
        nonterminal: NonterminalId,
        rivals: Vec<Rival>,
        read: &mut Vec<TokenId>,
        count: usize,
    ) -> Result<Decision, Undecided> {
        let end = self.sets.firsts.end;
        if read.len() == count || read.last() == Some(&end) {
            return Err(Undecided::Alike(read.clone()));
        }
        let mut decision = Decision {
            selects: vec![TokenSet::new(end); self.bnf[nonterminal].productions.len()],
            rivals: rivals.iter().map(|rival| rival.alternative).collect(),
            ..Decision::default()
        };

        let mut survivors_by_token = ByToken::new();
        for rival in rivals {
            for (token, stacks) in self.moves(rival.stacks)?.groups {
                survivors_by_token.group(token).push(Rival {
                    alternative: rival.alternative,
                    stacks,
                });
            }
        }
        for (token, survivors) in survivors_by_token.groups {
            if let [winner] = &survivors[..] {
                decision.selects[winner.alternative].insert(token);
            } else {
                read.push(token);
                let further = self.separate(nonterminal, survivors, read, count)?;
                read.pop();
                decision.add_further(token, further, end);
            }
        }
        Ok(decision)
    }

    /// Each token that one of `stacks` can read next, with the stacks after it. The end of the
    /// input has no stacks after it.
    fn moves(&mut self, stacks: Vec<Stack>) -> Result<ByToken<Stack>, Undecided> {
        let bnf = self.bnf;
        let mut moves = ByToken::new();
        let mut seen = Numbering::default();
        let mut pending = stacks;
        while let Some(stack) = pending.pop() {
            self.work += 1;
            if self.work > self.decision_limit {
                return Err(Undecided::TooMuchWork);
            }
            if !seen.insert(&stack.key()) {
                continue;
            }
            match stack.top.production(bnf).symbols.get(stack.top.index) {
                Some(Symbol::Token(token)) => moves.group(*token).push(stack.advanced(bnf)),
                Some(Symbol::Step(_)) => pending.push(stack.advanced(bnf)),
                Some(Symbol::Call(call)) => {
                    let below = Some(self.store(stack.advanced(bnf)));
                    for alternative in 0..bnf[call.callee].productions.len() {
                        let top = Position::start_of(call.callee, alternative);
                        pending.push(Stack { top, below });
                    }
                }
                None => {
                    if let Some(below) = stack.below {
                        pending.push(self.lower_stacks[below]);
                        continue;
                    }
                    // The caller is not known, so the parser may return to any of them.
                    let finished = stack.top.nonterminal;
                    for &top in &self.seconds.uses[finished] {
                        let at_call = Stack { top, below: None };
                        pending.push(at_call.advanced(bnf));
                    }
                    if self.starts.contains(&finished) {
                        moves.group(self.sets.firsts.end);
                    }
                }
            }
        }
        Ok(moves)
    }

    /// The index of `stack` in `lower_stacks`, to which it is added if it is new.
    fn store(&mut self, stack: Stack) -> usize {
        let index = self.lower_stack_numbers.number(&stack.key());
        if index == self.lower_stacks.len() {
            self.lower_stacks.push(stack);
        }
        index
    }
}
