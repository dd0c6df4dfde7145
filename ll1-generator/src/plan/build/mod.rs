//! Turns a rule and its helpers into one tree of statements.
//!
//! A call of a helper is replaced with the helper's productions: a choice if there are several. A
//! helper that calls itself last becomes a loop. On the way, the builder follows the imagined stack
//! of values, which here holds the variable of each value.
//!
//! A helper is copied to each of its calls, so the plan can be larger than the grammar. Limits on
//! the total size and on the nesting bound both the time and the depth of the recursion.

mod steps;

use super::{Block, CallKind, Function, Statement, Var};
use crate::grammar::{Bnf, Call, Effect, NonterminalId, Role, Symbol};
use crate::limits;
use crate::report::Diagnostic;
use std::mem;

/// Plans `rule`. `bnf` is the grammar after its rewrites, and `written` is the grammar before them.
///
/// `total_size` counts the symbols in all the functions so far.
pub fn function(
    bnf: &Bnf,
    written: &Bnf,
    rule: NonterminalId,
    total_size: &mut usize,
) -> Result<Function, Diagnostic> {
    let mut builder = Builder {
        bnf,
        written,
        rule,
        source: rule,
        variable_count: 0,
        total_size,
        nesting: 0,
        continued_loops: Vec::new(),
        hoisted_tail: None,
        has_minimum: false,
        takes_level: false,
    };
    let body = builder.whole_block(rule)?;
    Ok(Function {
        rule,
        body,
        is_live: vec![false; builder.variable_count],
        takes_level: builder.takes_level,
        is_inlined: false,
        hands_on: false,
    })
}

struct Builder<'a> {
    /// The grammar whose productions are being laid out. Inside a type witness this is `written`.
    bnf: &'a Bnf,
    /// The grammar before its rewrites.
    written: &'a Bnf,
    rule: NonterminalId,
    /// The nonterminal of `written` from which the present productions came.
    source: NonterminalId,
    variable_count: usize,
    total_size: &'a mut usize,
    /// How many nonterminals are being laid out inside one another.
    nesting: usize,
    /// The `carried` variable of each loop to which some block jumps back.
    continued_loops: Vec<Var>,
    /// A helper that all arms of the present choice call last. It is written once, after the choice.
    hoisted_tail: Option<NonterminalId>,
    /// Whether the innermost precedence loop is the rule's own, and so has a weakest level.
    has_minimum: bool,
    /// Whether any precedence loop so far has had a weakest level.
    takes_level: bool,
}

/// A block that is being written.
#[derive(Default)]
struct Draft {
    statements: Vec<Statement>,
    /// The imagined stack, as it is after `statements`.
    stack: Vec<Stacked>,
}

/// A value on the imagined stack.
#[derive(Clone, Copy)]
struct Stacked {
    value: Var,
    /// The mark before the tokens that the value was made from.
    start: Var,
}

/// An enclosing loop, to whose start a call in last place can jump.
#[derive(Clone, Copy)]
struct OpenLoop {
    helper: NonterminalId,
    carried: Var,
}

/// The outcome of writing some symbols. If they end in a jump to the start of a loop, it holds that
/// loop's `carried` variable, as [`Block::continues`] does.
type Continues = Result<Option<Var>, Diagnostic>;

impl Builder<'_> {
    fn new_variable(&mut self) -> Var {
        let variable = self.variable_count;
        self.variable_count += 1;
        variable
    }

    /// A mark for the present position. The last mark serves, if no input has been read since.
    fn mark(&mut self, draft: &mut Draft) -> Var {
        let is_step = |statement: &Statement| matches!(statement, Statement::Step(_));
        let last = draft
            .statements
            .iter()
            .rfind(|statement| !is_step(statement));
        if let Some(Statement::Mark(mark)) = last {
            return *mark;
        }
        let mark = self.new_variable();
        draft.statements.push(Statement::Mark(mark));
        mark
    }

    /// The mark before the value at `index` on the stack. Just past the top, that is the present
    /// position.
    fn mark_before(&mut self, index: usize, draft: &mut Draft) -> Var {
        match draft.stack.get(index) {
            Some(stacked) => stacked.start,
            None => self.mark(draft),
        }
    }

    /// Pushes a new variable, for the value of a symbol that starts at the present position.
    fn push_value(&mut self, draft: &mut Draft) -> Var {
        let start = self.mark(draft);
        let value = self.new_variable();
        draft.stack.push(Stacked { value, start });
        value
    }

    fn limit_error(&self, limit: &str) -> Diagnostic {
        let origin = &self.bnf[self.rule].origin;
        let message = format!(
            "`{}` takes the parser past the limit of {limit}",
            origin.text
        );
        Diagnostic::new(origin.place, message)
    }

    /// The nonterminal `id` as a block of its own, which starts with an empty stack.
    fn whole_block(&mut self, id: NonterminalId) -> Result<Block, Diagnostic> {
        let mut draft = Draft::default();
        self.nonterminal(id, &[], &mut draft)?;
        Ok(Block {
            statements: draft.statements,
            value: draft.stack[0].value,
            continues: None,
        })
    }

    /// Writes a call of the helper `id`: a jump if it is one of `loops`, and else the helper itself.
    fn call_helper(
        &mut self,
        id: NonterminalId,
        loops: &[OpenLoop],
        draft: &mut Draft,
    ) -> Continues {
        if let Some(open) = loops.iter().find(|open| open.helper == id) {
            self.continued_loops.push(open.carried);
            return Ok(Some(open.carried));
        }
        match self.bnf[id].role {
            Role::Loop | Role::Tail | Role::Operators => self.new_loop(id, loops, draft),
            _ => self.nonterminal(id, loops, draft),
        }
    }

    /// Writes the helper `id` as a loop, which works on the value at the top of the stack.
    fn new_loop(&mut self, id: NonterminalId, loops: &[OpenLoop], draft: &mut Draft) -> Continues {
        let helper = &self.bnf[id];
        let top = draft.stack.len() - 1;
        let initial = draft.stack[top].value;
        let carried = self.new_variable();
        let outer_has_minimum = self.has_minimum;
        if let Some(guard) = helper.productions[0].guard {
            self.has_minimum = guard.has_minimum;
            self.takes_level |= guard.has_minimum;
        }

        // A list is filled in place, so it keeps its variable and nothing has to be carried.
        let is_list = helper.role == Role::Loop;
        draft.stack[top].value = if is_list { initial } else { carried };
        let mut loops = loops.to_vec();
        loops.push(OpenLoop {
            helper: id,
            carried,
        });
        let outer_statements = mem::take(&mut draft.statements);
        let continues = self.nonterminal(id, &loops, draft)?;
        let body = Block {
            statements: mem::replace(&mut draft.statements, outer_statements),
            value: draft.stack[top].value,
            continues,
        };
        let value = self.new_variable();
        draft.stack[top].value = if is_list { initial } else { value };
        self.has_minimum = outer_has_minimum;

        // A part of a repetition that never calls itself needs no loop.
        if is_list && !self.continued_loops.contains(&carried) {
            draft.statements.extend(body.statements);
            return Ok(continues);
        }
        draft.statements.push(Statement::Loop {
            initial,
            carried,
            body,
            value,
        });
        Ok(None)
    }

    /// Writes the nonterminal `id` in place. If all its productions end in the same tail or
    /// precedence loop, that is written once, after the choice.
    fn nonterminal(
        &mut self,
        id: NonterminalId,
        loops: &[OpenLoop],
        draft: &mut Draft,
    ) -> Continues {
        self.nesting += 1;
        if self.nesting > limits::DECISION_NESTING {
            return Err(self.limit_error(&format!(
                "{} decisions inside one another: move a part into a rule",
                limits::DECISION_NESTING
            )));
        }
        let outer_source = mem::replace(&mut self.source, self.bnf[id].source);
        let continues = match self.tail_to_hoist(id, loops) {
            Some(tail) => {
                let outer_tail = self.hoisted_tail.replace(tail);
                self.productions(id, &[], draft)?;
                self.hoisted_tail = outer_tail;
                self.call_helper(tail, loops, draft)?
            }
            None => self.productions(id, loops, draft)?,
        };
        self.source = outer_source;
        self.nesting -= 1;
        Ok(continues)
    }

    /// The helper that all productions of `id` call last, unless those calls are jumps or an
    /// enclosing choice has hoisted it already.
    fn tail_to_hoist(&self, id: NonterminalId, loops: &[OpenLoop]) -> Option<NonterminalId> {
        let tail = common_tail(self.bnf, id)?;
        let is_open = tail == id || loops.iter().any(|open| open.helper == tail);
        if is_open || self.hoisted_tail == Some(tail) {
            return None;
        }
        Some(tail)
    }

    /// Writes a choice among the productions of `id`. A single production is written as it is,
    /// unless it needs a scope for the names that it binds.
    fn productions(
        &mut self,
        id: NonterminalId,
        loops: &[OpenLoop],
        draft: &mut Draft,
    ) -> Continues {
        let nonterminal = &self.bnf[id];
        if let [only] = &nonterminal.productions[..] {
            if !binds_names(&only.symbols) {
                return self.sequence(&only.symbols, loops, draft);
            }
        }
        // Each arm replaces the values from `base` up with one value.
        let base = draft.stack.len() - nonterminal.inputs;
        let start = self.mark_before(base, draft);
        let mut arms = Vec::new();
        for production in &nonterminal.productions {
            let mut arm = Draft {
                statements: Vec::new(),
                stack: draft.stack.clone(),
            };
            let continues = self.sequence(&production.symbols, loops, &mut arm)?;
            arms.push(Block {
                statements: arm.statements,
                value: arm.stack[base].value,
                continues,
            });
        }
        let value = self.new_variable();
        draft.statements.push(Statement::Choice {
            nonterminal: id,
            arms,
            value,
        });

        // A list is filled in place, so it keeps its variable.
        let result = if nonterminal.role == Role::Loop {
            draft.stack[base].value
        } else {
            value
        };
        draft.stack.truncate(base);
        draft.stack.push(Stacked {
            value: result,
            start,
        });
        Ok(None)
    }

    /// Writes the symbols of one production.
    fn sequence(&mut self, symbols: &[Symbol], loops: &[OpenLoop], draft: &mut Draft) -> Continues {
        *self.total_size += symbols.len() + 1;
        if *self.total_size > limits::INSTRUCTIONS {
            return Err(self.limit_error(&format!("{} instructions", limits::INSTRUCTIONS)));
        }
        let first_statement = draft.statements.len();
        self.mark(draft);
        for (index, symbol) in symbols.iter().enumerate() {
            let is_last = index + 1 == symbols.len();
            match symbol {
                Symbol::Step(step) => self.step(step, draft)?,
                &Symbol::Token(token) => {
                    let value = self.push_value(draft);
                    draft.statements.push(Statement::Token { token, value });
                }
                Symbol::Call(call) if self.bnf[call.callee].is_rule() => {
                    self.call_rule(call, draft)
                }
                Symbol::Call(call) if !is_last => {
                    // More symbols follow, so this helper can neither jump to an enclosing loop nor
                    // leave its tail to an enclosing choice.
                    let outer_tail = self.hoisted_tail.take();
                    self.call_helper(call.callee, &[], draft)?;
                    self.hoisted_tail = outer_tail;
                }
                Symbol::Call(call) if self.hoisted_tail == Some(call.callee) => {}
                Symbol::Call(call) => {
                    let is_tail =
                        matches!(self.bnf[call.callee].role, Role::Tail | Role::Operators);
                    if is_tail && binds_names(symbols) {
                        self.close_scope(call.callee, first_statement, draft);
                    }
                    return self.call_helper(call.callee, loops, draft);
                }
            }
        }
        Ok(None)
    }

    fn call_rule(&mut self, call: &Call, draft: &mut Draft) {
        let kind = if call.is_bounded && self.has_minimum && call.callee == self.rule {
            CallKind::Bounded
        } else {
            CallKind::Plain
        };
        let value = self.push_value(draft);
        draft.statements.push(Statement::Call {
            call: call.clone(),
            kind,
            value,
            hands_on: false,
        });
    }

    /// Wraps the statements from the index `first` on in a scope, so that the names which one
    /// alternative has bound are hidden from the alternatives in `tail`.
    fn close_scope(&mut self, tail: NonterminalId, mut first: usize, draft: &mut Draft) {
        let Some(top) = draft.stack.last_mut() else {
            return;
        };
        // The tail needs the mark at the start, so that mark stays outside.
        if let Some(Statement::Mark(_)) = draft.statements.get(first) {
            first += 1;
        }
        let arm = Block {
            statements: draft.statements.split_off(first),
            value: top.value,
            continues: None,
        };
        top.value = self.new_variable();
        draft.statements.push(Statement::Choice {
            nonterminal: tail,
            arms: vec![arm],
            value: top.value,
        });
    }
}

/// Whether `symbols` bring one of the user's names into scope before their alternative ends.
fn binds_names(symbols: &[Symbol]) -> bool {
    symbols.iter().any(|symbol| match symbol {
        Symbol::Step(step) => matches!(step.effect, Effect::Bind(_) | Effect::Enter(..)),
        _ => false,
    })
}

/// The tail or precedence loop that every production of `id` ends in, if there is one.
fn common_tail(bnf: &Bnf, id: NonterminalId) -> Option<NonterminalId> {
    let mut common = None;
    for production in &bnf[id].productions {
        let callee = production.symbols.last()?.callee()?;
        let tail = match bnf[callee].role {
            Role::Tail | Role::Operators => callee,
            Role::Suffix => common_tail(bnf, callee)?,
            _ => return None,
        };
        if common.is_some_and(|earlier| earlier != tail) {
            return None;
        }
        common = Some(tail);
    }
    common
}
