//! Scans the input into leaves, a token at a time.
//!
//! It is compiled for each grammar, with the automaton inside. Parsing while it scans is faster than
//! parsing afterwards: what the processor learns from one's branches, it need not guess for the other's.

use super::stream::{Cursor, Stream};
use crate::input::Input;
use crate::parsing::straight::Feed;
use crate::scanning::{Compiled, Inlined, Leaf, Place, Role};
use core::marker::PhantomData;
use ll1_format::{ModeId, TokenId};

pub(crate) struct Reader<'a, G> {
    stream: Stream<'a>,
    /// The end of the leaves so far.
    place: Place,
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
        let place = Place::at(scanner.start());
        leaves.extend(
            (scanner.after_mark() > 0).then(|| Leaf::new(0, TokenId::UNKNOWN, Role::Ignored, ModeId::MAIN)),
        );
        leaves.extend(
            scanner
                .preamble()
                .map(|(token, _)| Leaf::new(scanner.after_mark(), token, Role::Skipped, ModeId::MAIN)),
        );
        *first = Cursor { index: leaves.len(), place };
        Reader { stream, place, is_finished: false, keeps_leaves, grammar: PhantomData }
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
        self.stream.scanner.keeps_places = true;
        self.stream
    }
}

impl<G: Compiled> Feed for Reader<'_, G> {
    #[inline(always)]
    fn next(&mut self) -> (u32, TokenId) {
        let Stream { scanner, leaves, .. } = &mut self.stream;
        if self.is_finished {
            return (leaves.len() as u32 - 1, leaves[leaves.len() - 1].token);
        }
        if !self.keeps_leaves {
            leaves.clear();
        }
        let (automaton, mut place) = (&mut Inlined::<G>::new(), self.place);
        let lexeme @ (token, end) = scanner.next_token(automaton, &mut place, Some(leaves));
        let mode = if G::tables().lexicon.has_modes() { scanner.mode(place) } else { ModeId::MAIN };
        leaves.push(Leaf::new(place.offset, token, Role::Token, mode));
        self.is_finished = end == place.offset;
        scanner.pass(automaton, &mut place, lexeme);
        self.place = place;
        (leaves.len() as u32 - 1, token)
    }

    fn ahead(&mut self, distance: usize) -> TokenId {
        self.stream.scanner.token_ahead(self.place, distance)
    }
}
