//! What the text around an error shows of its author's habits: which tokens follow which, and with what blanks.
//!
//! Each estimate leans on a coarser one where it has few examples, and at last on what is usual in print. So a
//! short text is judged by the tokens' duties alone.

use crate::writer::Spacing;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Duty, Tables, TokenId};
use ll1_runtime::input::text::is_line_break;
use ll1_runtime::scanning::Leaf;

/// The leaves that are counted on each side of an error.
const REACH: usize = 320;
const COUNTERS: usize = 1 << 11;
/// How many examples an estimate needs to weigh as much as the coarser one.
const TRUST: f32 = 3.0;
/// How often a token that is left out leaves a blank.
const LEAVES_BLANK: f32 = 0.3;

/// What lies between two tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Nothing,
    Blank,
    Blanks,
    Break,
    BlankAndBreak,
}

const GAPS: [Gap; 5] = [
    Gap::Nothing,
    Gap::Blank,
    Gap::Blanks,
    Gap::Break,
    Gap::BlankAndBreak,
];

impl Gap {
    #[inline]
    pub fn of(text: &[u8]) -> Gap {
        match text {
            [] => Gap::Nothing,
            [b' '] => Gap::Blank,
            _ if text.iter().all(|byte| b" \t".contains(byte)) => Gap::Blanks,
            _ if text
                .windows(2)
                .any(|pair| pair[0] == b' ' && is_line_break(pair[1])) =>
            {
                Gap::BlankAndBreak
            }
            _ if text.iter().any(|&byte| is_line_break(byte)) => Gap::Break,
            _ => Gap::Blank,
        }
    }

    /// The two as one, with nothing between them.
    fn join(self, next: Gap) -> Gap {
        match (self, next) {
            (Gap::Nothing, other) | (other, Gap::Nothing) => other,
            (Gap::Blank | Gap::Blanks, Gap::Blank | Gap::Blanks) => Gap::Blanks,
            (Gap::Break, Gap::Blank | Gap::Blanks) => Gap::Break,
            _ => Gap::BlankAndBreak,
        }
    }
}

/// The likelihood of each gap.
type Gaps = [f32; 5];

/// The tokens around an edit: the last two before it, and the first two after it.
pub(super) struct Around {
    pub before: [TokenId; 2],
    pub after: [TokenId; 2],
}

pub(super) struct Habits<'a> {
    tables: &'a Tables,
    /// The leaf that the counts are centred on.
    pub centre: usize,
    total: f32,
    /// For each token, and then for all that is none: how often each gap comes before it, and after it.
    sides: Vec<[[u16; 5]; 2]>,
    /// Rows of two and three tokens, and of two with their gap, by their hash.
    rows: Vec<u8>,
}

#[inline(always)]
fn slot(a: TokenId, b: TokenId, third: u32) -> usize {
    let key = u64::from(a.0) << 48 | u64::from(b.0) << 32 | u64::from(third);
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 52) as usize % COUNTERS
}

/// The third part of the key of a pair. That of a pair with its gap comes after it.
const PAIR: u32 = 1 << 16;

impl<'a> Habits<'a> {
    pub fn new(tables: &'a Tables, bytes: &[u8], leaves: &[Leaf], centre: usize) -> Self {
        let mut habits = Habits {
            tables,
            centre,
            total: 0.0,
            sides: vec![[[0; 5]; 2]; tables.terminals.len() + 1],
            rows: vec![0; COUNTERS],
        };
        let leaves = &leaves[centre.saturating_sub(REACH)..leaves.len().min(centre + REACH)];
        let (mut a, mut b, mut end) = (
            tables.end(),
            tables.end(),
            leaves.first().map_or(0, |leaf| leaf.start as usize),
        );
        for (index, leaf) in leaves
            .iter()
            .enumerate()
            .filter(|(_, leaf)| leaf.is_significant())
        {
            let (c, gap) = (
                tables.kind(leaf.token),
                Gap::of(&bytes[end..leaf.start as usize]) as usize,
            );
            for slot in [
                slot(a, b, c.0.into()),
                slot(b, c, PAIR),
                slot(b, c, PAIR + 1 + gap as u32),
            ] {
                habits.rows[slot] = habits.rows[slot].saturating_add(1);
            }
            let last = habits.sides.len() - 1;
            habits.sides[c.index().min(last)][0][gap] += 1;
            habits.sides[b.index().min(last)][1][gap] += 1;
            (a, b, end) = (
                b,
                c,
                leaves.get(index + 1).map_or(0, |next| next.start as usize),
            );
            habits.total += 1.0;
        }
        habits
    }

    pub fn covers(&self, leaf: usize) -> bool {
        self.centre.abs_diff(leaf) < REACH / 2
    }

    fn sides(&self, token: TokenId) -> &[[u16; 5]; 2] {
        &self.sides[token.index().min(self.sides.len() - 1)]
    }

    /// The likelihood of `c` after `a` and `b`. `own` is 1 if this very row has been counted, and must not vouch for itself.
    fn next(&self, [a, b, c]: [TokenId; 3], own: f32) -> f32 {
        let count = |token: TokenId| {
            (self.sides(token)[0]
                .iter()
                .map(|&count| f32::from(count))
                .sum::<f32>()
                - own)
                .max(0.0)
        };
        let row = |slot: usize| (f32::from(self.rows[slot]) - own).max(0.0);
        let usual = match self.tables.recovery.duty(c) {
            Duty::Value | Duty::Separator => 0.1,
            Duty::Opener | Duty::Closer => 0.06,
            _ => 0.02,
        };
        let alone = (count(c) + 40.0 * usual) / (self.total + 40.0);
        let after_one =
            ((row(slot(b, c, PAIR)) + 2.0 * TRUST * alone) / (count(b) + 2.0 * TRUST)).min(1.0);
        ((row(slot(a, b, c.0.into())) + TRUST * after_one) / (row(slot(a, b, PAIR)) + TRUST))
            .min(1.0)
    }

    pub fn of_pair(&self, a: TokenId, b: TokenId) -> f32 {
        self.next([TokenId::UNDECIDED, a, b], 0.0)
    }

    /// The likelihood that the author writes `tokens` there, and goes on as the text does.
    pub fn of_row(&self, around: &Around, tokens: &[TokenId], is_written: bool) -> f32 {
        let ([mut a, mut b], mut likelihood) = (around.before, 1.0);
        for &c in tokens.iter().chain(&around.after) {
            likelihood *= self.next([a, b, c], is_written.into());
            (a, b) = (b, c);
        }
        likelihood
    }

    /// `own` is a gap between the two that has been counted, and must not vouch for itself.
    fn gaps(&self, a: TokenId, b: TokenId, own: Option<Gap>) -> Gaps {
        let refined = |counts: Gaps, usual: Gaps| -> Gaps {
            let counts =
                GAPS.map(|gap| (counts[gap as usize] - f32::from(own == Some(gap))).max(0.0));
            let (total, scale) = (
                counts.iter().sum::<f32>() + TRUST,
                TRUST / usual.iter().sum::<f32>(),
            );
            GAPS.map(|gap| (counts[gap as usize] + scale * usual[gap as usize]) / total)
        };
        let usual = |is_tight: bool| {
            if is_tight {
                [0.9, 0.04, 0.005, 0.05, 0.005]
            } else {
                [0.35, 0.5, 0.01, 0.13, 0.01]
            }
        };
        let after = refined(
            self.sides(a)[1].map(f32::from),
            usual(Spacing::of(self.tables, a).is_tight_after),
        );
        let before = refined(
            self.sides(b)[0].map(f32::from),
            usual(Spacing::of(self.tables, b).is_tight_before),
        );
        let both =
            GAPS.map(|gap| after[gap as usize] * before[gap as usize] / usual(false)[gap as usize]);
        refined(
            GAPS.map(|gap| self.rows[slot(a, b, PAIR + 1 + gap as u32)].into()),
            both,
        )
    }

    /// The likelihood of `gap` between two tokens.
    pub fn of_gap(&self, a: TokenId, gap: Gap, b: TokenId, is_written: bool) -> f32 {
        self.gaps(a, b, is_written.then_some(gap))[gap as usize]
    }

    /// The likelihood of `gap` between `a` and `b`, if the author has left `token` out there.
    pub fn of_gap_without(&self, a: TokenId, token: TokenId, b: TokenId, gap: Gap) -> f32 {
        let (first, second, mut likelihood) =
            (self.gaps(a, token, None), self.gaps(token, b, None), 0.002);
        for (x, y) in GAPS.into_iter().flat_map(|x| GAPS.map(|y| (x, y))) {
            let fits = |left: Gap| f32::from(x.join(left).join(y) == gap);
            likelihood += first[x as usize]
                * second[y as usize]
                * (fits(Gap::Nothing) * (1.0 - LEAVES_BLANK) + fits(Gap::Blank) * LEAVES_BLANK);
        }
        likelihood
    }
}
