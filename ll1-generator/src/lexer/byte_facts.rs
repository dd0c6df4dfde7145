//! What the automaton proves about single bytes: which can start a token, and which are blanks.
//!
//! The automaton reads classes of characters, but generated code matches on bytes. With these facts
//! a parser can often choose an alternative by one byte, and pass blanks without scanning them.
//!
//! A character is *narrow* if it takes one byte, and *wide* if it takes several. Under `#[bytes]`
//! every byte is a narrow character.

use super::classes::{ClassId, Classes};
use super::{ByteSet, DEAD, Lexer, StateId};
use crate::grammar::{Token, TokenId};
use crate::sets::{TokenSet, propagate};

/// The index of the mode `main`.
const MAIN: usize = 0;

/// The byte that generated code sees at the end of the input.
const END_BYTE: u8 = 0xFF;

/// What a state does with wide characters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wide {
    /// Every wide character leads to this state, which may be `DEAD`.
    AllTo(StateId),
    /// The successor depends on the character.
    Mixed,
}

/// The automaton byte by byte. The facts about the starts of tokens hold for the mode `main`.
pub struct ByteFacts {
    /// For each state, its live successors, each with the narrow characters that lead there.
    pub edges: Vec<Vec<(StateId, ByteSet)>>,
    /// For each state, what it does with wide characters.
    pub wide: Vec<Wide>,
    /// For each state, the tokens that it or a later state accepts.
    pub tokens_ahead: Vec<TokenSet>,
    /// For each token, the bytes that it can start with. The end of the input reads as 0xFF.
    pub first_bytes: Vec<ByteSet>,
    /// For each class, its narrow characters.
    pub narrow: Vec<ByteSet>,
    /// The bytes that can be passed one by one, with the same result as scanning skipped tokens.
    pub blanks: ByteSet,
    /// The skipped token that matches exactly the runs of `blanks`, if there is one.
    pub blank_token: Option<TokenId>,
}

impl ByteFacts {
    pub fn new(lexer: &Lexer, tokens: &[Token]) -> Self {
        let end = TokenId(tokens.len());
        let narrow = narrow_bytes(&lexer.classes);
        let lead_bytes = lead_bytes(&lexer.classes);
        let wide_classes: Vec<ClassId> = (0..lexer.classes.count)
            .filter(|&class| !lead_bytes[class].is_empty())
            .collect();

        let rows = &lexer.dfa.rows;
        let mut facts = ByteFacts {
            edges: rows.iter().map(|row| edges_of(row, &narrow)).collect(),
            wide: rows.iter().map(|row| wide_of(row, &wide_classes)).collect(),
            tokens_ahead: tokens_ahead(lexer, end),
            first_bytes: vec![ByteSet::default(); end.0 + 1],
            narrow,
            blanks: ByteSet::default(),
            blank_token: None,
        };
        facts.find_first_bytes(lexer, &lead_bytes);
        facts.first_bytes[end].insert(END_BYTE);
        // With modes or `(?m)^`, what a byte is depends on where it stands.
        if lexer.dfa.starts.len() == 1 && !lexer.has_line_starts() {
            facts.find_blanks(lexer, tokens);
        }
        facts
    }

    /// Whether no text leads on from `state`.
    pub fn is_final(&self, state: StateId) -> bool {
        self.edges[state].is_empty() && self.wide[state] == Wide::AllTo(DEAD)
    }

    /// Fills `first_bytes`. `lead_bytes` holds the first bytes of each class's wide characters.
    fn find_first_bytes(&mut self, lexer: &Lexer, lead_bytes: &[ByteSet]) {
        let start = lexer.dfa.starts[MAIN];
        let wide_edges = edges_of(&lexer.dfa.rows[start], lead_bytes);
        for &(target, bytes) in self.edges[start].iter().chain(&wide_edges) {
            for token in self.tokens_ahead[target].tokens() {
                self.first_bytes[token] = self.first_bytes[token].or(bytes);
            }
        }
        // The automaton does not hold the keywords.
        for keyword in &lexer.keywords[MAIN].all {
            let first = keyword.text[0];
            let bytes = &mut self.first_bytes[keyword.literal];
            bytes.insert(first);
            if keyword.ignores_case {
                bytes.insert(first.to_ascii_lowercase());
                bytes.insert(first.to_ascii_uppercase());
            }
        }
    }

    /// Fills `blanks` and `blank_token`.
    fn find_blanks(&mut self, lexer: &Lexer, tokens: &[Token]) {
        let start = lexer.dfa.starts[MAIN];
        for &(target, bytes) in &self.edges[start] {
            if self.is_restartable(lexer, tokens, target) {
                self.blanks = self.blanks.or(bytes);
            }
        }
        // A run is one token if all blanks lead to one state, whose only edge is a loop on them.
        for &(target, bytes) in &self.edges[start] {
            if bytes == self.blanks && self.edges[target] == [(target, bytes)] {
                self.blank_token = lexer.dfa.accepts[target];
                return;
            }
        }
    }

    /// Whether `state` ends skipped text, and going on from it is the same as starting a new token.
    fn is_restartable(&self, lexer: &Lexer, tokens: &[Token], state: StateId) -> bool {
        let dfa = &lexer.dfa;
        if !dfa.always_accepts(state) {
            return false;
        }
        for id in self.tokens_ahead[state].tokens() {
            let token = &tokens[id];
            if !token.is_skip || token.attributes.extend.is_some() || token.is_restricted() {
                return false;
            }
        }
        let start_row = &dfa.rows[dfa.starts[MAIN]];
        let mut successors = dfa.rows[state].iter().zip(start_row);
        successors.all(|(&from_state, &from_start)| from_state == DEAD || from_state == from_start)
    }
}

/// For each class, its narrow characters.
fn narrow_bytes(classes: &Classes) -> Vec<ByteSet> {
    let mut bytes = vec![ByteSet::default(); classes.count];
    for byte in 0..classes.narrow_count() {
        bytes[classes.of(byte)].insert(byte as u8);
    }
    bytes
}

/// For each class, the bytes that its wide characters start with.
fn lead_bytes(classes: &Classes) -> Vec<ByteSet> {
    let mut bytes = vec![ByteSet::default(); classes.count];
    let runs = classes.wide_runs();
    for (index, &(first, class)) in runs.iter().enumerate() {
        let last = match runs.get(index + 1) {
            Some(&(first_of_next, _)) => first_of_next - 1,
            None => u32::from(char::MAX),
        };
        for byte in lead_byte(first)..=lead_byte(last) {
            bytes[class].insert(byte);
        }
    }
    bytes
}

/// The first byte of a wide character's UTF-8.
fn lead_byte(character: u32) -> u8 {
    let byte = match character {
        ..0x800 => 0xC0 | (character >> 6),
        0x800..0x1_0000 => 0xE0 | (character >> 12),
        _ => 0xF0 | (character >> 18),
    };
    byte as u8
}

/// The live targets in a state's row, each with the bytes of all classes that lead there.
fn edges_of(row: &[StateId], bytes_by_class: &[ByteSet]) -> Vec<(StateId, ByteSet)> {
    let mut edges: Vec<(StateId, ByteSet)> = Vec::new();
    for (&target, &bytes) in row.iter().zip(bytes_by_class) {
        if target == DEAD || bytes.is_empty() {
            continue;
        }
        match edges.iter_mut().find(|(other, _)| *other == target) {
            Some((_, edge_bytes)) => *edge_bytes = edge_bytes.or(bytes),
            None => edges.push((target, bytes)),
        }
    }
    edges
}

/// What the state with this row does on `wide_classes`, the classes that have wide characters.
fn wide_of(row: &[StateId], wide_classes: &[ClassId]) -> Wide {
    let Some(&first_class) = wide_classes.first() else {
        return Wide::AllTo(DEAD);
    };
    let target = row[first_class];
    if wide_classes.iter().all(|&class| row[class] == target) {
        Wide::AllTo(target)
    } else {
        Wide::Mixed
    }
}

/// For each state, the candidates that it or a later state accepts.
fn tokens_ahead(lexer: &Lexer, end: TokenId) -> Vec<TokenSet> {
    let mut sets = Vec::new();
    for state in lexer.dfa.states() {
        let mut set = TokenSet::new(end);
        for accepted in lexer.dfa.accepted(state) {
            for &candidate in lexer.candidates.of(accepted) {
                set.insert(candidate);
            }
        }
        sets.push(set);
    }
    propagate(&mut sets, &lexer.dfa.successors());
    sets
}
