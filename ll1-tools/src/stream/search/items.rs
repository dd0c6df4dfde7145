//! Takes a search from one item of a stream to the next, and frees what the earlier items have used.

use super::{Item, Previous, Search};
use crate::stream::guesses::Guesses;
use ll1_format::Input;
use ll1_runtime::Span;
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::{Config, Engine, Rejection, Text, UNKNOWN_CONDITIONS, syntax_error};
use ll1_runtime::scanning::{CutOff, Linked, Place, Scanner};

/// The scanner's stacks may hold this many unused entries, besides as many as are in use.
const SPARE_STACK_SIZE: usize = 256;

/// The text of an item that the fast path has found is kept until so much trivia has followed it.
const LONGEST_PAUSE: usize = 64 << 10;

impl Search<'_> {
    /// Begins the next item, after the typed parser has ended the present one at `end`.
    pub fn move_past_item(&mut self, input: Input<'_>, end: usize) {
        let reached = self.item.reached;
        let searched_end = reached.last_token.map(|last| last.span.end());
        let (config, mut place) = if searched_end != Some(end) {
            self.with_scanner(input, |search, scanner| search.reread_item(scanner, end))
        } else if self.tables.lexicon.has_fixed_boundaries {
            (reached.config, self.item.next)
        } else {
            // What this item has skipped after its last token may be a token for the next.
            (reached.config, reached.place)
        };
        self.engine.frames.freeze(config.stack);
        self.previous = Previous::Searched(config);

        if self.guesses.reach_past(place.offset) {
            self.guesses.end_search(reached);
        } else {
            self.guesses = Guesses::default();
            if self.scanner.stack_size() > 2 * self.live_stack_size + SPARE_STACK_SIZE {
                place = self.scanner.keep_only(place);
                self.live_stack_size = self.scanner.stack_size();
            }
        }
        self.item = Item::new(self.entry, place);
    }

    /// The state and the place after the present item, which a condition has ended at `end` and not
    /// where the search had guessed. Wrong guesses may have opened the wrong modes, so the item is
    /// read again as if the text ended there. That makes the engine guess what lets it end.
    fn reread_item(&mut self, scanner: &mut Scanner<'_>, end: usize) -> (Config, Place) {
        let mut place = self.item.first.unwrap_or(self.item.origin);
        let mut config = Config::new(self.entry);
        // The guesses of this engine would mislead the search.
        let mut guesser = Engine::new(self.tables);
        let mut guessers_config = config;
        scanner.up_to(end, |scanner| {
            while place.offset < end {
                let text = Text {
                    scanner,
                    automaton: &mut Linked,
                    place: &mut place,
                    conditions: UNKNOWN_CONDITIONS,
                };
                let (token, token_end) = guesser.read(guessers_config, text, None);
                let Ok(after) = guesser.after(guessers_config, token) else {
                    break;
                };
                guessers_config = after;
                config = self.engine.after(config, token).unwrap_or(config);
                scanner.pass(&Linked, &mut place, (token, token_end));
            }
        });
        place.offset = end;

        // The item may also have taken DEDENTs, which stand before the next line's first token.
        loop {
            let mut after = place;
            let (start, (token, token_end)) = scanner.take_token(&mut after);
            let is_certain = scanner.take_cut_off() == CutOff::Nothing;
            if !is_certain || token_end > start.offset || !self.tables.lexicon.is_layout(token) {
                return (config, place);
            }
            let Ok(next_config) = self.engine.after(config, token) else {
                return (config, place);
            };
            config = next_config;
            place = after;
        }
    }

    /// The offset from which the fast path may look for the next item. There is none while the
    /// search is in the middle of an item or of a long match.
    #[inline]
    pub fn offset_for_fast_path(&self) -> Option<usize> {
        let offset = self.item.next.offset;
        if !self.is_started || self.item.first.is_some() || self.scanner.is_in_dead_end(offset) {
            return None;
        }
        Some(offset)
    }

    /// Begins the next item at `next_start`, after the fast path has found an item at `span`.
    #[inline]
    pub fn move_past_plain_item(&mut self, span: Span, next_start: usize) {
        self.previous = Previous::Plain(span);
        self.item = Item::new(self.entry, Place::at(next_start));
    }

    /// The error for the outcome [`Outcome::Stray`](super::Outcome::Stray).
    #[cold]
    pub fn stray_token_error(&mut self, input: Input<'_>) -> RawError {
        let Some((found, refusal)) = self.item.refused else {
            return RawError::unexplained(self.item_start());
        };
        self.reread_plain_item(input);
        // A new item could have begun, or the text could have ended.
        let before_item = Config::new(self.entry);
        let before_end = Config::new(self.tables.program.op(self.entry).next());
        let after_previous = match self.previous {
            Previous::Searched(config) => config,
            Previous::None | Previous::Plain(_) => before_item,
        };
        self.with_scanner(input, |search, scanner| {
            let configs = [after_previous, before_item, before_end];
            let allows = |token| scanner.allows(found.place, token);
            let rejection = Rejection::new(&mut search.engine, &configs, refusal, &allows);
            syntax_error(scanner, found, rejection)
        })
    }

    /// If the fast path has found the previous item, this feeds that item to the engine.
    fn reread_plain_item(&mut self, input: Input<'_>) {
        let Previous::Plain(span) = self.previous else {
            return;
        };
        let mut scanner = Scanner::new(self.tables, input.prefix(span.end()));
        let mut place = Place::at(span.start());
        let mut config = Config::new(self.entry);
        while place.offset < span.end() {
            let (_, (token, _)) = scanner.take_token(&mut place);
            match self.engine.after(config, token) {
                Ok(after) => config = after,
                Err(_) => break,
            }
        }
        self.engine.frames.freeze(config.stack);
        self.previous = Previous::Searched(config);
    }

    /// The first offset of the input that is still needed. While an item is being searched for, all
    /// of the input is.
    #[inline]
    pub fn earliest_needed(&mut self, input: Input<'_>) -> usize {
        if !self.is_started || self.item.first.is_some() {
            return 0;
        }
        if let Previous::Plain(span) = self.previous {
            // Reading the item again pays only if that frees more text than the item has.
            if self.item.next.offset - span.end() <= span.len().max(LONGEST_PAUSE) {
                return span.start();
            }
            self.reread_plain_item(input);
        }
        self.scanner.earliest_needed(self.item.next)
    }

    /// Adjusts to an input that loses the bytes `dropped` at its front. They must lie before
    /// [`Search::earliest_needed`].
    pub fn drop_front(&mut self, dropped: &[u8]) {
        let count = dropped.len();
        if let Previous::Plain(span) = &mut self.previous {
            *span = Span::new(span.start() - count, span.end() - count);
        }
        self.guesses = Guesses::default();
        self.engine.forget_guesses();
        let place = self.scanner.drop_front(dropped, self.item.next);
        self.item = Item::new(self.entry, place);
    }
}
