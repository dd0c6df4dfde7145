//! The fast paths that the generator can leave out.

/// Which fast paths to write. The macro always writes them all.
///
/// None of them changes a result. Tests switch them off to check that, and a benchmark does so to
/// measure what each buys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// The typed parser chooses an alternative by the next byte where that is enough.
    pub byte_dispatch: bool,
    /// The compiled lexer passes long runs with SIMD instructions.
    pub vectors: bool,
    /// Each rule gets a second function that runs no action, for trees and repairs.
    pub recognizers: bool,
    /// Finite automata settle most `#[lookahead(*)]` decisions without parsing ahead.
    pub lookahead_automata: bool,
}

impl Options {
    /// No fast path at all.
    pub const PLAIN: Options = Options {
        byte_dispatch: false,
        vectors: false,
        recognizers: false,
        lookahead_automata: false,
    };
}

impl Default for Options {
    fn default() -> Self {
        Options {
            byte_dispatch: true,
            vectors: true,
            recognizers: true,
            lookahead_automata: true,
        }
    }
}
