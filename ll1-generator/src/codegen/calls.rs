//! How one rule's function calls another.

use super::blocks::{Writer, state};
use super::names;
use super::types::Type;
use crate::grammar::{Call, Signature};
use crate::plan::{CallKind, Var};
use crate::syntax::Code;
use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// Arguments, with a comma after the last.
fn with_comma(arguments: &Code) -> TokenStream {
    let tokens = &arguments.tokens;
    if arguments.text.is_empty() || arguments.text.ends_with(',') {
        quote!(#tokens)
    } else {
        quote!(#tokens,)
    }
}

impl Writer<'_> {
    /// `handed` are the statements that a callee which hands its value on is to run on it.
    pub fn call(
        &self,
        call: &Call,
        kind: CallKind,
        value: Var,
        handed: Option<TokenStream>,
    ) -> TokenStream {
        if self.is_witness {
            let declared = self.context.parts.grammar.written[call.callee]
                .signature
                .as_ref()
                .and_then(|signature| signature.ty.as_ref());
            let ty = declared.map_or(quote!(()), |ty| Type::value_tokens(ty));
            return self.define(value, quote!(__ll1::Inferred::<#ty>::absent()?));
        }
        // Only the name has the span of the use, since an editor follows every token that has it.
        let span = names::near(call.place.map_or(Span::call_site(), |place| place.start));
        let mut name = self.context.names.functions[call.callee].clone();
        name.iter_mut().for_each(|name| name.set_span(span));
        let arguments = call.arguments.as_deref().map(with_comma);
        let level = self
            .context
            .takes_level(call.callee)
            .then(|| Literal::u16_unsuffixed(call.level))
            .into_iter();
        let (states, then) = (
            (0..self.context.input.states.len()).map(state),
            self.context.then(call.callee),
        );
        let defined = match handed {
            Some(handed) => {
                let value = self.variables.binder(value);
                let called = quote!(Self::#name(p, #[inline(always)] |#value| { #handed }));
                if cfg!(feature = "stacker") && kind == CallKind::Nested {
                    quote!(p.with_room(|p| #called)?;)
                } else {
                    quote!(#called?;)
                }
            }
            None => {
                let mut called = quote!(Self::#name(#arguments #(#level,)* #(#states,)* p #then));
                if cfg!(feature = "stacker") && kind == CallKind::Nested {
                    called = quote!(p.with_room(|p| #called));
                }

                self.define(
                    value,
                    self.with_states(call.arguments.as_deref(), quote!(#called?)),
                )
            }
        };
        let defined = self.tracked(defined, value);
        if kind == CallKind::Nested {
            quote!(p.descend()?; #defined p.ascend();)
        } else {
            defined
        }
    }

    /// A call in last place, as another turn of the function's loop.
    pub fn jump(&self, call: &Call) -> TokenStream {
        let again = if self.function.body.has_loop() {
            quote!(continue 'rule;)
        } else {
            quote!(continue;)
        };
        let Some(arguments) = &call.arguments else {
            return again;
        };
        let (names, values) = (
            (0..self.signature.parameters.len()).map(|index| format_ident!("argument{index}")),
            self.arguments(self.signature, arguments),
        );
        quote!((#(#names,)*) = #values; #again)
    }

    /// The arguments for a rule's parameters, as a tuple of their types.
    pub fn arguments(&self, signature: &Signature, arguments: &Code) -> TokenStream {
        let (types, values) = (
            signature
                .parameters
                .iter()
                .map(|parameter| &parameter.ty.tokens),
            with_comma(arguments),
        );
        let tuple = quote_spanned!(names::near(arguments.place.start)=> (#values));
        self.with_states(
            Some(arguments),
            quote!(::core::convert::identity::<(#(#types,)*)>(#tuple)),
        )
    }
}
