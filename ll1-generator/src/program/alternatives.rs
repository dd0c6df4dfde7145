//! Numbers the alternatives that a node of the tree can stand for.
//!
//! Each use of a template has alternatives of its own, since its children are of other kinds.

use crate::collections::Numbering;
use crate::grammar::{Effect, NonterminalId};
use crate::plan::{Block, Function, PlacedStep, Statement};
use ll1_format::AlternativeId;

/// An alternative of a rule, or of one use of a template, as it is written.
#[derive(Clone, Copy)]
pub struct WrittenAlternative {
    pub rule: NonterminalId,
    /// Its index among the productions of `rule`.
    pub index: usize,
}

/// Gives an [`AlternativeId`] to each alternative that the parser makes nodes of.
#[derive(Default)]
pub struct Alternatives {
    /// Each key is the rule and the index of a [`WrittenAlternative`].
    numbering: Numbering,
}

impl Alternatives {
    /// Numbers the alternatives whose nodes `functions` make.
    pub(super) fn new(functions: &[&Function]) -> Self {
        let mut alternatives = Alternatives::default();
        for function in functions {
            alternatives.add_all_in(&function.body);
        }
        alternatives
    }

    fn add_all_in(&mut self, block: &Block) {
        for statement in &block.statements {
            if let Statement::Step(placed) = statement {
                if let Some(key) = key_of(placed) {
                    self.numbering.number(&key);
                }
            }
            for inner in statement.blocks() {
                self.add_all_in(inner);
            }
        }
    }

    /// The alternative of the node that a step makes, if it makes one.
    pub fn made_by(&self, placed: &PlacedStep) -> Option<AlternativeId> {
        self.numbering.get(&key_of(placed)?).map(id_of)
    }

    /// All alternatives, in the order of their ids.
    pub fn all(&self) -> impl Iterator<Item = (AlternativeId, WrittenAlternative)> {
        self.numbering.keys.iter().enumerate().map(|(number, key)| {
            let written = WrittenAlternative {
                rule: NonterminalId(key[0]),
                index: key[1],
            };
            (id_of(number), written)
        })
    }
}

/// Whether a step ends an alternative of a rule, and so makes a node.
pub fn makes_node(placed: &PlacedStep) -> bool {
    key_of(placed).is_some()
}

/// Ids count from 1. Each alternative has an instruction, so their limit keeps the ids in range.
fn id_of(number: usize) -> AlternativeId {
    AlternativeId((number + 1) as u16)
}

fn key_of(placed: &PlacedStep) -> Option<[usize; 2]> {
    let Effect::Reduce(reduction) = &placed.step.effect else {
        return None;
    };
    let (_, index) = reduction.node.as_ref()?;
    Some([reduction.home.0, *index])
}
