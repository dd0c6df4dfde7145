//! What the text around an error shows of its author's habits: which tokens follow which, and with what blanks.
//!
//! In `f(a  b)` the two blanks suggest that a token stood between `a` and `b`. If the author writes `, ` between
//! names elsewhere, that token was a comma. Each estimate leans on a coarser one where it has few examples, and at
//! last on the roles of the tokens. So a short text is judged by the roles alone.

use super::costs::Cost;
use super::edit::Edit;
use super::stream::Stream;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;
use ll1_format::{Tables, TokenId, TokenRole};
use ll1_runtime::input::text::is_line_break;

/// The leaves that are counted on each side of an error.
const REACH: usize = 320;
const COUNTERS: usize = 1 << 11;
/// How many examples an estimate needs to weigh as much as the coarser estimate.
const TRUST: f32 = 3.0;
/// How often a token that is left out leaves a blank.
const LEAVES_BLANK: f32 = 0.3;
/// How much the order of the tokens counts, and how much their gaps count, in percent.
const ORDER_PERCENT: Cost = 40;
const GAP_PERCENT: Cost = 100;
/// The most that habits can add to a cost or take off it.
pub(super) const MOST_BY_HABIT: Cost = 100;

/// What lies between two tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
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

/// A number for each gap: how often it was seen, or how likely it is.
type ByGap = [f32; 5];

/// The usual gaps beside any token, beside a token that leans on its neighbour, and after a terminator.
const LOOSE: ByGap = [0.35, 0.5, 0.01, 0.13, 0.01];
const TIGHT: ByGap = [0.9, 0.04, 0.005, 0.05, 0.005];
const FINAL: ByGap = [0.08, 0.15, 0.01, 0.72, 0.04];

impl Gap {
    #[inline]
    fn of(text: &[u8]) -> Gap {
        match (text, text.iter().position(|&byte| is_line_break(byte))) {
            ([], _) => Gap::Nothing,
            ([b' ' | b'\t', .., b' ' | b'\t'], None) => Gap::Blanks,
            (_, None) => Gap::Blank,
            (_, Some(end)) if text[..end].ends_with(b" ") => Gap::BlankAndBreak,
            (_, Some(_)) => Gap::Break,
        }
    }

    /// The gap that two gaps make when nothing is left between them.
    fn join(self, next: Gap) -> Gap {
        match (self, next) {
            (Gap::Nothing, other) | (other, Gap::Nothing) => other,
            (Gap::Blank | Gap::Blanks, Gap::Blank | Gap::Blanks) => Gap::Blanks,
            (Gap::Break, Gap::Blank | Gap::Blanks) => Gap::Break,
            _ => Gap::BlankAndBreak,
        }
    }
}

/// How often each gap was seen on either side of a token.
#[derive(Clone, Copy, Default)]
struct Sides {
    before: ByGap,
    after: ByGap,
}

/// What is counted about two tokens in a row.
#[derive(Clone, Copy)]
enum Fact {
    Pair,
    FollowedBy(TokenId),
    PartedBy(Gap),
}

/// The index of the counter for `fact`. Several facts may share a counter.
#[inline(always)]
fn counter(first: TokenId, second: TokenId, fact: Fact) -> usize {
    let detail = match fact {
        Fact::FollowedBy(third) => u64::from(third.0),
        Fact::Pair => 1 << 16,
        Fact::PartedBy(gap) => (1 << 16) + 1 + gap as u64,
    };
    let key = u64::from(first.0) << 48 | u64::from(second.0) << 32 | detail;
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 52) as usize % COUNTERS
}

/// Whether tokens are in the text. If they are, they have been counted, and must not vouch for themselves.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Written,
    Proposed,
}

pub(super) struct Habits<'a> {
    tables: &'a Tables,
    /// The leaves that have been counted.
    window: Range<usize>,
    token_count: f32,
    /// An entry for each token, and a last one for all text that is no token.
    sides: Vec<Sides>,
    counters: Vec<u8>,
}

impl<'a> Habits<'a> {
    /// The habits around the leaf `centre`.
    pub fn new(stream: &Stream<'a>, centre: usize) -> Self {
        let tables = stream.scanner.tables;
        let window = centre.saturating_sub(REACH)..stream.leaves.len().min(centre + REACH);
        let mut sides = vec![Sides::default(); tables.terminals.len() + 1];
        let mut counters = vec![0u8; COUNTERS];
        let mut token_count = 0.0;
        let [mut first, mut second] = [tables.end(); 2];
        let mut gap_start = stream.span(window.start).start();
        for leaf in stream
            .onwards(window.start)
            .take_while(|&leaf| leaf < window.end)
        {
            let third = stream.kind(leaf);
            let span = stream.span(leaf);
            let gap = Gap::of(&stream.bytes()[gap_start..span.start()]);
            for index in [
                counter(first, second, Fact::FollowedBy(third)),
                counter(second, third, Fact::Pair),
                counter(second, third, Fact::PartedBy(gap)),
            ] {
                counters[index] = counters[index].saturating_add(1);
            }
            sides[third.index().min(tables.terminals.len())].before[gap as usize] += 1.0;
            sides[second.index().min(tables.terminals.len())].after[gap as usize] += 1.0;
            token_count += 1.0;
            first = second;
            second = third;
            gap_start = span.end();
        }
        Habits {
            tables,
            window,
            token_count,
            sides,
            counters,
        }
    }

    /// Whether a token near the error, but not at the offset `except`, is written as `text`.
    pub fn is_familiar(&self, stream: &Stream<'_>, text: &[u8], except: usize) -> bool {
        stream.leaves[self.window.clone()].windows(2).any(|pair| {
            let range = pair[0].start as usize..pair[1].start as usize;
            range.len() == text.len() && range.start != except && stream.bytes()[range] == *text
        })
    }

    /// How much worse the text fits the habits with `edit` than without it. A better fit gives a negative cost.
    pub fn cost(&self, stream: &Stream<'_>, edit: &Edit) -> Cost {
        let from = edit.from.index;
        let to = edit.after.cursor.index;
        let kind = |leaf: Option<usize>| leaf.map_or(self.tables.end(), |leaf| stream.kind(leaf));
        let previous = kind(stream.before(from).next());
        let next = kind(stream.onwards(to).next());
        let context = [kind(stream.before(from).nth(1)), previous];
        let following = [next, kind(stream.onwards(to).nth(1))];

        let old_leaves = stream.onwards(from).take_while(|&leaf| leaf < to);
        let old: Vec<TokenId> = old_leaves.map(|leaf| stream.kind(leaf)).collect();
        // The leaves do not have the tokens of `indentation`.
        let is_layout = |token: &TokenId| self.tables.lexicon.is_layout(*token);
        if edit.inserted.iter().any(is_layout) || old.is_empty() && edit.inserted.is_empty() {
            return 0;
        }
        let order = self.of_row(context, &edit.inserted, following, Origin::Proposed)
            / self.of_row(context, &old, following, Origin::Written);

        let gap_at = |index: usize| {
            let start = stream
                .before(index)
                .next()
                .map_or(0, |leaf| stream.span(leaf).end());
            let end = stream
                .onwards(index)
                .next()
                .map_or(start, |leaf| stream.span(leaf).start());
            Gap::of(&stream.bytes()[start..end])
        };
        let left = gap_at(from);
        let right = gap_at(to);
        let of_gap = |first, gap, second, origin| self.of_gap(first, gap, second, origin);
        let beside = |token: TokenId, origin: Origin| {
            of_gap(previous, left, token, origin) * of_gap(token, right, next, origin)
        };
        let gaps = match (&old[..], &edit.inserted[..]) {
            ([], &[token]) => {
                self.of_gap_without(previous, token, next, left)
                    / of_gap(previous, left, next, Origin::Written)
            }
            (&[token], []) => {
                // Either gap beside a stray token may be the gap that the author meant.
                let meant = self.gaps(previous, next, None);
                0.3 * (meant[left as usize] + meant[right as usize])
                    / beside(token, Origin::Written)
            }
            (&[old], &[new]) => beside(new, Origin::Proposed) / beside(old, Origin::Written),
            _ => 1.0,
        };
        let cost = (ORDER_PERCENT * cost_of_ratio(order) + GAP_PERCENT * cost_of_ratio(gaps)) / 100;

        // Any text is likelier without a word, which is no reason to take one out.
        let role = |token: &TokenId| self.tables.recovery.role(*token);
        let is_word = |token| matches!(role(token), TokenRole::Value | TokenRole::Keyword);
        let drops_word = edit.inserted.len() < old.len() && old.iter().any(is_word);
        cost.clamp(if drops_word { 0 } else { -MOST_BY_HABIT }, MOST_BY_HABIT)
    }

    fn sides(&self, token: TokenId) -> &Sides {
        &self.sides[token.index().min(self.sides.len() - 1)]
    }

    /// The likelihood that the author writes `tokens` and then `following`, after the two tokens of `context`.
    fn of_row(
        &self,
        [mut first, mut second]: [TokenId; 2],
        tokens: &[TokenId],
        following: [TokenId; 2],
        origin: Origin,
    ) -> f32 {
        let own = f32::from(origin == Origin::Written);
        let count = |token: TokenId| (self.sides(token).before.iter().sum::<f32>() - own).max(0.0);
        let seen = |a, b, fact| (f32::from(self.counters[counter(a, b, fact)]) - own).max(0.0);
        let mut likelihood = 1.0;
        for &third in tokens.iter().take(8).chain(&following) {
            // How often a token of this role is expected among 40.
            let usual = match self.tables.recovery.role(third) {
                TokenRole::Value | TokenRole::Separator => 4.0,
                TokenRole::Opener | TokenRole::Closer | TokenRole::Terminator => 2.4,
                _ => 0.8,
            };
            let alone = (count(third) + usual) / (self.token_count + 40.0);
            let after_one = (seen(second, third, Fact::Pair) + 2.0 * TRUST * alone)
                / (count(second) + 2.0 * TRUST);
            let after_two = (seen(first, second, Fact::FollowedBy(third)) + TRUST * after_one)
                / (seen(first, second, Fact::Pair) + TRUST);
            likelihood *= after_two.min(1.0);
            first = second;
            second = third;
        }
        likelihood
    }

    /// The likelihood of each gap between two tokens. The gap `own` has been counted, and is left out.
    fn gaps(&self, first: TokenId, second: TokenId, own: Option<Gap>) -> ByGap {
        let refined = |mut counts: ByGap, usual: ByGap| -> ByGap {
            if let Some(gap) = own {
                counts[gap as usize] = (counts[gap as usize] - 1.0).max(0.0);
            }
            let total = counts.iter().sum::<f32>() + TRUST;
            let scale = TRUST / usual.iter().sum::<f32>();
            core::array::from_fn(|gap| (counts[gap] + scale * usual[gap]) / total)
        };
        let usual_after = match self.tables.recovery.role(first) {
            TokenRole::Opener => TIGHT,
            TokenRole::Terminator => FINAL,
            _ => LOOSE,
        };
        let usual_before = match self.tables.recovery.role(second) {
            TokenRole::Separator | TokenRole::Closer | TokenRole::Terminator => TIGHT,
            _ => LOOSE,
        };
        let after = refined(self.sides(first).after, usual_after);
        let before = refined(self.sides(second).before, usual_before);
        let both = core::array::from_fn(|gap| after[gap] * before[gap] / LOOSE[gap]);
        let seen =
            GAPS.map(|gap| self.counters[counter(first, second, Fact::PartedBy(gap))].into());
        refined(seen, both)
    }

    fn of_gap(&self, first: TokenId, gap: Gap, second: TokenId, origin: Origin) -> f32 {
        let own = (origin == Origin::Written).then_some(gap);
        self.gaps(first, second, own)[gap as usize]
    }

    /// The likelihood of `gap` between `first` and `second`, if the author has left `token` out there.
    fn of_gap_without(&self, first: TokenId, token: TokenId, second: TokenId, gap: Gap) -> f32 {
        let lefts = self.gaps(first, token, None);
        let rights = self.gaps(token, second, None);
        let mut likelihood = 0.002;
        for left in GAPS {
            for right in GAPS {
                let fits = |trace: Gap| f32::from(left.join(trace).join(right) == gap);
                let fit =
                    fits(Gap::Nothing) * (1.0 - LEAVES_BLANK) + fits(Gap::Blank) * LEAVES_BLANK;
                likelihood += lefts[left as usize] * rights[right as usize] * fit;
            }
        }
        likelihood
    }
}

/// The cost of something that is `ratio` times as likely. The bits of a float are nearly its logarithm.
fn cost_of_ratio(ratio: f32) -> Cost {
    (1.0f32.to_bits() as i32 - ratio.max(1e-20).to_bits() as i32) / ((1 << 23) / 10)
}
