//! A lexer written by hand, which turns indentation into tokens. No pattern can count columns.

use ll1::Span;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tok<'a> {
    /// A name or a keyword: the grammar tells which.
    Word(&'a str),
    Number(i64),
    Sign(char),
    Newline,
    Indent,
    Dedent,
}

/// A token or an error, with its place. This is one of the forms that a parser takes.
pub type Item<'a> = (Result<Tok<'a>, String>, Span);

pub fn tokens(text: &str) -> Vec<Item<'_>> {
    let mut lexer = Lexer {
        tokens: Vec::new(),
        levels: vec![""],
    };
    let lines = text.trim_start_matches('\u{feff}');
    let mut line_start = text.len() - lines.len();
    // The LF of a CRLF is an empty line of its own, which has no tokens.
    for line in lines.split_inclusive(['\n', '\r']) {
        lexer.scan_line(line, line_start);
        line_start += line.len();
    }
    lexer.indent_to("", text.len());
    lexer.tokens
}

struct Lexer<'a> {
    tokens: Vec<Item<'a>>,
    /// The indentation of each open block, the outermost first.
    levels: Vec<&'a str>,
}

impl<'a> Lexer<'a> {
    /// Adds the tokens of `line`, which starts at the offset `line_start`.
    fn scan_line(&mut self, line: &'a str, line_start: usize) {
        let comment_start = line.find('#').unwrap_or(line.len());
        let code = line[..comment_start].trim_end();
        if code.is_empty() {
            return;
        }
        let end = line_start + code.len();
        let mut rest = code.trim_start();
        self.indent_to(&code[..code.len() - rest.len()], end - rest.len());
        while let Some(first) = rest.chars().next() {
            let length = self.scan_token(first, rest, end - rest.len());
            rest = rest[length..].trim_start();
        }
        self.tokens.push((Ok(Tok::Newline), Span::new(end, end)));
    }

    /// Opens or closes blocks for a line with `indentation`, whose first token is at `offset`.
    fn indent_to(&mut self, indentation: &'a str, offset: usize) {
        let here = Span::new(offset, offset);
        let innermost = self.levels[self.levels.len() - 1];
        if self.levels.contains(&indentation) {
            while self.levels.last() != Some(&indentation) {
                self.levels.pop();
                self.tokens.push((Ok(Tok::Dedent), here));
            }
        } else if indentation.starts_with(innermost) {
            self.levels.push(indentation);
            self.tokens.push((Ok(Tok::Indent), here));
        } else {
            let message = "this indentation matches no line above it";
            self.tokens.push((Err(message.into()), here));
        }
    }

    /// Adds the token at the start of `rest`, which is the character `first` at `offset`. Gives its length.
    fn scan_token(&mut self, first: char, rest: &'a str, offset: usize) -> usize {
        let after_word = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let word = &rest[..rest.len() - after_word.len()];
        let token = match first {
            '0'..='9' => match word.parse() {
                Ok(number) => Ok(Tok::Number(number)),
                Err(_) => Err(format!("`{word}` is not a 64-bit number")),
            },
            '+' | '-' | '*' | '<' | '=' | '(' | ')' | ':' => Ok(Tok::Sign(first)),
            _ if word.is_empty() => Err(format!("`{first}` means nothing in this language")),
            _ => Ok(Tok::Word(word)),
        };
        let length = word.len().max(first.len_utf8());
        self.tokens
            .push((token, Span::new(offset, offset + length)));
        length
    }
}
