//! The documentation of generated items. The user's text stands in code fences, so it stays text.

use crate::analysis::Analysis;
use crate::display_grammar::DisplayGrammar;
use crate::grammar::{Grammar, Token};
use crate::ids::with_ids;
use crate::report::{cut_short, quoted, visible};
use crate::sets::TokenSet;
use crate::syntax::Attributes;
use crate::syntax::ast::{Alternative, Detail, Matcher, Rule};
use proc_macro2::TokenStream;
use quote::quote;

/// A set is cut short after this many tokens.
const MOST_LISTED: usize = 40;
const LINE_WIDTH: usize = 80;

pub fn own_or(attributes: &Attributes, otherwise: &str) -> TokenStream {
    let docs = &attributes.docs;
    if docs.is_empty() {
        quote!(#[doc = #otherwise])
    } else {
        quote!(#(#[#docs])*)
    }
}

/// A doc comment up to its first block of code, for a second place where that must not be run again.
pub fn without_examples(attributes: &Attributes) -> TokenStream {
    let is_prose = |doc: &&TokenStream| {
        !["```", "~~~", "\"     ", "include_str"]
            .iter()
            .any(|sign| doc.to_string().contains(sign))
    };
    let docs = attributes.docs.iter().take_while(is_prose);
    quote!(#(#[#docs])*)
}

pub fn fenced(text: &str) -> String {
    let longest_run = text
        .split(|c: char| c != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

/// A type without the blanks that the compiler may print between its tokens.
pub fn tidy(ty: &str) -> String {
    [
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ,", ","),
        ("& ", "&"),
        (" :: ", "::"),
    ]
    .iter()
    .fold(ty.into(), |text: String, (old, new)| text.replace(old, new))
}

pub fn token(token: &Token) -> TokenStream {
    let matched = match (&token.matcher, token.literal()) {
        (Matcher::Pattern(pattern), _) => format!("r\"{}\"", visible(pattern.as_bytes())),
        (_, Some(literal)) => quoted(literal),
        _ => token.text(),
    };
    let contextual = if token.is_contextual() {
        "#[contextual] "
    } else {
        ""
    };
    let condition = token.condition().map_or(String::new(), |code| {
        format!("#[when({})] ", cut_short(&code.text))
    });
    let matched = format!("{contextual}{condition}{matched}");
    let (own, matched) = (&token.attributes.docs, format!("\n{}", fenced(&matched)));
    quote!(#(#[#own])* #[doc = #matched])
}

/// For each declared rule: its productions, its sets and its lookahead.
pub fn rules(
    grammar: &Grammar<'_>,
    view: &DisplayGrammar,
    analysis: &Analysis,
) -> Vec<TokenStream> {
    let (rules, texts): (_, Vec<String>) = (
        &grammar.input.rules,
        grammar
            .tokens
            .iter()
            .map(Token::text)
            .chain(["$".into()])
            .collect(),
    );
    let mut tables: Vec<String> = rules.iter().map(productions).collect();
    for (id, nonterminal) in with_ids(&view.bnf) {
        let Some(signature) = &nonterminal.signature else {
            continue;
        };
        let table = &mut tables[signature.declaration];
        let is_template = !rules[signature.declaration].template_parameters.is_empty();
        if is_template && table.len() > MOST_LISTED * LINE_WIDTH {
            continue;
        }
        *table += &if is_template {
            format!("\n\n{}", nonterminal.origin.text)
        } else {
            "\n".into()
        };
        *table += &listed(
            "FIRST ",
            &view.sets.firsts.first[id],
            view.sets.firsts.nullable[id],
            &texts,
        );
        *table += &listed("FOLLOW", &view.sets.follow[id], false, &texts);
    }
    for (nonterminal, decision) in analysis.bnf.iter().zip(&analysis.decisions) {
        let Some(signature) = &analysis.bnf[nonterminal.owner].signature else {
            continue;
        };
        let mut by_reach: Vec<(Option<usize>, TokenSet)> = Vec::new();
        for (tokens, further) in &decision.further {
            match by_reach.iter_mut().find(|known| known.0 == further.reach()) {
                Some(known) => _ = known.1.add(tokens),
                None => by_reach.push((further.reach(), tokens.clone())),
            }
        }
        for (reach, tokens) in by_reach {
            let reach = reach.map_or("as far as it takes".into(), |count| {
                format!("{} tokens", count + 1)
            });
            let lines = format!(
                "\n\nLOOKAHEAD in {}: {reach}{}",
                cut_short(&nonterminal.origin.text),
                listed("    on", &tokens, false, &texts)
            );
            let table = &mut tables[signature.declaration];
            table.extend((!table.contains(&lines)).then_some(lines));
        }
    }
    let document = |(rule, table): (&Rule, String)| {
        let table = format!("\n{}", fenced(&table));
        #[cfg(not(feature = "diagrams"))]
        let _ = rule;
        #[cfg(feature = "diagrams")]
        let table = table + &super::diagrams::rule(rule, grammar);
        quote!(#[doc = #table])
    };
    rules.iter().zip(tables).map(document).collect()
}

fn productions(rule: &Rule) -> String {
    let parameters: Vec<&str> = rule
        .template_parameters
        .iter()
        .map(|name| name.text.as_str())
        .collect();
    let name = if parameters.is_empty() {
        rule.name.text.clone()
    } else {
        format!("{}<{}>", rule.name.text, parameters.join(", "))
    };
    let text = |alternative: &Alternative| match alternative.operator {
        Some(operator) => {
            format!(
                "#[{}({})] {}",
                operator.fixity.name(),
                operator.level,
                alternative.text(Detail::Symbols)
            )
        }
        None => alternative.text(Detail::Symbols),
    };
    let alternatives: Vec<String> = rule.alternatives.iter().map(text).collect();
    format!(
        "{name} = {}",
        alternatives.join(&format!("\n{} | ", " ".repeat(name.chars().count())))
    )
}

fn listed(title: &str, set: &TokenSet, has_epsilon: bool, texts: &[String]) -> String {
    let tokens = set.tokens();
    let more =
        (tokens.len() > MOST_LISTED).then(|| format!("and {} more", tokens.len() - MOST_LISTED));
    let (mut lines, mut width) = (format!("\n{title} "), title.len());
    for name in tokens
        .iter()
        .take(MOST_LISTED)
        .map(|&token| texts[token].as_str())
        .chain(more.as_deref())
        .chain(has_epsilon.then_some("ε"))
    {
        if width + name.len() > LINE_WIDTH {
            lines += "\n       ";
            width = title.len();
        }
        lines.push(' ');
        lines += name;
        width += name.len() + 1;
    }
    lines
}
