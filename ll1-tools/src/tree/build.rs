//! Builds the tree of an input: in one pass if it is a sentence, and else from its repaired leaves.

use super::Tree;
use super::branches::{Branch, Branches};
use super::builder::Builder;
use crate::parsing::table_parser::{self, Known};
use crate::parsing::{Backend, recognizer};
use crate::recovery::{Reader, Recovery, Stream, too_large};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Address, AlternativeId, Input, ModeId, NodeTables, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::{Classified, KindOf, Predictor};
use ll1_runtime::scanning::{Leaf, Role};

/// A `pub` rule of a grammar.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub tables: &'a Tables,
    pub nodes: &'a NodeTables,
    /// Its index in [`NodeTables::rules`].
    pub rule: u16,
    pub entry: Address,
}

/// What a parse gives, before it is made a tree.
struct Parse {
    leaves: Vec<Leaf>,
    /// `None` if the leaves are no sentence. Then the root is the only rule's node.
    branches: Option<Builder>,
    errors: Vec<RawError>,
}

/// The tree of `input`, and its errors.
pub fn tree<'a, B: Backend>(start: Start<'a>, input: Input<'a>) -> (Tree<'a>, Vec<RawError>) {
    let parse = match too_large(input.bytes) {
        Some(error) => Parse::of_unread_input(error),
        None => Parse::of_text::<B>(start, input),
    };
    parse.into_tree(start, input.bytes)
}

/// The tree of `text`, which an external lexer has made into `tokens`, and its errors.
pub fn tree_of_external_tokens<'a, T>(
    start: Start<'a>,
    text: &'a str,
    tokens: impl Iterator<Item = Classified<T>>,
    kind_of: impl KindOf<T>,
) -> (Tree<'a>, Vec<RawError>) {
    let parse = match too_large(text.as_bytes()) {
        Some(error) => Parse::of_unread_input(error),
        None => Parse::of_tokens(
            Stream::external(start.tables, text, tokens, kind_of),
            start.entry,
        ),
    };
    parse.into_tree(start, text.as_bytes())
}

impl Parse {
    /// All of the input is one error leaf.
    fn of_unread_input(error: RawError) -> Parse {
        Parse {
            leaves: vec![Leaf::new(0, TokenId::UNKNOWN, Role::Error, ModeId::MAIN); 2],
            branches: None,
            errors: vec![error],
        }
    }

    fn of_text<B: Backend>(start: Start<'_>, input: Input<'_>) -> Parse {
        let begin = || {
            let reader = Reader::<B>::new(start.tables, input, true);
            (reader, Builder::with_capacity(input.bytes.len() / 8))
        };
        let (is_sentence, reader, branches) =
            recognizer::run::<B, _, _>(start.tables, start.entry, begin);
        if is_sentence {
            return Parse {
                leaves: reader.into_leaves(),
                branches: Some(branches),
                errors: Vec::new(),
            };
        }
        drop(branches);
        Parse::with_repairs(reader.finish(), start.entry)
    }

    fn of_tokens(stream: Stream<'_>, entry: Address) -> Parse {
        // Building says what each ambiguous token is, which may not hold after an edit. So it works on a copy.
        let mut leaves = stream.leaves.clone();
        let candidates = stream.own_candidates.clone();
        match branches_over(stream.scanner.tables, entry, &mut leaves, candidates) {
            None => Parse::with_repairs(stream, entry),
            branches => Parse {
                leaves,
                branches,
                errors: Vec::new(),
            },
        }
    }

    fn with_repairs(stream: Stream<'_>, entry: Address) -> Parse {
        let tables = stream.scanner.tables;
        let candidates = stream.own_candidates.clone();
        let (mut leaves, errors) = Recovery::new(stream, entry).into_leaves();
        let branches = branches_over(tables, entry, &mut leaves, candidates);
        Parse {
            leaves,
            branches,
            errors,
        }
    }

    fn into_tree<'a>(self, start: Start<'a>, bytes: &'a [u8]) -> (Tree<'a>, Vec<RawError>) {
        let (mut branches, labels) = match self.branches {
            Some(mut builder) => {
                builder.labels.finish();
                (builder.branches, Some(builder.labels))
            }
            None => (lone_root(start), None),
        };
        branches.finish(self.leaves.len() as u32 - 1);
        let tree = Tree {
            tables: start.tables,
            nodes: start.nodes,
            bytes,
            leaves: self.leaves,
            branches,
            labels,
        };
        (tree, self.errors)
    }
}

fn lone_root(start: Start<'_>) -> Branches {
    let alternative = start
        .nodes
        .any_alternative_of(start.rule)
        .unwrap_or(AlternativeId(1));
    let mut branches = Branches::with_capacity(1);
    branches.close(branches.len(), Branch::new(alternative, 0, 0));
    branches
}

/// The branches over `leaves`, if those are a sentence. Each ambiguous leaf becomes one of its candidates.
fn branches_over(
    tables: &Tables,
    entry: Address,
    leaves: &mut [Leaf],
    external_candidates: Vec<Vec<TokenId>>,
) -> Option<Builder> {
    let mut predictor = Predictor::new(tables);
    predictor.engine.own_candidates = external_candidates;
    let mut branches = Builder::with_capacity(leaves.len() / 2);
    let mut feed = Known {
        leaves,
        next: 0,
        predictor,
    };
    table_parser::run(&tables.program, entry, &mut feed, &mut branches).then_some(branches)
}
