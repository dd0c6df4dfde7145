//! What the typed views of `#[ast]` run on.
//!
//! A tree does not record bindings. A view finds them by matching its node's children against the alternative as
//! it is written, the earlier way first as the parser does. So rewrites and repairs make no difference.

use super::Node;
use alloc::vec;
pub use alloc::vec::IntoIter;
use alloc::vec::Vec;
use core::fmt;
pub use core::option::Option::{None, Some};
use ll1_runtime::RuleKind;
use ll1_runtime::input::text::visible;
use ll1_runtime::kinds::Kind;

use ll1_format::Shape;
pub use ll1_format::{Arity, U16s};

/// `Debug` prints no deeper than this, since it recurses.
const DEEPEST_SHOWN: usize = 100;

pub struct Views {
    /// For each rule, the index of its first form.
    pub first_forms: U16s,
    /// For each alternative of each rule or use of a template: that instance, its first state, and the view of its struct.
    pub forms: U16s,
    pub states: U16s,
    pub field_lists: U16s,
    pub views: &'static [View],
}

pub enum View {
    /// Its name and its fields, which count from 1.
    Struct(&'static str, &'static [Field]),
    /// For each alternative: its variant's name and view, and whether that is the view of its one child.
    Enum(&'static [(&'static str, u16, bool)]),
}

/// Its name, and the view that it gives, if not a node.
pub struct Field(pub &'static str, pub Arity, pub Option<u16>);

impl Views {
    fn form<R: RuleKind>(&self, node: Node<'_, '_, R>) -> Option<[u16; 3]> {
        let alternative = node.untyped().alternative_id()?;
        let rule = R::nodes().rule_of(alternative);
        let number = R::nodes().number_of(alternative);
        let index = usize::from(self.first_forms.get(rule.into())) + usize::from(number);
        (3 * index < self.forms.len())
            .then(|| [0, 1, 2].map(|part| self.forms.get(3 * index + part)))
    }

    pub fn is_instance<R: RuleKind>(&self, node: Node<'_, '_, R>, instance: u16) -> bool {
        self.form(node).is_some_and(|form| form[0] == instance)
    }

    pub fn is_struct<R: RuleKind>(&self, node: Node<'_, '_, R>, view: u16) -> bool {
        self.form(node).is_some_and(|form| form[2] == view)
    }

    /// The children of `node` that are bound to `field`.
    fn all<'t, 'i, R: RuleKind>(
        &self,
        node: Node<'t, 'i, R>,
        field: u16,
    ) -> IntoIter<Node<'t, 'i, R>> {
        let mut children: Vec<Node<'t, 'i, R>> =
            node.children().filter(|child| !child.is_trivia()).collect();
        let kind = |child: &Node<'t, 'i, R>| {
            self.form(*child)
                .map(|form| form[0])
                .ok_or_else(|| child.token().map_or(u16::MAX, Kind::index))
        };
        let kinds: Vec<Result<u16, u16>> = children.iter().map(kind).collect();
        let mut lists = self
            .form(node)
            .map(|form| self.bindings(form[1], &kinds))
            .unwrap_or_default()
            .into_iter();
        children.retain(|_| {
            lists.next().is_some_and(|list| {
                (usize::from(list)..)
                    .map(|at| self.field_lists.get(at))
                    .take_while(|&own| own != 0)
                    .any(|own| own == field)
            })
        });
        children.into_iter()
    }

    pub fn many<'t, 'i, R: RuleKind, V>(
        &self,
        node: Node<'t, 'i, R>,
        field: u16,
        view: fn(Node<'t, 'i, R>) -> V,
    ) -> IntoIter<V> {
        self.all(node, field)
            .map(view)
            .collect::<Vec<V>>()
            .into_iter()
    }

    pub fn optional<'t, 'i, R: RuleKind, V>(
        &self,
        node: Node<'t, 'i, R>,
        field: u16,
        view: fn(Node<'t, 'i, R>) -> V,
    ) -> Option<V> {
        self.all(node, field).next().map(view)
    }

    /// The child that the grammar requires. Only the root of an input too large for a tree has none, and stands in.
    pub fn one<'t, 'i, R: RuleKind>(&self, node: Node<'t, 'i, R>, field: u16) -> Node<'t, 'i, R> {
        self.all(node, field).next().unwrap_or(node)
    }

    /// For each child, which is an instance or else a token, its list of fields.
    ///
    /// The search goes depth first, and tries no state twice at one child.
    fn bindings(&self, start: u16, kinds: &[Result<u16, u16>]) -> Vec<u16> {
        let (mut lists, mut untried) = (Vec::new(), vec![(start, 0)]);
        let mut seen = alloc::collections::BTreeSet::new();
        while let Some((mut state, at)) = untried.pop() {
            lists.truncate(at);
            while state != 0 {
                let kind = kinds.get(lists.len()).copied();
                state = match Shape::decode(
                    [0, 1, 2, 3].map(|part| self.states.get(4 * usize::from(state) + part)),
                ) {
                    Shape::Either(first, second) if seen.insert((lists.len(), state)) => {
                        untried.push((second, lists.len()));
                        first
                    }
                    Shape::Token {
                        token,
                        fields,
                        next,
                    } if kind == Some(Err(token)) => {
                        lists.push(fields);
                        next
                    }
                    Shape::Rule {
                        instance,
                        fields,
                        next,
                    } if kind == Some(Ok(instance)) => {
                        lists.push(fields);
                        next
                    }
                    _ => break,
                };
            }
            if state == 0 && lists.len() == kinds.len() {
                return lists;
            }
        }
        Vec::new()
    }

    pub fn show<R: RuleKind>(
        &self,
        node: Node<'_, '_, R>,
        view: u16,
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        fmt::Debug::fmt(
            &Shown {
                views: self,
                node,
                view: Some(view),
                depth: 0,
            },
            f,
        )
    }
}

/// The child of an alternative that is a lone rule.
pub fn lone_child<'t, 'i, R: RuleKind>(node: Node<'t, 'i, R>) -> Node<'t, 'i, R> {
    node.children()
        .find(|child| child.rule().is_some())
        .unwrap_or(node)
}

struct Shown<'a, 't, 'i, R: RuleKind> {
    views: &'a Views,
    node: Node<'t, 'i, R>,
    view: Option<u16>,
    depth: usize,
}

impl<R: RuleKind> fmt::Debug for Shown<'_, '_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shown {
            views,
            node,
            view,
            depth,
        } = *self;
        let inner = |node, view: Option<u16>| Shown {
            views,
            node,
            view,
            depth: depth + 1,
        };
        match view.map(|view| &views.views[usize::from(view)]) {
            None if node.is_missing() => f.write_str("missing"),
            None => write!(f, "\"{}\"", visible(node.text().as_ref())),
            Some(_) if depth > DEEPEST_SHOWN => f.write_str(".."),
            Some(View::Enum(variants)) => {
                let (name, view, is_lone) =
                    variants[node.alternative().unwrap_or(0).min(variants.len() - 1)];
                if is_lone {
                    f.debug_tuple(name)
                        .field(&inner(lone_child(node), Some(view)))
                        .finish()
                } else {
                    inner(node, Some(view)).fmt(f)
                }
            }
            Some(View::Struct(name, fields)) => {
                let mut shown = f.debug_struct(name);
                for (field, Field(name, arity, view)) in (1..).zip(*fields) {
                    let all: Vec<Self> = views
                        .all(node, field)
                        .map(|child| inner(child, *view))
                        .collect();
                    match (arity, all.first()) {
                        (Arity::Many, _) => shown.field(name, &all),
                        (Arity::One, Some(only)) => shown.field(name, only),
                        (_, first) => shown.field(name, &first),
                    };
                }
                shown.finish()
            }
        }
    }
}
