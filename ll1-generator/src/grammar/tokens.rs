//! Collects the tokens: those declared, in order, then the literals that rules use.

use super::TokenId;
use crate::ids::{Listed, next_id};
use crate::limits;
use crate::report::{Place, Report, quoted, suggestion, visible};
use crate::syntax::ast::{Input, Layout, Matcher, Name, TokenItem, TokenName};
use crate::syntax::{Attributes, Code};
use ll1_format::{ModeId, ModeSwitch};
use std::collections::HashMap;

pub struct Token {
    pub name: Option<Name>,
    pub matcher: Matcher,
    pub is_skip: bool,
    pub attributes: Attributes,
    pub modes: Vec<ModeEntry>,
    /// Which side of a pair in `#[not_inside]` it is.
    pub bracket: Option<Bracket>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    Opens,
    Closes,
}

/// A token's membership of a mode, and what it does there.
#[derive(Clone, Copy)]
pub struct ModeEntry {
    pub mode: ModeId,
    pub switch: ModeSwitch,
}

impl Listed for Token {
    type Id = TokenId;
}

impl Token {
    pub fn literal(&self) -> Option<&[u8]> {
        match &self.matcher {
            Matcher::Literal(bytes) => Some(bytes),
            Matcher::External(external) => external.literal.as_deref(),
            _ => None,
        }
    }

    pub fn is_contextual(&self) -> bool {
        self.attributes.contextual.is_some()
    }

    /// Its `#[when]`, unless that is `true`.
    pub fn condition(&self) -> Option<&Code> {
        self.attributes
            .when
            .as_deref()
            .filter(|code| code.text != "true")
    }

    /// Whether it exists only in some places.
    pub fn is_restricted(&self) -> bool {
        self.is_contextual() || self.condition().is_some()
    }

    /// What it does in `mode`; none if the mode does not have it.
    pub fn switch(&self, mode: ModeId) -> Option<ModeSwitch> {
        self.modes
            .iter()
            .find(|entry| entry.mode == mode)
            .map(|entry| entry.switch)
    }

    /// Whether its text says nothing, so that an alternative's value leaves it out.
    pub fn is_punctuation(&self) -> bool {
        match &self.matcher {
            Matcher::External(external) => external.payload.is_none(),
            Matcher::Layout(_) => true,
            matcher => matches!(matcher, Matcher::Literal(_)) && self.attributes.extend.is_none(),
        }
    }

    /// As it is written in a rule, or else in its declaration.
    pub fn text(&self) -> String {
        match (&self.name, self.literal(), &self.matcher) {
            (Some(name), ..) => name.text.clone(),
            (_, Some(bytes), _) => quoted(bytes),
            (.., Matcher::Pattern(pattern)) => format!("r\"{}\"", visible(pattern.as_bytes())),
            _ => "a token".into(),
        }
    }
}

pub struct TokenTable {
    pub tokens: Vec<Token>,
    pub modes: Vec<String>,
    by_name: HashMap<String, TokenId>,
    /// The tokens of each literal: several only if they have names.
    by_literal: HashMap<Vec<u8>, Vec<TokenId>>,
    ignores_case: bool,
    is_bytes: bool,
    is_external: bool,
}

impl TokenTable {
    pub fn new(input: &Input, report: &mut Report) -> Self {
        let mut table = TokenTable {
            tokens: Vec::new(),
            modes: vec!["main".into()],
            by_name: HashMap::new(),
            by_literal: HashMap::new(),
            ignores_case: input.attributes.ignore_case,
            is_bytes: input.attributes.bytes,
            is_external: input.external.is_some(),
        };
        for mode in &input.modes {
            if table.modes.len() == limits::MODES {
                report.error(
                    mode.place(),
                    format!("this mode is past the limit of {} modes", limits::MODES),
                );
                break;
            }
            table
                .modes
                .extend((!table.modes.contains(&mode.text)).then(|| mode.text.clone()));
        }
        // A mention may come before its token's declaration.
        let mut items: Vec<&TokenItem> = input.tokens.iter().collect();
        items.sort_by_key(|item| match item.modes.is_empty() {
            true => {
                if item.is_listed {
                    2
                } else {
                    0
                }
            }
            false => usize::from(item.name.is_none() && !item.is_skip || item.is_listed),
        });
        for item in items {
            let known = table.tokens.len();
            if let Some(token) = table.declare(item, report) {
                if token.0 < known || item.is_listed && item.modes.is_empty() {
                    table.tokens[token].attributes.merge(&item.attributes);
                }
                table.add_to_modes(token, item, report);
            }
        }
        for mode in &input.modes {
            let entries = || table.tokens.iter().flat_map(|token| &token.modes);
            let is_pushed = entries()
                .filter_map(|entry| entry.switch.pushes)
                .any(|pushed| table.modes[pushed.index()] == mode.text);
            if !is_pushed && mode.text != "main" && !input.attributes.allows_unused {
                report.warn(
                    mode.place(),
                    format!(
                        "the mode `{0}` is never entered: no token has `#[push({0})]`",
                        mode.text
                    ),
                );
            }
        }
        table
    }

    /// Applies what is said of many tokens at once, now that the rules have added their literals.
    pub fn finish(&mut self, input: &Input, report: &mut Report) {
        for token in &mut self.tokens {
            let is_layout = matches!(token.matcher, Matcher::Layout(_));
            match token.attributes.contextual {
            Some(place) if token.is_skip => report.error(place, "no rule takes a skipped token, so it cannot be `#[contextual]`: make the token that it hides contextual, or use `#[when]`"),
            _ if is_layout && token.is_restricted() => report.error(token.place, "the tokens of `indentation` exist everywhere: name brackets in `#[not_inside]`"),
            None if !token.is_skip && !is_layout => token.attributes.contextual = input.attributes.contextual,
            _ => {}
        }
            if let Some(code) = token.attributes.when.as_ref().filter(|code| code.uses_span) {
                report.error(
                    code.place,
                    "a condition has no `@span`: it sees `@text` and each `state`",
                );
            }
        }
        let newline = self
            .tokens
            .iter()
            .find(|token| matches!(token.matcher, Matcher::Layout(Layout::Newline)));
        for pair in newline
            .map(|token| token.attributes.not_inside.clone())
            .unwrap_or_default()
        {
            self.add_brackets(&pair, report);
        }
    }

    fn add_brackets(&mut self, pair: &[TokenName; 2], report: &mut Report) {
        for (mention, side) in pair.iter().zip([Bracket::Opens, Bracket::Closes]) {
            let (token, place) = match mention {
                TokenName::Literal(bytes, place) => {
                    (Some(self.literal(bytes, *place, report)), *place)
                }
                TokenName::Named(name) => (self.named(&name.text), name.place()),
            };
            match token.map(|token| self.tokens[token].bracket.replace(side)) {
                None => report.error(place, "there is no such token"),
                Some(Some(other)) if other != side => report.error(
                    place,
                    "a bracket either opens or closes: use a mode for what this encloses",
                ),
                Some(_) => {}
            }
        }
    }

    pub fn named(&self, name: &str) -> Option<TokenId> {
        self.by_name.get(name).copied()
    }

    /// The token that `item` declares or mentions.
    fn declare(&mut self, item: &TokenItem, report: &mut Report) -> Option<TokenId> {
        let known = item.name.as_ref().and_then(|name| self.named(&name.text));
        let Some(matcher) = &item.matcher else {
            let name = item.name.as_ref()?;
            if known.is_none() {
                let names = self
                    .tokens
                    .iter()
                    .filter_map(|token| Some(token.name.as_ref()?.text.as_str()));
                report.error(
                    name.place(),
                    format!(
                        "there is no token `{}`{}",
                        name.text,
                        suggestion(&name.text, names)
                    ),
                );
            }
            return known;
        };
        if let (Matcher::Literal(bytes), true) = (matcher, item.is_listed && item.modes.is_empty())
        {
            return Some(self.literal(bytes, item.place, report));
        }
        if self.is_external
            && matches!(
                matcher,
                Matcher::Literal(_) | Matcher::Pattern(_) | Matcher::Layout(_)
            )
        {
            report.error(
                item.place,
                "this grammar has an external lexer: declare its tokens in the `extern token` block",
            );
        }
        if let (Some(known), Some(name)) = (known, &item.name) {
            let is_same = match (&self.tokens[known].matcher, matcher) {
                (Matcher::Literal(a), Matcher::Literal(b)) => a == b,
                (Matcher::Pattern(a), Matcher::Pattern(b)) => a == b,
                _ => false,
            };
            if is_same && self.tokens[known].is_skip == item.is_skip {
                return Some(known);
            }
            report.error(
                name.place(),
                format!(
                    "`{}` is declared twice: give one of them another name",
                    name.text
                ),
            );
            return None;
        }
        if let (Matcher::Literal(bytes), None, false) = (matcher, &item.name, item.is_skip) {
            if let [known] = self.twins(bytes)[..] {
                return Some(known);
            }
        }
        Some(self.add(
            Token {
                name: item.name.clone(),
                matcher: matcher.clone(),
                is_skip: item.is_skip,
                attributes: item.attributes.clone(),
                modes: Vec::new(),
                bracket: None,
                place: item.place,
            },
            report,
        ))
    }

    fn add(&mut self, mut token: Token, report: &mut Report) -> TokenId {
        let id = next_id(&self.tokens);
        if id.0 == limits::TOKENS {
            report.error(
                token.place,
                format!("this token is past the limit of {} tokens", limits::TOKENS),
            );
        }
        if let Some(bytes) = token.literal() {
            if !self.is_bytes && std::str::from_utf8(bytes).is_err() {
                report.error(
                    token.place,
                    "this literal is not UTF-8: to parse bytes, write `#[bytes]` on the `mod` line",
                );
            }
            if self.is_external && !self.twins(bytes).is_empty() {
                report.error(
                    token.place,
                    format!(
                        "{} is declared twice: join the patterns with `|`",
                        quoted(bytes)
                    ),
                );
            } else {
                self.twins(bytes).push(id);
            }
            token.attributes.ignore_case |= self.ignores_case;
        }
        if let Some(name) = &token.name {
            self.by_name.insert(name.text.clone(), id);
        }
        self.tokens.push(token);
        id
    }

    fn twins(&mut self, literal: &[u8]) -> &mut Vec<TokenId> {
        let folded = std::str::from_utf8(literal)
            .ok()
            .filter(|_| self.ignores_case)
            .map(str::to_lowercase);
        self.by_literal
            .entry(folded.map_or(literal.to_vec(), String::into_bytes))
            .or_default()
    }

    fn add_to_modes(&mut self, token: TokenId, item: &TokenItem, report: &mut Report) {
        let position = |name: &Name| {
            self.modes
                .iter()
                .position(|mode| *mode == name.text)
                .map(|mode| ModeId(mode as u8))
        };
        let pushes = item.attributes.push.as_ref().and_then(position);
        if let (Some(name), None) = (&item.attributes.push, pushes) {
            let near = suggestion(&name.text, self.modes.iter().map(String::as_str));
            report.error(
                name.place(),
                format!("there is no mode `{}`{near}", name.text),
            );
        }
        if let (Some(place), 1) = (item.attributes.pop, self.modes.len()) {
            report.error(
                place,
                "there is no mode to leave: declare one with `mode name { … }`",
            );
        }
        let switch = ModeSwitch {
            pops: item.attributes.pop.is_some(),
            pushes,
        };
        if item.is_listed && item.modes.is_empty() {
            // Such a list leaves a token in the modes that it has.
            let entries = self.tokens[token]
                .modes
                .iter_mut()
                .filter(|_| switch != ModeSwitch::default());
            return entries.for_each(|entry| entry.switch = switch);
        }
        let modes: Vec<ModeId> = if item.modes.is_empty() {
            vec![ModeId::MAIN]
        } else {
            item.modes.iter().filter_map(position).collect()
        };
        for mode in modes {
            let token = &mut self.tokens[token];
            if token.modes.iter().any(|entry| entry.mode == mode) {
                let place = item.name.as_ref().map_or(item.place, Name::place);
                let within = if self.modes.len() > 1 {
                    format!(" in the mode `{}`", self.modes[mode.index()])
                } else {
                    String::new()
                };
                report.error(
                    place,
                    format!("`{}` is declared twice{within}: remove one", token.text()),
                );
            } else {
                token.modes.push(ModeEntry { mode, switch });
            }
        }
    }

    /// The token of a literal in a rule. Its first use declares it, in the mode `main`.
    pub fn literal(&mut self, bytes: &[u8], place: Place, report: &mut Report) -> TokenId {
        let mut matcher = Matcher::Literal(bytes.to_vec());
        let is_external = self.is_external;
        match self.twins(bytes)[..] {
            [token] => return token,
            [first, second, ..] => {
                let [a, b] = [first, second].map(|token| self.tokens[token].text());
                report.error(
                    place,
                    format!(
                        "{} could be `{a}` or `{b}`: write the token's name",
                        quoted(bytes)
                    ),
                );
                return first;
            }
            [] if is_external => {
                report.error(
                    place,
                    format!(
                        "{0} is not in the `extern token` block: add `{0} = Type::Name` there",
                        quoted(bytes)
                    ),
                );
                matcher = Matcher::Broken;
            }
            [] => {}
        }
        let modes = vec![ModeEntry {
            mode: ModeId::MAIN,
            switch: ModeSwitch::default(),
        }];
        let token = self.add(
            Token {
                name: None,
                matcher,
                is_skip: false,
                attributes: Attributes::default(),
                modes,
                bracket: None,
                place,
            },
            report,
        );
        *self.twins(bytes) = vec![token];
        token
    }

    /// A token like no other, to stand for something that already has an error.
    pub fn placeholder(&mut self, place: Place) -> TokenId {
        self.tokens.push(Token {
            name: None,
            matcher: Matcher::Broken,
            is_skip: false,
            attributes: Attributes::default(),
            modes: Vec::new(),
            bracket: None,
            place,
        });
        TokenId(self.tokens.len() - 1)
    }
}
