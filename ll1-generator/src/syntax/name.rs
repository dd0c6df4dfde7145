//! The name of a rule, a token, a mode or a parameter.

use crate::report::Place;
use proc_macro2::Ident;

#[derive(Clone, Debug)]
pub struct Name {
    pub ident: Ident,
    /// Without the `r#` of a raw identifier.
    pub text: String,
}

impl Name {
    pub fn new(ident: Ident) -> Self {
        let text = ident.to_string();
        Name {
            text: text.strip_prefix("r#").unwrap_or(&text).into(),
            ident,
        }
    }

    pub fn place(&self) -> Place {
        self.ident.span().into()
    }
}

/// A token, as an attribute mentions it.
#[derive(Clone)]
pub enum TokenName {
    Named(Name),
    Literal(Vec<u8>, Place),
}
