//! What a parser tells of the nodes that it finds, so that a tree can be built.
//!
//! Each method belongs to an instruction of [`Op`](ll1_format::Op), which explains it. A method that
//! takes `slots` works on the first of them, and the rest are the slots above that one. A slot ends
//! where the next starts, and the last slot ends `here`.

use ll1_format::{AlternativeId, LabelId};

/// A place between two tokens. The leaves from `shifted_end` up to `next_leaf` are trivia.
#[derive(Clone, Copy)]
pub(crate) struct Between {
    /// The leaf after the last token that was shifted.
    pub shifted_end: u32,
    /// The leaf of the next token.
    pub next_leaf: u32,
}

impl Between {
    /// The place before the first token, which is the leaf `next_leaf`.
    #[inline(always)]
    pub fn start(next_leaf: u32) -> Between {
        Between {
            shifted_end: 0,
            next_leaf,
        }
    }
}

/// Is told of each node when the node ends. By default its methods do nothing.
#[allow(unused_variables)]
pub(crate) trait Observer {
    /// What it needs to remember of the place where a node or a slot starts.
    type Mark: Copy;

    fn mark(&self, here: Between) -> Self::Mark;

    /// Makes a node of all that lies between `start` and `here`.
    #[inline(always)]
    fn close(&mut self, node: AlternativeId, start: Self::Mark, here: Between) {}

    /// A faster `close` for a node that is known to have a token as a child.
    #[inline(always)]
    fn close_over_token(&mut self, node: AlternativeId, start: Self::Mark, here: Between) {}

    /// A faster `close` for a node whose only child is known to be a rule's node.
    #[inline(always)]
    fn wrap(&mut self, node: AlternativeId, start: Self::Mark, here: Between) {}

    #[inline(always)]
    fn close_slot(&mut self, node: AlternativeId, slots: &mut [Self::Mark], here: Between) {}

    #[inline(always)]
    fn label_token(&mut self, label: LabelId, here: Between) {}

    #[inline(always)]
    fn label_node(&mut self, label: LabelId) {}

    #[inline(always)]
    fn hold(&mut self, slots: &[Self::Mark], here: Between) {}

    #[inline(always)]
    fn bind(&mut self, label: LabelId, slots: &[Self::Mark], here: Between) {}

    #[inline(always)]
    fn release(&mut self, slots: &[Self::Mark], here: Between) {}
}

/// The observer of a parse that builds no tree.
impl Observer for () {
    type Mark = ();

    #[inline(always)]
    fn mark(&self, _: Between) {}
}
