//! The steps of a predictive parse, and its leftmost derivation, in the grammar as written.

use crate::tree::{NodeKind, Tree};
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use ll1_format::{NodeTables, Tables, TokenId};
use ll1_runtime::input::text::visible;
use ll1_runtime::{Error, Span, Terminal};

/// A token that a trace can show.
#[doc(hidden)]
pub trait Named {
    /// Its name in the grammar.
    fn name(&self) -> &str;
}

impl Named for Terminal {
    fn name(&self) -> &str {
        Terminal::name(self)
    }
}

/// One step of a parse. It displays as `choose A → x B` or `match x`.
///
/// The parameters are how it names tokens and rules. Generated parsers always use the defaults.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step<T = Terminal, Name = &'static str> {
    /// The parser chose an alternative.
    #[non_exhaustive]
    Choose {
        /// The rule's name.
        rule: Name,
        /// Its place in the rule, from 0.
        alternative: usize,
        /// Its symbols, or `ε`.
        body: Name,
    },
    /// The parser matched a token, or the end of the input.
    #[non_exhaustive]
    Match {
        /// The token.
        terminal: T,
        /// Its text.
        span: Span,
    },
}

impl<T: Named, Name: fmt::Display> fmt::Display for Step<T, Name> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Choose { rule, body, .. } => write!(f, "choose {rule} → {body}"),
            Step::Match { terminal, .. } => {
                write!(f, "match {}", visible(terminal.name().as_bytes()))
            }
        }
    }
}

/// What the parser did with an input, up to its first error. It displays as one step a line.
#[derive(Clone, Debug)]
pub struct Trace<T = Terminal, Name = &'static str> {
    start: Name,
    steps: Vec<Step<T, Name>>,
    /// For each step that chooses, the names that replace the rule.
    expansions: Vec<Vec<Name>>,
    error: Option<Error<T>>,
}

/// Reads the trace off `tree`, whose first error is `error`. `name` gives the steps their tokens.
#[doc(hidden)]
pub fn trace<'a, T, Name: From<&'a str>>(
    tables: &'a Tables,
    nodes: &'a NodeTables,
    tree: &Tree<'_>,
    error: Option<Error<T>>,
    name: impl Fn(TokenId) -> T,
) -> Trace<T, Name> {
    let name_of = |kind: NodeKind<u16, TokenId>| match kind {
        NodeKind::Rule(rule) => Some(Name::from(&nodes.rules[usize::from(rule)].name)),
        NodeKind::Token(token) | NodeKind::Missing(token) => {
            Some(Name::from(&tables.terminals[token.index()].name))
        }
        _ => None,
    };
    let root = tree.root();
    // From its first repair on, the tree shows what the parser did not do.
    let first_repair = root
        .leaves()
        .find(|leaf| matches!(leaf.kind(), NodeKind::Missing(_) | NodeKind::Error));
    let stop = first_repair.map_or(usize::MAX, |leaf| leaf.span().start());

    let mut steps: Vec<Step<T, Name>> = Vec::new();
    let mut expansions: Vec<Vec<Name>> = Vec::new();
    for node in root
        .preorder()
        .take_while(|node| node.span().start() < stop)
    {
        match (node.numbered_kind(), node.alternative()) {
            (NodeKind::Rule(rule), Some(alternative)) => {
                let text = &nodes.rules[usize::from(rule)];
                steps.push(Step::Choose {
                    rule: Name::from(&text.name),
                    alternative,
                    body: Name::from(&text.alternatives[alternative]),
                });
                expansions.push(
                    node.children()
                        .filter_map(|child| name_of(child.numbered_kind()))
                        .collect(),
                );
            }
            (NodeKind::Token(token), _) => steps.push(Step::Match {
                terminal: name(token),
                span: node.span(),
            }),
            _ => {}
        }
    }
    if error.is_none() {
        let end = root.span().end();
        steps.push(Step::Match {
            terminal: name(tables.end()),
            span: Span::new(end, end),
        });
    }
    let start = name_of(root.numbered_kind()).unwrap_or(Name::from(""));
    Trace {
        start,
        steps,
        expansions,
        error,
    }
}

impl<T, Name: AsRef<str>> Trace<T, Name> {
    /// The steps in order. The last of a whole parse matches the end, `$`.
    pub fn steps(&self) -> &[Step<T, Name>] {
        &self.steps
    }

    /// The input's first error. The steps end where its fix begins.
    pub fn error(&self) -> Option<&Error<T>> {
        self.error.as_ref()
    }

    /// The sentential forms of the leftmost derivation, from the start rule on, each with spaces
    /// between its symbols. A group or repetition is expanded together with its rule.
    pub fn derivation(&self) -> impl Iterator<Item = String> + '_ {
        let mut matched: Vec<&str> = Vec::new();
        let mut stack: Vec<&str> = vec![self.start.as_ref()];
        let mut expansions = self.expansions.iter();
        let forms = self.steps.iter().filter_map(move |step| {
            let top = stack.pop();
            if let Step::Match { .. } = step {
                matched.extend(top);
                return None;
            }
            stack.extend(expansions.next()?.iter().rev().map(Name::as_ref));
            let form: Vec<&str> = matched.iter().chain(stack.iter().rev()).copied().collect();
            Some(if form.is_empty() {
                "ε".into()
            } else {
                visible(form.join(" ").as_bytes())
            })
        });
        core::iter::once(self.start.as_ref().into()).chain(forms)
    }
}

impl<T: Named, Name: fmt::Display> fmt::Display for Trace<T, Name> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps
            .iter()
            .try_for_each(|step| writeln!(f, "{step}"))?;
        self.error
            .iter()
            .try_for_each(|error| writeln!(f, "error {error}"))
    }
}
