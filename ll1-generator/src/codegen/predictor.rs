//! What generated code tells the runtime's predictor, in a grammar where a token or a decision depends on the whole stack.

use super::blocks::{Writer, state};
use super::types::Type;
use super::{Context, number};
use crate::grammar::{Token, TokenId};
use crate::ids::ids;
use crate::plan::Var;
use crate::syntax::Code;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

impl Context<'_> {
    /// The `#[when]` of `token`, if the typed parser evaluates it. The scanner asks the others.
    fn parser_condition(&self, token: TokenId) -> Option<&Code> {
        let is_asked = self
            .parts
            .lexer
            .is_some_and(|lexer| lexer.asked.contains(&token));
        if is_asked {
            None
        } else {
            self.parts.grammar.tokens[token].condition()
        }
    }

    /// Whether the typed parser evaluates some `#[when]`.
    pub(super) fn has_conditions(&self) -> bool {
        self.input.external.is_none()
            && ids(&self.parts.grammar.tokens).any(|token| self.parser_condition(token).is_some())
    }

    /// Whether `code` mentions a state that some condition does too.
    pub(super) fn may_change_conditions(&self, code: &Code) -> bool {
        let conditions = || {
            self.parts
                .grammar
                .tokens
                .iter()
                .filter_map(Token::condition)
        };
        self.input
            .states
            .iter()
            .map(|state| &state.name.text)
            .any(|name| code.has_name(name) && conditions().any(|it| it.has_name(name)))
    }

    /// A call of the cursor's `verb`, with the conditions after `arguments`.
    fn ask(&self, verb: TokenStream, arguments: TokenStream) -> TokenStream {
        if self.input.external.is_some() {
            return quote!(p.#verb(#arguments));
        }
        if !self.has_conditions() {
            return quote!(p.#verb(#arguments, &__ll1::no_conditions));
        }
        let states = (0..self.input.states.len()).map(state);
        quote!(p.#verb(#arguments, &Self::__conditions(#(#states),*)))
    }

    fn settle(&self, at: TokenStream) -> Option<TokenStream> {
        let asked = self
            .has_ambiguous_tokens
            .then(|| self.ask(quote!(settle), at))?;
        Some(quote!(#asked;))
    }

    /// `__begin`, which an entry calls first, and the `#[when]` conditions as one function.
    pub(super) fn predictor_functions(&self) -> TokenStream {
        if !self.needs_predictor && !self.has_conditions() {
            return TokenStream::new();
        }
        let types: Vec<Type> = self
            .input
            .states
            .iter()
            .map(|state| Type::of_value(&state.ty))
            .collect();
        let external = self.input.external.as_deref().map(Type::of_value);
        let mentioned = types
            .iter()
            .chain(&external)
            .flat_map(|ty| ty.lifetimes.iter().cloned());
        let lifetimes = self
            .generics
            .other(&mentioned.chain(["input".into()]).collect::<Vec<String>>());
        let (states, types): (Vec<_>, Vec<_>) = types
            .iter()
            .enumerate()
            .map(|(index, ty)| (state(index), &ty.tokens))
            .unzip();
        let (source, cursor) = (
            &self.source,
            external.map_or(
                quote!(__Parser<'input>),
                |Type { tokens, .. }| quote!(__ll1::ExternalParser<'_, #tokens>),
            ),
        );
        let settle = self.settle(quote!(entry));
        let begin = quote!(fn __begin<#(#lifetimes),*>(entry: u16, #(#states: &(#types),)* p: &mut #cursor) { #settle p.enter(entry); });
        if !self.has_conditions() {
            return begin;
        }
        let cases = ids(&self.parts.grammar.tokens).filter_map(|id| {
            let (number, condition) = (self.token_number(id), self.parser_condition(id)?);
            let mentioned = self.input.states.iter().zip(&states).filter(|(state, _)| condition.has_name(&state.name.text));
            let (names, values): (Vec<_>, Vec<_>) = mentioned.map(|(state, hidden)| (&state.name.ident, hidden)).unzip();
            let condition = super::actions::with_variables(condition);
            Some(quote!(__ll1::#number => { #(let #names = #values; let _ = #names;)* let holds: bool = #condition; holds }))
        });
        quote! {
            #begin
            fn __conditions<#(#lifetimes),*>(#(#states: &(#types)),*) -> impl ::core::ops::Fn(__ll1::TokenId, &#source) -> bool {
                move |token, text| match token { #(#cases)* _ => true }
            }
        }
    }
}

impl Writer<'_> {
    /// The instruction that belongs to the statement which makes `var`, if the predictor has to know it.
    fn address(&self, var: Var) -> Option<Literal> {
        let addresses = self
            .context
            .parts
            .program
            .addresses
            .get(self.function.rule.0)
            .filter(|_| self.context.needs_predictor && !self.is_witness)?;
        Some(number(addresses.get(var)?.index()))
    }

    /// What comes after the match that makes `var`.
    pub fn settle(&self, var: Var) -> Option<TokenStream> {
        self.address(var)
            .and_then(|at| self.context.settle(quote!(#at)))
    }

    /// What comes after the action `code`, which makes `var`.
    pub fn settle_again(&self, code: &Code, var: Var) -> Option<TokenStream> {
        let at = self
            .address(var)
            .filter(|_| self.context.may_change_conditions(code))?;
        let asked = self.context.ask(quote!(settle_again), quote!(#at));
        Some(quote!(#asked;))
    }

    /// `call`, which makes `var`, with the predictor told of it.
    pub fn tracked(&self, call: TokenStream, var: Var) -> TokenStream {
        match self.address(var) {
            Some(at) => quote!(p.enter(#at); #call p.leave();),
            None => call,
        }
    }

    /// The alternative that the predictor picks at the choice which makes `var`.
    pub fn decide(&self, var: Var) -> Option<TokenStream> {
        let (at, forbidden) = (
            self.address(var)?,
            if self.forbids {
                quote!(forbidden)
            } else {
                quote!(0)
            },
        );
        let asked = self.context.ask(quote!(decide), quote!(#at, #forbidden));
        Some(quote!(#asked?))
    }
}
