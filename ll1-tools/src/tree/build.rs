//! Builds the tree of an input.
//!
//! A sentence takes one pass, in which scanning and parsing go together. If that pass fails, then
//! error recovery edits the leaves until they are a sentence, and a second pass parses those.

use super::Tree;
use super::branches::{Branch, Branches};
use super::builder::Builder;
use super::dedents::move_dedents;
use crate::parsing::{Backend, LeafFeed, recognizer, table_parser};
use crate::recovery::{Reader, Recovery, Stream, too_large};
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{Address, AlternativeId, Input, ModeId, NodeTables, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::{Classified, KindOf, Predictor};
use ll1_runtime::scanning::{Leaf, Role};

/// Guesses by which room for the branches is made before parsing. They only save reallocations.
const BYTES_PER_BRANCH: usize = 8;
const LEAVES_PER_BRANCH: usize = 2;

/// A `pub` rule of a grammar.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub tables: &'a Tables,
    pub nodes: &'a NodeTables,
    /// Its index in [`NodeTables::rules`].
    pub rule: u16,
    /// The instruction that calls it, and then matches the end of the input.
    pub entry: Address,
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

/// What a parse gives, before it is made a tree.
struct Parse {
    leaves: Vec<Leaf>,
    /// `None` if the leaves are no sentence. The root is then the only node of a rule.
    builder: Option<Builder>,
    errors: Vec<RawError>,
}

impl Parse {
    /// Makes all of the input one error leaf. The second leaf stands for the end of the input.
    fn of_unread_input(error: RawError) -> Parse {
        Parse {
            leaves: vec![Leaf::new(0, TokenId::UNKNOWN, Role::Error, ModeId::MAIN); 2],
            builder: None,
            errors: vec![error],
        }
    }

    fn of_text<B: Backend>(start: Start<'_>, input: Input<'_>) -> Parse {
        let begin = || {
            let reader = Reader::<B>::new(start.tables, input, true);
            let builder = Builder::with_capacity(input.bytes.len() / BYTES_PER_BRANCH);
            (reader, builder)
        };
        let (is_sentence, reader, builder) =
            recognizer::run::<B, _, _>(start.tables, start.entry, begin);
        if is_sentence {
            return Parse {
                leaves: reader.into_leaves(),
                builder: Some(builder),
                errors: Vec::new(),
            };
        }
        // Recovery can use the memory of the half-built tree.
        drop(builder);
        Parse::with_repairs(reader.finish(), start.entry)
    }

    fn of_tokens(stream: Stream<'_>, entry: Address) -> Parse {
        // Parsing settles each ambiguous token, and a repair may need to settle it in another way.
        // So the first pass works on a copy.
        let mut leaves = stream.leaves.clone();
        let candidates = stream.own_candidates.clone();
        match parse_leaves(stream.scanner.tables, entry, &mut leaves, candidates) {
            Err(_) => Parse::with_repairs(stream, entry),
            Ok(builder) => Parse {
                leaves,
                builder: Some(builder),
                errors: Vec::new(),
            },
        }
    }

    fn with_repairs(stream: Stream<'_>, entry: Address) -> Parse {
        let tables = stream.scanner.tables;
        let candidates = stream.own_candidates.clone();
        let bytes = stream.bytes();
        let (mut leaves, mut errors) = Recovery::new(stream, entry).into_leaves();
        let builder = match parse_leaves(tables, entry, &mut leaves, candidates) {
            Ok(builder) => Some(builder),
            // Recovery can miss a limit that the parser meets.
            Err(Some(limit)) if errors.is_empty() => {
                errors.push(limit.locate(bytes));
                None
            }
            Err(_) => None,
        };
        Parse {
            leaves,
            builder,
            errors,
        }
    }

    fn into_tree<'a>(mut self, start: Start<'a>, bytes: &'a [u8]) -> (Tree<'a>, Vec<RawError>) {
        let indentation = start.tables.lexicon.indentation;
        if let (Some(indentation), Some(builder)) = (indentation, &mut self.builder) {
            let Builder {
                branches, labels, ..
            } = builder;
            move_dedents(indentation.dedent, &mut self.leaves, branches, labels);
        }
        let (mut branches, mut labels) = match self.builder {
            Some(builder) => (builder.branches, Some(builder.labels)),
            None => (lone_root(start), None),
        };
        branches.finish(self.leaves.len() as u32 - 1);
        if let Some(labels) = &mut labels {
            labels.finish();
        }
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

/// A node of the start rule, and nothing else.
fn lone_root(start: Start<'_>) -> Branches {
    let alternative = start
        .nodes
        .any_alternative_of(start.rule)
        .unwrap_or(AlternativeId(1));
    let mut branches = Branches::with_capacity(1);
    branches.close(branches.len(), Branch::new(alternative, 0, 0));
    branches
}

/// The nodes over `leaves`, if those are a sentence. Each ambiguous leaf becomes one of its
/// candidates. A failure has an error if its cause is a limit.
fn parse_leaves(
    tables: &Tables,
    entry: Address,
    leaves: &mut [Leaf],
    external_candidates: Vec<Vec<TokenId>>,
) -> Result<Builder, Option<RawError>> {
    let mut predictor = Predictor::new(tables);
    predictor.engine.own_candidates = external_candidates;
    let mut builder = Builder::with_capacity(leaves.len() / LEAVES_PER_BRANCH);
    let mut feed = LeafFeed::new(leaves, predictor);
    match table_parser::run(&tables.program, entry, &mut feed, &mut builder) {
        Ok(()) => Ok(builder),
        Err(refusal) => Err(feed.limit_error(refusal)),
    }
}
