//! Scans the input into leaves, a token at a time.
//!
//! It is compiled for each grammar, with the automaton inside. Parsing while it scans is faster than
//! parsing afterwards: what the processor learns from one's branches, it need not guess for the other's.

use super::stream::{Cursor, Stream};
use crate::input::Input;
use crate::parsing::straight::{self, Feed};
use crate::parsing::{Forbidden, Guide, Scanned, UNKNOWN_CONDITIONS};
use crate::scanning::{Automaton, Compiled, InContext, Inlined, Leaf, Lexeme, Place, Role};
use core::marker::PhantomData;
use ll1_format::{Address, ModeId, Op, TokenId};

pub(crate) struct Reader<'a, G> {
    stream: Stream<'a>,
    /// The last token given, and where it starts.
    lexeme: Lexeme,
    place: Place,
    guide: Guide,
    keeps_leaves: bool,
    grammar: PhantomData<G>,
}

impl<'a, G: Compiled> Reader<'a, G> {
    pub fn new(input: Input<'a>) -> Self {
        Reader::keeping(input, true)
    }

    /// Unless it `keeps_leaves`, it needs no more memory for a longer input, and `finish` starts over.
    pub fn keeping(input: Input<'a>, keeps_leaves: bool) -> Self {
        let stream = Stream::new(G::tables(), input, if keeps_leaves { input.bytes.len() } else { 0 })
            .after_preamble();
        let Cursor { place, .. } = stream.first;
        Reader {
            stream,
            lexeme: (TokenId::UNDECIDED, place.offset),
            place,
            guide: Guide::new(G::tables()),
            keeps_leaves,
            grammar: PhantomData,
        }
    }

    /// Whether the input is a sentence.
    #[inline(never)]
    pub fn accepts(&mut self, entry: Address) -> bool {
        straight::run(&G::tables().program, entry, self, &mut ())
    }

    /// The leaves of an input that has turned out to be a sentence.
    pub fn into_leaves(self) -> alloc::vec::Vec<Leaf> {
        self.stream.leaves
    }

    /// Scans what is left, for a repair. What the parser has said of tokens may not hold after an edit.
    #[inline(never)]
    pub fn finish(mut self) -> Stream<'a> {
        let (lexicon, input) = (&G::tables().lexicon, self.stream.scanner.input);
        if !self.keeps_leaves || !lexicon.readings.is_empty() {
            self = Reader::new(input);
        }
        let blind = &mut Inlined::<G>::passing_errors(true);
        while !(self.place.offset == input.bytes.len()
            && [G::tables().end(), TokenId::UNKNOWN].contains(&self.lexeme.0))
        {
            if lexicon.has_fixed_extents {
                self.scan(blind);
            } else {
                self.scan(&mut InContext { blind, exists: &mut |_, _| false });
            }
            self.keep();
        }
        self.stream.ready_for_edits(|entry, input| Reader::<G>::keeping(input, false).accepts(entry))
    }

    #[inline(always)]
    fn scan(&mut self, automaton: &mut impl Automaton) {
        let (Stream { scanner, leaves, .. }, mut place) = (&mut self.stream, self.place);
        scanner.pass(automaton, &mut place, self.lexeme);
        self.lexeme = scanner.next_token(automaton, &mut place, Some(leaves));
        self.place = place;
    }

    /// Adds the leaf of the last token, and gives its index.
    #[inline(always)]
    fn keep(&mut self) -> u32 {
        let Stream { scanner, leaves, .. } = &mut self.stream;
        let mode = if G::tables().lexicon.has_modes() { scanner.mode(self.place) } else { ModeId::MAIN };
        leaves.push(Leaf::new(self.place.offset, self.lexeme.0, Role::Token, mode));
        leaves.len() as u32 - 1
    }

    #[inline(never)]
    fn settle(&mut self, at: Address) {
        let Stream { scanner, leaves, .. } = &mut self.stream;
        let text = &mut Scanned::without_conditions(scanner, self.place, self.lexeme);
        self.lexeme = self.guide.settle(at, text, UNKNOWN_CONDITIONS, Some(leaves));
        self.place = text.place;
    }
}

impl<G: Compiled> Feed for Reader<'_, G> {
    #[inline(always)]
    fn next(&mut self, at: Address) -> (u32, TokenId) {
        if !self.keeps_leaves {
            self.stream.leaves.clear();
        }
        self.scan(&mut Inlined::<G>::new());
        if G::tables().program.is_guided && G::tables().is_ambiguous(self.lexeme.0) {
            self.settle(at);
        }
        (self.keep(), self.lexeme.0)
    }

    #[inline(never)]
    fn decide(&mut self, look: Op, forbidden: Forbidden) -> Option<Op> {
        self.guide.decide(
            look,
            forbidden,
            &mut Scanned::without_conditions(&mut self.stream.scanner, self.place, self.lexeme),
        )
    }

    #[inline(always)]
    fn guide(&mut self) -> Option<&mut Guide> {
        G::tables().program.is_guided.then_some(&mut self.guide)
    }
}
