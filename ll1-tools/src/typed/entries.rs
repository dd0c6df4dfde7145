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
use ll1_runtime::{Error, RuleKind, Source, Terminal, TokenItem, TokenKind};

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

/// Parses as much of `source` as `rule` can take, and gives the rest too.
pub fn prefix<'input, G: Compiled, T>(
    source: &'input G::Source,
    entry: Address,
    rule: impl FnOnce(&mut Parser<'input, G>) -> Parsed<T>,
) -> Result<(T, &'input G::Source), Error> {
    let Part {
        start,
        extent,
        base,
    } = Part::prefix(G::tables(), entry, source.input());
    match Parser::part(source, entry, start, extent, base, rule) {
        Ok((value, end)) => Ok((value, source.slice(end, source.as_ref().len()))),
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

    #[inline]
    pub fn next_item<'input, T>(
        &'input mut self,
        rule: impl FnOnce(&mut Parser<'input, G>) -> Parsed<T>,
    ) -> Result<Option<T>, Error> {
        let entry = self.entry;
        self.pieces.next_item::<Inlined<G>, T>(
            |source,
             Part {
                 start,
                 extent,
                 base,
             }| { Parser::part(source, entry, start, extent, base, rule) },
        )
    }
}
