//! The numbers that the tables hold, each with a type of its own.

/// Defines a newtype of a number that can be used as an index.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident($number:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $number);

        impl $name {
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A variant of the `Token` enum. The number after the last variant is the end of the input. Each
    /// number after that is an ambiguous token: a list of candidates, among which the parser chooses.
    TokenId(u16)
}
id! {
    /// An alternative of a rule, or of one use of a template. It says what a node of a tree is. The
    /// first alternative is 1, so that 0 can stand for no node.
    AlternativeId(u16)
}
id! {
    /// The names of the bindings that took a child, as an index into
    /// [`NodeTables::labels`](crate::NodeTables::labels).
    LabelId(u16)
}
id! {
    /// A state of the lexer's automaton.
    StateId(u16)
}
id! {
    /// A mode of the lexer.
    ModeId(u8)
}
id! {
    /// An instruction's place in the program.
    Address(u16)
}

/// How tightly an operator binds, from 1 up. The number 0 stands for no level.
pub type Level = u16;

impl TokenId {
    /// Text that is no token.
    pub const UNKNOWN: TokenId = TokenId(u16::MAX);
    /// No token yet. Either nothing has been scanned, or the compiled automaton has left the text
    /// to the tables.
    pub const UNDECIDED: TokenId = TokenId(u16::MAX - 1);

    /// The empty token before a line whose indentation matches no outer level.
    pub const MISALIGNED: TokenId = TokenId(u16::MAX - 2);
    /// Text that is only scanned once the parser says which tokens exist there.
    pub const UNSETTLED: TokenId = TokenId(u16::MAX - 3);

    /// Its bit in a set of tokens that is folded into one word. Tokens whose numbers differ by 64
    /// share a bit, so such a set may seem to hold more tokens than it does.
    #[inline(always)]
    pub const fn folded_bit(self) -> u64 {
        1 << (self.0 % 64)
    }
}

impl LabelId {
    /// The label of a child that no binding took.
    pub const UNBOUND: LabelId = LabelId(0);
}

impl StateId {
    /// The state from which nothing is accepted.
    pub const DEAD: StateId = StateId(0);
}

impl ModeId {
    /// The mode that the lexer starts in.
    pub const MAIN: ModeId = ModeId(0);
}

impl Address {
    /// Every program starts with the instruction that fails.
    pub const FAIL: Address = Address(0);
}
