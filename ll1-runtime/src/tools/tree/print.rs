//! Prints a tree as indented text and as Graphviz DOT.

use super::{Node, NodeKind, Tree};
use crate::input::text::visible;
use crate::{RuleKind, TokenKind};
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::{self, Display, Write};

/// Deeper nodes show their depth as a number, which keeps the text linear in the tree's size.
const DEEPEST_INDENT: usize = 64;
const LONGEST_LABEL: usize = 200;

impl<R: RuleKind> Node<'_, '_, R> {
    fn label(self) -> String {
        let text = || format!("\"{}\"", visible(self.text().as_ref()));
        match self.kind() {
            NodeKind::Rule(rule) => rule.to_string(),
            NodeKind::Token(token)
                if token.terminal().literal() == Some(token.terminal().name()) =>
            {
                text()
            }
            NodeKind::Token(token) => format!("{} {}", token.terminal().name(), text()),
            NodeKind::Skipped(_) => format!("skipped {}", text()),
            NodeKind::Missing(token) => format!("missing {token}"),
            NodeKind::Error => format!("error {}", text()),
            NodeKind::Ignored => format!("ignored {}", text()),
        }
    }

    fn write_indented(
        self,
        out: &mut dyn Write,
        value_of: &mut dyn FnMut(Self) -> String,
    ) -> fmt::Result {
        for visit in self.euler_tour().filter(|visit| visit.index() == 0) {
            write!(out, "{:1$}", "", 2 * visit.depth().min(DEEPEST_INDENT))?;
            if visit.depth() > DEEPEST_INDENT {
                write!(out, "[{}] ", visit.depth())?;
            }
            writeln!(
                out,
                "{} {:?}{}",
                visit.node().label(),
                visit.node().span(),
                annotation(" = ", &value_of(visit.node()))
            )?;
        }
        Ok(())
    }
}

fn annotation(separator: &str, value: &str) -> String {
    if value.is_empty() {
        String::new()
    } else {
        format!("{separator}{}", visible(value.as_bytes()))
    }
}

/// In a DOT string a backslash starts an escape, and an ampersand an entity.
/// Graphviz refuses a very long one.
fn dot_escaped(text: &str) -> String {
    let (text, cut) = text
        .char_indices()
        .nth(LONGEST_LABEL)
        .map_or((text, ""), |(end, _)| (&text[..end], "…"));
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        + cut
}

impl<'input, R: RuleKind> Tree<'input, R> {
    /// The indented text that the tree displays as, with each node's value unless that is empty.
    pub fn to_text_with<'tree, V: Display>(
        &'tree self,
        mut value_of: impl FnMut(Node<'tree, 'input, R>) -> V,
    ) -> String {
        let mut text = String::new();
        let _ = self
            .root()
            .write_indented(&mut text, &mut |node| value_of(node).to_string());
        text
    }

    /// The tree in Graphviz's DOT language, without skipped text.
    pub fn to_dot(&self) -> String {
        self.to_dot_with(|_| "")
    }

    /// Like [`Tree::to_dot`], with each node's value below its name unless that is empty.
    pub fn to_dot_with<'tree, V: Display>(
        &'tree self,
        mut value_of: impl FnMut(Node<'tree, 'input, R>) -> V,
    ) -> String {
        let mut dot = String::from("digraph tree {\n  ordering=out;\n");
        for node in self.preorder() {
            let style = match node.kind() {
                NodeKind::Skipped(_) | NodeKind::Ignored => continue,
                NodeKind::Rule(_) => "",
                NodeKind::Token(_) => ", shape=box",
                NodeKind::Missing(_) | NodeKind::Error => ", shape=box, color=red",
            };
            let value = dot_escaped(&annotation("", &value_of(node).to_string()));
            let line_break = if value.is_empty() { "" } else { "\\n" };
            let _ = writeln!(
                dot,
                "  n{} [label=\"{}{line_break}{value}\"{style}];",
                node.id(),
                dot_escaped(&node.label())
            );
            if let Some(parent) = node.parent() {
                let _ = writeln!(dot, "  n{} -> n{};", parent.id(), node.id());
            }
        }
        dot + "}\n"
    }
}

/// It and all below it, as indented text.
impl<R: RuleKind> Display for Node<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_indented(f, &mut |_| String::new())
    }
}

impl<R: RuleKind> Display for Tree<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<R: RuleKind> fmt::Debug for Tree<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
