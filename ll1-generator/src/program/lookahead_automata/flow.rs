//! The instructions as a graph: where each can lead, whose it is, and which brackets every rule balances.

use crate::grammar::{Grammar, Symbol, TokenId};
use crate::lexer::Candidates;
use crate::program::Program;
use ll1_format::{Address, Code, Op};
use std::collections::HashMap;

pub struct Flow<'a> {
    pub ops: &'a [Op],
    /// For each instruction, those of its rule that can come next, and that rule's start.
    pub successors: Vec<Vec<Address>>,
    pub owners: Vec<Address>,
    /// For each rule's start, its calls.
    pub calls: Vec<Vec<Address>>,
    /// For each token, its closer, if every rule balances that with its openers.
    pub closers: Vec<Option<TokenId>>,
}

impl<'a> Flow<'a> {
    pub fn new(program: &'a Program, candidates: &Candidates, grammar: &Grammar<'_>) -> Self {
        let end = grammar.end();
        let (ops, count) = (&program.ops[..], program.ops.len());
        let successors = |&op: &Op| {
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
        };
        let mut flow = Flow {
            ops,
            successors: ops.iter().map(successors).collect(),
            owners: vec![Address::FAIL; count],
            calls: vec![Vec::new(); count],
            closers: program.duties.closers.clone(),
        };
        let rules: Vec<Address> = program.rules.iter().flatten().copied().collect();
        for &rule in &rules {
            let mut work: Vec<Address> = vec![rule];
            while let Some(at) = work.pop() {
                if std::mem::replace(&mut flow.owners[at.index()], rule) != rule {
                    work.extend(&flow.successors[at.index()]);
                }
            }
        }
        for (at, op) in (0..)
            .map(Address)
            .zip(ops)
            .filter(|(_, op)| op.code() == Code::CALL)
        {
            let is_live = flow.owners[at.index()] != Address::FAIL || program.entries.contains(&at);
            flow.calls[op.callee().index()].extend(is_live.then_some(at));
        }
        flow.find_groups(&rules, candidates, grammar);
        flow
    }

    /// Finds the brackets that can be passed by counting. Where a closer has no plain opener before it, as in
    /// `"#[" name "]"`, the first token is taken for one.
    fn find_groups(&mut self, rules: &[Address], candidates: &Candidates, grammar: &Grammar<'_>) {
        let plain = self.closers.clone();
        for production in grammar
            .written
            .iter()
            .flat_map(|nonterminal| &nonterminal.productions)
        {
            let own: Vec<TokenId> = production
                .symbols
                .iter()
                .filter_map(|it| {
                    if let Symbol::Token(token) = it {
                        Some(*token)
                    } else {
                        None
                    }
                })
                .collect();
            if let [first, .., last] = own[..] {
                if plain.contains(&Some(last))
                    && own.iter().all(|&token| plain[token] != Some(last))
                {
                    self.closers[first].get_or_insert(last);
                }
            }
        }
        for &closer in plain.iter().flatten() {
            let is_ambiguous =
                |token: &TokenId| *token == closer || self.closers[*token] == Some(closer);
            if candidates.lists.iter().flatten().any(is_ambiguous)
                || self.closings(rules, 0, closer).is_none()
            {
                self.closers
                    .iter_mut()
                    .for_each(|own| _ = own.take_if(|own| *own == closer));
            }
        }
    }

    /// The places right after the closers that match an opener before `starts`, if `depth` is 1. It is none
    /// unless all ways from `starts` balance the brackets within their rules.
    pub fn closings(
        &self,
        starts: &[Address],
        depth: usize,
        closer: TokenId,
    ) -> Option<Vec<Address>> {
        let (mut depths, mut found) = (HashMap::new(), Vec::new());
        let mut work: Vec<(Address, usize)> = starts.iter().map(|&at| (at, depth)).collect();
        while let Some((at, own)) = work.pop() {
            if let Some(known) = depths.insert(at, own) {
                (known == own).then_some(())?;
                continue;
            }
            let op = self.ops[at.index()];
            let after = match op.code() {
                Code::SHIFT if self.closers.get(op.token().index()) == Some(&Some(closer)) => {
                    own + 1
                }
                Code::SHIFT if op.token() == closer.encoded() => own.checked_sub(1)?,
                Code::RETURN | Code::CLOSE_AND_RETURN if own > 0 => return None,
                _ => own,
            };
            match after < depth {
                true => found.push(op.next()),
                false => work.extend(
                    self.successors[at.index()]
                        .iter()
                        .map(|&next| (next, after)),
                ),
            }
        }
        Some(found)
    }
}
