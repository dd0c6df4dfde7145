//! One recursive-descent function for each rule, from its plan.

use super::types::{Type, generics, lifetime};
use super::{Context, lints, names};
use crate::grammar::{Call, NonterminalId, Op, Signature, TokenId};
use crate::plan::{Block, CallKind, Function, Statement, Var};
use crate::syntax::Code;
use crate::syntax::ast::Matcher;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// Where the value of a block goes.
#[derive(Clone, Copy)]
pub(super) enum Sink {
    /// It is the function's last expression.
    Result,
    Return,
    /// It is the value of the block, as this variable.
    Value(Var),
    /// It ends the loop that carries the first variable, as the second.
    Break(Var, Var),
}

pub(super) struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub function: &'a Function,
    pub signature: &'a Signature,
    /// Whether the code is only there for its type.
    pub is_witness: bool,
    /// Whether the function keeps the level that a `#[nonassoc]` operator has ruled out.
    pub forbids: bool,
}

pub(super) fn variable(var: Var) -> Ident {
    Ident::new(&format!("v{var}"), Span::call_site())
}

pub(super) fn state(index: usize) -> Ident {
    format_ident!("state{index}")
}

fn label(carried: Var) -> syn::Lifetime {
    lifetime(&format!("loop{carried}"))
}

/// Arguments, with a comma after the last.
pub(super) fn with_comma(arguments: &Code) -> TokenStream {
    let tokens = &arguments.tokens;
    if arguments.text.is_empty() || arguments.text.ends_with(',') {
        quote!(#tokens)
    } else {
        quote!(#tokens,)
    }
}

impl Context<'_> {
    pub(super) fn functions(&self) -> TokenStream {
        let (grammar, functions) = (self.parts.grammar, self.parts.functions);
        let mut all: TokenStream =
            functions.iter().map(|function| self.function(function.rule, Some(function))).collect();
        if functions.is_empty() {
            all.extend(grammar.starts.iter().map(|&rule| self.function(rule, None)));
        }
        all.extend([self.kind_of(), self.extend_function()]);
        all
    }

    pub(super) fn takes_level(&self, rule: NonterminalId) -> bool {
        let functions = self.parts.functions;
        functions
            .binary_search_by_key(&rule, |function| function.rule)
            .is_ok_and(|index| functions[index].takes_level)
    }

    fn function(&self, rule: NonterminalId, plan: Option<&Function>) -> TokenStream {
        let Some(signature) = &self.parts.grammar.written[rule].signature else { return TokenStream::new() };
        let is_broken = |statement: &Statement| matches!(statement, Statement::Token { token, .. } if matches!(self.parts.grammar.tokens[*token].matcher, Matcher::Broken));
        let plan = plan.filter(|plan| !plan.body.has(&is_broken));
        let is_loop = plan.is_some_and(|plan| {
            plan.body.has(&|statement| matches!(statement, Statement::Call { kind: CallKind::Tail, .. }))
        });

        let mut lifetimes = vec!["input".to_string()];
        let mut tokens_of = |ty: Type| {
            lifetimes.extend(ty.lifetimes);
            ty.tokens
        };
        let (mut parameters, mut rebindings) = (Vec::new(), Vec::new());
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let (ty, name, hidden) = (
                tokens_of(Type::new(&parameter.ty, None)),
                &parameter.name.ident,
                format_ident!("argument{index}"),
            );
            let mutability = parameter.is_mutable.then(|| quote!(mut));
            parameters.push(if is_loop || plan.is_none() {
                quote!(mut #hidden: #ty)
            } else {
                quote!(#mutability #name: #ty)
            });
            rebindings.push(quote!(let #mutability #name = #hidden;));
        }
        parameters.extend(self.takes_level(rule).then(|| quote!(weakest: u16)));
        for (index, parameter) in self.input.states.iter().enumerate() {
            let (name, ty) = (state(index), tokens_of(Type::of_value(&parameter.ty)));
            parameters.push(quote!(#name: &mut #ty));
        }
        let cursor = self.input.external.as_ref().map_or(quote!(__Parser<'input>), |ty| {
            let ty = tokens_of(Type::of_value(ty));
            quote!(__ll1::ExternalParser<'_, #ty>)
        });
        let output = signature.ty.as_ref().map_or(quote!(()), |ty| tokens_of(Type::of_value(ty)));

        let body = plan.map_or(quote!(__ll1::Err(__ll1::Failed)), |function| {
            let forbids = function.body.has(&|statement| matches!(statement, Statement::Step(placed) if matches!(placed.step.op, Op::Forbid(1..))));
            let writer = Writer { context: self, function, signature, forbids, is_witness: false };
            let (forbidden, body) = (forbids.then(|| quote!(let mut forbidden: u16 = 0;)), writer.block(&function.body, if is_loop { Sink::Return } else { Sink::Result }, None));
            if is_loop { quote!(#forbidden 'rule: loop { #(#rebindings)* #body }) } else { quote!(#forbidden #body) }
        });
        let (name, lifetimes) = (&self.names.functions[rule], generics(&lifetimes));
        let (docs, lints) =
            (&self.docs[signature.declaration], lints(&self.input.rules[signature.declaration].attributes));
        let inline = plan.filter(|plan| only_dispatches(&plan.body)).map(|_| quote!(#[inline]));
        quote! {
            #docs
            #lints
            #inline
            fn #name<#(#lifetimes),*>(#(#parameters,)* p: &mut #cursor) -> __ll1::Step<#output> {
                #body
            }
        }
    }
}

/// Whether it has no loop, and no way through it matches more than one symbol.
fn only_dispatches(block: &Block) -> bool {
    let mut matching = block
        .statements
        .iter()
        .filter(|statement| !matches!(statement, Statement::Mark(_) | Statement::Step(_)));
    let is_simple = |statement: &Statement| {
        !matches!(statement, Statement::Loop { .. }) && statement.blocks().iter().all(only_dispatches)
    };
    matching.next().is_none_or(is_simple) && matching.next().is_none()
}

fn continues_to(block: &Block, carried: Var) -> bool {
    block.continues == Some(carried)
        || block.statements.iter().flat_map(Statement::blocks).any(|inner| continues_to(inner, carried))
}

impl Writer<'_> {
    pub fn is_live(&self, var: Var) -> bool {
        self.function.is_live[var]
    }

    /// `let v = value;`, or just the effect if nothing needs the value.
    pub fn define(&self, var: Var, value: TokenStream) -> TokenStream {
        let name = variable(var);
        if self.is_live(var) { quote!(let #name = #value;) } else { quote!(#value;) }
    }

    fn takes_value(&self, sink: Sink) -> bool {
        match sink {
            Sink::Result | Sink::Return => self.signature.ty.is_some(),
            Sink::Value(var) | Sink::Break(_, var) => self.is_live(var),
        }
    }

    /// `known` is the next token, if a decision has just scanned it.
    pub fn block(&self, block: &Block, sink: Sink, mut known: Option<TokenId>) -> TokenStream {
        let mut parts: Vec<TokenStream> = Vec::new();
        let mut statements: Vec<&Statement> =
            block.statements.iter().filter(|statement| self.has_code(statement)).collect();
        let gives_value = |statement: &&Statement| match statement {
            Statement::Choice { value, .. } | Statement::Loop { value, .. } => {
                *value == block.value || !self.takes_value(sink)
            }
            _ => false,
        };
        let last = statements.last().copied().filter(|last| block.continues.is_none() && gives_value(last));
        statements.truncate(statements.len() - usize::from(last.is_some()));
        for statement in statements {
            parts.push(match statement {
                Statement::Mark(mark) => self.define(*mark, quote!(p.mark())),
                Statement::Token { token, value } => self.token(*token, *value, known.take() == Some(*token)),
                Statement::Call { call, kind: CallKind::Tail, .. } => {
                    return parts.into_iter().chain([self.jump(call)]).collect();
                }
                Statement::Call { call, kind, value } => self.call(call, *kind, *value),
                Statement::Step(placed) => self.step(placed),
                Statement::Choice { value, .. } | Statement::Loop { value, .. } => {
                    self.define(*value, self.compound(statement, Sink::Value(*value)))
                }
            });
            known = known.filter(|_| matches!(statement, Statement::Mark(_) | Statement::Step(_)));
        }
        parts.push(last.map_or_else(|| self.exit(block, sink), |last| self.compound(last, sink)));
        parts.into_iter().collect()
    }

    fn has_code(&self, statement: &Statement) -> bool {
        match statement {
            Statement::Mark(mark) => self.is_live(*mark),
            Statement::Step(placed) => match &placed.step.op {
                Op::Enter(..) => true,
                Op::Forbid(_) => self.forbids,
                Op::Drop => false,
                op => op.action().is_some() || self.is_live(placed.value),
            },
            _ => true,
        }
    }

    fn exit(&self, block: &Block, sink: Sink) -> TokenStream {
        let name = variable(block.value);
        if let Some(carried) = block.continues {
            let (label, target) = (label(carried), variable(carried));
            return if self.is_live(carried) {
                quote!(#target = #name; continue #label;)
            } else {
                quote!(continue #label;)
            };
        }
        let value = self.takes_value(sink).then_some(name);
        let result = || value.as_ref().map_or(quote!(__ll1::Ok(())), |value| quote!(__ll1::Ok(#value)));
        match sink {
            Sink::Result => result(),
            Sink::Return => [quote!(return), result(), quote!(;)].into_iter().collect(),
            Sink::Value(_) => quote!(#value),
            Sink::Break(carried, _) => {
                let label = label(carried);
                quote!(break #label #value;)
            }
        }
    }

    /// A choice or a loop, as an expression.
    fn compound(&self, statement: &Statement, sink: Sink) -> TokenStream {
        match statement {
            Statement::Choice { nonterminal, arms, .. } if arms.len() != 1 => {
                self.choice(*nonterminal, arms, sink)
            }
            &Statement::Loop { initial, carried, ref body, .. } => {
                let (label, name, initial) = (label(carried), variable(carried), variable(initial));
                let start = self.is_live(carried).then(|| quote!(let mut #name = #initial;));
                let body = match sink {
                    _ if !continues_to(body, carried) => self.block(body, sink, None),
                    Sink::Result => looped(&label, self.block(body, Sink::Return, None)),
                    Sink::Value(value) => looped(&label, self.block(body, Sink::Break(carried, value), None)),
                    Sink::Return | Sink::Break(..) => looped(&label, self.block(body, sink, None)),
                };
                quote!({ #start #body })
            }
            _ => {
                let body = self.block(&statement.blocks()[0], sink, None);
                quote!({ #body })
            }
        }
    }

    fn call(&self, call: &Call, kind: CallKind, value: Var) -> TokenStream {
        if self.is_witness {
            let declared = self.context.parts.grammar.written[call.callee]
                .signature
                .as_ref()
                .and_then(|signature| signature.ty.as_ref());
            let ty = declared.map_or(quote!(()), |ty| Type::of_value(ty).tokens);
            return self.define(value, quote!(__ll1::Inferred::<#ty>::absent()?));
        }
        let span = names::near(call.place.map_or(Span::call_site(), |place| place.start));
        let mut name = self.context.names.functions[call.callee].clone();
        name.iter_mut().for_each(|name| name.set_span(span));
        let arguments = call.arguments.as_deref().map(with_comma);
        let level =
            self.context.takes_level(call.callee).then(|| Literal::u16_unsuffixed(call.level)).into_iter();
        let states = (0..self.context.input.states.len()).map(state);
        let called = quote_spanned!(span=> Self::#name(#arguments #(#level,)* #(#states,)* p)?);
        let defined = self.define(value, self.with_states(call.arguments.as_deref(), called));
        if kind == CallKind::Nested { quote!(p.descend()?; #defined p.ascend();) } else { defined }
    }

    /// A call in last place, as another turn of the function's loop.
    fn jump(&self, call: &Call) -> TokenStream {
        let Some(arguments) = &call.arguments else { return quote!(continue 'rule;) };
        let (names, values) = (
            (0..self.signature.parameters.len()).map(|index| format_ident!("argument{index}")),
            self.arguments(self.signature, arguments),
        );
        quote!((#(#names,)*) = #values; continue 'rule;)
    }

    /// The arguments for a rule's parameters, as a tuple of their types.
    pub fn arguments(&self, signature: &Signature, arguments: &Code) -> TokenStream {
        let (types, values) =
            (signature.parameters.iter().map(|parameter| &parameter.ty.tokens), with_comma(arguments));
        let tuple = quote_spanned!(names::near(arguments.place.start)=> (#values));
        self.with_states(Some(arguments), quote!(::core::convert::identity::<(#(#types,)*)>(#tuple)))
    }
}

fn looped(label: &syn::Lifetime, body: TokenStream) -> TokenStream {
    quote!(#label: loop { #body })
}
