//! Finds the start symbols for which `prefix` and streams can evaluate every `#[when]` in advance.
//!
//! Those two find out how far a rule goes before they run any of its actions. They can ask a
//! condition that reads a state, if the answer cannot change before the token is reached. So in
//! `item = "unit" name:ID { units.push(name) } ";" | ID UNIT*` the conditions are *stable*: only a
//! `";"` comes after the action. In `item = name:ID { units.push(name) } UNIT*` they are not.

use super::Context;
use crate::grammar::{NonterminalId, Production, Symbol, TokenId};

/// What can happen while some symbols are parsed.
#[derive(Clone, Copy, Default, PartialEq)]
struct Effects {
    /// Some code mentions a state that a condition reads.
    changes: bool,
    /// Some token depends on such a condition.
    depends: bool,
    /// Such a token can come after such code.
    depends_after_change: bool,
}

impl Effects {
    /// The effects of these symbols followed by the `later` ones.
    fn then(self, later: Effects) -> Effects {
        let mut both = self.or(later);
        both.depends_after_change |= self.changes && later.depends;
        both
    }

    /// The effects of a choice.
    fn or(self, other: Effects) -> Effects {
        Effects {
            changes: self.changes || other.changes,
            depends: self.depends || other.depends,
            depends_after_change: self.depends_after_change || other.depends_after_change,
        }
    }
}

impl Context<'_> {
    /// Whether no action of `rule` can change a condition for a later token of that rule.
    pub(super) fn has_stable_conditions(&self, rule: NonterminalId) -> bool {
        let bnf = &self.parts.grammar.written;
        let mut effects = vec![Effects::default(); bnf.len()];
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for (index, nonterminal) in bnf.iter().enumerate().rev() {
                for production in &nonterminal.productions {
                    let grown = effects[index].or(self.effects_of(production, &effects));
                    has_grown |= grown != effects[index];
                    effects[index] = grown;
                }
            }
        }
        !effects[rule.0].depends_after_change
    }

    /// The effects of `production`, given those of the nonterminals as far as they are known.
    fn effects_of(&self, production: &Production, of_nonterminals: &[Effects]) -> Effects {
        let mut effects = Effects::default();
        for symbol in &production.symbols {
            // The arguments of a call are evaluated before the callee runs.
            if let Some(code) = symbol.code() {
                effects.changes |= self.may_change_conditions(code);
            }
            effects = effects.then(match symbol {
                Symbol::Token(token) => Effects {
                    depends: self.depends_on_state(*token),
                    ..Effects::default()
                },
                Symbol::Call(call) => of_nonterminals[call.callee.0],
                Symbol::Step(_) => Effects::default(),
            });
        }
        effects
    }

    /// Whether a state has a say in whether some text is `token`.
    fn depends_on_state(&self, token: TokenId) -> bool {
        let tokens = &self.parts.grammar.tokens;
        let Some(lexer) = self.parts.lexer else {
            return true;
        };
        if !lexer.has_fixed_boundaries {
            return true;
        }
        lexer.candidates.lists.iter().any(|candidates| {
            candidates.contains(&token) && candidates.iter().any(|&id| lexer.is_guessed(id, tokens))
        })
    }
}
