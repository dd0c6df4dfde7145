//! Lets one scanner serve a stream, whose buffer grows at the end and shrinks at the front.

use super::dead_ends::DeadEnds;
use super::place::{Layout, Place, Saved};
use super::scanner::Scanner;
use crate::cactus::Top;
use crate::input::BYTE_ORDER_MARK;
use alloc::vec::Vec;
use ll1_format::{Input, Tables};

impl Scanner<'_> {
    /// This scanner for another `input`. Between the pieces of a stream that is the empty input, and
    /// otherwise the earlier input with more at its end. `tables` are the scanner's own, given again
    /// for their longer lifetime.
    pub fn with_input<'b>(self, tables: &'b Tables, input: Input<'b>) -> Scanner<'b> {
        Scanner {
            tables,
            input,
            modes: self.modes,
            layout: self.layout,
            is_open_ended: self.is_open_ended,
            keeps_places: self.keeps_places,
            dead_ends: self.dead_ends,
            runaways: Vec::new(),
            awaiting: self.awaiting,
            has_line_feed: self.has_line_feed,
        }
    }

    /// Lets `read` scan as if the text ended at `end`. The places that it finds stay valid afterwards.
    pub fn up_to<T>(&mut self, end: usize, read: impl FnOnce(&mut Scanner<'_>) -> T) -> T {
        let mut shortened = Scanner::new(self.tables, self.input.prefix(end));
        shortened.keeps_places = true;
        shortened.has_line_feed = self.has_line_feed;
        shortened.modes = core::mem::take(&mut self.modes);
        shortened.layout = core::mem::take(&mut self.layout);
        let result = read(&mut shortened);
        self.modes = shortened.modes;
        self.layout = shortened.layout;
        result
    }

    /// The place at which the text starts, or `None` while more text could change that. Unlike
    /// `Place::at(self.start())`, it stays right when the front of the input is dropped.
    pub fn first_place(&mut self) -> Option<Place> {
        if self.awaits_more() {
            let bytes = self.input.bytes;
            if bytes.len() < BYTE_ORDER_MARK.len() && BYTE_ORDER_MARK.starts_with(bytes) {
                return None;
            }
            let preamble = self.stepper_at(self.preamble_start());
            let stop = self.dead_ends.explore(preamble).stop;
            if self.is_waiting(stop) {
                return None;
            }
        }
        let mut place = Place::at(self.start());
        if self.lexicon().indentation.is_some() {
            place.layout = self.push_layout(Top::EMPTY, Layout::Fresh(place.offset));
        }
        Some(place)
    }

    /// Copies what another scanner needs to go on from `place`, if that scanner closes no more than
    /// `depth` modes, levels and brackets. So the cost does not depend on how many are open.
    pub fn save(&self, place: Place, depth: usize) -> Saved {
        let (modes, top_mode) = self.modes.copy_top(place.modes, depth);
        let (layout, top_layout) = self.layout.copy_top(place.layout, depth);
        let place = Place {
            offset: place.offset,
            modes: top_mode,
            layout: top_layout,
        };
        Saved {
            place,
            modes,
            layout,
        }
    }

    /// How many entries the scanner's stacks take, for all places together.
    pub fn stack_size(&self) -> usize {
        self.modes.size() + self.layout.size()
    }

    /// Gives up every place but `place`, and returns what stands for it from now on.
    pub fn keep_only(&mut self, place: Place) -> Place {
        let kept = self.save(place, usize::MAX);
        self.modes = kept.modes;
        self.layout = kept.layout;
        kept.place
    }

    /// The first offset that is still needed to go on from `place`. An open mode or level refers to
    /// the text that opened it, so then all of the input is needed.
    pub fn earliest_needed(&self, place: Place) -> usize {
        if self.open_mode(place).depth > 0 {
            return 0;
        }
        match self.layout.peek(place.layout) {
            Some((Layout::Fresh(start), Top::EMPTY)) => start,
            Some((_, Top::EMPTY)) | None => place.offset,
            Some(_) => 0,
        }
    }

    /// Adjusts to an input that loses the bytes `dropped` at its front, which must lie before
    /// [`Scanner::earliest_needed`]. Only `place` is kept, and what stands for it is returned.
    pub fn drop_front(&mut self, dropped: &[u8], place: Place) -> Place {
        debug_assert!(dropped.len() <= self.earliest_needed(place));
        if self.has_line_feed != Some(true) && dropped.contains(&b'\n') {
            self.has_line_feed = Some(true);
        }
        self.dead_ends = DeadEnds::new();
        if let Some(awaiting) = &mut self.awaiting {
            awaiting.malformed = None;
        }
        let mut place = self.keep_only(place);
        place.offset -= dropped.len();
        if let Some((Layout::Fresh(start), below)) = self.layout.peek(place.layout) {
            place.layout = self.push_layout(below, Layout::Fresh(start - dropped.len()));
        }
        place
    }
}
