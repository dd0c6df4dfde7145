//! The classes and functions of a file, found through the typed views. The grammar has no action.

use super::grammar::python::ast::{Class, Function, Parameter, Variadic};
use super::grammar::python::{Rule, Token};

pub type Node<'tree, 'input> = ll1::Node<'tree, 'input, Rule>;

/// A class or a function.
pub struct Definition<'tree, 'input> {
    pub node: Node<'tree, 'input>,
    pub name: Node<'tree, 'input>,
    /// The parameters of a function, each with its stars. A class has none.
    pub parameters: Option<Vec<String>>,
}

impl<'tree, 'input> Definition<'tree, 'input> {
    /// The definition that `node` is, if it is one.
    pub fn cast(node: Node<'tree, 'input>) -> Option<Self> {
        if let Some(class) = Class::cast(node) {
            return Some(Definition {
                node,
                name: class.name(),
                parameters: None,
            });
        }
        let function = Function::cast(node)?;
        let mut parameters = Vec::new();
        if let Some(list) = function.parameters() {
            parameters.extend(list.node().descendants().filter_map(parameter));
        }
        Some(Definition {
            node,
            name: function.name(),
            parameters: Some(parameters),
        })
    }

    /// The definitions that this one stands in, the nearest first.
    pub fn owners(&self) -> impl Iterator<Item = Node<'tree, 'input>> {
        self.node
            .ancestors()
            .filter(|node| matches!(node.rule(), Some(Rule::class | Rule::function)))
    }
}

/// The name of the parameter that `node` is, with the stars before it.
fn parameter(node: Node<'_, '_>) -> Option<String> {
    let name = match Parameter::cast(node) {
        Some(parameter) => parameter.name(),
        None => Variadic::cast(node)?.name(),
    };
    let mut previous = node.previous_sibling();
    while let Some(trivia) = previous.filter(|sibling| sibling.is_trivia()) {
        previous = trivia.previous_sibling();
    }
    let stars = match previous {
        Some(sign) if matches!(sign.token(), Some(Token::Star | Token::StarStar)) => sign.text(),
        _ => "",
    };
    Some(format!("{stars}{}", name.text()))
}
