//! The instructions as a graph: where each can lead, which rule it belongs to, and which brackets
//! are balanced within every rule.

use crate::grammar::{Grammar, Symbol, TokenId};
use crate::lexer::Candidates;
use crate::program::Program;
use ll1_format::{Address, Code, Op};
use std::collections::HashMap;

/// Each vector but `closers` is indexed by the address of an instruction. A rule is named by the
/// address of its first instruction.
pub struct Flow<'a> {
    pub ops: &'a [Op],
    /// The instructions of the same rule that can come next.
    pub successors: Vec<Vec<Address>>,
    /// The rule that the instruction belongs to, or `Address::FAIL` if no rule reaches it.
    pub rules: Vec<Address>,
    /// The calls of the rule that starts here.
    pub calls: Vec<Vec<Address>>,
    /// For each token that opens a bracket, its closer. Only pairs that every rule balances are listed.
    pub closers: Vec<Option<TokenId>>,
}

impl<'a> Flow<'a> {
    pub fn new(program: &'a Program, candidates: &Candidates, grammar: &Grammar<'_>) -> Self {
        let count = program.ops.len();
        let mut flow = Flow {
            ops: &program.ops,
            successors: (program.ops.iter())
                .map(|&op| successors(program, op, grammar.end()))
                .collect(),
            rules: vec![Address::FAIL; count],
            calls: vec![Vec::new(); count],
            closers: program.roles.closers.clone(),
        };
        let rule_starts: Vec<Address> = program.rules.iter().flatten().copied().collect();
        for &start in &rule_starts {
            flow.mark_rule(start);
        }
        for (at, op) in (0..).map(Address).zip(&program.ops) {
            if op.code() == Code::CALL && (flow.is_in_rule(at) || program.entries.contains(&at)) {
                flow.calls[op.callee().index()].push(at);
            }
        }
        flow.add_other_openers(grammar);
        flow.keep_balanced_brackets(&rule_starts, candidates);
        flow
    }

    pub fn is_in_rule(&self, at: Address) -> bool {
        self.rules[at.index()] != Address::FAIL
    }

    fn mark_rule(&mut self, start: Address) {
        let mut work: Vec<Address> = vec![start];
        while let Some(at) = work.pop() {
            if self.rules[at.index()] != start {
                self.rules[at.index()] = start;
                work.extend(&self.successors[at.index()]);
            }
        }
    }

    /// Where a production ends with a closer and has no opener for it, as `"#[" name "]"` does, its
    /// first token is taken for one.
    fn add_other_openers(&mut self, grammar: &Grammar<'_>) {
        let known_pairs = self.closers.clone();
        let productions = grammar.written.iter().flat_map(|rule| &rule.productions);
        for production in productions {
            let mut tokens: Vec<TokenId> = Vec::new();
            for symbol in &production.symbols {
                if let Symbol::Token(token) = symbol {
                    tokens.push(*token);
                }
            }
            let [first, .., last] = tokens[..] else {
                continue;
            };
            let has_opener = tokens.iter().any(|&token| known_pairs[token] == Some(last));
            if known_pairs.contains(&Some(last)) && !has_opener {
                self.closers[first].get_or_insert(last);
            }
        }
    }

    /// Drops the brackets that cannot be passed by counting.
    fn keep_balanced_brackets(&mut self, rule_starts: &[Address], candidates: &Candidates) {
        let all_closers: Vec<TokenId> = self.closers.iter().flatten().copied().collect();
        for closer in all_closers {
            let is_of_pair =
                |token: &TokenId| *token == closer || self.closers[*token] == Some(closer);
            let is_ambiguous = candidates.lists.iter().flatten().any(is_of_pair);
            if !is_ambiguous && self.leave_brackets(rule_starts, 0, closer).is_some() {
                continue;
            }
            for entry in &mut self.closers {
                if *entry == Some(closer) {
                    *entry = None;
                }
            }
        }
    }

    /// The instructions that come after the `closer` of a bracket which has opened just before `at`.
    pub fn after_closer(&self, at: Address, closer: TokenId) -> Vec<Address> {
        self.leave_brackets(&[at], 1, closer).unwrap_or_default()
    }

    /// Follows every way from `starts`, where `start_depth` brackets are open, until fewer are. Gives
    /// the instructions at which that is so, or `None` if some way does not balance its brackets.
    fn leave_brackets(
        &self,
        starts: &[Address],
        start_depth: usize,
        closer: TokenId,
    ) -> Option<Vec<Address>> {
        let mut depths: HashMap<Address, usize> = HashMap::new();
        let mut exits: Vec<Address> = Vec::new();
        let mut work: Vec<(Address, usize)> = starts.iter().map(|&at| (at, start_depth)).collect();
        while let Some((at, depth)) = work.pop() {
            match depths.insert(at, depth) {
                Some(earlier) if earlier == depth => continue,
                Some(_) => return None,
                None => {}
            }
            let op = self.ops[at.index()];
            let depth_after = match op.code() {
                Code::SHIFT if self.closers.get(op.token().index()) == Some(&Some(closer)) => {
                    depth + 1
                }
                Code::SHIFT if op.token() == closer.encoded() => depth.checked_sub(1)?,
                Code::RETURN | Code::CLOSE_AND_RETURN if depth > 0 => return None,
                _ => depth,
            };
            if depth_after < start_depth {
                exits.push(op.next());
                continue;
            }
            for &next in &self.successors[at.index()] {
                work.push((next, depth_after));
            }
        }
        Some(exits)
    }
}

fn successors(program: &Program, op: Op, end: TokenId) -> Vec<Address> {
    let mut all: Vec<Address> = match op.code() {
        _ if op.chooses_on_next() => program.row(op, end).map(|cell| cell.target).collect(),
        Code::FORK => vec![op.target()],
        Code::GUARD => vec![op.exit()],
        _ => Vec::new(),
    };
    all.push(op.next());
    all.retain(|&at| at != Address::FAIL);
    all.sort_unstable();
    all.dedup();
    all
}
