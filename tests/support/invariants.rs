//! What holds for every grammar on every input. Tests and fuzz targets share it.

use ll1::{Error, ErrorKind, NodeKind, Repair, RuleKind, Tree};

/// One start symbol's generated functions.
pub struct Tools<R: RuleKind> {
    pub parse: fn(&R::Source) -> Result<(), Error>,
    pub tree: fn(&R::Source) -> Tree<'_, R>,
    pub repair: fn(&R::Source) -> Repair<'_, R::Source>,
}

impl<R: RuleKind> Tools<R> {
    /// An action's own error says nothing of the syntax.
    fn syntax_error(&self, text: &R::Source) -> Option<Option<Error>> {
        match (self.parse)(text) {
            Err(error)
                if error.kind() == ErrorKind::Action || error.message().contains("max_stack") =>
            {
                None
            }
            result => Some(result.err()),
        }
    }

    pub fn check(&self, text: &R::Source) {
        let (bytes, tree, repair) = (text.as_ref(), (self.tree)(text), (self.repair)(text));
        let shown = format!("on {:?}", bytes.escape_ascii().to_string());

        let spelt: Vec<u8> = tree
            .leaves()
            .flat_map(|leaf| leaf.text().as_ref())
            .copied()
            .collect();
        assert_eq!(spelt, bytes, "the leaves spell the input {shown}");
        for node in tree.preorder().filter(|node| node.rule().is_some()) {
            let last = node.children().last();
            let backwards = std::iter::successors(last, |child| child.previous_sibling());
            assert!(
                backwards.eq(node.children().collect::<Vec<_>>().into_iter().rev()),
                "siblings link back {shown}"
            );
            let end = node.children().fold(node.span().start(), |at, child| {
                assert_eq!(
                    (child.span().start(), child.parent()),
                    (at, Some(node)),
                    "children tile their parent {shown}"
                );
                child.span().end()
            });
            assert_eq!(end, node.span().end(), "children fill their parent {shown}");
        }
        let is_marked = tree
            .leaves()
            .any(|leaf| matches!(leaf.kind(), NodeKind::Error | NodeKind::Missing(_)));
        assert!(
            !is_marked || !tree.errors().is_empty(),
            "a mended tree has an error {shown}"
        );

        assert_eq!(
            tree.errors(),
            repair.errors(),
            "tree and repair agree {shown}"
        );
        if let Some(first) = self.syntax_error(text) {
            assert_eq!(
                repair.errors().first(),
                first.as_ref(),
                "both engines give one first error {shown}"
            );
        }
        let repaired = repair.text().as_ref();
        let shown = format!(
            "{shown}, repaired to {:?}",
            repaired.escape_ascii().to_string()
        );
        assert_eq!(
            (self.tree)(repair.text()).errors(),
            [],
            "the repaired text has no error {shown}"
        );
        assert_eq!(
            self.syntax_error(repair.text()).flatten(),
            None,
            "the repaired text parses {shown}"
        );

        let mut fixed = bytes.to_vec();
        for fix in repair.errors().iter().rev().filter_map(Error::fix) {
            fixed.splice(fix.span().range(), fix.replacement_bytes().iter().copied());
        }
        assert_eq!(fixed, repaired, "the fixes give the repaired text {shown}");
        assert!(
            repair.original_span(0..repaired.len()).end() <= bytes.len(),
            "spans map into the original {shown}"
        );
    }
}
