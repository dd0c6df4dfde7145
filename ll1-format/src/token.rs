//! What the lexer's tables say of each token.

use crate::ModeId;

/// A set of facts about a token.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct TokenFlags(pub u8);

impl TokenFlags {
    /// It is trivia, which the rules do not see.
    pub const SKIP: TokenFlags = TokenFlags(1);
    /// A match of it has to be looked up among the keywords.
    pub const HAS_KEYWORDS: TokenFlags = TokenFlags(2);
    /// It has an `#[extend]` function.
    pub const EXTENDS: TokenFlags = TokenFlags(4);
    /// It exists only where the parser can take it.
    pub const CONTEXTUAL: TokenFlags = TokenFlags(8);
    /// It exists only where its `#[when]` holds, and the scanner cannot ask that condition itself.
    pub const CONDITIONAL: TokenFlags = TokenFlags(16);
    /// It opens a pair of brackets inside which lines do not count.
    pub const OPENS: TokenFlags = TokenFlags(32);
    /// It closes a pair of brackets inside which lines do not count.
    pub const CLOSES: TokenFlags = TokenFlags(64);
    /// It may change the state of a line that has begun: it is trivia, a bracket or a token of
    /// `indentation`.
    pub const SHAPES_LINES: TokenFlags = TokenFlags(128);

    /// These flags, and `flag` too if `is_set`.
    #[must_use]
    pub const fn with(self, flag: TokenFlags, is_set: bool) -> TokenFlags {
        if is_set {
            TokenFlags(self.0 | flag.0)
        } else {
            self
        }
    }

    #[inline(always)]
    pub const fn has(self, flag: TokenFlags) -> bool {
        self.0 & flag.0 != 0
    }
}

/// What a token does to the stack of modes, in a mode that has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ModeSwitch {
    /// Whether it removes the mode on top. That happens before any push.
    pub pops: bool,
    pub pushes: Option<ModeId>,
}

impl ModeSwitch {
    /// This bit is set in the encoding of every token that the mode has.
    const IN_MODE: u16 = 1;
    const POPS: u16 = 2;
    /// The bits from this one up hold one more than the mode that is pushed, or 0.
    const PUSH_SHIFT: u32 = 2;

    /// Packs a switch into a number. `None` stands for a token that the mode does not have.
    pub fn encode(switch: Option<ModeSwitch>) -> u16 {
        let Some(switch) = switch else {
            return 0;
        };
        let mut bits = Self::IN_MODE;
        if switch.pops {
            bits |= Self::POPS;
        }
        if let Some(mode) = switch.pushes {
            bits |= (u16::from(mode.0) + 1) << Self::PUSH_SHIFT;
        }
        bits
    }

    /// Undoes [`ModeSwitch::encode`].
    #[inline(always)]
    pub fn decode(bits: u16) -> Option<ModeSwitch> {
        if bits == 0 {
            return None;
        }
        let pushed = (bits >> Self::PUSH_SHIFT).checked_sub(1);
        Some(ModeSwitch {
            pops: bits & Self::POPS != 0,
            pushes: pushed.map(|mode| ModeId(mode as u8)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_switch_comes_back() {
        assert_eq!(ModeSwitch::decode(ModeSwitch::encode(None)), None);
        for pushes in (0..=u8::MAX).map(ModeId).map(Some).chain([None]) {
            for switch in [false, true].map(|pops| Some(ModeSwitch { pops, pushes })) {
                assert_eq!(ModeSwitch::decode(ModeSwitch::encode(switch)), switch);
            }
        }
    }
}
