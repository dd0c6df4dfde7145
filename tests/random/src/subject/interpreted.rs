//! A model that `ll1-interpreter` has loaded.

use super::{
    Error, Node, NodeKind, Parsed, Repair, RuleSets, Run, Scanned, Stream, StreamStep, Subject,
    Trace, Tree, assert_linked, plain_error, plain_sets,
};
use crate::model::{Condition, Model};
use ll1_generator::Options;
use ll1_interpreter::{Entry, Language, LoadError, Loader};
use std::collections::BTreeSet;

pub struct Interpreted {
    language: Language,
    start: String,
}

impl Interpreted {
    /// Loads a model, with a function for each condition that names no state. In place of an external
    /// lexer it gets ll1's own, for the same tokens.
    ///
    /// # Errors
    /// The generator refuses the grammar.
    pub fn load(model: &Model, options: Options) -> Result<Interpreted, LoadError> {
        let mut loader = Loader::new().options(options);
        for (id, token) in model.tokens.iter().enumerate() {
            if token.condition == Some(Condition::OddLength) {
                loader = loader.condition(&model.token_name(id), |text| text.len() % 2 == 1);
            }
        }
        let with_own_lexer = Model {
            is_external: false,
            ..model.clone()
        };
        Ok(Interpreted {
            language: loader.load(&with_own_lexer.source())?,
            start: model.rule_name(model.start),
        })
    }

    pub fn entry(&self) -> Entry<'_> {
        self.language
            .entry(&self.start)
            .expect("the start rule is `pub`")
    }
}

fn error(error: &ll1_interpreter::Error) -> Error {
    plain_error!(error)
}

fn run(result: Result<Option<usize>, ll1_interpreter::Error>) -> Run {
    let outcome = match result {
        Ok(end) => Ok(Parsed { value: None, end }),
        Err(failure) => Err(error(&failure)),
    };
    Run { outcome, log: None }
}

fn node(untyped: ll1_interpreter::Node<'_>) -> Node {
    use ll1_interpreter::NodeKind as Kind;
    assert_linked!(untyped);
    let kind = match untyped.kind() {
        Kind::Rule(_) => NodeKind::Rule {
            alternative: untyped
                .alternative()
                .expect("a rule's node has an alternative"),
        },
        Kind::Token(_) => NodeKind::Token,
        Kind::Skipped(_) => NodeKind::Skipped,
        Kind::Missing(_) => NodeKind::Missing,
        Kind::Error => NodeKind::Error,
        _ => NodeKind::Ignored,
    };
    Node {
        kind,
        name: untyped.name().unwrap_or_default().into(),
        span: untyped.span().range(),
        bindings: Some(untyped.bindings().map(String::from).collect()),
        children: untyped.children().map(node).collect(),
    }
}

impl Subject for Interpreted {
    fn parse(&self, text: &[u8]) -> Run {
        run(self.entry().parse(text).map(|()| None))
    }

    fn prefix(&self, text: &[u8]) -> Option<Run> {
        Some(run(self.entry().prefix(text).map(Some)))
    }

    fn stream(&self) -> Option<Stream<'_>> {
        let mut stream = self.entry().stream();
        Some(Box::new(move |step| {
            match step {
                StreamStep::Push(piece) => stream.push(piece),
                StreamStep::Finish => stream.finish(),
                StreamStep::Wait => {}
            }
            let item = stream.next_item().transpose()?;
            Some(run(item.map(|span| Some(span.end()))))
        }))
    }

    fn tree(&self, text: &[u8]) -> Tree {
        let tree = self.entry().tree(text);
        Tree {
            root: node(tree.root()),
            errors: tree.errors().iter().map(error).collect(),
            text: tree.to_string(),
        }
    }

    fn repair(&self, text: &[u8]) -> Option<Repair> {
        let repair = self.entry().repair(text);
        Some(Repair {
            text: repair.text().to_vec(),
            errors: repair.errors().iter().map(error).collect(),
            original_span: repair.original_span(0..repair.text().len()).range(),
        })
    }

    fn complete(&self, text: &[u8], offset: usize) -> BTreeSet<String> {
        let tokens = self.entry().complete(text, offset);
        tokens.iter().map(|token| token.name().into()).collect()
    }

    fn sample(&self, seed: u64) -> Option<Vec<u8>> {
        Some(self.entry().sample(seed))
    }

    fn trace(&self, text: &[u8]) -> Trace {
        let trace = self.entry().trace(text);
        Trace {
            steps: trace.steps().iter().map(ToString::to_string).collect(),
            error: trace.error().map(error),
            derivation: trace.derivation().collect(),
        }
    }

    fn scan(&self, text: &[u8]) -> Option<Vec<Result<Scanned, Error>>> {
        let items = self.language.tokens(text).map(|item| match item {
            Ok((token, span)) => Ok(Scanned {
                name: token.name().into(),
                span: span.range(),
            }),
            Err(failure) => Err(error(&failure)),
        });
        Some(items.collect())
    }

    fn sets(&self, rule: &str) -> RuleSets {
        plain_sets!(self.language.grammar(), rule)
    }
}
