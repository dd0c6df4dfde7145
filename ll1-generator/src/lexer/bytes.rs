//! What the automaton proves about single bytes: which can start a token, and which are blanks.

use super::{DEAD, Lexer, StateId};
use crate::grammar::{Token, TokenId};
use crate::sets::TokenSet;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    pub fn is_empty(self) -> bool {
        self == ByteSet::default()
    }

    pub fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn or(self, other: ByteSet) -> ByteSet {
        let [a, b] = [self.0, other.0];
        ByteSet([a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]])
    }

    pub fn complement(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }

    pub fn and(self, other: ByteSet) -> ByteSet {
        self.complement().or(other.complement()).complement()
    }

    /// Its runs, as inclusive ranges.
    pub fn ranges(self) -> Vec<(u8, u8)> {
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        for (index, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                let byte = (64 * index) as u8 + word.trailing_zeros() as u8;
                match ranges.last_mut() {
                    Some(last) if last.1 + 1 == byte => last.1 = byte,
                    _ => ranges.push((byte, byte)),
                }
                word &= word - 1;
            }
        }
        ranges
    }

    /// The bytes of characters that are not ASCII.
    pub const WIDE: ByteSet = ByteSet([0, 0, u64::MAX, u64::MAX]);
}

/// What a state does with characters of several bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wide {
    AllTo(StateId),
    Mixed,
}

/// The automaton byte by byte. The facts about starts are those of the mode `main`.
pub struct ByteFacts {
    /// For each state, its live successors with the one-byte characters that lead to each.
    pub edges: Vec<Vec<(StateId, ByteSet)>>,
    pub wide: Vec<Wide>,
    /// For each state, the tokens that it or a later state accepts.
    pub tokens_ahead: Vec<TokenSet>,
    /// For each token, the bytes that it can start with. The end of the input reads as 0xFF.
    pub first_bytes: Vec<ByteSet>,
    /// For each class, its characters of one byte.
    pub narrow: Vec<ByteSet>,
    /// Bytes that can be passed one by one, with the same result as scanning skipped tokens.
    pub blanks: ByteSet,
    /// The token that a whole run of blanks is, if it always is one.
    pub blank_token: Option<TokenId>,
}

impl ByteFacts {
    pub fn new(lexer: &Lexer, tokens: &[Token]) -> Self {
        let (dfa, classes, end) = (&lexer.dfa, &lexer.classes, TokenId(tokens.len()));
        let mut narrow = vec![ByteSet::default(); classes.count];
        (0..classes.narrow_count()).for_each(|byte| narrow[classes.of(byte)].insert(byte as u8));
        let mut leads = vec![ByteSet::default(); classes.count];
        let wide_runs = classes.wide_runs();
        for (index, &(first, class)) in wide_runs.iter().enumerate() {
            let last = wide_runs
                .get(index + 1)
                .map_or(0x10_FFFF, |next| next.0 - 1);
            (lead_byte(first)..=lead_byte(last)).for_each(|byte| leads[class].insert(byte));
        }
        let wide_classes: Vec<usize> = (0..classes.count)
            .filter(|&class| !leads[class].is_empty())
            .collect();
        let wide_of = |row: &Vec<StateId>| match wide_classes
            .first()
            .map_or(DEAD, |&class| row[class])
        {
            target if wide_classes.iter().all(|&class| row[class] == target) => Wide::AllTo(target),
            _ => Wide::Mixed,
        };
        let mut facts = ByteFacts {
            edges: dfa.rows.iter().map(|row| group(row, &narrow)).collect(),
            wide: dfa.rows.iter().map(wide_of).collect(),
            tokens_ahead: dfa
                .states()
                .map(|state| {
                    TokenSet::of(
                        end,
                        dfa.accepted(state)
                            .flat_map(|token| lexer.candidates.of(token))
                            .copied(),
                    )
                })
                .collect(),
            first_bytes: vec![ByteSet::default(); end.0 + 1],
            narrow: narrow.clone(),
            blanks: ByteSet::default(),
            blank_token: None,
        };
        crate::sets::propagate(&mut facts.tokens_ahead, &dfa.successors());
        let start = dfa.starts[0];
        for (target, bytes) in facts.edges[start]
            .clone()
            .into_iter()
            .chain(group(&dfa.rows[start], &leads))
        {
            for token in facts.tokens_ahead[target].tokens() {
                facts.first_bytes[token] = facts.first_bytes[token].or(bytes);
            }
        }
        facts.first_bytes[end].insert(0xFF);
        for keyword in &lexer.keywords[0].all {
            let (first, bytes) = (keyword.text[0], &mut facts.first_bytes[keyword.literal]);
            bytes.insert(first);
            if keyword.ignores_case {
                [first.to_ascii_lowercase(), first.to_ascii_uppercase()]
                    .into_iter()
                    .for_each(|byte| bytes.insert(byte));
            }
        }
        if dfa.starts.len() == 1 && !lexer.has_line_starts() {
            let blank_edges = facts.edges[start]
                .iter()
                .filter(|edge| facts.is_restartable(lexer, tokens, edge.0));
            facts.blanks = blank_edges.fold(ByteSet::default(), |blanks, edge| blanks.or(edge.1));
            let run = facts.edges[start]
                .iter()
                .find(|&&edge| edge.1 == facts.blanks && facts.edges[edge.0] == [edge]);
            facts.blank_token = run.and_then(|edge| dfa.accepts[edge.0]);
        }
        facts
    }

    /// Whether `state` ends skipped text, and going on from it is the same as starting again.
    fn is_restartable(&self, lexer: &Lexer, tokens: &[Token], state: StateId) -> bool {
        let is_plain_skip = |token: TokenId| {
            tokens[token].is_skip
                && tokens[token].attributes.extend.is_none()
                && !tokens[token].is_restricted()
        };
        let mut pairs = lexer.dfa.rows[state]
            .iter()
            .zip(&lexer.dfa.rows[lexer.dfa.starts[0]]);
        lexer.dfa.accepts[state].is_some()
            && lexer.dfa.looks[state].is_empty()
            && self.tokens_ahead[state]
                .tokens()
                .into_iter()
                .all(is_plain_skip)
            && pairs.all(|(&next, &from_start)| next == DEAD || next == from_start)
    }

    /// Whether no text leads on from `state`.
    pub fn is_final(&self, state: StateId) -> bool {
        self.edges[state].is_empty() && self.wide[state] == Wide::AllTo(DEAD)
    }
}

/// The live targets of a row, each with the bytes of the classes that lead there.
fn group(row: &[StateId], bytes_of: &[ByteSet]) -> Vec<(StateId, ByteSet)> {
    let mut edges: Vec<(StateId, ByteSet)> = Vec::new();
    for (&target, &bytes) in row
        .iter()
        .zip(bytes_of)
        .filter(|(target, bytes)| **target != DEAD && !bytes.is_empty())
    {
        match edges.iter_mut().find(|edge| edge.0 == target) {
            Some(edge) => edge.1 = edge.1.or(bytes),
            None => edges.push((target, bytes)),
        }
    }
    edges
}

/// The first byte of a character's UTF-8.
fn lead_byte(character: u32) -> u8 {
    (match character {
        ..0x800 => 0xC0 | character >> 6,
        0x800..0x1_0000 => 0xE0 | character >> 12,
        _ => 0xF0 | character >> 18,
    }) as u8
}
