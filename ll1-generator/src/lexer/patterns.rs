//! Reads each token's literal or pattern into one small form.

use super::classes::CharSet;
use super::expansion::{Expansion, MUST_FOLLOW, MUST_NOT_FOLLOW};
use super::looks::{Look, Test};
use crate::collections::Numbering;
use crate::grammar::{Grammar, Token, TokenId};
use crate::ids::with_ids;
use crate::report::{Report, cut_short, visible};
use crate::syntax::ast::{Fragment, Layout, Matcher};
use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use regex_syntax::utf8::Utf8Sequences;
use regex_syntax::{Error, ParserBuilder};

/// A set is an index into [`Patterns::sets`].
pub enum Pattern {
    Set(usize),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat {
        item: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        is_lazy: bool,
    },
    /// Nothing is read after it.
    Look(Look<usize>),
    /// Nothing is read before it.
    LineStart,
}

impl Pattern {
    fn can_be_empty(&self) -> bool {
        match self {
            Pattern::Set(_) => false,
            Pattern::Sequence(parts) => parts.iter().all(Pattern::can_be_empty),
            Pattern::Choice(parts) => parts.iter().any(Pattern::can_be_empty),
            Pattern::Repeat { item, min, .. } => *min == 0 || item.can_be_empty(),
            Pattern::Look(_) | Pattern::LineStart => true,
        }
    }
}

/// Whether a part of a pattern has nothing that reads before it, and after it.
#[derive(Clone, Copy)]
struct Ends {
    is_first: bool,
    is_last: bool,
}

pub struct Patterns<'a> {
    /// None for a token with an error, or with no text.
    pub by_token: Vec<Option<Pattern>>,
    pub sets: Vec<CharSet>,
    /// The skipped tokens that start with `\A`.
    pub preambles: Vec<TokenId>,
    pub has_looks: bool,
    numbers: Numbering,
    is_bytes: bool,
    fragments: &'a [Fragment],
    is_fragment_used: Vec<bool>,
}

impl<'a> Patterns<'a> {
    pub fn new(grammar: &Grammar<'a>, report: &mut Report) -> Self {
        let fragments = &grammar.input.fragments;
        let mut patterns = Patterns {
            by_token: Vec::new(),
            sets: Vec::new(),
            preambles: Vec::new(),
            has_looks: false,
            numbers: Numbering::default(),
            is_bytes: grammar.input.attributes.bytes,
            fragments,
            is_fragment_used: vec![false; fragments.len()],
        };
        let are_fragments_sound = patterns.check_fragments(report);
        for (id, token) in with_ids(&grammar.tokens) {
            let pattern = match &token.matcher {
                Matcher::Literal(bytes) => {
                    Some(patterns.literal(bytes, token.attributes.ignore_case))
                }
                Matcher::Pattern(text) if are_fragments_sound || !text.contains("(?&") => patterns
                    .read(id, token, text, report)
                    .map_err(|message| report.error(token.place, message))
                    .ok(),
                Matcher::Layout(Layout::Newline) => Some(Pattern::Choice(
                    ["\r\n", "\r", "\n"]
                        .map(|text| patterns.literal(text.as_bytes(), false))
                        .into(),
                )),
                _ => None,
            };
            patterns.by_token.push(pattern);
        }
        for (fragment, is_used) in fragments.iter().zip(&patterns.is_fragment_used) {
            let name = &fragment.name.text;
            if !is_used
                && !fragment.allows_unused
                && !grammar.input.attributes.allows_unused
                && !name.starts_with('_')
            {
                report.warn(
                    fragment.name.place(),
                    format!("the fragment `{name}` is never used: no token has `(?&{name})`"),
                );
            }
        }
        patterns
    }

    /// Reports the first that has a fault, since those that use it would repeat that.
    fn check_fragments(&self, report: &mut Report) -> bool {
        let fault = |(index, fragment): (usize, &Fragment)| {
            if self.fragments[..index]
                .iter()
                .any(|other| other.name.text == fragment.name.text)
            {
                return Some((
                    0,
                    fragment.name.place(),
                    format!(
                        "`{}` is declared twice: give one of them another name",
                        fragment.name.text
                    ),
                ));
            }
            let message = self.parse(&fragment.pattern, false).err()?;
            Some((
                fragment.pattern.matches("(?&").count(),
                fragment.place,
                message,
            ))
        };
        let first = self
            .fragments
            .iter()
            .enumerate()
            .filter_map(fault)
            .min_by_key(|fault| fault.0);
        first
            .map(|(_, place, message)| report.error(place, message))
            .is_none()
    }

    /// Under `#[bytes]` a pattern is about bytes, unless it can only be about characters.
    fn parse(&self, text: &str, ignores_case: bool) -> Result<(Hir, Expansion), String> {
        let expansion = Expansion::new(text, self.fragments, self.is_bytes && ignores_case)?;
        let parse = |is_unicode: bool| {
            let mut parser = ParserBuilder::new()
                .unicode(is_unicode)
                .utf8(!self.is_bytes)
                .case_insensitive(ignores_case)
                .build();
            parser
                .parse(&expansion.text)
                .map_err(|error| describe(&error, text, &expansion))
        };
        let hir = parse(!self.is_bytes).or_else(|error| {
            if self.is_bytes {
                parse(true)
            } else {
                Err(error)
            }
        })?;
        Ok((hir, expansion))
    }

    fn read(
        &mut self,
        id: TokenId,
        token: &Token,
        text: &str,
        report: &mut Report,
    ) -> Result<Pattern, String> {
        const EMPTY: &str = "this pattern matches the empty text, so scanning would never move on: make it need a character, as with `+` for `*`";
        let (mut hir, expansion) = self.parse(text, token.attributes.ignore_case)?;
        expansion
            .fragments
            .iter()
            .for_each(|&index| self.is_fragment_used[index] = true);
        if let Some(rest) = after_input_start(&hir).filter(|_| can_be_preamble(token)) {
            if !expansion.text.contains(r"\A") {
                report.warn(token.place, "this `^` matches only at the start of the input: write `\\A` if that is meant, or `(?m)^` for the start of every line");
            }
            self.preambles.push(id);
            hir = rest;
        }
        let pattern = self.convert(
            &hir,
            Ends {
                is_first: true,
                is_last: true,
            },
        )?;
        match hir.properties().minimum_len() {
            Some(_) if pattern.can_be_empty() => return Err(EMPTY.into()),
            None if matches!(hir.kind(), HirKind::Class(_)) => return Err("this pattern matches no text at all".into()),
            None if pattern.can_be_empty() => report.warn(token.place, "this pattern matches the empty text, which is never a token: make it need a character, as with `+` for `*`"),
            _ => {}
        }
        Ok(pattern)
    }

    fn number(&mut self, ranges: CharSet) -> usize {
        let mut key = Vec::new();
        for &(low, high) in &ranges {
            key.extend_from_slice(&[low as usize, high as usize]);
        }
        let number = self.numbers.number(&key);
        if number == self.sets.len() {
            self.sets.push(ranges);
        }
        number
    }

    fn set(&mut self, ranges: CharSet) -> Pattern {
        Pattern::Set(self.number(ranges))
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
            parts.extend(
                chunk
                    .invalid()
                    .iter()
                    .map(|&byte| self.set(vec![(byte.into(), byte.into())])),
            );
        }
        Pattern::Sequence(parts)
    }

    fn characters(&mut self, class: &ClassUnicode) -> Pattern {
        if !self.is_bytes || class.is_ascii() {
            return self.set(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()))
                    .collect(),
            );
        }
        let mut encodings = Vec::new();
        for sequence in class
            .iter()
            .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
        {
            let bytes = sequence
                .as_slice()
                .iter()
                .map(|range| self.set(vec![(range.start.into(), range.end.into())]));
            encodings.push(Pattern::Sequence(bytes.collect()));
        }
        Pattern::Choice(encodings)
    }

    fn look(
        &mut self,
        Look { set, has_end, test }: Look<CharSet>,
        ends: Ends,
    ) -> Result<Pattern, String> {
        if !ends.is_last {
            return Err("a pattern can look ahead only where nothing of it comes later: a token starts where the last one ended, so move this to the end or remove it".into());
        }
        self.has_looks = true;
        Ok(Pattern::Look(Look {
            set: self.number(set),
            has_end,
            test,
        }))
    }

    /// The depth is bounded by the limit on nesting in `regex_syntax`.
    fn convert(&mut self, hir: &Hir, ends: Ends) -> Result<Pattern, String> {
        Ok(match hir.kind() {
            HirKind::Empty => Pattern::Sequence(Vec::new()),
            HirKind::Look(hir::Look::StartLF | hir::Look::StartCRLF) if ends.is_first => {
                Pattern::LineStart
            }
            HirKind::Look(hir::Look::Start | hir::Look::StartLF | hir::Look::StartCRLF) => {
                return Err("a pattern can start with `(?m)^`, for the start of a line, and a plain `skip` with `\\A`, for the start of the input; neither can stand elsewhere".into());
            }
            HirKind::Look(look) => self.look(Look::of_assertion(*look, self.is_bytes)?, ends)?,
            HirKind::Literal(literal) => self.literal(&literal.0, false),
            HirKind::Class(Class::Unicode(class)) => self.characters(class),
            HirKind::Class(Class::Bytes(class)) => self.set(
                class
                    .iter()
                    .map(|range| (range.start().into(), range.end().into()))
                    .collect(),
            ),
            HirKind::Capture(capture) => match test_of(capture) {
                Some(test) => {
                    self.look(Look::of_group(&capture.sub, test, self.is_bytes)?, ends)?
                }
                None => self.convert(&capture.sub, ends)?,
            },
            HirKind::Concat(parts) => {
                let (first, last) = (
                    parts.iter().position(reads).unwrap_or(parts.len()),
                    parts.iter().rposition(reads).unwrap_or(0),
                );
                let convert = |(index, part): (usize, &Hir)| {
                    self.convert(
                        part,
                        Ends {
                            is_first: ends.is_first && index <= first,
                            is_last: ends.is_last && index >= last,
                        },
                    )
                };
                Pattern::Sequence(
                    parts
                        .iter()
                        .enumerate()
                        .map(convert)
                        .collect::<Result<_, _>>()?,
                )
            }
            HirKind::Alternation(parts) => Pattern::Choice(
                parts
                    .iter()
                    .map(|part| self.convert(part, ends))
                    .collect::<Result<_, _>>()?,
            ),
            HirKind::Repetition(repeat) => {
                let inner = if repeat.max == Some(1) {
                    ends
                } else {
                    Ends {
                        is_first: false,
                        is_last: false,
                    }
                };
                let is_lazy = !repeat.greedy && repeat.max != Some(repeat.min);
                Pattern::Repeat {
                    item: Box::new(self.convert(&repeat.sub, inner)?),
                    min: repeat.min,
                    max: repeat.max,
                    is_lazy,
                }
            }
        })
    }
}

/// What a group stands for, if `Expansion` has made it of a look ahead.
fn test_of(capture: &hir::Capture) -> Option<Test> {
    let name = capture.name.as_deref()?;
    [
        (MUST_FOLLOW, Test::Inside),
        (MUST_NOT_FOLLOW, Test::Outside),
    ]
    .into_iter()
    .find(|kind| name.starts_with(kind.0))
    .map(|kind| kind.1)
}

/// Whether it can take a character into the match.
fn reads(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => true,
        HirKind::Capture(capture) if test_of(capture).is_some() => false,
        kind => kind.subs().iter().any(reads),
    }
}

/// The rest of a pattern that starts with `\A`.
fn after_input_start(hir: &Hir) -> Option<Hir> {
    let HirKind::Concat(parts) = hir.kind() else {
        return None;
    };
    (*parts[0].kind() == HirKind::Look(hir::Look::Start)).then(|| Hir::concat(parts[1..].to_vec()))
}

fn can_be_preamble(token: &Token) -> bool {
    token.is_skip
        && token.attributes.extend.is_none()
        && token.attributes.when.is_none()
        && token
            .modes
            .iter()
            .all(|entry| entry.mode == ll1_format::ModeId::MAIN && entry.switch.pushes.is_none())
}

fn describe(error: &Error, text: &str, expansion: &Expansion) -> String {
    let (cause, span) = match error {
        Error::Parse(error) => (error.kind().to_string(), error.span()),
        Error::Translate(error) => (error.kind().to_string(), error.span()),
        _ => return format!("bad pattern: {}", visible(error.to_string().as_bytes())),
    };
    let written = |offset: usize| expansion.offsets.get(offset).copied().unwrap_or(text.len());
    let (start, end) = (written(span.start.offset), written(span.end.offset));
    let place = text[..start].chars().count() + 1;
    format!(
        "bad pattern: {cause}, at character {place}: `{}`",
        cut_short(text.get(start..end).unwrap_or(""))
    )
}
