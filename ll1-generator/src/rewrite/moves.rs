//! The two moves that rewrites are made of.
//!
//! - [`substitute`] replaces a call by each alternative of its callee. With `b = "x" | "y"`, the
//!   production `b "z"` becomes `"x" "z"` and `"y" "z"`.
//! - [`delay`] moves steps past the next symbol that reads input, so that this symbol comes first.
//!   `{ f() } "x"` becomes `"x" { f() }`.
//!
//! Each move fails with an [`Obstacle`] if it could change what the user's code does.

use super::Obstacle;
use super::budget::Budget;
use super::scope::{bound_names, is_free, parameter_names, passes_unchanged};
use crate::grammar::{
    Bnf, Call, Effect, Nonterminal, NonterminalId, Production, Symbol, call_graph,
};
use crate::graph;
use crate::ids::ids;
use crate::report::cut_short;
use std::collections::HashSet;

/// The productions that `outer` becomes with each of `alternatives` in place of its call at
/// `index`. `owner` is the rule that `outer` is a part of.
pub fn substitute(
    bnf: &Bnf,
    owner: NonterminalId,
    outer: &Production,
    index: usize,
    alternatives: &[Production],
    budget: &mut Budget,
) -> Result<Vec<Production>, Obstacle> {
    let Symbol::Call(call) = &outer.symbols[index] else {
        return Ok(vec![outer.clone()]);
    };
    let before = &outer.symbols[..index];
    let after = &outer.symbols[index + 1..];
    let callee = &bnf[call.callee];
    let enter = step_that_binds_arguments(call, &bnf[owner], callee, before);
    let hidden_names = names_hidden_from(callee, &bnf[owner], before);

    let mut productions = Vec::new();
    for inner in alternatives {
        // The callee's code must not come to see a variable of the caller.
        for &name in &hidden_names {
            if is_free(name, &inner.symbols, bnf) {
                return Err(Obstacle::Name(name.into()));
            }
        }
        // The caller's later code must not come to see a variable of the callee.
        let inserted = enter.iter().chain(&inner.symbols);
        for name in inserted.clone().flat_map(bound_names) {
            if is_free(name, after, bnf) {
                return Err(Obstacle::Name(name.into()));
            }
        }

        let mut symbols = before.to_vec();
        symbols.extend(inserted.cloned());
        symbols.extend_from_slice(after);
        budget.spend(symbols.len())?;

        let mut production = outer.with_symbols(symbols);
        production.greedy = outer.greedy.or(inner.greedy);
        // A `#[greedy]` on the callee as a whole is for its alternatives that are not empty.
        if inner.head().is_some() {
            production.greedy = production.greedy.or(callee.requests.greedy);
        }
        productions.push(production);
    }
    Ok(productions)
}

/// The step that gives the arguments of `call` the names of the callee's parameters. There is none
/// if those names already have the right values. `before` holds the symbols before the call.
fn step_that_binds_arguments(
    call: &Call,
    caller: &Nonterminal,
    callee: &Nonterminal,
    before: &[Symbol],
) -> Option<Symbol> {
    let signature = callee.signature.as_ref()?;
    let arguments = call.arguments.as_ref()?;
    let may_be_shadowed = before.iter().any(|symbol| !bound_names(symbol).is_empty());
    if !may_be_shadowed && passes_unchanged(call, caller, callee) {
        return None;
    }
    let effect = Effect::Enter(signature.clone(), arguments.clone());
    Some(Symbol::step(effect))
}

/// The variables of `caller` that are in scope after `before`, but that `callee` cannot see as the
/// grammar is written. A helper sees them all. For a rule, the names of its parameters are left
/// out, since its code means the parameters by them.
fn names_hidden_from<'a>(
    callee: &Nonterminal,
    caller: &'a Nonterminal,
    before: &'a [Symbol],
) -> Vec<&'a str> {
    if !callee.is_rule() {
        return Vec::new();
    }
    let mut names: Vec<&str> = before.iter().flat_map(bound_names).collect();
    names.extend(parameter_names(caller.parameters()));
    let callee_parameters = parameter_names(callee.parameters());
    names.retain(|name| !callee_parameters.contains(name));
    names
}

/// Whether `production` leads to the helper `target` without calling a rule. If so, it cannot be
/// copied into that helper: only rules have functions, so only rules can recurse.
pub fn holds_helper(bnf: &Bnf, production: &Production, target: NonterminalId) -> bool {
    if bnf[target].is_rule() {
        return false;
    }
    let mut seen = HashSet::new();
    let mut work: Vec<NonterminalId> = production.callees().collect();
    while let Some(id) = work.pop() {
        if !bnf[id].is_rule() && seen.insert(id) {
            work.extend(bnf[id].productions.iter().flat_map(Production::callees));
        }
    }
    seen.contains(&target)
}

/// For each nonterminal, whether any of the user's code can run inside it.
pub fn runs_code(bnf: &Bnf) -> Vec<bool> {
    let has_code = |id: &NonterminalId| {
        bnf[*id]
            .productions
            .iter()
            .flat_map(|production| &production.symbols)
            .any(|symbol| symbol.code().is_some())
    };
    let callers = graph::reversed(&call_graph(bnf));
    graph::reachable(&callers, ids(bnf).filter(has_code))
}

/// Moves the steps between `from` and the next symbol that reads input to right after that symbol.
/// `runs_code` is the result of [`runs_code`].
pub fn delay(
    production: &mut Production,
    from: usize,
    bnf: &Bnf,
    runs_code: &[bool],
) -> Result<(), Obstacle> {
    let symbols = &mut production.symbols[from..];
    let reads_input = |symbol: &Symbol| !matches!(symbol, Symbol::Step(_));
    let Some(step_count) = symbols.iter().position(reads_input) else {
        return Ok(());
    };
    // Any step may pass a token, but a call can depend on it.
    if let Symbol::Call(call) = &symbols[step_count] {
        for step in &symbols[..step_count] {
            check_can_pass(step, call, bnf, runs_code)?;
        }
    }
    for symbol in &mut symbols[..step_count] {
        if let Symbol::Step(step) = symbol {
            // The value of the symbol that it passes will lie above the values that it works on.
            step.depth += 1;
        }
    }
    symbols[..=step_count].rotate_right(1);
    Ok(())
}

/// Checks that `step`, which stands before `call`, may run after it instead.
fn check_can_pass(
    step: &Symbol,
    call: &Call,
    bnf: &Bnf,
    runs_code: &[bool],
) -> Result<(), Obstacle> {
    let callee = &bnf[call.callee];
    // A callee with inputs takes the values that the steps before it leave.
    if callee.inputs > 0 {
        return Err(Obstacle::NoCommonPrefix);
    }
    let has_arguments = call.arguments.is_some();
    // A helper that is newer than `runs_code` is assumed to run code.
    let callee_runs_code = runs_code.get(call.callee.0).copied().unwrap_or(true);

    let sees_variables = has_arguments || (callee_runs_code && !callee.is_rule());
    match effect_of(step) {
        Some(Effect::Bind(pattern)) if sees_variables => {
            let binding = format!("the binding of `{}`", pattern.text);
            return Err(Obstacle::Order(binding));
        }
        _ => {}
    }
    match step.code() {
        Some(code) if has_arguments || callee_runs_code => {
            Err(Obstacle::Order(format!("`{}`", cut_short(&code.text))))
        }
        _ => Ok(()),
    }
}

/// What `symbol` does, if it is a step.
pub fn effect_of(symbol: &Symbol) -> Option<&Effect> {
    match symbol {
        Symbol::Step(step) => Some(&step.effect),
        _ => None,
    }
}
