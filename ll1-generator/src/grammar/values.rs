//! Decides which elements make up the value of an alternative that has no final action.
//!
//! Punctuation is left out, so the value of `"(" expr ")"` is that of `expr`, and the value of
//! `key "=" expr` is a pair.

use super::Signature;
use super::lower::Lowering;
use crate::syntax::Code;
use crate::syntax::ast::{Element, ElementKind};

impl Lowering<'_> {
    /// The indices of the elements that make up the value of an alternative. `signature` is that of
    /// the alternative's rule, or `None` in a group.
    pub(super) fn implicit_value(
        &self,
        elements: &[Element],
        signature: Option<&Signature>,
    ) -> Vec<usize> {
        let Some(signature) = signature else {
            return self.valued_elements(elements, None);
        };
        match &signature.ty {
            Some(ty) => self.valued_elements(elements, Some(ty)),
            // A rule without a type drops all values.
            None => Vec::new(),
        }
    }

    /// The indices of the elements that make up a value, which should have `wanted_type` if that is
    /// given.
    pub(super) fn valued_elements(
        &self,
        elements: &[Element],
        wanted_type: Option<&Code>,
    ) -> Vec<usize> {
        let mut valued: Vec<usize> = (0..elements.len())
            .filter(|&index| offers_value(&elements[index]))
            .collect();
        // Punctuation that stands alone keeps its value, so that `("+" | "-")` tells which it was.
        if valued.len() > 1 {
            valued.retain(|&index| !self.is_punctuation(&elements[index]));
        }

        // In `t:term rest[t]` the bound value has gone into `rest`. So if only one element is not
        // bound, and it has the wanted type, then that element alone is the value.
        let mut unbound = valued.clone();
        unbound.retain(|&index| elements[index].binding.is_none());
        if let ([only], Some(wanted_type)) = (unbound.as_slice(), wanted_type) {
            if self.has_declared_type(&elements[*only], wanted_type) {
                return unbound;
            }
        }
        valued
    }

    /// Whether `element` is a token whose value says nothing.
    fn is_punctuation(&self, element: &Element) -> bool {
        match &element.kind {
            ElementKind::Literal(_) => true,
            ElementKind::Name { name, .. } => match self.token_table.named(&name.text) {
                Some(token) => self.token_table.tokens[token].is_punctuation(),
                None => false,
            },
            _ => false,
        }
    }

    /// Whether `element` calls a rule whose type is written exactly as `ty` is.
    fn has_declared_type(&self, element: &Element, ty: &Code) -> bool {
        let ElementKind::Name { name, .. } = &element.kind else {
            return false;
        };
        let Some(rule) = self.rule_named(&name.text) else {
            return false;
        };
        rule.ty
            .as_ref()
            .is_some_and(|declared| declared.text == ty.text)
    }
}

/// Whether an element can be part of its alternative's value. One that is bound to `_` cannot, and
/// an action or an `ε` can only if it has a binding.
fn offers_value(element: &Element) -> bool {
    match &element.binding {
        Some(pattern) => pattern.text != "_",
        None => !matches!(
            element.kind,
            ElementKind::Action { .. } | ElementKind::Empty
        ),
    }
}
