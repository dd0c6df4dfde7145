//! Checks trees: those of sentences against the oracle, and those of any text for their invariants.

use super::{Checker, Verdict, any_of, ensure, same};
use crate::oracle::{Chart, Derivations, Lexeme, Meaning, Reading, Shape, ShapeKind};
use crate::subject::{Node, NodeKind, Tree};

impl Checker<'_> {
    /// The tree of a sentence is its derivation, and that of another text has the oracle's first error.
    pub(super) fn tree(&mut self, readings: &[Reading<'_>], tree: &Tree) -> Verdict {
        if self.model.has_state_condition() {
            self.tally
                .count("tree: open, as the tools guess a condition");
            return Ok(());
        }
        any_of(readings.iter().map(|reading| match tree.errors.first() {
            None if reading.is_accepted() => self.tree_of_sentence(reading, tree),
            Some(error) if !reading.is_accepted() => self.syntax_error(reading, error),
            first => {
                let offset = reading.lexer.offset;
                Err(format!(
                    "the oracle stops at {offset}, and the tree at {first:?}"
                ))
            }
        }))
    }

    fn tree_of_sentence(&mut self, reading: &Reading<'_>, tree: &Tree) -> Verdict {
        if !self.model.is_external {
            let mut leaves = tree.root.leaves();
            leaves.retain(|leaf| leaf.kind != NodeKind::Ignored);
            let starts: Vec<usize> = leaves.iter().map(|leaf| leaf.span.start).collect();
            let mut expected: Vec<usize> = reading
                .lexer
                .starts
                .iter()
                .map(|(start, _)| *start)
                .collect();
            expected.sort();
            same("the starts of the leaves", expected, starts)?;
        }
        let Some(meanings) = reading.meanings() else {
            self.tally.count("derivation: open, as there are too many");
            return Ok(());
        };
        self.tally.count(match meanings.len() {
            1 => "derivation: exact",
            _ => "derivation: open among a few",
        });
        self.has_one_of(&meanings, &tree.root)
    }

    /// "A tree has the grammar's shape even for broken text": its tokens, with the missing ones, are a
    /// sentence, and it is the derivation of those.
    pub(super) fn tree_is_derivation(&mut self, text: &[u8], tree: &Tree) -> Verdict {
        let mut lexemes = Vec::new();
        for leaf in tree
            .root
            .leaves()
            .into_iter()
            .filter(|leaf| !leaf.is_trivia())
        {
            let token = (0..self.model.tokens.len())
                .find(|&token| self.model.token_name(token) == leaf.name);
            lexemes.push(Lexeme {
                token: token.ok_or_else(|| format!("there is no token {}", leaf.name))?,
                span: leaf.span.clone(),
            });
        }
        let tokens: Vec<usize> = lexemes.iter().map(|lexeme| lexeme.token).collect();
        let derivations =
            Chart::of(&self.oracle.cfg, &tokens).and_then(|chart| Derivations::of(&chart));
        let derivations = derivations
            .ok_or_else(|| format!("{} has no sentence:\n{}", tree.description(), tree.text))?;
        if derivations.may_lack_winner {
            return Ok(());
        }
        if !tree.errors.is_empty() {
            self.tally.count("derivation: of a mended tree");
        }
        if derivations.is_ambiguous && derivations.has_one_winner() {
            self.tally.count("derivation: the one winner of several");
        }
        let has_binding = |node: &&Node| {
            node.bindings
                .as_ref()
                .is_some_and(|names| !names.is_empty())
        };
        if tree.root.preorder().iter().any(has_binding) {
            self.tally.count("derivation: with bindings");
        }
        self.has_one_of(
            &derivations.meanings(self.model, &lexemes, text),
            &tree.root,
        )
    }

    fn has_one_of(&self, meanings: &[Meaning], root: &Node) -> Verdict {
        any_of(meanings.iter().map(|meaning| {
            same(
                "the tree",
                &meaning.shape,
                &shape_of(root, Some(&meaning.shape)),
            )
        }))
    }

    /// Every byte is in exactly one leaf, and a node reaches from its first token to its last.
    pub(super) fn lossless(&mut self, text: &[u8], tree: &Tree) -> Verdict {
        let fail = |reason: &str| format!("{reason}:\n{}", tree.text);
        ensure(tree.root.span == (0..text.len()), || {
            fail("the root is not the whole text")
        })?;
        for (index, node) in tree.root.preorder().into_iter().enumerate() {
            if !matches!(node.kind, NodeKind::Rule { .. }) {
                continue;
            }
            let mut offset = node.span.start;
            for child in &node.children {
                ensure(child.span.start == offset, || {
                    fail("children do not tile their parent")
                })?;
                offset = child.span.end;
            }
            ensure(offset == node.span.end, || {
                fail("children do not fill their parent")
            })?;
            let leaves = node.leaves();
            let has_skipped_end = [leaves.first(), leaves.last()]
                .iter()
                .flatten()
                .any(|leaf| leaf.kind == NodeKind::Skipped);
            ensure(index == 0 || !has_skipped_end, || {
                fail("a node starts or ends in skipped text")
            })?;
        }
        let is_mended = |leaf: &&Node| matches!(leaf.kind, NodeKind::Missing | NodeKind::Error);
        ensure(
            !tree.errors.is_empty() || !tree.root.leaves().iter().any(is_mended),
            || fail("a mended tree has no error"),
        )
    }
}

/// A node without its trivia. Where the subject does not tell its bindings, it gets those of `expected`.
fn shape_of(node: &Node, expected: Option<&Shape>) -> Shape {
    let expected_children: &[Shape] = match expected.map(|shape| &shape.kind) {
        Some(ShapeKind::Rule { children, .. }) => children,
        _ => &[],
    };
    let kind = match node.kind {
        NodeKind::Rule { alternative } => {
            let children = node
                .children
                .iter()
                .filter(|child| !child.is_trivia())
                .enumerate();
            ShapeKind::Rule {
                alternative,
                children: children
                    .map(|(index, child)| shape_of(child, expected_children.get(index)))
                    .collect(),
            }
        }
        _ => ShapeKind::Token(node.span.clone()),
    };
    let bindings = node
        .bindings
        .as_ref()
        .or(expected.map(|shape| &shape.bindings));
    Shape {
        name: node.name.clone(),
        kind,
        bindings: bindings.cloned().unwrap_or_default(),
    }
}
