//! The lines of a conflict's error that say why a token is in a FIRST or FOLLOW set:
//!
//! ```text
//! NUM is in FIRST through term → factor → NUM
//! "else" follows `stmt` here: "if" "(" expr ")" stmt • ("else" stmt)?
//! ```

use super::search::StartingWith;
use super::{Explainer, wording};
use crate::grammar::{NonterminalId, Role, Symbol, TokenId};
use crate::report::cut_short;
use crate::sets::Position;

impl Explainer<'_> {
    /// Returns the rules through which `symbols` start with the token of `sentences`, as in
    /// `term → factor → NUM`. Returns `None` if the token does not come through any rule.
    pub(super) fn first_chain(
        &self,
        symbols: &[Symbol],
        sentences: &StartingWith<'_>,
    ) -> Option<String> {
        let descent = sentences.descent(symbols);
        let callees: Vec<NonterminalId> = descent.iter().map(|step| step.nonterminal).collect();
        let mut links = wording::rule_names(sentences.search.bnf, &callees);
        if links.is_empty() {
            return None;
        }
        links.push(self.checked.grammar.token_text(sentences.token));
        Some(wording::chain(&links))
    }

    /// Says how `token` comes to follow `id`, which is a nonterminal of the grammar as written.
    pub(super) fn follow_reason(&self, id: NonterminalId, token: TokenId) -> Option<String> {
        let search = &self.written;
        let token_text = self.checked.grammar.token_text(token);
        let sentences = search.starting_with(token);
        let context = search.context(id, Some(&sentences))?;
        let followed_call = context.followed_call?;

        // These nonterminals all end just before the token. The outermost comes first.
        let mut ending = vec![id];
        for call in &context.calls[..followed_call] {
            ending.push(call.nonterminal);
        }
        ending.reverse();
        let mut ending_names = wording::rule_names(search.bnf, &ending);

        let Some(&call) = context.calls.get(followed_call) else {
            let start = ending_names.first()?;
            let ends_with = ends_with_line(&ending_names);
            return Some(format!(
                "{token_text} follows the start symbol `{start}`{ends_with}"
            ));
        };

        let callee_id = call.production(search.bnf).symbols[call.index].callee()?;
        let callee = &search.bnf[callee_id];
        let mut reason = format!(
            "{token_text} follows {} {}",
            wording::code(&callee.origin.text),
            self.place_after(call)
        );
        if let Some(chain) = self.first_chain(search.after(call), &sentences) {
            reason += &format!("\n  where it is in FIRST through {chain}");
        }
        // The chain has to begin with the callee, even if that is a helper and so has no name.
        if !callee.is_rule() {
            ending_names.insert(0, cut_short(&callee.origin.text));
        }
        reason += &ends_with_line(&ending_names);
        Some(reason)
    }

    /// Describes the place just after `call`, mostly by quoting its production with a `•` there.
    fn place_after(&self, call: Position) -> String {
        let grammar = &self.checked.grammar;
        let bnf = &grammar.written;
        let caller = &bnf[call.nonterminal];
        // The productions of a loop do not look like anything that the user wrote.
        if caller.role == Role::Loop {
            return format!("in the repetition {}", cut_short(&caller.origin.text));
        }
        let (before, after) = call.production(bnf).symbols.split_at(call.index + 1);
        format!(
            "here: {} • {}",
            wording::symbols(grammar, bnf, before),
            wording::symbols(grammar, bnf, after)
        )
    }
}

/// Returns a further line which says that the first of `names` can end with the last, or nothing
/// for fewer than two names. Each of `names` can come at the end of the name before it.
fn ends_with_line(names: &[String]) -> String {
    let [first, .., last] = names else {
        return String::new();
    };
    let chain = wording::chain(names);
    format!("\n  and `{first}` can end with `{last}`: {chain}")
}
