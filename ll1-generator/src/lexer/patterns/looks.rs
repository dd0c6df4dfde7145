//! *Looks*: what a pattern asks of the character after its match.
//!
//! `(?=…)`, `(?!…)`, `$` and `\b` all come down to one form: a set of characters, and a test of
//! whether the next character, and perhaps the last one of the match, is in that set. For `\b` the
//! set is `\w`, and the test is that exactly one of the two characters is in it.

use crate::lexer::classes::{CharSet, ClassId, Classes, SetId};
use regex_syntax::hir::{self, Class, ClassUnicode, Hir, HirKind};

const NOT_ONE_CHARACTER: &str = "a pattern looks at one character after its match, or one byte \
    under `#[bytes]`: write a class, as in `(?![a-z])`; to see more, use `#[contextual]` or \
    `#[extend]`";

/// The line feed and the carriage return, each as a range of a [`CharSet`].
const LINE_FEED: (u32, u32) = (b'\n' as u32, b'\n' as u32);
const CARRIAGE_RETURN: (u32, u32) = (b'\r' as u32, b'\r' as u32);

/// A test of the characters on both sides of the end of a match. `Set` is a [`CharSet`] while the
/// look is being read, and a [`SetId`] afterwards.
#[derive(Clone, Copy)]
pub struct Look<Set> {
    pub set: Set,
    /// Whether the end of the input counts as a character of the set.
    pub has_end: bool,
    /// More characters that count as the set's, though not after every character.
    pub conditional: Option<Conditional<Set>>,
    pub test: Test,
}

/// The characters of `next` count as part of a look's set, unless the match ends in `unless_last`.
/// For `(?mR)$`, a line feed counts unless it comes after a carriage return.
#[derive(Clone, Copy)]
pub struct Conditional<Set> {
    pub next: Set,
    pub unless_last: Set,
}

/// What a look asks about its set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    /// The next character is in the set: `(?=…)` and `$`.
    NextInside,
    /// The next character is not in the set: `(?!…)` and `\b{end-half}`.
    NextOutside,
    /// Exactly one of the last and the next character is in the set: `\b`.
    Boundary,
    /// Both characters are in the set, or neither is: `\B`.
    NoBoundary,
    /// Only the last character is in the set: `\b{end}`.
    Leaves,
    /// Only the next character is in the set: `\b{start}`.
    Enters,
}

impl Look<SetId> {
    /// The sets in which the look needs to look up the last character of the match.
    pub fn sets_looked_behind(&self) -> Vec<SetId> {
        let mut sets = Vec::new();
        if !matches!(self.test, Test::NextInside | Test::NextOutside) {
            sets.push(self.set);
        }
        if let Some(conditional) = self.conditional {
            sets.push(conditional.unless_last);
        }
        sets
    }

    /// Whether the look passes between characters of the classes `last` and `next`. At the end of
    /// the input, `next` is `None`.
    pub fn passes(&self, classes: &Classes, last: ClassId, next: Option<ClassId>) -> bool {
        let has_last = classes.is_in_set(last, self.set);
        let has_next = match next {
            Some(class) => self.counts_next(classes, last, class),
            None => self.has_end,
        };
        match self.test {
            Test::NextInside => has_next,
            Test::NextOutside => !has_next,
            Test::Boundary => has_last != has_next,
            Test::NoBoundary => has_last == has_next,
            Test::Leaves => has_last && !has_next,
            Test::Enters => !has_last && has_next,
        }
    }

    /// Whether the class `next` counts as part of the set, where it comes after the class `last`.
    fn counts_next(&self, classes: &Classes, last: ClassId, next: ClassId) -> bool {
        if classes.is_in_set(next, self.set) {
            return true;
        }
        self.conditional.is_some_and(|conditional| {
            classes.is_in_set(next, conditional.next)
                && !classes.is_in_set(last, conditional.unless_last)
        })
    }
}

impl Look<CharSet> {
    /// The look for `$`, `\b` or a similar assertion, or the message of an error.
    pub(super) fn of_assertion(assertion: hir::Look, is_bytes: bool) -> Result<Self, String> {
        use hir::Look::*;
        let test = match assertion {
            End => return Ok(Look::before_end_or(Vec::new())),
            EndLF => return Ok(Look::before_end_or(vec![LINE_FEED, CARRIAGE_RETURN])),
            EndCRLF => {
                let mut look = Look::before_end_or(vec![CARRIAGE_RETURN]);
                look.conditional = Some(Conditional {
                    next: vec![LINE_FEED],
                    unless_last: vec![CARRIAGE_RETURN],
                });
                return Ok(look);
            }
            WordAscii | WordUnicode => Test::Boundary,
            WordAsciiNegate | WordUnicodeNegate => Test::NoBoundary,
            WordEndAscii | WordEndUnicode => Test::Leaves,
            WordStartAscii | WordStartUnicode => Test::Enters,
            WordEndHalfAscii | WordEndHalfUnicode => Test::NextOutside,
            _ => return Err(NOT_ONE_CHARACTER.into()),
        };
        let is_unicode = hir::LookSet::singleton(assertion).contains_word_unicode();
        let word_pattern = if is_unicode { r"\w" } else { "[0-9A-Za-z_]" };
        let word_class = regex_syntax::parse(word_pattern).map_err(|error| error.to_string())?;
        Look::of_group(&word_class, test, is_bytes)
    }

    /// The look that applies `test` to the characters that `contents` matches, or the message of an
    /// error. `contents` is what stands inside `(?=…)` or `(?!…)`.
    pub(super) fn of_group(contents: &Hir, test: Test, is_bytes: bool) -> Result<Self, String> {
        let mut look = Look {
            set: Vec::new(),
            has_end: false,
            conditional: None,
            test,
        };
        look.add(contents, is_bytes)?;
        Ok(look)
    }

    /// The look that passes at the end of the input, and before any character of `set`.
    fn before_end_or(set: CharSet) -> Self {
        Look {
            set,
            has_end: true,
            conditional: None,
            test: Test::NextInside,
        }
    }

    /// Adds what `hir` matches to the set. Each alternative must be one character, or a `$`.
    fn add(&mut self, hir: &Hir, is_bytes: bool) -> Result<(), &'static str> {
        match hir.kind() {
            HirKind::Literal(hir::Literal(bytes)) => {
                let character = only_character(bytes, is_bytes).ok_or(NOT_ONE_CHARACTER)?;
                self.set.push((character, character));
            }
            HirKind::Class(Class::Bytes(class)) => {
                for range in class.iter() {
                    self.set.push((range.start().into(), range.end().into()));
                }
            }
            HirKind::Class(Class::Unicode(class)) => self.add_characters(class, is_bytes)?,
            HirKind::Look(assertion) => match Look::of_assertion(*assertion, is_bytes) {
                Ok(end) if end.has_end => {
                    self.set.extend(end.set);
                    self.has_end = true;
                    // Only `(?mR)$` has a conditional part, so two such parts never differ.
                    if end.conditional.is_some() {
                        self.conditional = end.conditional;
                    }
                }
                _ => return Err(NOT_ONE_CHARACTER),
            },
            HirKind::Capture(group) if group.name.is_none() => self.add(&group.sub, is_bytes)?,
            HirKind::Alternation(alternatives) => {
                for alternative in alternatives {
                    self.add(alternative, is_bytes)?;
                }
            }
            _ => return Err(NOT_ONE_CHARACTER),
        }
        Ok(())
    }

    /// Adds the characters of `class` to the set. Under `#[bytes]` one byte has to decide, so the
    /// class must have either all the characters above ASCII or none of them.
    fn add_characters(&mut self, class: &ClassUnicode, is_bytes: bool) -> Result<(), &'static str> {
        for range in class.iter() {
            let first = range.start();
            let last = range.end();
            if !is_bytes || last.is_ascii() {
                self.set.push((first.into(), last.into()));
            } else if first <= '\u{80}' && last == char::MAX {
                self.set.push((first.into(), u8::MAX.into()));
            } else {
                return Err(NOT_ONE_CHARACTER);
            }
        }
        Ok(())
    }
}

/// The character that `bytes` spells, if it is exactly one. Under `#[bytes]` that is one byte.
fn only_character(bytes: &[u8], is_bytes: bool) -> Option<u32> {
    let characters: Vec<u32> = match std::str::from_utf8(bytes) {
        Ok(text) if !is_bytes => text.chars().map(u32::from).collect(),
        _ => bytes.iter().copied().map(u32::from).collect(),
    };
    match characters[..] {
        [only] => Some(only),
        _ => None,
    }
}
