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

pub type Item<'a> = (Result<Tok<'a>, String>, Span);

pub fn tokens(text: &str) -> Vec<Item<'_>> {
    let (mut tokens, mut levels) = (Vec::new(), vec![""]);
    let mut line_start = text.len() - text.trim_start_matches('\u{feff}').len();
    for line in text[line_start..].split_inclusive(['\n', '\r']) {
        let code = line.split('#').next().unwrap_or(line).trim_end();
        let indentation = &code[..code.len() - code.trim_start().len()];
        let (start, end) = (line_start + indentation.len(), line_start + code.len());
        line_start += line.len();
        if code.is_empty() {
            continue;
        }
        let here = Span::new(start, start);
        if levels
            .last()
            .is_some_and(|level| indentation.len() > level.len() && indentation.starts_with(level))
        {
            levels.push(indentation);
            tokens.push((Ok(Tok::Indent), here));
        } else if let Some(level) = levels.iter().rposition(|&level| level == indentation) {
            tokens.extend(levels.drain(level + 1..).map(|_| (Ok(Tok::Dedent), here)));
        } else {
            tokens.push((
                Err("this indentation matches no line above it".into()),
                here,
            ));
        }
        scan_line(text, start, end, &mut tokens);
        tokens.push((Ok(Tok::Newline), Span::new(end, end)));
    }
    tokens.extend(
        levels
            .drain(1..)
            .map(|_| (Ok(Tok::Dedent), Span::new(text.len(), text.len()))),
    );
    tokens
}

fn scan_line<'a>(text: &'a str, mut at: usize, end: usize, tokens: &mut Vec<Item<'a>>) {
    while let Some(first) = text[at..end].chars().next() {
        let rest = &text[at..end];
        let word = &rest[..rest
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(rest.len())];
        let span = Span::new(at, at + word.len().max(first.len_utf8()));
        at = span.end();
        let token = match first {
            _ if first.is_whitespace() => continue,
            '0'..='9' => word
                .parse()
                .map(Tok::Number)
                .map_err(|_| format!("`{word}` is not a 64-bit number")),
            _ if !word.is_empty() => Ok(Tok::Word(word)),
            '+' | '-' | '*' | '<' | '=' | '(' | ')' | ':' => Ok(Tok::Sign(first)),
            _ => Err(format!("`{first}` means nothing in this language")),
        };
        tokens.push((token, span));
    }
}
