//! What is wrong with tokens together: ties, and tokens that another hides.

use super::Lexer;
use super::dfa::Tie;
use crate::grammar::{Grammar, Token, TokenId};
use crate::ids::{ids, with_ids};
use crate::report::{Report, visible};
use crate::sets::Sets;
use crate::syntax::ast::Matcher;

const MOST_REPORTED: usize = 20;

/// Whether the parser can take either of two tokens at one place.
fn can_meet([a, b]: [TokenId; 2], sets: &Sets) -> bool {
    (0..sets.follow.len())
        .filter(|&id| sets.is_live[id])
        .any(|id| {
            let (first, follow) = (&sets.firsts.first[id], &sets.follow[id]);
            let is_next = |token: TokenId| {
                first.contains(token) || sets.firsts.nullable[id] && follow.contains(token)
            };
            first.contains(a) && is_next(b) || first.contains(b) && is_next(a)
        })
}

/// Tells whether there was one.
pub fn report_ties(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    sets: &Sets,
    ties: &[Tie],
    report: &mut Report,
) -> bool {
    let mut blamed: Vec<TokenId> = Vec::new();
    for tie in ties {
        let [first, second] = tie.tokens.map(|token| &grammar.tokens[token]);
        let are_apart = !first.is_skip && !second.is_skip && !can_meet(tie.tokens, sets);
        if are_apart && first.is_contextual()
            || blamed.contains(&tie.tokens[1])
            || blamed.len() == MOST_REPORTED
        {
            continue;
        }
        blamed.push(tie.tokens[1]);
        let (a, b, text) = (first.text(), second.text(), visible(&tie.text));
        let priority = first
            .attributes
            .priority
            .max(second.attributes.priority)
            .saturating_add(1);
        let [skipped, seen] =
            if first.is_skip { [0, 1] } else { [1, 0] }.map(|index| tie.tokens[index]);
        let help = if are_apart {
            "the parser never takes both at one place, so write #[contextual] before each".into()
        } else if first.is_skip != second.is_skip && tie.text.trim_ascii().is_empty() {
            blanks_without(lexer, grammar, skipped, &grammar.tokens[seen], &tie.text)
        } else {
            format!(
                "change one of them, or write #[priority = {priority}] before the one that should win"
            )
        };
        report.error(
            second.place,
            format!("`{a}` and `{b}` tie: both match `{text}`\nhelp: {help}"),
        );
    }
    !blamed.is_empty()
}

/// Advice on a pattern for the blanks of `skipped` that leaves `text` to the token `seen`.
fn blanks_without(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    skipped: TokenId,
    seen: &Token,
    text: &[u8],
) -> String {
    let mode = grammar.tokens[skipped]
        .modes
        .first()
        .map_or(0, |entry| entry.mode.index());
    let is_skipped = |blank: &u8| {
        !text.contains(blank)
            && (1..=2).any(|count| lexer.can_read(&vec![*blank; count], mode, skipped))
    };
    let blanks: Vec<u8> = b" \t\r\n".iter().copied().filter(is_skipped).collect();
    let run = (!blanks.is_empty()).then(|| format!("[{}]+", visible(&blanks)));
    let parts: Vec<String> = run
        .into_iter()
        .chain(seen.is_contextual().then(|| visible(text)))
        .collect();
    match parts.is_empty() {
        true => format!("take `{}` out of what is skipped", visible(text)),
        false => format!("for the blanks, write skip r\"{}\";", parts.join("|")),
    }
}

pub fn warn_of_hidden(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    is_scanned: &dyn Fn(TokenId) -> bool,
    report: &mut Report,
) {
    for (id, token) in with_ids(&grammar.tokens).filter(|(id, _)| is_scanned(*id)) {
        let text = &lexer.spellings[id][..];
        if text.is_empty() {
            report.warn(
                token.place,
                format!(
                    "`{}` is never scanned: wherever it matches, a literal or a higher `#[priority]` wins",
                    token.text()
                ),
            );
        } else if text.trim_ascii().is_empty()
            && !token.is_skip
            && !matches!(token.matcher, Matcher::Layout(_))
        {
            warn_if_swallowed(lexer, grammar, token, text, report);
        }
    }
}

/// A token of blanks is lost where a skipped run of blanks is longer.
fn warn_if_swallowed(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    token: &Token,
    text: &[u8],
    report: &mut Report,
) {
    let runs =
        [[b" ", text], [b"\t", text], [text, b" "], [text, text]].map(|parts| parts.concat());
    let swallowed = token
        .modes
        .iter()
        .flat_map(|entry| runs.iter().map(move |run| (entry.mode.index(), run)))
        .find_map(|(mode, run)| {
            Some((
                lexer
                    .token_of(run, mode)
                    .filter(|&found| grammar.tokens[found].is_skip)?,
                run,
            ))
        });
    if let Some((skipped, run)) =
        swallowed.filter(|(skipped, _)| !grammar.tokens[*skipped].attributes.allows_unused)
    {
        let help = blanks_without(lexer, grammar, skipped, token, text);
        let message = format!(
            "this skips all of `{}`, so the {} in it is never seen; {help}",
            visible(run),
            token.text()
        );
        report.warn(grammar.tokens[skipped].place, message);
    }
}

/// Gives each token the text of its `#[placeholder]`.
pub fn apply_placeholders(lexer: &mut Lexer, tokens: &[Token], report: &mut Report) {
    for id in ids(tokens) {
        let (token, Some((text, place))) = (&tokens[id], &tokens[id].attributes.placeholder) else {
            continue;
        };
        let is_start = |length: usize| {
            token
                .modes
                .iter()
                .any(|entry| lexer.can_read(&text[..length], entry.mode.index(), id))
        };
        let shortest = if token.attributes.extend.is_some() {
            1
        } else {
            text.len()
        };
        if !text.is_empty() && (shortest..=text.len()).any(is_start) {
            lexer.spellings[id].clone_from(text);
        } else {
            report.error(
                *place,
                format!(
                    "`{}` is not scanned as `{}`: write a text of that token",
                    visible(text),
                    token.text()
                ),
            );
        }
    }
}
