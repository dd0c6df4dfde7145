//! Writes the instructions. Each names the next, so a block is written from its end backwards.

use super::duties::Duties;
use super::followers::followers;
use super::rows::{Cell, overlay};
use super::{Alternatives, Labels, LateAction, Program};
use crate::analysis::{Analysis, Decision};
use crate::grammar::{Effect, Grammar, NonterminalId};
use crate::limits;
use crate::plan::{Block, CallKind, Function, PlacedStep, Statement};
use crate::sets::TokenSet;
use crate::sets::shortest::Shortest;
use ll1_format::{Address, Code, Level, Op};

const RETURN: Address = Address(1);

#[derive(Clone, Copy)]
struct Instruction {
    /// A decision's row is an index into `Assembler::rows`, until those are overlaid.
    op: Op,
    /// The fewest tokens that it reads by itself.
    length: usize,
    /// Whether it belongs to a rule with `#[lookahead]`.
    is_contested: bool,
}

struct Assembler<'a> {
    analysis: &'a Analysis,
    shortest: Shortest<'a>,
    instructions: Vec<Instruction>,
    rows: Vec<Vec<Cell>>,
    rules: Vec<Option<Address>>,
    /// The start of each loop of the current function, by its `carried` variable.
    loop_starts: Vec<Address>,
    /// Those of the current function, for `Program::addresses`.
    addresses: Vec<Address>,
    uses_slots: bool,
    has_lookahead: bool,
    duties: Duties,
    after_operators: Vec<Address>,
    alternatives: Alternatives,
    labels: Labels,
    rule: NonterminalId,
}

/// None if there are more instructions than an address can name.
pub fn assemble(
    functions: &[Function],
    analysis: &Analysis,
    grammar: &Grammar<'_>,
) -> Option<Program> {
    let used: Vec<&Function> = functions
        .iter()
        .filter(|function| analysis.sets.is_used[function.rule])
        .collect();
    let mut alternatives = Alternatives::default();
    for function in &used {
        alternatives.add_all_in(&function.body);
    }
    let labels = Labels::new(&used, &alternatives, &grammar.written);
    let mut assembler = Assembler {
        analysis,
        shortest: Shortest::new(&analysis.bnf),
        instructions: [Op::FAIL, Op::RETURN]
            .map(|op| Instruction {
                op,
                length: 0,
                is_contested: false,
            })
            .to_vec(),
        rows: Vec::new(),
        rules: vec![None; analysis.bnf.len()],
        loop_starts: Vec::new(),
        addresses: Vec::new(),
        uses_slots: false,
        has_lookahead: false,
        duties: Duties::new(grammar, analysis),
        after_operators: Vec::new(),
        alternatives,
        labels,
        rule: NonterminalId(0),
    };
    // A call may be written before its callee, so each rule first gets a place to start.
    let places: Vec<Address> = used.iter().map(|_| assembler.add(Op::FAIL)).collect();
    for (function, &place) in used.iter().zip(&places) {
        assembler.rules[function.rule] = Some(place);
    }
    let mut addresses: Vec<Vec<Address>> = vec![Vec::new(); analysis.bnf.len()];
    for (function, place) in used.iter().zip(places) {
        assembler.rule = function.rule;
        assembler.addresses = vec![Address::FAIL; function.is_live.len()];
        assembler.has_lookahead = analysis.bnf[function.rule].requests.lookahead.is_some();
        assembler.loop_starts = vec![Address::FAIL; function.is_live.len()];
        let start = assembler.call_body(&function.body);
        assembler.instructions[place.index()] = assembler.instructions[start.index()];
        addresses[function.rule] = std::mem::take(&mut assembler.addresses);
    }
    assembler.has_lookahead = false;
    let end = assembler.add(Op::shift(analysis.sets.firsts.end.encoded(), Address::FAIL));
    let entries = grammar
        .starts
        .iter()
        .map(|&start| assembler.call(start, 0, CallKind::Plain, end))
        .collect();
    (assembler
        .instructions
        .len()
        .max(assembler.labels.texts.len())
        <= limits::INSTRUCTIONS)
        .then(|| assembler.finish(entries, addresses))
}

impl Assembler<'_> {
    fn add(&mut self, op: Op) -> Address {
        self.add_reading(op, 0)
    }

    /// Past the limit the addresses are wrong, and `assemble` gives no program.
    fn add_reading(&mut self, op: Op, length: usize) -> Address {
        let is_contested = self.has_lookahead && (op.code() == Code::SHIFT || op.chooses_on_next());
        self.instructions.push(Instruction {
            op,
            length,
            is_contested,
        });
        Address((self.instructions.len() - 1).min(limits::INSTRUCTIONS) as u16)
    }

    /// Writes all that a call runs. Slots cost time, so only the alternatives that need them get them.
    fn call_body(&mut self, body: &Block) -> Address {
        if let [
            Statement::Mark(_),
            Statement::Choice {
                nonterminal,
                arms,
                value,
            },
        ] = &body.statements[..]
        {
            let arms: Vec<Address> = arms.iter().map(|arm| self.call_body(arm)).collect();
            self.addresses[*value] = self.choice(*nonterminal, arms);
            return self.addresses[*value];
        }
        self.uses_slots = self.labels.needs_slots(self.rule, body);
        let exit = self.slot_op(Op::drop_slot(RETURN));
        self.block(body, exit)
    }

    fn slot_op(&mut self, op: Op) -> Address {
        if self.uses_slots {
            self.add(op)
        } else {
            op.next()
        }
    }

    fn block(&mut self, block: &Block, exit: Address) -> Address {
        let exit = block
            .continues
            .map_or(exit, |carried| self.loop_starts[carried]);
        block
            .statements
            .iter()
            .rfold(exit, |next, statement| self.statement(statement, next))
    }

    fn statement(&mut self, statement: &Statement, next: Address) -> Address {
        match statement {
            Statement::Mark(_) => next,
            Statement::Token { token, value } => {
                let next = match self.labels.at_once(self.rule, *value) {
                    Some(label) => self.add(Op::label_token(label, next)),
                    None => next,
                };
                self.addresses[*value] = next;
                let shift = self.add_reading(Op::shift(token.encoded(), next), 1);
                self.slot_op(Op::open_slot(shift))
            }
            Statement::Call {
                call, kind, value, ..
            } => {
                let next = match self.labels.at_once(self.rule, *value) {
                    Some(label) => self.add(Op::label_node(label, next)),
                    None => next,
                };
                let call = self.call(call.callee, call.level, *kind, next);
                self.addresses[*value] = call;
                self.slot_op(Op::open_slot(call))
            }
            Statement::Step(placed) => {
                let mut next = self.step(placed, next);
                for op in self.labels.before_step(self.rule, placed).iter().rev() {
                    let slots_above = op.slots_above as u16;
                    next = self.add(match op.action {
                        LateAction::Hold => Op::hold(slots_above, next),
                        LateAction::Bind(label) => Op::bind(label, slots_above, next),
                        LateAction::Release => Op::release(slots_above, next),
                    });
                }
                next
            }
            Statement::Choice {
                nonterminal,
                arms: blocks,
                value,
            } => {
                let arms: Vec<Address> = blocks.iter().map(|arm| self.block(arm, next)).collect();
                if self.duties.has_operators[*nonterminal] {
                    blocks
                        .iter()
                        .for_each(|block| _ = self.note_operator(block));
                }
                self.addresses[*value] = self.choice(*nonterminal, arms);
                self.addresses[*value]
            }
            Statement::Loop { carried, body, .. } => {
                let label = self.add(Op::FAIL);
                self.loop_starts[*carried] = label;
                let start = self.block(body, next);
                // A loop that only goes on in an outer one starts at a label that is not filled yet.
                if self.instructions[start.index()].op == Op::FAIL {
                    return start;
                }
                self.instructions[label.index()] = self.instructions[start.index()];
                label
            }
        }
    }

    /// Notes the instructions after the first symbol of `block`, and tells whether it always has one.
    fn note_operator(&mut self, block: &Block) -> bool {
        block.statements.iter().any(|statement| {
            let next = match statement {
                Statement::Token { value, .. } => self.addresses[*value],
                Statement::Call { value, .. } => {
                    self.instructions[self.addresses[*value].index()].op.next()
                }
                _ => {
                    return statement
                        .blocks()
                        .iter()
                        .map(|inner| self.note_operator(inner))
                        .min()
                        .unwrap_or(false);
                }
            };
            self.after_operators.push(next);
            true
        })
    }

    fn call(
        &mut self,
        callee: NonterminalId,
        level: Level,
        kind: CallKind,
        next: Address,
    ) -> Address {
        let start = self.rules[callee].unwrap_or(Address::FAIL);
        let op = match kind {
            CallKind::Tail => Op::tail_call(start, next),
            _ => Op::call(start, level, kind == CallKind::Nested, next),
        };
        self.add_reading(op, self.shortest.lengths[callee])
    }

    fn step(&mut self, placed: &PlacedStep, mut next: Address) -> Address {
        let slots_above = placed.step.depth as u16;
        if placed.step.effect.action().is_some() {
            self.addresses[placed.value] = next;
        }
        if let Effect::Forbid(level) = placed.step.effect {
            return self.add(Op::forbid(level, next));
        }
        if let Some(form) = self.alternatives.made_by(placed) {
            next = self.add(match next {
                _ if self.uses_slots => Op::close_slot(form, slots_above, next),
                RETURN => Op::close_and_return(form),
                _ => Op::close(form, next),
            });
        }
        match placed.step.effect.arity() {
            (taken, 1) if taken != 1 => {
                self.slot_op(Op::join_slots(taken as u16, slots_above, next))
            }
            _ => next,
        }
    }

    fn choice(&mut self, nonterminal: NonterminalId, mut arms: Vec<Address>) -> Address {
        if let [only] = arms[..] {
            return only;
        }
        let decision = &self.analysis.decisions[nonterminal];
        let otherwise = decision.default.map_or(Address::FAIL, |index| arms[index]);
        for (arm, production) in arms
            .iter_mut()
            .zip(&self.analysis.bnf[nonterminal].productions)
        {
            if let Some(guard) = production.guard {
                *arm = self.add(Op::guard(guard.level, guard.has_minimum, otherwise, *arm));
            }
        }
        let targets: Vec<Address> = decision
            .further
            .iter()
            .map(|further| self.look(&further.1, &arms, 1))
            .collect();
        let further = decision
            .further
            .iter()
            .map(|further| &further.0)
            .zip(targets);
        self.choose(
            0,
            decision.selects.iter().zip(arms).chain(further).collect(),
            otherwise,
        )
    }

    /// A decision on a token past the next. An engine that has no such token yet goes to the forks of all rivals.
    fn look(&mut self, decision: &Decision, arms: &[Address], distance: u8) -> Address {
        let fork = |rival: usize, next: Address| Op::fork(rival as u16, arms[rival], next);
        let all = decision
            .rivals
            .iter()
            .rfold(Address::FAIL, |next, &rival| self.add(fork(rival, next)));
        let mut ways: Vec<(&TokenSet, Address)> = Vec::new();
        for &rival in decision
            .rivals
            .iter()
            .filter(|&&rival| !decision.selects[rival].is_empty())
        {
            ways.push((
                &decision.selects[rival],
                self.add(fork(rival, Address::FAIL)),
            ));
        }
        ways.extend(
            decision
                .further
                .iter()
                .map(|(tokens, further)| (tokens, self.look(further, arms, distance + 1))),
        );
        self.choose(distance, ways, all)
    }

    fn choose(
        &mut self,
        distance: u8,
        ways: Vec<(&TokenSet, Address)>,
        otherwise: Address,
    ) -> Address {
        let cells =
            ways.into_iter()
                .filter(|way| way.1 != otherwise)
                .flat_map(|(tokens, target)| {
                    tokens
                        .tokens()
                        .into_iter()
                        .map(move |token| Cell { token, target })
                });
        self.rows.push(cells.collect());
        self.add(Op::choose(distance, self.rows.len() as u32 - 1, otherwise))
    }

    /// For each instruction, the fewest tokens that finish its rule. Only loops point forwards, so a
    /// few passes settle it.
    fn costs(&self) -> Vec<u16> {
        let mut costs: Vec<u16> = vec![u16::MAX; self.instructions.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (at, &Instruction { op, length, .. }) in self.instructions.iter().enumerate() {
                let after = costs[op.next().index()];
                let cost = match op.code() {
                    Code::FAIL => continue,
                    Code::CHOOSE => self.rows[op.row()]
                        .iter()
                        .fold(after, |least, cell| least.min(costs[cell.target.index()])),
                    Code::FORK => after.min(costs[op.target().index()]),
                    _ if op.next() == Address::FAIL => 0,
                    _ => after.saturating_add(length.try_into().unwrap_or(u16::MAX)),
                };
                has_changed |= std::mem::replace(&mut costs[at], cost) != cost;
            }
        }
        costs
    }

    fn finish(self, entries: Vec<Address>, addresses: Vec<Vec<Address>>) -> Program {
        let (cells, bases) = overlay(&self.rows);
        let bits = |addresses: &mut dyn Iterator<Item = usize>| {
            let mut bits = vec![0; self.instructions.len().div_ceil(8)];
            addresses.for_each(|at| bits[at / 8] |= 1 << (at % 8));
            bits
        };
        let placed = |&Instruction { op, .. }: &Instruction| match op.code() {
            Code::CHOOSE => Op::choose(op.distance() as u8, bases[op.row()] as u32, op.next()),
            _ => op,
        };
        Program {
            ops: self.instructions.iter().map(placed).collect(),
            cells,
            costs: self.costs(),
            followers: followers(self.analysis),
            contested: bits(
                &mut (0..self.instructions.len()).filter(|&at| self.instructions[at].is_contested),
            ),
            after_operators: bits(&mut self.after_operators.iter().map(|at| at.index())),
            duties: self.duties,
            alternatives: self.alternatives,
            labels: self.labels,
            lookahead_starts: Vec::new(),
            skipped_brackets: Vec::new(),
            rules: self.rules,
            entries,
            addresses,
        }
    }
}
