//! Writes a rule's helpers in place, and follows the stack of values through them.

use super::{Block, CallKind, Function, PlacedStep, Statement, Var};
use crate::grammar::{Bnf, Effect, NonterminalId, Role, Step, Symbol};
use crate::limits;
use crate::report::Diagnostic;

/// A value on the imagined stack.
#[derive(Clone, Copy)]
struct Stacked {
    value: Var,
    /// The mark before its tokens.
    start: Var,
}

/// A helper that a call in last place can jump back to, and its `carried` variable.
type Target = (NonterminalId, Var);

struct Builder<'a> {
    bnf: &'a Bnf,
    written: &'a Bnf,
    rule: NonterminalId,
    /// The nonterminal as written whose productions are being laid out.
    source: NonterminalId,
    variables: usize,
    size: &'a mut usize,
    nesting: usize,
    continued: Vec<Var>,
    /// A call that all arms end in, and that is written once after them.
    hoisted: Option<NonterminalId>,
    /// Whether the innermost precedence loop is the rule's own, with a weakest level.
    has_minimum: bool,
    takes_level: bool,
}

/// `size` counts the symbols of all functions so far.
pub fn function(
    bnf: &Bnf,
    written: &Bnf,
    rule: NonterminalId,
    size: &mut usize,
) -> Result<Function, Diagnostic> {
    let mut builder = Builder {
        bnf,
        written,
        rule,
        source: rule,
        variables: 0,
        size,
        nesting: 0,
        continued: Vec::new(),
        hoisted: None,
        has_minimum: false,
        takes_level: false,
    };
    let (mut statements, mut stack) = (Vec::new(), Vec::new());
    builder.inline(rule, &mut stack, &[], &mut statements)?;
    let body = Block {
        statements,
        value: stack[0].value,
        continues: None,
    };
    Ok(Function {
        rule,
        body,
        is_live: vec![false; builder.variables],
        takes_level: builder.takes_level,
        is_inlined: false,
        hands_on: false,
    })
}

fn is_loop(role: Role) -> bool {
    matches!(role, Role::Loop | Role::Tail | Role::Operators)
}

fn binds(symbols: &[Symbol]) -> bool {
    symbols.iter().any(|symbol| {
        matches!(
            symbol,
            Symbol::Step(Step {
                effect: Effect::Bind(_) | Effect::Enter(..),
                ..
            })
        )
    })
}

/// The tail or precedence loop that every production of `id` ends in.
fn common_tail(bnf: &Bnf, id: NonterminalId) -> Option<NonterminalId> {
    let mut tails = bnf[id].productions.iter().map(|production| {
        let callee = production.symbols.last()?.callee()?;
        match bnf[callee].role {
            Role::Tail | Role::Operators => Some(callee),
            Role::Suffix => common_tail(bnf, callee),
            _ => None,
        }
    });
    let first = tails.next()??;
    tails.all(|tail| tail == Some(first)).then_some(first)
}

impl Builder<'_> {
    fn variable(&mut self) -> Var {
        self.variables += 1;
        self.variables - 1
    }

    fn mark(&mut self, out: &mut Vec<Statement>) -> Var {
        if let Some(Statement::Mark(mark)) = out
            .iter()
            .rfind(|statement| !matches!(statement, Statement::Step(_)))
        {
            return *mark;
        }
        let mark = self.variable();
        out.push(Statement::Mark(mark));
        mark
    }

    fn past_limit<T>(&self, limit: String) -> Result<T, Diagnostic> {
        let origin = &self.bnf[self.rule].origin;
        Err(Diagnostic::new(
            origin.place,
            format!(
                "`{}` takes the parser past the limit of {limit}",
                origin.text
            ),
        ))
    }

    /// Writes a call of `id`. Gives the loop that it jumps back to, if it is only that.
    fn call_helper(
        &mut self,
        id: NonterminalId,
        stack: &mut Vec<Stacked>,
        targets: &[Target],
        out: &mut Vec<Statement>,
    ) -> Result<Option<Var>, Diagnostic> {
        if let Some(&(_, carried)) = targets.iter().find(|target| target.0 == id) {
            self.continued.push(carried);
            return Ok(Some(carried));
        }
        let (nonterminal, top) = (&self.bnf[id], stack.len().wrapping_sub(1));
        if !is_loop(nonterminal.role) {
            return self.inline(id, stack, targets, out);
        }
        let (initial, carried, had_minimum) = (stack[top].value, self.variable(), self.has_minimum);
        if let Some(guard) = nonterminal.productions[0].guard {
            self.has_minimum = guard.has_minimum;
            self.takes_level |= guard.has_minimum;
        }
        // A list is filled in place, so nothing has to be carried.
        let is_list = nonterminal.role == Role::Loop;
        stack[top].value = if is_list { initial } else { carried };
        let mut statements = Vec::new();
        let continues = self.inline(
            id,
            stack,
            &[targets, &[(id, carried)]].concat(),
            &mut statements,
        )?;
        let (body, value) = (
            Block {
                statements,
                value: stack[top].value,
                continues,
            },
            self.variable(),
        );
        stack[top].value = if is_list { initial } else { value };
        self.has_minimum = had_minimum;
        if is_list && !self.continued.contains(&carried) {
            out.extend(body.statements);
            return Ok(continues);
        }
        out.push(Statement::Loop {
            initial,
            carried,
            body,
            value,
        });
        Ok(None)
    }

    fn inline(
        &mut self,
        id: NonterminalId,
        stack: &mut Vec<Stacked>,
        targets: &[Target],
        out: &mut Vec<Statement>,
    ) -> Result<Option<Var>, Diagnostic> {
        self.nesting += 1;
        if self.nesting > limits::DECISION_NESTING {
            return self.past_limit(format!(
                "{} decisions inside one another: move a part into a rule",
                limits::DECISION_NESTING
            ));
        }
        let tail = common_tail(self.bnf, id).filter(|&tail| {
            self.hoisted != Some(tail)
                && tail != id
                && targets.iter().all(|target| target.0 != tail)
        });
        let outer_source = std::mem::replace(&mut self.source, self.bnf[id].source);
        let continues = match tail {
            Some(tail) => {
                let outer = self.hoisted.replace(tail);
                self.choose(id, stack, &[], out)?;
                self.hoisted = outer;
                self.call_helper(tail, stack, targets, out)?
            }
            None => self.choose(id, stack, targets, out)?,
        };
        (self.nesting, self.source) = (self.nesting - 1, outer_source);
        Ok(continues)
    }

    fn choose(
        &mut self,
        id: NonterminalId,
        stack: &mut Vec<Stacked>,
        targets: &[Target],
        out: &mut Vec<Statement>,
    ) -> Result<Option<Var>, Diagnostic> {
        let nonterminal = &self.bnf[id];
        if let [only] = &nonterminal.productions[..] {
            if !binds(&only.symbols) {
                return self.sequence(&only.symbols, stack, targets, out);
            }
        }
        let base = stack.len() - nonterminal.inputs;
        let start = stack
            .get(base)
            .map_or_else(|| self.mark(out), |stacked| stacked.start);
        let mut arms = Vec::new();
        for production in &nonterminal.productions {
            let (mut statements, mut stack) = (Vec::new(), stack.clone());
            let continues =
                self.sequence(&production.symbols, &mut stack, targets, &mut statements)?;
            arms.push(Block {
                statements,
                value: stack[base].value,
                continues,
            });
        }
        let value = self.variable();
        let result = if nonterminal.role == Role::Loop {
            stack[base].value
        } else {
            value
        };
        out.push(Statement::Choice {
            nonterminal: id,
            arms,
            value,
        });
        stack.truncate(base);
        stack.push(Stacked {
            value: result,
            start,
        });
        Ok(None)
    }

    fn sequence(
        &mut self,
        symbols: &[Symbol],
        stack: &mut Vec<Stacked>,
        targets: &[Target],
        out: &mut Vec<Statement>,
    ) -> Result<Option<Var>, Diagnostic> {
        *self.size += symbols.len() + 1;
        if *self.size > limits::INSTRUCTIONS {
            return self.past_limit(format!("{} instructions", limits::INSTRUCTIONS));
        }
        let first = out.len();
        self.mark(out);
        for (index, symbol) in symbols.iter().enumerate() {
            let is_last = index + 1 == symbols.len();
            let call = match symbol {
                Symbol::Step(step) => {
                    self.step(step, stack, out)?;
                    continue;
                }
                Symbol::Token(token) => {
                    let value = self.push(stack, out);
                    out.push(Statement::Token {
                        token: *token,
                        value,
                    });
                    continue;
                }
                Symbol::Call(call) => call,
            };
            let callee = &self.bnf[call.callee];
            if callee.is_rule() {
                let is_bounded = call.is_bounded && self.has_minimum && call.callee == self.rule;
                let (kind, value) = (
                    if is_bounded {
                        CallKind::Bounded
                    } else {
                        CallKind::Plain
                    },
                    self.push(stack, out),
                );
                out.push(Statement::Call {
                    call: call.clone(),
                    kind,
                    value,
                    hands_on: false,
                });
            } else if !is_last {
                let outer = self.hoisted.take();
                self.call_helper(call.callee, stack, &[], out)?;
                self.hoisted = outer;
            } else if self.hoisted != Some(call.callee) {
                if matches!(callee.role, Role::Tail | Role::Operators) && binds(symbols) {
                    self.close_scope(call.callee, first, stack, out);
                }
                return self.call_helper(call.callee, stack, targets, out);
            }
        }
        Ok(None)
    }

    /// Keeps the names that one alternative has bound from the alternatives in `tail`.
    fn close_scope(
        &mut self,
        tail: NonterminalId,
        first: usize,
        stack: &mut [Stacked],
        out: &mut Vec<Statement>,
    ) {
        let Some(top) = stack.last_mut() else { return };
        // The tail needs the mark at the start.
        let first = first + usize::from(matches!(out.get(first), Some(Statement::Mark(_))));
        let arm = Block {
            statements: out.split_off(first),
            value: top.value,
            continues: None,
        };
        top.value = self.variable();
        out.push(Statement::Choice {
            nonterminal: tail,
            arms: vec![arm],
            value: top.value,
        });
    }

    fn push(&mut self, stack: &mut Vec<Stacked>, out: &mut Vec<Statement>) -> Var {
        let stacked = Stacked {
            start: self.mark(out),
            value: self.variable(),
        };
        stack.push(stacked);
        stacked.value
    }

    fn step(
        &mut self,
        step: &Step,
        stack: &mut Vec<Stacked>,
        out: &mut Vec<Statement>,
    ) -> Result<(), Diagnostic> {
        if step.depth > limits::ELEMENTS {
            return self.past_limit(format!("{} elements in a common prefix", limits::ELEMENTS));
        }
        let ((taken, left), top) = (step.effect.arity(), stack.len() - step.depth);
        let end = stack
            .get(top)
            .map_or_else(|| self.mark(out), |stacked| stacked.start);
        let start_of = |count: usize| {
            if count == 0 {
                end
            } else {
                stack[top - count].start
            }
        };
        let (marks, start) = match step.effect {
            Effect::Action(_, count) | Effect::Span(count) | Effect::Text(count) => {
                ([start_of(count), end], end)
            }
            _ => ([start_of(taken), end], start_of(taken)),
        };
        let inputs: Vec<Var> = stack[top - taken..top]
            .iter()
            .map(|stacked| stacked.value)
            .collect();
        let value = if matches!(step.effect, Effect::Bind(_) | Effect::Push | Effect::Drop) {
            inputs[0]
        } else {
            self.variable()
        };
        let covers_call = taken == stack.len();
        stack.splice(
            top - taken..top,
            (left == 1).then_some(Stacked { value, start }),
        );
        let witness = self.witness(&step.effect)?;
        out.push(Statement::Step(PlacedStep {
            step: step.clone(),
            inputs,
            value,
            marks,
            covers_call,
            witness,
        }));
        Ok(())
    }

    fn witness(&mut self, effect: &Effect) -> Result<Option<Block>, Diagnostic> {
        let home = match effect {
            Effect::None(home) | Effect::NewList(home) => *home,
            Effect::Reduce(form)
                if form.node.is_none()
                    && form.action().is_some()
                    && self.written[form.home].productions.len() > 1 =>
            {
                form.home
            }
            _ => return Ok(None),
        };
        if home == self.source {
            return Ok(None);
        }
        let (mut statements, mut stack, rewritten) = (
            Vec::new(),
            Vec::new(),
            std::mem::replace(&mut self.bnf, self.written),
        );
        self.inline(home, &mut stack, &[], &mut statements)?;
        self.bnf = rewritten;
        Ok(Some(Block {
            statements,
            value: stack[0].value,
            continues: None,
        }))
    }
}
