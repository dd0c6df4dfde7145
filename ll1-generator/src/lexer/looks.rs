//! What a pattern asks of the character after its match.

use super::classes::CharSet;
use regex_syntax::hir::{self, Class, Hir, HirKind};

/// A test of the last character of a match and of the next.
#[derive(Clone)]
pub struct Look<Set> {
    pub set: Set,
    /// Whether the end of the input counts as a character of the set.
    pub has_end: bool,
    pub test: Test,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Inside,
    Outside,
    Border,
    NoBorder,
    Leaves,
    Enters,
}

impl Test {
    /// `last` and `next` say whether those characters are in the set.
    pub fn passes(self, last: bool, next: bool) -> bool {
        match self {
            Test::Inside => next,
            Test::Outside => !next,
            Test::Border => last != next,
            Test::NoBorder => last == next,
            Test::Leaves => last && !next,
            Test::Enters => !last && next,
        }
    }

    pub fn looks_behind(self) -> bool {
        !matches!(self, Test::Inside | Test::Outside)
    }
}

const ONE_CHARACTER: &str = "a pattern looks at one character after its match, or one byte under `#[bytes]`: write a class, as in `(?![a-z])`; to see more, use `#[contextual]` or `#[extend]`";

impl Look<CharSet> {
    /// `$`, `\b` and their kin.
    pub fn of_assertion(look: hir::Look, is_bytes: bool) -> Result<Self, String> {
        use hir::Look::*;
        let test = match look {
            End => {
                return Ok(Look {
                    set: Vec::new(),
                    has_end: true,
                    test: Test::Inside,
                });
            }
            EndLF | EndCRLF => {
                return Ok(Look {
                    set: vec![(10, 10), (13, 13)],
                    has_end: true,
                    test: Test::Inside,
                });
            }
            WordAscii | WordUnicode => Test::Border,
            WordAsciiNegate | WordUnicodeNegate => Test::NoBorder,
            WordEndAscii | WordEndUnicode => Test::Leaves,
            WordStartAscii | WordStartUnicode => Test::Enters,
            WordEndHalfAscii | WordEndHalfUnicode => Test::Outside,
            _ => return Err(ONE_CHARACTER.into()),
        };
        let is_unicode = hir::LookSet::singleton(look).contains_word_unicode();
        let word = regex_syntax::parse(if is_unicode { r"\w" } else { "[0-9A-Za-z_]" })
            .map_err(|error| error.to_string())?;
        Ok(Look {
            test,
            ..Look::of_group(&word, test, is_bytes)?
        })
    }

    /// `(?=inside)` or `(?!inside)`.
    pub fn of_group(inside: &Hir, test: Test, is_bytes: bool) -> Result<Self, String> {
        let mut look = Look {
            set: Vec::new(),
            has_end: false,
            test,
        };
        look.add(inside, is_bytes).ok_or(ONE_CHARACTER)?;
        Ok(look)
    }

    fn add(&mut self, hir: &Hir, is_bytes: bool) -> Option<()> {
        match hir.kind() {
            HirKind::Literal(literal) => {
                let characters: Vec<u32> = match std::str::from_utf8(&literal.0) {
                    Ok(text) if !is_bytes => text.chars().map(u32::from).collect(),
                    _ => literal.0.iter().map(|&byte| byte.into()).collect(),
                };
                let [only] = characters[..] else { return None };
                self.set.push((only, only));
            }
            HirKind::Class(Class::Bytes(class)) => self.set.extend(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into())),
            ),
            HirKind::Class(Class::Unicode(class)) => {
                for range in class.iter() {
                    self.set
                        .push(match (range.start().into(), range.end().into()) {
                            (low @ ..=0x80, 0x10_FFFF) if is_bytes => (low, 0xFF),
                            (_, 0x80..) if is_bytes => return None,
                            range => range,
                        });
                }
            }
            HirKind::Look(look) => {
                let end = Look::of_assertion(*look, is_bytes)
                    .ok()
                    .filter(|look| look.has_end)?;
                self.set.extend(end.set);
                self.has_end = true;
            }
            HirKind::Capture(capture) if capture.name.is_none() => {
                self.add(&capture.sub, is_bytes)?
            }
            HirKind::Alternation(parts) => {
                parts.iter().try_for_each(|part| self.add(part, is_bytes))?
            }
            _ => return None,
        }
        Some(())
    }
}
