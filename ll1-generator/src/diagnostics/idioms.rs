//! Advice on habits from other notations that cause conflicts, and have a better spelling here.

use super::{Explainer, wording};
use crate::analysis::{Conflict, Fault};
use crate::grammar::{Nonterminal, Role, Symbol, TokenId};
use crate::report::Diagnostic;

/// A rule with this many keywords beside an identifier pattern is taken to allow them as names.
/// The advice quotes this many of them.
const FEWEST_KEYWORDS: usize = 2;

impl Explainer<'_> {
    /// Advises `a ++? ","` in place of `a ("," a)* ","?` or `a ++ "," ","?`, provided that the
    /// tokens after the list would leave it without a conflict.
    pub(super) fn trailing_separator_help(&self, conflict: &Conflict) -> Option<String> {
        let grammar = &self.checked.grammar;
        let search = &self.written;
        let nonterminal = &self.checked.analysis.bnf[conflict.nonterminal];
        if nonterminal.role != Role::Loop {
            return None;
        }
        let &[separator] = &conflict.tokens.tokens()[..] else {
            return None;
        };
        let separator_text = grammar.token_text(separator);
        let repetition = self.written_whole(nonterminal);
        let call = *search.uses[repetition].first()?;

        // An optional separator has to come right after the repetition.
        let next_symbol = search
            .after(call)
            .iter()
            .find(|symbol| reads_input(symbol))?;
        let optional = next_symbol.callee()?;
        if search.bnf[optional].origin.text != format!("{separator_text}?") {
            return None;
        }

        // The item is inside `a ++ ","`, but stands before `("," a)*`.
        let repetition_text = &search.bnf[repetition].origin.text;
        let item_text;
        let item_first;
        if let Some(text) = repetition_text.strip_suffix(&format!(" ++ {separator_text}")) {
            item_text = text.to_string();
            item_first = search.sets.firsts.first[repetition].clone();
        } else {
            let item = match search
                .before(call)
                .iter()
                .rfind(|symbol| reads_input(symbol))
            {
                Some(symbol) => std::slice::from_ref(symbol),
                None => &[],
            };
            item_text = wording::symbols(grammar, search.bnf, item);
            item_first = search.sets.firsts.of(item);
            if *repetition_text != format!("({separator_text} {item_text})*") {
                return None;
            }
        }

        // One token has to tell apart a separator, an item, and what follows the list.
        let follow = &search.sets.follow[optional];
        if follow.contains(separator) || follow.meets(&item_first) || item_first.contains(separator)
        {
            return None;
        }
        let list = wording::code(&format!("{item_text} ++? {separator_text}"));
        Some(format!("a list that may end in its separator is {list}"))
    }

    /// Advises `#[contextual]` if `conflict` is about a keyword that some rule allows as a name, as
    /// `name = ID | "get" | "set";` does.
    pub(super) fn contextual_keywords_help(&mut self, conflict: &Conflict) -> Option<String> {
        let checked = self.checked;
        for rule in &checked.grammar.written {
            if !rule.is_rule() {
                continue;
            }
            if let Some(help) = self.help_for_rule_of_names(rule, conflict) {
                return Some(help);
            }
        }
        None
    }

    /// Returns the advice on `#[contextual]` if `rule` lists an identifier pattern and keywords,
    /// and `conflict` is about one of those keywords.
    fn help_for_rule_of_names(
        &mut self,
        rule: &Nonterminal,
        conflict: &Conflict,
    ) -> Option<String> {
        let grammar = &self.checked.grammar;
        let tokens = single_token_alternatives(rule)?;
        let is_literal_in_conflict = |&token: &TokenId| {
            grammar.tokens[token].literal().is_some() && conflict.tokens.contains(token)
        };
        if !tokens.iter().any(is_literal_in_conflict) {
            return None;
        }
        for &identifier in &tokens {
            let matched = self.keywords.of(identifier);
            let mut keywords = tokens.clone();
            keywords.retain(|token| matched.contains(token));
            if keywords.len() >= FEWEST_KEYWORDS && keywords.iter().any(is_literal_in_conflict) {
                return Some(self.advice_on_keywords(rule, identifier, &keywords));
            }
        }
        None
    }

    /// Advises keeping only `identifier` in `rule`, and making `keywords` contextual.
    fn advice_on_keywords(
        &self,
        rule: &Nonterminal,
        identifier: TokenId,
        keywords: &[TokenId],
    ) -> String {
        let grammar = &self.checked.grammar;
        let mut quoted: Vec<String> = keywords[..FEWEST_KEYWORDS]
            .iter()
            .map(|&token| grammar.token_text(token))
            .collect();
        if keywords.len() > FEWEST_KEYWORDS {
            quoted.push("…".into());
        }
        format!(
            "to let a keyword be a name wherever the parser cannot take it, \
             keep just {} in `{}` and declare #[contextual] {};",
            grammar.token_text(identifier),
            rule.origin.text,
            quoted.join(", ")
        )
    }

    /// Returns an error for each `a ** b+` that has faults, and removes those from `pending`. The
    /// `+` repeats the whole list, but was probably meant to repeat the separator.
    pub(super) fn repeated_list_errors(&self, pending: &mut Vec<&Fault>) -> Vec<Diagnostic> {
        let grammar = &self.checked.grammar;
        let bnf = &self.checked.analysis.bnf;
        let mut errors = Vec::new();
        for list in &grammar.repeated_lists {
            let is_in_list = |fault: &Fault| match fault {
                Fault::Conflict(conflict) => list.parts.contains(&bnf[conflict.nonterminal].source),
                Fault::EmptyRepetition(id) => list.parts.contains(&bnf[*id].source),
                _ => false,
            };
            let count_before = pending.len();
            pending.retain(|fault| !is_in_list(fault));
            if pending.len() == count_before {
                continue;
            }

            let whole = &grammar.written[list.parts.start];
            let rule = &grammar.written[whole.owner].origin.text;
            let as_written = wording::code(&whole.origin.text);
            let as_meant = wording::code(&list.meant);
            let message = format!(
                "in `{rule}` this sign repeats the whole list, as in {as_written}, \
                 which the next token cannot decide\n\
                 help: if it is meant for the separator, put that in parentheses: {as_meant}"
            );
            errors.push(Diagnostic::new(whole.origin.place, message));
        }
        errors
    }
}

/// Whether `symbol` is a token or a call, and not a step such as an action.
fn reads_input(symbol: &Symbol) -> bool {
    !matches!(symbol, Symbol::Step(_))
}

/// If every alternative of `rule` is a single token, returns those tokens.
fn single_token_alternatives(rule: &Nonterminal) -> Option<Vec<TokenId>> {
    let mut tokens = Vec::new();
    for production in &rule.productions {
        let mut symbols = production
            .symbols
            .iter()
            .filter(|symbol| reads_input(symbol));
        let Some(Symbol::Token(token)) = symbols.next() else {
            return None;
        };
        if symbols.next().is_some() {
            return None;
        }
        tokens.push(*token);
    }
    Some(tokens)
}
