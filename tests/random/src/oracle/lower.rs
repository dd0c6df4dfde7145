//! Turns a model into plain productions, with the meaning that the manual gives each form.
//!
//! Templates are expanded, and groups and repetitions become nonterminals. Left recursion and common
//! prefixes stay, since the oracle can read them. Two attributes change the language:
//!
//! - `#[greedy]` bars the empty choice of a decision before the tokens that start the greedy choice.
//! - Operators make a copy of their rule for each [`Precedence`], with only the alternatives that fit
//!   it. For `e = #[left(1)] e "+" e | N`, the right operand is a copy that has no `+`.

use super::cfg::{Cfg, Nonterminal, Production, Set, Step, Symbol};
use crate::model::{
    Alternative, Call, Element, Fixity, Item, Model, Operator, Repeat, RepeatKind, RuleId, TokenId,
};

impl Cfg {
    /// The grammar whose sets `GRAMMAR` shows: no attribute has an effect. Where the model has no
    /// template, its rules keep their numbers.
    pub fn as_written(model: &Model) -> Cfg {
        let mut lowering = Lowering::new(model, Attributes::Ignored);
        for (id, rule) in model.rules.iter().enumerate() {
            if !rule.is_template {
                lowering.instance(Instance::of(id));
            }
        }
        lowering.finish()
    }

    /// The grammar whose sentences and derivations are those of the parser.
    pub fn as_parsed(model: &Model) -> Cfg {
        let mut cfg = Lowering::new(model, Attributes::Obeyed).finish();
        let factored = (0..cfg.nonterminals.len())
            .filter(|&id| model.requests_of(cfg.nonterminals[id].rule).left_factor);
        // These rewrites move decisions, also those of the rules that they substitute.
        for id in cfg.reached_from(factored.chain(cfg.indirectly_left_recursive())) {
            cfg.nonterminals[id].has_open_order = true;
        }
        cfg
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Attributes {
    Ignored,
    Obeyed,
}

/// What the place of an expression allows its operators.
#[derive(Clone, Copy, Default, PartialEq)]
struct Precedence {
    /// The lowest level that an infix or postfix operator at its top may have.
    lowest: u8,
    /// The level of the operator whose left operand the expression is. The expression must not end in
    /// an operand that would have taken that operator.
    next: Option<u8>,
}

/// One copy of a rule.
#[derive(Clone, PartialEq)]
struct Instance {
    rule: RuleId,
    template_argument: Option<Item>,
    precedence: Precedence,
}

impl Instance {
    fn of(rule: RuleId) -> Instance {
        Instance {
            rule,
            template_argument: None,
            precedence: Precedence::default(),
        }
    }
}

/// A production that `#[greedy]` lets win against the empty choice of its nonterminal.
struct GreedyChoice {
    nonterminal: usize,
    production: usize,
}

/// The place in a production of a guard that bars the tokens which start `barred`.
struct PendingGuard {
    nonterminal: usize,
    production: usize,
    barred: Vec<Symbol>,
}

struct Lowering<'a> {
    model: &'a Model,
    attributes: Attributes,
    nonterminals: Vec<Nonterminal>,
    /// The copies of rules so far, each with its nonterminal.
    instances: Vec<(Instance, usize)>,
    greedy_choices: Vec<GreedyChoice>,
    pending_guards: Vec<PendingGuard>,
}

impl<'a> Lowering<'a> {
    fn new(model: &'a Model, attributes: Attributes) -> Self {
        Lowering {
            model,
            attributes,
            nonterminals: Vec::new(),
            instances: Vec::new(),
            greedy_choices: Vec::new(),
            pending_guards: Vec::new(),
        }
    }

    fn finish(mut self) -> Cfg {
        let start = self.instance(Instance::of(self.model.start));
        let mut done = 0;
        while let Some((instance, id)) = self.instances.get(done).cloned() {
            self.lower_rule(&instance, id);
            done += 1;
        }
        let mut cfg = Cfg {
            nonterminals: self.nonterminals,
            start,
            end: self.model.tokens.len(),
        };
        if self.attributes == Attributes::Obeyed {
            add_guards(&mut cfg, &self.greedy_choices, &self.pending_guards);
        }
        cfg
    }

    fn reserve(&mut self, rule: RuleId) -> usize {
        self.nonterminals.push(Nonterminal {
            rule,
            ..Nonterminal::default()
        });
        self.nonterminals.len() - 1
    }

    /// The nonterminal of a copy of a rule. `finish` gives it its productions.
    fn instance(&mut self, instance: Instance) -> usize {
        if let Some((_, id)) = self.instances.iter().find(|(other, _)| *other == instance) {
            return *id;
        }
        let id = self.reserve(instance.rule);
        self.instances.push((instance, id));
        id
    }

    fn add(&mut self, nonterminal: usize, production: Production, is_greedy: bool) {
        let rule = self.nonterminals[nonterminal].rule;
        let productions = &mut self.nonterminals[nonterminal].productions;
        if is_greedy || self.model.requests_of(rule).greedy {
            self.greedy_choices.push(GreedyChoice {
                nonterminal,
                production: productions.len(),
            });
        }
        productions.push(production);
    }

    /// Gives `nonterminal` its next choice.
    fn add_choice(&mut self, nonterminal: usize, symbols: Vec<Symbol>, is_greedy: bool) {
        let production = Production {
            symbols,
            is_turn: false,
            rank: self.nonterminals[nonterminal].productions.len(),
        };
        self.add(nonterminal, production, is_greedy);
    }

    fn lower_rule(&mut self, instance: &Instance, id: usize) {
        let rule = instance.rule;
        for (index, alternative) in self.model.rules[rule].alternatives.iter().enumerate() {
            let body = match alternative.operator {
                Some(operator) if self.attributes == Attributes::Obeyed => {
                    self.operator(instance, operator, &alternative.elements)
                }
                _ => Some(self.elements(instance, &alternative.elements)),
            };
            let Some(body) = body else { continue };
            let open = Step::OpenNode {
                rule,
                alternative: index,
            };
            let production = Production {
                symbols: enclosed(open, body, alternative),
                is_turn: alternative.leading_rule() == Some(rule),
                rank: index,
            };
            self.add(id, production, alternative.is_greedy);
        }
    }

    fn elements(&mut self, instance: &Instance, elements: &[Element]) -> Vec<Symbol> {
        let mut symbols = Vec::new();
        for element in elements {
            let inner = self.item(instance, &element.item);
            symbols.extend(bound(element, inner));
        }
        symbols
    }

    fn item(&mut self, instance: &Instance, item: &Item) -> Vec<Symbol> {
        match item {
            Item::Token(token) => vec![Symbol::Token(*token)],
            Item::Action(action) => vec![Symbol::Step(Step::MidRuleAction(action.clone()))],
            Item::Repeat(repeat) => self.repeat(instance, repeat),
            Item::TemplateParameter => {
                let argument = instance.template_argument.clone();
                self.item(instance, &argument.expect("only a template has an `X`"))
            }
            Item::Call(call) => {
                let mut precedence = Precedence::default();
                if self.attributes == Attributes::Obeyed {
                    precedence.lowest = call.level.unwrap_or(0);
                }
                self.call(instance, call, precedence)
            }
            Item::Group(alternatives) => {
                let id = self.reserve(instance.rule);
                for alternative in alternatives {
                    let body = self.elements(instance, &alternative.elements);
                    let symbols = enclosed(Step::OpenGroup, body, alternative);
                    self.add_choice(id, symbols, alternative.is_greedy);
                }
                vec![Symbol::Nonterminal(id)]
            }
        }
    }

    fn call(&mut self, caller: &Instance, call: &Call, precedence: Precedence) -> Vec<Symbol> {
        let template_argument = match call.template_argument.as_deref() {
            Some(Item::TemplateParameter) => caller.template_argument.clone(),
            argument => argument.cloned(),
        };
        let callee = self.instance(Instance {
            rule: call.rule,
            template_argument,
            precedence,
        });
        let mut symbols = Vec::new();
        if let Some(argument) = call.argument {
            symbols.push(Symbol::Step(Step::Pass(argument)));
        }
        symbols.push(Symbol::Nonterminal(callee));
        symbols
    }

    /// A new nonterminal that is `symbols` or nothing.
    fn optional(&mut self, id: usize, symbols: Vec<Symbol>, is_greedy: bool) -> Symbol {
        self.add_choice(id, symbols, is_greedy);
        self.add_choice(id, Vec::new(), false);
        Symbol::Nonterminal(id)
    }

    fn repeat(&mut self, instance: &Instance, repeat: &Repeat) -> Vec<Symbol> {
        let item = self.item(instance, &repeat.item);
        let id = self.reserve(instance.rule);
        let again = [&item[..], &[Symbol::Nonterminal(id)]].concat();
        match repeat.kind {
            RepeatKind::Optional => vec![self.optional(id, item, repeat.is_greedy)],
            RepeatKind::Star => vec![self.optional(id, again, repeat.is_greedy)],
            RepeatKind::Plus => {
                self.optional(id, again.clone(), repeat.is_greedy);
                again
            }
            RepeatKind::List {
                separator,
                may_be_empty,
                may_trail,
            } => {
                let mut maybe_items = again.clone();
                if may_be_empty || may_trail {
                    let maybe = self.reserve(instance.rule);
                    maybe_items = vec![self.optional(maybe, again.clone(), repeat.is_greedy)];
                }
                let after_separator = if may_trail { &maybe_items } else { &again };
                self.optional(id, separated(separator, after_separator), repeat.is_greedy);
                if may_be_empty { maybe_items } else { again }
            }
        }
    }

    /// The body of an operator's alternative, unless the precedence of `instance` rules it out.
    fn operator(
        &mut self,
        instance: &Instance,
        operator: Operator,
        mut elements: &[Element],
    ) -> Option<Vec<Symbol>> {
        let Precedence { lowest, next } = instance.precedence;
        if operator.fixity == Fixity::Nonassoc && next == Some(operator.level) {
            return None;
        }
        let mut symbols = Vec::new();
        if operator.fixity != Fixity::Prefix {
            if operator.level < lowest {
                return None;
            }
            let precedence = Precedence {
                lowest,
                next: Some(operator.level),
            };
            let left = self.call(instance, as_call(&elements[0].item)?, precedence);
            symbols = bound(&elements[0], left);
            elements = &elements[1..];
        }
        if operator.fixity == Fixity::Postfix {
            symbols.extend(self.elements(instance, elements));
            return Some(symbols);
        }
        let alternatives = &self.model.rules[instance.rule].alternatives;
        let leans_right = alternatives.iter().any(|alternative| {
            alternative.operator
                == Some(Operator {
                    fixity: Fixity::Right,
                    level: operator.level,
                })
        });
        let operand = Precedence {
            lowest: operator.level + u8::from(!leans_right),
            next,
        };
        symbols.extend(self.ending(instance, elements, operand)?);
        Some(symbols)
    }

    /// Lowers elements that end an operator's alternative. Each operand that can stand last gets the
    /// precedence `operand`, and what is optional there is greedy.
    fn ending(
        &mut self,
        instance: &Instance,
        elements: &[Element],
        operand: Precedence,
    ) -> Option<Vec<Symbol>> {
        let Some((last, before)) = elements.split_last() else {
            return Some(Vec::new());
        };
        if let Item::Action(_) = last.item {
            let start = self.ending(instance, before, operand)?;
            return Some([start, self.elements(instance, std::slice::from_ref(last))].concat());
        }
        let Item::Repeat(optional) = &last.item else {
            let ending = self.ending_item(instance, &last.item, operand)?;
            return Some([self.elements(instance, before), bound(last, ending)].concat());
        };
        let id = self.reserve(instance.rule);
        // The parser decides on the optional part only after it has read what is before it.
        self.nonterminals[id].has_open_order = true;
        let not_last = Precedence {
            next: None,
            ..operand
        };
        if let Some(present) = self.ending_item(instance, &optional.item, operand) {
            let start = self.ending(instance, before, not_last)?;
            self.add_choice(id, [start, bound(last, present)].concat(), false);
        }
        if let Some(start) = self.ending(instance, before, operand) {
            let guard = PendingGuard {
                nonterminal: id,
                production: self.nonterminals[id].productions.len(),
                barred: self.item(instance, &optional.item),
            };
            self.pending_guards.push(guard);
            self.add_choice(id, [start, bound(last, Vec::new())].concat(), false);
        }
        if self.nonterminals[id].productions.is_empty() {
            return None;
        }
        Some(vec![Symbol::Nonterminal(id)])
    }

    fn ending_item(
        &mut self,
        instance: &Instance,
        item: &Item,
        operand: Precedence,
    ) -> Option<Vec<Symbol>> {
        match item {
            Item::Call(call) if call.rule == instance.rule => {
                let lowest = call.level.unwrap_or(operand.lowest);
                if operand.next.is_some_and(|next| next >= lowest) {
                    return None;
                }
                Some(self.call(instance, call, Precedence { lowest, ..operand }))
            }
            Item::Group(alternatives) if alternatives.len() == 1 => {
                let body = self.ending(instance, &alternatives[0].elements, operand)?;
                Some(enclosed(Step::OpenGroup, body, &alternatives[0]))
            }
            _ => Some(self.item(instance, item)),
        }
    }
}

fn as_call(item: &Item) -> Option<&Call> {
    match item {
        Item::Call(call) => Some(call),
        _ => None,
    }
}

fn enclosed(open: Step, body: Vec<Symbol>, alternative: &Alternative) -> Vec<Symbol> {
    let close = Step::Close(alternative.action.clone());
    [vec![Symbol::Step(open)], body, vec![Symbol::Step(close)]].concat()
}

fn bound(element: &Element, symbols: Vec<Symbol>) -> Vec<Symbol> {
    let open = Symbol::Step(Step::OpenElement(element.binding));
    [vec![open], symbols, vec![Symbol::Step(Step::CloseElement)]].concat()
}

fn separated(separator: TokenId, rest: &[Symbol]) -> Vec<Symbol> {
    [
        &[Symbol::Step(Step::Separator), Symbol::Token(separator)],
        rest,
    ]
    .concat()
}

/// Writes the guards, which need the FIRST sets of the finished grammar.
fn add_guards(cfg: &mut Cfg, greedy_choices: &[GreedyChoice], pending_guards: &[PendingGuard]) {
    let sets = cfg.sets();
    for guard in pending_guards {
        let production = &mut cfg.nonterminals[guard.nonterminal].productions[guard.production];
        let barred = sets.first_of(&guard.barred);
        production.symbols.push(Symbol::NotBefore(barred));
    }
    for choice in greedy_choices {
        let productions = &mut cfg.nonterminals[choice.nonterminal].productions;
        let nullable: Vec<usize> = (0..productions.len())
            .filter(|&index| sets.is_nullable(&productions[index].symbols))
            .collect();
        // Two ways to match nothing are no FIRST/FOLLOW conflict.
        let [empty] = nullable[..] else { continue };
        let claimed = sets.first_of(&productions[choice.production].symbols);
        let barred: Set = &claimed - &sets.first_of(&productions[empty].symbols);
        productions[empty]
            .symbols
            .insert(0, Symbol::NotBefore(barred));
    }
}
