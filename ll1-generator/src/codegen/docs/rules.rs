//! Writes the summary that each rule's documentation ends with: its productions, its sets, and
//! where it looks ahead by more than one token.
//!
//! ```text
//! term = NUM
//!      | "(" expr ")"
//!
//! FIRST   NUM "("
//! FOLLOW  "+" ")" $
//! ```

use super::fenced;
use crate::analysis::{Analysis, Decision};
use crate::display_grammar::DisplayGrammar;
use crate::grammar::{Grammar, Token};
use crate::ids::with_ids;
use crate::report::cut_short;
use crate::sets::TokenSet;
use crate::syntax::ast::{Alternative, Detail, Rule};
use proc_macro2::TokenStream;
use quote::quote;

/// A set is cut short after this many tokens.
const MOST_LISTED: usize = 40;

/// A set is wrapped at about this many bytes.
const LINE_WIDTH: usize = 80;

/// Once the summary of a template has more bytes than this, it lists no further uses.
const LONGEST_TEMPLATE_SUMMARY: usize = 40 * LINE_WIDTH;

/// A `doc` attribute for each declared rule. `written` is the grammar before its rewrites.
pub fn rules(
    grammar: &Grammar<'_>,
    written: &DisplayGrammar,
    analysis: &Analysis,
) -> Vec<TokenStream> {
    let rules = &grammar.input.rules;
    let mut token_names: Vec<String> = grammar.tokens.iter().map(Token::text).collect();
    token_names.push("$".into());

    let mut summaries: Vec<String> = rules.iter().map(productions).collect();
    add_sets(&mut summaries, rules, written, &token_names);
    add_lookaheads(&mut summaries, analysis, &token_names);

    let mut attributes = Vec::new();
    for (rule, summary) in rules.iter().zip(summaries) {
        let text = format!("\n{}{}", fenced(&summary), diagram(rule, grammar));
        attributes.push(quote!(#[doc = #text]));
    }
    attributes
}

#[cfg(feature = "diagrams")]
use crate::codegen::diagrams::rule as diagram;

/// Without the feature `diagrams`, a rule has no railroad diagram.
#[cfg(not(feature = "diagrams"))]
fn diagram(_: &Rule, _: &Grammar<'_>) -> &'static str {
    ""
}

/// The rule without its actions and bindings, with one alternative on each line.
fn productions(rule: &Rule) -> String {
    let mut name = rule.name.text.clone();
    if !rule.template_parameters.is_empty() {
        let parameters = rule.template_parameters.iter();
        let parameters: Vec<&str> = parameters.map(|name| name.text.as_str()).collect();
        name += &format!("<{}>", parameters.join(", "));
    }
    let alternatives: Vec<String> = rule.alternatives.iter().map(alternative_text).collect();
    let indent = " ".repeat(name.chars().count());
    let separator = format!("\n{indent} | ");
    format!("{name} = {}", alternatives.join(&separator))
}

fn alternative_text(alternative: &Alternative) -> String {
    let symbols = alternative.text(Detail::Symbols);
    match alternative.operator {
        Some(operator) => format!(
            "#[{}({})] {symbols}",
            operator.fixity.name(),
            operator.level
        ),
        None => symbols,
    }
}

/// Appends FIRST and FOLLOW to the summary of each rule. A template gets them for each of its uses.
fn add_sets(
    summaries: &mut [String],
    rules: &[Rule],
    written: &DisplayGrammar,
    token_names: &[String],
) {
    let sets = &written.sets;
    for (id, nonterminal) in with_ids(&written.bnf) {
        let Some(signature) = &nonterminal.signature else {
            continue;
        };
        let summary = &mut summaries[signature.declaration];
        let is_template = !rules[signature.declaration].template_parameters.is_empty();
        if !is_template {
            summary.push('\n');
        } else if summary.len() <= LONGEST_TEMPLATE_SUMMARY {
            *summary += &format!("\n\n{}", nonterminal.origin.text);
        } else {
            continue;
        }
        let mut first = members(&sets.firsts.first[id], token_names);
        if sets.firsts.nullable[id] {
            first.push("ε".into());
        }
        *summary += &wrapped("FIRST ", &first);
        *summary += &wrapped("FOLLOW", &members(&sets.follow[id], token_names));
    }
}

/// Appends to the summary of each rule the places in it where one token does not decide.
fn add_lookaheads(summaries: &mut [String], analysis: &Analysis, token_names: &[String]) {
    for (nonterminal, decision) in analysis.bnf.iter().zip(&analysis.decisions) {
        let Some(signature) = &analysis.bnf[nonterminal.owner].signature else {
            continue;
        };
        let summary = &mut summaries[signature.declaration];
        for lookahead in lookaheads(decision) {
            let place = cut_short(&nonterminal.origin.text);
            let reach = match lookahead.further_tokens {
                Some(count) => format!("{} tokens", count + 1),
                None => "as far as it takes".into(),
            };
            let tokens = wrapped("    on", &members(&lookahead.first_tokens, token_names));
            let lines = format!("\n\nLOOKAHEAD in {place}: {reach}{tokens}");
            // Rewrites and templates can make several nonterminals of one place in the grammar.
            if !summary.contains(&lines) {
                *summary += &lines;
            }
        }
    }
}

/// The first tokens after which a decision has to look equally far.
struct Lookahead {
    first_tokens: TokenSet,
    /// How many more tokens the decision may look at, or `None` if there is no limit.
    further_tokens: Option<usize>,
}

/// The tokens that do not settle `decision`, grouped by how far it looks after them.
fn lookaheads(decision: &Decision) -> Vec<Lookahead> {
    let mut groups: Vec<Lookahead> = Vec::new();
    for (tokens, further) in &decision.further {
        let further_tokens = further.reach();
        match groups
            .iter_mut()
            .find(|group| group.further_tokens == further_tokens)
        {
            Some(group) => {
                group.first_tokens.add(tokens);
            }
            None => groups.push(Lookahead {
                first_tokens: tokens.clone(),
                further_tokens,
            }),
        }
    }
    groups
}

/// The names of the tokens in `set`. In a large set, a count stands for the last of them.
fn members(set: &TokenSet, token_names: &[String]) -> Vec<String> {
    let tokens = set.tokens();
    let listed = tokens.iter().take(MOST_LISTED);
    let mut names: Vec<String> = listed.map(|&token| token_names[token].clone()).collect();
    if tokens.len() > MOST_LISTED {
        names.push(format!("and {} more", tokens.len() - MOST_LISTED));
    }
    names
}

/// A new line with `title` and then `names`, continued on further lines if they are many.
fn wrapped(title: &str, names: &[String]) -> String {
    let mut lines = format!("\n{title} ");
    let mut width = title.len();
    for name in names {
        if width + name.len() > LINE_WIDTH {
            lines.push('\n');
            lines += &" ".repeat(title.len() + 1);
            width = title.len();
        }
        lines.push(' ');
        lines += name;
        width += name.len() + 1;
    }
    lines
}
