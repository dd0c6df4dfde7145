//! What the attributes of an item, an alternative or an element say.
//!
//! One type serves everywhere. `attribute_reader` fills it in, and `attribute_sites` reports the
//! attributes that mean nothing where they stand.

use super::code::Code;
use super::name::{Name, TokenName};
use super::operator::{OperandLevel, Operator};
use crate::report::Place;
use ll1_format::TokenRole;
use proc_macro2::TokenStream;
use std::rc::Rc;

/// Most fields have the name of their attribute. Where a field holds a [`Place`], that is the place
/// of the attribute, for later messages about it.
#[derive(Clone, Default)]
pub struct Attributes {
    /// The contents of each `#[doc = "…"]`, which is how a doc comment reaches a macro.
    pub docs: Vec<TokenStream>,
    /// The contents of each lint level, such as `allow(unused)`. They pass through to the output.
    pub lints: Vec<TokenStream>,
    /// Whether a lint level allows or expects `unused`, `dead_code` or `warnings`.
    pub allows_unused: bool,
    /// What the parser's errors call a rule or a token.
    pub name: Option<String>,
    pub left_recursive: Option<Place>,
    pub left_factor: Option<Place>,
    pub greedy: Option<Place>,
    /// The number of tokens of lookahead, which is `limits::UNBOUNDED` for `#[lookahead(*)]`.
    pub lookahead: Option<(usize, Place)>,
    /// `#[left(1)]` or another attribute that makes an alternative an operator.
    pub operator: Option<Operator>,
    pub level: Option<OperandLevel>,
    /// The token exists only where the parser can take it.
    pub contextual: Option<Place>,
    /// The condition under which a token exists.
    pub when: Option<Rc<Code>>,
    /// The pairs of an opening and a closing bracket, between which indentation is ignored.
    pub not_inside: Vec<[TokenName; 2]>,
    /// The text of a token that a repair has to make up.
    pub placeholder: Option<(Vec<u8>, Place)>,
    /// What a repair takes the token for, in place of what the shape of the rules says.
    pub role: Option<TokenRole>,
    pub ignore_case: bool,
    /// Of two patterns that match the same text, the one with the higher priority wins.
    pub priority: i64,
    /// The mode that the lexer enters after the token.
    pub push: Option<Name>,
    /// The lexer leaves its current mode after the token.
    pub pop: Option<Place>,
    /// The function that says how many more bytes belong to the token.
    pub extend: Option<TokenStream>,
    /// Whether the input is `[u8]` rather than `str`.
    pub bytes: bool,
    /// The grammar gets typed views of its tree.
    pub ast: Option<Place>,
    /// The name of an alternative's view.
    pub node: Option<Name>,
    /// How deeply the input may nest.
    pub max_depth: Option<u32>,
    /// How many steps rivals may take for each token.
    pub max_work: Option<u32>,
    /// How many bytes of stack the parser may use.
    pub max_stack: Option<usize>,
    /// Every attribute that was read without an error, in order.
    pub(super) written: Vec<WrittenAttribute>,
}

#[derive(Clone)]
pub(super) struct WrittenAttribute {
    pub name: String,
    pub place: Place,
}

impl Attributes {
    pub fn is_empty(&self) -> bool {
        self.written.is_empty()
    }

    /// Adds what a later mention of the same token says. Where both give a value, `later` wins.
    ///
    /// `#[push]` and `#[pop]` are not merged, because they can differ from mode to mode.
    pub fn merge(&mut self, later: &Attributes) {
        self.docs.extend_from_slice(&later.docs);
        self.lints.extend_from_slice(&later.lints);
        self.allows_unused |= later.allows_unused;
        self.ignore_case |= later.ignore_case;
        if later.priority != 0 {
            self.priority = later.priority;
        }
        overwrite_if_given(&mut self.contextual, &later.contextual);
        overwrite_if_given(&mut self.name, &later.name);
        overwrite_if_given(&mut self.when, &later.when);
        overwrite_if_given(&mut self.extend, &later.extend);
        overwrite_if_given(&mut self.placeholder, &later.placeholder);
        overwrite_if_given(&mut self.role, &later.role);
    }
}

fn overwrite_if_given<T: Clone>(value: &mut Option<T>, later: &Option<T>) {
    if later.is_some() {
        value.clone_from(later);
    }
}
