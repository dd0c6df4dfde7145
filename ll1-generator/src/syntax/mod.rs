//! Reads the macro's input. This is the only stage that reads Rust tokens.
//!
//! A broken item gives one error and keeps its name, so that nothing else is blamed for it.

pub mod ast;
mod attributes;
pub mod code;
mod cursor;
mod fragments;
mod generics;
mod name;
mod operator;
mod rules;
mod tokens;

pub use attributes::Attributes;
pub use code::Code;
pub use rules::optional_habit;

use crate::report::{Diagnostic, Report};
use ast::{Input, Parameter};
use attributes::Site;
use cursor::{Cursor, Parsed};
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::quote;

pub fn parse(tokens: TokenStream, report: &mut Report) -> Input {
    let mut cursor = Cursor::new(
        fragments::parenthesized(tokens.clone(), 0).unwrap_or(tokens),
        Span::call_site(),
    );
    let runtime = cursor
        .eat_group(Delimiter::Bracket)
        .map_or_else(|| quote!(::ll1), |group| group.stream());
    let mut reader = Reader {
        input: Input {
            runtime,
            attributes: Attributes::default(),
            visibility: TokenStream::new(),
            module: None,
            generics: Vec::new(),
            where_clause: TokenStream::new(),
            imports: Vec::new(),
            states: Vec::new(),
            external: None,
            modes: Vec::new(),
            tokens: Vec::new(),
            fragments: Vec::new(),
            rules: Vec::new(),
        },
        report,
    };
    reader.module_line(&mut cursor);
    while !cursor.is_at_end() {
        let start = cursor.at;
        if let Err(error) = reader.item(&mut cursor) {
            reader.report.errors.push(error);
            cursor.at = cursor.at.max(start + 1);
            while !cursor.is_at_end() && !rules::is_at_item(&cursor) && !cursor.eat_signs(";") {
                cursor.at += 1;
            }
        }
    }
    reader.input
}

struct Reader<'r> {
    input: Input,
    report: &'r mut Report,
}

impl Reader<'_> {
    fn module_line(&mut self, cursor: &mut Cursor) {
        let (start, mut report) = (cursor.at, Report::default());
        let attributes = Attributes::parse(cursor, &mut report);
        let visibility = cursor.visibility().unwrap_or_default();
        let Some(name) = cursor
            .eat_word("mod")
            .then(|| cursor.name("").ok())
            .flatten()
        else {
            self.report.error(
                cursor.place(),
                "a grammar starts with the name of its module: write `pub mod name;`",
            );
            cursor.at = start;
            return;
        };
        attributes.check(Site::Module, &mut report);
        self.report.errors.append(&mut report.errors);
        (
            self.input.attributes,
            self.input.visibility,
            self.input.module,
        ) = (attributes, visibility, Some(name.ident));
        if let Err(error) = self.generics(cursor) {
            self.report.errors.push(error);
            cursor.pass_item();
        } else if let Some(body) = cursor.eat_group(Delimiter::Brace) {
            self.report.error(
                body.span_open(),
                format!(
                    "the items follow the `mod` line without braces: write `mod {};`",
                    name.text
                ),
            );
            *cursor = Cursor::inside(&body);
        } else {
            self.end_item(cursor);
        }
    }

    fn end_item(&mut self, cursor: &mut Cursor) {
        if !cursor.eat_signs(";") {
            self.report.error(
                cursor.previous_place(),
                "an item ends with a semicolon: write `;` after this",
            );
        }
    }

    fn item(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let attributes = Attributes::parse(cursor, self.report);
        if tokens::is_declaration(cursor) {
            return self.token(cursor, attributes, &[]);
        }
        if tokens::is_list(cursor, &attributes) {
            return self.mentions(cursor, attributes, &[]);
        }
        let is = |word: &str| cursor.has_word(0, word) && cursor.has_name(1);
        if is("indentation") {
            return self.indentation(cursor, attributes);
        }
        if is("fragment") {
            return self.fragment(cursor, &attributes);
        }
        if is("mod") {
            return cursor.fail("a grammar has one `mod` line, before everything else");
        }
        let read: fn(&mut Self, &mut Cursor) -> Parsed<()> = match () {
            () if is("state") => Self::state,
            () if is("mode") => Self::mode,
            () if is("extern") => Self::external,
            () if is("use") || cursor.has_word(0, "use") && cursor.has_signs(1, "::") => {
                Self::import
            }
            () => return self.rule(cursor, attributes),
        };
        attributes.check(Site::Other, self.report);
        cursor.at += 1;
        read(self, cursor)
    }

    fn state(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let mut state = parameter(cursor)?;
        self.name_state_type(&mut state)?;
        self.input.states.push(state);
        self.end_item(cursor);
        Ok(())
    }

    /// Actions stand beside the generated module, so what is `super` to the module is theirs already.
    fn import(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let is_outside = cursor.has_word(0, "super") && cursor.has_signs(1, "::");
        let is_own_scope = is_outside && (cursor.has_signs(3, "*") || cursor.has_signs(4, ";"));
        let start = cursor.at + usize::from(is_outside);
        cursor.pass_item();
        let path = cursor.code_since(start)?.tokens.clone();
        if !is_own_scope {
            self.input.imports.push(if is_outside {
                quote!(use self #path)
            } else {
                quote!(use #path)
            });
        }
        Ok(())
    }
}

/// `name: Type`.
fn parameter(cursor: &mut Cursor) -> Parsed<Parameter> {
    let is_mutable = cursor.eat_word("mut");
    let name = cursor.name("a name and a type, as in `depth: usize`")?;
    let start = cursor.at + 1;
    if cursor.eat_signs(":") {
        cursor.pass_type();
    }
    if cursor.at <= start {
        return Err(Diagnostic::new(
            name.place(),
            format!("`{0}` needs a type: write `{0}: Type`", name.text),
        ));
    }
    Ok(Parameter {
        name,
        is_mutable,
        ty: cursor.code_since(start)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_broken_rule_gives_one_error_and_keeps_its_name() {
        let mut report = Report::default();
        let input = parse(
            r#"mod g; a = "x" / "y"; token = b; b[n: u8] -> u8 = "z"+;"#
                .parse()
                .unwrap(),
            &mut report,
        );
        let shapes: Vec<_> = input
            .rules
            .iter()
            .map(|rule| {
                (
                    &*rule.name.text,
                    rule.parameters.len(),
                    rule.alternatives.len(),
                )
            })
            .collect();
        assert_eq!(shapes, [("a", 0, 1), ("token", 0, 1), ("b", 1, 1)]);
        assert_eq!(report.errors.len(), 1);
    }
}
