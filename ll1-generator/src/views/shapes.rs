//! Turns each alternative as written into an automaton over its node's children, and counts its bindings.

use super::{Child, Field};
use crate::grammar::{Bnf, Effect, NonterminalId, Outcome, Production, Reduction, Role, Symbol};
use crate::syntax::Code;
use crate::syntax::ast::Name;
use ll1_format::Shape;
use proc_macro2::TokenTree;

/// The fewest and the most children that each field gets, where 2 stands for any number.
pub type Counts = Vec<[u8; 2]>;

fn combine(a: &Counts, b: &Counts, join: fn([u8; 2], [u8; 2]) -> [u8; 2]) -> Counts {
    let of = |counts: &Counts, index: usize| counts.get(index).copied().unwrap_or_default();
    (0..a.len().max(b.len()))
        .map(|index| join(of(a, index), of(b, index)))
        .collect()
}

pub fn either(a: Counts, b: Counts) -> Counts {
    combine(&a, &b, |a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

pub struct Shapes<'a> {
    bnf: &'a Bnf,
    pub states: Vec<Shape>,
    pub field_lists: Vec<u16>,
    /// The loops that are being written, each with its first state.
    open: Vec<(NonterminalId, u16)>,
}

/// `x` or `mut x`.
fn bound_name(pattern: &Code) -> Option<Name> {
    match pattern.tokens.clone().into_iter().last()? {
        TokenTree::Ident(name) if name != "_" => Some(Name::new(name)),
        _ => None,
    }
}

fn form_of(production: &Production) -> Option<&Reduction> {
    match production.symbols.last()? {
        Symbol::Step(step) => {
            if let Effect::Reduce(form) = &step.effect {
                Some(form)
            } else {
                None
            }
        }
        _ => None,
    }
}

impl<'a> Shapes<'a> {
    pub fn new(bnf: &'a Bnf) -> Self {
        Shapes {
            bnf,
            states: vec![Shape::Either(0, 0)],
            field_lists: vec![0],
            open: Vec::new(),
        }
    }

    fn add(&mut self, state: Shape) -> u16 {
        self.states.push(state);
        (self.states.len() - 1) as u16
    }

    /// The state that matches `production` and goes on to `next`. The fields `outer` are bound to its value.
    pub fn production(
        &mut self,
        production: &Production,
        outer: &[u16],
        fields: &mut Vec<Field>,
        mut next: u16,
    ) -> (u16, Counts) {
        // Each of these stands for an element, if the production is an alternative.
        let is_element = |symbol: &&Symbol| !matches!(symbol, Symbol::Step(step) if matches!(step.effect, Effect::Bind(_) | Effect::Reduce(_)));
        let (elements, form): (Vec<&Symbol>, _) = (
            production.symbols.iter().filter(is_element).collect(),
            form_of(production),
        );
        let mut bound: Vec<Vec<u16>> = Vec::new();
        for index in 0..elements.len() {
            let is_value = match form.map(|form| &form.outcome) {
                Some(Outcome::Elements(valued)) => valued.is_empty() || valued.contains(&index),
                Some(Outcome::Action(_)) => true,
                None => {
                    !matches!(elements.get(index + 1), Some(Symbol::Step(step)) if matches!(step.effect, Effect::Drop))
                }
            };
            let name = form
                .and_then(|form| bound_name(form.bindings[index].as_ref()?))
                .filter(|_| !matches!(elements[index], Symbol::Step(_)));
            let own = name
                .map(|name| Field::number(name, fields))
                .filter(|own| !is_value || !outer.contains(own));
            bound.push(
                outer
                    .iter()
                    .copied()
                    .filter(|_| is_value)
                    .chain(own)
                    .collect(),
            );
        }
        let mut counts = Counts::new();
        for (symbol, bound) in elements.into_iter().zip(bound).rev() {
            let (start, own) = self.symbol(symbol, &bound, fields, next);
            (next, counts) = (
                start,
                combine(&counts, &own, |a, b| {
                    [0, 1].map(|end| (a[end] + b[end]).min(2))
                }),
            );
        }
        (next, counts)
    }

    fn symbol(
        &mut self,
        symbol: &Symbol,
        bound: &[u16],
        fields: &mut Vec<Field>,
        next: u16,
    ) -> (u16, Counts) {
        let list = if bound.is_empty() {
            0
        } else {
            self.field_lists.len() as u16
        };
        let (state, child) = match symbol {
            Symbol::Step(_) => return (next, Counts::new()),
            Symbol::Call(call) if !self.bnf[call.callee].is_rule() => {
                return self.helper(call.callee, bound, fields, next);
            }
            Symbol::Call(call) => (
                Shape::Rule {
                    instance: call.callee.0 as u16,
                    fields: list,
                    next,
                },
                Child::Rule(call.callee),
            ),
            Symbol::Token(token) => (
                Shape::Token {
                    token: token.0 as u16,
                    fields: list,
                    next,
                },
                Child::Any,
            ),
        };
        self.field_lists
            .extend(bound.iter().chain(bound.first().map(|_| &0)));
        let mut counts = vec![[0; 2]; fields.len()];
        for index in bound.iter().map(|&field| usize::from(field) - 1) {
            counts[index] = [1; 2];
            fields[index].child = Some(
                fields[index]
                    .child
                    .filter(|&known| known != child)
                    .map_or(child, |_| Child::Any),
            );
        }
        (self.add(state), counts)
    }

    /// Groups nest only so deep, and a loop is entered once, so the recursion is bounded.
    fn helper(
        &mut self,
        id: NonterminalId,
        bound: &[u16],
        fields: &mut Vec<Field>,
        next: u16,
    ) -> (u16, Counts) {
        if let Some(&(_, start)) = self.open.iter().find(|open| open.0 == id) {
            return (start, Counts::new());
        }
        let (start, nonterminal, known) = (
            self.add(Shape::Either(0, 0)),
            &self.bnf[id],
            self.open.len(),
        );
        self.open.push((id, start));
        let mut productions: Vec<&Production> = nonterminal.productions.iter().collect();
        // `#[greedy]` on an empty alternative lets that win.
        productions.sort_by_key(|it| it.greedy.is_none() || it.head().is_some());
        let (states, counts): (Vec<u16>, Vec<Counts>) = productions
            .into_iter()
            .map(|it| self.production(it, bound, fields, next))
            .unzip();
        // The parts of a list all go on to the same place, and are written once.
        if nonterminal.role != Role::Loop {
            self.open.truncate(known);
        }
        let first = states
            .into_iter()
            .rev()
            .reduce(|second, first| self.add(Shape::Either(first, second)))
            .unwrap_or(next);
        self.states[usize::from(start)] = Shape::Either(first, first);
        let mut counts = counts.into_iter().reduce(either).unwrap_or_default();
        counts
            .iter_mut()
            .filter(|count| nonterminal.role == Role::Repetition && count[1] > 0)
            .for_each(|count| count[1] = 2);
        (start, counts)
    }
}
