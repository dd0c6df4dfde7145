//! Rust code inside a grammar: an action, a type, a pattern or a list of arguments.
//!
//! The code is never parsed. One pass over its tokens notes the few facts that later stages need,
//! above all which variables it may mention. The pass errs towards too many: for
//! `{ f(a.len(), "{b}") }` it notes `f`, `a` and `b`, and leaves out only the method `len`.

use crate::limits;
use crate::report::{Diagnostic, Place};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use std::rc::Rc;

/// Macros of the standard library that never leave the block they stand in by a jump.
const MACROS_WITHOUT_JUMPS: [&str; 9] = [
    "vec",
    "format",
    "matches",
    "print",
    "println",
    "panic",
    "todo",
    "unimplemented",
    "unreachable",
];

/// A piece of the user's Rust code, and what is known about it.
pub struct Code {
    pub tokens: TokenStream,
    /// The tokens as text. Two pieces of code count as equal if their texts are.
    pub text: String,
    /// Every word that may be a variable, including keywords and the words in the placeholders of
    /// format strings. They are sorted, and each occurs once.
    names: Vec<String>,
    /// Whether the code has `@span`.
    pub uses_span: bool,
    /// Whether the code has `@text`.
    pub uses_text: bool,
    /// Whether the code has a `return`, a `break`, a `continue` or a `?`, or a macro that might.
    pub may_jump: bool,
    /// The first `?` operator, if it is sure to leave this code: there is no closure, function or
    /// macro call that it could belong to.
    pub question_mark: Option<Span>,
    pub place: Place,
}

/// The delimiters around the tokens that are being scanned.
#[derive(Clone, Copy, Default)]
struct Nesting {
    depth: usize,
    /// Whether any of the delimiters are those of a macro call.
    is_in_macro: bool,
}

/// The two tokens before the one that is being scanned. Each is `None` unless it is a sign.
#[derive(Clone, Copy, Default)]
struct PrecedingSigns {
    second_last: Option<char>,
    last: Option<char>,
}

impl Code {
    /// Scans `trees`. The only error is that they are nested too deeply.
    pub fn new(trees: &[TokenTree], place: Place) -> Result<Rc<Code>, Diagnostic> {
        let mut code = Code {
            tokens: trees.iter().cloned().collect(),
            text: String::new(),
            names: Vec::new(),
            uses_span: false,
            uses_text: false,
            may_jump: false,
            question_mark: None,
            place,
        };
        code.scan(code.tokens.clone(), Nesting::default())?;
        // Printing recurses, so it has to wait until the scan has checked the depth.
        code.text = code.tokens.to_string();
        code.names.sort_unstable();
        code.names.dedup();
        if code.has_any_name(&["return", "break", "continue"]) {
            code.may_jump = true;
        }
        let may_have_closure = code.text.contains('|');
        if may_have_closure || code.has_any_name(&["fn", "async", "try"]) {
            code.question_mark = None;
        }
        Ok(Rc::new(code))
    }

    /// Scans a stream of tokens, as [`Code::new`] scans a slice.
    pub fn from_stream(tokens: TokenStream, place: Place) -> Result<Rc<Code>, Diagnostic> {
        let trees: Vec<TokenTree> = tokens.into_iter().collect();
        Code::new(&trees, place)
    }

    /// Whether this code mentions a variable that `pattern` binds.
    pub fn mentions(&self, pattern: &Code) -> bool {
        pattern.bound_names().any(|name| self.has_name(name))
    }

    /// Whether `name` occurs in this code as a possible variable or as a keyword.
    pub fn has_name(&self, name: &str) -> bool {
        self.names.iter().any(|present| present == name)
    }

    /// The variables that this code may bind, if it is a pattern.
    pub fn bound_names(&self) -> impl Iterator<Item = &String> {
        self.names
            .iter()
            .filter(|name| !matches!(name.as_str(), "mut" | "ref" | "_"))
    }

    /// The text without blanks, for comparisons that must not depend on how tokens are printed.
    pub fn squeezed(&self) -> String {
        self.text.split_whitespace().collect()
    }

    /// The texts between the commas that stand outside all brackets. A comma at the end starts no further text.
    pub fn split_at_commas(&self) -> Vec<String> {
        let mut parts = vec![String::new()];
        for tree in self.tokens.clone() {
            match (&tree, parts.last_mut()) {
                (TokenTree::Punct(sign), _) if sign.as_char() == ',' => parts.push(String::new()),
                (_, Some(part)) => part.push_str(&tree.to_string()),
                (_, None) => {}
            }
        }
        parts.retain(|part| !part.is_empty());
        parts
    }

    fn has_any_name(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.has_name(name))
    }

    /// Notes the names, jumps and uses of `@span` and `@text` in `tokens`.
    fn scan(&mut self, tokens: TokenStream, nesting: Nesting) -> Result<(), Diagnostic> {
        if nesting.depth > limits::CODE_NESTING {
            let message = format!(
                "this code is nested past the limit of {} levels",
                limits::CODE_NESTING
            );
            return Err(Diagnostic::new(self.place, message));
        }
        let mut signs = PrecedingSigns::default();
        for (index, tree) in tokens.into_iter().enumerate() {
            let mut current_sign = None;
            match tree {
                TokenTree::Group(group) => {
                    // A `!` that follows a sign or stands first is a negation.
                    let is_macro_call =
                        index >= 2 && signs.second_last.is_none() && signs.last == Some('!');
                    if is_macro_call && !self.is_last_name_a_macro_without_jumps() {
                        self.may_jump = true;
                    }
                    let inner = Nesting {
                        depth: nesting.depth + 1,
                        is_in_macro: nesting.is_in_macro || is_macro_call,
                    };
                    self.scan(group.stream(), inner)?;
                }
                TokenTree::Punct(punct) => {
                    current_sign = Some(punct.as_char());
                    if punct.as_char() == '?' {
                        self.may_jump = true;
                        let follows_operand = index > 0 && signs.last.is_none();
                        if follows_operand && !nesting.is_in_macro {
                            self.question_mark.get_or_insert(punct.span());
                        }
                    }
                }
                TokenTree::Literal(literal) => self.scan_format_string(&literal.to_string()),
                TokenTree::Ident(ident) => self.scan_word(&ident.to_string(), signs),
            }
            signs = PrecedingSigns {
                second_last: signs.last,
                last: current_sign,
            };
        }
        Ok(())
    }

    /// During the scan `names` is still in the order of the code, so at the arguments of a macro
    /// call the last name is the macro's.
    fn is_last_name_a_macro_without_jumps(&self) -> bool {
        self.names
            .last()
            .is_some_and(|name| MACROS_WITHOUT_JUMPS.contains(&name.as_str()))
    }

    fn scan_word(&mut self, word: &str, signs: PrecedingSigns) {
        let follows_at_sign = signs.last == Some('@');
        // The `b` of `a.b` is a field or a method, but the `b` of `a..b` may be a variable.
        let is_member = signs.last == Some('.') && signs.second_last != Some('.');
        if follows_at_sign && word == "span" {
            self.uses_span = true;
        } else if follows_at_sign && word == "text" {
            self.uses_text = true;
        } else if !is_member {
            let name = word.strip_prefix("r#").unwrap_or(word);
            self.names.push(name.to_string());
        }
    }

    /// Notes the words between braces in a literal, since `"{a:width$}"` mentions `a` and `width`.
    fn scan_format_string(&mut self, literal: &str) {
        for after_brace in literal.split('{').skip(1) {
            let Some((placeholder, _)) = after_brace.split_once('}') else {
                continue;
            };
            for word in placeholder.split(|c: char| !c.is_alphanumeric() && c != '_') {
                if !word.is_empty() {
                    self.names.push(word.to_string());
                }
            }
        }
    }
}

/// What [`replace`] does at one token.
pub enum Replacement {
    /// Keeps the token. If it is a group, its contents are searched in turn.
    Keep,
    /// Removes this many tokens, at least one, and puts the stream in their place.
    With(usize, TokenStream),
}

/// Rewrites `tokens` at every depth.
///
/// At each token, `decide` is given the token before it and all tokens from it to the end of its
/// group. What a replacement puts in is not searched again.
pub fn replace(
    tokens: TokenStream,
    decide: &mut dyn FnMut(Option<&TokenTree>, &[TokenTree]) -> Replacement,
) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let mut output: Vec<TokenTree> = Vec::new();
    let mut index = 0;
    while index < trees.len() {
        let (before, rest) = trees.split_at(index);
        if let Replacement::With(count, replacement) = decide(before.last(), rest) {
            output.extend(replacement);
            index += count;
            continue;
        }
        if let TokenTree::Group(group) = &trees[index] {
            let mut rebuilt = Group::new(group.delimiter(), replace(group.stream(), decide));
            rebuilt.set_span(group.span());
            output.push(rebuilt.into());
        } else {
            output.push(trees[index].clone());
        }
        index += 1;
    }
    output.into_iter().collect()
}

/// Whether there is a token, and it is the punctuation character `sign`.
pub fn is_sign(tree: Option<&TokenTree>, sign: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == sign)
}

/// The place from the first of `trees` to the last. Without any, it is the call of the macro.
pub fn place_of(trees: &[TokenTree]) -> Place {
    Place {
        start: trees.first().map_or_else(Span::call_site, TokenTree::span),
        end: trees.last().map_or_else(Span::call_site, TokenTree::span),
    }
}
