//! How unlikely it is that a person made the slip which an edit undoes.
//!
//! A cost is in tenths of a bit. One part is the slip's own, by the duty of its token. The other is how much
//! better the mended text fits the author's habits.

use super::habits::{Around, Gap, Habits};
use super::{Recovery, State, Stream};
use ll1_format::{Duty, Tables, TokenId};
use ll1_runtime::Span;

pub(super) type Cost = i32;

/// A keyword with one letter wrong, or a sign with one too many or too few.
pub(super) const MISSPELT: Cost = 65;
/// What that saves if the misspelt word stands nowhere else among so many leaves on each side.
const NEW_WORD: Cost = 50;
const NEIGHBOURS: usize = 1000;
/// A word without the quotes around it.
const UNQUOTED: Cost = 120;
/// One token for another that it does not look like.
const MISTAKEN: Cost = 175;
/// What a stray token saves if it repeats the one before it.
const DOUBLED: Cost = 25;
/// Text that is no token, and longer than this, is more than a wrong word.
const WORD: usize = 8;
/// For each token that becomes a part of the one before it.
const SWALLOWED: Cost = 50;
const MOST_SWALLOWED: usize = 3;
/// For each further edit, where several are weighed against one: right after the last, and some tokens on.
pub(super) const ANOTHER_SLIP: Cost = 40;
pub(super) const ANOTHER_MISTAKE: Cost = 240;
/// For each token between an edit and its error.
pub(super) const FAR: Cost = 1;
/// What a closer saves where the indentation shows that it is due.
pub(super) const DUE: Cost = 110;
/// What a token saves at the end of the input, since a text is often not finished yet.
const UNFINISHED: Cost = 15;
/// The most that habits can add or take off.
pub(super) const MOST_BY_HABIT: Cost = 120;

pub(super) fn left_out(tables: &Tables, token: TokenId) -> Cost {
    match tables.recovery.duty(token) {
        Duty::Separator => 60,
        Duty::Closer => 65,
        Duty::Ender => 80,
        Duty::Link | Duty::Sign => 95,
        Duty::Opener => 105,
        Duty::Value => 110,
        Duty::Operator | Duty::Keyword => 120,
    }
}

pub(super) fn stray(tables: &Tables, token: TokenId) -> Cost {
    match tables.recovery.duty(token) {
        _ if token > tables.end() => 40,
        Duty::Separator => 95,
        Duty::Closer => 115,
        Duty::Ender => 135,
        Duty::Value | Duty::Keyword => 200,
        _ => 165,
    }
}

/// The cost of losing so many bytes of text that is no token. It may be a whole string.
pub(super) fn typed(length: usize) -> Cost {
    30 * length.min(20) as Cost
}

/// Whether it is one of the few slips that are looked for even far from their error.
pub(super) fn is_everyday(duty: Duty) -> bool {
    matches!(duty, Duty::Separator | Duty::Closer | Duty::Ender)
}

/// The cost of `old` for the literal `new`, if it is one slip of the finger from that.
pub(super) fn misspelt(old: &[u8], new: &[u8]) -> Option<Cost> {
    if old.len().abs_diff(new.len()) > 1 {
        return None;
    }
    let head = old
        .iter()
        .zip(new)
        .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
        .count();
    let tail = old[head..]
        .iter()
        .rev()
        .zip(new[head..].iter().rev())
        .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
        .count();
    // A short word is near many others by chance.
    let chance = if new.len() < 4 && new[0].is_ascii_alphabetic() {
        45
    } else {
        0
    };
    match (&old[head..old.len() - tail], &new[head..new.len() - tail]) {
        ([], [extra]) | ([extra], []) if old[..head].last() == Some(extra) => {
            Some(MISSPELT + chance)
        }
        ([a, b], [c, d]) if [*b, *a].eq_ignore_ascii_case(&[*c, *d]) => Some(MISSPELT + chance),
        ([] | [_], [] | [_]) if head + tail > 0 => {
            Some(MISSPELT + chance + if new[0].is_ascii_alphabetic() { 0 } else { 50 })
        }
        _ => None,
    }
}

/// The cost of something that is `ratio` times as likely. A float's bits are nearly its logarithm.
pub(super) fn of_ratio(ratio: f32) -> Cost {
    (1.0f32.to_bits() as i32 - ratio.max(1e-20).to_bits() as i32) / ((1 << 23) / 10)
}

impl Stream<'_> {
    /// The significant leaves before `index`, the nearest first.
    pub(super) fn before(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        (0..index)
            .rev()
            .filter(|&leaf| self.leaves[leaf].is_significant())
    }

    pub(super) fn onwards(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        (index..self.leaves.len()).filter(|&leaf| self.leaves[leaf].is_significant())
    }

    pub(super) fn kind(&self, leaf: usize) -> TokenId {
        self.scanner.tables.kind(self.leaves[leaf].token)
    }

    pub(super) fn span(&self, leaf: usize) -> Span {
        Span::new(
            self.leaves[leaf].start as usize,
            self.leaves
                .get(leaf + 1)
                .unwrap_or(&self.leaves[leaf])
                .start as usize,
        )
    }

    pub(super) fn text(&self, leaf: usize) -> &[u8] {
        &self.scanner.input.bytes[self.span(leaf)]
    }

    /// Whether a token near the offset `at`, but not there, has this text.
    pub(super) fn is_known(&self, text: &[u8], at: usize) -> bool {
        let centre = self
            .leaves
            .partition_point(|leaf| (leaf.start as usize) < at);
        let near = &self.leaves
            [centre.saturating_sub(NEIGHBOURS)..self.leaves.len().min(centre + NEIGHBOURS)];
        near.windows(2).any(|pair| {
            let (start, end) = (pair[0].start as usize, pair[1].start as usize);
            end - start == text.len()
                && start != at
                && self.scanner.input.bytes[start..end] == *text
        })
    }

    /// The cost of the text `old` for `literal`, if the two are near. A word that the author uses again is meant.
    pub(super) fn misspelling_cost(&self, old: Span, literal: &str) -> Option<Cost> {
        let text = &self.scanner.input.bytes[old];
        let cost = misspelt(text, literal.as_bytes())?;
        Some(match text.len() > 2 && text[0].is_ascii_alphabetic() {
            true if self.is_known(text, old.start()) => cost + NEW_WORD,
            true => cost - NEW_WORD,
            false => cost,
        })
    }

    fn gap_before(&self, leaf: usize) -> Gap {
        let start = self
            .before(leaf)
            .next()
            .map_or(0, |previous| self.span(previous).end());
        Gap::of(&self.scanner.input.bytes[start..self.span(leaf).start()])
    }
}

impl Recovery<'_> {
    /// The slip's own cost, for a stray `token` at the leaf `index`.
    pub(super) fn stray_cost(&self, token: TokenId, index: usize) -> Cost {
        let (stream, token) = (&self.stream, self.engine.tables.kind(token));
        let is_double = stream.before(index).next().is_some_and(|previous| {
            stream.kind(previous) == token && stream.text(previous) == stream.text(index)
        });
        let is_value = token < self.engine.tables.end()
            && self.engine.tables.recovery.duty(token) == Duty::Value;
        let length = if is_value {
            stream.text(index).len().saturating_sub(2 * WORD)
        } else {
            0
        };
        stray(self.engine.tables, token) + if is_double { -DOUBLED } else { typed(length) }
    }

    /// The slip's own cost, for the text `old` in place of `token`.
    pub(super) fn replacement_cost(&self, old: Span, old_token: TokenId, token: TokenId) -> Cost {
        let tables = self.engine.tables;
        let near = tables
            .literal(token)
            .and_then(|literal| self.stream.misspelling_cost(old, literal));
        let near = near.or_else(|| self.in_quotes(old, old_token, token).map(|_| UNQUOTED));
        let duties = [tables.kind(old_token), token].map(|token| tables.recovery.duty(token));
        near.unwrap_or(match duties {
            [a, b] if a == b && is_everyday(a) => MISTAKEN - 60,
            // What the author has spelt out is seldom there by mistake.
            [Duty::Value | Duty::Keyword, _]
                if old_token <= tables.end() || tables.is_ambiguous(old_token) =>
            {
                MISTAKEN + 30
            }
            _ if old_token == TokenId::UNKNOWN => MISTAKEN + typed(old.len().saturating_sub(WORD)),
            _ => MISTAKEN,
        })
    }

    /// An edit that changes the mode can turn what was several tokens into one piece of text, which fits anywhere.
    pub(super) fn swallowing_cost(&mut self, mut edited: State) -> Cost {
        let (_, after) = self.peek(&mut edited);
        let inside = self
            .stream
            .onwards(edited.cursor.index)
            .take_while(|&leaf| leaf < after.index);
        SWALLOWED * inside.skip(1).take(MOST_SWALLOWED).count() as Cost
    }

    pub(super) fn habits_at(&mut self, leaf: usize) -> &Habits<'_> {
        if !self
            .habits
            .as_ref()
            .is_some_and(|habits| habits.covers(leaf))
        {
            self.habits = None;
            self.steps += 100;
        }
        let (tables, stream) = (self.engine.tables, &self.stream);
        self.habits.get_or_insert_with(|| {
            Habits::new(tables, stream.scanner.input.bytes, &stream.leaves, leaf)
        })
    }

    /// What the author's habits add to the cost of putting `new` in place of the leaves `from..to`.
    pub(super) fn habit_cost(&mut self, from: usize, to: usize, new: &[TokenId]) -> Cost {
        self.habits_at(from);
        let (Some(habits), stream, end) = (&self.habits, &self.stream, self.engine.tables.end())
        else {
            return 0;
        };
        let two = |leaves: &mut dyn Iterator<Item = usize>| {
            [(); 2].map(|()| leaves.next().map_or(end, |leaf| stream.kind(leaf)))
        };
        let ([b, a], after) = (two(&mut stream.before(from)), two(&mut stream.onwards(to)));
        let (around, mut old, mut count) = (
            Around {
                before: [a, b],
                after,
            },
            [end; 8],
            0,
        );
        for (slot, leaf) in old
            .iter_mut()
            .zip(stream.onwards(from).take_while(|&leaf| leaf < to))
        {
            (*slot, count) = (stream.kind(leaf), count + 1);
        }
        let rows = habits.of_row(&around, new, false) / habits.of_row(&around, &old[..count], true);
        let gap_at = |index: usize| {
            stream
                .onwards(index)
                .next()
                .map_or(Gap::Nothing, |leaf| stream.gap_before(leaf))
        };
        let (first, second, c) = (gap_at(from), gap_at(to), after[0]);
        let written = |token: TokenId| {
            habits.of_gap(b, first, token, true) * habits.of_gap(token, second, c, true)
        };
        let gaps = match (&old[..count], new) {
            ([], &[token]) => {
                habits.of_gap_without(b, token, c, first) / habits.of_gap(b, first, c, true)
            }
            // Either gap beside a stray token may be the author's own.
            (&[token], []) => {
                0.3 * (habits.of_gap(b, first, c, false) + habits.of_gap(b, second, c, false))
                    / written(token)
            }
            (&[old], &[token]) => {
                habits.of_gap(b, first, token, false) * habits.of_gap(token, second, c, false)
                    / written(old)
            }
            _ => 1.0,
        };
        // Any text is likelier without a word, which is no reason to take one out.
        let drops_word = new.len() < count
            && old[..count].iter().any(|&token| {
                matches!(
                    self.engine.tables.recovery.duty(token),
                    Duty::Value | Duty::Keyword
                )
            });
        let saved = if count == 0 && c == end {
            UNFINISHED
        } else {
            0
        };
        (of_ratio(rows) * 7 / 10 + of_ratio(gaps) - saved)
            .clamp(if drops_word { 0 } else { -MOST_BY_HABIT }, MOST_BY_HABIT)
    }
}
