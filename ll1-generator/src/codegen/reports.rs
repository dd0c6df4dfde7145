//! Hands errors and warnings to the compiler.

use crate::report::{Diagnostic, Report};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{quote, quote_spanned};

pub fn report(report: &Report) -> TokenStream {
    match report.errors.is_empty() {
        true => report.warnings.iter().map(warning).collect(),
        false => report.errors.iter().map(error).collect(),
    }
}

/// The compiler underlines from the macro's name to its closing brace.
fn error(diagnostic: &Diagnostic) -> TokenStream {
    let (place, mut message) = (diagnostic.place, Literal::string(&diagnostic.message));
    message.set_span(place.end);
    let (name, body) = (
        quote_spanned!(place.start=> ::core::compile_error!),
        quote_spanned!(place.end=> { #message }),
    );
    quote!(#name #body)
}

/// A stable macro cannot warn, but it can use something deprecated.
fn warning(diagnostic: &Diagnostic) -> TokenStream {
    let (message, used) = (
        &diagnostic.message,
        Ident::new("grammar_warning", diagnostic.place.start),
    );
    quote! {
        const _: () = {
            #[deprecated = #message]
            const fn grammar_warning() {}
            #used();
        };
    }
}
