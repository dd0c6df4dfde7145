//! Lua's abstract syntax.
//!
//! What leans left is kept as a list, not as nested boxes. So the tree is only as deep as the text
//! is nested, which the parser limits, and a chain of a million `+` or calls drops and prints safely.

// The example reads its fields only by printing them.
#![allow(dead_code)]

use std::borrow::Cow;
use std::fmt;

#[derive(Debug)]
pub struct Block<'a> {
    pub stats: Vec<Stat<'a>>,
    pub returns: Option<Vec<Expr<'a>>>,
}

#[derive(Debug)]
pub enum Stat<'a> {
    Empty,
    Assign {
        targets: Vec<Expr<'a>>,
        values: Vec<Expr<'a>>,
    },
    Call(Expr<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While {
        condition: Expr<'a>,
        body: Block<'a>,
    },
    Repeat {
        body: Block<'a>,
        condition: Expr<'a>,
    },
    If {
        branches: Vec<(Expr<'a>, Block<'a>)>,
        otherwise: Option<Block<'a>>,
    },
    NumericFor {
        name: &'a str,
        range: Box<(Expr<'a>, Expr<'a>, Option<Expr<'a>>)>,
        body: Block<'a>,
    },
    GenericFor {
        names: Vec<&'a str>,
        values: Vec<Expr<'a>>,
        body: Block<'a>,
    },
    Function {
        path: Vec<&'a str>,
        method: Option<&'a str>,
        function: Box<Function<'a>>,
    },
    LocalFunction {
        name: &'a str,
        function: Box<Function<'a>>,
    },
    Local {
        names: Vec<Local<'a>>,
        values: Vec<Expr<'a>>,
    },
}

#[derive(Debug)]
pub struct Local<'a> {
    pub name: &'a str,
    pub attribute: Option<&'a str>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub parameters: Vec<&'a str>,
    pub has_varargs: bool,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub enum Expr<'a> {
    Nil,
    Bool(bool),
    Integer(i64),
    Float(f64),
    String(Bytes<'a>),
    Varargs,
    Name(&'a str),
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Parenthesized(Box<Expr<'a>>),
    Unary(UnaryOp, Box<Expr<'a>>),
    /// Each operator is applied to the value so far and to its own operand: `1 * 2 + 3` is one list,
    /// and in `1 + 2 * 3` the operand of `+` is another.
    Binary(Box<Expr<'a>>, Vec<(BinaryOp, Expr<'a>)>),
    Suffixed(Box<Expr<'a>>, Vec<Suffix<'a>>),
}

pub type Arguments<'a> = Vec<Expr<'a>>;

#[derive(Debug)]
pub enum Suffix<'a> {
    Field(&'a str),
    Index(Expr<'a>),
    Call(Arguments<'a>),
    Method(&'a str, Arguments<'a>),
}

#[derive(Debug)]
pub enum Field<'a> {
    Keyed(Expr<'a>, Expr<'a>),
    Named(&'a str, Expr<'a>),
    Positional(Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum UnaryOp {
    Not,
    Length,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug)]
pub enum BinaryOp {
    Or,
    And,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

/// The value of a string, which need not be text.
pub struct Bytes<'a>(pub Cow<'a, [u8]>);

impl fmt::Debug for Bytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

impl<'a> Expr<'a> {
    pub fn binary(mut self, op: BinaryOp, operand: Expr<'a>) -> Self {
        let Expr::Binary(_, rest) = &mut self else {
            return Expr::Binary(Box::new(self), vec![(op, operand)]);
        };
        rest.push((op, operand));
        self
    }

    pub fn suffixed(mut self, suffix: Suffix<'a>) -> Self {
        let Expr::Suffixed(_, suffixes) = &mut self else {
            return Expr::Suffixed(Box::new(self), vec![suffix]);
        };
        suffixes.push(suffix);
        self
    }
}
