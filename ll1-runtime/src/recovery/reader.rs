//! Scans the input into leaves, a token at a time.
//!
//! It is compiled for each grammar, with the automaton inside. Parsing while it scans is faster than
//! parsing afterwards: what the processor learns from one's branches, it need not guess for the other's.

use super::{Cursor, Leaf, Role, Stream};
use crate::Span;
use crate::cactus::Top;
use crate::engine::straight::Feed;
use crate::lexer::UNKNOWN;
use crate::parser::Compiled;
use crate::source::Input;
use core::marker::PhantomData;

pub(crate) struct Reader<'a, G> {
    stream: Stream<'a>,
    /// The end of the leaves so far, and the modes there.
    at: usize,
    modes: Top,
    is_finished: bool,
    keeps_leaves: bool,
    grammar: PhantomData<G>,
}

impl<'a, G: Compiled> Reader<'a, G> {
    pub fn new(input: Input<'a>) -> Self {
        Reader::keeping(input, true)
    }

    /// Unless it `keeps_leaves`, it needs no more memory for a longer input, and `finish` starts over.
    pub fn keeping(input: Input<'a>, keeps_leaves: bool) -> Self {
        let mut stream = Stream::new(G::tables(), input, if keeps_leaves { input.bytes.len() } else { 0 });
        let Stream { scanner, leaves, first, .. } = &mut stream;
        let at = scanner.start();
        leaves.extend((scanner.after_mark() > 0).then(|| Leaf::new(0, UNKNOWN, Role::Ignored, 0)));
        leaves.extend(
            scanner.preamble().map(|(token, _)| Leaf::new(scanner.after_mark(), token, Role::Skipped, 0)),
        );
        *first = Cursor { index: leaves.len(), offset: at, modes: Top::EMPTY };
        Reader { stream, at, modes: Top::EMPTY, is_finished: false, keeps_leaves, grammar: PhantomData }
    }

    /// Scans what is left.
    #[inline(never)]
    pub fn finish(mut self) -> Stream<'a> {
        if !self.keeps_leaves {
            self = Reader::new(self.stream.scanner.input);
        }
        while !self.is_finished {
            self.next();
        }
        self.stream
    }

    #[cold]
    fn end(&mut self) -> u16 {
        let open = self.stream.scanner.open_mode(self.modes);
        let token = if open.depth == 0 { G::tables().end() } else { UNKNOWN };
        if !core::mem::replace(&mut self.is_finished, true) {
            self.stream.leaves.push(Leaf::new(self.at, token, Role::Token, open.mode));
        }
        token
    }
}

impl<G: Compiled> Feed for Reader<'_, G> {
    #[inline(always)]
    fn next(&mut self) -> (u32, u16) {
        let Stream { scanner, leaves, .. } = &mut self.stream;
        if !self.keeps_leaves && !self.is_finished {
            leaves.clear();
        }
        let (bytes, mut at) = (scanner.input.bytes, self.at);
        loop {
            if let Some(blank) = G::BLANK_TOKEN {
                let end = G::blanks(bytes, at);
                // A blank that is not ASCII would belong to the same leaf.
                if end > at && bytes.get(end).is_none_or(u8::is_ascii) {
                    leaves.push(Leaf::new(at, blank, Role::Skipped, 0));
                    at = end;
                }
            }
            if at >= bytes.len() {
                self.at = at;
                let token = self.end();
                return (self.stream.leaves.len() as u32 - 1, token);
            }
            let mode = if G::HAS_MODES { scanner.open_mode(self.modes).mode } else { 0 };
            let (token, end) = scanner.scan_compiled::<G>(at, mode);
            if G::HAS_MODES {
                self.modes = scanner.switch(self.modes, token, Span::new(at, end));
            }
            if !G::tables().lexicon.is_skip(token) {
                leaves.push(Leaf::new(at, token, Role::Token, mode));
                self.at = end;
                return (leaves.len() as u32 - 1, token);
            }
            leaves.push(Leaf::new(at, token, Role::Skipped, mode));
            at = end;
        }
    }

    fn ahead(&mut self, distance: usize) -> u16 {
        self.stream.scanner.token_ahead(self.at, self.modes, distance)
    }
}
