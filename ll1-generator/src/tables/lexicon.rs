//! Encodes the lexer's automaton, and what is known of each token.

use super::{optional_tokens, u16s};
use crate::grammar::{Bracket, Grammar, Token, TokenId};
use crate::ids::ids;
use crate::lexer::{Entry, Keywords, Lexer, Question};
use crate::syntax::ast::{Layout, Matcher};
use ll1_format::{
    Indentation, Keyword, Lexicon, List, Look, Mode, ModeId, ModeSwitch, NO_KEYWORD, StateId,
    TokenFlags, U16s,
};

/// Without a `lexer` the lexicon has only the flags of the tokens.
pub fn lexicon(grammar: &Grammar<'_>, lexer: Option<&Lexer>) -> Lexicon {
    let without_automaton = Lexicon {
        is_bytes: false,
        skips_byte_order_mark: !grammar.tokens.iter().any(spells_byte_order_mark),
        preamble: StateId::DEAD,
        class_count: 0,
        byte_classes: U16s::default(),
        wide_classes: U16s::default(),
        transitions: U16s::default(),
        accepts: U16s::default(),
        bodies: List::default(),
        looks: List::default(),
        candidates: List::default(),
        questions: List::default(),
        has_fixed_boundaries: true,
        indentation: None,
        flags: flags(&grammar.tokens, lexer),
        spellings: List::default(),
        modes: List::default(),
    };
    let Some(lexer) = lexer else {
        return without_automaton;
    };
    let Lexer { classes, dfa, .. } = lexer;
    let wide_classes = classes
        .wide_runs()
        .iter()
        .flat_map(|&(first, class)| [first as usize & 0xFFFF, first as usize >> 16, class]);
    let encode_list = |list: &Vec<TokenId>| list.iter().map(|token| token.encoded()).collect();
    Lexicon {
        is_bytes: lexer.is_bytes,
        preamble: StateId(dfa.preamble.0 as u16),
        class_count: classes.count,
        byte_classes: u16s((0..classes.narrow_count()).map(|byte| classes.of(byte))),
        wide_classes: u16s(wide_classes),
        transitions: u16s(dfa.rows.iter().flatten().map(|state| state.0)),
        accepts: optional_tokens(&dfa.accepts),
        bodies: dfa
            .states()
            .map(|state| u8::from(lexer.is_body(state)))
            .collect(),
        looks: looks(lexer).into(),
        candidates: lexer.candidates.lists.iter().map(encode_list).collect(),
        questions: lexer.questions.iter().map(question).collect(),
        has_fixed_boundaries: lexer.has_fixed_boundaries,
        indentation: indentation(grammar),
        spellings: lexer
            .spellings
            .iter()
            .map(|text| text.clone().into())
            .collect(),
        modes: (0..dfa.starts.len())
            .map(|index| mode(grammar, lexer, index))
            .collect(),
        ..without_automaton
    }
}

fn looks(lexer: &Lexer) -> Vec<Look> {
    let mut looks: Vec<Look> = Vec::new();
    for (state, tokens) in lexer.dfa.looks.iter().enumerate() {
        if !tokens.is_empty() {
            looks.push(Look {
                state: StateId(state as u16),
                accepts: optional_tokens(tokens),
            });
        }
    }
    looks
}

fn question(question: &Question) -> ll1_format::Question {
    ll1_format::Question {
        ambiguous: question.ambiguous.encoded(),
        candidate: question.candidate.encoded(),
        if_true: question.if_true.encoded(),
        if_false: question.if_false.map(TokenId::encoded),
    }
}

fn indentation(grammar: &Grammar<'_>) -> Option<Indentation> {
    Some(Indentation {
        newline: grammar.layout_token(Layout::Newline)?.encoded(),
        indent: grammar.layout_token(Layout::Indent)?.encoded(),
        dedent: grammar.layout_token(Layout::Dedent)?.encoded(),
    })
}

/// The flags of each token, of the end of the input, and of each ambiguous token.
fn flags(tokens: &[Token], lexer: Option<&Lexer>) -> List<u8> {
    let mut all: Vec<TokenFlags> = tokens.iter().map(flags_of_token).collect();
    all.push(TokenFlags::default());
    if let Some(lexer) = lexer {
        for id in ids(tokens) {
            all[id] = all[id].with(TokenFlags::CONDITIONAL, lexer.is_guessed(id, tokens));
        }
        for candidates in &lexer.candidates.lists {
            let extends = candidates
                .iter()
                .any(|&token| tokens[token].attributes.extend.is_some());
            let flags = TokenFlags::default()
                .with(TokenFlags::EXTENDS, extends)
                .with(
                    TokenFlags::SHAPES_LINES,
                    shapes_lines(&tokens[candidates[0]]),
                );
            all.push(flags);
        }
        for (index, flags) in all.iter_mut().enumerate() {
            *flags = flags.with(TokenFlags::HAS_KEYWORDS, lexer.has_keywords(TokenId(index)));
        }
    }
    all.into_iter().map(|flags| flags.0).collect()
}

fn flags_of_token(token: &Token) -> TokenFlags {
    TokenFlags::default()
        .with(TokenFlags::SKIP, token.is_skip)
        .with(TokenFlags::EXTENDS, token.attributes.extend.is_some())
        .with(TokenFlags::CONTEXTUAL, token.is_contextual())
        .with(TokenFlags::OPENS, token.bracket == Some(Bracket::Opens))
        .with(TokenFlags::CLOSES, token.bracket == Some(Bracket::Closes))
        .with(TokenFlags::SHAPES_LINES, shapes_lines(token))
}

/// See [`TokenFlags::SHAPES_LINES`].
fn shapes_lines(token: &Token) -> bool {
    token.is_skip || token.bracket.is_some() || matches!(token.matcher, Matcher::Layout(_))
}

fn mode(grammar: &Grammar<'_>, lexer: &Lexer, index: usize) -> Mode {
    let switch = |token: &Token| ModeSwitch::encode(token.switch(ModeId(index as u8)));
    Mode {
        start: StateId(lexer.dfa.starts[index].0 as u16),
        line_start: StateId(lexer.dfa.line_starts[index].0 as u16),
        keywords: keyword_table(&lexer.keywords[index]),
        switches: grammar.tokens.iter().map(switch).collect(),
    }
}

fn keyword_table(keywords: &Keywords) -> ll1_format::Keywords {
    let (entries, multiplier) = keywords.table();
    let encode = |entry: Option<Entry<'_>>| match entry {
        Some(Entry {
            keyword,
            is_decisive,
        }) => Keyword {
            head: keyword.head(),
            fold: keyword.fold(),
            text: keyword.text.clone().into(),
            ignores_case: keyword.ignores_case,
            is_decisive,
            token: keyword.token.encoded(),
        },
        None => NO_KEYWORD,
    };
    ll1_format::Keywords {
        entries: entries.into_iter().map(encode).collect(),
        multiplier,
        ignores_case: keywords.ignores_case(),
    }
}

/// Whether the token names the byte-order mark. A pattern that matches nearly anything does not count.
fn spells_byte_order_mark(token: &Token) -> bool {
    const MARK: &str = "\u{feff}";
    let Matcher::Pattern(pattern) = &token.matcher else {
        return token
            .literal()
            .is_some_and(|literal| literal.starts_with(MARK.as_bytes()));
    };
    let pattern = pattern.to_ascii_lowercase();
    let before_negated_class = pattern.split("[^").next().unwrap_or_default();
    [MARK, "{feff}", r"\ufeff", r"\xef\xbb\xbf"]
        .iter()
        .any(|spelling| before_negated_class.contains(spelling))
}
