//! Compares a compiled grammar with the same grammar loaded from its source file.

use ll1::{RuleKind, Source};
use ll1_interpreter::{Entry, Language, Node};
use ll1_runtime::scanning::Inlined;
use ll1_tools::__private::Recognizers;
use ll1_tools::untyped::{self, Start};
use std::fmt::Debug;

/// The generated functions of a grammar's only `pub` rule.
pub struct Compiled<R: RuleKind> {
    pub rule: R,
    /// The Rust file that holds the grammar.
    pub file: &'static str,
    pub as_source: fn(&str) -> &R::Source,
    pub parse: fn(&R::Source) -> Result<(), ll1::Error>,
    pub tree: fn(&R::Source) -> ll1::Tree<'_, R>,
    pub repair: fn(&R::Source) -> ll1::Repair<'_, R::Source>,
    pub sample: fn(u64) -> Vec<u8>,
}

pub struct Comparison<R: RuleKind> {
    pub compiled: Compiled<R>,
    pub loaded: Language,
    /// The compiled tables, for the untyped tree. Only its nodes tell their bindings.
    start: Start<'static>,
}

impl<R: RuleKind<Token: Recognizers>> Comparison<R> {
    pub fn new(compiled: Compiled<R>, loaded: Language) -> Self {
        let start = Start {
            tables: R::tables(),
            nodes: R::nodes(),
            rule: compiled.rule.index(),
            entry: entry_address(compiled.file),
        };
        Comparison {
            compiled,
            loaded,
            start,
        }
    }

    pub fn entry(&self) -> Entry<'_> {
        self.loaded.entry(&self.compiled.rule.to_string()).unwrap()
    }

    pub fn assert_equal_tables(&self) {
        let printed = R::tables();
        let (loaded, loaded_nodes) = self.loaded.tables();
        // These are too large for `assert_eq!` to print.
        assert!(printed.terminals == loaded.terminals);
        assert!(printed.program == loaded.program);
        assert!(printed.lexicon == loaded.lexicon);
        assert!(printed.recovery == loaded.recovery);
        assert!(R::nodes() == loaded_nodes);
    }

    /// Says where the two grammars first differ on `text`, if they do.
    pub fn compare(&self, text: &str) -> Result<(), String> {
        self.compare_trees(text)?;
        self.compare_repairs(text)?;
        self.compare_parses(text)
    }

    fn compare_trees(&self, text: &str) -> Result<(), String> {
        let source = (self.compiled.as_source)(text);
        let compiled = (self.compiled.tree)(source);
        let loaded = self.entry().tree(text);
        compare_errors("errors of the tree", compiled.errors(), loaded.errors())?;
        compare_items(
            "trees",
            compiled.to_string().lines(),
            loaded.to_string().lines(),
        )?;

        let (untyped, _) = untyped::tree::<Inlined<R::Token>>(self.start, source.input());
        compare_items("nodes", nodes(untyped.root()), nodes(loaded.root()))
    }

    fn compare_repairs(&self, text: &str) -> Result<(), String> {
        let compiled = (self.compiled.repair)((self.compiled.as_source)(text));
        let loaded = self.entry().repair(text);
        compare_errors("errors of the repair", compiled.errors(), loaded.errors())?;
        if compiled.text().as_ref() != loaded.text() {
            return Err("the repaired texts differ".into());
        }
        Ok(())
    }

    fn compare_parses(&self, text: &str) -> Result<(), String> {
        let compiled = (self.compiled.parse)((self.compiled.as_source)(text)).err();
        // The notes name Rust code that only the typed parser runs, and by which it refuses more texts.
        if compiled.is_some() && !self.loaded.diagnostics().is_empty() {
            return Ok(());
        }
        let loaded = self.entry().parse(text).err();
        compare_errors("first errors", compiled.as_slice(), loaded.as_slice())
    }
}

/// The address of the first `pub` rule of the grammar in `file`, which generated code does not export.
fn entry_address(file: &str) -> ll1::__private::Address {
    let call = &file[file.find("ll1::grammar!").unwrap()..];
    let call: syn::ItemMacro = syn::parse_str(call).unwrap();
    let (loaded, _) = ll1_generator::load(call.mac.tokens, Default::default(), &[]);
    loaded.unwrap().starts[0].entry
}

/// What a node says of itself, beyond what the tree displays.
#[derive(Debug, PartialEq)]
struct NodeFacts<'tree> {
    kind: ll1::NodeKind<&'tree str, &'tree str>,
    span: ll1::Span,
    alternative: Option<usize>,
    bindings: Vec<&'tree str>,
}

fn nodes(root: Node<'_>) -> impl Iterator<Item = NodeFacts<'_>> {
    root.preorder().map(|node| NodeFacts {
        kind: node.kind(),
        span: node.span(),
        alternative: node.alternative(),
        bindings: node.bindings().collect(),
    })
}

fn compare_errors(
    what: &str,
    compiled: &[ll1::Error],
    loaded: &[ll1_interpreter::Error],
) -> Result<(), String> {
    compare_items(
        what,
        compiled.iter().map(describe),
        loaded.iter().map(describe),
    )
}

/// All that an error says. The two grammars have different types for their tokens, so it is text.
fn describe<T: Clone + Debug>(error: &ll1_runtime::Error<T>) -> String {
    format!(
        "{error:?}, expected {:?}, found {:?}, labels {:?}, fix {:?}",
        error.expected(),
        error.found(),
        error.labels(),
        error.fix()
    )
}

fn compare_items<T: Debug + PartialEq>(
    what: &str,
    mut compiled: impl Iterator<Item = T>,
    mut loaded: impl Iterator<Item = T>,
) -> Result<(), String> {
    loop {
        match (compiled.next(), loaded.next()) {
            (None, None) => return Ok(()),
            (compiled, loaded) if compiled == loaded => {}
            (compiled, loaded) => {
                return Err(format!(
                    "the {what} differ:\n  compiled: {compiled:?}\n  loaded:   {loaded:?}"
                ));
            }
        }
    }
}
