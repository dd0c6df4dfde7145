//! Writes the documentation of generated items.
//!
//! Text from the user's grammar always stands in a code fence, so that Markdown leaves it as it is.

mod rules;

pub use rules::rules;

use crate::grammar::Token;
use crate::report::{cut_short, quoted, visible};
use crate::syntax::Attributes;
use crate::syntax::ast::Matcher;
use proc_macro2::TokenStream;
use quote::quote;

/// What shows that the tokens of a `doc` attribute may begin a block of code: a fence, an indented
/// line, or an included file.
const SIGNS_OF_CODE: [&str; 4] = ["```", "~~~", "\"     ", "include_str"];

/// The user's doc comment, or the text `default` if there is none.
pub fn own_or(attributes: &Attributes, default: &str) -> TokenStream {
    let docs = &attributes.docs;
    if docs.is_empty() {
        quote!(#[doc = #default])
    } else {
        quote!(#(#[#docs])*)
    }
}

/// The user's doc comment up to its first block of code. This is for a second copy of the comment,
/// whose examples must not be run as tests again.
pub fn without_examples(attributes: &Attributes) -> TokenStream {
    let prose = attributes.docs.iter().take_while(|doc| {
        let line = doc.to_string();
        !SIGNS_OF_CODE.iter().any(|sign| line.contains(sign))
    });
    quote!(#(#[#prose])*)
}

/// `text` in a code fence that is longer than any run of backticks in it.
pub fn fenced(text: &str) -> String {
    let runs = text.split(|character| character != '`');
    let longest_run = runs.map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}

/// The type `ty` without the blanks that the compiler may print between its tokens.
pub fn tidy(ty: &str) -> String {
    ty.replace(" <", "<")
        .replace("< ", "<")
        .replace(" >", ">")
        .replace(" ,", ",")
        .replace("& ", "&")
        .replace(" :: ", "::")
}

/// The documentation of a token's variant: the user's doc comment, and then what the token matches.
pub fn token(token: &Token) -> TokenStream {
    let mut definition = String::new();
    if token.is_contextual() {
        definition += "#[contextual] ";
    }
    if let Some(condition) = token.condition() {
        definition += &format!("#[when({})] ", cut_short(&condition.text));
    }
    definition += &match (&token.matcher, token.literal()) {
        (Matcher::Pattern(pattern), _) => format!("r\"{}\"", visible(pattern.as_bytes())),
        (_, Some(literal)) => quoted(literal),
        (_, None) => token.text(),
    };
    let user_docs = &token.attributes.docs;
    let definition = format!("\n{}", fenced(&definition));
    quote! {
        #(#[#user_docs])*
        #[doc = #definition]
    }
}
