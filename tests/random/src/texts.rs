//! Random texts for a grammar: sentences, and sentences with a slip or two.
//!
//! A text starts as a random derivation. Its tokens are then damaged or not, and spelt with skipped text
//! between some of them. Nothing makes sure that the text scans as those tokens. The oracle says what it is.

use crate::draw::one_of;
use crate::model::{Atom, Class, Condition, Matcher, Mode, Model, Piece, Token, TokenId};
use crate::oracle::{Cfg, Found, Lexer, Oracle, Production, Symbol, Until};
use fastrand::Rng;

/// What a wide class is spelt with, and what a slip puts in.
const ALPHABET: &str = "aabb00AcxyZ->= \né😀";
/// A derivation takes the shortest way out once it has this many tokens, or fewer.
const MOST_FREE_TOKENS: usize = 12;
/// A run of this length reaches the loops that take 16 bytes at a time.
const LONG_RUN: usize = 19;

/// About half of the texts are meant as sentences.
pub fn texts(oracle: &Oracle<'_>, seed: u64, count: usize) -> Vec<Vec<u8>> {
    let mut writer = Writer::new(oracle, seed);
    let mut texts = Vec::new();
    for _ in 0..count {
        let mut tokens = writer.sentence();
        let kind = writer.rng.u8(..10);
        if (5..8).contains(&kind) {
            writer.damage_tokens(&mut tokens);
        }
        let mut text = writer.spell(&tokens);
        if kind >= 8 {
            writer.damage_text(&mut text);
        }
        if writer.rng.u8(..25) == 0 {
            text.splice(..0, "\u{feff}".bytes());
        }
        if !texts.contains(&text) {
            texts.push(text);
        }
    }
    texts
}

/// Whether each token can be spelt, and some of a few tries are sentences of several tokens. In many
/// random grammars one token hides another for good.
pub fn has_sentences(oracle: &Oracle<'_>) -> bool {
    let mut writer = Writer::new(oracle, 0);
    let mut used = (0..oracle.model.tokens.len()).filter(|&token| oracle.model.uses_token(token));
    if !used.all(|token| writer.can_spell(token)) {
        return false;
    }
    let lengths = sentence_lengths(oracle);
    lengths.into_iter().filter(|&length| length > 2).count() >= 3
}

/// The number of tokens in each of a few tries that is a sentence.
pub fn sentence_lengths(oracle: &Oracle<'_>) -> Vec<usize> {
    let mut writer = Writer::new(oracle, 0);
    let mut lengths = Vec::new();
    for _ in 0..8 {
        let tokens = writer.sentence();
        let text = writer.spell(&tokens);
        let readings = oracle.read(&text, Until::EndOfInput).unwrap_or_default();
        let accepted = readings.iter().find(|reading| reading.is_accepted());
        lengths.extend(accepted.map(|reading| reading.spans.len()));
    }
    lengths
}

struct Writer<'a> {
    model: &'a Model,
    cfg: &'a Cfg,
    heights: Vec<Option<usize>>,
    rng: Rng,
}

impl<'a> Writer<'a> {
    fn new(oracle: &'a Oracle<'_>, seed: u64) -> Self {
        Writer {
            model: oracle.model,
            cfg: &oracle.cfg,
            heights: oracle.cfg.heights(),
            rng: Rng::with_seed(seed),
        }
    }

    /// Whether some text is scanned as the token, before a blank or at the end of the input.
    fn can_spell(&mut self, id: TokenId) -> bool {
        let model = self.model;
        let token = &model.tokens[id];
        if token.matcher == Matcher::Layout || !token.modes.contains(&Mode::Main) {
            return true;
        }
        let mut exists = |other: TokenId, text: &[u8]| {
            let is_even = text.len() % 2 == 0;
            !(is_even && model.tokens[other].condition == Some(Condition::OddLength))
                && (other == id || !model.tokens[other].is_contextual)
                && (other == id || model.tokens[other].condition != Some(Condition::SwitchIsOn))
        };
        (0..8).any(|_| {
            let word = self.word(token);
            [format!("{word} "), word.clone()].iter().any(|text| {
                let found = Lexer::new(model, text.as_bytes()).peek(&mut exists);
                matches!(found, Found::Tokens { candidates, end } if candidates[0] == id && end == word.len())
            })
        })
    }

    /// The tokens of a random derivation, which ignores guards.
    fn sentence(&mut self) -> Vec<TokenId> {
        let free_tokens = self.rng.usize(2..=MOST_FREE_TOKENS);
        let mut free_choices = 5 * free_tokens;
        let mut tokens = Vec::new();
        let mut stack = vec![Symbol::Nonterminal(self.cfg.start)];
        while let Some(symbol) = stack.pop() {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Nonterminal(id) => {
                    let is_free = free_choices > 0 && tokens.len() + stack.len() < free_tokens;
                    free_choices = free_choices.saturating_sub(1);
                    let Some(production) = self.production(id, is_free) else {
                        break;
                    };
                    let reading = production.symbols.iter().filter(|symbol| symbol.reads());
                    stack.extend(reading.rev().cloned());
                }
                Symbol::NotBefore(_) | Symbol::Step(_) => {}
            }
        }
        tokens
    }

    /// Any production of a nonterminal if the choice is free, and else one that ends soonest.
    fn production(&mut self, id: usize, is_free: bool) -> Option<&'a Production> {
        let lowest = self.heights[id]?;
        let mut choices = Vec::new();
        for production in &self.cfg.nonterminals[id].productions {
            match production.height(&self.heights) {
                Some(height) if is_free || height == lowest => choices.push(production),
                _ => {}
            }
        }
        self.rng.choice(choices)
    }

    fn damage_tokens(&mut self, tokens: &mut Vec<TokenId>) {
        for _ in 0..one_of(&mut self.rng, &[1, 1, 1, 2]) {
            let other = self.rng.usize(..self.model.tokens.len());
            if tokens.is_empty() {
                tokens.push(other);
                continue;
            }
            let index = self.rng.usize(..tokens.len());
            match self.rng.u8(..6) {
                0 => tokens.truncate(index),
                1 => tokens.insert(index, other),
                2 => tokens.insert(index, tokens[index]),
                3 => tokens[index] = other,
                4 => tokens.push(other),
                _ => drop(tokens.remove(index)),
            }
        }
    }

    fn damage_text(&mut self, text: &mut Vec<u8>) {
        let mut characters: Vec<char> = String::from_utf8_lossy(text).chars().collect();
        let index = self.rng.usize(..=characters.len());
        let noise = self.letter();
        match self.rng.u8(..4) {
            0 => characters.truncate(index),
            1 if index < characters.len() => drop(characters.remove(index)),
            2 if index < characters.len() => characters[index] = noise,
            _ => characters.insert(index, noise),
        }
        *text = String::from_iter(characters).into_bytes();
        if self.model.is_bytes && self.rng.bool() {
            text.insert(self.rng.usize(..=text.len()), 0xFF);
        }
    }

    fn letter(&mut self) -> char {
        let letters: Vec<char> = ALPHABET.chars().collect();
        one_of(&mut self.rng, &letters)
    }

    fn spell(&mut self, tokens: &[TokenId]) -> Vec<u8> {
        let line_break = one_of(&mut self.rng, &["\n", "\n", "\r\n", "\r"]);
        let gaps_in_four = one_of(&mut self.rng, &[0, 2, 4]);
        let mut text = String::new();
        let mut levels: Vec<&str> = Vec::new();
        let mut is_at_line_start = true;
        // This lexer only follows the modes.
        let mut modes = Lexer::new(self.model, b"");
        let mut previous: Option<String> = None;
        for &id in tokens {
            match self.model.indentation {
                Some(indentation) if id == indentation.newline => {
                    if self.rng.u8(..6) == 0 {
                        text += &self.gap(Mode::Main);
                        text += line_break;
                    }
                    text += line_break;
                    is_at_line_start = true;
                    previous = None;
                }
                Some(indentation) if id == indentation.indent => {
                    levels.push(one_of(&mut self.rng, &[" ", "  ", "  ", "\t"]));
                }
                Some(indentation) if id == indentation.dedent => drop(levels.pop()),
                _ => {
                    let word = self.word(&self.model.tokens[id]);
                    if is_at_line_start && self.model.indentation.is_some() {
                        text += &levels.concat();
                    } else if self.rng.u8(..4) < gaps_in_four
                        || self.would_join(previous.as_deref(), &word)
                    {
                        text += &self.gap(modes.mode());
                    }
                    text += &word;
                    if self.opens_brackets(id) && self.rng.bool() {
                        text += line_break;
                    }
                    modes.take(id, 0);
                    is_at_line_start = false;
                    previous = Some(word);
                }
            }
        }
        if self.rng.u8(..4) == 0 {
            text += &self.gap(modes.mode());
        } else if self.model.indentation.is_some() && self.rng.bool() {
            text.truncate(text.trim_end().len());
        }
        text.into_bytes()
    }

    fn opens_brackets(&self, token: TokenId) -> bool {
        let brackets = self
            .model
            .indentation
            .and_then(|indentation| indentation.brackets);
        brackets.is_some_and(|brackets| brackets.open == token)
    }

    /// Whether a longer token would start at the previous one, if `word` came right after it.
    fn would_join(&self, previous: Option<&str>, word: &str) -> bool {
        let Some(before) = previous else {
            return false;
        };
        let joined = format!("{before}{word}");
        let found = Lexer::new(self.model, joined.as_bytes()).peek(&mut |_, _| true);
        matches!(found, Found::Tokens { end, .. } if end > before.len())
    }

    /// Skipped text of a mode, if it has any. It is mostly the first skipped token, the blanks.
    fn gap(&mut self, mode: Mode) -> String {
        let tokens = self.model.tokens.iter();
        let skipped: Vec<&Token> = tokens
            .filter(|token| token.is_skip && token.modes.contains(&mode))
            .collect();
        if skipped.is_empty() {
            return String::new();
        }
        if skipped[0].matches_whole(b" ") && self.rng.u8(..5) > 0 {
            return " ".into();
        }
        let token = one_of(&mut self.rng, &skipped);
        let gap = self.word(token);
        let ends_comment = gap.starts_with('#') && self.model.indentation.is_none();
        if ends_comment { gap + "\n" } else { gap }
    }

    /// A text that the token matches, unless a look or a condition says otherwise.
    fn word(&mut self, token: &Token) -> String {
        let mut word = self.any_word(token);
        if token.condition == Some(Condition::OddLength) && word.len() % 2 == 0 {
            word = self.any_word(token);
        }
        if token.ignores_case && self.rng.bool() {
            word = word.to_uppercase();
        }
        word
    }

    fn any_word(&mut self, token: &Token) -> String {
        match &token.matcher {
            Matcher::Layout => String::new(),
            Matcher::Literal(text) => text.clone(),
            Matcher::Pattern(pattern) => {
                let keywords = self.model.tokens.iter().filter(|other| other.is_contextual);
                let alike: Vec<&str> = keywords
                    .filter_map(Token::literal)
                    .filter(|keyword| token.matches_whole(keyword.as_bytes()))
                    .collect();
                if !alike.is_empty() && self.rng.bool() {
                    return one_of(&mut self.rng, &alike).into();
                }
                let branch = &pattern.branches[self.rng.usize(..pattern.branches.len())];
                self.pieces(&branch.pieces)
            }
        }
    }

    fn pieces(&mut self, pieces: &[Piece]) -> String {
        let mut text = String::new();
        for piece in pieces {
            let mut more = one_of(&mut self.rng, &[0, 0, 1, 1, 2]);
            if matches!(piece.atom, Atom::Class(_)) && self.rng.u8(..16) == 0 {
                more = LONG_RUN * self.rng.usize(1..4);
            }
            for _ in 0..piece.most.unwrap_or(usize::MAX).min(piece.least + more) {
                match &piece.atom {
                    Atom::Class(class) => text.push(self.member(*class)),
                    Atom::Choice(choices) => {
                        let choice = self.rng.usize(..choices.len());
                        text += &self.pieces(&choices[choice]);
                    }
                }
            }
        }
        text
    }

    fn member(&mut self, class: Class) -> char {
        let members: Vec<char> = match class {
            Class::OneOf(members) => members.chars().collect(),
            Class::NoneOf(others) => ALPHABET
                .chars()
                .filter(|letter| !others.contains(*letter))
                .collect(),
            Class::Range(first, last) => (first..=last).collect(),
            Class::Dot => ALPHABET.replace('\n', "").chars().collect(),
            Class::Space => vec![' ', ' ', '\n', '\t'],
            Class::Letter => vec!['a', 'b', 'A', 'é'],
        };
        one_of(&mut self.rng, &members)
    }
}
