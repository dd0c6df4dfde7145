//! Parses a sequence of items from a text that arrives in pieces.
//!
//! The buffer holds the text from the last item on. Each byte is read once to find its item's extent,
//! by a search that goes on where the last piece ended, and once by the typed parser.

use super::extent::Part;
use super::plain::plain_item;
use super::search::{Conditions, Outcome, Search};
use crate::parsing::Backend;
use alloc::format;
use alloc::vec::Vec;
use core::borrow::Borrow;
use ll1_format::{Address, Input, Tables, TokenId};
use ll1_runtime::error::{RawError, not_utf8, wide_encoding_error};
use ll1_runtime::input::text::is_continuation;
use ll1_runtime::input::{Location, Locator};
use ll1_runtime::parsing::{Extent, UNKNOWN_CONDITIONS};
use ll1_runtime::scanning::Saved;
use ll1_runtime::{Error, ErrorKind, Source, Span};

const DEFAULT_LARGEST_ITEM: usize = 16 << 20;

/// The most bytes that a character takes in UTF-8.
const LONGEST_CHARACTER: usize = 4;

/// So many bytes at the start of a text are enough to tell UTF-16 or UTF-32.
const ENCODING_SAMPLE: usize = 8;

/// A stream over a buffer of the kind `S`, whose errors have tokens of the type `T`.
pub struct Pieces<'a, S: Source + ?Sized, T> {
    buffer: S::Owned,
    /// What has come after the buffer: a part of a character, or the first bytes that are no text.
    undecoded: Vec<u8>,
    progress: Progress<'a>,
    /// Gives the errors their tokens.
    name: fn(&'a Tables, TokenId) -> T,
    /// The first error, which ends the stream.
    error: Option<Error<T>>,
    /// An item of more bytes is an error.
    pub largest_item: usize,
}

/// All that is known of the buffer. It is a struct of its own, so that it can change while an item's
/// value borrows the buffer.
struct Progress<'a> {
    tables: &'a Tables,
    entry: Address,
    search: Search<'a>,
    /// How many bytes have been dropped from the front of the buffer.
    base: usize,
    /// The location of the buffer's start, once bytes have been dropped.
    location: Option<Location>,
    is_finished: bool,
}

impl<'a, S: Source + ?Sized, T: Clone> Pieces<'a, S, T> {
    /// A stream of the rule at `entry`. `name` gives the errors their tokens.
    pub fn new(tables: &'a Tables, entry: Address, name: fn(&'a Tables, TokenId) -> T) -> Self {
        let progress = Progress {
            tables,
            entry,
            search: Search::new(tables, entry),
            base: 0,
            location: None,
            is_finished: false,
        };
        Pieces {
            buffer: S::from_bytes(Vec::new()),
            undecoded: Vec::new(),
            progress,
            name,
            error: None,
            largest_item: DEFAULT_LARGEST_ITEM,
        }
    }

    /// Adds a piece, which may end anywhere. After the end or an error, it is ignored.
    pub fn push(&mut self, mut piece: &[u8]) {
        if self.progress.is_finished || self.error.is_some() {
            return;
        }
        self.drop_what_is_done();
        // Complete the character that the last piece has cut, one byte at a time.
        while !self.undecoded.is_empty() {
            let Some((&byte, rest)) = piece.split_first() else {
                return;
            };
            if self.undecoded.len() == LONGEST_CHARACTER {
                return;
            }
            self.undecoded.push(byte);
            let left = S::append(&mut self.buffer, &self.undecoded).len();
            self.undecoded.drain(..self.undecoded.len() - left);
            piece = rest;
        }
        let left = S::append(&mut self.buffer, piece);
        self.undecoded.extend(left.iter().take(LONGEST_CHARACTER));
    }

    /// Says that no more text will come.
    pub fn finish(&mut self) {
        self.progress.is_finished = true;
        // Bytes that are no text are an error, and what is before them does not end the text.
        if self.undecoded.is_empty() {
            self.progress.search.finish();
        }
    }

    /// Drops the text that is no longer needed, once that is at least half of the buffer. So each
    /// byte is moved only a few times.
    #[inline]
    fn drop_what_is_done(&mut self) {
        let input = self.buffer.borrow().input();
        if 2 * self.progress.search.item_start() < input.bytes.len() {
            return;
        }
        let earliest = self.progress.search.earliest_needed(input);
        // One character stays, to tell whether the next starts a line.
        let count = (0..earliest).rfind(|&at| !is_continuation(input.bytes[at]));
        match count {
            Some(count) if count > 0 && 2 * count >= input.bytes.len() => self.drop_front(count),
            _ => {}
        }
    }

    #[inline(never)]
    fn drop_front(&mut self, count: usize) {
        let bytes = self.buffer.borrow().as_ref();
        let progress = &mut self.progress;
        progress.search.drop_front(&bytes[..count]);
        progress.location = Some(progress.locator(bytes).locate(count));
        progress.base += count;
        S::drop_front(&mut self.buffer, count);
    }

    /// Finds the next item, and has `parse` read it. That function gives a value and the end of the
    /// item's last token, or an error that is not yet located. Conditions that read a state are
    /// guessed.
    #[inline]
    pub fn next_item<'input, B: Backend, V>(
        &'input mut self,
        parse: impl FnOnce(&'input S, Part) -> Result<(V, usize), Error<T>>,
    ) -> Result<Option<V>, Error<T>> {
        self.next_item_with::<B, (), V>(
            (),
            |(), _, token, span| UNKNOWN_CONDITIONS(token, span),
            |(), source, part| parse(source, part),
        )
    }

    /// Like [`Pieces::next_item`], for a rule whose conditions read `states`. `holds` evaluates the
    /// condition of a token on a span of the input, if it can.
    #[inline]
    pub fn next_item_with<'input, B: Backend, States, V>(
        &'input mut self,
        states: States,
        holds: impl Fn(&States, Input<'_>, TokenId, Span) -> Option<bool>,
        parse: impl FnOnce(States, &'input S, Part) -> Result<(V, usize), Error<T>>,
    ) -> Result<Option<V>, Error<T>> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        self.drop_what_is_done();
        let source: &S = self.buffer.borrow();
        let input = source.input();
        let progress = &mut self.progress;

        let result = if let Some(part) = progress.find_plain_item::<B>(input, self.largest_item) {
            parse(states, source, part).map(|(value, _)| Some(value))
        } else {
            let conditions = |token, span| holds(&states, input, token, span);
            match progress.search(input, &self.undecoded, self.largest_item, &conditions) {
                Ok(Some(part)) => progress.take(input, part, |part| parse(states, source, part)),
                Ok(None) => Ok(None),
                Err(error) => Err(error.map_terminals(|token| (self.name)(progress.tables, token))),
            }
        };
        result.map_err(|error| {
            let located = progress.locate(error, input.bytes);
            self.error.insert(located).clone()
        })
    }
}

impl Progress<'_> {
    /// The next item, if the fast path can find it. The search is moved past it.
    #[inline]
    fn find_plain_item<B: Backend>(&mut self, input: Input<'_>, largest: usize) -> Option<Part> {
        let start = self.search.offset_for_fast_path()?;
        let item = plain_item::<B>(self.tables, self.entry, input.bytes, start)?;
        let span = Span::new(start, item.end);
        if span.len() > largest {
            return None;
        }
        self.search.move_past_plain_item(span, item.next_start);
        Some(Part {
            start: Saved::at(start),
            extent: Extent {
                taken: item.end,
                end: Some(item.end),
                seen: item.end,
            },
            base: self.base,
        })
    }

    /// The next item, once no further text can change it. `undecoded` comes after `input`, and an
    /// item may have up to `largest` bytes.
    #[inline(never)]
    fn search(
        &mut self,
        input: Input<'_>,
        undecoded: &[u8],
        largest: usize,
        conditions: Conditions<'_>,
    ) -> Result<Option<Part>, RawError> {
        let outcome = self.search.run(input, conditions);
        self.search.check_work()?;
        match outcome {
            Outcome::End => Ok(None),
            Outcome::Stray => Err(self.search.stray_token_error(input)),
            Outcome::Waiting => {
                self.check_size(input.bytes.len(), largest)?;
                self.check_encoding(input.bytes, undecoded)?;
                Ok(None)
            }
            Outcome::Item => {
                let extent = self.search.extent(input);
                self.search.check_work()?;
                self.check_size(extent.taken, largest)?;
                Ok(Some(Part {
                    start: self.search.save_first_token(extent),
                    extent,
                    base: self.base,
                }))
            }
        }
    }

    /// Has `parse` read the item that the search has found, and moves past it.
    #[inline]
    fn take<V, T>(
        &mut self,
        input: Input<'_>,
        part: Part,
        parse: impl FnOnce(Part) -> Result<(V, usize), Error<T>>,
    ) -> Result<Option<V>, Error<T>> {
        let start = part.start.place.offset;
        let (value, end) = parse(part)?;
        // An item without text would be given again and again.
        if end <= start {
            return Err(Error::unexplained(end));
        }
        self.search.move_past_item(input, end);
        Ok(Some(value))
    }

    /// Fails if the present item, which reaches at least to `end`, has more than `largest` bytes.
    fn check_size(&self, end: usize, largest: usize) -> Result<(), RawError> {
        let start = self.search.item_start();
        if end.saturating_sub(start) <= largest {
            return Ok(());
        }
        let message = format!(
            "this item is longer than the {largest} bytes that the stream's `max_item_size` allows"
        );
        let span = Span::new(start, start);
        Err(Error::of_kind(ErrorKind::TooLarge, span, message))
    }

    /// Fails if the `undecoded` bytes after the buffer can never be a character.
    fn check_encoding(&self, buffer: &[u8], undecoded: &[u8]) -> Result<(), RawError> {
        let Some(&first_byte) = undecoded.first() else {
            return Ok(());
        };
        let is_invalid = core::str::from_utf8(undecoded).is_err_and(|e| e.error_len().is_some());
        // The byte after an invalid one may show the encoding.
        let is_certain = self.is_finished || (is_invalid && undecoded.len() > 1);
        if !is_certain {
            return Ok(());
        }
        if self.base == 0 {
            let sample = [&buffer[..buffer.len().min(ENCODING_SAMPLE)], undecoded].concat();
            if let Some(error) = wide_encoding_error(&sample) {
                return Err(error);
            }
        }
        Err(not_utf8(first_byte, buffer.len()))
    }

    fn locator<'b>(&self, buffer: &'b [u8]) -> Locator<'b> {
        match self.location {
            Some(location) => Locator::resumed(buffer, location),
            None => Locator::new(buffer),
        }
    }

    /// Gives `error` its span, line and column in the whole text.
    #[cold]
    fn locate<T>(&self, error: Error<T>, buffer: &[u8]) -> Error<T> {
        // An action sees spans in the whole text. Every other error has its span in the buffer.
        let shift = match error.kind() {
            ErrorKind::Action => 0,
            _ => self.base,
        };
        let span = Span::new(error.span().start() + shift, error.span().end() + shift);
        let start_in_buffer = span.start().saturating_sub(self.base);
        error
            .moved_to(Span::new(start_in_buffer, start_in_buffer))
            .locate_with(&mut self.locator(buffer))
            .moved_to(span)
    }
}
