//! A parser under test. Whether it is interpreted or compiled, its results are the same plain data, so
//! the checks are compiled once, and any two subjects can be compared with `==`.

mod adapter;
pub mod compiled;
#[cfg(feature = "interpreter")]
mod interpreted;
mod observation;

pub use adapter::adapter;
#[cfg(feature = "interpreter")]
pub use interpreted::Interpreted;
pub use observation::{Completion, LONGEST_SAMPLE, Observation, Overview};

use crate::actions::Line;
use ll1::ErrorKind;
use std::collections::BTreeSet;
use std::ops::Range;

/// The functions of a grammar's start rule. Those that give an `Option` do not exist over an external lexer.
pub trait Subject {
    fn parse(&self, text: &[u8]) -> Run;
    fn prefix(&self, text: &[u8]) -> Option<Run>;
    fn stream(&self) -> Option<Stream<'_>>;
    fn tree(&self, text: &[u8]) -> Tree;
    fn repair(&self, text: &[u8]) -> Option<Repair>;
    /// The names of the tokens that may come at an offset.
    fn complete(&self, text: &[u8], offset: usize) -> BTreeSet<String>;
    fn sample(&self, seed: u64) -> Option<Vec<u8>>;
    fn trace(&self, text: &[u8]) -> Trace;
    fn scan(&self, text: &[u8]) -> Option<Vec<Result<Scanned, Error>>>;
    /// The sets of the rule with this name.
    fn sets(&self, rule: &str) -> RuleSets;
}

/// Takes a step, and then gives the next item or the error, if there is one.
pub type Stream<'a> = Box<dyn FnMut(StreamStep<'_>) -> Option<Run> + 'a>;

#[derive(Clone, Copy)]
pub enum StreamStep<'a> {
    Push(&'a [u8]),
    Finish,
    /// Only asks for the next item.
    Wait,
}

/// What a call of the entry function, of `prefix` or of `next_item` did.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub outcome: Result<Parsed, Error>,
    /// The actions that ran, if the subject runs actions.
    pub log: Option<Vec<Line>>,
}

/// Each field is there if the subject and the function give it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parsed {
    pub value: Option<String>,
    /// The offset after the last token.
    pub end: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    /// As it displays: its line, its column and its message.
    pub text: String,
    pub expected: BTreeSet<String>,
    pub found: Option<String>,
    pub is_incomplete: bool,
    pub fix: Option<Fix>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub span: Range<usize>,
    pub replacement: Vec<u8>,
    /// As it displays.
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub root: Node,
    pub errors: Vec<Error>,
    /// As it displays.
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub kind: NodeKind,
    /// The name of its rule or token, or nothing for text that is neither.
    pub name: String,
    pub span: Range<usize>,
    /// The names of the bindings that took it, if the subject tells them.
    pub bindings: Option<BTreeSet<String>>,
    pub children: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NodeKind {
    Rule { alternative: usize },
    Token,
    Skipped,
    Missing,
    Error,
    Ignored,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    pub text: Vec<u8>,
    pub errors: Vec<Error>,
    /// What `original_span` makes of the whole repaired text.
    pub original_span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// Each step as it displays.
    pub steps: Vec<String>,
    pub error: Option<Error>,
    pub derivation: Vec<String>,
}

/// A token from `Token::scan`.
#[derive(Clone, Debug, PartialEq)]
pub struct Scanned {
    pub name: String,
    pub span: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct RuleSets {
    pub is_nullable: bool,
    pub first: BTreeSet<String>,
    pub follow: BTreeSet<String>,
    /// SELECT of each alternative.
    pub selects: Vec<BTreeSet<String>>,
}

impl Error {
    pub fn without_fix(&self) -> Error {
        Error {
            fix: None,
            ..self.clone()
        }
    }
}

impl Tree {
    /// What a failure calls the tree.
    pub fn description(&self) -> &'static str {
        if self.errors.is_empty() {
            "a clean tree"
        } else {
            "a mended tree"
        }
    }
}

impl Node {
    /// The node and all below it, parents first.
    pub fn preorder(&self) -> Vec<&Node> {
        let mut nodes = vec![self];
        for child in &self.children {
            nodes.extend(child.preorder());
        }
        nodes
    }

    pub fn leaves(&self) -> Vec<&Node> {
        let mut nodes = self.preorder();
        nodes.retain(|node| !matches!(node.kind, NodeKind::Rule { .. }));
        nodes
    }

    pub fn is_trivia(&self) -> bool {
        matches!(
            self.kind,
            NodeKind::Skipped | NodeKind::Error | NodeKind::Ignored
        )
    }
}

/// Converts an error. The errors of `ll1` and of the interpreter have the same methods, but no common trait.
macro_rules! plain_error {
    ($error:expr) => {{
        let expected = $error.expected().iter();
        $crate::subject::Error {
            kind: $error.kind(),
            span: $error.span().range(),
            text: $error.to_string(),
            expected: expected.map(|token| token.name().to_string()).collect(),
            found: $error.found().map(|token| token.name().to_string()),
            is_incomplete: $error.is_incomplete(),
            fix: $error.fix().map(|fix| $crate::subject::Fix {
                span: fix.span().range(),
                replacement: fix.replacement_bytes().to_vec(),
                text: fix.to_string(),
            }),
        }
    }};
}

/// Gives the sets of a rule from a compiled or an interpreted `Grammar`.
macro_rules! plain_sets {
    ($grammar:expr, $rule:expr) => {{
        // A literal such as `|` keeps its quotes in a set.
        let unquoted = |name: &&str| name.trim_matches('"').to_string();
        let names = |terminals: &[&str]| terminals.iter().map(unquoted).collect();
        let selects = (0..).map_while(|alternative| $grammar.select($rule, alternative));
        $crate::subject::RuleSets {
            is_nullable: $grammar.nullable($rule).expect("the rule exists"),
            first: names($grammar.first($rule).expect("the rule exists").terminals()),
            follow: names($grammar.follow($rule).expect("the rule exists").terminals()),
            selects: selects.map(|select| names(select.terminals())).collect(),
        }
    }};
}

/// Asserts that the children of a typed or an untyped node link to it and to each other.
macro_rules! assert_linked {
    ($node:expr) => {
        let children: Vec<_> = $node.children().collect();
        for (index, child) in children.iter().enumerate() {
            let previous = index.checked_sub(1).map(|index| children[index]);
            let next = children.get(index + 1).copied();
            assert!(child.parent() == Some($node), "a child links to its parent");
            assert!(child.previous_sibling() == previous, "siblings link back");
            assert!(child.next_sibling() == next, "siblings link on");
        }
    };
}

use {assert_linked, plain_error, plain_sets};
