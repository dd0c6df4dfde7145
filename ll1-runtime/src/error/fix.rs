//! The text edit that mends an error.

use crate::Span;
use crate::input::text::{is_continuation, quoted};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;
use ll1_format::TerminalText;

/// An edit of the original text. It displays as ``insert `)` `` or ``replace `=` with `==` ``.
///
/// The fixes of one repair are in order and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    span: Span,
    replacement: Vec<u8>,
    description: String,
    is_guess: bool,
}

impl Fix {
    #[doc(hidden)]
    pub fn new(original: &[u8], span: Span, replacement: Vec<u8>) -> Self {
        // Blanks that only keep tokens apart are part of the edit, but not worth a mention.
        let old = &original[span];
        let new = &replacement[..];
        let description = match (old.trim_ascii(), new.trim_ascii()) {
            ([], []) if old.is_empty() => format!("insert {}", quoted(new)),
            ([], []) if new.is_empty() => format!("delete {}", quoted(old)),
            ([], []) => format!("replace {} with {}", quoted(old), quoted(new)),
            ([], new) => format!("insert {}", quoted(new)),
            (old, []) => format!("delete {}", quoted(old)),
            (old, new) => format!("replace {} with {}", quoted(old), quoted(new)),
        };
        Fix {
            span,
            replacement,
            description,
            is_guess: false,
        }
    }

    /// The fix that changes only the bytes in which `new` differs from the text of `span`.
    #[doc(hidden)]
    pub fn of_difference(original: &[u8], span: Span, new: &[u8]) -> Self {
        let old = &original[span];
        let splits_character =
            |text: &[u8], at: usize| text.get(at).copied().is_some_and(is_continuation);
        let mut head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        while head > 0 && (splits_character(old, head) || splits_character(new, head)) {
            head -= 1;
        }
        let from_end = old[head..].iter().rev().zip(new[head..].iter().rev());
        let mut tail = from_end.take_while(|(a, b)| a == b).count();
        while splits_character(old, old.len() - tail) {
            tail -= 1;
        }
        let changed = Span::new(span.start() + head, span.end() - tail);
        Fix::new(original, changed, new[head..new.len() - tail].to_vec())
    }

    /// A fix that changes only the blanks at the start of lines.
    #[doc(hidden)]
    pub fn of_indentation(original: &[u8], span: Span, replacement: Vec<u8>) -> Self {
        let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
        let first_line_keeps_blanks = replacement.first().is_some_and(is_blank);
        let description = match replacement.len().cmp(&span.len()) {
            Ordering::Less if first_line_keeps_blanks => "reduce the indentation",
            Ordering::Less => "remove the indentation",
            Ordering::Equal => "change the indentation",
            Ordering::Greater => "add indentation",
        };
        Fix {
            description: description.into(),
            ..Fix::new(original, span, replacement)
        }
    }

    /// A fix for an external lexer. It has a replacement only if each token that it puts in is a literal.
    #[doc(hidden)]
    pub fn of_tokens(original: &[u8], span: Span, inserted: &[&TerminalText]) -> Self {
        let literals: Option<Vec<&str>> = inserted
            .iter()
            .map(|terminal| terminal.literal.as_deref())
            .collect();
        let replacement = match &literals {
            Some(all) if !all.is_empty() => format!(" {} ", all.join(" ")),
            _ => String::new(),
        };
        let mut fix = Fix::new(original, span, replacement.into_bytes());
        if literals.is_none() {
            let new = inserted
                .iter()
                .map(|terminal| terminal.description())
                .collect::<Vec<&str>>()
                .join(", ");
            fix.description = if span.is_empty() {
                format!("insert {new}")
            } else {
                format!("replace {} with {new}", quoted(original[span].trim_ascii()))
            };
        }
        fix
    }

    /// Marks the fix as a guess, or as none.
    #[doc(hidden)]
    #[must_use]
    pub fn with_guess(mut self, is_guess: bool) -> Self {
        self.is_guess = is_guess;
        self
    }

    /// Whether the fix makes up a value or an operator, or another fix was nearly as likely.
    /// An editor should not apply a guess unasked.
    pub fn is_guess(&self) -> bool {
        self.is_guess
    }

    /// The bytes to replace; empty for an insertion.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The text to put there; empty for a deletion. Under `#[bytes]` use [`Fix::replacement_bytes`],
    /// since this stops at a byte that is not UTF-8.
    pub fn replacement(&self) -> &str {
        self.replacement
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid())
    }

    /// The bytes to put there.
    pub fn replacement_bytes(&self) -> &[u8] {
        &self.replacement
    }
}

impl fmt::Display for Fix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.description)
    }
}
