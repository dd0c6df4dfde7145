//! The tokens that may come at an offset.

use crate::TokenKind;
use crate::input::Input;
use crate::input::text::is_continuation;
use crate::parsing::{TokenItem, classify};
use crate::scanning::{Compiled, Leaf};
use crate::tables::{Lexicon, Tables};
use crate::tools::recovery::{Reader, Recovery, Stream, too_large};
use alloc::vec::Vec;
use ll1_format::{Address, TokenId};

/// A half-typed token may have been scanned as up to this many.
const MOST_PIECES: usize = 32;

pub fn complete<T: TokenKind, G: Compiled>(entry: Address, input: Input<'_>, offset: usize) -> Vec<T> {
    let tables = T::tables();
    let mut offset = offset.min(input.bytes.len());
    while !tables.lexicon.is_bytes && input.bytes.get(offset).is_some_and(|&byte| is_continuation(byte)) {
        offset -= 1;
    }
    let input = input.prefix(offset);
    if too_large(input.bytes).is_some() {
        return Vec::new();
    }
    let stream = Reader::<G>::new(input).finish();
    let mut pieces = stream.leaves[stream.first.index..].iter().rev().skip(1).take(MOST_PIECES);
    // The longest text before the offset that is the beginning of a token.
    let begun =
        pieces.clone().rev().find_map(|&leaf| Some((leaf, continuations(&tables.lexicon, input, leaf)?)));
    let last = pieces.next().copied();

    let mut tokens = Vec::new();
    if let Some((leaf, continuations)) = &begun {
        tokens = next_tokens(Reader::<G>::new(input.prefix(leaf.start as usize)).finish(), entry);
        tokens.retain(|token| continuations.contains(token));
    }
    let is_half_typed = begun.is_some() && last.is_some_and(|last| last.token == TokenId::UNKNOWN);
    if !is_half_typed {
        let follows = |token: &TokenId| last.is_none_or(|last| stays_apart(tables, input, last, *token));
        tokens.extend(next_tokens(stream, entry).into_iter().filter(follows));
    }
    tables
        .tokens()
        .filter(|token| tokens.contains(token))
        .filter_map(|token| T::from_index(token.0))
        .collect()
}

/// With an external lexer: what may come after the tokens that end at or before `offset`, or in
/// place of the token around it.
pub fn complete_external<K: TokenKind, T, Shape>(
    entry: Address,
    text: &str,
    items: impl IntoIterator<Item: TokenItem<T, Shape>>,
    kind_of: impl Fn(&T) -> TokenId,
    offset: usize,
) -> Vec<K> {
    if too_large(text.as_bytes()).is_some() {
        return Vec::new();
    }
    let before = classify(items, kind_of)
        .take_while(|token| token.span.end() <= offset && token.span.start() < offset);
    next_tokens(Stream::external(K::tables(), text, before), entry)
        .into_iter()
        .filter_map(|token| K::from_index(token.0))
        .collect()
}

fn next_tokens(stream: Stream<'_>, entry: Address) -> Vec<TokenId> {
    let (mut recovery, state) = Recovery::new(stream, entry).open_end();
    let Recovery { engine, stream, .. } = &mut recovery;
    let tokens = engine.tables.tokens().filter(|&token| stream.scanner.allows(state.cursor.place, token));
    tokens.filter(|&token| engine.after(state.config, token).is_ok()).collect()
}

/// The tokens whose text can begin with the input from `leaf` on; none if there is no such token.
/// A finished word counts, since its user may still be typing; finished punctuation does not.
fn continuations(lexicon: &Lexicon, input: Input<'_>, leaf: Leaf) -> Option<Vec<TokenId>> {
    let (mode, typed) = (&lexicon.modes[leaf.mode.index()], &input.bytes[leaf.start as usize..]);
    let (mut state, mut at) = (mode.start, 0);
    while at < typed.len() {
        (state, at) = lexicon.step(state, typed, at)?;
    }
    let is_word = typed.last().is_some_and(u8::is_ascii_alphanumeric);
    let keywords = mode
        .keywords
        .iter()
        .filter(|keyword| keyword.starts_with(typed) && (is_word || keyword.text.len() > typed.len()));
    let mut tokens = lexicon.tokens_ahead(state);
    tokens.extend(lexicon.accepted(state).filter(|_| is_word));
    tokens.extend(keywords.map(|keyword| keyword.token));
    (!tokens.is_empty()).then_some(tokens)
}

/// Whether `token` can be typed right after the leaf `last` without becoming a part of it.
fn stays_apart(tables: &'static Tables, input: Input<'_>, last: Leaf, token: TokenId) -> bool {
    let typed = &input.bytes[last.start as usize..];
    let joined = [typed, tables.lexicon.spellings[token.index()]].concat();
    last.token == TokenId::UNKNOWN || tables.scans_as(&joined, last.mode, last.token, typed.len())
}
