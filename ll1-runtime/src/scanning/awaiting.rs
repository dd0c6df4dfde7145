//! What a scanner keeps while more text is to come. The module `cautious` works with it.

use super::lenient::LenientMatch;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use ll1_format::{StateId, TokenId};

/// What more text could change about the token that has just been scanned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum CutOff {
    #[default]
    Nothing,
    /// No token exists there, whatever follows. But an error would have to wait for more text, to
    /// say what it has found.
    Error,
    /// Anything may change, so the token that was given means nothing.
    Token,
}

/// The state of a scanner that awaits more text.
#[derive(Default)]
pub(super) struct Awaiting {
    /// The most that has been cut off since `Scanner::take_cut_off` was last called.
    pub cut_off: CutOff,
    /// The malformed string that the end of the text has cut off.
    pub malformed: Option<LenientMatch>,
    /// For some states, the tokens that can be matched from there on.
    pub tokens_from: BTreeMap<StateId, Vec<TokenId>>,
}
