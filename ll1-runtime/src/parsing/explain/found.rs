//! Says what is wrong at a refused token of a text. Often the cause is a string or a comment, and not the grammar.

use super::rejection::Rejection;
use crate::Span;
use crate::error::{RawError, wide_encoding_error};
use crate::input::text::{first_char, quoted};
use crate::parsing::engine::Refusal;
use crate::scanning::{
    MalformedToken, Place, Scanner, line_end_error, malformed_token_error, misaligned,
    unclosed_mode,
};
use alloc::format;
use alloc::string::String;
use ll1_format::{ModeId, Tables, TokenId};

/// A byte-order mark, or the zero bytes of a wide encoding, stop a parser within so many bytes.
const WIDEST_CHARACTER: usize = 4;

/// A refused token in a text.
#[derive(Clone, Copy)]
pub struct Found {
    pub token: TokenId,
    pub place: Place,
    pub end: usize,
    /// The offset after the last edit of a repair. No cause is looked for before it.
    pub since: usize,
    /// The token before it and that token's start, if those are known.
    pub previous: Option<(TokenId, usize)>,
}

impl Found {
    pub fn span(&self) -> Span {
        Span::new(self.place.offset, self.end)
    }

    /// Whether it is the end of the input, or a token that the end has cut off and that could become one which fits.
    fn can_be_mended_by_more(&self, scanner: &Scanner<'_>, expected: &[TokenId]) -> bool {
        let length = scanner.input.bytes.len();
        // No token mends the indentation before it, but a comment does, since its line then does not count.
        let is_indentation = self.token == TokenId::MISALIGNED || self.span().is_empty();
        let fits = |token: &TokenId| {
            scanner.lexicon().is_skip(*token) || (!is_indentation && expected.contains(token))
        };
        let could_become = |start: usize| {
            scanner
                .continuations(start, scanner.mode(self.place))
                .unwrap_or_default()
        };
        if self.place.offset == length || could_become(self.place.offset).iter().any(fits) {
            return true;
        }
        if self
            .previous
            .is_some_and(|(token, start)| could_become(start).contains(&token))
        {
            return true;
        }
        self.malformed_token(scanner).is_some_and(|(_, malformed)| {
            malformed.end == length && malformed.illegal.is_none() && fits(&malformed.token)
        })
    }

    /// The malformed string or comment that is the real cause, if there is one, and its start. The
    /// opener and the first words of an unclosed comment may well have parsed as tokens.
    #[cold]
    pub fn malformed_token(&self, scanner: &Scanner<'_>) -> Option<(usize, MalformedToken)> {
        let here = self.place.offset;
        // A comment is always the cause. A string is only if it runs straight into text that is no token.
        let cause_at = |start: usize, mode: ModeId, reaches_here: bool| {
            let malformed = scanner.malformed_token(start, mode)?;
            let is_cause = scanner.lexicon().is_skip(malformed.token)
                || (self.token == TokenId::UNKNOWN && reaches_here);
            is_cause.then_some((start, malformed))
        };
        let mut earlier = scanner
            .runaways
            .iter()
            .filter(|runaway| (self.since..here).contains(&runaway.span.start()));
        earlier
            .find_map(|runaway| {
                cause_at(
                    runaway.span.start(),
                    runaway.mode,
                    runaway.span.end() == here,
                )
            })
            .or_else(|| cause_at(here, scanner.mode(self.place), true))
    }

    /// What a message calls it.
    fn description(&self, tables: &Tables, text: &[u8]) -> String {
        let most_general = tables.lexicon.candidates_of(&self.token).last().copied();
        let terminal = most_general.and_then(|token| tables.terminals.get(token.index()));
        match terminal {
            // Blanks between backticks say less than a name does.
            Some(terminal)
                if text.trim_ascii().is_empty() && terminal.description() != terminal.name =>
            {
                terminal.description().into()
            }
            _ if text.is_empty() => "end of input".into(),
            _ if self.token == TokenId::UNKNOWN && first_char(text).is_none() => {
                format!("byte {}, which is not ASCII or UTF-8", quoted(text))
            }
            _ => quoted(text),
        }
    }
}

/// The error for a refused token in a text. It is not yet located.
#[cold]
pub fn syntax_error(scanner: &Scanner<'_>, found: Found, rejection: Rejection<'_>) -> RawError {
    let is_incomplete = rejection.refusal == Refusal::Syntax
        && found.can_be_mended_by_more(scanner, &rejection.expected);
    describe(scanner, found, rejection).incomplete_if(is_incomplete)
}

fn describe(scanner: &Scanner<'_>, found: Found, rejection: Rejection<'_>) -> RawError {
    let tables = scanner.tables;
    if rejection.refusal != Refusal::TooAmbiguous {
        if let Some(error) = error_of_lexer(scanner, found) {
            return error.with_tokens(rejection.expected, None);
        }
        let is_end_inside_mode = found.token == TokenId::UNKNOWN && found.span().is_empty();
        if is_end_inside_mode {
            let detail = if rejection.expected.is_empty() {
                "the input ends inside it".into()
            } else {
                format!("{}, found end of input", rejection.expectation())
            };
            return unclosed_mode(scanner, found.place, &detail)
                .with_tokens(rejection.expected, Some(tables.end()));
        }
    }
    let description = found.description(tables, &scanner.input.bytes[found.span()]);
    rejection.into_error(tables, found.token, &description, found.span())
}

/// The error, if the cause lies in the text's encoding, in its indentation or line ends, or inside a token.
fn error_of_lexer(scanner: &Scanner<'_>, found: Found) -> Option<RawError> {
    if found.token == TokenId::UNKNOWN || found.span().start() < WIDEST_CHARACTER {
        if let Some(error) = wide_encoding_error(scanner.input.bytes) {
            return Some(error);
        }
    }
    if found.token == TokenId::MISALIGNED {
        return Some(misaligned(scanner, found.place));
    }
    if let Some(error) = line_end_error(scanner, found.place, found.end) {
        return Some(error);
    }
    let (start, malformed) = found.malformed_token(scanner)?;
    Some(malformed_token_error(scanner, start, &malformed))
}
