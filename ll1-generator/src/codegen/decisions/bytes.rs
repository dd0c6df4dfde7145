//! Finds where a single byte can stand for a whole token.
//!
//! In JSON, `"` can only start a string and `[` can only start an array. So the parser can choose an
//! alternative by the next byte, and then scan only the token that it expects. That does not work
//! where two alternatives start with the same byte, as a keyword and an identifier do.

use crate::analysis::Decision;
use crate::codegen::Context;
use crate::grammar::TokenId;
use crate::lexer::{ByteFacts, ByteSet};
use crate::syntax::ast::Layout;

/// A grammar with keywords decides by bytes if at most one in so many of its decisions needs a
/// whole token.
const DECISIONS_PER_TOKEN_DECISION: usize = 5;

impl Context<'_> {
    /// The facts about bytes, if this grammar decides by bytes.
    pub(in crate::codegen) fn byte_dispatch(&self) -> Option<&ByteFacts> {
        if self.uses_bytes {
            self.facts.as_ref()
        } else {
            None
        }
    }

    /// Whether deciding by bytes is both correct and worthwhile for this grammar.
    pub(in crate::codegen) fn can_use_bytes(&self) -> bool {
        let (Some(lexer), Some(facts)) = (self.parts.lexer, &self.facts) else {
            return false;
        };
        // The lexer has one list of keywords for each mode, and bytes only serve with one mode.
        let [keywords] = &lexer.keywords[..] else {
            return false;
        };
        let tokens_depend_on_place = self.needs_predictor
            || lexer.has_line_starts()
            || self.parts.grammar.layout_token(Layout::Newline).is_some();
        if !self.parts.options.byte_dispatch || tokens_depend_on_place {
            return false;
        }
        keywords.all.is_empty() || self.has_few_token_decisions(facts)
    }

    /// Whether nearly all decisions can be made on a byte.
    ///
    /// A decision on a whole token scans the token after it too. So where there are many such
    /// decisions, a decision on a byte between them only leads to scanning a token twice.
    fn has_few_token_decisions(&self, facts: &ByteFacts) -> bool {
        let mut decision_count = 0;
        let mut token_decision_count = 0;
        for decision in &self.parts.analysis.decisions {
            if decision.selects.len() > 1 {
                decision_count += 1;
                if distinct_first_bytes(facts, decision).is_none() {
                    token_decision_count += 1;
                }
            }
        }
        token_decision_count * DECISIONS_PER_TOKEN_DECISION <= decision_count
    }

    /// The first bytes of each production, if `decision` is made on a byte.
    pub(in crate::codegen) fn first_bytes(&self, decision: &Decision) -> Option<Vec<ByteSet>> {
        distinct_first_bytes(self.byte_dispatch()?, decision)
    }

    /// The text of the token `id`, if comparing the input with that text is all it takes to scan
    /// the token. That holds for a literal with one spelling that begins no longer token.
    pub(in crate::codegen) fn closed_literal(&self, id: TokenId) -> Option<&[u8]> {
        let lexer = self.parts.lexer?;
        let facts = self.facts.as_ref()?;
        let token = &self.parts.grammar.tokens[id];
        let literal = token.literal()?;
        if token.attributes.extend.is_some() {
            return None;
        }
        let has_no_case = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphabetic();
        if token.attributes.ignore_case && !literal.iter().all(has_no_case) {
            return None;
        }
        let state = lexer.state_after(literal, 0);
        let is_closed = facts.is_final(state)
            && lexer.dfa.accepts[state] == Some(id)
            && lexer.dfa.looks[state].is_empty();
        is_closed.then_some(literal)
    }
}

/// The first bytes of each production of `decision`, if one token settles the decision and no two
/// productions share a first byte.
fn distinct_first_bytes(facts: &ByteFacts, decision: &Decision) -> Option<Vec<ByteSet>> {
    if !decision.further.is_empty() {
        return None;
    }
    let mut by_production = Vec::new();
    let mut taken = ByteSet::default();
    for select in &decision.selects {
        let mut bytes = ByteSet::default();
        for token in select.tokens() {
            bytes = bytes.or(facts.first_bytes[token]);
        }
        if !taken.and(bytes).is_empty() {
            return None;
        }
        taken = taken.or(bytes);
        by_production.push(bytes);
    }
    Some(by_production)
}
