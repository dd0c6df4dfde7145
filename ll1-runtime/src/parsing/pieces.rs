//! Parses a row of items from a text that arrives in pieces.
//!
//! The buffer holds the text from the last item on. Each byte is read once to find the item's extent, by a search
//! that goes on where the last piece ended, and once by the typed parser.

use super::cursor::Parser;
use super::extent::{Extent, Search};
use crate::error::{not_utf8, wide_encoding_error};
use crate::input::text::is_continuation;
use crate::input::{Location, Locator};
use crate::scanning::{Compiled, Parsed, Saved, Scanner};
use crate::{Error, ErrorKind, Source, Span};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::vec::Vec;
use core::borrow::Borrow;
use ll1_format::Address;

const DEFAULT_LARGEST_ITEM: usize = 16 << 20;
/// The last item is kept for the sake of an error's expected set, unless so much skipped text has come since.
const LONGEST_PAUSE: usize = 64 << 10;

pub struct Pieces<G: Compiled> {
    buffer: <G::Source as ToOwned>::Owned,
    /// What has come after the buffer: a part of a character, or the first bytes that are no text.
    undecoded: Vec<u8>,
    progress: Progress,
    pub largest_item: usize,
}

/// All that is known of the buffer. It is apart, so that a value can borrow the one while the other changes.
struct Progress {
    entry: Address,
    /// How many bytes have been dropped, and the location after them.
    base: usize,
    location: Option<Location>,
    /// Where the next item is looked for; none until it is known where the text starts.
    next: Option<Saved>,
    search: Option<Search>,
    /// Where the last item started, and its end.
    previous: Option<(Saved, usize)>,
    is_finished: bool,
    error: Option<Error>,
}

/// An item that is all there.
struct Ready {
    start: Saved,
    extent: Extent,
}

impl<G: Compiled> Pieces<G> {
    pub fn new(entry: Address) -> Self {
        let progress = Progress {
            entry,
            base: 0,
            location: None,
            next: None,
            search: None,
            previous: None,
            is_finished: false,
            error: None,
        };
        Pieces {
            buffer: G::Source::from_bytes(Vec::new()),
            undecoded: Vec::new(),
            progress,
            largest_item: DEFAULT_LARGEST_ITEM,
        }
    }

    pub fn push(&mut self, mut piece: &[u8]) {
        if self.progress.is_finished || self.progress.error.is_some() {
            return;
        }
        self.drop_what_is_done();
        while let (1..4, [byte, rest @ ..]) = (self.undecoded.len(), piece) {
            self.undecoded.push(*byte);
            let left = G::Source::append(&mut self.buffer, &self.undecoded).len();
            self.undecoded.drain(..self.undecoded.len() - left);
            piece = rest;
        }
        if self.undecoded.is_empty() {
            self.undecoded
                .extend(G::Source::append(&mut self.buffer, piece).iter().take(4));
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
        G::Source::drop_front(&mut self.buffer, count);
    }

    #[inline]
    pub fn next_item<'input, T>(
        &'input mut self,
        rule: impl FnOnce(&mut Parser<'input, G>) -> Parsed<T>,
    ) -> Result<Option<T>, Error> {
        let (source, progress): (&G::Source, _) = (self.buffer.borrow(), &mut self.progress);
        progress.error.clone().map_or(Ok(()), Err)?;
        let item = progress
            .find::<G>(source, &self.undecoded, self.largest_item)
            .and_then(|ready| {
                let Some(Ready { start, extent }) = ready else {
                    return Ok(None);
                };
                let (value, end) = Parser::<G>::part(
                    source,
                    progress.entry,
                    start.clone(),
                    extent,
                    progress.base,
                    rule,
                )?;
                if end <= start.place.offset {
                    return Err(Error::unexplained(end));
                }
                if extent.end != Some(end) {
                    // A condition has ended it earlier than the tables did.
                    let mut next = start.clone();
                    next.place.offset = end;
                    progress.next = Some(next);
                }
                progress.previous = Some((start, end));
                Ok(Some(value))
            });
        item.map_err(|error| progress.fail(error, source.as_ref()))
    }
}

impl Progress {
    fn locator<'a>(&self, bytes: &'a [u8]) -> Locator<'a> {
        self.location.map_or_else(
            || Locator::new(bytes),
            |location| Locator::resumed(bytes, location),
        )
    }

    /// Locates `error` in the whole text, and keeps it.
    #[cold]
    fn fail(&mut self, error: Error, bytes: &[u8]) -> Error {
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
        self.error.insert(located.moved_to(whole)).clone()
    }

    #[inline]
    fn find<G: Compiled>(
        &mut self,
        source: &G::Source,
        undecoded: &[u8],
        largest: usize,
    ) -> Result<Option<Ready>, Error> {
        if let Some(next) = self.next.as_mut().filter(|_| self.search.is_none()) {
            let found = Extent::of_plain_item::<G>(self.entry, source.as_ref(), next.place.offset);
            if let Some((extent, after)) =
                found.filter(|found| found.0.taken - next.place.offset <= largest)
            {
                return Ok(Some(Ready {
                    start: core::mem::replace(next, Saved::at(after)),
                    extent,
                }));
            }
        }
        self.search_on::<G>(source, undecoded, largest)
    }

    #[inline(never)]
    fn search_on<G: Compiled>(
        &mut self,
        source: &G::Source,
        undecoded: &[u8],
        largest: usize,
    ) -> Result<Option<Ready>, Error> {
        let (tables, input, length) = (G::tables(), source.input(), source.as_ref().len());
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
            (Some(start), _) => Ok(Some(Ready { start, extent })),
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
    fn encoding_error(&self, bytes: &[u8], undecoded: &[u8]) -> Option<Error> {
        let first = *undecoded.first()?;
        let is_wrong = self.is_finished
            || core::str::from_utf8(undecoded)
                .is_err_and(|error| error.error_len().is_some() && undecoded.len() > 1);
        let wide = wide_encoding_error(&[&bytes[..bytes.len().min(8)], undecoded].concat())
            .filter(|_| self.base == 0);
        is_wrong.then(|| wide.unwrap_or_else(|| not_utf8(first, bytes.len())))
    }
}
