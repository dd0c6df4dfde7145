//! Finds a short text of each token, for examples in messages and for repairs.

use super::{DEAD, Lexer, StateId};
use crate::grammar::{Token, TokenId};

pub fn spell_all(lexer: &Lexer, tokens: &[Token]) -> Vec<Vec<u8>> {
    let (dfa, mut spellings) = (&lexer.dfa, vec![Vec::new(); tokens.len()]);
    for (mode, &start) in dfa.starts.iter().enumerate() {
        lexer.keywords[mode]
            .all
            .iter()
            .for_each(|keyword| spellings[keyword.token].clone_from(&keyword.text));
        // Breadth first: a state, and the entry and character that led to it.
        let mut queue: Vec<(StateId, Option<(usize, u32)>)> = vec![(start, None)];
        let (mut is_seen, mut done) = (vec![false; dfa.rows.len()], 0);
        is_seen[DEAD] = true;
        while let Some(&(state, way)) = queue.get(done) {
            if let Some(token) = dfa.accepts[state].filter(|&token| spellings[token].is_empty()) {
                let mut characters: Vec<u32> =
                    std::iter::successors(way, |step| queue[step.0].1).map(|step| step.1).collect();
                characters.reverse();
                let text =
                    tokens[token].literal().map_or_else(|| lexer.classes.encode(&characters), <[u8]>::to_vec);
                spellings[token] = avoid_keywords(lexer, text, mode, token);
            }
            for &(class, example) in &lexer.classes.examples {
                let target = dfa.next(state, class);
                if !std::mem::replace(&mut is_seen[target], true) {
                    queue.push((target, Some((done, example))));
                }
            }
            done += 1;
        }
    }
    spellings
}

/// `text`, or a neighbour of it that is `token` where `text` is a keyword.
fn avoid_keywords(lexer: &Lexer, text: Vec<u8>, mode: usize, token: TokenId) -> Vec<u8> {
    if lexer.keywords[mode].find(&text).is_none() {
        return text;
    }
    let changed = |(index, byte): (usize, u8)| {
        [&text[..index], &[byte], text.get(index + 1..).unwrap_or_default()].concat()
    };
    let changes = (0..=text.len()).rev().flat_map(|index| (b'!'..=b'~').rev().map(move |byte| (index, byte)));
    changes.map(changed).find(|text| lexer.token_of(text, mode) == Some(token)).unwrap_or_default()
}
