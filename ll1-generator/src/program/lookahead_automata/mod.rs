//! Builds *lookahead automata*: finite automata that settle most `#[lookahead(*)]` decisions without
//! parsing ahead.
//!
//! Take `"(" NAME ** "," ")" "=>" e | "(" e ++ "," ")"`. Whatever stands between the parentheses,
//! the token after them tells the alternatives apart. So the automaton reads `(`, passes on to the
//! matching `)` by counting, and names the first alternative if it then reads `=>`.
//!
//! An automaton only rules rivals out. Where more than one is left it gives up, and the runtime's
//! engine reads ahead. So it can be left unfinished, and a fixed budget bounds the work here.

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
use states::{Automata, Edge, Target};
use std::collections::{BTreeSet, HashMap};

/// See the field of this name in [`ll1_format::Program`].
pub fn may_merge_rivals(grammar: &Grammar<'_>, analysis: &Analysis) -> bool {
    analysis.has_open_decision() || !grammar.tokens.iter().any(|token| token.is_contextual())
}

/// The first state of the automaton that the parser runs at an instruction.
struct Start {
    at: Address,
    state: usize,
}

impl Program {
    /// Adds the automata, if some decision or some guessed condition can use one.
    pub fn add_lookahead_automata(
        &mut self,
        grammar: &Grammar<'_>,
        analysis: &Analysis,
        lexer: &Lexer,
    ) {
        let has_guesses =
            ids(&grammar.tokens).any(|token| lexer.is_guessed(token, &grammar.tokens));
        // An automaton reads tokens without the parser, so the parser must have no say in where they end.
        let is_possible = lexer.has_fixed_boundaries && may_merge_rivals(grammar, analysis);
        if !is_possible || !(analysis.has_open_decision() || has_guesses) {
            return;
        }

        let flow = Flow::new(self, &lexer.candidates, grammar);
        let mut automata = Automata::new(&flow, &lexer.candidates, grammar.end());
        let mut starts = starts_of_decisions(&flow, &mut automata);
        let guesses = guessed_pairs(grammar, lexer);
        if !guesses.is_empty() {
            starts.extend(starts_after_shifts(&flow, &mut automata, &guesses));
        }
        let rows = automata.into_useful_rows();
        let closers = flow.closers;

        // Each state is an instruction, and so is each way into it past brackets, and each rival.
        let states = rows.iter().filter(|row| !row.is_empty()).count();
        let most_per_state = 1 + closers.iter().flatten().count();
        let most_new_ops = states * most_per_state + limits::TOKENS;
        if self.ops.len() + most_new_ops <= limits::INSTRUCTIONS {
            self.skipped_brackets = closers;
            self.write_automata(&rows, &starts);
        }
    }

    /// Makes a `CHOOSE` instruction of each state that has edges.
    fn write_automata(&mut self, rows: &[Vec<Edge>], starts: &[Start]) {
        self.lookahead_starts = vec![Address::FAIL; self.ops.len()];
        let mut addresses: Vec<Address> = Vec::new();
        for row in rows {
            addresses.push(if row.is_empty() {
                Address::FAIL
            } else {
                self.push_op(Op::FAIL)
            });
        }
        for start in starts {
            self.lookahead_starts[start.at.index()] = addresses[start.state];
        }

        let mut shared_ops: HashMap<u64, Address> = HashMap::new();
        let mut cell_rows: Vec<Vec<Cell>> = Vec::new();
        for row in rows.iter().filter(|row| !row.is_empty()) {
            let cells = row.iter().map(|&edge| Cell {
                token: edge.token,
                target: self.target_of(edge, &addresses, &mut shared_ops),
            });
            cell_rows.push(cells.collect());
        }

        // No two rows may have the same base, so these start after all the rows of decisions.
        let mut offset = self.cells.len();
        for op in self.ops.iter().filter(|op| op.code() == Code::CHOOSE) {
            offset = offset.max(op.row() + 1);
        }
        let (cells, bases) = overlay(&cell_rows);
        addresses.retain(|&address| address != Address::FAIL);
        for (address, base) in addresses.into_iter().zip(bases) {
            self.ops[address.index()] = Op::choose(0, (offset + base) as u32, Address::FAIL);
        }
        self.cells.resize(offset, None);
        self.cells.extend(cells);
    }

    /// The instruction that `edge` leads to. `addresses` has that of each state.
    fn target_of(
        &mut self,
        edge: Edge,
        addresses: &[Address],
        shared_ops: &mut HashMap<u64, Address>,
    ) -> Address {
        let op = match edge.target {
            Target::Rival(rival) => Op::fork(rival, Address::FAIL, Address::FAIL),
            Target::State(state) => match self.skipped_brackets.get(edge.token.0) {
                Some(Some(closer)) => Op::skip(closer.encoded(), addresses[state]),
                _ => return addresses[state],
            },
        };
        *shared_ops.entry(op.0).or_insert_with(|| self.push_op(op))
    }

    fn push_op(&mut self, op: Op) -> Address {
        self.ops.push(op);
        Address(self.ops.len() as u16 - 1)
    }
}

/// An automaton for each decision that looks past the next token. It is listed under the decision's first fork.
fn starts_of_decisions(flow: &Flow<'_>, automata: &mut Automata<'_>) -> Vec<Start> {
    let mut starts: Vec<Start> = Vec::new();
    for (at, op) in (0..).map(Address).zip(flow.ops) {
        if op.code() == Code::CHOOSE && op.distance() == 1 && flow.is_in_rule(at) {
            starts.push(Start {
                at: op.next(),
                state: automata.for_decision(op.next(), flow.rules[at.index()]),
            });
        }
    }
    starts
}

/// The ambiguous tokens that have just two candidates: one whose condition the tools must guess, and
/// the plain token that it stands in for.
fn guessed_pairs(grammar: &Grammar<'_>, lexer: &Lexer) -> Vec<TokenId> {
    let mut pairs: Vec<TokenId> = Vec::new();
    for (number, list) in (grammar.end().0 + 1..).zip(&lexer.candidates.lists) {
        if let [conditional, plain] = list[..] {
            if lexer.is_guessed(conditional, &grammar.tokens)
                && !grammar.tokens[plain].is_restricted()
            {
                pairs.push(TokenId(number));
            }
        }
    }
    pairs
}

/// An automaton for each place after a shift, which picks a candidate if the next token is one of `guesses`.
fn starts_after_shifts(
    flow: &Flow<'_>,
    automata: &mut Automata<'_>,
    guesses: &[TokenId],
) -> Vec<Start> {
    let mut places: BTreeSet<Address> = BTreeSet::new();
    for (at, op) in (0..).map(Address).zip(flow.ops) {
        if op.code() == Code::SHIFT && flow.is_in_rule(at) {
            places.insert(op.next());
        }
    }
    let start = |at: Address| Start {
        at,
        state: automata.for_candidates(at, guesses),
    };
    places.into_iter().map(start).collect()
}
