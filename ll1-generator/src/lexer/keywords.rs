//! Takes the literals that a pattern also matches out of the automaton, and into a hash table.
//!
//! The runtime's `Keywords::find` reads the table.

use super::candidates::{Candidates, Ranking};
use super::nfa::{Nfa, Threads};
use crate::collections::Numbering;
use crate::grammar::{Token, TokenId};
use crate::limits;

/// Multipliers tried for one table.
const TRIES: u64 = 64;

pub struct Keyword {
    pub literal: TokenId,
    /// The literal, or an ambiguous token that has it as a reading.
    pub token: TokenId,
    pub text: Vec<u8>,
    pub ignores_case: bool,
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub keyword: &'a Keyword,
    /// Whether a search can end here, on the keyword's first eight bytes.
    pub is_decisive: bool,
}

#[derive(Default)]
pub struct Keywords {
    pub all: Vec<Keyword>,
    /// What the automaton accepts for them: patterns, or ambiguous tokens.
    pub identifiers: Vec<TokenId>,
}

fn is_plain(token: &Token) -> bool {
    !token.is_skip && token.attributes.extend.is_none()
}

impl Keywords {
    /// Removes the keywords from `members`, the tokens of a mode.
    pub fn extract(
        members: &mut Vec<TokenId>,
        nfa: &mut Nfa<'_>,
        candidates: &mut Candidates,
    ) -> Keywords {
        // There a pattern's match depends on more than its text.
        if nfa.has_line_starts() {
            return Keywords::default();
        }
        let tokens = nfa.tokens;
        let (literals, patterns): (Vec<TokenId>, Vec<TokenId>) = members
            .iter()
            .partition(|&&id| tokens[id].literal().is_some());
        let (mut folded, mut counts) = (Numbering::default(), vec![0; literals.len()]);
        let mut number_of = |id: TokenId| {
            folded.number(
                &tokens[id]
                    .literal()
                    .unwrap_or_default()
                    .iter()
                    .map(|byte| byte.to_ascii_lowercase().into())
                    .collect::<Vec<usize>>(),
            )
        };
        literals.iter().for_each(|&id| counts[number_of(id)] += 1);
        let (start, mut keywords) = (nfa.start(&patterns, false), Keywords::default());
        for id in literals {
            let (text, ignores_case) = (
                tokens[id].literal().unwrap_or_default(),
                tokens[id].attributes.ignore_case,
            );
            let is_word =
                text.len() > 1 && text.is_ascii() && text.iter().any(u8::is_ascii_alphanumeric);
            let has_twin = counts[number_of(id)] > 1;
            if !is_word
                || has_twin
                || !is_plain(&tokens[id])
                || nfa.work > limits::AUTOMATON_WORK / 2
            {
                continue;
            }
            let Some(identifiers) = identifiers(nfa, &start, text, ignores_case) else {
                continue;
            };
            let own = Ranking::new([&identifiers[..], &[id]].concat(), tokens).candidates;
            if !own.contains(&id) || !identifiers.iter().all(|&host| is_plain(&tokens[host])) {
                continue;
            }
            if let (Some(host), Some(token)) = (
                candidates.token(&identifiers, tokens),
                candidates.token(&own, tokens),
            ) {
                keywords
                    .identifiers
                    .extend((!keywords.identifiers.contains(&host)).then_some(host));
                keywords.all.push(Keyword {
                    literal: id,
                    token,
                    text: text.to_vec(),
                    ignores_case,
                });
            }
        }
        members.retain(|id| {
            keywords
                .all
                .binary_search_by_key(id, |keyword| keyword.literal)
                .is_err()
        });
        keywords
    }

    pub fn find(&self, text: &[u8]) -> Option<TokenId> {
        let spells = |keyword: &&Keyword| {
            keyword.text == text || keyword.ignores_case && keyword.text.eq_ignore_ascii_case(text)
        };
        self.all.iter().find(spells).map(|keyword| keyword.token)
    }

    pub fn ignores_case(&self) -> bool {
        self.all.iter().any(|keyword| keyword.ignores_case)
    }

    /// The entries of an open-addressed table, and the multiplier that gives it the fewest collisions.
    pub fn table(&self) -> (Vec<Option<Entry<'_>>>, u64) {
        let size = (3 * self.all.len()).next_power_of_two().max(2);
        let heads: Vec<u64> = self.all.iter().map(Keyword::head).collect();
        let (mut best, ignores_case) = ((usize::MAX, Vec::new(), 0), self.ignores_case());
        for attempt in 1..=TRIES.min(1 + 4096 / size as u64) {
            let multiplier = 0x9E37_79B9_7F4A_7C15_u64.wrapping_pow(attempt as u32);
            let (mut entries, mut collisions) = (vec![None; size], 0);
            for (keyword, &head) in self.all.iter().zip(&heads) {
                let mut index = ll1_format::keyword::hash(head, ignores_case, multiplier);
                while let Some(Entry { is_decisive, .. }) = &mut entries[index % size] {
                    *is_decisive = false;
                    (index, collisions) = (index + 1, collisions + 1);
                }
                entries[index % size] = Some(Entry {
                    keyword,
                    is_decisive: keyword.text.len() <= 8,
                });
            }
            if collisions < best.0 {
                best = (collisions, entries, multiplier);
            }
            if collisions == 0 {
                break;
            }
        }
        (best.1, best.2)
    }
}

impl Keyword {
    /// The first eight bytes, with `fold` set.
    pub fn head(&self) -> u64 {
        ll1_format::keyword::head(&self.text) | self.fold()
    }

    /// The bit that makes a letter lower case, for each letter whose case is ignored.
    pub fn fold(&self) -> u64 {
        let bit = |byte: &u8| {
            if self.ignores_case && byte.is_ascii_alphabetic() {
                0x20
            } else {
                0
            }
        };
        ll1_format::keyword::head(&self.text.iter().map(bit).collect::<Vec<u8>>())
    }
}

/// The candidates of `text` among the patterns, if every spelling has the same, whatever comes after it.
fn identifiers(
    nfa: &mut Nfa<'_>,
    start: &Threads,
    text: &[u8],
    ignores_case: bool,
) -> Option<Vec<TokenId>> {
    let mut reached: Vec<Threads> = vec![start.clone()];
    for &byte in text {
        let cases = if ignores_case {
            vec![byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]
        } else {
            vec![byte]
        };
        let mut next: Vec<Threads> = Vec::new();
        for (threads, &case) in reached
            .iter()
            .flat_map(|threads| cases.iter().map(move |case| (threads, case)))
        {
            let after = nfa.step(threads, nfa.classes.of(case.into()));
            if after.is_empty() || next.len() > 8 {
                return None;
            }
            next.extend((!next.contains(&after)).then_some(after));
        }
        reached = next;
    }
    let ranking = nfa.ranking(&reached[0], 0, None);
    let is_same =
        |threads: &Threads| !nfa.is_looking(threads) && nfa.ranking(threads, 0, None) == ranking;
    let is_tied = ranking
        .ties
        .iter()
        .any(|tie| !nfa.tokens[tie[0]].is_contextual());
    (!is_tied && reached.iter().all(is_same)).then_some(ranking.candidates)
}
