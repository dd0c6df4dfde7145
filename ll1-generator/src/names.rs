//! Chooses the Rust names of tokens and rules, and the spans that generated names get.
//!
//! A declared token or rule keeps its name. A literal is named after its text, so that `"+="` is
//! `Token::PlusEq`. Where two names would be the same, the later gets a number.

use crate::grammar::Grammar;
use proc_macro2::{Ident, Span};
use std::collections::HashMap;

/// The keywords that can be used as names if they are written raw, as in `r#type`.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// The names of the generated items.
pub struct Names {
    /// For each token, its variant of `Token`. A declared name keeps its span.
    pub tokens: Vec<Ident>,
    /// For each token, the constant by which generated code refers to it. It is spelt like the
    /// variant, but has the macro's span.
    pub constants: Vec<Ident>,
    /// For each declared rule, its variant of `Rule`, with the span of its declaration.
    pub rules: Vec<Ident>,
    /// For each nonterminal of the grammar as written, its function. A helper has none.
    pub functions: Vec<Option<Ident>>,
}

impl Names {
    pub fn new(grammar: &Grammar<'_>) -> Self {
        let tokens = token_variants(grammar);
        let mut constants = tokens.clone();
        for constant in &mut constants {
            constant.set_span(Span::call_site());
        }

        let declarations = &grammar.input.rules;
        let mut taken = TakenNames::default();
        let mut rules = Vec::new();
        for rule in declarations {
            let name = taken.fresh(&rule.name.text);
            rules.push(identifier(&name, rule.name.ident.span()));
        }

        let mut functions = Vec::new();
        for nonterminal in &grammar.written {
            let Some(signature) = &nonterminal.signature else {
                functions.push(None);
                continue;
            };
            let rule = &declarations[signature.declaration];
            let name = if rule.template_parameters.is_empty() {
                rules[signature.declaration].clone()
            } else {
                // Each use of a template has a function of its own: `list2`, `list3` and so on.
                identifier(&taken.fresh(&rule.name.text), Span::call_site())
            };
            functions.push(Some(name));
        }
        Names {
            tokens,
            constants,
            rules,
            functions,
        }
    }
}

/// The variant of each token. The names that the user declared are reserved first.
fn token_variants(grammar: &Grammar<'_>) -> Vec<Ident> {
    let mut taken = TakenNames::default();
    for token in &grammar.tokens {
        if let Some(name) = &token.name {
            taken.reserve(&name.text);
        }
    }
    let mut variants = Vec::new();
    for token in &grammar.tokens {
        if let Some(name) = &token.name {
            variants.push(identifier(&name.text, name.ident.span()));
            continue;
        }
        let stem = match token.literal() {
            Some(literal) => spell_out(literal),
            None => "Skip".into(),
        };
        variants.push(identifier(&taken.fresh(&stem), Span::call_site()));
    }
    variants
}

/// The names that have been given out in one namespace.
#[derive(Default)]
struct TakenNames {
    /// For each taken name, the last number that was put after it, or 1 if none has been.
    last_numbers: HashMap<String, usize>,
}

impl TakenNames {
    /// Marks `name` as taken, and says whether it was free.
    fn reserve(&mut self, name: &str) -> bool {
        self.last_numbers.insert(name.into(), 1).is_none()
    }

    /// Takes and gives `stem`, with a number from 2 up after it if it is taken already.
    fn fresh(&mut self, stem: &str) -> String {
        let Some(&last_number) = self.last_numbers.get(stem) else {
            self.reserve(stem);
            return stem.into();
        };
        let mut number = last_number + 1;
        while !self.reserve(&format!("{stem}{number}")) {
            number += 1;
        }
        self.last_numbers.insert(stem.into(), number);
        format!("{stem}{number}")
    }
}

/// A span that editors and errors place at `span`, and that lints take for generated code.
pub fn near(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// A copy of the user's `ident` that counts as generated code, but keeps its place. See [`near`].
pub fn generated(ident: &Ident) -> Ident {
    let mut ident = ident.clone();
    ident.set_span(near(ident.span()));
    ident
}

/// `text` as an identifier. A keyword is written raw, or gets a `_` if Rust does not allow that.
pub fn identifier(text: &str, span: Span) -> Ident {
    match text {
        "self" | "Self" | "super" | "crate" => Ident::new(&format!("{text}_"), span),
        "$crate" => Ident::new("crate_", span),
        _ if KEYWORDS.contains(&text) => Ident::new_raw(text, span),
        _ => Ident::new(text, span),
    }
}

/// A name in camel case for the text `literal`.
///
/// For example, `"not in"` is `NotIn`, `"+="` is `PlusEq`, and `"→"` is `U2192`. A byte that is not
/// UTF-8 is written like `XFF`, and a name that would not start with a letter gets an `N` in front.
pub fn spell_out(literal: &[u8]) -> String {
    let has_word = literal.iter().any(u8::is_ascii_alphanumeric);
    let mut name = String::new();
    let mut is_in_word = false;
    for chunk in literal.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_ascii_alphanumeric() {
                name.push(if is_in_word {
                    character
                } else {
                    character.to_ascii_uppercase()
                });
                is_in_word = true;
                continue;
            }
            is_in_word = false;
            if has_word && matches!(character, ' ' | '_') {
                continue;
            }
            match sign_name(character) {
                Some(sign) => name += sign,
                None => name += &format!("U{:04X}", u32::from(character)),
            }
        }
        for byte in chunk.invalid() {
            name += &format!("X{byte:02X}");
        }
    }
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name.insert(0, 'N');
    }
    name
}

/// The name of an ASCII punctuation character or blank.
fn sign_name(character: char) -> Option<&'static str> {
    let name = match character {
        ' ' => "Space",
        '!' => "Bang",
        '"' => "Quote",
        '#' => "Hash",
        '$' => "Dollar",
        '%' => "Percent",
        '&' => "Amp",
        '\'' => "Apostrophe",
        '(' => "LParen",
        ')' => "RParen",
        '*' => "Star",
        '+' => "Plus",
        ',' => "Comma",
        '-' => "Minus",
        '.' => "Dot",
        '/' => "Slash",
        ':' => "Colon",
        ';' => "Semi",
        '<' => "Lt",
        '=' => "Eq",
        '>' => "Gt",
        '?' => "Question",
        '@' => "At",
        '[' => "LBracket",
        '\\' => "Backslash",
        ']' => "RBracket",
        '^' => "Caret",
        '_' => "Underscore",
        '`' => "Backtick",
        '{' => "LBrace",
        '|' => "Pipe",
        '}' => "RBrace",
        '~' => "Tilde",
        '\t' => "Tab",
        '\n' => "Newline",
        '\r' => "Return",
        _ => return None,
    };
    Some(name)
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
        let mut taken = TakenNames::default();
        assert_eq!(
            ["A2", "A", "A"].map(|name| taken.fresh(name)),
            ["A2", "A", "A3"]
        );
    }
}
