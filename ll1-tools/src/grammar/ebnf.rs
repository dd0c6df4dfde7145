//! Writes a grammar's helpers back in place, as groups, `?` and `*`.
//!
//! A helper's productions that end in the helper itself are the turns of a repetition, and its other
//! productions are the ways to leave it. So `A → β A'` with `A' → α A' | ε` is written
//! `A → β (α)*`. A helper that is recursive in any other way keeps its name, and gets a line of its
//! own.

use super::{Grammar, Production};
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::GrammarData;

/// A helper that is nested more deeply than this keeps its name.
const DEEPEST_NESTING: usize = 8;

/// The right side of a production.
type Symbols<'g> = Vec<&'g str>;

/// A row for each line of `grammar` in EBNF: the name of a nonterminal, and its right side.
pub(super) fn rows(grammar: &Grammar<&GrammarData>) -> Vec<Vec<String>> {
    let mut rules = grammar.nonterminals();
    let helpers = rules.split_off(grammar.data.rule_count);
    let mut writer = Writer {
        productions: grammar.productions(),
        helpers,
        with_own_line: rules,
        open: Vec::new(),
    };
    // Writing a line may add helpers to `with_own_line`.
    let mut rows = Vec::new();
    while let Some(&name) = writer.with_own_line.get(rows.len()) {
        writer.open = vec![name];
        let alternatives = writer.alternatives(name);
        rows.push(vec![name.into(), writer.choice(&alternatives)]);
    }
    rows
}

struct Writer<'g> {
    productions: Vec<Production<&'g str>>,
    helpers: Vec<&'g str>,
    /// The nonterminals that get a line: the rules, and the helpers that cannot be written in place.
    with_own_line: Vec<&'g str>,
    /// The nonterminals that are being written inside one another, from the outermost in.
    open: Vec<&'g str>,
}

impl<'g> Writer<'g> {
    /// The right sides of the productions of `nonterminal`.
    fn alternatives(&self, nonterminal: &str) -> Vec<Symbols<'g>> {
        self.productions
            .iter()
            .filter(|production| production.nonterminal == nonterminal)
            .map(|production| production.symbols.clone())
            .collect()
    }

    fn choice(&mut self, alternatives: &[Symbols<'g>]) -> String {
        let texts: Vec<String> = alternatives
            .iter()
            .map(|symbols| self.sequence(symbols))
            .collect();
        texts.join(" | ")
    }

    fn sequence(&mut self, symbols: &[&'g str]) -> String {
        let mut parts: Vec<String> = symbols.iter().map(|name| self.symbol(name)).collect();
        // A helper that derives only ε is written as nothing.
        parts.retain(|part| !part.is_empty());
        if parts.is_empty() {
            "ε".into()
        } else {
            parts.join(" ")
        }
    }

    fn symbol(&mut self, name: &'g str) -> String {
        if !self.helpers.contains(&name) {
            let looks_like_notation = name.chars().all(|character| "()*?".contains(character));
            if looks_like_notation {
                return format!("\"{name}\"");
            }
            return name.into();
        }
        if self.open.contains(&name) || self.open.len() > DEEPEST_NESTING {
            if !self.with_own_line.contains(&name) {
                self.with_own_line.push(name);
            }
            return name.into();
        }
        self.open.push(name);
        let text = self.helper_in_place(name);
        self.open.pop();
        text
    }

    /// The productions of `helper`, as a repetition of its turns and then a choice of its exits.
    fn helper_in_place(&mut self, helper: &'g str) -> String {
        let mut turns = Vec::new();
        let mut exits = Vec::new();
        let mut is_optional = false;
        for mut symbols in self.alternatives(helper) {
            if symbols.last() == Some(&helper) {
                symbols.pop();
                turns.push(symbols);
            } else if symbols.is_empty() {
                is_optional = true;
            } else {
                exits.push(symbols);
            }
        }

        let mut parts = Vec::new();
        if !turns.is_empty() {
            parts.push(format!("({})*", self.choice(&turns)));
        }
        if !exits.is_empty() {
            let choice = self.choice(&exits);
            parts.push(if is_optional {
                format!("({choice})?")
            } else if exits.len() > 1 {
                format!("({choice})")
            } else {
                choice
            });
        }
        parts.join(" ")
    }
}
