//! What holds for every grammar on every input. Tests and fuzz targets share it.

use ll1::{Error, ErrorKind, Node, NodeKind, Repair, RuleKind, TokenKind, Tree};

/// One start symbol's generated functions.
pub struct Tools<R: RuleKind> {
    pub parse: fn(&R::Source) -> Result<(), Error>,
    pub tree: fn(&R::Source) -> Tree<'_, R>,
    pub repair: fn(&R::Source) -> Repair<'_, R::Source>,
    /// The names of the tokens whose `#[when]` reads a state, and of the tokens that their text is
    /// otherwise. The tools have to guess which of these such a text is.
    pub guessed: &'static [&'static str],
}

impl<R: RuleKind> Tools<R> {
    pub fn check(&self, text: &R::Source) {
        let bytes = text.as_ref();
        let tree = (self.tree)(text);
        let repair = (self.repair)(text);
        let shown = format!("on {}", quoted(bytes));
        check_tree(&tree, &shown);
        self.check_first_error(text, &tree, &shown);

        // Equal errors may still have different fixes.
        assert_eq!(
            tree.errors(),
            repair.errors(),
            "tree and repair agree {shown}"
        );
        assert!(
            tree.errors()
                .iter()
                .map(Error::fix)
                .eq(repair.errors().iter().map(Error::fix)),
            "tree and repair have the same fixes {shown}"
        );

        let repaired = repair.text().as_ref();
        let shown = format!("{shown}, repaired to {}", quoted(repaired));
        let repaired_tree = (self.tree)(repair.text());
        assert_eq!(
            repaired_tree.errors(),
            [],
            "the repaired text has no error {shown}"
        );
        self.check_first_error(repair.text(), &repaired_tree, &shown);

        let mut fixed = bytes.to_vec();
        for fix in repair.errors().iter().rev().filter_map(Error::fix) {
            fixed.splice(fix.span().range(), fix.replacement_bytes().iter().copied());
        }
        if repair.errors().iter().all(|error| error.fix().is_some()) {
            assert_eq!(fixed, repaired, "the fixes give the repaired text {shown}");
        }
        assert!(
            repair.original_span(0..repaired.len()).end() <= bytes.len(),
            "spans map into the original {shown}"
        );
    }

    /// The tree has the typed parser's first error, or none if the typed parser has none.
    fn check_first_error(&self, text: &R::Source, tree: &Tree<'_, R>, shown: &str) {
        let of_tree = tree.errors().first();
        let Err(error) = (self.parse)(text) else {
            assert_eq!(
                of_tree, None,
                "what the parser accepts has no error {shown}"
            );
            return;
        };
        // An action's own error says nothing of the syntax, and the tools need no stack.
        if error.kind() == ErrorKind::Action || error.message().contains("max_stack") {
            return;
        }
        // Once the tools have guessed a token, they may get further than the typed parser.
        let is_guess = |leaf: Node<'_, '_, R>| {
            let is_guessed = |token: R::Token| self.guessed.contains(&token.terminal().name());
            leaf.span().start() <= error.span().start() && leaf.token().is_some_and(is_guessed)
        };
        let found_guess = error
            .found()
            .is_some_and(|token| self.guessed.contains(&token.name()));
        if !self.guessed.is_empty()
            && (found_guess || tree.leaves().any(is_guess) || has_error_before(tree, &error))
        {
            let gets_as_far =
                of_tree.is_none_or(|first| first.span().start() >= error.span().start());
            assert!(
                gets_as_far,
                "the tools stop at {of_tree:?}, before {error:?} {shown}"
            );
            return;
        }
        assert_eq!(
            of_tree,
            Some(&error),
            "both engines give one first error {shown}"
        );
    }
}

/// Whether a repair has taken out text before an error. That text may have held a guessed token.
fn has_error_before<R: RuleKind>(tree: &Tree<'_, R>, error: &Error) -> bool {
    let mut leaves = tree.leaves();
    leaves.any(|leaf| leaf.kind() == NodeKind::Error && leaf.span().start() < error.span().start())
}

fn check_tree<R: RuleKind>(tree: &Tree<'_, R>, shown: &str) {
    let spelt: Vec<u8> = tree
        .leaves()
        .flat_map(|leaf| leaf.text().as_ref())
        .copied()
        .collect();
    assert_eq!(
        spelt,
        tree.text().as_ref(),
        "the leaves spell the input {shown}"
    );
    for node in tree.preorder().filter(|node| node.rule().is_some()) {
        let mut offset = node.span().start();
        let mut previous = None;
        for child in node.children() {
            assert_eq!(
                child.span().start(),
                offset,
                "children tile their parent {shown}"
            );
            assert_eq!(
                child.parent(),
                Some(node),
                "a child links to its parent {shown}"
            );
            assert_eq!(
                child.previous_sibling(),
                previous,
                "siblings link back {shown}"
            );
            offset = child.span().end();
            previous = Some(child);
        }
        assert_eq!(
            offset,
            node.span().end(),
            "children fill their parent {shown}"
        );
    }
    let is_mended = tree
        .leaves()
        .any(|leaf| matches!(leaf.kind(), NodeKind::Error | NodeKind::Missing(_)));
    assert!(
        !is_mended || !tree.errors().is_empty(),
        "a mended tree has an error {shown}"
    );
}

fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}
