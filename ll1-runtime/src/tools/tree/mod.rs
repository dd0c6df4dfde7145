//! Lossless syntax trees, in the shape of the grammar as written.
//!
//! A tree is two flat arrays. Nothing here recurses without bound, so a tree of any depth can be built, walked,
//! printed and dropped.

mod branches;
mod build;
mod node;
mod print;
#[doc(hidden)]
pub mod views;
mod walk;

pub use node::{Children, Node, NodeKind};
pub use walk::{EulerTour, Values, Visit};

use crate::parsing::straight::{self, Known};
use crate::parsing::{Predictor, TokenItem, classify};
use crate::scanning::Compiled;
use crate::scanning::{Leaf, Role};
use crate::tables::Kind;
use crate::tables::Tables;
use crate::tools::recovery::{Reader, Recovery, Stream, too_large};
use crate::{Error, RuleKind, Source};
use alloc::vec;
use alloc::vec::Vec;
use branches::{Branch, Branches};
use ll1_format::{Address, AlternativeId, ModeId, TokenId};

/// The syntax tree of any input, with its errors. Every byte is in exactly one leaf.
///
/// `R` is the grammar's `Rule` enum. The tree displays as indented text.
pub struct Tree<'input, R: RuleKind> {
    source: &'input R::Source,
    leaves: Vec<Leaf>,
    /// The root is the last.
    branches: Branches,
    errors: Vec<Error>,
}

#[doc(hidden)]
pub fn tree<R: RuleKind, G: Compiled>(rule: R, entry: Address, source: &R::Source) -> Tree<'_, R> {
    Tree::new(rule, source, || {
        let start = || {
            (
                Reader::<G>::new(source.input(), true),
                Branches::with_capacity(source.as_ref().len() / 8),
            )
        };
        match crate::parsing::walk::run::<G, _, _>(entry, start) {
            (true, reader, branches) => Parts {
                leaves: reader.into_leaves(),
                branches: Some(branches),
                errors: Vec::new(),
            },
            (false, reader, branches) => {
                drop(branches);
                with_repairs(reader.finish(), entry)
            }
        }
    })
}

#[doc(hidden)]
pub fn tree_external<R: RuleKind<Source = str>, T, Shape>(
    rule: R,
    entry: Address,
    text: &str,
    items: impl IntoIterator<Item: TokenItem<T, Shape>>,
    kind_of: impl Fn(&T, u16) -> TokenId + Copy,
) -> Tree<'_, R> {
    Tree::new(rule, text, || {
        let stream = Stream::external(R::tables(), text, classify(items, kind_of), kind_of);
        // Building says what each ambiguous token is, which may not hold after an edit.
        let mut leaves = stream.leaves.clone();
        match build_known(
            R::tables(),
            entry,
            &mut leaves,
            stream.own_candidates.clone(),
        ) {
            None => with_repairs(stream, entry),
            branches => Parts {
                leaves,
                branches,
                errors: Vec::new(),
            },
        }
    })
}

impl<'input, R: RuleKind> Tree<'input, R> {
    fn new(rule: R, source: &'input R::Source, parse: impl FnOnce() -> Parts) -> Self {
        let Parts {
            leaves,
            branches,
            errors,
        } = match too_large(source.as_ref()) {
            Some(error) => Parts {
                leaves: vec![Leaf::new(0, TokenId::UNKNOWN, Role::Error, ModeId::MAIN); 2],
                branches: None,
                errors: vec![error],
            },
            None => parse(),
        };
        let mut branches = branches.unwrap_or_else(|| {
            let mut lone = Branches::with_capacity(1);
            let forms = R::tables().program.forms;
            let form =
                (0..forms.len() / 2).position(|index| forms.get(2 * index) == Kind::index(rule));
            lone.close(
                lone.len(),
                Branch::new(AlternativeId(form.unwrap_or(0) as u16 + 1), 0, 0),
            );
            lone
        });
        branches.finish(leaves.len() as u32 - 1);
        Tree {
            source,
            leaves,
            branches,
            errors,
        }
    }

    /// The node of the start rule. It spans the whole input, skipped text included.
    pub fn root(&self) -> Node<'_, 'input, R> {
        Node::branch(self, self.branches.len() - 1)
    }

    /// One error for each mistake. After 100, one more sums up the rest.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The input.
    pub fn text(&self) -> &'input R::Source {
        self.source
    }

    /// The leaf that holds the byte at `offset`. Its [`Node::ancestors`] are the rules around it.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, 'input, R>> {
        let mut node = self.root();
        while node.rule().is_some() {
            node = node
                .children()
                .find(|child| child.span().range().contains(&offset))?;
        }
        Some(node)
    }

    /// See [`Node::preorder`].
    pub fn preorder(&self) -> impl Iterator<Item = Node<'_, 'input, R>> {
        self.root().preorder()
    }

    /// See [`Node::postorder`].
    pub fn postorder(&self) -> impl Iterator<Item = Node<'_, 'input, R>> {
        self.root().postorder()
    }

    /// See [`Node::euler_tour`].
    pub fn euler_tour(&self) -> EulerTour<'_, 'input, R> {
        self.root().euler_tour()
    }

    /// See [`Node::leaves`].
    pub fn leaves(&self) -> impl Iterator<Item = Node<'_, 'input, R>> {
        self.root().leaves()
    }
}

struct Parts {
    leaves: Vec<Leaf>,
    branches: Option<Branches>,
    errors: Vec<Error>,
}

fn with_repairs(stream: Stream<'_>, entry: Address) -> Parts {
    let (tables, own_candidates) = (stream.scanner.tables, stream.own_candidates.clone());
    let (mut leaves, errors) = Recovery::new(stream, entry).into_leaves();
    let branches = build_known(tables, entry, &mut leaves, own_candidates);
    Parts {
        leaves,
        branches,
        errors,
    }
}

fn build_known(
    tables: &'static Tables,
    entry: Address,
    leaves: &mut [Leaf],
    own_candidates: Vec<Vec<TokenId>>,
) -> Option<Branches> {
    let (mut predictor, mut branches) = (
        Predictor::new(tables),
        Branches::with_capacity(leaves.len() / 2),
    );
    predictor.engine.own_candidates = own_candidates;
    straight::run(
        &tables.program,
        entry,
        &mut Known {
            leaves,
            next: 0,
            predictor,
        },
        &mut branches,
    )
    .then_some(branches)
}
