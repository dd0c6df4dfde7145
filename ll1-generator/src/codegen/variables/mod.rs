//! Names the variables of a plan, as a person would who wrote the function by hand.
//!
//! - A value that the user binds gets the user's pattern from the start, where no other code could
//!   tell the difference: `n:term` becomes `let n = Self::term(p)?;`. See `bindings`.
//! - A value that is only passed on keeps the name that it has.
//! - Any other value is named after its token or rule, with a number: `term_1`, `term_2`.

mod bindings;

use super::Context;
use crate::grammar::{Call, Effect, Outcome, Reduction};
use crate::names::near;
use crate::plan::{Block, Function, PlacedStep, Statement, Var};
use crate::syntax::Code;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use std::rc::Rc;

/// How each variable of one function appears in generated code.
pub(super) struct Variables {
    all: Vec<Variable>,
}

#[derive(Clone, Default)]
struct Variable {
    /// A variable that nothing needs has no name.
    name: Option<Ident>,
    /// The user's pattern, if the value is bound to it where it is made.
    pattern: Option<Rc<Code>>,
    /// The earlier variable that holds the same value, and that stands for this one.
    same_as: Option<Var>,
    is_mutable: bool,
    /// The value's type as the user declared it, if that is known.
    ty: Option<Rc<Code>>,
}

impl Variables {
    pub fn new(context: &Context<'_>, function: &Function) -> Self {
        let mut namer = Namer {
            context,
            function,
            variables: Variables {
                all: vec![Variable::default(); function.is_live.len()],
            },
            counts: HashMap::new(),
        };
        namer.block(&function.body);
        namer.variables
    }

    /// The first variable that held the value of `var`. Only that variable is declared.
    pub fn root(&self, var: Var) -> Var {
        self.all[var].same_as.unwrap_or(var)
    }

    /// The name by which generated code refers to the value of `var`, or `_` if nothing needs it.
    pub fn name(&self, var: Var) -> Ident {
        match &self.all[self.root(var)].name {
            Some(name) => name.clone(),
            None => Ident::new("_", Span::call_site()),
        }
    }

    /// Whether the value of `var` was bound to the user's pattern where it was made.
    pub fn is_bound(&self, var: Var) -> bool {
        self.all[self.root(var)].pattern.is_some()
    }

    /// The pattern that stands after `let` where `var` is defined.
    pub fn binder(&self, var: Var) -> TokenStream {
        let variable = &self.all[var];
        let name = self.name(var);
        if variable.is_mutable {
            quote!(mut #name)
        } else if let Some(pattern) = &variable.pattern {
            pattern.tokens.clone()
        } else {
            name.into_token_stream()
        }
    }
}

/// A variable that a statement of the present block defines.
struct Definition {
    var: Var,
    /// The index of the statement in its block.
    index: usize,
}

/// Walks through a function in the order of its statements, and fills in its [`Variables`].
struct Namer<'a> {
    context: &'a Context<'a>,
    function: &'a Function,
    variables: Variables,
    /// For each stem of a name, how many variables have been named after it.
    counts: HashMap<String, usize>,
}

impl Namer<'_> {
    fn block(&mut self, block: &Block) {
        let mut definitions = Vec::new();
        for (index, statement) in block.statements.iter().enumerate() {
            if let Statement::Step(placed) = statement {
                self.variables
                    .bind_early(placed, index, block, &definitions);
            }
            if let Some(var) = self.statement(statement, &definitions) {
                definitions.push(Definition { var, index });
            }
        }
    }

    /// Names the variables in `statement`, and gives the variable that it defines, if any.
    /// `definitions` are those of the earlier statements in its block.
    fn statement(&mut self, statement: &Statement, definitions: &[Definition]) -> Option<Var> {
        match statement {
            Statement::Mark(mark) => {
                self.name_after(*mark, "mark");
                Some(*mark)
            }
            Statement::Token { token, value } => {
                let name = self.context.parts.grammar.tokens[*token].name.as_ref();
                self.name_after(*value, name.map_or("token", |name| &name.text));
                Some(*value)
            }
            Statement::Call { call, value, .. } => {
                self.call(call, *value);
                Some(*value)
            }
            Statement::Choice { arms, value, .. } => {
                for arm in arms {
                    self.block(arm);
                }
                self.name_after(*value, "choice");
                Some(*value)
            }
            Statement::Loop {
                initial,
                carried,
                body,
                value,
            } => {
                self.carried_variable(*carried, *initial, definitions);
                self.block(body);
                self.name_after(*value, "value");
                Some(*value)
            }
            Statement::Step(placed) => self.step(placed),
        }
    }

    /// Names `var` with `stem` and a number, if anything needs it.
    fn name_after(&mut self, var: Var, stem: &str) {
        if !self.function.is_live[var] {
            return;
        }
        let stem = stem.trim_start_matches('$').to_ascii_lowercase();
        let count = self.counts.entry(stem.clone()).or_default();
        *count += 1;
        let name = Ident::new(&format!("{stem}_{count}"), Span::call_site());
        self.variables.all[var].name = Some(name);
    }

    /// Names `value` after the rule that `call` calls, and notes its type.
    fn call(&mut self, call: &Call, value: Var) {
        let callee = &self.context.parts.grammar.written[call.callee];
        if let Some(signature) = &callee.signature {
            self.variables.all[value].ty = signature.ty.clone();
        }
        // The use of a template has its arguments in its name, as in `list<item>`.
        let rule_name = callee.origin.text.split('<').next().unwrap_or_default();
        self.name_after(value, rule_name);
    }

    /// Names the variable that a loop carries. If the same block has defined the initial value, the
    /// loop goes on using that variable.
    fn carried_variable(&mut self, carried: Var, initial: Var, definitions: &[Definition]) {
        let initial = self.variables.root(initial);
        let is_local = definitions
            .iter()
            .any(|definition| definition.var == initial);
        if is_local && self.function.is_live[carried] {
            self.variables.all[initial].is_mutable = true;
            self.variables.all[carried].same_as = Some(initial);
        } else {
            self.name_after(carried, "left");
        }
    }

    /// Names the variable that the step defines and gives it, if the step defines one.
    fn step(&mut self, placed: &PlacedStep) -> Option<Var> {
        if let Some(type_witness) = &placed.type_witness {
            self.block(type_witness);
        }
        let value = placed.value;
        match &placed.step.effect {
            Effect::Bind(_)
            | Effect::Push
            | Effect::Drop
            | Effect::Enter(..)
            | Effect::Forbid(_) => {
                return None;
            }
            Effect::Reduce(reduction) => {
                if let Some(input) = self.passed_on_input(reduction, placed) {
                    self.variables.all[value].same_as = Some(input);
                    return None;
                }
                self.alternative_value(reduction, value);
            }
            Effect::NewList(_) => {
                self.variables.all[value].is_mutable = true;
                self.name_after(value, "list");
            }
            _ => self.name_after(value, "value"),
        }
        Some(value)
    }

    /// Names the `value` that an alternative makes, and notes its type.
    fn alternative_value(&mut self, reduction: &Reduction, value: Var) {
        self.name_after(value, "value");
        let variable = &mut self.variables.all[value];
        if let Some((signature, _)) = &reduction.node {
            variable.ty = signature.ty.clone();
        }
        // With this span, the compiler blames a value of the wrong type on its alternative.
        if let Some(name) = &mut variable.name {
            name.set_span(near(reduction.place.start));
        }
    }

    /// The one input that is the alternative's value, if it is known to have the right type. Any
    /// other value needs a `let` of its own, for the compiler to check or coerce its type.
    fn passed_on_input(&self, reduction: &Reduction, placed: &PlacedStep) -> Option<Var> {
        let Outcome::Elements(indices) = &reduction.outcome else {
            return None;
        };
        let &[index] = &indices[..] else {
            return None;
        };
        if index < reduction.bound_early {
            return None;
        }
        let input = self.variables.root(placed.inputs[index]);
        let has_right_type = match &reduction.node {
            Some((signature, _)) => {
                let rule_type = signature.ty.as_ref()?;
                let input_type = self.variables.all[input].ty.as_ref()?;
                rule_type.text == input_type.text
            }
            // A group with one alternative has whatever type that alternative has.
            None => {
                self.context.parts.grammar.written[reduction.home]
                    .productions
                    .len()
                    == 1
            }
        };
        has_right_type.then_some(input)
    }
}
