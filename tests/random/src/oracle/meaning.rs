//! What a derivation gives: a tree with its bindings, and a log of the actions in their order.

use super::cfg::Step;
use super::derivations::{Derivations, Event};
use super::lexer::Lexeme;
use crate::actions::{Line, refuses};
use crate::model::{Action, ActionKind, Argument, Binding, Model, Name};
use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

/// A tree without its trivia.
#[derive(Clone, PartialEq)]
pub struct Shape {
    /// The name of the rule or token.
    pub name: String,
    pub kind: ShapeKind,
    /// The names of the bindings that took it.
    pub bindings: BTreeSet<String>,
}

#[derive(Clone, PartialEq)]
pub enum ShapeKind {
    Token(Range<usize>),
    Rule {
        alternative: usize,
        children: Vec<Shape>,
    },
}

/// Shows a shape as `r0.1(x0:T1@0..1 r2.0())`.
impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for binding in &self.bindings {
            write!(f, "{binding}:")?;
        }
        match &self.kind {
            ShapeKind::Token(span) => write!(f, "{}@{span:?}", self.name.escape_debug()),
            ShapeKind::Rule {
                alternative,
                children,
            } => {
                let children: Vec<String> =
                    children.iter().map(|child| format!("{child:?}")).collect();
                write!(f, "{}.{alternative}({})", self.name, children.join(" "))
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Meaning {
    pub shape: Shape,
    /// A line for each action, as if no `try` action failed. An empty span is `0..0`, since the manual
    /// does not say where in the gap between two tokens it lies.
    pub log: Vec<Line>,
    /// The index in the log of the first `try` action that fails.
    pub refusal: Option<usize>,
    /// The start rule's value.
    pub value: String,
}

impl Derivations<'_> {
    /// The meaning of each derivation that may win, where the tokens are `lexemes` in `text`.
    pub fn meanings(&self, model: &Model, lexemes: &[Lexeme], text: &[u8]) -> Vec<Meaning> {
        let mut meanings = Vec::new();
        for derivation in &self.winners {
            let mut machine = Machine {
                model,
                lexemes,
                text,
                position: 0,
                frames: vec![Frame::default()],
                passed: None,
                is_at_separator: false,
                log: Vec::new(),
                refusal: None,
            };
            for event in &derivation.events {
                match event {
                    Event::Token => machine.take_token(),
                    Event::Step(step) => machine.step(step),
                }
            }
            let mut outermost = machine.frames.remove(0);
            meanings.push(Meaning {
                shape: outermost.children.remove(0),
                log: machine.log,
                refusal: machine.refusal,
                value: outermost.element_values.concat(),
            });
        }
        meanings
    }
}

/// An alternative that has begun and not yet ended.
#[derive(Default)]
struct Frame {
    /// The rule's name and the alternative's number, unless the alternative is in a group.
    node: Option<(String, usize)>,
    /// The value of the rule's parameter, if it has one.
    depth: Option<usize>,
    first_token: usize,
    children: Vec<Shape>,
    /// The binding of the element that is being read, and the values that the element has so far.
    element_binding: Option<Binding>,
    element_values: Vec<String>,
    /// The value of each binding so far.
    bound: Vec<(Name, String)>,
    /// The values of the unbound elements so far.
    unbound: Vec<String>,
}

/// Goes through the events of a derivation.
struct Machine<'a> {
    model: &'a Model,
    lexemes: &'a [Lexeme],
    text: &'a [u8],
    /// How many tokens have been read.
    position: usize,
    frames: Vec<Frame>,
    /// The argument for the next node.
    passed: Option<usize>,
    is_at_separator: bool,
    log: Vec<Line>,
    refusal: Option<usize>,
}

impl Machine<'_> {
    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the outermost frame stays")
    }

    /// The frames of the innermost rule and its groups, innermost first.
    fn scopes(&self) -> impl Iterator<Item = &Frame> {
        let rule = self.frames.iter().rposition(|frame| frame.node.is_some());
        self.frames[rule.unwrap_or(0)..].iter().rev()
    }

    /// The bindings of all elements around the place in the innermost rule.
    fn open_bindings(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for frame in self.scopes() {
            if let Some(Binding::Named(name)) = frame.element_binding {
                names.insert(format!("x{name}"));
            }
        }
        names
    }

    fn take_token(&mut self) {
        let lexeme = &self.lexemes[self.position];
        self.position += 1;
        let mut shape = Shape {
            name: self.model.token_name(lexeme.token),
            kind: ShapeKind::Token(lexeme.span.clone()),
            bindings: BTreeSet::new(),
        };
        if !std::mem::take(&mut self.is_at_separator) {
            shape.bindings = self.open_bindings();
            let value = format!("'{}'", self.text[lexeme.span.clone()].escape_ascii());
            self.top().element_values.push(value);
        }
        self.top().children.push(shape);
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::OpenNode { rule, alternative } => self.frames.push(Frame {
                node: Some((self.model.rule_name(*rule), *alternative)),
                depth: self.passed.take(),
                first_token: self.position,
                ..Frame::default()
            }),
            Step::OpenGroup => {
                let depth = self.top().depth;
                self.frames.push(Frame {
                    depth,
                    first_token: self.position,
                    ..Frame::default()
                });
            }
            Step::Close(action) => self.close(action.as_ref()),
            Step::OpenElement(binding) => self.top().element_binding = Some(*binding),
            Step::CloseElement => {
                let frame = self.top();
                let values = std::mem::take(&mut frame.element_values);
                match frame.element_binding.take() {
                    Some(Binding::Named(name)) => frame.bound.push((name, values.concat())),
                    Some(Binding::Unbound) => frame.unbound.extend(values),
                    Some(Binding::Dropped) | None => {}
                }
            }
            Step::MidRuleAction(action) => {
                self.run(action);
            }
            Step::Pass(Argument::Unchanged) => self.passed = self.top().depth,
            Step::Pass(Argument::Incremented) => {
                self.passed = self.top().depth.map(|depth| depth + 1)
            }
            Step::Pass(Argument::Constant(number)) => self.passed = Some(*number),
            Step::Separator => self.is_at_separator = true,
        }
    }

    fn close(&mut self, action: Option<&Action>) {
        let action_value = action.map(|action| self.run(action));
        let frame = self.frames.pop().expect("each alternative was opened");
        let value = action_value.unwrap_or_else(|| default_value(&frame.unbound));
        self.top().element_values.push(value);
        let Some((name, alternative)) = frame.node else {
            self.top().children.extend(frame.children);
            return;
        };
        let shape = Shape {
            name,
            kind: ShapeKind::Rule {
                alternative,
                children: frame.children,
            },
            bindings: self.open_bindings(),
        };
        self.top().children.push(shape);
    }

    /// Logs an action, and gives its value.
    fn run(&mut self, action: &Action) -> String {
        if !self.model.has_actions {
            return String::new();
        }
        let mut values: Vec<String> = action
            .shown
            .iter()
            .map(|&name| self.value_of(name))
            .collect();
        values.extend(self.top().depth.map(|depth| depth.to_string()));
        let matched = &self.lexemes[self.top().first_token..self.position];
        let span = match (matched.first(), matched.last()) {
            (Some(first), Some(last)) => first.span.start..last.span.end,
            _ => 0..0,
        };
        if action.kind == ActionKind::Try && refuses(action.label, &span) {
            self.refusal.get_or_insert(self.log.len());
        }
        let line = Line {
            label: action.label,
            span,
            values,
        };
        self.log.push(line.without_empty_position());
        format!("#{}", self.log.len() - 1)
    }

    /// The value of the latest binding of a name.
    fn value_of(&self, name: Name) -> String {
        let mut bindings = self.scopes().flat_map(|frame| frame.bound.iter().rev());
        let (_, value) = bindings
            .find(|(other, _)| *other == name)
            .expect("an action shows only names that are in scope");
        value.clone()
    }
}

/// The value of an alternative without an action: that of its one rule, or else of its lone token.
fn default_value(unbound: &[String]) -> String {
    let of_rule = unbound.iter().find(|value| value.starts_with('#'));
    of_rule.or(unbound.first()).cloned().unwrap_or_default()
}
