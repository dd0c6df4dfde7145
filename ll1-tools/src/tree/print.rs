//! Prints a tree as indented text and as Graphviz DOT.

use super::{Node, NodeKind, Tree};
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Display, Write};
use ll1_runtime::input::text::visible;

/// Deeper nodes show their depth as a number, which keeps the text linear in the tree's size.
const DEEPEST_INDENT: usize = 64;
/// The most characters in a label of a DOT graph. Graphviz refuses a very long one.
const LONGEST_LABEL: usize = 200;

/// Gives the text to show beside a node. An empty text is not shown.
type ValueOf<'a, 'tree> = &'a mut dyn FnMut(Node<'tree>) -> String;

impl<'tree> Node<'tree> {
    /// What a printed tree calls it.
    fn caption(self) -> String {
        let quoted_text = || format!("\"{}\"", visible(self.text()));
        match self.numbered_kind() {
            NodeKind::Rule(rule) => String::from(&*self.rule_text(rule).name),
            NodeKind::Token(token) => {
                let terminal = self.terminal(token);
                if terminal.literal.as_ref() == Some(&terminal.name) {
                    quoted_text()
                } else {
                    format!("{} {}", terminal.name, quoted_text())
                }
            }
            NodeKind::Skipped(_) => format!("skipped {}", quoted_text()),
            NodeKind::Missing(token) => format!("missing {}", self.terminal(token).description()),
            NodeKind::Error => format!("error {}", quoted_text()),
            NodeKind::Ignored => format!("ignored {}", quoted_text()),
        }
    }

    /// Writes one line for it and for each node below it.
    pub(crate) fn write_indented(
        self,
        out: &mut dyn Write,
        value_of: ValueOf<'_, 'tree>,
    ) -> fmt::Result {
        for visit in self.euler_tour().filter(|visit| visit.index == 0) {
            let indent = 2 * visit.depth.min(DEEPEST_INDENT);
            write!(out, "{:indent$}", "")?;
            if visit.depth > DEEPEST_INDENT {
                write!(out, "[{}] ", visit.depth)?;
            }
            write!(out, "{} {:?}", visit.node.caption(), visit.node.span())?;
            let value = value_of(visit.node);
            if !value.is_empty() {
                write!(out, " = {}", visible(value.as_bytes()))?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// It and the nodes below it in the DOT language, without skipped text.
    pub(crate) fn dot_with(self, value_of: ValueOf<'_, 'tree>) -> String {
        let mut dot = String::from("digraph tree {\n  ordering=out;\n");
        for node in self.preorder() {
            let style = match node.numbered_kind() {
                NodeKind::Skipped(_) | NodeKind::Ignored => continue,
                NodeKind::Rule(_) => "",
                NodeKind::Token(_) => ", shape=box",
                NodeKind::Missing(_) | NodeKind::Error => ", shape=box, color=red",
            };
            let mut label = escape_for_dot(&node.caption());
            let value = value_of(node);
            if !value.is_empty() {
                label += "\\n";
                label += &escape_for_dot(&visible(value.as_bytes()));
            }
            dot += &format!("  n{} [label=\"{label}\"{style}];\n", node.id());
            if let Some(parent) = node.parent() {
                dot += &format!("  n{} -> n{};\n", parent.id(), node.id());
            }
        }
        dot + "}\n"
    }
}

/// Shortens `text`, and escapes it for a DOT string. There a backslash starts an escape, and an ampersand starts an entity.
fn escape_for_dot(text: &str) -> String {
    let (shown, ellipsis) = match text.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => (&text[..end], "…"),
        None => (text, ""),
    };
    shown
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        + ellipsis
}

impl Tree<'_> {
    /// The tree in Graphviz's DOT language, without skipped text.
    pub fn to_dot(&self) -> String {
        self.root().dot_with(&mut |_| String::new())
    }
}

/// The node and all nodes below it, as indented text.
impl Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_indented(f, &mut |_| String::new())
    }
}

impl Display for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}
