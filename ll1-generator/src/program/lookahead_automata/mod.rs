//! Settles most open-ended decisions by a finite automaton, which skims the tokens ahead and passes over all
//! that stands between brackets.

mod flow;
mod states;

use super::Program;
use super::rows::{Cell, overlay};
use crate::analysis::Analysis;
use crate::grammar::{Grammar, TokenId};
use crate::ids::ids;
use crate::lexer::Lexer;
use crate::limits;
use flow::Flow;
use ll1_format::{Address, Code, Op};
use states::{Skimmer, Target};
use std::collections::{BTreeMap, HashMap};

/// See the field of this name in [`ll1_format::Program`].
pub fn may_merge_rivals(grammar: &Grammar<'_>, analysis: &Analysis) -> bool {
    analysis.has_open_decision() || !grammar.tokens.iter().any(|token| token.is_contextual())
}

impl Program {
    /// Adds the automata, if some decision or some guessed condition can use one.
    pub fn add_lookahead_automata(
        &mut self,
        grammar: &Grammar<'_>,
        analysis: &Analysis,
        lexer: &Lexer,
    ) {
        let has_conditions =
            ids(&grammar.tokens).any(|token| lexer.is_guessed(token, &grammar.tokens));
        // An automaton reads tokens without the parser, so the parser must have no say in where they end.
        if !lexer.has_fixed_boundaries || !(analysis.has_open_decision() || has_conditions) {
            return;
        }
        if !may_merge_rivals(grammar, analysis) {
            return;
        }
        let candidates = &lexer.candidates;
        let (tokens, end) = (&grammar.tokens, grammar.end());
        let flow = Flow::new(self, candidates, grammar);
        let mut skimmer = Skimmer::new(&flow, candidates, end);
        let is_look = |op: &&Op| op.code() == Code::CHOOSE && op.distance() == 1;
        let looks = self
            .ops
            .iter()
            .zip(&flow.owners)
            .filter(|it| is_look(&it.0) && *it.1 != Address::FAIL);
        let looks: Vec<(Address, Address)> =
            looks.map(|(look, &owner)| (look.next(), owner)).collect();
        let mut starts: Vec<(Address, usize)> = looks
            .into_iter()
            .map(|(forks, owner)| (forks, skimmer.decision(forks, owner)))
            .collect();
        // The tools do not know a condition, so its token and the one that it stands in for are rivals after every shift.
        let is_guess = |list: &Vec<TokenId>| matches!(list[..], [own, other] if lexer.is_guessed(own, tokens) && !tokens[other].is_restricted());
        let guesses: Vec<TokenId> = (end.0 + 1..)
            .zip(&candidates.lists)
            .filter(|it| is_guess(it.1))
            .map(|it| TokenId(it.0))
            .collect();
        let shifts = self
            .ops
            .iter()
            .zip(&flow.owners)
            .filter(|it| it.0.code() == Code::SHIFT && *it.1 != Address::FAIL);
        let places: BTreeMap<Address, Address> = shifts
            .filter(|_| !guesses.is_empty())
            .map(|(shift, &owner)| (shift.next(), owner))
            .collect();
        starts.extend(
            places
                .into_iter()
                .map(|(at, owner)| (at, skimmer.candidates_at(at, owner, &guesses))),
        );
        let (rows, closers) = (skimmer.useful_rows(), flow.closers);
        // A state is an instruction, and so is each way into it past brackets, and each rival.
        let most_per_state = 1 + closers.iter().flatten().count();
        if self.ops.len()
            + rows.iter().filter(|row| !row.is_empty()).count() * most_per_state
            + limits::TOKENS
            <= limits::INSTRUCTIONS
        {
            self.write_skims(&rows, &starts, &closers);
        }
    }

    fn write_skims(
        &mut self,
        rows: &[Vec<(TokenId, Target)>],
        starts: &[(Address, usize)],
        closers: &[Option<TokenId>],
    ) {
        self.skims = vec![Address::FAIL; self.ops.len()];
        self.groups = closers.to_vec();
        let mut known: HashMap<u64, Address> = HashMap::new();
        let add = |ops: &mut Vec<Op>, op: Op| {
            ops.push(op);
            Address(ops.len() as u16 - 1)
        };
        let states: Vec<Address> = rows
            .iter()
            .map(|row| {
                if row.is_empty() {
                    Address::FAIL
                } else {
                    add(&mut self.ops, Op::FAIL)
                }
            })
            .collect();
        let mut cell = |&(token, target): &(TokenId, Target)| {
            let op = match (target, closers.get(token.0)) {
                (Target::Rival(rival), _) => Op::fork(rival, Address::FAIL, Address::FAIL),
                (Target::State(state), Some(Some(closer))) => {
                    Op::skip(closer.encoded(), states[state])
                }
                (Target::State(state), _) => {
                    return Cell {
                        token,
                        target: states[state],
                    };
                }
            };
            Cell {
                token,
                target: *known.entry(op.0).or_insert_with(|| add(&mut self.ops, op)),
            }
        };
        let rows: Vec<Vec<Cell>> = rows
            .iter()
            .filter(|row| !row.is_empty())
            .map(|row| row.iter().map(&mut cell).collect())
            .collect();
        let (cells, bases) = overlay(&rows);
        // No two rows may have one base.
        let bases_in_use = self
            .ops
            .iter()
            .filter(|op| op.code() == Code::CHOOSE)
            .map(|op| op.row() + 1);
        let offset = bases_in_use.fold(self.cells.len(), usize::max);
        for (state, base) in states
            .iter()
            .filter(|&&state| state != Address::FAIL)
            .zip(bases)
        {
            self.ops[state.index()] = Op::choose(0, (offset + base) as u32, Address::FAIL);
        }
        self.cells.resize(offset, None);
        self.cells.extend(cells);
        starts
            .iter()
            .for_each(|&(forks, state)| self.skims[forks.index()] = states[state]);
    }
}
