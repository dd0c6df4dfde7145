//! Looks further ahead where one token is not enough (strong LL(k)).
//!
//! The second token mostly settles it, and under `#[lookahead(*)]` the rest is left to the parser. Else
//! each rival production is followed token by token as a set of parser stacks, and only as long as
//! another rival can read the same. When a stack runs out, any use of its nonterminal may go on.

use super::Decision;
use crate::collections::Numbering;
use crate::grammar::{Bnf, NonterminalId, Symbol, TokenId};
use crate::limits;
use crate::sets::{Position, Seconds, Sets, TokenSet};

pub enum Undecided {
    /// Two rivals can both begin with these tokens.
    Alike(Vec<TokenId>),
    TooMuchWork,
}

/// A position, and the stack to return to as an index into `Lookahead::stacks`.
type Stack = (Position, Option<usize>);

fn key((position, below): Stack) -> [usize; 4] {
    [
        position.nonterminal.0,
        position.alternative,
        position.index,
        below.unwrap_or(usize::MAX),
    ]
}

/// In the order of the tokens.
type ByToken<T> = Vec<(TokenId, Vec<T>)>;

fn entry<T>(entries: &mut ByToken<T>, token: TokenId) -> &mut Vec<T> {
    let index = entries.partition_point(|entry| entry.0 < token);
    if index == entries.len() || entries[index].0 != token {
        entries.insert(index, (token, Vec::new()));
    }
    &mut entries[index].1
}

pub struct Lookahead<'a> {
    bnf: &'a Bnf,
    sets: &'a Sets,
    starts: &'a [NonterminalId],
    seconds: Seconds<'a>,
    stacks: Vec<Stack>,
    numbers: Numbering,
    pub work: usize,
    total_limit: usize,
    work_limit: usize,
}

impl<'a> Lookahead<'a> {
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
            stacks: Vec::new(),
            numbers: Numbering::default(),
            work: 0,
            total_limit,
            work_limit: 0,
        }
    }

    /// The decision among `rivals` after `token`, with `count` tokens in all.
    pub fn decide(
        &mut self,
        nonterminal: NonterminalId,
        rivals: &[usize],
        token: TokenId,
        count: usize,
    ) -> Result<Decision, Undecided> {
        let end = self.sets.firsts.end;
        if count == 1 || token == end && count != limits::UNBOUNDED {
            return Err(Undecided::Alike(vec![token]));
        }
        let (decision, shared) = self.by_second_token(nonterminal, rivals, token);
        match shared.tokens().first() {
            None => {
                return Ok(Decision {
                    is_open: token == end,
                    ..decision
                });
            }
            Some(_) if count == limits::UNBOUNDED => {
                return Ok(Decision {
                    is_open: true,
                    ..decision
                });
            }
            Some(&second) if count == 2 => return Err(Undecided::Alike(vec![token, second])),
            Some(_) => {}
        }
        self.work_limit = (self.work + limits::LOOKAHEAD_WORK).min(self.total_limit);
        let mut after = Vec::new();
        for &alternative in rivals {
            let start = (
                Position {
                    nonterminal,
                    alternative,
                    index: 0,
                },
                None,
            );
            after.push((
                alternative,
                self.moves(vec![start])?
                    .into_iter()
                    .find(|found| found.0 == token)
                    .unwrap_or_default()
                    .1,
            ));
        }
        self.separate(
            self.bnf[nonterminal].productions.len(),
            after,
            &mut vec![token],
            count,
        )
    }

    /// The second tokens that select one rival, and those that leave several.
    fn by_second_token(
        &mut self,
        id: NonterminalId,
        rivals: &[usize],
        token: TokenId,
    ) -> (Decision, TokenSet) {
        let none = TokenSet::new(self.sets.firsts.end);
        let (mut selects, mut seen, mut shared) = (
            vec![none.clone(); self.bnf[id].productions.len()],
            none.clone(),
            none,
        );
        for &rival in rivals {
            selects[rival] = self.seconds.after(id, rival, token);
            shared.add(&seen.and(&selects[rival]));
            seen.add(&selects[rival]);
        }
        rivals
            .iter()
            .for_each(|&rival| selects[rival] = selects[rival].without(&shared));
        (
            Decision {
                selects,
                rivals: rivals.to_vec(),
                ..Decision::default()
            },
            shared,
        )
    }

    fn separate(
        &mut self,
        width: usize,
        rivals: Vec<(usize, Vec<Stack>)>,
        read: &mut Vec<TokenId>,
        count: usize,
    ) -> Result<Decision, Undecided> {
        let end = self.sets.firsts.end;
        if read.len() == count || read.last() == Some(&end) {
            return Err(Undecided::Alike(read.clone()));
        }
        let alternatives: Vec<usize> = rivals.iter().map(|rival| rival.0).collect();
        let mut by_token: ByToken<(usize, Vec<Stack>)> = Vec::new();
        for (alternative, stacks) in rivals {
            for (token, stacks) in self.moves(stacks)? {
                entry(&mut by_token, token).push((alternative, stacks));
            }
        }
        let mut decision = Decision {
            selects: vec![TokenSet::new(end); width],
            rivals: alternatives,
            ..Decision::default()
        };
        for (token, rivals) in by_token {
            if let [(alternative, _)] = rivals[..] {
                decision.selects[alternative].insert(token);
            } else {
                read.push(token);
                decision.add_further(token, self.separate(width, rivals, read, count)?, end);
                read.pop();
            }
        }
        Ok(decision)
    }

    /// Each token that one of the stacks can read next, with the stacks after it.
    fn moves(&mut self, mut work: Vec<Stack>) -> Result<ByToken<Stack>, Undecided> {
        let (bnf, mut seen) = (self.bnf, Numbering::default());
        let mut moves: ByToken<Stack> = Vec::new();
        let behind = |position: Position| {
            let production = position.production(bnf);
            Position {
                index: production.symbols.len() - production.after(position.index).len(),
                ..position
            }
        };
        while let Some((position, below)) = work.pop() {
            self.work += 1;
            if self.work > self.work_limit {
                return Err(Undecided::TooMuchWork);
            }
            if !seen.insert(&key((position, below))) {
                continue;
            }
            match (position.production(bnf).symbols.get(position.index), below) {
                (Some(Symbol::Token(token)), _) => {
                    entry(&mut moves, *token).push((behind(position), below))
                }
                (Some(Symbol::Step(_)), _) => work.push((behind(position), below)),
                (Some(Symbol::Call(call)), _) => {
                    let below = Some(self.number((behind(position), below)));
                    let start = |alternative| {
                        (
                            Position {
                                nonterminal: call.callee,
                                alternative,
                                index: 0,
                            },
                            below,
                        )
                    };
                    work.extend((0..bnf[call.callee].productions.len()).map(start));
                }
                (None, Some(below)) => work.push(self.stacks[below]),
                (None, None) => {
                    work.extend(
                        self.seconds.uses[position.nonterminal]
                            .iter()
                            .map(|&call| (behind(call), None)),
                    );
                    if self.starts.contains(&position.nonterminal) {
                        entry(&mut moves, self.sets.firsts.end);
                    }
                }
            }
        }
        Ok(moves)
    }

    fn number(&mut self, stack: Stack) -> usize {
        let number = self.numbers.number(&key(stack));
        self.stacks.resize(self.numbers.keys.len(), stack);
        number
    }
}
