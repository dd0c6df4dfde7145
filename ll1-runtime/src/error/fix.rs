//! The text edit that mends an error.

use crate::Span;
use crate::input::text::quoted;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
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
        let (old, new) = (&original[span], &replacement[..]);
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

    /// A fix for an external lexer. It has a replacement only if each token that it puts in is a literal.
    #[doc(hidden)]
    pub fn of_tokens(original: &[u8], span: Span, inserted: &[&TerminalText]) -> Self {
        let literals: Option<Vec<&str>> = inserted
            .iter()
            .map(|terminal| terminal.literal.as_deref())
            .collect();
        let replacement = literals
            .as_ref()
            .filter(|all| !all.is_empty())
            .map(|all| format!(" {} ", all.join(" ")));
        let mut fix = Fix::new(original, span, replacement.unwrap_or_default().into_bytes());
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
