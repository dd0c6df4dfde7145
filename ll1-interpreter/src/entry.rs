//! The tools of a `pub` rule.

use crate::stream::Stream;
use crate::terminal::Terminal;
use crate::{Error, Node, Repair, Trace};
use ll1_format::{Address, Input, TokenId};
use ll1_runtime::error::RawError;
use ll1_runtime::parsing::explain;
use ll1_runtime::scanning::Linked;
use ll1_tools::untyped::{self, Part, Start};
use std::fmt;

/// A `pub` rule of a [`Language`](crate::Language). Its methods do what the generated functions of the same names do.
///
/// A text is a string or bytes. Unless the grammar has `#[bytes]`, bytes that are not UTF-8 are an error in the text.
#[derive(Clone, Copy)]
pub struct Entry<'language> {
    start: Start<'language>,
}

/// No function of a loaded grammar reads the input as a string.
fn input(bytes: &[u8]) -> Input<'_> {
    Input { bytes, text: "" }
}

impl<'language> Entry<'language> {
    pub(crate) fn new(start: Start<'language>) -> Self {
        Entry { start }
    }

    /// The rule's name.
    pub fn name(self) -> &'language str {
        &self.start.nodes.rules[usize::from(self.start.rule)].name
    }

    /// Checks that all of `text` is a sentence of the rule.
    ///
    /// # Errors
    /// The first error in the text.
    pub fn parse(self, text: impl AsRef<[u8]>) -> Result<(), Error> {
        match untyped::first_error(self.start.tables, self.start.entry, input(text.as_ref())) {
            Some(error) => Err(self.named(error)),
            None => Ok(()),
        }
    }

    /// Whether the engine alone accepts `text`, for the benchmark that compares it with the table parser.
    #[doc(hidden)]
    pub fn engine_accepts(self, text: &str) -> bool {
        explain(self.start.tables, self.start.entry, input(text.as_ref())).is_none()
    }

    /// Reads the rule as far as it goes, and gives the offset after its last token.
    ///
    /// # Errors
    /// If the rule cannot end where it stops.
    pub fn prefix(self, text: impl AsRef<[u8]>) -> Result<usize, Error> {
        let Start { tables, entry, .. } = self.start;
        let input = input(text.as_ref());
        let end =
            Part::prefix(tables, entry, input).and_then(|part| part.check(tables, entry, input));
        end.map_err(|error| self.named(error.locate(input.bytes)))
    }

    /// A parser for a sequence of this rule, in a text that arrives in pieces.
    pub fn stream(self) -> Stream<'language> {
        Stream::new(self.start.tables, self.start.entry)
    }

    /// The lossless syntax tree of any text, with its errors.
    pub fn tree<'a>(self, text: &'a (impl AsRef<[u8]> + ?Sized)) -> Tree<'a>
    where
        'language: 'a,
    {
        let (tree, errors) = untyped::tree::<Linked>(self.start, input(text.as_ref()));
        Tree {
            tree,
            errors: errors.into_iter().map(|error| self.named(error)).collect(),
        }
    }

    /// Every error with its fix, and a nearby text that has no syntax error.
    pub fn repair(self, text: &(impl AsRef<[u8]> + ?Sized)) -> Repair<'_> {
        let Start { tables, entry, .. } = self.start;
        untyped::repair::<Linked, _, _>(tables, entry, text.as_ref(), |token| self.terminal(token))
    }

    /// The tokens that may come at the byte `offset`, or that finish the token which is half typed there.
    pub fn complete(self, text: impl AsRef<[u8]>, offset: usize) -> Vec<Terminal> {
        let tokens = untyped::complete::<Linked>(
            self.start.tables,
            self.start.entry,
            input(text.as_ref()),
            offset,
        );
        tokens
            .into_iter()
            .map(|token| self.terminal(token))
            .collect()
    }

    /// A random sentence of bounded size. The same seed gives the same sentence. It is UTF-8 unless
    /// the grammar has `#[bytes]`.
    pub fn sample(self, seed: u64) -> Vec<u8> {
        untyped::sample(self.start.tables, self.start.entry, seed)
    }

    /// The parser's steps, and the leftmost derivation.
    pub fn trace(self, text: impl AsRef<[u8]>) -> Trace {
        let Tree { tree, errors } = self.tree(text.as_ref());
        let first_error = errors.into_iter().next();
        untyped::trace(
            self.start.tables,
            self.start.nodes,
            &tree,
            first_error,
            |token| self.terminal(token),
        )
    }

    /// The rule's first instruction, for the project's own tests.
    #[doc(hidden)]
    pub fn address(self) -> Address {
        self.start.entry
    }

    fn terminal(self, token: TokenId) -> Terminal {
        Terminal::new(self.start.tables, token)
    }

    fn named(self, error: RawError) -> Error {
        error.map_terminals(|token| self.terminal(token))
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entry").field(&self.name()).finish()
    }
}

/// The syntax tree of any input, with its errors. It displays as the tree of the compiled grammar does.
pub struct Tree<'a> {
    tree: untyped::Tree<'a>,
    errors: Vec<Error>,
}

impl Tree<'_> {
    /// The node of the start rule. It spans the whole input, skipped text included.
    pub fn root(&self) -> Node<'_> {
        self.tree.root()
    }

    /// One error for each mistake. After 100, one more sums up the rest.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The leaf that holds the byte at `offset`.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_>> {
        self.tree.node_at(offset)
    }

    /// The tree in Graphviz's DOT language, without skipped text.
    pub fn to_dot(&self) -> String {
        self.tree.to_dot()
    }
}

impl fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.tree, f)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
