//! Turns the plan of each rule into instructions.
//!
//! Each instruction names the one that comes next, so a block is written from its end backwards:
//! a method takes the address at which its code goes on, and returns the address at which it starts.
//! The arms of a choice thus share what follows them, and no jumps are needed. `pair = "(" item;`
//! becomes:
//!
//! ```text
//! @3  close pair and return
//! @4  call item → @3
//! @5  shift "(" → @4
//! ```

use super::followers::followers;
use super::instructions::{Instructions, RETURN};
use super::roles::Roles;
use super::{Alternatives, Labels, LateAction, Program};
use crate::analysis::Analysis;
use crate::grammar::{Call, Effect, Grammar, NonterminalId, TokenId};
use crate::limits;
use crate::plan::{Block, CallKind, Function, PlacedStep, Statement, Var};
use crate::sets::shortest::Shortest;
use ll1_format::{Address, Op};

/// Gives `None` if there are more instructions or labels than the tables can number.
pub fn assemble(
    functions: &[Function],
    analysis: &Analysis,
    grammar: &Grammar<'_>,
) -> Option<Program> {
    let used: Vec<&Function> = functions
        .iter()
        .filter(|function| analysis.sets.is_used[function.rule])
        .collect();
    let alternatives = Alternatives::new(&used);
    let mut assembler = Assembler {
        analysis,
        shortest: Shortest::new(&analysis.bnf),
        roles: Roles::new(grammar, analysis),
        labels: Labels::new(&used, &alternatives, &grammar.written),
        alternatives,
        code: Instructions::new(),
        rules: vec![None; analysis.bnf.len()],
        addresses: vec![Vec::new(); analysis.bnf.len()],
        after_operators: Vec::new(),
    };
    assembler.add_rules(&used);
    let entries = assembler.add_entries(&grammar.starts);
    if assembler.code.count().max(assembler.labels.texts.len()) > limits::INSTRUCTIONS {
        return None;
    }
    Some(assembler.finish(entries))
}

/// A program that is being written. [`Program`] explains the fields that it has too.
struct Assembler<'a> {
    analysis: &'a Analysis,
    shortest: Shortest<'a>,
    roles: Roles,
    alternatives: Alternatives,
    labels: Labels,
    code: Instructions,
    rules: Vec<Option<Address>>,
    addresses: Vec<Vec<Address>>,
    after_operators: Vec<Address>,
}

impl Assembler<'_> {
    fn add_rules(&mut self, functions: &[&Function]) {
        // A call may be written before its callee, so each rule first gets a place to start.
        let starts: Vec<Address> = functions.iter().map(|_| self.code.reserve()).collect();
        for (function, &start) in functions.iter().zip(&starts) {
            self.rules[function.rule] = Some(start);
        }
        for (function, start) in functions.iter().zip(starts) {
            let rule = function.rule;
            let variable_count = function.is_live.len();
            self.code.has_lookahead = self.analysis.bnf[rule].requests.lookahead.is_some();
            let mut writer = RuleWriter {
                program: self,
                rule,
                addresses: vec![Address::FAIL; variable_count],
                loop_starts: vec![Address::FAIL; variable_count],
                uses_slots: false,
            };
            let first = writer.body(&function.body);
            self.addresses[rule] = writer.addresses;
            self.code.fill(start, first);
        }
        self.code.has_lookahead = false;
    }

    /// For each start symbol, adds a call of it that is followed by the end of the input.
    fn add_entries(&mut self, starts: &[NonterminalId]) -> Vec<Address> {
        let end_token = self.analysis.sets.firsts.end.encoded();
        let end = self.code.add(Op::shift(end_token, Address::FAIL));
        starts
            .iter()
            .map(|&start| self.add_call(&Call::new(start), CallKind::Plain, end))
            .collect()
    }

    fn add_call(&mut self, call: &Call, kind: CallKind, next: Address) -> Address {
        let callee = self.rules[call.callee].unwrap_or(Address::FAIL);
        let op = match kind {
            CallKind::Tail => Op::tail_call(callee, next),
            _ => Op::call(callee, call.level, kind == CallKind::Nested, next),
        };
        self.code
            .add_reading(op, self.shortest.lengths[call.callee])
    }

    fn finish(self, entries: Vec<Address>) -> Program {
        let (ops, cells) = self.code.ops_and_cells();
        let after_operators = self.after_operators.iter().map(|at| at.index());
        Program {
            ops,
            cells,
            costs: self.code.costs(),
            followers: followers(self.analysis),
            contested: self.code.contested(),
            after_operators: self.code.bit_set(after_operators),
            roles: self.roles,
            alternatives: self.alternatives,
            labels: self.labels,
            lookahead_starts: Vec::new(),
            skipped_brackets: Vec::new(),
            rules: self.rules,
            entries,
            addresses: self.addresses,
        }
    }
}

/// Writes the instructions of one rule.
struct RuleWriter<'a, 'analysis> {
    program: &'a mut Assembler<'analysis>,
    rule: NonterminalId,
    /// This rule's entry in [`Program::addresses`].
    addresses: Vec<Address>,
    /// The first instruction of each loop, by the loop's `carried` variable.
    loop_starts: Vec<Address>,
    /// Whether the alternative that is being written keeps a slot for each value.
    uses_slots: bool,
}

impl RuleWriter<'_, '_> {
    fn add(&mut self, op: Op) -> Address {
        self.program.code.add(op)
    }

    /// Adds `op` if the alternative keeps slots, and otherwise leaves it out.
    fn add_if_slots(&mut self, op: Op) -> Address {
        if self.uses_slots {
            self.add(op)
        } else {
            op.next()
        }
    }

    /// Writes all that a call runs, up to its return. Slots cost time, so if the body is just a
    /// choice, then only the arms that need slots get them.
    fn body(&mut self, body: &Block) -> Address {
        if let [
            Statement::Mark(_),
            Statement::Choice {
                nonterminal,
                arms,
                value,
            },
        ] = &body.statements[..]
        {
            let starts = arms.iter().map(|arm| self.body(arm)).collect();
            return self.decision(*nonterminal, starts, *value);
        }
        self.uses_slots = self.program.labels.needs_slots(self.rule, body);
        let exit = self.add_if_slots(Op::drop_slot(RETURN));
        self.block(body, exit)
    }

    fn block(&mut self, block: &Block, exit: Address) -> Address {
        let mut next = match block.continues {
            Some(carried) => self.loop_starts[carried],
            None => exit,
        };
        for statement in block.statements.iter().rev() {
            next = self.statement(statement, next);
        }
        next
    }

    fn statement(&mut self, statement: &Statement, next: Address) -> Address {
        match statement {
            Statement::Mark(_) => next,
            Statement::Token { token, value } => self.token(*token, *value, next),
            Statement::Call {
                call, kind, value, ..
            } => self.call(call, *kind, *value, next),
            Statement::Step(placed) => {
                let step = self.step(placed, next);
                self.late_labels(placed, step)
            }
            Statement::Choice {
                nonterminal,
                arms,
                value,
            } => {
                let starts = arms.iter().map(|arm| self.block(arm, next)).collect();
                if self.program.roles.has_operators[*nonterminal] {
                    for arm in arms {
                        self.note_operator(arm);
                    }
                }
                self.decision(*nonterminal, starts, *value)
            }
            Statement::Loop { carried, body, .. } => self.repeat(*carried, body, next),
        }
    }

    fn token(&mut self, token: TokenId, value: Var, mut next: Address) -> Address {
        if let Some(label) = self.program.labels.at_once(self.rule, value) {
            next = self.add(Op::label_token(label, next));
        }
        self.addresses[value] = next;
        let shift = Op::shift(token.encoded(), next);
        let shift = self.program.code.add_reading(shift, 1);
        self.add_if_slots(Op::open_slot(shift))
    }

    fn call(&mut self, call: &Call, kind: CallKind, value: Var, mut next: Address) -> Address {
        if let Some(label) = self.program.labels.at_once(self.rule, value) {
            next = self.add(Op::label_node(label, next));
        }
        let call = self.program.add_call(call, kind, next);
        self.addresses[value] = call;
        self.add_if_slots(Op::open_slot(call))
    }

    fn step(&mut self, placed: &PlacedStep, mut next: Address) -> Address {
        let effect = &placed.step.effect;
        if effect.action().is_some() {
            self.addresses[placed.value] = next;
        }
        if let Effect::Forbid(level) = *effect {
            return self.add(Op::forbid(level, next));
        }

        // The inputs are joined into one slot, and then that slot is made a node.
        let slots_above = placed.step.depth as u16;
        if let Some(node) = self.program.alternatives.made_by(placed) {
            next = self.add(if self.uses_slots {
                Op::close_slot(node, slots_above, next)
            } else if next == RETURN {
                Op::close_and_return(node)
            } else {
                Op::close(node, next)
            });
        }
        let (taken, left) = effect.arity();
        if taken != left {
            next = self.add_if_slots(Op::join_slots(taken as u16, slots_above, next));
        }
        next
    }

    /// Writes the instructions that label the inputs of a step, which starts at `next`.
    fn late_labels(&mut self, placed: &PlacedStep, mut next: Address) -> Address {
        let ops = self.program.labels.before_step(self.rule, placed);
        for op in ops.iter().rev() {
            let slots_above = op.slots_above as u16;
            next = self.add(match op.action {
                LateAction::Hold => Op::hold(slots_above, next),
                LateAction::Bind(label) => Op::bind(label, slots_above, next),
                LateAction::Release => Op::release(slots_above, next),
            });
        }
        next
    }

    /// Writes the choice among the productions of `nonterminal`, which start at `arms`.
    fn decision(&mut self, nonterminal: NonterminalId, arms: Vec<Address>, value: Var) -> Address {
        let analysis = self.program.analysis;
        let decision = &analysis.decisions[nonterminal];
        let productions = &analysis.bnf[nonterminal].productions;
        self.addresses[value] = match arms[..] {
            [only] => only,
            _ => self.program.code.add_decision(decision, productions, arms),
        };
        self.addresses[value]
    }

    fn repeat(&mut self, carried: Var, body: &Block, exit: Address) -> Address {
        let loop_start = self.program.code.reserve();
        self.loop_starts[carried] = loop_start;
        let first = self.block(body, exit);
        // If the body only continues an outer loop, then it starts where that loop does.
        if self.program.code.is_reserved(first) {
            return first;
        }
        self.program.code.fill(loop_start, first);
        loop_start
    }

    /// `block` starts with an operator. Notes each instruction that can come right after it, and
    /// returns whether every way through the block has a token or a call to be that operator.
    fn note_operator(&mut self, block: &Block) -> bool {
        for statement in &block.statements {
            let after_operator = match statement {
                Statement::Mark(_) | Statement::Step(_) => continue,
                Statement::Token { value, .. } => self.addresses[*value],
                Statement::Call { value, .. } => {
                    self.program.code.op(self.addresses[*value]).next()
                }
                Statement::Choice { .. } | Statement::Loop { .. } => {
                    let mut have_all_an_operator = true;
                    for inner in statement.blocks() {
                        have_all_an_operator &= self.note_operator(inner);
                    }
                    if have_all_an_operator {
                        return true;
                    }
                    continue;
                }
            };
            self.program.after_operators.push(after_operator);
            return true;
        }
        false
    }
}
