//! Finds the derivations of a sentence that the parser may give.
//!
//! Where a text has two, "the earlier alternative wins at the first decision that differs". So each
//! derivation lists its decisions in the order in which the parser meets them, and the lists are
//! compared. Left recursion counts as a repetition: first the base, then each turn, then the exit.
//! Where a rewrite moves decisions in ways that the manual does not spell out, both derivations stay.

use super::cfg::{Production, Step, Symbol};
use super::earley::Chart;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// How many derivations are kept for one nonterminal and stretch of tokens.
const MOST_KEPT: usize = 24;
/// The rank of leaving a loop, which any turn beats.
const EXIT: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Decision {
    rank: usize,
    /// How many tokens have been read before it.
    position: usize,
    has_open_order: bool,
}

/// What a derivation does, from left to right.
#[derive(Clone, Copy)]
pub(super) enum Event<'a> {
    Token,
    Step(&'a Step),
}

#[derive(Clone, Default)]
pub(super) struct Derivation<'a> {
    decisions: Vec<Decision>,
    pub events: Vec<Event<'a>>,
}

/// The derivations of one sequence of tokens.
pub struct Derivations<'a> {
    /// Those that no other is known to beat.
    pub(super) winners: Vec<Derivation<'a>>,
    pub is_ambiguous: bool,
    /// Whether there were so many that a winner may be missing.
    pub may_lack_winner: bool,
}

impl<'a> Derivations<'a> {
    /// Gives none unless the tokens of `chart` are a sentence.
    pub fn of(chart: &Chart<'a>) -> Option<Self> {
        let cfg = chart.cfg();
        let mut search = Search {
            chart: chart.after(cfg.end)?,
            found: BTreeMap::new(),
            in_progress: BTreeSet::new(),
            has_met_cycle: false,
            has_dropped_some: false,
        };
        let all = search.derive(cfg.start, 0, chart.tokens().len());
        let is_beaten = |loser: &Derivation<'_>| all.iter().any(|other| other.beats(loser));
        let has_open_order = cfg
            .nonterminals
            .iter()
            .any(|nonterminal| nonterminal.has_open_order);
        Some(Derivations {
            winners: all.iter().filter(|one| !is_beaten(one)).cloned().collect(),
            is_ambiguous: all.len() > 1 || search.has_met_cycle,
            may_lack_winner: search.has_dropped_some && has_open_order,
        })
    }

    pub fn has_one_winner(&self) -> bool {
        self.winners.len() == 1
    }
}

impl<'a> Derivation<'a> {
    fn first_difference(&self, other: &Derivation<'_>) -> Option<(Decision, Decision)> {
        let ours = self.decisions.iter().copied();
        let theirs = other.decisions.iter().copied();
        ours.zip(theirs).find(|(ours, theirs)| ours != theirs)
    }

    fn beats(&self, other: &Derivation<'_>) -> bool {
        self.first_difference(other)
            .is_some_and(|(ours, theirs)| ours.rank < theirs.rank && !ours.has_open_order)
    }

    fn followed_by(&self, next: &Derivation<'a>) -> Derivation<'a> {
        Derivation {
            decisions: [&self.decisions[..], &next.decisions].concat(),
            events: [&self.events[..], &next.events].concat(),
        }
    }
}

/// A nonterminal, and the tokens from `start` to `end`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stretch {
    nonterminal: usize,
    start: usize,
    end: usize,
}

struct Search<'a> {
    /// The chart after the end of the input.
    chart: Chart<'a>,
    found: BTreeMap<Stretch, Rc<Vec<Derivation<'a>>>>,
    /// The stretches whose search has begun.
    in_progress: BTreeSet<Stretch>,
    has_met_cycle: bool,
    has_dropped_some: bool,
}

impl<'a> Search<'a> {
    /// The best derivations of the tokens `start..end` from `nonterminal`, the best first.
    fn derive(&mut self, nonterminal: usize, start: usize, end: usize) -> Rc<Vec<Derivation<'a>>> {
        let stretch = Stretch {
            nonterminal,
            start,
            end,
        };
        if let Some(found) = self.found.get(&stretch) {
            return Rc::clone(found);
        }
        if !self.in_progress.insert(stretch) {
            // The nonterminal derives itself alone, so it has derivations without end.
            self.has_met_cycle = true;
            return Rc::default();
        }
        let productions = &self.chart.cfg().nonterminals[nonterminal].productions;
        let mut all = Vec::new();
        for production in productions {
            all.extend(self.derive_by(production, stretch));
        }
        self.keep_best(&mut all);
        let all = Rc::new(all);
        self.found.insert(stretch, Rc::clone(&all));
        all
    }

    fn keep_best(&mut self, derivations: &mut Vec<Derivation<'a>>) {
        derivations.sort_by(|a, b| a.decisions.cmp(&b.decisions));
        self.has_dropped_some |= derivations.len() > MOST_KEPT;
        derivations.truncate(MOST_KEPT);
    }

    /// For each symbol of a production, the positions from which it and the rest can reach the
    /// stretch's end. Only derivations that fit are then searched, so a stretch comes up inside its own
    /// search only if its nonterminal derives itself alone.
    fn viable_starts(&self, symbols: &[Symbol], stretch: Stretch) -> Vec<Vec<usize>> {
        let mut starts = vec![Vec::new(); symbols.len()];
        starts.push(vec![stretch.end]);
        for (index, symbol) in symbols.iter().enumerate().rev() {
            let fits = |from: &usize| {
                starts[index + 1]
                    .iter()
                    .any(|&to| self.spans(symbol, *from, to))
            };
            starts[index] = (stretch.start..=stretch.end).filter(fits).collect();
        }
        starts
    }

    fn spans(&self, symbol: &Symbol, from: usize, to: usize) -> bool {
        let next = self.chart.tokens()[from];
        match symbol {
            Symbol::Token(token) => to == from + 1 && next == *token,
            Symbol::Nonterminal(inner) => self.chart.derives(*inner, from, to),
            Symbol::NotBefore(barred) => to == from && !barred.contains(&next),
            Symbol::Step(_) => to == from,
        }
    }

    fn derive_by(&mut self, production: &'a Production, stretch: Stretch) -> Vec<Derivation<'a>> {
        let nonterminal = &self.chart.cfg().nonterminals[stretch.nonterminal];
        let decision = |rank: usize, position: usize| Decision {
            rank,
            position,
            has_open_order: nonterminal.has_open_order,
        };
        let starts = self.viable_starts(&production.symbols, stretch);
        let mut first = Derivation::default();
        if !production.is_turn {
            first
                .decisions
                .push(decision(production.rank, stretch.start));
        }
        let left_operand = production.symbols.iter().position(Symbol::reads);

        // The derivations of the symbols so far, by the position that they reach.
        let mut partial = BTreeMap::from([(stretch.start, vec![first])]);
        for (index, symbol) in production.symbols.iter().enumerate() {
            let mut longer: BTreeMap<usize, Vec<Derivation<'a>>> = BTreeMap::new();
            for (&from, befores) in &partial {
                for &to in &starts[index + 1] {
                    let mut parts = self.derive_symbol(symbol, from, to);
                    if production.is_turn && left_operand == Some(index) {
                        // The loop that the left operand has left goes on with this turn.
                        for part in &mut parts {
                            part.decisions.pop();
                            part.decisions.push(decision(production.rank, to));
                        }
                    }
                    for before in befores {
                        for part in &parts {
                            longer.entry(to).or_default().push(before.followed_by(part));
                        }
                    }
                }
            }
            for derivations in longer.values_mut() {
                self.keep_best(derivations);
            }
            partial = longer;
        }
        let mut whole = partial.remove(&stretch.end).unwrap_or_default();
        for derivation in &mut whole {
            derivation.decisions.push(decision(EXIT, stretch.end));
        }
        whole
    }

    fn derive_symbol(&mut self, symbol: &'a Symbol, from: usize, to: usize) -> Vec<Derivation<'a>> {
        if !self.spans(symbol, from, to) {
            return Vec::new();
        }
        let events = match symbol {
            Symbol::Nonterminal(inner) => return self.derive(*inner, from, to).to_vec(),
            Symbol::Token(_) => vec![Event::Token],
            Symbol::Step(step) => vec![Event::Step(step)],
            Symbol::NotBefore(_) => Vec::new(),
        };
        vec![Derivation {
            decisions: Vec::new(),
            events,
        }]
    }
}
