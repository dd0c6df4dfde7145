//! The tokens that may come at an offset.

use crate::TokenKind;
use crate::input::Input;
use crate::input::text::is_continuation;
use crate::parsing::{TokenItem, classify};
use crate::scanning::{Compiled, Leaf, Scanner};
use crate::tables::Tables;
use crate::tools::recovery::{Reader, Recovery, State, Stream, too_large};
use alloc::vec::Vec;
use ll1_format::{Address, TokenId};

/// A half-typed token may have been scanned as up to this many.
const MOST_PIECES: usize = 32;

pub fn complete<T: TokenKind, G: Compiled>(
    entry: Address,
    input: Input<'_>,
    offset: usize,
) -> Vec<T> {
    let tables = T::tables();
    let mut offset = offset.min(input.bytes.len());
    while !tables.lexicon.is_bytes
        && input
            .bytes
            .get(offset)
            .is_some_and(|&byte| is_continuation(byte))
    {
        offset -= 1;
    }
    let input = input.prefix(offset);
    if too_large(input.bytes).is_some() {
        return Vec::new();
    }
    let mut whole = Open::new(Reader::<G>::new(input, true).finish(), entry);
    let pieces = whole.recovery.last_pieces(MOST_PIECES);
    // The longest text before the offset that is the beginning of a token.
    let begun = pieces.iter().find_map(|&leaf| {
        Some((
            leaf,
            Scanner::new(tables, input).continuations(leaf.start as usize, leaf.mode)?,
        ))
    });
    let (mut tokens, mut is_half_typed) = (Vec::new(), false);
    if let Some((leaf, continuations)) = &begun {
        let mut before = Open::new(
            Reader::<G>::new(input.prefix(leaf.start as usize), true).finish(),
            entry,
        );
        tokens = before.next_tokens();
        tokens.retain(|token| continuations.contains(token));
        let is_refused =
            !tokens.is_empty() && whole.recovery.edit_count() > before.recovery.edit_count();
        is_half_typed = is_refused
            || pieces
                .last()
                .is_some_and(|last| last.token == TokenId::UNKNOWN);
    }
    if !is_half_typed {
        let follows = |token: &TokenId| {
            pieces
                .last()
                .is_none_or(|&last| stays_apart(tables, input, last, *token))
        };
        tokens.extend(whole.next_tokens().into_iter().filter(follows));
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
    kind_of: impl Fn(&T, u16) -> TokenId + Copy,
    offset: usize,
) -> Vec<K> {
    if too_large(text.as_bytes()).is_some() {
        return Vec::new();
    }
    let before = classify(items, kind_of)
        .take_while(|token| token.span.end() <= offset && token.span.start() < offset);
    Open::new(Stream::external(K::tables(), text, before, kind_of), entry)
        .next_tokens()
        .into_iter()
        .filter_map(|token| K::from_index(token.0))
        .collect()
}

/// An input with its errors mended, to which more is to come.
struct Open<'a> {
    recovery: Recovery<'a>,
    state: State,
}

impl<'a> Open<'a> {
    fn new(mut stream: Stream<'a>, entry: Address) -> Self {
        stream.scanner.is_open_ended = true;
        let (recovery, state) = Recovery::new(stream, entry).open_end();
        Open { recovery, state }
    }

    fn next_tokens(&mut self) -> Vec<TokenId> {
        let Open {
            recovery: Recovery { engine, stream, .. },
            state,
        } = self;
        let tokens = engine
            .tables
            .tokens()
            .filter(|&token| stream.scanner.allows(state.cursor.place, token));
        tokens
            .filter(|&token| engine.after(state.config, token).is_ok())
            .collect()
    }
}

/// Whether `token` can be typed right after the leaf `last` without becoming a part of it.
fn stays_apart(tables: &'static Tables, input: Input<'_>, last: Leaf, token: TokenId) -> bool {
    let typed = &input.bytes[last.start as usize..];
    let joined = [typed, tables.lexicon.spellings[token.index()]].concat();
    let scans_as = |&reading: &TokenId| tables.scans_as(&joined, last.mode, reading, typed.len());
    last.token == TokenId::UNKNOWN
        || tables
            .lexicon
            .candidates_of(&last.token)
            .iter()
            .any(scans_as)
}
