//! Keeps a stream linear where the search has to guess a condition.
//!
//! If an action of an item can change a `#[when]` of the same item, the search cannot evaluate that
//! condition. It guesses whatever lets the item go on. For `item = name:ID { add(name) } UNIT*` it
//! takes every later word for a `UNIT`, and the typed parser then ends the item much earlier. Each
//! further search would read all those words again.
//!
//! So the search notes a *waypoint* after each token. If a later search comes to the same offset in
//! the same state, it would go the same way, and it jumps to the last waypoint of that way.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use ll1_format::ModeId;
use ll1_runtime::Span;
use ll1_runtime::parsing::{Config, Engine};
use ll1_runtime::scanning::{Place, Scanner};

/// The state of a search right after a token.
#[derive(Clone, Copy)]
pub(super) struct Waypoint {
    pub config: Config,
    pub place: Place,
    /// The item's last token that is not empty.
    pub last_token: Option<LastToken>,
}

#[derive(Clone, Copy)]
pub(super) struct LastToken {
    pub span: Span,
    pub mode: ModeId,
}

/// A waypoint that a search has passed.
struct Passed {
    waypoint: Waypoint,
    /// The number of that search, which is an index into [`Guesses::ends`] once it has ended.
    search: usize,
}

/// The ways that searches have gone. Their waypoints refer to one engine and one scanner.
#[derive(Default)]
pub(super) struct Guesses {
    by_offset: BTreeMap<usize, Vec<Passed>>,
    /// The last waypoint of each search that has ended.
    ends: Vec<Waypoint>,
}

impl Guesses {
    /// Notes that the present search has come to `waypoint`. If an earlier search has been there,
    /// this returns the waypoint at which that search ended.
    pub fn pass(
        &mut self,
        waypoint: Waypoint,
        engine: &Engine<'_>,
        scanner: &Scanner<'_>,
    ) -> Option<Waypoint> {
        let search = self.ends.len();
        let here = self.by_offset.entry(waypoint.place.offset).or_default();
        for earlier in here.iter() {
            if earlier.search < search
                && engine.same(&earlier.waypoint.config, &waypoint.config)
                && scanner.is_alike(earlier.waypoint.place, waypoint.place)
            {
                return Some(self.ends[earlier.search]);
            }
        }
        // Most offsets get only one waypoint.
        here.reserve_exact(1);
        here.push(Passed { waypoint, search });
        None
    }

    /// Notes that the present search has ended after `waypoint`.
    pub fn end_search(&mut self, waypoint: Waypoint) {
        self.ends.push(waypoint);
    }

    /// Whether a search has gone past `offset`.
    pub fn reach_past(&self, offset: usize) -> bool {
        let furthest = self.by_offset.last_key_value();
        furthest.is_some_and(|(&furthest, _)| furthest > offset)
    }

    pub fn is_empty(&self) -> bool {
        self.by_offset.is_empty()
    }
}
