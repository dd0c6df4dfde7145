//! The two engines, which follow one plan.
//!
//! Generated functions run on a cursor. They run actions and keep no record of errors. The table
//! engine runs no action: `straight` goes through an input once, and an `Engine` is fed a token at a
//! time and can be saved, which is how errors are explained and mended. Where a token or a decision depends
//! on the whole stack, the first two ask a `Predictor`, which has an `Engine` read ahead.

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
pub use cursor::{Extent, Parser};
pub use engine::{Config, Engine, Refusal, Rivalry, Text, UNKNOWN_CONDITIONS};
pub use explain::{Found, Rejection, explain, explain_from, syntax_error};
pub use external::{Classified, KindOf, classify, external_error, with_other_candidates};
pub use external::{ExternalParser, TokenItem};
pub use limits::{max_stack, stack_address, with_enough_stack};
pub use list::push;
pub use operators::Forbidden;
pub use predictor::{Listed, Predictor, Scanned};
