//! Lets the generated module name the user's types.
//!
//! If the macro is called inside a function, a module cannot name the types that are local to that
//! function. But it can name an associated type. So each type gets a number, and an `impl` of the
//! runtime's trait `Declared` that stands outside the module. In outline:
//!
//! ```text
//! impl Declared<0> for calc::Rule { type Type = Expr; }       // outside the module
//! pub type Output = <super::Rule as Declared<0>>::Type;       // inside it
//! ```

mod generics;

pub use generics::Generics;

use super::number;
use super::types::{Type, distinct_lifetimes, is_portable};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The items that have to stand outside the generated module, for it to reach the user's code.
#[derive(Default)]
pub struct Bridge {
    /// An `impl` of `Declared` for each imported type.
    declarations: TokenStream,
    /// How many types have been imported.
    count: usize,
    /// The `impl`s through which the entries call the rule functions.
    pub implementations: TokenStream,
}

/// One of the user's types, as a rule's module inside the generated module can spell it.
pub struct Imported {
    pub tokens: TokenStream,
    /// In a generic grammar, the trait that `Rule` has to implement for `tokens` to be a type.
    pub bound: Option<TokenStream>,
}

impl Bridge {
    /// Makes `ty` available inside the module. `generics` are the parameters that it may depend on.
    pub fn import(&mut self, ty: Type, generics: &Generics, runtime: &TokenStream) -> Imported {
        let text = ty.tokens.to_string();
        let is_type_parameter = generics.types.iter().any(|name| *name == text);
        if is_portable(&ty.tokens) || is_type_parameter {
            return Imported {
                tokens: ty.tokens,
                bound: None,
            };
        }

        let index = number(self.count);
        self.count += 1;
        let key = generics.key();
        let outlives = outlives_proof(&ty.lifetimes, &text, generics);
        let arguments = quote!(#index, (#key, #outlives));
        let parameters = generics.declared(&ty.lifetimes);
        let where_clause = &generics.where_clause;
        let tokens = ty.tokens;
        self.declarations.extend(quote! {
            impl #parameters __ll1::Declared<#arguments> for __Types #where_clause {
                type Type = #tokens;
            }
        });

        let declared = quote!(#runtime::__private::Declared<#arguments>);
        Imported {
            tokens: quote!(<super::Rule as #declared>::Type),
            bound: (!generics.is_empty()).then_some(declared),
        }
    }

    /// All the items, for the `const _` block.
    ///
    /// An `impl` for the public `Rule` may not mention a private type. So the types are declared for
    /// the private `__Types`, and one generic `impl` for `Rule` passes them on.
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
            impl<const N: usize, __L, __T: ?::core::marker::Sized> __ll1::Declared<N, __L>
                for #module::Rule
            where
                __Types: __ll1::Declared<N, __L, Type = __T>,
            {
                type Type = __T;
            }

            #implementations
        }
    }
}

/// A type of nested references, such as `&'call &'input (PhantomData<T>,)`, for a user's type that is
/// written `text` and mentions `lifetimes`.
///
/// An `impl` may assume that the types in its head are well formed. So this type tells the compiler
/// that the input outlives all that borrows from it, and that a borrowed type parameter lives long
/// enough.
fn outlives_proof(lifetimes: &[String], text: &str, generics: &Generics) -> TokenStream {
    let mut shortest_first = lifetimes.to_vec();
    shortest_first.sort_by_key(|name| match name.as_str() {
        "call" => 0,
        "input" => 2,
        _ => 1,
    });
    let lifetimes = distinct_lifetimes(&shortest_first);
    let has_reference = text.contains('&');
    let borrowed_types = generics
        .types
        .iter()
        .filter(|name| has_reference && has_word(text, name));
    quote!(#(&#lifetimes)* (#(::core::marker::PhantomData<#borrowed_types>,)*))
}

/// Whether `name` occurs in `text` as a whole word.
fn has_word(text: &str, name: &Ident) -> bool {
    let mut words = text.split(|character: char| !character.is_alphanumeric() && character != '_');
    words.any(|word| name == word)
}
