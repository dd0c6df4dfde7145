//! Writes the blocks of a plan as Rust: sequences, scopes and loops.
//!
//! Each block is written for a [`Sink`], which says where its value goes. A choice or a loop that
//! ends a block inherits the block's sink. So a rule that only chooses becomes a `match` whose arms
//! each end in `Ok(…)`, with no variable in between.

use super::Context;
use super::types::lifetime;
use super::variables::Variables;
use crate::grammar::{Effect, Signature, TokenId};
use crate::plan::{Block, CallKind, Function, PlacedStep, Statement, Var};
use crate::syntax::ast::Matcher;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// Where the value of a block goes.
#[derive(Clone, Copy)]
pub(super) enum Sink {
    /// The block is the function's last expression, and ends in `Ok(value)`.
    Result,
    /// The block ends in `return Ok(value);`.
    Return,
    /// The block is the last expression of a function that hands its value on, and ends in
    /// `Ok(then(value))`.
    Then,
    /// The block is an expression, whose value is given to this variable.
    Value(Var),
    /// The block ends in `break value;`. That leaves the loop which has the variable `carried`, and
    /// the loop's value is given to `result`.
    Break { carried: Var, result: Var },
}

/// Writes the body of one rule's function. Other modules add the methods for calls, decisions and
/// actions.
pub(super) struct Writer<'a> {
    pub context: &'a Context<'a>,
    pub function: &'a Function,
    pub signature: &'a Signature,
    pub variables: &'a Variables,
    /// The `carried` variable of the loop that a `break` or `continue` without a label would mean.
    pub innermost_loop: Option<Var>,
    /// Whether the code is a type witness, which never runs and is only there for its type.
    pub is_type_witness: bool,
    /// Whether the function has the variable `forbidden`, for the level that a `#[nonassoc]`
    /// operator has ruled out.
    pub forbids: bool,
}

/// The generated name of the grammar's state at `index`. Actions see the state under the user's name.
pub(super) fn state_name(index: usize) -> Ident {
    format_ident!("state{index}")
}

/// The generated name of the parameter at `index`, for where the user's name will not do.
pub(super) fn argument_name(index: usize) -> Ident {
    format_ident!("argument{index}")
}

impl Context<'_> {
    /// The generated names of all the grammar's states.
    pub(super) fn state_names(&self) -> impl Iterator<Item = Ident> + use<> {
        (0..self.input.states.len()).map(state_name)
    }
}

impl Writer<'_> {
    /// Whether anything needs the value of `var`.
    pub fn is_live(&self, var: Var) -> bool {
        self.function.is_live[var]
    }

    /// The statement `let var = value;`, or just `value;` if nothing needs the variable.
    pub fn define(&self, var: Var, value: TokenStream) -> TokenStream {
        if !self.is_live(var) {
            return quote!(#value;);
        }
        let binder = self.variables.binder(var);
        quote!(let #binder = #value;)
    }

    /// The code of `block`, without braces. `scanned` is the next token, if a decision has just
    /// found out which it is.
    pub fn block(&self, block: &Block, sink: Sink, mut scanned: Option<TokenId>) -> TokenStream {
        if self.has_broken_token(block) {
            // An error has been reported for this alternative.
            return quote!(return __ll1::Err(__ll1::Failed));
        }
        let mut statements: Vec<&Statement> = block.statements.iter().collect();
        statements.retain(|statement| self.has_code(statement));
        let final_expression = match statements.last() {
            Some(last) if self.can_end_block(last, block, sink) => statements.pop(),
            _ => None,
        };

        let mut parts: Vec<TokenStream> = Vec::new();
        let mut statements = statements.into_iter();
        while let Some(statement) = statements.next() {
            match statement {
                Statement::Mark(mark) => parts.push(self.define(*mark, quote!(p.mark()))),
                Statement::Token { token, value } => {
                    parts.push(self.token(*token, *value, scanned));
                    parts.extend(self.settle(*value));
                }
                Statement::Call { call, kind, .. } if *kind == CallKind::Tail => {
                    parts.push(self.jump(call));
                    return parts.into_iter().collect();
                }
                Statement::Call {
                    call,
                    kind,
                    value,
                    hands_on,
                } => {
                    let handed_steps = hands_on.then(|| self.take_steps_to_push(&mut statements));
                    parts.push(self.call(call, *kind, *value, handed_steps));
                }
                Statement::Step(placed) => {
                    parts.push(self.step(placed));
                    if let Some(settle) = self.settle_after_step(placed) {
                        parts.push(settle);
                        scanned = None;
                    }
                }
                Statement::Choice { value, .. } | Statement::Loop { value, .. } => {
                    let expression = self.choice_or_loop(statement, Sink::Value(*value));
                    parts.push(self.define(*value, expression));
                }
            }
            if statement.can_read_input() {
                scanned = None;
            }
        }
        parts.push(match final_expression {
            Some(statement) => self.choice_or_loop(statement, sink),
            None => self.exit(block, sink),
        });
        parts.into_iter().collect()
    }

    /// Whether `block` itself matches a token whose declaration has an error.
    fn has_broken_token(&self, block: &Block) -> bool {
        let tokens = &self.context.parts.grammar.tokens;
        block.statements.iter().any(|statement| match statement {
            Statement::Token { token, .. } => matches!(tokens[*token].matcher, Matcher::Broken),
            _ => false,
        })
    }

    /// Whether `statement` needs any code. A mark or a step often needs none.
    fn has_code(&self, statement: &Statement) -> bool {
        let placed = match statement {
            Statement::Mark(mark) => return self.is_live(*mark),
            Statement::Step(placed) => placed,
            _ => return true,
        };
        match &placed.step.effect {
            // The reduction only passes on a value that has a variable already.
            Effect::Reduce(_) if self.variables.root(placed.value) != placed.value => false,
            Effect::Bind(_) => !self.variables.is_bound(placed.value),
            Effect::Enter(..) => true,
            Effect::Forbid(_) => self.forbids,
            Effect::Drop => false,
            effect => effect.action().is_some() || self.is_live(placed.value),
        }
    }

    /// Whether `last`, the last statement of `block`, is a choice or a loop that can deliver its
    /// value straight to `sink`.
    fn can_end_block(&self, last: &Statement, block: &Block, sink: Sink) -> bool {
        let (Statement::Choice { value, .. } | Statement::Loop { value, .. }) = last else {
            return false;
        };
        block.continues.is_none()
            && (*value == self.variables.root(block.value) || !self.takes_value(sink))
    }

    /// Whether anything needs the value that goes to `sink`.
    fn takes_value(&self, sink: Sink) -> bool {
        match sink {
            Sink::Result | Sink::Return | Sink::Then => self.signature.ty.is_some(),
            Sink::Value(result) | Sink::Break { result, .. } => self.is_live(result),
        }
    }

    /// Takes the steps up to and including the next `Push` from `statements`, and gives their code.
    /// After a call that hands its value on, the plan has nothing but steps before that `Push`.
    fn take_steps_to_push(&self, statements: &mut dyn Iterator<Item = &Statement>) -> TokenStream {
        let mut steps = TokenStream::new();
        while let Some(Statement::Step(placed)) = statements.next() {
            steps.extend(self.step(placed));
            if matches!(placed.step.effect, Effect::Push) {
                break;
            }
        }
        steps
    }

    /// The statement that finds out anew what the next token is, if the step may have changed that.
    fn settle_after_step(&self, placed: &PlacedStep) -> Option<TokenStream> {
        let action = placed.step.effect.action()?;
        self.settle_again(&action.code, placed.value)
    }

    /// The code that ends `block`, by giving its value to `sink` or to the next turn of a loop.
    fn exit(&self, block: &Block, sink: Sink) -> TokenStream {
        if let Some(carried) = block.continues {
            return self.next_turn(carried, block.value);
        }
        let value = self
            .takes_value(sink)
            .then(|| self.variables.name(block.value));
        let result = || match &value {
            Some(value) => quote!(__ll1::Ok(#value)),
            None => quote!(__ll1::Ok(())),
        };
        match sink {
            Sink::Result => result(),
            Sink::Return => {
                let result = result();
                quote!(return #result;)
            }
            Sink::Then => quote!(__ll1::Ok(then(#value))),
            Sink::Value(_) => quote!(#value),
            Sink::Break { carried, .. } => {
                let label = self.label_if_outer(carried);
                quote!(break #label #value;)
            }
        }
    }

    /// The code that starts the next turn of a loop, with `value` in its variable `carried`.
    fn next_turn(&self, carried: Var, value: Var) -> TokenStream {
        let mut code = TokenStream::new();
        if self.is_live(carried) && self.variables.root(carried) != self.variables.root(value) {
            let target = self.variables.name(carried);
            let value = self.variables.name(value);
            code.extend(quote!(#target = #value;));
        }
        // A turn of the innermost loop ends at its closing brace, with no `continue`.
        if let Some(label) = self.label_if_outer(carried) {
            code.extend(quote!(continue #label;));
        }
        code
    }

    /// The label of the loop that has the variable `carried`, unless that is the innermost loop.
    fn label_if_outer(&self, carried: Var) -> Option<TokenStream> {
        (self.innermost_loop != Some(carried)).then(|| label(carried))
    }

    /// A choice or a loop, as an expression.
    fn choice_or_loop(&self, statement: &Statement, sink: Sink) -> TokenStream {
        match statement {
            Statement::Choice {
                nonterminal,
                arms,
                value,
            } if arms.len() != 1 => self.choice(*nonterminal, arms, *value, sink),
            Statement::Loop {
                initial,
                carried,
                body,
                ..
            } => self.loop_with_variable(*initial, *carried, body, sink),
            _ => self.scope(&statement.blocks()[0], sink),
        }
    }

    /// The code of `block` in braces.
    fn scope(&self, block: &Block, sink: Sink) -> TokenStream {
        let code = self.block(block, sink, None);
        quote!({ #code })
    }

    /// A loop, with the declaration of `carried` before it if that needs a variable of its own.
    fn loop_with_variable(
        &self,
        initial: Var,
        carried: Var,
        body: &Block,
        sink: Sink,
    ) -> TokenStream {
        let code = if continues_loop(body, carried) {
            self.bare_loop(carried, body, sink)
        } else {
            self.scope(body, sink)
        };
        if !self.is_live(carried) || self.variables.root(carried) != carried {
            return code;
        }
        let name = self.variables.name(carried);
        let initial = self.variables.name(initial);
        quote! {
            {
                let mut #name = #initial;
                #code
            }
        }
    }

    /// The `loop` expression itself. Its body has to leave it with `return` or `break`.
    fn bare_loop(&self, carried: Var, body: &Block, sink: Sink) -> TokenStream {
        let body_sink = match sink {
            Sink::Result => Sink::Return,
            Sink::Value(result) => Sink::Break { carried, result },
            Sink::Return | Sink::Then | Sink::Break { .. } => sink,
        };
        let writer = Writer {
            innermost_loop: Some(carried),
            ..*self
        };
        let code = writer.block(body, body_sink, None);
        // An inner loop only names this loop if it stands in last place in the body.
        if ends_in_loop(body) {
            let label = label(carried);
            quote!(#label: loop { #code })
        } else {
            quote!(loop { #code })
        }
    }
}

/// The label of the loop that has the variable `carried`.
fn label(carried: Var) -> TokenStream {
    lifetime(&format!("loop{carried}"))
}

/// Whether some way through `block` starts another turn of the loop that has the variable `carried`.
fn continues_loop(block: &Block, carried: Var) -> bool {
    let mut inner_blocks = block.statements.iter().flat_map(Statement::blocks);
    block.continues == Some(carried) || inner_blocks.any(|inner| continues_loop(inner, carried))
}

/// Whether, on some way through `block`, a loop is the last statement that reads input.
fn ends_in_loop(block: &Block) -> bool {
    match block
        .statements
        .iter()
        .rfind(|statement| statement.can_read_input())
    {
        Some(Statement::Loop { .. }) => true,
        Some(last) => last.blocks().iter().any(ends_in_loop),
        None => false,
    }
}
