//! The static data that the runtime reads: the table engine's, and that of `GRAMMAR`.
//!
//! Long tables are byte strings, which cost the compiler one token each.

use super::{Context, number};
use crate::display_grammar::DisplayGrammar;
use crate::grammar::{Bracket, Symbol, Token, TokenId};
use crate::ids::with_ids;
use crate::lexer::{Dfa, Entry, Keywords, Lexer};
use crate::program::Cell;
use crate::report::visible;
use crate::sets::TokenSet;
use crate::syntax::ast::{Layout, Matcher};
use ll1_format::{ModeId, ModeSwitch, TokenFlags};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

const DEFAULT_MAX_DEPTH: u32 = 256;

pub(super) fn u16s(numbers: impl IntoIterator<Item = usize>) -> Literal {
    let mut bytes = Vec::new();
    for number in numbers {
        bytes.push(number as u8);
        bytes.push((number >> 8) as u8);
    }
    Literal::byte_string(&bytes)
}

fn accepted(tokens: &[Option<TokenId>]) -> Literal {
    u16s(
        tokens
            .iter()
            .map(|token| token.map_or(0, |token| token.0 + 1)),
    )
}

impl Context<'_> {
    pub(super) fn tables(&self) -> TokenStream {
        let (grammar, program, attributes) = (
            self.parts.grammar,
            self.parts.program,
            &self.input.attributes,
        );
        let terminals = with_ids(&grammar.tokens).map(|(id, token)| self.terminal(id, token));
        let end = number(grammar.end().0);
        let ops = program.ops.iter().map(|op| Literal::u64_unsuffixed(op.0));
        let halves = |cell: &Option<Cell>| {
            cell.map_or([ll1_format::TokenId::UNKNOWN.index(), 0], |cell| {
                [cell.token.0, cell.target.index()]
            })
        };
        let cells = u16s(program.cells.iter().flat_map(halves));
        let costs = u16s(program.costs.iter().map(|&cost| cost.into()));
        let named_rules = program
            .rules
            .iter()
            .zip(&grammar.written)
            .filter_map(|(start, rule)| {
                let start = number(start.as_ref()?.index());
                let name = self.input.rules[rule.signature.as_ref()?.declaration]
                    .attributes
                    .name
                    .as_ref()?;
                Some(quote!(__ll1::NamedRule { start: __ll1::Address(#start), name: #name }))
            });
        let followers = program
            .followers
            .iter()
            .map(|&bits| Literal::u64_unsuffixed(bits));
        let (contested, needs_predictor) = (
            Literal::byte_string(if self.has_ambiguous_tokens {
                &program.contested
            } else {
                &[]
            }),
            self.needs_predictor,
        );
        let (after_operators, duties) = (
            Literal::byte_string(&program.after_operators),
            &program.duties,
        );
        let (closers, duties) = (
            accepted(&duties.closers),
            Literal::byte_string(
                &duties
                    .by_token
                    .iter()
                    .map(|&duty| duty as u8)
                    .collect::<Vec<u8>>(),
            ),
        );
        let mut by_name: Vec<(String, usize)> =
            grammar.tokens.iter().map(Token::text).zip(0..).collect();
        by_name.sort_unstable();
        let by_name = u16s(by_name.iter().map(|token| token.1));
        let (forms, skims) = (
            u16s(program.forms.all()),
            u16s(program.skims.iter().map(|start| start.index())),
        );
        let groups = accepted(&program.groups);
        let max_depth = attributes.max_depth.unwrap_or(DEFAULT_MAX_DEPTH);
        let (max_stack, lexicon) = (
            attributes
                .max_stack
                .map(number)
                .map_or(quote!(__ll1::DEFAULT_MAX_STACK), |bytes| quote!(#bytes)),
            self.lexicon(),
        );
        quote! {
            static __TABLES: __ll1::Tables = __ll1::Tables {
                terminals: &[#(#terminals,)* __ll1::terminal(#end, "$", "end of input", __ll1::None)],
                program: __ll1::Program {
                    ops: &[#(#ops),*],
                    cells: __ll1::U16s(#cells),
                    costs: __ll1::U16s(#costs),
                    followers: &[#(#followers),*],
                    contested: #contested,
                    needs_predictor: #needs_predictor,
                    after_operators: #after_operators,
                    named_rules: &[#(#named_rules),*],
                    forms: __ll1::U16s(#forms),
                    skims: __ll1::U16s(#skims),
                    groups: __ll1::U16s(#groups),
                    max_depth: #max_depth,
                    max_stack: #max_stack,
                },
                lexicon: #lexicon,
                duties: #duties,
                closers: __ll1::U16s(#closers),
                by_name: __ll1::U16s(#by_name),
            };
        }
    }

    fn terminal(&self, id: TokenId, token: &Token) -> TokenStream {
        let literal = token
            .literal()
            .filter(|_| token.attributes.extend.is_none());
        let declared = token.name.as_ref().map(|name| name.text.clone());
        let name = declared
            .clone()
            .or_else(|| Some(String::from_utf8_lossy(token.literal()?).into()))
            .unwrap_or_else(|| self.names.tokens[id].to_string());
        let described = token
            .attributes
            .name
            .clone()
            .or_else(|| Some(format!("`{}`", visible(literal?))))
            .or(declared);
        let description = described
            .or_else(|| Some(format!("`{}`", visible(token.literal()?))))
            .unwrap_or_default();
        let literal = literal
            .and_then(|literal| std::str::from_utf8(literal).ok())
            .map_or(quote!(None), |text| quote!(Some(#text)));
        let id = number(id.0);
        quote!(__ll1::terminal(#id, #name, #description, __ll1::#literal))
    }

    fn lexicon(&self) -> TokenStream {
        let (lexer, tokens) = (self.parts.lexer, &self.parts.grammar.tokens);
        let (classes, dfa) = (
            lexer.map(|lexer| &lexer.classes),
            lexer.map(|lexer| &lexer.dfa),
        );
        let byte_classes = u16s(
            classes
                .iter()
                .flat_map(|classes| (0..classes.narrow_count()).map(|byte| classes.of(byte))),
        );
        let wide_runs = classes.iter().flat_map(|classes| classes.wide_runs());
        let wide_classes =
            u16s(wide_runs.flat_map(|&(first, class)| {
                [first as usize & 0xFFFF, first as usize >> 16, class]
            }));
        let transitions = u16s(
            dfa.iter()
                .flat_map(|dfa| dfa.rows.iter().flatten().map(|state| state.0)),
        );
        let accepts = accepted(dfa.map_or(&[], |dfa| &dfa.accepts));
        let looks =
            dfa.iter().flat_map(|dfa| dfa.looks.iter().enumerate()).filter(|look| !look.1.is_empty()).map(
                |(state, tokens)| {
                    let (state, accepts) = (number(state), accepted(tokens));
                    quote!(__ll1::Look { state: __ll1::StateId(#state), accepts: __ll1::U16s(#accepts) })
                },
            );
        let candidates = lexer
            .iter()
            .flat_map(|lexer| &lexer.candidates.lists)
            .map(|list| {
                let tokens = list.iter().map(|&token| self.token_number(token));
                quote!(&[#(__ll1::#tokens),*])
            });
        let (has_fixed_boundaries, indentation) = (
            lexer.is_none_or(|lexer| lexer.has_fixed_boundaries),
            self.indentation(),
        );
        let bodies: Vec<u8> = lexer
            .iter()
            .flat_map(|lexer| lexer.dfa.states().map(|state| lexer.is_body(state).into()))
            .collect();

        let (bodies, flags) = (
            Literal::byte_string(&bodies),
            Literal::byte_string(&self.flags()),
        );
        let spellings = lexer
            .iter()
            .flat_map(|lexer| &lexer.spellings)
            .map(|text| Literal::byte_string(text));
        let modes = dfa
            .iter()
            .flat_map(|dfa| (0..dfa.starts.len()).map(|mode| self.mode(mode, dfa)));
        let (is_bytes, class_count) = (
            lexer.is_some_and(|lexer| lexer.is_bytes),
            number(classes.map_or(0, |classes| classes.count)),
        );
        let preamble = number(dfa.map_or(0, |dfa| dfa.preamble.0));
        let skips_mark = !tokens.iter().any(is_for_byte_order_mark);
        quote! {
            __ll1::Lexicon {
                is_bytes: #is_bytes,
                skips_byte_order_mark: #skips_mark,
                preamble: __ll1::StateId(#preamble),
                class_count: #class_count,
                byte_classes: __ll1::U16s(#byte_classes),
                wide_classes: __ll1::U16s(#wide_classes),
                transitions: __ll1::U16s(#transitions),
                accepts: __ll1::U16s(#accepts),
                bodies: #bodies,
                looks: &[#(#looks),*],
                candidates: &[#(#candidates),*],
                has_fixed_boundaries: #has_fixed_boundaries,
                indentation: #indentation,
                flags: #flags,
                spellings: &[#(#spellings),*],
                modes: &[#(#modes),*],
                compiled: __ll1::scan,
                extend: __extend,
            }
        }
    }

    fn indentation(&self) -> TokenStream {
        let token = |layout: Layout| {
            self.parts
                .lexer
                .and(self.parts.grammar.layout_token(layout))
                .map(|token| self.token_number(token))
        };
        let [Some(newline), Some(indent), Some(dedent)] =
            [Layout::Newline, Layout::Indent, Layout::Dedent].map(token)
        else {
            return quote!(__ll1::None);
        };
        quote!(__ll1::Some(__ll1::Indentation { newline: __ll1::#newline, indent: __ll1::#indent, dedent: __ll1::#dedent }))
    }

    /// Those of each token, of the end of the input, and of each ambiguous token.
    fn flags(&self) -> Vec<u8> {
        let (lexer, tokens) = (self.parts.lexer, &self.parts.grammar.tokens);
        let shapes_lines = |token: &Token| {
            token.is_skip || token.bracket.is_some() || matches!(token.matcher, Matcher::Layout(_))
        };
        let own = tokens.iter().map(|token| {
            TokenFlags::default()
                .with(TokenFlags::SKIP, token.is_skip)
                .with(TokenFlags::EXTENDS, token.attributes.extend.is_some())
                .with(TokenFlags::CONTEXTUAL, token.is_contextual())
                .with(TokenFlags::CONDITIONAL, token.condition().is_some())
                .with(TokenFlags::OPENS, token.bracket == Some(Bracket::Opens))
                .with(TokenFlags::CLOSES, token.bracket == Some(Bracket::Closes))
                .with(TokenFlags::SHAPES_LINES, shapes_lines(token))
        });
        let ambiguous = lexer
            .iter()
            .flat_map(|lexer| &lexer.candidates.lists)
            .map(|list| {
                TokenFlags::default()
                    .with(
                        TokenFlags::EXTENDS,
                        list.iter()
                            .any(|&token| tokens[token].attributes.extend.is_some()),
                    )
                    .with(TokenFlags::SHAPES_LINES, shapes_lines(&tokens[list[0]]))
            });
        let with_keywords = |(id, flags): (usize, TokenFlags)| {
            flags
                .with(
                    TokenFlags::HAS_KEYWORDS,
                    lexer.is_some_and(|lexer| lexer.has_keywords(TokenId(id))),
                )
                .0
        };
        own.chain([TokenFlags::default()])
            .chain(ambiguous)
            .enumerate()
            .map(with_keywords)
            .collect()
    }

    fn mode(&self, mode: usize, dfa: &Dfa) -> TokenStream {
        let switch =
            |token: &Token| usize::from(ModeSwitch::encode(token.switch(ModeId(mode as u8))));
        let switches = u16s(self.parts.grammar.tokens.iter().map(switch));
        let (start, line_start) = (number(dfa.starts[mode].0), number(dfa.line_starts[mode].0));
        let keywords = format_ident!("KEYWORDS_{mode}");
        quote!(__ll1::Mode { start: __ll1::StateId(#start), line_start: __ll1::StateId(#line_start), keywords: __ll1::#keywords, switches: __ll1::U16s(#switches) })
    }

    pub(super) fn keyword_tables(&self, lexer: &Lexer) -> TokenStream {
        let table = |(mode, keywords): (usize, &Keywords)| {
            let (name, (entries, multiplier)) =
                (format_ident!("KEYWORDS_{mode}"), keywords.table());
            let entries = entries.into_iter().map(|entry| {
                entry.map_or(quote!(NO_KEYWORD), |Entry { keyword, is_decisive }| {
                    let (head, fold, ignores_case) = (keyword.head(), keyword.fold(), keyword.ignores_case);
                    let (text, token) = (Literal::byte_string(&keyword.text), self.token_number(keyword.token));
                    quote!(Keyword { head: #head, fold: #fold, text: #text, ignores_case: #ignores_case, is_decisive: #is_decisive, token: #token })
                })
            });
            let ignores_case = keywords.ignores_case();
            quote!(pub const #name: Keywords = Keywords { entries: &[#(#entries),*], multiplier: #multiplier, ignores_case: #ignores_case };)
        };
        lexer.keywords.iter().enumerate().map(table).collect()
    }
}

/// Whether the token names the mark. A pattern that matches nearly anything does not count.
fn is_for_byte_order_mark(token: &Token) -> bool {
    const MARK: &str = "\u{feff}";
    match &token.matcher {
        Matcher::Pattern(pattern) => {
            let pattern = pattern.to_ascii_lowercase();
            let pattern = pattern
                .split_once("[^")
                .map_or(pattern.as_str(), |(before, _)| before);
            [MARK, "{feff}", r"\ufeff", r"\xef\xbb\xbf"]
                .iter()
                .any(|spelling| pattern.contains(spelling))
        }
        _ => token
            .literal()
            .is_some_and(|literal| literal.starts_with(MARK.as_bytes())),
    }
}

pub fn view(
    runtime: &TokenStream,
    written: &DisplayGrammar,
    rewritten: Option<&DisplayGrammar>,
) -> TokenStream {
    let (written, rewritten) = (
        view_data(runtime, written),
        rewritten.map_or(quote!(WRITTEN), |view| view_data(runtime, view)),
    );
    quote! {
        /// The productions, the sets and the parsing table, as data and as text.
        pub const GRAMMAR: #runtime::Grammar = {
            const WRITTEN: #runtime::__private::GrammarData = #written;
            #runtime::Grammar::new(&WRITTEN, &#rewritten)
        };
    }
}

fn view_data(runtime: &TokenStream, view: &DisplayGrammar) -> TokenStream {
    let (terminal_count, firsts) = (view.terminals.len(), &view.sets.firsts);
    let (mut of_token, mut of_nonterminal) = (
        vec![terminal_count - 1; firsts.end.0 + 1],
        vec![0; view.bnf.len()],
    );
    view.terminals
        .iter()
        .enumerate()
        .for_each(|(index, named)| of_token[named.0] = index);
    view.nonterminals
        .iter()
        .enumerate()
        .for_each(|(index, named)| of_nonterminal[named.0] = terminal_count + index);
    let (mut productions, mut sets) = (Vec::new(), Vec::new());
    let mut add_set = |set: &TokenSet, has_epsilon: bool| {
        let start = sets.len();
        sets.resize(start + terminal_count / 8 + 1, 0u8);
        let bits = set
            .tokens()
            .into_iter()
            .map(|token| of_token[token])
            .chain(has_epsilon.then_some(terminal_count));
        bits.for_each(|bit| sets[start + bit / 8] |= 1 << (bit % 8));
    };
    for &(id, _) in &view.nonterminals {
        for production in &view.bnf[id].productions {
            productions.extend([of_nonterminal[id], production.symbols.len()]);
            productions.extend(production.symbols.iter().map(|symbol| match symbol {
                Symbol::Token(token) => of_token[*token],
                _ => symbol.callee().map_or(0, |callee| of_nonterminal[callee]),
            }));
        }
        add_set(&firsts.first[id], firsts.nullable[id]);
        add_set(&view.sets.follow[id], false);
    }
    let terminal_names = view.terminals.iter().map(|named| named.1.as_str());
    let names = terminal_names
        .chain(view.nonterminals.iter().map(|named| named.1.as_str()))
        .collect::<Vec<&str>>()
        .join("\n");
    let rule_count = view
        .nonterminals
        .iter()
        .filter(|named| view.bnf[named.0].is_rule())
        .count();
    let (productions, sets) = (u16s(productions), Literal::byte_string(&sets));
    quote! {
        #runtime::__private::GrammarData {
            names: #names,
            terminal_count: #terminal_count,
            rule_count: #rule_count,
            productions: #runtime::__private::U16s(#productions),
            sets: #sets,
        }
    }
}
