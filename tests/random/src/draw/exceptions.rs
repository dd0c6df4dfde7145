//! The grammars for which the manual makes an exception to its promises. They are not drawn.
//!
//! Each test errs on the side of leaving a grammar out.

use crate::oracle::{Cfg, Set, Symbol};

/// `cfg` is the grammar as it is parsed, with a guard for each `#[greedy]`.
pub(super) fn is_excepted(cfg: &Cfg) -> bool {
    let mut guarded = Vec::new();
    let mut barred = Set::new();
    for (id, production) in cfg.productions() {
        for symbol in &production.symbols {
            match symbol {
                Symbol::NotBefore(tokens) if !tokens.is_empty() => {
                    guarded.push(id);
                    barred.extend(tokens);
                }
                _ => {}
            }
        }
    }
    !guarded.is_empty()
        && (may_dissolve_greedy(cfg, &guarded) || may_doom_a_text(cfg, &guarded, &barred))
}

/// A `#[greedy]` does not apply to a part that `#[left_recursive]` has to dissolve, as in
/// `r = #[greedy] ("f" | r)? "h"`.
fn may_dissolve_greedy(cfg: &Cfg, guarded: &[usize]) -> bool {
    let rule_of = |id: &usize| cfg.nonterminals[*id].rule;
    let rewritten: Vec<usize> = cfg
        .indirectly_left_recursive()
        .iter()
        .map(rule_of)
        .collect();
    guarded.iter().any(|id| rewritten.contains(&rule_of(id)))
}

/// A text that only a `#[greedy]` dooms is refused later than at its first wrong token, and no sample or
/// repair can finish it. In `r = "p" r #[greedy] "m"+ | ()` no sentence starts with `pp`. That takes a
/// place after a greedy part where one of the `barred` tokens has to come.
fn may_doom_a_text(cfg: &Cfg, guarded: &[usize], barred: &Set) -> bool {
    let sets = cfg.sets();
    for (_, production) in cfg.productions() {
        for (index, symbol) in production.symbols.iter().enumerate() {
            let Symbol::Nonterminal(before) = *symbol else {
                continue;
            };
            let rest = &production.symbols[index + 1..];
            if sets.is_nullable(rest) || !sets.first_of(rest).is_subset(barred) {
                continue;
            }
            let reached = cfg.reached_from([before]);
            if guarded.iter().any(|id| reached.contains(id)) {
                return true;
            }
        }
    }
    false
}
