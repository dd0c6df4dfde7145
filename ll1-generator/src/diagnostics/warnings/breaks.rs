//! Warns of a *break* that decides between two alternatives against their order.
//!
//! A break is a contextual token whose text is skipped wherever the parser cannot take it, such as
//! a line break that ends a statement. Take `(block | statement)*`, with `block = "{" "}"` and
//! `statement = ("{" "}" | ID) NL`. The text `{}` and a line break fits both alternatives: `block`
//! would skip the break. The author expects the earlier alternative to win. But `statement` can
//! take `NL`, so the token exists, and `block` drops out.
//!
//! The warning needs a text that the earlier alternative derives, and that the later derives with a
//! break after it. It tries the shortest texts of both alternatives.

use super::{is_allowed, warn_once};
use crate::analysis::Analysis;
use crate::checked::Checked;
use crate::diagnostics::ambiguity::Derives;
use crate::diagnostics::example::{MOST_DERIVED, spell};
use crate::diagnostics::search::{Search, StartingWith};
use crate::diagnostics::trials::Trials;
use crate::diagnostics::{has_origin, wording};
use crate::grammar::{Bnf, Effect, NonterminalId, Origin, Production, Role, Symbol, TokenId};
use crate::ids::{next_id, with_ids};
use crate::report::Report;
use crate::sets::{TokenSet, propagate};
use std::collections::HashMap;
use std::rc::Rc;

/// How many times a pair of alternatives is compared on a first token, in the whole grammar.
const MOST_COMPARISONS: usize = 300;

/// Two alternatives of one nonterminal that can both start with `token`, where the later can end
/// with one of `breaks`.
struct Rivals<'a> {
    nonterminal: NonterminalId,
    earlier: &'a Production,
    later: &'a Production,
    token: TokenId,
    /// The breaks that can end the later alternative, and cannot follow the nonterminal.
    breaks: TokenSet,
}

/// A text that the earlier of two rivals derives, and a break after which only the later is left.
struct Trap {
    text: Vec<TokenId>,
    token: TokenId,
}

/// Warns of each alternative under `#[lookahead(*)]` that loses its own texts when a break follows.
pub fn warn_of_deciding_breaks(
    checked: &Checked<'_>,
    trials: &mut Trials<'_>,
    report: &mut Report,
) {
    let grammar = &checked.grammar;
    let breaks = breaks_of(checked);
    if breaks.is_empty() {
        return;
    }
    let unfactored = without_factoring(checked, trials);
    let analysis = unfactored.as_ref().unwrap_or(&checked.analysis);
    let mut all_rivals = rivals_in(analysis, &breaks);
    all_rivals.retain(|rivals| !is_allowed(grammar, analysis.bnf[rivals.nonterminal].source));
    if all_rivals.is_empty() {
        return;
    }

    let search = Search::new(&analysis.bnf, &analysis.sets, &checked.roots);
    let mut sentences_by_token = HashMap::new();
    let mut reported: Vec<&Rc<Origin>> = Vec::new();
    for rivals in all_rivals.iter().take(MOST_COMPARISONS) {
        let (Some(earlier), Some(later)) = (&rivals.earlier.origin, &rivals.later.origin) else {
            continue;
        };
        // In `a | a NL`, the author has written the break in order to tell the two apart.
        let is_meant = later.text.starts_with(&format!("{} ", earlier.text));
        if is_meant || reported.iter().any(|origin| Rc::ptr_eq(origin, earlier)) {
            continue;
        }
        let sentences = sentences_by_token
            .entry(rivals.token)
            .or_insert_with(|| search.starting_with(rivals.token));
        let Some(trap) = find_trap(rivals, sentences) else {
            continue;
        };
        reported.push(earlier);
        let trial = trials.run(|bnf| append_optional_token(bnf, earlier, trap.token));
        if !trial.is_some_and(|trial| trial.faults.is_empty()) {
            continue;
        }

        let text = wording::code(&spell(checked, &trap.text));
        let token = grammar.token_text(trap.token);
        let winner = wording::code(&later.text);
        let message = format!(
            "{text} before {token} is read by the later alternative {winner}, and not by this one: \
             {token} is not skipped there, because that alternative can take it\n\
             help: to let this alternative win, let it take {token} too: end it with `_:{token}?`"
        );
        warn_once(report, earlier.place, message);
    }
}

/// The contextual tokens whose text is also the text of a skipped token.
fn breaks_of(checked: &Checked<'_>) -> TokenSet {
    let grammar = &checked.grammar;
    let mut breaks = TokenSet::new(grammar.end());
    let Some(lexer) = &checked.lexer else {
        return breaks;
    };
    let skipped: Vec<TokenId> = with_ids(&grammar.tokens)
        .filter(|(_, token)| token.is_skip)
        .map(|(id, _)| id)
        .collect();
    for (id, token) in with_ids(&grammar.tokens) {
        if !token.is_contextual() {
            continue;
        }
        let spelling = &lexer.spellings[id];
        for entry in &token.modes {
            let mode = entry.mode.index();
            if skipped
                .iter()
                .any(|&trivia| lexer.can_read(spelling, mode, trivia))
            {
                breaks.insert(id);
            }
        }
    }
    breaks
}

/// Factoring hides which alternatives compete, but does not change what a break does to them. This
/// returns the analysis without it, if a rule with `#[lookahead(*)]` is factored.
fn without_factoring(checked: &Checked<'_>, trials: &mut Trials<'_>) -> Option<Analysis> {
    let mut nonterminals = checked.analysis.bnf.iter();
    if !nonterminals.any(|helper| helper.role == Role::Suffix && helper.is_open_ended()) {
        return None;
    }
    let trial = trials.run(|bnf| {
        for nonterminal in bnf {
            if nonterminal.is_open_ended() {
                nonterminal.requests.left_factor = None;
            }
        }
    });
    trial.filter(|trial| trial.can_look_ahead)
}

/// Lists the pairs of alternatives that a break might decide between.
fn rivals_in<'a>(analysis: &'a Analysis, breaks: &TokenSet) -> Vec<Rivals<'a>> {
    let sets = &analysis.sets;
    let lasts = last_tokens(analysis);
    let mut found = Vec::new();
    for (id, nonterminal) in with_ids(&analysis.bnf) {
        let has_alternatives = matches!(nonterminal.role, Role::Rule | Role::Group);
        if !has_alternatives || !nonterminal.is_open_ended() || !sets.is_used[id] {
            continue;
        }
        // A break that can follow the nonterminal may leave the earlier alternative in the race.
        let deciding = breaks.without(&sets.follow[id]);
        let productions = &nonterminal.productions;
        for (index, later) in productions.iter().enumerate() {
            let breaks = last_tokens_of(analysis, later, &lasts).and(&deciding);
            if breaks.is_empty() {
                continue;
            }
            let later_first = sets.firsts.of(&later.symbols);
            for earlier in &productions[..index] {
                for token in sets.firsts.of(&earlier.symbols).and(&later_first).tokens() {
                    found.push(Rivals {
                        nonterminal: id,
                        earlier,
                        later,
                        token,
                        breaks: breaks.clone(),
                    });
                }
                if found.len() >= MOST_COMPARISONS {
                    return found;
                }
            }
        }
    }
    found
}

/// For each nonterminal, the tokens that it can end with.
fn last_tokens(analysis: &Analysis) -> Vec<TokenSet> {
    let mut lasts = vec![TokenSet::new(analysis.sets.firsts.end); analysis.bnf.len()];
    let mut right_corners = vec![Vec::new(); analysis.bnf.len()];
    for (id, nonterminal) in with_ids(&analysis.bnf) {
        for production in &nonterminal.productions {
            for symbol in trailing(analysis, production) {
                match symbol {
                    Symbol::Token(token) => lasts[id].insert(*token),
                    Symbol::Call(call) => right_corners[id].push(call.callee),
                    Symbol::Step(_) => {}
                }
            }
        }
    }
    propagate(&mut lasts, &right_corners);
    lasts
}

/// The tokens that `production` can end with. `lasts` holds those of each nonterminal.
fn last_tokens_of(analysis: &Analysis, production: &Production, lasts: &[TokenSet]) -> TokenSet {
    let mut tokens = TokenSet::new(analysis.sets.firsts.end);
    for symbol in trailing(analysis, production) {
        match symbol {
            Symbol::Token(token) => tokens.insert(*token),
            Symbol::Call(call) => {
                tokens.add(&lasts[call.callee.0]);
            }
            Symbol::Step(_) => {}
        }
    }
    tokens
}

/// The symbols of `production` from the last that is not nullable to the end.
fn trailing<'p>(analysis: &Analysis, production: &'p Production) -> &'p [Symbol] {
    let firsts = &analysis.sets.firsts;
    let symbols = &production.symbols;
    let is_required = |symbol: &Symbol| !firsts.is_nullable(std::slice::from_ref(symbol));
    &symbols[symbols.iter().rposition(is_required).unwrap_or(0)..]
}

/// Tries the shortest text of the earlier rival, and that of the later without its last token.
fn find_trap<'a>(rivals: &Rivals<'a>, sentences: &StartingWith<'a>) -> Option<Trap> {
    let search = sentences.search;
    let earlier = &rivals.earlier.symbols[..];
    let later = &rivals.later.symbols[..];
    let mut of_earlier = Vec::new();
    sentences.write(earlier, &mut of_earlier, MOST_DERIVED);
    let mut of_later = Vec::new();
    sentences.write(later, &mut of_later, MOST_DERIVED);
    of_later.pop();

    for text in [of_earlier, of_later] {
        // A text that ends with a break makes a blank line of the next, which is meant to count.
        let can_precede_break = text
            .last()
            .is_some_and(|&last| !rivals.breaks.contains(last));
        if !can_precede_break || !search.derives(&[earlier], &text) {
            continue;
        }
        for token in rivals.breaks.tokens() {
            let with_break = [&text[..], &[token]].concat();
            if search.derives(&[later], &with_break)
                && search.try_deriving(&[earlier], &with_break) == Derives::No
            {
                return Some(Trap { text, token });
            }
        }
    }
    None
}

/// Changes `bnf` as if the user had ended the alternative `origin` with `_:token?`.
fn append_optional_token(bnf: &mut Bnf, origin: &Rc<Origin>, token: TokenId) {
    let helper = next_id(bnf);
    let mut optional = None;
    for nonterminal in bnf.iter_mut() {
        let mut productions = nonterminal.productions.iter_mut();
        if let Some(production) = productions.find(|production| has_origin(production, origin)) {
            production.symbols.push(Symbol::call(helper));
            production.symbols.push(Symbol::step(Effect::Drop));
            optional = Some(nonterminal.helper(Role::Optional, 0));
            break;
        }
    }
    if let Some(mut optional) = optional {
        optional.productions = vec![
            Production::new(vec![Symbol::Token(token)], Some(Rc::clone(origin))),
            Production::new(vec![Symbol::step(Effect::Unit)], None),
        ];
        bnf.push(optional);
    }
}
