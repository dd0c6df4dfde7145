//! Keeps generated functions from overflowing the stack.

use super::actions::{Failed, Parsed};
use crate::error::ActionError;
use crate::tables::Tables;
use crate::{Error, ErrorKind, Span};
use alloc::format;

/// Counts nesting and measures the stack, and keeps an error that the tables cannot find again.
pub(crate) struct Limits {
    depth_left: u32,
    /// Stacks grow downwards on every target of Rust.
    stack_end: usize,
    max_stack: usize,
    pub error: Option<Error>,
}

impl Limits {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(tables: &Tables) -> Self {
        let program = &tables.program;
        Limits {
            depth_left: program.max_depth,
            stack_end: stack_address().saturating_sub(program.max_stack),
            max_stack: program.max_stack,
            error: None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self, at: usize) -> Parsed<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or(Failed)?;
        if stack_address() < self.stack_end {
            return Err(self.exhaust_stack(at));
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ascend(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    fn exhaust_stack(&mut self, at: usize) -> Failed {
        let message = format!("nesting needs more stack than `#[max_stack = {}]` allows", self.max_stack);
        self.error = Some(Error::of_kind(ErrorKind::TooDeep, Span::new(at, at), message));
        Failed
    }

    #[cold]
    pub fn fail_action(&mut self, source: ActionError, span: Span) -> Failed {
        self.error = Some(Error::caused_by(ErrorKind::Action, span, source));
        Failed
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = 0u8;
    (&raw const local).addr()
}
