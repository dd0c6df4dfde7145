//! Reads the lexer's items: `token`, `skip`, `fragment`, `indentation`, `mode` and `extern token`.

use super::Reader;
use super::ast::{External, Fragment, Layout, Matcher, Name, TokenItem};
use super::attributes::{Attributes, Site};
use super::code::Code;
use super::cursor::{Cursor, Parsed, Text};
use crate::report::Diagnostic;
use proc_macro2::{Delimiter, TokenTree};

/// `token` and `skip` are also legal names of rules.
pub fn is_declaration(cursor: &Cursor) -> bool {
    (cursor.has_word(0, "token") || cursor.has_word(0, "skip"))
        && (cursor.has_name(1) || cursor.has_literal(1))
}

/// Whether an item is a list of literals and names, which gives those tokens its attributes.
pub fn is_list(cursor: &Cursor, attributes: &Attributes) -> bool {
    let is_name = cursor.has_name(0) && (cursor.has_signs(1, ",") || cursor.has_signs(1, ";"));
    !attributes.is_empty() && (cursor.has_literal(0) || is_name)
}

fn matcher(cursor: &mut Cursor) -> Parsed<Matcher> {
    match cursor.text("a literal such as \"->\" or a pattern such as r\"[a-z]+\"")? {
        Text::Plain(bytes) if bytes.is_empty() => Err(Diagnostic::new(
            cursor.previous_place(),
            "a token cannot be empty",
        )),
        Text::Plain(bytes) => Ok(Matcher::Literal(bytes)),
        Text::Raw(pattern) => Ok(Matcher::Pattern(pattern)),
    }
}

/// Whether a literal has a range in brackets or a repeated class, as when its `r` was forgotten.
fn looks_like_pattern(text: &[u8]) -> bool {
    (0..text.len()).any(|at| match text[at..] {
        [b'[', low, b'-', high, ..] => low.is_ascii_alphanumeric() && low < high,
        [b'\\', b'd' | b's' | b'w', b'+' | b'*', ..] => true,
        [inside, b']', b'+' | b'*', ..] => inside != b'[' && text[..at].contains(&b'['),
        _ => false,
    })
}

impl Reader<'_> {
    pub(super) fn token(
        &mut self,
        cursor: &mut Cursor,
        attributes: Attributes,
        modes: &[Name],
    ) -> Parsed<()> {
        attributes.check(Site::Token, self.report);
        let is_skip = cursor.has_word(0, "skip");
        cursor.at += 1;
        let name = cursor.name("").ok();
        let read = match &name {
            Some(name) if !cursor.eat_signs("=") => cursor.fail(format!(
                "a token is declared with `=`: write `token {} = r\"…\";`",
                name.text
            )),
            _ => matcher(cursor),
        };
        let place = cursor.previous_place();
        let read = read.and_then(|matcher| match matcher {
            Matcher::Pattern(_) if name.is_none() && !is_skip => Err(Diagnostic::new(
                place,
                "a pattern needs a name: write `token NAME = r\"…\";`",
            )),
            _ if cursor.has_signs(0, "|") || cursor.has_literal(0) => cursor.fail(
                "a token is one literal or one pattern: join these in a pattern, as in r\"a|b\"",
            ),
            _ => Ok(matcher),
        });
        if matches!(&read, Ok(Matcher::Literal(text)) if looks_like_pattern(text))
            && !attributes.allows_unused
        {
            self.report.warn(
                place,
                "a plain string is a literal, and matches only itself: write a pattern as r\"…\"",
            );
        }
        let matcher = Some(read.clone().unwrap_or(Matcher::Broken));
        self.input.tokens.push(TokenItem {
            attributes,
            name,
            matcher,
            is_skip,
            is_listed: false,
            modes: modes.to_vec(),
            place,
        });
        read.map(|_| self.end_item(cursor))
    }

    pub(super) fn fragment(&mut self, cursor: &mut Cursor, attributes: &Attributes) -> Parsed<()> {
        attributes.check(Site::Fragment, self.report);
        cursor.at += 1;
        let name = cursor.name("the name of a fragment")?;
        if !cursor.eat_signs("=") {
            return cursor.fail(format!(
                "a fragment is declared with `=`: write `fragment {} = r\"…\";`",
                name.text
            ));
        }
        let pattern = match cursor.text("a pattern such as r\"[0-9]\"")? {
            Text::Plain(bytes) => regex_syntax::escape(&String::from_utf8_lossy(&bytes)),
            Text::Raw(pattern) => pattern,
        };
        let (allows_unused, place) = (attributes.allows_unused, cursor.previous_place());
        self.input.fragments.push(Fragment {
            name,
            pattern,
            allows_unused,
            place,
        });
        self.end_item(cursor);
        Ok(())
    }

    pub(super) fn indentation(
        &mut self,
        cursor: &mut Cursor,
        attributes: Attributes,
    ) -> Parsed<()> {
        const TOKENS: [(Layout, &str); 3] = [
            (Layout::Newline, "the end of the line"),
            (Layout::Indent, "an indented line"),
            (Layout::Dedent, "the end of the block"),
        ];
        attributes.check(Site::Indentation, self.report);
        if self
            .input
            .tokens
            .iter()
            .any(|token| matches!(token.matcher, Some(Matcher::Layout(_))))
        {
            return cursor.fail("a grammar has one `indentation` item");
        }
        cursor.at += 1;
        for (layout, description) in TOKENS {
            let name = cursor.name("three names, as in `indentation NEWLINE, INDENT, DEDENT;`")?;
            let mut attributes = attributes.clone();
            attributes.name = Some(description.into());
            let (place, matcher) = (name.place(), Some(Matcher::Layout(layout)));
            self.input.tokens.push(TokenItem {
                attributes,
                name: Some(name),
                matcher,
                is_skip: false,
                is_listed: false,
                modes: Vec::new(),
                place,
            });
            cursor.eat_signs(",");
        }
        self.end_item(cursor);
        Ok(())
    }

    pub(super) fn mode(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let mut modes = vec![cursor.name("the name of a mode")?];
        while cursor.eat_signs(",") {
            modes.push(cursor.name("the name of a mode")?);
        }
        self.input.modes.extend_from_slice(&modes);
        let Some(body) = cursor.eat_group(Delimiter::Brace) else {
            return cursor.fail("expected the mode's tokens in braces");
        };
        cursor.eat_signs(";");
        let cursor = &mut Cursor::inside(&body);
        while !cursor.is_at_end() {
            let attributes = Attributes::parse(cursor, self.report);
            let read = if is_declaration(cursor) {
                Self::token
            } else {
                Self::mentions
            };
            if let Err(error) = read(self, cursor, attributes, &modes) {
                self.report.errors.push(error);
                cursor.pass_item();
            }
        }
        Ok(())
    }

    /// `NAME, "literal";`, in a mode or outside.
    pub(super) fn mentions(
        &mut self,
        cursor: &mut Cursor,
        attributes: Attributes,
        modes: &[Name],
    ) -> Parsed<()> {
        attributes.check(Site::Token, self.report);
        loop {
            let name = cursor.name("").ok();
            let matcher = if name.is_some() {
                None
            } else {
                Some(matcher(cursor)?)
            };
            if cursor.has_signs(0, "=")
                || cursor.has_signs(0, "->")
                || matches!(matcher, Some(Matcher::Pattern(_)))
            {
                let message = match modes {
                    [] => "a pattern needs a name: write `token NAME = r\"…\";`",
                    _ => {
                        "a mode holds only tokens: write `token NAME = r\"…\";`, or put a rule outside it"
                    }
                };
                return Err(Diagnostic::new(cursor.previous_place(), message));
            }
            let (attributes, place) = (attributes.clone(), cursor.previous_place());
            self.input.tokens.push(TokenItem {
                attributes,
                name,
                matcher,
                is_skip: false,
                is_listed: true,
                modes: modes.to_vec(),
                place,
            });
            if !cursor.eat_signs(",") {
                self.end_item(cursor);
                return Ok(());
            }
        }
    }

    pub(super) fn external(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let start = cursor.at + 1;
        if cursor.eat_word("token") {
            cursor.pass_type();
        }
        if cursor.at <= start || cursor.group(0, Delimiter::Brace).is_none() {
            return cursor
                .fail("write an external lexer as `extern token Type { NAME = Type::Name, … }`");
        }
        let ty = cursor.code_since(start)?;
        if self.input.external.replace(ty.clone()).is_some() {
            self.report
                .error(ty.place, "a grammar has one `extern token` block");
        }
        let mut body = cursor
            .eat_group(Delimiter::Brace)
            .as_ref()
            .map(Cursor::inside);
        cursor.eat_signs(";");
        while let Some(cursor) = body.as_mut().filter(|body| !body.is_at_end()) {
            let attributes = Attributes::parse(cursor, self.report);
            attributes.check(Site::ExternalToken, self.report);
            let (place, name) = (cursor.place(), cursor.name("").ok());
            let matcher = external_token(cursor, name.is_some()).unwrap_or_else(|error| {
                self.report.errors.push(error);
                pass_until(cursor, |_| false);
                Matcher::Broken
            });
            cursor.at += usize::from(!cursor.is_at_end());
            self.input.tokens.push(TokenItem {
                attributes,
                name,
                matcher: Some(matcher),
                is_skip: false,
                is_listed: false,
                modes: Vec::new(),
                place,
            });
        }
        Ok(())
    }
}

fn pass_until(cursor: &mut Cursor, stops: fn(&Cursor) -> bool) {
    while !(cursor.is_at_end()
        || cursor.has_signs(0, ",")
        || cursor.has_signs(0, ";")
        || stops(cursor))
    {
        cursor.at += 1;
    }
}

/// `(Payload) = Pattern if guard` after a name, or the same from a literal on.
fn external_token(cursor: &mut Cursor, is_named: bool) -> Parsed<Matcher> {
    let literal = match (!is_named)
        .then(|| cursor.text("a token's name or literal"))
        .transpose()?
    {
        Some(Text::Plain(bytes)) => Some(bytes),
        Some(Text::Raw(text)) => Some(text.into_bytes()),
        None => None,
    };
    let payload = cursor.eat_group(Delimiter::Parenthesis).map(|group| {
        let trees: Vec<TokenTree> = group.stream().into_iter().collect();
        let is_tuple = trees
            .iter()
            .any(|tree| super::code::is_sign(Some(tree), ','));
        Code::new(
            &if is_tuple || trees.is_empty() {
                vec![group.clone().into()]
            } else {
                trees
            },
            group.span().into(),
        )
    });
    let start = cursor.at + 1;
    if cursor.eat_signs("=") && !cursor.has_signs(0, ">") {
        pass_until(cursor, |cursor| cursor.has_word(0, "if"));
    }
    if cursor.at <= start {
        return cursor.fail(
            "write an external token as `NAME = Type::Name` or `NAME(Payload) = Type::Name(_)`",
        );
    }
    let (pattern, start) = (cursor.code_since(start)?, cursor.at);
    if payload.is_some() && !pattern.has_name("_") {
        return Err(Diagnostic::new(
            pattern.place,
            "this token has a payload: mark its place in the pattern with `_`",
        ));
    }
    pass_until(cursor, |_| false);
    let guard = cursor.code_since(start)?.tokens.clone();
    Ok(Matcher::External(External {
        literal,
        payload: payload.transpose()?,
        pattern: pattern.tokens.clone(),
        guard,
    }))
}
