//! The two engines, which follow one plan.
//!
//! Generated functions run on a cursor. They run actions and keep no record of errors. The table
//! engine runs no action: `straight` goes through an input once, and an `Engine` is fed a token at a
//! time and can be saved, which is how errors are explained and mended.

mod actions;
mod cursor;
mod engine;
mod explain;
mod external;
mod limits;
mod list;
mod operators;
pub(crate) mod straight;

pub use actions::{Declared, Failed, Inferred, Parsed, attempt, in_own_frame};
pub use cursor::Parser;
pub(crate) use engine::{Config, Engine, Refusal};
pub(crate) use explain::{Found, Rejection, explain, syntax_error};
pub(crate) use external::{Classified, classify, external_error};
pub use external::{ExternalParser, TokenItem};
pub use list::push;
