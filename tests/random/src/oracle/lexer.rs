//! Finds the next token of a text: the longest match among the tokens that exist, with modes and
//! indentation, as the manual's page on tokens describes them.

use crate::model::{Indentation, Mode, Model, TokenId};
use std::cmp::Reverse;
use std::ops::Range;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// A token and its place in the text.
#[derive(Clone, Debug, PartialEq)]
pub struct Lexeme {
    pub token: TokenId,
    pub span: Range<usize>,
}

/// What stands after the skipped text.
#[derive(Clone, Debug, PartialEq)]
pub enum Found {
    /// The tokens that exist and have the longest match, the preferred one first.
    Tokens {
        candidates: Vec<TokenId>,
        end: usize,
    },
    End,
    /// Text that is no token.
    UnknownText,
    /// The end of the input inside a mode that the token at this offset opened.
    UnclosedMode(usize),
    /// A line whose indentation matches no outer level.
    Misaligned,
}

/// Says whether a contextual or conditional token exists, with the text that it has matched.
pub type Exists<'a> = &'a mut dyn FnMut(TokenId, &[u8]) -> bool;

#[derive(Clone, Copy)]
struct OpenMode {
    mode: Mode,
    /// The offset of the token that pushed it.
    opener: usize,
}

/// A place in a text, with all that the tokens before it have opened.
#[derive(Clone)]
pub struct Lexer<'a> {
    model: &'a Model,
    pub text: &'a [u8],
    pub offset: usize,
    /// The start of each token and skipped token so far, and the mode there.
    pub starts: Vec<(usize, Mode)>,
    modes: Vec<OpenMode>,
    /// The blanks of each open block.
    levels: Vec<&'a [u8]>,
    /// The start of the current line, until a token other than INDENT or DEDENT has been read on it.
    fresh_line: Option<usize>,
    is_after_indent: bool,
    /// The end of the last token that is not skipped.
    end_of_last_token: usize,
    open_brackets: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(model: &'a Model, text: &'a [u8]) -> Self {
        let mut offset = 0;
        if text.starts_with(BYTE_ORDER_MARK) && !model.is_external {
            offset = BYTE_ORDER_MARK.len();
        }
        Lexer {
            model,
            text,
            offset,
            starts: Vec::new(),
            modes: vec![OpenMode {
                mode: Mode::Main,
                opener: 0,
            }],
            levels: Vec::new(),
            fresh_line: Some(offset),
            is_after_indent: false,
            end_of_last_token: offset,
            open_brackets: 0,
        }
    }

    pub fn mode(&self) -> Mode {
        self.modes[self.modes.len() - 1].mode
    }

    /// Whether indentation counts here, and no token has been read on this line.
    pub fn is_at_line_start(&self) -> bool {
        self.model.indentation.is_some() && self.fresh_line.is_some()
    }

    /// Passes skipped text, and says what comes after it.
    pub fn peek(&mut self, exists: Exists<'_>) -> Found {
        while self.offset < self.text.len() {
            let found = self.longest_match(exists);
            match &found {
                Found::Tokens { candidates, end } if self.is_skipped(candidates[0]) => {
                    self.take(candidates[0], *end);
                }
                _ => return self.change_of_level().unwrap_or(found),
            }
        }
        if let [_, .., innermost] = self.modes[..] {
            return Found::UnclosedMode(innermost.opener);
        }
        match self.model.indentation {
            Some(indentation) if self.ends_line() => self.empty(indentation.newline),
            Some(indentation) if self.allows(indentation.dedent) => self.empty(indentation.dedent),
            _ => Found::End,
        }
    }

    /// The span of a token that starts here, as trees and actions have it. There a DEDENT stands right
    /// after the last token, before any comments and empty lines.
    pub fn span_in_tree(&self, token: TokenId, end: usize) -> Range<usize> {
        match self.model.indentation {
            Some(indentation) if token == indentation.dedent => {
                self.end_of_last_token..self.end_of_last_token
            }
            _ => self.offset..end,
        }
    }

    /// Passes a token that starts here.
    pub fn take(&mut self, id: TokenId, end: usize) {
        let span = self.span_in_tree(id, end);
        self.starts.push((span.start, self.mode()));
        if !self.is_skipped(id) {
            self.end_of_last_token = span.end;
        }
        let token = &self.model.tokens[id];
        if token.pops && (self.modes.len() > 1 || token.pushes.is_some()) {
            self.modes.pop();
        }
        if let Some(mode) = token.pushes {
            let opener = self.offset;
            self.modes.push(OpenMode { mode, opener });
        }
        if let Some(indentation) = self.model.indentation {
            self.follow_lines(indentation, id, end);
        }
        self.offset = end;
    }

    /// Whether some text could be `token` here, whatever the parser makes of it.
    pub fn allows(&self, token: TokenId) -> bool {
        let is_fresh = self.fresh_line.is_some() && !self.is_after_indent;
        let Some(declared) = self.model.tokens.get(token) else {
            let has_closed_all = is_fresh && self.levels.is_empty();
            return self.modes.len() == 1 && (self.model.indentation.is_none() || has_closed_all);
        };
        if !declared.modes.contains(&self.mode()) {
            return false;
        }
        match self.model.indentation {
            Some(indentation) if token == indentation.newline => self.ends_line(),
            Some(indentation) if token == indentation.indent => is_fresh,
            Some(indentation) if token == indentation.dedent => is_fresh && !self.levels.is_empty(),
            _ => true,
        }
    }

    /// Whether a line break here is a NEWLINE.
    fn ends_line(&self) -> bool {
        self.fresh_line.is_none() && self.open_brackets == 0
    }

    fn is_line_break(&self, token: TokenId) -> bool {
        self.model
            .indentation
            .is_some_and(|indentation| indentation.newline == token)
    }

    fn is_skipped(&self, token: TokenId) -> bool {
        self.model.tokens[token].is_skip || self.is_line_break(token) && !self.ends_line()
    }

    fn empty(&self, token: TokenId) -> Found {
        Found::Tokens {
            candidates: vec![token],
            end: self.offset,
        }
    }

    fn follow_lines(&mut self, indentation: Indentation, token: TokenId, end: usize) {
        if token == indentation.newline {
            if self.open_brackets == 0 {
                self.fresh_line = Some(end);
            }
        } else if token == indentation.indent {
            self.levels.push(self.leading_blanks());
            self.is_after_indent = true;
        } else if token == indentation.dedent {
            self.levels.pop();
        } else if !self.model.tokens[token].is_skip {
            self.fresh_line = None;
            self.is_after_indent = false;
            match indentation.brackets {
                Some(brackets) if token == brackets.open => self.open_brackets += 1,
                Some(brackets) if token == brackets.close => {
                    self.open_brackets = self.open_brackets.saturating_sub(1);
                }
                _ => {}
            }
        }
    }

    fn leading_blanks(&self) -> &'a [u8] {
        let line = &self.text[self.fresh_line.unwrap_or(self.offset)..];
        let count = line.iter().take_while(|byte| b" \t".contains(byte)).count();
        &line[..count]
    }

    /// The INDENT, DEDENT or error that comes before the first token of a line.
    fn change_of_level(&self) -> Option<Found> {
        let indentation = self.model.indentation?;
        self.fresh_line?;
        let blanks = self.leading_blanks();
        let mut levels = self.levels.iter().rev().copied();
        let innermost = levels.next().unwrap_or_default();
        let outer = levels.next().unwrap_or_default();
        if blanks == innermost {
            None
        } else if blanks.starts_with(innermost) {
            Some(self.empty(indentation.indent))
        } else if outer.starts_with(blanks) {
            Some(self.empty(indentation.dedent))
        } else {
            Some(Found::Misaligned)
        }
    }

    /// The end of the longest match of one token here.
    fn end_of(&self, token: TokenId) -> Option<usize> {
        if !self.model.tokens[token].modes.contains(&self.mode()) {
            return None;
        }
        if self.is_line_break(token) {
            return match self.text[self.offset..] {
                [b'\r', b'\n', ..] => Some(self.offset + 2),
                [b'\r' | b'\n', ..] => Some(self.offset + 1),
                _ => None,
            };
        }
        self.model.tokens[token]
            .ends(self.text, self.offset)
            .pop_last()
    }

    /// Whether a literal that ends at `end` is only the start of a word that some pattern matches.
    fn splits_word(&self, end: usize) -> bool {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
        let tokens = self.model.tokens.iter();
        let patterns =
            tokens.filter(|token| token.pattern().is_some() && token.modes.contains(&self.mode()));
        patterns
            .flat_map(|token| token.ends(self.text, self.offset))
            .any(|longer| longer > end && self.text[end - 1..longer].iter().all(is_word))
    }

    fn longest_match(&self, exists: Exists<'_>) -> Found {
        let mut candidates = Vec::new();
        let mut longest = self.offset;
        for (id, token) in self.model.tokens.iter().enumerate() {
            let Some(end) = self.end_of(id) else { continue };
            if end < longest || token.literal().is_some() && self.splits_word(end) {
                continue;
            }
            let is_restricted = token.is_contextual || token.condition.is_some();
            if is_restricted && !exists(id, &self.text[self.offset..end]) {
                continue;
            }
            if end > longest {
                candidates.clear();
                longest = end;
            }
            candidates.push(id);
        }
        if candidates.is_empty() {
            return Found::UnknownText;
        }
        // The sort is stable, and an earlier token has a higher priority.
        candidates.sort_by_key(|&id| {
            let token = &self.model.tokens[id];
            let is_restricted = token.is_contextual || token.condition.is_some();
            Reverse((is_restricted, token.pattern().is_none()))
        });
        Found::Tokens {
            candidates,
            end: longest,
        }
    }
}
