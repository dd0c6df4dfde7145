//! The blocks of a plan as Rust: sequences, scopes and loops.

use super::Context;
use super::types::lifetime;
use super::variables::Variables;
use crate::grammar::{Effect, Signature, TokenId};
use crate::plan::{Block, CallKind, Function, Statement, Var};
use crate::syntax::ast::Matcher;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// Where the value of a block goes.
#[derive(Clone, Copy)]
pub(super) enum Sink {
    /// It is the function's last expression.
    Result,
    Return,
    /// The function's last expression hands it to the closure `then`.
    Then,
    /// It is the value of the block, as this variable.
    Value(Var),
    /// It ends the loop that carries the first variable, as the second.
    Break(Var, Var),
}

pub(super) struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub function: &'a Function,
    pub signature: &'a Signature,
    pub variables: &'a Variables,
    /// The loop that a `break` or `continue` without a label would mean, by its `carried` variable.
    pub innermost: Option<Var>,
    /// Whether the code is only there for its type.
    pub is_type_witness: bool,
    /// Whether the function keeps the level that a `#[nonassoc]` operator has ruled out.
    pub forbids: bool,
}

pub(super) fn state_name(index: usize) -> Ident {
    format_ident!("state{index}")
}

pub(super) fn argument_name(index: usize) -> Ident {
    format_ident!("argument{index}")
}

impl Context<'_> {
    pub(super) fn state_names(&self) -> impl Iterator<Item = Ident> + use<> {
        (0..self.input.states.len()).map(state_name)
    }
}

fn label(carried: Var) -> TokenStream {
    lifetime(&format!("loop{carried}"))
}

fn continues_to(block: &Block, carried: Var) -> bool {
    block.continues == Some(carried)
        || block
            .statements
            .iter()
            .flat_map(Statement::blocks)
            .any(|inner| continues_to(inner, carried))
}

impl Writer<'_> {
    pub fn is_live(&self, var: Var) -> bool {
        self.function.is_live[var]
    }

    /// `let v = value;`, or just the effect if nothing needs the value.
    pub fn define(&self, var: Var, value: TokenStream) -> TokenStream {
        let name = self.variables.binder(var);
        if self.is_live(var) {
            quote!(let #name = #value;)
        } else {
            quote!(#value;)
        }
    }

    fn takes_value(&self, sink: Sink) -> bool {
        match sink {
            Sink::Result | Sink::Return | Sink::Then => self.signature.ty.is_some(),
            Sink::Value(var) | Sink::Break(_, var) => self.is_live(var),
        }
    }

    /// `known` is the next token, if a decision has just scanned it.
    pub fn block(&self, block: &Block, sink: Sink, mut known: Option<TokenId>) -> TokenStream {
        let tokens = &self.context.parts.grammar.tokens;
        let is_broken = |token: &TokenId| matches!(tokens[*token].matcher, Matcher::Broken);
        if block
            .statements
            .iter()
            .any(|it| matches!(it, Statement::Token { token, .. } if is_broken(token)))
        {
            // An error has been reported for this alternative.
            return quote!(return __ll1::Err(__ll1::Failed));
        }
        let mut parts: Vec<TokenStream> = Vec::new();
        let mut statements: Vec<&Statement> = block
            .statements
            .iter()
            .filter(|statement| self.has_code(statement))
            .collect();
        let gives_value = |statement: &&Statement| match statement {
            Statement::Choice { value, .. } | Statement::Loop { value, .. } => {
                *value == self.variables.root(block.value) || !self.takes_value(sink)
            }
            _ => false,
        };
        let last = statements
            .last()
            .copied()
            .filter(|last| block.continues.is_none() && gives_value(last));
        statements.truncate(statements.len() - usize::from(last.is_some()));
        let mut statements = statements.into_iter();
        while let Some(statement) = statements.next() {
            parts.push(match statement {
                Statement::Mark(mark) => self.define(*mark, quote!(p.mark())),
                Statement::Token { token, value } => {
                    let matched = self.token(*token, *value, known.take() == Some(*token));
                    self.settle(*value)
                        .into_iter()
                        .fold(matched, |matched, settle| quote!(#matched #settle))
                }
                Statement::Call {
                    call,
                    kind: CallKind::Tail,
                    ..
                } => {
                    return parts.into_iter().chain([self.jump(call)]).collect();
                }
                Statement::Call {
                    call,
                    kind,
                    value,
                    hands_on,
                } => {
                    let handed = hands_on.then(|| self.steps_to_push(&mut statements));
                    self.call(call, *kind, *value, handed)
                }
                Statement::Step(placed) => {
                    let again = placed
                        .step
                        .effect
                        .action()
                        .and_then(|action| self.settle_again(&action.code, placed.value));
                    known = known.filter(|_| again.is_none());
                    again
                        .into_iter()
                        .fold(self.step(placed), |step, again| quote!(#step #again))
                }
                Statement::Choice { value, .. } | Statement::Loop { value, .. } => {
                    self.define(*value, self.compound(statement, Sink::Value(*value)))
                }
            });
            known = known.filter(|_| matches!(statement, Statement::Mark(_) | Statement::Step(_)));
        }
        parts.push(last.map_or_else(|| self.exit(block, sink), |last| self.compound(last, sink)));
        parts.into_iter().collect()
    }

    fn steps_to_push(&self, statements: &mut dyn Iterator<Item = &Statement>) -> TokenStream {
        let mut steps = TokenStream::new();
        while let Some(Statement::Step(placed)) = statements.next() {
            steps.extend(self.step(placed));
            if matches!(placed.step.effect, Effect::Push) {
                break;
            }
        }
        steps
    }

    fn has_code(&self, statement: &Statement) -> bool {
        match statement {
            Statement::Mark(mark) => self.is_live(*mark),
            Statement::Step(placed) => match &placed.step.effect {
                _ if self.variables.root(placed.value) != placed.value
                    && matches!(placed.step.effect, Effect::Reduce(_)) =>
                {
                    false
                }
                Effect::Bind(_) => !self.variables.is_bound(placed.value),
                Effect::Enter(..) => true,
                Effect::Forbid(_) => self.forbids,
                Effect::Drop => false,
                effect => effect.action().is_some() || self.is_live(placed.value),
            },
            _ => true,
        }
    }

    fn exit(&self, block: &Block, sink: Sink) -> TokenStream {
        let name = self.variables.name(block.value);
        if let Some(carried) = block.continues {
            let target = self.variables.name(carried);
            let is_changed = self.is_live(carried)
                && self.variables.root(carried) != self.variables.root(block.value);
            let assignment = is_changed.then(|| quote!(#target = #name;));
            let label = (self.innermost != Some(carried))
                .then(|| label(carried))
                .into_iter();
            return quote!(#assignment #(continue #label;)*);
        }
        let value = self.takes_value(sink).then_some(name);
        let result = || {
            value
                .as_ref()
                .map_or(quote!(__ll1::Ok(())), |value| quote!(__ll1::Ok(#value)))
        };
        match sink {
            Sink::Result => result(),
            Sink::Then => quote!(__ll1::Ok(then(#value))),
            Sink::Return => [quote!(return), result(), quote!(;)].into_iter().collect(),
            Sink::Value(_) => quote!(#value),
            Sink::Break(carried, _) => {
                let label = (self.innermost != Some(carried)).then(|| label(carried));
                quote!(break #label #value;)
            }
        }
    }

    /// A choice or a loop, as an expression.
    fn compound(&self, statement: &Statement, sink: Sink) -> TokenStream {
        match statement {
            Statement::Choice {
                nonterminal,
                arms,
                value,
            } if arms.len() != 1 => self.choice(*nonterminal, arms, *value, sink),
            &Statement::Loop {
                initial,
                carried,
                ref body,
                ..
            } => {
                let inside = match sink {
                    Sink::Result => Sink::Return,
                    Sink::Value(value) => Sink::Break(carried, value),
                    Sink::Return | Sink::Then | Sink::Break(..) => sink,
                };
                let body = if continues_to(body, carried) {
                    // Only a loop that stands in last place in this one can leave it.
                    let label = ends_in_loop(body).then(|| label(carried)).into_iter();
                    let body = Writer {
                        innermost: Some(carried),
                        ..*self
                    }
                    .block(body, inside, None);
                    quote!(#(#label:)* loop { #body })
                } else {
                    let body = self.block(body, sink, None);
                    quote!({ #body })
                };
                if !self.is_live(carried) || self.variables.root(carried) != carried {
                    return body;
                }
                let [name, initial] = [carried, initial].map(|var| self.variables.name(var));
                quote!({ let mut #name = #initial; #body })
            }
            _ => {
                let body = self.block(&statement.blocks()[0], sink, None);
                quote!({ #body })
            }
        }
    }
}

fn ends_in_loop(block: &Block) -> bool {
    match block
        .statements
        .iter()
        .rfind(|statement| !matches!(statement, Statement::Mark(_) | Statement::Step(_)))
    {
        Some(Statement::Loop { .. }) => true,
        last => last.is_some_and(|last| last.blocks().iter().any(ends_in_loop)),
    }
}
