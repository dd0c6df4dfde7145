//! Says which children of a node each binding takes.
//!
//! A binding of a token or of a rule takes that child. A binding of a group or of a list takes the
//! children that make its value. So in `items:("(" x:NUM ")") ** ","` each `NUM` is taken by `x`
//! and by `items`, and the punctuation is taken by neither.

use crate::grammar::{Effect, Outcome, Production, Reduction, Symbol};
use crate::syntax::ast::Name;
use proc_macro2::TokenTree;

/// A token or a call in a production as written.
pub struct Element<'a> {
    pub symbol: &'a Symbol,
    /// The name that it is bound to.
    pub name: Option<Name>,
    /// Whether a binding of the whole production takes its children too.
    pub makes_value: bool,
}

/// The tokens and calls of `production`, which no rewrite has changed.
pub fn elements(production: &Production) -> Vec<Element<'_>> {
    let reduction = match production.symbols.last().and_then(effect_of) {
        Some(Effect::Reduce(reduction)) => Some(reduction),
        _ => None,
    };
    // A `Bind` step is the only symbol before the `Reduce` that stands for no element.
    let symbols: Vec<&Symbol> = production
        .symbols
        .iter()
        .filter(|symbol| !matches!(effect_of(symbol), Some(Effect::Bind(_))))
        .collect();

    let mut elements = Vec::new();
    for (index, &symbol) in symbols.iter().enumerate() {
        if matches!(symbol, Symbol::Step(_)) {
            continue;
        }
        elements.push(match reduction {
            Some(reduction) => Element {
                symbol,
                name: bound_name(reduction, index),
                makes_value: makes_value(reduction, index),
            },
            // The production is a part of an optional element or of a list.
            None => {
                let next_effect = symbols.get(index + 1).and_then(|next| effect_of(next));
                let is_separator = matches!(next_effect, Some(Effect::Drop));
                Element {
                    symbol,
                    name: None,
                    makes_value: !is_separator,
                }
            }
        });
    }
    elements
}

/// The name of the element at `index` of an alternative, if its pattern is like `x` or `mut x`.
pub fn bound_name(reduction: &Reduction, index: usize) -> Option<Name> {
    let pattern = reduction.bindings[index].as_ref()?;
    match pattern.tokens.clone().into_iter().last()? {
        TokenTree::Ident(name) if name != "_" => Some(Name::new(name)),
        _ => None,
    }
}

/// Whether the element at `index` of a group's alternative is a part of the group's value. If the
/// value comes from an action, or from no element at all, then every element counts.
pub fn makes_value(reduction: &Reduction, index: usize) -> bool {
    match &reduction.outcome {
        Outcome::Action(_) => true,
        Outcome::Elements(indices) => indices.is_empty() || indices.contains(&index),
    }
}

fn effect_of(symbol: &Symbol) -> Option<&Effect> {
    match symbol {
        Symbol::Step(step) => Some(&step.effect),
        _ => None,
    }
}
