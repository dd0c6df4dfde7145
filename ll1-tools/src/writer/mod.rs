//! Writes tokens as text, for repairs and samples.
//!
//! Two tokens get a separator between them if they would run together, which is found out by scanning them.
//! They also get a blank where print usually has one. That is a matter of looks, and never changes a token.

mod realignment;

pub(crate) use realignment::{Patch, patched};

use crate::spelling::separators;
use alloc::vec::Vec;
use ll1_format::{Input, ModeId, Tables, TokenId, TokenRole};
use ll1_runtime::input::text::is_line_break;
use ll1_runtime::scanning::{Automaton, InContext, Leaf, Linked, Role, Scanner};

/// Appends tokens to a text.
pub(crate) struct Writer<'a> {
    tables: &'a Tables,
    pub text: Vec<u8>,
    /// The last leaf of `text`, which reaches to its end.
    last: Option<Leaf>,
    line_break: &'static [u8],
    /// All leaves of `text`, in a grammar with `indentation`.
    leaves: Vec<Leaf>,
}

/// A token that is about to be written. Its text may have the text of further tokens after it.
#[derive(Clone, Copy)]
struct Next<'t> {
    token: TokenId,
    mode: ModeId,
    text: &'t [u8],
}

/// Which contextual tokens are taken to exist when two tokens are scanned together.
#[derive(Clone, Copy, PartialEq)]
enum Existing {
    All,
    OnlyLast,
}

impl<'a> Writer<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Writer {
            tables,
            text: Vec::new(),
            last: None,
            line_break: b"\n",
            leaves: Vec::new(),
        }
    }

    /// A writer for a text like `original`, with the same line breaks.
    pub fn for_repair(tables: &'a Tables, original: &[u8]) -> Self {
        let first_break = original.iter().position(|&byte| is_line_break(byte));
        let line_break: &[u8] = match first_break.map(|at| &original[at..]) {
            Some([b'\r', b'\n', ..]) => b"\r\n",
            Some([b'\r', ..]) => b"\r",
            _ => b"\n",
        };
        Writer {
            text: Vec::with_capacity(original.len() + 64),
            line_break,
            ..Writer::new(tables)
        }
    }

    /// Appends a new token.
    pub fn push(&mut self, token: TokenId, mode: ModeId, mut text: &[u8]) {
        if text == b"\n" && self.tables.lexicon.is_layout(token) {
            text = self.line_break;
        }
        if !text.is_empty() {
            self.break_last_line();
            self.separate(token, mode, text);
        }
        self.append(token, mode, text);
    }

    /// Appends a token that takes the place of another, and so needs no blank for its looks.
    pub fn push_in_place(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        self.keep_apart(token, mode, text);
        self.append(token, mode, text);
    }

    fn append(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        let role = if self.tables.lexicon.is_skip(token) {
            Role::Skipped
        } else {
            Role::Token
        };
        let leaf = Leaf::new(self.text.len(), token, role, mode);
        if !text.is_empty() {
            self.last = Some(leaf);
        }
        if self.tables.lexicon.indentation.is_some() {
            self.leaves.push(leaf);
        }
        self.text.extend_from_slice(text);
    }

    /// Appends `leaves` of the text `original`. The last of them reaches to `end`.
    pub fn copy(&mut self, original: &[u8], leaves: &[Leaf], end: usize) {
        let Some(first) = leaves.first() else { return };
        let length = self.text.len() as u32;
        let moved = |leaf: &Leaf| Leaf {
            start: length + (leaf.start - first.start),
            ..*leaf
        };
        if let Some(last) = leaves.iter().rfind(|leaf| (leaf.start as usize) < end) {
            self.last = Some(moved(last));
        }
        if self.tables.lexicon.indentation.is_some() {
            self.leaves.extend(leaves.iter().map(moved));
        }
        self.text
            .extend_from_slice(&original[first.start as usize..end]);
    }

    /// Lets the next token touch the text so far, as it may touch a byte-order mark.
    pub fn forget_last_token(&mut self) {
        self.last = None;
    }

    /// Starts a line with `blanks`, if line breaks are skipped in `mode`.
    pub fn start_line(&mut self, mode: ModeId, blanks: &[u8]) {
        let text = [self.line_break, blanks].concat();
        let mut scanner = Scanner::new(self.tables, Input::from_bytes(&text));
        let mut at = 0;
        while at < text.len() {
            let (token, end) = scanner.scan(at, mode);
            if !self.tables.lexicon.is_skip(token) {
                return;
            }
            at = end;
        }
        self.text.extend_from_slice(&text);
        self.last = None;
    }

    /// The NEWLINE at the end of the input is empty. This gives it its line break, since more text is coming.
    fn break_last_line(&mut self) {
        let Some(indentation) = self.tables.lexicon.indentation else {
            return;
        };
        let end = self.text.len();
        let mut at_end = self
            .leaves
            .iter()
            .rev()
            .take_while(|leaf| leaf.start as usize == end);
        let has_break = self.text.last().copied().is_some_and(is_line_break);
        if !has_break && at_end.any(|leaf| leaf.token == indentation.newline) {
            let leaf = Leaf::new(end, indentation.newline, Role::Skipped, ModeId::MAIN);
            self.last = Some(leaf);
            self.leaves.push(leaf);
            self.text.extend_from_slice(self.line_break);
        }
    }

    /// Takes back the blank that a deletion has left before another blank, or before a token that takes none.
    /// `rest` is the text from the leaf `next` on. Returns whether there was such a blank.
    pub fn drop_surplus_blank(&mut self, next: Leaf, rest: &[u8]) -> bool {
        let is_after_blank = self.last.is_some_and(|last| last.role == Role::Skipped)
            && matches!(self.text[..], [.., before, b' '] if !before.is_ascii_whitespace());
        let is_before_blank = next.role == Role::Skipped && rest[0].is_ascii_whitespace();
        let token = self.tables.kind(next.token);
        let ends_line = self.tables.lexicon.is_layout(token) && is_line_break(rest[0]);
        let is_tight = self.is_tight_before(token) && !self.is_tight_after(token);
        if !(is_after_blank && (is_before_blank || ends_line || is_tight)) {
            return false;
        }
        self.text.pop();
        true
    }

    fn is_tight_before(&self, token: TokenId) -> bool {
        let is_bracket =
            self.tables.recovery.role(token) == TokenRole::Closer && !self.tables.is_word(token);
        is_bracket
            || matches!(
                self.tables.literal(token),
                Some("." | "::" | "," | ";" | ":")
            )
    }

    fn is_tight_after(&self, token: TokenId) -> bool {
        let is_bracket =
            self.tables.recovery.role(token) == TokenRole::Opener && !self.tables.is_word(token);
        is_bracket || matches!(self.tables.literal(token), Some("." | "::"))
    }

    /// Whether print would have a blank between the tokens `last` and `next`.
    fn wants_blank(&self, last: TokenId, next: TokenId) -> bool {
        let tables = self.tables;
        let is_call = matches!(tables.literal(next), Some("(" | "["))
            && matches!(
                tables.recovery.role(last),
                TokenRole::Value | TokenRole::Closer
            );
        let is_blank = |token: TokenId| {
            tables.lexicon.is_skip(token)
                || tables.lexicon.is_layout(token)
                || token >= tables.end()
        };
        let is_tight = self.is_tight_after(last) || self.is_tight_before(next);
        !(is_call || is_tight || is_blank(last) || is_blank(next))
    }

    /// Adds a separator if `text`, which starts with `token`, needs one or would look better with one.
    pub fn separate(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        let Some(last) = self.last else { return };
        let next = Next { token, mode, text };
        let is_spaced = self
            .text
            .last()
            .into_iter()
            .chain(text.first())
            .any(u8::is_ascii_whitespace);
        let wants_blank =
            !is_spaced && self.wants_blank(self.tables.kind(last.token), self.tables.kind(token));
        if wants_blank && self.stays_apart(last, b" ", next, Existing::All) {
            self.text.push(b' ');
        } else {
            self.keep_apart(token, mode, text);
        }
    }

    /// Adds a separator if `text`, which starts with `token`, would run together with the last token.
    pub fn keep_apart(&mut self, token: TokenId, mode: ModeId, text: &[u8]) {
        let next = Next { token, mode, text };
        let Some(last) = self.last else { return };
        // It is best if the two stay apart whichever other tokens exist.
        for existing in [Existing::All, Existing::OnlyLast] {
            if self.stays_apart(last, b"", next, existing) {
                return;
            }
            for separator in separators(self.tables, next.mode) {
                if self.stays_apart(last, &separator, next, existing) {
                    self.text.extend(separator);
                    return;
                }
            }
        }
    }

    /// Whether `last` and `next` scan as themselves with `separator` between them.
    fn stays_apart(&self, last: Leaf, separator: &[u8], next: Next, existing: Existing) -> bool {
        let lexicon = &self.tables.lexicon;
        let stands_for = |found: TokenId, token: TokenId| {
            found == token || lexicon.candidates_of(&found).contains(&token)
        };
        let last_text = &self.text[last.start as usize..];
        let next_start = last_text.len() + separator.len();
        let joined = [last_text, separator, next.text].concat();
        let mut scanner = Scanner::new(self.tables, Input::from_bytes(&joined));
        let mut automaton = InContext {
            blind: &mut Linked,
            exists: &mut |other, _| existing == Existing::All || stands_for(last.token, other),
        };

        let (first, mut at) = automaton.scan(&mut scanner, 0, last.mode);
        let are_trivia = lexicon.is_skip(first) && lexicon.is_skip(last.token);
        if !(are_trivia || stands_for(first, last.token) && at == last_text.len()) {
            return false;
        }
        while at < next_start {
            let (between, end) = automaton.scan(&mut scanner, at, next.mode);
            if !lexicon.is_skip(between) {
                return false;
            }
            at = end;
        }
        if lexicon.is_skip(next.token) || at > next_start {
            return lexicon.is_skip(next.token);
        }
        // Which token comes next may depend on whether it starts a line.
        let mode = &lexicon.modes[next.mode.index()];
        let mut automaton = InContext {
            blind: &mut Linked,
            exists: &mut |other, _| other == next.token,
        };
        mode.line_start == mode.start
            || stands_for(automaton.scan(&mut scanner, at, next.mode).0, next.token)
    }
}
