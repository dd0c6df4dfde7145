//! Turns the plan into instructions for the runtime's table engine, whose `engine::op` explains them.
//!
//! Each instruction names the next, so a block is written from its end backwards.

use crate::analysis::{Analysis, Decision};
use crate::grammar::{NonterminalId, Op, Symbol, TokenId};
use crate::plan::{Block, CallKind, Function, PlacedStep, Statement};
use crate::sets::shortest::Shortest;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Code {
    #[default]
    Fail,
    Shift,
    Choose,
    Call,
    TailCall,
    Return,
    Guard,
    Forbid,
    Close,
    CloseAndReturn,
    OpenSlot,
    JoinSlots,
    CloseSlot,
    DropSlot,
}

/// The index of an instruction.
type Address = usize;
const FAIL: Address = 0;
const RETURN: Address = 1;
const EMPTY_CELL: [u16; 2] = [u16::MAX, 0];

#[derive(Clone, Copy, Default)]
struct Instruction {
    code: Code,
    small: usize,
    a: usize,
    b: usize,
    next: Address,
    /// The fewest tokens that it reads by itself.
    length: usize,
}

#[derive(Default)]
pub struct Program {
    pub ops: Vec<u64>,
    pub cells: Vec<[u16; 2]>,
    pub costs: Vec<u16>,
    pub followers: Vec<u64>,
    /// For each nonterminal, its first instruction if it is a rule in use, or else 0.
    pub rules: Vec<Address>,
    /// For each start symbol, the instruction that calls it and then matches the end.
    pub entries: Vec<Address>,
}

struct Assembler<'a> {
    analysis: &'a Analysis,
    shortest: Shortest<'a>,
    instructions: Vec<Instruction>,
    /// The row of each decision, which its `a` indexes until the rows are overlaid.
    rows: Vec<Vec<(TokenId, Address)>>,
    rules: Vec<Address>,
    /// The start of each loop of the current function, by its `carried` variable.
    labels: Vec<Address>,
    uses_slots: bool,
}

fn instruction(code: Code, a: usize, b: usize, next: Address) -> Instruction {
    Instruction { code, a, b, next, ..Instruction::default() }
}

/// None if there are more instructions than an address can name.
pub fn assemble(functions: &[Function], analysis: &Analysis, starts: &[NonterminalId]) -> Option<Program> {
    let (instructions, shortest) =
        (vec![Instruction::default(), instruction(Code::Return, 0, 0, FAIL)], Shortest::new(&analysis.bnf));
    let mut assembler = Assembler {
        analysis,
        shortest,
        instructions,
        rows: Vec::new(),
        rules: vec![FAIL; analysis.bnf.len()],
        labels: Vec::new(),
        uses_slots: false,
    };
    let used = || functions.iter().filter(|function| analysis.sets.is_used[function.rule]);
    for function in used() {
        assembler.rules[function.rule] = assembler.add(Instruction::default());
    }
    for function in used() {
        assembler.labels = vec![FAIL; function.is_live.len()];
        let start = assembler.call_body(&function.body);
        assembler.instructions[assembler.rules[function.rule]] = assembler.instructions[start];
    }
    let end = assembler.add(instruction(Code::Shift, analysis.sets.firsts.end, 0, FAIL));
    let entries = starts.iter().map(|&start| assembler.call(start, 0, CallKind::Plain, end)).collect();
    (assembler.instructions.len() <= crate::limits::INSTRUCTIONS).then(|| assembler.finish(entries))
}

/// Whether a step makes a node of only a part of what its function has matched.
fn needs_slots(statement: &Statement) -> bool {
    matches!(statement, Statement::Step(placed) if node_of(placed).is_some() && !placed.covers_call)
}

/// The rule and the alternative of the node that a step makes.
fn node_of(placed: &PlacedStep) -> Option<(usize, usize)> {
    let Op::Reduce(form) = &placed.step.op else { return None };
    form.node.as_ref().map(|(signature, alternative)| (signature.declaration, *alternative))
}

impl Assembler<'_> {
    fn add(&mut self, instruction: Instruction) -> Address {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// Writes all that a call runs. Slots cost time, so only the alternatives that need them get them.
    fn call_body(&mut self, body: &Block) -> Address {
        if let Some((nonterminal, arms)) = body.as_choice() {
            let arms: Vec<Address> = arms.iter().map(|arm| self.call_body(arm)).collect();
            return self.choice(nonterminal, arms);
        }
        self.uses_slots = body.has(&needs_slots);
        let exit = self.slot_op(Code::DropSlot, 0, 0, RETURN);
        self.block(body, exit)
    }

    fn slot_op(&mut self, code: Code, small: usize, a: usize, next: Address) -> Address {
        if self.uses_slots { self.add(Instruction { small, ..instruction(code, a, 0, next) }) } else { next }
    }

    fn block(&mut self, block: &Block, exit: Address) -> Address {
        let exit = block.continues.map_or(exit, |carried| self.labels[carried]);
        block.statements.iter().rfold(exit, |next, statement| self.statement(statement, next))
    }

    fn statement(&mut self, statement: &Statement, next: Address) -> Address {
        match statement {
            Statement::Mark(_) => next,
            Statement::Token { token, .. } => {
                let shift = self.add(Instruction { length: 1, ..instruction(Code::Shift, *token, 0, next) });
                self.slot_op(Code::OpenSlot, 0, 0, shift)
            }
            Statement::Call { call, kind, .. } => {
                let call = self.call(call.callee, call.level, *kind, next);
                self.slot_op(Code::OpenSlot, 0, 0, call)
            }
            Statement::Step(placed) => self.step(placed, next),
            Statement::Choice { nonterminal, arms, .. } => {
                let arms: Vec<Address> = arms.iter().map(|arm| self.block(arm, next)).collect();
                self.choice(*nonterminal, arms)
            }
            Statement::Loop { carried, body, .. } => {
                let label = self.add(Instruction::default());
                self.labels[*carried] = label;
                let start = self.block(body, next);
                // A loop that only goes on in an outer one starts at a label that is not filled yet.
                if self.instructions[start].code == Code::Fail {
                    return start;
                }
                self.instructions[label] = self.instructions[start];
                label
            }
        }
    }

    fn call(&mut self, callee: NonterminalId, level: u16, kind: CallKind, next: Address) -> Address {
        let code = if kind == CallKind::Tail { Code::TailCall } else { Code::Call };
        let (small, length) = (usize::from(kind == CallKind::Nested), self.shortest.lengths[callee]);
        self.add(Instruction { small, length, ..instruction(code, self.rules[callee], level.into(), next) })
    }

    fn step(&mut self, placed: &PlacedStep, mut next: Address) -> Address {
        let small = placed.step.depth;
        if let Op::Forbid(level) = placed.step.op {
            return self.add(instruction(Code::Forbid, 0, level.into(), next));
        }
        if let Some((rule, alternative)) = node_of(placed) {
            let code = match next {
                _ if self.uses_slots => Code::CloseSlot,
                RETURN => Code::CloseAndReturn,
                _ => Code::Close,
            };
            next = self.add(Instruction { small, ..instruction(code, rule, alternative, next) });
        }
        match placed.step.op.effect() {
            (taken, 1) if taken != 1 => self.slot_op(Code::JoinSlots, small, taken, next),
            _ => next,
        }
    }

    fn choice(&mut self, nonterminal: NonterminalId, mut arms: Vec<Address>) -> Address {
        if let [only] = arms[..] {
            return only;
        }
        let decision = &self.analysis.decisions[nonterminal];
        let otherwise = decision.default.map_or(FAIL, |index| arms[index]);
        for (arm, production) in arms.iter_mut().zip(&self.analysis.bnf[nonterminal].productions) {
            if let Some(guard) = production.guard {
                *arm = self.add(Instruction {
                    small: guard.has_minimum.into(),
                    ..instruction(Code::Guard, otherwise, guard.level.into(), *arm)
                });
            }
        }
        self.decision(decision, &arms, 0)
    }

    fn decision(&mut self, decision: &Decision, arms: &[Address], distance: usize) -> Address {
        let otherwise = decision.default.map_or(FAIL, |index| arms[index]);
        let further: Vec<_> = decision
            .further
            .iter()
            .map(|(tokens, further)| (tokens, self.decision(further, arms, distance + 1)))
            .collect();
        let ways =
            decision.selects.iter().zip(arms.iter().copied()).chain(further).filter(|way| way.1 != otherwise);
        self.rows.push(
            ways.flat_map(|(tokens, target)| tokens.tokens().into_iter().map(move |token| (token, target)))
                .collect(),
        );
        self.add(Instruction {
            small: distance,
            ..instruction(Code::Choose, self.rows.len() - 1, 0, otherwise)
        })
    }

    /// Only loops point forwards, so a few passes settle it.
    fn costs(&self) -> Vec<u16> {
        let (mut costs, mut has_changed) = (vec![u16::MAX; self.instructions.len()], true);
        while std::mem::take(&mut has_changed) {
            for (at, instruction) in self.instructions.iter().enumerate() {
                let cost = match instruction.code {
                    Code::Fail => continue,
                    Code::Choose => self.rows[instruction.a]
                        .iter()
                        .fold(costs[instruction.next], |least, cell| least.min(costs[cell.1])),
                    _ if instruction.next == FAIL => 0,
                    _ => costs[instruction.next]
                        .saturating_add(instruction.length.try_into().unwrap_or(u16::MAX)),
                };
                has_changed |= std::mem::replace(&mut costs[at], cost) != cost;
            }
        }
        costs
    }

    fn finish(self, entries: Vec<Address>) -> Program {
        let (cells, bases) = overlay(&self.rows);
        let encode = |instruction: &Instruction| {
            let operands = if instruction.code == Code::Choose {
                bases[instruction.a]
            } else {
                instruction.a | instruction.b << 16
            };
            instruction.code as u64
                | (instruction.small as u64) << 8
                | (operands as u64) << 16
                | (instruction.next as u64) << 48
        };
        Program {
            ops: self.instructions.iter().map(encode).collect(),
            cells,
            costs: self.costs(),
            followers: followers(self.analysis),
            rules: self.rules,
            entries,
        }
    }
}

/// For each token, those that can follow it, folded into one word.
fn followers(Analysis { bnf, sets, .. }: &Analysis) -> Vec<u64> {
    let mut followers = vec![0; sets.firsts.end];
    for id in (0..bnf.len()).filter(|&id| sets.is_used[id]) {
        for production in &bnf[id].productions {
            let mut next = sets.follow[id].folded();
            for symbol in production.symbols.iter().rev() {
                match symbol {
                    Symbol::Token(token) => {
                        followers[*token] |= std::mem::replace(&mut next, 1 << (token % 64))
                    }
                    Symbol::Call(call) => {
                        next = sets.firsts.first[call.callee].folded()
                            | if sets.firsts.nullable[call.callee] { next } else { 0 }
                    }
                    Symbol::Step(_) => {}
                }
            }
        }
    }
    followers
}

/// Lays the rows over one another, each at a base of its own, so that a cell's token tells whose it is.
fn overlay(rows: &[Vec<(TokenId, Address)>]) -> (Vec<[u16; 2]>, Vec<usize>) {
    const TRIES: usize = 64;
    let (mut cells, mut bases, mut is_base) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        let lowest = row.iter().map(|cell| cell.0).min().unwrap_or(0);
        let fits = |base: &usize| {
            is_base.get(*base) != Some(&true)
                && row.iter().all(|cell| cells.get(base + cell.0).is_none_or(|old| *old == EMPTY_CELL))
        };
        let base = (cells.len().saturating_sub(lowest + TRIES)..).find(fits).unwrap_or_default();
        for &(token, target) in row {
            cells.resize(cells.len().max(base + token + 1), EMPTY_CELL);
            cells[base + token] = [token as u16, target as u16];
        }
        is_base.resize(is_base.len().max(base + 1), false);
        is_base[base] = true;
        bases.push(base);
    }
    (cells, bases)
}
