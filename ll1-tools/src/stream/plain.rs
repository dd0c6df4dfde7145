//! Finds an item by the compiled automaton and the recognizers alone.
//!
//! This is the fast path of a stream. It serves a grammar whose tokens depend on nothing but their
//! text, and an item that lies wholly inside the buffer. In every other case it gives up, and the
//! search starts from the same offset.

use crate::parsing::table_parser::Feed;
use crate::parsing::{Backend, recognizer};
use ll1_format::{Address, Op, Tables, TokenId};
use ll1_runtime::parsing::{Forbidden, Predictor};

/// An item that is certain.
pub(super) struct PlainItem {
    /// The end of its last token.
    pub end: usize,
    /// The start of the token after it.
    pub next_start: usize,
}

/// The item from `start` on, if the compiled automaton alone is sure of it and of the next token.
#[inline]
pub(super) fn plain_item<B: Backend>(
    tables: &Tables,
    entry: Address,
    bytes: &[u8],
    start: usize,
) -> Option<PlainItem> {
    if !is_plain(B::known(tables)) {
        return None;
    }
    let begin = || {
        let feed = PlainFeed {
            tables,
            automaton: B::automaton(false),
            bytes,
            previous_end: start,
            token_start: start,
            token_end: start,
            is_sure: true,
        };
        (feed, ())
    };
    let (is_item, feed, ()) = recognizer::run::<B, _, _>(tables, entry, begin);
    if !is_item || !feed.is_sure || feed.previous_end == start {
        return None;
    }
    Some(PlainItem {
        end: feed.previous_end,
        next_start: feed.token_start,
    })
}

/// Whether no token depends on the parser, on the tokens before it or on the character after it.
#[inline(always)]
fn is_plain(tables: &Tables) -> bool {
    let lexicon = &tables.lexicon;
    !tables.program.needs_predictor
        && !lexicon.has_modes()
        && lexicon.indentation.is_none()
        && lexicon.looks.is_empty()
        && lexicon.candidates.is_empty()
}

/// The tokens that the compiled automaton gives.
struct PlainFeed<'a, B> {
    tables: &'a Tables,
    automaton: B,
    bytes: &'a [u8],
    /// The end of the last token that the parser has taken.
    previous_end: usize,
    /// The start and the end of the token that the parser is looking at.
    token_start: usize,
    token_end: usize,
    /// Whether the automaton has decided every token, and more text could change none of them.
    is_sure: bool,
}

/// The index of a leaf, for a parser that keeps none.
const NO_LEAF: u32 = 0;

impl<'a, B: Backend> Feed<'a> for PlainFeed<'a, B> {
    const ENDS_ANYWHERE: bool = true;

    #[inline(never)]
    fn next(&mut self, _: Address) -> (u32, TokenId) {
        self.previous_end = self.token_end;
        loop {
            self.token_start = self.automaton.blanks(self.bytes, self.token_end);
            let (token, end) = B::compiled_scan(self.bytes, self.token_start);
            if token == TokenId::UNDECIDED || end == self.bytes.len() {
                self.is_sure = false;
                return (NO_LEAF, TokenId::UNKNOWN);
            }
            self.token_end = end;
            if !B::known(self.tables).lexicon.is_skip(token) {
                return (NO_LEAF, token);
            }
        }
    }

    fn decide(&mut self, _: Op, _: Forbidden) -> Option<Op> {
        None
    }

    #[inline(always)]
    fn predictor(&mut self) -> Option<&mut Predictor<'a>> {
        None
    }
}
