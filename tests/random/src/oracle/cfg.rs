//! A context-free grammar with plain productions.

use crate::model::{Action, Argument, Binding, RuleId, TokenId};
use std::collections::BTreeSet;

pub type Set = BTreeSet<TokenId>;

#[derive(Clone, Debug)]
pub struct Cfg {
    pub nonterminals: Vec<Nonterminal>,
    pub start: usize,
    /// The number that stands for the end of the input. All tokens have lower numbers.
    pub end: TokenId,
}

#[derive(Clone, Debug, Default)]
pub struct Nonterminal {
    /// The model's rule that it is, or is a part of.
    pub rule: RuleId,
    pub productions: Vec<Production>,
    /// Whether the manual leaves open which of its productions wins where a text has two derivations.
    pub has_open_order: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Production {
    pub symbols: Vec<Symbol>,
    /// Whether it starts with its own rule, so that the parser reads it as a turn of a loop.
    pub is_turn: bool,
    /// Its place among the choices of its nonterminal as they are written.
    pub rank: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Symbol {
    Token(TokenId),
    Nonterminal(usize),
    /// Reads nothing, and holds unless the next token is in the set.
    NotBefore(Set),
    /// Reads nothing, and always holds.
    Step(Step),
}

/// Says what the symbols around it mean for the tree and the actions.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// An alternative of a rule starts, and with it a node.
    OpenNode {
        rule: RuleId,
        alternative: usize,
    },
    /// An alternative of a group starts.
    OpenGroup,
    /// The innermost alternative ends, with this action.
    Close(Option<Action>),
    OpenElement(Binding),
    CloseElement,
    MidRuleAction(Action),
    /// The next node gets this as its parameter.
    Pass(Argument),
    /// The next token separates the items of a list.
    Separator,
}

impl Symbol {
    /// Whether it can stand for tokens.
    pub fn reads(&self) -> bool {
        matches!(self, Symbol::Token(_) | Symbol::Nonterminal(_))
    }
}

impl Production {
    pub fn of(symbols: Vec<Symbol>) -> Production {
        Production {
            symbols,
            ..Production::default()
        }
    }
}

impl Cfg {
    /// Every production, with the number of its nonterminal.
    pub fn productions(&self) -> Vec<(usize, &Production)> {
        let mut all = Vec::new();
        for (id, nonterminal) in self.nonterminals.iter().enumerate() {
            for production in &nonterminal.productions {
                all.push((id, production));
            }
        }
        all
    }

    /// The nonterminals that `roots` lead to, and the roots themselves.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let mut reached = BTreeSet::new();
        let mut work: Vec<usize> = roots.into_iter().collect();
        while let Some(id) = work.pop() {
            if !reached.insert(id) {
                continue;
            }
            for production in &self.nonterminals[id].productions {
                for symbol in &production.symbols {
                    if let Symbol::Nonterminal(inner) = symbol {
                        work.push(*inner);
                    }
                }
            }
        }
        reached
    }
}
