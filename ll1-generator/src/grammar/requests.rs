//! Requests: the attributes that ask for a way out of a conflict.
//!
//! They are `#[left_recursive]`, `#[left_factor]`, `#[greedy]` and `#[lookahead]`. Each one that
//! the user wrote gets an id, so that later stages can tell which of them were needed.

use crate::ids::NonterminalId;
use crate::report::Place;

/// An index into [`super::Grammar::requests`], or else [`TRIED`] or [`IMPLIED`].
pub type RequestId = usize;

/// Stands for an attribute that the user did not write, but that a message is about to offer.
pub const TRIED: RequestId = usize::MAX;

/// Stands for the `#[greedy]` that the optional end of an operator has by itself.
pub const IMPLIED: RequestId = usize::MAX - 1;

/// One attribute as the user wrote it.
pub struct Request {
    /// The name of the attribute.
    pub attribute: &'static str,
    pub place: Place,
    /// The rule that it stands on or in. An attribute of the `mod` line has no owner.
    pub owner: Option<NonterminalId>,
}

/// The requests that apply to a nonterminal: those of its rule, or else those of the `mod` line.
#[derive(Clone, Copy, Default)]
pub struct Requests {
    pub left_recursive: Option<RequestId>,
    pub left_factor: Option<RequestId>,
    pub greedy: Option<RequestId>,
    /// The number of tokens, which may be `limits::UNBOUNDED`, and the request that gave it.
    pub lookahead: Option<(usize, RequestId)>,
}
