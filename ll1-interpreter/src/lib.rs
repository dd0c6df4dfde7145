#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod diagnostic;
mod entry;
mod language;
mod loader;
mod source;
mod stream;
mod terminal;
mod user_code;

pub use diagnostic::{Diagnostic, LoadError, Severity};
pub use entry::{Entry, Tree};
pub use language::Language;
pub use loader::Loader;
pub use stream::Stream;
pub use terminal::Terminal;

pub use ll1_runtime::{ErrorKind, Fix, Label, Span, decode};
pub use ll1_tools::NodeKind;
pub use ll1_tools::untyped::{EulerTour, Node, Visit};

/// What went wrong in an input, and where. It has the methods of `ll1::Error`, and owns the names of its tokens.
pub type Error = ll1_runtime::Error<Terminal>;

/// The errors of an input, and a nearby input that has none.
pub type Repair<'input> = ll1_tools::Repair<'input, [u8], Terminal>;

/// The steps of a parse, and its leftmost derivation.
pub type Trace = ll1_tools::Trace<Terminal, String>;

/// One step of a [`Trace`].
pub type Step = ll1_tools::trace::Step<Terminal, String>;

/// The productions, the sets and the parsing table, with the methods of a generated `GRAMMAR`.
pub type Grammar<'language> = ll1_tools::Grammar<&'language ll1_format::GrammarData>;
