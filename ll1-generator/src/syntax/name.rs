//! The name of a rule, a token, a mode or a parameter.

use crate::report::Place;
use proc_macro2::Ident;

#[derive(Clone, Debug)]
pub struct Name {
    /// The identifier as the user wrote it, with its span.
    pub ident: Ident,
    /// The spelling by which names are compared. It lacks the `r#` of a raw identifier.
    pub text: String,
}

impl Name {
    pub fn new(ident: Ident) -> Self {
        let written = ident.to_string();
        let text = written.strip_prefix("r#").unwrap_or(&written).to_string();
        Name { ident, text }
    }

    pub fn place(&self) -> Place {
        self.ident.span().into()
    }
}

/// A token that an attribute mentions, by its name or by its literal.
#[derive(Clone)]
pub enum TokenName {
    Named(Name),
    Literal(Vec<u8>, Place),
}
