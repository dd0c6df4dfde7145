//! Lowers one alternative: its elements become symbols, and its bindings and actions become steps.
//!
//! Most values are bound by the `Reduce` step at the end of the production. A value is bound
//! earlier only if a later element mentions it: `t:term rest[t]` becomes
//! `term Bind(t) rest[t] Reduce`. Binding as late as possible leaves more prefixes that
//! alternatives have in common, and so more that can be factored.

use super::lower::Lowering;
use super::{
    Action, Effect, Nonterminal, NonterminalId, Origin, Outcome, Production, Reduction, Role, Step,
    Symbol,
};
use crate::ids::next_id;
use crate::syntax::Code;
use crate::syntax::ast::{Alternative, Detail, Element, ElementKind, OperandLevel};
use std::rc::Rc;

/// The symbols for the elements of an alternative.
struct Sequence {
    symbols: Vec<Symbol>,
    /// How many of the first elements are bound by `Bind` steps among the symbols.
    bound_early: usize,
}

impl Lowering<'_> {
    /// Lowers the alternative at `index` of `home`, which is a rule or a group.
    pub(super) fn lower_alternative(
        &mut self,
        alternative: &Alternative,
        home: NonterminalId,
        index: usize,
    ) -> Production {
        let signature = self.bnf[home].signature.clone();
        self.warn_of_counts(alternative, signature.as_deref());

        let mut elements = alternative.elements.clone();
        let final_action = self.take_final_action(&mut elements);
        elements.retain(|element| !is_unbound_empty(element));
        let mut sequence = self.lower_sequence(&elements);

        let outcome = match final_action {
            Some(action) => Outcome::Action(action),
            None => {
                let valued = self.implicit_value(&elements, signature.as_deref());
                self.check_shadowing(&elements[..sequence.bound_early], &valued);
                Outcome::Elements(valued)
            }
        };
        let bindings = elements.into_iter().map(|element| element.binding);
        let reduction = Reduction {
            node: signature.map(|signature| (signature, index)),
            home,
            bindings: bindings.collect(),
            bound_early: sequence.bound_early,
            outcome,
            place: alternative.place,
        };
        let reduce = Symbol::step(Effect::Reduce(Rc::new(reduction)));
        sequence.symbols.push(reduce);

        let origin = Origin {
            place: alternative.place,
            text: alternative.text(Detail::Symbols),
            full_text: alternative.text(Detail::All),
        };
        Production {
            greedy: self.add_greedy_request(alternative.greedy),
            operator: alternative.operator,
            ..Production::new(sequence.symbols, Some(Rc::new(origin)))
        }
    }

    /// Removes the last element if it is an action without a binding, and returns that action.
    fn take_final_action(&mut self, elements: &mut Vec<Element>) -> Option<Action> {
        let last = elements.last()?;
        let ElementKind::Action { code, is_fallible } = &last.kind else {
            return None;
        };
        if last.binding.is_some() {
            return None;
        }
        let action = self.lower_action(code, *is_fallible);
        elements.pop();
        Some(action)
    }

    /// Lowers `elements`, with a `Bind` step wherever an element needs an earlier value.
    fn lower_sequence(&mut self, elements: &[Element]) -> Sequence {
        let mut symbols = Vec::new();
        let mut bound_early = 0;
        for (index, element) in elements.iter().enumerate() {
            // The values before a needed one are bound too, in order, so that shadowing stays
            // right.
            let needed = bindings_needed_by(element, &elements[..index]);
            while bound_early < needed {
                if let Some(pattern) = &elements[bound_early].binding {
                    symbols.push(Symbol::Step(Step {
                        effect: Effect::Bind(pattern.clone()),
                        depth: index - 1 - bound_early,
                    }));
                }
                bound_early += 1;
            }
            symbols.push(self.lower_element(element, index));
            self.check_binding(element);
        }
        Sequence {
            symbols,
            bound_early,
        }
    }

    /// The symbol for an element that has `index` others before it in its alternative.
    pub(super) fn lower_element(&mut self, element: &Element, index: usize) -> Symbol {
        let place = element.place;
        let symbol = match &element.kind {
            ElementKind::Literal(bytes) => {
                Symbol::Token(self.token_table.use_literal(bytes, place, self.report))
            }
            ElementKind::Name {
                name,
                template_arguments,
                arguments,
                level,
            } => match self.resolve(name, template_arguments, arguments.as_ref()) {
                Some(symbol) => self.with_written_level(symbol, *level),
                None => Symbol::Token(self.token_table.add_placeholder(place)),
            },
            ElementKind::Empty => Symbol::step(Effect::Unit),
            ElementKind::Action { code, is_fallible } => {
                let action = self.lower_action(code, *is_fallible);
                Symbol::step(Effect::Action(action, index))
            }
            ElementKind::Span => Symbol::step(Effect::Span(index)),
            ElementKind::Text => {
                self.check_text_is_available(place);
                Symbol::step(Effect::Text(index))
            }
            ElementKind::Group(alternatives) => {
                Symbol::call(self.lower_group(alternatives, origin_of(element)))
            }
            ElementKind::Repeat(repeat) => {
                Symbol::call(self.lower_repeat(repeat, origin_of(element)))
            }
        };
        self.check_not_skipped(element, &symbol);
        symbol
    }

    /// Puts the user's `#[level]` on a call, or reports that it stands before a token.
    fn with_written_level(&mut self, mut symbol: Symbol, level: Option<OperandLevel>) -> Symbol {
        if let Symbol::Call(call) = &mut symbol {
            call.written_level = level;
        } else if let Some(level) = level {
            self.report.error(
                level.place,
                "`#[level]` stands before the name of a rule with operators",
            );
        }
        symbol
    }

    fn lower_action(&mut self, code: &Rc<Code>, is_fallible: bool) -> Action {
        if code.uses_text {
            self.check_text_is_available(code.place);
        }
        Action {
            code: code.clone(),
            is_fallible,
        }
    }

    fn lower_group(&mut self, alternatives: &[Alternative], origin: Rc<Origin>) -> NonterminalId {
        let group = self.add_helper(Role::Group, origin);
        let mut productions = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            productions.push(self.lower_alternative(alternative, group, index));
        }
        self.bnf[group].productions = productions;
        group
    }

    /// Adds a helper to the current rule. The caller gives it its productions.
    pub(super) fn add_helper(&mut self, role: Role, origin: Rc<Origin>) -> NonterminalId {
        // A loop takes the list that it fills.
        let inputs = if role == Role::Loop { 1 } else { 0 };
        let id = next_id(&self.bnf);
        self.bnf.push(Nonterminal {
            source: id,
            origin,
            ..self.bnf[self.owner].helper(role, inputs)
        });
        id
    }
}

/// Whether `element` is an `ε` whose value nothing can use, so that it needs no symbol.
fn is_unbound_empty(element: &Element) -> bool {
    element.binding.is_none() && matches!(element.kind, ElementKind::Empty)
}

/// How many of the `earlier` elements have to be bound before `element`: all up to the last one
/// whose variable it mentions.
fn bindings_needed_by(element: &Element, earlier: &[Element]) -> usize {
    for (index, candidate) in earlier.iter().enumerate().rev() {
        if let Some(pattern) = &candidate.binding {
            if mentions(element, pattern) {
                return index + 1;
            }
        }
    }
    0
}

/// Whether code inside `element` mentions a variable of `pattern`.
fn mentions(element: &Element, pattern: &Code) -> bool {
    match &element.kind {
        ElementKind::Action { code, .. } => code.mentions(pattern),
        ElementKind::Name {
            arguments: Some(arguments),
            ..
        } => arguments.mentions(pattern),
        ElementKind::Group(alternatives) => alternatives
            .iter()
            .flat_map(|alternative| &alternative.elements)
            .any(|inner| mentions(inner, pattern)),
        ElementKind::Repeat(repeat) => {
            let separator = repeat.separator.as_ref();
            mentions(&repeat.item, pattern)
                || separator.is_some_and(|separator| mentions(separator, pattern))
        }
        _ => false,
    }
}

/// The origin of the helper for a group or a repetition. It leaves out the element's binding.
fn origin_of(element: &Element) -> Rc<Origin> {
    Rc::new(Origin {
        place: element.place,
        text: element.kind.text(Detail::Symbols),
        full_text: element.kind.text(Detail::All),
    })
}
