//! Reads each token's literal or pattern into one small form, [`Pattern`].
//!
//! A pattern passes three stages. `expansion` rewrites what ll1 adds to the syntax of the `regex`
//! crate, `parse` hands the result to `regex_syntax`, and `translate` turns that library's tree
//! into a [`Pattern`]. This file drives the stages, and reports what is wrong with a single token.

mod expansion;
mod fragments;
mod looks;
mod parse;
mod pieces;
mod translate;

pub use looks::Look;

use super::classes::{CharSet, SetId};
use crate::grammar::{Grammar, Token, TokenId};
use crate::ids::with_ids;
use crate::report::Report;
use crate::syntax::ast::{Layout, Matcher};
use ll1_format::ModeId;
use parse::{Case, Parsed, PatternParser};
use regex_syntax::hir::{self, Hir, HirKind};
use translate::Translator;

/// What a token matches. Under `#[bytes]`, each "character" is a byte.
pub enum Pattern {
    /// One character of a set, which is an index into [`Patterns::sets`].
    Set(SetId),
    Sequence(Vec<Pattern>),
    /// One of several alternatives, in order of preference.
    Choice(Vec<Pattern>),
    Repeat(Repeat),
    /// A test of the next character, such as `(?!\.)` or `\b`. Nothing is read after it.
    Look(Look<SetId>),
    /// `(?m)^`. Nothing is read before it.
    LineStart,
}

/// `item{min,max}`, which also stands for `?`, `*` and `+`.
pub struct Repeat {
    pub item: Box<Pattern>,
    pub min: u32,
    /// `None` if there is no upper bound.
    pub max: Option<u32>,
    /// Whether fewer rounds are preferred to more, as in `.*?`.
    pub is_lazy: bool,
}

impl Pattern {
    fn can_be_empty(&self) -> bool {
        match self {
            Pattern::Set(_) => false,
            Pattern::Sequence(parts) => parts.iter().all(Pattern::can_be_empty),
            Pattern::Choice(alternatives) => alternatives.iter().any(Pattern::can_be_empty),
            Pattern::Repeat(repeat) => repeat.min == 0 || repeat.item.can_be_empty(),
            Pattern::Look(_) | Pattern::LineStart => true,
        }
    }
}

/// The patterns of all tokens of a grammar.
pub struct Patterns {
    /// For each token, its pattern. It is `None` if the token has an error, or has no text.
    pub by_token: Vec<Option<Pattern>>,
    /// The distinct sets of characters that the patterns use.
    pub sets: Vec<CharSet>,
    /// The skipped tokens that start with `\A`, which are tried only at the start of the input.
    /// Their patterns leave the `\A` out.
    pub preambles: Vec<TokenId>,
}

impl Patterns {
    /// Reads all tokens, and reports the faults of each pattern and fragment.
    pub fn new(grammar: &Grammar<'_>, report: &mut Report) -> Self {
        let input = grammar.input;
        let parser = PatternParser {
            fragments: &input.fragments,
            is_bytes: input.attributes.bytes,
        };
        let fragment_fault = fragments::root_fault(&parser);
        let mut reader = Reader {
            parser,
            translator: Translator::new(input.attributes.bytes),
            preambles: Vec::new(),
            has_faulty_fragment: fragment_fault.is_some(),
            is_fragment_used: vec![false; input.fragments.len()],
        };
        if let Some(fault) = fragment_fault {
            report.errors.push(fault);
        }

        let mut by_token = Vec::new();
        for (id, token) in with_ids(&grammar.tokens) {
            by_token.push(reader.read_token(id, token, report));
        }
        fragments::warn_of_unused(input, &reader.is_fragment_used, report);
        Patterns {
            by_token,
            sets: reader.translator.into_sets(),
            preambles: reader.preambles,
        }
    }

    /// Whether the lexer looks for `token` wherever a token can start in one of its modes.
    pub fn is_scanned(&self, token: TokenId) -> bool {
        self.by_token[token].is_some() && !self.preambles.contains(&token)
    }
}

/// Reads the tokens one by one.
struct Reader<'a> {
    parser: PatternParser<'a>,
    translator: Translator,
    preambles: Vec<TokenId>,
    has_faulty_fragment: bool,
    /// For each fragment, whether a token has used it so far.
    is_fragment_used: Vec<bool>,
}

impl Reader<'_> {
    /// The pattern of `token`, or `None` if it has an error or has no text.
    fn read_token(&mut self, id: TokenId, token: &Token, report: &mut Report) -> Option<Pattern> {
        match &token.matcher {
            Matcher::Literal(bytes) => Some(self.translator.literal(bytes, Case::of(token))),
            // The fragment's error has been reported, and this token might only repeat it.
            Matcher::Pattern(text) if self.has_faulty_fragment && text.contains("(?&") => None,
            Matcher::Pattern(text) => match self.read_pattern(id, token, text, report) {
                Ok(pattern) => Some(pattern),
                Err(message) => {
                    report.error(token.place, message);
                    None
                }
            },
            Matcher::Layout(Layout::Newline) => Some(Pattern::Choice(vec![
                self.translator.literal(b"\r\n", Case::Exact),
                self.translator.literal(b"\r", Case::Exact),
                self.translator.literal(b"\n", Case::Exact),
            ])),
            _ => None,
        }
    }

    /// Reads `text`, the pattern of `token`. Warnings go to `report`, and an error is returned.
    fn read_pattern(
        &mut self,
        id: TokenId,
        token: &Token,
        text: &str,
        report: &mut Report,
    ) -> Result<Pattern, String> {
        let Parsed {
            mut hir,
            expansion,
            warning,
        } = self.parser.parse(text, Case::of(token))?;
        if let Some(warning) = warning {
            report.warn(token.place, warning);
        }
        for &fragment in &expansion.used_fragments {
            self.is_fragment_used[fragment] = true;
        }
        if let Some(rest) = preamble_pattern(token, &hir) {
            if !expansion.text.contains(r"\A") {
                report.warn(
                    token.place,
                    "this `^` matches only at the start of the input: write `\\A` if that is \
                     meant, or `(?m)^` for the start of every line",
                );
            }
            self.preambles.push(id);
            hir = rest;
        }
        let pattern = self.translator.pattern(&hir)?;
        check_needs_text(token, &hir, &pattern, report)?;
        Ok(pattern)
    }
}

/// Complains if `pattern`, the translation of `hir`, matches the empty text or nothing at all.
fn check_needs_text(
    token: &Token,
    hir: &Hir,
    pattern: &Pattern,
    report: &mut Report,
) -> Result<(), String> {
    // `regex_syntax` gives no minimum length to a pattern with an empty class, such as `[a&&b]`.
    let has_empty_class = hir.properties().minimum_len().is_none();
    if has_empty_class && matches!(hir.kind(), HirKind::Class(_)) {
        return Err("this pattern matches no text at all".into());
    }
    if !pattern.can_be_empty() {
        return Ok(());
    }
    let help = "make it need a character, as with `+` for `*`";
    if !has_empty_class {
        return Err(format!(
            "this pattern matches the empty text, so scanning would never move on: {help}"
        ));
    }
    let message = format!("this pattern matches the empty text, which is never a token: {help}");
    report.warn(token.place, message);
    Ok(())
}

/// The rest of `hir` after a leading `\A`, if it has one and `token` is allowed to.
fn preamble_pattern(token: &Token, hir: &Hir) -> Option<Hir> {
    let HirKind::Concat(parts) = hir.kind() else {
        return None;
    };
    let starts_input = *parts[0].kind() == HirKind::Look(hir::Look::Start);
    if !starts_input || !can_be_preamble(token) {
        return None;
    }
    Some(Hir::concat(parts[1..].to_vec()))
}

/// Whether `token` is a plain `skip`: one in the mode `main` that runs no code and pushes no mode.
fn can_be_preamble(token: &Token) -> bool {
    let runs_code = token.attributes.extend.is_some() || token.attributes.when.is_some();
    let stays_in_main = token
        .modes
        .iter()
        .all(|entry| entry.mode == ModeId::MAIN && entry.switch.pushes.is_none());
    token.is_skip && !runs_code && stays_in_main
}
