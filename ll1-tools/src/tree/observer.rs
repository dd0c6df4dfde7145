//! Makes a node at the end of each rule.

use super::branches::{Branch, Branches};
use crate::parsing::table_parser::{Between, Observer};
use ll1_format::AlternativeId;

/// A place between two tokens, and between two branches.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    place: Between,
    next_branch: u32,
}

impl Branches {
    /// Out of line, since generated code has it once for each alternative. `MAY_WRAP` unless the node has a token.
    #[inline(never)]
    fn close_from<const MAY_WRAP: bool>(
        &mut self,
        form: AlternativeId,
        first_branch: u32,
        first_leaf: u32,
        end_leaf: u32,
    ) {
        if self.is_full() {
            return self.grow_and_close(form, first_branch, first_leaf, end_leaf);
        }
        let branch = Branch::new(form, first_leaf, end_leaf);
        if MAY_WRAP {
            self.close(first_branch, branch)
        } else {
            self.add(first_branch, branch)
        }
    }

    /// As a call in last place, it spares the usual way from saving registers.
    #[cold]
    #[inline(never)]
    fn grow_and_close(
        &mut self,
        form: AlternativeId,
        first_branch: u32,
        first_leaf: u32,
        end_leaf: u32,
    ) {
        self.close(first_branch, Branch::new(form, first_leaf, end_leaf));
    }
}

impl Observer for Branches {
    type Mark = Mark;

    #[inline(always)]
    fn mark(&self, here: Between) -> Mark {
        Mark {
            place: here,
            next_branch: self.len(),
        }
    }

    #[inline(always)]
    fn close(&mut self, form: AlternativeId, start: Mark, here: Between) {
        self.close_from::<true>(
            form,
            start.next_branch,
            start.place.next_leaf,
            here.shifted_end,
        );
    }

    #[inline(always)]
    fn close_over_token(&mut self, form: AlternativeId, start: Mark, here: Between) {
        self.close_from::<false>(
            form,
            start.next_branch,
            start.place.next_leaf,
            here.shifted_end,
        );
    }

    #[inline(always)]
    fn wrap(&mut self, form: AlternativeId, start: Mark, here: Between) {
        if !self.wrap(self.len(), form) {
            self.close_over_token(form, start, here);
        }
    }

    #[inline(always)]
    fn close_slot(&mut self, form: AlternativeId, slots: &mut [Mark], here: Between) {
        let (start, Some(&end)) = (slots[0], slots.get(1)) else {
            return Observer::close(self, form, slots[0], here);
        };
        let branch = Branch::new(form, start.place.next_leaf, end.place.shifted_end);
        if self.close_before(start.next_branch, end.next_branch, branch) {
            slots[1..].iter_mut().for_each(|slot| slot.next_branch += 1);
        }
    }
}
