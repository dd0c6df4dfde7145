//! Reads the lifetimes and type parameters on the `mod` line.

use super::Reader;
use super::ast::{Generic, Name, Parameter};
use super::code::Code;
use super::cursor::{Cursor, Parsed};
use proc_macro2::{Ident, Span, TokenTree};
use quote::quote;

impl Reader<'_> {
    /// `<'a, B: Bound> where …`, if it is there.
    pub(super) fn generics(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        if !cursor.eat_signs("<") {
            return Ok(());
        }
        while !cursor.eat_signs(">") {
            let (start, is_lifetime) = (cursor.at, cursor.eat_signs("'"));
            if cursor.has_word(0, "const") {
                return cursor.fail(
                    "a grammar takes lifetimes and type parameters; pass a constant as a `state`",
                );
            }
            let name = cursor.name("a lifetime, a type parameter or `>`")?;
            let mut depth = 0;
            while !(cursor.is_at_end()
                || cursor.has_signs(0, ";")
                || depth == 0 && (cursor.has_signs(0, ",") || cursor.has_signs(0, ">")))
            {
                depth += i32::from(cursor.has_signs(0, "<")) - i32::from(cursor.has_signs(0, ">"));
                cursor.at += if cursor.has_signs(0, "->") { 2 } else { 1 };
            }
            self.input.generics.push(Generic {
                name,
                is_lifetime,
                declaration: cursor.code_since(start)?,
            });
            cursor.eat_signs(",");
        }
        let (start, has_clause) = (cursor.at, cursor.has_word(0, "where"));
        while has_clause && !cursor.is_at_end() && !cursor.has_signs(0, ";") {
            cursor.at += 1;
        }
        self.input.where_clause = cursor.since(start).iter().cloned().collect();
        Ok(())
    }

    /// Gives a state of `impl Trait` a type parameter, and one of `dyn Trait` the lifetime of the call.
    pub(super) fn name_state_type(&mut self, state: &mut Parameter) -> Parsed<()> {
        let trees: Vec<TokenTree> = state.ty.tokens.clone().into_iter().collect();
        let place = state.ty.place;
        let code = |tokens: proc_macro2::TokenStream| {
            Code::new(&tokens.into_iter().collect::<Vec<TokenTree>>(), place)
        };
        match &trees[..] {
            [TokenTree::Ident(word), bounds @ ..] if word == "impl" => {
                let name = Ident::new(
                    &format!("State{}", self.input.states.len()),
                    Span::call_site(),
                );
                state.ty = code(quote!(#name))?;
                let declaration = code(quote!(#name: ?::core::marker::Sized + #(#bounds)*))?;
                self.input.generics.push(Generic {
                    name: Name::new(name),
                    is_lifetime: false,
                    declaration,
                });
            }
            [TokenTree::Ident(word), bounds @ ..]
                if word == "dyn" && !state.ty.squeezed().contains("+'") =>
            {
                state.ty = code(quote!(#word 'call + #(#bounds)*))?;
            }
            _ => {}
        }
        Ok(())
    }
}
