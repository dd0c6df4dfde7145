//! Faults that users have met in other parser generators. Those that are compile errors are in `ui`.

mod ambiguity;
#[path = "../support/any_target.rs"]
mod any_target;
mod depth;
mod errors;
mod lexing;
mod messages;
mod names;
mod repairs;
mod rust;
mod scanning;
mod streams;
mod traps;
