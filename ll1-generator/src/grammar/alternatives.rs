//! Lowers one alternative: its elements become symbols, and its bindings and actions steps.

use super::lower::Lowering;
use super::{
    Action, Effect, Nonterminal, NonterminalId, Origin, Outcome, Production, Reduction,
    RepeatedList, Role, Step, Symbol,
};
use crate::syntax::Code;
use crate::syntax::ast::{Alternative, Count, Detail, Element, ElementKind, Repeat};
use std::rc::Rc;

/// Whether code inside `element` mentions a variable of `pattern`.
fn mentions(element: &Element, pattern: &Code) -> bool {
    match &element.kind {
        ElementKind::Action { code, .. }
        | ElementKind::Name {
            arguments: Some(code),
            ..
        } => code.mentions(pattern),
        ElementKind::Group(alternatives) => alternatives
            .iter()
            .flat_map(|alternative| &alternative.elements)
            .any(|inner| mentions(inner, pattern)),
        ElementKind::Repeat(repeat) => [&repeat.item]
            .into_iter()
            .chain(&repeat.separator)
            .any(|inner| mentions(inner, pattern)),
        _ => false,
    }
}

fn origin(element: &Element) -> Rc<Origin> {
    Rc::new(Origin {
        place: element.place,
        text: element.kind.text(Detail::Symbols),
        full_text: element.kind.text(Detail::All),
    })
}

/// `a ** (b+)`, if `repeat` is `a ** b+`.
fn with_repeated_separator(repeat: &Repeat) -> Option<String> {
    let ElementKind::Repeat(list) = &repeat.item.kind else {
        return None;
    };
    let separator = list
        .separator
        .clone()
        .filter(|_| repeat.separator.is_none())?;
    let kind = ElementKind::Repeat(Box::new(Repeat {
        item: separator.clone(),
        ..repeat.clone()
    }));
    let meant = Repeat {
        separator: Some(Element { kind, ..separator }),
        ..(**list).clone()
    };
    Some(ElementKind::Repeat(Box::new(meant)).text(Detail::All))
}

impl Lowering<'_> {
    /// Alternative number `index` of `home`, a rule or a group.
    pub(super) fn production(
        &mut self,
        alternative: &Alternative,
        home: NonterminalId,
        index: usize,
    ) -> Production {
        self.check_counts(alternative, home);
        let node = self.bnf[home]
            .signature
            .clone()
            .map(|signature| (signature, index));
        let (elements, action) = match alternative.elements.as_slice() {
            [
                elements @ ..,
                Element {
                    binding: None,
                    kind: ElementKind::Action { code, is_fallible },
                    ..
                },
            ] => (elements, Some(self.action(code, *is_fallible))),
            elements => (elements, None),
        };
        let elements: Vec<Element> = elements
            .iter()
            .filter(|element| {
                element.binding.is_some() || !matches!(element.kind, ElementKind::Empty)
            })
            .cloned()
            .collect();
        let bindings: Vec<Option<Rc<Code>>> = elements
            .iter()
            .map(|element| element.binding.clone())
            .collect();
        let (mut symbols, mut bound_early) = (Vec::new(), 0);
        for (index, element) in elements.iter().enumerate() {
            // Binding as late as possible leaves more prefixes common. Doing so in order keeps shadowing right.
            let needed = bindings[..index].iter().rposition(|binding| {
                binding
                    .as_ref()
                    .is_some_and(|pattern| mentions(element, pattern))
            });
            while needed.is_some_and(|needed| bound_early <= needed) {
                let depth = index - 1 - bound_early;
                symbols.extend(bindings[bound_early].clone().map(|pattern| {
                    Symbol::Step(Step {
                        effect: Effect::Bind(pattern),
                        depth,
                    })
                }));
                bound_early += 1;
            }
            symbols.push(self.symbol(element, index));
            self.check_binding(element);
        }
        let outcome = match (action, &node) {
            (Some(action), _) => Outcome::Action(action),
            (None, Some((signature, _))) if signature.ty.is_none() => Outcome::Elements(Vec::new()),
            (None, _) => Outcome::Elements(self.valued_elements(
                &elements,
                node.as_ref().and_then(|node| node.0.ty.as_deref()),
            )),
        };
        if let Outcome::Elements(valued) = &outcome {
            self.check_shadowing(&bindings[..bound_early], valued);
        }
        let place = alternative.place;
        symbols.push(Symbol::step(Effect::Reduce(Rc::new(Reduction {
            node,
            home,
            bindings,
            bound_early,
            outcome,
            place,
        }))));
        let origin = Origin {
            place,
            text: alternative.text(Detail::Symbols),
            full_text: alternative.text(Detail::All),
        };
        let greedy = self.request("greedy", alternative.greedy, Some(self.owner));
        Production {
            greedy,
            operator: alternative.operator,
            ..Production::new(symbols, Some(Rc::new(origin)))
        }
    }

    /// Warns of `N{3}`, where the number is not a value that anything uses, or touches a name.
    fn check_counts(&mut self, alternative: &Alternative, home: NonterminalId) {
        let is_untyped = self.bnf[home]
            .signature
            .as_ref()
            .is_some_and(|signature| signature.ty.is_none());
        for (index, pair) in alternative.elements.windows(2).enumerate() {
            let Element {
                binding: None,
                kind: ElementKind::Action { code, .. },
                place,
            } = &pair[1]
            else {
                continue;
            };
            let is_digits =
                |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
            let is_count =
                code.text.len() < 16 && is_digits(&code.squeezed().replace(['{', ',', '}'], ""));
            let touches = place.line() > 0 && pair[0].place.end.end() == place.start.start();
            let is_dropped = is_untyped || index + 2 < alternative.elements.len();
            if is_count
                && (is_dropped && pair[0].binding.is_none()
                    || touches && matches!(pair[0].kind, ElementKind::Name { .. }))
            {
                let message = format!(
                    "`{}` is an action here, not a count: write the element that many times, or count in a token's pattern",
                    code.squeezed()
                );
                self.report.warn(*place, message);
            }
        }
    }

    fn check_binding(&mut self, element: &Element) {
        let Some(pattern) = &element.binding else {
            return;
        };
        if let Some(state) = self
            .input
            .states
            .iter()
            .find(|state| pattern.has_name(&state.name.text))
        {
            self.report.error(
                pattern.place,
                format!(
                    "`{}` is the name of a `state`: bind another name",
                    state.name.text
                ),
            );
        }
    }

    /// A value that has been bound is only there under its name.
    fn check_shadowing(&mut self, bound: &[Option<Rc<Code>>], valued: &[usize]) {
        for &index in valued.iter().filter(|&&index| index < bound.len()) {
            let Some(pattern) = &bound[index] else {
                continue;
            };
            if let Some(later) = bound[index + 1..]
                .iter()
                .flatten()
                .find(|later| later.mentions(pattern))
            {
                self.report.error(
                    later.place,
                    format!(
                        "this hides `{}`, which is part of the alternative's value: bind another name",
                        pattern.text
                    ),
                );
            }
        }
    }

    fn action(&mut self, code: &Rc<Code>, is_fallible: bool) -> Action {
        if code.uses_text {
            self.check_text(code.place);
        }
        Action {
            code: code.clone(),
            is_fallible,
        }
    }

    fn check_text(&mut self, place: crate::report::Place) {
        if self.input.external.is_some() {
            self.report.error(
                place,
                "an external lexer gives no text: use `@span` and slice your own",
            );
        }
    }

    /// The elements whose values make up an alternative's when it has no final action.
    pub(super) fn valued_elements(
        &self,
        elements: &[Element],
        wanted: Option<&Code>,
    ) -> Vec<usize> {
        let is_punctuation = |element: &Element| match &element.kind {
            ElementKind::Name { name, .. } => self
                .tokens
                .named(&name.text)
                .is_some_and(|token| self.tokens.tokens[token].is_punctuation()),
            kind => matches!(kind, ElementKind::Literal(_)),
        };
        let counts = |index: &usize| match (&elements[*index].binding, &elements[*index].kind) {
            (Some(pattern), _) => pattern.text != "_",
            (None, kind) => !matches!(kind, ElementKind::Action { .. } | ElementKind::Empty),
        };
        let counted: Vec<usize> = (0..elements.len()).filter(counts).collect();
        let valued: Vec<usize> = counted
            .iter()
            .copied()
            .filter(|&index| counted.len() == 1 || !is_punctuation(&elements[index]))
            .collect();
        // In `t:term rest[t]` the bound values have gone into the last, which has the rule's type.
        let unbound: Vec<usize> = valued
            .iter()
            .copied()
            .filter(|&index| elements[index].binding.is_none())
            .collect();
        match (unbound.as_slice(), wanted) {
            (&[index], Some(wanted))
                if self
                    .declared_type(&elements[index])
                    .is_some_and(|ty| ty.text == wanted.text) =>
            {
                unbound
            }
            _ => valued,
        }
    }

    fn declared_type(&self, element: &Element) -> Option<&Code> {
        let ElementKind::Name { name, .. } = &element.kind else {
            return None;
        };
        self.input.rules[*self.declarations.get(name.text.as_str())?]
            .ty
            .as_deref()
    }

    /// The symbol for an element that has `index` others before it.
    fn symbol(&mut self, element: &Element, index: usize) -> Symbol {
        let symbol = match &element.kind {
            ElementKind::Literal(bytes) => {
                Symbol::Token(self.tokens.literal(bytes, element.place, self.report))
            }
            ElementKind::Name {
                name,
                template_arguments,
                arguments,
                level,
            } => {
                let mut symbol = self.resolve(name, template_arguments, arguments.as_ref());
                match (&mut symbol, level) {
                    (Some(Symbol::Call(call)), _) => call.written_level = *level,
                    (Some(_), Some(level)) => self.report.error(
                        level.place,
                        "`#[level]` stands before the name of a rule with operators",
                    ),
                    _ => {}
                }
                symbol.unwrap_or_else(|| Symbol::Token(self.tokens.placeholder(element.place)))
            }
            ElementKind::Empty => Symbol::step(Effect::Unit),
            ElementKind::Action { code, is_fallible } => {
                Symbol::step(Effect::Action(self.action(code, *is_fallible), index))
            }
            ElementKind::Span => Symbol::step(Effect::Span(index)),
            ElementKind::Text => {
                self.check_text(element.place);
                Symbol::step(Effect::Text(index))
            }
            ElementKind::Group(alternatives) => {
                let group = self.helper(Role::Group, 0, origin(element));
                self.bnf[group].productions = alternatives
                    .iter()
                    .enumerate()
                    .map(|(index, alternative)| self.production(alternative, group, index))
                    .collect();
                Symbol::call(group)
            }
            ElementKind::Repeat(repeat) => {
                let whole = self.repeat(repeat, origin(element));
                let parts = whole..crate::ids::next_id(&self.bnf);
                self.repeated_lists.extend(
                    with_repeated_separator(repeat).map(|meant| RepeatedList { parts, meant }),
                );
                Symbol::call(whole)
            }
        };
        if matches!(symbol, Symbol::Token(token) if self.tokens.tokens[token].is_skip) {
            let message = format!(
                "{} is skipped, so no rule can see it: declare it with `token`",
                element.kind.text(Detail::Symbols)
            );
            self.report.error(element.place, message);
        }
        symbol
    }

    fn helper(&mut self, role: Role, inputs: usize, origin: Rc<Origin>) -> NonterminalId {
        let source = crate::ids::next_id(&self.bnf);
        self.bnf.push(Nonterminal {
            source,
            origin,
            ..self.bnf[self.owner].helper(role, inputs)
        });
        source
    }

    fn repeat(&mut self, repeat: &Repeat, origin: Rc<Origin>) -> NonterminalId {
        let is_optional = repeat.count == Count::Optional;
        let whole = self.helper(
            if is_optional {
                Role::Optional
            } else {
                Role::Repetition
            },
            0,
            origin.clone(),
        );
        let item = self.symbol(&repeat.item, 0);
        let separator = repeat
            .separator
            .as_ref()
            .map(|separator| self.symbol(separator, 0));
        let greedy = self.request("greedy", repeat.greedy, Some(self.owner));
        let enter = |symbols: Vec<Symbol>| Production {
            greedy,
            ..Production::new(symbols, Some(origin.clone()))
        };
        let leave = |symbols: Vec<Symbol>| Production::new(symbols, None);
        if is_optional {
            self.bnf[whole].productions = vec![
                enter(vec![item, Symbol::step(Effect::Some)]),
                leave(vec![Symbol::step(Effect::None(whole))]),
            ];
            return whole;
        }
        let mut add_loop = || self.helper(Role::Loop, 1, origin.clone());
        // `required` reads an item; `more` decides whether another comes; `optional` is both.
        let (required, more) = (add_loop(), add_loop());
        let optional = if separator.is_some() {
            add_loop()
        } else {
            more
        };
        let one_more = vec![item, Symbol::step(Effect::Push), Symbol::call(more)];
        self.bnf[required].productions = vec![enter(one_more.clone())];
        self.bnf[optional].productions =
            vec![enter(vec![Symbol::call(required)]), leave(Vec::new())];
        if let Some(separator) = separator {
            let next = if repeat.allows_trailing {
                optional
            } else {
                required
            };
            self.bnf[more].productions = vec![
                enter(vec![
                    separator,
                    Symbol::step(Effect::Drop),
                    Symbol::call(next),
                ]),
                leave(Vec::new()),
            ];
        }
        let first = if repeat.count == Count::Any {
            optional
        } else {
            required
        };
        self.bnf[whole].productions = vec![enter(vec![
            Symbol::step(Effect::NewList(whole)),
            Symbol::call(first),
        ])];
        whole
    }
}
