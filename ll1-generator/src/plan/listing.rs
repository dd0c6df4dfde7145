//! Prints a plan as indented text. Marks and steps that nothing needs are left out.

use super::{Block, CallKind, Function, PlacedStep, Statement};
use crate::grammar::{Bnf, Effect, Grammar};
use crate::report::cut_short;

struct Listing<'a> {
    grammar: &'a Grammar<'a>,
    bnf: &'a Bnf,
    function: &'a Function,
    text: String,
}

impl Function {
    /// `bnf` is the grammar after its rewrites.
    pub fn listing(&self, grammar: &Grammar<'_>, bnf: &Bnf) -> String {
        let mut listing = Listing {
            grammar,
            bnf,
            function: self,
            text: String::new(),
        };
        listing.line(0, format!("{}:", bnf[self.rule].origin.text));
        listing.block(&self.body, 1);
        listing.text
    }
}

impl Listing<'_> {
    fn line(&mut self, depth: usize, line: String) {
        self.text += &format!("{}{line}\n", "  ".repeat(depth));
    }

    fn block(&mut self, block: &Block, depth: usize) {
        block
            .statements
            .iter()
            .for_each(|statement| self.statement(statement, depth));
        let value = block.value;
        let exit = block.continues.map_or(format!("give v{value}"), |carried| {
            format!("again with v{carried} = v{value}")
        });
        self.line(depth, exit);
    }

    fn statement(&mut self, statement: &Statement, depth: usize) {
        let line = match statement {
            Statement::Mark(mark) if !self.function.is_live[*mark] => return,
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
            Statement::Step(placed)
                if placed.step.effect.action().is_none()
                    && !self.function.is_live[placed.value] =>
            {
                return;
            }
            Statement::Step(placed) => step(placed),
            Statement::Choice { value, .. } => format!("v{value} = choose"),
            Statement::Loop {
                initial,
                carried,
                value,
                ..
            } => {
                format!("v{value} = loop with v{carried} = v{initial}")
            }
        };
        self.line(depth, line);
        for (index, block) in statement.blocks().iter().enumerate() {
            let is_arm = matches!(statement, Statement::Choice { .. });
            if is_arm {
                self.line(depth + 1, format!("{index}:"));
            }
            self.block(block, depth + 1 + usize::from(is_arm));
        }
    }
}

fn step(
    PlacedStep {
        step,
        inputs,
        value,
        ..
    }: &PlacedStep,
) -> String {
    let verb = match &step.effect {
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
    let inputs: String = inputs.iter().map(|input| format!(" v{input}")).collect();
    let code = step.effect.action().map_or(String::new(), |action| {
        format!(" {}", cut_short(&action.code.text))
    });
    format!("v{value} = {verb}{inputs}{code}")
}
