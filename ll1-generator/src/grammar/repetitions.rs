//! Lowers optional parts and repetitions to helpers.
//!
//! `a?` becomes `whole → a Some | None`. A repetition with the separator `s` becomes:
//!
//! ```text
//! whole    → NewList optional       for `**`; for `++` it calls `required`
//! required → a Push more
//! more     → s Drop required | ε    with `**?` or `++?` it calls `optional`
//! optional → required | ε
//! ```
//!
//! Without a separator, `more` and `optional` are one helper, with the productions of `optional`.

use super::lower::Lowering;
use super::{Effect, NonterminalId, Origin, Production, RepeatedList, RequestId, Role, Symbol};
use crate::ids::next_id;
use crate::syntax::ast::{Count, Detail, Element, ElementKind, Repeat};
use std::rc::Rc;

/// What the productions of one optional part or repetition are made of.
struct Parts {
    item: Symbol,
    separator: Option<Symbol>,
    origin: Rc<Origin>,
    greedy: Option<RequestId>,
}

impl Parts {
    /// A production that goes on with the element. `#[greedy]` prefers it to the way out.
    fn way_in(&self, symbols: Vec<Symbol>) -> Production {
        Production {
            greedy: self.greedy,
            ..Production::new(symbols, Some(self.origin.clone()))
        }
    }
}

/// A production that ends the element without reading anything.
fn way_out(symbols: Vec<Symbol>) -> Production {
    Production::new(symbols, None)
}

impl Lowering<'_> {
    /// Adds the helpers for `repeat`, and returns the helper that stands for the whole element.
    pub(super) fn lower_repeat(&mut self, repeat: &Repeat, origin: Rc<Origin>) -> NonterminalId {
        let role = match repeat.count {
            Count::Optional => Role::Optional,
            Count::Any | Count::AtLeastOne => Role::Repetition,
        };
        let whole = self.add_helper(role, origin.clone());
        let item = self.lower_element(&repeat.item, 0);
        let separator = repeat
            .separator
            .as_ref()
            .map(|separator| self.lower_element(separator, 0));
        let parts = Parts {
            item,
            separator,
            origin,
            greedy: self.add_greedy_request(repeat.greedy),
        };

        if role == Role::Optional {
            let present = parts.way_in(vec![parts.item.clone(), Symbol::step(Effect::Some)]);
            let absent = way_out(vec![Symbol::step(Effect::None(whole))]);
            self.bnf[whole].productions = vec![present, absent];
        } else {
            let first_loop = self.add_loops(repeat, &parts);
            let new_list = Symbol::step(Effect::NewList(whole));
            let start = parts.way_in(vec![new_list, Symbol::call(first_loop)]);
            self.bnf[whole].productions = vec![start];
        }

        if let Some(meant) = text_with_repeated_separator(repeat) {
            self.repeated_lists.push(RepeatedList {
                parts: whole..next_id(&self.bnf),
                meant,
            });
        }
        whole
    }

    /// Adds the helpers `required`, `more` and `optional`, and returns the helper to start with.
    fn add_loops(&mut self, repeat: &Repeat, parts: &Parts) -> NonterminalId {
        let required = self.add_helper(Role::Loop, parts.origin.clone());
        let more = self.add_helper(Role::Loop, parts.origin.clone());
        let optional = if parts.separator.is_some() {
            self.add_helper(Role::Loop, parts.origin.clone())
        } else {
            more
        };

        let read_item = parts.way_in(vec![
            parts.item.clone(),
            Symbol::step(Effect::Push),
            Symbol::call(more),
        ]);
        self.bnf[required].productions = vec![read_item];

        let go_on = parts.way_in(vec![Symbol::call(required)]);
        self.bnf[optional].productions = vec![go_on, way_out(Vec::new())];

        if let Some(separator) = &parts.separator {
            let after_separator = if repeat.allows_trailing {
                optional
            } else {
                required
            };
            let read_separator = parts.way_in(vec![
                separator.clone(),
                Symbol::step(Effect::Drop),
                Symbol::call(after_separator),
            ]);
            self.bnf[more].productions = vec![read_separator, way_out(Vec::new())];
        }

        if repeat.count == Count::Any {
            optional
        } else {
            required
        }
    }
}

/// If `repeat` is of the form `a ** b+`, this is the text `a ** (b+)`, which the user may have
/// meant.
fn text_with_repeated_separator(repeat: &Repeat) -> Option<String> {
    if repeat.separator.is_some() {
        return None;
    }
    let ElementKind::Repeat(list) = &repeat.item.kind else {
        return None;
    };
    let separator = list.separator.as_ref()?;

    let repeated_separator = Repeat {
        item: separator.clone(),
        ..repeat.clone()
    };
    let mut meant = list.clone();
    meant.separator = Some(Element {
        kind: ElementKind::Repeat(Box::new(repeated_separator)),
        ..separator.clone()
    });
    Some(ElementKind::Repeat(meant).text(Detail::All))
}
