//! Runs the recognizers of a compiled grammar, which are about twice as fast as the table parser.
//!
//! Recognizers recurse on the thread's stack, and the table parser does not. So the table parser
//! starts again on an input that nests deeply. It also serves a grammar that has no recognizers.

use super::table_parser::{self, Feed};
use super::{Backend, Between, Observer, Recognize};
use core::marker::PhantomData;
use ll1_format::{Address, AlternativeId, LabelId, Level, Program, Tables, TokenId};
use ll1_runtime::parsing::{Forbidden, max_stack, stack_address, with_enough_stack};
use ll1_runtime::scanning::{Failed, Parsed};

/// The most bytes of stack that the recognizers use. It is small, so that the tools run on any thread.
const MOST_STACK: usize = 48 << 10;

/// Returns whether the tokens are a sentence of the rule at `entry`, with the feed and the observer
/// that have found that out. `start` makes a new feed and a new observer, and may be called twice.
#[inline(always)]
pub(crate) fn run<'a, B: Backend, F: Feed<'a>, O: Observer>(
    tables: &'a Tables,
    entry: Address,
    start: impl Fn() -> (F, O),
) -> (bool, F, O) {
    with_enough_stack(|| run_on_this_stack::<B, F, O>(B::known(tables), entry, start))
}

#[inline(always)]
fn run_on_this_stack<'a, B: Backend, F: Feed<'a>, O: Observer>(
    tables: &'a Tables,
    entry: Address,
    start: impl Fn() -> (F, O),
) -> (bool, F, O) {
    if B::HAS_RECOGNIZERS {
        let (feed, observer) = start();
        let mut cursor = Cursor::<B, F, O>::new(tables, entry, feed, observer);
        cursor.enter(entry.0);
        let is_sentence = B::recognize(entry, &mut cursor).is_ok()
            && (F::ENDS_ANYWHERE || cursor.token == tables.end());
        if !cursor.is_out_of_stack {
            return (is_sentence, cursor.feed, cursor.observer);
        }
    }
    let (mut feed, mut observer) = start();
    let is_sentence = table_parser::run(&tables.program, entry, &mut feed, &mut observer).is_ok();
    (is_sentence, feed, observer)
}

/// The state that the recognizers share.
struct Cursor<'a, B, F, O> {
    tables: &'a Tables,
    feed: F,
    observer: O,
    /// The next token.
    token: TokenId,
    here: Between,
    /// How many more calls may nest under `#[max_depth]`.
    depth_left: u32,
    /// The lowest address that the stack may grow to.
    stack_end: usize,
    /// Whether the recognizers have failed for lack of stack, and not because of the input.
    is_out_of_stack: bool,
    backend: PhantomData<B>,
}

impl<'a, B: Backend, F: Feed<'a>, O: Observer> Cursor<'a, B, F, O> {
    #[inline(always)]
    fn new(tables: &'a Tables, entry: Address, mut feed: F, observer: O) -> Self {
        let (first_leaf, token) = feed.next(entry);
        let stack_size = MOST_STACK.min(max_stack(&tables.program));
        Cursor {
            tables,
            feed,
            observer,
            token,
            here: Between::start(first_leaf),
            depth_left: tables.program.max_depth,
            stack_end: stack_address().saturating_sub(stack_size),
            is_out_of_stack: false,
            backend: PhantomData,
        }
    }

    #[inline(always)]
    fn program(&self) -> &'a Program {
        &B::known(self.tables).program
    }
}

/// A recognizer calls these methods for each symbol of its rule. An optimised build inlines them. A
/// debug build does not, since that would multiply the recognizers' code and their stack frames.
impl<'a, B: Backend, F: Feed<'a>, O: Observer> Recognize for Cursor<'a, B, F, O> {
    type Mark = O::Mark;

    #[inline(never)]
    fn decide(&mut self, at: u16, forbidden: Level) -> Parsed<usize> {
        let program = self.program();
        let look = program.op(program.choose(program.op(Address(at)), self.token));
        match self.feed.decide(look, Forbidden::new(forbidden)) {
            Some(fork) => Ok(fork.alternative().into()),
            None => Err(Failed),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&self) -> TokenId {
        self.token
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nth(&mut self, distance: usize) -> TokenId {
        self.feed.nth(distance)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift(&mut self, next: u16) {
        self.here.shifted_end = self.here.next_leaf + 1;
        (self.here.next_leaf, self.token) = self.feed.next(Address(next));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, token: u16, next: u16) -> Parsed<()> {
        if self.token != TokenId(token) {
            return Err(Failed);
        }
        self.shift(next);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, call: u16) {
        let program = self.program();
        if let Some(predictor) = self.feed.predictor() {
            predictor.enter(program.op(Address(call)));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave(&mut self) {
        if let Some(predictor) = self.feed.predictor() {
            predictor.leave();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_stack(&mut self) -> Parsed<()> {
        if stack_address() < self.stack_end {
            self.is_out_of_stack = true;
            return Err(Failed);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn descend(&mut self) -> Parsed<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or(Failed)?;
        self.check_stack()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mark(&self) -> O::Mark {
        self.observer.mark(self.here)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, node: u16, start: O::Mark) {
        self.observer.close(AlternativeId(node), start, self.here);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_over_token(&mut self, node: u16, start: O::Mark) {
        self.observer
            .close_over_token(AlternativeId(node), start, self.here);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wrap(&mut self, node: u16, start: O::Mark) {
        self.observer.wrap(AlternativeId(node), start, self.here);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_slot(&mut self, node: u16, slots: &mut [O::Mark]) {
        self.observer
            .close_slot(AlternativeId(node), slots, self.here);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn label_token(&mut self, label: u16) {
        self.observer.label_token(LabelId(label), self.here);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn label_node(&mut self, label: u16) {
        self.observer.label_node(LabelId(label));
    }

    fn hold(&mut self, slots: &[O::Mark]) {
        self.observer.hold(slots, self.here);
    }

    fn bind(&mut self, label: u16, slots: &[O::Mark]) {
        self.observer.bind(LabelId(label), slots, self.here);
    }

    fn release(&mut self, slots: &[O::Mark]) {
        self.observer.release(slots, self.here);
    }
}
