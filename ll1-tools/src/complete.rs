//! The tokens that may come at an offset.

use crate::parsing::Backend;
use crate::recovery::{Reader, Recovery, State, Stream, too_large};
use alloc::vec::Vec;
use ll1_format::{Address, Input, Tables, TokenId};
use ll1_runtime::input::text::is_continuation;
use ll1_runtime::parsing::{Classified, KindOf};
use ll1_runtime::scanning::{Automaton, InContext, Leaf, Linked, Scanner};

/// A half-typed token may have been scanned as up to this many.
const MOST_PIECES: usize = 32;

/// The most bytes of a character in UTF-8.
const LONGEST_CHARACTER: usize = 4;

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
    let open = |input| Open::new(Reader::<B>::new(tables, input, true).finish(), entry);
    let mut whole = open(input);
    let last_leaves = whole.recovery.last_pieces(MOST_PIECES);
    let last_leaf = last_leaves.last().copied();

    // First the tokens that the longest possible text before the offset is the beginning of.
    let mut tokens: Vec<TokenId> = Vec::new();
    let mut must_go_on = false;
    for leaf in &last_leaves {
        let start = leaf.start as usize;
        let Some(continuations) = Scanner::new(tables, input).continuations(start, leaf.mode)
        else {
            continue;
        };
        let mut before = open(input.prefix(start));
        let mut fitting = before.next_tokens();
        fitting.retain(|token| continuations.contains(token));
        tokens.extend_from_slice(&fitting);
        let is_refused_as_it_is =
            !fitting.is_empty() && whole.recovery.edit_count() > before.recovery.edit_count();
        let is_no_token = last_leaf.is_some_and(|last| last.token == TokenId::UNKNOWN);
        must_go_on = is_refused_as_it_is || is_no_token;
        // If the leaves also fit as they are, a shorter text may be the beginning of a token too.
        // So `is n` can become the literal "is not", or "is" and a name.
        if must_go_on || fitting.is_empty() {
            break;
        }
    }

    // Then the tokens that can start at the offset.
    if !must_go_on {
        for token in whole.next_tokens() {
            if last_leaf.is_none_or(|last| stays_apart(tables, input, last, token)) {
                tokens.push(token);
            }
        }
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
    let spelling = &tables.lexicon.spellings[token.index()];
    if last.token == TokenId::UNKNOWN || spelling.is_empty() {
        return true;
    }
    // A pattern may look at the character before it, so that is scanned along.
    let context = (last.start as usize).saturating_sub(LONGEST_CHARACTER);
    let start = last.start as usize - context;
    let end = input.bytes.len() - context;
    let joined = [&input.bytes[context..], spelling].concat();
    let is_still_read = |&candidate: &TokenId| {
        let mut automaton = InContext {
            blind: &mut Linked,
            exists: &mut |other, _| other == candidate,
        };
        let mut scanner = Scanner::new(tables, Input::from_bytes(&joined));
        let (found, found_end) = automaton.scan(&mut scanner, start, last.mode);
        found_end == end && tables.lexicon.candidates_of(&found).contains(&candidate)
    };
    let candidates = tables.lexicon.candidates_of(&last.token);
    candidates.iter().any(is_still_read)
}
