//! A grammar as a value, for use without a compiler.

use crate::built::Built;
use crate::grammar::{Grammar, Symbol};
use crate::ids::with_ids;
use crate::report::Place;
use ll1_format::{Address, GrammarData, NodeTables, Tables, TokenId};

/// The tables of a grammar that has no error. They equal those that the macro prints.
pub struct Loaded {
    /// The name on the `mod` line.
    pub name: String,
    pub tables: Tables,
    pub nodes: NodeTables,
    /// The grammar as written, and then as rewritten.
    pub grammar: [GrammarData; 2],
    pub starts: Vec<Start>,
    /// The Rust code that has a say in which texts are accepted. The tables cannot run it.
    pub dependencies: Vec<Dependency>,
}

/// A `pub` rule.
pub struct Start {
    /// Its index in [`NodeTables::rules`].
    pub rule: u16,
    pub entry: Address,
}

pub struct Dependency {
    pub kind: DependencyKind,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DependencyKind {
    /// The `#[when]` of this token.
    Condition(TokenId),
    /// The `#[extend]` of this token.
    Extension(TokenId),
    /// The first `try` action of the grammar.
    FallibleAction,
    ExternalLexer,
}

impl Loaded {
    pub(crate) fn new(name: String, grammar: &Grammar<'_>, built: Built<'_>) -> Self {
        let mut starts: Vec<Start> = Vec::new();
        for (&id, &entry) in grammar.starts.iter().zip(&built.program.entries) {
            if let Some(signature) = &grammar.written[id].signature {
                let rule = signature.declaration as u16;
                starts.push(Start { rule, entry });
            }
        }
        let rewritten = built
            .rewritten_data
            .unwrap_or_else(|| built.written_data.clone());
        Loaded {
            name,
            tables: built.tables,
            nodes: built.nodes,
            grammar: [built.written_data, rewritten],
            starts,
            dependencies: dependencies(grammar),
        }
    }
}

fn dependencies(grammar: &Grammar<'_>) -> Vec<Dependency> {
    let mut all: Vec<Dependency> = Vec::new();
    let mut add = |kind: DependencyKind, place: Place| all.push(Dependency { kind, place });
    if let Some(token_type) = &grammar.input.external {
        add(DependencyKind::ExternalLexer, token_type.place);
    }
    for (id, token) in with_ids(&grammar.tokens) {
        if let Some(condition) = token.condition() {
            add(DependencyKind::Condition(id.encoded()), condition.place);
        }
        if token.attributes.extend.is_some() {
            add(DependencyKind::Extension(id.encoded()), token.place);
        }
    }
    if let Some(place) = first_fallible_action(grammar) {
        add(DependencyKind::FallibleAction, place);
    }
    all
}

fn first_fallible_action(grammar: &Grammar<'_>) -> Option<Place> {
    let productions = grammar
        .written
        .iter()
        .flat_map(|nonterminal| &nonterminal.productions);
    let symbols = productions.flat_map(|production| &production.symbols);
    let actions = symbols.filter_map(|symbol| match symbol {
        Symbol::Step(step) => step.effect.action(),
        _ => None,
    });
    actions
        .filter(|action| action.is_fallible)
        .map(|action| action.code.place)
        .min_by_key(|place| (place.line(), place.column()))
}
