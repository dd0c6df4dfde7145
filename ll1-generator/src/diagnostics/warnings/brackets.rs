//! Warns of a rule that needs a token of `indentation` between brackets that `#[not_inside]` lists.
//!
//! The lexer makes no such token there. So with `#[not_inside("(" ")")]`, the `line` in
//! `"(" line* ")"` can never match if it ends in `NEWLINE`.
//!
//! A production is *blocked* if all of its sentences have such a token. The search starts at the
//! elements between two brackets, and goes down through what they call until it finds a blocked
//! production. A rule that is also used outside brackets may well have a form for each place, as
//! `body = expr | NEWLINE INDENT line+ DEDENT` has. Such a rule only counts if nothing is left of
//! it, or if it is a list that cannot go on.

use super::{is_allowed, warn_once};
use crate::checked::Checked;
use crate::diagnostics::{origin_of, wording};
use crate::grammar::{
    Bnf, Bracket, Grammar, NonterminalId, Production, Role, Symbol, TokenId, call_graph,
};
use crate::graph;
use crate::ids::with_ids;
use crate::report::Report;
use crate::sets::find_productive;
use crate::syntax::ast::Layout;

/// The elements of one production between an opening and a closing bracket.
struct Enclosure<'a> {
    nonterminal: NonterminalId,
    production: &'a Production,
    opener: TokenId,
    closer: TokenId,
    inside: &'a [Symbol],
}

/// What is known of the written grammar, for the search between brackets.
struct Blocking<'a> {
    grammar: &'a Grammar<'a>,
    /// For each nonterminal, whether it has a sentence without a token of `indentation`.
    can_match: Vec<bool>,
    /// For each nonterminal, whether a start symbol leads to it without passing between brackets.
    is_used_outside: Vec<bool>,
    /// For each nonterminal, whether the search has visited it, from any enclosure.
    is_visited: Vec<bool>,
}

/// Warns of each pair of brackets around something that cannot match without a token of
/// `indentation`.
pub fn warn_of_layout_in_brackets(checked: &Checked<'_>, report: &mut Report) {
    let grammar = &checked.grammar;
    let Some(newline) = grammar.layout_token(Layout::Newline) else {
        return;
    };
    let attributes = &grammar.tokens[newline].attributes;
    if attributes.not_inside.is_empty() || attributes.allows_unused {
        return;
    }
    let enclosures = enclosures(grammar);
    if !encloses_layout(grammar, &enclosures) {
        return;
    }
    let mut blocking = Blocking::new(grammar, &enclosures);
    for enclosure in &enclosures {
        let is_unused = checked
            .roots
            .unused
            .contains(&grammar.written[enclosure.nonterminal].owner);
        if is_unused || is_allowed(grammar, enclosure.nonterminal) {
            continue;
        }
        let Some(blocked) = blocking.find_blocked(enclosure.inside) else {
            continue;
        };
        let opener = grammar.token_text(enclosure.opener);
        let closer = grammar.token_text(enclosure.closer);
        let message = format!(
            "{blocked} can never match between {opener} and {closer}: \
             #[not_inside] leaves out the tokens of `indentation` there\n\
             help: to keep line breaks and indentation between these brackets, \
             take `{opener} {closer}` out of #[not_inside]"
        );
        let nonterminal = &grammar.written[enclosure.nonterminal];
        warn_once(
            report,
            origin_of(enclosure.production, nonterminal).place,
            message,
        );
    }
}

/// Lists each stretch of a production that lies between an opening bracket and its closing bracket.
fn enclosures<'a>(grammar: &'a Grammar<'_>) -> Vec<Enclosure<'a>> {
    let mut found = Vec::new();
    for (id, nonterminal) in with_ids(&grammar.written) {
        for production in &nonterminal.productions {
            let mut openers: Vec<(usize, TokenId)> = Vec::new();
            for (index, symbol) in production.symbols.iter().enumerate() {
                let Some(token) = lone_token(&grammar.written, symbol) else {
                    continue;
                };
                match grammar.tokens[token].bracket {
                    Some(Bracket::Opens) => openers.push((index, token)),
                    Some(Bracket::Closes) => {
                        if let Some((start, opener)) = openers.pop() {
                            found.push(Enclosure {
                                nonterminal: id,
                                production,
                                opener,
                                closer: token,
                                inside: &production.symbols[start + 1..index],
                            });
                        }
                    }
                    None => {}
                }
            }
        }
    }
    found
}

/// The token that `symbol` is, or that a rule such as `open = "(";` stands for.
fn lone_token(bnf: &Bnf, symbol: &Symbol) -> Option<TokenId> {
    let callee = match symbol {
        Symbol::Token(token) => return Some(*token),
        Symbol::Call(call) => call.callee,
        Symbol::Step(_) => return None,
    };
    match &bnf[callee].productions[..] {
        [only] => match only.symbols[..] {
            [Symbol::Token(token)] | [Symbol::Token(token), Symbol::Step(_)] => Some(token),
            _ => None,
        },
        _ => None,
    }
}

fn is_layout(grammar: &Grammar<'_>, symbol: &Symbol) -> bool {
    matches!(symbol, Symbol::Token(token) if grammar.tokens[*token].layout().is_some())
}

/// Whether any token of `indentation` stands in `enclosures` or in what they call. Most grammars
/// have none there, and need no further search.
fn encloses_layout(grammar: &Grammar<'_>, enclosures: &[Enclosure<'_>]) -> bool {
    let mut is_reached = vec![false; grammar.written.len()];
    let mut work: Vec<&[Symbol]> = enclosures
        .iter()
        .map(|enclosure| enclosure.inside)
        .collect();
    while let Some(symbols) = work.pop() {
        for symbol in symbols {
            match symbol.callee() {
                Some(callee) if !is_reached[callee] => {
                    is_reached[callee] = true;
                    let productions = &grammar.written[callee].productions;
                    work.extend(productions.iter().map(|production| &production.symbols[..]));
                }
                _ if is_layout(grammar, symbol) => return true,
                _ => {}
            }
        }
    }
    false
}

impl<'a> Blocking<'a> {
    fn new(grammar: &'a Grammar<'a>, enclosures: &[Enclosure<'_>]) -> Self {
        let mut without_layout = grammar.written.clone();
        for nonterminal in &mut without_layout {
            nonterminal.productions.retain(|production| {
                !production
                    .symbols
                    .iter()
                    .any(|symbol| is_layout(grammar, symbol))
            });
        }

        let mut calls_outside = call_graph(&grammar.written);
        for enclosure in enclosures {
            let callees = &mut calls_outside[enclosure.nonterminal];
            for enclosed in enclosure.inside.iter().filter_map(Symbol::callee) {
                if let Some(index) = callees.iter().position(|&callee| callee == enclosed) {
                    callees.swap_remove(index);
                }
            }
        }
        Blocking {
            grammar,
            can_match: find_productive(&without_layout),
            is_used_outside: graph::reachable(&calls_outside, grammar.starts.iter().copied()),
            is_visited: vec![false; grammar.written.len()],
        }
    }

    /// Finds an element that is blocked, among `inside` and what those symbols call, and quotes it.
    /// What an earlier search has visited is passed over, so each blocked element is found once.
    fn find_blocked(&mut self, inside: &'a [Symbol]) -> Option<String> {
        let bnf = &self.grammar.written;
        if let Some(symbol) = self.blocked_symbol(inside) {
            return Some(self.quote(symbol));
        }
        let mut work: Vec<NonterminalId> = inside.iter().filter_map(Symbol::callee).collect();
        while let Some(id) = work.pop() {
            if self.is_visited[id] {
                continue;
            }
            self.is_visited[id] = true;
            for production in &bnf[id].productions {
                match self.blocked_symbol(&production.symbols) {
                    Some(symbol) if self.is_loss(id, production) => {
                        return Some(self.quote(symbol));
                    }
                    Some(_) => {}
                    None => work.extend(production.callees()),
                }
            }
        }
        None
    }

    /// Whether the author is likely to miss the blocked `production` of `id` between brackets.
    fn is_loss(&self, id: NonterminalId, production: &Production) -> bool {
        let nonterminal = &self.grammar.written[id];
        if self.is_optional_layout(id, production) {
            return false;
        }
        if !self.is_used_outside[id] || nonterminal.role == Role::Loop {
            return true;
        }
        let is_left = |other: &Production| {
            other.head().is_some() && self.blocked_symbol(&other.symbols).is_none()
        };
        nonterminal.is_rule() && !nonterminal.productions.iter().any(is_left)
    }

    /// Whether `production` of `id` only allows for line breaks, as `NEWLINE?` and `NEWLINE*` do.
    fn is_optional_layout(&self, id: NonterminalId, production: &Production) -> bool {
        let bnf = &self.grammar.written;
        let mut is_reached = vec![false; bnf.len()];
        let mut work = vec![production];
        while let Some(production) = work.pop() {
            for symbol in &production.symbols {
                match symbol {
                    Symbol::Token(_) if !is_layout(self.grammar, symbol) => return false,
                    Symbol::Call(call) if !is_reached[call.callee] => {
                        is_reached[call.callee] = true;
                        work.extend(&bnf[call.callee].productions);
                    }
                    _ => {}
                }
            }
        }
        let mut productions = bnf[id].productions.iter();
        productions.any(|other| other.head().is_none())
    }

    /// The first of `symbols` that cannot match without a token of `indentation`.
    fn blocked_symbol<'s>(&self, symbols: &'s [Symbol]) -> Option<&'s Symbol> {
        symbols.iter().find(|symbol| match symbol.callee() {
            Some(callee) => !self.can_match[callee],
            None => is_layout(self.grammar, symbol),
        })
    }

    /// Quotes the blocked `symbol`. For the helper that reads one turn of a repetition, it quotes
    /// the item, since the repetition as a whole may still match nothing.
    fn quote(&self, symbol: &Symbol) -> String {
        let bnf = &self.grammar.written;
        let mut symbol = symbol;
        if let Some(helper) = symbol.callee().filter(|&id| bnf[id].role == Role::Loop) {
            let turn = &bnf[helper].productions[0].symbols;
            symbol = self.blocked_symbol(turn).unwrap_or(symbol);
        }
        let symbols = std::slice::from_ref(symbol);
        wording::code(&wording::symbols(
            self.grammar,
            &self.grammar.written,
            symbols,
        ))
    }
}
