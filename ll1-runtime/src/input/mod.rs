//! The input as bytes: its kinds, places in it, and how to show pieces of it.

mod lines;
mod location;
mod source;
mod span;
pub mod text;

pub use lines::Lines;
pub use location::{Location, Locator};
pub(crate) use source::byte_order_mark_length;
pub use source::{BYTE_ORDER_MARK, Source};
pub use span::Span;
