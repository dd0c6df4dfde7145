//! Turns literals, and the syntax trees of `regex_syntax`, into [`Pattern`]s.
//!
//! Every character becomes a numbered set, so `a[0-9]` is a sequence of two sets. Under `#[bytes]`
//! a character above ASCII becomes the bytes of its UTF-8. Assertions are checked here too: `(?m)^`
//! may stand only before all that a pattern reads, and a look only after it.

use super::expansion::lookahead_test;
use super::looks::{Conditional, Look};
use super::parse::Case;
use super::{Pattern, Repeat};
use crate::collections::Numbering;
use crate::lexer::classes::{CharSet, SetId};
use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;

const MISPLACED_START: &str = "a pattern can start with `(?m)^`, for the start of a line, and a \
    plain `skip` with `\\A`, for the start of the input; neither can stand elsewhere";

const MISPLACED_LOOK: &str = "a pattern can look ahead only where nothing of it comes later: a \
    token starts where the last one ended, so move this to the end or remove it";

/// Where a part stands in its pattern.
#[derive(Clone, Copy)]
struct Placement {
    /// Whether nothing can be read before the part.
    is_first: bool,
    /// Whether nothing can be read after the part.
    is_last: bool,
}

impl Placement {
    const WHOLE: Placement = Placement {
        is_first: true,
        is_last: true,
    };
    const MIDDLE: Placement = Placement {
        is_first: false,
        is_last: false,
    };
}

/// Translates the tokens of one grammar, and collects the sets of characters that they use.
pub struct Translator {
    is_bytes: bool,
    sets: Vec<CharSet>,
    /// Finds the index of a set in `sets`.
    set_numbers: Numbering,
}

impl Translator {
    pub fn new(is_bytes: bool) -> Self {
        Translator {
            is_bytes,
            sets: Vec::new(),
            set_numbers: Numbering::default(),
        }
    }

    /// The sets that the translated patterns refer to.
    pub fn into_sets(self) -> Vec<CharSet> {
        self.sets
    }

    /// Translates a whole pattern, or returns the message of its error.
    pub fn pattern(&mut self, hir: &Hir) -> Result<Pattern, String> {
        self.part(hir, Placement::WHOLE)
    }

    /// The pattern that matches `bytes`, which under `#[bytes]` need not be UTF-8.
    pub fn literal(&mut self, bytes: &[u8], case: Case) -> Pattern {
        let mut parts = Vec::new();
        for chunk in bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                parts.push(self.characters(&spellings_of(character, case)));
            }
            for &byte in chunk.invalid() {
                parts.push(self.byte_range(byte, byte));
            }
        }
        Pattern::Sequence(parts)
    }

    /// Translates one part of a pattern. The limit on nesting in `regex_syntax` bounds the
    /// recursion.
    fn part(&mut self, hir: &Hir, placement: Placement) -> Result<Pattern, String> {
        match hir.kind() {
            HirKind::Empty => Ok(Pattern::Sequence(Vec::new())),
            HirKind::Literal(hir::Literal(bytes)) => Ok(self.literal(bytes, Case::Exact)),
            HirKind::Class(Class::Unicode(class)) => Ok(self.characters(class)),
            HirKind::Class(Class::Bytes(class)) => {
                let ranges = class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()));
                Ok(Pattern::Set(self.set_id(ranges.collect())))
            }
            HirKind::Look(assertion) => self.assertion(*assertion, placement),
            HirKind::Capture(group) => match lookahead_test(group) {
                Some(test) => {
                    let look = Look::of_group(&group.sub, test, self.is_bytes)?;
                    self.look(look, placement)
                }
                None => self.part(&group.sub, placement),
            },
            HirKind::Concat(parts) => self.sequence(parts, placement),
            HirKind::Alternation(alternatives) => {
                let mut patterns = Vec::new();
                for alternative in alternatives {
                    patterns.push(self.part(alternative, placement)?);
                }
                Ok(Pattern::Choice(patterns))
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, placement),
        }
    }

    fn sequence(&mut self, parts: &[Hir], placement: Placement) -> Result<Pattern, String> {
        let first_reading_part = parts.iter().position(can_read).unwrap_or(parts.len());
        let last_reading_part = parts.iter().rposition(can_read).unwrap_or(0);
        let mut patterns = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let placement_of_part = Placement {
                is_first: placement.is_first && index <= first_reading_part,
                is_last: placement.is_last && index >= last_reading_part,
            };
            patterns.push(self.part(part, placement_of_part)?);
        }
        Ok(Pattern::Sequence(patterns))
    }

    fn repetition(
        &mut self,
        repetition: &hir::Repetition,
        placement: Placement,
    ) -> Result<Pattern, String> {
        // An item that can repeat may have another round before it and after it.
        let placement_of_item = match repetition.max {
            Some(1) => placement,
            _ => Placement::MIDDLE,
        };
        let has_fixed_count = repetition.max == Some(repetition.min);
        Ok(Pattern::Repeat(Repeat {
            item: Box::new(self.part(&repetition.sub, placement_of_item)?),
            min: repetition.min,
            max: repetition.max,
            is_lazy: !repetition.greedy && !has_fixed_count,
        }))
    }

    /// Translates `^`, `$`, `\b` or another assertion of the `regex` crate.
    fn assertion(&mut self, assertion: hir::Look, placement: Placement) -> Result<Pattern, String> {
        use hir::Look::{Start, StartCRLF, StartLF};
        match assertion {
            StartLF | StartCRLF if placement.is_first => Ok(Pattern::LineStart),
            Start | StartLF | StartCRLF => Err(MISPLACED_START.into()),
            _ => self.look(Look::of_assertion(assertion, self.is_bytes)?, placement),
        }
    }

    fn look(&mut self, look: Look<CharSet>, placement: Placement) -> Result<Pattern, String> {
        if !placement.is_last {
            return Err(MISPLACED_LOOK.into());
        }
        let conditional = look.conditional.map(|conditional| Conditional {
            next: self.set_id(conditional.next),
            unless_last: self.set_id(conditional.unless_last),
        });
        Ok(Pattern::Look(Look {
            set: self.set_id(look.set),
            has_end: look.has_end,
            conditional,
            test: look.test,
        }))
    }

    /// The pattern for one character of `class`. Under `#[bytes]` it matches that character's
    /// UTF-8.
    fn characters(&mut self, class: &ClassUnicode) -> Pattern {
        if !self.is_bytes || class.is_ascii() {
            let ranges = class
                .iter()
                .map(|range| (range.start().into(), range.end().into()));
            return Pattern::Set(self.set_id(ranges.collect()));
        }
        let mut encodings = Vec::new();
        for range in class.iter() {
            for sequence in Utf8Sequences::new(range.start(), range.end()) {
                let mut parts = Vec::new();
                for bytes in sequence.as_slice() {
                    parts.push(self.byte_range(bytes.start, bytes.end));
                }
                encodings.push(Pattern::Sequence(parts));
            }
        }
        Pattern::Choice(encodings)
    }

    /// The pattern for one byte in `first..=last`.
    fn byte_range(&mut self, first: u8, last: u8) -> Pattern {
        Pattern::Set(self.set_id(vec![(first.into(), last.into())]))
    }

    /// The index of `set`, which is added if it is new.
    fn set_id(&mut self, set: CharSet) -> SetId {
        let mut key = Vec::new();
        for &(first, last) in &set {
            key.extend_from_slice(&[first as usize, last as usize]);
        }
        let id = self.set_numbers.number(&key);
        if id == self.sets.len() {
            self.sets.push(set);
        }
        id
    }
}

/// The characters that stand for `character` in a literal.
fn spellings_of(character: char, case: Case) -> ClassUnicode {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    if case == Case::Ignored {
        class.case_fold_simple();
        // A keyword with a `k` is not meant to be spelled with the Kelvin sign.
        if character.is_ascii() {
            class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7F')]));
        }
    }
    class
}

/// Whether `hir` can take a character into the match. Assertions and lookaheads cannot.
fn can_read(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => true,
        HirKind::Capture(group) if lookahead_test(group).is_some() => false,
        kind => kind.subs().iter().any(can_read),
    }
}
