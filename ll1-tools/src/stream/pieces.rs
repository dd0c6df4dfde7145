//! Parses a row of items from a text that arrives in pieces.
//!
//! The buffer holds the text from the last item on. Each byte is read once to find the item's extent, by a search
//! that goes on where the last piece ended, and once by the typed parser.

use super::extent::{Part, Search, plain_item};
use crate::parsing::Backend;
use alloc::format;
use alloc::vec::Vec;
use core::borrow::Borrow;
use ll1_format::{Address, Input, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::error::{not_utf8, wide_encoding_error};
use ll1_runtime::input::text::is_continuation;
use ll1_runtime::input::{Location, Locator};
use ll1_runtime::scanning::{Saved, Scanner};
use ll1_runtime::{Error, ErrorKind, Source, Span};

const DEFAULT_LARGEST_ITEM: usize = 16 << 20;
/// The last item is kept for the sake of an error's expected set, unless so much skipped text has come since.
const LONGEST_PAUSE: usize = 64 << 10;

/// A stream over a buffer of the kind `S`, whose errors have tokens of the type `T`.
pub struct Pieces<'a, S: Source + ?Sized, T> {
    buffer: S::Owned,
    name: fn(&'a Tables, TokenId) -> T,
    /// The first error, which ends the stream.
    error: Option<Error<T>>,
    /// What has come after the buffer: a part of a character, or the first bytes that are no text.
    undecoded: Vec<u8>,
    progress: Progress<'a>,
    pub largest_item: usize,
}

/// All that is known of the buffer. It is apart, so that a value can borrow the one while the other changes.
struct Progress<'a> {
    tables: &'a Tables,
    entry: Address,
    /// How many bytes have been dropped, and the location after them.
    base: usize,
    location: Option<Location>,
    /// Where the next item is looked for; none until it is known where the text starts.
    next: Option<Saved>,
    search: Option<Search<'a>>,
    /// Where the last item started, and its end.
    previous: Option<(Saved, usize)>,
    is_finished: bool,
}

impl<'a, S: Source + ?Sized, T: Clone> Pieces<'a, S, T> {
    /// `name` gives the errors their tokens.
    pub fn new(tables: &'a Tables, entry: Address, name: fn(&'a Tables, TokenId) -> T) -> Self {
        let progress = Progress {
            tables,
            entry,
            base: 0,
            location: None,
            next: None,
            search: None,
            previous: None,
            is_finished: false,
        };
        Pieces {
            name,
            error: None,
            buffer: S::from_bytes(Vec::new()),
            undecoded: Vec::new(),
            progress,
            largest_item: DEFAULT_LARGEST_ITEM,
        }
    }

    pub fn push(&mut self, mut piece: &[u8]) {
        if self.progress.is_finished || self.error.is_some() {
            return;
        }
        self.drop_what_is_done();
        while let (1..4, [byte, rest @ ..]) = (self.undecoded.len(), piece) {
            self.undecoded.push(*byte);
            let left = S::append(&mut self.buffer, &self.undecoded).len();
            self.undecoded.drain(..self.undecoded.len() - left);
            piece = rest;
        }
        if self.undecoded.is_empty() {
            self.undecoded
                .extend(S::append(&mut self.buffer, piece).iter().take(4));
        }
    }

    pub fn finish(&mut self) {
        self.progress.is_finished = true;
    }

    /// Moves the rest to the front once that is no more than what goes, so each byte moves a few times at most.
    fn drop_what_is_done(&mut self) {
        let (progress, bytes) = (&mut self.progress, self.buffer.borrow().as_ref());
        // An item that began late in the buffer is searched for again, which costs no more than what goes.
        let restarts = |search: &mut Search| {
            search
                .first
                .as_ref()
                .is_some_and(|first| 4 * first.earliest() > 3 * bytes.len())
        };
        if let Some(search) = progress
            .search
            .take_if(|search| bytes.len() > LONGEST_PAUSE && restarts(search))
        {
            progress.next = search.first;
        }
        let is_in_item = progress
            .search
            .as_ref()
            .is_some_and(|search| search.first.is_some());
        let Some(next) = progress
            .search
            .as_mut()
            .map(|search| &mut search.next)
            .or(progress.next.as_mut())
            .filter(|_| !is_in_item)
        else {
            return;
        };
        progress
            .previous
            .take_if(|(_, end)| next.place.offset.saturating_sub(*end) > LONGEST_PAUSE);
        let earliest = progress
            .previous
            .as_ref()
            .map_or(usize::MAX, |previous| previous.0.earliest())
            .min(next.earliest());
        // One character stays, to tell whether the next starts a line.
        let count = (0..earliest)
            .rfind(|&at| !is_continuation(bytes[at]))
            .unwrap_or(0);
        if count == 0 || count < bytes.len() - count {
            return;
        }
        next.shift(count);
        progress.previous.iter_mut().for_each(|(start, end)| {
            start.shift(count);
            *end -= count
        });
        progress
            .search
            .iter_mut()
            .for_each(|search| search.automaton.shift(count));
        progress.location = Some(progress.locator(bytes).locate(count));
        progress.base += count;
        S::drop_front(&mut self.buffer, count);
    }

    /// Finds the next item, and has `parse` read it. That gives a value and the end of the item's
    /// last token, or an error that is not yet located.
    #[inline]
    pub fn next_item<'input, B: Backend, V>(
        &'input mut self,
        parse: impl FnOnce(&'input S, Part) -> Result<(V, usize), Error<T>>,
    ) -> Result<Option<V>, Error<T>> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        let source: &S = self.buffer.borrow();
        let progress = &mut self.progress;
        let item = match progress.find::<B>(source.input(), &self.undecoded, self.largest_item) {
            Ok(Some(part)) => progress.take(part, |part| parse(source, part)).map(Some),
            Ok(None) => Ok(None),
            Err(error) => Err(error.map_terminals(|token| (self.name)(progress.tables, token))),
        };
        item.map_err(|error| {
            self.error
                .insert(progress.locate(error, source.as_ref()))
                .clone()
        })
    }
}

impl Progress<'_> {
    /// Has `parse` read the item `part`, and moves past it.
    #[inline]
    fn take<V, T>(
        &mut self,
        part: Part,
        parse: impl FnOnce(Part) -> Result<(V, usize), Error<T>>,
    ) -> Result<V, Error<T>> {
        let start = part.start.clone();
        let expected_end = part.extent.end;
        let (value, end) = parse(part)?;
        if end <= start.place.offset {
            return Err(Error::unexplained(end));
        }
        if expected_end != Some(end) {
            // A condition has ended it earlier than the tables did.
            let mut next = start.clone();
            next.place.offset = end;
            self.next = Some(next);
        }
        self.previous = Some((start, end));
        Ok(value)
    }

    fn locator<'a>(&self, bytes: &'a [u8]) -> Locator<'a> {
        self.location.map_or_else(
            || Locator::new(bytes),
            |location| Locator::resumed(bytes, location),
        )
    }

    /// Locates `error` in the whole text.
    #[cold]
    fn locate<T>(&self, error: Error<T>, bytes: &[u8]) -> Error<T> {
        let (own, shift) = (
            error.span(),
            if error.kind() == ErrorKind::Action {
                0
            } else {
                self.base
            },
        );
        let whole = Span::new(own.start() + shift, own.end() + shift);
        let located = error
            .moved_to(Span::new(whole.start().saturating_sub(self.base), 0))
            .locate_with(&mut self.locator(bytes));
        located.moved_to(whole)
    }

    #[inline]
    fn find<B: Backend>(
        &mut self,
        input: Input<'_>,
        undecoded: &[u8],
        largest: usize,
    ) -> Result<Option<Part>, RawError> {
        if let Some(next) = self.next.as_mut().filter(|_| self.search.is_none()) {
            let found = plain_item::<B>(self.tables, self.entry, input.bytes, next.place.offset);
            if let Some((extent, after)) =
                found.filter(|found| found.0.taken - next.place.offset <= largest)
            {
                return Ok(Some(Part {
                    base: self.base,
                    start: core::mem::replace(next, Saved::at(after)),
                    extent,
                }));
            }
        }
        self.search_on(input, undecoded, largest)
    }

    #[inline(never)]
    fn search_on(
        &mut self,
        input: Input<'_>,
        undecoded: &[u8],
        largest: usize,
    ) -> Result<Option<Part>, RawError> {
        let tables = self.tables;
        let length = input.bytes.len();
        let is_all_there = self.is_finished && undecoded.is_empty();
        if self.next.is_none() && self.search.is_none() {
            let scanner = Scanner::new(tables, input);
            self.next = (is_all_there || !scanner.is_start_unfinished())
                .then(|| Saved::at(scanner.start()));
        }
        self.search = self
            .search
            .take()
            .or_else(|| Some(Search::new(tables, self.entry, self.next.take()?)));
        let extent = self.search.as_mut().and_then(|search| {
            search.automaton.is_off = is_all_there;
            search.run(input)
        });
        let start = self.search.as_ref().map_or(0, |search| {
            search.first.as_ref().unwrap_or(&search.next).place.offset
        });
        if extent
            .map_or(length, |extent| extent.taken)
            .saturating_sub(start)
            > largest
        {
            let message = format!(
                "this item is longer than the {largest} bytes that the stream's `max_item_size` allows"
            );
            return Err(Error::of_kind(
                ErrorKind::TooLarge,
                Span::new(start, start),
                message,
            ));
        }
        let Some((extent, mut search)) =
            extent.and_then(|extent| Some((extent, self.search.take()?)))
        else {
            return self
                .encoding_error(input.bytes, undecoded)
                .map_or(Ok(None), Err);
        };
        self.next = search
            .after_last
            .take()
            .or_else(|| Some(search.next.clone()));
        match (search.first.take(), search.refused) {
            (Some(start), _) => Ok(Some(Part {
                base: self.base,
                start,
                extent,
            })),
            (None, Some(refused)) if refused.0.token != tables.end() => {
                let mut earlier = Search::new(
                    tables,
                    self.entry,
                    self.previous
                        .take()
                        .map_or(search.next.clone(), |previous| previous.0),
                );
                earlier.automaton.is_off = true;
                earlier.run(input);
                Err(earlier.error_after(self.entry, input, search.next, refused))
            }
            (None, _) => Ok(None),
        }
    }

    /// The error for bytes after the buffer that can never be a character.
    fn encoding_error(&self, bytes: &[u8], undecoded: &[u8]) -> Option<RawError> {
        let first = *undecoded.first()?;
        let is_wrong = self.is_finished
            || core::str::from_utf8(undecoded)
                .is_err_and(|error| error.error_len().is_some() && undecoded.len() > 1);
        let wide = wide_encoding_error(&[&bytes[..bytes.len().min(8)], undecoded].concat())
            .filter(|_| self.base == 0);
        is_wrong.then(|| wide.unwrap_or_else(|| not_utf8(first, bytes.len())))
    }
}
