//! The signature that all the ways to run a `pub` rule's actions share.
//!
//! The entry function, `prefix` and `Stream::next_item` take the same states and parameters and
//! give the same type of value. They stand inside the generated module, which cannot always name
//! the user's types (see `bridge`). Such a type gets an alias in the rule's own module, so its
//! spelling depends on the [`Scope`] of the function that mentions it.

use super::blocks::argument_name;
use super::bridge::{Bridge, Generics, Imported};
use super::types::{Type, distinct_lifetimes, is_portable};
use super::{Context, docs, names, number};
use crate::grammar::Signature;
use crate::syntax::ast::Parameter;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

/// The name of the alias for the type of an external lexer's tokens.
const LEXER_TOKEN: &str = "LexerToken";

/// A `pub` rule, with what is needed to write a function that runs it.
pub(super) struct Entry<'a> {
    pub context: &'a Context<'a>,
    /// The rule's name, with the span of its declaration.
    pub name: &'a Ident,
    /// The rule's position among the start symbols.
    index: Literal,
    /// An expression for the address of the entry's first instruction.
    pub address: TokenStream,
    /// The declarations of the type aliases, for the rule's module.
    pub aliases: TokenStream,
    /// The lifetimes that the types of the signature mention.
    lifetimes: Vec<String>,
    /// The traits that `Rule` has to implement for those types to exist, in a generic grammar.
    bounds: Vec<TokenStream>,
    output: SpeltType,
    /// The grammar's states, and then the rule's own parameters.
    parameters: Vec<EntryParameter>,
    /// The type of the external lexer's tokens, if the grammar has such a lexer.
    lexer_token: Option<SpeltType>,
}

struct EntryParameter {
    name: Ident,
    ty: SpeltType,
    is_state: bool,
}

/// One of the user's types, as generated code inside the module spells it.
struct SpeltType {
    tokens: TokenStream,
    /// Whether `tokens` name an alias in the rule's module.
    is_alias: bool,
}

/// The module in which a function of an entry stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// The generated module itself.
    Module,
    /// The rule's own module, which is inside the generated module.
    Rule,
}

impl Scope {
    /// The prefix of a path from this scope to an item of the generated module.
    fn path(self) -> TokenStream {
        match self {
            Scope::Module => TokenStream::new(),
            Scope::Rule => quote!(super::),
        }
    }
}

/// A state or a parameter that the caller of an entry supplies, as the user declared it.
pub(super) struct DeclaredParameter<'a> {
    pub declaration: &'a Parameter,
    pub ty: Type,
    pub is_state: bool,
}

impl<'a> Context<'a> {
    /// The grammar's states, and then the parameters of the rule that has `signature`.
    pub(super) fn declared_parameters<'p>(
        &self,
        signature: &'p Signature,
    ) -> Vec<DeclaredParameter<'p>>
    where
        'a: 'p,
    {
        let states = self.input.states.iter().map(|state| DeclaredParameter {
            declaration: state,
            ty: Type::of_value(&state.ty),
            is_state: true,
        });
        let parameters = signature
            .parameters
            .iter()
            .map(|parameter| DeclaredParameter {
                declaration: parameter,
                ty: Type::new(&parameter.ty, Some("call")),
                is_state: false,
            });
        states.chain(parameters).collect()
    }

    /// The address of the first instruction for the start symbol at `index`. After an error there
    /// are no instructions, and any address will do.
    pub(super) fn entry_address(&self, index: usize) -> Literal {
        let entries = &self.parts.program.entries;
        number(entries.get(index).map_or(0, |entry| entry.index()))
    }
}

impl<'a> Entry<'a> {
    /// The entry for the start symbol at `index`. The types that it mentions are added to `bridge`.
    pub fn new(
        context: &'a Context<'a>,
        index: usize,
        signature: &Signature,
        bridge: &mut Bridge,
    ) -> Self {
        let runtime = context.runtime;
        let address = context.entry_address(index);
        let mut entry = Entry {
            context,
            name: &context.names.rules[signature.declaration],
            index: number(index),
            address: quote!(#runtime::__private::Address(#address)),
            aliases: TokenStream::new(),
            lifetimes: vec!["input".into()],
            bounds: Vec::new(),
            output: SpeltType {
                tokens: quote!(()),
                is_alias: false,
            },
            parameters: Vec::new(),
            lexer_token: None,
        };
        if let Some(ty) = &signature.ty {
            let code = docs::fenced(&docs::tidy(&ty.text));
            let doc = format!("The rule's value:\n\n{code}");
            entry.output = entry.spell("Output", Type::of_value(ty), Some(doc), bridge);
        }
        for parameter in context.declared_parameters(signature) {
            entry.add_parameter(parameter, bridge);
        }
        if let Some(ty) = &context.input.external {
            entry.lexer_token = Some(entry.spell(LEXER_TOKEN, Type::of_value(ty), None, bridge));
        }
        entry
    }

    fn add_parameter(&mut self, parameter: DeclaredParameter<'_>, bridge: &mut Bridge) {
        let index = self.parameters.len();
        let declared_name = &parameter.declaration.name;
        let alias = format!("{}{index}", names::spell_out(declared_name.text.as_bytes()));
        let ty = self.spell(&alias, parameter.ty, None, bridge);
        // After an error, two of the user's names may be the same.
        let name = if self.context.parts.functions.is_empty() {
            argument_name(index)
        } else {
            declared_name.ident.clone()
        };
        self.parameters.push(EntryParameter {
            name,
            ty,
            is_state: parameter.is_state,
        });
    }

    /// Finds a way to spell `ty` inside the generated module.
    ///
    /// If the module cannot name the type directly, this declares an alias that is called `alias`.
    /// A type that has a `doc` gets the alias even where it is not needed, since users name it.
    fn spell(
        &mut self,
        alias: &str,
        ty: Type,
        doc: Option<String>,
        bridge: &mut Bridge,
    ) -> SpeltType {
        // The tools take the lexer's tokens too, and they lack the grammar's generic parameters.
        let generics = if alias == LEXER_TOKEN {
            &Generics::default()
        } else {
            &self.context.generics
        };
        let is_portable = is_portable(&ty.tokens);
        let alias = Ident::new(alias, Span::call_site());
        let alias_generics = if is_portable {
            let lifetimes = distinct_lifetimes(&ty.lifetimes);
            quote!(#(#lifetimes,)*)
        } else {
            generics.as_arguments(&ty.lifetimes)
        };
        let alias = quote!(#alias<#alias_generics>);
        self.lifetimes.extend_from_slice(&ty.lifetimes);

        let Imported { tokens, bound } = bridge.import(ty, generics, self.context.runtime);
        // A type parameter of the grammar comes without a bound, and needs no alias.
        let is_alias = !is_portable && (bound.is_some() || generics.is_empty());
        self.bounds.extend(bound);

        if is_alias || (is_portable && doc.is_some()) {
            let doc = match doc {
                Some(doc) => quote!(#[doc = #doc]),
                None => quote!(#[doc(hidden)]),
            };
            self.aliases.extend(quote!(#doc pub type #alias = #tokens;));
        }
        SpeltType {
            tokens: if is_alias { alias } else { tokens },
            is_alias,
        }
    }

    fn type_in(&self, scope: Scope, ty: &SpeltType) -> TokenStream {
        let tokens = &ty.tokens;
        if ty.is_alias && scope == Scope::Module {
            let rule_module = self.name;
            quote!(#rule_module::#tokens)
        } else {
            tokens.clone()
        }
    }

    /// The type of the rule's value.
    pub fn output(&self, scope: Scope) -> TokenStream {
        self.type_in(scope, &self.output)
    }

    /// The type of the external lexer's tokens, if the grammar has such a lexer.
    pub fn lexer_token(&self, scope: Scope) -> Option<TokenStream> {
        Some(self.type_in(scope, self.lexer_token.as_ref()?))
    }

    fn is_generic(&self) -> bool {
        !self.context.generics.is_empty()
    }

    fn parameter_names(&self) -> impl Iterator<Item = &Ident> {
        self.parameters.iter().map(|parameter| &parameter.name)
    }

    /// The type of each parameter. In a generic grammar the `where` clause repeats these types, so
    /// the references to the states need a named lifetime there.
    fn parameter_types(&self, scope: Scope) -> Vec<TokenStream> {
        let lifetime = self.is_generic().then(|| quote!('state));
        let mut types = Vec::new();
        for parameter in &self.parameters {
            let ty = self.type_in(scope, &parameter.ty);
            if parameter.is_state {
                types.push(quote!(&#lifetime mut #ty));
            } else {
                types.push(ty);
            }
        }
        types
    }

    /// The lifetimes and type parameters that follow a function's name, without the brackets.
    pub fn generics(&self) -> TokenStream {
        let mut lifetimes = self.lifetimes.clone();
        if self.is_generic() && !self.context.input.states.is_empty() {
            lifetimes.push("state".into());
        }
        self.context.generics.as_unbounded_parameters(&lifetimes)
    }

    /// The declarations of the parameters that follow the input.
    pub fn parameters(&self, scope: Scope) -> TokenStream {
        let names = self.parameter_names();
        let types = self.parameter_types(scope);
        quote!(#(#names: #types),*)
    }

    /// The instance of the trait `Entered` that runs the rule's function.
    fn entered_trait(&self, scope: Scope) -> TokenStream {
        let runtime = self.context.runtime;
        let index = &self.index;
        let key = self.context.generics.key();
        let path = scope.path();
        let cursor = match self.lexer_token(scope) {
            Some(token) => quote!(#runtime::__private::ExternalParser<'lexer, #token>),
            None => quote!(#runtime::__private::Parser<'input, #path Token>),
        };
        let types = self.parameter_types(scope);
        let output = self.output(scope);
        quote!(#runtime::__private::Entered<#index, #key, #cursor, (#(#types,)*), #output>)
    }

    /// The `where` clause of a function in a generic grammar.
    ///
    /// The user's bounds can only be named outside the module. So the clause asks instead for the
    /// `impl`s that stand outside, and those have the user's bounds.
    pub fn where_clause(&self, scope: Scope) -> Option<TokenStream> {
        if !self.is_generic() {
            return None;
        }
        let path = scope.path();
        let bounds = &self.bounds;
        let mut sized_types = self.parameter_types(scope);
        sized_types.push(self.output(scope));
        let entered = self.entered_trait(scope);
        Some(quote! {
            where
                #(#path Rule: #bounds,)*
                #(#sized_types: ::core::marker::Sized,)*
                #path Rule: for<'lexer> #entered
        })
    }

    /// What `prefix` and a stream need to run the rule: the tuple of its states and parameters, the
    /// function that evaluates conditions on that tuple, and the function that runs the rule.
    pub fn arguments_and_functions(&self) -> TokenStream {
        let entered = self.entered_trait(Scope::Rule);
        let names = self.parameter_names();
        quote!((#(#names,)*), <super::Rule as #entered>::holds, <super::Rule as #entered>::run)
    }

    /// The closure that runs the rule on a cursor.
    pub fn runner(&self, scope: Scope) -> TokenStream {
        let runtime = self.context.runtime;
        let path = scope.path();
        let index = &self.index;
        let key = self.context.generics.key();
        let names = self.parameter_names();
        quote! {
            move |p| <#path Rule as #runtime::__private::Entered<#index, #key, _, _, _>>::run(
                p,
                (#(#names,)*)
            )
        }
    }
}
