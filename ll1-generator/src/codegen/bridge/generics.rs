//! The grammar's own lifetimes and type parameters, in the forms that generated code needs.

use crate::codegen::types::{Type, distinct_lifetimes, lifetime};
use crate::syntax::ast::Input;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The generic parameters that the grammar's `mod` line declares. If there are any, `'input` is
/// among them, since a bound may name it.
#[derive(Default)]
pub struct Generics {
    /// The names of the lifetimes, without their apostrophes.
    pub lifetimes: Vec<String>,
    /// The names of the type parameters.
    pub types: Vec<Ident>,
    /// Each lifetime with its bounds.
    lifetime_declarations: Vec<TokenStream>,
    /// Each type parameter with its bounds.
    type_declarations: Vec<TokenStream>,
    pub where_clause: TokenStream,
}

impl Generics {
    pub fn new(input: &Input) -> Self {
        let mut generics = Generics {
            where_clause: input.where_clause.clone(),
            ..Generics::default()
        };
        for generic in &input.generics {
            let declaration = Type::value_tokens(&generic.declaration);
            if generic.is_lifetime {
                generics.lifetimes.push(generic.name.text.clone());
                generics.lifetime_declarations.push(declaration);
            } else {
                generics.types.push(generic.name.ident.clone());
                generics.type_declarations.push(declaration);
            }
        }
        let declares_input = generics.lifetimes.iter().any(|name| name == "input");
        if !input.generics.is_empty() && !declares_input {
            generics.lifetimes.insert(0, "input".into());
            generics.lifetime_declarations.insert(0, lifetime("input"));
        }
        generics
    }

    /// Whether the grammar has no generic parameters. Any grammar that has some has `'input`.
    pub fn is_empty(&self) -> bool {
        self.lifetimes.is_empty()
    }

    /// The `lifetimes` that the grammar does not declare, each of them once.
    pub fn other_lifetimes(&self, lifetimes: &[String]) -> Vec<TokenStream> {
        let others = lifetimes
            .iter()
            .filter(|name| !self.lifetimes.contains(name));
        distinct_lifetimes(others)
    }

    /// Declares the parameters with their bounds, and `more` lifetimes. This is what stands after
    /// `impl`, brackets included.
    pub fn declared(&self, more: &[String]) -> TokenStream {
        let lifetimes = &self.lifetime_declarations;
        let more = self.other_lifetimes(more);
        let types = &self.type_declarations;
        quote!(<#(#lifetimes,)* #(#more,)* #(#types),*>)
    }

    /// The names of the parameters and of `more` lifetimes, without bounds or brackets.
    pub fn as_arguments(&self, more: &[String]) -> TokenStream {
        let lifetimes = distinct_lifetimes(self.lifetimes.iter().chain(more));
        let types = &self.types;
        quote!(#(#lifetimes,)* #(#types,)*)
    }

    /// Declares the parameters and `more` lifetimes inside the generated module, which cannot name
    /// the user's bounds. Each type may be unsized. The brackets are left out.
    pub fn as_unbounded_parameters(&self, more: &[String]) -> TokenStream {
        let lifetimes = distinct_lifetimes(self.lifetimes.iter().chain(more));
        let types = &self.types;
        quote!(#(#lifetimes,)* #(#types: ?::core::marker::Sized,)*)
    }

    /// One type that mentions all the parameters, so that a trait or a struct with a single type
    /// parameter can carry them. For `<'input, T>` it is `(&'input (), PhantomData<T>)`.
    pub fn key(&self) -> TokenStream {
        let lifetimes = distinct_lifetimes(&self.lifetimes);
        let types = &self.types;
        quote!((#(&#lifetimes (),)* #(::core::marker::PhantomData<#types>,)*))
    }
}
