//! Tells which of the user's variables a symbol binds and mentions.
//!
//! Substitution puts the symbols of two rules into one scope. With `s = x:A t; t = B { x };` the
//! action would suddenly see the `x` of `s`. The rewrites ask these questions to refuse such a
//! move. Rust code is known only by the names in it, so the answers err on the side of refusing.

use crate::grammar::{Bnf, Call, Effect, Nonterminal, NonterminalId, Reduction, Symbol};
use crate::syntax::Code;
use crate::syntax::ast::Parameter;
use std::rc::Rc;

/// Whether `call` gives `callee` just the inherited attributes of `caller`, under the same names
/// and types, and neither rule can change them.
pub fn passes_unchanged(call: &Call, caller: &Nonterminal, callee: &Nonterminal) -> bool {
    let caller_parameters = caller.parameters();
    let callee_parameters = callee.parameters();
    if caller_parameters.len() != callee_parameters.len() {
        return false;
    }
    for (outer, inner) in caller_parameters.iter().zip(callee_parameters) {
        let is_same = outer.name.text == inner.name.text && outer.ty.text == inner.ty.text;
        if !is_same || outer.is_mutable || inner.is_mutable {
            return false;
        }
    }
    let arguments = match &call.arguments {
        Some(code) => code.squeezed(),
        None => String::new(),
    };
    arguments.trim_end_matches(',') == parameter_names(callee_parameters).join(",")
}

pub fn parameter_names(parameters: &[Parameter]) -> Vec<&str> {
    parameters
        .iter()
        .map(|parameter| parameter.name.text.as_str())
        .collect()
}

/// The variables that `symbol` brings into scope for the rest of its production.
pub fn bound_names(symbol: &Symbol) -> Vec<&str> {
    let Symbol::Step(step) = symbol else {
        return Vec::new();
    };
    match &step.effect {
        Effect::Bind(pattern) => pattern.bound_names().map(String::as_str).collect(),
        Effect::Enter(signature, _) => parameter_names(&signature.parameters),
        _ => Vec::new(),
    }
}

/// Whether `symbols` may use the variable `name` before they bind it.
pub fn is_free(name: &str, symbols: &[Symbol], bnf: &Bnf) -> bool {
    for symbol in symbols {
        if may_use(symbol, name, bnf) {
            return true;
        }
        if bound_names(symbol).contains(&name) {
            return false;
        }
    }
    false
}

/// Whether `symbol` may use a variable `name` that is bound before it.
fn may_use(symbol: &Symbol, name: &str, bnf: &Bnf) -> bool {
    match symbol {
        Symbol::Step(step) => {
            if let Effect::Reduce(reduction) = &step.effect {
                return reduction_uses(reduction, name);
            }
        }
        Symbol::Call(call) if is_written_helper(bnf, call.callee) => {
            return text_may_use(&bnf[call.callee].origin.full_text, name);
        }
        _ => {}
    }
    symbol.code().is_some_and(|code| code.has_name(name))
}

/// Whether the end of an alternative uses a variable `name` that is bound before it.
fn reduction_uses(reduction: &Reduction, name: &str) -> bool {
    let binds_name = |patterns: &[Option<Rc<Code>>]| {
        let mut patterns = patterns.iter().flatten();
        patterns.any(|pattern| pattern.has_name(name))
    };
    let (bound_early, bound_here) = reduction.bindings.split_at(reduction.bound_early);
    match reduction.action() {
        Some(action) => action.code.has_name(name) && !binds_name(bound_here),
        // The value is made of the elements, and those that were bound early are in variables.
        None => binds_name(bound_early),
    }
}

/// Whether `id` is a group, an optional part or a repetition of the grammar as written. The code
/// in such a helper sees the variables of its caller.
fn is_written_helper(bnf: &Bnf, id: NonterminalId) -> bool {
    !bnf[id].is_rule() && bnf[id].source == id
}

/// Whether the text of a helper holds an action or arguments, and has `name` as a word.
fn text_may_use(text: &str, name: &str) -> bool {
    let has_code = text.contains(['{', '[']);
    let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    has_code && words.any(|word| word == name)
}
