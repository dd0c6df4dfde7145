//! What the lexer's tables say of each token.

use crate::ModeId;

/// A set of facts about a token.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct TokenFlags(pub u8);

impl TokenFlags {
    pub const SKIP: TokenFlags = TokenFlags(1);
    /// A match of it has to be looked up among the keywords.
    pub const HAS_KEYWORDS: TokenFlags = TokenFlags(2);
    /// It has an `#[extend]` function.
    pub const EXTENDS: TokenFlags = TokenFlags(4);
    /// It exists only where the parser can take it.
    pub const CONTEXTUAL: TokenFlags = TokenFlags(8);
    /// It exists only where its `#[when]` holds, and the scanner cannot ask that condition itself.
    pub const CONDITIONAL: TokenFlags = TokenFlags(16);
    /// It is one of the brackets inside which lines do not count.
    pub const OPENS: TokenFlags = TokenFlags(32);
    pub const CLOSES: TokenFlags = TokenFlags(64);
    /// It may change the state of a line that has begun: it is skipped, a bracket or a token of `indentation`.
    pub const SHAPES_LINES: TokenFlags = TokenFlags(128);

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
    pub pops: bool,
    pub pushes: Option<ModeId>,
}

impl ModeSwitch {
    /// None stands for a token that the mode does not have.
    pub fn encode(switch: Option<ModeSwitch>) -> u16 {
        let pushed = |mode: ModeId| u16::from(mode.0) + 1;
        switch.map_or(0, |switch| {
            1 | u16::from(switch.pops) << 1 | switch.pushes.map_or(0, pushed) << 2
        })
    }

    #[inline(always)]
    pub fn decode(bits: u16) -> Option<ModeSwitch> {
        let pushes = (bits >> 2).checked_sub(1).map(|mode| ModeId(mode as u8));
        (bits != 0).then_some(ModeSwitch {
            pops: bits & 2 != 0,
            pushes,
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
