//! What the functions in the module of a `pub` rule call. `G` is always the grammar's `Token` enum.

use super::Tree;
use crate::parsing::Recognizers;
use crate::stream::{Part, Pieces};
use crate::tree::Start;
use crate::{Repair, Trace};
use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use ll1_format::{Address, Input, Tables, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::kinds::Kind;
use ll1_runtime::parsing::{Parser, classify};
use ll1_runtime::scanning::{Compiled, Inlined, Parsed};
use ll1_runtime::{Error, RuleKind, Source, Span, Terminal, TokenItem, TokenKind};

fn start<R: RuleKind>(rule: R, entry: Address) -> Start<'static> {
    Start {
        tables: R::tables(),
        nodes: R::nodes(),
        rule: Kind::index(rule),
        entry,
    }
}

fn named(errors: Vec<RawError>, tables: &'static Tables) -> Vec<Error> {
    errors
        .into_iter()
        .map(|error| error.named(tables))
        .collect()
}

fn variants<G: TokenKind>(tokens: Vec<TokenId>) -> Vec<G> {
    tokens
        .into_iter()
        .filter_map(|token| G::from_index(token.0))
        .collect()
}

pub fn tree<R: RuleKind, G: Recognizers>(
    rule: R,
    entry: Address,
    source: &R::Source,
) -> Tree<'_, R> {
    let (untyped, errors) = crate::tree::tree::<Inlined<G>>(start(rule, entry), source.input());
    Tree {
        source,
        untyped,
        errors: named(errors, R::tables()),
    }
}

pub fn tree_external<R: RuleKind<Source = str>, T, Shape>(
    rule: R,
    entry: Address,
    source: &str,
    items: impl IntoIterator<Item: TokenItem<T, Shape>>,
    kind_of: impl Fn(&T, u16) -> TokenId + Copy,
) -> Tree<'_, R> {
    let tokens = classify(items, kind_of);
    let (untyped, errors) =
        crate::tree::tree_of_external_tokens(start(rule, entry), source, tokens, kind_of);
    Tree {
        source,
        untyped,
        errors: named(errors, R::tables()),
    }
}

pub fn repair<G: Recognizers>(entry: Address, source: &G::Source) -> Repair<'_, G::Source> {
    let name = |token| Terminal::new(G::tables(), token);
    crate::recovery::repair::<Inlined<G>, _, _>(G::tables(), entry, source, name)
}

pub fn complete<T: TokenKind, G: Recognizers>(
    entry: Address,
    input: Input<'_>,
    offset: usize,
) -> Vec<T> {
    variants(crate::complete::complete::<Inlined<G>>(
        G::tables(),
        entry,
        input,
        offset,
    ))
}

pub fn complete_external<G: TokenKind, T, Shape>(
    entry: Address,
    text: &str,
    items: impl IntoIterator<Item: TokenItem<T, Shape>>,
    kind_of: impl Fn(&T, u16) -> TokenId + Copy,
    offset: usize,
) -> Vec<G> {
    let tokens = classify(items, kind_of);
    variants(crate::complete::complete_external(
        G::tables(),
        entry,
        text,
        tokens,
        kind_of,
        offset,
    ))
}

pub fn sample<G: Compiled>(entry: Address, seed: u64) -> <G::Source as ToOwned>::Owned {
    G::Source::from_bytes(crate::sample::sample(G::tables(), entry, seed))
}

pub fn trace<R: RuleKind>(tree: &Tree<'_, R>) -> Trace {
    let name = |token| Terminal::new(R::tables(), token);
    crate::trace::trace(
        R::tables(),
        R::nodes(),
        &tree.untyped,
        tree.errors.first().cloned(),
        name,
    )
}

/// Parses as much of `source` as `rule` can take, and gives the rest too. `arguments` are the states
/// and parameters of the rule, and `holds` is its `Entered::holds`.
pub fn prefix<'input, G: Compiled, Arguments, T>(
    source: &'input G::Source,
    entry: Address,
    arguments: Arguments,
    holds: impl Fn(&Arguments, Input<'_>, TokenId, Span) -> Option<bool>,
    rule: impl FnOnce(&mut Parser<'input, G>, Arguments) -> Parsed<T>,
) -> Result<(T, &'input G::Source), Error> {
    let input = source.input();
    let conditions = |token, span| holds(&arguments, input, token, span);
    let part = Part::prefix_with(G::tables(), entry, input, &conditions)
        .map_err(|error| error.named(G::tables()).locate(source))?;
    let run = |parser: &mut Parser<'input, G>| rule(parser, arguments);
    match Parser::part(source, entry, part.start, part.extent, part.base, run) {
        Ok((value, end)) => Ok((value, source.slice(end, input.bytes.len()))),
        Err(error) => Err(error.locate(source)),
    }
}

/// What a generated `Stream` holds.
pub struct Stream<G: Compiled> {
    pub pieces: Pieces<'static, G::Source, Terminal>,
    entry: Address,
}

impl<G: Recognizers> Stream<G> {
    pub fn new(entry: Address) -> Self {
        Stream {
            pieces: Pieces::new(G::tables(), entry, Terminal::new),
            entry,
        }
    }

    /// The next item. The parameters are those of [`prefix`].
    #[inline]
    pub fn next_item<'input, Arguments, T>(
        &'input mut self,
        arguments: Arguments,
        holds: impl Fn(&Arguments, Input<'_>, TokenId, Span) -> Option<bool>,
        rule: impl FnOnce(&mut Parser<'input, G>, Arguments) -> Parsed<T>,
    ) -> Result<Option<T>, Error> {
        let entry = self.entry;
        let parse = |arguments, source, part: Part| {
            let run = |parser: &mut Parser<'input, G>| rule(parser, arguments);
            Parser::part(source, entry, part.start, part.extent, part.base, run)
        };
        self.pieces
            .next_item_with::<Inlined<G>, Arguments, T>(arguments, holds, parse)
    }
}
