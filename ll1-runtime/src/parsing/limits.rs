//! Keeps generated functions from overflowing the stack.

use crate::error::ActionError;
use crate::scanning::{Failed, Parsed};
use crate::{Error, ErrorKind, Span};
use alloc::format;
use ll1_format::{Program, Tables};

/// A thread gets at least 2 MiB on Unix. Windows and WebAssembly give a program 1 MiB, and the caller needs some.
const DEFAULT_MAX_STACK: usize = if cfg!(any(
    all(unix, not(target_family = "wasm")),
    feature = "stacker"
)) {
    1 << 20
} else {
    1 << 19
};

/// The bytes of stack that nesting may take.
#[inline(always)]
pub fn max_stack(program: &Program) -> usize {
    program.max_stack.unwrap_or(DEFAULT_MAX_STACK)
}

/// A new piece of stack is taken where less than this is left.
#[cfg(feature = "stacker")]
const LEAST_ROOM: usize = 256 << 10;
#[cfg(feature = "stacker")]
const PIECE: usize = 2 << 20;

/// Runs a tool, which needs a bounded amount of stack. With the feature `stacker` it gets that much on any thread.
#[inline(always)]
pub fn with_enough_stack<V>(tool: impl FnOnce() -> V) -> V {
    #[cfg(feature = "stacker")]
    return stacker::maybe_grow(LEAST_ROOM, PIECE, tool);
    #[cfg(not(feature = "stacker"))]
    tool()
}

/// Counts nesting and measures the stack, and keeps an error that the tables cannot find again.
pub struct Limits {
    depth_left: u32,
    /// The lowest address that the stack may reach. Stacks grow downwards on every target of Rust.
    stack_end: usize,
    max_stack: usize,
    pub error: Option<Error>,
    /// Whether the parse has failed by going past `#[max_depth]`.
    pub is_too_deep: bool,
}

impl Limits {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(tables: &Tables) -> Self {
        let program = &tables.program;
        Limits {
            depth_left: program.max_depth,
            stack_end: stack_address().saturating_sub(max_stack(program)),
            max_stack: max_stack(program),
            error: None,
            is_too_deep: false,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn descend(&mut self, at: usize) -> Parsed<()> {
        let Some(depth_left) = self.depth_left.checked_sub(1) else {
            self.is_too_deep = true;
            return Err(Failed);
        };
        self.depth_left = depth_left;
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
        let message = format!(
            "nesting needs more stack than `#[max_stack = {}]` allows",
            self.max_stack
        );
        self.error = Some(Error::of_kind(
            ErrorKind::TooDeep,
            Span::new(at, at),
            message,
        ));
        Failed
    }

    #[cold]
    pub fn fail_action(&mut self, source: ActionError, span: Span) -> Failed {
        self.error = Some(match source.downcast::<Error>() {
            // An action that has made an error of ours has said where it stands.
            Ok(own) if own.line() == 0 => *own,
            Ok(other) => Error::caused_by(ErrorKind::Action, span, other),
            Err(source) => Error::caused_by(ErrorKind::Action, span, source),
        });
        Failed
    }
}

/// About where the top of the stack is.
#[inline(always)]
pub fn stack_address() -> usize {
    let local = 0u8;
    (&raw const local).addr()
}

/// Runs `call`, on a new piece of stack if this one is running out. `#[max_stack]` counts all pieces together.
#[cfg(feature = "stacker")]
pub(super) fn with_room<P, V>(
    parser: &mut P,
    limits: fn(&mut P) -> &mut Limits,
    call: impl FnOnce(&mut P) -> V,
) -> V {
    if stacker::remaining_stack().is_some_and(|room| room >= LEAST_ROOM) {
        return call(parser);
    }
    let end = limits(parser).stack_end;
    let allowed = stack_address().saturating_sub(end);
    let value = stacker::grow(PIECE, || {
        limits(parser).stack_end = stack_address().saturating_sub(allowed);
        call(parser)
    });
    limits(parser).stack_end = end;
    value
}
