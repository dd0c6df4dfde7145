//! What a search hands to the typed parser, and the search for a single prefix.

use super::search::{Conditions, Outcome, Search};
use ll1_format::{Address, Input, Tables};
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::{Extent, Rivalry, UNKNOWN_CONDITIONS, explain_from};
use ll1_runtime::scanning::{Saved, Scanner};

/// A stretch of a buffer that holds one use of a rule, as far as the tables can tell.
pub struct Part {
    pub start: Saved,
    pub extent: Extent,
    /// How many bytes of a stream have gone before the buffer.
    pub base: usize,
}

impl Part {
    /// The part at the start of `input` that the rule at `entry` takes. The conditions that read a
    /// state are guessed.
    pub fn prefix(tables: &Tables, entry: Address, input: Input<'_>) -> Result<Part, RawError> {
        Part::prefix_with(tables, entry, input, UNKNOWN_CONDITIONS)
    }

    /// Like [`Part::prefix`], for a caller that can evaluate the `conditions`.
    pub fn prefix_with(
        tables: &Tables,
        entry: Address,
        input: Input<'_>,
        conditions: Conditions<'_>,
    ) -> Result<Part, RawError> {
        let mut search = Search::for_prefix(tables, entry);
        let outcome = search.run(input, conditions);
        debug_assert!(outcome != Outcome::Waiting, "no more text is to come");
        let extent = search.extent(input);
        search.check_work()?;
        Ok(Part {
            start: search.save_origin(extent),
            extent,
            base: 0,
        })
    }

    /// Stands in for the typed parser where no action is to run. Gives the end of the part's last
    /// token, or an error that is not yet located.
    pub fn check(
        self,
        tables: &Tables,
        entry: Address,
        input: Input<'_>,
    ) -> Result<usize, RawError> {
        if let Some(end) = self.extent.end {
            return Ok(end);
        }
        let (scanner, place) = Scanner::resume(tables, input, self.start);
        let error = explain_from(scanner, place, entry, Rivalry::ANY, None);
        Err(error.unwrap_or_else(|| RawError::unexplained(place.offset)))
    }
}
