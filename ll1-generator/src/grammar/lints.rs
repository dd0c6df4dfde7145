//! The checks of an alternative that only report, and do not change how it is lowered.

use super::lower::Lowering;
use super::{Signature, Symbol};
use crate::report::Place;
use crate::syntax::Code;
use crate::syntax::ast::{Alternative, Detail, Element, ElementKind};

/// The longest action, in bytes with its braces and blanks, that is suspected of being a count.
const LONGEST_COUNT: usize = 15;

impl Lowering<'_> {
    /// Warns of `N{3}` and `N{1,3}`, which repeat in a regular expression but are actions here.
    /// `signature` is that of the alternative's rule, or `None` in a group.
    ///
    /// An action can well be just a number. So the warning comes only if nothing uses the number,
    /// or if the braces touch a name.
    pub(super) fn warn_of_counts(
        &mut self,
        alternative: &Alternative,
        signature: Option<&Signature>,
    ) {
        let is_untyped_rule = signature.is_some_and(|signature| signature.ty.is_none());
        let elements = &alternative.elements;
        for index in 1..elements.len() {
            let previous = &elements[index - 1];
            let element = &elements[index];
            let ElementKind::Action { code, .. } = &element.kind else {
                continue;
            };
            if element.binding.is_some() || !looks_like_count(code) {
                continue;
            }
            let is_final = index + 1 == elements.len();
            let is_value_dropped = is_untyped_rule || !is_final;
            let seems_useless = is_value_dropped && previous.binding.is_none();
            let touches_name = matches!(previous.kind, ElementKind::Name { .. })
                && are_adjacent(previous.place, element.place);
            if seems_useless || touches_name {
                let message = format!(
                    "`{}` is an action here, not a count: write the element that many times, \
                     or count in a token's pattern",
                    code.squeezed()
                );
                self.report.warn(element.place, message);
            }
        }
    }

    /// Reports a binding that would hide a `state`.
    pub(super) fn check_binding(&mut self, element: &Element) {
        let Some(pattern) = &element.binding else {
            return;
        };
        for state in &self.input.states {
            let name = &state.name.text;
            if pattern.has_name(name) {
                let message = format!("`{name}` is the name of a `state`: bind another name");
                self.report.error(pattern.place, message);
                return;
            }
        }
    }

    /// Reports a binding that hides a part of the alternative's value.
    ///
    /// `bound_early` are the elements that have had a `Bind` step, whose values are then only
    /// available under their names. `valued` are the indices of the elements that make up the
    /// value.
    pub(super) fn check_shadowing(&mut self, bound_early: &[Element], valued: &[usize]) {
        for &index in valued {
            let Some(element) = bound_early.get(index) else {
                continue;
            };
            let Some(pattern) = &element.binding else {
                continue;
            };
            let mut later_patterns = bound_early[index + 1..]
                .iter()
                .filter_map(|later| later.binding.as_ref());
            if let Some(hiding) = later_patterns.find(|later| later.mentions(pattern)) {
                let message = format!(
                    "this hides `{}`, which is part of the alternative's value: bind another name",
                    pattern.text
                );
                self.report.error(hiding.place, message);
            }
        }
    }

    /// Reports the `@text` at `place` if the grammar has an external lexer.
    pub(super) fn check_text_is_available(&mut self, place: Place) {
        if self.input.external.is_some() {
            self.report.error(
                place,
                "an external lexer gives no text: use `@span` and slice your own",
            );
        }
    }

    /// Reports `element` if its `symbol` is a skipped token.
    pub(super) fn check_not_skipped(&mut self, element: &Element, symbol: &Symbol) {
        let Symbol::Token(token) = symbol else {
            return;
        };
        if self.token_table.tokens[*token].is_skip {
            let message = format!(
                "{} is skipped, so no rule can see it: declare it with `token`",
                element.kind.text(Detail::Symbols)
            );
            self.report.error(element.place, message);
        }
    }
}

/// Whether an action is short, and has only digits and commas in its braces.
fn looks_like_count(action: &Code) -> bool {
    if action.text.len() > LONGEST_COUNT {
        return false;
    }
    let digits = action.squeezed().replace(['{', ',', '}'], "");
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `second` starts right where `first` ends, with no blank between them.
fn are_adjacent(first: Place, second: Place) -> bool {
    let has_positions = second.line() > 0;
    has_positions && first.end.end() == second.start.start()
}
