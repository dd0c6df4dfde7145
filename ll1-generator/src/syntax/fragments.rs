//! Keeps the meaning of a `macro_rules!` fragment in an expression.
//!
//! A fragment comes in invisible delimiters, which the compiler ignores once they have been through a procedural
//! macro. So `$e * 2` with `1 + 2` would be 5. Where that could matter, they become parentheses.

use super::code::is_sign;
use crate::limits;
use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

/// None if nothing had to change.
pub fn parenthesized(tokens: TokenStream, depth: usize) -> Option<TokenStream> {
    let mut trees: Vec<TokenTree> = tokens.into_iter().collect();
    let mut has_changed = false;
    for index in 0..trees.len() {
        let TokenTree::Group(group) = &trees[index] else {
            continue;
        };
        let inner = (depth <= limits::CODE_NESTING)
            .then(|| parenthesized(group.stream(), depth + 1))
            .flatten();
        let is_at_risk = group.delimiter() == Delimiter::None
            && is_operand(&trees[..index], &trees[index + 1..])
            && is_operation(group.stream());
        if inner.is_some() || is_at_risk {
            let mut new = Group::new(
                if is_at_risk {
                    Delimiter::Parenthesis
                } else {
                    group.delimiter()
                },
                inner.unwrap_or_else(|| group.stream()),
            );
            new.set_span(if is_at_risk {
                proc_macro2::Span::call_site().located_at(group.span())
            } else {
                group.span()
            });
            (trees[index], has_changed) = (new.into(), true);
        }
    }
    has_changed.then(|| trees.into_iter().collect())
}

/// Whether an operator stands right before or right after.
fn is_operand(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let is_after_operator = match before {
        [.., TokenTree::Punct(first), TokenTree::Punct(last)]
            if first.spacing() == Spacing::Joint && "=>".contains(last.as_char()) =>
        {
            matches!(
                (first.as_char(), last.as_char()),
                ('=' | '!' | '<' | '>', '=') | ('>', '>')
            )
        }
        [.., TokenTree::Punct(last)] => "+-*/%^&|!<>.".contains(last.as_char()),
        [.., TokenTree::Ident(last)] => last == "mut",
        _ => false,
    };
    is_after_operator
        || match after {
            [TokenTree::Punct(sign), rest @ ..] => {
                "+-*/%^&|!<>.?".contains(sign.as_char())
                    || sign.as_char() == '=' && is_sign(rest.first(), '=')
            }
            [TokenTree::Ident(word), ..] => word == "as",
            [TokenTree::Group(group), ..] => {
                matches!(
                    group.delimiter(),
                    Delimiter::Parenthesis | Delimiter::Bracket
                )
            }
            _ => false,
        }
}

/// Whether it has an operator of its own. A path with arguments, as in `Vec<u8>`, has none.
fn is_operation(tokens: TokenStream) -> bool {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let count = |sign: char| {
        trees
            .iter()
            .filter(|tree| is_sign(Some(tree), sign))
            .count()
    };
    let is_path = matches!(trees.first(), Some(TokenTree::Ident(_)))
        && count('<') > 0
        && is_sign(trees.last(), '>');
    let is_operator = |(index, tree): (usize, &TokenTree)| match tree {
        TokenTree::Punct(sign) if sign.as_char() == '.' => is_sign(trees.get(index + 1), '.'),
        TokenTree::Punct(sign) if sign.as_char() == '!' => index == 0,
        TokenTree::Punct(sign) => "+-*/%^&|<>=".contains(sign.as_char()),
        TokenTree::Ident(word) => ["as", "if", "match"].iter().any(|keyword| word == keyword),
        TokenTree::Group(inner) => {
            trees.len() == 1 && inner.delimiter() == Delimiter::None && is_operation(inner.stream())
        }
        TokenTree::Literal(literal) => literal.to_string().starts_with('-'),
    };
    !is_path && count(';') == 0 && trees.iter().enumerate().any(is_operator)
}
