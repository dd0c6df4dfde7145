//! Ranks the tokens that match one text. Where the best may not exist, the parser chooses among several.

use crate::collections::Numbering;
use crate::grammar::{Token, TokenId};
use crate::syntax::ast::Matcher;

/// At equal length the greater wins. The fields count in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_restricted: bool,
    is_line_break: bool,
    is_literal: bool,
    priority: i64,
    has_condition: bool,
}

fn rank(token: &Token) -> Rank {
    Rank {
        is_restricted: token.is_contextual() || token.attributes.when.is_some(),
        is_line_break: matches!(token.matcher, Matcher::Layout(_)),
        is_literal: token.literal().is_some(),
        priority: token.attributes.priority,
        has_condition: token.condition().is_some(),
    }
}

/// The tokens that a text can be, the best first, and those of equal rank among them.
#[derive(Default, PartialEq)]
pub struct Ranking {
    pub candidates: Vec<TokenId>,
    pub ties: Vec<[TokenId; 2]>,
}

impl Ranking {
    /// The candidates end with the first that exists everywhere. Two conditions are trusted to differ.
    pub fn new(mut matching: Vec<TokenId>, tokens: &[Token]) -> Ranking {
        matching.sort_unstable_by(|&a, &b| rank(&tokens[b]).cmp(&rank(&tokens[a])).then(a.cmp(&b)));
        matching.dedup();
        let count = matching
            .iter()
            .position(|&id| !tokens[id].is_restricted())
            .map_or(matching.len(), |last| last + 1);
        let mut ties = Vec::new();
        for (index, &first) in matching[..count]
            .iter()
            .enumerate()
            .filter(|(_, id)| tokens[**id].condition().is_none())
        {
            let equals = matching[index + 1..]
                .iter()
                .take_while(|&&id| rank(&tokens[id]) == rank(&tokens[first]));
            ties.extend(equals.map(|&second| [first, second]));
        }
        matching.truncate(count);
        Ranking {
            candidates: matching,
            ties,
        }
    }
}

/// The ambiguous tokens. Their numbers come after that of the end of the input.
pub struct Candidates {
    first: usize,
    numbers: Numbering,
    pub lists: Vec<Vec<TokenId>>,
}

impl Candidates {
    pub fn new(end: TokenId) -> Self {
        Candidates {
            first: end.0 + 1,
            numbers: Numbering::default(),
            lists: Vec::new(),
        }
    }

    /// The token that the automaton accepts for these candidates.
    pub fn token(&mut self, candidates: &[TokenId], tokens: &[Token]) -> Option<TokenId> {
        match candidates {
            [] => None,
            [only] if !tokens[*only].is_restricted() => Some(*only),
            _ => Some(self.ambiguous(candidates)),
        }
    }

    pub fn ambiguous(&mut self, candidates: &[TokenId]) -> TokenId {
        let number = self.numbers.number(
            &candidates
                .iter()
                .map(|token| token.0)
                .collect::<Vec<usize>>(),
        );
        self.lists
            .extend((number == self.lists.len()).then(|| candidates.to_vec()));
        TokenId(self.first + number)
    }

    pub fn is_ambiguous(&self, token: TokenId) -> bool {
        token.0 >= self.first
    }

    /// Any other token is its own only reading.
    pub fn of<'t>(&'t self, token: &'t TokenId) -> &'t [TokenId] {
        token
            .0
            .checked_sub(self.first)
            .map_or(std::slice::from_ref(token), |index| &self.lists[index])
    }
}
