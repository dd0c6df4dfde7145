//! Reads off the shape of the grammar which tokens are brackets, separators, terminators and operators.
//!
//! Error recovery prices an edit by the roles of its tokens. No role depends on a token's spelling, apart
//! from whether the token is a word. In
//!
//! ```text
//! statement = "begin" statement* "end" | NAME "←" value "¶";
//! value     = NAME | "«" value ** "|" "»";
//! ```
//!
//! `end` closes `begin`, `»` closes `«`, `|` is a separator, `¶` is a terminator, and `←` is punctuation.
//! A `#[role]` attribute overrides what is found here.

use crate::analysis::Analysis;
use crate::grammar::{
    Bnf, Effect, Grammar, NonterminalId, Production, Role, Step, Symbol, TokenId, call_graph,
};
use crate::graph;
use crate::ids::{ids, with_ids};
use crate::sets::{Firsts, TokenSet};
use ll1_format::TokenRole;

/// A repetition is lowered to at most this many nonterminals: itself, two loops and its group.
const PARTS_OF_REPETITION: usize = 4;
/// A loop whose turns can start with more tokens than this has no separator.
const MOST_SEPARATORS: usize = 2;

/// The roles of a grammar's tokens.
#[derive(Default)]
pub struct Roles {
    pub by_token: Vec<TokenRole>,
    /// For each token that opens something, the token that closes it.
    pub closers: Vec<Option<TokenId>>,
    /// For each token, how often the rules mention it.
    pub mentions: Vec<usize>,
    /// For each nonterminal after the rewrites, whether its turns are operators that go on with an operand.
    pub has_operators: Vec<bool>,
}

impl Roles {
    pub fn new(grammar: &Grammar<'_>, analysis: &Analysis) -> Self {
        let mentions = find_mentions(grammar);
        let closers = find_closers(grammar, &mentions);
        let has_operators = find_operator_loops(&analysis.bnf);
        let turns = Turns::new(grammar, analysis, &has_operators);

        let listed = list_separators(grammar);

        let role_by_shape = |id: TokenId| {
            let token = &grammar.tokens[id];
            let count = |is_counted: fn(&Mention) -> bool| {
                mentions[id].iter().filter(|at| is_counted(at)).count()
            };
            let is_mostly_last = 2 * count(|at| at.ends_sequence()) > mentions[id].len();
            let is_mostly_alone = 2 * count(|at| at.is_alone()) > mentions[id].len();
            if token.layout().is_some() {
                TokenRole::Punctuation
            } else if token.literal().is_none() {
                TokenRole::Value
            } else if closers.contains(&Some(id)) {
                TokenRole::Closer
            } else if is_word(grammar, id) {
                TokenRole::Keyword
            } else if closers[id].is_some() {
                TokenRole::Opener
            } else if turns.operators.contains(id) {
                TokenRole::Operator
            } else if is_mostly_last {
                TokenRole::Terminator
            } else if listed.contains(id) {
                TokenRole::Separator
            } else if is_mostly_alone {
                // One of a choice of signs, as in `"+=" | "-="`, has a meaning and marks no structure.
                TokenRole::Operator
            } else if turns.separators.contains(id) {
                TokenRole::Separator
            } else {
                TokenRole::Punctuation
            }
        };
        let role = |id: TokenId| written_role(grammar, id).unwrap_or_else(|| role_by_shape(id));
        Roles {
            by_token: ids(&grammar.tokens).map(role).collect(),
            mentions: mentions.iter().map(Vec::len).collect(),
            closers,
            has_operators,
        }
    }
}

fn written_role(grammar: &Grammar<'_>, token: TokenId) -> Option<TokenRole> {
    grammar.tokens[token].attributes.role
}

/// Whether `token` is a literal that has a letter in it.
fn is_word(grammar: &Grammar<'_>, token: TokenId) -> bool {
    let literal = grammar.tokens[token].literal().unwrap_or_default();
    String::from_utf8_lossy(literal).contains(char::is_alphabetic)
}

/// The symbols of `production` that read input.
fn reading_symbols(production: &Production) -> Vec<&Symbol> {
    let symbols = production.symbols.iter();
    symbols
        .filter(|symbol| !matches!(symbol, Symbol::Step(_)))
        .collect()
}

/// A place where a written production has a token.
struct Mention<'a> {
    nonterminal: NonterminalId,
    is_first: bool,
    /// The symbols after the token.
    rest: Vec<&'a Symbol>,
}

impl Mention<'_> {
    fn is_alone(&self) -> bool {
        self.is_first && self.rest.is_empty()
    }

    fn ends_sequence(&self) -> bool {
        !self.is_first && self.rest.is_empty()
    }

    /// The index of `token` in `rest`.
    fn distance_to(&self, token: TokenId) -> Option<usize> {
        let is_token = |symbol: &&Symbol| matches!(symbol, Symbol::Token(id) if *id == token);
        self.rest.iter().position(is_token)
    }

    /// Whether the production starts here, and ends with `token`.
    fn is_enclosed_by(&self, token: TokenId) -> bool {
        self.is_first && matches!(self.rest[..], [_, .., Symbol::Token(last)] if *last == token)
    }
}

/// For each token, all of its mentions.
fn find_mentions<'a>(grammar: &'a Grammar<'_>) -> Vec<Vec<Mention<'a>>> {
    /// No closer is looked for further than this many symbols after its opener.
    const LONGEST_REST: usize = 32;
    let mut mentions: Vec<Vec<Mention>> = grammar.tokens.iter().map(|_| Vec::new()).collect();
    for (id, nonterminal) in with_ids(&grammar.written) {
        for production in &nonterminal.productions {
            let symbols = reading_symbols(production);
            for (index, symbol) in symbols.iter().enumerate() {
                if let Symbol::Token(token) = symbol {
                    let rest = symbols[index + 1..].iter().take(LONGEST_REST);
                    mentions[*token].push(Mention {
                        nonterminal: id,
                        is_first: index == 0,
                        rest: rest.copied().collect(),
                    });
                }
            }
        }
    }
    mentions
}

/// For each token, the token that closes it.
///
/// A closer comes after most mentions of its opener. Two words have to enclose a whole alternative, as in
/// `"begin" … "end"`. Two signs may also enclose a list or a nested part of an alternative, as in `NAME "(" … ")"`.
fn find_closers(grammar: &Grammar<'_>, mentions: &[Vec<Mention>]) -> Vec<Option<TokenId>> {
    let mut component_of = vec![0; grammar.written.len()];
    let components = graph::components(&call_graph(&grammar.written));
    for (index, component) in components.iter().enumerate() {
        for &member in component {
            component_of[member] = index;
        }
    }
    let is_list_or_nested = |inside: &Symbol, mention: &Mention| {
        inside.callee().is_some_and(|callee| {
            grammar.written[callee].role == Role::Repetition
                || component_of[callee] == component_of[mention.nonterminal]
        })
    };

    let find_closer = |opener: TokenId| {
        let written = written_role(grammar, opener);
        let can_open = match written {
            Some(role) => role == TokenRole::Opener,
            None => grammar.tokens[opener].literal().is_some(),
        };
        if !can_open {
            return None;
        }
        // The least key is the best: a closer that the user named, then one that encloses, then the nearest.
        let mut best: Option<((bool, bool, usize), TokenId)> = None;
        for mention in &mentions[opener] {
            for (distance, symbol) in mention.rest.iter().enumerate().skip(1) {
                let Symbol::Token(closer) = **symbol else {
                    continue;
                };
                let encloses = mention.is_enclosed_by(closer);
                let has_shape = if is_word(grammar, opener) {
                    encloses && is_word(grammar, closer)
                } else {
                    let holds_part = distance == 1 && is_list_or_nested(mention.rest[0], mention);
                    (encloses || holds_part) && !is_word(grammar, closer)
                };
                let is_named = written_role(grammar, closer) == Some(TokenRole::Closer);
                let can_close = written_role(grammar, closer).is_none()
                    && grammar.tokens[closer].literal().is_some()
                    && (has_shape || written.is_some());
                let key = (!is_named, !encloses, distance);
                let is_better = best.is_none_or(|(best_key, _)| key < best_key);
                let is_candidate = closer != opener && (can_close || is_named && has_shape)
                    || is_named && written.is_some();
                if is_better && is_candidate && is_usual_after(&mentions[opener], closer) {
                    best = Some((key, closer));
                }
            }
        }
        best.map(|(_, closer)| closer)
    };
    let mut closers: Vec<Option<TokenId>> = ids(&grammar.tokens).map(find_closer).collect();

    // A token that mostly stands without an opener, as the `;` of `"=" value ";"` does, closes nothing.
    let mut paired_mentions = vec![0; closers.len()];
    for opener in ids(&grammar.tokens) {
        if let Some(closer) = closers[opener] {
            paired_mentions[closer] += mentions[opener].len();
        }
    }
    for closer in &mut closers {
        closer.take_if(|&mut token| {
            written_role(grammar, token).is_none()
                && 2 * paired_mentions[token] <= mentions[token].len()
        });
    }
    closers
}

/// Whether `token` comes after more than half of `mentions`.
fn is_usual_after(mentions: &[Mention], token: TokenId) -> bool {
    let followed = mentions.iter().filter(|at| at.distance_to(token).is_some());
    2 * followed.count() > mentions.len()
}

/// The tokens that are written as the separator of a list, as in `item ** ","` and `item ** ("," | ";")`.
fn list_separators(grammar: &Grammar<'_>) -> TokenSet {
    let firsts = Firsts::new(&grammar.written, grammar.end());
    let mut separators = TokenSet::new(grammar.end());
    for nonterminal in grammar
        .written
        .iter()
        .filter(|helper| helper.role == Role::Loop)
    {
        for production in &nonterminal.productions {
            if let [
                _,
                Symbol::Step(Step {
                    effect: Effect::Drop,
                    ..
                }),
                _,
            ] = &production.symbols[..]
            {
                separators.add(&firsts.of(&production.symbols[..1]));
            }
        }
    }
    separators
}

/// The tokens that start another turn of a loop.
struct Turns {
    operators: TokenSet,
    separators: TokenSet,
}

impl Turns {
    /// `a ("," a)*` and `a ("+" a)*` have the same shape. The sign is taken for an operator if the loop has
    /// several signs, or if its rule is a start symbol or the operand of another such loop.
    fn new(grammar: &Grammar<'_>, analysis: &Analysis, has_operators: &[bool]) -> Self {
        let Analysis { bnf, sets, .. } = analysis;
        let mut is_operand = vec![false; bnf.len()];
        for &start in &grammar.starts {
            is_operand[start] = true;
        }
        for (_, chain) in with_ids(bnf).filter(|(id, _)| has_operators[*id]) {
            for production in &bnf[chain.owner].productions {
                if let Some(Symbol::Call(call)) = reading_symbols(production).first() {
                    is_operand[call.callee] = true;
                }
            }
        }

        let mut turns = Turns {
            operators: TokenSet::new(grammar.end()),
            separators: TokenSet::new(grammar.end()),
        };
        for (id, nonterminal) in with_ids(bnf).filter(|(id, _)| sets.is_live[*id]) {
            let mut first = TokenSet::new(grammar.end());
            for production in &nonterminal.productions {
                // Left factoring can give a tail ways out of its loop, and those are no turns.
                let is_tail = |callee: NonterminalId| bnf[callee].role == Role::Tail;
                if nonterminal.role != Role::Tail || production.callees().any(is_tail) {
                    first.add(&sets.firsts.of(&production.symbols));
                }
            }
            let is_loop = matches!(nonterminal.role, Role::Loop | Role::Tail);
            let count = first.tokens().len();
            if has_operators[id] && (!is_loop || count > 1 || is_operand[nonterminal.owner]) {
                turns.operators.add(&first);
            } else if is_loop && count <= MOST_SEPARATORS {
                turns.separators.add(&first);
            }
        }
        turns
    }
}

/// For each nonterminal, whether it is a precedence loop, what left recursion has left, or a part of the
/// second half of `a (op a)*` or `a (op rule)?`.
fn find_operator_loops(bnf: &Bnf) -> Vec<bool> {
    let mut has_operators: Vec<bool> = bnf
        .iter()
        .map(|nonterminal| matches!(nonterminal.role, Role::Operators | Role::Tail))
        .collect();
    for (rule, nonterminal) in with_ids(bnf).filter(|(_, nonterminal)| nonterminal.is_rule()) {
        for production in &nonterminal.productions {
            let [Symbol::Call(operand), Symbol::Call(rest)] = reading_symbols(production)[..]
            else {
                continue;
            };
            let (parts, last_callees) = parts_of_repetition(bnf, rest.callee);
            let ends_in_operand =
                last_callees.contains(&operand.callee) || last_callees.contains(&rule);
            if bnf[operand.callee].is_rule() && ends_in_operand {
                for part in parts {
                    has_operators[part] |= matches!(bnf[part].role, Role::Loop | Role::Optional);
                }
            }
        }
    }
    has_operators
}

/// The helpers that `whole` is made of, and the nonterminals that end the alternatives of its group.
fn parts_of_repetition(
    bnf: &Bnf,
    whole: NonterminalId,
) -> (Vec<NonterminalId>, Vec<NonterminalId>) {
    let mut parts = vec![whole];
    let mut last_callees = Vec::new();
    for index in 0..PARTS_OF_REPETITION {
        if index == parts.len() || bnf[parts[index]].is_rule() {
            break;
        }
        let part = &bnf[parts[index]];
        for production in &part.productions {
            if let (Role::Group, Some(Symbol::Call(last))) =
                (part.role, reading_symbols(production).last())
            {
                last_callees.push(last.callee);
            }
            for callee in production.callees() {
                if !bnf[callee].is_rule() && !parts.contains(&callee) {
                    parts.push(callee);
                }
            }
        }
    }
    (parts, last_callees)
}
