//! Finds how far one item after another goes, by the tables and without running an action.
//!
//! The search feeds tokens to an engine until one is refused. If the end of the text cuts a token
//! off, the search stops before that token, and goes on from there when more has arrived. One scanner
//! serves all pieces and items, so that no long match is read twice.

mod items;

use super::guesses::{Guesses, LastToken, Waypoint};
use core::cell::Cell;
use ll1_format::{Address, Input, Lexeme, Tables, TokenId};
use ll1_runtime::Span;
use ll1_runtime::error::RawError;
use ll1_runtime::input::text::first_char;
use ll1_runtime::parsing::{Config, Engine, Extent, Found, Refusal, Text};
use ll1_runtime::scanning::{CutOff, Linked, Place, Saved, Scanner};

/// To guess a condition, the engine may read far ahead. If the end of the text cuts that off after
/// more than this many bytes, it is tried again only once there is twice as much text.
const LONGEST_EAGER_GUESS: usize = 256;

/// The typed parser may look at this many more entries of the scanner's stacks than its item closes.
/// It scans a few tokens ahead, and a DEDENT looks at the next outer level.
const SPARE_DEPTH: usize = 16;

/// Trying a token can return from every open rule. After a token that leaves more rules open than
/// this, the search waits for the next token without asking whether any can come.
const DEEPEST_TRIAL: u32 = 256;

const NO_INPUT: Input<'static> = Input {
    bytes: &[],
    text: "",
};

/// Tells whether the `#[when]` of a token holds for the text at a span, or gives `None` if that has to
/// be guessed.
pub type Conditions<'a> = &'a dyn Fn(TokenId, Span) -> Option<bool>;

/// How a run of the search has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// More text is needed.
    Waiting,
    /// An item has begun, and it is certain how far it goes. It may be unable to end there.
    Item,
    /// The text has ended after the last item.
    End,
    /// The next token starts no item.
    Stray,
}

/// The search for one item.
struct Item {
    /// Where the search began.
    origin: Place,
    /// Where the item's first token starts, once there is one.
    first: Option<Place>,
    /// The state after the last token.
    reached: Waypoint,
    /// Where the next token is looked for. It may have moved over trivia since the last token.
    next: Place,
    token_count: usize,
    /// Whether the search has guessed a condition.
    has_guessed: bool,
    /// The search does not go on before the input has this length, or is finished.
    retry_length: usize,
    /// Whether some token can come after the last, if that has been worked out.
    can_go_on: Option<bool>,
    /// The token that has been refused, and why.
    refused: Option<(Found, Refusal)>,
}

impl Item {
    fn new(entry: Address, place: Place) -> Item {
        Item {
            origin: place,
            first: None,
            reached: Waypoint {
                config: Config::new(entry),
                place,
                last_token: None,
            },
            next: place,
            token_count: 0,
            has_guessed: false,
            retry_length: 0,
            can_go_on: None,
            refused: None,
        }
    }
}

/// The item before the one that is searched for. An error after it also lists the tokens with which
/// that item could have gone on.
#[derive(Clone, Copy)]
enum Previous {
    None,
    /// The engine's state at its end.
    Searched(Config),
    /// Its span, if the fast path has found it.
    Plain(Span),
}

pub(super) struct Search<'a> {
    tables: &'a Tables,
    entry: Address,
    engine: Engine<'a>,
    /// It has no input between two runs.
    scanner: Scanner<'a>,
    /// Whether it is known where the text starts. Until then, the places of `item` mean nothing.
    is_started: bool,
    /// Whether other items may follow the present one, so that waypoints are worth noting.
    has_later_items: bool,
    item: Item,
    previous: Previous,
    guesses: Guesses,
    /// The size of the scanner's stacks when they last held only what was in use.
    live_stack_size: usize,
}

impl<'a> Search<'a> {
    /// A search for uses of the rule at `entry`, in a text of which more is to come.
    pub fn new(tables: &'a Tables, entry: Address) -> Self {
        let mut scanner = Scanner::new(tables, NO_INPUT);
        scanner.keeps_places = true;
        scanner.await_more(true);
        Search {
            tables,
            entry,
            engine: Engine::new(tables),
            scanner,
            is_started: false,
            has_later_items: true,
            item: Item::new(entry, Place::at(0)),
            previous: Previous::None,
            guesses: Guesses::default(),
            live_stack_size: 0,
        }
    }

    /// A search for one use of the rule at `entry`, in a text that is all there.
    pub fn for_prefix(tables: &'a Tables, entry: Address) -> Self {
        let mut search = Search::new(tables, entry);
        search.finish();
        search.has_later_items = false;
        search
    }

    /// Says that the input of the next run is all of the text.
    pub fn finish(&mut self) {
        self.scanner.await_more(false);
    }

    /// Runs `job` with the scanner on `input`.
    fn with_scanner<T>(
        &mut self,
        input: Input<'_>,
        job: impl FnOnce(&mut Self, &mut Scanner<'_>) -> T,
    ) -> T {
        let idle = core::mem::replace(&mut self.scanner, Scanner::new(self.tables, NO_INPUT));
        let mut scanner = idle.with_input(self.tables, input);
        let result = job(self, &mut scanner);
        self.scanner = scanner.with_input(self.tables, NO_INPUT);
        result
    }

    /// Goes on with the present item, in an `input` that may have grown since the last run.
    pub fn run(&mut self, input: Input<'_>, conditions: Conditions<'_>) -> Outcome {
        let cut_off = self.with_scanner(input, |search, scanner| {
            if !search.is_started {
                let Some(place) = scanner.first_place() else {
                    return CutOff::Token;
                };
                search.is_started = true;
                search.item = Item::new(search.entry, place);
            }
            search.read_tokens(scanner, conditions)
        });
        let has_begun = self.item.first.is_some();
        match (cut_off, self.item.refused) {
            // After a token that nothing can follow, there is no need to wait for the next.
            (CutOff::Token, _) if has_begun && !self.can_go_on() => Outcome::Item,
            (CutOff::Error, _) if has_begun && self.can_end() => Outcome::Item,
            (CutOff::Token | CutOff::Error, _) => Outcome::Waiting,
            _ if has_begun => Outcome::Item,
            (_, Some((found, _))) if found.token != self.tables.end() => Outcome::Stray,
            _ => Outcome::End,
        }
    }

    /// Takes tokens until one is refused or cut off.
    fn read_tokens(&mut self, scanner: &mut Scanner<'_>, conditions: Conditions<'_>) -> CutOff {
        let has_guessed = Cell::new(false);
        let noted_conditions = |token: TokenId, span: Span| {
            let verdict = conditions(token, span);
            has_guessed.set(has_guessed.get() || verdict.is_none());
            verdict
        };
        let length = scanner.input.bytes.len();
        if scanner.awaits_more() && length < self.item.retry_length {
            return CutOff::Token;
        }
        self.item.refused = None;
        loop {
            let config = self.item.reached.config;
            let text = Text {
                scanner,
                automaton: &mut Linked,
                place: &mut self.item.next,
                conditions: &noted_conditions,
            };
            let (token, end) = self.engine.read(config, text, None);
            let is_guess = has_guessed.take();
            self.item.has_guessed |= is_guess;
            let cut_off = scanner.take_cut_off();
            if cut_off == CutOff::Token {
                if is_guess {
                    self.put_off_guess(length);
                }
                return cut_off;
            }
            let refusal = match self.engine.after(config, token) {
                Ok(config) if token != self.tables.end() => {
                    self.take_token(scanner, config, (token, end));
                    continue;
                }
                Ok(_) => Refusal::Syntax,
                Err(refusal) => refusal,
            };
            let found = Found {
                token,
                place: self.item.next,
                end,
                since: 0,
                previous: None,
            };
            self.item.refused = Some((found, refusal));
            if ends_with_word_at(scanner, found.place) {
                return CutOff::Error;
            }
            return cut_off;
        }
    }

    /// Gives up a guess that the end of the input, at `length`, has cut off.
    fn put_off_guess(&mut self, length: usize) {
        self.engine.forget_guesses();
        let distance = length - self.item.next.offset;
        if distance > LONGEST_EAGER_GUESS {
            self.item.retry_length = length + distance;
        }
    }

    /// Moves past the next token, after which the engine is in the state `config`.
    fn take_token(&mut self, scanner: &mut Scanner<'_>, config: Config, (token, end): Lexeme) {
        // No error can name the previous item any more, since the present item has begun.
        self.previous = Previous::None;
        let item = &mut self.item;
        let start = item.next;
        item.first.get_or_insert(start);
        item.token_count += 1;
        item.can_go_on = None;
        scanner.pass(&Linked, &mut item.next, (token, end));
        item.reached.config = config;
        item.reached.place = item.next;
        if end > start.offset {
            item.reached.last_token = Some(LastToken {
                span: Span::new(start.offset, end),
                mode: scanner.mode(start),
            });
        }

        if item.has_guessed && self.has_later_items {
            // The waypoint must outlive the tokens that the engine tries next.
            self.engine.frames.freeze(config.stack);
            if let Some(further) = self.guesses.pass(item.reached, &self.engine, scanner) {
                item.reached = further;
                item.next = further.place;
            }
        }
        if self.guesses.is_empty() {
            self.engine.compact(&mut item.reached.config);
        }
    }

    /// Whether some token can come after the item's last.
    fn can_go_on(&mut self) -> bool {
        if let Some(can_go_on) = self.item.can_go_on {
            return can_go_on;
        }
        let config = self.item.reached.config;
        let mut tokens = self.tables.tokens();
        let can_go_on = self.engine.open_depth(config) > DEEPEST_TRIAL
            || tokens.any(|token| self.engine.after(config, token).is_ok());
        self.item.can_go_on = Some(can_go_on);
        can_go_on
    }

    /// Whether the item is whole after its last token.
    fn can_end(&mut self) -> bool {
        let is_past_limit = self
            .item
            .refused
            .is_some_and(|(_, refusal)| refusal != Refusal::Syntax);
        let config = self.item.reached.config;
        !is_past_limit && self.engine.after(config, self.tables.end()).is_ok()
    }

    /// The offset of the item's first token, or of where that is looked for.
    pub fn item_start(&self) -> usize {
        self.item.first.unwrap_or(self.item.next).offset
    }

    /// How far the item goes, once a run has ended in something other than [`Outcome::Waiting`].
    pub fn extent(&mut self, input: Input<'_>) -> Extent {
        let last_token = self.item.reached.last_token;
        let taken = last_token.map_or(self.item.origin.offset, |last| last.span.end());
        if !self.can_end() {
            return Extent {
                taken,
                end: None,
                seen: input.bytes.len(),
            };
        }
        // The empty NEWLINE that ends a text stands after the last trivia, and spans reach up to it.
        let seen = if self.item.reached.place.offset == input.bytes.len() {
            input.bytes.len()
        } else {
            last_token.map_or(taken, |last| self.end_of_look(input, last))
        };
        Extent {
            taken,
            end: Some(taken),
            seen,
        }
    }

    /// The error, if the search has gone past `#[max_work]`. What it has found since then means nothing.
    pub fn check_work(&self) -> Result<(), RawError> {
        match self.engine.limit_error(self.item.next.offset) {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    /// How much of `input` the scanner needs to find the `last` token again. A pattern with a look
    /// may need the character after it.
    fn end_of_look(&self, input: Input<'_>, last: LastToken) -> usize {
        let lexicon = &self.tables.lexicon;
        let end = last.span.end();
        if lexicon.looks.is_empty() || end == input.bytes.len() {
            return end;
        }
        let width = match first_char(&input.bytes[end..]) {
            Some(character) if !lexicon.is_bytes => character.len_utf8(),
            _ => 1,
        };
        let scan_before = |limit: usize| {
            Scanner::new(self.tables, input.prefix(limit)).scan(last.span.start(), last.mode)
        };
        let (token, token_end) = scan_before(end + width);
        // A longer match is one whose token does not exist, and it needs no look.
        if token_end > end || (token, token_end) == scan_before(end) {
            return end;
        }
        end + width
    }

    /// The place before the item's leading trivia, for a typed parser that is to read `extent`.
    pub fn save_origin(&self, extent: Extent) -> Saved {
        self.save(self.item.origin, extent)
    }

    /// The place of the item's first token, for a typed parser that is to read `extent`.
    pub fn save_first_token(&self, extent: Extent) -> Saved {
        self.save(self.item.first.unwrap_or(self.item.origin), extent)
    }

    fn save(&self, start: Place, extent: Extent) -> Saved {
        // Whatever closes a mode, a level or a bracket is an empty token, or has at least one byte.
        let most_closed = self.item.token_count + extent.seen.saturating_sub(start.offset);
        self.scanner.save(start, most_closed + SPARE_DEPTH)
    }
}

/// Whether more text is awaited, and the text so far ends with a word that starts at `place`.
///
/// An error at the last word of a text counts as incomplete, since its author may still be typing. So
/// the error has to wait for the next byte, even if no token could go on with it.
fn ends_with_word_at(scanner: &mut Scanner<'_>, place: Place) -> bool {
    let bytes = scanner.input.bytes;
    if !scanner.awaits_more() || !bytes.last().is_some_and(u8::is_ascii_alphanumeric) {
        return false;
    }
    let (_, end) = scanner.scan(place.offset, scanner.mode(place));
    scanner.take_cut_off();
    end == bytes.len()
}
