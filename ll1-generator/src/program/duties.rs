//! Reads off the grammar which tokens are separators, brackets and operators.

use crate::analysis::Analysis;
use crate::grammar::{Bnf, Grammar, NonterminalId, Production, Role, Symbol, TokenId};
use crate::ids::{ids, with_ids};
use crate::sets::TokenSet;
use crate::syntax::ast::Matcher;
use ll1_format::{Duty, mirrored};

#[derive(Default)]
pub struct Duties {
    pub by_token: Vec<Duty>,
    /// For each opener, the token that closes it.
    pub closers: Vec<Option<TokenId>>,
    /// For each nonterminal after the rewrites, whether its turns are operators that go on with an operand.
    pub has_operators: Vec<bool>,
}

fn reading(production: &Production) -> impl DoubleEndedIterator<Item = &Symbol> {
    production
        .symbols
        .iter()
        .filter(|symbol| !matches!(symbol, Symbol::Step(_)))
}

fn token_of(symbol: &Symbol) -> Option<TokenId> {
    match symbol {
        Symbol::Token(token) => Some(*token),
        _ => None,
    }
}

impl Duties {
    pub fn new(grammar: &Grammar<'_>, Analysis { bnf, sets, .. }: &Analysis) -> Self {
        let (tokens, end) = (&grammar.tokens, grammar.end());
        let text = |token: TokenId| tokens[token].literal().unwrap_or_default();
        let mut closers: Vec<Option<TokenId>> = vec![None; tokens.len()];
        let [mut inner, mut last, mut links, mut operators] = [(); 4].map(|()| TokenSet::new(end));
        for production in grammar
            .written
            .iter()
            .flat_map(|nonterminal| &nonterminal.productions)
        {
            let (own, count): (Vec<TokenId>, usize) = (
                reading(production).filter_map(token_of).collect(),
                reading(production).count(),
            );
            for (index, &closer) in own.iter().enumerate() {
                let Some(sign) = text(closer).first().filter(|sign| b")]}>".contains(sign)) else {
                    continue;
                };
                let opens = |opener: &&TokenId| {
                    text(**opener)
                        .iter()
                        .any(|byte| mirrored(*byte) == *sign && byte != sign)
                };
                own[..index]
                    .iter()
                    .rfind(opens)
                    .into_iter()
                    .for_each(|&opener| closers[opener] = Some(closer));
            }
            for (index, token) in reading(production)
                .enumerate()
                .filter_map(|(index, symbol)| Some((index, token_of(symbol)?)))
            {
                if index + 1 == count && index > 0 {
                    last.insert(token)
                } else if count > 1 {
                    inner.insert(token)
                }
            }
        }
        let has_operators = operator_loops(bnf);
        for (id, nonterminal) in with_ids(bnf).filter(|(id, _)| sets.is_live[*id]) {
            let is_turn = matches!(nonterminal.role, Role::Loop | Role::Tail);
            for first in nonterminal
                .productions
                .iter()
                .map(|production| sets.firsts.of(&production.symbols))
            {
                if has_operators[id] {
                    operators.add(&first);
                }
                if is_turn && first.tokens().len() <= 2 {
                    links.add(&first);
                }
            }
        }
        let closing = TokenSet::of(end, closers.iter().flatten().copied());
        let duty = |id: TokenId| match text(id) {
            _ if matches!(tokens[id].matcher, Matcher::Layout(_)) => Duty::Sign,
            [] => Duty::Value,
            b"," => Duty::Separator,
            b";" if links.contains(id) => Duty::Separator,
            // A `<` that is an operator too says nothing of what is open.
            [b'<' | b'>', ..] if operators.contains(id) => Duty::Operator,
            _ if closers[id].is_some() => Duty::Opener,
            _ if closing.contains(id) => Duty::Closer,
            own if last.contains(id)
                && (!inner.contains(id) || own == b";")
                && !operators.contains(id) =>
            {
                Duty::Ender
            }
            own if own.iter().any(u8::is_ascii_alphabetic) => Duty::Keyword,
            _ if operators.contains(id) => Duty::Operator,
            _ if links.contains(id) => Duty::Link,
            _ => Duty::Sign,
        };
        Duties {
            by_token: ids(tokens).map(duty).collect(),
            closers,
            has_operators,
        }
    }
}

/// Precedence loops, what left recursion has left, and the second half of `a (op a)*` and of `a (op rule)?`.
fn operator_loops(bnf: &Bnf) -> Vec<bool> {
    let mut found: Vec<bool> = bnf
        .iter()
        .map(|it| matches!(it.role, Role::Operators | Role::Tail))
        .collect();
    for (rule, production) in with_ids(bnf)
        .filter(|it| it.1.is_rule())
        .flat_map(|(id, it)| it.productions.iter().map(move |own| (id, own)))
    {
        let mut callees = reading(production).map(Symbol::callee);
        let (Some(Some(operand)), Some(Some(rest)), None) =
            (callees.next(), callees.next(), callees.next())
        else {
            continue;
        };
        // A repetition is four nonterminals: itself, two loops and its group.
        let mut parts: Vec<NonterminalId> = vec![rest];
        let mut ends_in_operand = false;
        for done in 0..4 {
            let Some(&part) = parts.get(done).filter(|&&part| !bnf[part].is_rule()) else {
                break;
            };
            for turn in &bnf[part].productions {
                let last = reading(turn).next_back().and_then(Symbol::callee);
                ends_in_operand |=
                    bnf[part].role == Role::Group && (last == Some(operand) || last == Some(rule));
                let inner: Vec<NonterminalId> = turn
                    .callees()
                    .filter(|id| !bnf[*id].is_rule() && !parts.contains(id))
                    .collect();
                parts.extend(inner);
            }
        }
        if bnf[operand].is_rule() && ends_in_operand {
            parts.iter().for_each(|&part| {
                found[part] |= matches!(bnf[part].role, Role::Loop | Role::Optional)
            });
        }
    }
    found
}
