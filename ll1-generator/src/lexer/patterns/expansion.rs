//! Rewrites what ll1 adds to the syntax of patterns into what `regex_syntax` reads.
//!
//! The use of a fragment, `(?&NAME)`, is replaced by that fragment's text. A lookahead becomes a
//! named group, which [`lookahead_test`] recognises in the parsed tree: `a(?!b)` is expanded to
//! `a(?P<__not_follows1>b)`. To find these forms, the pattern is walked just closely enough to pass
//! over escapes, classes and comments.

use super::looks::Test;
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
        expander.write_pattern(pattern, None)?;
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

    /// Writes `pattern`. If it is a fragment's, `use_offset` is where the user's pattern uses it.
    fn write_pattern(&mut self, pattern: &str, use_offset: Option<usize>) -> Result<(), String> {
        let has_comments = has_verbose_flag(pattern);
        let mut class_depth = 0;
        let mut at = 0;
        while let Some(character) = pattern[at..].chars().next() {
            let rest = &pattern[at..];
            let origin = use_offset.unwrap_or(at);
            if character == '(' && class_depth == 0 {
                at += self.write_group_start(rest, origin)?;
                continue;
            }
            if character == '[' {
                class_depth += 1;
            } else if character == ']' && class_depth > 0 {
                class_depth -= 1;
            }
            let length = match character {
                '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
                '#' if has_comments => rest.find('\n').unwrap_or(rest.len()),
                // A `]` right after the opening of a class stands for itself.
                '[' if rest.starts_with("[^]") => "[^]".len(),
                '[' if rest.starts_with("[]") => "[]".len(),
                _ => character.len_utf8(),
            };
            let is_wide_letter = !character.is_ascii() && character.is_alphabetic();
            if self.marks_letters && is_wide_letter && class_depth == 0 {
                self.push(&format!("(?u:{character})"), origin);
            } else {
                self.push(&rest[..length], origin);
            }
            at += length;
        }
        Ok(())
    }

    /// Writes what the `(` at the start of `rest` opens, and returns how many bytes that took.
    fn write_group_start(&mut self, rest: &str, origin: usize) -> Result<usize, String> {
        if let Some(after_opening) = rest.strip_prefix("(?&") {
            let Some((name, _)) = after_opening.split_once(')') else {
                return Err("a fragment is used as `(?&NAME)`".into());
            };
            self.write_fragment(name, origin)?;
            return Ok("(?&".len() + name.len() + ")".len());
        }
        if rest.starts_with("(?<=") || rest.starts_with("(?<!") {
            return Err(NO_LOOKBEHIND.into());
        }
        for (opening, prefix) in [("(?=", MUST_FOLLOW), ("(?!", MUST_NOT_FOLLOW)] {
            if rest.starts_with(opening) {
                // No two groups may have one name, so the name ends with the group's offset.
                let offset = self.expansion.text.len();
                self.push(&format!("(?P<{prefix}{offset}>"), origin);
                return Ok(opening.len());
            }
        }
        self.push("(", origin);
        Ok("(".len())
    }

    /// Writes the fragment called `name`, as a group.
    fn write_fragment(&mut self, name: &str, origin: usize) -> Result<(), String> {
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
        self.write_pattern(&fragments[index].pattern, Some(origin))?;
        // The line break ends a comment that the fragment may end with. If there is no comment,
        // `(?x)` keeps the line break from being matched.
        self.push("(?x)\n)", origin);
        self.open_fragments.pop();
        Ok(())
    }
}

/// Whether `pattern` turns on the flag `x` anywhere, under which `#` starts a comment.
fn has_verbose_flag(pattern: &str) -> bool {
    pattern.split("(?").skip(1).any(|after_opening| {
        let mut flags = after_opening.chars().take_while(char::is_ascii_alphabetic);
        flags.any(|flag| flag == 'x')
    })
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
