//! Compiles the lexer's automaton to code.
//!
//! A state that only one other leads to is written inside that one. The rest are heads: each starts a
//! function, or an arm of the function for its cycle. A self-loop is one call that runs many bytes at a
//! time. Whatever is rare is left to the tables, by answering `UNDECIDED`.

use super::patterns::{TokenNumber, byte};
use super::{Context, number};
use crate::grammar::TokenId;
use crate::graph;
use crate::lexer::{ByteFacts, ByteSet, DEAD, Lexer, StateId, Wide};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// The states that are compiled, nearest first.
const MOST_STATES: usize = 400;
const DEEPEST_INLINE: usize = 12;
/// A self-loop of more ranges reads a table.
const MOST_RANGES: usize = 5;
const NARROW: u32 = 16;

struct Scanner<'a> {
    context: &'a Context<'a>,
    lexer: &'a Lexer,
    facts: &'a ByteFacts,
    /// For each state, its targets and the first bytes of the characters that lead to each.
    edges: Vec<Vec<(StateId, ByteSet)>>,
    is_compiled: Vec<bool>,
    is_head: Vec<bool>,
    /// The cycles and single states, and for each state the index of its own.
    components: Vec<Vec<StateId>>,
    component_of: Vec<usize>,
}

impl Context<'_> {
    pub(super) fn scan_name(&self, token: TokenId) -> Ident {
        format_ident!("scan_{}", self.names.constants[token])
    }

    /// The functions of the module `__ll1`.
    pub(super) fn scanner(&self) -> TokenStream {
        let (Some(lexer), Some(facts)) = (self.parts.lexer, &self.facts) else {
            return quote! {
                pub fn scan(_: &[u8], _: usize, _: ModeId) -> Lexeme { UNDECIDED }
                pub fn blanks(_: &[u8], at: usize) -> usize { at }
            };
        };
        let scanner = Scanner::new(self, lexer, facts);
        let tokens = crate::ids::ids(&self.parts.grammar.tokens)
            .filter(|&id| self.byte_dispatch().is_some() && !self.parts.grammar.tokens[id].is_skip);
        let predicted = tokens
            .filter(|&id| self.closed_literal(id).is_none())
            .map(|id| {
                let (name, start) = (
                    self.scan_name(id),
                    scanner
                        .keyword(id)
                        .unwrap_or_else(|| scanner.start(0, Some(id))),
                );
                quote!(#[inline(always)] pub fn #name(bytes: &[u8], at: usize) -> Lexeme { #start })
            });
        let (modes, starts) = (
            (1..lexer.keywords.len()).map(number),
            (1..lexer.keywords.len()).map(|mode| scanner.start(mode, None)),
        );
        let main = scanner.start(0, None);
        let blanks = if facts.blanks.is_empty() {
            quote!(at)
        } else {
            self.pass(facts.blanks)
        };
        let states = (0..scanner.components.len()).map(|component| scanner.function(component));
        quote! {
            #[inline(always)]
            pub fn scan(bytes: &[u8], at: usize, mode: ModeId) -> Lexeme {
                match mode.0 { #(#modes => #starts,)* _ => #main }
            }
            #[inline(always)]
            pub fn blanks(bytes: &[u8], at: usize) -> usize { #blanks }
            #(#predicted)*
            #(#states)*
        }
    }

    /// The offset of the first byte from `at` on that is not in `stays`.
    ///
    /// Runs of a narrow class, such as blanks or digits, are often empty or of one byte. A branch that is
    /// foreseen takes less time than waiting for a vector, so those two cases are tested first.
    pub(super) fn pass(&self, stays: ByteSet) -> TokenStream {
        if stays.len() > NARROW {
            return self.run(stays, quote!(at));
        }
        let run = self.run(stays, quote!(at + 2));
        quote! {
            match bytes.get(at) {
                Some(#stays) => match bytes.get(at + 1) { Some(#stays) => #run, _ => at + 1 },
                _ => at,
            }
        }
    }

    fn run(&self, stays: ByteSet, at: TokenStream) -> TokenStream {
        let (inside, outside) = (stays.ranges(), stays.complement().ranges());
        let cost = |ranges: &[(u8, u8)]| {
            ranges
                .iter()
                .map(|range| if range.0 == range.1 { 1 } else { 2 })
                .sum::<usize>()
        };
        let (stay, ranges) = if cost(&inside) < cost(&outside) {
            (true, inside)
        } else {
            (false, outside)
        };
        if ranges.len() > MOST_RANGES {
            let table = Literal::byte_string(
                &(0..=255)
                    .map(|byte| u8::from(stays.contains(byte)))
                    .collect::<Vec<u8>>(),
            );
            return quote!(run_by_table(bytes, #at, #table));
        }
        let (count, lows, highs) = (
            number(ranges.len()),
            ranges.iter().map(|range| byte(range.0)),
            ranges.iter().map(|range| byte(range.1)),
        );
        let function = if self.parts.options.vectors {
            quote!(run)
        } else {
            quote!(run_by_words)
        };
        quote!(#function::<#stay, #count>(bytes, #at, [#((#lows, #highs)),*]))
    }
}

impl<'a> Scanner<'a> {
    fn new(context: &'a Context<'a>, lexer: &'a Lexer, facts: &'a ByteFacts) -> Self {
        let mut edges = facts.edges.clone();
        for (edges, wide) in edges.iter_mut().zip(&facts.wide) {
            match (
                *wide,
                edges.iter_mut().find(|edge| *wide == Wide::AllTo(edge.0)),
            ) {
                (Wide::Mixed | Wide::AllTo(DEAD), _) => {}
                (_, Some(edge)) => edge.1 = edge.1.or(ByteSet::WIDE),
                (Wide::AllTo(target), None) => edges.push((target, ByteSet::WIDE)),
            }
        }
        let (order, count) = (nearest_states(&edges, &lexer.dfa.starts), edges.len());
        let (mut is_compiled, mut targets) = (vec![false; count], vec![Vec::new(); count]);
        order.iter().for_each(|&state| is_compiled[state] = true);
        for &state in &order {
            targets[state] = edges[state]
                .iter()
                .map(|edge| edge.0)
                .filter(|&target| is_compiled[target] && target != state)
                .collect();
        }
        let (components, sources) = (graph::components(&targets), graph::reversed(&targets));
        let (mut component_of, mut is_head, mut depths) =
            (vec![0; count], vec![false; count], vec![0; count]);
        for (index, members) in components.iter().enumerate() {
            members
                .iter()
                .for_each(|&state| component_of[state] = index);
        }
        lexer
            .dfa
            .starts
            .iter()
            .flat_map(|&start| &edges[start])
            .for_each(|edge| is_head[edge.0] = true);
        for &state in &order {
            let is_in_cycle = components[component_of[state]].len() > 1;
            match sources[state][..] {
                [only]
                    if !is_head[state]
                        && depths[only] < DEEPEST_INLINE
                        && (!is_in_cycle || component_of[only] == component_of[state]) =>
                {
                    depths[state] = depths[only] + 1
                }
                _ => is_head[state] = true,
            }
            is_head[state] &= !facts.is_final(state);
        }
        is_head
            .iter_mut()
            .zip(&is_compiled)
            .for_each(|(is_head, is_compiled)| *is_head &= is_compiled);
        Scanner {
            context,
            lexer,
            facts,
            edges,
            is_compiled,
            is_head,
            components,
            component_of,
        }
    }

    fn heads(&self, component: usize) -> Vec<StateId> {
        self.components[component]
            .iter()
            .copied()
            .filter(|&state| self.is_head[state])
            .collect()
    }

    /// The first step of a match in `mode`, for all tokens or towards one.
    fn start(&self, mode: usize, wanted: Option<TokenId>) -> TokenStream {
        let (start, keywords) = (
            self.lexer.dfa.starts[mode],
            format_ident!("KEYWORDS_{mode}"),
        );
        let edges = self.edges[start].iter().filter(|edge| {
            wanted.is_none_or(|token| !self.facts.first_bytes[token].and(edge.1).is_empty())
        });
        let cases = edges.map(|&(target, bytes)| {
            let identifiers = self.lexer.keywords[mode].identifiers.iter().filter(|host| self.facts.tokens_ahead[target].contains(self.lexer.candidates.of(host)[0]));
            let identifiers: Vec<TokenNumber> = identifiers.map(|&host| self.context.token_number(host)).collect();
            let (mut pattern, scan) = self.case(None, target, bytes);
            // Without ranges, all first bytes go through one jump table.
            if wanted.is_none() && bytes.and(ByteSet::WIDE).is_empty() {
                let each = (0..0x80).filter(|&own| bytes.contains(own)).map(byte);
                pattern = quote!(Some(#(#each)|*));
            }
            match identifiers.is_empty() {
                true => quote!(#pattern => #scan,),
                false => quote!(#pattern => match #scan { (token @ (#(#identifiers)|*), end) => (const { &#keywords }.find(bytes, at, end, token), end), other => other },),
            }
        });
        let line_start = self.line_start(mode);
        quote!(match bytes.get(at) { #line_start #(#cases)* None => (token::__END, at), _ => UNDECIDED })
    }

    /// The match of a keyword that is expected: one comparison, and a look at the byte after it.
    fn keyword(&self, id: TokenId) -> Option<TokenStream> {
        let keyword = self.lexer.keywords[0]
            .all
            .iter()
            .find(|it| it.token == id && !it.ignores_case)?;
        let state = Some(self.lexer.state_after(&keyword.text, 0))
            .filter(|&state| self.lexer.dfa.looks[state].is_empty())?;
        let ends = self.edges[state]
            .iter()
            .fold(ByteSet::WIDE, |bytes, edge| bytes.or(edge.1))
            .complement();
        let (text, length, token) = (
            Literal::byte_string(&keyword.text),
            number(keyword.text.len()),
            self.context.token_number(id),
        );
        (!ends.is_empty()).then(|| {
            quote! {
                match bytes.get(at..).and_then(<[u8]>::split_first_chunk) {
                    Some((word, [#ends, ..])) if word == #text => (#token, at + #length),
                    _ => UNDECIDED,
                }
            }
        })
    }

    /// The arm that leaves to the tables what only the start of a line can match.
    fn line_start(&self, mode: usize) -> Option<TokenStream> {
        let dfa = &self.lexer.dfa;
        let (own, other) = (
            Some(dfa.line_starts[mode]).filter(|&own| own != dfa.starts[mode])?,
            dfa.starts[mode],
        );
        let differing = (0..self.facts.narrow.len())
            .filter(|&class| dfa.next(own, class) != dfa.next(other, class));
        let bytes = differing.fold(ByteSet::WIDE, |bytes, class| {
            bytes.or(self.facts.narrow[class])
        });
        Some(quote!(Some(#bytes) if is_line_start(bytes, at) => UNDECIDED,))
    }

    fn function(&self, component: usize) -> TokenStream {
        let (heads, members) = (self.heads(component), &self.components[component]);
        let (name, bodies) = (
            format_ident!("from_state_{}", members[0].0),
            heads.iter().map(|&state| self.state(state)),
        );
        let numbers = heads.iter().map(|&state| number(state.0));
        match (heads.len(), members.len()) {
            (0, _) => TokenStream::new(),
            (1, 1) => {
                quote!(#[inline] fn #name(bytes: &[u8], mut at: usize) -> Lexeme { #(#bodies)* })
            }
            (1, _) => {
                quote!(#[inline] fn #name(bytes: &[u8], mut at: usize) -> Lexeme { loop { return { #(#bodies)* }; } })
            }
            _ => quote! {
                #[inline]
                fn #name(bytes: &[u8], mut at: usize, mut state: u16) -> Lexeme {
                    loop { return match state { #(#numbers => { #bodies })* _ => UNDECIDED }; }
                }
            },
        }
    }

    /// The rest of a match that has reached `state` at `at`.
    fn state(&self, state: StateId) -> TokenStream {
        let (stays, leaves) = self.edges[state]
            .iter()
            .partition::<Vec<&(StateId, ByteSet)>, _>(|edge| edge.0 == state);
        let run = stays.iter().map(|edge| self.context.pass(edge.1));
        let mut cases: Vec<(TokenStream, TokenStream)> = leaves
            .iter()
            .map(|&&(target, bytes)| self.case(Some(state), target, bytes))
            .collect();
        cases.extend(
            (self.facts.wide[state] == Wide::Mixed)
                .then(|| (quote!(Some(0x80..)), quote!(UNDECIDED))),
        );
        let (accept, (patterns, values)): (_, (Vec<_>, Vec<_>)) =
            (self.accept(state, quote!(at)), cases.into_iter().unzip());
        match patterns.is_empty() {
            true => quote!(#(at = #run;)* #accept),
            false => {
                quote!(#(at = #run;)* match bytes.get(at) { #(#patterns => #values,)* _ => #accept })
            }
        }
    }

    fn accept(&self, state: StateId, end: TokenStream) -> TokenStream {
        let lexeme = |token: Option<TokenId>| {
            let extends = |reading: &TokenId| {
                self.context.parts.grammar.tokens[*reading]
                    .attributes
                    .extend
                    .is_some()
            };
            let token = token.filter(|token| !self.lexer.candidates.of(token).iter().any(extends));
            token
                .map(|token| self.context.token_number(token))
                .map_or(quote!(UNDECIDED), |token| quote!((#token, #end)))
        };
        let Some((&at_end, by_class)) = self.lexer.dfa.looks[state].split_last() else {
            return lexeme(self.lexer.dfa.accepts[state]);
        };
        let mut tokens: Vec<TokenId> = by_class.iter().flatten().copied().collect();
        tokens.sort_by_key(|token| token.0);
        tokens.dedup();
        let cases = tokens.into_iter().filter_map(|token| {
            let classes = by_class
                .iter()
                .zip(&self.facts.narrow)
                .filter(|class| *class.0 == Some(token));
            let (bytes, lexeme) = (
                classes.fold(ByteSet::default(), |bytes, class| bytes.or(*class.1)),
                lexeme(Some(token)),
            );
            (!bytes.is_empty()).then(|| quote!(Some(#bytes) => #lexeme,))
        });
        let at_end = lexeme(at_end);
        quote!(match bytes.get(#end) { #(#cases)* None => #at_end, _ => UNDECIDED })
    }

    /// The pattern and the value of an arm that reads one character and goes on in `target`.
    fn case(
        &self,
        source: Option<StateId>,
        target: StateId,
        bytes: ByteSet,
    ) -> (TokenStream, TokenStream) {
        let (pattern, width) = match self.lexer.is_bytes || bytes.and(ByteSet::WIDE).is_empty() {
            true => (quote!(Some(#bytes)), number(1).into_token_stream()),
            false => (quote!(Some(&byte @ (#bytes))), quote!(char_width(byte))),
        };
        let component = self.component_of[target];
        let state = (self.heads(component).len() > 1)
            .then(|| number(target.0))
            .into_iter();
        let value = if self.facts.is_final(target) {
            self.accept(target, quote!(at + #width))
        } else if !self.is_compiled[target] {
            quote!(UNDECIDED)
        } else if !self.is_head[target] {
            let body = self.state(target);
            quote!({ at += #width; #body })
        } else if source.is_some_and(|source| self.component_of[source] == component) {
            quote!({ at += #width; #(state = #state;)* continue })
        } else {
            let name = format_ident!("from_state_{}", self.components[component][0].0);
            quote!(#name(bytes, at + #width #(, #state)*))
        };
        (pattern, value)
    }
}

/// The states after the starts, breadth first: those that ASCII leads to, then the others.
fn nearest_states(edges: &[Vec<(StateId, ByteSet)>], starts: &[StateId]) -> Vec<StateId> {
    let (mut order, mut is_seen) = (starts.to_vec(), vec![false; edges.len()]);
    for allowed in [ByteSet::WIDE, ByteSet::default()].map(ByteSet::complement) {
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            for &(target, bytes) in &edges[state] {
                let is_allowed = !bytes.and(allowed).is_empty();
                if is_allowed
                    && order.len() < starts.len() + MOST_STATES
                    && !std::mem::replace(&mut is_seen[target], true)
                {
                    order.push(target);
                }
            }
            done += 1;
        }
    }
    order.split_off(starts.len())
}
