//! Keeps the stack of lexer modes, which tokens with `#[push]` and `#[pop]` change.
//!
//! The empty stack stands for the mode `main`. The outermost mode can be replaced, but not popped.

use super::place::{OpenMode, Place};
use super::scanner::Scanner;
use crate::Span;
use crate::cactus::Top;
use ll1_format::{Lexeme, ModeId, TokenId};

impl Scanner<'_> {
    /// The innermost mode at `place`, and the stack below it.
    #[inline]
    fn split_modes(&self, place: Place) -> (OpenMode, Top) {
        let outermost = OpenMode {
            mode: ModeId::MAIN,
            opener: Span::new(0, 0),
            depth: 0,
        };
        let top = self.modes.peek(place.modes);
        top.unwrap_or((outermost, Top::EMPTY))
    }

    /// The innermost mode at `place`, with the token that opened it.
    #[inline]
    pub fn open_mode(&self, place: Place) -> OpenMode {
        let (innermost, _) = self.split_modes(place);
        innermost
    }

    /// The mode in which the text at `place` is scanned.
    #[inline]
    pub fn mode(&self, place: Place) -> ModeId {
        self.open_mode(place).mode
    }

    /// Whether the mode at `place` has `token`. The input can end only in the outermost mode.
    pub(super) fn mode_allows(&self, place: Place, token: TokenId) -> bool {
        let open = self.open_mode(place);
        if token == self.tables.end() {
            return open.depth == 0;
        }
        match self.lexicon().modes.get(open.mode.index()) {
            Some(mode) => mode.switch(token).is_some(),
            // An external lexer has no modes.
            None => true,
        }
    }

    /// Applies the push or pop of the token that starts at `place`.
    #[inline]
    pub(super) fn switch_mode(&mut self, place: &mut Place, (token, end): Lexeme) {
        if token >= self.tables.end() {
            return;
        }
        let (open, below) = self.split_modes(*place);
        let Some(switch) = self.lexicon().modes[open.mode.index()].switch(token) else {
            return;
        };
        place.modes = match switch.pushes {
            Some(mode) => {
                let pushed = OpenMode {
                    mode,
                    opener: Span::new(place.offset, end),
                    depth: open.depth + u32::from(!switch.pops),
                };
                let kept = if switch.pops { below } else { place.modes };
                self.modes.push(kept, pushed)
            }
            None if switch.pops && open.depth > 0 => below,
            None => return,
        };
        if self.keeps_places {
            self.modes.freeze(place.modes);
        }
    }
}
