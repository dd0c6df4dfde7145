//! Writes the code that chooses an alternative, and the code that matches a token.
//!
//! A choice is a `match` on one of three things:
//!
//! ```text
//! // The next byte, where that is enough:
//! match p.peek() { b'0'..=b'9' => …, b'(' => … }
//! // The next token:
//! match p.token() { token::NUM => …, token::LParen => … }
//! // The index of the production that several tokens select:
//! match match p.token() { token::NAME => match p.nth(1) { … }, … } { 0 => …, 1 => … }
//! ```

mod bytes;

use super::blocks::{Sink, Writer};
use super::{Context, number};
use crate::analysis::Decision;
use crate::grammar::{NonterminalId, Production, TokenId};
use crate::lexer::ByteSet;
use crate::plan::{Block, Var};
use crate::sets::TokenSet;
use crate::syntax::ast::Matcher;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

/// In a function with more variables than this, each long alternative gets a stack frame of its
/// own. A plan has about two variables for each symbol.
const MOST_VARIABLES_IN_ONE_FRAME: usize = 150;

/// What the `match` of a choice looks at.
enum Subject {
    /// The next byte. The list holds the first bytes of each production.
    Byte(Vec<ByteSet>),
    /// The next token.
    Token,
    /// The index of the production that several tokens of lookahead select.
    Production,
}

impl Context<'_> {
    /// A pattern that matches `tokens`, unless the set is empty.
    pub(super) fn token_pattern(&self, tokens: &TokenSet) -> Option<TokenStream> {
        let tokens = tokens.tokens();
        if tokens.is_empty() {
            return None;
        }
        let numbers = tokens.into_iter().map(|token| self.token_number(token));
        Some(quote!(#(__ll1::#numbers)|*))
    }

    /// An expression for the index of the production that the tokens from `distance` on select. It
    /// is `usize::MAX` if the very next token selects none.
    ///
    /// `predictor` is an expression that asks the predictor, for the cases that `decision` leaves
    /// open.
    pub(super) fn look_ahead(
        &self,
        decision: &Decision,
        distance: usize,
        predictor: Option<&TokenStream>,
    ) -> TokenStream {
        let mut arms = Vec::new();
        for (index, tokens) in decision.selects.iter().enumerate() {
            if let Some(pattern) = self.token_pattern(tokens) {
                let index = number(index);
                arms.push(quote!(#pattern => #index,));
            }
        }
        for (tokens, further) in &decision.further {
            let Some(pattern) = self.token_pattern(tokens) else {
                continue;
            };
            let index = match predictor {
                // An external lexer's cursor cannot tell when the predictor has to be asked, so it
                // is asked at once.
                Some(predictor) if self.input.external.is_some() => predictor.clone(),
                _ => self.look_ahead(further, distance + 1, predictor),
            };
            arms.push(quote!(#pattern => #index,));
        }
        if distance == 0 {
            return quote! {
                match p.token() {
                    #(#arms)*
                    _ => usize::MAX
                }
            };
        }
        let distance = number(distance);
        let otherwise = match predictor {
            Some(predictor) => predictor.clone(),
            None => quote!(return __ll1::Err(__ll1::Failed)),
        };
        quote! {
            match p.nth(#distance) {
                #(#arms)*
                _ => #otherwise
            }
        }
    }
}

/// The two tests on the level of an operator's production. Other productions have neither.
///
/// The first is the guard of its `match` arm, which leaves a weaker operator to the caller. The
/// second is a statement that fails if a `#[nonassoc]` operator has ruled the level out. It is only
/// written for a function that `forbids` levels.
pub(super) fn guard(production: &Production, forbids: bool) -> [Option<TokenStream>; 2] {
    let Some(guard) = production.guard else {
        return [None, None];
    };
    let level = Literal::u16_unsuffixed(guard.level);
    let condition = guard.has_minimum.then(|| quote!(if weakest <= #level));
    let check = forbids.then(|| {
        quote! {
            if ::core::mem::take(&mut forbidden) == #level {
                return __ll1::Err(__ll1::Failed);
            }
        }
    });
    [condition, check]
}

impl Writer<'_> {
    /// The `match` that chooses among `arms`, the productions of `nonterminal`. `value` is the
    /// variable that the choice defines.
    pub fn choice(
        &self,
        nonterminal: NonterminalId,
        arms: &[Block],
        value: Var,
        sink: Sink,
    ) -> TokenStream {
        if self.is_type_witness {
            return self.choice_in_type_witness(arms, sink);
        }
        let analysis = self.context.parts.analysis;
        let decision = &analysis.decisions[nonterminal];
        let subject = match self.context.first_bytes(decision) {
            Some(first_bytes) => Subject::Byte(first_bytes),
            None if decision.further.is_empty() => Subject::Token,
            None => Subject::Production,
        };

        let mut cases = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            if decision.default == Some(index) {
                continue;
            }
            let select = &decision.selects[index];
            let production = &analysis.bnf[nonterminal].productions[index];
            let [condition, check] = guard(production, self.forbids);
            let pattern = match self.arm_pattern(&subject, index, select) {
                Some(pattern) => quote!(#pattern #condition),
                // An arm that nothing selects is still written, so that its actions are checked.
                None => quote!(_ if false),
            };
            let scanned = match (&subject, &select.tokens()[..]) {
                (Subject::Token, &[only]) => Some(only),
                _ => None,
            };
            let body = self.arm(arm, index, nonterminal, sink, scanned);
            cases.push(quote! {
                #pattern => {
                    #check
                    #body
                }
            });
        }
        let otherwise = match decision.default {
            Some(index) => self.arm(&arms[index], index, nonterminal, sink, None),
            None => quote!(return __ll1::Err(__ll1::Failed)),
        };
        let subject = match subject {
            Subject::Byte(_) => quote!(p.peek()),
            Subject::Token => quote!(p.token()),
            Subject::Production => {
                self.context
                    .look_ahead(decision, 0, self.decide(value).as_ref())
            }
        };
        quote! {
            match #subject {
                #(#cases)*
                _ => { #otherwise }
            }
        }
    }

    /// A type witness never runs, so its `match` only has to give all the arms one type.
    fn choice_in_type_witness(&self, arms: &[Block], sink: Sink) -> TokenStream {
        let arms = arms.iter().map(|arm| self.block(arm, sink, None));
        quote! {
            match () {
                #(_ if false => { #arms })*
                _ => return __ll1::Err(__ll1::Failed)
            }
        }
    }

    /// The pattern for the production at `index`, whose SELECT set is `select`. There is no pattern
    /// if nothing selects the production.
    fn arm_pattern(
        &self,
        subject: &Subject,
        index: usize,
        select: &TokenSet,
    ) -> Option<TokenStream> {
        match subject {
            Subject::Byte(first_bytes) if first_bytes[index].is_empty() => None,
            Subject::Byte(first_bytes) => Some(first_bytes[index].to_token_stream()),
            Subject::Token => self.context.token_pattern(select),
            Subject::Production => Some(number(index).into_token_stream()),
        }
    }

    /// The code of `arm`, the production of `nonterminal` at `index`. `scanned` is the next token,
    /// if the choice has found out which it is.
    fn arm(
        &self,
        arm: &Block,
        index: usize,
        nonterminal: NonterminalId,
        sink: Sink,
        scanned: Option<TokenId>,
    ) -> TokenStream {
        let is_long_alternative = nonterminal == self.function.rule && !arm.is_short();
        if is_long_alternative && self.function.is_inlined {
            return self.call_long_alternative(index, sink);
        }
        let body = self.block(arm, sink, scanned);
        let is_large = self.function.is_live.len() > MOST_VARIABLES_IN_ONE_FRAME;
        if is_long_alternative && is_large && matches!(sink, Sink::Result) {
            quote!(__ll1::in_own_frame(|| { #body }))
        } else {
            body
        }
    }

    /// A call of the function to which an inlined rule's alternative at `index` has been moved.
    fn call_long_alternative(&self, index: usize, sink: Sink) -> TokenStream {
        let name = self.context.alternative_name(self.function.rule, index);
        let states = self.context.state_names();
        let call = quote!(Self::#name(#(#states,)* p));
        match sink {
            Sink::Then => quote!(__ll1::Ok(then(#call?))),
            _ => call,
        }
    }

    /// The statement that matches `token` and defines `value`. `scanned` is the next token, if a
    /// decision has just found out which it is.
    pub fn token(&self, token: TokenId, value: Var, scanned: Option<TokenId>) -> TokenStream {
        let context = self.context;
        let number = context.token_number(token);
        if let Matcher::External(external) = &context.parts.grammar.tokens[token].matcher {
            return self.external_token(external, number, value);
        }
        let matched = if scanned == Some(token) {
            quote!(p.bump())
        } else if context.byte_dispatch().is_none() {
            quote!(p.expect_token(__ll1::#number)?)
        } else if let Some(literal) = context.closed_literal(token) {
            let literal = Literal::byte_string(literal);
            quote!(p.expect(#literal)?)
        } else {
            let scan = context.scan_name(token);
            quote!(p.take(__ll1::#number, __ll1::#scan)?)
        };
        self.define(value, matched)
    }
}
