//! Goes from one token to the next. The typed parser and every tool do that here.
//!
//! It takes two calls. [`Scanner::next_token`] moves a place over trivia, and tells the token that
//! starts there. Once the parser has taken that token, [`Scanner::pass`] moves the place past it.
//!
//! Both are generic over an [`Automaton`]. With [`Inlined`], the grammar's tables are constants, so
//! the compiler drops the code for modes or indentation from a grammar that has none.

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

    /// The scanner's tables, as a constant if the grammar is compiled.
    #[inline(always)]
    fn lexicon<'a>(&self, scanner: &Scanner<'a>) -> &'a Lexicon {
        scanner.lexicon()
    }

    /// Passes the blanks at `at`, as far as no other token can be mistaken for them.
    #[inline(always)]
    fn blanks(&self, _: &[u8], at: usize) -> usize {
        at
    }

    /// The token or trivia that starts at `at`.
    #[inline(always)]
    fn scan(&mut self, scanner: &mut Scanner<'_>, at: usize, mode: ModeId) -> Lexeme {
        scanner.scan(at, mode)
    }

    /// Brings the indentation state of `place` up to date with the token that starts there.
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
    /// Whether it goes on after text that is no token. Any long match can turn out to be such text,
    /// so it then has to mind the dead ends in every grammar.
    passes_errors: bool,
    grammar: PhantomData<G>,
}

impl<G> Default for Inlined<G> {
    fn default() -> Self {
        Inlined::new()
    }
}

impl<G> Inlined<G> {
    #[inline(always)]
    pub const fn new() -> Self {
        Inlined::passing_errors(false)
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
        let can_have_dead_ends = G::BACKTRACKS || self.passes_errors;
        let lexeme = if can_have_dead_ends && scanner.is_in_dead_end(at) {
            scanner.scan_by_tables(at, mode)
        } else {
            scanner.scan_compiled(G::scan, at, mode)
        };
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
    /// Moves `place` over trivia, and returns the token that starts there. If `skipped` is given,
    /// it gets a leaf for each piece of trivia.
    ///
    /// The end of the input inside a mode is an empty unknown token.
    #[inline(always)]
    pub fn next_token<A: Automaton>(
        &mut self,
        automaton: &mut A,
        place: &mut Place,
        mut skipped: Option<&mut Vec<Leaf>>,
    ) -> Lexeme {
        let lexicon = automaton.lexicon(self);
        let bytes = self.input.bytes;
        loop {
            if let Some(indentation) = lexicon.indentation {
                if self.is_newline_due(*place) {
                    return (indentation.newline, place.offset);
                }
            }
            place.offset = pass_blanks(automaton, bytes, place.offset, skipped.as_deref_mut());
            let mode = if lexicon.has_modes() {
                self.mode(*place)
            } else {
                ModeId::MAIN
            };
            let (token, end) = automaton.scan(self, place.offset, mode);
            if !self.is_trivia(lexicon, *place, token) {
                return self.token_for_parser::<A>(lexicon, place, (token, end));
            }
            if end == bytes.len() {
                if let Some(line_end) = self.swallowed_line_end(place.offset, mode) {
                    return (TokenId::UNKNOWN, line_end);
                }
            }
            if let Some(leaves) = &mut skipped {
                push_sparingly(leaves, Leaf::new(place.offset, token, Role::Skipped, mode));
            }
            self.pass(automaton, place, (token, end));
        }
    }

    /// Whether the `token` at `place` is skipped. A line break is, where it ends no line.
    #[inline(always)]
    fn is_trivia(&self, lexicon: &Lexicon, place: Place, token: TokenId) -> bool {
        let is_idle_break = match lexicon.indentation {
            Some(indentation) => token == indentation.newline && !self.ends_line(place),
            None => false,
        };
        lexicon.is_skip(token) || is_idle_break
    }

    /// What the parser gets where the automaton has found `lexeme`. That is the lexeme itself,
    /// unless an empty token has to come before it.
    #[inline(always)]
    fn token_for_parser<A: Automaton>(
        &mut self,
        lexicon: &Lexicon,
        place: &mut Place,
        lexeme: Lexeme,
    ) -> Lexeme {
        let (token, end) = lexeme;
        if lexicon.has_modes() && end == place.offset && self.open_mode(*place).depth > 0 {
            return (TokenId::UNKNOWN, end);
        }
        let Some(indentation) = lexicon.indentation else {
            return lexeme;
        };
        if self.is_inside_line(*place) && place.offset < self.input.bytes.len() {
            return lexeme;
        }
        // An ambiguous token may yet turn out to be trivia, whose indentation does not count.
        if A::IS_BLIND && !lexicon.has_fixed_boundaries && self.tables.is_ambiguous(token) {
            return lexeme;
        }
        match self.layout_token(indentation, place) {
            Some(empty_token) => (empty_token, place.offset),
            None => lexeme,
        }
    }

    /// Moves `place` past the token or trivia that starts there.
    #[inline(always)]
    pub fn pass(&mut self, automaton: &impl Automaton, place: &mut Place, lexeme: Lexeme) {
        let lexicon = automaton.lexicon(self);
        let (token, end) = lexeme;
        if lexicon.has_modes() {
            let best_candidate = lexicon.candidates_of(&token)[0];
            self.switch_mode(place, (best_candidate, end));
        }
        if let Some(indentation) = lexicon.indentation {
            // Most tokens stand in the middle of a line, and change nothing.
            let is_ordinary = match lexicon.flags.get(token.index()) {
                Some(&flags) => !TokenFlags(flags).has(TokenFlags::SHAPES_LINES),
                None => false,
            };
            if !(is_ordinary && self.is_inside_line(*place)) {
                automaton.pass_in_layout(self, indentation, place, lexeme);
            }
        }
        place.offset = end;
    }

    /// Lets a token that is not in the input take effect at `place`.
    #[inline(always)]
    pub fn put_in(&mut self, place: &mut Place, token: TokenId) {
        match self.lexicon().indentation {
            Some(indentation) if self.lexicon().is_layout(token) => {
                self.put_in_layout(indentation, place, token);
            }
            _ => self.pass(&Linked, place, (token, place.offset)),
        }
    }

    /// Moves `place` past the next token. Returns the place where that token starts, and the token.
    pub fn take_token(&mut self, place: &mut Place) -> (Place, Lexeme) {
        let lexeme = self.next_token(&mut Linked, place, None);
        let start = *place;
        self.pass(&Linked, place, lexeme);
        (start, lexeme)
    }

    /// Token number `count` from `place` on, where the next token has the number 1. An ambiguous
    /// token on the way is returned instead, since only the parser can tell what comes after it.
    pub fn token_ahead(&mut self, mut place: Place, count: usize) -> TokenId {
        self.aside(place, |scanner| {
            let mut token = TokenId::UNKNOWN;
            for _ in 0..count {
                (_, (token, _)) = scanner.take_token(&mut place);
                if scanner.tables.is_ambiguous(token) {
                    break;
                }
            }
            token
        })
    }
}

/// Passes the blanks at `at` without scanning them, as far as that is possible, and returns the
/// offset after them. If `skipped` is given, the blanks have to make one leaf in it.
#[inline(always)]
fn pass_blanks<A: Automaton>(
    automaton: &A,
    bytes: &[u8],
    at: usize,
    skipped: Option<&mut Vec<Leaf>>,
) -> usize {
    let Some(leaves) = skipped else {
        return automaton.blanks(bytes, at);
    };
    let Some(blank_token) = A::BLANK_TOKEN else {
        return at;
    };
    let end = automaton.blanks(bytes, at);
    // A character above ASCII may be a blank too, which would belong to the same leaf.
    if end > at && bytes.get(end).is_none_or(u8::is_ascii) {
        let leaf = Leaf::new(at, blank_token, Role::Skipped, ModeId::MAIN);
        push_sparingly(leaves, leaf);
        return end;
    }
    at
}
