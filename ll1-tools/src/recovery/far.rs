//! Looks for the slips whose error can come long after them: a closer left out or doubled, and a misspelt keyword.
//!
//! They are proposed from the leaves and weighed first, so that the parser is only taken back for the likeliest.

use super::costs::{self, Cost, DUE, FAR};
use super::layout::MOST_OUTER;
use super::race::{Candidate, Race};
use super::{NEARBY, Recovery, State};
use alloc::vec::Vec;
use ll1_format::{Duty, TokenId};

/// The tokens before an error that are looked at, and those before a line at which a closer is due.
const FARTHEST: usize = 100;
const BEFORE_LINE: usize = 24;
const MOST_TRIED: usize = 10;

/// Which slips are looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Suspicion {
    Brackets,
    Spelling,
    Both,
}

/// An edit at a significant leaf.
#[derive(Clone, Copy)]
struct Proposal {
    leaf: usize,
    deletes: bool,
    inserts: Option<TokenId>,
    /// Further closers, after that one.
    outer: [Option<TokenId>; MOST_OUTER],
    cost: Cost,
    is_due: bool,
}

impl Recovery<'_> {
    /// `near` is the first leaf that has been tried already.
    pub(super) fn enter_far_slips(&mut self, near: usize, suspicion: Suspicion, race: &mut Race) {
        let since = self
            .edits
            .last()
            .map_or(self.stream.first.index, |edit| edit.to.index);
        let mut leaves: Vec<usize> = self
            .stream
            .before(race.error)
            .take_while(|&leaf| leaf >= since)
            .take(FARTHEST)
            .collect();
        leaves.reverse();
        let recent = leaves
            .split_off(leaves.partition_point(|&leaf| leaf < near))
            .len();
        let far = leaves
            .iter()
            .enumerate()
            .map(|(index, &leaf)| (leaf, FAR * (recent + leaves.len() - index).min(30) as Cost));
        let mut proposals = Vec::new();
        if suspicion != Suspicion::Spelling {
            self.propose_due_closers(since, race.error, &mut proposals);
            self.propose_closers(far.clone(), &mut proposals);
        }
        if suspicion != Suspicion::Brackets {
            self.propose_keywords(far, &mut proposals);
        }
        // A closer that is put in later than it is due fits the habits there, which says nothing for it.
        let is_due = |best: &&mut Candidate| {
            proposals
                .iter()
                .any(|it| it.is_due && it.inserts == best.last_inserted())
        };
        if let Some(best) = race.best.as_mut().filter(is_due) {
            best.cost = best.cost.max(0);
        }
        let limit = race
            .best
            .filter(|best| best.reach == usize::MAX)
            .map_or(Cost::MAX, |best| best.cost);
        for proposal in &mut proposals {
            let (from, to) = (proposal.leaf, proposal.leaf + usize::from(proposal.deletes));
            let habits = self.habit_cost(from, to, proposal.inserts.as_slice());
            // Without its closer a line can look like any other. Habits then only choose among the places where it is due.
            proposal.cost += if proposal.is_due {
                habits.min(habits / 3)
            } else {
                habits
            };
        }
        proposals.retain(|proposal| proposal.cost < limit);
        proposals.sort_by_key(|proposal| proposal.cost);
        let mut tried = 0;
        for proposal in proposals.iter().take(4 * MOST_TRIED) {
            if let Some(candidate) = self.make(proposal) {
                self.enter(candidate, race);
                tried += 1;
            }
            if tried == MOST_TRIED {
                break;
            }
        }
    }

    /// Tries the keywords that the words before the states of `history` are near.
    pub(super) fn enter_misspelt(&mut self, history: &[State], race: &mut Race) {
        let mut proposals = Vec::new();
        let leaves = history
            .iter()
            .rev()
            .zip(0..)
            .skip(NEARBY + 1)
            .filter_map(|(state, back)| {
                Some((self.stream.onwards(state.cursor.index).next()?, FAR * back))
            });
        self.propose_keywords(leaves, &mut proposals);
        for proposal in proposals {
            if let Some(candidate) = self.make(&proposal) {
                self.enter(
                    Candidate {
                        is_weighed: false,
                        ..candidate
                    },
                    race,
                );
            }
        }
    }

    fn closer_at(&self, leaf: usize, closer: TokenId, cost: Cost) -> Proposal {
        Proposal {
            leaf,
            deletes: false,
            inserts: Some(closer),
            outer: [None; MOST_OUTER],
            is_due: false,
            cost: cost + costs::left_out(self.engine.tables, closer),
        }
    }

    fn propose_due_closers(&self, since: usize, error: usize, proposals: &mut Vec<Proposal>) {
        for due in self.stream.due_closers(since, error) {
            let leaves = self
                .stream
                .before(due.leaf + 1)
                .take_while(|&leaf| leaf > due.opener)
                .take(BEFORE_LINE);
            proposals.extend(leaves.zip(0..).map(|(leaf, back)| Proposal {
                is_due: true,
                ..self.closer_at(leaf, due.closer, FAR * back - DUE)
            }));
            let mut several = Proposal {
                is_due: true,
                ..self.closer_at(due.leaf, due.closer, -DUE)
            };
            for (index, &closer) in due.outer.iter().flatten().enumerate() {
                several.outer[index] = Some(closer);
                several.cost += costs::left_out(self.engine.tables, closer) / 4;
                proposals.push(several);
            }
        }
    }

    /// `leaves` are in order, each with the cost of its distance. What lies before a line that starts with no
    /// bracket open is balanced, and no cause.
    fn propose_closers(
        &self,
        leaves: impl Iterator<Item = (usize, Cost)>,
        proposals: &mut Vec<Proposal>,
    ) {
        let (tables, first) = (self.engine.tables, proposals.len());
        // The brackets that are open, each as its closer.
        let mut open: Vec<TokenId> = Vec::new();
        for (leaf, far) in leaves {
            let kind = self.stream.kind(leaf);
            proposals.extend(open.last().map(|&closer| self.closer_at(leaf, closer, far)));
            if open.is_empty() && self.stream.indent(leaf).is_some() {
                proposals.truncate(first);
            }
            open.extend(tables.recovery.closer(kind));
            if tables.recovery.duty(kind) == Duty::Closer {
                open.pop();
                proposals.push(Proposal {
                    leaf,
                    deletes: true,
                    inserts: None,
                    outer: [None; MOST_OUTER],
                    is_due: false,
                    cost: far + self.stray_cost(kind, leaf),
                });
            }
        }
    }

    fn propose_keywords(
        &self,
        leaves: impl Iterator<Item = (usize, Cost)>,
        proposals: &mut Vec<Proposal>,
    ) {
        let (stream, tables) = (&self.stream, self.engine.tables);
        let mut keywords: Vec<(TokenId, &str)> = Vec::with_capacity(tables.terminals.len());
        keywords.extend(tables.recovery.tokens_by_name().filter_map(|token| {
            Some((token, tables.literal(token).filter(|text| text.len() > 3)?))
        }));
        for (leaf, far) in leaves.filter(|it| {
            tables.recovery.duty(stream.kind(it.0)) == Duty::Value && stream.span(it.0).len() > 2
        }) {
            let alike = keywords.iter().filter(|keyword| {
                keyword.1.as_bytes()[0].eq_ignore_ascii_case(&stream.text(leaf)[0])
            });
            let near = alike.filter_map(|&(token, text)| {
                Some((token, stream.misspelling_cost(stream.span(leaf), text)?))
            });
            proposals.extend(near.map(|(token, cost)| Proposal {
                leaf,
                deletes: true,
                inserts: Some(token),
                outer: [None; MOST_OUTER],
                is_due: false,
                cost: far + cost,
            }));
        }
    }

    /// The state in which `leaf` comes next, past the tokens of `indentation`.
    pub(super) fn state_at(&mut self, leaf: usize) -> Option<State> {
        let mut state = self.state_before(leaf)?;
        loop {
            let (token, after) = self.peek(&mut { state });
            if !self.engine.tables.lexicon.is_layout(token) {
                self.engine.frames.freeze(state.config.stack);
                return Some(state);
            }
            state = State {
                config: self.engine.after(state.config, token).ok()?,
                cursor: after,
            };
        }
    }

    /// The state right after the token before `leaf`.
    pub(super) fn state_before(&mut self, leaf: usize) -> Option<State> {
        let goal = self
            .stream
            .before(leaf)
            .next()
            .map_or(0, |previous| previous + 1);
        let saved = self.checkpoints[..self
            .checkpoints
            .partition_point(|saved| saved.state.cursor.index <= goal)]
            .last()
            .or(self.checkpoints.first())?;
        let is_edited = self
            .edits
            .get(saved.edits_before)
            .is_some_and(|edit| edit.from.index <= goal);
        let mut state = Some(saved.state).filter(|_| !is_edited)?;
        let super::Stop::Reached = self.advance(&mut state, goal) else {
            return None;
        };
        self.engine.frames.freeze(state.config.stack);
        Some(state)
    }

    fn make(&mut self, proposal: &Proposal) -> Option<Candidate> {
        let state = if proposal.deletes {
            self.state_at(proposal.leaf)?
        } else {
            self.state_before(proposal.leaf)?
        };
        let unchanged = Candidate::new(state, 0);
        let mut tokens = proposal
            .inserts
            .iter()
            .chain(proposal.outer.iter().flatten());
        let insertion =
            tokens.try_fold(unchanged, |candidate, &token| self.put_in(candidate, token))?;
        let candidate = match proposal.deletes {
            true => self
                .delete(unchanged, 1)
                .and_then(|deletion| self.combine(deletion, insertion))?,
            false => insertion,
        };
        Some(Candidate {
            cost: proposal.cost,
            is_weighed: true,
            ..candidate
        })
    }
}
