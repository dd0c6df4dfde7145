//! The user's types, with a name for each of their lifetimes.

use crate::syntax::Code;
use crate::syntax::code::is_sign;
use proc_macro2::{Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};

const PRIMITIVES: [&str; 17] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32",
    "u64", "u128", "usize", "str",
];

/// A type in which every lifetime has a name.
pub struct Type {
    pub tokens: TokenStream,
    /// Without the apostrophe, in order of appearance.
    pub lifetimes: Vec<String>,
}

pub fn lifetime(name: &str) -> TokenStream {
    [
        TokenTree::from(Punct::new('\'', Spacing::Joint)),
        Ident::new(name, Span::call_site()).into(),
    ]
    .into_iter()
    .collect()
}

/// `<'a, 'b>`, each once.
pub fn distinct_lifetimes<'n>(names: impl IntoIterator<Item = &'n String>) -> Vec<TokenStream> {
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

    /// The type's tokens. Its lifetimes are added to `lifetimes`, for the caller to declare.
    pub fn note_lifetimes(self, lifetimes: &mut Vec<String>) -> TokenStream {
        lifetimes.extend(self.lifetimes);
        self.tokens
    }

    /// `elided` names the lifetimes that are left out; with none they stay so.
    pub fn new(code: &Code, elided: Option<&str>) -> Type {
        let mut namer = Namer {
            lifetimes: Vec::new(),
            bound: Vec::new(),
        };
        let tokens = namer.fill(code.tokens.clone(), elided);
        Type {
            tokens,
            lifetimes: namer.lifetimes,
        }
    }
}

struct Namer {
    lifetimes: Vec<String>,
    /// Those that a `for<…>` has introduced.
    bound: Vec<String>,
}

impl Namer {
    fn note(&mut self, name: &str) {
        let is_known = |names: &[String]| names.iter().any(|known| known == name);
        if !matches!(name, "static" | "_")
            && !name.contains('#')
            && !is_known(&self.bound)
            && !is_known(&self.lifetimes)
        {
            self.lifetimes.push(name.into());
        }
    }

    /// In `fn(&str) -> &str`, and likewise after `Fn`, a lifetime that is left out is the function's own.
    fn fill(&mut self, tokens: TokenStream, outer: Option<&str>) -> TokenStream {
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        let (mut out, mut depth, mut is_in_binder) = (Vec::<TokenTree>::new(), 0, false);
        // The depth of angle brackets at which a function's result is being read.
        let mut result_depth: Option<i32> = None;
        for (index, tree) in trees.iter().enumerate() {
            let (before, elided) = (
                trees[..index].last(),
                outer.filter(|_| result_depth.is_none()),
            );
            let is_after = |words: &[&str]| matches!(before, Some(TokenTree::Ident(word)) if words.iter().any(|known| word == known));
            out.push(match tree {
                TokenTree::Group(group) => {
                    let is_arguments = is_after(&[
                        "fn",
                        "Fn",
                        "FnMut",
                        "FnOnce",
                        "AsyncFn",
                        "AsyncFnMut",
                        "AsyncFnOnce",
                    ]);
                    let mut filled = Group::new(
                        group.delimiter(),
                        self.fill(group.stream(), elided.filter(|_| !is_arguments)),
                    );
                    filled.set_span(group.span());
                    filled.into()
                }
                TokenTree::Ident(name) if is_sign(before, '\'') => {
                    let new = elided.filter(|_| name == "_");
                    self.bound.extend(is_in_binder.then(|| name.to_string()));
                    self.note(new.unwrap_or(&name.to_string()));
                    new.map_or(tree.clone(), |new| {
                        Ident::new(new, Span::call_site()).into()
                    })
                }
                _ => tree.clone(),
            });
            let TokenTree::Punct(sign) = tree else {
                continue;
            };
            match (sign.as_char(), elided) {
                ('>', _) if is_sign(before, '-') => result_depth = result_depth.or(Some(depth)),
                ('<', _) => (depth, is_in_binder) = (depth + 1, is_after(&["for"])),
                ('>', _) => {
                    (depth, is_in_binder, result_depth) =
                        (depth - 1, false, result_depth.filter(|&own| own < depth))
                }
                (',' | ';', _) => result_depth = result_depth.filter(|&own| own < depth),
                ('&', Some(name)) if !is_sign(trees.get(index + 1), '\'') => {
                    self.note(name);
                    out.extend(lifetime(name));
                }
                _ => {}
            }
        }
        out.into_iter().collect()
    }
}

/// Whether a type means the same in any module: it names nothing but primitives.
pub fn is_portable(tokens: &TokenStream) -> bool {
    let trees: Vec<TokenTree> = tokens.clone().into_iter().collect();
    trees.iter().enumerate().all(|(index, tree)| match tree {
        TokenTree::Ident(name) => {
            is_sign(trees[..index].last(), '\'') || PRIMITIVES.iter().any(|known| name == known)
        }
        TokenTree::Group(group) => is_portable(&group.stream()),
        _ => true,
    })
}
