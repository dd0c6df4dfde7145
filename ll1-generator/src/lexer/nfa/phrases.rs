//! Keeps a literal of several words from ending in the middle of a word.
//!
//! The keyword `"is"` never matches the start of `island`, since the identifier pattern gives a
//! longer match. But no pattern matches `is nothing`, so the longest match there would be the
//! *phrase* `"is not"`. A phrase therefore gets a look: it does not match before a letter with which
//! an identifier pattern would continue its last word.
//!
//! A literal is a phrase if it ends in a word, and either has a blank or also starts with a word,
//! as `"non-sealed"` does. Other literals, such as `"\\u"` and `"<?php"`, may touch the next word.

use super::{Nfa, Position, Threads};
use crate::grammar::{Token, TokenId};
use crate::lexer::classes::{ClassId, is_word};
use crate::limits;

/// No more phrases get a look after this much work, to leave the rest to the subset construction.
const MOST_WORK: usize = limits::AUTOMATON_WORK / 2;

impl Nfa<'_> {
    /// Gives a look to each phrase among `members`, which are the tokens of one mode.
    pub fn end_phrases_at_words(&mut self, members: &[TokenId]) {
        let tokens = self.tokens;
        let mut patterns = members.to_vec();
        patterns.retain(|&id| tokens[id].literal().is_none() && !tokens[id].is_skip);
        for &member in members {
            for word in spellings_of_last_word(&tokens[member]) {
                if self.work > MOST_WORK {
                    return;
                }
                for class in self.classes_that_continue(&word, &patterns) {
                    if !self.not_before[member].contains(&class) {
                        self.not_before[member].push(class);
                        self.has_looks = true;
                    }
                }
            }
        }
    }

    /// The classes of letters and digits with which one of `patterns` matches `word` and one more
    /// character.
    fn classes_that_continue(&mut self, word: &[u8], patterns: &[TokenId]) -> Vec<ClassId> {
        let classes = self.classes;
        let mut threads: Threads = self.start(patterns, Position::WithinLine);
        for class in classes.of_text(word) {
            threads = self.step(&threads, class);
        }
        let mut continuing = Vec::new();
        for example in &classes.examples {
            if is_word(example.character) {
                let after = self.step(&threads, example.class);
                if !self.matching(&after, example.class, None).is_empty() {
                    continuing.push(example.class);
                }
            }
        }
        continuing
    }
}

/// The last word of `token`, if that is a phrase. If it ignores case, the word also comes in lower
/// and in upper case.
fn spellings_of_last_word(token: &Token) -> Vec<Vec<u8>> {
    let Some(word) = token.literal().and_then(last_word_of_phrase) else {
        return Vec::new();
    };
    let mut spellings = vec![word.to_vec()];
    if token.attributes.ignore_case {
        spellings.push(word.to_ascii_lowercase());
        spellings.push(word.to_ascii_uppercase());
    }
    spellings
}

/// The last word of `literal`, if that is a phrase. A word starts with a letter or `_`.
fn last_word_of_phrase(literal: &[u8]) -> Option<&[u8]> {
    let starts_word = |text: &[u8]| match text.first() {
        Some(&byte) => is_word(byte.into()) && !byte.is_ascii_digit(),
        None => false,
    };
    let last_separator = literal.iter().rposition(|&byte| !is_word(byte.into()))?;
    let last_word = &literal[last_separator + 1..];
    let has_blank = literal.trim_ascii().iter().any(u8::is_ascii_whitespace);
    if starts_word(last_word) && (has_blank || starts_word(literal)) {
        return Some(last_word);
    }
    None
}
