//! The module `ast`: a typed view of each rule's node.
//!
//! A grammar has a hundred of them, and each `derive`, closure and `impl Trait` would show in the time of `cargo check`.

use super::tables::Print;
use super::{Context, docs, names, number};
use crate::views::{Child, Field, Variant, View, ViewId, Views};
use ll1_format::Arity;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

fn u16s(numbers: impl IntoIterator<Item = usize>) -> TokenStream {
    crate::tables::u16s(numbers).print()
}

struct Writer<'a> {
    context: &'a Context<'a>,
    views: &'a Views,
    names: Vec<Ident>,
}

impl Context<'_> {
    pub(super) fn ast(&self) -> Option<TokenStream> {
        let (views, runtime) = (self.parts.views?, self.runtime);
        let names = views
            .all
            .iter()
            .map(|view| names::identifier(&view.name, names::near(view.place.start)))
            .collect();
        let writer = Writer {
            context: self,
            views,
            names,
        };
        let (items, tables) = (
            views
                .all
                .iter()
                .enumerate()
                .map(|(id, view)| writer.view(id, view)),
            writer.tables(),
        );
        Some(quote! {
            /// A typed view of each rule's node in the lossless tree. Start with `cast`.
            pub mod ast {
                use #runtime::__private::views as __views;
                type __Node<'tree, 'input> = #runtime::Node<'tree, 'input, super::Rule>;
                #tables
                #(#items)*
            }
        })
    }
}

impl Writer<'_> {
    fn view_of(&self, field: &Field) -> Option<ViewId> {
        match field.child? {
            Child::Rule(rule) => self.views.of_rules[rule],
            Child::Any => None,
        }
    }

    /// The function that makes the view of a node.
    fn constructor(&self, view: ViewId) -> TokenStream {
        let (name, View { rule, variants, .. }) = (&self.names[view], &self.views.all[view]);
        if rule.is_some() && !variants.is_empty() {
            quote!(#name::__of)
        } else {
            quote!(#name)
        }
    }

    fn tables(&self) -> TokenStream {
        let (
            Views {
                forms,
                states,
                field_lists,
                all,
                ..
            },
            runtime,
        ) = (self.views, self.context.runtime);
        let first_forms = u16s(forms.iter().scan(0, |count, own| {
            Some(std::mem::replace(count, *count + own.len()))
        }));
        let forms = u16s(forms.iter().flatten().flat_map(|form| {
            [
                form.instance.0,
                form.start.into(),
                form.view.unwrap_or(u16::MAX.into()),
            ]
        }));
        let states = u16s(
            states
                .iter()
                .flat_map(|state| state.encode().map(usize::from)),
        );
        let field_lists = u16s(field_lists.iter().map(|&field| field.into()));
        let field = |field: &Field| {
            let (name, arity) = (
                &field.name.text,
                format_ident!("{}", format!("{:?}", field.arity)),
            );
            let view = self
                .view_of(field)
                .map(number)
                .map_or(quote!(None), |view| quote!(Some(#view)));
            quote!(__views::Field(#name, __views::Arity::#arity, ::core::option::Option::#view))
        };
        let variant = |&Variant { view, is_lone_rule }: &Variant| {
            let (name, view) = (&all[view].name, number(view));
            quote!((#name, #view, #is_lone_rule))
        };
        let views = all.iter().map(
            |View {
                 name,
                 fields,
                 variants,
                 ..
             }| {
                let (fields, variants) = (fields.iter().map(field), variants.iter().map(variant));
                if variants.len() == 0 {
                    quote!(__views::View::Struct(#name, &[#(#fields),*]))
                } else {
                    quote!(__views::View::Enum(&[#(#variants),*]))
                }
            },
        );
        quote! {
            static __VIEWS: __views::Views = { use #runtime::__private::{Borrowed, U16s}; __views::Views {
                first_forms: #first_forms,
                forms: #forms,
                states: #states,
                field_lists: #field_lists,
                views: &[#(#views),*],
            } };
        }
    }

    fn view(&self, id: ViewId, view: &View) -> TokenStream {
        let of = self.constructor(id);
        let (name, id, grammar) = (&self.names[id], number(id), self.context.parts.grammar);
        let rule = view.rule.and_then(|rule| {
            Some((
                &grammar.written[rule].origin.text,
                &grammar.input.rules[grammar.written[rule].signature.as_ref()?.declaration],
            ))
        });
        let own = rule
            .map(|rule| docs::without_examples(&rule.1.attributes))
            .unwrap_or_default();
        let start = rule.map_or(String::new(), |rule| format!("{} = ", rule.0));
        let shape = format!(
            "\nA node of this form:\n{}",
            docs::fenced(&(start + &view.texts.join("\n  | ")))
        );
        let (declaration, methods, test) = match (
            view.rule.map(|rule| number(rule.0)),
            view.variants.is_empty(),
        ) {
            (Some(instance), false) => {
                let (declaration, methods) = self.enumeration(name, &view.variants);
                (declaration, methods, quote!(is_instance(node, #instance)))
            }
            _ => {
                let fields = (1..)
                    .zip(&view.fields)
                    .map(|(index, field)| self.method(index, field));
                let methods = quote! {

                    /// Its node in the tree.
                    #[inline] pub fn node(self) -> __Node<'tree, 'input> { self.0 }
                    #(#fields)*
                };
                (
                    quote!(pub struct #name<'tree, 'input>(__Node<'tree, 'input>);),
                    methods,
                    quote!(is_struct(node, #id)),
                )
            }
        };
        quote! {
            #own #[doc = #shape]
            #declaration
            impl ::core::marker::Copy for #name<'_, '_> {}
            impl ::core::clone::Clone for #name<'_, '_> { #[inline] fn clone(&self) -> Self { *self } }
            impl<'tree, 'input> #name<'tree, 'input> {
                /// The view of `node`, if it has this form.
                #[inline] pub fn cast(node: __Node<'tree, 'input>) -> ::core::option::Option<Self> { if __VIEWS.#test { __views::Some(#of(node)) } else { __views::None } }
                /// Whether a repair has put all of it in.
                #[inline] pub fn is_missing(self) -> bool { self.node().is_missing() }
                #methods
            }
            impl ::core::fmt::Debug for #name<'_, '_> {
                #[inline] fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { __VIEWS.show(self.node(), #id, f) }
            }
        }
    }

    /// Its declaration and its own methods.
    fn enumeration(&self, name: &Ident, variants: &[Variant]) -> (TokenStream, TokenStream) {
        let distinct: Vec<&Variant> = variants
            .iter()
            .enumerate()
            .filter(|(index, it)| !variants[..*index].contains(it))
            .map(|it| it.1)
            .collect();
        let declared = distinct.iter().map(|variant| {
            let (name, doc) = (
                &self.names[variant.view],
                docs::fenced(&self.views.all[variant.view].texts.join("\n")),
            );
            quote!(#[doc = #doc] #name(#name<'tree, 'input>))
        });
        let casts = variants.iter().enumerate().map(|(index, variant)| {
            let (name, node) = (
                &self.names[variant.view],
                if variant.is_lone_rule {
                    quote!(__views::lone_child(node))
                } else {
                    quote!(node)
                },
            );
            let pattern = if index + 1 == variants.len() {
                quote!(_)
            } else {
                quote::ToTokens::into_token_stream(number(index))
            };
            let of = self.constructor(variant.view);
            quote!(#pattern => Self::#name(#of(#node)))
        });
        let nodes = distinct.iter().map(|variant| {
            let (name, parent) = (
                &self.names[variant.view],
                variant
                    .is_lone_rule
                    .then(|| quote!(.parent().unwrap_or(it.node()))),
            );
            quote!(Self::#name(it) => it.node() #parent)
        });
        let methods = quote! {
            #[inline] fn __of(node: __Node<'tree, 'input>) -> Self { match node.alternative().unwrap_or(0) { #(#casts,)* } }
            /// Its node in the tree. That of a variant which is another rule is this one's child.
            #[inline] pub fn node(self) -> __Node<'tree, 'input> { match self { #(#nodes,)* } }
        };
        (
            quote!(pub enum #name<'tree, 'input> { #(#declared,)* }),
            methods,
        )
    }

    fn method(&self, index: usize, field: &Field) -> Option<TokenStream> {
        field.child?;
        let (name, index) = (
            names::identifier(&field.name.text, names::near(field.name.place().start)),
            number(index),
        );
        let (ty, of) = self.view_of(field).map_or(
            (
                quote!(__Node<'tree, 'input>),
                quote!(::core::convert::identity),
            ),
            |view| {
                let name = &self.names[view];
                (quote!(#name<'tree, 'input>), self.constructor(view))
            },
        );
        let (doc, ty, body) = match field.arity {
            Arity::One => ("The part", ty, quote!(#of(__VIEWS.one(self.0, #index)))),
            Arity::Optional => (
                "The part, if it is there,",
                quote!(::core::option::Option<#ty>),
                quote!(__VIEWS.optional(self.0, #index, #of)),
            ),
            Arity::Many => (
                "The parts",
                quote!(__views::IntoIter<#ty>),
                quote!(__VIEWS.many(self.0, #index, #of)),
            ),
        };
        let doc = format!("{doc} bound to `{}`.", field.name.text);
        Some(quote!(#[doc = #doc] #[inline] pub fn #name(self) -> #ty { #body }))
    }
}
