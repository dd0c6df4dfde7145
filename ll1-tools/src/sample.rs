//! Writes random sentences of a grammar.
//!
//! A sentence is a random walk over the tokens that the engine takes. After a random length the walk takes only
//! tokens that lie on a shortest way to the end. Each token gets a random text.
//!
//! A walk can fail: its tokens may run into one another, a `#[when]` may refuse every text of a token, or a
//! `#[greedy]` may take what the ending needs. So each text is parsed, and another walk is tried if it is no
//! sentence. One count of the engine's work covers all walks of a call. As it rises, the walks get shorter.

use crate::random::Random;
use crate::spelling::{random_text, spell};
use crate::writer::{Writer, patched};
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Address, Input, ModeId, Tables, TokenId};
use ll1_runtime::parsing::{Config, Engine, explain};
use ll1_runtime::scanning::{Place, Scanner};

/// A sentence wanders for at most this many tokens, and then takes a shortest way to its end.
const LONGEST_WALK: usize = 120;
/// The text of a token wanders for at most this many characters.
const LONGEST_DETOUR: usize = 8;
/// How many sentences are tried. Where tokens cannot be kept apart, a text may not parse.
const TRIES: usize = 64;
/// A grammar's shortest sentence can be exponentially long. No ending has more tokens than this.
const LONGEST_ENDING: usize = 1 << 14;
/// How often a token is drawn, until one leaves more than the end of the input.
const DRAWS: usize = 4;
/// An ending is given up after so many tokens that bring it no nearer to the end.
const MOST_IDLE_TOKENS: usize = 32;
/// The tables count the tokens that finish a rule up to this number only.
const UNCOUNTED_COST: u32 = u16::MAX as u32;

/// A walk stops wandering once it has used the `#[max_work]` of so many tokens, and is given up at twice that.
/// Such a walk halves the length of the later ones.
const WORK_OF_WALK: u64 = 1000;
/// No walk starts once all have used the `#[max_work]` of so many tokens.
const WORK_OF_CALL: u64 = 16 * WORK_OF_WALK;

/// The random sentence for `seed`.
pub fn sample(tables: &Tables, entry: Address, seed: u64) -> Vec<u8> {
    let longest_walks = (0..TRIES).rev().map(|left| LONGEST_WALK * left / TRIES);
    Sampler::new(tables, seed).first_that_parses(entry, longest_walks)
}

/// A sentence that is not much longer than it has to be.
pub(crate) fn short_sample(tables: &Tables, entry: Address) -> Vec<u8> {
    let longest_walks = (1..=TRIES).map(|attempt| attempt / 8);
    Sampler::new(tables, 0).first_that_parses(entry, longest_walks)
}

struct Sampler<'a> {
    tables: &'a Tables,
    random: Random,
    /// For each token that has been written, the distance to it from each state of the lexer's automaton.
    distances: Vec<Vec<u16>>,
    /// The short text of a token in a mode, by their indexes. It takes long to find that there is none.
    spellings: BTreeMap<(usize, usize), Option<Vec<u8>>>,
}

/// A token that may come next.
#[derive(Clone, Copy)]
struct Choice {
    token: TokenId,
    /// The fewest tokens that finish the sentence after it.
    cost: u32,
}

impl<'a> Sampler<'a> {
    fn new(tables: &'a Tables, seed: u64) -> Self {
        Sampler {
            tables,
            random: Random::new(seed),
            distances: vec![Vec::new(); tables.terminals.len()],
            spellings: BTreeMap::new(),
        }
    }

    /// Tries one sentence for each of `longest_walks`. Gives the first text that parses, or else the last.
    fn first_that_parses(
        mut self,
        entry: Address,
        longest_walks: impl Iterator<Item = usize>,
    ) -> Vec<u8> {
        let mut text = Vec::new();
        let max_work = u64::from(self.tables.program.max_work);
        let mut work = 0;
        let mut affordable_length = LONGEST_WALK;
        for longest in longest_walks {
            let length = self.random.below(1 + longest.min(affordable_length));
            let mut engine = Engine::new(self.tables);
            let writer = self.sentence(&mut engine, entry, length);
            work += engine.meter.spent();
            if engine.meter.spent() > WORK_OF_WALK * max_work {
                affordable_length = length / 2;
            }
            let patches = writer.realignment();
            text = patched(writer.text, &patches);
            if text.len() > LONGEST_ENDING
                || work > WORK_OF_CALL * max_work
                || explain(self.tables, entry, Input::from_bytes(&text)).is_none()
            {
                break;
            }
        }
        text
    }

    /// Writes a sentence that wanders for `length` tokens.
    fn sentence(&mut self, engine: &mut Engine<'_>, entry: Address, length: usize) -> Writer<'a> {
        let tables = self.tables;
        let most_work = WORK_OF_WALK * u64::from(tables.program.max_work);
        let mut config = Config::new(entry);
        // The scanner has no input. It only keeps track of modes and indentation.
        let mut scanner = Scanner::new(tables, Input::from_bytes(&[]));
        let mut place = Place::at(0);
        let mut writer = Writer::new(tables);
        let mut least_cost = u32::MAX;
        let mut idle_tokens = 0;
        for count in 0..length + LONGEST_ENDING {
            let is_closing = count >= length || engine.meter.spent() > most_work;
            if is_closing
                && scanner.allows(place, tables.end())
                && engine.after(config, tables.end()).is_ok()
            {
                break;
            }
            if is_closing {
                let cost = engine.cost(&config);
                idle_tokens += 1;
                if cost < least_cost || cost >= UNCOUNTED_COST {
                    least_cost = cost;
                    idle_tokens = 0;
                }
                if idle_tokens > MOST_IDLE_TOKENS || engine.meter.spent() > 2 * most_work {
                    break;
                }
            }

            let mut choices = Vec::new();
            for token in tables
                .tokens()
                .filter(|&token| scanner.allows(place, token))
            {
                if let Ok(next) = engine.after(config, token) {
                    let cost = engine.cost(&next);
                    choices.push(Choice { token, cost });
                }
            }
            // Leaning towards the end now and then keeps the nesting shallow.
            if is_closing || engine.cost(&config) > 2 && self.random.below(3) == 0 {
                let least = choices.iter().map(|choice| choice.cost).min();
                choices.retain(|choice| Some(choice.cost) == least);
            }
            if choices.is_empty() {
                break;
            }

            // A token that leaves nothing but the end is drawn again, so that few sentences are trivial.
            let draws = [(); DRAWS].map(|()| choices[self.random.below(choices.len())]);
            let mut goes_on = |choice: &Choice| {
                let next = engine.after(config, choice.token).unwrap_or(config);
                is_closing
                    || choice.cost > 0
                    || tables
                        .tokens()
                        .any(|token| engine.after(next, token).is_ok())
            };
            let token = draws
                .iter()
                .find(|draw| goes_on(draw))
                .unwrap_or(&draws[0])
                .token;
            let mode = scanner.mode(place);
            if let (Some(text), Ok(next)) = (self.text_of(token, mode), engine.after(config, token))
            {
                writer.push(token, mode, &text);
                scanner.put_in(&mut place, token);
                config = next;
            }
        }
        writer
    }

    /// A random text of `token`, if one can be found.
    fn text_of(&mut self, token: TokenId, mode: ModeId) -> Option<Vec<u8>> {
        let tables = self.tables;
        if tables.literal(token).is_some() || tables.lexicon.is_layout(token) {
            return self.spelling(token, mode);
        }
        let detour = self.random.below(LONGEST_DETOUR);
        let distances = &mut self.distances[token.index()];
        if distances.is_empty() {
            *distances = tables.lexicon.distances_to(token);
        }
        random_text(tables, token, mode, distances, detour, &mut self.random)
            .or_else(|| self.spelling(token, mode))
    }

    fn spelling(&mut self, token: TokenId, mode: ModeId) -> Option<Vec<u8>> {
        let entry = self.spellings.entry((token.index(), mode.index()));
        entry
            .or_insert_with(|| spell(self.tables, token, mode))
            .clone()
    }
}
