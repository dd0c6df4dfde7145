//! Moves the user's bindings up to where their values are made.
//!
//! A plan binds `n` in `n:term "+" m:term { n + m }` just before the action, which would give
//! `let term_1 = Self::term(p)?; …; let n = term_1;`. It is plainer to write
//! `let n = Self::term(p)?;` at once. That is only safe if no code in between mentions or binds an
//! `n`, and no code after the action could see the name.

use super::{Definition, Variables};
use crate::grammar::Effect;
use crate::plan::{Block, PlacedStep, Statement, Var};
use crate::syntax::Code;
use proc_macro2::TokenTree;
use std::rc::Rc;

/// A value, and the user's pattern that a step binds it to.
struct Binding<'a> {
    var: Var,
    pattern: &'a Rc<Code>,
}

impl Variables {
    /// Moves each binding of `placed`, the statement of `block` at `index`, to the statement that
    /// defines its value, if that changes no meaning. `definitions` are those before `index`.
    pub(super) fn bind_early(
        &mut self,
        placed: &PlacedStep,
        index: usize,
        block: &Block,
        definitions: &[Definition],
    ) {
        let bindings = movable_bindings(placed, &block.statements[index + 1..]);
        for &Binding { var, pattern } in &bindings {
            let var = self.root(var);
            let Some(definition) = definitions.iter().find(|definition| definition.var == var)
            else {
                continue;
            };
            // Where two patterns of the step bind the same name, their order matters.
            let binding_same_names = bindings
                .iter()
                .filter(|other| other.pattern.mentions(pattern));
            if binding_same_names.count() != 1 {
                continue;
            }
            let between = &block.statements[definition.index + 1..index];
            if !between
                .iter()
                .any(|statement| touches_at_any_depth(statement, pattern))
            {
                self.bind_at_definition(var, pattern);
            }
        }
    }

    fn bind_at_definition(&mut self, var: Var, pattern: &Rc<Code>) {
        let variable = &mut self.all[var];
        if let Some(TokenTree::Ident(name)) = pattern.tokens.clone().into_iter().last() {
            variable.name = Some(name);
        } else if variable.is_mutable {
            // Generated code changes this value, so it cannot be taken apart yet.
            return;
        }
        variable.pattern = Some(pattern.clone());
    }
}

/// The bindings that the step makes, if the statements `after` it allow them to be moved.
fn movable_bindings<'a>(placed: &'a PlacedStep, after: &[Statement]) -> Vec<Binding<'a>> {
    let mut bindings = Vec::new();
    match &placed.step.effect {
        Effect::Bind(pattern) => bindings.push(Binding {
            var: placed.value,
            pattern,
        }),
        // A name that has been moved stays in scope after the action, so no code may follow.
        Effect::Reduce(reduction)
            if reduction.action().is_some() && after.iter().all(is_silent) =>
        {
            let elements = placed.inputs.iter().zip(&reduction.bindings);
            for (&var, pattern) in elements.skip(reduction.bound_early) {
                if let Some(pattern) = pattern {
                    bindings.push(Binding { var, pattern });
                }
            }
        }
        _ => {}
    }
    bindings
}

/// Whether `statement` is sure neither to read input nor to hold any of the user's code.
fn is_silent(statement: &Statement) -> bool {
    match statement {
        Statement::Mark(_) => true,
        Statement::Step(placed) => {
            placed.type_witness.is_none()
                && matches!(
                    placed.step.effect,
                    Effect::Some | Effect::Push | Effect::Forbid(_)
                )
        }
        _ => false,
    }
}

/// Whether `statement`, or any statement inside it, may use or bind a name of `pattern`.
fn touches_at_any_depth(statement: &Statement, pattern: &Code) -> bool {
    let touches_pattern = |statement: &Statement| touches(statement, pattern);
    touches_pattern(statement)
        || statement
            .blocks()
            .iter()
            .any(|block| block.has(&touches_pattern))
}

/// Whether `statement` itself may use or bind a name of `pattern`.
fn touches(statement: &Statement, pattern: &Code) -> bool {
    match statement {
        Statement::Call { call, .. } => {
            let arguments = call.arguments.as_ref();
            arguments.is_some_and(|arguments| arguments.mentions(pattern))
        }
        Statement::Step(placed) => {
            placed.type_witness.is_some() || effect_touches(&placed.step.effect, pattern)
        }
        _ => false,
    }
}

fn effect_touches(effect: &Effect, pattern: &Code) -> bool {
    let may_bind = match effect {
        Effect::Enter(..) => true,
        Effect::Bind(other) => other.mentions(pattern),
        Effect::Reduce(reduction) => {
            let mut others = reduction.bindings.iter().flatten();
            others.any(|other| other.mentions(pattern))
        }
        _ => false,
    };
    may_bind
        || effect
            .action()
            .is_some_and(|action| action.code.mentions(pattern))
}
