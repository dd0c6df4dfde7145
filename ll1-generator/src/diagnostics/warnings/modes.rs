//! Warns of a token whose modes do not fit the rules, and finds the declarations that would.
//!
//! In `string = "'" TEXT "'";`, the first quote may push a mode that has `TEXT` but lacks the
//! quote, so that the closing quote is never scanned. Or the mode has the quote, but the quote does
//! not pop it: a `#[push]` in a list outside the `mode` blocks replaces the `#[pop]` in a block.
//!
//! The fix starts from the switches that the author seems to have meant, and adds the token to each
//! mode in which `mode_flow` still misses it. The help then names the declarations that differ.

use super::mode_flow::{Unscannable, find_unscannable};
use crate::diagnostics::wording;
use crate::grammar::{Grammar, ModeEntry, Production, Symbol, Token, TokenId};
use crate::ids::{ids, with_ids};
use crate::report::Report;
use ll1_format::{ModeId, ModeSwitch};
use std::collections::HashMap;

/// How many trials the fixes of one grammar may take. Each follows the modes through all rules.
const MOST_TRIALS: usize = 60;

const POP: ModeSwitch = ModeSwitch {
    pops: true,
    pushes: None,
};

/// Looks for the fixes of one grammar.
struct Mender<'a> {
    grammar: &'a Grammar<'a>,
    /// The modes of each token, with the fixes for lost switches that have been offered so far.
    token_modes: Vec<Vec<ModeEntry>>,
    trials_left: usize,
}

/// Warns of each token that lacks a switch that its author plainly meant it to have, and of each
/// token in a rule that the lexer cannot scan there, whatever the input is.
pub fn warn_of_misplaced_tokens(grammar: &Grammar<'_>, report: &mut Report) {
    if grammar.modes.len() == 1 {
        return;
    }
    let mut mender = Mender {
        grammar,
        token_modes: grammar
            .tokens
            .iter()
            .map(|token| token.modes.clone())
            .collect(),
        trials_left: MOST_TRIALS,
    };
    // A lost switch often makes other tokens unscannable, and one warning is enough for that.
    mender.warn_of_lost_switches(report);
    mender.warn_of_unscannable_tokens(report);
}

impl Mender<'_> {
    fn warn_of_lost_switches(&mut self, report: &mut Report) {
        let grammar = self.grammar;
        for (id, token) in with_ids(&grammar.tokens) {
            if grammar.input.attributes.allows_unused || token.attributes.allows_unused {
                continue;
            }
            let meant = meant_modes(grammar, id);
            let Some(lost) = meant.iter().find(|entry| !token.modes.contains(entry)) else {
                continue;
            };
            let Some(entries) = self.mend(id) else {
                continue;
            };
            let message = format!(
                "`{}` has no {} in the mode `{}`: {}",
                token.text(),
                attributes(grammar, lost.switch).trim_end(),
                grammar.modes[lost.mode.index()],
                advice(grammar, token, &entries)
            );
            let list = token.listed_switch.as_ref();
            report.warn(list.map_or(token.place, |list| list.place), message);
            self.token_modes[id.0] = entries;
        }
    }

    fn warn_of_unscannable_tokens(&mut self, report: &mut Report) {
        let grammar = self.grammar;
        let mut fixes: HashMap<TokenId, Option<Vec<ModeEntry>>> = HashMap::new();
        for unscannable in find_unscannable(grammar, &self.token_modes) {
            let id = unscannable.token;
            let token = grammar.token_text(id);
            let mode = &grammar.modes[unscannable.mode.index()];
            let help = match fixes.entry(id).or_insert_with(|| self.mend(id)) {
                Some(entries) => advice(grammar, &grammar.tokens[id], entries),
                None => format!("add it, as in `mode {mode} {{ {token}; }}`"),
            };
            let message = format!(
                "`{token}` cannot be scanned here, where the lexer is in the mode `{mode}`: {help}"
            );
            report.warn(unscannable.place, message);
        }
    }

    /// Finds modes and switches with which the token `id` can be scanned wherever a rule has it.
    /// Returns `None` if the trials run out first.
    fn mend(&mut self, id: TokenId) -> Option<Vec<ModeEntry>> {
        let grammar = self.grammar;
        let mut entries = meant_modes(grammar, id);
        while let Some(unscannable) = self.run_trial(id, &entries)?.first() {
            let mode = unscannable.mode;
            let switch = likely_switch(grammar, id, &entries, unscannable);
            entries.push(ModeEntry { mode, switch });
        }
        // A literal leaves `main` once a block names it, so `main` is named only if it is needed.
        if grammar.tokens[id].is_in_main_by_default {
            let mut without_main = entries.clone();
            without_main.retain(|entry| entry.mode != ModeId::MAIN);
            if !without_main.is_empty() && self.run_trial(id, &without_main)?.is_empty() {
                return Some(without_main);
            }
        }
        Some(entries)
    }

    /// Returns the places where the token `id` could not be scanned if it had `entries`, or `None`
    /// if no trial is left.
    fn run_trial(&mut self, id: TokenId, entries: &[ModeEntry]) -> Option<Vec<Unscannable>> {
        self.trials_left = self.trials_left.checked_sub(1)?;
        let mut token_modes = self.token_modes.clone();
        token_modes[id.0] = entries.to_vec();
        let mut findings = find_unscannable(self.grammar, &token_modes);
        findings.retain(|unscannable| unscannable.token == id);
        Some(findings)
    }
}

/// The modes of `token` before a list outside the `mode` blocks changes its switches.
fn declared_modes(token: &Token) -> &[ModeEntry] {
    match &token.listed_switch {
        Some(list) => &list.modes_without_list,
        None => &token.modes,
    }
}

/// The modes of the token `id`, with the switches that its author seems to have meant. A switch
/// that is written for one mode wins over a list. A quote pops the mode that it pushes, if nothing
/// else does.
fn meant_modes(grammar: &Grammar<'_>, id: TokenId) -> Vec<ModeEntry> {
    let token = &grammar.tokens[id];
    let mut entries = token.modes.clone();
    for (entry, declared) in entries.iter_mut().zip(declared_modes(token)) {
        if declared.switch != ModeSwitch::default() {
            entry.switch = declared.switch;
        }
    }
    for index in 0..entries.len() {
        let entry = entries[index];
        let is_stuck = !entry.switch.pops
            && is_pushed_from_outside(entry.mode, &entries)
            && !is_ever_popped(grammar, entry.mode);
        if is_stuck && is_quote(grammar, id) {
            entries[index].switch = POP;
        }
    }
    entries
}

/// The switch that the token `id` needs in the mode where it cannot be scanned. It has `entries` so
/// far.
fn likely_switch(
    grammar: &Grammar<'_>,
    id: TokenId,
    entries: &[ModeEntry],
    unscannable: &Unscannable,
) -> ModeSwitch {
    if let Some(list) = &grammar.tokens[id].listed_switch {
        if entries.iter().all(|entry| entry.switch != list.switch) {
            return list.switch;
        }
    }
    let mode = unscannable.mode;
    let ends_mode = unscannable.is_last
        && mode != ModeId::MAIN
        && (!is_ever_popped(grammar, mode)
            || (is_pushed_from_outside(mode, entries) && is_quote(grammar, id)));
    if ends_mode {
        POP
    } else {
        ModeSwitch::default()
    }
}

/// Whether one of `entries` pushes `mode` from another mode.
fn is_pushed_from_outside(mode: ModeId, entries: &[ModeEntry]) -> bool {
    entries
        .iter()
        .any(|entry| entry.mode != mode && entry.switch.pushes == Some(mode))
}

/// Whether any token pops `mode`.
fn is_ever_popped(grammar: &Grammar<'_>, mode: ModeId) -> bool {
    ids(&grammar.tokens).any(|id| {
        grammar.tokens[id]
            .switch(mode)
            .is_some_and(|switch| switch.pops)
    })
}

/// Whether some alternative ends with the token `id`, and has it earlier too.
fn is_quote(grammar: &Grammar<'_>, id: TokenId) -> bool {
    let is_quoted = |production: &Production| {
        let is_token = |&index: &usize| match production.symbols[index] {
            Symbol::Token(token) => token == id,
            _ => false,
        };
        match production.reading_indices().split_last() {
            Some((last, earlier)) => is_token(last) && earlier.iter().any(is_token),
            None => false,
        }
    };
    let mut productions = grammar
        .written
        .iter()
        .flat_map(|nonterminal| &nonterminal.productions);
    productions.any(is_quoted)
}

/// Says how to change the declarations of `token` so that it has `entries`.
fn advice(grammar: &Grammar<'_>, token: &Token, entries: &[ModeEntry]) -> String {
    let text = token.text();
    let mut blocks = Vec::new();
    let mut edits = Vec::new();
    for entry in entries {
        let mode = &grammar.modes[entry.mode.index()];
        let attributes = attributes(grammar, entry.switch);
        let declared = declared_modes(token)
            .iter()
            .find(|other| other.mode == entry.mode);
        match declared {
            Some(declared) if !token.is_in_main_by_default => {
                if declared.switch != entry.switch {
                    edits.push(format!(
                        "write `{attributes}{text}` where it is declared for `{mode}`"
                    ));
                }
            }
            _ => blocks.push(format!("mode {mode} {{ {attributes}{text}; }}")),
        }
    }
    let blocks = blocks.join(" ");
    let Some(list) = &token.listed_switch else {
        if !blocks.is_empty() {
            edits.push(format!("add it, as in `{blocks}`"));
        }
        return wording::list(&edits, "and");
    };
    let listed = attributes(grammar, list.switch);
    edits.insert(0, format!("remove `{listed}{text};`"));
    if !blocks.is_empty() {
        edits.push(format!("add `{blocks}`"));
    }
    format!(
        "the {listed}outside a block holds in every mode that has the token\nhelp: {}",
        wording::list(&edits, "and")
    )
}

/// Writes the attributes for `switch`, each with a blank after it.
fn attributes(grammar: &Grammar<'_>, switch: ModeSwitch) -> String {
    let mut text = String::new();
    if switch.pops {
        text += "#[pop] ";
    }
    if let Some(mode) = switch.pushes {
        text += &format!("#[push({})] ", grammar.modes[mode.index()]);
    }
    text
}
