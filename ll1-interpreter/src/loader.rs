//! Turns the text of a grammar into a [`Language`].

use crate::diagnostic::{Diagnostic, LoadError, Severity};
use crate::language::Language;
use crate::source::{Call, Source, grammar_calls, module_name};
use crate::user_code::{Condition, Extension, UserCode};
use ll1_format::{LinkedCode, TokenId};
use ll1_generator::{Dependency, DependencyKind, Loaded, Options};
use ll1_runtime::Span;
use proc_macro2::TokenStream;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// The stack that the compiler gives a macro, for which the generator's limits on nesting are chosen.
const STACK_SIZE: usize = 8 << 20;

/// Loads grammars, with functions that stand in for their Rust code.
///
/// ```
/// let language = ll1_interpreter::Loader::new()
///     .condition("BYTE", |text| text.len() <= 3)
///     .load(r#"mod g; #[when(@text.len() <= 3)] token BYTE = r"[0-9]+"; pub s = BYTE;"#)?;
///
/// assert_eq!(language.diagnostics(), []);
/// assert!(language.entry("s").unwrap().parse("1234").is_err());
/// # Ok::<(), ll1_interpreter::LoadError>(())
/// ```
#[derive(Clone, Default)]
pub struct Loader {
    /// Each function, by the name of its token.
    extensions: BTreeMap<String, Extension>,
    conditions: BTreeMap<String, Condition>,
    grammar_name: Option<String>,
    options: Options,
}

impl Loader {
    /// A loader that has no functions.
    pub fn new() -> Self {
        Loader::default()
    }

    /// Supplies the `#[extend]` function of the token with this name. `extend` gets the match and the rest of the input.
    #[must_use]
    pub fn extension(
        mut self,
        token: &str,
        extend: impl Fn(&[u8], &[u8]) -> Option<usize> + Send + Sync + 'static,
    ) -> Self {
        self.extensions.insert(token.into(), Arc::new(extend));
        self
    }

    /// Supplies the `#[when]` condition of the token with this name. `holds` gets the token's text.
    #[must_use]
    pub fn condition(
        mut self,
        token: &str,
        holds: impl Fn(&[u8]) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.conditions.insert(token.into(), Arc::new(holds));
        self
    }

    /// Makes [`Loader::load_rust`] take the grammar with this name on its `mod` line.
    #[must_use]
    pub fn grammar_name(mut self, name: &str) -> Self {
        self.grammar_name = Some(name.into());
        self
    }

    /// Switches fast paths off, for the project's own tests.
    #[doc(hidden)]
    #[must_use]
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// Loads `text`, which is what would stand inside `grammar! { … }`.
    ///
    /// # Errors
    /// The errors that the macro would give. A function for a token that needs none is an error too.
    pub fn load(&self, text: &str) -> Result<Language, LoadError> {
        without_keeping_spans(|| {
            let source = Source::new(text);
            let tokens = source.tokens()?;
            if module_name(tokens.clone()).is_none() && !grammar_calls(tokens.clone()).is_empty() {
                let message =
                    "this text has a `grammar!` call, so load it with `Loader::load_rust`";
                return Err(source.error(Span::default(), message.into()));
            }
            self.load_tokens(&source, tokens)
        })
    }

    /// Loads the `grammar!` call in `text`, which is a Rust file.
    ///
    /// # Errors
    /// Those of [`Loader::load`]; or the file has no such call; or it has several, and no
    /// [`Loader::grammar_name`] picks one.
    pub fn load_rust(&self, text: &str) -> Result<Language, LoadError> {
        without_keeping_spans(|| {
            let source = Source::new(text);
            match self.pick(grammar_calls(source.tokens()?)) {
                Ok(call) => self.load_tokens(&source, call.body),
                Err(message) => Err(source.error(Span::default(), message)),
            }
        })
    }

    fn pick(&self, mut calls: Vec<Call>) -> Result<Call, String> {
        if calls.is_empty() {
            return Err("this file has no `grammar!` call".into());
        }
        let names: Vec<String> = calls
            .iter()
            .flat_map(|call| &call.name)
            .map(|name| format!("`{name}`"))
            .collect();
        let names = names.join(", ");
        match &self.grammar_name {
            None if calls.len() == 1 => Ok(calls.remove(0)),
            None => Err(format!(
                "this file has several grammars, so name one of them: {names}"
            )),
            Some(wanted) => calls
                .into_iter()
                .find(|call| call.name.as_ref() == Some(wanted))
                .ok_or_else(|| {
                    format!(
                        "this file has no grammar `{}`; it has {names}",
                        wanted.escape_debug()
                    )
                }),
        }
    }

    fn load_tokens(&self, source: &Source<'_>, tokens: TokenStream) -> Result<Language, LoadError> {
        let supplied_conditions: Vec<&str> = self.conditions.keys().map(String::as_str).collect();
        let (loaded, report) = ll1_generator::load(tokens, self.options, &supplied_conditions);
        let convert = |severity: Severity, diagnostics: Vec<ll1_generator::Diagnostic>| {
            let convert_one = |found: ll1_generator::Diagnostic| {
                source.diagnostic(severity, found.place, found.message)
            };
            diagnostics
                .into_iter()
                .map(convert_one)
                .collect::<Vec<Diagnostic>>()
        };
        let Some(mut loaded) = loaded else {
            return Err(LoadError {
                diagnostics: convert(Severity::Error, report.errors),
            });
        };
        let code = self
            .user_code(&loaded)
            .map_err(|message| source.error(Span::default(), message))?;
        let mut diagnostics = convert(Severity::Warning, report.warnings);
        for dependency in &loaded.dependencies {
            if let Some(note) = note_on(dependency, &code) {
                diagnostics.push(source.diagnostic(Severity::Note, dependency.place, note.into()));
            }
        }
        loaded.tables.code = LinkedCode::Owned(Box::new(code));
        Ok(Language::new(loaded, diagnostics))
    }

    /// Gives each supplied function to its token.
    fn user_code(&self, loaded: &Loaded) -> Result<UserCode, String> {
        let find = |name: &str, attribute: &str, kind: fn(TokenId) -> DependencyKind| {
            let is_wanted = |token: &TokenId| {
                loaded.tables.terminals[token.index()].name == name
                    && loaded
                        .dependencies
                        .iter()
                        .any(|dependency| dependency.kind == kind(*token))
            };
            loaded.tables.tokens().find(is_wanted).ok_or_else(|| {
                format!(
                    "a function is supplied for `{}`, but no token of that name has `{attribute}`",
                    name.escape_debug()
                )
            })
        };
        let mut code = UserCode::default();
        for (name, extension) in &self.extensions {
            code.extensions.insert(
                find(name, "#[extend]", DependencyKind::Extension)?,
                extension.clone(),
            );
        }
        for (name, condition) in &self.conditions {
            code.conditions.insert(
                find(name, "#[when]", DependencyKind::Condition)?,
                condition.clone(),
            );
        }
        Ok(code)
    }
}

/// What to tell the user of Rust code that is not run, unless `code` stands in for it.
fn note_on(dependency: &Dependency, code: &UserCode) -> Option<&'static str> {
    match dependency.kind {
        DependencyKind::Condition(token) if code.conditions.contains_key(&token) => None,
        DependencyKind::Extension(token) if code.extensions.contains_key(&token) => None,
        DependencyKind::Condition(_) => Some(
            "this `#[when]` condition is Rust, which is not run here: the token is tried both ways, \
             so more texts are accepted",
        ),
        DependencyKind::Extension(_) => Some(
            "this token's `#[extend]` function is Rust, which is not run here: the token ends where its pattern does",
        ),
        DependencyKind::FallibleAction => Some(
            "`try` actions are Rust, which is not run here: a text that one of them would refuse is accepted",
        ),
        DependencyKind::ExternalLexer => Some(
            "an external lexer is Rust, which is not run here: this grammar has its sets, but cannot parse a text",
        ),
    }
}

/// Runs `load` so that it leaves no memory behind.
///
/// To give lines and columns, `proc-macro2` keeps every text that it has read until its thread
/// ends. So each grammar is loaded on a thread of its own. Where there are no threads, as in a
/// browser, this thread's texts are dropped instead.
fn without_keeping_spans<T: Send>(load: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| {
        match std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, &load)
        {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => {
                let loaded = load();
                proc_macro2::extra::invalidate_current_thread_spans();
                loaded
            }
        }
    })
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loader")
            .field("extensions", &self.extensions.keys())
            .field("conditions", &self.conditions.keys())
            .field("grammar_name", &self.grammar_name)
            .finish_non_exhaustive()
    }
}

impl Language {
    /// Loads `text`, which is what would stand inside `grammar! { … }`. A [`Loader`] has more ways to load.
    ///
    /// # Errors
    /// The errors that the macro would give.
    pub fn load(text: &str) -> Result<Language, LoadError> {
        Loader::new().load(text)
    }
}
