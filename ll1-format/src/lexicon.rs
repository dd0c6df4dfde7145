//! The tokens of a grammar, as a deterministic automaton over classes of characters.
//!
//! A state accepts one token id. Where a text can be several tokens, such as a contextual keyword
//! or a name, that id is an *ambiguous token*: it stands for a list of *candidates*, among which
//! the parser chooses.

use crate::{Keywords, List, ModeSwitch, StateId, TokenFlags, TokenId, U16s};

/// The lexer's tables. With an external lexer there is no automaton and no mode.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexicon {
    /// Whether the grammar has `#[bytes]`, so that the automaton reads bytes and not characters.
    pub is_bytes: bool,
    /// Whether a byte-order mark at the start of the input is passed over.
    pub skips_byte_order_mark: bool,
    /// The start state for what is skipped only at the start of the input, or the dead state.
    pub preamble: StateId,
    /// How many classes of characters there are.
    pub class_count: usize,
    /// The class of each byte below 128, or of every byte under `#[bytes]`.
    pub byte_classes: U16s,
    /// The classes of the characters from 128 up, in runs. A run is three numbers: the low and the
    /// high half of its first character, and its class.
    pub wide_classes: U16s,
    /// The next state, at the index `state * class_count + class`.
    pub transitions: U16s,
    /// For each state, one more than the token that it accepts, or 0. A state that has a [`Look`]
    /// names one of its tokens here.
    pub accepts: U16s,
    /// For each state, 1 if it is the inside of a string or comment: most characters stay in it.
    pub bodies: List<u8>,
    /// The states whose token depends on the next character, ordered by state.
    pub looks: List<Look>,
    /// The candidates of each ambiguous token, the preferred first. Only the last candidate of a
    /// list can be a token that exists everywhere.
    pub candidates: List<List<TokenId>>,
    /// The conditions that the scanner asks, ordered by ambiguous token and then by candidate.
    pub questions: List<Question>,
    /// Whether the parser has no say in where a token ends, or in whether it is skipped.
    pub has_fixed_boundaries: bool,
    pub indentation: Option<Indentation>,
    /// The [`TokenFlags`] of each token, of the end of the input, and of each ambiguous token.
    pub flags: List<u8>,
    /// For each token, a short text of it.
    pub spellings: List<List<u8>>,
    /// The lexer's modes. The first is `main`.
    pub modes: List<Mode>,
}

/// A state of the automaton that looks at the character after the match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Look {
    pub state: StateId,
    /// For each class of the next character, and then for the end of the input: one more than the
    /// token that is accepted, or 0.
    pub accepts: U16s,
}

/// The `#[when]` condition of one candidate of an ambiguous token. The condition depends only on
/// the token's text, so the scanner can evaluate it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Question {
    pub ambiguous: TokenId,
    pub candidate: TokenId,
    /// The token that is left if the condition holds.
    pub if_true: TokenId,
    /// The token that is left if the condition fails, or `None` if no candidate is left then.
    pub if_false: Option<TokenId>,
}

/// The three tokens of an `indentation` item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indentation {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
}

/// The tokens that are scanned while one mode is on top of the lexer's stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mode {
    /// The state in which a match begins, away from the start of a line.
    pub start: StateId,
    /// The start state at the start of a line, where `(?m)^` matches.
    pub line_start: StateId,
    pub keywords: Keywords,
    /// For each token, its encoded [`ModeSwitch`].
    pub switches: U16s,
}

impl Lexicon {
    /// Whether `token` has `flag`. A special id, such as [`TokenId::UNKNOWN`], has no flag.
    #[inline(always)]
    pub fn has(&self, token: TokenId, flag: TokenFlags) -> bool {
        self.flags
            .get(token.index())
            .is_some_and(|&flags| TokenFlags(flags).has(flag))
    }

    #[inline(always)]
    pub fn is_skip(&self, token: TokenId) -> bool {
        self.has(token, TokenFlags::SKIP)
    }

    /// Whether there is a mode besides `main`.
    #[inline(always)]
    pub fn has_modes(&self) -> bool {
        self.modes.len() > 1
    }

    /// Whether `token` is made from lines and their indentation.
    #[inline]
    pub fn is_layout(&self, token: TokenId) -> bool {
        let Some(indentation) = self.indentation else {
            return false;
        };
        token == indentation.newline
            || token == indentation.indent
            || token == indentation.dedent
            || token == TokenId::MISALIGNED
    }

    /// Whether `token` exists only in some places.
    #[inline]
    pub fn is_restricted(&self, token: TokenId) -> bool {
        self.has(token, TokenFlags::CONTEXTUAL) || self.has(token, TokenFlags::CONDITIONAL)
    }

    /// The question about this candidate of an ambiguous token, if the scanner has to ask one.
    pub fn question(&self, ambiguous: TokenId, candidate: TokenId) -> Option<&Question> {
        let key = |question: &Question| (question.ambiguous, question.candidate);
        let index = self
            .questions
            .binary_search_by_key(&(ambiguous, candidate), key)
            .ok()?;
        Some(&self.questions[index])
    }

    /// Whether `token` has a condition that the scanner asks.
    pub fn is_asked(&self, token: TokenId) -> bool {
        self.questions
            .iter()
            .any(|question| question.candidate == token)
    }

    /// The candidates of an ambiguous token. Any other token is its own only candidate.
    #[inline]
    pub fn candidates_of<'t>(&'t self, token: &'t TokenId) -> &'t [TokenId] {
        let first_ambiguous = self.flags.len() - self.candidates.len();
        // For a token that is not ambiguous, the index wraps around and lies past the table.
        let index = token.index().wrapping_sub(first_ambiguous);
        match self.candidates.get(index) {
            Some(candidates) => candidates,
            None => core::slice::from_ref(token),
        }
    }
}

impl Mode {
    /// What `token` does to the stack of modes, or `None` if this mode does not have the token.
    #[inline(always)]
    pub fn switch(&self, token: TokenId) -> Option<ModeSwitch> {
        ModeSwitch::decode(self.switches.get(token.index()))
    }
}
