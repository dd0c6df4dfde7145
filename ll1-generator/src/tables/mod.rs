//! Encodes what the other stages have found as the tables of `ll1-format`.
//!
//! The result is an owned value that holds no Rust tokens. `codegen` prints it as a `static`, and
//! `ll1-interpreter` uses it as it is, so a compiled grammar and a loaded one run on equal tables.

mod grammar_data;
mod lexicon;
mod program;
mod recovery;

pub use grammar_data::grammar_data;

use crate::analysis::Analysis;
use crate::grammar::{Grammar, Token, TokenId};
use crate::lexer::Lexer;
use crate::names::Names;
use crate::program::{Program, WrittenAlternative};
use crate::report::visible;
use crate::syntax::ast::{Detail, Rule};
use ll1_format::{LinkedCode, NodeTables, RuleText, Tables, TerminalText, U16s};

/// The tables that every parser and tool needs.
///
/// `lexer` is `None` for an external lexer. After an error it is `None` too, and `program` is empty.
pub fn tables(
    grammar: &Grammar<'_>,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
    program: &Program,
) -> Tables {
    Tables {
        terminals: terminals(grammar).into(),
        program: program::encode(grammar, analysis, lexer, program),
        lexicon: lexicon::lexicon(grammar, lexer),
        recovery: recovery::recovery_tables(grammar, program),
        compiled_scan: |_, _, _| ll1_format::UNDECIDED,
        code: LinkedCode::Static(&()),
    }
}

/// The tables by which a tree names its nodes and their bindings.
pub fn node_tables(grammar: &Grammar<'_>, program: &Program) -> NodeTables {
    let mut alternatives = Vec::new();
    for (_, WrittenAlternative { rule, index }) in program.alternatives.all() {
        let signature = grammar.written[rule].signature.as_ref();
        alternatives.push(signature.expect("only rules make nodes").declaration);
        alternatives.push(grammar.first_alternative(rule) + index);
    }

    let mut default_rows = Vec::new();
    for default in &program.labels.defaults {
        default_rows.push([default.parent.0, default.child.code(), default.label.0]);
    }
    default_rows.sort_unstable();

    let labels = program.labels.texts.iter();
    NodeTables {
        rules: grammar.input.rules.iter().map(rule_text).collect(),
        alternatives: u16s(alternatives),
        labels: labels.map(|text| text.clone().into()).collect(),
        default_labels: default_rows.into_iter().flatten().collect(),
    }
}

/// Whether the parser has a say in which token some text is.
pub fn has_ambiguous_tokens(grammar: &Grammar<'_>, lexer: Option<&Lexer>) -> bool {
    match lexer {
        Some(lexer) => !lexer.candidates.lists.is_empty(),
        None => grammar.input.external.is_some() && grammar.tokens.iter().any(Token::is_contextual),
    }
}

/// Encodes a list of numbers. The limits of the generator keep each of `numbers` within 16 bits.
pub fn u16s(numbers: impl IntoIterator<Item = usize>) -> U16s {
    numbers.into_iter().map(|number| number as u16).collect()
}

/// Encodes a token as one more than its number, and no token as 0.
fn optional_tokens(tokens: &[Option<TokenId>]) -> U16s {
    u16s(
        tokens
            .iter()
            .map(|token| token.map_or(0, |token| token.0 + 1)),
    )
}

fn rule_text(rule: &Rule) -> RuleText {
    let alternatives = rule.alternatives.iter();
    RuleText {
        name: rule.name.text.clone().into(),
        alternatives: alternatives
            .map(|alternative| alternative.text(Detail::Symbols).into())
            .collect(),
    }
}

/// The names of each token, and last those of the end of the input.
fn terminals(grammar: &Grammar<'_>) -> Vec<TerminalText> {
    let variants = Names::new(grammar).tokens;
    let mut terminals: Vec<TerminalText> = Vec::new();
    for (token, variant) in grammar.tokens.iter().zip(variants) {
        terminals.push(terminal(token, variant.to_string()));
    }
    terminals.push(TerminalText {
        name: "$".into(),
        description: "end of input".into(),
        literal: None,
    });
    terminals
}

/// The declared name of `token`, or else its literal.
pub fn token_name(token: &Token) -> Option<String> {
    match &token.name {
        Some(name) => Some(name.text.clone()),
        None => Some(String::from_utf8_lossy(token.literal()?).into_owned()),
    }
}

/// The names of one token. `variant` is the token's name in the `Token` enum.
fn terminal(token: &Token, variant: String) -> TerminalText {
    let declared_name: Option<String> = token.name.as_ref().map(|name| name.text.clone());
    let quoted_literal: Option<String> = token.literal().map(|text| format!("`{}`", visible(text)));
    // The literal of an `#[extend]` token is only the start of its text.
    let is_whole_literal = token.attributes.extend.is_none();

    let name = token_name(token).unwrap_or(variant);
    let description = match &token.attributes.name {
        Some(name) => Some(name.clone()),
        None if is_whole_literal => quoted_literal.or(declared_name),
        None => declared_name.or(quoted_literal),
    };
    let literal = match token.literal() {
        Some(text) if is_whole_literal => String::from_utf8(text.to_vec()).ok(),
        _ => None,
    };
    TerminalText {
        name: name.into(),
        description: description.unwrap_or_default().into(),
        literal: literal.map(Into::into),
    }
}
