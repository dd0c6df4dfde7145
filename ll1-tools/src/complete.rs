//! Finds the tokens that may come at an offset.
//!
//! The text before the offset is parsed, with its errors mended, and each token is tried in the state at its end.
//! If that text ends in the beginning of a token, the text before that token is parsed too. So in `let x = tr`
//! the answer has `true`, which finishes `tr`.

use crate::parsing::Backend;
use crate::recovery::{Reader, Recovery, State, Stream, too_large};
use alloc::vec::Vec;
use ll1_format::{Address, Input, Tables, TokenId};
use ll1_runtime::input::text::is_continuation;
use ll1_runtime::parsing::{Classified, KindOf};
use ll1_runtime::scanning::{Automaton, InContext, Leaf, Linked, Scanner};

/// A half-typed token may have been scanned as up to this many leaves.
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
            .copied()
            .is_some_and(is_continuation)
    {
        offset -= 1;
    }
    let input = input.prefix(offset);
    if too_large(input.bytes).is_some() {
        return Vec::new();
    }
    let parse_until = |end: usize| {
        Unfinished::new(
            Reader::<B>::new(tables, input.prefix(end), true).finish(),
            entry,
        )
    };
    let mut whole = parse_until(offset);
    let pieces = whole.recovery.last_leaves(MOST_PIECES);

    let mut tokens = Vec::new();
    let mut is_half_typed = false;
    // The longest text before the offset that is the beginning of a token.
    for piece in &pieces {
        let start = piece.start as usize;
        let Some(continuations) = Scanner::new(tables, input).continuations(start, piece.mode)
        else {
            continue;
        };
        let mut before = parse_until(start);
        let mut fitting = before.next_tokens();
        fitting.retain(|token| continuations.contains(token));
        tokens.extend_from_slice(&fitting);
        let is_refused = whole.recovery.edit_count() > before.recovery.edit_count();
        let is_unknown = pieces[pieces.len() - 1].token == TokenId::UNKNOWN;
        is_half_typed = is_unknown || is_refused && !fitting.is_empty();
        // If the leaves also fit as they are, a shorter text may be the beginning of a token too.
        // So `is n` can become the literal "is not", or "is" and a name.
        if is_half_typed || fitting.is_empty() {
            break;
        }
    }
    if !is_half_typed {
        for token in whole.next_tokens() {
            if pieces
                .last()
                .is_none_or(|&last| stays_apart(tables, input, last, token))
            {
                tokens.push(token);
            }
        }
    }
    tokens.sort_unstable();
    tokens.dedup();
    tokens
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
    Unfinished::new(Stream::external(tables, text, before, kind_of), entry).next_tokens()
}

/// An input with its errors mended, to which more is to come.
struct Unfinished<'a> {
    recovery: Recovery<'a>,
    /// The state at the end of the input.
    state: State,
}

impl<'a> Unfinished<'a> {
    fn new(mut stream: Stream<'a>, entry: Address) -> Self {
        stream.scanner.is_open_ended = true;
        let mut recovery = Recovery::new(stream, entry);
        let state = recovery.mend_unfinished();
        Unfinished { recovery, state }
    }

    /// The tokens that both the lexer and the parser allow at the end of the input.
    fn next_tokens(&mut self) -> Vec<TokenId> {
        let State { config, cursor } = self.state;
        let Recovery {
            engine,
            stream,
            tables,
            ..
        } = &mut self.recovery;
        let fits = |&token: &TokenId| {
            stream.scanner.allows(cursor.place, token) && engine.after(config, token).is_ok()
        };
        tables.tokens().filter(fits).collect()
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
