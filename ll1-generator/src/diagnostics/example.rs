//! The `example:` of a message: a shortest real text that reaches the decision, and each way on.

use super::search::{Context, Search, Starts};
use crate::checked::Checked;
use crate::grammar::{NonterminalId, Symbol, TokenId};
use crate::report::visible;
use crate::syntax::ast::Matcher;

/// Tokens shown on each side of the `•`.
const MOST_SHOWN: usize = 40;

pub struct Example {
    pub lines: String,
    /// A text that both of the first two choices derive, if one was found.
    pub ambiguous: Option<String>,
}

/// `choices` are productions of `id`, each with the words that introduce it.
pub fn example(
    checked: &Checked<'_>,
    search: &Search<'_>,
    id: NonterminalId,
    choices: &[(usize, String)],
    starts: &Starts<'_>,
) -> Option<Example> {
    let symbols_of = |choice: &(usize, String)| &search.bnf[id].productions[choice.0].symbols;
    let needs_follower = choices
        .iter()
        .any(|choice| starts.first_of(symbols_of(choice)).is_none());
    let context = search.context(id, needs_follower.then_some(starts))?;
    let mut before = Vec::new();
    context.calls.iter().rev().for_each(|&call| {
        search
            .shortest
            .write(search.before(call), &mut before, 100 * MOST_SHOWN)
    });
    let cut = if before.len() > MOST_SHOWN {
        "… "
    } else {
        ""
    };
    let before = spell(checked, &before[before.len().saturating_sub(MOST_SHOWN)..]);

    let rests: Vec<Vec<TokenId>> = choices
        .iter()
        .map(|choice| way_on(search, symbols_of(choice), &context, starts))
        .collect();
    let shown = |tokens: &Vec<TokenId>| {
        spell(checked, &tokens[..tokens.len().min(MOST_SHOWN)])
            + if tokens.len() > MOST_SHOWN {
                " …"
            } else {
                ""
            }
    };
    let ways: Vec<String> = rests.iter().map(shown).collect();
    let is_shared = |&own: &usize| {
        let after = context.calls.iter().map(|&call| search.after(call));
        search.derives(
            &[&symbols_of(&choices[1 - own])[..]]
                .into_iter()
                .chain(after)
                .collect::<Vec<&[Symbol]>>(),
            &rests[own],
        )
    };
    let ambiguous = (0..2)
        .filter(|_| choices.len() > 1)
        .find(is_shared)
        .map(|own| {
            format!(
                "{cut}{}",
                format!("{before} • {}", ways[own]).trim_matches(' ')
            )
        });
    let mut lines = format!(
        "example: {cut}{}",
        format!("{before} • {}", ways[0]).trim_matches(' ')
    );
    for (choice, way) in choices.iter().zip(&ways) {
        lines += &if way.is_empty() {
            format!("\n  {}, the input ends", choice.1)
        } else {
            format!("\n  {}, it goes on: {way}", choice.1)
        };
    }
    Some(Example { lines, ambiguous })
}

/// The rest of the sentence, if `symbols` are chosen.
fn way_on(
    search: &Search<'_>,
    symbols: &[Symbol],
    context: &Context,
    starts: &Starts<'_>,
) -> Vec<TokenId> {
    let mut tokens = Vec::new();
    starts.write(symbols, &mut tokens, MOST_SHOWN + 1);
    let followed = context.followed.filter(|_| tokens.is_empty());
    for (index, &call) in context.calls.iter().enumerate() {
        match followed == Some(index) {
            true => starts.write(search.after(call), &mut tokens, MOST_SHOWN + 1),
            false => search
                .shortest
                .write(search.after(call), &mut tokens, MOST_SHOWN + 1),
        }
    }
    tokens
}

/// Tokens as text, with spaces between them if the lexer skips those.
pub fn spell(checked: &Checked<'_>, tokens: &[TokenId]) -> String {
    let (all, lexer) = (&checked.grammar.tokens, checked.lexer.as_ref());
    let text = |&id: &TokenId| {
        let is_layout = all
            .get(id.0)
            .is_some_and(|token| matches!(token.matcher, Matcher::Layout(_)));
        let spelling = lexer
            .and_then(|lexer| lexer.spellings.get(id.0))
            .filter(|text| !text.is_empty() && !is_layout);
        let bytes = spelling
            .map(Vec::as_slice)
            .or_else(|| all.get(id.0)?.literal());
        bytes.map_or_else(|| checked.grammar.token_text(id), visible)
    };
    let skips_spaces = lexer.is_none_or(|lexer| {
        lexer
            .token_of(b" ", 0)
            .is_some_and(|token| all[token].is_skip)
    });
    tokens
        .iter()
        .map(text)
        .collect::<Vec<String>>()
        .join(if skips_spaces { " " } else { "" })
}
