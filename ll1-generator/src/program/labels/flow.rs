//! Follows the values of one function, to find what can become of each child that it reads.
//!
//! A value ends up among the children of a node, with some label. That is its *fate*. The step that
//! makes the node gives a fate to each of its inputs, and fates then flow backwards: from a group to
//! its elements, from a list to its items, and from a choice to its arms. A value that is read
//! before a choice gets the fates of all arms.
//!
//! For example, `X (a:X) "p" | X b:(a:X) "q"` is factored so that the group is read once. Its `X`
//! has two fates: `a` in the first alternative, and `a b` in the second.
//!
//! Each fate passes each edge once, and a value has about one fate for each place that it stands
//! for in the grammar as written.

use super::{Alternatives, Label, kind_of_rule};
use crate::grammar::{Bnf, Effect};
use crate::graph;
use crate::plan::{Block, Function, PlacedStep, Statement, Var};
use crate::views::bindings::{bound_name, makes_value};
use ll1_format::{AlternativeId, ChildKind};
use std::collections::BTreeSet;

/// The node that a value ends up in, and the names that take the value there.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fate {
    pub parent: AlternativeId,
    pub label: Label,
}

/// A value that is one token or one node.
pub struct Child {
    pub value: Var,
    pub kind: ChildKind,
    /// Whether it comes from a token or a call. Otherwise the function makes this node itself. Such
    /// a node may turn out to be the function's result, which only the caller may label.
    pub is_read: bool,
}

/// A value that a step consumes.
pub struct Part {
    pub value: Var,
    /// How many values lie above it on the stack before the step.
    pub values_above: usize,
    /// The name that the step binds it to.
    pub name: Option<String>,
    /// Whether a name that takes the step's result takes this part too.
    pub gets_outer_names: bool,
}

/// The values that a step consumes. A list that it only extends is not among them.
pub fn parts_of(placed: &PlacedStep) -> Vec<Part> {
    let part = |index: usize, name, gets_outer_names| Part {
        value: placed.inputs[index],
        values_above: placed.step.depth + placed.inputs.len() - 1 - index,
        name,
        gets_outer_names,
    };
    match &placed.step.effect {
        Effect::Reduce(reduction) => {
            let is_group = reduction.node.is_none();
            let element = |index| {
                let name = bound_name(reduction, index).map(|name| name.text);
                part(index, name, is_group && makes_value(reduction, index))
            };
            (0..placed.inputs.len()).map(element).collect()
        }
        Effect::Some => vec![part(0, None, true)],
        Effect::Push => vec![part(1, None, true)],
        Effect::Drop => vec![part(1, None, false)],
        _ => Vec::new(),
    }
}

/// What is known of one variable of the function.
#[derive(Default)]
struct Value {
    /// The values that steps put into it.
    parts: Vec<Part>,
    /// The values that it can be: the results of a choice's arms, or what a loop carries.
    sources: Vec<Var>,
    /// Its alternative, if it is a node that the function makes.
    node: Option<AlternativeId>,
    fates: BTreeSet<Fate>,
}

/// How the values of a function are made of one another.
pub struct Flow {
    pub children: Vec<Child>,
    values: Vec<Value>,
}

impl Flow {
    pub fn new(function: &Function, alternatives: &Alternatives, written: &Bnf) -> Flow {
        let mut flow = Flow {
            children: Vec::new(),
            values: function.is_live.iter().map(|_| Value::default()).collect(),
        };
        flow.add_block(&function.body, alternatives, written);
        flow.spread_fates();
        flow
    }

    pub fn variable_count(&self) -> usize {
        self.values.len()
    }

    pub fn fates_of(&self, value: Var) -> &BTreeSet<Fate> {
        &self.values[value].fates
    }

    /// The parts of all steps.
    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.values.iter().flat_map(|value| &value.parts)
    }

    /// For each variable, whether it can be one of `children` itself.
    pub fn aliases_of(&self, children: &[Var]) -> Vec<bool> {
        self.values_reached_from(children, |value| value.sources.clone())
    }

    /// For each variable, whether a name that takes it can thereby take one of `children`.
    pub fn values_made_of(&self, children: &[Var]) -> Vec<bool> {
        self.values_reached_from(children, |value| {
            let parts = value.parts.iter().filter(|part| part.gets_outer_names);
            let sources = value.sources.iter().copied();
            parts.map(|part| part.value).chain(sources).collect()
        })
    }

    fn values_reached_from(&self, starts: &[Var], inputs: fn(&Value) -> Vec<Var>) -> Vec<bool> {
        let edges_to_inputs: Vec<Vec<Var>> = self.values.iter().map(inputs).collect();
        graph::reachable(&graph::reversed(&edges_to_inputs), starts.iter().copied())
    }

    fn add_block(&mut self, block: &Block, alternatives: &Alternatives, written: &Bnf) {
        for statement in &block.statements {
            match *statement {
                Statement::Mark(_) => {}
                Statement::Token { token, value } => self.children.push(Child {
                    value,
                    kind: ChildKind::Token(token.encoded()),
                    is_read: true,
                }),
                Statement::Call {
                    ref call, value, ..
                } => {
                    if let Some(kind) = kind_of_rule(call.callee, written) {
                        self.children.push(Child {
                            value,
                            kind,
                            is_read: true,
                        });
                    }
                }
                Statement::Step(ref placed) => self.add_step(placed, alternatives, written),
                Statement::Choice { value, .. } => self.add_results(statement, value),
                Statement::Loop {
                    initial,
                    carried,
                    value,
                    ..
                } => {
                    self.values[carried].sources.push(initial);
                    self.add_results(statement, value);
                }
            }
            for inner in statement.blocks() {
                self.add_block(inner, alternatives, written);
            }
        }
    }

    /// Each block of `statement` gives its result to `value`, or to the next turn of a loop.
    fn add_results(&mut self, statement: &Statement, value: Var) {
        for block in statement.blocks() {
            let receiver = block.continues.unwrap_or(value);
            self.values[receiver].sources.push(block.value);
        }
    }

    fn add_step(&mut self, placed: &PlacedStep, alternatives: &Alternatives, written: &Bnf) {
        let value = placed.value;
        self.values[value].parts.extend(parts_of(placed));
        let Effect::Reduce(reduction) = &placed.step.effect else {
            return;
        };
        if let Some(kind) = kind_of_rule(reduction.home, written) {
            self.values[value].node = alternatives.made_by(placed);
            self.children.push(Child {
                value,
                kind,
                is_read: false,
            });
        }
    }

    fn spread_fates(&mut self) {
        let mut work: Vec<(Var, Fate)> = Vec::new();
        for value in &self.values {
            if let Some(parent) = value.node {
                for part in &value.parts {
                    work.push((part.value, part.fate_in(parent, &Label::default())));
                }
            }
        }
        while let Some((variable, fate)) = work.pop() {
            let value = &mut self.values[variable];
            if !value.fates.insert(fate.clone()) {
                continue;
            }
            for &source in &value.sources {
                work.push((source, fate.clone()));
            }
            // The parts of a node stay in that node, whatever becomes of it.
            if value.node.is_none() {
                for part in &value.parts {
                    work.push((part.value, part.fate_in(fate.parent, &fate.label)));
                }
            }
        }
    }
}

impl Part {
    /// Its fate, if the step's result ends up in `parent` with the label `outer`.
    fn fate_in(&self, parent: AlternativeId, outer: &Label) -> Fate {
        let name = self.name.as_deref();
        let label = if self.gets_outer_names {
            outer.with_inner(name)
        } else {
            Label::default().with_inner(name)
        };
        Fate { parent, label }
    }
}
