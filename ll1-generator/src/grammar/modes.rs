//! The lexer's modes: which exist, which tokens each has, and how those tokens switch modes.
//!
//! A token that is declared outside any `mode` block is in the mode `main`. Its `#[push]` and
//! `#[pop]` are kept for each mode apart, so a quote can enter a mode in one place and leave it in
//! another.

use super::token::ModeEntry;
use super::token_table::{TokenTable, is_in_top_level_list};
use crate::ids::TokenId;
use crate::limits;
use crate::report::{Report, suggestion};
use crate::syntax::Attributes;
use crate::syntax::ast::{Name, TokenItem};
use ll1_format::{ModeId, ModeSwitch};

impl TokenTable {
    /// Adds a mode for each of `names` that is new.
    pub(super) fn declare_modes(&mut self, names: &[Name], report: &mut Report) {
        for name in names {
            if self.modes.contains(&name.text) {
                continue;
            }
            if self.modes.len() == limits::MODES {
                let message = format!("this mode is past the limit of {} modes", limits::MODES);
                report.error(name.place(), message);
                return;
            }
            self.modes.push(name.text.clone());
        }
    }

    /// Warns of each of the modes `names` that no token pushes.
    pub(super) fn warn_of_unentered_modes(&self, names: &[Name], report: &mut Report) {
        for name in names {
            if name.text != "main" && !self.is_pushed(&name.text) {
                let message = format!(
                    "the mode `{0}` is never entered: no token has `#[push({0})]`",
                    name.text
                );
                report.warn(name.place(), message);
            }
        }
    }

    /// Puts `token` in the modes of `item`, with the item's `#[push]` and `#[pop]`.
    pub(super) fn add_to_modes(&mut self, token: TokenId, item: &TokenItem, report: &mut Report) {
        let switch = self.resolve_switch(&item.attributes, report);
        if is_in_top_level_list(item) {
            // Such a list leaves a token in the modes that it has, but may give it a switch there.
            if switch != ModeSwitch::default() {
                self.tokens[token].switch_in_every_mode(switch, item.place);
            }
            return;
        }
        for mode in self.modes_of(item) {
            let is_in_mode_already = self.tokens[token].switch(mode).is_some();
            if is_in_mode_already {
                self.report_duplicate(token, item, mode, report);
            } else {
                self.tokens[token].modes.push(ModeEntry { mode, switch });
            }
        }
    }

    fn is_pushed(&self, mode: &str) -> bool {
        self.tokens
            .iter()
            .flat_map(|token| &token.modes)
            .filter_map(|entry| entry.switch.pushes)
            .any(|pushed| self.modes[pushed.index()] == mode)
    }

    fn mode_named(&self, name: &Name) -> Option<ModeId> {
        let index = self.modes.iter().position(|mode| *mode == name.text)?;
        // `limits::MODES` keeps the index in range.
        Some(ModeId(index as u8))
    }

    fn has_only_main_mode(&self) -> bool {
        self.modes.len() == 1
    }

    /// The modes of the block that `item` stands in, or else `main`.
    fn modes_of(&self, item: &TokenItem) -> Vec<ModeId> {
        if item.modes.is_empty() {
            return vec![ModeId::MAIN];
        }
        let names = item.modes.iter();
        names.filter_map(|name| self.mode_named(name)).collect()
    }

    /// What the `#[push]` and `#[pop]` among `attributes` do.
    fn resolve_switch(&self, attributes: &Attributes, report: &mut Report) -> ModeSwitch {
        let mut pushes = None;
        if let Some(name) = &attributes.push {
            pushes = self.mode_named(name);
            if pushes.is_none() {
                let hint = suggestion(&name.text, self.modes.iter().map(String::as_str));
                let message = format!("there is no mode `{}`{hint}", name.text);
                report.error(name.place(), message);
            }
        }
        if let Some(place) = attributes.pop {
            if self.has_only_main_mode() {
                report.error(
                    place,
                    "there is no mode to leave: declare one with `mode name { … }`",
                );
            }
        }
        ModeSwitch {
            pops: attributes.pop.is_some(),
            pushes,
        }
    }

    /// Reports that `item` puts `token` in `mode` for a second time.
    fn report_duplicate(
        &self,
        token: TokenId,
        item: &TokenItem,
        mode: ModeId,
        report: &mut Report,
    ) {
        let place = item.name.as_ref().map_or(item.place, Name::place);
        let within = if self.has_only_main_mode() {
            String::new()
        } else {
            format!(" in the mode `{}`", self.modes[mode.index()])
        };
        let text = self.tokens[token].text();
        let message = format!("`{text}` is declared twice{within}: remove one");
        report.error(place, message);
    }
}
