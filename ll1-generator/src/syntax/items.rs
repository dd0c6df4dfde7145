//! Reads the top level of a grammar: the `mod` line, and then one item after another.
//!
//! The short items, `state` and `use`, are read here. Rules and tokens have files of their own.

use super::Reader;
use super::attribute_sites::Site;
use super::attributes::Attributes;
use super::cursor::{Cursor, Parsed};
use super::item_starts::{is_at_item, is_at_token_declaration, is_at_token_list};
use super::types::parameter;
use crate::report::Report;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;

impl Reader<'_> {
    /// Reads `pub mod name<generics>;` with its attributes.
    ///
    /// If the line is missing, the cursor stays where it was, so that the items are still read.
    pub(super) fn module_line(&mut self, cursor: &mut Cursor) {
        let start = cursor.position;
        // Without a `mod` line these attributes belong to the first item, which reads them again.
        // Their errors are held back so that they are not reported twice.
        let mut held_back = Report::default();
        let attributes = Attributes::parse(cursor, &mut held_back);
        let visibility = cursor.eat_visibility().unwrap_or_default();
        let name = if cursor.eat_word("mod") {
            cursor.eat_name()
        } else {
            None
        };
        let Some(name) = name else {
            self.report.error(
                cursor.place(),
                "a grammar starts with the name of its module: write `pub mod name;`",
            );
            cursor.position = start;
            return;
        };
        self.report.errors.append(&mut held_back.errors);
        attributes.check(Site::Module, self.report);
        self.input.attributes = attributes;
        self.input.visibility = visibility;
        self.input.module = Some(name.ident);

        if let Err(error) = self.generics(cursor) {
            self.report.errors.push(error);
            cursor.skip_past_semicolon();
        } else if let Some(body) = cursor.eat_group(Delimiter::Brace) {
            let message = format!(
                "the items follow the `mod` line without braces: write `mod {};`",
                name.text
            );
            self.report.error(body.span_open(), message);
            *cursor = Cursor::inside(&body);
        } else {
            self.end_item(cursor);
        }
    }

    /// Reads items up to the end of the input. After an error it resumes at the next item.
    pub(super) fn items(&mut self, cursor: &mut Cursor) {
        while !cursor.is_at_end() {
            let start = cursor.position;
            if let Err(error) = self.item(cursor) {
                self.report.errors.push(error);
                // Move by at least one token, or the same error would come up forever.
                cursor.position = cursor.position.max(start + 1);
                skip_to_next_item(cursor);
            }
        }
    }

    /// Reads the `;` that ends an item, or reports that it is missing.
    pub(super) fn end_item(&mut self, cursor: &mut Cursor) {
        if !cursor.eat_signs(";") {
            self.report.error(
                cursor.previous_place(),
                "an item ends with a semicolon: write `;` after this",
            );
        }
    }

    /// Reads one item of any kind, with its attributes.
    fn item(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let attributes = Attributes::parse(cursor, self.report);
        if is_at_token_declaration(cursor) {
            self.token(cursor, attributes, &[])
        } else if !attributes.is_empty() && is_at_token_list(cursor) {
            self.token_list(cursor, &attributes, &[])
        } else if is_at_keyword(cursor, "indentation") {
            self.indentation(cursor, &attributes)
        } else if is_at_keyword(cursor, "fragment") {
            self.fragment(cursor, &attributes)
        } else if is_at_keyword(cursor, "mod") {
            cursor.fail("a grammar has one `mod` line, before everything else")
        } else if is_at_keyword(cursor, "state") {
            self.state(cursor, &attributes)
        } else if is_at_keyword(cursor, "mode") {
            self.mode(cursor, &attributes)
        } else if is_at_keyword(cursor, "extern") {
            self.external_lexer(cursor, &attributes)
        } else if is_at_import(cursor) {
            self.import(cursor, &attributes)
        } else {
            self.rule(cursor, attributes)
        }
    }

    /// Reads `state name: Type;`.
    fn state(&mut self, cursor: &mut Cursor, attributes: &Attributes) -> Parsed<()> {
        attributes.check(Site::Other, self.report);
        cursor.bump();
        let mut state = parameter(cursor)?;
        self.make_state_type_nameable(&mut state)?;
        self.input.states.push(state);
        self.end_item(cursor);
        Ok(())
    }

    /// Reads `use path;`.
    ///
    /// The user writes the path as seen from inside the generated module, but actions are placed
    /// beside that module. So `super::a::b` becomes `self::a::b`, and `super::*` and `super::name`
    /// are dropped, because the actions see those names already. Each member of `super::{…}` is
    /// kept or dropped by itself.
    fn import(&mut self, cursor: &mut Cursor, attributes: &Attributes) -> Parsed<()> {
        attributes.check(Site::Other, self.report);
        cursor.bump();
        let starts_with_super = cursor.has_signs(1, "::") && cursor.eat_word("super");
        // After `super`, the next two tokens are the colons of `::`.
        let members = cursor.group(2, Delimiter::Brace).cloned();
        let is_one_name_or_glob = cursor.has_signs(2, "*") || cursor.has_signs(3, ";");

        let start = cursor.position;
        cursor.skip_past_semicolon();
        let path = cursor.code_since(start)?.tokens.clone();
        if !starts_with_super {
            self.input.imports.push(quote!(use #path));
        } else if let Some(members) = members {
            for member in members_not_in_scope(&members) {
                self.input.imports.push(quote!(use #member;));
            }
        } else if !is_one_name_or_glob {
            self.input.imports.push(quote!(use self #path));
        }
        Ok(())
    }
}

/// The members of `super::{…}` that bring in a new name, such as `inner::X` and `Foo as Bar`. A
/// lone name, a `*` and `self` are left out.
fn members_not_in_scope(members: &Group) -> Vec<TokenStream> {
    let trees: Vec<TokenTree> = members.stream().into_iter().collect();
    let is_comma =
        |tree: &TokenTree| matches!(tree, TokenTree::Punct(sign) if sign.as_char() == ',');
    let mut kept = Vec::new();
    for member in trees.split(is_comma) {
        match member {
            [] | [TokenTree::Ident(_) | TokenTree::Punct(_)] => {}
            [TokenTree::Ident(word), ..] if word == "self" => {}
            _ => kept.push(member.iter().cloned().collect()),
        }
    }
    kept
}

/// Whether the next item starts with `keyword`. A word such as `state` is a keyword only if a name
/// follows it, so that rules can have these names too.
fn is_at_keyword(cursor: &Cursor, keyword: &str) -> bool {
    cursor.has_word(0, keyword) && cursor.has_name(1)
}

fn is_at_import(cursor: &Cursor) -> bool {
    cursor.has_word(0, "use") && (cursor.has_name(1) || cursor.has_signs(1, "::"))
}

/// Moves past the next `;`, or to the start of an item if that comes first.
fn skip_to_next_item(cursor: &mut Cursor) {
    while !cursor.is_at_end() && !is_at_item(cursor) {
        if cursor.eat_signs(";") {
            return;
        }
        cursor.bump();
    }
}
