//! What `#[left(1)]` and its kin say of an alternative.

use crate::report::Place;

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: u32,
    pub place: Place,
}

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

    pub fn name(self) -> &'static str {
        ["left", "right", "nonassoc", "prefix", "postfix"][self as usize]
    }
}

/// `#[level(n)]`: the weakest operators that a use of a rule takes.
#[derive(Clone, Copy, Debug)]
pub struct OperandLevel {
    pub level: u32,
    pub place: Place,
}
