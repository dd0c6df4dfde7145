//! Encodes the instructions, and the limits and facts that the engine needs beside them.

use super::{has_ambiguous_tokens, optional_tokens, u16s};
use crate::analysis::Analysis;
use crate::grammar::{Grammar, Symbol};
use crate::ids::{ids, with_ids};
use crate::lexer::Lexer;
use crate::program::{Program, may_merge_rivals};
use ll1_format::{Address, ForkingRule, NamedRule};

const DEFAULT_MAX_DEPTH: u32 = 256;
/// The default of `#[max_work]` is this, and one more for every few instructions, since a larger
/// grammar has more rivals at an ordinary token.
const LEAST_MAX_WORK: u32 = 500;
const INSTRUCTIONS_PER_STEP: u32 = 4;

pub fn encode(
    grammar: &Grammar<'_>,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
    program: &Program,
) -> ll1_format::Program {
    let has_ambiguous_tokens = has_ambiguous_tokens(grammar, lexer);
    // The lookahead automata have no costs, so the limit does not depend on them.
    let default_max_work = LEAST_MAX_WORK + program.costs.len() as u32 / INSTRUCTIONS_PER_STEP;
    let mut cells: Vec<usize> = Vec::new();
    for cell in &program.cells {
        cells.extend(match cell {
            Some(cell) => [cell.token.0, cell.target.index()],
            None => [ll1_format::TokenId::UNKNOWN.index(), 0],
        });
    }
    let contested = if has_ambiguous_tokens {
        program.contested.clone()
    } else {
        Vec::new()
    };
    let attributes = &grammar.input.attributes;
    ll1_format::Program {
        ops: program.ops.iter().map(|op| op.0).collect(),
        cells: u16s(cells),
        costs: program.costs.iter().copied().collect(),
        followers: program.followers.clone().into(),
        contested: contested.into(),
        needs_predictor: has_ambiguous_tokens || analysis.has_open_decision(),
        has_open_decision: analysis.has_open_decision(),
        may_merge_rivals: may_merge_rivals(grammar, analysis),
        runs_user_code: runs_user_code(grammar, lexer),
        forking_rules: forking_rules(analysis, program).into(),
        after_operators: program.after_operators.clone().into(),
        named_rules: named_rules(grammar, program).into(),
        lookahead_starts: program
            .lookahead_starts
            .iter()
            .map(|start| start.0)
            .collect(),
        skipped_brackets: optional_tokens(&program.skipped_brackets),
        max_depth: attributes.max_depth.unwrap_or(DEFAULT_MAX_DEPTH),
        max_work: attributes.max_work.unwrap_or(default_max_work),
        max_stack: attributes.max_stack,
    }
}

fn named_rules(grammar: &Grammar<'_>, program: &Program) -> Vec<NamedRule> {
    let mut named: Vec<NamedRule> = Vec::new();
    for (start, nonterminal) in program.rules.iter().zip(&grammar.written) {
        let (Some(start), Some(signature)) = (*start, &nonterminal.signature) else {
            continue;
        };
        if let Some(name) = &grammar.input.rules[signature.declaration].attributes.name {
            let name = name.clone().into();
            named.push(NamedRule { start, name });
        }
    }
    named
}

fn runs_user_code(grammar: &Grammar<'_>, lexer: Option<&Lexer>) -> bool {
    let productions = grammar
        .written
        .iter()
        .flat_map(|nonterminal| &nonterminal.productions);
    let mut symbols = productions.flat_map(|production| &production.symbols);
    let asks_state =
        |lexer: &Lexer| ids(&grammar.tokens).any(|token| lexer.is_guessed(token, &grammar.tokens));
    symbols.any(|symbol: &Symbol| symbol.code().is_some()) || lexer.is_some_and(asks_state)
}

fn forking_rules(analysis: &Analysis, program: &Program) -> Vec<ForkingRule> {
    let mut has_forks = vec![false; analysis.bnf.len()];
    for (id, nonterminal) in with_ids(&analysis.bnf) {
        has_forks[nonterminal.owner] |= !analysis.decisions[id].further.is_empty();
    }
    let mut rules: Vec<ForkingRule> = Vec::new();
    for (id, nonterminal) in with_ids(&analysis.bnf) {
        // A decision is assembled after its forks, so none lies past the rule's highest address.
        let highest: Option<&Address> = program
            .addresses
            .get(id.0)
            .and_then(|addresses| addresses.iter().max());
        if let (Some(&end), true) = (highest, has_forks[id]) {
            let name = nonterminal.origin.text.clone().into();
            rules.push(ForkingRule { end, name });
        }
    }
    rules
}
