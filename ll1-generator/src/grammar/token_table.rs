//! Collects the tokens of a grammar, and finds them by name or by literal.
//!
//! The table is built in three steps. [`TokenTable::new`] adds the declared tokens. While the rules
//! are lowered, [`TokenTable::use_literal`] adds each literal that no item declared. At last
//! [`TokenTable::finish`] applies what is said of many tokens at once.

use super::token::{Bracket, ModeEntry, Token};
use crate::ids::{TokenId, next_id};
use crate::limits;
use crate::report::{Place, Report, quoted, suggestion};
use crate::syntax::ast::{Input, Layout, Matcher, Name, TokenItem, TokenName};
use ll1_format::{ModeId, ModeSwitch};
use std::collections::HashMap;

pub struct TokenTable {
    pub tokens: Vec<Token>,
    /// The names of the modes, `main` first.
    pub modes: Vec<String>,
    by_name: HashMap<String, TokenId>,
    /// The tokens of each literal, under its [`TokenTable::literal_key`]. Tokens with different
    /// names can have the same literal.
    by_literal: HashMap<Vec<u8>, Vec<TokenId>>,
    /// Whether the `mod` line has `#[ignore_case]`.
    ignores_case: bool,
    /// Whether the `mod` line has `#[bytes]`.
    parses_bytes: bool,
    has_external_lexer: bool,
}

/// When an item is entered into the table. An item may mention a token that is declared further
/// down, so the declarations go first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Pass {
    Declarations,
    /// The items in a `mode` block that may refer to a token declared elsewhere.
    MentionsInModes,
    /// The lists outside `mode` blocks. They apply to a token in all the modes that it has by then.
    TopLevelLists,
}

impl Pass {
    fn of(item: &TokenItem) -> Pass {
        if is_in_top_level_list(item) {
            return Pass::TopLevelLists;
        }
        let is_unnamed_token = item.name.is_none() && !item.is_skip;
        if !item.modes.is_empty() && (item.is_listed || is_unnamed_token) {
            return Pass::MentionsInModes;
        }
        Pass::Declarations
    }
}

/// Whether `item` is part of a list such as `#[contextual] "a", B;` outside any `mode` block.
pub(super) fn is_in_top_level_list(item: &TokenItem) -> bool {
    item.is_listed && item.modes.is_empty()
}

impl TokenTable {
    /// A table of the modes and tokens that the items of `input` declare.
    pub fn new(input: &Input, report: &mut Report) -> Self {
        let mut table = TokenTable {
            tokens: Vec::new(),
            modes: vec!["main".into()],
            by_name: HashMap::new(),
            by_literal: HashMap::new(),
            ignores_case: input.attributes.ignore_case,
            parses_bytes: input.attributes.bytes,
            has_external_lexer: input.external.is_some(),
        };
        table.declare_modes(&input.modes, report);
        let mut items: Vec<&TokenItem> = input.tokens.iter().collect();
        items.sort_by_key(|item| Pass::of(item));
        for item in items {
            table.enter(item, report);
        }
        if !input.attributes.allows_unused {
            table.warn_of_unentered_modes(&input.modes, report);
        }
        table
    }

    pub fn named(&self, name: &str) -> Option<TokenId> {
        self.by_name.get(name).copied()
    }

    /// The names of all tokens that have one, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let names = self.tokens.iter().filter_map(|token| token.name.as_ref());
        names.map(|name| name.text.as_str())
    }

    /// The token for a use of a literal. If there is none yet, this declares it in the mode `main`.
    pub fn use_literal(&mut self, bytes: &[u8], place: Place, report: &mut Report) -> TokenId {
        match *self.tokens_of_literal(bytes) {
            [] => self.declare_used_literal(bytes, place, report),
            [only] => only,
            [first, second, ..] => {
                let message = format!(
                    "{} could be `{}` or `{}`: write the token's name",
                    quoted(bytes),
                    self.tokens[first].text(),
                    self.tokens[second].text()
                );
                report.error(place, message);
                first
            }
        }
    }

    /// Adds a token like no other, to stand for something that already has an error.
    pub fn add_placeholder(&mut self, place: Place) -> TokenId {
        let id = next_id(&self.tokens);
        self.tokens.push(Token::anonymous(Matcher::Broken, place));
        id
    }

    /// Applies `#[contextual]` on the `mod` line and `#[not_inside]`, now that the rules have added
    /// their literals.
    pub fn finish(&mut self, input: &Input, report: &mut Report) {
        for token in &mut self.tokens {
            check_restrictions(token, report);
            let can_be_contextual = !token.is_skip && token.layout().is_none();
            if can_be_contextual && !token.is_contextual() {
                token.attributes.contextual = input.attributes.contextual;
            }
        }

        // The tokens of the `indentation` item all carry its attributes.
        let is_newline = |token: &&Token| token.layout() == Some(Layout::Newline);
        let Some(newline) = self.tokens.iter().find(is_newline) else {
            return;
        };
        for [opener, closer] in newline.attributes.not_inside.clone() {
            self.mark_bracket(&opener, Bracket::Opens, report);
            self.mark_bracket(&closer, Bracket::Closes, report);
        }
    }

    fn mark_bracket(&mut self, mention: &TokenName, side: Bracket, report: &mut Report) {
        let (token, place) = match mention {
            TokenName::Literal(bytes, place) => (self.use_literal(bytes, *place, report), *place),
            TokenName::Named(name) => {
                let Some(token) = self.named(&name.text) else {
                    report.error(name.place(), "there is no such token");
                    return;
                };
                (token, name.place())
            }
        };
        let earlier_side = self.tokens[token].bracket.replace(side);
        if earlier_side.is_some_and(|earlier| earlier != side) {
            report.error(
                place,
                "a bracket either opens or closes: use a mode for what this encloses",
            );
        }
    }

    /// Finds or adds the token of `item`, and gives it the item's attributes and modes.
    fn enter(&mut self, item: &TokenItem, report: &mut Report) {
        let first_new_id = next_id(&self.tokens);
        let Some(token) = self.find_or_declare(item, report) else {
            return;
        };
        // A token that the item declares has been created with the item's attributes.
        let is_declared_by_item = token >= first_new_id && !is_in_top_level_list(item);
        if !is_declared_by_item {
            self.tokens[token].attributes.merge(&item.attributes);
        }
        self.add_to_modes(token, item, report);
    }

    /// The token that `item` declares or mentions. If there is none, an error has been reported.
    fn find_or_declare(&mut self, item: &TokenItem, report: &mut Report) -> Option<TokenId> {
        let Some(matcher) = &item.matcher else {
            return self.find_mentioned(item.name.as_ref()?, report);
        };
        if let Matcher::Literal(bytes) = matcher {
            if is_in_top_level_list(item) {
                return Some(self.use_literal(bytes, item.place, report));
            }
        }
        let needs_built_in_lexer = matches!(
            matcher,
            Matcher::Literal(_) | Matcher::Pattern(_) | Matcher::Layout(_)
        );
        if self.has_external_lexer && needs_built_in_lexer {
            report.error(
                item.place,
                "this grammar has an external lexer: \
                 declare its tokens in the `extern token` block",
            );
        }

        if let Some(name) = &item.name {
            if let Some(existing) = self.named(&name.text) {
                // The same declaration may be repeated, to put the token in another mode.
                let token = &self.tokens[existing];
                if match_same_text(&token.matcher, matcher) && token.is_skip == item.is_skip {
                    return Some(existing);
                }
                let message = format!(
                    "`{}` is declared twice: give one of them another name",
                    name.text
                );
                report.error(name.place(), message);
                return None;
            }
        } else if let Matcher::Literal(bytes) = matcher {
            // A literal without a name refers to the one token that has this literal already.
            match *self.tokens_of_literal(bytes) {
                [existing] if !item.is_skip => return Some(existing),
                _ => {}
            }
        }

        let token = Token {
            name: item.name.clone(),
            is_skip: item.is_skip,
            attributes: item.attributes.clone(),
            ..Token::anonymous(matcher.clone(), item.place)
        };
        Some(self.add(token, report))
    }

    /// The token that a list mentions by `name`. If there is none, this reports an error.
    fn find_mentioned(&self, name: &Name, report: &mut Report) -> Option<TokenId> {
        let token = self.named(&name.text);
        if token.is_none() {
            let hint = suggestion(&name.text, self.names());
            let message = format!("there is no token `{}`{hint}", name.text);
            report.error(name.place(), message);
        }
        token
    }

    /// Adds the token for a literal that is used but not declared.
    fn declare_used_literal(&mut self, bytes: &[u8], place: Place, report: &mut Report) -> TokenId {
        let matcher = if self.has_external_lexer {
            let message = format!(
                "{0} is not in the `extern token` block: add `{0} = Type::Name` there",
                quoted(bytes)
            );
            report.error(place, message);
            Matcher::Broken
        } else {
            Matcher::Literal(bytes.to_vec())
        };
        let mut token = Token::anonymous(matcher, place);
        token.is_in_main_by_default = true;
        token.modes.push(ModeEntry {
            mode: ModeId::MAIN,
            switch: ModeSwitch::default(),
        });
        let id = self.add(token, report);
        // A broken token is listed under the literal too, so that the error comes only once.
        self.by_literal.insert(self.literal_key(bytes), vec![id]);
        id
    }

    /// Appends `token`, and lists it under its name and its literal.
    fn add(&mut self, mut token: Token, report: &mut Report) -> TokenId {
        let id = next_id(&self.tokens);
        if self.tokens.len() == limits::TOKENS {
            let message = format!("this token is past the limit of {} tokens", limits::TOKENS);
            report.error(token.place, message);
        }
        if let Some(bytes) = token.literal() {
            self.list_under_literal(id, bytes, token.place, report);
            token.attributes.ignore_case |= self.ignores_case;
        }
        if let Some(name) = &token.name {
            self.by_name.insert(name.text.clone(), id);
        }
        self.tokens.push(token);
        id
    }

    fn list_under_literal(&mut self, id: TokenId, bytes: &[u8], place: Place, report: &mut Report) {
        if !self.parses_bytes && std::str::from_utf8(bytes).is_err() {
            report.error(
                place,
                "this literal is not UTF-8: to parse bytes, write `#[bytes]` on the `mod` line",
            );
        }
        if self.has_external_lexer && !self.tokens_of_literal(bytes).is_empty() {
            let message = format!(
                "{} is declared twice: join the patterns with `|`",
                quoted(bytes)
            );
            report.error(place, message);
            return;
        }
        let key = self.literal_key(bytes);
        self.by_literal.entry(key).or_default().push(id);
    }

    fn tokens_of_literal(&self, literal: &[u8]) -> &[TokenId] {
        match self.by_literal.get(&self.literal_key(literal)) {
            Some(tokens) => tokens,
            None => &[],
        }
    }

    /// The form in which literals are compared: in lower case if the whole grammar ignores case.
    fn literal_key(&self, literal: &[u8]) -> Vec<u8> {
        match std::str::from_utf8(literal) {
            Ok(text) if self.ignores_case => text.to_lowercase().into_bytes(),
            _ => literal.to_vec(),
        }
    }
}

/// Whether two matchers are the same literal or the same pattern.
fn match_same_text(a: &Matcher, b: &Matcher) -> bool {
    match (a, b) {
        (Matcher::Literal(a), Matcher::Literal(b)) => a == b,
        (Matcher::Pattern(a), Matcher::Pattern(b)) => a == b,
        _ => false,
    }
}

/// Reports a `#[contextual]` or a `#[when]` that `token` cannot have.
fn check_restrictions(token: &Token, report: &mut Report) {
    match token.attributes.contextual {
        Some(place) if token.is_skip => report.error(
            place,
            "no rule takes a skipped token, so it cannot be `#[contextual]`: \
             make the token that it hides contextual, or use `#[when]`",
        ),
        _ if token.layout().is_some() && token.is_restricted() => report.error(
            token.place,
            "the tokens of `indentation` exist everywhere: name brackets in `#[not_inside]`",
        ),
        _ => {}
    }
    if let Some(condition) = &token.attributes.when {
        if condition.uses_span {
            report.error(
                condition.place,
                "a condition has no `@span`: it sees `@text` and each `state`",
            );
        }
    }
}
