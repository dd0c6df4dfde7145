//! Rust names for tokens and rules.

use crate::grammar::{Grammar, Token};
use proc_macro2::{Ident, Span};
use std::collections::HashMap;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for gen if \
    impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof unsafe \
    unsized use virtual where while yield";

const SIGNS: &str = "!Bang \"Quote #Hash $Dollar %Percent &Amp 'Apostrophe (LParen )RParen *Star +Plus ,Comma -Minus .Dot /Slash \
    :Colon ;Semi <Lt =Eq >Gt ?Question @At [LBracket \\Backslash ]RBracket ^Caret _Underscore `Backtick {LBrace |Pipe }RBrace \
    ~Tilde \tTab \nNewline \rReturn";

pub struct Names {
    /// The variant of each token, with the span of its name.
    pub tokens: Vec<Ident>,
    /// The constant of each token, for generated code alone.
    pub constants: Vec<Ident>,
    /// The variant of each declared rule, likewise.
    pub rules: Vec<Ident>,
    /// The function of each nonterminal as written that is a rule.
    pub functions: Vec<Option<Ident>>,
}

impl Names {
    pub fn new(grammar: &Grammar<'_>) -> Self {
        let mut taken = HashMap::new();
        for name in grammar
            .tokens
            .iter()
            .filter_map(|token| token.name.as_ref())
        {
            taken.insert(name.text.clone(), 1);
        }
        let variant = |token: &Token| match &token.name {
            Some(name) => identifier(&name.text, name.ident.span()),
            None => identifier(
                &fresh(
                    &token.literal().map_or("Skip".into(), spell_out),
                    &mut taken,
                ),
                Span::call_site(),
            ),
        };
        let tokens: Vec<Ident> = grammar.tokens.iter().map(variant).collect();
        let constants = tokens
            .iter()
            .cloned()
            .map(|mut name| {
                name.set_span(Span::call_site());
                name
            })
            .collect();
        let (declared, mut taken) = (&grammar.input.rules, HashMap::new());
        let rules: Vec<Ident> = declared
            .iter()
            .map(|rule| identifier(&fresh(&rule.name.text, &mut taken), rule.name.ident.span()))
            .collect();
        let mut function = |declaration: usize| match &declared[declaration] {
            rule if rule.template_parameters.is_empty() => rules[declaration].clone(),
            template => identifier(&fresh(&template.name.text, &mut taken), Span::call_site()),
        };
        let functions = grammar
            .written
            .iter()
            .map(|nonterminal| Some(function(nonterminal.signature.as_ref()?.declaration)))
            .collect();
        Names {
            tokens,
            constants,
            rules,
            functions,
        }
    }
}

/// `name`, with a number after it if it is taken.
fn fresh(name: &str, taken: &mut HashMap<String, usize>) -> String {
    let mut count = taken.get(name).map_or(1, |count| count + 1);
    while count > 1 && taken.insert(format!("{name}{count}"), 1).is_some() {
        count += 1;
    }
    taken.insert(name.into(), count);
    if count == 1 {
        name.into()
    } else {
        format!("{name}{count}")
    }
}

/// A span that editors and errors place at `span`, and that lints take for generated code.
pub fn near(span: Span) -> Span {
    Span::call_site().located_at(span)
}

pub fn generated(ident: &Ident) -> Ident {
    let mut ident = ident.clone();
    ident.set_span(near(ident.span()));
    ident
}

pub fn identifier(text: &str, span: Span) -> Ident {
    match text {
        "self" | "Self" | "super" | "crate" => Ident::new(&format!("{text}_"), span),
        "$crate" => Ident::new("crate_", span),
        _ if KEYWORDS.split(' ').any(|keyword| keyword == text) => Ident::new_raw(text, span),
        _ => Ident::new(text, span),
    }
}

/// `"not in"` is `NotIn`, `"+="` is `PlusEq`, and `"→"` is `U2192`.
pub fn spell_out(literal: &[u8]) -> String {
    let (mut name, mut is_in_word) = (String::new(), false);
    let has_word = literal.iter().any(u8::is_ascii_alphanumeric);
    for chunk in literal.utf8_chunks() {
        for c in chunk.valid().chars() {
            match SIGNS.split(' ').find_map(|entry| entry.strip_prefix(c)) {
                _ if c.is_ascii_alphanumeric() => name.push(if is_in_word {
                    c
                } else {
                    c.to_ascii_uppercase()
                }),
                _ if matches!(c, ' ' | '_') && has_word => {}
                _ if c == ' ' => name += "Space",
                Some(sign) => name += sign,
                None => name += &format!("U{:04X}", u32::from(c)),
            }
            is_in_word = c.is_ascii_alphanumeric();
        }
        name.extend(chunk.invalid().iter().map(|byte| format!("X{byte:02X}")));
    }
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("N{name}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_spelt_out_and_clashes_numbered() {
        assert_eq!(
            ["not in", "+=", "→", "2d"].map(|text| spell_out(text.as_bytes())),
            ["NotIn", "PlusEq", "U2192", "N2d"]
        );
        let taken = &mut HashMap::new();
        assert_eq!(
            ["A2", "A", "A"].map(|name| fresh(name, taken)),
            ["A2", "A", "A3"]
        );
    }
}
