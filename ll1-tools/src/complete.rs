//! The tokens that may come at an offset.

use crate::parsing::Backend;
use crate::recovery::{Reader, Recovery, State, Stream, too_large};
use crate::spelling::Spell;
use alloc::vec::Vec;
use ll1_format::{Address, Input, Tables, TokenId};
use ll1_runtime::input::text::is_continuation;
use ll1_runtime::parsing::{Classified, KindOf};
use ll1_runtime::scanning::{Leaf, Scanner};

/// A half-typed token may have been scanned as up to this many.
const MOST_PIECES: usize = 32;

/// The tokens that may come at `offset`, or that finish the token which is half typed there.
pub fn complete<B: Backend>(
    tables: &Tables,
    entry: Address,
    input: Input<'_>,
    offset: usize,
) -> Vec<TokenId> {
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
    let mut whole = Open::new(Reader::<B>::new(tables, input, true).finish(), entry);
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
            Reader::<B>::new(tables, input.prefix(leaf.start as usize), true).finish(),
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
        .collect()
}

/// With an external lexer: what may come after the tokens that end at or before `offset`, or in
/// place of the token around it.
pub fn complete_external<T>(
    tables: &Tables,
    entry: Address,
    text: &str,
    tokens: impl Iterator<Item = Classified<T>>,
    kind_of: impl KindOf<T>,
    offset: usize,
) -> Vec<TokenId> {
    if too_large(text.as_bytes()).is_some() {
        return Vec::new();
    }
    let before =
        tokens.take_while(|token| token.span.end() <= offset && token.span.start() < offset);
    Open::new(Stream::external(tables, text, before, kind_of), entry).next_tokens()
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
fn stays_apart(tables: &Tables, input: Input<'_>, last: Leaf, token: TokenId) -> bool {
    let typed = &input.bytes[last.start as usize..];
    let joined = [typed, &tables.lexicon.spellings[token.index()]].concat();
    let scans_as = |&reading: &TokenId| tables.scans_as(&joined, last.mode, reading, typed.len());
    last.token == TokenId::UNKNOWN
        || tables
            .lexicon
            .candidates_of(&last.token)
            .iter()
            .any(scans_as)
}
