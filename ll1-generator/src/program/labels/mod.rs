//! Works out what a tree has to record so that it knows which bindings took each child.
//!
//! The names that took a child are its *label*. A label can be known in three ways, and each child
//! gets the cheapest way that is right for it.
//!
//! 1. **By default.** For each alternative and each kind of child, a table has the label of the
//!    first such child as written. In `left:expr "+" right:expr`, an `expr` is `left` by default.
//!    Most children need no more, and cost nothing.
//! 2. **At once.** A child with another label, such as `right`, gets a record in the tree. One
//!    instruction makes that record just after the child has been read.
//! 3. **Late.** After a rewrite, a child may be read before the parser knows whose it is. In
//!    `X a:X "p" | X b:X "q"`, factoring reads the second `X` once for both alternatives. Such a
//!    child is *held*, and each step that would bind its value adds a name to it.
//!
//! `defaults` makes the table from the grammar as written. `flow` follows each value through the
//! plan, which has the rewrites in it, to choose among the three ways. No rewrite knows of labels.

mod defaults;
mod flow;

use super::alternatives::{Alternatives, makes_node};
use crate::grammar::{Bnf, NonterminalId};
use crate::plan::{Block, Function, PlacedStep, Statement, Var};
use defaults::Defaults;
use flow::{Flow, parts_of};
use ll1_format::{AlternativeId, ChildKind, LabelId};
use std::collections::HashMap;

/// The names that take a child, from the innermost binding to the outermost, and each only once.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Label(Vec<String>);

impl Label {
    /// The label of something that is bound to `name`, and lies in a value with this label.
    fn with_inner(&self, name: Option<&str>) -> Label {
        let outer_names = self.0.iter().map(String::as_str);
        let other_names = outer_names.filter(|&outer| Some(outer) != name);
        let names = name.into_iter().chain(other_names);
        Label(names.map(String::from).collect())
    }

    fn text(&self) -> String {
        self.0.join(" ")
    }
}

/// The labels of a grammar, and the places where its parser records them.
#[derive(Default)]
pub struct Labels {
    /// The text of each label, as [`ll1_format::NodeTables::labels`] has it.
    pub texts: Vec<String>,
    ids: HashMap<String, LabelId>,
    /// The defaults that have at least one name.
    pub defaults: Vec<DefaultLabel>,
    /// What the function of each rule records. Most functions record nothing, and have no entry.
    records: HashMap<NonterminalId, Records>,
}

/// The label that a `child` of a node of `parent` has unless the tree records another.
pub struct DefaultLabel {
    pub parent: AlternativeId,
    pub child: ChildKind,
    pub label: LabelId,
}

/// What one function records. Each list is indexed by the function's variables.
struct Records {
    /// The label that a token or a call gets as soon as it has been read.
    at_once: Vec<Option<LabelId>>,
    /// Whether the value can be a single child that is labelled late. That child is not yet held.
    is_late_child: Vec<bool>,
    /// Whether the value can be such a child, or be made of such children.
    has_late_child: Vec<bool>,
}

/// An instruction that labels children late. It works on the slot that has `slots_above` others
/// above it.
pub struct LateOp {
    pub action: LateAction,
    pub slots_above: usize,
}

/// The constructors of the same names in [`ll1_format::Op`] explain these.
pub enum LateAction {
    Hold,
    Bind(LabelId),
    Release,
}

impl Labels {
    /// `functions` are those of the rules in use, and `written` is the grammar before any rewrite.
    pub(super) fn new(functions: &[&Function], alternatives: &Alternatives, written: &Bnf) -> Self {
        let mut labels = Labels::default();
        let unbound = labels.add(String::new());
        debug_assert_eq!(unbound, LabelId::UNBOUND);

        let defaults = Defaults::new(alternatives, written);
        for (parent, child, label) in defaults.all() {
            let label = labels.add(label.text());
            if label != LabelId::UNBOUND {
                labels.defaults.push(DefaultLabel {
                    parent,
                    child,
                    label,
                });
            }
        }
        for function in functions {
            if defaults.has_exception_in(&function.body, alternatives) {
                let flow = Flow::new(function, alternatives, written);
                let records = labels.choose_records(&flow, &defaults);
                labels.records.insert(function.rule, records);
            }
        }
        labels
    }

    /// The label to record for the token or the call whose value is `value` in the function of
    /// `rule`, just after it has been read.
    pub fn at_once(&self, rule: NonterminalId, value: Var) -> Option<LabelId> {
        self.records.get(&rule)?.at_once[value]
    }

    /// The instructions to run just before a step of the function of `rule`.
    pub fn before_step(&self, rule: NonterminalId, placed: &PlacedStep) -> Vec<LateOp> {
        let mut ops = Vec::new();
        let Some(records) = self.records.get(&rule) else {
            return ops;
        };
        for part in parts_of(placed) {
            if !records.has_late_child[part.value] {
                continue;
            }
            let mut add = |action| {
                ops.push(LateOp {
                    action,
                    slots_above: part.values_above,
                });
            };
            if records.is_late_child[part.value] {
                add(LateAction::Hold);
            }
            if let Some(name) = &part.name {
                add(LateAction::Bind(self.ids[name]));
            }
            if !part.gets_outer_names {
                add(LateAction::Release);
            }
        }
        ops
    }

    /// Whether `block` of the function of `rule` has to keep slots: because it makes a node of only
    /// a part of what the call has matched, or because it labels a child late.
    pub fn needs_slots(&self, rule: NonterminalId, block: &Block) -> bool {
        block.has(&|statement| {
            let Statement::Step(placed) = statement else {
                return false;
            };
            let makes_part = makes_node(placed) && !placed.covers_call;
            makes_part || !self.before_step(rule, placed).is_empty()
        })
    }

    fn choose_records(&mut self, flow: &Flow, defaults: &Defaults) -> Records {
        let mut at_once = vec![None; flow.variable_count()];
        let mut late_children = Vec::new();
        for child in &flow.children {
            let fates = flow.fates_of(child.value);
            let is_default = |fate: &flow::Fate| defaults.is(fate.parent, child.kind, &fate.label);
            let Some(exception) = fates.iter().find(|fate| !is_default(fate)) else {
                continue;
            };
            let has_one_label = fates.iter().all(|fate| fate.label == exception.label);
            if has_one_label && child.is_read {
                at_once[child.value] = Some(self.add(exception.label.text()));
            } else {
                late_children.push(child.value);
            }
        }

        let has_late_child = flow.values_made_of(&late_children);
        for part in flow.parts() {
            if let (Some(name), true) = (&part.name, has_late_child[part.value]) {
                self.add(name.clone());
            }
        }
        Records {
            at_once,
            is_late_child: flow.aliases_of(&late_children),
            has_late_child,
        }
    }

    /// The id of the label with this `text`, which is added if it is new. `assemble` gives no
    /// program if there are more labels than ids.
    fn add(&mut self, text: String) -> LabelId {
        *self.ids.entry(text).or_insert_with_key(|text| {
            let id = LabelId(self.texts.len() as u16);
            self.texts.push(text.clone());
            id
        })
    }
}

/// The kind of a node of `rule`. All uses of a template make nodes of one kind.
fn kind_of_rule(rule: NonterminalId, written: &Bnf) -> Option<ChildKind> {
    let signature = written[rule].signature.as_ref()?;
    Some(ChildKind::Rule(signature.declaration as u16))
}
