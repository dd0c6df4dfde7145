//! The attributes of operator precedence: `#[left(1)]` and the like, and `#[level(1)]`.

use crate::report::Place;

/// An attribute such as `#[left(1)]`, which makes an alternative an operator.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub fixity: Fixity,
    /// The precedence as written. A higher level binds more tightly.
    pub level: u32,
    /// The place of the attribute.
    pub place: Place,
}

/// Where an operator stands among its operands, and how an infix operator associates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

impl Fixity {
    pub const ALL: [Fixity; 5] = [
        Fixity::Left,
        Fixity::Right,
        Fixity::Nonassoc,
        Fixity::Prefix,
        Fixity::Postfix,
    ];

    /// The name of the attribute that gives an operator this fixity.
    pub fn name(self) -> &'static str {
        match self {
            Fixity::Left => "left",
            Fixity::Right => "right",
            Fixity::Nonassoc => "nonassoc",
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
        }
    }
}

/// `#[level(n)]` before a call of a rule with operators. The call takes only operators of level `n`
/// and higher.
#[derive(Clone, Copy, Debug)]
pub struct OperandLevel {
    pub level: u32,
    /// The place of the attribute.
    pub place: Place,
}
