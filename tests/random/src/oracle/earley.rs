//! Earley's recognizer: which tokens can come after some tokens, in any context-free grammar.
//!
//! An item is a production with a dot in it, and the column at which the production began. A column
//! holds all items that fit the tokens so far. A guard depends on the next token, so a column is
//! completed only once that token is given. The time is cubic in the number of tokens at worst.

use super::cfg::{Cfg, Set, Symbol};
use crate::model::{RuleId, TokenId};
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    nonterminal: usize,
    production: usize,
    dot: usize,
    origin: usize,
}

#[derive(Default)]
struct Column {
    /// The items whose dot is before a token or a nonterminal.
    waiting: Vec<Item>,
    /// Each nonterminal that ends here, with the column at which it began.
    completed: BTreeSet<(usize, usize)>,
    /// Whether a guard was asked, so that the column holds only for one next token.
    has_guard: bool,
}

/// The state of the recognizer after some tokens.
#[derive(Clone)]
pub struct Chart<'a> {
    cfg: &'a Cfg,
    tokens: Vec<TokenId>,
    /// The column before each token.
    columns: Vec<Rc<Column>>,
    /// The items that have just read the last token.
    seeds: Vec<Item>,
    /// The column after the last token, as it is if every guard holds.
    unguarded: OnceCell<Rc<Column>>,
}

impl<'a> Chart<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        Chart {
            cfg,
            tokens: Vec::new(),
            columns: Vec::new(),
            seeds: predictions(cfg, cfg.start, 0).collect(),
            unguarded: OnceCell::new(),
        }
    }

    /// The chart after `tokens`, unless no sentence starts with them.
    pub fn of(cfg: &'a Cfg, tokens: &[TokenId]) -> Option<Self> {
        let mut chart = Chart::new(cfg);
        for &token in tokens {
            chart = chart.after(token)?;
        }
        Some(chart)
    }

    pub fn cfg(&self) -> &'a Cfg {
        self.cfg
    }

    pub fn tokens(&self) -> &[TokenId] {
        &self.tokens
    }

    /// Whether `token` can come next. It may be the end of the input.
    pub fn can_take(&self, token: TokenId) -> bool {
        let column = self.column_before(token);
        if token == self.cfg.end {
            return column.completed.contains(&(self.cfg.start, 0));
        }
        let wanted = Symbol::Token(token);
        column
            .waiting
            .iter()
            .any(|item| self.next_symbol(item) == Some(&wanted))
    }

    pub fn expected(&self) -> Set {
        let all = 0..=self.cfg.end;
        all.filter(|&token| self.can_take(token)).collect()
    }

    /// The chart after one more token, if that can come. After the end nothing can.
    pub fn after(&self, token: TokenId) -> Option<Self> {
        if !self.can_take(token) {
            return None;
        }
        let column = self.column_before(token);
        let seeds = self.advanced(&column.waiting, &Symbol::Token(token));
        Some(Chart {
            cfg: self.cfg,
            tokens: [&self.tokens[..], &[token]].concat(),
            columns: [&self.columns[..], &[column]].concat(),
            seeds,
            unguarded: OnceCell::new(),
        })
    }

    /// The rules in which the parser may stand before the next token, or which it may end there.
    pub fn active_rules(&self) -> BTreeSet<RuleId> {
        let column = self.unguarded();
        let waiting = column.waiting.iter().map(|item| item.nonterminal);
        let completed = column.completed.iter().map(|(nonterminal, _)| *nonterminal);
        waiting
            .chain(completed)
            .map(|nonterminal| self.cfg.nonterminals[nonterminal].rule)
            .collect()
    }

    /// Whether `nonterminal` derives the tokens `start..end`. The token at `end` must have been read.
    pub(super) fn derives(&self, nonterminal: usize, start: usize, end: usize) -> bool {
        self.columns[end].completed.contains(&(nonterminal, start))
    }

    fn unguarded(&self) -> &Rc<Column> {
        self.unguarded.get_or_init(|| Rc::new(self.complete(None)))
    }

    fn column_before(&self, token: TokenId) -> Rc<Column> {
        if self.unguarded().has_guard {
            return Rc::new(self.complete(Some(token)));
        }
        Rc::clone(self.unguarded())
    }

    fn next_symbol(&self, item: &Item) -> Option<&'a Symbol> {
        let production = &self.cfg.nonterminals[item.nonterminal].productions[item.production];
        production.symbols.get(item.dot)
    }

    /// The items that wait for `symbol`, with their dots moved over it.
    fn advanced(&self, items: &[Item], symbol: &Symbol) -> Vec<Item> {
        let waiting = items
            .iter()
            .filter(|item| self.next_symbol(item) == Some(symbol));
        waiting.map(|item| item.advanced()).collect()
    }

    /// The column that grows from the seeds, where `next` is the token after it.
    fn complete(&self, next: Option<TokenId>) -> Column {
        let here = self.columns.len();
        let mut column = Column::default();
        let mut seen = BTreeSet::new();
        let mut work = self.seeds.clone();
        while let Some(mut item) = work.pop() {
            while let Some(Symbol::Step(_)) = self.next_symbol(&item) {
                item = item.advanced();
            }
            if !seen.insert(item) {
                continue;
            }
            match self.next_symbol(&item) {
                Some(Symbol::Token(_) | Symbol::Step(_)) => column.waiting.push(item),
                Some(Symbol::NotBefore(barred)) => {
                    column.has_guard = true;
                    if next.is_none_or(|token| !barred.contains(&token)) {
                        work.push(item.advanced());
                    }
                }
                Some(&Symbol::Nonterminal(inner)) => {
                    column.waiting.push(item);
                    work.extend(predictions(self.cfg, inner, here));
                    if column.completed.contains(&(inner, here)) {
                        work.push(item.advanced());
                    }
                }
                None => {
                    if column.completed.insert((item.nonterminal, item.origin)) {
                        let origin = self.columns.get(item.origin).map_or(&column, Rc::as_ref);
                        let symbol = Symbol::Nonterminal(item.nonterminal);
                        work.extend(self.advanced(&origin.waiting, &symbol));
                    }
                }
            }
        }
        column
    }
}

impl Item {
    fn advanced(self) -> Item {
        Item {
            dot: self.dot + 1,
            ..self
        }
    }
}

fn predictions(cfg: &Cfg, nonterminal: usize, origin: usize) -> impl Iterator<Item = Item> {
    let count = cfg.nonterminals[nonterminal].productions.len();
    (0..count).map(move |production| Item {
        nonterminal,
        production,
        dot: 0,
        origin,
    })
}
