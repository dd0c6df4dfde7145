//! Prints a grammar, its sets and its table as aligned text.

use super::{Grammar, Production, Set, Table};
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Display};
use ll1_format::GrammarData;

/// A helper nested deeper than this keeps its name in the `β (α)*` form.
const DEEPEST_INLINE: usize = 8;

fn body(symbols: &[&str]) -> String {
    if symbols.is_empty() {
        "ε".into()
    } else {
        symbols.join(" ")
    }
}

fn aligned(rows: &[Vec<String>], gap: &str) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: Vec<String> = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}"))
            .collect();
        format!("{}\n", cells.join(gap).trim_end())
    };
    rows.iter().map(line).collect()
}

impl Display for Set<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self
            .terminals
            .iter()
            .copied()
            .chain(self.has_epsilon.then_some("ε"))
            .collect();
        f.pad(&names.join(" "))
    }
}

impl Display for Production<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} → {}", self.nonterminal, body(&self.symbols)))
    }
}

/// The right sides in a cell are joined by `‖` where they conflict.
impl Display for Table<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows: Vec<Vec<String>> = vec![
            [""].iter()
                .chain(&self.terminals)
                .map(ToString::to_string)
                .collect(),
        ];
        for cells in self.cells.chunk_by(|a, b| a.nonterminal == b.nonterminal) {
            let entry = |terminal: &&str| {
                let productions = cells
                    .iter()
                    .filter(|cell| cell.terminal == *terminal)
                    .flat_map(|cell| &cell.productions);
                productions
                    .map(|production| body(&production.symbols))
                    .collect::<Vec<String>>()
                    .join(" ‖ ")
            };
            rows.push(
                [cells[0].nonterminal.into()]
                    .into_iter()
                    .chain(self.terminals.iter().map(entry))
                    .collect(),
            );
        }
        f.write_str(&aligned(&rows, " │ "))?;
        self.conflicts().try_for_each(|cell| {
            writeln!(f, "conflict in {} on {}", cell.nonterminal, cell.terminal)
        })
    }
}

impl Display for Grammar<&GrammarData> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}\n{}\n{}",
            self.to_bnf(),
            self.sets_to_string(),
            self.table()
        )
    }
}

impl Grammar<&GrammarData> {
    /// The productions, a nonterminal a line: `A' → α A' | ε`.
    pub fn to_bnf(&self) -> String {
        let row = |productions: &[Production<&str>]| {
            let bodies: Vec<String> = productions
                .iter()
                .map(|production| body(&production.symbols))
                .collect();
            vec![productions[0].nonterminal.into(), bodies.join(" | ")]
        };
        let rows: Vec<Vec<String>> = self
            .productions()
            .chunk_by(|a, b| a.nonterminal == b.nonterminal)
            .map(row)
            .collect();
        aligned(&rows, " → ")
    }

    /// The productions with the helpers written in place: `A → β (α)*`. Literals that are also
    /// signs of this notation are quoted.
    pub fn to_ebnf(&self) -> String {
        let mut shown = self.nonterminals();
        let helpers = shown.split_off(self.data.rule_count);
        let mut writer = Ebnf {
            productions: self.productions(),
            helpers,
            shown,
            open: Vec::new(),
        };
        let mut rows: Vec<Vec<String>> = Vec::new();
        while let Some(&name) = writer.shown.get(rows.len()) {
            writer.open = vec![name];
            let alternatives = writer.alternatives(name);
            rows.push(vec![name.into(), writer.choice(&alternatives)]);
        }
        aligned(&rows, " → ")
    }

    /// FIRST, FOLLOW and SELECT of every nonterminal, as aligned text.
    pub fn sets_to_string(&self) -> String {
        let mut rows = vec![
            ["", "FIRST", "FOLLOW", "SELECT, by alternative"]
                .map(String::from)
                .to_vec(),
        ];
        for productions in self
            .productions()
            .chunk_by(|a, b| a.nonterminal == b.nonterminal)
        {
            let name = productions[0].nonterminal;
            let selects: Vec<String> = productions
                .iter()
                .map(|production| production.select.to_string())
                .collect();
            let [first, follow] = [self.first(name), self.follow(name)]
                .map(|set| set.map_or(String::new(), |set| set.to_string()));
            rows.push(vec![name.into(), first, follow, selects.join(" ; ")]);
        }
        aligned(&rows, " │ ")
    }
}

struct Ebnf<'g> {
    productions: Vec<Production<&'g str>>,
    helpers: Vec<&'g str>,
    /// The nonterminals that get a line: rules, and helpers that cannot be written in place.
    shown: Vec<&'g str>,
    /// The nonterminals being written.
    open: Vec<&'g str>,
}

impl<'g> Ebnf<'g> {
    fn alternatives(&self, name: &str) -> Vec<Vec<&'g str>> {
        let productions = self
            .productions
            .iter()
            .filter(|production| production.nonterminal == name);
        productions
            .map(|production| production.symbols.clone())
            .collect()
    }

    fn choice(&mut self, alternatives: &[Vec<&'g str>]) -> String {
        let sequence = |symbols: &Vec<&'g str>| {
            let parts: Vec<String> = symbols.iter().map(|symbol| self.symbol(symbol)).collect();
            body(
                &parts
                    .iter()
                    .map(String::as_str)
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<&str>>(),
            )
        };
        alternatives
            .iter()
            .map(sequence)
            .collect::<Vec<String>>()
            .join(" | ")
    }

    fn symbol(&mut self, name: &'g str) -> String {
        if !self.helpers.contains(&name) {
            return if name.chars().all(|c| "()*?".contains(c)) {
                format!("\"{name}\"")
            } else {
                name.into()
            };
        }
        if self.open.contains(&name) || self.open.len() > DEEPEST_INLINE {
            if !self.shown.contains(&name) {
                self.shown.push(name);
            }
            return name.into();
        }
        self.open.push(name);
        let (mut turns, mut exits): (Vec<_>, Vec<_>) = self
            .alternatives(name)
            .into_iter()
            .partition(|symbols| symbols.last() == Some(&name));
        turns
            .iter_mut()
            .for_each(|symbols| symbols.truncate(symbols.len() - 1));
        let is_optional = exits.iter().any(Vec::is_empty);
        exits.retain(|symbols| !symbols.is_empty());
        let repeated = (!turns.is_empty()).then(|| format!("({})*", self.choice(&turns)));
        let rest = match (exits.len(), is_optional) {
            (0, _) => None,
            (1, false) => Some(self.choice(&exits)),
            (_, false) => Some(format!("({})", self.choice(&exits))),
            (_, true) => Some(format!("({})?", self.choice(&exits))),
        };
        self.open.pop();
        repeated
            .into_iter()
            .chain(rest)
            .collect::<Vec<String>>()
            .join(" ")
    }
}
