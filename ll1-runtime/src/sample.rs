//! Random sentences: a walk over the tokens that the engine takes, which turns home in time.

use crate::cactus::Top;
use crate::engine::{Config, Engine, explain};
use crate::lexer::Scanner;
use crate::recovery::Writer;
use crate::source::Input;
use crate::tables::Tables;
use crate::{Source, Span};
use alloc::vec;
use alloc::vec::Vec;

/// A sentence wanders for at most this many tokens, and then takes a shortest way to its end.
const LONGEST_WALK: usize = 120;
/// A lexeme likewise, in characters.
const LONGEST_DETOUR: usize = 8;
/// Where tokens cannot be kept apart a text may not parse. The later tries are shorter.
const TRIES: usize = 64;
const LONGEST_ENDING: usize = 1 << 14;

pub fn sample<S: Source + ?Sized>(tables: &'static Tables, entry: u16, seed: u64) -> S::Owned {
    let mut sampler = Sampler { tables, random: seed, distances: vec![Vec::new(); tables.terminals.len()] };
    let mut text = Vec::new();
    for tries_left in (0..TRIES).rev() {
        let length = sampler.below(1 + LONGEST_WALK * tries_left / TRIES);
        text = sampler.sentence(entry, length);
        if text.len() > LONGEST_ENDING || explain(tables, entry, Input::from_bytes(&text)).is_none() {
            break;
        }
    }
    S::from_bytes(text)
}

struct Sampler {
    tables: &'static Tables,
    random: u64,
    /// For each token that has been written, the distance to it from each state.
    distances: Vec<Vec<u16>>,
}

/// SplitMix64.
fn below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mut bits = *state;
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) % limit as u64) as usize
}

impl Sampler {
    fn below(&mut self, limit: usize) -> usize {
        below(&mut self.random, limit)
    }

    fn sentence(&mut self, entry: u16, length: usize) -> Vec<u8> {
        let tables = self.tables;
        let (mut engine, mut config) = (Engine::new(tables), Config::new(entry));
        let (mut scanner, mut modes) = (Scanner::new(tables, Input::from_bytes(&[])), Top::EMPTY);
        let mut writer = Writer::new(tables);
        for count in 0..length + LONGEST_ENDING {
            let is_closing = count >= length;
            let mut choices: Vec<(u16, u32)> = Vec::new();
            for token in (0..=tables.end()).filter(|&token| scanner.allows(modes, token)) {
                match engine.after(config, token) {
                    Ok(_) if token == tables.end() && is_closing => return writer.text,
                    Ok(next) if token != tables.end() => choices.push((token, engine.cost(&next))),
                    _ => {}
                }
            }
            // Leaning towards the end now and then keeps the nesting shallow.
            if is_closing || engine.cost(&config) > 2 && self.below(3) == 0 {
                let least = choices.iter().map(|choice| choice.1).min();
                choices.retain(|choice| Some(choice.1) == least);
            }
            if choices.is_empty() {
                break;
            }
            // A token that leaves nothing but the end is drawn again, so that few sentences are trivial.
            let mut goes_on = |&(token, cost): &(u16, u32)| {
                let next = engine.after(config, token).unwrap_or(config);
                cost > 0 || is_closing || (0..tables.end()).any(|token| engine.after(next, token).is_ok())
            };
            let draws = [(); 4].map(|()| choices[self.below(choices.len())]);
            let token = draws.iter().find(|draw| goes_on(draw)).unwrap_or(&draws[0]).0;
            let mode = scanner.open_mode(modes).mode;
            if let (Some(text), Ok(next)) = (self.lexeme(token, mode), engine.after(config, token)) {
                writer.push(token, mode, &text);
                (config, modes) = (next, scanner.switch(modes, token, Span::default()));
            }
        }
        writer.text
    }

    fn lexeme(&mut self, token: u16, mode: u8) -> Option<Vec<u8>> {
        let (tables, lexicon) = (self.tables, &self.tables.lexicon);
        if tables.terminals[usize::from(token)].literal().is_some() {
            return tables.spell(token, mode);
        }
        let (detour, mut text) = (self.below(LONGEST_DETOUR), Vec::new());
        let distances = &mut self.distances[usize::from(token)];
        if distances.is_empty() {
            *distances = lexicon.distances_to(token);
        }
        let start = lexicon.modes[usize::from(mode)].start;
        lexicon.walk(start, distances, &mut text, detour, &mut |limit| below(&mut self.random, limit));
        tables.finish(text, mode, token).or_else(|| tables.spell(token, mode))
    }
}
