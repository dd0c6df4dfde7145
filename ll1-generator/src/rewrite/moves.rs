//! The two moves that rewrites are made of, substituting a call and delaying steps, and the checks
//! that keep the user's code meaning what it did.

use super::{Budget, Obstacle};
use crate::grammar::{
    Bnf, Call, Effect, Nonterminal, NonterminalId, Production, Step, Symbol, call_graph,
};
use crate::graph;
use crate::ids::ids;
use std::collections::HashSet;

/// Whether `call` gives `callee` just the inherited attributes of `caller`, under the same names.
pub fn passes_unchanged(call: &Call, caller: &Nonterminal, callee: &Nonterminal) -> bool {
    let (own, theirs) = (caller.parameters(), callee.parameters());
    let names: Vec<&str> = theirs
        .iter()
        .map(|parameter| parameter.name.text.as_str())
        .collect();
    let arguments = call
        .arguments
        .as_ref()
        .map(|code| code.squeezed())
        .unwrap_or_default();
    own.len() == theirs.len()
        && own.iter().zip(theirs).all(|(a, b)| {
            a.name.text == b.name.text && a.ty.text == b.ty.text && !a.is_mutable && !b.is_mutable
        })
        && arguments.trim_end_matches(',') == names.join(",")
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
    graph::reachable(
        &graph::reversed(&call_graph(bnf)),
        ids(bnf).filter(has_code),
    )
}

/// Whether `production` leads to the helper `target` without calling a rule. It cannot be copied into
/// that helper: only rules have functions, so only they can recurse.
pub fn holds_helper(bnf: &Bnf, production: &Production, target: NonterminalId) -> bool {
    let (mut work, mut seen): (Vec<NonterminalId>, _) =
        (production.callees().collect(), HashSet::new());
    while let Some(id) = work.pop().filter(|_| !bnf[target].is_rule()) {
        if !bnf[id].is_rule() && seen.insert(id) {
            work.extend(bnf[id].productions.iter().flat_map(Production::callees));
        }
    }
    seen.contains(&target)
}

/// `outer`, a production of a part of `owner`, with each of `alternatives` in place of the call at `index`.
pub fn substitute(
    bnf: &Bnf,
    owner: NonterminalId,
    outer: &Production,
    index: usize,
    alternatives: &[Production],
    budget: &mut Budget,
) -> Result<Vec<Production>, Obstacle> {
    let (before, after) = (&outer.symbols[..index], &outer.symbols[index + 1..]);
    let Symbol::Call(call) = &outer.symbols[index] else {
        return Ok(vec![outer.clone()]);
    };
    let callee = &bnf[call.callee];
    let is_unchanged = passes_unchanged(call, &bnf[owner], callee)
        && before.iter().all(|symbol| bound_names(symbol).is_empty());
    let enter = callee
        .signature
        .clone()
        .zip(call.arguments.clone())
        .filter(|_| !is_unchanged);
    let enter =
        enter.map(|(signature, arguments)| Symbol::step(Effect::Enter(signature, arguments)));
    let mut outer_names: Vec<&str> = before.iter().flat_map(bound_names).collect();
    outer_names.extend(
        bnf[owner]
            .parameters()
            .iter()
            .map(|parameter| parameter.name.text.as_str()),
    );
    outer_names.retain(|name| {
        callee.is_rule()
            && callee
                .parameters()
                .iter()
                .all(|parameter| parameter.name.text != *name)
    });

    let mut productions = Vec::new();
    for inner in alternatives {
        let captured = outer_names
            .iter()
            .copied()
            .find(|name| is_free(name, &inner.symbols, bnf));
        let leaked = enter
            .iter()
            .chain(&inner.symbols)
            .flat_map(bound_names)
            .find(|name| is_free(name, after, bnf));
        if let Some(name) = captured.or(leaked) {
            return Err(Obstacle::Name(name.into()));
        }
        let symbols: Vec<Symbol> = before
            .iter()
            .chain(&enter)
            .chain(&inner.symbols)
            .chain(after)
            .cloned()
            .collect();
        budget.spend(symbols.len())?;
        let inherited = callee.requests.greedy.filter(|_| inner.head().is_some());
        productions.push(Production {
            greedy: outer.greedy.or(inner.greedy).or(inherited),
            ..outer.with_symbols(symbols)
        });
    }
    Ok(productions)
}

/// The variables that a symbol brings into scope for the rest of its production.
fn bound_names(symbol: &Symbol) -> Vec<&str> {
    match symbol {
        Symbol::Step(Step {
            effect: Effect::Bind(pattern),
            ..
        }) => pattern.bound_names().map(String::as_str).collect(),
        Symbol::Step(Step {
            effect: Effect::Enter(signature, _),
            ..
        }) => signature
            .parameters
            .iter()
            .map(|parameter| parameter.name.text.as_str())
            .collect(),
        _ => Vec::new(),
    }
}

/// Whether `symbols` may mention `name` before they bind it.
fn is_free(name: &str, symbols: &[Symbol], bnf: &Bnf) -> bool {
    for symbol in symbols {
        let is_mentioned = symbol.code().is_some_and(|code| code.has_name(name));
        let is_free = match symbol {
            Symbol::Step(Step {
                effect: Effect::Reduce(form),
                ..
            }) => {
                let binds = |range: std::ops::Range<usize>| {
                    form.bindings[range]
                        .iter()
                        .flatten()
                        .any(|pattern| pattern.has_name(name))
                };
                if form.action().is_some() {
                    is_mentioned && !binds(form.bound_early..form.bindings.len())
                } else {
                    binds(0..form.bound_early)
                }
            }
            Symbol::Call(call)
                if !bnf[call.callee].is_rule() && bnf[call.callee].source == call.callee =>
            {
                let text = &bnf[call.callee].origin.full_text;
                text.contains(['{', '['])
                    && text
                        .split(|c: char| !c.is_alphanumeric() && c != '_')
                        .any(|word| word == name)
            }
            _ => is_mentioned,
        };
        if is_free || bound_names(symbol).contains(&name) {
            return is_free;
        }
    }
    false
}

/// Moves the steps between `from` and the next symbol that reads input to right after that symbol.
pub fn delay(
    production: &mut Production,
    from: usize,
    bnf: &Bnf,
    runs_code: &[bool],
) -> Result<(), Obstacle> {
    let Some(count) = production.symbols[from..]
        .iter()
        .position(|symbol| !matches!(symbol, Symbol::Step(_)))
    else {
        return Ok(());
    };
    let passed = &mut production.symbols[from..=from + count];
    passed.rotate_right(1);
    let (head, steps) = passed.split_at_mut(1);
    let call = match &head[0] {
        Symbol::Call(call) => Some(call),
        _ => None,
    };
    let has_arguments = call.is_some_and(|call| call.arguments.is_some());
    let has_code = has_arguments
        || call.is_some_and(|call| runs_code.get(call.callee.0).is_none_or(|&runs| runs));
    let sees_names =
        has_arguments || has_code && call.is_some_and(|call| !bnf[call.callee].is_rule());
    for symbol in steps {
        let code = symbol.code().map(|code| code.text.clone());
        let Symbol::Step(step) = symbol else { continue };
        match (&step.effect, code) {
            _ if call.is_some_and(|call| bnf[call.callee].inputs > 0) => {
                return Err(Obstacle::NoCommonPrefix);
            }
            (Effect::Bind(pattern), _) if sees_names => {
                return Err(Obstacle::Order(format!(
                    "the binding of `{}`",
                    pattern.text
                )));
            }
            (_, Some(code)) if has_code => {
                return Err(Obstacle::Order(format!(
                    "`{}`",
                    crate::report::cut_short(&code)
                )));
            }
            _ => step.depth += 1,
        }
    }
    Ok(())
}
