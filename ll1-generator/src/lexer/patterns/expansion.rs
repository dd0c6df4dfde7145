//! Rewrites what ll1 adds to the syntax of patterns into what `regex_syntax` reads.
//!
//! The use of a fragment, `(?&NAME)`, is replaced by that fragment's text. A lookahead becomes a
//! named group, which [`lookahead_test`] recognises in the parsed tree: `a(?!b)` is expanded to
//! `a(?P<__not_follows1>b)`. `pieces` finds these forms in the pattern.

use super::looks::Test;
use super::pieces::{Flags, PieceKind, Pieces};
use crate::limits;
use crate::report::{cut_short, suggestion};
use crate::syntax::ast::Fragment;
use regex_syntax::hir::Capture;

/// The name of a group that stands for `(?=…)` starts with this.
const MUST_FOLLOW: &str = "__follows";

/// The name of a group that stands for `(?!…)` starts with this.
const MUST_NOT_FOLLOW: &str = "__not_follows";

/// The most fragments inside one another. It bounds the recursion of the expansion.
const DEEPEST_FRAGMENT: usize = 64;

const NO_LOOKBEHIND: &str = "a pattern cannot look behind it: write `(?m)^` for the start of a \
    line, or make the token `#[contextual]`";

/// A pattern in the syntax of the `regex` crate.
#[derive(Default)]
pub struct Expansion {
    pub text: String,
    /// The indices of the fragments that were written into `text`.
    pub used_fragments: Vec<usize>,
    /// The value of an escape from `\x80` to `\xFF` that is under neither `(?u)` nor `(?-u)`.
    pub unflagged_byte: Option<u8>,
    /// For each byte of `text`, the offset in the user's pattern that it came from.
    offsets: Vec<usize>,
}

impl Expansion {
    /// Expands `pattern`, or returns the message of its error.
    ///
    /// With `marks_letters`, each letter above ASCII that is outside a class is wrapped in
    /// `(?u:…)`. A pattern about bytes needs that in order to ignore the letter's case.
    pub fn new(pattern: &str, fragments: &[Fragment], marks_letters: bool) -> Result<Self, String> {
        let mut expander = Expander {
            fragments,
            marks_letters,
            open_fragments: Vec::new(),
            expansion: Expansion::default(),
        };
        expander.write_pattern(pattern, Flags::default(), None)?;
        Ok(expander.expansion)
    }

    /// The offset in the user's pattern that the byte at `offset` came from. For a byte of a
    /// fragment, that is where the pattern uses the fragment. Past the end it is `None`.
    pub fn written_offset(&self, offset: usize) -> Option<usize> {
        self.offsets.get(offset).copied()
    }
}

/// The test that `group` stands for, if the expansion made the group out of a lookahead.
pub fn lookahead_test(group: &Capture) -> Option<Test> {
    let name = group.name.as_deref()?;
    if name.starts_with(MUST_FOLLOW) {
        Some(Test::NextInside)
    } else if name.starts_with(MUST_NOT_FOLLOW) {
        Some(Test::NextOutside)
    } else {
        None
    }
}

/// Writes one expansion. Each `origin` is the offset in the user's pattern to record for new text.
struct Expander<'a> {
    fragments: &'a [Fragment],
    marks_letters: bool,
    /// The indices of the fragments that are being written, the outermost first.
    open_fragments: Vec<usize>,
    expansion: Expansion,
}

impl Expander<'_> {
    fn push(&mut self, text: &str, origin: usize) {
        let expansion = &mut self.expansion;
        expansion.text += text;
        expansion.offsets.resize(expansion.text.len(), origin);
    }

    /// Writes `pattern`, which starts under `flags`. If it is a fragment's pattern, `use_offset` is
    /// where the user's pattern uses that fragment.
    fn write_pattern(
        &mut self,
        pattern: &str,
        flags: Flags,
        use_offset: Option<usize>,
    ) -> Result<(), String> {
        let mut pieces = Pieces::new(pattern, flags);
        while let Some(piece) = pieces.next_piece() {
            let origin = use_offset.unwrap_or(piece.offset);
            match piece.kind {
                PieceKind::Fragment(name) => self.write_fragment(name, pieces.flags, origin)?,
                PieceKind::UnclosedFragment => {
                    return Err("a fragment is used as `(?&NAME)`".into());
                }
                PieceKind::MustFollow => self.open_named_group(MUST_FOLLOW, origin),
                PieceKind::MustNotFollow => self.open_named_group(MUST_NOT_FOLLOW, origin),
                PieceKind::Lookbehind => return Err(NO_LOOKBEHIND.into()),
                PieceKind::WideLetter if self.marks_letters => {
                    self.push(&format!("(?u:{})", piece.text), origin);
                }
                _ if use_offset.is_some() => self.push(piece.text, origin),
                _ => self.copy(piece.text, origin),
            }
        }
        if self.expansion.unflagged_byte.is_none() {
            self.expansion.unflagged_byte = pieces.unflagged_byte;
        }
        Ok(())
    }

    /// Writes `text`, which stands at `offset` in the user's pattern. Each byte keeps its own
    /// offset, so that an error can point inside a class.
    fn copy(&mut self, text: &str, offset: usize) {
        self.expansion.text += text;
        self.expansion.offsets.extend(offset..offset + text.len());
    }

    /// Opens a group whose name is `prefix` and then its offset, since no two may have one name.
    fn open_named_group(&mut self, prefix: &str, origin: usize) {
        let offset = self.expansion.text.len();
        self.push(&format!("(?P<{prefix}{offset}>"), origin);
    }

    /// Writes the fragment called `name`, as a group. `flags` are in force where it is used.
    fn write_fragment(&mut self, name: &str, flags: Flags, origin: usize) -> Result<(), String> {
        let fragments = self.fragments;
        let Some(index) = fragments
            .iter()
            .position(|fragment| fragment.name.text == name)
        else {
            return Err(unknown_fragment(name, fragments));
        };
        if self.open_fragments.contains(&index) {
            return Err(format!(
                "the fragment `{name}` uses itself: what nests needs a rule, a mode or `#[extend]`"
            ));
        }
        let is_too_long = self.expansion.text.len() > limits::PATTERN_TEXT;
        if is_too_long || self.open_fragments.len() == DEEPEST_FRAGMENT {
            return Err(format!(
                "with its fragments, this pattern is past the limit of {} bytes and \
                 {DEEPEST_FRAGMENT} levels",
                limits::PATTERN_TEXT
            ));
        }
        self.expansion.used_fragments.push(index);
        self.open_fragments.push(index);
        // A fragment does not inherit the flag `x`, so its blanks mean what its own flags say.
        self.push("(?-x:", origin);
        self.write_pattern(
            &fragments[index].pattern,
            flags.for_fragment(),
            Some(origin),
        )?;
        // The line break ends a comment that the fragment may end with. If there is no comment,
        // `(?x)` keeps the line break from being matched.
        self.push("(?x)\n)", origin);
        self.open_fragments.pop();
        Ok(())
    }
}

/// The message for the use of a fragment that is not declared.
fn unknown_fragment(name: &str, fragments: &[Fragment]) -> String {
    let declared = fragments.iter().map(|fragment| fragment.name.text.as_str());
    let similar_name = suggestion(name, declared);
    let name = cut_short(name);
    if similar_name.is_empty() {
        format!("there is no fragment `{name}`; declare `fragment {name} = r\"…\";`")
    } else {
        format!("there is no fragment `{name}`{similar_name}")
    }
}
