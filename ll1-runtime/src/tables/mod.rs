//! The static data that the macro writes and the table engine reads.

mod automaton;
mod keywords;
mod kinds;

pub(crate) use automaton::UNREACHABLE;
pub use keywords::{Keyword, Keywords, NO_KEYWORD};
pub use kinds::{Kind, RuleKind, Terminal, TokenKind, terminal};

use crate::input::Input;
use ll1_format::{Address, Duty, ModeId, ModeSwitch, Op, StateId, TokenFlags, TokenId};

/// A token and the offset after it.
pub type Lexeme = (TokenId, usize);
/// The compiled automaton's answer where the tables have to decide.
pub const UNDECIDED: Lexeme = (TokenId::UNDECIDED, 0);

/// Little-endian numbers in a byte string, which costs the compiler one token however long.
#[derive(Clone, Copy)]
pub struct U16s(pub &'static [u8]);

impl U16s {
    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> u16 {
        let pair = &self.0[2 * index..2 * index + 2];
        u16::from_le_bytes([pair[0], pair[1]])
    }

    pub(crate) fn len(self) -> usize {
        self.0.len() / 2
    }
}

pub struct Tables {
    /// Indexed by token. The last is the end of the input.
    pub terminals: &'static [Terminal],
    pub program: Program,
    pub lexicon: Lexicon,
    /// For each token, its [`Duty`].
    pub duties: &'static [u8],
    /// For each token that opens something, one more than the token that closes it; else 0.
    pub closers: U16s,
    /// The tokens in an order that does not depend on the order of the grammar.
    pub by_name: U16s,
}

impl Tables {
    #[inline(always)]
    pub(crate) fn end(&self) -> TokenId {
        TokenId((self.terminals.len() - 1) as u16)
    }

    /// Whether the parser has to say what the token is.
    #[inline(always)]
    pub(crate) fn is_ambiguous(&self, token: TokenId) -> bool {
        self.end() < token && token <= TokenId::UNSETTLED
    }

    pub(crate) fn tokens(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.end().0).map(TokenId)
    }

    pub(crate) fn tokens_and_end(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.end().0 + 1).map(TokenId)
    }

    pub(crate) fn tokens_by_name(&self) -> impl Iterator<Item = TokenId> + use<> {
        let by_name = self.by_name;
        (0..by_name.len()).map(move |index| TokenId(by_name.get(index)))
    }

    /// Of an ambiguous token, the candidate that stands for it: a literal, or else the most general.
    #[inline]
    pub(crate) fn kind(&self, token: TokenId) -> TokenId {
        match self.lexicon.candidates_of(&token) {
            [first, .., last] if self.literal(*first).is_none() => *last,
            candidates => candidates[0],
        }
    }

    #[inline]
    pub(crate) fn duty(&self, token: TokenId) -> Duty {
        self.duties
            .get(token.index())
            .map_or(Duty::Sign, |&byte| Duty::decode(byte))
    }

    pub(crate) fn closer(&self, opener: TokenId) -> Option<TokenId> {
        (self.duty(opener) == Duty::Opener).then(|| TokenId(self.closers.get(opener.index()) - 1))
    }

    /// Its text, if it is a literal.
    pub(crate) fn literal(&self, token: TokenId) -> Option<&'static str> {
        self.terminals.get(token.index())?.literal()
    }
}

/// The grammar as instructions.
pub struct Program {
    pub ops: &'static [u64],
    /// The rows of all decisions, overlaid: pairs of a token and the instruction that it selects.
    pub cells: U16s,
    /// For each instruction, the fewest tokens that finish its rule.
    pub costs: U16s,
    /// For each token, a bit for each token that can follow it, by its number modulo 64.
    pub followers: &'static [u64],
    /// A bit for each instruction of a rule with `#[lookahead]`. There the candidates of a word are rivals.
    pub contested: &'static [u8],
    /// Whether some token or decision depends on the whole stack, so that a parser needs a `Predictor`.
    pub needs_predictor: bool,
    /// A bit for each instruction that comes right after an operator.
    pub after_operators: &'static [u8],
    pub named_rules: &'static [NamedRule],
    /// For each form from 1, its rule and its alternative.
    pub forms: U16s,
    /// For the first fork of a decision, and for the instruction after a shift, the start of its skim, or 0. It may be empty.
    pub skims: U16s,
    /// For each token, one more than the closer that a skim passes on to, or 0. It may be empty.
    pub groups: U16s,
    pub max_depth: u32,
    pub max_stack: usize,
}

impl Program {
    #[inline(always)]
    pub(crate) fn op(&self, at: Address) -> Op {
        Op(self.ops[at.index()])
    }

    #[inline(always)]
    pub(crate) fn cost(&self, at: Address) -> u32 {
        self.costs.get(at.index()).into()
    }

    pub(crate) fn is_contested(&self, at: Address) -> bool {
        has_bit(self.contested, at)
    }

    pub(crate) fn is_after_operator(&self, at: Address) -> bool {
        has_bit(self.after_operators, at)
    }

    /// False only if no sentence has `second` right after `first`.
    #[inline(always)]
    pub(crate) fn may_follow(&self, first: TokenId, second: TokenId) -> bool {
        self.followers
            .get(first.index())
            .is_none_or(|bits| bits & second.folded_bit() != 0)
    }

    /// Where the decision `op` goes on `token`.
    #[inline(always)]
    pub(crate) fn choose(&self, op: Op, token: TokenId) -> Address {
        let cell = 4 * (op.row() + token.index());
        match self.cells.0.get(cell..cell + 4) {
            Some(&[a, b, c, d]) if u16::from_le_bytes([a, b]) == token.0 => {
                Address(u16::from_le_bytes([c, d]))
            }
            _ => op.next(),
        }
    }
}

#[inline]
fn has_bit(bits: &[u8], at: Address) -> bool {
    bits.get(at.index() / 8)
        .is_some_and(|bits| bits >> (at.index() % 8) & 1 != 0)
}

/// A rule that has a `#[name]`.
pub struct NamedRule {
    pub start: Address,
    pub name: &'static str,
}

/// A rule as written.
pub struct RuleText {
    pub name: &'static str,
    pub alternatives: &'static [&'static str],
}

/// The lexer's automaton. With an external lexer it has no mode.
pub struct Lexicon {
    pub is_bytes: bool,
    pub skips_byte_order_mark: bool,
    /// The start state for what is skipped only at the start of the input, or the dead one.
    pub preamble: StateId,
    pub class_count: usize,
    /// The class of each byte below 128, or of every byte under `#[bytes]`.
    pub byte_classes: U16s,
    /// From 128 up: the first character of each run, as low and high half, and the run's class.
    pub wide_classes: U16s,
    /// Indexed by state times `class_count` plus class.
    pub transitions: U16s,
    /// For each state, one more than the token that it accepts, or 0. If it looks, that is one of several.
    pub accepts: U16s,
    /// For each state, 1 if it is the inside of a string or comment: most characters stay in it.
    pub bodies: &'static [u8],
    /// The states whose token depends on the next character, in order.
    pub looks: &'static [Look],
    /// The candidates of each ambiguous token, the preferred first. Only the last can always exist.
    pub candidates: &'static [&'static [TokenId]],
    /// Whether where a token ends, and whether it is skipped, never depends on the parser.
    pub has_fixed_boundaries: bool,
    pub indentation: Option<Indentation>,
    /// For each token, the end of the input and each ambiguous token, its [`TokenFlags`].
    pub flags: &'static [u8],
    /// For each token, a short text of it.
    pub spellings: &'static [&'static [u8]],
    pub modes: &'static [Mode],
    /// The same automaton as code, from an offset in a mode.
    pub compiled: fn(&[u8], usize, ModeId) -> Lexeme,
    /// Calls a token's `#[extend]` function on the match between two offsets.
    pub extend: fn(TokenId, Input<'_>, usize, usize) -> Option<usize>,
}

impl Lexicon {
    #[inline(always)]
    pub(crate) fn has(&self, token: TokenId, flag: TokenFlags) -> bool {
        self.flags
            .get(token.index())
            .is_some_and(|&flags| TokenFlags(flags).has(flag))
    }

    #[inline(always)]
    pub(crate) fn is_skip(&self, token: TokenId) -> bool {
        self.has(token, TokenFlags::SKIP)
    }

    #[inline(always)]
    pub(crate) fn has_modes(&self) -> bool {
        self.modes.len() > 1
    }

    /// Whether it is one of the tokens that lines and their indentation give.
    pub(crate) fn is_layout(&self, token: TokenId) -> bool {
        self.indentation.is_some_and(|it| {
            [it.newline, it.indent, it.dedent, TokenId::MISALIGNED].contains(&token)
        })
    }

    /// Whether it exists only in some places.
    #[inline]
    pub(crate) fn is_restricted(&self, token: TokenId) -> bool {
        self.has(token, TokenFlags::CONTEXTUAL) || self.has(token, TokenFlags::CONDITIONAL)
    }

    /// The candidates of an ambiguous token; any other is its own only candidate.
    #[inline]
    pub(crate) fn candidates_of<'t>(&self, token: &'t TokenId) -> &'t [TokenId] {
        let index = token
            .index()
            .wrapping_sub(self.flags.len() - self.candidates.len());
        self.candidates
            .get(index)
            .copied()
            .unwrap_or(core::slice::from_ref(token))
    }
}

/// A state of the automaton that looks at the character after the match.
pub struct Look {
    pub state: StateId,
    /// Like `Lexicon::accepts`, for each class and then for the end of the input.
    pub accepts: U16s,
}

/// The three tokens of an `indentation` item.
#[derive(Clone, Copy)]
pub struct Indentation {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
}

pub struct Mode {
    pub start: StateId,
    /// The start state at the start of a line, where `(?m)^` matches.
    pub line_start: StateId,
    pub keywords: Keywords,
    /// For each token, its encoded [`ModeSwitch`].
    pub switches: U16s,
}

impl Mode {
    /// None if the mode does not have `token`.
    #[inline(always)]
    pub(crate) fn switch(&self, token: TokenId) -> Option<ModeSwitch> {
        ModeSwitch::decode(self.switches.get(token.index()))
    }
}
