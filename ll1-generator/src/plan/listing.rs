//! Prints a plan as indented text, for tests and for debugging. The variable 3 is written `v3`.
//!
//! Marks and steps that nothing needs are left out.

use super::{Block, CallKind, Function, PlacedStep, Statement};
use crate::grammar::{Bnf, Effect, Grammar};
use crate::report::cut_short;

impl Function {
    /// The function as text. `bnf` is the grammar after its rewrites.
    pub fn listing(&self, grammar: &Grammar<'_>, bnf: &Bnf) -> String {
        let mut listing = Listing {
            grammar,
            bnf,
            function: self,
            text: String::new(),
        };
        listing.line(0, &format!("{}:", bnf[self.rule].origin.text));
        listing.block(&self.body, 1);
        listing.text
    }
}

struct Listing<'a> {
    grammar: &'a Grammar<'a>,
    bnf: &'a Bnf,
    function: &'a Function,
    /// The lines so far.
    text: String,
}

impl Listing<'_> {
    fn line(&mut self, depth: usize, line: &str) {
        let indent = "  ".repeat(depth);
        self.text += &format!("{indent}{line}\n");
    }

    fn block(&mut self, block: &Block, depth: usize) {
        for statement in &block.statements {
            if self.is_needed(statement) {
                self.statement(statement, depth);
            }
        }
        let value = block.value;
        let exit = match block.continues {
            Some(carried) => format!("again with v{carried} = v{value}"),
            None => format!("give v{value}"),
        };
        self.line(depth, &exit);
    }

    fn is_needed(&self, statement: &Statement) -> bool {
        let is_live = &self.function.is_live;
        match statement {
            Statement::Mark(mark) => is_live[*mark],
            Statement::Step(placed) => {
                placed.step.effect.action().is_some() || is_live[placed.value]
            }
            _ => true,
        }
    }

    fn statement(&mut self, statement: &Statement, depth: usize) {
        self.line(depth, &self.first_line(statement));
        match statement {
            Statement::Choice { arms, .. } => {
                for (index, arm) in arms.iter().enumerate() {
                    self.line(depth + 1, &format!("{index}:"));
                    self.block(arm, depth + 2);
                }
            }
            Statement::Loop { body, .. } => self.block(body, depth + 1),
            _ => {}
        }
    }

    /// The statement without the blocks inside it.
    fn first_line(&self, statement: &Statement) -> String {
        match statement {
            Statement::Mark(mark) => format!("v{mark} = mark"),
            Statement::Token { token, value } => {
                format!("v{value} = match {}", self.grammar.token_text(*token))
            }
            Statement::Call {
                call, kind, value, ..
            } => {
                let verb = match kind {
                    CallKind::Plain | CallKind::Bounded => "call",
                    CallKind::Nested => "nest",
                    CallKind::Tail => "jump to",
                };
                format!("v{value} = {verb} {}", self.bnf[call.callee].origin.text)
            }
            Statement::Step(placed) => step_line(placed),
            Statement::Choice { value, .. } => format!("v{value} = choose"),
            Statement::Loop {
                initial,
                carried,
                value,
                ..
            } => {
                format!("v{value} = loop with v{carried} = v{initial}")
            }
        }
    }
}

fn step_line(placed: &PlacedStep) -> String {
    let effect = &placed.step.effect;
    let verb = match effect {
        Effect::Reduce(_) => "reduce",
        Effect::Action(..) => "run",
        Effect::Span(_) => "span",
        Effect::Text(_) => "text",
        Effect::Bind(_) => "bind",
        Effect::Enter(..) => "enter",
        Effect::Unit => "unit",
        Effect::Some => "some",
        Effect::None(_) => "none",
        Effect::NewList(_) => "list",
        Effect::Push => "push",
        Effect::Drop => "drop",
        Effect::Forbid(_) => "forbid",
    };
    let mut line = format!("v{} = {verb}", placed.value);
    for input in &placed.inputs {
        line += &format!(" v{input}");
    }
    if let Some(action) = effect.action() {
        line += &format!(" {}", cut_short(&action.code.text));
    }
    line
}
