//! Parses the text of a pattern with `regex_syntax`, and words that library's errors for the user.

use super::expansion::Expansion;
use crate::grammar::Token;
use crate::report::{cut_short, visible};
use crate::syntax::ast::Fragment;
use regex_syntax::hir::Hir;
use regex_syntax::{Error, ParserBuilder};

/// Whether a literal or a pattern tells upper case from lower case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Exact,
    Ignored,
}

impl Case {
    pub fn of(token: &Token) -> Case {
        if token.attributes.ignore_case {
            Case::Ignored
        } else {
            Case::Exact
        }
    }
}

/// What a class, a `.` or an escape such as `\xFF` stands for, where no flag in the pattern says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Alphabet {
    Bytes,
    Characters,
}

/// A pattern's syntax tree, and the expanded text that it was parsed from.
pub struct Parsed {
    pub hir: Hir,
    pub expansion: Expansion,
    /// What the user should know about how the pattern was understood.
    pub warning: Option<String>,
}

/// Parses the patterns of one grammar.
pub struct PatternParser<'a> {
    pub fragments: &'a [Fragment],
    /// Whether the grammar has `#[bytes]`.
    pub is_bytes: bool,
}

impl PatternParser<'_> {
    /// Parses the pattern `text`, or returns the message of its error.
    ///
    /// Under `#[bytes]` a pattern is about bytes, unless it can only be about characters, as one
    /// with `\p{L}` is.
    pub fn parse(&self, text: &str, case: Case) -> Result<Parsed, String> {
        let marks_letters = self.is_bytes && case == Case::Ignored;
        let expansion = Expansion::new(text, self.fragments, marks_letters)?;
        let parse_over = |alphabet: Alphabet| {
            let mut parser = ParserBuilder::new()
                .unicode(alphabet == Alphabet::Characters)
                .utf8(!self.is_bytes)
                .case_insensitive(case == Case::Ignored)
                .build();
            parser
                .parse(&expansion.text)
                .map_err(|error| describe(&error, text, &expansion))
        };
        if self.is_bytes {
            if let Ok(hir) = parse_over(Alphabet::Bytes) {
                return Ok(Parsed {
                    hir,
                    expansion,
                    warning: None,
                });
            }
        }
        let hir = parse_over(Alphabet::Characters)?;
        let warning = match expansion.unflagged_byte {
            Some(byte) if self.is_bytes => Some(not_a_byte(byte)),
            _ => None,
        };
        Ok(Parsed {
            hir,
            expansion,
            warning,
        })
    }
}

/// The warning for an escape such as `\xFF` under `#[bytes]`, where a class such as `[é]` has made
/// the whole pattern one about characters. The `regex` crate reads it as a character too, and with
/// Unicode turned off refuses the pattern.
fn not_a_byte(byte: u8) -> String {
    format!(
        "this pattern has a Unicode class, so its `\\x{byte:X}` is the character U+00{byte:X}, \
         which takes two bytes: for the one byte write `(?-u:\\x{byte:X})` outside any class, or \
         for the character `\\u{{{byte:X}}}`"
    )
}

/// The message for an `error` in `expansion`. It quotes `text`, the pattern as the user wrote it.
fn describe(error: &Error, text: &str, expansion: &Expansion) -> String {
    let (cause, span) = match error {
        Error::Parse(error) => (error.kind().to_string(), error.span()),
        Error::Translate(error) => (error.kind().to_string(), error.span()),
        _ => return format!("bad pattern: {}", visible(error.to_string().as_bytes())),
    };
    let start = expansion
        .written_offset(span.start.offset)
        .unwrap_or(text.len());
    let end = expansion
        .written_offset(span.end.offset)
        .unwrap_or(text.len());
    let column = text[..start].chars().count() + 1;
    let excerpt = cut_short(text.get(start..end).unwrap_or(""));
    format!("bad pattern: {cause}, at character {column}: `{excerpt}`")
}
