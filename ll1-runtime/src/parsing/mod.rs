//! The typed parser's cursor, and the table engine behind it.
//!
//! Generated functions run on a `cursor`. They run the actions, and keep no record of what they
//! expected. If they fail, `explain` has the `engine` read the input again. Where a token or a
//! decision depends on the whole stack, the cursor asks the `predictor`, which has an engine read ahead.

mod actions;
mod cursor;
mod engine;
mod explain;
mod external;
mod limits;
mod list;
mod operators;
mod predictor;

pub use actions::{
    Classifies, Declared, Entered, Inferred, attempt, confined, in_own_frame, no_conditions,
};
pub use cursor::{Extent, ExternalParser, Parser};
pub use engine::{Config, Engine, Meter, Refusal, Rivalry, Text, UNKNOWN_CONDITIONS};
pub use explain::{
    Found, Rejection, explain, explain_from, limit_error, syntax_error, too_deep_error,
};
pub use external::{
    Classified, KindOf, TokenItem, classify, external_error, with_other_candidates,
};
pub use limits::{max_stack, stack_address, with_enough_stack};
pub use list::push;
pub use operators::Forbidden;
pub use predictor::{Listed, Predictor, Scanned};
