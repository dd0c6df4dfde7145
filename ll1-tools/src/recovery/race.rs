//! Picks one of the proposed edits, by parsing on after all of them.
//!
//! The edits run in step. Most are refused within a few tokens, or reach the same state as a cheaper edit and
//! are dropped. The race ends when one edit is left, or at the horizon.
//!
//! There is one order. An edit costs what its slip costs, plus what its surroundings add. An edit that is refused
//! earlier than another also pays for the error that it leaves, up to the cost of one more mistake. So an edit
//! that gets further wins, unless it is so unlikely that two plain mistakes explain the text better.

use super::costs::{self, Cost};
use super::edit::Edit;
use super::habits::{Habits, MOST_BY_HABIT};
use super::landmarks::Landmark;
use super::letters::count_pieces;
use super::progress::Stop;
use super::step::Step;
use super::{Recovery, State};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{TokenId, TokenRole};

/// A race ends this many tokens after the error.
const HORIZON: usize = 2048;
/// The last edit that is left runs for at least this many tokens.
const CONVINCING: usize = 48;
/// The most edits that run on once they are convincing.
const MOST_RUNNERS: usize = 12;
/// For the length of a race, a token counts as several if it has more bytes than this, with its trivia.
const BYTES_PER_TOKEN: usize = 32;
/// An edit that lies far before its error runs alone for only this many bytes.
const FIRST_STRETCH: usize = 96;
/// How often an edit may be made again in one race.
const MOST_REPEATS: usize = 8;
/// An edit counts as a repetition of the last edit within this many bytes.
const REPEAT_DISTANCE: usize = 1000;
/// What it takes to learn the habits, and to weigh one edit by them, in steps.
const STEPS_TO_LEARN: usize = 1000;
const STEPS_TO_WEIGH: usize = 30;
/// The reach of an edit that no token has stopped.
const UNSTOPPED: usize = usize::MAX;

/// An edit on its way through the input.
#[derive(Clone, Copy)]
struct Runner {
    /// The index of its edits in `Race::proposals`.
    proposal: usize,
    state: State,
    cost: Cost,
    /// How much more the cheapest different edit costs that it has beaten.
    margin: Cost,
    /// The index of the next landmark.
    landmark: usize,
    repeats: usize,
    /// The offset of the token that has stopped it.
    reach: usize,
    has_accepted: bool,
}

/// The search for the best edit at one error.
pub(super) struct Race<'a> {
    pub error: Step,
    pub habits: Habits<'a>,
    pub landmarks: Vec<Landmark>,
    /// The offset that a convincing edit reaches.
    convincing: usize,
    /// A proposal is one edit, or the two edits for a pair of brackets.
    proposals: Vec<Vec<Edit>>,
    runners: Vec<Runner>,
    /// The runners that have stopped after the error.
    finishers: Vec<Runner>,
    best: Option<Runner>,
}

impl<'a> Race<'a> {
    pub fn new(recovery: &mut Recovery<'a>, error: Step) -> Self {
        recovery.steps += STEPS_TO_LEARN;
        Race {
            error,
            habits: Habits::new(&recovery.stream, error.cursor.index),
            landmarks: recovery.landmarks(error.cursor),
            convincing: recovery.offset_ahead(error.span.start(), CONVINCING),
            proposals: Vec::new(),
            runners: Vec::new(),
            finishers: Vec::new(),
            best: None,
        }
    }

    /// The cost that a new edit has to stay below to beat the best so far.
    pub fn cost_to_beat(&self) -> Cost {
        match self.best {
            Some(best) if best.reach == UNSTOPPED => best.cost,
            // An error that comes much later is seldom the edit's fault, unless the indentation has said so.
            Some(best) if best.reach > self.convincing => best.cost + costs::LATER_ERROR,
            Some(best) => best.cost.max(0) + costs::ANOTHER_MISTAKE,
            None => Cost::MAX / 2,
        }
    }
}

impl Recovery<'_> {
    /// Lets `edit` into the race, if it gets past the error. `cost` is that of its slip.
    pub(super) fn enter(&mut self, race: &mut Race, edit: Edit, cost: Cost) {
        if cost - MOST_BY_HABIT / 2 > race.cost_to_beat() || self.runs_into_word(&edit) {
            return;
        }
        let gate = race
            .error
            .span
            .start()
            .min(edit.span().end() + FIRST_STRETCH);
        if self.gets_past(edit.after, gate) {
            self.steps += STEPS_TO_WEIGH;
            let surroundings =
                race.habits.cost(&self.stream, &edit) + self.swallowing_cost(race, &edit);
            self.enter_priced(race, vec![edit], cost + surroundings);
        }
    }

    /// Lets `edits` into the race together, at a cost to which the habits add nothing.
    pub(super) fn enter_priced(&mut self, race: &mut Race, edits: Vec<Edit>, mut cost: Cost) {
        if let Some(last) = self.edits.last() {
            let is_near = edits[0].from.offset() < last.span().end() + REPEAT_DISTANCE;
            if is_near && edits[0].repeats(last, self.stream.bytes()) {
                cost -= costs::REPEATED;
            }
        }
        race.runners.push(Runner {
            proposal: race.proposals.len(),
            state: edits[edits.len() - 1].after,
            cost,
            margin: costs::CLEAR_MARGIN,
            landmark: 0,
            repeats: 0,
            reach: UNSTOPPED,
            has_accepted: false,
        });
        race.proposals.push(edits);
    }

    /// An edit that changes the lexer's mode can turn several tokens into one piece of text, which fits anywhere.
    fn swallowing_cost(&mut self, race: &Race, edit: &Edit) -> Cost {
        let old = self.stream.scanner.open_mode(edit.from.place);
        let new = self.stream.scanner.open_mode(edit.after.cursor.place);
        if new.mode == old.mode && new.mode == self.stream.scanner.mode(race.error.cursor.place) {
            return 0;
        }
        let (step, _) = self.next_step(edit.after);
        let is_closer = edit.inserted.len() == 1 && new.depth < old.depth;
        let most = if is_closer { 4 } else { 16 };
        costs::SWALLOWED * (count_pieces(&self.stream.bytes()[step.span], most) - 1).max(0)
    }

    /// Runs the edits that have entered since the last race, against the best of the earlier edits.
    pub(super) fn run_race(&mut self, race: &mut Race) {
        let Some(mut goal) = race
            .runners
            .iter()
            .map(|runner| runner.state.cursor.offset())
            .min()
        else {
            return;
        };
        match race.best.take() {
            Some(best) if best.reach == UNSTOPPED && !best.has_accepted => race.runners.push(best),
            best => race.finishers.extend(best),
        }
        let past_error = race.error.span.start() + 1;
        let mut stride = 2;
        while goal < past_error && !race.runners.is_empty() {
            goal = self.offset_ahead(goal, stride).min(past_error);
            stride *= 2;
            self.run_all(race, goal);
        }

        let last_landmark = race.landmarks.last().map_or(0, |landmark| landmark.offset);
        let mut covered = 1;
        while covered < HORIZON && !race.runners.is_empty() {
            if covered >= CONVINCING {
                race.runners.truncate(MOST_RUNNERS);
                let is_ahead = race.finishers.iter().all(|other| other.reach < goal);
                if race.runners.len() == 1 && is_ahead && goal > last_landmark {
                    break;
                }
            }
            goal = self.offset_ahead(goal, covered);
            covered *= 2;
            self.run_all(race, goal);
        }
        race.finishers.append(&mut race.runners);
        self.rank(race);
    }

    /// The offset that lies about `count` tokens after `offset`.
    fn offset_ahead(&self, offset: usize, count: usize) -> usize {
        let leaves = &self.stream.leaves;
        let index = leaves.partition_point(|leaf| leaf.start as usize <= offset);
        // About every other leaf is trivia.
        let by_leaves = leaves.get(index + 2 * (count - 1));
        let by_leaves = by_leaves.map_or(usize::MAX, |leaf| leaf.start as usize);
        by_leaves.min(offset + BYTES_PER_TOKEN * count)
    }

    /// Moves all runners to `goal`. Of those that are then in the same state it keeps the cheapest, and it orders
    /// them by their cost.
    fn run_all(&mut self, race: &mut Race, goal: usize) {
        let mut arrivals = Vec::with_capacity(race.runners.len());
        for mut runner in core::mem::take(&mut race.runners) {
            match self.run_to(race, &mut runner, goal) {
                Stop::Reached => arrivals.push(runner),
                Stop::Accepted => race.finishers.push(Runner {
                    has_accepted: true,
                    ..runner
                }),
                Stop::Refused(_) => {
                    let stop = runner.state.cursor;
                    let error = race.error.cursor;
                    runner.reach = stop.offset();
                    if stop.offset() > error.offset() || stop.index > error.index {
                        race.finishers.push(runner);
                    }
                }
            }
        }
        arrivals.sort_by_key(|runner| runner.cost);
        let mut fingerprints: Vec<u32> = Vec::with_capacity(arrivals.len());
        for runner in arrivals {
            let fingerprint = self.engine.fingerprint(&runner.state.config);
            let twin = (0..fingerprints.len()).find(|&index| {
                fingerprints[index] == fingerprint
                    && self.is_same(&race.runners[index].state, &runner.state)
            });
            if let Some(index) = twin {
                let lead = runner.cost - race.runners[index].cost;
                race.runners[index].margin = self.margin(race, &race.runners[index], &runner, lead);
            } else {
                fingerprints.push(fingerprint);
                race.runners.push(runner);
            }
        }
    }

    /// Whether the same input follows both states, and they take it alike.
    pub(super) fn is_same(&self, a: &State, b: &State) -> bool {
        a.cursor.position() == b.cursor.position()
            && self.engine.same(&a.config, &b.config)
            && self.stream.scanner.is_alike(a.cursor.place, b.cursor.place)
    }

    /// Moves `runner` to `goal`, and charges it for the landmarks that it leaves askew.
    fn run_to(&mut self, race: &Race, runner: &mut Runner, goal: usize) -> Stop {
        while let Some(&landmark) = race.landmarks.get(runner.landmark) {
            if landmark.offset > goal.max(runner.state.cursor.offset()) {
                break;
            }
            let stop = self.run_with_repeats(race, runner, landmark.offset);
            if stop != Stop::Reached {
                return stop;
            }
            runner.landmark += 1;
            let is_askew = if runner.state.cursor.offset() == landmark.offset {
                !self.is_level_with(runner.state, landmark.sibling)
            } else {
                landmark.offset <= race.error.span.start()
            };
            // An edit before both lines changes what is open at both.
            let edit = &race.proposals[runner.proposal][0];
            if is_askew && edit.from.offset() >= landmark.sibling.offset {
                runner.cost += costs::ASKEW;
            }
        }
        self.run_with_repeats(race, runner, goal)
    }

    /// Moves `runner` to `goal`. Where it meets its own error again, it makes its edit again. It also
    /// passes wrong indentation, which says little about an edit on another line.
    fn run_with_repeats(&mut self, race: &Race, runner: &mut Runner, goal: usize) -> Stop {
        loop {
            let start = runner.state;
            let stop = self.advance(&mut runner.state, goal);
            let Stop::Refused(token) = stop else {
                self.engine.frames.freeze(runner.state.config.stack);
                return stop;
            };
            if runner.state.cursor.offset() <= race.error.span.start()
                || runner.repeats == MOST_REPEATS
            {
                return stop;
            }
            if let Some(state) = self.repeat(race, runner, start, token) {
                runner.state = state;
                runner.cost += if runner.repeats == 0 { costs::AGAIN } else { 0 };
            } else if let Some(state) = self.reindent(runner, start, token) {
                runner.state = state;
                runner.cost += costs::BADLY_INDENTED;
            } else {
                return stop;
            }
            runner.repeats += 1;
        }
    }

    /// The state after the edit of `runner` has been made at `token`, which was refused on the way from `start`.
    fn repeat(
        &mut self,
        race: &Race,
        runner: &Runner,
        start: State,
        token: TokenId,
    ) -> Option<State> {
        let [edit] = &race.proposals[runner.proposal][..] else {
            return None;
        };
        let role = |token: TokenId| self.tables.recovery.role(self.tables.kind(token));
        let error = &race.error;
        let is_like_error = if edit.deletes() {
            edit.span() == error.span && token == error.token && role(token) != TokenRole::Value
        } else {
            edit.from.offset() >= error.gap().start() && role(token) == role(error.token)
        };

        let is_simple = edit.inserted.len() <= 1 && edit.retyped.is_none();
        if !(is_like_error && is_simple) {
            return None;
        }
        let step = self.steps_from(start, usize::MAX, usize::MAX).pop()?;
        let mut state = step.before;
        if edit.deletes() {
            state = self.deletion(&step)?.after;
        }
        for &token in &edit.inserted {
            state = self.state_with(state, token)?;
        }
        self.gets_past(state, step.span.start()).then_some(state)
    }

    /// The state after the line of `token`, which was refused on the way from `start`, has been indented anew.
    fn reindent(&mut self, runner: &Runner, start: State, token: TokenId) -> Option<State> {
        let indent = self.tables.lexicon.indentation?.indent;
        if !self
            .stream
            .scanner
            .allows(runner.state.cursor.place, indent)
        {
            return None;
        }
        let step = self.steps_from(start, usize::MAX, usize::MAX).pop()?;
        let state = if token == indent || token == TokenId::MISALIGNED {
            self.deletion(&step)?.after
        } else {
            self.state_with(step.at_token(), indent)?
        };
        self.gets_past(state, step.span.start()).then_some(state)
    }

    /// Finds the best finisher. Each has to beat the best of those that stopped no later than it.
    fn rank(&mut self, race: &mut Race) {
        let mut finishers = core::mem::take(&mut race.finishers);
        finishers.sort_by_key(|runner| (runner.reach, runner.cost));
        for mut further in finishers {
            let Some(mut best) = race.best else {
                race.best = Some(further);
                continue;
            };
            let lead = best.cost + self.cost_of_lag(race, best.reach, further.reach) - further.cost;
            race.best = Some(if lead > 0 {
                further.margin = self.margin(race, &further, &best, lead);
                further
            } else {
                best.margin = self.margin(race, &best, &further, -lead);
                best
            });
        }
    }

    /// The cost of the error at `reach`, against an edit that gets as far as `further`.
    fn cost_of_lag(&self, race: &Race, reach: usize, further: usize) -> Cost {
        if reach == further {
            return 0;
        }
        if reach == self.stream.bytes().len() && reach < race.convincing {
            return costs::LEFT_OPEN;
        }
        let Some(between) = self.stream.bytes().get(reach..further) else {
            return costs::ANOTHER_MISTAKE;
        };
        (costs::BEHIND * (2 + count_pieces(between, 8))).min(costs::ANOTHER_MISTAKE)
    }

    /// The margin of `winner` once it has beaten `loser` by `lead`.
    fn margin(&self, race: &Race, winner: &Runner, loser: &Runner, lead: Cost) -> Cost {
        if lead >= winner.margin {
            return winner.margin;
        }
        match (
            &race.proposals[winner.proposal][..],
            &race.proposals[loser.proposal][..],
        ) {
            ([a], [b]) if self.have_same_result(a, b) => winner.margin.min(lead + loser.margin),
            ([a], [b]) if self.finishes_input_with_same_tokens(a, b) => winner.margin,
            _ => lead,
        }
    }

    /// Whether `winner` only adds tokens at the end of the input, which `loser` would add earlier. A text that is
    /// not finished yet is the plain explanation, so the earlier place does not make the winner a guess.
    fn finishes_input_with_same_tokens(&self, winner: &Edit, loser: &Edit) -> bool {
        let rest = &self.stream.bytes()[winner.span().start()..];
        rest.trim_ascii().is_empty() && !loser.deletes() && winner.inserted == loser.inserted
    }

    /// Whether two edits give the same tokens, as deleting the first or the second half of `))` does.
    fn have_same_result(&self, a: &Edit, b: &Edit) -> bool {
        let bytes = self.stream.bytes();
        let whole = a.span().join(b.span());
        let result = |edit: &Edit| {
            let name = |token: &TokenId| self.tables.terminals[token.index()].name.bytes();
            let new: Vec<u8> = edit.inserted.iter().flat_map(name).collect();
            let mut text = bytes[whole.start()..edit.span().start()].to_vec();
            text.extend(edit.retyped.as_ref().unwrap_or(&new));
            text.extend(&bytes[edit.span().end()..whole.end()]);
            text.retain(|byte| !byte.is_ascii_whitespace());
            text
        };
        whole.len() < REPEAT_DISTANCE && result(a) == result(b)
    }

    /// The edits of the best runner. They are guesses if they make up a value or an operator, or won narrowly.
    pub(super) fn winner(&self, mut race: Race) -> Vec<Edit> {
        let Some(best) = race.best else {
            return Vec::new();
        };
        let mut edits = race.proposals.swap_remove(best.proposal);
        let is_paired = edits.len() > 1;
        for edit in &mut edits {
            edit.is_paired = is_paired;
            let made_up = &edit.inserted[usize::from(edit.retyped.is_some())..];
            let mut roles = made_up
                .iter()
                .map(|&token| self.tables.recovery.role(token));
            edit.is_guess |= best.margin < costs::CLEAR_MARGIN
                || roles.any(|role| matches!(role, TokenRole::Value | TokenRole::Operator));
        }
        edits
    }
}
