//! Goes from one token to the next. Both engines and every tool do that here.

use super::compiled::Compiled;
use super::leaf::{Leaf, Role, push_sparingly};
use super::place::Place;
use super::scanner::Scanner;
use alloc::vec::Vec;
use core::marker::PhantomData;
use ll1_format::{Indentation, Lexeme, Lexicon, ModeId, TokenFlags, TokenId};

/// A way to run the lexer's automaton, and what is known of it at compile time.
pub trait Automaton {
    /// The skipped token that every run of blanks is, if there is one.
    const BLANK_TOKEN: Option<TokenId> = None;
    /// Whether it scans without asking the parser, and leaves ambiguous tokens to its caller.
    const IS_BLIND: bool = true;

    #[inline(always)]
    fn lexicon<'a>(&self, scanner: &Scanner<'a>) -> &'a Lexicon {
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

    #[inline(always)]
    fn pass_in_layout(
        &self,
        scanner: &mut Scanner<'_>,
        indentation: Indentation,
        place: &mut Place,
        lexeme: Lexeme,
    ) {
        scanner.pass_in_any_layout(indentation, place, lexeme);
    }
}

/// The automaton through the tables' pointer to it, for code that is compiled once for all grammars.
pub struct Linked;

impl Automaton for Linked {}

/// The automaton of the grammar `G`, compiled into its caller. Its tables are constants there, so a
/// test for something that the grammar does not use costs nothing.
pub struct Inlined<G> {
    /// Whether it goes on after text that is no token, which any long match can turn out to be.
    passes_errors: bool,
    grammar: PhantomData<G>,
}

impl<G> Inlined<G> {
    #[inline(always)]
    pub const fn new() -> Self {
        Inlined {
            passes_errors: false,
            grammar: PhantomData,
        }
    }

    #[inline(always)]
    pub const fn passing_errors(passes_errors: bool) -> Self {
        Inlined {
            passes_errors,
            grammar: PhantomData,
        }
    }
}

impl<G: Compiled> Automaton for Inlined<G> {
    const BLANK_TOKEN: Option<TokenId> = G::BLANK_TOKEN;

    #[inline(always)]
    fn lexicon<'a>(&self, _: &Scanner<'a>) -> &'a Lexicon {
        &G::tables().lexicon
    }

    #[inline(always)]
    fn blanks(&self, bytes: &[u8], at: usize) -> usize {
        G::blanks(bytes, at)
    }

    #[inline(always)]
    fn scan(&mut self, scanner: &mut Scanner<'_>, at: usize, mode: ModeId) -> Lexeme {
        let lexeme = scanner.scan_with(G::scan, G::BACKTRACKS || self.passes_errors, at, mode);
        scanner.with_answers(&G::tables().lexicon, at, lexeme)
    }

    #[inline(always)]
    fn pass_in_layout(
        &self,
        scanner: &mut Scanner<'_>,
        indentation: Indentation,
        place: &mut Place,
        lexeme: Lexeme,
    ) {
        scanner.pass_in_layout(&G::tables().lexicon, indentation, place, lexeme);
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
            if let Some(indentation) = lexicon.indentation {
                if self.is_newline_due(*place) {
                    return (indentation.newline, place.offset);
                }
            }
            match (&mut skipped, A::BLANK_TOKEN) {
                (None, _) => place.offset = automaton.blanks(bytes, place.offset),
                (Some(leaves), Some(blank)) => {
                    let end = automaton.blanks(bytes, place.offset);
                    // A blank that is not ASCII would belong to the same leaf.
                    if end > place.offset && bytes.get(end).is_none_or(u8::is_ascii) {
                        push_sparingly(
                            leaves,
                            Leaf::new(place.offset, blank, Role::Skipped, ModeId::MAIN),
                        );
                        place.offset = end;
                    }
                }
                (Some(_), None) => {}
            }
            let mode = if lexicon.has_modes() {
                self.mode(*place)
            } else {
                ModeId::MAIN
            };
            let lexeme @ (token, end) = automaton.scan(self, place.offset, mode);
            let is_idle_break = lexicon
                .indentation
                .is_some_and(|it| token == it.newline && !self.ends_line(*place));
            if !lexicon.is_skip(token) && !is_idle_break {
                let is_unclosed =
                    lexicon.has_modes() && end == place.offset && self.open_mode(*place).depth > 0;
                return match lexicon.indentation {
                    _ if is_unclosed => (TokenId::UNKNOWN, end),
                    Some(_) if self.is_inside_line(*place) && place.offset < bytes.len() => lexeme,
                    // An ambiguous token may yet turn out to be skipped.
                    Some(indentation)
                        if lexicon.has_fixed_boundaries
                            || !self.tables.is_ambiguous(token)
                            || !A::IS_BLIND =>
                    {
                        self.layout_token(indentation, place)
                            .map_or(lexeme, |token| (token, place.offset))
                    }
                    _ => lexeme,
                };
            }
            if let Some(leaves) = &mut skipped {
                push_sparingly(leaves, Leaf::new(place.offset, token, Role::Skipped, mode));
            }
            self.pass(automaton, place, lexeme);
        }
    }

    /// Moves `place` past the token that starts there.
    #[inline(always)]
    pub fn pass(&mut self, automaton: &impl Automaton, place: &mut Place, lexeme: Lexeme) {
        let lexicon = automaton.lexicon(self);
        if lexicon.has_modes() {
            self.switch_mode(place, (lexicon.candidates_of(&lexeme.0)[0], lexeme.1));
        }
        if let Some(indentation) = lexicon.indentation {
            let is_plain = lexicon
                .flags
                .get(lexeme.0.index())
                .is_some_and(|&flags| !TokenFlags(flags).has(TokenFlags::SHAPES_LINES));
            if !(is_plain && self.is_inside_line(*place)) {
                automaton.pass_in_layout(self, indentation, place, lexeme);
            }
        }
        place.offset = lexeme.1;
    }

    /// Lets a token that is not in the input take effect at `place`.
    #[inline(always)]
    pub fn put_in(&mut self, place: &mut Place, token: TokenId) {
        match self.lexicon().indentation {
            Some(indentation) if self.lexicon().is_layout(token) => {
                self.put_in_layout(indentation, place, token)
            }
            _ => self.pass(&Linked, place, (token, place.offset)),
        }
    }

    /// Moves `place` past the next token, and gives that with the place where it starts.
    pub fn take_token(&mut self, place: &mut Place) -> (Place, Lexeme) {
        let lexeme = self.next_token(&mut Linked, place, None);
        let start = *place;
        self.pass(&Linked, place, lexeme);
        (start, lexeme)
    }

    /// Token number `count` from `place` on, from 1; or an earlier one that is ambiguous.
    pub fn token_ahead(&mut self, mut place: Place, count: usize) -> TokenId {
        self.aside(place, |scanner| {
            (0..count).fold(TokenId::UNKNOWN, |last, _| {
                if scanner.tables.is_ambiguous(last) {
                    last
                } else {
                    scanner.take_token(&mut place).1.0
                }
            })
        })
    }
}
