//! Keeps scanning linear where a long match is thrown away.
//!
//! A match can run far and then be of no use: it fails, its token does not exist there, or a stream
//! has to wait for more text. With the tokens `"a"` and `a+b`, each `a` of a long run would read all
//! the rest again, which takes quadratic time.
//!
//! So the scanner remembers such a *dead end*: where it stopped, and the longest match of each token
//! on its way. It also notes its state at each *crossing* into a new block of the input. A later
//! match that crosses there in the same state would go the same way, so it jumps to the stop at
//! once. Each block is thus read at most once in each state. The idea is from Reps, "Maximal-munch
//! tokenization in linear time", with one entry a block in place of one a byte.
//!
//! What is remembered does not depend on the parser, and stays true when text is appended.

use super::stepper::{Position, Stepper};
use alloc::vec::Vec;
use ll1_format::{Lexeme, StateId};

/// What the automaton has met on its way to where it stopped.
#[derive(Clone)]
pub(super) struct Route {
    /// For each token, its longest match that ends before `stop`. The shortest of these comes first.
    /// A match at `stop` is left out, since it may depend on a character that has not arrived yet.
    pub matches: Vec<Lexeme>,
    /// The last offset at which it was inside a string or comment.
    pub last_in_body: Option<usize>,
    /// Where it died, or where the input ended.
    pub stop: Position,
}

impl Route {
    fn starting_at(position: Position) -> Route {
        Route {
            matches: Vec::new(),
            last_in_body: None,
            stop: position,
        }
    }

    fn add_match(&mut self, (token, end): Lexeme) {
        self.matches.retain(|&(shorter, _)| shorter != token);
        self.matches.push((token, end));
    }

    /// Goes on along `other`, which passes through the stop of this route.
    fn follow(&mut self, other: &Route) {
        for &(token, end) in &other.matches {
            if end >= self.stop.offset {
                self.add_match((token, end));
            }
        }
        if other.is_in_body_from(self.stop.offset) {
            self.last_in_body = other.last_in_body;
        }
        self.stop = other.stop;
    }

    /// Whether it is inside a string or comment at `offset` or later.
    pub fn is_in_body_from(&self, offset: usize) -> bool {
        self.last_in_body.is_some_and(|last| last >= offset)
    }

    /// Whether one of its `matches` ends at `offset` or later.
    pub fn has_match_from(&self, offset: usize) -> bool {
        self.matches.last().is_some_and(|&(_, end)| end >= offset)
    }
}

/// A state in which a remembered route enters some block.
#[derive(Clone, Copy)]
struct Crossing {
    state: StateId,
    /// An index into [`DeadEnds::routes`].
    route: usize,
    /// The index of the next older crossing into the same block.
    older: Option<usize>,
}

/// The remembered routes of one input.
pub(super) struct DeadEnds {
    routes: Vec<Route>,
    crossings: Vec<Crossing>,
    /// For each block, the index of its newest crossing.
    newest: Vec<Option<usize>>,
    horizon: usize,
}

impl DeadEnds {
    pub const fn new() -> Self {
        DeadEnds {
            routes: Vec::new(),
            crossings: Vec::new(),
            newest: Vec::new(),
            horizon: 0,
        }
    }

    /// No remembered route reaches past this offset.
    #[inline(always)]
    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// The remembered route that crosses into a block at this position, if there is one.
    #[inline]
    pub fn route_through(&self, crossing: Position) -> Option<&Route> {
        Some(&self.routes[self.find(crossing)?])
    }

    #[inline]
    fn find(&self, position: Position) -> Option<usize> {
        let mut index = (*self.newest.get(position.block())?)?;
        loop {
            let crossing = self.crossings[index];
            if crossing.state == position.state {
                return Some(crossing.route);
            }
            index = crossing.older?;
        }
    }

    /// Follows `stepper` until it stops, with a jump wherever the way is known. Returns that route,
    /// and remembers it.
    pub fn explore(&mut self, mut stepper: Stepper<'_>) -> Route {
        let mut route = Route::starting_at(stepper.position);
        // The remembered routes that this one runs along.
        let mut joined: Vec<usize> = Vec::new();
        loop {
            let passed_match = stepper.accepted();
            if !stepper.step() {
                break;
            }
            if let Some(lexeme) = passed_match {
                route.add_match(lexeme);
            }
            if stepper.is_in_body() {
                route.last_in_body = Some(stepper.position.offset);
            }
            let is_crossing = stepper.position.block() != route.stop.block();
            route.stop = stepper.position;
            if is_crossing {
                self.cross(&mut route, &mut joined);
                stepper.position = route.stop;
            }
        }
        // A route that the end of the input had stopped may go further by now.
        for index in joined {
            self.routes[index].follow(&route);
            self.horizon = self.horizon.max(route.stop.offset);
        }
        route
    }

    /// Deals with the crossing at which `route` stands. If a remembered route passes there, `route`
    /// jumps to its stop. Otherwise the crossing is added to the last of the `joined` routes.
    fn cross(&mut self, route: &mut Route, joined: &mut Vec<usize>) {
        let position = route.stop;
        if let Some(index) = self.find(position) {
            route.follow(&self.routes[index]);
            joined.push(index);
            return;
        }
        if joined.is_empty() {
            joined.push(self.routes.len());
            self.routes.push(Route::starting_at(position));
        }
        if self.newest.len() <= position.block() {
            self.newest.resize(position.block() + 1, None);
        }
        let older = self.newest[position.block()].replace(self.crossings.len());
        self.crossings.push(Crossing {
            state: position.state,
            route: joined[joined.len() - 1],
            older,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scanning::stepper::BLOCK;
    use crate::scanning::testing::{scanner, tables};
    use alloc::string::String;
    use fastrand::Rng;
    use ll1_format::ModeId;

    const TOKENS: &str = r#"
        token ODD = r"a(aa)*";
        token LONG = r"[aé]+b(?!b)";
        token STRING = r"a*'[^'!]*'";
        pub s = ODD LONG STRING;
    "#;

    /// The route of `stepper`, found with no memory.
    fn plain_route(mut stepper: Stepper<'_>) -> Route {
        let mut route = Route::starting_at(stepper.position);
        let mut passed_match = stepper.accepted();
        while stepper.step() {
            if let Some(lexeme) = passed_match {
                route.add_match(lexeme);
            }
            if stepper.is_in_body() {
                route.last_in_body = Some(stepper.position.offset);
            }
            passed_match = stepper.accepted();
        }
        route.stop = stepper.position;
        route
    }

    #[test]
    fn jumps_change_no_route_while_the_text_grows() {
        let tables = tables(TOKENS);
        for seed in 0..300 {
            let mut rng = Rng::with_seed(seed);
            let mut dead_ends = DeadEnds::new();
            let mut text = String::new();
            for _ in 0..12 {
                let part = rng.choice(["a", "a", "a", "é", "b", "'", "!"]).unwrap();
                let count = if rng.bool() { 1 } else { rng.usize(1..100) };
                text += &part.repeat(count);
                let scanner = scanner(&tables, &text);
                for _ in 0..8 {
                    let stepper = scanner.stepper(rng.usize(..text.len()), ModeId::MAIN);
                    let route = dead_ends.explore(stepper);
                    let expected = plain_route(stepper);
                    assert_eq!(route.matches, expected.matches, "seed {seed}");
                    assert_eq!(route.last_in_body, expected.last_in_body, "seed {seed}");
                    assert_eq!(route.stop, expected.stop, "seed {seed}");
                }
            }
        }
    }

    #[test]
    fn each_block_is_entered_once_in_each_state() {
        let tables = tables(TOKENS);
        let text = "a".repeat(100 * BLOCK);
        let scanner = scanner(&tables, &text);
        let mut dead_ends = DeadEnds::new();
        for start in 0..text.len() {
            dead_ends.explore(scanner.stepper(start, ModeId::MAIN));
        }
        // The automaton has one state after an odd number of `a`, and one after an even number.
        assert_eq!(dead_ends.crossings.len(), 2 * 100);
        assert_eq!(dead_ends.routes.len(), 2);
        assert_eq!(dead_ends.horizon(), text.len());
    }
}
