//! The user's types: their lifetimes, and their way into the generated module.

use crate::syntax::Code;
use crate::syntax::code::{Replacement, is_sign, replace};
use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::quote;

const PRIMITIVES: [&str; 17] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize", "()",
];

/// A type in which every lifetime has a name.
pub struct Type {
    pub tokens: TokenStream,
    /// Without the apostrophe, in order of appearance.
    pub lifetimes: Vec<String>,
}

pub fn lifetime(name: &str) -> TokenStream {
    [TokenTree::from(Punct::new('\'', Spacing::Joint)), Ident::new(name, Span::call_site()).into()]
        .into_iter()
        .collect()
}

/// `<'a, 'b>`, each once.
pub fn generics<'n>(names: impl IntoIterator<Item = &'n String>) -> Vec<TokenStream> {
    let mut distinct: Vec<&String> = Vec::new();
    for name in names {
        distinct.extend((!distinct.contains(&name)).then_some(name));
    }
    distinct.into_iter().map(|name| lifetime(name)).collect()
}

impl Type {
    /// A value's type, in which a lifetime that is left out is the input's.
    pub fn of_value(code: &Code) -> Type {
        Type::new(code, Some("input"))
    }

    /// The tokens of [`Type::of_value`], which are mostly the user's own.
    pub fn value_tokens(code: &Code) -> TokenStream {
        if code.text.contains('&') || code.has_name("_") {
            Type::of_value(code).tokens
        } else {
            code.tokens.clone()
        }
    }

    /// `elided` names the lifetimes that are left out; with none they stay so.
    pub fn new(code: &Code, elided: Option<&str>) -> Type {
        // In `fn(&str)` and `for<'a>` the lifetimes are the type's own.
        let is_higher_ranked = code.text.contains("->")
            || code
                .text
                .split(|c: char| !c.is_alphanumeric())
                .any(|word| matches!(word, "fn" | "Fn" | "FnMut" | "FnOnce" | "for"));
        let (elided, mut lifetimes) = (elided.filter(|_| !is_higher_ranked), Vec::<String>::new());
        let tokens = replace(code.tokens.clone(), &mut |_, trees| {
            let (name, replacement) = match (trees.get(1), elided.map(|name| (name, lifetime(name)))) {
                (Some(TokenTree::Ident(name)), Some((elided, lifetime)))
                    if is_sign(trees.first(), '\'') && name == "_" =>
                {
                    (elided.into(), Replacement::With(2, quote!(#lifetime)))
                }
                (Some(TokenTree::Ident(name)), _) if is_sign(trees.first(), '\'') => {
                    (name.to_string(), Replacement::Keep)
                }
                (next, Some((elided, lifetime))) if is_sign(trees.first(), '&') && !is_sign(next, '\'') => {
                    let sign = &trees[0];
                    (elided.into(), Replacement::With(1, quote!(#sign #lifetime)))
                }
                _ => return Replacement::Keep,
            };
            let is_bound = code.squeezed().contains(&format!("for<'{name}"));
            if !matches!(name.as_str(), "static" | "_")
                && !name.contains('#')
                && !is_bound
                && !lifetimes.contains(&name)
            {
                lifetimes.push(name);
            }
            replacement
        });
        Type { tokens, lifetimes }
    }
}

/// The types that the generated module mentions. The runtime's `Declared` explains the detour.
#[derive(Default)]
pub struct Types {
    declarations: Vec<(Type, TokenStream)>,
}

impl Types {
    /// `ty` as a child of the generated module can spell it.
    pub fn import(&mut self, ty: Type, runtime: &TokenStream) -> TokenStream {
        if PRIMITIVES.contains(&ty.tokens.to_string().as_str()) {
            return ty.tokens;
        }
        // Nesting the references tells the compiler that the input outlives all that borrows from it.
        let mut nested = ty.lifetimes.clone();
        nested.sort_by_key(|name| usize::from(name != "call") + usize::from(name == "input"));
        let (nested, index) = (generics(&nested), super::number(self.declarations.len()));
        let arguments = quote!(#index, #(&#nested)* ());
        self.declarations.push((ty, arguments.clone()));
        quote!(<super::__Types as #runtime::__private::Declared<#arguments>>::Type)
    }

    /// The types that stand in the generated module. One is private and may hold private types; the
    /// other is public and only passes them on.
    pub fn bridge(&self, runtime: &TokenStream) -> TokenStream {
        let public = (!self.declarations.is_empty()).then(|| {
            quote! {
                #[doc(hidden)]
                pub enum __Types {}
                impl<const N: usize, __L, __T> #runtime::__private::Declared<N, __L> for __Types
                where
                    __Rules: #runtime::__private::Declared<N, __L, Type = __T>,
                {
                    type Type = __T;
                }
            }
        });
        quote!(pub(super) enum __Rules {} #public)
    }

    pub fn declarations(&self, module: &Ident) -> TokenStream {
        let declare = |(Type { tokens, lifetimes }, arguments): &(Type, TokenStream)| {
            let lifetimes = generics(lifetimes);
            quote!(impl<#(#lifetimes),*> __ll1::Declared<#arguments> for #module::__Rules { type Type = #tokens; })
        };
        self.declarations.iter().map(declare).collect()
    }
}
