//! The rewrites that attributes ask for: operators, then left recursion, then common prefixes.
//!
//! Each only moves symbols about and appends helpers, so steps keep their meaning.

mod factor;
mod left_recursion;
mod moves;
mod operators;

pub use operators::fixity_by_shape;

use crate::grammar::{Bnf, NonterminalId, RequestId, TokenId};
use crate::limits;
use crate::report::Diagnostic;

pub struct Rewritten {
    pub bnf: Bnf,
    /// Misuses of the operator attributes, each with its rule.
    pub errors: Vec<(NonterminalId, Diagnostic)>,
    pub recursions: Vec<Recursion>,
    /// Why a nonterminal was not factored in full.
    pub obstacles: Vec<(NonterminalId, Obstacle)>,
    pub used_requests: Vec<RequestId>,
    /// The nonterminals that were not factored in full, since lookahead may do it with less code.
    pub spared: Vec<NonterminalId>,
    /// Those that were factored at great length, with the symbols written for each.
    pub large: Vec<(NonterminalId, usize)>,
    /// How many symbols were written.
    pub growth: usize,
}

/// Nonterminals that can all begin with one another.
pub struct Recursion {
    pub members: Vec<NonterminalId>,
    pub is_asked: bool,
    /// Why it could not be removed.
    pub obstacle: Option<Obstacle>,
}

/// What keeps a rewrite from preserving the grammar as written.
#[derive(Clone, Debug)]
pub enum Obstacle {
    /// This code would have to run after code that it stands before.
    Order(String),
    /// These two actions stand inside a common prefix.
    Actions(String, String),
    /// Moving code would change what this name refers to.
    Name(String),
    /// The calls in a cycle change an inherited attribute.
    Arguments,
    Operators,
    /// A rule would be copied into a part of itself.
    Inside,
    /// The cycle passes through something that can match nothing.
    Nullable,
    /// The productions can start with the same token, but no substitution gives them a symbol to share.
    NoCommonPrefix,
    /// It would go past a limit.
    Growth,
}

/// What the analysis wants of the rewrites, beyond the attributes.
#[derive(Default)]
pub struct Wishes {
    /// Also where no attribute asks for that, so that one build finds the conflicts behind it.
    pub removes_all_recursion: bool,
    /// Factoring substitutes these wherever they lead.
    pub opened: Vec<NonterminalId>,
    /// Lookahead has not been enough for these, so they are factored however much code that takes.
    pub in_full: Vec<NonterminalId>,
}

pub fn rewrite(written: &Bnf, end: TokenId, wishes: &Wishes, growth: usize) -> Rewritten {
    let mut rewritten = Rewritten {
        bnf: written.clone(),
        errors: Vec::new(),
        recursions: Vec::new(),
        obstacles: Vec::new(),
        used_requests: Vec::new(),
        spared: Vec::new(),
        large: Vec::new(),
        growth: 0,
    };
    let mut budget = Budget {
        total: growth,
        current: 0,
    };
    operators::rewrite(&mut rewritten);
    left_recursion::rewrite(
        &mut rewritten,
        end,
        wishes.removes_all_recursion,
        &mut budget,
    );
    factor::rewrite(&mut rewritten, end, wishes, &mut budget);
    Rewritten {
        growth: growth - budget.total,
        ..rewritten
    }
}

/// Every rewrite that does anything adds a helper.
pub fn is_changed(written: &Bnf, rewritten: &Bnf) -> bool {
    rewritten.len() > written.len()
}

/// How many more symbols may be written.
struct Budget {
    total: usize,
    current: usize,
}

impl Budget {
    fn begin_rewrite(&mut self) {
        self.current = limits::GROWTH;
    }

    fn spend(&mut self, symbols: usize) -> Result<(), Obstacle> {
        self.current = self
            .current
            .checked_sub(symbols + 1)
            .ok_or(Obstacle::Growth)?;
        self.total = self
            .total
            .checked_sub(symbols + 1)
            .ok_or(Obstacle::Growth)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{productions, with_grammar};

    fn rewritten(source: &str) -> Vec<String> {
        with_grammar(source, |grammar| {
            productions(
                grammar,
                &rewrite(
                    &grammar.written,
                    grammar.end(),
                    &Wishes::default(),
                    limits::TOTAL_GROWTH,
                )
                .bnf,
            )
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
