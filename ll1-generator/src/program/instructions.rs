//! The list of instructions while it is being written, and the instructions that make a decision.

use super::rows::{Cell, overlay};
use crate::analysis::Decision;
use crate::grammar::Production;
use crate::limits;
use crate::sets::TokenSet;
use ll1_format::{Address, Code, Op};

/// The address of the `RETURN` that all rules share. The first address is [`Address::FAIL`].
pub const RETURN: Address = Address(1);

#[derive(Clone, Copy)]
struct Instruction {
    /// The row of a `CHOOSE` is an index into [`Instructions::rows`] until the rows are overlaid.
    op: Op,
    /// The fewest tokens that it reads before its next instruction.
    fewest_tokens: usize,
    /// Whether it looks at the next token in a rule with `#[lookahead]`.
    is_contested: bool,
}

pub struct Instructions {
    list: Vec<Instruction>,
    /// The cells of each decision.
    rows: Vec<Vec<Cell>>,
    /// Whether the rule that is being written has `#[lookahead]`.
    pub has_lookahead: bool,
}

/// Some tokens, and the instruction that they select.
type Way<'a> = (&'a TokenSet, Address);

impl Instructions {
    pub fn new() -> Self {
        let mut instructions = Instructions {
            list: Vec::new(),
            rows: Vec::new(),
            has_lookahead: false,
        };
        instructions.add(Op::FAIL);
        instructions.add(Op::RETURN);
        instructions
    }

    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn op(&self, at: Address) -> Op {
        self.list[at.index()].op
    }

    /// Adds an instruction that reads no token.
    pub fn add(&mut self, op: Op) -> Address {
        self.add_reading(op, 0)
    }

    /// Adds an instruction that reads at least `fewest_tokens`. Past the limit on instructions the
    /// address is wrong, and `assemble` gives no program.
    pub fn add_reading(&mut self, op: Op, fewest_tokens: usize) -> Address {
        let address = Address(self.list.len().min(limits::INSTRUCTIONS) as u16);
        let looks_at_next_token = op.code() == Code::SHIFT || op.chooses_on_next();
        self.list.push(Instruction {
            op,
            fewest_tokens,
            is_contested: self.has_lookahead && looks_at_next_token,
        });
        address
    }

    /// Adds a placeholder for an instruction that others have to name before it is written.
    pub fn reserve(&mut self) -> Address {
        self.add(Op::FAIL)
    }

    /// Whether `at` is a placeholder that has not been filled.
    pub fn is_reserved(&self, at: Address) -> bool {
        self.op(at) == Op::FAIL
    }

    /// Makes the placeholder at `reserved` a copy of the instruction at `original`.
    pub fn fill(&mut self, reserved: Address, original: Address) {
        self.list[reserved.index()] = self.list[original.index()];
    }

    /// Adds the instructions that choose among `productions`, which start at the addresses `arms`.
    pub fn add_decision(
        &mut self,
        decision: &Decision,
        productions: &[Production],
        mut arms: Vec<Address>,
    ) -> Address {
        let otherwise = decision.default.map_or(Address::FAIL, |index| arms[index]);
        for (arm, production) in arms.iter_mut().zip(productions) {
            if let Some(guard) = production.guard {
                *arm = self.add(Op::guard(guard.level, guard.has_minimum, otherwise, *arm));
            }
        }
        let mut ways: Vec<Way<'_>> = decision.selects.iter().zip(arms.clone()).collect();
        for (tokens, further) in &decision.further {
            ways.push((tokens, self.add_further_decision(further, &arms, 1)));
        }
        self.add_choose(0, &ways, otherwise)
    }

    /// Adds a decision on the token that is `distance` places after the next. An engine that does
    /// not have that token yet goes to the forks of all rivals.
    fn add_further_decision(
        &mut self,
        decision: &Decision,
        arms: &[Address],
        distance: u8,
    ) -> Address {
        let fork = |rival: usize, next: Address| Op::fork(rival as u16, arms[rival], next);
        let mut all_rivals = Address::FAIL;
        for &rival in decision.rivals.iter().rev() {
            all_rivals = self.add(fork(rival, all_rivals));
        }

        let mut ways: Vec<Way<'_>> = Vec::new();
        for &rival in &decision.rivals {
            let tokens = &decision.selects[rival];
            if !tokens.is_empty() {
                ways.push((tokens, self.add(fork(rival, Address::FAIL))));
            }
        }
        for (tokens, further) in &decision.further {
            let target = self.add_further_decision(further, arms, distance + 1);
            ways.push((tokens, target));
        }
        self.add_choose(distance, &ways, all_rivals)
    }

    fn add_choose(&mut self, distance: u8, ways: &[Way<'_>], otherwise: Address) -> Address {
        let mut row = Vec::new();
        for &(tokens, target) in ways {
            if target != otherwise {
                let cell = |token| Cell { token, target };
                row.extend(tokens.tokens().into_iter().map(cell));
            }
        }
        let row_index = self.rows.len() as u32;
        self.rows.push(row);
        self.add(Op::choose(distance, row_index, otherwise))
    }

    /// The finished instructions, and the cells that their rows now lie in.
    pub fn ops_and_cells(&self) -> (Vec<Op>, Vec<Option<Cell>>) {
        let (cells, bases) = overlay(&self.rows);
        let with_base = |op: Op| match op.code() {
            Code::CHOOSE => Op::choose(op.distance() as u8, bases[op.row()] as u32, op.next()),
            _ => op,
        };
        let ops = self.list.iter().map(|entry| with_base(entry.op)).collect();
        (ops, cells)
    }

    /// For each instruction, the fewest tokens that finish its rule. Nearly every instruction names
    /// only earlier ones, so a few passes settle the costs.
    pub fn costs(&self) -> Vec<u16> {
        let mut costs = vec![u16::MAX; self.list.len()];
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for (at, instruction) in self.list.iter().enumerate() {
                let cost = self.cost_of(instruction, &costs);
                has_changed |= cost != costs[at];
                costs[at] = cost;
            }
        }
        costs
    }

    /// The cost of `instruction`, as far as the `costs` of those after it are known.
    fn cost_of(&self, instruction: &Instruction, costs: &[u16]) -> u16 {
        let op = instruction.op;
        let of_next = costs[op.next().index()];
        match op.code() {
            Code::FAIL => u16::MAX,
            Code::CHOOSE => {
                let cells = self.rows[op.row()].iter();
                let of_targets = cells.map(|cell| costs[cell.target.index()]);
                of_targets.fold(of_next, u16::min)
            }
            Code::FORK => of_next.min(costs[op.target().index()]),
            // The instruction returns, or matches the end of the input.
            _ if op.next() == Address::FAIL => 0,
            _ => of_next.saturating_add(instruction.fewest_tokens.try_into().unwrap_or(u16::MAX)),
        }
    }

    /// A bit for each instruction, which is set if it is contested.
    pub fn contested(&self) -> Vec<u8> {
        let contested = (0..self.list.len()).filter(|&at| self.list[at].is_contested);
        self.bit_set(contested)
    }

    /// A bit for each instruction, which is set if its index is among `members`.
    pub fn bit_set(&self, members: impl Iterator<Item = usize>) -> Vec<u8> {
        let mut bits = vec![0; self.list.len().div_ceil(8)];
        for at in members {
            bits[at / 8] |= 1 << (at % 8);
        }
        bits
    }
}
