//! The classes and functions of a file, found through the typed views. The grammar has no action.

use super::grammar::python::ast::{Class, Function, Parameter, Variadic};
use super::grammar::python::{Rule, Token};
use std::iter::successors;

pub type Node<'tree, 'input> = ll1::Node<'tree, 'input, Rule>;

pub struct Definition<'tree, 'input> {
    pub node: Node<'tree, 'input>,
    pub name: Node<'tree, 'input>,
    /// None for a class.
    pub parameters: Option<Vec<String>>,
}

impl<'tree, 'input> Definition<'tree, 'input> {
    pub fn cast(node: Node<'tree, 'input>) -> Option<Self> {
        if let Some(class) = Class::cast(node) {
            return Some(Definition {
                node,
                name: class.name(),
                parameters: None,
            });
        }
        let function = Function::cast(node)?;
        let inside = function
            .parameters()
            .into_iter()
            .flat_map(|all| all.node().descendants());
        Some(Definition {
            node,
            name: function.name(),
            parameters: Some(inside.filter_map(parameter).collect()),
        })
    }

    /// The definitions that it stands in, the nearest first.
    pub fn owners(&self) -> impl Iterator<Item = Node<'tree, 'input>> {
        self.node
            .ancestors()
            .filter(|node| matches!(node.rule(), Some(Rule::class | Rule::function)))
    }
}

/// Its name, with the stars before it.
fn parameter(node: Node<'_, '_>) -> Option<String> {
    let name = Parameter::cast(node)
        .map(Parameter::name)
        .or(Variadic::cast(node).map(Variadic::name))?;
    let before =
        successors(node.previous_sibling(), |it| it.previous_sibling()).find(|it| !it.is_trivia());
    let stars = before.filter(|it| matches!(it.token(), Some(Token::Star | Token::StarStar)));
    Some(format!("{}{}", stars.map_or("", Node::text), name.text()))
}
