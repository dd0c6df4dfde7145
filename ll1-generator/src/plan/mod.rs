//! Lays each rule out as one function: a tree of statements, with the rule's helpers in place.
//!
//! In the grammar, a group or a repetition is a helper nonterminal, and symbols pass values on an
//! imagined stack. In the plan, helpers have become choices and loops, and each value has a
//! variable. Slightly simplified, the plan for `list -> Vec<&str> = "a"*;` is:
//!
//! ```text
//! v1 = list
//! loop
//!   choose
//!     0: v3 = match "a"; push v1 v3; again
//!     1: give v1
//! ```
//!
//! Both `codegen` and `program` read this plan. That is why the typed parser and the table engine
//! choose, loop and count nesting alike.

mod build;
mod calls;
mod inlining;
#[cfg(any(test, feature = "testing"))]
mod listing;
mod liveness;

use crate::analysis::Analysis;
use crate::grammar::{Bnf, Call, Grammar, NonterminalId, Step, TokenId};
use crate::ids::ids;
use crate::report::Diagnostic;

/// A variable, which holds a value or a position in the input. Each function numbers its own
/// variables from 0.
pub type Var = usize;

/// The plan of one rule.
pub struct Function {
    pub rule: NonterminalId,
    pub body: Block,
    /// For each variable, whether anything needs it. A list that nothing needs is never built.
    pub is_live: Vec<bool>,
    /// Whether the rule has a precedence loop. The function then takes the weakest level of the
    /// operators that it may parse.
    pub takes_level: bool,
    /// Whether this is an inlined rule: one that only chooses, and is compiled into its callers.
    /// Its long alternatives become functions of their own.
    pub is_inlined: bool,
    /// Whether the function hands its value to a closure, and does not return it. Each alternative
    /// then writes straight into the caller's list, and nothing is copied through a `Result`.
    pub hands_on: bool,
}

/// Statements that run in order, and the value that they end with.
pub struct Block {
    pub statements: Vec<Statement>,
    pub value: Var,
    /// If the block ends by starting the next turn of a loop, this is that loop's `carried`
    /// variable, which receives `value`. Otherwise `value` is the result of the block.
    pub continues: Option<Var>,
}

/// One thing that a function does. In each variant, `value` is the variable for the result.
pub enum Statement {
    /// Notes the present position in the input, so that a span can start or end there.
    Mark(Var),
    /// Matches a token.
    Token { token: TokenId, value: Var },
    /// Calls the function of a rule.
    Call {
        call: Call,
        kind: CallKind,
        value: Var,
        /// Whether the steps from here to the next `Push` form the closure to which the callee
        /// hands its value.
        hands_on: bool,
    },
    /// Runs an action, or works on values in some other way. It reads no input.
    Step(PlacedStep),
    /// Runs one of `arms`, of which there is one for each production of `nonterminal`. A choice
    /// with a single arm decides nothing, and is only a scope for the user's names.
    Choice {
        nonterminal: NonterminalId,
        arms: Vec<Block>,
        value: Var,
    },
    /// Runs `body`, and runs it again whenever a block inside it continues the loop.
    Loop {
        /// The value that `carried` has in the first turn.
        initial: Var,
        /// The variable that passes a value from each turn to the next. It also identifies the loop.
        carried: Var,
        body: Block,
        value: Var,
    },
}

/// How a call bears on the depth of the parser's stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CallKind {
    /// The call needs no special care.
    Plain,
    /// The call closes a recursive cycle, and so counts towards `#[max_depth]`.
    Nested,
    /// The call is recursive, but it cannot nest without bound, since its level only rises.
    Bounded,
    /// The rule calls itself last and passes the value through, so the call becomes a jump.
    Tail,
}

/// A step of the grammar, with the variables that it works on.
pub struct PlacedStep {
    pub step: Step,
    /// The values that the step takes, from left to right.
    pub inputs: Vec<Var>,
    /// The step's result. A step that leaves its first input on the stack, as `Push` does with the
    /// list, has that input here.
    pub value: Var,
    /// The marks around what the step's alternative has matched so far.
    pub marks: Marks,
    /// Whether the inputs are all that the function has matched.
    pub covers_call: bool,
    /// If factoring has taken the step out of its group, `?` or `*`, this is the whole of that
    /// construct as written. A type witness never runs, but it lets the compiler infer the type of a
    /// lone `None` or an empty list.
    pub type_witness: Option<Block>,
}

/// The variables that mark both ends of a stretch of input.
#[derive(Clone, Copy)]
pub struct Marks {
    pub start: Var,
    pub end: Var,
}

/// Plans the rules that the start symbols need, and the unused rules too. The functions are in the
/// order of the rules' ids.
///
/// # Errors
/// If a rule takes the parser past a limit on size or nesting.
pub fn plan(grammar: &Grammar<'_>, analysis: &Analysis) -> Result<Vec<Function>, Diagnostic> {
    let bnf = &analysis.bnf;
    let mut functions = Vec::new();
    let mut total_size = 0;
    for id in ids(bnf) {
        if bnf[id].is_rule() && analysis.sets.is_live[id] {
            functions.push(build::function(bnf, &grammar.written, id, &mut total_size)?);
        }
    }
    for function in &mut functions {
        calls::mark_tail_calls(function, bnf);
        liveness::mark(function, bnf);
    }
    calls::mark_nested_calls(&mut functions, &grammar.starts, bnf.len());
    inlining::mark_inlined_rules(&mut functions, bnf);
    // With a state, the closure and the callee would both have to borrow it mutably.
    if grammar.input.states.is_empty() {
        inlining::mark_handing_on(&mut functions, bnf);
    }
    Ok(functions)
}

/// Whether `rule` declares a type for its value.
fn is_typed(bnf: &Bnf, rule: NonterminalId) -> bool {
    let signature = bnf[rule].signature.as_ref();
    signature.is_some_and(|signature| signature.ty.is_some())
}

impl Statement {
    /// The blocks directly inside this statement: the arms of a choice, or the body of a loop.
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

    /// Whether this is a token, a call, a choice or a loop.
    pub fn can_read_input(&self) -> bool {
        !matches!(self, Statement::Mark(_) | Statement::Step(_))
    }
}

impl Block {
    /// Whether the block has no loop, and no way through it matches more than one symbol.
    pub fn is_short(&self) -> bool {
        let mut readers = self
            .statements
            .iter()
            .filter(|statement| statement.can_read_input());
        match (readers.next(), readers.next()) {
            (None, _) => true,
            (Some(Statement::Loop { .. }), _) | (Some(_), Some(_)) => false,
            (Some(only), None) => only.blocks().iter().all(Block::is_short),
        }
    }

    /// The arms of the choice, if the block is nothing but a choice. Otherwise the slice is empty.
    pub fn arms_of_sole_choice(&self) -> &[Block] {
        match &self.statements[..] {
            [Statement::Mark(_), Statement::Choice { arms, .. }] => arms,
            _ => &[],
        }
    }

    pub fn has_loop(&self) -> bool {
        self.has(&|statement| matches!(statement, Statement::Loop { .. }))
    }

    pub fn has_tail_call(&self) -> bool {
        self.has(&|statement| match statement {
            Statement::Call { kind, .. } => *kind == CallKind::Tail,
            _ => false,
        })
    }

    /// Whether some statement of the block, at any depth, passes `test`. Type witnesses are not
    /// searched.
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
            let roots = Roots::new(&grammar.written, &grammar.starts, grammar.end());
            let analysis = Analysis::new(&grammar.written, &roots, Effort::FULL);
            let functions = plan(grammar, &analysis).unwrap();
            functions
                .iter()
                .map(|function| function.listing(grammar, &analysis.bnf))
                .collect()
        })
    }

    #[test]
    fn a_call_in_last_place_is_a_jump_and_one_inside_nests() {
        let text = listing(r#"pub s = "a" s | "(" s ")" | ();"#);
        assert_eq!(text.matches("jump to s").count(), 1, "{text}");
        assert_eq!(text.matches("nest s").count(), 1, "{text}");
    }

    #[test]
    fn a_list_that_nothing_needs_is_not_built() {
        assert!(!listing(r#"pub s = "a"*;"#).contains("push"));
        assert!(listing(r#"pub s -> Vec<&str> = "a"*;"#).contains("push"));
    }
}
