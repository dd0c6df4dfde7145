//! Finds a short text of each token, for examples in messages and for repairs.
//!
//! A breadth-first search of the automaton meets each state by a shortest text. It tries the most
//! readable characters first, so `[a-z]+` is spelled `x` and `[0-9]+` is spelled `0`. A
//! `#[placeholder]` replaces what the search finds.

use super::{DEAD, Lexer, StateId};
use crate::grammar::{Token, TokenId};
use crate::ids::with_ids;
use crate::report::{Report, visible};
use proc_macro2::TokenTree;

/// Which of the candidates of a text may take that text as their spelling.
#[derive(Clone, Copy)]
enum Eligible {
    BestCandidate,
    AnyCandidate,
}

/// For each token, a short text of it. The text is empty if none was found.
pub fn spell_all(lexer: &Lexer, tokens: &[Token]) -> Vec<Vec<u8>> {
    let mut spellings = vec![Vec::new(); tokens.len()];
    for keywords in &lexer.keywords {
        for keyword in &keywords.all {
            spellings[keyword.literal].clone_from(&keyword.text);
        }
    }
    // A text of which the token is the best candidate is scanned as that token in more places.
    spell_missing(lexer, tokens, Eligible::BestCandidate, &mut spellings);
    if !lexer.candidates.lists.is_empty() {
        spell_missing(lexer, tokens, Eligible::AnyCandidate, &mut spellings);
    }
    spellings
}

/// Searches every mode for texts of the tokens whose `spellings` are still empty.
fn spell_missing(lexer: &Lexer, tokens: &[Token], eligible: Eligible, spellings: &mut [Vec<u8>]) {
    for (mode, &start) in lexer.dfa.line_starts.iter().enumerate() {
        let visits = search(lexer, start);
        for visit in &visits {
            for accepted in lexer.dfa.accepted(visit.state) {
                let candidates = lexer.candidates.of(accepted);
                let candidates = match eligible {
                    Eligible::BestCandidate => &candidates[..1],
                    Eligible::AnyCandidate => candidates,
                };
                for &token in candidates {
                    if !spellings[token].is_empty() {
                        continue;
                    }
                    let text = match tokens[token].literal() {
                        Some(literal) => literal.to_vec(),
                        None => lexer.classes.encode(&characters_to(visit, &visits)),
                    };
                    spellings[token] = avoid_keywords(lexer, text, mode, token);
                }
            }
        }
    }
}

/// A state that the search has reached.
struct Visit {
    state: StateId,
    /// How the search got here, or `None` at its start.
    arrival: Option<Arrival>,
}

#[derive(Clone, Copy)]
struct Arrival {
    /// The index of the previous visit.
    from: usize,
    character: u32,
}

/// Visits the live states that `start` leads to, the nearest first.
fn search(lexer: &Lexer, start: StateId) -> Vec<Visit> {
    let mut visits = vec![Visit {
        state: start,
        arrival: None,
    }];
    let mut is_seen = vec![false; lexer.dfa.rows.len()];
    is_seen[DEAD] = true;
    let mut current = 0;
    while current < visits.len() {
        let state = visits[current].state;
        for example in &lexer.classes.examples {
            let target = lexer.dfa.next(state, example.class);
            if is_seen[target] {
                continue;
            }
            is_seen[target] = true;
            let arrival = Arrival {
                from: current,
                character: example.character,
            };
            visits.push(Visit {
                state: target,
                arrival: Some(arrival),
            });
        }
        current += 1;
    }
    visits
}

/// The characters that led from the start of the search to `visit`.
fn characters_to(visit: &Visit, visits: &[Visit]) -> Vec<u32> {
    let mut characters = Vec::new();
    let mut arrival = visit.arrival;
    while let Some(Arrival { from, character }) = arrival {
        characters.push(character);
        arrival = visits[from].arrival;
    }
    characters.reverse();
    characters
}

/// Returns `text` unless it is a keyword, and else a similar text that is scanned as `token`.
///
/// If there is no such text, the keyword serves if `token` is among its candidates. Otherwise the
/// result is empty.
fn avoid_keywords(lexer: &Lexer, text: Vec<u8>, mode: usize, token: TokenId) -> Vec<u8> {
    let keywords = &lexer.keywords[mode];
    if keywords.find(&text).is_none() {
        return text;
    }
    // Try to append a byte, and then to replace one, from the last to the first.
    for index in (0..=text.len()).rev() {
        for byte in (b'!'..=b'~').rev() {
            let mut similar = text.clone();
            if index == text.len() {
                similar.push(byte);
            } else {
                similar[index] = byte;
            }
            if keywords.find(&similar).is_none() && lexer.can_read(&similar, mode, token) {
                return similar;
            }
        }
    }
    if lexer.can_read(&text, mode, token) {
        text
    } else {
        Vec::new()
    }
}

/// Makes each `#[placeholder]` the spelling of its token, or reports that it is not that token.
pub fn apply_placeholders(lexer: &mut Lexer, tokens: &[Token], report: &mut Report) {
    for (id, token) in with_ids(tokens) {
        let Some((text, place)) = &token.attributes.placeholder else {
            continue;
        };
        if is_text_of(lexer, text, id, token) {
            lexer.spellings[id].clone_from(text);
        } else {
            let message = format!(
                "`{}` is not scanned as `{}`: write a text of that token",
                visible(text),
                token.text()
            );
            report.error(*place, message);
        }
    }
}

/// Makes a string in the condition of `token` its spelling, if the token's pattern matches one.
///
/// No random text would meet `#[when(@text == "end")]`. The string may also be one that the condition
/// refuses, so this is only for a condition that the tools can ask before they write the token.
pub fn spell_as_condition_does(lexer: &mut Lexer, id: TokenId, token: &Token) {
    let (Some(condition), None) = (token.condition(), &token.attributes.placeholder) else {
        return;
    };
    // The tokens that are left to look at, the next one last.
    let mut work: Vec<TokenTree> = condition.tokens.clone().into_iter().collect();
    work.reverse();
    while let Some(tree) = work.pop() {
        let text = match tree {
            TokenTree::Group(group) => {
                let inside: Vec<TokenTree> = group.stream().into_iter().collect();
                work.extend(inside.into_iter().rev());
                continue;
            }
            TokenTree::Literal(literal) => match syn::Lit::new(literal) {
                syn::Lit::Str(text) => text.value().into_bytes(),
                syn::Lit::ByteStr(bytes) => bytes.value(),
                _ => continue,
            },
            _ => continue,
        };
        if is_text_of(lexer, &text, id, token) {
            lexer.spellings[id] = text;
            return;
        }
    }
}

/// Whether `text` can be scanned as `token`, whose id is `id`, in one of the token's modes.
fn is_text_of(lexer: &Lexer, text: &[u8], id: TokenId, token: &Token) -> bool {
    if text.is_empty() {
        return false;
    }
    // The pattern of an `#[extend]` token matches only its start, and the function cannot run here.
    let is_extended = token.attributes.extend.is_some();
    let shortest_match = if is_extended { 1 } else { text.len() };
    for length in shortest_match..=text.len() {
        for entry in &token.modes {
            if lexer.can_read(&text[..length], entry.mode.index(), id) {
                return true;
            }
        }
    }
    false
}
