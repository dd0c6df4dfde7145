//! How generated code chooses an alternative and matches a token.
//!
//! Where the next byte is enough to choose, it scans only the token that it then expects. Elsewhere,
//! and wherever modes or many keywords make the first byte say little, it scans a token and chooses on that.

use super::blocks::{Sink, Writer};
use super::patterns::TokenNumber;
use super::{Context, number};
use crate::analysis::Decision;
use crate::grammar::{NonterminalId, Production, TokenId};
use crate::lexer::{ByteFacts, ByteSet};
use crate::plan::{Block, Var};
use crate::sets::TokenSet;
use crate::syntax::ast::{Layout, Matcher};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

/// Counted in the variables of a plan, about two for each symbol.
const MOST_IN_ONE_FRAME: usize = 150;

impl Context<'_> {
    /// The facts about bytes, if this grammar decides by them.
    pub(super) fn byte_dispatch(&self) -> Option<&ByteFacts> {
        self.facts.as_ref().filter(|_| self.uses_bytes)
    }

    /// A decision on a whole token scans the one after it too. So where keywords leave many of those, a decision on a
    /// byte between them only makes for scanning twice.
    pub(super) fn can_use_bytes(&self) -> bool {
        let (Some(lexer), Some(facts)) = (self.parts.lexer, &self.facts) else {
            return false;
        };
        let [keywords] = &lexer.keywords[..] else {
            return false;
        };
        let decisions = || {
            self.parts
                .analysis
                .decisions
                .iter()
                .filter(|decision| decision.selects.len() > 1)
        };
        let need_tokens = || {
            decisions()
                .filter(|decision| first_bytes(facts, decision).is_none())
                .count()
        };
        self.parts.options.byte_dispatch
            && !(self.needs_predictor
                || lexer.has_line_starts()
                || self.parts.grammar.layout_token(Layout::Newline).is_some())
            && (keywords.all.is_empty() || 5 * need_tokens() <= decisions().count())
    }

    /// The token's text, if comparing that is the whole of scanning it.
    pub(super) fn closed_literal(&self, id: TokenId) -> Option<&[u8]> {
        let (lexer, facts, token) = (
            self.parts.lexer?,
            self.facts.as_ref()?,
            &self.parts.grammar.tokens[id],
        );
        let literal = token
            .literal()
            .filter(|_| token.attributes.extend.is_none())?;
        let has_one_spelling = !token.attributes.ignore_case
            || literal
                .iter()
                .all(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
        let state = lexer.state_after(literal, 0);
        (has_one_spelling
            && facts.is_final(state)
            && lexer.dfa.accepts[state] == Some(id)
            && lexer.dfa.looks[state].is_empty())
        .then_some(literal)
    }

    pub(super) fn first_bytes(&self, decision: &Decision) -> Option<Vec<ByteSet>> {
        first_bytes(self.byte_dispatch()?, decision)
    }

    pub(super) fn token_pattern(&self, tokens: &TokenSet) -> Option<TokenStream> {
        let names: Vec<TokenNumber> = tokens
            .tokens()
            .into_iter()
            .map(|token| self.token_number(token))
            .collect();
        (!names.is_empty()).then(|| quote!(#(__ll1::#names)|*))
    }

    /// The index of the production that the tokens from `distance` on select. A `predictor` decides what they leave open.
    pub(super) fn look_ahead(
        &self,
        decision: &Decision,
        distance: usize,
        predictor: Option<&TokenStream>,
    ) -> TokenStream {
        let chosen = decision
            .selects
            .iter()
            .enumerate()
            .map(|(index, tokens)| (tokens, number(index).into_token_stream()));
        // An external lexer's cursor cannot tell when it has to be asked.
        let at_once = predictor.filter(|_| self.input.external.is_some());
        let further = decision.further.iter().map(|(tokens, further)| {
            (
                tokens,
                at_once
                    .cloned()
                    .unwrap_or_else(|| self.look_ahead(further, distance + 1, predictor)),
            )
        });
        let (patterns, values): (Vec<_>, Vec<_>) = chosen
            .chain(further)
            .filter_map(|(tokens, value)| Some((self.token_pattern(tokens)?, value)))
            .unzip();
        let (token, otherwise) = match (distance, number(distance)) {
            (0, _) => (quote!(p.token()), quote!(usize::MAX)),
            (_, distance) => (
                quote!(p.nth(#distance)),
                predictor
                    .cloned()
                    .unwrap_or(quote!(return __ll1::Err(__ll1::Failed))),
            ),
        };
        quote!(match #token { #(#patterns => #values,)* _ => #otherwise })
    }
}

/// The first bytes of each production, if no two productions share one.
fn first_bytes(facts: &ByteFacts, decision: &Decision) -> Option<Vec<ByteSet>> {
    decision.further.is_empty().then_some(())?;
    let mut seen = ByteSet::default();
    let bytes_of = |select: &TokenSet| {
        let bytes = select
            .tokens()
            .into_iter()
            .fold(ByteSet::default(), |bytes, token| {
                bytes.or(facts.first_bytes[token])
            });
        let is_apart = seen.and(bytes).is_empty();
        seen = seen.or(bytes);
        is_apart.then_some(bytes)
    };
    decision.selects.iter().map(bytes_of).collect()
}

/// For an operator: the condition of its arm, and the check that it is not ruled out, in a function that `forbids`.
pub(super) fn guard(production: &Production, forbids: bool) -> [Option<TokenStream>; 2] {
    let Some(guard) = production.guard else {
        return [None, None];
    };
    let level = Literal::u16_unsuffixed(guard.level);
    [
        guard.has_minimum.then(|| quote!(if weakest <= #level)),
        forbids.then(
            || quote!(if ::core::mem::take(&mut forbidden) == #level { return __ll1::Err(__ll1::Failed); }),
        ),
    ]
}

impl Writer<'_> {
    pub fn choice(
        &self,
        nonterminal: NonterminalId,
        arms: &[Block],
        value: Var,
        sink: Sink,
    ) -> TokenStream {
        if self.is_type_witness {
            let arms = arms.iter().map(|arm| self.block(arm, sink, None));
            return quote!(match () { #(_ if false => { #arms })* _ => return __ll1::Err(__ll1::Failed) });
        }
        let (context, analysis) = (self.context, self.context.parts.analysis);
        let (decision, productions) = (
            &analysis.decisions[nonterminal],
            &analysis.bnf[nonterminal].productions,
        );
        let first_bytes = context.first_bytes(decision);
        let subject = match first_bytes {
            Some(_) => quote!(p.peek()),
            None if decision.further.is_empty() => quote!(p.token()),
            None => context.look_ahead(decision, 0, self.decide(value).as_ref()),
        };
        let mut cases: Vec<TokenStream> = Vec::new();
        for index in (0..arms.len()).filter(|&index| decision.default != Some(index)) {
            let (select, number) = (&decision.selects[index], number(index));
            let (pattern, known) = match (&first_bytes, &select.tokens()[..]) {
                (Some(bytes), _) => (
                    (!bytes[index].is_empty()).then(|| bytes[index].to_token_stream()),
                    None,
                ),
                _ if !decision.further.is_empty() => (Some(quote!(#number)), None),
                (_, tokens) => (
                    context.token_pattern(select),
                    (tokens.len() == 1).then(|| tokens[0]),
                ),
            };
            let [condition, check] = guard(&productions[index], self.forbids);
            // An arm that nothing selects is still written, so that its actions are checked.
            let (pattern, body) = (
                pattern.map_or(quote!(_ if false), |pattern| quote!(#pattern #condition)),
                self.arm(arms, index, nonterminal, sink, known),
            );
            cases.push(quote!(#pattern => { #check #body }));
        }
        let otherwise = decision
            .default
            .map_or(quote!(return __ll1::Err(__ll1::Failed)), |index| {
                self.arm(arms, index, nonterminal, sink, None)
            });
        quote!(match #subject { #(#cases)* _ => { #otherwise } })
    }

    /// An arm's code, or the call of the function that it has been moved to.
    fn arm(
        &self,
        arms: &[Block],
        index: usize,
        nonterminal: NonterminalId,
        sink: Sink,
        known: Option<TokenId>,
    ) -> TokenStream {
        let is_long = nonterminal == self.function.rule && !arms[index].is_short();
        if !self.function.is_inlined || !is_long {
            let body = self.block(&arms[index], sink, known);
            let is_large =
                matches!(sink, Sink::Result) && self.function.is_live.len() > MOST_IN_ONE_FRAME;
            return if is_long && is_large {
                quote!(__ll1::in_own_frame(|| { #body }))
            } else {
                body
            };
        }
        let (name, states) = (
            self.context.alternative_name(nonterminal, index),
            self.context.state_names(),
        );
        let call = quote!(Self::#name(#(#states,)* p));
        if matches!(sink, Sink::Then) {
            quote!(__ll1::Ok(then(#call?)))
        } else {
            call
        }
    }

    /// `is_known` if a decision has just scanned this very token.
    pub fn token(&self, token: TokenId, value: Var, is_known: bool) -> TokenStream {
        let (context, number) = (self.context, self.context.token_number(token));
        let matched = match (
            &context.parts.grammar.tokens[token].matcher,
            context.byte_dispatch(),
        ) {
            (Matcher::External(external), _) => {
                return self.external_token(external, number, value);
            }
            _ if is_known => quote!(p.bump()),
            (_, None) => quote!(p.expect_token(__ll1::#number)?),
            (_, Some(_)) => {
                match (
                    context.closed_literal(token).map(Literal::byte_string),
                    context.scan_name(token),
                ) {
                    (Some(literal), _) => quote!(p.expect(#literal)?),
                    (None, scan) => quote!(p.take(__ll1::#number, __ll1::#scan)?),
                }
            }
        };
        self.define(value, matched)
    }
}
