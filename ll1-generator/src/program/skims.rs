//! Settles most open-ended decisions by a finite automaton, which skims the tokens ahead and passes over all
//! that stands between brackets.
//!
//! A state is the set of places at which the rivals can be. It errs on the wide side: it ignores levels and greed,
//! and where a rival's own rule ends, any caller may go on. So a rival that it rules out is impossible. Where it
//! rules out too few, it gives up, and the engine reads ahead.

use super::Program;
use super::rows::{Cell, overlay};
use crate::collections::{Numbering, Queue};
use crate::grammar::{Grammar, Symbol, TokenId};
use crate::lexer::Readings;
use crate::limits;
use ll1_format::{Address, Code, Op};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// The steps for one decision, and for all.
const WORK_FOR_ONE: usize = 25_000;
const MOST_WORK: usize = 1_500_000;

/// Where to go on after a return.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stack {
    /// After any call of the rule that starts here.
    Any(Address),
    /// At this address, with the stack of this index.
    Known(Address, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Place {
    at: Address,
    stack: usize,
    /// The alternative that it came from.
    rival: u16,
}

#[derive(Clone, Copy)]
enum Target {
    Rival(u16),
    State(usize),
}

struct Skimmer<'a> {
    ops: &'a [Op],
    readings: &'a Readings,
    end: TokenId,
    /// For each instruction, those of its rule that can come next, and that rule's start.
    successors: Vec<Vec<Address>>,
    owners: Vec<Address>,
    /// For each rule's start, its calls.
    calls: Vec<Vec<Address>>,
    /// For each token, its closer, if every rule balances that with its openers.
    closers: Vec<Option<TokenId>>,
    stacks: Vec<Stack>,
    stack_numbers: HashMap<Stack, usize>,
    states: Numbering,
    state_of: HashMap<Vec<Place>, usize>,
    /// For each state, where each token leads. A token that is not there makes it give up.
    rows: HashMap<usize, Vec<(TokenId, Target)>>,
    work: usize,
}

impl Program {
    /// The tokens have to be the same whatever the parser does, so that they can be read without it.
    pub fn add_skims(&mut self, readings: &Readings, grammar: &Grammar<'_>) {
        let (tokens, end) = (&grammar.tokens, grammar.end());
        let mut skimmer = Skimmer::new(self, readings, end);
        skimmer.find_groups(self, grammar);
        let is_look = |op: &&Op| op.code() == Code::CHOOSE && op.distance() == 1;
        let looks =
            self.ops.iter().zip(&skimmer.owners).filter(|it| is_look(&it.0) && *it.1 != Address::FAIL);
        let looks: Vec<(Address, Address)> = looks.map(|(look, &owner)| (look.next(), owner)).collect();
        let mut starts: Vec<(Address, usize)> =
            looks.into_iter().map(|(forks, owner)| (forks, skimmer.decision(forks, owner))).collect();
        // The tools do not know a condition, so its token and the one that it stands in for are rivals after every shift.
        let is_guess = |list: &Vec<TokenId>| matches!(list[..], [own, other] if tokens[own].condition().is_some() && !tokens[other].is_restricted());
        let guesses: Vec<TokenId> =
            (end.0 + 1..).zip(&readings.lists).filter(|it| is_guess(it.1)).map(|it| TokenId(it.0)).collect();
        let shifts = self
            .ops
            .iter()
            .zip(&skimmer.owners)
            .filter(|it| it.0.code() == Code::SHIFT && *it.1 != Address::FAIL);
        let places: BTreeMap<Address, Address> =
            shifts.filter(|_| !guesses.is_empty()).map(|(shift, &owner)| (shift.next(), owner)).collect();
        starts.extend(places.into_iter().map(|(at, owner)| (at, skimmer.readings_at(at, owner, &guesses))));
        let (rows, closers) = (skimmer.useful_rows(), skimmer.closers);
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
            .map(|row| if row.is_empty() { Address::FAIL } else { add(&mut self.ops, Op::FAIL) })
            .collect();
        let mut cell = |&(token, target): &(TokenId, Target)| {
            let op = match (target, closers.get(token.0)) {
                (Target::Rival(rival), _) => Op::fork(rival, Address::FAIL, Address::FAIL),
                (Target::State(state), Some(Some(closer))) => Op::skip(closer.encoded(), states[state]),
                (Target::State(state), _) => return Cell { token, target: states[state] },
            };
            Cell { token, target: *known.entry(op.0).or_insert_with(|| add(&mut self.ops, op)) }
        };
        let rows: Vec<Vec<Cell>> = rows
            .iter()
            .filter(|row| !row.is_empty())
            .map(|row| row.iter().map(&mut cell).collect())
            .collect();
        let (cells, bases) = overlay(&rows);
        // No two rows may have one base.
        let bases_in_use = self.ops.iter().filter(|op| op.code() == Code::CHOOSE).map(|op| op.row() + 1);
        let offset = bases_in_use.fold(self.cells.len(), usize::max);
        for (state, base) in states.iter().filter(|&&state| state != Address::FAIL).zip(bases) {
            self.ops[state.index()] = Op::choose(0, (offset + base) as u32, Address::FAIL);
        }
        self.cells.resize(offset, None);
        self.cells.extend(cells);
        starts.iter().for_each(|&(forks, state)| self.skims[forks.index()] = states[state]);
    }
}

impl<'a> Skimmer<'a> {
    fn new(program: &'a Program, readings: &'a Readings, end: TokenId) -> Self {
        let (ops, count) = (&program.ops[..], program.ops.len());
        let successors = |&op: &Op| {
            let mut all: Vec<Address> = match op.code() {
                _ if op.chooses_on_next() => program.row(op, end).map(|cell| cell.target).collect(),
                Code::FORK => vec![op.target()],
                Code::GUARD => vec![op.exit()],
                _ => Vec::new(),
            };
            all.push(op.next());
            all.retain(|&at| at != Address::FAIL);
            all.sort_unstable();
            all.dedup();
            all
        };
        let mut skimmer = Skimmer {
            ops,
            readings,
            end,
            successors: ops.iter().map(successors).collect(),
            owners: vec![Address::FAIL; count],
            calls: vec![Vec::new(); count],
            closers: Vec::new(),
            stacks: Vec::new(),
            stack_numbers: HashMap::new(),
            states: Numbering::default(),
            state_of: HashMap::new(),
            rows: HashMap::new(),
            work: 0,
        };
        let rules: Vec<Address> = program.rules.iter().flatten().copied().collect();
        for &rule in &rules {
            let mut work: Vec<Address> = vec![rule];
            while let Some(at) = work.pop() {
                if std::mem::replace(&mut skimmer.owners[at.index()], rule) != rule {
                    work.extend(&skimmer.successors[at.index()]);
                }
            }
        }
        for (at, op) in (0..).map(Address).zip(ops).filter(|(_, op)| op.code() == Code::CALL) {
            let is_live = skimmer.owners[at.index()] != Address::FAIL || program.entries.contains(&at);
            skimmer.calls[op.callee().index()].extend(is_live.then_some(at));
        }
        skimmer
    }

    /// Finds the brackets that can be passed by counting. Where a closer has no plain opener before it, as in
    /// `"#[" name "]"`, the first token is taken for one.
    fn find_groups(&mut self, program: &Program, grammar: &Grammar<'_>) {
        let (plain, rules) =
            (&program.duties.closers, program.rules.iter().flatten().copied().collect::<Vec<Address>>());
        self.closers.clone_from(plain);
        for production in grammar.written.iter().flat_map(|nonterminal| &nonterminal.productions) {
            let own: Vec<TokenId> = production
                .symbols
                .iter()
                .filter_map(|it| if let Symbol::Token(token) = it { Some(*token) } else { None })
                .collect();
            if let [first, .., last] = own[..] {
                if plain.contains(&Some(last)) && own.iter().all(|&token| plain[token] != Some(last)) {
                    self.closers[first].get_or_insert(last);
                }
            }
        }
        for &closer in plain.iter().flatten() {
            let is_ambiguous = |token: &TokenId| *token == closer || self.closers[*token] == Some(closer);
            if self.readings.lists.iter().flatten().any(is_ambiguous)
                || self.closings(&rules, 0, closer).is_none()
            {
                self.closers.iter_mut().for_each(|own| _ = own.take_if(|own| *own == closer));
            }
        }
    }

    /// The places right after the closers that match an opener before `starts`, if `depth` is 1. It is none
    /// unless all ways from `starts` balance the brackets within their rules.
    fn closings(&self, starts: &[Address], depth: usize, closer: TokenId) -> Option<Vec<Address>> {
        let (mut depths, mut found) = (HashMap::new(), Vec::new());
        let mut work: Vec<(Address, usize)> = starts.iter().map(|&at| (at, depth)).collect();
        while let Some((at, own)) = work.pop() {
            if let Some(known) = depths.insert(at, own) {
                (known == own).then_some(())?;
                continue;
            }
            let op = self.ops[at.index()];
            let after = match op.code() {
                Code::SHIFT if self.closers.get(op.token().index()) == Some(&Some(closer)) => own + 1,
                Code::SHIFT if op.token() == closer.encoded() => own.checked_sub(1)?,
                Code::RETURN | Code::CLOSE_AND_RETURN if own > 0 => return None,
                _ => own,
            };
            match after < depth {
                true => found.push(op.next()),
                false => work.extend(self.successors[at.index()].iter().map(|&next| (next, after))),
            }
        }
        Some(found)
    }

    fn stack(&mut self, stack: Stack) -> usize {
        *self.stack_numbers.entry(stack).or_insert_with(|| {
            self.stacks.push(stack);
            self.stacks.len() - 1
        })
    }

    /// The first state of a decision in the rule `owner`.
    fn decision(&mut self, forks: Address, owner: Address) -> usize {
        let (ops, stack) = (self.ops, self.stack(Stack::Any(owner)));
        let forks = std::iter::successors(Some(ops[forks.index()]), |fork| Some(ops[fork.next().index()]));
        let places = forks.take_while(|fork| fork.code() == Code::FORK).map(|fork| Place {
            at: fork.target(),
            stack,
            rival: fork.alternative(),
        });
        let first = self.state(places.collect());
        self.add_rows(first);
        first
    }

    /// The first state for the readings of `guesses` at the instruction `at`. A rival is the number of its token.
    fn readings_at(&mut self, at: Address, owner: Address, guesses: &[TokenId]) -> usize {
        let (stack, readings) = (self.stack(Stack::Any(owner)), self.readings);
        let (moves, first) =
            (self.moves(vec![Place { at, stack, rival: 0 }]), self.states.number(&[at.index()]));
        let way = |guess: &TokenId| {
            let after = |reading: &TokenId| {
                moves
                    .get(reading)
                    .into_iter()
                    .flatten()
                    .map(|&place| Place { rival: reading.0 as u16, ..place })
                    .collect::<Vec<Place>>()
            };
            let [own, other] = [0, 1].map(|rank| after(&readings.of(guess)[rank]));
            Some((*guess, self.tie(&own, &other).or_else(|| self.target(*guess, [own, other].concat()))?))
        };
        let row = guesses.iter().filter_map(way).collect();
        self.rows.insert(first, row);
        self.add_rows(first);
        first
    }

    /// The earlier of two readings that are only ever lone alternatives of one rule, as in `identifier = NAME | TYPE`.
    fn tie(&self, own: &[Place], other: &[Place]) -> Option<Target> {
        let (a, b) = (own.first()?, other.first()?);
        let stacks = |places: &[Place]| places.iter().map(|place| place.stack).collect::<BTreeSet<usize>>();
        let is_tie = own.iter().all(|it| it.at == a.at)
            && other.iter().all(|it| it.at == b.at)
            && [a, b].iter().all(|it| self.ops[it.at.index()].code() == Code::CLOSE_AND_RETURN)
            && self.owners[a.at.index()] == self.owners[b.at.index()]
            && stacks(own) == stacks(other);
        is_tie.then(|| Target::Rival(a.min(b).rival))
    }

    /// Makes the rows from `first` on, as far as the budget goes. Recursion has no end of states, so those come first
    /// that are few tokens away and can get back to their rivals' own rule in few returns.
    fn add_rows(&mut self, first: usize) {
        let (mut queue, mut seen, limit) =
            (Queue::new(), HashSet::from([first]), MOST_WORK.min(self.work + WORK_FOR_ONE));
        queue.push(0, (first, 0));
        while let Some((_, (state, distance))) = queue.pop().filter(|_| self.work < limit) {
            if !self.rows.contains_key(&state) {
                let row = self.row(state);
                self.rows.insert(state, row);
            }
            for &(_, target) in &self.rows[&state] {
                if let Target::State(next) = target {
                    if seen.insert(next) {
                        queue.push(distance + self.least_depth(next), (next, distance + 1));
                    }
                }
            }
        }
    }

    fn least_depth(&self, state: usize) -> usize {
        let below =
            |&stack: &usize| if let Stack::Known(_, below) = self.stacks[stack] { Some(below) } else { None };
        self.states.keys[state]
            .chunks(3)
            .map(|place| std::iter::successors(Some(place[1]), below).count())
            .min()
            .unwrap_or(0)
    }

    /// Places that have the same shifts ahead are one state.
    fn state(&mut self, places: Vec<Place>) -> usize {
        if let Some(&state) = self.state_of.get(&places) {
            return state;
        }
        let shifts = self.shifts(places.clone());
        let state = self.states.number(
            &shifts.iter().flat_map(|it| [it.at.index(), it.stack, it.rival.into()]).collect::<Vec<usize>>(),
        );
        self.state_of.insert(places, state);
        state
    }

    fn row(&mut self, state: usize) -> Vec<(TokenId, Target)> {
        let places = self.states.keys[state].chunks(3).map(|it| Place {
            at: Address(it[0] as u16),
            stack: it[1],
            rival: it[2] as u16,
        });
        let mut moves = self.moves(places.collect());
        for (index, list) in self.readings.lists.iter().enumerate() {
            let any = list.iter().filter_map(|reading| moves.get(reading)).flatten().copied().collect();
            moves.insert(TokenId(self.end.0 + 1 + index), any);
        }
        moves.into_iter().filter_map(|(token, places)| Some((token, self.target(token, places)?))).collect()
    }

    /// Where `token` leads, after which the rivals are at `places`.
    fn target(&mut self, token: TokenId, mut places: Vec<Place>) -> Option<Target> {
        let rival = places.first()?.rival;
        if places.iter().all(|place| place.rival == rival) {
            return Some(Target::Rival(rival));
        }
        if let Some(&Some(closer)) = self.closers.get(token.0) {
            let past = |place: &Place| {
                let ends = self.closings(&[place.at], 1, closer).unwrap_or_default();
                ends.into_iter().map(|at| Place { at, ..*place }).collect::<Vec<Place>>()
            };
            places = places.iter().flat_map(past).collect();
        }
        places.sort_unstable();
        places.dedup();
        // Two rivals at one place can read the same for ever.
        let have_met =
            places.windows(2).any(|pair| (pair[0].at, pair[0].stack) == (pair[1].at, pair[1].stack));
        (!have_met && token != self.end).then(|| Target::State(self.state(places)))
    }

    /// Each token that can come next at one of the places, with the places after it.
    fn moves(&mut self, places: Vec<Place>) -> BTreeMap<TokenId, Vec<Place>> {
        let mut moves = BTreeMap::<TokenId, Vec<Place>>::new();
        for place in self.shifts(places) {
            let op = self.ops[place.at.index()];
            moves.entry(TokenId(op.token().index())).or_default().push(Place { at: op.next(), ..place });
        }
        moves
    }

    /// The shifts that the places lead to, in order.
    fn shifts(&mut self, mut work: Vec<Place>) -> Vec<Place> {
        let (mut shifts, mut seen) = (Vec::new(), HashSet::new());
        while let Some(place) = work.pop() {
            self.work += 1;
            let op = self.ops[place.at.index()];
            match (op.code(), self.stacks[place.stack]) {
                _ if !seen.insert(place) => {}
                (Code::SHIFT, _) => shifts.push(place),
                (Code::CALL, _) => work.push(Place {
                    at: op.callee(),
                    stack: self.stack(Stack::Known(op.next(), place.stack)),
                    ..place
                }),
                (Code::TAIL_CALL, _) => work.push(Place { at: op.callee(), ..place }),
                (Code::RETURN | Code::CLOSE_AND_RETURN, Stack::Known(at, stack)) => {
                    work.push(Place { at, stack, ..place })
                }
                (Code::RETURN | Code::CLOSE_AND_RETURN, Stack::Any(rule)) => {
                    for call in self.calls[rule.index()].clone() {
                        let stack = self.stack(Stack::Any(self.owners[call.index()]));
                        work.push(Place { at: self.ops[call.index()].next(), stack, ..place });
                    }
                }
                _ => work.extend(self.successors[place.at.index()].iter().map(|&at| Place { at, ..place })),
            }
        }
        shifts.sort_unstable();
        shifts
    }

    /// The rows without the ways that lead to no rival.
    fn useful_rows(&mut self) -> Vec<Vec<(TokenId, Target)>> {
        let mut rows: Vec<_> =
            (0..self.states.keys.len()).map(|state| self.rows.remove(&state).unwrap_or_default()).collect();
        let mut is_useful = vec![false; rows.len()];
        let leads_on =
            |target: Target, is_useful: &[bool]| !matches!(target, Target::State(state) if !is_useful[state]);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (state, row) in rows.iter().enumerate().rev() {
                if !is_useful[state] && row.iter().any(|way| leads_on(way.1, &is_useful)) {
                    (is_useful[state], has_changed) = (true, true);
                }
            }
        }
        rows.iter_mut().for_each(|row| row.retain(|way| leads_on(way.1, &is_useful)));
        rows
    }
}
