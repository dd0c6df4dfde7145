//! Finds out where the parser has a say in a token's length, and not only in its kind.
//!
//! If no reading of a match exists, a shorter match stands in. Where there can be none, the text is an error
//! either way, so a lone contextual token needs no question at all.

use super::{Candidates, DEAD, Lexer, StateId};
use crate::grammar::{Token, TokenId};
use crate::graph;
use crate::sets::{TokenSet, propagate};

/// Makes ambiguous tokens plain where that changes nothing, and sets `has_fixed_boundaries`.
pub fn settle(lexer: &mut Lexer, tokens: &[Token]) {
    if lexer.candidates.lists.is_empty() {
        return;
    }
    let falling_back = falling_back(lexer, tokens);
    let old = std::mem::replace(
        &mut lexer.candidates,
        Candidates::new(TokenId(tokens.len())),
    );
    let renumber = |token: &mut TokenId| {
        *token = match old.of(token) {
            _ if !old.is_ambiguous(*token) => *token,
            &[only]
                if tokens[only].condition().is_none()
                    && tokens[only].attributes.extend.is_none()
                    && !falling_back.contains(token) =>
            {
                only
            }
            list => lexer.candidates.ambiguous(list),
        }
    };
    let accepts = lexer
        .dfa
        .looks
        .iter_mut()
        .flatten()
        .chain(&mut lexer.dfa.accepts)
        .flatten();
    let keywords = lexer.keywords.iter_mut().flat_map(|it| {
        it.all
            .iter_mut()
            .map(|keyword| &mut keyword.token)
            .chain(&mut it.identifiers)
    });
    accepts.chain(keywords).for_each(renumber);
    let acts_alike = |a: &Token, b: &Token| {
        let switches_alike = a.modes.iter().all(|entry| {
            b.switch(entry.mode)
                .is_none_or(|switch| switch == entry.switch)
        });
        !b.is_skip
            && b.attributes.extend.is_none()
            && a.bracket == b.bracket
            && switches_alike
            && !matches!(b.matcher, crate::syntax::ast::Matcher::Layout(_))
    };
    lexer.has_fixed_boundaries = falling_back.is_empty()
        && lexer.candidates.lists.iter().all(|list| {
            list.iter()
                .all(|&other| acts_alike(&tokens[list[0]], &tokens[other]))
        });
}

/// The ambiguous tokens for which a shorter match may have to stand in.
fn falling_back(lexer: &Lexer, tokens: &[Token]) -> Vec<TokenId> {
    let (dfa, end) = (&lexer.dfa, TokenId(tokens.len()));
    let mut ends: Vec<(StateId, TokenId)> = dfa
        .states()
        .flat_map(|state| dfa.accepted(state).map(move |&token| (state, token)))
        .collect();
    ends.dedup();
    for (mode, keywords) in lexer.keywords.iter().enumerate() {
        ends.extend(
            keywords
                .all
                .iter()
                .map(|keyword| (lexer.state_after(&keyword.text, mode), keyword.token)),
        );
    }
    // For each state, the tokens that a match can have passed on its way there.
    let (mut shorter, successors) = (vec![TokenSet::new(end); dfa.rows.len()], dfa.successors());
    let word_classes = lexer.classes.word_classes();
    for (state, token) in &ends {
        for &reading in lexer.candidates.of(token) {
            let is_word = tokens[reading]
                .literal()
                .and_then(<[u8]>::last)
                .is_some_and(|&byte| super::classes::is_word(byte.into()));
            for (class, &target) in dfa.rows[*state]
                .iter()
                .enumerate()
                .filter(|(_, target)| **target != DEAD)
            {
                // A keyword is a whole word, so it is out once a pattern has matched one more letter.
                let is_pattern = |token: &TokenId| {
                    lexer
                        .candidates
                        .of(token)
                        .iter()
                        .any(|&it| tokens[it].literal().is_none())
                };
                let is_out = is_word
                    && word_classes[class]
                    && dfa.looks[target].is_empty()
                    && dfa.accepted(target).any(is_pattern);
                if !is_out {
                    shorter[target].insert(reading);
                }
            }
        }
    }
    propagate(&mut shorter, &graph::reversed(&successors));
    let can_fall_back = |(state, token): &(StateId, TokenId)| {
        let own = lexer.candidates.of(token);
        own.iter().all(|&reading| tokens[reading].is_restricted())
            && !shorter[*state]
                .without(&TokenSet::of(end, own.iter().copied()))
                .is_empty()
    };
    ends.into_iter()
        .filter(can_fall_back)
        .map(|end| end.1)
        .collect()
}
