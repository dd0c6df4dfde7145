//! Does what `straight` does by generated code, where the grammar has that. It is about twice as fast.

use super::limits::stack_address;
use super::operators::Forbidden;
use super::straight::{self, Between, Feed, Observer};
use crate::scanning::{Compiled, Failed, Parsed, Walk};
use core::marker::PhantomData;
use ll1_format::{Address, AlternativeId, Level, TokenId};

/// Input that nests deeper is left to the tables, so that the tools run on any thread.
const MOST_STACK: usize = 48 << 10;

struct Walker<G, F, O> {
    feed: F,
    observer: O,
    token: TokenId,
    here: Between,
    depth_left: u32,
    stack_end: usize,
    is_out_of_stack: bool,
    grammar: PhantomData<G>,
}

/// Whether the tokens are a sentence, with the feed and the observer that have found that out. `start` makes new ones.
#[inline(always)]
pub(crate) fn run<G: Compiled, F: Feed, O: Observer>(
    entry: Address,
    start: impl Fn() -> (F, O),
) -> (bool, F, O) {
    let (tables, program) = (G::tables(), &G::tables().program);
    if G::HAS_WALKERS {
        let (mut feed, observer) = start();
        let (next_leaf, token) = feed.next(entry);
        let mut walker = Walker::<G, F, O> {
            feed,
            observer,
            token,
            here: Between {
                next_leaf,
                shifted_end: 0,
            },
            depth_left: program.max_depth,
            stack_end: stack_address().saturating_sub(MOST_STACK.min(program.max_stack)),
            is_out_of_stack: false,
            grammar: PhantomData,
        };
        walker.enter(entry.0);
        let is_sentence = G::walk(entry, &mut walker).is_ok()
            && (F::ENDS_ANYWHERE || walker.token == tables.end());
        if !walker.is_out_of_stack {
            return (is_sentence, walker.feed, walker.observer);
        }
    }
    let (mut feed, mut observer) = start();
    (
        straight::run(program, entry, &mut feed, &mut observer),
        feed,
        observer,
    )
}

impl<G: Compiled, F: Feed, O: Observer> Walk for Walker<G, F, O> {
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
        let program = &G::tables().program;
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
            predictor.enter(G::tables().program.op(Address(call)));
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
}
