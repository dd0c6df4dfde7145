//! The rewrites that attributes ask for. They run in this order:
//!
//! 1. `operators` compiles the rules with operator attributes to precedence loops.
//! 2. `left_recursion` turns left recursion into loops.
//! 3. `factor` factors common prefixes.
//!
//! A rewrite only moves symbols about and appends helpers. So every nonterminal keeps its number,
//! and the steps (bindings, actions and the ends of alternatives) keep their meaning. Where a move
//! would change the meaning of the user's code, the rewrite gives up with an [`Obstacle`].

mod budget;
mod factor;
mod left_recursion;
mod moves;
mod obstacle;
mod operators;
mod scope;

pub use obstacle::Obstacle;
pub use operators::fixity_by_shape;

use crate::grammar::{Bnf, NonterminalId, RequestId, TokenId};
use crate::report::Diagnostic;
use budget::Budget;

/// A rewritten grammar, and what was found on the way.
pub struct Rewritten {
    pub bnf: Bnf,
    /// Misuses of the operator attributes, each with the rule that it stands in.
    pub errors: Vec<(NonterminalId, Diagnostic)>,
    /// The left-recursive cycles that were removed, or that could not be.
    pub recursions: Vec<Recursion>,
    /// The nonterminals that were not factored in full, each with the reason.
    pub obstacles: Vec<(NonterminalId, Obstacle)>,
    /// The `#[left_recursive]` and `#[left_factor]` attributes that had something to do.
    pub used_requests: Vec<RequestId>,
    /// The nonterminals that were not factored in full, since their lookahead may settle their
    /// conflicts with less code.
    pub left_to_lookahead: Vec<NonterminalId>,
    /// The nonterminals that factoring has made very large, each with its number of symbols.
    pub large: Vec<(NonterminalId, usize)>,
    /// The number of symbols that all rewrites have written.
    pub growth: usize,
}

/// A left-recursive cycle.
pub struct Recursion {
    /// The nonterminals that can all begin with one another, in ascending order.
    pub members: Vec<NonterminalId>,
    /// Whether a rule of the cycle is marked `#[left_recursive]`.
    pub is_asked: bool,
    /// Why the cycle could not be removed.
    pub obstacle: Option<Obstacle>,
}

/// What the analysis wants of the rewrites, beyond the attributes.
#[derive(Default)]
pub struct Wishes {
    /// Whether left recursion is removed even where no attribute asks for that. It is still an
    /// error there, but the same build then finds the conflicts that lie behind it.
    pub removes_all_recursion: bool,
    /// The nonterminals that factoring substitutes wherever a production can begin with them.
    pub opened: Vec<NonterminalId>,
    /// The nonterminals for which lookahead has not been enough, and which are therefore factored
    /// even if that takes much code.
    pub factored_in_full: Vec<NonterminalId>,
}

/// Applies all rewrites to a copy of `written`. Together they may write `growth` symbols.
pub fn rewrite(written: &Bnf, end: TokenId, wishes: &Wishes, growth: usize) -> Rewritten {
    let mut rewritten = Rewritten {
        bnf: written.clone(),
        errors: Vec::new(),
        recursions: Vec::new(),
        obstacles: Vec::new(),
        used_requests: Vec::new(),
        left_to_lookahead: Vec::new(),
        large: Vec::new(),
        growth: 0,
    };
    let mut budget = Budget::new(growth);
    operators::rewrite(&mut rewritten);
    left_recursion::rewrite(&mut rewritten, end, wishes, &mut budget);
    factor::rewrite(&mut rewritten, end, wishes, &mut budget);
    rewritten.growth = budget.spent();
    rewritten
}

/// Whether the rewrites have changed the grammar. Every rewrite that does anything adds a helper.
pub fn is_changed(written: &Bnf, rewritten: &Bnf) -> bool {
    rewritten.len() > written.len()
}

/// Whether `#[left_factor]` applies to any nonterminal.
pub fn asks_for_factoring(bnf: &Bnf) -> bool {
    bnf.iter()
        .any(|nonterminal| nonterminal.requests.left_factor.is_some())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::TOTAL_GROWTH;
    use crate::testing::{productions, with_grammar};

    fn rewritten(source: &str) -> Vec<String> {
        with_grammar(source, |grammar| {
            let wishes = Wishes::default();
            let result = rewrite(&grammar.written, grammar.end(), &wishes, TOTAL_GROWTH);
            productions(grammar, &result.bnf)
        })
    }

    #[test]
    fn each_rewrite_appends_its_helper() {
        assert_eq!(
            rewritten(r#"#[left_recursive] pub s = s "a" | "b";"#),
            ["b 1", "a 1|"]
        );
        assert_eq!(
            rewritten(r#"#[left_factor] pub s = "a" | "a" "b";"#),
            ["a 1", "b|"]
        );
        assert_eq!(
            rewritten(r#"pub s = #[left(5)] s "+" s | #[right(9)] s "^" s | "x";"#),
            ["x 1", "+ 0(2) 1|^ 0(2) 1|"]
        );
    }
}
