//! Lays each rule out as one tree of statements, with its helpers in place.
//!
//! Both `codegen` and `program` read this plan, which is why the two engines choose, loop and count
//! nesting alike. The imagined stack of values becomes variables here.

mod build;
mod calls;
mod inlining;
#[cfg(any(test, feature = "testing"))]
mod listing;
mod liveness;

use crate::analysis::Analysis;
use crate::grammar::{Call, Grammar, NonterminalId, Step, TokenId};
use crate::ids::ids;
use crate::report::Diagnostic;

/// A value or a mark in the input, numbered within its function.
pub type Var = usize;

pub struct Function {
    pub rule: NonterminalId,
    pub body: Block,
    /// For each variable, whether anything needs it. A list that nothing needs is never built.
    pub is_live: Vec<bool>,
    /// Whether it has a precedence loop, and so takes the weakest level that it may hold.
    pub takes_level: bool,
    /// Whether it only chooses, and is to be inlined into its callers without its long alternatives.
    pub is_inlined: bool,
    /// Whether it gives its value to a closure. Each alternative then writes straight into its
    /// caller's list, and nothing is copied through a `Result`.
    pub hands_on: bool,
}

pub struct Block {
    pub statements: Vec<Statement>,
    pub value: Var,
    /// The loop that the value goes round in, by its `carried` variable. Else the block gives it.
    pub continues: Option<Var>,
}

pub enum Statement {
    Mark(Var),
    Token {
        token: TokenId,
        value: Var,
    },
    /// With `hands_on`, the callee runs the steps up to the next `Push`.
    Call {
        call: Call,
        kind: CallKind,
        value: Var,
        hands_on: bool,
    },
    Step(PlacedStep),
    /// An arm for each production of the nonterminal. With one arm it is only a scope for names.
    Choice {
        nonterminal: NonterminalId,
        arms: Vec<Block>,
        value: Var,
    },
    Loop {
        initial: Var,
        carried: Var,
        body: Block,
        value: Var,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CallKind {
    Plain,
    /// It closes a recursive cycle, and counts towards `#[max_depth]`.
    Nested,
    /// It cannot nest without bound, since its level only rises.
    Bounded,
    /// The rule calls itself and passes the value through.
    Tail,
}

pub struct PlacedStep {
    pub step: Step,
    pub inputs: Vec<Var>,
    /// The same as the first input, for a step that only changes that.
    pub value: Var,
    /// The marks around its alternative so far.
    pub marks: [Var; 2],
    /// Whether its inputs are all that the function has matched.
    pub covers_call: bool,
    /// If factoring has taken the step out of its group, `?` or `*`: all of that as written. It never
    /// runs, but it lets the compiler infer the type of a lone `None` or an empty list.
    pub witness: Option<Block>,
}

/// The functions of the rules that the start symbols need, and of the unused ones.
pub fn plan(grammar: &Grammar<'_>, analysis: &Analysis) -> Result<Vec<Function>, Diagnostic> {
    let (bnf, mut size) = (&analysis.bnf, 0);
    let rules = ids(bnf).filter(|&id| bnf[id].is_rule() && analysis.sets.is_live[id]);
    let mut functions = rules
        .map(|rule| build::function(bnf, &grammar.written, rule, &mut size))
        .collect::<Result<Vec<Function>, Diagnostic>>()?;
    for function in &mut functions {
        calls::mark_tail_calls(function, bnf);
        liveness::mark(function, bnf);
    }
    calls::mark_nested_calls(&mut functions, &grammar.starts, bnf.len());
    inlining::mark_inlined_rules(&mut functions, bnf);
    // The closure and the callee could not both borrow a state.
    if grammar.input.states.is_empty() {
        inlining::mark_handing_on(&mut functions, bnf);
    }
    Ok(functions)
}

impl Statement {
    pub fn blocks(&self) -> &[Block] {
        match self {
            Statement::Choice { arms, .. } => arms,
            Statement::Loop { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    fn blocks_mut(&mut self) -> &mut [Block] {
        match self {
            Statement::Choice { arms, .. } => arms,
            Statement::Loop { body, .. } => std::slice::from_mut(body),
            _ => &mut [],
        }
    }
}

impl Block {
    /// Whether it has no loop, and no way through it matches more than one symbol.
    pub fn is_short(&self) -> bool {
        let mut matching = self
            .statements
            .iter()
            .filter(|statement| !matches!(statement, Statement::Mark(_) | Statement::Step(_)));
        let is_simple = |statement: &Statement| {
            !matches!(statement, Statement::Loop { .. })
                && statement.blocks().iter().all(Block::is_short)
        };
        matching.next().is_none_or(is_simple) && matching.next().is_none()
    }

    /// Its nonterminal and its arms, if it is nothing but a choice.
    pub fn as_choice(&self) -> Option<(NonterminalId, &[Block])> {
        match &self.statements[..] {
            [
                Statement::Mark(_),
                Statement::Choice {
                    nonterminal, arms, ..
                },
            ] => Some((*nonterminal, arms)),
            _ => None,
        }
    }

    pub fn has_loop(&self) -> bool {
        self.has(&|statement| matches!(statement, Statement::Loop { .. }))
    }

    /// Whether it holds such a statement, at any depth.
    pub fn has(&self, test: &dyn Fn(&Statement) -> bool) -> bool {
        self.statements.iter().any(|statement| {
            test(statement) || statement.blocks().iter().any(|block| block.has(test))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Effort;
    use crate::sets::Roots;
    use crate::testing::with_grammar;

    fn listing(source: &str) -> String {
        with_grammar(source, |grammar| {
            let analysis = Analysis::new(
                &grammar.written,
                &Roots::new(&grammar.written, &grammar.starts, grammar.end()),
                Effort::FULL,
            );
            plan(grammar, &analysis)
                .unwrap()
                .iter()
                .map(|function| function.listing(grammar, &analysis.bnf))
                .collect()
        })
    }

    #[test]
    fn a_call_in_last_place_is_a_jump_and_one_inside_nests() {
        let text = listing(r#"pub s = "a" s | "(" s ")" | ();"#);
        assert_eq!(
            [
                text.matches("jump to s").count(),
                text.matches("nest s").count()
            ],
            [1, 1],
            "{text}"
        );
    }

    #[test]
    fn a_list_that_nothing_needs_is_not_built() {
        assert!(!listing(r#"pub s = "a"*;"#).contains("push"));
        assert!(listing(r#"pub s -> Vec<&str> = "a"*;"#).contains("push"));
    }
}
