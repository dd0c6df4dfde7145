//! Names the variables of a plan, as a person would who wrote the function by hand.
//!
//! A value gets the user's own binding from the start, where no other code could tell. A value that is
//! only passed on keeps the name that it has. The rest are called after their token or rule.

use super::Context;
use crate::grammar::{Effect, Outcome, Reduction};
use crate::names::near;
use crate::plan::{Block, Function, PlacedStep, Statement, Var};
use crate::syntax::Code;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Default)]
struct Variable {
    name: Option<Ident>,
    /// The user's pattern, if the value is bound to it where it is made.
    pattern: Option<Rc<Code>>,
    /// The earlier variable that holds the same value.
    same_as: Option<Var>,
    is_mutable: bool,
    /// Its type as the user declared it, if that is known.
    ty: Option<Rc<Code>>,
}

pub(super) struct Variables(Vec<Variable>);

impl Variables {
    pub fn new(context: &Context<'_>, function: &Function) -> Self {
        let variables = Variables(vec![Variable::default(); function.is_live.len()]);
        let mut namer = Namer {
            context,
            function,
            variables,
            counts: HashMap::new(),
        };
        namer.block(&function.body);
        namer.variables
    }

    /// The variable that was made for the value of `var`.
    pub fn root(&self, var: Var) -> Var {
        self.0[var].same_as.unwrap_or(var)
    }

    /// A value that nothing needs has no name.
    pub fn name(&self, var: Var) -> Ident {
        self.0[self.root(var)]
            .name
            .clone()
            .unwrap_or_else(|| Ident::new("_", Span::call_site()))
    }

    /// Whether the user's binding for it is in scope already.
    pub fn is_bound(&self, var: Var) -> bool {
        self.0[self.root(var)].pattern.is_some()
    }

    /// What stands after `let` where it is made.
    pub fn binder(&self, var: Var) -> TokenStream {
        let name = self.name(var);
        match &self.0[var] {
            Variable {
                is_mutable: true, ..
            } => quote!(mut #name),
            Variable {
                pattern: Some(pattern),
                ..
            } => pattern.tokens.clone(),
            _ => name.into_token_stream(),
        }
    }
}

struct Namer<'a> {
    context: &'a Context<'a>,
    function: &'a Function,
    variables: Variables,
    counts: HashMap<String, usize>,
}

impl Namer<'_> {
    fn block(&mut self, block: &Block) {
        // The variables that this block makes, each with the index of its statement.
        let mut made: Vec<(Var, usize)> = Vec::new();
        for (index, statement) in block.statements.iter().enumerate() {
            let is_own = |variables: &Variables, var: Var| {
                made.iter().any(|made| made.0 == variables.root(var))
            };
            let value = match statement {
                Statement::Mark(mark) => self.call(*mark, "mark"),
                Statement::Token { token, value } => {
                    let name = self.context.parts.grammar.tokens[*token].name.as_ref();
                    self.call(*value, name.map_or("token", |name| &name.text))
                }
                Statement::Call { call, value, .. } => {
                    let callee = &self.context.parts.grammar.written[call.callee];
                    self.variables.0[*value].ty = callee
                        .signature
                        .as_ref()
                        .and_then(|signature| signature.ty.clone());
                    self.call(
                        *value,
                        callee.origin.text.split('<').next().unwrap_or_default(),
                    )
                }
                Statement::Choice { arms, value, .. } => {
                    arms.iter().for_each(|arm| self.block(arm));
                    self.call(*value, "choice")
                }
                &Statement::Loop {
                    initial,
                    carried,
                    ref body,
                    value,
                } => {
                    let root = self.variables.root(initial);
                    if self.function.is_live[carried] && is_own(&self.variables, root) {
                        self.variables.0[root].is_mutable = true;
                        self.variables.0[carried].same_as = Some(root);
                    } else {
                        self.call(carried, "left");
                    }
                    self.block(body);
                    self.call(value, "value")
                }
                Statement::Step(placed) => {
                    self.bind(block, index, placed, &made);
                    let Some(value) = self.step(placed) else {
                        continue;
                    };
                    value
                }
            };
            made.push((value, index));
        }
    }

    /// Calls `var` by `base` and a number.
    fn call(&mut self, var: Var, base: &str) -> Var {
        if self.function.is_live[var] {
            let base = base.trim_start_matches('$').to_ascii_lowercase();
            let count = self.counts.entry(base.clone()).or_default();
            *count += 1;
            self.variables.0[var].name =
                Some(Ident::new(&format!("{base}_{count}"), Span::call_site()));
        }
        var
    }

    /// Gives the variable that the step makes, if it makes one.
    fn step(&mut self, placed: &PlacedStep) -> Option<Var> {
        placed
            .witness
            .iter()
            .for_each(|witness| self.block(witness));
        let value = placed.value;
        Some(match &placed.step.effect {
            Effect::Bind(_)
            | Effect::Push
            | Effect::Drop
            | Effect::Enter(..)
            | Effect::Forbid(_) => {
                return None;
            }
            Effect::Reduce(form) => {
                if let Some(input) = self.passed_on(form, placed) {
                    self.variables.0[value].same_as = Some(input);
                    return None;
                }
                self.call(value, "value");
                let variable = &mut self.variables.0[value];
                variable.ty = form.node.as_ref().and_then(|node| node.0.ty.clone());
                // A value of the wrong type is then blamed on its alternative.
                variable
                    .name
                    .iter_mut()
                    .for_each(|name| name.set_span(near(form.place.start)));
                value
            }
            Effect::NewList(_) => {
                self.variables.0[value].is_mutable = true;
                self.call(value, "list")
            }
            _ => self.call(value, "value"),
        })
    }

    /// The one input that is the alternative's value, if it is known to have the right type.
    fn passed_on(&self, form: &Reduction, placed: &PlacedStep) -> Option<Var> {
        let Outcome::Elements(elements) = &form.outcome else {
            return None;
        };
        let &[index] = &elements[..] else { return None };
        let input = self.variables.root(placed.inputs[index]);
        let is_typed_alike = match &form.node {
            Some((signature, _)) => {
                signature.ty.as_ref()?.text == self.variables.0[input].ty.as_ref()?.text
            }
            None => {
                self.context.parts.grammar.written[form.home]
                    .productions
                    .len()
                    == 1
            }
        };
        (index >= form.bound_early && is_typed_alike).then_some(input)
    }

    /// Moves the bindings of the step at `index` to where their values are made, if that changes nothing.
    fn bind(&mut self, block: &Block, index: usize, placed: &PlacedStep, made: &[(Var, usize)]) {
        let bindings: Vec<(Var, &Rc<Code>)> = match &placed.step.effect {
            Effect::Bind(pattern) => vec![(placed.value, pattern)],
            // The names outlive the action, so nothing may come after it.
            Effect::Reduce(form)
                if form.action().is_some()
                    && block.statements[index + 1..].iter().all(is_silent) =>
            {
                let late = placed
                    .inputs
                    .iter()
                    .zip(&form.bindings)
                    .skip(form.bound_early);
                late.filter_map(|(&input, pattern)| Some((input, pattern.as_ref()?)))
                    .collect()
            }
            _ => return,
        };
        for &(input, pattern) in &bindings {
            let input = self.variables.root(input);
            let Some(&(_, start)) = made.iter().find(|made| made.0 == input) else {
                continue;
            };
            let is_clear = |statement: &Statement| {
                !touches(statement, pattern)
                    && !statement
                        .blocks()
                        .iter()
                        .any(|inner| inner.has(&|inner| touches(inner, pattern)))
            };
            let is_unique = bindings
                .iter()
                .filter(|other| other.1.mentions(pattern))
                .count()
                == 1;
            if !is_unique || !block.statements[start + 1..index].iter().all(is_clear) {
                continue;
            }
            let variable = &mut self.variables.0[input];
            match pattern.tokens.clone().into_iter().last() {
                Some(TokenTree::Ident(name)) => variable.name = Some(name),
                _ if variable.is_mutable => continue,
                _ => {}
            }
            variable.pattern = Some(pattern.clone());
        }
    }
}

/// Whether it neither reads input nor runs the user's code.
fn is_silent(statement: &Statement) -> bool {
    match statement {
        Statement::Mark(_) => true,
        Statement::Step(placed) => {
            placed.witness.is_none()
                && matches!(
                    placed.step.effect,
                    Effect::Some | Effect::Push | Effect::Forbid(_)
                )
        }
        _ => false,
    }
}

/// Whether the statement itself uses or binds a name of `pattern`.
fn touches(statement: &Statement, pattern: &Code) -> bool {
    match statement {
        Statement::Call { call, .. } => call
            .arguments
            .as_ref()
            .is_some_and(|code| code.mentions(pattern)),
        Statement::Step(placed) => match &placed.step.effect {
            _ if placed.witness.is_some() => true,
            Effect::Enter(..) => true,
            Effect::Bind(other) => other.mentions(pattern),
            Effect::Reduce(form)
                if form
                    .bindings
                    .iter()
                    .flatten()
                    .any(|other| other.mentions(pattern)) =>
            {
                true
            }
            effect => effect
                .action()
                .is_some_and(|action| action.code.mentions(pattern)),
        },
        _ => false,
    }
}
