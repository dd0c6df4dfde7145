//! The textbook's definitions and algorithms: nullable, FIRST, FOLLOW, LL(1), and the two rewrites.

use super::cfg::{Cfg, Nonterminal, Production, Set, Symbol};
use std::collections::BTreeSet;

/// Each vector has an entry for each nonterminal.
#[derive(Clone, PartialEq)]
pub struct Sets {
    pub nullable: Vec<bool>,
    pub first: Vec<Set>,
    pub follow: Vec<Set>,
}

/// Applies `step` until it changes nothing.
fn fixed_point<T: Clone + PartialEq>(mut value: T, step: impl Fn(&mut T)) -> T {
    loop {
        let old = value.clone();
        step(&mut value);
        if value == old {
            return value;
        }
    }
}

impl Sets {
    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| match symbol {
            Symbol::Token(_) => false,
            Symbol::Nonterminal(id) => self.nullable[*id],
            Symbol::NotBefore(_) | Symbol::Step(_) => true,
        })
    }

    pub fn first_of(&self, symbols: &[Symbol]) -> Set {
        let mut first = Set::new();
        for symbol in symbols {
            match symbol {
                Symbol::Token(token) => first.extend([token]),
                Symbol::Nonterminal(id) => first.extend(&self.first[*id]),
                Symbol::NotBefore(_) | Symbol::Step(_) => {}
            }
            if !self.is_nullable(std::slice::from_ref(symbol)) {
                break;
            }
        }
        first
    }

    /// The tokens that can come next where `symbols` are the rest of a production of `nonterminal`.
    pub fn select(&self, nonterminal: usize, symbols: &[Symbol]) -> Set {
        let mut select = self.first_of(symbols);
        if self.is_nullable(symbols) {
            select.extend(&self.follow[nonterminal]);
        }
        select
    }
}

impl Cfg {
    pub fn sets(&self) -> Sets {
        let count = self.nonterminals.len();
        let reached = self.reached_from([self.start]);
        let productions = self.productions();
        let mut start = Sets {
            nullable: vec![false; count],
            first: vec![Set::new(); count],
            follow: vec![Set::new(); count],
        };
        start.follow[self.start].insert(self.end);
        fixed_point(start, |sets| {
            for &(id, production) in &productions {
                let symbols = &production.symbols;
                let first = sets.first_of(symbols);
                sets.first[id].extend(first);
                sets.nullable[id] |= sets.is_nullable(symbols);
                if !reached.contains(&id) {
                    continue;
                }
                for (index, symbol) in symbols.iter().enumerate() {
                    if let Symbol::Nonterminal(inner) = symbol {
                        let follow = sets.select(id, &symbols[index + 1..]);
                        sets.follow[*inner].extend(follow);
                    }
                }
            }
        })
    }

    /// For each nonterminal, the height of its lowest derivation, or none if it derives no sentence.
    pub fn heights(&self) -> Vec<Option<usize>> {
        let productions = self.productions();
        fixed_point(vec![None; self.nonterminals.len()], |heights| {
            for &(id, production) in &productions {
                if let Some(height) = production.height(heights) {
                    heights[id] = Some(heights[id].unwrap_or(height).min(height));
                }
            }
        })
    }

    pub fn is_productive(&self) -> bool {
        !self.heights().contains(&None)
    }

    /// The nonterminals that the start leads to, and in which two SELECT sets meet.
    pub fn conflicts(&self) -> BTreeSet<usize> {
        let sets = self.sets();
        let mut conflicts = BTreeSet::new();
        for id in self.reached_from([self.start]) {
            let mut seen = Set::new();
            for production in &self.nonterminals[id].productions {
                let select = sets.select(id, &production.symbols);
                if !seen.is_disjoint(&select) {
                    conflicts.insert(id);
                }
                seen.extend(select);
            }
        }
        conflicts
    }

    /// In a productive grammar, left recursion always makes SELECT sets meet.
    pub fn is_ll1(&self) -> bool {
        self.is_productive() && self.conflicts().is_empty()
    }

    /// For each nonterminal, those that it can call before it has read a token. Only calls for which
    /// `counts` holds are followed; it gets the production and the symbols after the call.
    fn left_corners(
        &self,
        counts: impl Fn(&Sets, &Production, &[Symbol]) -> bool,
    ) -> Vec<BTreeSet<usize>> {
        let sets = self.sets();
        let productions = self.productions();
        fixed_point(vec![BTreeSet::new(); self.nonterminals.len()], |corners| {
            for &(id, production) in &productions {
                for (index, symbol) in production.symbols.iter().enumerate() {
                    let Symbol::Nonterminal(inner) = *symbol else {
                        continue;
                    };
                    if sets.is_nullable(&production.symbols[..index])
                        && counts(&sets, production, &production.symbols[index + 1..])
                    {
                        let further = corners[inner].clone();
                        corners[id].insert(inner);
                        corners[id].extend(further);
                    }
                }
            }
        })
    }

    /// The nonterminals that can call themselves before they have read a token.
    pub fn left_recursive(&self) -> Vec<usize> {
        on_cycles(&self.left_corners(|_, _, _| true))
    }

    /// The nonterminals whose left recursion is more than a production that starts with its own rule.
    pub fn indirectly_left_recursive(&self) -> Vec<usize> {
        let is_own_call = |production: &Production, after: &[Symbol]| {
            let before = &production.symbols[..production.symbols.len() - after.len() - 1];
            production.is_turn && !before.iter().any(Symbol::reads)
        };
        on_cycles(&self.left_corners(|_, production, after| !is_own_call(production, after)))
    }

    /// Whether some nonterminal derives itself alone, as a repetition of something nullable does.
    pub fn has_cycle(&self) -> bool {
        !on_cycles(&self.left_corners(|sets, _, after| sets.is_nullable(after))).is_empty()
    }

    /// The grammar after left recursion has been removed by ordered substitution, and common
    /// prefixes have been factored. Only its tokens and nonterminals are kept.
    pub fn as_the_book_rewrites(&self) -> Cfg {
        let mut bodies: Vec<Body> = Vec::new();
        for nonterminal in &self.nonterminals {
            let reading = |production: &Production| {
                let symbols = production.symbols.iter().cloned();
                symbols.filter(Symbol::reads).collect()
            };
            bodies.push(nonterminal.productions.iter().map(reading).collect());
        }
        remove_left_recursion(&mut bodies);
        factor(&mut bodies);
        let nonterminal = |body: Body| Nonterminal {
            productions: body.into_iter().map(Production::of).collect(),
            ..Nonterminal::default()
        };
        Cfg {
            nonterminals: bodies.into_iter().map(nonterminal).collect(),
            start: self.start,
            end: self.end,
        }
    }
}

impl Production {
    /// The height of its lowest derivation, given that of each nonterminal.
    pub fn height(&self, heights: &[Option<usize>]) -> Option<usize> {
        let mut height = 1;
        for symbol in &self.symbols {
            if let Symbol::Nonterminal(inner) = symbol {
                height = height.max(heights[*inner]? + 1);
            }
        }
        Some(height)
    }
}

fn on_cycles(reached: &[BTreeSet<usize>]) -> Vec<usize> {
    let ids = 0..reached.len();
    ids.filter(|id| reached[*id].contains(id)).collect()
}

/// The right sides of one nonterminal.
type Body = Vec<Vec<Symbol>>;

fn remove_left_recursion(bodies: &mut Vec<Body>) {
    for id in 0..bodies.len() {
        for earlier in 0..id {
            let mut substituted = Body::new();
            for symbols in &bodies[id] {
                if symbols.first() == Some(&Symbol::Nonterminal(earlier)) {
                    for start in &bodies[earlier] {
                        substituted.push([start, &symbols[1..]].concat());
                    }
                } else {
                    substituted.push(symbols.clone());
                }
            }
            bodies[id] = substituted;
        }
        let (turns, bases) = split_by_head(&bodies[id], &Symbol::Nonterminal(id));
        if turns.is_empty() {
            continue;
        }
        let tail = [Symbol::Nonterminal(bodies.len())];
        let with_tail = |symbols: &Vec<Symbol>| [symbols, &tail[..]].concat();
        bodies[id] = bases.iter().map(with_tail).collect();
        bodies.push(turns.iter().map(with_tail).chain([vec![]]).collect());
    }
}

fn factor(bodies: &mut Vec<Body>) {
    let mut id = 0;
    while let Some(body) = bodies.get(id) {
        let mut heads = body.iter().filter_map(|symbols| symbols.first());
        let Some(head) = heads.find(|head| split_by_head(body, head).0.len() > 1) else {
            id += 1;
            continue;
        };
        let (rests, mut others) = split_by_head(body, head);
        others.push(vec![head.clone(), Symbol::Nonterminal(bodies.len())]);
        bodies[id] = others;
        bodies.push(rests);
    }
}

/// What follows `head` in the right sides that start with it, and the other right sides.
fn split_by_head(body: &Body, head: &Symbol) -> (Body, Body) {
    let mut rests = Body::new();
    let mut others = Body::new();
    for symbols in body {
        if symbols.first() == Some(head) {
            rests.push(symbols[1..].to_vec());
        } else {
            others.push(symbols.clone());
        }
    }
    (rests, others)
}
