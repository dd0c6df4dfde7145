//! The way from the generated module to the user's types, and the grammar's own lifetimes and type parameters.
//!
//! A module cannot name what is local to a function, so it reaches each such type through an `impl` of the
//! runtime's `Declared`, which stands outside.

use super::number;
use super::types::{Type, distinct_lifetimes, is_portable, lifetime};
use crate::syntax::ast::{Generic, Input};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// What the `mod` line declares. If it declares anything, `'input` is among that, since a bound may name it.
#[derive(Default)]
pub struct Generics {
    pub lifetimes: Vec<String>,
    pub types: Vec<Ident>,
    /// Each lifetime and each type with its bounds.
    lifetime_declarations: Vec<TokenStream>,
    type_declarations: Vec<TokenStream>,
    pub where_clause: TokenStream,
}

impl Generics {
    pub fn new(input: &Input) -> Self {
        let (lifetimes, types): (Vec<&Generic>, Vec<&Generic>) = input
            .generics
            .iter()
            .partition(|generic| generic.is_lifetime);
        let declare = |generics: &[&Generic]| {
            generics
                .iter()
                .map(|generic| Type::value_tokens(&generic.declaration))
                .collect()
        };
        let mut all = Generics {
            lifetimes: lifetimes
                .iter()
                .map(|generic| generic.name.text.clone())
                .collect(),
            types: types
                .iter()
                .map(|generic| generic.name.ident.clone())
                .collect(),
            lifetime_declarations: declare(&lifetimes),
            type_declarations: declare(&types),
            where_clause: input.where_clause.clone(),
        };
        if !input.generics.is_empty() && !all.lifetimes.iter().any(|name| name == "input") {
            all.lifetimes.insert(0, "input".into());
            all.lifetime_declarations.insert(0, lifetime("input"));
        }
        all
    }

    pub fn is_empty(&self) -> bool {
        self.lifetimes.is_empty()
    }

    /// Those of `lifetimes` that are not the grammar's, each once.
    pub fn other_lifetimes(&self, lifetimes: &[String]) -> Vec<TokenStream> {
        distinct_lifetimes(
            lifetimes
                .iter()
                .filter(|name| !self.lifetimes.contains(name)),
        )
    }

    /// What stands after `impl`, with `more` lifetimes.
    pub fn declared(&self, more: &[String]) -> TokenStream {
        let (lifetimes, more, types) = (
            &self.lifetime_declarations,
            self.other_lifetimes(more),
            &self.type_declarations,
        );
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

    /// A type that holds them all.
    pub fn key(&self) -> TokenStream {
        let (lifetimes, types) = (distinct_lifetimes(&self.lifetimes), &self.types);
        quote!((#(&#lifetimes (),)* #(::core::marker::PhantomData<#types>,)*))
    }
}

/// The types that the generated module mentions.
#[derive(Default)]
pub struct Bridge {
    declarations: TokenStream,
    count: usize,
    /// What stands outside the module for it to call.
    pub implementations: TokenStream,
}

/// A type as a child of the generated module can spell it.
pub struct Imported {
    pub tokens: TokenStream,
    /// What has to hold of `Rule` for that to be a type, in a generic grammar.
    pub bound: Option<TokenStream>,
}

impl Bridge {
    /// `own` are the parameters that it may depend on.
    pub fn import(&mut self, ty: Type, own: &Generics, runtime: &TokenStream) -> Imported {
        let words = ty.tokens.to_string();
        if is_portable(&ty.tokens) || own.types.iter().any(|name| *name == words) {
            return Imported {
                tokens: ty.tokens,
                bound: None,
            };
        }
        // Nesting the references tells the compiler that the input outlives all that borrows from it.
        let mut nested = ty.lifetimes.clone();
        nested.sort_by_key(|name| usize::from(name != "call") + usize::from(name == "input"));
        let is_mentioned = |name: &&Ident| {
            words
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|word| **name == word)
        };
        let mentioned = own
            .types
            .iter()
            .filter(is_mentioned)
            .filter(|_| words.contains('&'));
        let (nested, index, key) = (distinct_lifetimes(&nested), number(self.count), own.key());
        let arguments =
            quote!(#index, (#key, #(&#nested)* (#(::core::marker::PhantomData<#mentioned>,)*)));
        let (head, clause, tokens) = (own.declared(&ty.lifetimes), &own.where_clause, ty.tokens);
        self.declarations.extend(
            quote!(impl #head __ll1::Declared<#arguments> for __Types #clause { type Type = #tokens; }),
        );
        self.count += 1;
        let declared = quote!(#runtime::__private::Declared<#arguments>);
        Imported {
            tokens: quote!(<super::Rule as #declared>::Type),
            bound: (!own.is_empty()).then_some(declared),
        }
    }

    /// `__Types` is private and may hold private types. `Rule` is public, and only passes them on.
    pub fn into_items(self, module: &Ident) -> TokenStream {
        let Bridge {
            declarations,
            implementations,
            count,
        } = self;
        if count == 0 {
            return implementations;
        }
        quote! {
            enum __Types {}
            #declarations
            #[doc(hidden)]
            impl<const N: usize, __L, __T: ?::core::marker::Sized> __ll1::Declared<N, __L> for #module::Rule
            where __Types: __ll1::Declared<N, __L, Type = __T>,
            { type Type = __T; }
            #implementations
        }
    }
}
