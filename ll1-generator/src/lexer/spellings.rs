//! Finds a short text of each token, for examples in messages and for repairs.

use super::{DEAD, Lexer, StateId};
use crate::grammar::{Token, TokenId};

pub fn spell_all(lexer: &Lexer, tokens: &[Token]) -> Vec<Vec<u8>> {
    let mut spellings = vec![Vec::new(); tokens.len()];
    for keyword in lexer.keywords.iter().flat_map(|keywords| &keywords.all) {
        spellings[keyword.literal].clone_from(&keyword.text);
    }
    // A text for which the token is the first reading is better than one for which it is any.
    for most_candidates in [1, usize::MAX]
        .into_iter()
        .take(if lexer.candidates.lists.is_empty() {
            1
        } else {
            2
        })
    {
        for mode in 0..lexer.dfa.starts.len() {
            visit_states(lexer, lexer.dfa.line_starts[mode], &mut |state, text| {
                let candidates = lexer
                    .dfa
                    .accepted(state)
                    .flat_map(|token| lexer.candidates.of(token).iter().take(most_candidates));
                for &token in candidates {
                    if spellings[token].is_empty() {
                        let text = tokens[token].literal().map_or_else(text, <[u8]>::to_vec);
                        spellings[token] = avoid_keywords(lexer, text, mode, token);
                    }
                }
            });
        }
    }
    spellings
}

/// Gives the shortest text that leads to a state.
type Text<'a> = &'a dyn Fn() -> Vec<u8>;

/// Goes breadth first.
fn visit_states(lexer: &Lexer, start: StateId, visit: &mut dyn FnMut(StateId, Text<'_>)) {
    // A state, and the entry and character that led to it.
    let mut queue: Vec<(StateId, Option<(usize, u32)>)> = vec![(start, None)];
    let (mut is_seen, mut done) = (vec![false; lexer.dfa.rows.len()], 0);
    is_seen[DEAD] = true;
    while let Some(&(state, way)) = queue.get(done) {
        visit(state, &|| {
            let mut characters: Vec<u32> = std::iter::successors(way, |step| queue[step.0].1)
                .map(|step| step.1)
                .collect();
            characters.reverse();
            lexer.classes.encode(&characters)
        });
        for &(class, example) in &lexer.classes.examples {
            let target = lexer.dfa.next(state, class);
            if !std::mem::replace(&mut is_seen[target], true) {
                queue.push((target, Some((done, example))));
            }
        }
        done += 1;
    }
}

/// `text`, or a neighbour of it that is `token` where `text` is a keyword.
fn avoid_keywords(lexer: &Lexer, text: Vec<u8>, mode: usize, token: TokenId) -> Vec<u8> {
    if lexer.keywords[mode].find(&text).is_none() {
        return text;
    }
    let changed = |(index, byte): (usize, u8)| {
        [
            &text[..index],
            &[byte],
            text.get(index + 1..).unwrap_or_default(),
        ]
        .concat()
    };
    let changes = (0..=text.len())
        .rev()
        .flat_map(|index| (b'!'..=b'~').rev().map(move |byte| (index, byte)));
    let is_it = |text: &Vec<u8>| {
        lexer.keywords[mode].find(text).is_none() && lexer.can_read(text, mode, token)
    };
    let own = lexer.can_read(&text, mode, token).then(|| text.clone());
    changes.map(changed).find(is_it).or(own).unwrap_or_default()
}
