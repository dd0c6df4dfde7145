//! Prints a grammar, its sets and its table as aligned text.

use super::{Cell, Grammar, Production, Set, Table, by_nonterminal, ebnf};
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use ll1_format::GrammarData;

impl Grammar<&GrammarData> {
    /// The productions, with one line for each nonterminal: `A' → α A' | ε`.
    pub fn to_bnf(&self) -> String {
        let mut rows = Vec::new();
        for productions in by_nonterminal(&self.productions()) {
            let name = productions[0].nonterminal;
            rows.push(vec![name.into(), right_sides(productions, " | ")]);
        }
        aligned(&rows, " → ")
    }

    /// The productions with the helpers written in place: `A → β (α)*`. Literals that are also
    /// signs of this notation are quoted.
    pub fn to_ebnf(&self) -> String {
        aligned(&ebnf::rows(self), " → ")
    }

    /// FIRST, FOLLOW and SELECT of every nonterminal, as aligned text.
    pub fn sets_to_string(&self) -> String {
        let text_of = |set: Option<Set<&str>>| set.map(|set| set.to_string()).unwrap_or_default();
        let header = ["", "FIRST", "FOLLOW", "SELECT, by alternative"];
        let mut rows = vec![Vec::from(header.map(String::from))];
        for productions in by_nonterminal(&self.productions()) {
            let name = productions[0].nonterminal;
            let first = text_of(self.first(name));
            let follow = text_of(self.follow(name));
            let selects: Vec<String> = productions
                .iter()
                .map(|production| production.select.to_string())
                .collect();
            rows.push(vec![name.into(), first, follow, selects.join(" ; ")]);
        }
        aligned(&rows, " │ ")
    }
}

impl Display for Grammar<&GrammarData> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.to_bnf())?;
        writeln!(f, "{}", self.sets_to_string())?;
        write!(f, "{}", self.table())
    }
}

impl Debug for Grammar<&GrammarData> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_bnf())
    }
}

impl Display for Set<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = self.terminals.clone();
        if self.has_epsilon {
            names.push("ε");
        }
        f.pad(&names.join(" "))
    }
}

impl Display for Production<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let right_side = right_side(&self.symbols);
        f.pad(&format!("{} → {right_side}", self.nonterminal))
    }
}

/// A cell shows the right side of its production. In a conflict, the right sides are joined by `‖`.
impl Display for Table<&str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut header = vec![String::new()];
        header.extend(self.terminals.iter().map(ToString::to_string));
        let mut rows = vec![header];
        for cells in self.cells.chunk_by(|a, b| a.nonterminal == b.nonterminal) {
            rows.push(table_row(cells, &self.terminals));
        }
        f.write_str(&aligned(&rows, " │ "))?;
        for cell in self.conflicts() {
            writeln!(f, "conflict in {} on {}", cell.nonterminal, cell.terminal)?;
        }
        Ok(())
    }
}

/// The name of a nonterminal whose filled cells are `cells`, and then its entry for each terminal.
fn table_row(cells: &[Cell<&str>], terminals: &[&str]) -> Vec<String> {
    let mut row = vec![cells[0].nonterminal.into()];
    for &terminal in terminals {
        row.push(match cells.iter().find(|cell| cell.terminal == terminal) {
            Some(cell) => right_sides(&cell.productions, " ‖ "),
            None => String::new(),
        });
    }
    row
}

/// The `symbols` with spaces between them, or `ε` if there are none.
fn right_side(symbols: &[&str]) -> String {
    if symbols.is_empty() {
        "ε".into()
    } else {
        symbols.join(" ")
    }
}

/// The right sides of `productions`, with `separator` between them.
fn right_sides(productions: &[Production<&str>], separator: &str) -> String {
    let sides: Vec<String> = productions
        .iter()
        .map(|production| right_side(&production.symbols))
        .collect();
    sides.join(separator)
}

/// One line for each of `rows`, with `gap` between the columns. Each column is as wide as its
/// longest text. All rows must have the same length.
fn aligned(rows: &[Vec<String>], gap: &str) -> String {
    let column_count = rows.first().map_or(0, Vec::len);
    let mut widths = vec![0; column_count];
    for row in rows {
        for (width, text) in widths.iter_mut().zip(row) {
            *width = text.chars().count().max(*width);
        }
    }
    let mut lines = String::new();
    for row in rows {
        let mut padded = Vec::new();
        for (text, &width) in row.iter().zip(&widths) {
            padded.push(format!("{text:width$}"));
        }
        lines += padded.join(gap).trim_end();
        lines.push('\n');
    }
    lines
}
