//! The steps of a plan as Rust: actions, bindings, and the values of `?`, `*` and `+`.

use super::blocks::{Sink, Writer, state_name};
use super::types::Type;
use crate::grammar::{Action, Effect, Outcome, Reduction};
use crate::names::near;
use crate::plan::{PlacedStep, Var};
use crate::syntax::Code;
use crate::syntax::code::{Replacement, is_sign, replace};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

impl Writer<'_> {
    pub fn step(&self, placed: &PlacedStep) -> TokenStream {
        let variable = |var: Var| self.variables.name(var);
        let [start, end] = placed.marks.map(variable);
        let value = variable(placed.value);
        let last = placed.inputs.last().map(|&input| variable(input));
        match &placed.step.effect {
            Effect::Reduce(form) => self.reduce(form, placed),
            Effect::Action(action, _) => self.assign(
                placed,
                None,
                self.action(action, placed, None, TokenStream::new()),
            ),
            Effect::Span(_) => self.define(placed.value, quote!(#start.to(#end))),
            Effect::Text(_) => self.define(placed.value, quote!(p.text(#start.to(#end)))),
            Effect::Bind(pattern) => {
                let pattern = &pattern.tokens;
                quote!(let #pattern = #value;)
            }
            Effect::Enter(signature, arguments) => {
                let names: Vec<_> = signature
                    .parameters
                    .iter()
                    .map(|parameter| &parameter.name.ident)
                    .collect();
                let mutability = signature
                    .parameters
                    .iter()
                    .map(|parameter| parameter.is_mutable.then(|| quote!(mut)));
                let values = self.arguments(signature, arguments);
                // Another alternative may be the one that uses them.
                quote!(let (#(#mutability #names,)*) = #values; #(let _ = &#names;)*)
            }
            Effect::Unit => self.define(placed.value, quote!(())),
            Effect::Some => self.define(placed.value, quote!(__ll1::Some(#last))),
            Effect::None(_) => self.assign(placed, None, quote!(__ll1::None)),
            Effect::NewList(_) => {
                let list = self.typed(placed, quote!(__ll1::Vec::new()));
                quote!(let mut #value = #list;)
            }
            Effect::Push => quote!(__ll1::push(&mut #value, #last);),
            Effect::Drop => TokenStream::new(),
            Effect::Forbid(level) => {
                let level = Literal::u16_unsuffixed(*level);
                quote!(forbidden = #level;)
            }
        }
    }

    fn assign(
        &self,
        placed: &PlacedStep,
        ty: Option<&TokenStream>,
        value: TokenStream,
    ) -> TokenStream {
        let (name, ty, value) = (
            self.variables.binder(placed.value),
            ty.into_iter(),
            self.typed(placed, value),
        );
        if self.is_live(placed.value) {
            quote!(let #name #(: #ty)* = #value;)
        } else {
            quote!(let _ #(: #ty)* = #value;)
        }
    }

    /// `value`, with the type that the step's witness has. That diverges, so it moves nothing.
    fn typed(&self, placed: &PlacedStep, value: TokenStream) -> TokenStream {
        let Some(witness) = placed
            .witness
            .as_ref()
            .filter(|_| self.is_live(placed.value))
        else {
            return value;
        };
        let witness = Writer {
            is_type_witness: true,
            ..*self
        }
        .block(witness, Sink::Value(witness.value), None);
        quote!({
            let ty = __ll1::Inferred::new();
            if false {
                ty.of({ #witness });
                return __ll1::Err(__ll1::Failed);
            }
            ty.of(#value)
        })
    }

    fn reduce(&self, form: &Reduction, placed: &PlacedStep) -> TokenStream {
        let declared = form.node.as_ref().map(|node| node.0.ty.as_deref());
        let ty = declared
            .flatten()
            .filter(|ty| !ty.has_name("impl"))
            .map(Type::value_tokens);
        let input = |index: usize| {
            let mut name = self.variables.name(placed.inputs[index]);
            name.set_span(near(
                form.bindings[index]
                    .as_ref()
                    .map_or(form.place, |pattern| pattern.place)
                    .start,
            ));
            name
        };
        let value = match &form.outcome {
            Outcome::Action(action) => {
                let late = form
                    .bindings
                    .iter()
                    .enumerate()
                    .skip(form.bound_early)
                    .filter(|(index, _)| !self.variables.is_bound(placed.inputs[*index]));
                let bindings = late.filter_map(|(index, pattern)| {
                    Some((
                        input(index),
                        pattern.as_ref().filter(|pattern| pattern.text != "_")?,
                    ))
                });
                let bindings = bindings.map(|(value, pattern)| {
                    let pattern = &pattern.tokens;
                    quote!(let #pattern = #value;)
                });
                let value = self.action(action, placed, ty.as_ref(), bindings.collect());
                // In a rule with no type, the value is dropped.
                if matches!(declared, Some(None)) && self.is_live(placed.value) {
                    quote!({ let _ = #value; })
                } else {
                    value
                }
            }
            Outcome::Elements(elements) => {
                let value = |&index: &usize| match &form.bindings[index] {
                    Some(pattern) if index < form.bound_early => as_expression(pattern),
                    _ => quote::ToTokens::into_token_stream(input(index)),
                };
                let values = elements.iter().map(value);
                if elements.len() == 1 {
                    values.collect()
                } else {
                    quote_spanned!(near(form.place.start)=> (#(#values),*))
                }
            }
        };
        self.assign(placed, ty.as_ref(), value)
    }

    fn action(
        &self,
        action: &Action,
        placed: &PlacedStep,
        ty: Option<&TokenStream>,
        mut before: TokenStream,
    ) -> TokenStream {
        let (code, [start, end]) = (
            &action.code,
            placed.marks.map(|mark| self.variables.name(mark)),
        );
        if action.needs_span() {
            before.extend(quote!(let span = #start.to(#end);));
        }
        before.extend(code.uses_text.then(|| quote!(let text = p.text(span);)));
        let (mut value, ty) = (block(code), ty.cloned().unwrap_or(quote!(_)));
        if code.may_jump && !action.is_fallible {
            value = quote!(__ll1::confined::<#ty>(|| #value));
        }
        if action.is_fallible {
            value = quote! {
                match __ll1::attempt::<#ty>(|| __ll1::Ok(#value)) {
                    __ll1::Ok(value) => value,
                    __ll1::Err(error) => return __ll1::Err(p.fail_action(error, span)),
                }
            };
        }
        let value = self.with_states(Some(code), value);
        if before.is_empty() {
            value
        } else {
            quote!({ #before #value })
        }
    }

    /// `expression`, with each `state` that `code` may mention in scope. Reborrowing lets an action move it.
    pub fn with_states(&self, code: Option<&Code>, expression: TokenStream) -> TokenStream {
        let states = self.context.input.states.iter().enumerate();
        let mentioned =
            states.filter(|(_, state)| code.is_some_and(|code| code.has_name(&state.name.text)));
        let borrows = mentioned.map(|(index, parameter)| {
            let (name, hidden) = (&parameter.name.ident, state_name(index));
            quote!(let #name = &mut *#hidden; let _ = &#name;)
        });
        let borrows: TokenStream = borrows.collect();
        if borrows.is_empty() {
            expression
        } else {
            quote!({ #borrows #expression })
        }
    }
}

/// `code`, with `@span` and `@text` as variables.
pub fn with_variables(code: &Code) -> TokenStream {
    let mut tokens = code.tokens.clone();
    if code.uses_span || code.uses_text {
        tokens = replace(tokens, &mut |_, trees| match trees.get(1) {
            Some(TokenTree::Ident(name))
                if is_sign(trees.first(), '@') && (name == "span" || name == "text") =>
            {
                let name = crate::names::generated(name);
                Replacement::With(2, quote!(#name))
            }
            _ => Replacement::Keep,
        });
    }
    tokens
}

/// An action's block. Its braces become the macro's, so that no lint calls them needless.
fn block(code: &Code) -> TokenStream {
    let Some(TokenTree::Group(written)) = with_variables(code).into_iter().next() else {
        return TokenStream::new();
    };
    let mut inside = written.stream();
    // After a half-typed `n.` the compiler would go on as if it were `n`, and give a second error.
    let trees: Vec<TokenTree> = inside.clone().into_iter().collect();
    if let [
        ..,
        TokenTree::Ident(_) | TokenTree::Group(_),
        TokenTree::Punct(dot),
    ] = &trees[..]
    {
        inside.extend(
            (dot.as_char() == '.').then(|| quote_spanned!(dot.span()=> name_missing_after_the_dot)),
        );
    }
    quote_spanned!(near(written.span())=> { #inside })
}

/// Puts together again what a pattern has taken apart.
fn as_expression(pattern: &Code) -> TokenStream {
    replace(pattern.tokens.clone(), &mut |_, trees| match &trees[0] {
        TokenTree::Ident(word) if word == "mut" => Replacement::With(1, TokenStream::new()),
        _ => Replacement::Keep,
    })
}
