//! A token of the grammar, with everything that its declaration and its mentions say about it.

use crate::ids::{Listed, TokenId};
use crate::report::{Place, quoted, visible};
use crate::syntax::ast::{Layout, Matcher, Name};
use crate::syntax::{Attributes, Code};
use ll1_format::{ModeId, ModeSwitch};

#[derive(Clone)]
pub struct Token {
    /// A literal or a skipped pattern may have no name.
    pub name: Option<Name>,
    pub matcher: Matcher,
    /// Whether it is trivia, which no rule sees.
    pub is_skip: bool,
    pub attributes: Attributes,
    /// The modes in which the lexer recognizes it.
    pub modes: Vec<ModeEntry>,
    /// Whether it is a literal that no declaration and no `mode` block names. It is then in the
    /// mode `main`, which it would leave as soon as a block named it.
    pub is_in_main_by_default: bool,
    /// The `#[push]` or `#[pop]` that a list outside any `mode` block gives it.
    pub listed_switch: Option<ListedSwitch>,
    /// Which side of a pair in `#[not_inside]` it is.
    pub bracket: Option<Bracket>,
    /// The place of its declaration, or else of its first use.
    pub place: Place,
}

/// A side of a pair of brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Opens,
    Closes,
}

/// A token's membership of a mode.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ModeEntry {
    pub mode: ModeId,
    /// What the token's `#[push]` and `#[pop]` do in this mode.
    pub switch: ModeSwitch,
}

/// What a list such as `#[push(string)] "'";` outside any `mode` block does to a token. The switch
/// replaces the token's own in every mode that has the token.
#[derive(Clone)]
pub struct ListedSwitch {
    pub switch: ModeSwitch,
    /// The place of the token in the list.
    pub place: Place,
    /// The modes of the token as they would be without the list.
    pub modes_without_list: Vec<ModeEntry>,
}

impl Listed for Token {
    type Id = TokenId;
}

impl Token {
    /// A token with no name, no attributes and no modes.
    pub(super) fn anonymous(matcher: Matcher, place: Place) -> Token {
        Token {
            name: None,
            matcher,
            is_skip: false,
            attributes: Attributes::default(),
            modes: Vec::new(),
            is_in_main_by_default: false,
            listed_switch: None,
            bracket: None,
            place,
        }
    }

    /// Gives it `switch` in all of its modes, as the list at `place` asks.
    pub(super) fn switch_in_every_mode(&mut self, switch: ModeSwitch, place: Place) {
        let modes_without_list = match self.listed_switch.take() {
            Some(earlier) => earlier.modes_without_list,
            None => self.modes.clone(),
        };
        self.listed_switch = Some(ListedSwitch {
            switch,
            place,
            modes_without_list,
        });
        for entry in &mut self.modes {
            entry.switch = switch;
        }
    }

    /// The literal by which a rule can write this token.
    pub fn literal(&self) -> Option<&[u8]> {
        match &self.matcher {
            Matcher::Literal(bytes) => Some(bytes),
            Matcher::External(external) => external.literal.as_deref(),
            _ => None,
        }
    }

    /// Which token of the `indentation` item it is.
    pub fn layout(&self) -> Option<Layout> {
        match self.matcher {
            Matcher::Layout(layout) => Some(layout),
            _ => None,
        }
    }

    /// Whether it exists only where the parser can take it.
    pub fn is_contextual(&self) -> bool {
        self.attributes.contextual.is_some()
    }

    /// The condition of its `#[when]`. A condition that is just `true` counts as none.
    pub fn condition(&self) -> Option<&Code> {
        let condition = self.attributes.when.as_deref();
        condition.filter(|code| code.text != "true")
    }

    /// Whether it exists only in some places, because it is contextual or has a condition.
    pub fn is_restricted(&self) -> bool {
        self.is_contextual() || self.condition().is_some()
    }

    /// How it switches modes when it is read in `mode`, or `None` if it is not in that mode.
    pub fn switch(&self, mode: ModeId) -> Option<ModeSwitch> {
        let entry = self.modes.iter().find(|entry| entry.mode == mode)?;
        Some(entry.switch)
    }

    /// Whether its value says nothing, so that an alternative's value leaves it out.
    pub fn is_punctuation(&self) -> bool {
        match &self.matcher {
            Matcher::Literal(_) => self.attributes.extend.is_none(),
            Matcher::External(external) => external.payload.is_none(),
            Matcher::Layout(_) => true,
            Matcher::Pattern(_) | Matcher::Broken => false,
        }
    }

    /// The token as it is written in a rule, or else in its declaration.
    pub fn text(&self) -> String {
        if let Some(name) = &self.name {
            return name.text.clone();
        }
        if let Some(bytes) = self.literal() {
            return quoted(bytes);
        }
        match &self.matcher {
            Matcher::Pattern(pattern) => format!("r\"{}\"", visible(pattern.as_bytes())),
            _ => "a token".into(),
        }
    }
}
