//! Keeps the meaning of a `macro_rules!` fragment in an expression.
//!
//! A fragment such as `$e:expr` comes in invisible delimiters, which the compiler ignores once they
//! have been through a procedural macro. So `$e * 2` with `1 + 2` would be 5. Where that could
//! matter, the delimiters become parentheses: the fragment has an operator at its top level, and it
//! stands next to another operator.

use super::code::is_sign;
use crate::limits;
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

/// Puts parentheses around each fragment in `tokens` that needs them.
pub fn parenthesize(tokens: TokenStream) -> TokenStream {
    rewrite_stream(tokens.clone(), 0).unwrap_or(tokens)
}

/// The tokens with their fragments in parentheses, or `None` if nothing has to change.
fn rewrite_stream(tokens: TokenStream, depth: usize) -> Option<TokenStream> {
    let mut trees: Vec<TokenTree> = tokens.into_iter().collect();
    let mut has_changed = false;
    for index in 0..trees.len() {
        let TokenTree::Group(group) = &trees[index] else {
            continue;
        };
        // Code that is nested more deeply is left alone here, and reported when it is read.
        let new_contents = if depth <= limits::CODE_NESTING {
            rewrite_stream(group.stream(), depth + 1)
        } else {
            None
        };
        let needs_parentheses = group.delimiter() == Delimiter::None
            && (ends_with_operator(&trees[..index]) || starts_with_operator(&trees[index + 1..]))
            && is_operation(group.stream());

        if needs_parentheses {
            let contents = new_contents.unwrap_or_else(|| group.stream());
            let span = Span::call_site().located_at(group.span());
            trees[index] = new_group(Delimiter::Parenthesis, contents, span);
            has_changed = true;
        } else if let Some(contents) = new_contents {
            trees[index] = new_group(group.delimiter(), contents, group.span());
            has_changed = true;
        }
    }
    if !has_changed {
        return None;
    }
    Some(trees.into_iter().collect())
}

fn new_group(delimiter: Delimiter, contents: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, contents);
    group.set_span(span);
    group.into()
}

/// Whether the tokens `before` a fragment end in an operator that could take a part of it.
fn ends_with_operator(before: &[TokenTree]) -> bool {
    match before {
        // Comparisons and `>>` count. Assignments such as `+=`, and the arrows, do not.
        [.., TokenTree::Punct(first), TokenTree::Punct(last)]
            if first.spacing() == Spacing::Joint && matches!(last.as_char(), '=' | '>') =>
        {
            matches!(
                (first.as_char(), last.as_char()),
                ('=' | '!' | '<' | '>', '=') | ('>', '>')
            )
        }
        [.., TokenTree::Punct(last)] => "+-*/%^&|!<>.".contains(last.as_char()),
        // The word `mut` ends the operator `&mut`.
        [.., TokenTree::Ident(last)] => last == "mut",
        _ => false,
    }
}

/// Whether the tokens `after` a fragment start with an operator that could take a part of it.
fn starts_with_operator(after: &[TokenTree]) -> bool {
    match after.first() {
        Some(TokenTree::Punct(punct)) => match punct.as_char() {
            '=' => is_sign(after.get(1), '='),
            sign => "+-*/%^&|!<>.?".contains(sign),
        },
        Some(TokenTree::Ident(word)) => word == "as",
        // A call or an index.
        Some(TokenTree::Group(group)) => matches!(
            group.delimiter(),
            Delimiter::Parenthesis | Delimiter::Bracket
        ),
        _ => false,
    }
}

/// Whether a fragment is an expression with an operator at its top level.
fn is_operation(fragment: TokenStream) -> bool {
    let trees: Vec<TokenTree> = fragment.into_iter().collect();
    let has_sign = |sign: char| trees.iter().any(|tree| is_sign(Some(tree), sign));
    // The angle brackets of a path such as `Vec<u8>` are not operators.
    let is_generic_path = matches!(trees.first(), Some(TokenTree::Ident(_)))
        && has_sign('<')
        && is_sign(trees.last(), '>');
    let is_statement = has_sign(';');
    if is_generic_path || is_statement {
        return false;
    }
    (0..trees.len()).any(|index| is_operator(&trees, index))
}

/// Whether the token at `index` of a fragment could bind more weakly than the fragment's
/// neighbours.
fn is_operator(trees: &[TokenTree], index: usize) -> bool {
    match &trees[index] {
        TokenTree::Punct(punct) => match punct.as_char() {
            // A range counts, but not the dot before a field.
            '.' => is_sign(trees.get(index + 1), '.'),
            // A negation counts, but not the `!` of a macro call.
            '!' => index == 0,
            sign => "+-*/%^&|<>=".contains(sign),
        },
        TokenTree::Ident(word) => word == "as" || word == "if" || word == "match",
        // A fragment that one macro passed on to another can be wrapped twice.
        TokenTree::Group(inner) => {
            trees.len() == 1 && inner.delimiter() == Delimiter::None && is_operation(inner.stream())
        }
        TokenTree::Literal(literal) => literal.to_string().starts_with('-'),
    }
}
