//! Does what `straight` does by generated code, where the grammar has that. It is about twice as fast.

use super::table_parser::{self, Feed};
use super::{Backend, Between, Observer, Recognize};
use core::marker::PhantomData;
use ll1_format::{Address, AlternativeId, LabelId, Level, Tables, TokenId};
use ll1_runtime::parsing::{Forbidden, max_stack, stack_address, with_enough_stack};
use ll1_runtime::scanning::{Failed, Parsed};

/// Input that nests deeper is left to the tables, so that the tools run on any thread.
const MOST_STACK: usize = 48 << 10;

struct Cursor<'a, B, F, O> {
    tables: &'a Tables,
    feed: F,
    observer: O,
    token: TokenId,
    here: Between,
    depth_left: u32,
    stack_end: usize,
    is_out_of_stack: bool,
    backend: PhantomData<B>,
}

/// Whether the tokens are a sentence, with the feed and the observer that have found that out. `start` makes new ones.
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
    let program = &tables.program;
    if B::HAS_RECOGNIZERS {
        let (mut feed, observer) = start();
        let (next_leaf, token) = feed.next(entry);
        let mut cursor = Cursor::<B, F, O> {
            tables,
            feed,
            observer,
            token,
            here: Between::start(next_leaf),
            depth_left: program.max_depth,
            stack_end: stack_address().saturating_sub(MOST_STACK.min(max_stack(program))),
            is_out_of_stack: false,
            backend: PhantomData,
        };
        cursor.enter(entry.0);
        let is_sentence = B::recognize(entry, &mut cursor).is_ok()
            && (F::ENDS_ANYWHERE || cursor.token == tables.end());
        if !cursor.is_out_of_stack {
            return (is_sentence, cursor.feed, cursor.observer);
        }
    }
    let (mut feed, mut observer) = start();
    (
        table_parser::run(program, entry, &mut feed, &mut observer),
        feed,
        observer,
    )
}

impl<'a, B: Backend, F: Feed<'a>, O: Observer> Recognize for Cursor<'a, B, F, O> {
    type Mark = O::Mark;

    #[inline(always)]
    fn token(&self) -> TokenId {
        self.token
    }

    #[inline(always)]
    fn nth(&mut self, distance: usize) -> TokenId {
        self.feed.nth(distance)
    }

    #[inline(never)]
    fn decide(&mut self, at: u16, forbidden: Level) -> Parsed<usize> {
        let program = &B::known(self.tables).program;
        let look = program.op(program.choose(program.op(Address(at)), self.token));
        self.feed
            .decide(look, Forbidden::new(forbidden))
            .map(|fork| fork.alternative().into())
            .ok_or(Failed)
    }

    #[inline(always)]
    fn expect(&mut self, token: TokenId, next: u16) -> Parsed<()> {
        if self.token != token {
            return Err(Failed);
        }
        self.here.shifted_end = self.here.next_leaf + 1;
        (self.here.next_leaf, self.token) = self.feed.next(Address(next));
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, call: u16) {
        if let Some(predictor) = self.feed.predictor() {
            predictor.enter(B::known(self.tables).program.op(Address(call)));
        }
    }

    #[inline(always)]
    fn leave(&mut self) {
        if let Some(predictor) = self.feed.predictor() {
            predictor.leave();
        }
    }

    #[inline(always)]
    fn check_stack(&mut self) -> Parsed<()> {
        if stack_address() < self.stack_end {
            self.is_out_of_stack = true;
            return Err(Failed);
        }
        Ok(())
    }

    #[inline(always)]
    fn descend(&mut self) -> Parsed<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or(Failed)?;
        self.check_stack()
    }

    #[inline(always)]
    fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[inline(always)]
    fn mark(&self) -> O::Mark {
        self.observer.mark(self.here)
    }

    #[inline(always)]
    fn close(&mut self, form: u16, start: O::Mark) {
        self.observer.close(AlternativeId(form), start, self.here);
    }

    #[inline(always)]
    fn close_over_token(&mut self, form: u16, start: O::Mark) {
        self.observer
            .close_over_token(AlternativeId(form), start, self.here);
    }

    #[inline(always)]
    fn wrap(&mut self, form: u16, start: O::Mark) {
        self.observer.wrap(AlternativeId(form), start, self.here);
    }

    #[inline(always)]
    fn close_slot(&mut self, form: u16, slots: &mut [O::Mark]) {
        self.observer
            .close_slot(AlternativeId(form), slots, self.here);
    }

    #[inline(always)]
    fn label_token(&mut self, label: u16) {
        self.observer.label_token(LabelId(label), self.here);
    }

    #[inline(always)]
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
