//! Writes tokens: the reverse of scanning, for repairs and samples.

use crate::random::Random;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{
    Input, Lexicon, ModeId, ModeSwitch, StateId, Tables, TokenFlags, TokenId, UNREACHABLE,
};
use ll1_runtime::scanning::{Automaton, InContext, Linked, MalformedToken, Scanner};

/// How deeply nested a comment can be and still be closed by a repair.
const MOST_CLOSERS: usize = 8;
/// How many random texts are tried on a token's condition.
const MOST_GUESSED_TEXTS: usize = 96;

/// Adds the writing of tokens to the tables.
pub(crate) trait Spell {
    fn scans_as(&self, text: &[u8], mode: ModeId, token: TokenId, length: usize) -> bool;
    fn spell(&self, token: TokenId, mode: ModeId) -> Option<Vec<u8>>;
    fn finish(&self, text: Vec<u8>, mode: ModeId, token: TokenId) -> Option<Vec<u8>>;
    fn mend(&self, flaw: MalformedToken, mode: ModeId) -> Option<Vec<u8>>;
    fn separators(&self, mode: ModeId) -> Vec<Vec<u8>>;
}

impl Spell for Tables {
    /// Whether `text` starts with `token`, `length` bytes long, where no other contextual token exists.
    fn scans_as(&self, text: &[u8], mode: ModeId, token: TokenId, length: usize) -> bool {
        let (lexicon, mut scanner) = (&self.lexicon, Scanner::new(self, Input::from_bytes(text)));
        let (found, end) = InContext {
            blind: &mut Linked,
            exists: &mut |other, _| other == token,
        }
        .scan(&mut scanner, 0, mode);
        // A token that looks at the next character may need one.
        let ends_in_look = || {
            let mut steps =
                core::iter::successors(Some((scanner.first_state(0, mode), 0)), |&(state, at)| {
                    lexicon.step(state, text, at)
                });
            steps.any(|(state, at)| {
                at == length
                    && length == text.len()
                    && lexicon.looks.iter().any(|look| look.state == state)
                    && lexicon.can_accept(state, token)
            })
        };
        end == length && (found == token || lexicon.candidates_of(&found).contains(&token))
            || !lexicon.looks.is_empty() && ends_in_look()
    }

    /// A short text of `token`, if one is known.
    fn spell(&self, token: TokenId, mode: ModeId) -> Option<Vec<u8>> {
        let text = self.lexicon.spellings.get(token.index())?;
        if self.lexicon.is_layout(token) {
            return Some(text.to_vec());
        }
        self.finish(text.to_vec(), mode, token)
            .or_else(|| text_that_meets_conditions(self, token, mode))
    }

    /// `text` if it is `token`, with a closer added if the token has an `#[extend]` function.
    ///
    /// That function is opaque, so closers are guessed from the opener and tried on it.
    fn finish(&self, mut text: Vec<u8>, mode: ModeId, token: TokenId) -> Option<Vec<u8>> {
        let length = text.len();
        if self.scans_as(&text, mode, token, length) {
            return Some(text);
        }
        if !self.lexicon.has(token, TokenFlags::EXTENDS) {
            return None;
        }
        let first = (self.lexicon.modes[mode.index()].line_start, 0);
        let steps = core::iter::successors(Some(first), |&(state, at)| {
            self.lexicon.step(state, &text, at)
        });
        let opener = steps
            .filter(|step| self.lexicon.can_accept(step.0, token))
            .last()
            .map_or(length, |step| step.1);
        for closer in closers(&text[..opener.min(16)]) {
            for _ in 0..MOST_CLOSERS {
                text.extend_from_slice(&closer);
                if self.scans_as(&text, mode, token, text.len()) {
                    return Some(text);
                }
            }
            text.truncate(length);
        }
        None
    }

    /// The text of a broken token, mended.
    fn mend(&self, flaw: MalformedToken, mode: ModeId) -> Option<Vec<u8>> {
        let MalformedToken {
            token,
            mut kept,
            state,
            ..
        } = flaw;
        let distances = self.lexicon.distances_to(token);
        self.lexicon
            .walk(state, &distances, &mut kept, 0, &mut |_| 0);
        self.finish(kept, mode, token)
    }

    /// Texts that may be put between two tokens in `mode`, a space first.
    fn separators(&self, mode: ModeId) -> Vec<Vec<u8>> {
        let is_idle = |token: TokenId| {
            self.lexicon.modes[mode.index()].switch(token) == Some(ModeSwitch::default())
        };
        let mut separators = Vec::new();
        for token in self
            .tokens()
            .filter(|&token| self.lexicon.is_skip(token) && is_idle(token))
        {
            let blanks = [b" ", b"\n"]
                .into_iter()
                .filter(|blank| self.scans_as(*blank, mode, token, 1));
            separators.extend(
                blanks
                    .map(|blank| blank.to_vec())
                    .chain(self.spell(token, mode)),
            );
        }
        // Blanks before comments.
        separators.sort_by_key(|text| (text != b" ", text.len() > 1));
        separators
    }
}

/// The generator spells tokens without knowing their `#[when]` conditions. If those refuse its
/// text, this tries others, the short ones first.
fn text_that_meets_conditions(tables: &Tables, token: TokenId, mode: ModeId) -> Option<Vec<u8>> {
    let lexicon = &tables.lexicon;
    if lexicon.questions.is_empty() || tables.literal(token).is_some() {
        return None;
    }
    let start = lexicon.modes[mode.index()].line_start;
    let distances = lexicon.distances_to(token);
    let mut random = Random::new(0);
    (0..MOST_GUESSED_TEXTS).find_map(|attempt| {
        let mut text = Vec::new();
        lexicon.walk(start, &distances, &mut text, attempt / 8, &mut |limit| {
            random.below(limit)
        });
        tables.finish(text, mode, token)
    })
}

/// Each stretch at the start of `opener` mirrored (`/*` gives `*/`, `[=[` gives `]=]`), or repeated.
fn closers(opener: &[u8]) -> Vec<Vec<u8>> {
    let mut closers = vec![b"\n".to_vec()];
    for length in 1..=opener.len() {
        for piece in opener
            .windows(length)
            .take(4)
            .filter(|piece| piece.is_ascii())
        {
            closers.push(
                piece
                    .iter()
                    .rev()
                    .copied()
                    .map(ll1_format::mirrored)
                    .collect(),
            );
            closers.push(piece.to_vec());
        }
    }
    // Longer ones first: a repeated `]` would also close `[[`.
    closers.reverse();
    closers.dedup();
    closers
}

/// Adds random walks to the automaton.
pub(crate) trait Walk {
    fn walk(
        &self,
        state: StateId,
        distances: &[u16],
        out: &mut Vec<u8>,
        detour: usize,
        pick: &mut dyn FnMut(usize) -> usize,
    );
}

impl Walk for Lexicon {
    /// Appends characters that lead from `state` to a state of distance 0: any that can get there
    /// for the first `detour` of them, then those on a shortest way. `pick(n)` chooses among `n`.
    fn walk(
        &self,
        mut state: StateId,
        distances: &[u16],
        out: &mut Vec<u8>,
        mut detour: usize,
        pick: &mut dyn FnMut(usize) -> usize,
    ) {
        loop {
            let limit = if detour > 0 {
                UNREACHABLE
            } else {
                distances[state.index()]
            };
            let leads_on =
                |class: u16| distances[self.next_state(state, usize::from(class)).index()] < limit;
            let bytes = |range: core::ops::Range<u32>| {
                range.map(|byte| (byte, self.byte_classes.get(byte as usize)))
            };
            let mut choices: Vec<(u32, u16)> = bytes(0x20..0x7F)
                .filter(|choice| leads_on(choice.1))
                .collect();
            if choices.is_empty() || pick(16) == 15 {
                let wide = (0..self.wide_classes.len() / 3).map(|index| self.wide_run(index));
                let others = bytes(0..0x20)
                    .chain(bytes(0x7F..self.byte_classes.len() as u32))
                    .chain(wide);
                choices.extend(
                    others
                        .filter(|choice| leads_on(choice.1) && char::from_u32(choice.0).is_some()),
                );
            }
            if choices.is_empty() {
                return;
            }
            let (code, class) = choices[pick(choices.len())];
            match char::from_u32(code) {
                Some(c) if !self.is_bytes => {
                    out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes())
                }
                _ => out.push(code as u8),
            }
            state = self.next_state(state, usize::from(class));
            detour = detour.saturating_sub(1);
        }
    }
}
