//! Adds bindings, actions and parameters to finished rules.
//!
//! A binding is mostly named for its position, so that groups and other alternatives share its name.
//! Each action shows the names that are in scope. `#[left_factor]` cannot join prefixes whose actions
//! differ, so a prefix that an earlier alternative has too is mostly copied from there.

use super::{Draft, one_of};
use crate::features::Feature;
use crate::model::{
    Action, ActionKind, Alternative, Argument, Binding, Element, Item, Name, RuleId,
};

/// What is known at a place in a rule.
#[derive(Clone)]
struct Scope {
    rule: RuleId,
    /// The names that are bound to the left.
    names: Vec<Name>,
    /// Whether a binding around the place takes its value.
    is_bound: bool,
    /// Whether a rewrite may have to move the place past a decision, which an action would prevent.
    is_movable: bool,
    /// Whether the place may be reached before the rule has read a token.
    is_leading: bool,
}

impl Draft {
    pub(super) fn add_actions(&mut self) {
        self.model.has_actions = self.wants(Feature::Actions);
        self.model.has_views = self.wants(Feature::Views);
        if self.model.has_actions && self.wants(Feature::Parameters) {
            for id in 0..self.model.rules.len() {
                let can_have_one = id != self.model.start && !self.is_template_argument(id);
                self.model.rules[id].has_parameter = can_have_one && self.rng.bool();
            }
        }
        for rule in 0..self.model.rules.len() {
            let scope = Scope {
                rule,
                names: Vec::new(),
                is_bound: false,
                is_movable: false,
                is_leading: true,
            };
            let mut alternatives = std::mem::take(&mut self.model.rules[rule].alternatives);
            let scopes = self.decorate_all(&mut alternatives, &scope);
            if self.model.has_actions {
                for (alternative, scope) in alternatives.iter_mut().zip(scopes) {
                    self.give_value(alternative, &scope);
                }
            }
            self.model.rules[rule].alternatives = alternatives;
        }
    }

    fn is_template_argument(&self, rule: RuleId) -> bool {
        let argument = Some(Box::new(Item::call(rule)));
        let passes_it =
            |item: &Item| matches!(item, Item::Call(call) if call.template_argument == argument);
        self.model.items().into_iter().any(passes_it)
    }

    /// Decorates the elements of each alternative, and gives the scope at the end of each.
    fn decorate_all(&mut self, alternatives: &mut [Alternative], outer: &Scope) -> Vec<Scope> {
        let bare = alternatives.to_vec();
        let shared = |a: usize, b: usize| {
            let pairs = bare[a].elements.iter().zip(&bare[b].elements);
            pairs.take_while(|(ours, theirs)| ours == theirs).count()
        };
        let factors =
            (0..self.model.rules.len()).any(|rule| self.model.requests_of(rule).left_factor);
        let mut scopes = Vec::new();
        for index in 0..alternatives.len() {
            let others = (0..bare.len()).filter(|&other| other != index);
            let longest_shared = others.map(|other| shared(index, other)).max().unwrap_or(0);
            let mut scope = outer.clone();
            let mut elements = Vec::new();
            let model = (0..index).max_by_key(|&other| shared(index, other));
            if let Some(model) = model.filter(|_| !self.one_in(4)) {
                let undisturbed = alternatives[model]
                    .elements
                    .iter()
                    .take_while(|element| !is_action(element));
                elements.extend(undisturbed.take(shared(index, model)).cloned());
                for element in &elements {
                    scope.pass(element);
                }
            }
            for position in elements.len()..bare[index].elements.len() {
                // A leading rule may be substituted, and then its own start is a common prefix.
                scope.is_movable = outer.is_movable || factors && position < longest_shared.max(2);
                let may_act = self.model.has_actions && !scope.is_movable && !scope.is_leading;
                if may_act && self.wants(Feature::MidRuleActions) && self.one_in(4) {
                    elements.push(Element::unbound(Item::Action(self.action(&scope))));
                }
                let element = self.decorate(
                    bare[index].elements[position].item.clone(),
                    position,
                    &scope,
                );
                scope.pass(&element);
                elements.push(element);
            }
            alternatives[index].elements = elements;
            scopes.push(scope);
        }
        scopes
    }

    fn decorate(&mut self, mut item: Item, position: usize, scope: &Scope) -> Element {
        let has_group = item
            .items()
            .iter()
            .any(|item| matches!(item, Item::Group(_)));
        let may_bind = self.wants(Feature::Bindings) && !(has_group && scope.is_movable);
        let mut binding = Binding::Unbound;
        if may_bind && !self.one_in(3) {
            let name = if self.one_in(4) { 0 } else { position };
            binding = Binding::Named(name as Name);
        }
        let mut scope = scope.clone();
        scope.is_bound |= binding != Binding::Unbound;
        self.decorate_item(&mut item, &scope);
        Element { binding, item }
    }

    fn decorate_item(&mut self, item: &mut Item, scope: &Scope) {
        match item {
            Item::Call(call) if self.model.rules[call.rule].has_parameter => {
                call.argument = Some(self.argument(scope));
            }
            Item::Repeat(repeat) => self.decorate_item(&mut repeat.item, scope),
            Item::Group(alternatives) => {
                let scopes = self.decorate_all(alternatives, scope);
                let is_lone_token = |alternative: &Alternative| {
                    matches!(
                        alternative.elements[..],
                        [Element {
                            item: Item::Token(_),
                            binding: Binding::Unbound
                        }]
                    )
                };
                // The alternatives of a bound group need one type.
                let needs_actions = scope.is_bound && !alternatives.iter().all(is_lone_token);
                let may_act = self.model.has_actions && !scope.is_movable && !scope.is_leading;
                if needs_actions || may_act && self.rng.bool() {
                    for (alternative, scope) in alternatives.iter_mut().zip(scopes) {
                        alternative.action = Some(self.action(&scope));
                    }
                }
            }
            _ => {}
        }
    }

    /// A call that may be left-recursive has to pass its parameter on unchanged.
    fn argument(&mut self, scope: &Scope) -> Argument {
        if !self.model.rules[scope.rule].has_parameter {
            return Argument::Constant(100 * (scope.rule + 1));
        }
        if scope.is_leading || scope.is_movable {
            return Argument::Unchanged;
        }
        one_of(&mut self.rng, &[Argument::Unchanged, Argument::Incremented])
    }

    fn action(&mut self, scope: &Scope) -> Action {
        let mut shown = scope.names.clone();
        shown.sort();
        shown.dedup();
        let can_fail = self.wants(Feature::TryActions) && self.one_in(4);
        Action {
            kind: if can_fail {
                ActionKind::Try
            } else {
                ActionKind::Plain
            },
            label: self.rng.usize(1..1000),
            shown,
        }
    }

    /// Gives an alternative of a rule an action, or lets it pass on the value of its one call.
    fn give_value(&mut self, alternative: &mut Alternative, scope: &Scope) {
        if alternative.action.is_some() {
            return;
        }
        let items = || alternative.elements.iter().map(|element| &element.item);
        let calls = items().filter(|item| matches!(item, Item::Call(_))).count();
        let tokens = items()
            .filter(|item| matches!(item, Item::Token(_)))
            .count();
        let can_pass_on = calls == 1 && calls + tokens == alternative.elements.len();
        if !can_pass_on || self.one_in(3) {
            alternative.action = Some(self.action(scope));
            return;
        }
        for element in &mut alternative.elements {
            element.binding = match element.item {
                Item::Token(token) if !self.model.tokens[token].is_inline => Binding::Dropped,
                _ => Binding::Unbound,
            };
        }
    }
}

impl Scope {
    /// Moves the scope to the right of an element.
    fn pass(&mut self, element: &Element) {
        if let Binding::Named(name) = element.binding {
            self.names.push(name);
        }
        if matches!(element.item, Item::Token(_)) {
            self.is_leading = false;
        }
    }
}

fn is_action(element: &Element) -> bool {
    matches!(element.item, Item::Action(_))
}
