//! Goes from one token to the next. Both engines and every tool do that here.

use super::compiled::Compiled;
use super::leaf::{Leaf, Role};
use super::scanner::{Place, Scanner};
use crate::tables::{Lexeme, Lexicon};
use alloc::vec::Vec;
use core::marker::PhantomData;
use ll1_format::{ModeId, TokenId};

/// A way to run the lexer's automaton, and what is known of it at compile time.
pub(crate) trait Automaton {
    /// The skipped token that every run of blanks is, if there is one.
    const BLANK_TOKEN: Option<TokenId> = None;

    #[inline(always)]
    fn lexicon(&self, scanner: &Scanner<'_>) -> &'static Lexicon {
        scanner.lexicon()
    }

    /// Passes the blanks at `at`, as far as no other token can be mistaken for them.
    #[inline(always)]
    fn blanks(&self, _: &[u8], at: usize) -> usize {
        at
    }

    #[inline(always)]
    fn scan(&mut self, scanner: &mut Scanner<'_>, at: usize, mode: ModeId) -> Lexeme {
        scanner.scan(at, mode)
    }
}

/// The automaton through the tables' pointer to it, for code that is compiled once for all grammars.
pub(crate) struct Linked;

impl Automaton for Linked {}

/// The automaton of the grammar `G`, compiled into its caller. Its tables are constants there, so a
/// test for something that the grammar does not use costs nothing.
pub(crate) struct Inlined<G>(PhantomData<G>);

impl<G> Inlined<G> {
    #[inline(always)]
    pub const fn new() -> Self {
        Inlined(PhantomData)
    }
}

impl<G: Compiled> Automaton for Inlined<G> {
    const BLANK_TOKEN: Option<TokenId> = G::BLANK_TOKEN;

    #[inline(always)]
    fn lexicon(&self, _: &Scanner<'_>) -> &'static Lexicon {
        &G::tables().lexicon
    }

    #[inline(always)]
    fn blanks(&self, bytes: &[u8], at: usize) -> usize {
        G::blanks(bytes, at)
    }

    #[inline(always)]
    fn scan(&mut self, scanner: &mut Scanner<'_>, at: usize, mode: ModeId) -> Lexeme {
        scanner.scan_with(G::scan, G::BACKTRACKS, at, mode)
    }
}

impl Scanner<'_> {
    /// Moves `place` over skipped text, which goes into `skipped` if that is given, and gives the
    /// token that starts there. The end of the input inside a mode is an empty unknown token.
    #[inline(always)]
    pub fn next_token<A: Automaton>(
        &mut self,
        automaton: &mut A,
        place: &mut Place,
        mut skipped: Option<&mut Vec<Leaf>>,
    ) -> Lexeme {
        let (lexicon, bytes) = (automaton.lexicon(self), self.input.bytes);
        loop {
            match (&mut skipped, A::BLANK_TOKEN) {
                (None, _) => place.offset = automaton.blanks(bytes, place.offset),
                (Some(leaves), Some(blank)) => {
                    let end = automaton.blanks(bytes, place.offset);
                    // A blank that is not ASCII would belong to the same leaf.
                    if end > place.offset && bytes.get(end).is_none_or(u8::is_ascii) {
                        leaves.push(Leaf::new(place.offset, blank, Role::Skipped, ModeId::MAIN));
                        place.offset = end;
                    }
                }
                (Some(_), None) => {}
            }
            let mode = if lexicon.has_modes() { self.mode(*place) } else { ModeId::MAIN };
            let lexeme @ (token, end) = automaton.scan(self, place.offset, mode);
            if !lexicon.is_skip(token) {
                let is_unclosed =
                    lexicon.has_modes() && end == place.offset && self.open_mode(*place).depth > 0;
                return if is_unclosed { (TokenId::UNKNOWN, end) } else { lexeme };
            }
            if let Some(leaves) = &mut skipped {
                leaves.push(Leaf::new(place.offset, token, Role::Skipped, mode));
            }
            self.pass(automaton, place, lexeme);
        }
    }

    /// Moves `place` past the token that starts there.
    #[inline(always)]
    pub fn pass(&mut self, automaton: &impl Automaton, place: &mut Place, lexeme: Lexeme) {
        if automaton.lexicon(self).has_modes() {
            self.switch_mode(place, lexeme);
        }
        place.offset = lexeme.1;
    }

    /// Moves `place` past the next token, and gives that with the place where it starts.
    pub fn take_token(&mut self, place: &mut Place) -> (Place, Lexeme) {
        let lexeme = self.next_token(&mut Linked, place, None);
        let start = *place;
        self.pass(&Linked, place, lexeme);
        (start, lexeme)
    }

    /// Token number `count` from `place` on, from 1.
    pub fn token_ahead(&mut self, mut place: Place, count: usize) -> TokenId {
        self.aside(place, |scanner| {
            (0..count).fold(TokenId::UNKNOWN, |_, _| scanner.take_token(&mut place).1.0)
        })
    }
}
