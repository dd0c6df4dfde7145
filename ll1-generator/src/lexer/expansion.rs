//! Turns what ll1 adds to the syntax of patterns into what `regex_syntax` reads.
//!
//! A fragment is written in place. A look ahead becomes a named group, which `patterns` knows by its name.

use crate::limits;
use crate::report::suggestion;
use crate::syntax::ast::Fragment;

/// The names of those groups start with these.
pub const MUST_FOLLOW: &str = "__follows";
pub const MUST_NOT_FOLLOW: &str = "__not_follows";
const DEEPEST_FRAGMENT: usize = 64;

#[derive(Default)]
pub struct Expansion {
    pub text: String,
    /// For each byte of `text`, its offset in the pattern as written.
    pub offsets: Vec<usize>,
    /// The indices of the fragments that it holds.
    pub fragments: Vec<usize>,
    /// Those that are being written, the outermost first.
    open: Vec<usize>,
    /// Whether a letter above ASCII has to be marked as a character, for its case to be ignored.
    marks_letters: bool,
}

impl Expansion {
    pub fn new(pattern: &str, fragments: &[Fragment], marks_letters: bool) -> Result<Self, String> {
        let mut expansion = Expansion {
            marks_letters,
            ..Expansion::default()
        };
        expansion.write(pattern, fragments, None)?;
        Ok(expansion)
    }

    fn push(&mut self, text: &str, offset: usize) {
        self.text += text;
        self.offsets.resize(self.text.len(), offset);
    }

    /// `outer` is the offset of the outermost fragment's use, if `pattern` is a fragment's.
    fn write(
        &mut self,
        pattern: &str,
        fragments: &[Fragment],
        outer: Option<usize>,
    ) -> Result<(), String> {
        let has_comments = pattern.split("(?").skip(1).any(|flags| {
            flags
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .any(|flag| flag == 'x')
        });
        let (mut at, mut class_depth) = (0, 0);
        while let Some(c) = pattern[at..].chars().next() {
            let (rest, offset) = (&pattern[at..], outer.unwrap_or(at));
            let length = match c {
                '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
                '#' if has_comments => rest.find('\n').unwrap_or(rest.len()),
                // A `]` right after the opening stands for itself.
                '[' => ["[^]", "[]"]
                    .iter()
                    .find(|start| rest.starts_with(**start))
                    .map_or(1, |start| start.len()),
                _ => c.len_utf8(),
            };
            class_depth += usize::from(c == '[');
            class_depth -= usize::from(c == ']' && class_depth > 0);
            let start = if class_depth == 0 {
                rest.get(..3).unwrap_or("")
            } else {
                ""
            };
            at += match start {
                "(?&" => self.write_fragment(rest, fragments, offset)?,
                "(?=" | "(?!" => {
                    let name = if start == "(?=" {
                        MUST_FOLLOW
                    } else {
                        MUST_NOT_FOLLOW
                    };
                    self.push(&format!("(?P<{name}{}>", self.text.len()), offset);
                    start.len()
                }
                "(?<" if rest[3..].starts_with(['=', '!']) => {
                    return Err("a pattern cannot look behind it: write `(?m)^` for the start of a line, or make the token `#[contextual]`".into());
                }
                _ if self.marks_letters
                    && class_depth == 0
                    && !c.is_ascii()
                    && c.is_alphabetic() =>
                {
                    self.push(&format!("(?u:{c})"), offset);
                    length
                }
                _ => {
                    self.push(&rest[..length], offset);
                    length
                }
            };
        }
        Ok(())
    }

    /// Writes the fragment whose use `rest` starts with, and gives the length of that use.
    fn write_fragment(
        &mut self,
        rest: &str,
        fragments: &[Fragment],
        offset: usize,
    ) -> Result<usize, String> {
        let (name, _) = rest[3..]
            .split_once(')')
            .ok_or("a fragment is used as `(?&NAME)`")?;
        let Some(index) = fragments
            .iter()
            .position(|fragment| fragment.name.text == name)
        else {
            let (name, near) = (
                crate::report::cut_short(name),
                suggestion(name, fragments.iter().map(|known| known.name.text.as_str())),
            );
            let advice = if near.is_empty() {
                format!("; declare `fragment {name} = r\"…\";`")
            } else {
                near
            };
            return Err(format!("there is no fragment `{name}`{advice}"));
        };
        if self.open.contains(&index) {
            return Err(format!(
                "the fragment `{name}` uses itself: what nests needs a rule, a mode or `#[extend]`"
            ));
        }
        if self.text.len() > limits::PATTERN_TEXT || self.open.len() == DEEPEST_FRAGMENT {
            return Err(format!(
                "with its fragments, this pattern is past the limit of {} bytes and {DEEPEST_FRAGMENT} levels",
                limits::PATTERN_TEXT
            ));
        }
        self.fragments.push(index);
        self.open.push(index);
        // Blanks mean what the fragment says, and the line break ends any comment in it.
        self.push("(?-x:", offset);
        self.write(&fragments[index].pattern, fragments, Some(offset))?;
        self.push("(?x)\n)", offset);
        self.open.pop();
        Ok(name.len() + 4)
    }
}
