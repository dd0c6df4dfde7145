//! A parsed program, and how it runs.

use ll1::{Error, Span};
use std::collections::HashMap;

/// A program stops after this many statements, since its output is kept until it ends.
const MOST_STEPS: usize = 10_000_000;

pub enum Statement {
    Assign(String, Expr),
    Print(Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    For(String, Expr, Expr, Vec<Statement>),
}

pub struct Expr {
    /// In postfix order, so that a long chain needs no recursion.
    operations: Vec<Operation>,
}

pub enum Operation {
    Number(i64),
    Variable(String, Span),
    Binary(fn(i64, i64) -> Option<i64>, Span),
}

impl Expr {
    /// A number or a variable.
    pub fn of(operation: Operation) -> Expr {
        Expr {
            operations: vec![operation],
        }
    }

    /// `self operator right`. The operator gives no value where its result does not fit.
    pub fn join(mut self, right: Expr, operator: fn(i64, i64) -> Option<i64>, span: Span) -> Expr {
        self.operations.extend(right.operations);
        self.operations.push(Operation::Binary(operator, span));
        self
    }
}

/// The state of a running program.
#[derive(Default)]
pub struct Machine {
    pub output: String,
    variables: HashMap<String, i64>,
    /// How many statements have run.
    steps: usize,
}

impl Machine {
    pub fn run(&mut self, statements: &[Statement]) -> Result<(), Error> {
        for statement in statements {
            self.steps += 1;
            if self.steps > MOST_STEPS {
                return Err(Error::new(
                    0..0,
                    format!("the program runs more than {MOST_STEPS} statements"),
                ));
            }
            match statement {
                Statement::Assign(name, value) => {
                    let value = self.evaluate(value)?;
                    self.variables.insert(name.clone(), value);
                }
                Statement::Print(value) => self.output += &format!("{}\n", self.evaluate(value)?),
                Statement::If(condition, then, otherwise) => {
                    if self.evaluate(condition)? != 0 {
                        self.run(then)?;
                    } else {
                        self.run(otherwise)?;
                    }
                }
                Statement::For(name, first, last, body) => {
                    for value in self.evaluate(first)?..=self.evaluate(last)? {
                        self.variables.insert(name.clone(), value);
                        self.run(body)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn evaluate(&self, expr: &Expr) -> Result<i64, Error> {
        let mut stack: Vec<i64> = Vec::new();
        for operation in &expr.operations {
            let value = match operation {
                Operation::Number(number) => *number,
                Operation::Variable(name, span) => *self
                    .variables
                    .get(name)
                    .ok_or_else(|| Error::new(*span, format!("`{name}` has no value")))?,
                Operation::Binary(operator, span) => {
                    let operands = stack.split_off(stack.len() - 2);
                    operator(operands[0], operands[1])
                        .ok_or_else(|| Error::new(*span, "the value does not fit in 64 bits"))?
                }
            };
            stack.push(value);
        }
        Ok(stack[0])
    }
}
