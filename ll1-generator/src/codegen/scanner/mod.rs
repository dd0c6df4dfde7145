//! Compiles the lexer's automaton to code.
//!
//! Each state becomes a `match` on the next byte. `layout` decides where the code of each state
//! goes, and `runs` writes the self-loops. For the tokens `"<"` and `"<="`, the state after `<` is:
//!
//! ```text
//! match bytes.get(at) { Some(b'=') => (token::LtEq, at + 1), _ => (token::Lt, at) }
//! ```
//!
//! The code only has to handle the common cases. For anything else it answers `UNDECIDED`, and the
//! runtime then scans the token with the tables. That covers errors, falling back to a shorter
//! match, `#[extend]`, and the states that were not compiled.

mod layout;
mod runs;

use super::patterns::{TokenNumber, byte};
use super::{Context, number};
use crate::grammar::TokenId;
use crate::ids::with_ids;
use crate::lexer::{ByteFacts, ByteSet, Lexer, StateId, Wide};
use layout::{Edge, Layout};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// The index of the mode `main`.
const MAIN: usize = 0;

impl Context<'_> {
    /// The name of the function that scans `token` where the parser expects it.
    pub(super) fn scan_name(&self, token: TokenId) -> Ident {
        format_ident!("scan_{}", self.names.constants[token])
    }

    /// The scanning functions of the module `__ll1`.
    pub(super) fn scanner(&self) -> TokenStream {
        let (Some(lexer), Some(facts)) = (self.parts.lexer, &self.facts) else {
            return quote! {
                pub fn scan(_: &[u8], _: usize, _: ModeId) -> Lexeme {
                    UNDECIDED
                }

                pub fn blanks(_: &[u8], at: usize) -> usize {
                    at
                }
            };
        };
        let scanner = Scanner {
            context: self,
            lexer,
            facts,
            layout: Layout::new(facts, &lexer.dfa.starts),
        };
        scanner.functions()
    }
}

struct Scanner<'a> {
    context: &'a Context<'a>,
    lexer: &'a Lexer,
    facts: &'a ByteFacts,
    layout: Layout,
}

impl Scanner<'_> {
    fn functions(&self) -> TokenStream {
        let mut mode_arms = Vec::new();
        for mode in MAIN + 1..self.lexer.keywords.len() {
            let start = self.start(mode, None);
            let mode = number(mode);
            mode_arms.push(quote!(#mode => #start,));
        }
        let main_start = self.start(MAIN, None);
        let end_of_blanks = if self.facts.blanks.is_empty() {
            quote!(at)
        } else {
            self.context.end_of_run(self.facts.blanks)
        };
        let token_functions = self.token_functions();
        let components = 0..self.layout.components.len();
        let component_functions = components.map(|component| self.component_function(component));
        quote! {
            #[inline(always)]
            pub fn scan(bytes: &[u8], at: usize, mode: ModeId) -> Lexeme {
                match mode.0 {
                    #(#mode_arms)*
                    _ => #main_start
                }
            }

            #[inline(always)]
            pub fn blanks(bytes: &[u8], at: usize) -> usize {
                #end_of_blanks
            }

            #(#token_functions)*
            #(#component_functions)*
        }
    }

    /// In a grammar that decides by bytes, a function for each token that the parser may expect,
    /// unless one comparison matches that token.
    fn token_functions(&self) -> Vec<TokenStream> {
        let mut functions = Vec::new();
        if self.context.byte_dispatch().is_none() {
            return functions;
        }
        for (id, token) in with_ids(&self.context.parts.grammar.tokens) {
            if token.is_skip || self.context.closed_literal(id).is_some() {
                continue;
            }
            let name = self.context.scan_name(id);
            let body = self
                .expected_keyword(id)
                .unwrap_or_else(|| self.start(MAIN, Some(id)));
            functions.push(quote! {
                #[inline(always)]
                pub fn #name(bytes: &[u8], at: usize) -> Lexeme {
                    #body
                }
            });
        }
        functions
    }

    /// The `match` on the first byte of a token in `mode`. If a token is `expected`, the `match` only
    /// has the arms for that token's first bytes.
    fn start(&self, mode: usize, expected: Option<TokenId>) -> TokenStream {
        let mut arms = Vec::new();
        for &edge in &self.layout.edges[self.lexer.dfa.starts[mode]] {
            if expected
                .is_some_and(|token| self.facts.first_bytes[token].and(edge.bytes).is_empty())
            {
                continue;
            }
            let pattern = if expected.is_none() && is_ascii(edge.bytes) {
                // If the patterns have no ranges, all first bytes go through one jump table.
                let bytes = (0..0x80)
                    .filter(|&value| edge.bytes.contains(value))
                    .map(byte);
                quote!(Some(#(#bytes)|*))
            } else {
                self.edge_pattern(edge)
            };
            let lexeme = self.follow_edge(None, edge);
            let lexeme = self.with_keyword_lookup(lexeme, mode, edge.target);
            arms.push(quote!(#pattern => #lexeme,));
        }
        let line_start_arm = self.line_start_arm(mode);
        quote! {
            match bytes.get(at) {
                #line_start_arm
                #(#arms)*
                None => (token::__END, at),
                _ => UNDECIDED
            }
        }
    }

    /// The automaton takes a keyword for an identifier. So if `lexeme`, the rest of a match from
    /// `state`, can give an identifier, this looks its text up among the keywords of `mode`.
    fn with_keyword_lookup(&self, lexeme: TokenStream, mode: usize, state: StateId) -> TokenStream {
        let mut identifiers: Vec<TokenNumber> = Vec::new();
        for identifier in &self.lexer.keywords[mode].identifiers {
            let first_candidate = self.lexer.candidates.of(identifier)[0];
            if self.facts.tokens_ahead[state].contains(first_candidate) {
                identifiers.push(self.context.token_number(*identifier));
            }
        }
        if identifiers.is_empty() {
            return lexeme;
        }
        let keywords = format_ident!("KEYWORDS_{mode}");
        quote! {
            match #lexeme {
                (token @ (#(#identifiers)|*), end) =>
                    (const { &#keywords }.find(bytes, at, end, token), end),
                other => other
            }
        }
    }

    /// If the expected token `id` is a keyword, the code that matches it by one comparison and a look
    /// at the byte after it.
    fn expected_keyword(&self, id: TokenId) -> Option<TokenStream> {
        let mut keywords = self.lexer.keywords[MAIN].all.iter();
        let keyword = keywords.find(|keyword| keyword.token == id && !keyword.ignores_case)?;
        let state = self.lexer.state_after(&keyword.text, MAIN);
        if !self.lexer.dfa.looks[state].is_empty() {
            return None;
        }
        // These bytes may go on to make a longer token of the keyword.
        let mut continuing_bytes = ByteSet::WIDE;
        for edge in &self.layout.edges[state] {
            continuing_bytes = continuing_bytes.or(edge.bytes);
        }
        let ending_bytes = continuing_bytes.complement();
        if ending_bytes.is_empty() {
            return None;
        }
        let text = Literal::byte_string(&keyword.text);
        let length = number(keyword.text.len());
        let token = self.context.token_number(id);
        Some(quote! {
            match bytes.get(at..).and_then(<[u8]>::split_first_chunk) {
                Some((word, [#ending_bytes, ..])) if word == #text => (#token, at + #length),
                _ => UNDECIDED,
            }
        })
    }

    /// If some token of `mode` only matches at the start of a line, the arm that leaves a line's
    /// first token to the tables wherever that could make a difference.
    fn line_start_arm(&self, mode: usize) -> Option<TokenStream> {
        let dfa = &self.lexer.dfa;
        let line_start = dfa.line_starts[mode];
        let start = dfa.starts[mode];
        if line_start == start {
            return None;
        }
        let mut differing_bytes = ByteSet::WIDE;
        for (class, &bytes) in self.facts.narrow.iter().enumerate() {
            if dfa.next(line_start, class) != dfa.next(start, class) {
                differing_bytes = differing_bytes.or(bytes);
            }
        }
        Some(quote!(Some(#differing_bytes) if is_line_start(bytes, at) => UNDECIDED,))
    }

    /// The name of the function for `component`.
    fn component_name(&self, component: usize) -> Ident {
        let StateId(first_member) = self.layout.components[component][0];
        format_ident!("from_state_{first_member}")
    }

    /// The function that goes on with a match from a head of `component`, if it has any head.
    fn component_function(&self, component: usize) -> TokenStream {
        let heads = self.layout.heads(component);
        if heads.is_empty() {
            return TokenStream::new();
        }
        let name = self.component_name(component);
        if let [head] = heads[..] {
            let mut body = self.state(head);
            if self.layout.components[component].len() > 1 {
                body = quote!(loop { return { #body }; });
            }
            return quote! {
                #[inline]
                fn #name(bytes: &[u8], mut at: usize) -> Lexeme {
                    #body
                }
            };
        }
        let numbers = heads.iter().map(|head| number(head.0));
        let bodies = heads.iter().map(|&head| self.state(head));
        quote! {
            #[inline]
            fn #name(bytes: &[u8], mut at: usize, mut state: u16) -> Lexeme {
                loop {
                    return match state {
                        #(#numbers => { #bodies })*
                        _ => UNDECIDED
                    };
                }
            }
        }
    }

    /// The rest of a match that has reached `state` at the offset `at`.
    fn state(&self, state: StateId) -> TokenStream {
        let mut self_loop = TokenStream::new();
        let mut arms = Vec::new();
        for &edge in &self.layout.edges[state] {
            if edge.target == state {
                let end = self.context.end_of_run(edge.bytes);
                self_loop.extend(quote!(at = #end;));
            } else {
                let pattern = self.edge_pattern(edge);
                let lexeme = self.follow_edge(Some(state), edge);
                arms.push(quote!(#pattern => #lexeme,));
            }
        }
        if self.facts.wide[state] == Wide::Mixed {
            arms.push(quote!(Some(0x80..) => UNDECIDED,));
        }
        let accept = self.accept(state, &quote!(at));
        if arms.is_empty() {
            return quote!(#self_loop #accept);
        }
        quote! {
            #self_loop
            match bytes.get(at) {
                #(#arms)*
                _ => #accept
            }
        }
    }

    /// The result of a match that stops in `state` at the offset `end`. If a pattern ends in a
    /// lookahead there, the result depends on the next byte.
    fn accept(&self, state: StateId, end: &TokenStream) -> TokenStream {
        let dfa = &self.lexer.dfa;
        let Some((&token_at_end, token_by_class)) = dfa.looks[state].split_last() else {
            return self.lexeme(dfa.accepts[state], end);
        };
        let mut tokens: Vec<TokenId> = token_by_class.iter().flatten().copied().collect();
        tokens.sort();
        tokens.dedup();
        let mut arms = Vec::new();
        for token in tokens {
            let mut next_bytes = ByteSet::default();
            for (&accepted, &bytes) in token_by_class.iter().zip(&self.facts.narrow) {
                if accepted == Some(token) {
                    next_bytes = next_bytes.or(bytes);
                }
            }
            if !next_bytes.is_empty() {
                let lexeme = self.lexeme(Some(token), end);
                arms.push(quote!(Some(#next_bytes) => #lexeme,));
            }
        }
        let lexeme_at_end = self.lexeme(token_at_end, end);
        quote! {
            match bytes.get(#end) {
                #(#arms)*
                None => #lexeme_at_end,
                _ => UNDECIDED
            }
        }
    }

    /// The lexeme for an `accepted` token that ends at `end`. It is left to the tables if no token is
    /// accepted, or if one of the token's candidates has an `#[extend]`.
    fn lexeme(&self, accepted: Option<TokenId>, end: &TokenStream) -> TokenStream {
        let Some(token) = accepted else {
            return quote!(UNDECIDED);
        };
        let tokens = &self.context.parts.grammar.tokens;
        let mut candidates = self.lexer.candidates.of(&token).iter();
        if candidates.any(|&candidate| tokens[candidate].attributes.extend.is_some()) {
            return quote!(UNDECIDED);
        }
        let token = self.context.token_number(token);
        quote!((#token, #end))
    }

    /// Whether every character on `edge` is one byte long.
    fn is_narrow(&self, edge: Edge) -> bool {
        self.lexer.is_bytes || is_ascii(edge.bytes)
    }

    /// The pattern for the first bytes of `edge`. It binds `byte` if that is needed for the width of
    /// the character.
    fn edge_pattern(&self, edge: Edge) -> TokenStream {
        let bytes = edge.bytes;
        if self.is_narrow(edge) {
            quote!(Some(#bytes))
        } else {
            quote!(Some(&byte @ (#bytes)))
        }
    }

    /// The code that passes over one character on `edge`, and goes on with the match. `source` is the
    /// state that the edge leaves, or `None` for the first step of a match.
    fn follow_edge(&self, source: Option<StateId>, edge: Edge) -> TokenStream {
        let layout = &self.layout;
        let target = edge.target;
        let width = if self.is_narrow(edge) {
            number(1).into_token_stream()
        } else {
            quote!(char_width(byte))
        };
        if self.facts.is_final(target) {
            return self.accept(target, &quote!(at + #width));
        }
        if !layout.is_compiled[target] {
            return quote!(UNDECIDED);
        }
        if !layout.is_head[target] {
            let body = self.state(target);
            return quote!({ at += #width; #body });
        }

        // A function with several heads has to be told which of them comes next.
        let component = layout.component_of[target];
        let head = (layout.heads(component).len() > 1).then(|| number(target.0));
        if source.is_some_and(|source| layout.component_of[source] == component) {
            let set_state = head.map(|head| quote!(state = #head;));
            quote!({ at += #width; #set_state continue })
        } else {
            let name = self.component_name(component);
            let state_argument = head.map(|head| quote!(, #head));
            quote!(#name(bytes, at + #width #state_argument))
        }
    }
}

fn is_ascii(bytes: ByteSet) -> bool {
    bytes.and(ByteSet::WIDE).is_empty()
}
