//! A grammar that has been loaded.

use crate::diagnostic::Diagnostic;
use crate::entry::Entry;
use crate::terminal::Terminal;
use crate::{Error, Grammar};
use ll1_format::{GrammarData, Input, NodeTables, Tables};
use ll1_generator::Loaded;
use ll1_runtime::Span;
use ll1_tools::untyped::{Start, Tokens};
use std::fmt;

/// A grammar that is ready to parse. It owns its tables, and is `Send` and `Sync`.
pub struct Language {
    name: String,
    tables: Tables,
    nodes: NodeTables,
    grammar: [GrammarData; 2],
    starts: Vec<ll1_generator::Start>,
    diagnostics: Vec<Diagnostic>,
}

impl Language {
    pub(crate) fn new(loaded: Loaded, diagnostics: Vec<Diagnostic>) -> Self {
        let Loaded {
            name,
            tables,
            nodes,
            grammar,
            starts,
            ..
        } = loaded;
        Language {
            name,
            tables,
            nodes,
            grammar,
            starts,
            diagnostics,
        }
    }

    /// The name on the grammar's `mod` line.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The macro's warnings, and then a note for each piece of Rust that the grammar depends on and that is not run.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The productions, the sets and the parsing table.
    pub fn grammar(&self) -> Grammar<'_> {
        Grammar::new(&self.grammar)
    }

    /// The `pub` rules, in the order of the grammar. A grammar with an external lexer has none that can be used.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let usable = if self.has_lexer() {
            &self.starts[..]
        } else {
            &[]
        };
        usable.iter().map(|start| {
            Entry::new(Start {
                tables: &self.tables,
                nodes: &self.nodes,
                rule: start.rule,
                entry: start.entry,
            })
        })
    }

    /// The `pub` rule with this name.
    pub fn entry(&self, name: &str) -> Option<Entry<'_>> {
        self.entries().find(|entry| entry.name() == name)
    }

    /// Runs the lexer alone, as `Token::scan` does. Skipped tokens are left out. With an external
    /// lexer there are no tokens.
    pub fn tokens<'a>(
        &'a self,
        text: &'a (impl AsRef<[u8]> + ?Sized),
    ) -> impl Iterator<Item = Result<(Terminal, Span), Error>> + 'a {
        let input = Input {
            bytes: text.as_ref(),
            text: "",
        };
        let name = |token| Terminal::new(&self.tables, token);
        let tokens = self.has_lexer().then(|| Tokens::new(&self.tables, input));
        tokens.into_iter().flatten().map(move |item| match item {
            Ok((token, span)) => Ok((name(token), span)),
            Err(error) => Err(error.map_terminals(name)),
        })
    }

    /// The tables, for the project's own tests.
    #[doc(hidden)]
    pub fn tables(&self) -> (&Tables, &NodeTables) {
        (&self.tables, &self.nodes)
    }

    fn has_lexer(&self) -> bool {
        !self.tables.lexicon.modes.is_empty()
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
