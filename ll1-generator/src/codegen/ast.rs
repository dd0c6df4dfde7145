//! Writes the module `ast`, which has a typed view of each rule's node.
//!
//! A grammar can have a hundred views, and each `derive`, closure and `impl Trait` in them would
//! show in the time of `cargo check`. So the methods only call the runtime's `views` module.

use super::tables::Print;
use super::{Context, docs, names, number};
use crate::tables::u16s;
use crate::views::{Child, Field, Variant, View, ViewId, Views};
use ll1_format::Arity;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// Stands in the tables for the struct of an alternative that has none.
const NO_STRUCT: usize = u16::MAX as usize;

impl Context<'_> {
    /// The module `ast`, if the grammar has `#[ast]`.
    pub(super) fn ast(&self) -> Option<TokenStream> {
        let views = self.parts.views?;
        let identifier = |view: &View| names::identifier(&view.name, names::near(view.place.start));
        let writer = Writer {
            context: self,
            views,
            names: views.all.iter().map(identifier).collect(),
        };
        let runtime = self.runtime;
        let tables = writer.tables();
        let items = (0..views.all.len()).map(|id| writer.view(id));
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

struct Writer<'a> {
    context: &'a Context<'a>,
    views: &'a Views,
    /// The name of each view.
    names: Vec<Ident>,
}

/// The code in which the view that is a struct differs from the view that is an enum.
struct Definition {
    declaration: TokenStream,
    /// The methods other than `cast` and `is_missing`.
    methods: TokenStream,
    /// An expression that tells whether `node` has this view.
    fits_node: TokenStream,
}

/// The items of a view.
impl Writer<'_> {
    fn view(&self, id: ViewId) -> TokenStream {
        let view = &self.views.all[id];
        let Definition {
            declaration,
            methods,
            fits_node,
        } = match view.rule {
            Some(rule) if view.is_enum() => self.define_enum(id, rule.0),
            _ => self.define_struct(id),
        };
        let docs = self.docs(view);
        let name = &self.names[id];
        let constructor = self.constructor(id);
        let id = number(id);
        quote! {
            #docs
            #declaration
            impl ::core::marker::Copy for #name<'_, '_> {}
            // This is what `derive` would write, so Clippy should not ask for a `derive`.
            #[automatically_derived]
            impl ::core::clone::Clone for #name<'_, '_> {
                #[inline]
                fn clone(&self) -> Self { *self }
            }
            impl<'tree, 'input> #name<'tree, 'input> {
                /// The view of `node`, if it has this form.
                #[inline]
                pub fn cast(node: __Node<'tree, 'input>) -> ::core::option::Option<Self> {
                    if #fits_node { __views::Some(#constructor(node)) } else { __views::None }
                }
                /// Whether a repair has put all of it in.
                #[inline]
                pub fn is_missing(self) -> bool { self.node().is_missing() }
                #methods
            }
            impl ::core::fmt::Debug for #name<'_, '_> {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __VIEWS.show(self.node(), #id, f)
                }
            }
        }
    }

    /// The user's documentation of the view's rule, and then the view's alternatives.
    fn docs(&self, view: &View) -> TokenStream {
        let grammar = self.context.parts.grammar;
        let mut users_docs = TokenStream::new();
        let mut text = view.texts.join("\n  | ");
        if let Some(rule) = view.rule {
            let rule = &grammar.written[rule];
            text = format!("{} = {text}", rule.origin.text);
            if let Some(signature) = &rule.signature {
                let attributes = &grammar.input.rules[signature.declaration].attributes;
                users_docs = docs::without_examples(attributes);
            }
        }
        let alternatives = format!("\nA node of this form:\n{}", docs::fenced(&text));
        quote!(#users_docs #[doc = #alternatives])
    }

    fn define_struct(&self, id: ViewId) -> Definition {
        let name = &self.names[id];
        let fields = self.views.all[id].fields.iter();
        let getters = fields
            .filter(|field| field.child.is_some())
            .map(|field| self.getter(field));
        let id = number(id);
        Definition {
            declaration: quote!(pub struct #name<'tree, 'input>(__Node<'tree, 'input>);),
            methods: quote! {
                /// Its node in the tree.
                #[inline]
                pub fn node(self) -> __Node<'tree, 'input> { self.0 }
                #(#getters)*
            },
            fits_node: quote!(__VIEWS.is_struct(node, #id)),
        }
    }

    /// The method that gives the children of `field`.
    fn getter(&self, field: &Field) -> TokenStream {
        let text = &field.name.text;
        let mut item = quote!(__Node<'tree, 'input>);
        let mut constructor = quote!(::core::convert::identity);
        if let Some(view) = self.view_of(field) {
            let name = &self.names[view];
            item = quote!(#name<'tree, 'input>);
            constructor = self.constructor(view);
        }
        let doc = match field.arity {
            Arity::One => format!("The part bound to `{text}`."),
            Arity::Optional => format!("The part, if it is there, bound to `{text}`."),
            Arity::Many => format!("The parts bound to `{text}`."),
        };
        let type_and_body = match field.arity {
            Arity::One => quote!(#item { #constructor(__views::one(self.0, #text)) }),
            Arity::Optional => quote! {
                ::core::option::Option<#item> { __views::optional(self.0, #text, #constructor) }
            },
            Arity::Many => quote! {
                __views::IntoIter<#item> { __views::many(self.0, #text, #constructor) }
            },
        };
        let name = names::identifier(text, names::near(field.name.place().start));
        quote!(#[doc = #doc] #[inline] pub fn #name(self) -> #type_and_body)
    }

    /// `instance` is the number of the rule, or of the use of a template, that the enum is for.
    fn define_enum(&self, id: ViewId, instance: usize) -> Definition {
        let variants = &self.views.all[id].variants;
        let mut declared_variants = Vec::new();
        let mut arms_from_node = Vec::new();
        let mut arms_to_node = Vec::new();
        for (alternative, variant) in variants.iter().enumerate() {
            let name = &self.names[variant.view];
            let constructor = self.constructor(variant.view);
            let pattern = if alternative + 1 == variants.len() {
                quote!(_)
            } else {
                number(alternative).into_token_stream()
            };
            arms_from_node.push(if variant.is_lone_rule {
                quote!(#pattern => Self::#name(#constructor(__views::lone_child(node))))
            } else {
                quote!(#pattern => Self::#name(#constructor(node)))
            });

            // Several alternatives can share one variant.
            if variants[..alternative].contains(variant) {
                continue;
            }
            let doc = docs::fenced(&self.views.all[variant.view].texts.join("\n"));
            declared_variants.push(quote!(#[doc = #doc] #name(#name<'tree, 'input>)));
            arms_to_node.push(if variant.is_lone_rule {
                quote!(Self::#name(view) => __views::lone_parent(view.node()))
            } else {
                quote!(Self::#name(view) => view.node())
            });
        }

        let name = &self.names[id];
        let instance = number(instance);
        Definition {
            declaration: quote!(pub enum #name<'tree, 'input> { #(#declared_variants,)* }),
            methods: quote! {
                #[inline]
                fn __of(node: __Node<'tree, 'input>) -> Self {
                    match node.alternative().unwrap_or(0) { #(#arms_from_node,)* }
                }
                /// Its node in the tree. That of a variant which is another rule is this one's child.
                #[inline]
                pub fn node(self) -> __Node<'tree, 'input> {
                    match self { #(#arms_to_node,)* }
                }
            },
            fits_node: quote!(__VIEWS.is_instance(node, #instance)),
        }
    }

    /// The view of the children of `field`, unless they are plain nodes.
    fn view_of(&self, field: &Field) -> Option<ViewId> {
        match field.child? {
            Child::Rule(rule) => self.views.of_rules[rule],
            Child::Any => None,
        }
    }

    /// The function that makes `view` from a node that is known to fit.
    fn constructor(&self, view: ViewId) -> TokenStream {
        let name = &self.names[view];
        if self.views.all[view].is_enum() {
            quote!(#name::__of)
        } else {
            quote!(#name)
        }
    }
}

/// The `static` that describes all views to the runtime.
impl Writer<'_> {
    fn tables(&self) -> TokenStream {
        let mut first_alternatives = Vec::new();
        let mut instances = Vec::new();
        let mut structs = Vec::new();
        for alternatives_of_rule in &self.views.alternatives {
            first_alternatives.push(instances.len());
            for alternative in alternatives_of_rule {
                instances.push(alternative.instance.0);
                structs.push(alternative.view.unwrap_or(NO_STRUCT));
            }
        }
        let first_alternatives = u16s(first_alternatives).print();
        let instances = u16s(instances).print();
        let structs = u16s(structs).print();
        let views = self.views.all.iter().map(|view| self.describe_view(view));
        let runtime = self.context.runtime;
        quote! {
            static __VIEWS: __views::Views = {
                use #runtime::__private::{Borrowed, U16s};
                __views::Views {
                    first_alternatives: #first_alternatives,
                    instances: #instances,
                    structs: #structs,
                    views: &[#(#views),*],
                }
            };
        }
    }

    fn describe_view(&self, view: &View) -> TokenStream {
        if view.is_enum() {
            let variants = view.variants.iter();
            let variants = variants.map(|variant| self.describe_variant(variant));
            return quote!(__views::View::Enum(&[#(#variants),*]));
        }
        let name = &view.name;
        let fields = view.fields.iter().map(|field| self.describe_field(field));
        quote!(__views::View::Struct(#name, &[#(#fields),*]))
    }

    fn describe_variant(&self, variant: &Variant) -> TokenStream {
        let view = number(variant.view);
        if variant.is_lone_rule {
            let name = &self.views.all[variant.view].name;
            quote!(__views::Variant::LoneRule(#name, #view))
        } else {
            quote!(__views::Variant::Node(#view))
        }
    }

    fn describe_field(&self, field: &Field) -> TokenStream {
        let name = &field.name.text;
        let arity = match field.arity {
            Arity::One => quote!(One),
            Arity::Optional => quote!(Optional),
            Arity::Many => quote!(Many),
        };
        let view = match self.view_of(field).map(number) {
            Some(view) => quote!(__views::Some(#view)),
            None => quote!(__views::None),
        };
        quote!(__views::Field(#name, __views::Arity::#arity, #view))
    }
}
