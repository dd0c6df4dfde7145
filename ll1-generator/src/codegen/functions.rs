//! One recursive-descent function for each rule.

use super::blocks::{Sink, Writer, state_name};
use super::types::Type;
use super::variables::Variables;
use super::{Context, lints};
use crate::grammar::{Effect, NonterminalId, Signature};
use crate::plan::{Block, CallKind, Function, Statement};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The parts of a function's signature.
struct Header {
    lifetimes: TokenStream,
    parameters: TokenStream,
    output: TokenStream,
}

fn jumps(block: &Block) -> bool {
    block.has(&|statement| {
        matches!(
            statement,
            Statement::Call {
                kind: CallKind::Tail,
                ..
            }
        )
    })
}

impl Context<'_> {
    pub(super) fn functions(&self) -> TokenStream {
        let (grammar, functions) = (self.parts.grammar, self.parts.functions);
        let mut all: TokenStream = functions
            .iter()
            .map(|function| self.function(function.rule))
            .collect();
        if functions.is_empty() {
            all.extend(grammar.starts.iter().map(|&rule| self.function(rule)));
        }
        all.extend(self.predictor_functions());
        all
    }

    fn plan(&self, rule: NonterminalId) -> Option<&Function> {
        let functions = self.parts.functions;
        functions
            .binary_search_by_key(&rule, |function| function.rule)
            .ok()
            .map(|index| &functions[index])
    }

    pub(super) fn takes_level(&self, rule: NonterminalId) -> bool {
        self.plan(rule).is_some_and(|plan| plan.takes_level)
    }

    /// The last argument of a call that just wants the value, if the rule hands that on.
    pub(super) fn identity_argument(&self, rule: NonterminalId) -> Option<TokenStream> {
        self.plan(rule)
            .filter(|plan| plan.hands_on)
            .map(|_| quote!(, ::core::convert::identity))
    }

    /// The function for a long alternative of a rule that is inlined.
    pub(super) fn alternative_name(&self, rule: NonterminalId, index: usize) -> Option<Ident> {
        self.names.functions[rule]
            .as_ref()
            .map(|name| format_ident!("__{}_alternative_{}", name, index))
    }

    /// With `hides_names`, the body names the inherited attributes itself, if it needs them.
    fn header(&self, rule: NonterminalId, signature: &Signature, hides_names: bool) -> Header {
        let (mut lifetimes, mut parameters) = (vec!["input".to_string()], Vec::new());
        let mut tokens_of = |ty: Type| {
            lifetimes.extend(ty.lifetimes);
            ty.tokens
        };
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let (ty, mutability) = (
                tokens_of(Type::new(&parameter.ty, None)),
                (parameter.is_mutable || hides_names).then(|| quote!(mut)),
            );
            let name = if hides_names {
                format_ident!("argument{index}")
            } else {
                parameter.name.ident.clone()
            };
            parameters.push(quote!(#mutability #name: #ty));
        }
        parameters.extend(self.takes_level(rule).then(|| quote!(weakest: u16)));
        for (index, parameter) in self.input.states.iter().enumerate() {
            let (name, ty) = (state_name(index), tokens_of(Type::of_value(&parameter.ty)));
            parameters.push(quote!(#name: &mut (#ty)));
        }
        let cursor = self
            .input
            .external
            .as_ref()
            .map_or(quote!(__Parser<'input>), |ty| {
                let ty = tokens_of(Type::of_value(ty));
                quote!(__ll1::ExternalParser<'_, #ty>)
            });
        let output = signature
            .ty
            .as_ref()
            .map_or(quote!(()), |ty| tokens_of(Type::of_value(ty)));
        let lifetimes = self.generics.other_lifetimes(&lifetimes);
        Header {
            lifetimes: quote!(#(#lifetimes,)*),
            parameters: quote!(#(#parameters,)* p: &mut #cursor),
            output,
        }
    }

    fn function(&self, rule: NonterminalId) -> TokenStream {
        let Some(signature) = &self.parts.grammar.written[rule].signature else {
            return TokenStream::new();
        };

        let plan = self.plan(rule);
        let Header {
            lifetimes,
            parameters,
            output,
        } = self.header(rule, signature, plan.is_none_or(|plan| jumps(&plan.body)));
        let (docs, lints) = (
            &self.docs[signature.declaration],
            lints(&self.input.rules[signature.declaration].attributes),
        );
        let (name, hands_on) = (
            &self.names.functions[rule],
            self.identity_argument(rule).is_some(),
        );
        let head = match hands_on {
            true => {
                quote!(fn #name<#lifetimes __R>(#parameters, then: impl ::core::ops::FnOnce(#output) -> __R) -> __ll1::Parsed<__R>)
            }
            false => quote!(fn #name<#lifetimes>(#parameters) -> __ll1::Parsed<#output>),
        };
        let Some(plan) = plan else {
            return quote!(#docs #head { __ll1::Err(__ll1::Failed) });
        };

        let variables = &Variables::new(self, plan);
        let writer = Writer {
            context: self,
            function: plan,
            signature,
            variables,
            innermost: None,
            forbids: false,
            is_type_witness: false,
        };
        let arms = plan
            .body
            .as_choice()
            .filter(|_| plan.is_inlined)
            .map_or(&[][..], |choice| choice.1);
        let long_arms = arms.iter().enumerate().filter(|(_, arm)| !arm.is_short()).map(|(index, arm)| {
            let (name, body) = (self.alternative_name(rule, index), writer.body(arm, Sink::Result));
            quote!(#lints #[inline(never)] fn #name<#lifetimes>(#parameters) -> __ll1::Parsed<#output> { #body })
        });
        let inline = match plan.is_inlined {
            // Unoptimised, it would only make its callers' frames large.
            true => Some(quote!(#[cfg_attr(not(debug_assertions), inline(always))])),
            false => plan.body.is_short().then(|| quote!(#[inline])),
        };
        let body = writer.body(&plan.body, if hands_on { Sink::Then } else { Sink::Result });
        quote!(#docs #lints #inline #head { #body } #(#long_arms)*)
    }
}

impl Writer<'_> {
    fn body(&self, block: &Block, sink: Sink) -> TokenStream {
        let forbids = block.has(&|statement| matches!(statement, Statement::Step(placed) if matches!(placed.step.effect, Effect::Forbid(1..))));
        let writer = Writer { forbids, ..*self };
        let forbidden = forbids.then(|| quote!(let mut forbidden: u16 = 0;));
        if !jumps(block) {
            let body = writer.block(block, sink, None);
            return quote!(#forbidden #body);
        }
        let rebindings = self
            .signature
            .parameters
            .iter()
            .enumerate()
            .map(|(index, parameter)| {
                let (name, hidden) = (&parameter.name.ident, format_ident!("argument{index}"));
                if parameter.is_mutable {
                    quote!(let mut #name = #hidden;)
                } else {
                    quote!(let #name = #hidden;)
                }
            });
        let body = writer.block(block, Sink::Return, None);
        let label = self.function.body.has_loop().then(|| quote!('rule:));
        quote!(#forbidden #label loop { #(#rebindings)* #body })
    }
}
