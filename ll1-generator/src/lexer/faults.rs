//! Reports what is wrong with tokens taken together: ties, and tokens that another token hides.

use super::Lexer;
use super::dfa::Tie;
use super::patterns::Patterns;
use super::ranking::TiedPair;
use crate::grammar::{Grammar, Token, TokenId};
use crate::ids::with_ids;
use crate::report::{Report, visible};
use crate::sets::Sets;
use crate::syntax::ast::Matcher;

const MOST_REPORTED_TIES: usize = 20;

/// A tie that has an error. The last line of the error is its `help:`, which `diagnostics` may
/// replace with a fix that needs a change to the rules.
pub struct ReportedTie {
    pub first: TokenId,
    pub second: TokenId,
    /// The index of the error in `Report::errors`.
    pub error: usize,
}

/// Reports the ties that matter, at most one for each token, and returns those that it reported.
pub fn report_ties(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    sets: &Sets,
    ties: &[Tie],
    report: &mut Report,
) -> Vec<ReportedTie> {
    let mut reported: Vec<ReportedTie> = Vec::new();
    for tie in ties {
        if reported.len() == MOST_REPORTED_TIES {
            break;
        }
        if reported.iter().any(|old| old.second == tie.pair.second) {
            continue;
        }
        let first = &grammar.tokens[tie.pair.first];
        let second = &grammar.tokens[tie.pair.second];
        let are_apart = !first.is_skip && !second.is_skip && !can_meet(tie.pair, sets);
        // The tokens have one rank. If they are contextual, the place tells them apart.
        if are_apart && first.is_contextual() {
            continue;
        }
        reported.push(ReportedTie {
            first: tie.pair.first,
            second: tie.pair.second,
            error: report.errors.len(),
        });

        let help = if are_apart {
            "the parser never takes both at one place, so write #[contextual] before each".into()
        } else {
            help_for_rivals(lexer, grammar, tie)
        };
        let message = format!(
            "`{}` and `{}` tie: both match `{}`\nhelp: {help}",
            first.text(),
            second.text(),
            visible(&tie.text)
        );
        report.error(second.place, message);
    }
    reported
}

/// Whether there is a place where the parser can take either of two tokens: some nonterminal can
/// start with one, while the other can start it too, or can follow it if it is nullable.
fn can_meet(pair: TiedPair, sets: &Sets) -> bool {
    for (nonterminal, follow) in sets.follow.iter().enumerate() {
        if !sets.is_live[nonterminal] {
            continue;
        }
        let first_set = &sets.firsts.first[nonterminal];
        let is_nullable = sets.firsts.nullable[nonterminal];
        let can_be_next =
            |token: TokenId| first_set.contains(token) || (is_nullable && follow.contains(token));
        if (first_set.contains(pair.first) && can_be_next(pair.second))
            || (first_set.contains(pair.second) && can_be_next(pair.first))
        {
            return true;
        }
    }
    false
}

/// Advice on a tie between two tokens that can stand at one place.
fn help_for_rivals(lexer: &Lexer, grammar: &Grammar<'_>, tie: &Tie) -> String {
    let first = &grammar.tokens[tie.pair.first];
    let second = &grammar.tokens[tie.pair.second];
    if is_blank(&tie.text) && first.is_skip && !second.is_skip {
        return help_for_blanks(lexer, grammar, tie.pair.first, second, &tie.text);
    }
    if is_blank(&tie.text) && second.is_skip && !first.is_skip {
        return help_for_blanks(lexer, grammar, tie.pair.second, first, &tie.text);
    }
    let highest = first.attributes.priority.max(second.attributes.priority);
    let priority = highest.saturating_add(1);
    format!("change one of them, or write #[priority = {priority}] before the one that should win")
}

/// Advice on how to change the skipped token `skipped` so that the blanks `text` are left to the
/// token `wanted`.
fn help_for_blanks(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    skipped: TokenId,
    wanted: &Token,
    text: &[u8],
) -> String {
    let mode = match grammar.tokens[skipped].modes.first() {
        Some(entry) => entry.mode.index(),
        None => 0,
    };
    let mut other_blanks = Vec::new();
    for &blank in b" \t\r\n" {
        let is_skipped = lexer.can_read(&[blank], mode, skipped)
            || lexer.can_read(&[blank, blank], mode, skipped);
        if is_skipped && !text.contains(&blank) {
            other_blanks.push(blank);
        }
    }

    let mut alternatives = Vec::new();
    if !other_blanks.is_empty() {
        alternatives.push(format!("[{}]+", visible(&other_blanks)));
    }
    // Where a contextual token does not exist, its text still has to be skipped.
    if wanted.is_contextual() {
        alternatives.push(visible(text));
    }
    if alternatives.is_empty() {
        format!("take `{}` out of what is skipped", visible(text))
    } else {
        format!(
            "for the blanks, write skip r\"{}\";",
            alternatives.join("|")
        )
    }
}

/// Warns of each token that no text is scanned as, and of each that skipped blanks can swallow.
pub fn warn_of_hidden_tokens(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    patterns: &Patterns,
    report: &mut Report,
) {
    for (id, token) in with_ids(&grammar.tokens) {
        if !patterns.is_scanned(id) {
            continue;
        }
        let spelling = &lexer.spellings[id];
        let is_layout = matches!(token.matcher, Matcher::Layout(_));
        if spelling.is_empty() {
            let message = format!(
                "`{}` is never scanned: wherever it matches, a literal or a higher `#[priority]` \
                 wins",
                token.text()
            );
            report.warn(token.place, message);
        } else if is_blank(spelling) && !token.is_skip && !is_layout {
            warn_if_swallowed(lexer, grammar, token, spelling, report);
        }
    }
}

/// Warns if `token`, whose `spelling` is blanks, is lost inside a longer run of skipped blanks.
/// Beside `skip r"\s+"`, for example, the token `"\n"` is not seen after a space.
fn warn_if_swallowed(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    token: &Token,
    spelling: &[u8],
    report: &mut Report,
) {
    let Some(SkippedRun { skipped, text }) = find_skipped_run(lexer, grammar, token, spelling)
    else {
        return;
    };
    if grammar.tokens[skipped].attributes.allows_unused {
        return;
    }
    let help = help_for_blanks(lexer, grammar, skipped, token, spelling);
    let message = format!(
        "this skips all of `{}`, so the {} in it is never seen; {help}",
        visible(&text),
        token.text()
    );
    report.warn(grammar.tokens[skipped].place, message);
}

/// A run of blanks that is scanned as the one skipped token `skipped`.
struct SkippedRun {
    skipped: TokenId,
    text: Vec<u8>,
}

/// Tries a few runs of blanks around `spelling` in each mode of `token`, until one is skipped
/// whole.
fn find_skipped_run(
    lexer: &Lexer,
    grammar: &Grammar<'_>,
    token: &Token,
    spelling: &[u8],
) -> Option<SkippedRun> {
    let runs = [
        [b" ", spelling].concat(),
        [b"\t", spelling].concat(),
        [spelling, b" "].concat(),
        [spelling, spelling].concat(),
    ];
    for entry in &token.modes {
        for run in &runs {
            let Some(found) = lexer.token_of(run, entry.mode.index()) else {
                continue;
            };
            if grammar.tokens[found].is_skip {
                return Some(SkippedRun {
                    skipped: found,
                    text: run.clone(),
                });
            }
        }
    }
    None
}

fn is_blank(text: &[u8]) -> bool {
    text.trim_ascii().is_empty()
}
