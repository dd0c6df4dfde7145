//! A model that `grammar!` has compiled. The code that `adapter` writes fills in a [`Compiled`].
//!
//! rustc compiles whatever is generic here once for each grammar, so as little as possible is.

pub use super::StreamStep;
pub use crate::actions::{Letter, Log, Show, Value, letters};

use super::{
    Error, Node, NodeKind, Parsed, Repair, RuleSets, Run, Scanned, Stream, Subject, Trace, Tree,
    assert_linked, plain_error, plain_sets,
};
use ll1::{RuleKind, Span, Terminal, TokenKind};
use std::collections::BTreeSet;

/// The functions that a grammar has with any lexer. A value is given as the log shows it.
pub struct Compiled {
    pub has_actions: bool,
    pub parse: fn(&[u8], &mut Log) -> Result<String, ll1::Error>,
    pub tree: fn(&[u8]) -> Tree,
    pub complete: fn(&[u8], usize) -> Vec<Terminal>,
    pub trace: fn(&[u8]) -> ll1::Trace,
    pub grammar: ll1::Grammar,
    pub with_own_lexer: Option<WithOwnLexer>,
}

/// The functions that a grammar has unless its lexer is external.
pub struct WithOwnLexer {
    pub prefix: fn(&[u8], &mut Log) -> Result<Prefix, ll1::Error>,
    pub stream: fn() -> TypedStream,
    pub repair: fn(&[u8]) -> Repair,
    pub sample: fn(u64) -> Vec<u8>,
    pub scan: fn(&[u8]) -> Vec<ScannedItem>,
}

pub struct Prefix {
    pub value: String,
    pub rest_length: usize,
}

pub type TypedStream =
    Box<dyn FnMut(StreamStep<'_>, &mut Log) -> Result<Option<String>, ll1::Error>>;
pub type ScannedItem = Result<(Terminal, Span), ll1::Error>;

/// The children that the methods of a node's typed view give, each with the method's name.
pub type Taken<'tree, 'input, R> = Vec<(&'static str, ll1::Node<'tree, 'input, R>)>;
/// Calls the methods of a node's view. It gives none if it does not know the view.
pub type View<R> =
    for<'tree, 'input> fn(ll1::Node<'tree, 'input, R>) -> Option<Taken<'tree, 'input, R>>;

/// Lets the one child that a view's method gives be looped over, like an `Option` or an iterator.
/// Method lookup prefers `IntoIterator`, which takes its receiver by value.
pub trait OneChild: Copy {
    #[expect(clippy::wrong_self_convention)]
    fn into_iter(&self) -> std::iter::Once<Self> {
        std::iter::once(*self)
    }
}

impl<T: Copy> OneChild for T {}

/// Gives a node the method by which a view gives its node.
pub trait NodeItself: Sized {
    fn node(self) -> Self {
        self
    }
}

impl<R: RuleKind> NodeItself for ll1::Node<'_, '_, R> {}

pub fn utf8(text: &[u8]) -> &str {
    std::str::from_utf8(text).expect("only a grammar with `#[bytes]` gets other bytes")
}

pub fn tree<R: RuleKind>(tree: &ll1::Tree<'_, R>, view: View<R>) -> Tree {
    Tree {
        root: node(tree.root(), view),
        errors: errors(tree.errors()),
        text: tree.to_string(),
    }
}

fn node<R: RuleKind>(typed: ll1::Node<'_, '_, R>, view: View<R>) -> Node {
    assert_linked!(typed);
    let taken = view(typed);
    let mut children = Vec::new();
    for child in typed.children() {
        let mut plain = node(child, view);
        if let Some(taken) = &taken {
            let bindings = plain.bindings.insert(BTreeSet::new());
            for (name, bound) in taken {
                if *bound == child {
                    bindings.insert(name.to_string());
                }
            }
        }
        children.push(plain);
    }
    let kind = match typed.kind() {
        ll1::NodeKind::Rule(_) => NodeKind::Rule {
            alternative: typed
                .alternative()
                .expect("a rule's node has an alternative"),
        },
        ll1::NodeKind::Token(_) => NodeKind::Token,
        ll1::NodeKind::Skipped(_) => NodeKind::Skipped,
        ll1::NodeKind::Missing(_) => NodeKind::Missing,
        ll1::NodeKind::Error => NodeKind::Error,
        _ => NodeKind::Ignored,
    };
    let name = match (typed.rule(), typed.token()) {
        (Some(rule), _) => rule.to_string(),
        (None, Some(token)) => token.terminal().name().into(),
        (None, None) => String::new(),
    };
    Node {
        kind,
        name,
        span: typed.span().range(),
        bindings: None,
        children,
    }
}

pub fn repair<S: ll1::Source + ?Sized>(repair: &ll1::Repair<'_, S>) -> Repair {
    let text = repair.text().as_ref();
    Repair {
        text: text.to_vec(),
        errors: errors(repair.errors()),
        original_span: repair.original_span(0..text.len()).range(),
    }
}

fn error(error: &ll1::Error) -> Error {
    plain_error!(error)
}

fn errors(errors: &[ll1::Error]) -> Vec<Error> {
    errors.iter().map(error).collect()
}

fn valued(value: String) -> Parsed {
    Parsed {
        value: Some(value),
        end: None,
    }
}

impl Compiled {
    /// Makes a run of a result, and takes the lines out of the log.
    fn run(&self, result: Result<Parsed, ll1::Error>, log: &mut Log) -> Run {
        let mut run = Run {
            outcome: result.map_err(|failure| error(&failure)),
            log: None,
        };
        if self.has_actions {
            run.log = Some(std::mem::take(&mut log.lines));
        }
        run
    }
}

impl Subject for Compiled {
    fn parse(&self, text: &[u8]) -> Run {
        let mut log = Log::default();
        let result = (self.parse)(text, &mut log).map(valued);
        self.run(result, &mut log)
    }

    fn prefix(&self, text: &[u8]) -> Option<Run> {
        let mut log = Log::default();
        let result = (self.with_own_lexer.as_ref()?.prefix)(text, &mut log).map(|prefix| Parsed {
            value: Some(prefix.value),
            end: Some(text.len() - prefix.rest_length),
        });
        Some(self.run(result, &mut log))
    }

    fn stream(&self) -> Option<Stream<'_>> {
        let mut stream = (self.with_own_lexer.as_ref()?.stream)();
        let mut log = Log::default();
        Some(Box::new(move |step| {
            let result = stream(step, &mut log).transpose()?.map(valued);
            Some(self.run(result, &mut log))
        }))
    }

    fn tree(&self, text: &[u8]) -> Tree {
        (self.tree)(text)
    }

    fn repair(&self, text: &[u8]) -> Option<Repair> {
        Some((self.with_own_lexer.as_ref()?.repair)(text))
    }

    fn complete(&self, text: &[u8], offset: usize) -> BTreeSet<String> {
        let tokens = (self.complete)(text, offset);
        tokens.iter().map(|token| token.name().into()).collect()
    }

    fn sample(&self, seed: u64) -> Option<Vec<u8>> {
        Some((self.with_own_lexer.as_ref()?.sample)(seed))
    }

    fn trace(&self, text: &[u8]) -> Trace {
        let trace = (self.trace)(text);
        Trace {
            steps: trace.steps().iter().map(ToString::to_string).collect(),
            error: trace.error().map(error),
            derivation: trace.derivation().collect(),
        }
    }

    fn scan(&self, text: &[u8]) -> Option<Vec<Result<Scanned, Error>>> {
        let items = (self.with_own_lexer.as_ref()?.scan)(text);
        let plain = |item: ScannedItem| match item {
            Ok((token, span)) => Ok(Scanned {
                name: token.name().into(),
                span: span.range(),
            }),
            Err(failure) => Err(error(&failure)),
        };
        Some(items.into_iter().map(plain).collect())
    }

    fn sets(&self, rule: &str) -> RuleSets {
        plain_sets!(self.grammar, rule)
    }
}
