//! Writes one recursive-descent function for each rule.
//!
//! For a grammar with one state, the rule `expr[depth: u8] -> i64` with operators becomes:
//!
//! ```text
//! fn expr<'input>(depth: u8, weakest: u16, state0: &mut State, p: &mut __Parser<'input>)
//!     -> Parsed<i64>
//! ```

use super::blocks::{Sink, Writer, argument_name};
use super::types::Type;
use super::variables::Variables;
use super::{Context, lints};
use crate::grammar::{Effect, NonterminalId, Signature};
use crate::plan::{Block, Function, Statement};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The parts of a function's signature.
struct Header {
    /// The lifetimes that the function declares, each with a comma after it.
    lifetimes: TokenStream,
    parameters: TokenStream,
    /// The type of the rule's value.
    output: TokenStream,
}

impl Header {
    /// The signature of a function that returns the rule's value.
    fn returning(&self, name: &Option<Ident>) -> TokenStream {
        let Header {
            lifetimes,
            parameters,
            output,
        } = self;
        quote!(fn #name<#lifetimes>(#parameters) -> __ll1::Parsed<#output>)
    }

    /// The signature of a function that hands the rule's value to the closure `then`.
    fn handing_on(&self, name: &Option<Ident>) -> TokenStream {
        let Header {
            lifetimes,
            parameters,
            output,
        } = self;
        quote! {
            fn #name<#lifetimes __R>(
                #parameters,
                then: impl ::core::ops::FnOnce(#output) -> __R
            ) -> __ll1::Parsed<__R>
        }
    }
}

impl Context<'_> {
    /// All the functions of `__Rules`.
    pub(super) fn functions(&self) -> TokenStream {
        let mut functions: Vec<TokenStream> = Vec::new();
        for plan in self.parts.functions {
            functions.push(self.function(plan.rule));
        }
        // After an error there may be no plans, but the entries still need something to call.
        if self.parts.functions.is_empty() {
            for &rule in &self.parts.grammar.starts {
                functions.push(self.function(rule));
            }
        }
        functions.push(self.predictor_functions());
        functions.into_iter().collect()
    }

    fn plan(&self, rule: NonterminalId) -> Option<&Function> {
        let plans = self.parts.functions;
        let index = plans.binary_search_by_key(&rule, |plan| plan.rule).ok()?;
        Some(&plans[index])
    }

    /// Whether the function of `rule` takes the weakest operator level that it may parse.
    pub(super) fn takes_level(&self, rule: NonterminalId) -> bool {
        self.plan(rule).is_some_and(|plan| plan.takes_level)
    }

    /// If `rule` hands its value to a closure, the last argument of a call that just wants the
    /// value returned. It begins with a comma.
    pub(super) fn identity_argument(&self, rule: NonterminalId) -> Option<TokenStream> {
        let plan = self.plan(rule)?;
        plan.hands_on.then(|| quote!(, ::core::convert::identity))
    }

    /// The name of the function for the long alternative at `index` of an inlined rule.
    pub(super) fn alternative_name(&self, rule: NonterminalId, index: usize) -> Option<Ident> {
        let name = self.names.functions[rule].as_ref()?;
        Some(format_ident!("__{}_alternative_{}", name, index))
    }

    fn header(&self, rule: NonterminalId, signature: &Signature) -> Header {
        // A function with a tail call assigns to its parameters, and binds the user's names anew in
        // each turn of its loop. A function without a plan does not use the names at all.
        let hides_names = self.plan(rule).is_none_or(|plan| plan.body.has_tail_call());
        let mut lifetimes = vec!["input".to_string()];
        let mut parameters = Vec::new();
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let ty = Type::new(&parameter.ty, None).note_lifetimes(&mut lifetimes);
            let name = if hides_names {
                argument_name(index)
            } else {
                parameter.name.ident.clone()
            };
            let mutability = (parameter.is_mutable || hides_names).then(|| quote!(mut));
            parameters.push(quote!(#mutability #name: #ty));
        }
        if self.takes_level(rule) {
            parameters.push(quote!(weakest: u16));
        }
        for (state, name) in self.input.states.iter().zip(self.state_names()) {
            let ty = Type::of_value(&state.ty).note_lifetimes(&mut lifetimes);
            parameters.push(quote!(#name: &mut (#ty)));
        }
        let cursor = match &self.input.external {
            Some(token) => {
                let token = Type::of_value(token).note_lifetimes(&mut lifetimes);
                quote!(__ll1::ExternalParser<'_, #token>)
            }
            None => quote!(__Parser<'input>),
        };
        let output = match &signature.ty {
            Some(ty) => Type::of_value(ty).note_lifetimes(&mut lifetimes),
            None => quote!(()),
        };
        let lifetimes = self.generics.other_lifetimes(&lifetimes);
        Header {
            lifetimes: quote!(#(#lifetimes,)*),
            parameters: quote!(#(#parameters,)* p: &mut #cursor),
            output,
        }
    }

    /// The function of `rule`. For an inlined rule, the functions of its long alternatives follow.
    fn function(&self, rule: NonterminalId) -> TokenStream {
        let Some(signature) = &self.parts.grammar.written[rule].signature else {
            return TokenStream::new();
        };
        let name = &self.names.functions[rule];
        let header = self.header(rule, signature);
        let docs = &self.docs[signature.declaration];
        let Some(plan) = self.plan(rule) else {
            let head = header.returning(name);
            return quote! {
                #docs
                #head {
                    __ll1::Err(__ll1::Failed)
                }
            };
        };

        let writer = Writer {
            context: self,
            function: plan,
            signature,
            variables: &Variables::new(self, plan),
            innermost_loop: None,
            forbids: false,
            is_type_witness: false,
        };
        let lints = lints(&self.input.rules[signature.declaration].attributes);
        let inline = inline_attribute(plan);
        let head = if plan.hands_on {
            header.handing_on(name)
        } else {
            header.returning(name)
        };
        let sink = if plan.hands_on {
            Sink::Then
        } else {
            Sink::Result
        };
        let body = writer.body(&plan.body, sink);
        let long_alternatives = writer.long_alternatives(&header, &lints);
        quote! {
            #docs
            #lints
            #inline
            #head {
                #body
            }
            #(#long_alternatives)*
        }
    }
}

fn inline_attribute(plan: &Function) -> Option<TokenStream> {
    if plan.is_inlined {
        // In an unoptimised build, inlining would only make the callers' frames large.
        Some(quote!(#[cfg_attr(not(debug_assertions), inline(always))]))
    } else if plan.body.is_short() {
        Some(quote!(#[inline]))
    } else {
        None
    }
}

impl Writer<'_> {
    /// If the rule is inlined, a function for each of its long alternatives.
    fn long_alternatives(&self, header: &Header, lints: &TokenStream) -> Vec<TokenStream> {
        let mut functions = Vec::new();
        if !self.function.is_inlined {
            return functions;
        }
        for (index, arm) in self.function.body.arms_of_sole_choice().iter().enumerate() {
            if arm.is_short() {
                continue;
            }
            let head = header.returning(&self.context.alternative_name(self.function.rule, index));
            let body = self.body(arm, Sink::Result);
            functions.push(quote! {
                #lints
                #[inline(never)]
                #head {
                    #body
                }
            });
        }
        functions
    }

    /// The code of `block` as the body of a function.
    fn body(&self, block: &Block, sink: Sink) -> TokenStream {
        let forbids = block.has(&forbids_a_level);
        let writer = Writer { forbids, ..*self };
        let forbidden = forbids.then(|| quote!(let mut forbidden: u16 = 0;));
        let code = if block.has_tail_call() {
            writer.loop_for_tail_calls(block)
        } else {
            writer.block(block, sink, None)
        };
        quote!(#forbidden #code)
    }

    /// The code of `block` inside the loop that its tail calls continue.
    fn loop_for_tail_calls(&self, block: &Block) -> TokenStream {
        let mut bindings = Vec::new();
        for (index, parameter) in self.signature.parameters.iter().enumerate() {
            let mutability = parameter.is_mutable.then(|| quote!(mut));
            let name = &parameter.name.ident;
            let argument = argument_name(index);
            bindings.push(quote!(let #mutability #name = #argument;));
        }
        let label = self.function.body.has_loop().then(|| quote!('rule:));
        let code = self.block(block, Sink::Return, None);
        quote! {
            #label loop {
                #(#bindings)*
                #code
            }
        }
    }
}

/// Whether `statement` rules out a level for the next operator. The level 0 only lifts such a ban.
fn forbids_a_level(statement: &Statement) -> bool {
    match statement {
        Statement::Step(placed) => matches!(placed.step.effect, Effect::Forbid(1..)),
        _ => false,
    }
}
