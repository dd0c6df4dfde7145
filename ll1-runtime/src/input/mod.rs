//! The input as bytes: its kinds, places in it, and how to show pieces of it.

mod lines;
mod location;
mod source;
mod span;
pub(crate) mod text;

pub use lines::Lines;
pub(crate) use location::{Location, Locator};
pub(crate) use source::BYTE_ORDER_MARK;
pub use source::{Input, Source};
pub use span::Span;
