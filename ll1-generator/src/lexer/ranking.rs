//! Orders the tokens that match one text.
//!
//! Usually the best token simply wins, as `"if"` does against `[a-z]+`. But a *restricted* token,
//! one with `#[contextual]` or `#[when]`, exists only in some places, and elsewhere the next best
//! takes over. So the candidates of a text are its tokens in order of rank, up to and including the
//! first that exists everywhere.

use crate::grammar::{Token, TokenId};
use crate::syntax::ast::Matcher;

/// Of two matches of equal length, the greater rank wins. The fields are compared in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Whether the token has `#[contextual]` or any `#[when]`, even `#[when(true)]`.
    is_restricted: bool,
    /// Whether it is the line break of an `indentation` item.
    is_line_break: bool,
    is_literal: bool,
    priority: i64,
    has_condition: bool,
}

impl Rank {
    fn of(token: &Token) -> Rank {
        Rank {
            is_restricted: token.is_contextual() || token.attributes.when.is_some(),
            is_line_break: matches!(token.matcher, Matcher::Layout(_)),
            is_literal: token.literal().is_some(),
            priority: token.attributes.priority,
            has_condition: token.condition().is_some(),
        }
    }
}

/// Two tokens of equal rank that match one text. `first` has the lower id.
#[derive(Clone, Copy, PartialEq)]
pub struct TiedPair {
    pub first: TokenId,
    pub second: TokenId,
}

/// The outcome of ranking the tokens that match one text.
#[derive(PartialEq)]
pub struct Ranking {
    /// The tokens that the text can be, the best first.
    pub candidates: Vec<TokenId>,
    /// Each candidate with each later token of its rank.
    pub ties: Vec<TiedPair>,
}

impl Ranking {
    /// Ranks the `matching` tokens, which may come in any order and more than once.
    pub fn new(mut matching: Vec<TokenId>, tokens: &[Token]) -> Ranking {
        matching.sort_unstable_by(|&a, &b| {
            let best_first = Rank::of(&tokens[b]).cmp(&Rank::of(&tokens[a]));
            best_first.then(a.cmp(&b))
        });
        matching.dedup();
        let first_unrestricted = matching.iter().position(|&id| !tokens[id].is_restricted());
        let candidate_count = match first_unrestricted {
            Some(index) => index + 1,
            None => matching.len(),
        };

        let mut ties = Vec::new();
        for (index, &first) in matching[..candidate_count].iter().enumerate() {
            // Two conditions are trusted to differ.
            if tokens[first].condition().is_some() {
                continue;
            }
            for &second in &matching[index + 1..] {
                if Rank::of(&tokens[second]) != Rank::of(&tokens[first]) {
                    break;
                }
                ties.push(TiedPair { first, second });
            }
        }
        matching.truncate(candidate_count);
        Ranking {
            candidates: matching,
            ties,
        }
    }
}
