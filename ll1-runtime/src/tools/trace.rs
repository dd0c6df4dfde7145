//! The steps of a predictive parse, and its leftmost derivation, in the grammar as written.

use crate::input::text::visible;
use crate::tables::Kind;
use crate::tables::RuleText;
use crate::{Error, Node, NodeKind, RuleKind, Span, Terminal, TokenKind, Tree};
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// One step of a parse. It displays as `choose A → x B` or `match x`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// The parser chose an alternative.
    #[non_exhaustive]
    Choose {
        /// The rule's name.
        rule: &'static str,
        /// Its place in the rule, from 0.
        alternative: usize,
        /// Its symbols, or `ε`.
        body: &'static str,
    },
    /// The parser matched a token, or the end of the input.
    #[non_exhaustive]
    Match {
        /// The token.
        terminal: Terminal,
        /// Its text.
        span: Span,
    },
}

impl fmt::Display for Step {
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
pub struct Trace {
    start: &'static str,
    steps: Vec<Step>,
    /// For each step that chooses, the names that replace the rule.
    expansions: Vec<Vec<&'static str>>,
    error: Option<Error>,
}

#[doc(hidden)]
pub fn trace<R: RuleKind>(tree: &Tree<'_, R>) -> Trace {
    let text_of = |rule: R| &R::texts()[usize::from(Kind::index(rule))];
    let name_of = |node: Node<'_, '_, R>| match node.kind() {
        NodeKind::Rule(rule) => Some(text_of(rule).name),
        NodeKind::Token(token) | NodeKind::Missing(token) => Some(token.terminal().name()),
        _ => None,
    };
    let error = tree.errors().first().cloned();
    // From its first repair on, the tree shows what the parser did not do.
    let repair = tree
        .leaves()
        .find(|leaf| matches!(leaf.kind(), NodeKind::Missing(_) | NodeKind::Error));
    let stop = repair.map_or(usize::MAX, |leaf| leaf.span().start());
    let mut trace = Trace {
        start: name_of(tree.root()).unwrap_or(""),
        steps: Vec::new(),
        expansions: Vec::new(),
        error,
    };
    for node in tree
        .preorder()
        .take_while(|node| node.span().start() < stop)
    {
        match (node.kind(), node.alternative()) {
            (NodeKind::Rule(rule), Some(alternative)) => {
                let RuleText { name, alternatives } = text_of(rule);
                trace.steps.push(Step::Choose {
                    rule: name,
                    alternative,
                    body: alternatives[alternative],
                });
                trace
                    .expansions
                    .push(node.children().filter_map(name_of).collect());
            }
            (NodeKind::Token(token), _) => trace.steps.push(Step::Match {
                terminal: token.terminal(),
                span: node.span(),
            }),
            _ => {}
        }
    }
    if let (None, Some(&terminal)) = (&trace.error, R::tables().terminals.last()) {
        let end = tree.root().span().end();
        trace.steps.push(Step::Match {
            terminal,
            span: Span::new(end, end),
        });
    }
    trace
}

impl Trace {
    /// The steps in order. The last of a whole parse matches the end, `$`.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The input's first error. The steps end where its fix begins.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The sentential forms of the leftmost derivation, from the start rule on, each with spaces
    /// between its symbols. A group or repetition is expanded together with its rule.
    pub fn derivation(&self) -> impl Iterator<Item = String> + '_ {
        let (mut matched, mut stack) = (Vec::new(), vec![self.start]);
        let mut expansions = self.expansions.iter();
        let forms = self.steps.iter().filter_map(move |step| {
            let top = stack.pop();
            if let Step::Match { .. } = step {
                matched.extend(top);
                return None;
            }
            stack.extend(expansions.next()?.iter().rev());
            let form: Vec<&str> = matched.iter().chain(stack.iter().rev()).copied().collect();
            Some(if form.is_empty() {
                "ε".into()
            } else {
                visible(form.join(" ").as_bytes())
            })
        });
        core::iter::once(self.start.into()).chain(forms)
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps
            .iter()
            .try_for_each(|step| writeln!(f, "{step}"))?;
        self.error
            .iter()
            .try_for_each(|error| writeln!(f, "error {error}"))
    }
}
