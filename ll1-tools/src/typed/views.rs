//! What the typed views of `#[ast]` run on.
//!
//! A view wraps a node. Its method for a binding picks the children that the binding took, which
//! the tree has recorded. The tables here say which view fits which node, and how each is printed.

use super::Node;
use alloc::vec::Vec;
use core::fmt;
use ll1_runtime::RuleKind;
use ll1_runtime::input::text::visible;

// Generated code names these through this module, since a view can have any of these names.
pub use alloc::vec::IntoIter;
pub use core::option::Option::{None, Some};
pub use ll1_format::Arity;

use ll1_format::U16s;

/// `Debug` prints no deeper than this, since it recurses.
const DEEPEST_SHOWN: usize = 100;

/// The views of a grammar. Its alternatives are numbered through, rule after rule. A template has
/// its alternatives once for each of its uses.
pub struct Views {
    /// For each rule, the number of its first alternative.
    pub first_alternatives: U16s,
    /// For each alternative, the rule or the use of a template that it belongs to.
    pub instances: U16s,
    /// For each alternative, the index of its struct in `views`, or `u16::MAX` if it has none.
    pub structs: U16s,
    pub views: &'static [View],
}

/// Says how `Debug` prints a view.
pub enum View {
    /// The name of a struct, and its fields.
    Struct(&'static str, &'static [Field]),
    /// The variant for each alternative of an enum.
    Enum(&'static [Variant]),
}

/// The name of a binding, how many children it takes, and their view unless they are plain nodes.
pub struct Field(pub &'static str, pub Arity, pub Option<u16>);

/// What a variant of an enum holds.
pub enum Variant {
    /// The struct of a `#[node]`, which wraps the same node as the enum.
    Node(u16),
    /// The name and the view of the rule that is the node's only child.
    LoneRule(&'static str, u16),
}

impl Views {
    /// Whether `node` belongs to this rule, or to this use of a template.
    pub fn is_instance<R: RuleKind>(&self, node: Node<'_, '_, R>, instance: u16) -> bool {
        self.alternative_of(node)
            .is_some_and(|alternative| self.instances.get(alternative) == instance)
    }

    /// Whether the alternative of `node` belongs to the struct `view`.
    pub fn is_struct<R: RuleKind>(&self, node: Node<'_, '_, R>, view: u16) -> bool {
        self.alternative_of(node)
            .is_some_and(|alternative| self.structs.get(alternative) == view)
    }

    fn alternative_of<R: RuleKind>(&self, node: Node<'_, '_, R>) -> Option<usize> {
        let id = node.untyped().alternative_id()?;
        let rule = R::nodes().rule_of(id);
        let first = self.first_alternatives.get(rule.into());
        Some(usize::from(first) + usize::from(R::nodes().number_of(id)))
    }

    /// Prints `node` as `view`, with the views of its children.
    pub fn show<R: RuleKind>(
        &self,
        node: Node<'_, '_, R>,
        view: u16,
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let shown = Shown {
            views: self,
            node,
            view: Some(view),
            depth: 0,
        };
        fmt::Debug::fmt(&shown, f)
    }
}

/// The children of `node` that the binding `name` took.
fn children_named<'t, 'i, R: RuleKind>(
    node: Node<'t, 'i, R>,
    name: &str,
) -> impl Iterator<Item = Node<'t, 'i, R>> {
    node.children()
        .filter(move |child| child.untyped().bindings().any(|binding| binding == name))
}

/// The child that the grammar requires the binding `name` to take. Only the root of an input that
/// is too large for a tree has no such child, and then the root itself stands in.
pub fn one<'t, 'i, R: RuleKind>(node: Node<'t, 'i, R>, name: &str) -> Node<'t, 'i, R> {
    children_named(node, name).next().unwrap_or(node)
}

/// The view of the child that the binding `name` took, if it took one.
pub fn optional<'t, 'i, R: RuleKind, V>(
    node: Node<'t, 'i, R>,
    name: &str,
    view: fn(Node<'t, 'i, R>) -> V,
) -> Option<V> {
    children_named(node, name).next().map(view)
}

/// The views of all children that the binding `name` took.
pub fn many<'t, 'i, R: RuleKind, V>(
    node: Node<'t, 'i, R>,
    name: &str,
    view: fn(Node<'t, 'i, R>) -> V,
) -> IntoIter<V> {
    let views: Vec<V> = children_named(node, name).map(view).collect();
    views.into_iter()
}

/// The child of a node whose alternative is just another rule.
pub fn lone_child<'t, 'i, R: RuleKind>(node: Node<'t, 'i, R>) -> Node<'t, 'i, R> {
    node.children()
        .find(|child| child.rule().is_some())
        .unwrap_or(node)
}

/// The inverse of [`lone_child`].
pub fn lone_parent<'t, 'i, R: RuleKind>(child: Node<'t, 'i, R>) -> Node<'t, 'i, R> {
    child.parent().unwrap_or(child)
}

/// Prints a node as a view, or as its text if it has no view.
struct Shown<'a, 't, 'i, R: RuleKind> {
    views: &'a Views,
    node: Node<'t, 'i, R>,
    view: Option<u16>,
    /// How many views are being printed around it.
    depth: usize,
}

impl<'t, 'i, R: RuleKind> Shown<'_, 't, 'i, R> {
    fn inner(&self, node: Node<'t, 'i, R>, view: Option<u16>) -> Self {
        Shown {
            views: self.views,
            node,
            view,
            depth: self.depth + 1,
        }
    }

    fn fmt_enum(&self, variants: &[Variant], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let alternative = self.node.alternative().unwrap_or(0);
        match variants[alternative.min(variants.len() - 1)] {
            Variant::Node(view) => fmt::Debug::fmt(&self.inner(self.node, Some(view)), f),
            Variant::LoneRule(name, view) => {
                let child = self.inner(lone_child(self.node), Some(view));
                f.debug_tuple(name).field(&child).finish()
            }
        }
    }

    fn fmt_struct(&self, name: &str, fields: &[Field], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct(name);
        for &Field(name, arity, view) in fields {
            let children: Vec<Self> = children_named(self.node, name)
                .map(|child| self.inner(child, view))
                .collect();
            match (arity, children.first()) {
                (Arity::Many, _) => shown.field(name, &children),
                (Arity::One, Some(only)) => shown.field(name, only),
                (_, first) => shown.field(name, &first),
            };
        }
        shown.finish()
    }
}

impl<R: RuleKind> fmt::Debug for Shown<'_, '_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(view) = self.view else {
            if self.node.is_missing() {
                return f.write_str("missing");
            }
            return write!(f, "\"{}\"", visible(self.node.text().as_ref()));
        };
        if self.depth > DEEPEST_SHOWN {
            return f.write_str("..");
        }
        match self.views.views[usize::from(view)] {
            View::Enum(variants) => self.fmt_enum(variants, f),
            View::Struct(name, fields) => self.fmt_struct(name, fields, f),
        }
    }
}
