//! The code by which one rule's function calls another.
//!
//! A rule's function takes the rule's own arguments, the weakest operator level that it may parse
//! (if it has a precedence loop), the grammar's states and the cursor, in that order:
//!
//! ```text
//! let value = Self::expr(argument, 3, state0, p)?;
//! ```

use super::blocks::{Writer, argument_name};
use super::names;
use super::types::Type;
use crate::grammar::{Call, Signature};
use crate::plan::{CallKind, Var};
use crate::syntax::Code;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

impl Writer<'_> {
    /// The statements that make `call` and define `value`.
    ///
    /// If the callee hands its value to a closure, `handed_steps` are the statements that the
    /// closure is to run on that value.
    pub fn call(
        &self,
        call: &Call,
        kind: CallKind,
        value: Var,
        handed_steps: Option<TokenStream>,
    ) -> TokenStream {
        if self.is_type_witness {
            return self.call_in_type_witness(call, value);
        }
        let statement = match handed_steps {
            Some(steps) => self.call_with_closure(call, kind, value, steps),
            None => self.call_for_value(call, kind, value),
        };
        let statement = self.tracked(statement, value);
        if kind != CallKind::Nested {
            return statement;
        }
        quote! {
            p.descend()?;
            #statement
            p.ascend();
        }
    }

    /// A type witness never runs, so it only defines a variable of the callee's type.
    fn call_in_type_witness(&self, call: &Call, value: Var) -> TokenStream {
        let signature = self.context.parts.grammar.written[call.callee]
            .signature
            .as_ref();
        let ty = match signature.and_then(|signature| signature.ty.as_ref()) {
            Some(ty) => Type::value_tokens(ty),
            None => quote!(()),
        };
        self.define(value, quote!(__ll1::Inferred::<#ty>::absent()?))
    }

    /// A call that gives `value` to a closure, which runs `steps` on it.
    fn call_with_closure(
        &self,
        call: &Call,
        kind: CallKind,
        value: Var,
        steps: TokenStream,
    ) -> TokenStream {
        let name = self.callee_name(call);
        let value = self.variables.binder(value);
        let expression = quote!(Self::#name(p, #[inline(always)] |#value| { #steps }));
        let expression = with_stack_room(expression, kind);
        quote!(#expression?;)
    }

    /// A call that returns `value`.
    fn call_for_value(&self, call: &Call, kind: CallKind, value: Var) -> TokenStream {
        let name = self.callee_name(call);
        let arguments = call.arguments.as_deref().map(with_trailing_comma);
        let level = self.context.takes_level(call.callee).then(|| {
            let level = Literal::u16_unsuffixed(call.level);
            quote!(#level,)
        });
        let states = self.context.state_names();
        let identity = self.context.identity_argument(call.callee);
        let expression = quote!(Self::#name(#arguments #level #(#states,)* p #identity));
        let expression = with_stack_room(expression, kind);
        let expression = self.with_states(call.arguments.as_deref(), quote!(#expression?));
        self.define(value, expression)
    }

    /// The name of the callee's function, at the place where the grammar uses the rule. The rest of
    /// the call does not get that span, since an editor follows every token that has it.
    fn callee_name(&self, call: &Call) -> Option<Ident> {
        let mut name = self.context.names.functions[call.callee].clone()?;
        let span = call.place.map_or(Span::call_site(), |place| place.start);
        name.set_span(names::near(span));
        Some(name)
    }

    /// The statements for a tail call, which becomes another turn of the function's loop.
    pub fn jump(&self, call: &Call) -> TokenStream {
        let next_turn = if self.function.body.has_loop() {
            quote!(continue 'rule;)
        } else {
            quote!(continue;)
        };
        let Some(arguments) = &call.arguments else {
            return next_turn;
        };
        let names = (0..self.signature.parameters.len()).map(argument_name);
        let values = self.arguments(self.signature, arguments);
        quote! {
            (#(#names,)*) = #values;
            #next_turn
        }
    }

    /// An expression for `arguments` as a tuple, which has the types of the parameters in
    /// `signature`. The arguments are thus coerced and checked as they would be in a call.
    pub fn arguments(&self, signature: &Signature, arguments: &Code) -> TokenStream {
        let types = signature
            .parameters
            .iter()
            .map(|parameter| &parameter.ty.tokens);
        let values = with_trailing_comma(arguments);
        let tuple = quote_spanned!(names::near(arguments.place.start)=> (#values));
        let typed_tuple = quote!(::core::convert::identity::<(#(#types,)*)>(#tuple));
        self.with_states(Some(arguments), typed_tuple)
    }
}

/// With the feature `stacker`, makes a nested call grow the stack first if little of it is left.
fn with_stack_room(call: TokenStream, kind: CallKind) -> TokenStream {
    if cfg!(feature = "stacker") && kind == CallKind::Nested {
        quote!(p.with_room(|p| #call))
    } else {
        call
    }
}

/// The user's arguments, with a comma after the last so that more can follow.
fn with_trailing_comma(arguments: &Code) -> TokenStream {
    let tokens = &arguments.tokens;
    if arguments.text.is_empty() || arguments.text.ends_with(',') {
        quote!(#tokens)
    } else {
        quote!(#tokens,)
    }
}
