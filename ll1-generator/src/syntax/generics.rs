//! Reads the lifetimes and type parameters on the `mod` line, and adds those that a `state`
//! implies.

use super::Reader;
use super::ast::{Generic, Name, Parameter};
use super::code::Code;
use super::cursor::{Cursor, Parsed};
use proc_macro2::{Ident, Span, TokenTree};
use quote::quote;

impl Reader<'_> {
    /// Reads `<'a, B: Bound> where …`, if it is there.
    pub(super) fn generics(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        if !cursor.eat_signs("<") {
            return Ok(());
        }
        while !cursor.eat_signs(">") {
            self.input.generics.push(generic(cursor)?);
            cursor.eat_signs(",");
        }
        if cursor.has_word(0, "where") {
            let start = cursor.position;
            cursor.skip_until(|cursor| cursor.has_signs(0, ";"));
            self.input.where_clause = cursor.since(start).iter().cloned().collect();
        }
        Ok(())
    }

    /// Rewrites the type of a state so that the generated code can name it anywhere.
    ///
    /// `impl Trait` becomes a new type parameter of the grammar. `dyn Trait` gets the lifetime of
    /// the call, unless it has a lifetime already.
    pub(super) fn make_state_type_nameable(&mut self, state: &mut Parameter) -> Parsed<()> {
        let trees: Vec<TokenTree> = state.ty.tokens.clone().into_iter().collect();
        let [TokenTree::Ident(keyword), bounds @ ..] = trees.as_slice() else {
            return Ok(());
        };
        let place = state.ty.place;
        if keyword == "impl" {
            let number = self.input.states.len();
            let name = Ident::new(&format!("State{number}"), Span::call_site());
            state.ty = Code::from_stream(quote!(#name), place)?;
            let declaration = quote!(#name: ?::core::marker::Sized + #(#bounds)*);
            self.input.generics.push(Generic {
                name: Name::new(name),
                is_lifetime: false,
                declaration: Code::from_stream(declaration, place)?,
            });
        } else if keyword == "dyn" && !state.ty.squeezed().contains("+'") {
            state.ty = Code::from_stream(quote!(#keyword 'call + #(#bounds)*), place)?;
        }
        Ok(())
    }
}

/// Reads one lifetime or type parameter with its bounds.
fn generic(cursor: &mut Cursor) -> Parsed<Generic> {
    let start = cursor.position;
    let is_lifetime = cursor.eat_signs("'");
    if cursor.has_word(0, "const") {
        return cursor
            .fail("a grammar takes lifetimes and type parameters; pass a constant as a `state`");
    }
    let name = cursor.expect_name("a lifetime, a type parameter or `>`")?;
    skip_bounds(cursor);
    Ok(Generic {
        name,
        is_lifetime,
        declaration: cursor.code_since(start)?,
    })
}

/// Moves to the `,` or `>` that ends a generic parameter. It also stops at a `;`.
fn skip_bounds(cursor: &mut Cursor) {
    let mut open_angles = 0;
    while !cursor.is_at_end() && !cursor.has_signs(0, ";") {
        if open_angles == 0 && (cursor.has_signs(0, ",") || cursor.has_signs(0, ">")) {
            return;
        }
        // The `>` of an arrow closes nothing.
        if cursor.eat_signs("->") {
            continue;
        }
        if cursor.has_signs(0, "<") {
            open_angles += 1;
        } else if cursor.has_signs(0, ">") {
            open_angles -= 1;
        }
        cursor.bump();
    }
}
