//! Reads each token's literal or pattern into one small form.

use crate::collections::Numbering;
use crate::grammar::{Token, TokenId};
use crate::ids::with_ids;
use crate::report::{Report, visible};
use crate::syntax::ast::Matcher;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};
use regex_syntax::utf8::Utf8Sequences;
use regex_syntax::{Error, ParserBuilder};

/// Characters, or bytes under `#[bytes]`, as inclusive ranges.
pub type CharSet = Vec<(u32, u32)>;

pub enum Pattern {
    /// An index into [`Patterns::sets`].
    Set(usize),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        item: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        is_lazy: bool,
    },
}

pub struct Patterns {
    /// None for a token with an error.
    pub by_token: Vec<Option<Pattern>>,
    pub sets: Vec<CharSet>,
    /// The skipped tokens that start with `\A`.
    pub preambles: Vec<TokenId>,
    numbers: Numbering,
    is_bytes: bool,
}

impl Patterns {
    pub fn new(tokens: &[Token], is_bytes: bool, report: &mut Report) -> Self {
        let mut patterns = Patterns {
            by_token: Vec::new(),
            sets: Vec::new(),
            preambles: Vec::new(),
            numbers: Numbering::default(),
            is_bytes,
        };
        for (id, token) in with_ids(&tokens) {
            let ignores_case = token.attributes.ignore_case;
            let pattern = match &token.matcher {
                Matcher::Literal(bytes) => Some(patterns.literal(bytes, ignores_case)),
                Matcher::Pattern(text) => {
                    let hir =
                        parse(text, is_bytes, token).map_err(|message| report.error(token.place, message));
                    patterns.preambles.extend(
                        hir.as_ref().is_ok_and(|hir| !hir.properties().look_set().is_empty()).then_some(id),
                    );
                    hir.ok().map(|hir| patterns.convert(&hir))
                }
                Matcher::External(_) | Matcher::Broken => None,
            };
            patterns.by_token.push(pattern);
        }
        patterns
    }

    fn set(&mut self, ranges: CharSet) -> Pattern {
        let mut key = Vec::new();
        for &(low, high) in &ranges {
            key.extend_from_slice(&[low as usize, high as usize]);
        }
        let number = self.numbers.number(&key);
        if number == self.sets.len() {
            self.sets.push(ranges);
        }
        Pattern::Set(number)
    }

    fn literal(&mut self, bytes: &[u8], ignores_case: bool) -> Pattern {
        let mut parts = Vec::new();
        for chunk in bytes.utf8_chunks() {
            for c in chunk.valid().chars() {
                let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
                if ignores_case {
                    class.case_fold_simple();
                    // A keyword with a `k` is not meant to be spelt with the Kelvin sign.
                    let limit = if c.is_ascii() { '\x7F' } else { char::MAX };
                    class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', limit)]));
                }
                parts.push(self.characters(&class));
            }
            parts.extend(chunk.invalid().iter().map(|&byte| self.set(vec![(byte.into(), byte.into())])));
        }
        Pattern::Sequence(parts)
    }

    fn characters(&mut self, class: &ClassUnicode) -> Pattern {
        if !self.is_bytes || class.is_ascii() {
            return self.set(class.iter().map(|range| (range.start().into(), range.end().into())).collect());
        }
        let mut encodings = Vec::new();
        for sequence in class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())) {
            let bytes = sequence
                .as_slice()
                .iter()
                .map(|range| self.set(vec![(range.start.into(), range.end.into())]));
            encodings.push(Pattern::Sequence(bytes.collect()));
        }
        Pattern::Choice(encodings)
    }

    /// The depth is bounded by the limit on nesting in `regex_syntax`.
    fn convert(&mut self, hir: &Hir) -> Pattern {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Pattern::Sequence(Vec::new()),
            HirKind::Literal(literal) => self.literal(&literal.0, false),
            HirKind::Class(Class::Unicode(class)) => self.characters(class),
            HirKind::Class(Class::Bytes(class)) => {
                self.set(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
            }
            HirKind::Capture(capture) => self.convert(&capture.sub),
            HirKind::Concat(parts) => {
                Pattern::Sequence(parts.iter().map(|part| self.convert(part)).collect())
            }
            HirKind::Alternation(parts) => {
                Pattern::Choice(parts.iter().map(|part| self.convert(part)).collect())
            }
            HirKind::Repetition(repeat) => {
                let is_lazy = !repeat.greedy && repeat.max != Some(repeat.min);
                Pattern::Repeat {
                    item: Box::new(self.convert(&repeat.sub)),
                    min: repeat.min,
                    max: repeat.max,
                    is_lazy,
                }
            }
        }
    }
}

/// Under `#[bytes]` a pattern is about bytes, unless it can only be about characters.
fn parse(text: &str, is_bytes: bool, token: &Token) -> Result<Hir, String> {
    let parse = |is_unicode: bool| {
        let mut parser = ParserBuilder::new()
            .unicode(is_unicode)
            .utf8(!is_bytes)
            .case_insensitive(token.attributes.ignore_case)
            .build();
        parser.parse(text).map_err(|error| describe(&error, text))
    };
    let hir = parse(!is_bytes).or_else(|error| if is_bytes { parse(true) } else { Err(error) })?;
    let properties = hir.properties();
    let can_be_preamble = token.is_skip
        && token.attributes.extend.is_none()
        && token
            .modes
            .iter()
            .all(|entry| entry.mode == ll1_format::ModeId::MAIN && entry.switch.pushes.is_none());
    let has_look = |hir: &Hir| !hir.properties().look_set().is_empty();
    let looks = match hir.kind() {
        HirKind::Concat(parts) if can_be_preamble && *parts[0].kind() == HirKind::Look(Look::Start) => {
            parts[1..].iter().any(has_look)
        }
        _ => has_look(&hir),
    };
    Err(match properties.minimum_len() {
        _ if looks => "a pattern cannot look around it: a token starts where the last one ended, and the longest match \
            ends it; only a plain `skip` can start with `\\A`, for the start of the input"
            .into(),
        Some(0) => "this pattern matches the empty text, so scanning would never move on: make it need a character, as with `+` for `*`".into(),
        None if matches!(hir.kind(), HirKind::Class(_)) => "this pattern matches no text at all".into(),
        _ => return Ok(hir),
    })
}

fn describe(error: &Error, text: &str) -> String {
    let (cause, span) = match error {
        Error::Parse(error) => (error.kind().to_string(), error.span()),
        Error::Translate(error) => (error.kind().to_string(), error.span()),
        _ => return format!("bad pattern: {}", visible(error.to_string().as_bytes())),
    };
    let piece = text.get(span.start.offset..span.end.offset).unwrap_or("");
    let place = text[..span.start.offset].chars().count() + 1;
    format!("bad pattern: {cause}, at character {place}: `{}`", crate::report::cut_short(piece))
}
