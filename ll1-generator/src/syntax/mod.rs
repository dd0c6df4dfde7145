//! Reads the macro's input into an [`Input`]. This is the only stage that parses Rust tokens.
//!
//! The reader is a recursive-descent parser over a [`Cursor`]. Its methods are spread over one
//! file for each kind of item: `items` has the `mod` line and chooses among the others.
//!
//! A broken item gives one error and keeps its name, so that nothing else is blamed for it. In
//! `a = "x" / "y"; b = a;` the `/` is reported, and `b` can still call `a`.

pub mod ast;
mod attribute_reader;
mod attribute_sites;
mod attributes;
pub mod code;
mod cursor;
mod elements;
mod external;
mod generics;
mod item_starts;
mod items;
mod macro_fragments;
mod name;
mod notation;
mod operator;
mod other_notations;
mod rules;
mod tokens;
mod types;

pub use attributes::Attributes;
pub use code::Code;
pub use other_notations::advice_on_square_brackets;

use crate::report::Report;
use ast::Input;
use cursor::Cursor;
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::quote;

/// Reads a whole grammar. Errors go to `report`, and the result holds whatever could be read.
///
/// `tokens` may start with the path of the `ll1` crate in square brackets.
pub fn parse(tokens: TokenStream, report: &mut Report) -> Input {
    let tokens = macro_fragments::parenthesize(tokens);
    let mut cursor = Cursor::new(tokens, Span::call_site());
    let runtime = match cursor.eat_group(Delimiter::Bracket) {
        Some(path) => path.stream(),
        None => quote!(::ll1),
    };
    let mut reader = Reader {
        input: Input::empty(runtime),
        report,
    };
    reader.module_line(&mut cursor);
    reader.items(&mut cursor);
    reader.input
}

/// What has been read so far, and where the errors go.
struct Reader<'r> {
    input: Input,
    report: &'r mut Report,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_broken_rule_gives_one_error_and_keeps_its_name() {
        let source = r#"mod g; a = "x" / "y"; token = b; b[n: u8] -> u8 = "z"+;"#;
        let mut report = Report::default();
        let input = parse(source.parse().unwrap(), &mut report);

        let mut shapes = Vec::new();
        for rule in &input.rules {
            let name = rule.name.text.as_str();
            shapes.push((name, rule.parameters.len(), rule.alternatives.len()));
        }
        assert_eq!(shapes, [("a", 0, 1), ("token", 0, 1), ("b", 1, 1)]);
        assert_eq!(report.errors.len(), 1);
    }
}
