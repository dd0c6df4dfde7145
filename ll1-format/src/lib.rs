//! How the tables of a parser are encoded. `ll1-generator` writes them and `ll1-runtime` reads them,
//! both through this crate. Depend on `ll1`: all of this changes without notice.

#![no_std]
#![forbid(unsafe_code)]

mod ids;
pub mod keyword;
mod op;
mod shape;
mod token;

pub use ids::{Address, AlternativeId, Level, ModeId, StateId, TokenId};
pub use op::{Code, Op};
pub use shape::{Arity, Shape};
pub use token::{Duty, ModeSwitch, TokenFlags, mirrored};

/// The most tokens that a decision's table looks at.
pub const MAX_LOOKAHEAD: usize = 4;
