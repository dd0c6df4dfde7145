//! An alternative as a small automaton over its node's children, by which `#[ast]` finds the bindings.

/// A state. The state 0 accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Tries the first state, and then the second.
    Either(u16, u16),
    /// Takes a child. `fields` is where a list of those that it is bound to starts, which ends in 0.
    Token { token: u16, fields: u16, next: u16 },
    /// The same for a node of a rule, or of one use of a template.
    Rule {
        instance: u16,
        fields: u16,
        next: u16,
    },
}

impl Shape {
    pub fn encode(self) -> [u16; 4] {
        match self {
            Shape::Either(first, second) => [0, 0, first, second],
            Shape::Token {
                token,
                fields,
                next,
            } => [1, token, fields, next],
            Shape::Rule {
                instance,
                fields,
                next,
            } => [2, instance, fields, next],
        }
    }

    pub fn decode([code, kind, fields, next]: [u16; 4]) -> Shape {
        match code {
            0 => Shape::Either(fields, next),
            1 => Shape::Token {
                token: kind,
                fields,
                next,
            },
            _ => Shape::Rule {
                instance: kind,
                fields,
                next,
            },
        }
    }
}

/// How many children a binding has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    One,
    Optional,
    Many,
}
