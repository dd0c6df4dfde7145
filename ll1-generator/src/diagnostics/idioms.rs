//! Habits from other notations that cause conflicts, and have a better spelling here.

use super::{Teacher, wording};
use crate::analysis::{Conflict, Fault};
use crate::grammar::{Production, Role, Symbol, TokenId};
use crate::report::Diagnostic;
use crate::syntax::ast::Matcher;

/// A rule that has this many keywords beside a pattern is taken to list them as names.
const FEWEST_KEYWORDS: usize = 2;

/// The one symbol of a production that reads input.
fn only_symbol(production: &Production) -> Option<&Symbol> {
    let mut symbols = production
        .symbols
        .iter()
        .filter(|symbol| !matches!(symbol, Symbol::Step(_)));
    symbols.next().filter(|_| symbols.next().is_none())
}

impl Teacher<'_> {
    /// `a ++? ","` for `a ("," a)* ","?`, if what comes after the list leaves that no conflict.
    pub(super) fn trailing_separator(&self, conflict: &Conflict) -> Option<String> {
        let (grammar, search, nonterminal) = (
            &self.checked.grammar,
            &self.written,
            &self.checked.analysis.bnf[conflict.nonterminal],
        );
        let &[separator] = &conflict.tokens.tokens()[..] else {
            return None;
        };
        let whole = self.whole_of(nonterminal);
        let call = *search.uses[whole]
            .first()
            .filter(|_| nonterminal.role == Role::Loop)?;
        let optional = search
            .after(call)
            .iter()
            .find(|symbol| !matches!(symbol, Symbol::Step(_)))?
            .callee()?;
        let (sign, text, follow) = (
            grammar.token_text(separator),
            &search.bnf[whole].origin.text,
            &search.sets.follow[optional],
        );
        let previous = search
            .before(call)
            .iter()
            .rfind(|symbol| !matches!(symbol, Symbol::Step(_)))
            .map_or(&[][..], std::slice::from_ref);
        let item = wording::symbols(grammar, search.bnf, previous);
        let (list, first) = match text.strip_suffix(&format!(" ++ {sign}")) {
            Some(item) => (
                format!("{item} ++? {sign}"),
                search.sets.firsts.first[whole].clone(),
            ),
            None if *text == format!("({sign} {item})*") => (
                format!("{item} ++? {sign}"),
                search.sets.firsts.of(previous),
            ),
            None => return None,
        };
        let is_sound = search.bnf[optional].origin.text == format!("{sign}?")
            && !follow.contains(separator)
            && !follow.meets(&first)
            && !first.contains(separator);
        is_sound.then(|| {
            format!(
                "a list that may end in its separator is {}",
                wording::code(&list)
            )
        })
    }

    /// `#[contextual]`, if the conflict is about keywords that a rule lists again as names.
    pub(super) fn keywords_as_names(&self, conflict: &Conflict) -> Option<String> {
        let (grammar, lexer) = (&self.checked.grammar, self.checked.lexer.as_ref()?);
        grammar.written.iter().filter(|rule| rule.is_rule()).find_map(|rule| {
            let lone = |production: &Production| match only_symbol(production)? {
                Symbol::Token(token) => Some(*token),
                _ => None,
            };
            let tokens: Vec<TokenId> = rule.productions.iter().map(lone).collect::<Option<_>>()?;
            let is_name = |token: &&TokenId| matches!(grammar.tokens[**token].matcher, Matcher::Pattern(_)) && lexer.has_keywords(**token);
            let name = grammar.token_text(*tokens.iter().find(is_name)?);
            let is_keyword = |token: &&TokenId| lexer.keywords.iter().flat_map(|it| &it.all).any(|keyword| keyword.literal == **token);
            let keywords: Vec<&TokenId> = tokens.iter().filter(is_keyword).collect();
            let is_cause = keywords.len() >= FEWEST_KEYWORDS && keywords.iter().any(|&&token| conflict.tokens.contains(token));
            let listed: Vec<String> = keywords.iter().take(FEWEST_KEYWORDS).map(|&&token| grammar.token_text(token)).collect();
            let more = if keywords.len() > FEWEST_KEYWORDS { ", …" } else { "" };
            is_cause.then(|| format!("to let a keyword be a name wherever the parser cannot take it, keep just {name} in `{}` and declare #[contextual] {}{more};", rule.origin.text, listed.join(", ")))
        })
    }

    /// One error for each `a ** b+` that has faults. Takes those out of `faults`.
    pub(super) fn repeated_lists(&self, faults: &mut Vec<&Fault>) -> Vec<Diagnostic> {
        let (grammar, bnf) = (&self.checked.grammar, &self.checked.analysis.bnf);
        let mut errors = Vec::new();
        for list in &grammar.repeated_lists {
            let count = faults.len();
            faults.retain(|fault| match fault {
                Fault::Conflict(Conflict {
                    nonterminal: id, ..
                })
                | Fault::EmptyRepetition(id) => !list.parts.contains(&bnf[*id].source),
                _ => true,
            });
            let whole = &grammar.written[list.parts.start];
            let message = format!(
                "in `{}` this sign repeats the whole list, as in {}, which the next token cannot decide\nhelp: if it is meant for the separator, put that in parentheses: {}",
                grammar.written[whole.owner].origin.text,
                wording::code(&whole.origin.text),
                wording::code(&list.meant)
            );
            errors.extend(
                (faults.len() < count).then(|| Diagnostic::new(whole.origin.place, message)),
            );
        }
        errors
    }
}
