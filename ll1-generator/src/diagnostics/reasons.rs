//! Why a token is in FIRST or in FOLLOW, told in the rules as written.

use super::search::{Search, Starts};
use super::{Teacher, wording};
use crate::grammar::{NonterminalId, Role, Symbol};
use crate::sets::Position;

/// The names of the rules among `ids`.
fn rules(search: &Search<'_>, ids: impl Iterator<Item = NonterminalId>) -> Vec<String> {
    ids.filter(|&id| search.bnf[id].is_rule())
        .map(|id| search.bnf[id].origin.text.clone())
        .collect()
}

impl Teacher<'_> {
    /// `term → factor → NUM`; none if the token stands in `symbols` itself.
    pub(super) fn first_chain(
        &self,
        search: &Search<'_>,
        symbols: &[Symbol],
        starts: &Starts<'_>,
    ) -> Option<String> {
        let mut links = rules(
            search,
            starts
                .descent(symbols)
                .into_iter()
                .map(|position| position.nonterminal),
        );
        links.push(self.checked.grammar.token_text(starts.token));
        (links.len() > 1).then(|| wording::chain(&links))
    }

    /// How the token comes to follow `id`, a nonterminal of the grammar as written.
    pub(super) fn follow_reason(&self, id: NonterminalId, starts: &Starts<'_>) -> Option<String> {
        let (search, token) = (&self.written, self.checked.grammar.token_text(starts.token));
        let context = search.context(id, Some(starts))?;
        let followed = context.followed?;
        let inner = std::iter::once(id).chain(
            context.calls[..followed]
                .iter()
                .map(|call| call.nonterminal),
        );
        let mut endings = rules(search, inner);
        endings.reverse();
        let Some(&call) = context.calls.get(followed) else {
            return Some(format!(
                "{token} follows the start symbol `{}`{}",
                endings.first()?,
                ends_with(&endings)
            ));
        };
        let callee = call.production(search.bnf).symbols[call.index].callee()?;
        let through = self
            .first_chain(search, search.after(call), starts)
            .map(|chain| format!("\n  where it is in FIRST through {chain}"));
        let subject = wording::code(&search.bnf[callee].origin.text);
        if !search.bnf[callee].is_rule() {
            endings.insert(0, crate::report::cut_short(&search.bnf[callee].origin.text));
        }
        Some(format!(
            "{token} follows {subject} {}{}{}",
            self.item(call),
            through.unwrap_or_default(),
            ends_with(&endings)
        ))
    }

    /// A production with a `•` after the call.
    fn item(&self, call: Position) -> String {
        let (grammar, search) = (&self.checked.grammar, &self.written);
        let nonterminal = &search.bnf[call.nonterminal];
        if nonterminal.role == Role::Loop {
            return format!(
                "in the repetition {}",
                crate::report::cut_short(&nonterminal.origin.text)
            );
        }
        let (before, after) = call.production(search.bnf).symbols.split_at(call.index + 1);
        format!(
            "here: {} • {}",
            wording::symbols(grammar, search.bnf, before),
            wording::symbols(grammar, search.bnf, after)
        )
    }
}

/// `names` are each at the end of the one before.
fn ends_with(names: &[String]) -> String {
    match names {
        [first, .., last] => format!(
            "\n  and `{first}` can end with `{last}`: {}",
            wording::chain(names)
        ),
        _ => String::new(),
    }
}
