//! The `example:` part of an error: a shortest text that reaches a decision, and how the text goes
//! on after each choice. A `•` marks the place of the decision.
//!
//! For `s = "x" "a"+ "a" "b";` the example is:
//!
//! ```text
//! example: x a • a a b
//!   with another turn, it goes on: a a b
//!   after the repetition, it goes on: a b
//! ```

use super::context::Context;
use super::search::{Search, StartingWith};
use crate::checked::Checked;
use crate::grammar::{NonterminalId, Symbol, TokenId};
use crate::report::visible;
use crate::syntax::ast::Matcher;

/// How many tokens are shown on each side of the `•`.
const MOST_SHOWN: usize = 40;
/// How many tokens are derived on each side of the `•`, since even a shortest text can be
/// exponentially long. The extra token tells that the text was cut.
pub const MOST_DERIVED: usize = MOST_SHOWN + 1;

/// A production that the parser could choose at the `•`.
pub struct Choice {
    /// The index of the production in its nonterminal.
    pub production: usize,
    /// The words that begin its line, such as "with another turn".
    pub introduction: String,
}

/// The text of an example, and what it shows about the grammar.
pub struct Example {
    /// The `example:` line, and a line for each choice.
    pub lines: String,
    /// A text that each of the first two choices derives, if one was found.
    pub ambiguous_text: Option<String>,
}

/// Finds an example in which the token of `sentences` selects each of `choices`, which are
/// productions of the nonterminal `id` in the grammar that `sentences` was made for.
pub fn example(
    checked: &Checked<'_>,
    id: NonterminalId,
    choices: &[Choice],
    sentences: &StartingWith<'_>,
) -> Option<Example> {
    let search = sentences.search;
    let productions: Vec<&[Symbol]> = choices
        .iter()
        .map(|choice| &search.bnf[id].productions[choice.production].symbols[..])
        .collect();
    // A production that cannot start with the token is selected only where the token follows it.
    let all_start_with_token = productions
        .iter()
        .all(|symbols| sentences.lead(symbols).is_some());
    let follower = if all_start_with_token {
        None
    } else {
        Some(sentences)
    };
    let context = search.context(id, follower)?;

    let prefix = prefix(search, &context);
    let continuations: Vec<Vec<TokenId>> = productions
        .iter()
        .map(|symbols| continuation(symbols, &context, sentences))
        .collect();

    let text = show_with_dot(checked, &prefix, &continuations[0]);
    let mut lines = format!("example: {text}");
    for (choice, continuation) in choices.iter().zip(&continuations) {
        let introduction = &choice.introduction;
        let shown = show_continuation(checked, continuation);
        if shown.is_empty() {
            lines += &format!("\n  {introduction}, the input ends");
        } else {
            lines += &format!("\n  {introduction}, it goes on: {shown}");
        }
    }
    let ambiguous_text = shared_continuation(search, &context, &productions, &continuations)
        .map(|continuation| show_with_dot(checked, &prefix, continuation));
    Some(Example {
        lines,
        ambiguous_text,
    })
}

/// Returns the last of the shortest tokens that lead from the start of the input to the decision.
pub fn prefix(search: &Search<'_>, context: &Context) -> Vec<TokenId> {
    let mut tokens = Vec::new();
    for &call in &context.calls {
        let before = search.before(call);
        search
            .shortest
            .write_backwards(before, &mut tokens, MOST_DERIVED);
    }
    tokens.reverse();
    tokens
}

/// Returns the tokens from the decision to the end of the input, if the parser chooses `symbols`.
pub fn continuation(
    symbols: &[Symbol],
    context: &Context,
    sentences: &StartingWith<'_>,
) -> Vec<TokenId> {
    let search = sentences.search;
    let mut tokens = Vec::new();
    sentences.write(symbols, &mut tokens, MOST_DERIVED);
    // If `symbols` did not supply the token, what comes after one of the calls has to.
    let needs_token = tokens.is_empty();
    for (index, &call) in context.calls.iter().enumerate() {
        let after = search.after(call);
        if needs_token && context.followed_call == Some(index) {
            sentences.write(after, &mut tokens, MOST_DERIVED);
        } else {
            search.shortest.write(after, &mut tokens, MOST_DERIVED);
        }
    }
    tokens
}

/// Returns the continuation of one of the first two productions, if the other derives it too.
fn shared_continuation<'c>(
    search: &Search<'_>,
    context: &Context,
    productions: &[&[Symbol]],
    continuations: &'c [Vec<TokenId>],
) -> Option<&'c [TokenId]> {
    if productions.len() < 2 {
        return None;
    }
    let can_go_on_with = |production: &[Symbol], tokens: &[TokenId]| {
        let mut parts = vec![production];
        parts.extend(context.calls.iter().map(|&call| search.after(call)));
        search.derives(&parts, tokens)
    };
    if can_go_on_with(productions[1], &continuations[0]) {
        Some(&continuations[0])
    } else if can_go_on_with(productions[0], &continuations[1]) {
        Some(&continuations[1])
    } else {
        None
    }
}

/// Writes the end of `prefix`, a `•`, and the start of `continuation`.
pub fn show_with_dot(
    checked: &Checked<'_>,
    prefix: &[TokenId],
    continuation: &[TokenId],
) -> String {
    let hidden = prefix.len().saturating_sub(MOST_SHOWN);
    let ellipsis = if hidden > 0 { "… " } else { "" };
    let before = spell(checked, &prefix[hidden..]);
    let after = show_continuation(checked, continuation);
    let text = format!("{before} • {after}");
    format!("{ellipsis}{}", text.trim_matches(' '))
}

/// Writes the start of `tokens`, with an ellipsis if there are more.
fn show_continuation(checked: &Checked<'_>, tokens: &[TokenId]) -> String {
    if tokens.len() > MOST_SHOWN {
        spell(checked, &tokens[..MOST_SHOWN]) + " …"
    } else {
        spell(checked, tokens)
    }
}

/// Writes `outer` and then `inner`, with parentheses around `inner` to show that it is one operand.
pub fn spell_grouped(checked: &Checked<'_>, outer: &[TokenId], inner: &[TokenId]) -> String {
    let separator = if skips_spaces(checked) { " " } else { "" };
    let outer = spell(checked, outer);
    format!("{outer}{separator}({})", spell(checked, inner))
}

/// Writes `tokens` as input text, with spaces between them if the lexer skips spaces.
pub fn spell(checked: &Checked<'_>, tokens: &[TokenId]) -> String {
    let separator = if skips_spaces(checked) { " " } else { "" };
    let texts: Vec<String> = tokens.iter().map(|&id| spell_token(checked, id)).collect();
    texts.join(separator)
}

/// Whether a space is trivia in the main mode. An external lexer is assumed to skip spaces.
fn skips_spaces(checked: &Checked<'_>) -> bool {
    let Some(lexer) = &checked.lexer else {
        return true;
    };
    lexer
        .token_of(b" ", ll1_format::ModeId::MAIN.index())
        .is_some_and(|token| checked.grammar.tokens[token].is_skip)
}

/// Returns a text that is scanned as the token `id`. Where none is known, or the token stands for
/// indentation or the end of the input, it returns the token's name.
fn spell_token(checked: &Checked<'_>, id: TokenId) -> String {
    let grammar = &checked.grammar;
    let Some(token) = grammar.tokens.get(id.0) else {
        return grammar.token_text(id);
    };
    if let Some(lexer) = &checked.lexer {
        let spelling = &lexer.spellings[id];
        let is_layout = matches!(token.matcher, Matcher::Layout(_));
        if !spelling.is_empty() && !is_layout {
            return visible(spelling);
        }
    }
    match token.literal() {
        Some(literal) => visible(literal),
        None => grammar.token_text(id),
    }
}
