//! Loads a random grammar, with limits that let a test reach what lies behind them.

use ll1_interpreter::{Language, Loader};
use ll1_random::Model;
use ll1_random::model::Condition;

/// The limit on work is about a fifth of the default, so that a short text can reach it.
pub const MAX_WORK: u64 = 100;

/// Adds the limits to a grammar's text. A text may nest to any depth, since a call would otherwise end early.
pub fn with_limits(grammar: &str) -> String {
    format!("#[max_work = {MAX_WORK}] #[max_depth = 1000000] {grammar}")
}

/// Whether the interpreter is given the grammar's conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Conditions {
    Asked,
    /// They are tried both ways, as the tools do with a condition that reads a state.
    Guessed,
}

/// Gives `None` if the generator refuses the grammar.
pub fn load(model: &Model, conditions: Conditions) -> Option<Language> {
    if !ll1_random::interpreter::is_accepted(model) {
        return None;
    }
    let mut loader = Loader::new();
    for (id, token) in model.tokens.iter().enumerate() {
        if conditions == Conditions::Asked && token.condition == Some(Condition::OddLength) {
            loader = loader.condition(&model.token_name(id), |text| text.len() % 2 == 1);
        }
    }
    loader.load(&with_limits(&model.source())).ok()
}
