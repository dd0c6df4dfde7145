//! The features of tokens: idioms that need tokens of their own, and the spelling of the base tokens.
//!
//! In the comments `t` is the base token that an idiom replaces, and `F` and `G` are fresh tokens.

use super::{Draft, Style, one_of};
use crate::features::Feature;
use crate::model::{
    Action, ActionKind, Alternative, Atom, Branch, Class, Condition, Item, Look, Lookahead,
    Matcher, Mode, Pattern, Piece, RepeatKind, Requests, Token, TokenId,
};

/// Literals that start one another, and that the classes below match in part.
const OVERLAPPING_LITERALS: [&str; 12] = [
    ">", ">>", ">=", "=", "a", "ab", "aba", "b0", "a>", "é", "aé", "-",
];
const NARROW_CLASSES: [Class; 8] = [
    Class::OneOf("a"),
    Class::OneOf("b"),
    Class::OneOf("ab"),
    Class::OneOf("ab0"),
    Class::OneOf("0"),
    Class::OneOf(">="),
    Class::OneOf("-"),
    Class::OneOf("ab0>= "),
];
/// Classes that would swallow the other tokens of most grammars.
const WIDE_CLASSES: [Class; 7] = [
    Class::OneOf(" "),
    Class::OneOf("é"),
    Class::Range('a', 'z'),
    Class::NoneOf("a"),
    Class::Dot,
    Class::Space,
    Class::Letter,
];
const LOOKS: [Look; 6] = [
    Look::NotBefore("a0"),
    Look::Before("b> "),
    Look::BeforeOrAtEnd("b"),
    Look::WordBoundary,
    Look::NoWordBoundary,
    Look::LineEnd,
];

fn pattern_token(pieces: impl IntoIterator<Item = Piece>) -> Token {
    Token::new(Matcher::Pattern(Pattern::of(pieces)))
}

impl Draft {
    /// Makes a base token a name, and a base letter or a new word a keyword only in context.
    /// The new word gets `r = t | "kw" NAME F | NAME G`.
    pub(super) fn soft_keyword(&mut self, token: Item) -> Item {
        let is_external = self.wants(Feature::ExternalLexer);
        let letters = Class::Range('c', 'w');
        let name = pattern_token([if is_external {
            letters.once()
        } else {
            letters.plus()
        }]);
        if self.rng.bool() && self.style != Style::AnyTokens {
            for base in &mut self.model.tokens[..self.base_tokens] {
                base.is_contextual = self.rng.bool();
            }
            self.model.tokens[self.rng.usize(..self.base_tokens)] = name;
            return token;
        }
        let name = Item::Token(self.add_token(name));
        let word = if is_external { "w" } else { "kw" };
        let keyword = Item::Token(self.add_token(Token {
            is_contextual: true,
            ..Token::new(Matcher::Literal(word.into()))
        }));
        let mut alternatives = vec![vec![keyword, name.clone(), self.fresh()], vec![token]];
        alternatives.push(match self.rng.u8(..3) {
            0 => vec![name, self.fresh()],
            1 => vec![name.repeated(RepeatKind::Plus), self.fresh()],
            _ => vec![name.clone(), name, self.fresh()],
        });
        self.rng.shuffle(&mut alternatives);
        let lookaheads = [None, Some(Lookahead::Counted(2)), Some(Lookahead::Open)];
        let requests = Requests {
            lookahead: one_of(&mut self.rng, &lookaheads),
            ..Requests::default()
        };
        self.add_rule(requests, alternatives)
    }

    /// `t | C F | P`, where `C` and `P` have one pattern, and `C` has a condition.
    fn twins(&mut self, token: Item, condition: Condition, class: Class) -> Vec<Vec<Item>> {
        let conditional = Token {
            condition: Some(condition),
            is_contextual: self.one_in(4),
            ..pattern_token([class.plus()])
        };
        let conditional = Item::Token(self.add_token(conditional));
        let mut alternatives = vec![vec![token], vec![conditional, self.fresh()]];
        // With `[x]` for `P`, the condition decides where the token ends.
        let plain = match self.rng.u8(..4) {
            0 => return alternatives,
            1 => class.once(),
            _ => class.plus(),
        };
        alternatives.push(vec![Item::Token(self.add_token(pattern_token([plain])))]);
        self.rng.shuffle(&mut alternatives);
        alternatives
    }

    pub(super) fn conditional_token(&mut self, token: Item) -> Item {
        let alternatives = self.twins(token, Condition::OddLength, Class::OneOf("x"));
        self.add_rule(Requests::default(), alternatives)
    }

    /// `r = t | C F | P | flip r`, where the action of `flip` decides whether `C` exists.
    pub(super) fn switched_token(&mut self, token: Item) -> Item {
        let rule = self.reserve_rule();
        let mut alternatives = self.twins(token, Condition::SwitchIsOn, Class::OneOf("yz"));
        let switch = self.fresh_token();
        self.model.tokens[switch].flips_switch = true;
        let flip = self.reserve_rule();
        self.model.rules[flip].alternatives = vec![Alternative {
            action: Some(Action {
                kind: ActionKind::Flip,
                label: 0,
                shown: Vec::new(),
            }),
            ..Alternative::of([Item::Token(switch)])
        }];
        alternatives.push(vec![Item::call(flip), Item::call(rule)]);
        self.define(rule, Requests::default(), alternatives);
        Item::call(rule)
    }

    /// A string with interpolation: `r = t | OPEN (TEXT | ENTER x LEAVE)* CLOSE`.
    pub(super) fn string(&mut self, token: Item) -> Item {
        let literal = |text: &str, mode: Mode| Token {
            modes: vec![mode],
            ..Token::new(Matcher::Literal(text.into()))
        };
        let open = Item::Token(self.add_token(Token {
            pushes: Some(Mode::Inner),
            ..literal("'", Mode::Main)
        }));
        let closer = if self.rng.bool() { "'" } else { "`" };
        let close = Item::Token(self.add_token(Token {
            pops: true,
            ..literal(closer, Mode::Inner)
        }));
        let text = Item::Token(self.add_token(Token {
            modes: vec![Mode::Inner],
            ..pattern_token([Class::NoneOf("'`_").plus()])
        }));
        // The mode `main` is either pushed and popped, or takes the place of the string's mode for a while.
        let replaces = self.one_in(3);
        let enter = Item::Token(self.add_token(Token {
            pops: replaces,
            pushes: Some(Mode::Main),
            ..literal("_", Mode::Inner)
        }));
        let leave = self.fresh_token();
        self.model.tokens[leave].pops = true;
        if replaces {
            self.model.tokens[leave].pushes = Some(Mode::Inner);
        }
        let code = Alternative::of([enter, self.filler(), Item::Token(leave)]);
        let parts = Item::Group(vec![Alternative::of([text]), code]).repeated(RepeatKind::Star);
        self.add_rule(
            Requests::default(),
            vec![vec![token], vec![open, parts, close]],
        )
    }

    /// Gives the base tokens their final spelling and attributes, and adds the skipped tokens.
    pub(super) fn spell_tokens(&mut self) {
        self.model.is_external = self.wants(Feature::ExternalLexer);
        self.model.is_bytes = self.wants(Feature::Bytes);
        let overlaps = self.wants(Feature::OverlappingPatterns) || self.wants(Feature::Looks);
        if overlaps || self.style == Style::AnyTokens {
            self.overlap_base_tokens();
        }
        if self.wants(Feature::ContextualTokens) {
            for token in &mut self.model.tokens[..self.base_tokens] {
                let may_be_contextual = overlaps || token.pattern().is_none();
                token.is_contextual |= may_be_contextual && self.rng.u8(..4) > 0;
            }
        }
        if self.wants(Feature::SkippedTokens)
            || self.model.is_external
            || self.model.indentation.is_some()
        {
            self.add_skipped_tokens();
        }
        if self.scatters_modes() {
            self.scatter_modes();
        }
        for id in 0..self.model.tokens.len() {
            self.model.tokens[id].is_inline = self.can_be_inline(id) && self.rng.bool();
            if let Matcher::Pattern(pattern) = &mut self.model.tokens[id].matcher {
                let needs_unicode = pattern.to_string().contains(['é', 'L']);
                pattern.is_about_bytes = self.model.is_bytes && !needs_unicode && self.rng.bool();
                // Under `#[bytes]` a look sees one byte, which is too little for a Unicode word boundary.
                for branch in &mut pattern.branches {
                    let sees_words =
                        matches!(branch.look, Some(Look::WordBoundary | Look::NoWordBoundary));
                    if sees_words && self.model.is_bytes && !pattern.is_about_bytes {
                        branch.look = Some(Look::LineEnd);
                    }
                }
            }
        }
    }

    fn can_be_inline(&self, id: TokenId) -> bool {
        let token = &self.model.tokens[id];
        let spelt_alike = self
            .model
            .tokens
            .iter()
            .filter(|other| other.matcher == token.matcher);
        token.literal().is_some_and(|text| !text.trim().is_empty())
            && spelt_alike.count() == 1
            && self.model.uses_token(id)
            && !self.model.is_external
    }

    fn overlap_base_tokens(&mut self) {
        let mut literals = OVERLAPPING_LITERALS.to_vec();
        self.rng.shuffle(&mut literals);
        for (id, literal) in literals.into_iter().enumerate().take(self.base_tokens) {
            if self.style != Style::AnyTokens && self.one_in(3) {
                continue;
            }
            let mut token = Token::new(Matcher::Literal(literal.into()));
            if self.rng.bool() {
                token.matcher = Matcher::Pattern(self.pattern());
                if self.wants(Feature::Conditions) && self.one_in(3) {
                    token.condition = Some(Condition::OddLength);
                }
            }
            token.ignores_case = self.one_in(8);
            self.model.tokens[id] = token;
        }
    }

    fn pattern(&mut self) -> Pattern {
        let looks = self.wants(Feature::Looks);
        let mut branches = Vec::new();
        for _ in 0..self.rng.u8(1..3) {
            let mut branch = Branch {
                starts_line: looks && self.one_in(10),
                pieces: self.pieces(0),
                look: None,
            };
            if looks && self.rng.bool() {
                branch.look = Some(one_of(&mut self.rng, &LOOKS));
            }
            branches.push(branch);
        }
        Pattern {
            is_about_bytes: false,
            branches,
        }
    }

    /// Pieces of which one has to match something.
    fn pieces(&mut self, depth: usize) -> Vec<Piece> {
        let most = if self.style == Style::AnyTokens { 3 } else { 2 };
        let mut pieces: Vec<Piece> = (0..self.rng.u8(1..=most))
            .map(|_| self.piece(depth))
            .collect();
        let required = self.rng.usize(..pieces.len());
        pieces[required].least = pieces[required].least.max(1);
        pieces
    }

    fn piece(&mut self, depth: usize) -> Piece {
        // A pattern that takes line breaks would take them from `indentation`.
        let is_wide = self.style == Style::AnyTokens && self.model.indentation.is_none();
        let atom = if depth == 0 && self.one_in(8) {
            Atom::Choice(vec![self.pieces(1), self.pieces(1)])
        } else if is_wide && self.one_in(3) {
            Atom::Class(one_of(&mut self.rng, &WIDE_CLASSES))
        } else {
            Atom::Class(one_of(&mut self.rng, &NARROW_CLASSES))
        };
        let (least, most) = match self.rng.u8(..9) {
            ..4 => (1, Some(1)),
            4..6 => (1, None),
            6 => (0, None),
            7 => (0, Some(1)),
            _ => (2, Some(2)),
        };
        Piece { atom, least, most }
    }

    fn add_skipped_tokens(&mut self) {
        let mut skipped = Vec::new();
        if self.model.is_external {
            skipped.push(Token::new(Matcher::Literal(" ".into())));
        } else if self.model.indentation.is_some() {
            skipped.push(pattern_token([Class::OneOf(" \t").plus()]));
            if self.rng.bool() {
                skipped.push(Token::new(Matcher::Literal("\\\n".into())));
            }
        } else {
            skipped.push(self.blanks());
        }
        if !self.model.is_external && self.one_in(3) {
            skipped.push(pattern_token([
                Class::OneOf("#").once(),
                Class::NoneOf("\r\n").star(),
            ]));
        }
        if self.style == Style::AnyTokens && self.model.indentation.is_none() && self.one_in(3) {
            let mut token = Token::new(Matcher::Pattern(self.pattern()));
            if self.wants(Feature::Conditions) && self.rng.bool() {
                token.condition = Some(Condition::OddLength);
            }
            skipped.push(token);
        }
        for token in skipped {
            self.add_token(Token {
                is_skip: true,
                ..token
            });
        }
    }

    /// The skipped blanks. Sometimes a line break is also a token where the parser can take one.
    fn blanks(&mut self) -> Token {
        if self.wants(Feature::ContextualTokens) && self.one_in(3) {
            self.model.tokens[self.rng.usize(..self.base_tokens)] = Token {
                is_contextual: true,
                ..Token::new(Matcher::Literal("\n".into()))
            };
            return pattern_token([Class::OneOf(" \n").once()]);
        }
        match self.rng.u8(..3) {
            0 => Token::new(Matcher::Literal(" ".into())),
            1 => pattern_token([Class::OneOf(" \n").plus()]),
            _ => pattern_token([Class::Space.plus()]),
        }
    }

    /// Lets base tokens switch modes at random, with no regard to the rules.
    fn scatter_modes(&mut self) {
        let both = vec![Mode::Main, Mode::Inner];
        let choices = [vec![Mode::Main], vec![Mode::Inner], both.clone(), both];
        for token in &mut self.model.tokens[2..self.base_tokens] {
            token.modes = one_of(&mut self.rng, &choices);
            token.pops = self.rng.u8(..3) == 0;
            token.pushes = one_of(
                &mut self.rng,
                &[None, None, None, Some(Mode::Main), Some(Mode::Inner)],
            );
        }
        self.model.tokens[0].pushes = Some(Mode::Inner);
        // Every mode can be left.
        self.model.tokens[1].modes = vec![Mode::Main, Mode::Inner];
        self.model.tokens[1].pops = true;
        self.model.tokens[1].pushes = None;
    }
}
