//! Random sentences: a walk over the tokens that the engine takes, which turns home in time.

use super::writer::{Writer, patched};
use crate::random::Random;
use crate::spelling::{Spell, Walk};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Address, Input, ModeId, Tables, TokenId};
use ll1_runtime::parsing::{Config, Engine, explain};
use ll1_runtime::scanning::{Place, Scanner};

/// A sentence wanders for at most this many tokens, and then takes a shortest way to its end.
const LONGEST_WALK: usize = 120;
/// A lexeme likewise, in characters.
const LONGEST_DETOUR: usize = 8;
/// Where tokens cannot be kept apart a text may not parse. The later tries are shorter.
const TRIES: usize = 64;
const LONGEST_ENDING: usize = 1 << 14;

pub fn sample(tables: &Tables, entry: Address, seed: u64) -> Vec<u8> {
    first_sentence(tables, entry, seed, &|tries_left| {
        LONGEST_WALK * tries_left / TRIES
    })
}

/// A sentence that is not much longer than it has to be.
pub(crate) fn short_sample(tables: &Tables, entry: Address) -> Vec<u8> {
    first_sentence(tables, entry, 0, &|tries_left| (TRIES - tries_left) / 8)
}

/// `longest` gives the length of a walk from the number of tries that are left.
fn first_sentence(
    tables: &Tables,
    entry: Address,
    seed: u64,
    longest: &dyn Fn(usize) -> usize,
) -> Vec<u8> {
    let mut sampler = Sampler {
        tables,
        random: Random::new(seed),
        distances: vec![Vec::new(); tables.terminals.len()],
    };
    let mut text = Vec::new();
    for tries_left in (0..TRIES).rev() {
        let length = sampler.random.below(1 + longest(tries_left));
        let writer = sampler.sentence(entry, length);
        let patches = writer.realignment();
        text = patched(writer.text, &patches);
        if text.len() > LONGEST_ENDING || explain(tables, entry, Input::from_bytes(&text)).is_none()
        {
            break;
        }
    }
    text
}

struct Sampler<'a> {
    tables: &'a Tables,
    random: Random,
    /// For each token that has been written, the distance to it from each state.
    distances: Vec<Vec<u16>>,
}

impl<'a> Sampler<'a> {
    fn sentence(&mut self, entry: Address, length: usize) -> Writer<'a> {
        let tables = self.tables;
        let (mut engine, mut config) = (Engine::new(tables), Config::new(entry));
        let (mut scanner, mut place) = (Scanner::new(tables, Input::from_bytes(&[])), Place::at(0));
        let mut writer = Writer::new(tables);
        for count in 0..length + LONGEST_ENDING {
            let is_closing = count >= length;
            let mut choices: Vec<(TokenId, u32)> = Vec::new();
            for token in tables
                .tokens_and_end()
                .filter(|&token| scanner.allows(place, token))
            {
                match engine.after(config, token) {
                    Ok(_) if token == tables.end() && is_closing => return writer,
                    Ok(next) if token != tables.end() => choices.push((token, engine.cost(&next))),
                    _ => {}
                }
            }
            // Leaning towards the end now and then keeps the nesting shallow.
            if is_closing || engine.cost(&config) > 2 && self.random.below(3) == 0 {
                let least = choices.iter().map(|choice| choice.1).min();
                choices.retain(|choice| Some(choice.1) == least);
            }
            if choices.is_empty() {
                break;
            }
            // A token that leaves nothing but the end is drawn again, so that few sentences are trivial.
            let mut goes_on = |&(token, cost): &(TokenId, u32)| {
                let next = engine.after(config, token).unwrap_or(config);
                cost > 0
                    || is_closing
                    || tables
                        .tokens()
                        .any(|token| engine.after(next, token).is_ok())
            };
            let draws = [(); 4].map(|()| choices[self.random.below(choices.len())]);
            let token = draws
                .iter()
                .find(|draw| goes_on(draw))
                .unwrap_or(&draws[0])
                .0;
            let mode = scanner.mode(place);
            if let (Some(text), Ok(next)) = (self.lexeme(token, mode), engine.after(config, token))
            {
                writer.push(token, mode, &text);
                scanner.put_in(&mut place, token);
                config = next;
            }
        }
        writer
    }

    fn lexeme(&mut self, token: TokenId, mode: ModeId) -> Option<Vec<u8>> {
        let (tables, lexicon) = (self.tables, &self.tables.lexicon);
        if tables.literal(token).is_some() || lexicon.is_layout(token) {
            return tables.spell(token, mode);
        }
        let (detour, mut text) = (self.random.below(LONGEST_DETOUR), Vec::new());
        let distances = &mut self.distances[token.index()];
        if distances.is_empty() {
            *distances = lexicon.distances_to(token);
        }
        let start = lexicon.modes[mode.index()].line_start;
        lexicon.walk(start, distances, &mut text, detour, &mut |limit| {
            self.random.below(limit)
        });
        tables
            .finish(text, mode, token)
            .or_else(|| tables.spell(token, mode))
    }
}
