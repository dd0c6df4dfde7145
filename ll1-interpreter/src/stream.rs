//! A stream of one rule's items, for a loaded grammar.

use crate::Error;
use crate::terminal::Terminal;
use ll1_format::{Address, Tables};
use ll1_runtime::scanning::Linked;
use ll1_runtime::{Source, Span};
use ll1_tools::untyped::{Part, Pieces};
use std::fmt;

/// Parses a sequence of one rule, in a text that arrives in pieces. It does no input or output of its own.
pub struct Stream<'language> {
    tables: &'language Tables,
    entry: Address,
    buffer: Buffer<'language>,
}

/// A buffer of text holds back the bytes of a character that a piece has cut.
enum Buffer<'language> {
    Text(Pieces<'language, str, Terminal>),
    Bytes(Pieces<'language, [u8], Terminal>),
}

impl<'language> Stream<'language> {
    pub(crate) fn new(tables: &'language Tables, entry: Address) -> Self {
        let buffer = if tables.lexicon.is_bytes {
            Buffer::Bytes(Pieces::new(tables, entry, Terminal::new))
        } else {
            Buffer::Text(Pieces::new(tables, entry, Terminal::new))
        };
        Stream {
            tables,
            entry,
            buffer,
        }
    }

    /// Makes an item of more than so many bytes an error. The default is 16 MiB.
    #[must_use]
    pub fn max_item_size(mut self, bytes: usize) -> Self {
        match &mut self.buffer {
            Buffer::Text(pieces) => pieces.largest_item = bytes,
            Buffer::Bytes(pieces) => pieces.largest_item = bytes,
        }
        self
    }

    /// Adds a piece, which may end anywhere.
    pub fn push(&mut self, piece: &[u8]) {
        match &mut self.buffer {
            Buffer::Text(pieces) => pieces.push(piece),
            Buffer::Bytes(pieces) => pieces.push(piece),
        }
    }

    /// Says that no more will come.
    pub fn finish(&mut self) {
        match &mut self.buffer {
            Buffer::Text(pieces) => pieces.finish(),
            Buffer::Bytes(pieces) => pieces.finish(),
        }
    }

    /// The span of the next item, counted from the start of the stream, once no further text can
    /// change it. After [`Stream::finish`], `None` is the end.
    ///
    /// # Errors
    /// The first error in the text, from then on.
    pub fn next_item(&mut self) -> Result<Option<Span>, Error> {
        match &mut self.buffer {
            Buffer::Text(pieces) => next_span(pieces, self.tables, self.entry),
            Buffer::Bytes(pieces) => next_span(pieces, self.tables, self.entry),
        }
    }
}

fn next_span<S: Source + ?Sized>(
    pieces: &mut Pieces<'_, S, Terminal>,
    tables: &Tables,
    entry: Address,
) -> Result<Option<Span>, Error> {
    pieces.next_item::<Linked, Span>(|buffer, part: Part| {
        let start = part.start.place.offset;
        let base = part.base;
        match part.check(tables, entry, buffer.input()) {
            Ok(end) => Ok((Span::new(base + start, base + end), end)),
            Err(error) => Err(error.map_terminals(|token| Terminal::new(tables, token))),
        }
    })
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
