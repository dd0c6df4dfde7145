//! Gives a name to every lifetime in the user's types, and lists those names.
//!
//! A rule may have the type `Vec<&str>`. A generated function has several references among its
//! parameters, so Rust could not tell which lifetime is meant. The type therefore becomes
//! `Vec<&'input str>`, and the function declares `'input`.
//!
//! Types are not parsed. One pass over their tokens finds each `&` and each lifetime.

use crate::syntax::Code;
use crate::syntax::code::is_sign;
use proc_macro2::{Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

const PRIMITIVES: [&str; 17] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32",
    "u64", "u128", "usize", "str",
];

/// The words after which parentheses hold the parameters of a function type.
const FUNCTION_WORDS: [&str; 7] = [
    "fn",
    "Fn",
    "FnMut",
    "FnOnce",
    "AsyncFn",
    "AsyncFnMut",
    "AsyncFnOnce",
];

/// One of the user's types, ready to stand in generated code.
pub struct Type {
    pub tokens: TokenStream,
    /// The lifetimes that have to be declared for it, without their apostrophes, in order of
    /// appearance.
    pub lifetimes: Vec<String>,
}

impl Type {
    /// The type `code`, in which each lifetime that is left out gets the name `elided`. If `elided`
    /// is `None`, such lifetimes stay left out.
    pub fn new(code: &Code, elided: Option<&str>) -> Type {
        let mut namer = LifetimeNamer::default();
        let tokens = namer.fill(code.tokens.clone(), elided);
        Type {
            tokens,
            lifetimes: namer.lifetimes,
        }
    }

    /// The type of a value, in which a lifetime that is left out is `'input`.
    pub fn of_value(code: &Code) -> Type {
        Type::new(code, Some("input"))
    }

    /// The tokens of [`Type::of_value`]. A type that can have no elided lifetime is not searched.
    pub fn value_tokens(code: &Code) -> TokenStream {
        if code.text.contains('&') || code.has_name("_") {
            Type::of_value(code).tokens
        } else {
            code.tokens.clone()
        }
    }

    /// The type's tokens. Its lifetimes are added to `lifetimes`, for the caller to declare.
    pub fn note_lifetimes(self, lifetimes: &mut Vec<String>) -> TokenStream {
        lifetimes.extend(self.lifetimes);
        self.tokens
    }
}

/// The lifetime or label `'name`.
pub fn lifetime(name: &str) -> TokenStream {
    let apostrophe = TokenTree::from(Punct::new('\'', Spacing::Joint));
    let name = TokenTree::from(Ident::new(name, Span::call_site()));
    TokenStream::from_iter([apostrophe, name])
}

/// The lifetimes that have these `names`, in order, each of them once.
pub fn distinct_lifetimes<'n>(names: impl IntoIterator<Item = &'n String>) -> Vec<TokenStream> {
    let mut distinct: Vec<&String> = Vec::new();
    for name in names {
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    distinct.into_iter().map(|name| lifetime(name)).collect()
}

/// Whether a type means the same in every module, because it names nothing but primitive types and
/// lifetimes.
pub fn is_portable(tokens: &TokenStream) -> bool {
    let trees: Vec<TokenTree> = tokens.clone().into_iter().collect();
    trees.iter().enumerate().all(|(index, tree)| match tree {
        TokenTree::Ident(_) => {
            let is_lifetime = is_sign(trees[..index].last(), '\'');
            is_lifetime || is_one_of(Some(tree), &PRIMITIVES)
        }
        TokenTree::Group(group) => is_portable(&group.stream()),
        _ => true,
    })
}

/// Whether there is a token, and it is one of `words`.
fn is_one_of(tree: Option<&TokenTree>, words: &[&str]) -> bool {
    match tree {
        Some(TokenTree::Ident(ident)) => words.iter().any(|word| ident == word),
        _ => false,
    }
}

#[derive(Default)]
struct LifetimeNamer {
    /// The lifetimes found so far that the surrounding item has to declare.
    lifetimes: Vec<String>,
    /// The lifetimes that a `for<…>` in the type has declared.
    bound: Vec<String>,
}

impl LifetimeNamer {
    /// Notes that the type uses the lifetime `name`.
    fn note(&mut self, name: &str) {
        let is_raw = name.contains('#');
        if matches!(name, "static" | "_") || is_raw {
            return;
        }
        let mut declared = self.bound.iter().chain(&self.lifetimes);
        if !declared.any(|other| other == name) {
            self.lifetimes.push(name.into());
        }
    }

    /// Copies `tokens`, with the name `elided` for each lifetime that is left out.
    ///
    /// In `fn(&str) -> &str`, and likewise after `Fn`, such a lifetime belongs to the function type
    /// and has to stay left out.
    fn fill(&mut self, tokens: TokenStream, elided: Option<&str>) -> TokenStream {
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        let mut filled: Vec<TokenTree> = Vec::new();
        let mut position = Position::default();
        for (index, tree) in trees.iter().enumerate() {
            let previous = trees[..index].last();
            let elided = if position.is_in_result() {
                None
            } else {
                elided
            };
            match tree {
                TokenTree::Group(group) => {
                    let is_parameter_list = is_one_of(previous, &FUNCTION_WORDS);
                    let elided = if is_parameter_list { None } else { elided };
                    let mut copy = Group::new(group.delimiter(), self.fill(group.stream(), elided));
                    copy.set_span(group.span());
                    filled.push(copy.into());
                }
                TokenTree::Ident(name) if is_sign(previous, '\'') => {
                    if position.is_in_binder {
                        self.bound.push(name.to_string());
                    }
                    let name = match elided {
                        Some(elided) if name == "_" => Ident::new(elided, Span::call_site()),
                        _ => name.clone(),
                    };
                    self.note(&name.to_string());
                    filled.push(name.into());
                }
                TokenTree::Punct(sign) => {
                    position.pass(sign.as_char(), previous);
                    filled.push(tree.clone());
                    let is_bare_reference =
                        sign.as_char() == '&' && !is_sign(trees.get(index + 1), '\'');
                    match elided {
                        Some(elided) if is_bare_reference => {
                            self.note(elided);
                            filled.extend(lifetime(elided));
                        }
                        _ => {}
                    }
                }
                _ => filled.push(tree.clone()),
            }
        }
        filled.into_iter().collect()
    }
}

/// Where a token stands among the angle brackets of a type. Unlike other brackets, these form no
/// groups of tokens, so they have to be counted.
#[derive(Default)]
struct Position {
    /// How many angle brackets are open.
    depth: i32,
    /// Whether the token is inside a `for<…>`.
    is_in_binder: bool,
    /// If the token is in the result of a function type, the depth of that type's `->`.
    result_depth: Option<i32>,
}

impl Position {
    fn is_in_result(&self) -> bool {
        self.result_depth.is_some()
    }

    /// Moves past the punctuation character `sign`, which follows the token `previous`.
    fn pass(&mut self, sign: char, previous: Option<&TokenTree>) {
        match sign {
            '>' if is_sign(previous, '-') => {
                self.result_depth.get_or_insert(self.depth);
            }
            '<' => {
                self.depth += 1;
                self.is_in_binder = is_one_of(previous, &["for"]);
            }
            '>' => {
                self.end_type();
                self.depth -= 1;
                self.is_in_binder = false;
            }
            ',' | ';' => self.end_type(),
            _ => {}
        }
    }

    /// Notes that a type ends at the present depth. If it is a function type, its result ends too.
    fn end_type(&mut self) {
        if self.result_depth.is_some_and(|depth| depth >= self.depth) {
            self.result_depth = None;
        }
    }
}
