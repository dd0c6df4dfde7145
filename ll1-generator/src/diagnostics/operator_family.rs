//! Finds the operators of a rule, whether they stand in the rule or in rules that it only calls.
//!
//! In `e = add | atom; add = e "+" e; atom = "-" e | N;` the alternatives `add` and `atom` do
//! nothing but call another rule. The *family* of `e` is its alternatives with such calls replaced
//! by the alternatives of the callee: `e "+" e`, `"-" e` and `N`. A callee that leads to no
//! operator is left as it is. An operand may also be written as an *alias* of the rule, such as
//! `left` in `left = e;`.
//!
//! A member that ends with an operand and a member that starts with one make a text ambiguous,
//! unless both have levels: `- 1 + 2` is `(- 1) + 2` and `- (1 + 2)`. Both `#[lookahead(*)]` and
//! `#[greedy]` take the second reading.

use super::example::{MOST_DERIVED, spell, spell_grouped};
use crate::checked::Checked;
use crate::grammar::{Bnf, NonterminalId, Production, Role, Symbol};
use crate::graph;
use crate::report::cut_short;
use crate::rewrite::fixity_by_shape;
use crate::sets::Position;
use crate::sets::shortest::Shortest;
use crate::syntax::ast::Fixity;

/// Through how many aliases an operand is followed. Aliases can form a cycle.
const MOST_ALIASES: usize = 8;
/// How many rules and groups are searched for the operators of one rule.
const MOST_SEARCHED: usize = 500;

/// The alternatives of a rule of the written grammar, with the operators brought up into it.
pub struct Family<'a> {
    pub checked: &'a Checked<'a>,
    pub rule: NonterminalId,
    /// The alternatives, in order.
    pub members: Vec<Member<'a>>,
    /// The rules and groups whose alternatives have been brought up.
    pub opened: Vec<NonterminalId>,
    /// The nonterminals among `opened` that the rule itself calls.
    pub replaced: Vec<NonterminalId>,
}

/// One alternative of a family.
pub struct Member<'a> {
    pub production: &'a Production,
    /// The rule or group in which it is written.
    pub home: NonterminalId,
    /// The kind of operator whose shape it has. Every infix operator is `Fixity::Left`.
    pub fixity: Option<Fixity>,
    /// The index of the operand that it starts with.
    pub left_operand: Option<usize>,
    /// The index of the operand that it can end with. An operand inside a group, or one with a
    /// `#[level]`, has none.
    pub right_operand: Option<usize>,
}

/// Two operators that both claim the operand between them.
pub struct Pair<'f> {
    before: &'f Member<'f>,
    pub after: &'f Member<'f>,
}

/// A text with a pair of operators, and the same text with parentheses that show how it is read.
pub struct Reading {
    pub text: String,
    pub grouped: String,
}

impl<'a> Family<'a> {
    pub fn new(checked: &'a Checked<'a>, rule: NonterminalId) -> Self {
        let mut family = Family {
            checked,
            rule,
            members: Vec::new(),
            opened: Vec::new(),
            replaced: Vec::new(),
        };
        let to_open = family.ways_to_operators();
        let bnf = &checked.grammar.written;
        // The productions that are still to be looked at, with the next one on top.
        let mut work: Vec<Position> = starts_of(bnf, rule).rev().collect();
        while let Some(start) = work.pop() {
            match lone_callee(start.production(bnf)) {
                Some(callee) if family.opened.contains(&callee) => {}
                Some(callee) if callee != rule && to_open.contains(&callee) => {
                    family.opened.push(callee);
                    if start.nonterminal == rule {
                        family.replaced.push(callee);
                    }
                    work.extend(starts_of(bnf, callee).rev());
                }
                _ => family.members.push(family.member_at(start)),
            }
        }
        family
    }

    /// Finds a pair that is read in a way that its author is unlikely to have meant: an infix
    /// operator after another infix operator, or after a sign such as `"-"`.
    ///
    /// The other pairs are read by the common conventions. A postfix operator binds tightest, and a
    /// longer form such as `"fn" ID e` reaches as far as it can.
    pub fn misleading_pair(&self) -> Option<Pair<'_>> {
        let after = self.members.iter().find(|member| member.is_infix())?;
        let mut open_ended = self.members.iter().filter(|member| member.is_open_ended());
        let infix = open_ended.clone().rfind(|member| member.is_infix());
        let before = infix.or_else(|| open_ended.find(|member| member.is_sign()))?;
        Some(Pair { before, after })
    }

    /// Finds any pair that no levels settle, and prefers a misleading pair.
    pub fn ambiguous_pair(&self) -> Option<Pair<'_>> {
        if let Some(pair) = self.misleading_pair() {
            return Some(pair);
        }
        let members = &self.members;
        Some(Pair {
            before: members.iter().find(|member| member.is_open_ended())?,
            after: members
                .iter()
                .find(|member| member.left_operand.is_some())?,
        })
    }

    /// Writes a shortest text with `pair`. `shortest` is for the written grammar.
    pub fn reading(&self, pair: &Pair<'_>, shortest: &Shortest<'_>) -> Reading {
        let before = &pair.before.production.symbols;
        let operand = pair.before.right_operand.unwrap_or(before.len());
        let mut outer = Vec::new();
        shortest.write(&before[..operand], &mut outer, MOST_DERIVED);
        let mut inner = Vec::new();
        shortest.write(&pair.after.production.symbols, &mut inner, MOST_DERIVED);
        Reading {
            text: cut_short(&spell(self.checked, &[&outer[..], &inner[..]].concat())),
            grouped: cut_short(&spell_grouped(self.checked, &outer, &inner)),
        }
    }

    /// Lists the nonterminals that have an operator of the rule, or lead to one by lone calls.
    fn ways_to_operators(&self) -> Vec<NonterminalId> {
        let bnf = &self.checked.grammar.written;
        // The nodes of this search are indices into `reached`.
        let mut reached = vec![self.rule];
        let mut callers: Vec<Vec<usize>> = vec![Vec::new()];
        let mut with_operators = Vec::new();
        let mut node = 0;
        while node < reached.len().min(MOST_SEARCHED) {
            for start in starts_of(bnf, reached[node]) {
                let Some(callee) = lone_callee(start.production(bnf)) else {
                    if self.member_at(start).fixity.is_some() {
                        with_operators.push(node);
                    }
                    continue;
                };
                if let Some(known) = reached.iter().position(|&id| id == callee) {
                    callers[known].push(node);
                } else if can_be_opened(bnf, callee) {
                    reached.push(callee);
                    callers.push(vec![node]);
                }
            }
            node += 1;
        }
        let leads_to_operator = graph::reachable(&callers, with_operators);
        let nodes = (0..reached.len()).filter(|&node| leads_to_operator[node]);
        nodes.map(|node| reached[node]).collect()
    }

    /// Describes the production at `start` as an alternative of the rule.
    fn member_at(&self, start: Position) -> Member<'a> {
        let bnf = &self.checked.grammar.written;
        // The rewrites keep each nonterminal's number, and whether it is nullable.
        let firsts = &self.checked.analysis.sets.firsts;
        let production = start.production(bnf);
        let symbols = &production.symbols;

        let mut left_operand = None;
        let mut right_operand = None;
        if let Some((&first, later)) = production.reading_indices().split_first() {
            if !later.is_empty() && self.is_operand(&symbols[first]) {
                left_operand = Some(first);
            }
            right_operand = later.iter().copied().rfind(|&index| {
                self.is_operand(&symbols[index]) && firsts.is_nullable(&symbols[index + 1..])
            });
        }
        let by_shape = fixity_by_shape(bnf, &firsts.nullable, self.rule, start);
        let has_right =
            right_operand.is_some() || matches!(by_shape, Some(Fixity::Left | Fixity::Prefix));
        let fixity = match (left_operand.is_some(), has_right) {
            (true, true) => Some(Fixity::Left),
            (true, false) => Some(Fixity::Postfix),
            (false, true) => Some(Fixity::Prefix),
            (false, false) => None,
        };
        Member {
            production,
            home: start.nonterminal,
            fixity,
            left_operand,
            right_operand,
        }
    }

    /// Whether `symbol` calls the rule or an alias of it, without a `#[level]`.
    fn is_operand(&self, symbol: &Symbol) -> bool {
        let bnf = &self.checked.grammar.written;
        let mut callee = plain_callee(symbol);
        for _ in 0..MOST_ALIASES {
            let Some(id) = callee else { break };
            if id == self.rule {
                return true;
            }
            callee = match &bnf[id].productions[..] {
                [only] if bnf[id].is_rule() => lone_callee(only),
                _ => None,
            };
        }
        false
    }
}

impl Member<'_> {
    /// Whether it has the shape of an operator, but no attribute that gives it a level.
    pub fn lacks_level(&self) -> bool {
        self.fixity.is_some() && self.production.operator.is_none()
    }

    /// Whether it is a prefix operator of one element, such as `"-" e` or `("-" | "!") e`.
    pub fn is_sign(&self) -> bool {
        self.fixity == Some(Fixity::Prefix)
            && self.right_operand.is_some()
            && self.production.reading_indices().len() == 2
    }

    pub fn is_infix(&self) -> bool {
        self.fixity == Some(Fixity::Left)
    }

    /// Whether it can end with an operand that no level bounds.
    fn is_open_ended(&self) -> bool {
        self.lacks_level() && self.right_operand.is_some()
    }
}

/// The nonterminal that `production` calls, if it reads nothing else.
pub fn lone_callee(production: &Production) -> Option<NonterminalId> {
    match production.reading_indices()[..] {
        [only] => plain_callee(&production.symbols[only]),
        _ => None,
    }
}

/// The nonterminal that `symbol` calls, unless the call has a `#[level]`.
fn plain_callee(symbol: &Symbol) -> Option<NonterminalId> {
    match symbol {
        Symbol::Call(call) if call.written_level.is_none() => Some(call.callee),
        _ => None,
    }
}

/// Whether the alternatives of `id` could move into a caller. Those of a rule with operators of its
/// own, or with parameters, could not.
fn can_be_opened(bnf: &Bnf, id: NonterminalId) -> bool {
    let nonterminal = &bnf[id];
    let starts_with_itself = |production: &Production| {
        production
            .head()
            .and_then(|index| production.symbols[index].callee())
            == Some(id)
    };
    matches!(nonterminal.role, Role::Rule | Role::Group)
        && nonterminal.parameters().is_empty()
        && !nonterminal.has_operators()
        && !nonterminal.productions.iter().any(starts_with_itself)
}

/// The start of each production of `id`.
fn starts_of(bnf: &Bnf, id: NonterminalId) -> impl DoubleEndedIterator<Item = Position> + use<> {
    (0..bnf[id].productions.len()).map(move |alternative| Position::start_of(id, alternative))
}
