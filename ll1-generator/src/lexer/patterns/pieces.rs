//! Cuts a pattern into pieces, to find the forms that ll1 adds to the syntax of the `regex` crate.
//!
//! `(?=` opens a lookahead, but not inside a class or a comment, or after a `\`. So this file must
//! agree with `regex_syntax` on where each of those ends. It also follows the flags, because `#`
//! starts a comment only while `x` is on: in `(?x:a #b⏎)#c`, only `#b` is a comment.
//!
//! The walk takes linear time and checks nothing. A malformed pattern is cut in some way, and
//! `regex_syntax` then reports it.

/// A part of a pattern.
pub struct Piece<'a> {
    pub kind: PieceKind<'a>,
    /// The offset of `text` in the pattern.
    pub offset: usize,
    pub text: &'a str,
}

pub enum PieceKind<'a> {
    /// `(?&NAME)`, with the name.
    Fragment(&'a str),
    /// `(?&` with no `)` after it.
    UnclosedFragment,
    /// `(?=`.
    MustFollow,
    /// `(?!`.
    MustNotFollow,
    /// `(?<=` or `(?<!`.
    Lookbehind,
    /// A letter above ASCII that stands for itself, outside any class.
    WideLetter,
    /// Anything else, such as a whole class, escape or comment.
    Other,
}

/// The flags in force at some place, as far as ll1 needs them.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    /// Whether `x` is on, so that blanks are ignored and `#` starts a comment.
    is_verbose: bool,
    /// Whether `(?u)` or `(?-u)` has said if the pattern is about characters or about bytes here.
    has_unicode_flag: bool,
}

impl Flags {
    /// The flags at the start of a fragment that is used here. A fragment does not inherit `x`.
    pub fn for_fragment(mut self) -> Flags {
        self.is_verbose = false;
        self
    }

    /// Applies a list of flags such as `ix-u`.
    fn apply(&mut self, list: &str) {
        let (turned_on, turned_off) = list.split_once('-').unwrap_or((list, ""));
        if list.contains('u') {
            self.has_unicode_flag = true;
        }
        if turned_on.contains('x') {
            self.is_verbose = true;
        }
        if turned_off.contains('x') {
            self.is_verbose = false;
        }
    }
}

/// A cursor that gives the pieces of one pattern, from left to right.
pub struct Pieces<'a> {
    pattern: &'a str,
    /// The part of `pattern` after the cursor.
    rest: &'a str,
    /// The flags at the cursor.
    pub flags: Flags,
    /// For each open group, the flags that return when it closes.
    outer_flags: Vec<Flags>,
    /// The value of the first escape from `\x80` to `\xFF` so far for which no flag says whether it
    /// is a byte or a character.
    pub unflagged_byte: Option<u8>,
}

impl<'a> Pieces<'a> {
    /// Starts at the beginning of `pattern`, where `flags` are in force.
    pub fn new(pattern: &'a str, flags: Flags) -> Self {
        Pieces {
            pattern,
            rest: pattern,
            flags,
            outer_flags: Vec::new(),
            unflagged_byte: None,
        }
    }

    /// The next piece, or `None` at the end of the pattern.
    pub fn next_piece(&mut self) -> Option<Piece<'a>> {
        let offset = self.offset();
        let mut kind = PieceKind::Other;
        match self.bump()? {
            '(' => kind = self.group_start(),
            ')' => self.flags = self.outer_flags.pop().unwrap_or(self.flags),
            '[' => self.skip_class(),
            '\\' => self.skip_escape(),
            '#' if self.flags.is_verbose => self.skip_past('\n'),
            letter if !letter.is_ascii() && letter.is_alphabetic() => kind = PieceKind::WideLetter,
            _ => {}
        }
        let text = &self.pattern[offset..self.offset()];
        Some(Piece { kind, offset, text })
    }

    /// Reads what follows a `(`, up to the contents of the group.
    fn group_start(&mut self) -> PieceKind<'a> {
        if self.eat("?&") {
            let Some((name, rest)) = self.rest.split_once(')') else {
                return PieceKind::UnclosedFragment;
            };
            self.rest = rest;
            return PieceKind::Fragment(name);
        }
        self.outer_flags.push(self.flags);
        if self.eat("?=") {
            return PieceKind::MustFollow;
        }
        if self.eat("?!") {
            return PieceKind::MustNotFollow;
        }
        if self.eat("?<=") || self.eat("?<!") {
            return PieceKind::Lookbehind;
        }

        self.skip_ignored();
        if self.eat("?P<") || self.eat("?<") {
            // The name of a group may hold brackets and any letter.
            self.skip_past('>');
        } else if self.eat("?") {
            let is_flag = |character: char| character.is_ascii_alphabetic() || character == '-';
            let after_list = self.rest.trim_start_matches(is_flag);
            self.flags
                .apply(&self.rest[..self.rest.len() - after_list.len()]);
            self.rest = after_list;
            // `(?x)` opens no group. Its flags last until the group around it closes.
            if self.eat(")") {
                self.outer_flags.pop();
            }
        }
        PieceKind::Other
    }

    /// Passes the rest of a class after its `[`, with any classes inside it.
    fn skip_class(&mut self) {
        let mut depth = 1;
        self.skip_class_opening();
        while depth > 0 && !self.rest.is_empty() {
            self.skip_ignored();
            if self.eat("[") {
                depth += 1;
                self.skip_class_opening();
            } else if self.eat("]") {
                depth -= 1;
            } else if self.eat("&&") || self.eat("--") || self.eat("~~") {
                // An operator on classes cannot start a range.
            } else {
                self.skip_range();
            }
        }
    }

    /// Passes what has a special meaning right after a `[`: a `^`, and then either a `]` or any
    /// number of `-`, which stand for themselves.
    fn skip_class_opening(&mut self) {
        self.skip_ignored();
        self.eat("^");
        self.skip_ignored();
        if self.eat("]") {
            return;
        }
        while self.eat("-") {
            self.skip_ignored();
        }
    }

    /// Passes one member of a class, or a range of two. In `[#-[]`, the second `[` ends a range and
    /// opens no class.
    fn skip_range(&mut self) {
        self.skip_member();
        self.skip_ignored();
        let after_member = self.rest;
        if !self.eat("-") {
            return;
        }
        self.skip_ignored();
        if self.rest.starts_with([']', '-']) {
            // The `-` makes no range, so it is left to the caller.
            self.rest = after_member;
        } else {
            self.skip_member();
        }
    }

    /// Passes one character or escape in a class.
    fn skip_member(&mut self) {
        if self.bump() == Some('\\') {
            self.skip_escape();
        }
    }

    /// Passes the rest of an escape after its `\`.
    fn skip_escape(&mut self) {
        if self.unflagged_byte.is_none() && !self.flags.has_unicode_flag {
            self.unflagged_byte = high_byte(self.rest);
        }
        let argument_length = match self.bump() {
            Some('p' | 'P') => 1,
            Some('x') => 2,
            Some('u') => 4,
            Some('U') => 8,
            _ => return,
        };
        self.skip_ignored();
        if self.eat("{") {
            self.skip_past('}');
            return;
        }
        for _ in 0..argument_length {
            self.skip_ignored();
            self.bump();
        }
    }

    /// Passes blanks and comments, if the flag `x` is on.
    fn skip_ignored(&mut self) {
        if !self.flags.is_verbose {
            return;
        }
        self.rest = self.rest.trim_start();
        while self.eat("#") {
            self.skip_past('\n');
            self.rest = self.rest.trim_start();
        }
    }

    /// Moves to just after the next `end`, or to the end of the pattern if there is none.
    fn skip_past(&mut self, end: char) {
        self.rest = match self.rest.split_once(end) {
            Some((_, rest)) => rest,
            None => "",
        };
    }

    /// Passes `text` if it comes next, and tells whether it did.
    fn eat(&mut self, text: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(text) else {
            return false;
        };
        self.rest = rest;
        true
    }

    /// Passes the next character, and returns it.
    fn bump(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let character = characters.next()?;
        self.rest = characters.as_str();
        Some(character)
    }

    fn offset(&self) -> usize {
        self.pattern.len() - self.rest.len()
    }
}

/// The value of an escape from `\x80` to `\xFF`, if `after_backslash` starts with the rest of one.
fn high_byte(after_backslash: &str) -> Option<u8> {
    let digits = after_backslash.strip_prefix('x')?.get(..2)?;
    let byte = u8::from_str_radix(digits, 16).ok()?;
    if byte.is_ascii() { None } else { Some(byte) }
}
