//! Hands errors and warnings to the compiler, as code that makes it print them.

use crate::report::{Diagnostic, Report};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{quote, quote_spanned};

/// The code for the errors of `report`, or for its warnings if it has no error.
pub fn report(report: &Report) -> TokenStream {
    if report.errors.is_empty() {
        report.warnings.iter().map(warning).collect()
    } else {
        report.errors.iter().map(error).collect()
    }
}

/// A call of `compile_error!`. The compiler underlines from the name of that macro to its closing
/// brace, so those two get the spans of the first and the last token of the place.
fn error(diagnostic: &Diagnostic) -> TokenStream {
    let place = diagnostic.place;
    let mut message = Literal::string(&diagnostic.message);
    message.set_span(place.end);
    let name = quote_spanned!(place.start=> ::core::compile_error!);
    let body = quote_spanned!(place.end=> { #message });
    quote!(#name #body)
}

/// On stable Rust a macro cannot warn. So this calls a deprecated function, whose note is the
/// message.
fn warning(diagnostic: &Diagnostic) -> TokenStream {
    let message = &diagnostic.message;
    let name_at_place = Ident::new("grammar_warning", diagnostic.place.start);
    quote! {
        const _: () = {
            #[deprecated = #message]
            const fn grammar_warning() {}
            #name_at_place();
        };
    }
}
