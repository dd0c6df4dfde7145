//! Writes the steps of a plan as Rust: actions, bindings, and the values of `?`, `*` and `+`.
//!
//! An action is passed on as the user wrote it, in a block that first defines what it mentions. So
//! `a:NAME "=" b:expr { Let(a, b, @span) }` ends in about this:
//!
//! ```text
//! let value_1: Stmt = { let span = mark_1.to(mark_2); { Let(a, b, span) } };
//! ```

use super::blocks::{Sink, Writer};
use super::types::Type;
use crate::grammar::{Action, Effect, Outcome, Reduction, Signature};
use crate::names::{self, near};
use crate::plan::PlacedStep;
use crate::syntax::Code;
use crate::syntax::code::{Replacement, is_sign, replace};
use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

impl Writer<'_> {
    /// The statements for one step.
    pub fn step(&self, placed: &PlacedStep) -> TokenStream {
        let value = self.variables.name(placed.value);
        let last_input = placed
            .inputs
            .last()
            .map(|&input| self.variables.name(input));
        match &placed.step.effect {
            Effect::Reduce(reduction) => self.reduce(reduction, placed),
            Effect::Action(action, _) => {
                let expression = self.action(action, placed, None, TokenStream::new());
                self.assign(placed, None, expression)
            }
            Effect::Span(_) => self.define(placed.value, self.span(placed)),
            Effect::Text(_) => {
                let span = self.span(placed);
                self.define(placed.value, quote!(p.text(#span)))
            }
            Effect::Bind(pattern) => {
                let pattern = &pattern.tokens;
                quote!(let #pattern = #value;)
            }
            Effect::Enter(signature, arguments) => self.bind_parameters(signature, arguments),
            Effect::Unit => self.define(placed.value, quote!(())),
            Effect::Some => self.define(placed.value, quote!(__ll1::Some(#last_input))),
            Effect::None(_) => self.assign(placed, None, quote!(__ll1::None)),
            Effect::NewList(_) => {
                let list = self.with_type_witness(placed, quote!(__ll1::Vec::new()));
                quote!(let mut #value = #list;)
            }
            Effect::Push => quote!(__ll1::push(&mut #value, #last_input);),
            Effect::Drop => TokenStream::new(),
            Effect::Forbid(level) => {
                let level = Literal::u16_unsuffixed(*level);
                quote!(forbidden = #level;)
            }
        }
    }

    /// An expression for the span of what the step's alternative has matched so far.
    fn span(&self, placed: &PlacedStep) -> TokenStream {
        let start = self.variables.name(placed.marks.start);
        let end = self.variables.name(placed.marks.end);
        quote!(#start.to(#end))
    }

    /// Binds a rule's parameters to `arguments`, where a rewrite has replaced a call of the rule
    /// with its productions.
    fn bind_parameters(&self, signature: &Signature, arguments: &Code) -> TokenStream {
        let mut patterns = Vec::new();
        let mut names = Vec::new();
        for parameter in &signature.parameters {
            let mutability = parameter.is_mutable.then(|| quote!(mut));
            let name = &parameter.name.ident;
            patterns.push(quote!(#mutability #name));
            names.push(name);
        }
        let values = self.arguments(signature, arguments);
        // Each name is used once, against a warning: its real use may be in another alternative.
        quote! {
            let (#(#patterns,)*) = #values;
            #(let _ = &#names;)*
        }
    }

    /// A `let` that gives `expression` to the step's variable, with the type `ty` if there is one.
    fn assign(
        &self,
        placed: &PlacedStep,
        ty: Option<&TokenStream>,
        expression: TokenStream,
    ) -> TokenStream {
        let binder = if self.is_live(placed.value) {
            self.variables.binder(placed.value)
        } else {
            quote!(_)
        };
        let annotation = ty.map(|ty| quote!(: #ty));
        let expression = self.with_type_witness(placed, expression);
        quote!(let #binder #annotation = #expression;)
    }

    /// Ties the type of `expression` to the type of the step's type witness, if it has one. The
    /// branch with the type witness ends in `return`, so what it moves is still there after it.
    fn with_type_witness(&self, placed: &PlacedStep, expression: TokenStream) -> TokenStream {
        let Some(block) = &placed.type_witness else {
            return expression;
        };
        if !self.is_live(placed.value) {
            return expression;
        }
        let writer = Writer {
            is_type_witness: true,
            ..*self
        };
        let type_witness = writer.block(block, Sink::Value(block.value), None);
        quote!({
            let ty = __ll1::Inferred::new();
            if false {
                ty.of({ #type_witness });
                return __ll1::Err(__ll1::Failed);
            }
            ty.of(#expression)
        })
    }

    /// The statement that makes the value of an alternative.
    fn reduce(&self, reduction: &Reduction, placed: &PlacedStep) -> TokenStream {
        let rule = reduction.node.as_ref().map(|(signature, _)| signature);
        let ty = match rule.and_then(|signature| signature.ty.as_ref()) {
            // A `let` cannot have `impl Trait` as its type.
            Some(ty) if !ty.has_name("impl") => Some(Type::value_tokens(ty)),
            _ => None,
        };
        let expression = match &reduction.outcome {
            Outcome::Action(action) => {
                let bindings = self.late_bindings(reduction, placed);
                let expression = self.action(action, placed, ty.as_ref(), bindings);
                // In a rule without a type, the action's value is dropped and `()` takes its place.
                let is_in_untyped_rule = rule.is_some_and(|signature| signature.ty.is_none());
                if is_in_untyped_rule && self.is_live(placed.value) {
                    quote!({ let _ = #expression; })
                } else {
                    expression
                }
            }
            Outcome::Elements(indices) => self.elements(indices, reduction, placed),
        };
        self.assign(placed, ty.as_ref(), expression)
    }

    /// The variable that holds the element at `index`. It gets the span of the element's pattern, or
    /// else of the alternative, so that an error about the value points there.
    fn element_variable(&self, index: usize, reduction: &Reduction, placed: &PlacedStep) -> Ident {
        let place = match &reduction.bindings[index] {
            Some(pattern) => pattern.place,
            None => reduction.place,
        };
        let mut name = self.variables.name(placed.inputs[index]);
        name.set_span(near(place.start));
        name
    }

    /// A `let` for each of the alternative's patterns that is not in scope yet.
    fn late_bindings(&self, reduction: &Reduction, placed: &PlacedStep) -> TokenStream {
        let mut bindings = Vec::new();
        for index in reduction.bound_early..reduction.bindings.len() {
            let Some(pattern) = &reduction.bindings[index] else {
                continue;
            };
            if pattern.text == "_" || self.variables.is_bound(placed.inputs[index]) {
                continue;
            }
            let pattern = &pattern.tokens;
            let variable = self.element_variable(index, reduction, placed);
            bindings.push(quote!(let #pattern = #variable;));
        }
        bindings.into_iter().collect()
    }

    /// The value of an alternative without an action: the elements at `indices`, as a tuple unless
    /// there is exactly one.
    fn elements(
        &self,
        indices: &[usize],
        reduction: &Reduction,
        placed: &PlacedStep,
    ) -> TokenStream {
        let values = indices
            .iter()
            .map(|&index| match &reduction.bindings[index] {
                // The value has been moved into the user's pattern.
                Some(pattern) if index < reduction.bound_early => pattern_as_expression(pattern),
                _ => self
                    .element_variable(index, reduction, placed)
                    .into_token_stream(),
            });
        if indices.len() == 1 {
            values.collect()
        } else {
            quote_spanned!(near(reduction.place.start)=> (#(#values),*))
        }
    }

    /// An expression that runs the statements `bindings` and then `action`, whose value has the type
    /// `ty` if that is known.
    fn action(
        &self,
        action: &Action,
        placed: &PlacedStep,
        ty: Option<&TokenStream>,
        mut bindings: TokenStream,
    ) -> TokenStream {
        let code = &action.code;
        if action.needs_span() {
            let span = self.span(placed);
            bindings.extend(quote!(let span = #span;));
        }
        if code.uses_text {
            bindings.extend(quote!(let text = p.text(span);));
        }
        let ty = ty.cloned().unwrap_or_else(|| quote!(_));
        let block = action_block(code);
        let expression = if action.is_fallible {
            quote! {
                match __ll1::attempt::<#ty>(|| __ll1::Ok(#block)) {
                    __ll1::Ok(value) => value,
                    __ll1::Err(error) => return __ll1::Err(p.fail_action(error, span)),
                }
            }
        } else if code.may_jump {
            // The closure keeps a `return`, `break` or `continue` from acting on generated code.
            quote!(__ll1::confined::<#ty>(|| #block))
        } else {
            block
        };
        after_statements(bindings, self.with_states(Some(code), expression))
    }

    /// Puts each state that `code` may mention in scope for `expression`, under the user's name.
    /// The state is reborrowed, so that the code is free to move the reference.
    pub fn with_states(&self, code: Option<&Code>, expression: TokenStream) -> TokenStream {
        let Some(code) = code else {
            return expression;
        };
        let mut borrows = TokenStream::new();
        for (state, parameter) in self
            .context
            .input
            .states
            .iter()
            .zip(self.context.state_names())
        {
            if code.has_name(&state.name.text) {
                let name = &state.name.ident;
                borrows.extend(quote! {
                    let #name = &mut *#parameter;
                    let _ = &#name;
                });
            }
        }
        after_statements(borrows, expression)
    }
}

/// A block of `statements` that ends in `expression`, or just `expression` if there are none.
fn after_statements(statements: TokenStream, expression: TokenStream) -> TokenStream {
    if statements.is_empty() {
        expression
    } else {
        quote!({ #statements #expression })
    }
}

/// The tokens of `code`, with `@span` and `@text` replaced by the generated variables `span` and
/// `text`.
pub fn with_variables(code: &Code) -> TokenStream {
    if !code.uses_span && !code.uses_text {
        return code.tokens.clone();
    }
    replace(code.tokens.clone(), &mut |_, rest| match rest {
        [sign, TokenTree::Ident(name), ..]
            if is_sign(Some(sign), '@') && (name == "span" || name == "text") =>
        {
            Replacement::With(2, names::generated(name).into_token_stream())
        }
        _ => Replacement::Keep,
    })
}

/// The block of an action. Its braces become the macro's own, so that no lint calls them needless.
fn action_block(code: &Code) -> TokenStream {
    let Some(TokenTree::Group(written)) = with_variables(code).into_iter().next() else {
        return TokenStream::new();
    };
    let mut inside = written.stream();
    // After a half-typed `n.` the compiler would go on as if it were `n`, and give a second error.
    let trees: Vec<TokenTree> = inside.clone().into_iter().collect();
    if let [.., receiver, TokenTree::Punct(sign)] = &trees[..] {
        if sign.as_char() == '.' && matches!(receiver, TokenTree::Ident(_) | TokenTree::Group(_)) {
            inside.extend(quote_spanned!(sign.span()=> name_missing_after_the_dot));
        }
    }
    quote_spanned!(near(written.span())=> { #inside })
}

/// An expression that puts together again what `pattern` has taken apart: `(mut a, b)` gives
/// `(a, b)`.
fn pattern_as_expression(pattern: &Code) -> TokenStream {
    replace(pattern.tokens.clone(), &mut |_, rest| match &rest[0] {
        TokenTree::Ident(word) if word == "mut" => Replacement::With(1, TokenStream::new()),
        _ => Replacement::Keep,
    })
}
