//! Matches a token against a text, by following every way through its pattern.

use crate::model::{Atom, Branch, Class, Look, Matcher, Piece, Token};
use std::collections::BTreeSet;

/// Offsets in the text that some way through the pattern has reached.
type Offsets = BTreeSet<usize>;

impl Token {
    /// Every offset at which a match that starts at `start` can end.
    pub fn ends(&self, text: &[u8], start: usize) -> BTreeSet<usize> {
        self.run(text, start).ends
    }

    pub fn matches_whole(&self, text: &[u8]) -> bool {
        self.ends(text, 0).contains(&text.len())
    }

    /// Whether all of `text` from `start` on could be the token or its beginning, with no regard to
    /// what the pattern asks of the character after it.
    pub fn can_start_with(&self, text: &[u8], start: usize) -> bool {
        self.run(text, start).furthest == text.len()
    }

    /// How far the text from `start` on is the beginning of the token.
    pub fn furthest(&self, text: &[u8], start: usize) -> usize {
        self.run(text, start).furthest
    }

    fn run<'a>(&self, text: &'a [u8], start: usize) -> Run<'a> {
        let mut run = Run {
            text,
            is_about_bytes: false,
            ignores_case: self.ignores_case,
            ends: Offsets::new(),
            furthest: start,
        };
        match &self.matcher {
            Matcher::Layout => {}
            Matcher::Literal(literal) => run.literal(literal, start),
            Matcher::Pattern(pattern) => {
                run.is_about_bytes = pattern.is_about_bytes;
                for branch in &pattern.branches {
                    run.branch(branch, start);
                }
            }
        }
        run
    }
}

struct Run<'a> {
    text: &'a [u8],
    is_about_bytes: bool,
    ignores_case: bool,
    ends: Offsets,
    furthest: usize,
}

impl Run<'_> {
    /// The character at an offset, and the offset after it. A pattern about bytes sees a byte above
    /// ASCII as a character that is no letter and no blank.
    fn character(&self, offset: usize) -> Option<(char, usize)> {
        let rest = &self.text[offset..];
        if self.is_about_bytes {
            let byte = *rest.first()?;
            let character = if byte.is_ascii() {
                byte.into()
            } else {
                '\u{fffd}'
            };
            return Some((character, offset + 1));
        }
        let chunk = rest[..rest.len().min(4)].utf8_chunks().next()?;
        let character = chunk.valid().chars().next()?;
        Some((character, offset + character.len_utf8()))
    }

    fn is_same(&self, a: char, b: char) -> bool {
        a == b || self.ignores_case && a.to_lowercase().eq(b.to_lowercase())
    }

    fn is_member(&self, members: &str, character: char) -> bool {
        members
            .chars()
            .any(|member| self.is_same(member, character))
    }

    fn is_in(&self, class: Class, character: char) -> bool {
        match class {
            Class::OneOf(members) => self.is_member(members, character),
            Class::NoneOf(members) => !self.is_member(members, character),
            Class::Range(first, last) => {
                (first..=last).any(|member| self.is_same(member, character))
            }
            Class::Dot => character != '\n',
            Class::Space => character.is_whitespace(),
            Class::Letter => character.is_alphabetic(),
        }
    }

    fn literal(&mut self, literal: &str, mut offset: usize) {
        for wanted in literal.chars() {
            match self.character(offset) {
                Some((found, after)) if self.is_same(found, wanted) => offset = after,
                _ => return,
            }
            self.furthest = offset;
        }
        self.ends.insert(offset);
    }

    fn branch(&mut self, branch: &Branch, start: usize) {
        let before = &self.text[..start];
        let is_line_start = matches!(before, [] | [.., b'\n' | b'\r'] | b"\xEF\xBB\xBF");
        if branch.starts_line && !is_line_start {
            return;
        }
        for end in self.sequence(&branch.pieces, Offsets::from([start])) {
            if end > start && branch.look.is_none_or(|look| self.holds(look, start, end)) {
                self.ends.insert(end);
            }
        }
    }

    fn sequence(&mut self, pieces: &[Piece], mut offsets: Offsets) -> Offsets {
        for piece in pieces {
            offsets = self.piece(piece, offsets);
        }
        offsets
    }

    fn piece(&mut self, piece: &Piece, mut offsets: Offsets) -> Offsets {
        for _ in 0..piece.least {
            offsets = self.atom(&piece.atom, &offsets);
        }
        let mut reached = offsets.clone();
        let mut count = piece.least;
        while !offsets.is_empty() && Some(count) != piece.most {
            offsets = &self.atom(&piece.atom, &offsets) - &reached;
            reached.extend(&offsets);
            count += 1;
        }
        reached
    }

    fn atom(&mut self, atom: &Atom, offsets: &Offsets) -> Offsets {
        let mut reached = Offsets::new();
        match atom {
            Atom::Choice(choices) => {
                for pieces in choices {
                    reached.extend(self.sequence(pieces, offsets.clone()));
                }
            }
            Atom::Class(class) => {
                for &offset in offsets {
                    let Some((character, after)) = self.character(offset) else {
                        continue;
                    };
                    if self.is_in(*class, character) {
                        reached.insert(after);
                        self.furthest = self.furthest.max(after);
                    }
                }
            }
        }
        reached
    }

    /// Whether a look holds after the match `start..end`.
    fn holds(&self, look: Look, start: usize, end: usize) -> bool {
        let next = self.character(end).map(|(character, _)| character);
        let is_before = |members| next.is_some_and(|character| self.is_member(members, character));
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let last = (start..end).rev().find_map(|offset| self.character(offset));
        let ends_in_word = last.is_some_and(|(character, _)| is_word(character));
        match look {
            Look::Before(members) => is_before(members),
            Look::NotBefore(members) => !is_before(members),
            Look::BeforeOrAtEnd(members) => is_before(members) || end == self.text.len(),
            Look::WordBoundary => ends_in_word != next.is_some_and(is_word),
            Look::NoWordBoundary => ends_in_word == next.is_some_and(is_word),
            Look::LineEnd => matches!(self.text.get(end), None | Some(b'\n' | b'\r')),
        }
    }
}
