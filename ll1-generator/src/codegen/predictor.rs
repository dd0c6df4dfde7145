//! The calls by which generated code keeps the runtime's predictor informed.
//!
//! In some grammars the next token, or the alternative to take, depends on the whole stack of
//! rules. The predictor works that out from the grammar's instructions, but it cannot see Rust's
//! call stack. So each rule function tells it which instruction corresponds to the present place:
//!
//! ```text
//! p.enter(12); let value = Self::expr(p)?; p.leave();      // around a call
//! p.expect_token(NAME)?; p.settle(14, &conditions);        // after a token
//! match p.decide(15, 0, &conditions)? { … }                // at a choice
//! ```

use super::blocks::Writer;
use super::types::Type;
use super::{Context, actions, number};
use crate::grammar::{Token, TokenId};
use crate::ids::ids;
use crate::plan::Var;
use crate::syntax::Code;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

impl Context<'_> {
    /// The `#[when]` of `token`, if the typed parser evaluates it. The scanner evaluates the
    /// conditions that name no state.
    fn parser_condition(&self, token: TokenId) -> Option<&Code> {
        let lexer = self.parts.lexer;
        if lexer.is_some_and(|lexer| lexer.asked.contains(&token)) {
            return None;
        }
        self.parts.grammar.tokens[token].condition()
    }

    /// Whether the typed parser evaluates some `#[when]`.
    pub(super) fn has_conditions(&self) -> bool {
        self.input.external.is_none()
            && ids(&self.parts.grammar.tokens).any(|token| self.parser_condition(token).is_some())
    }

    /// Whether `code` mentions a state that some `#[when]` mentions too.
    pub(super) fn may_change_conditions(&self, code: &Code) -> bool {
        let is_in_condition = |name: &str| {
            let tokens = &self.parts.grammar.tokens;
            let mut conditions = tokens.iter().filter_map(Token::condition);
            conditions.any(|condition| condition.has_name(name))
        };
        self.input.states.iter().any(|state| {
            let name = &state.name.text;
            code.has_name(name) && is_in_condition(name)
        })
    }

    /// A call of the cursor's `method`, with the conditions after `arguments`. The cursor of an
    /// external lexer takes no conditions.
    fn call_with_conditions(&self, method: TokenStream, arguments: TokenStream) -> TokenStream {
        if self.input.external.is_some() {
            return quote!(p.#method(#arguments));
        }
        if !self.has_conditions() {
            return quote!(p.#method(#arguments, &__ll1::no_conditions));
        }
        let states = self.state_names();
        quote!(p.#method(#arguments, &Self::__conditions(#(#states),*)))
    }

    /// The statement that chooses among the candidates of the next token, for a parser whose next
    /// instruction is at `address`. A grammar without ambiguous tokens needs no such statement.
    fn settle(&self, address: TokenStream) -> Option<TokenStream> {
        if !self.has_ambiguous_tokens {
            return None;
        }
        let call = self.call_with_conditions(quote!(settle), address);
        Some(quote!(#call;))
    }

    /// The functions `__begin` and `__conditions`, as far as the grammar needs them.
    pub(super) fn predictor_functions(&self) -> TokenStream {
        if !self.needs_predictor && !self.has_conditions() {
            return TokenStream::new();
        }
        let mut lifetimes = Vec::new();
        let mut states = Vec::new();
        for (state, name) in self.input.states.iter().zip(self.state_names()) {
            let ty = Type::of_value(&state.ty).note_lifetimes(&mut lifetimes);
            states.push(quote!(#name: &(#ty)));
        }
        let cursor = match &self.input.external {
            Some(token) => {
                let token = Type::of_value(token).note_lifetimes(&mut lifetimes);
                quote!(__ll1::ExternalParser<'_, #token>)
            }
            None => quote!(__Parser<'input>),
        };
        lifetimes.push("input".into());
        let lifetimes = self.generics.other_lifetimes(&lifetimes);

        // An entry calls `__begin` before the function of its rule.
        let settle = self.settle(quote!(entry));
        let mut functions = quote! {
            fn __begin<#(#lifetimes),*>(entry: u16, #(#states,)* p: &mut #cursor) {
                #settle
                p.enter(entry);
            }
        };
        if self.has_conditions() {
            functions.extend(self.conditions_function(&lifetimes, &states));
        }
        functions
    }

    /// The function `__conditions`, which makes one closure of all the `#[when]` conditions that
    /// the typed parser evaluates. `states` are the declarations of its parameters.
    fn conditions_function(
        &self,
        lifetimes: &[TokenStream],
        states: &[TokenStream],
    ) -> TokenStream {
        let source = &self.source;
        let arms = ids(&self.parts.grammar.tokens).filter_map(|token| self.condition_arm(token));
        quote! {
            fn __conditions<#(#lifetimes),*>(
                #(#states),*
            ) -> impl ::core::ops::Fn(__ll1::TokenId, &#source) -> bool {
                move |token, text| match token {
                    #(#arms)*
                    _ => true
                }
            }
        }
    }

    /// The arm of `__conditions` for `token`, if the typed parser evaluates a condition for it.
    fn condition_arm(&self, token: TokenId) -> Option<TokenStream> {
        let condition = self.parser_condition(token)?;
        let mut bindings = TokenStream::new();
        for (state, parameter) in self.input.states.iter().zip(self.state_names()) {
            if condition.has_name(&state.name.text) {
                let name = &state.name.ident;
                bindings.extend(quote! {
                    let #name = #parameter;
                    let _ = #name;
                });
            }
        }
        let number = self.token_number(token);
        let condition = actions::with_variables(condition);
        Some(quote! {
            __ll1::#number => {
                #bindings
                let holds: bool = #condition;
                holds
            }
        })
    }
}

impl Writer<'_> {
    /// The address of the instruction for the statement that defines `var`, if the predictor has
    /// to be told of it.
    fn address(&self, var: Var) -> Option<Literal> {
        if !self.context.needs_predictor || self.is_type_witness {
            return None;
        }
        let program = self.context.parts.program;
        let addresses = program.addresses.get(self.function.rule.0)?;
        Some(number(addresses.get(var)?.index()))
    }

    /// The statement that finds out what the next token is, after the match that defines `var`.
    pub fn settle(&self, var: Var) -> Option<TokenStream> {
        let address = self.address(var)?;
        self.context.settle(quote!(#address))
    }

    /// The statement that finds out anew what the next token is, if the action `code` may have
    /// changed the answer of a condition. The action defines `var`.
    pub fn settle_again(&self, code: &Code, var: Var) -> Option<TokenStream> {
        let address = self.address(var)?;
        if !self.context.may_change_conditions(code) {
            return None;
        }
        let call = self
            .context
            .call_with_conditions(quote!(settle_again), quote!(#address));
        Some(quote!(#call;))
    }

    /// Surrounds `call`, the statement that defines `var`, with the statements that push it on the
    /// predictor's stack and pop it again.
    pub fn tracked(&self, call: TokenStream, var: Var) -> TokenStream {
        let Some(address) = self.address(var) else {
            return call;
        };
        quote! {
            p.enter(#address);
            #call
            p.leave();
        }
    }

    /// An expression for the index of the alternative that the predictor picks, at the choice that
    /// defines `var`.
    pub fn decide(&self, var: Var) -> Option<TokenStream> {
        let address = self.address(var)?;
        let forbidden = if self.forbids {
            quote!(forbidden)
        } else {
            quote!(0)
        };
        let call = self
            .context
            .call_with_conditions(quote!(decide), quote!(#address, #forbidden));
        Some(quote!(#call?))
    }
}
