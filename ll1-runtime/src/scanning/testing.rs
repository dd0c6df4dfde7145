//! What the scanner's unit tests share.

use super::scanner::Scanner;
use alloc::format;
use ll1_format::{Input, Tables};
use ll1_generator::Options;

/// The tables of the grammar that has these `items` after its `mod` line.
pub fn tables(items: &str) -> Tables {
    let source = format!("mod g; {items}").parse().unwrap();
    let (loaded, _) = ll1_generator::load(source, Options::default(), &[]);
    loaded.expect("the grammar has no error").tables
}

pub fn scanner<'a>(tables: &'a Tables, text: &'a str) -> Scanner<'a> {
    Scanner::new(tables, Input::from_bytes(text.as_bytes()))
}
