//! Finds texts for tokens, for repairs and samples. This is the reverse of scanning.
//!
//! A text is a walk through the lexer's automaton to a state that accepts the token. Conditions and `#[extend]`
//! functions are opaque, so texts are guessed for them, and each guess is checked by scanning it.

use crate::random::Random;
use alloc::vec;
use alloc::vec::Vec;
use ll1_format::{
    Input, Lexeme, Lexicon, ModeId, ModeSwitch, StateId, Tables, TokenFlags, TokenId, TokenRole,
    UNREACHABLE,
};
use ll1_runtime::input::text::{first_char, is_continuation, is_word};
use ll1_runtime::scanning::{Automaton, InContext, Linked, Scanner};

/// How deeply nested a comment can be and still be closed by a repair.
const MOST_CLOSERS: usize = 8;
/// How much of the opener of an `#[extend]` token its closer is guessed from.
const LONGEST_OPENER: usize = 32;
/// How many random texts are tried on a token's condition.
const MOST_GUESSED_TEXTS: usize = 96;

/// The first token of `text` in `mode`, and its length.
pub(crate) fn first_token(tables: &Tables, text: &[u8], mode: ModeId) -> Lexeme {
    let mut automaton = InContext {
        blind: &mut Linked,
        exists: &mut |_, _| true,
    };
    automaton.scan(&mut Scanner::new(tables, Input::from_bytes(text)), 0, mode)
}

/// Whether `text` starts with `token`, `length` bytes long, where no other contextual token exists.
pub(crate) fn scans_as(
    tables: &Tables,
    text: &[u8],
    mode: ModeId,
    token: TokenId,
    length: usize,
) -> bool {
    let lexicon = &tables.lexicon;
    let mut scanner = Scanner::new(tables, Input::from_bytes(text));
    let mut automaton = InContext {
        blind: &mut Linked,
        exists: &mut |other, _| other == token,
    };
    let (found, end) = automaton.scan(&mut scanner, 0, mode);
    let is_token = found == token || lexicon.candidates_of(&found).contains(&token);
    if is_token && end == length {
        return true;
    }
    if lexicon.looks.is_empty() || length < text.len() {
        return false;
    }
    // A token that looks at the next character may need one.
    let mut states = states_along(lexicon, scanner.first_state(0, mode), text);
    states.any(|(state, at)| {
        at == length
            && lexicon.looks.iter().any(|look| look.state == state)
            && lexicon.can_accept(state, token)
    })
}

/// `start`, and the states of the automaton after each character of `text`, each with its offset.
fn states_along(
    lexicon: &Lexicon,
    start: StateId,
    text: &[u8],
) -> impl Iterator<Item = (StateId, usize)> {
    core::iter::successors(Some((start, 0)), |&(state, at)| {
        lexicon.step(state, text, at)
    })
}

/// A short text of `token`, if one can be found.
pub(crate) fn spell(tables: &Tables, token: TokenId, mode: ModeId) -> Option<Vec<u8>> {
    let text = tables.lexicon.spellings.get(token.index())?.to_vec();
    if tables.lexicon.is_layout(token) {
        return Some(text);
    }
    finish(tables, text, mode, token).or_else(|| text_that_meets_conditions(tables, token, mode))
}

/// The generator spells tokens without knowing their `#[when]` conditions. If those refuse its
/// text, this tries others, the short ones first.
fn text_that_meets_conditions(tables: &Tables, token: TokenId, mode: ModeId) -> Option<Vec<u8>> {
    let lexicon = &tables.lexicon;
    if lexicon.questions.is_empty() || tables.literal(token).is_some() {
        return None;
    }
    let distances = lexicon.distances_to(token);
    let mut random = Random::new(0);
    (0..MOST_GUESSED_TEXTS)
        .find_map(|attempt| random_text(tables, token, mode, &distances, attempt / 8, &mut random))
}

/// A random text of `token`, whose first `detour` characters need not lie on a shortest way to its end.
/// `distances` are those of [`Lexicon::distances_to`].
pub(crate) fn random_text(
    tables: &Tables,
    token: TokenId,
    mode: ModeId,
    distances: &[u16],
    detour: usize,
    random: &mut Random,
) -> Option<Vec<u8>> {
    let start = tables.lexicon.modes[mode.index()].line_start;
    let text = walk(&tables.lexicon, start, distances, detour, &mut |limit| {
        random.below(limit)
    });
    finish(tables, text, mode, token)
}

/// `text`, which has led the automaton to `state`, with the shortest ending that makes it `token`.
pub(crate) fn close(
    tables: &Tables,
    mut text: Vec<u8>,
    state: StateId,
    distances: &[u16],
    token: TokenId,
    mode: ModeId,
) -> Option<Vec<u8>> {
    text.extend(walk(&tables.lexicon, state, distances, 0, &mut |_| 0));
    finish(tables, text, mode, token)
}

/// `text` if it is `token`, with a closer added if the token has an `#[extend]` function.
fn finish(tables: &Tables, mut text: Vec<u8>, mode: ModeId, token: TokenId) -> Option<Vec<u8>> {
    let lexicon = &tables.lexicon;
    let length = text.len();
    if scans_as(tables, &text, mode, token, length) {
        return Some(text);
    }
    if !lexicon.has(token, TokenFlags::EXTENDS) {
        return None;
    }
    let states = states_along(lexicon, lexicon.modes[mode.index()].line_start, &text);
    let matches = states.filter(|&(state, _)| lexicon.can_accept(state, token));
    let opener_length = matches.last().map_or(length, |(_, end)| end);
    for closer in guess_closers(&text[..opener_length.min(LONGEST_OPENER)]) {
        for _ in 0..MOST_CLOSERS {
            text.extend_from_slice(&closer);
            if scans_as(tables, &text, mode, token, text.len()) {
                return Some(text);
            }
        }
        text.truncate(length);
    }
    None
}

/// The texts that may close `opener`: its word on a line of its own, as after `<<END`; each stretch near its start,
/// as it is or mirrored, so that `/*` gives `*/` and `[=[` gives `]=]`; and a line break.
fn guess_closers(opener: &[u8]) -> Vec<Vec<u8>> {
    let mirrored = |&byte: &u8| match byte {
        b'(' => b')',
        b'[' | b'{' | b'<' => byte + 2,
        _ => byte,
    };
    let mut closers = Vec::new();
    if let Some(word) = opener
        .split(|&byte| !is_word(byte))
        .rfind(|word| word.is_ascii() && !word.is_empty())
    {
        closers.push([b"\n", word].concat());
        closers.push([b"\n", word, b"\n"].concat());
    }
    // The longer stretches come first, since a repeated `]` would also close `[[`.
    for length in (1..=opener.len().min(LONGEST_OPENER / 2)).rev() {
        for stretch in opener
            .windows(length)
            .take(4)
            .filter(|stretch| stretch.is_ascii())
        {
            closers.push(stretch.iter().rev().map(mirrored).collect());
            closers.push(stretch.to_vec());
        }
    }
    closers.push(b"\n".to_vec());
    closers.dedup();
    closers
}

/// The texts that may be put between two tokens in `mode`: a space first, then other blanks, then comments.
pub(crate) fn separators(tables: &Tables, mode: ModeId) -> Vec<Vec<u8>> {
    let lexicon = &tables.lexicon;
    let mut separators = Vec::new();
    for token in tables.tokens().filter(|&token| lexicon.is_skip(token)) {
        if lexicon.modes[mode.index()].switch(token) != Some(ModeSwitch::default()) {
            continue;
        }
        for blank in [b" ", b"\n"] {
            if scans_as(tables, blank, mode, token, 1) {
                separators.push(blank.to_vec());
            }
        }
        separators.extend(spell(tables, token, mode));
    }
    separators.sort_by_key(|text| (text != b" ", text.len() > 1));
    separators
}

/// The characters that open and close a string.
#[derive(PartialEq)]
pub(crate) struct Quotes {
    pub open: Vec<u8>,
    pub close: Vec<u8>,
}

/// The quotes of the strings in `mode`: the ends of each token's short text, and each ASCII sign that makes
/// a value of any text between two of it.
pub(crate) fn quotes(tables: &Tables, mode: ModeId) -> Vec<Quotes> {
    let lexicon = &tables.lexicon;
    let is_value = |token: TokenId| {
        tables.recovery.role(tables.kind(token)) == TokenRole::Value && !lexicon.is_skip(token)
    };
    let mut all = Vec::new();
    for token in tables.tokens().filter(|&token| is_value(token)) {
        let text = &lexicon.spellings[token.index()];
        let Some(first) = first_char(text).filter(|first| !first.is_alphanumeric()) else {
            continue;
        };
        let last_start = text.iter().rposition(|&byte| !is_continuation(byte));
        if let Some(last_start) = last_start.filter(|&start| start > 0) {
            all.push(Quotes {
                open: text[..first.len_utf8()].to_vec(),
                close: text[last_start..].to_vec(),
            });
        }
    }
    for sign in (0..0x80).filter(u8::is_ascii_punctuation) {
        let text = [sign, b'a', b' ', b'a', sign];
        let last = states_along(lexicon, lexicon.modes[mode.index()].start, &text).nth(text.len());
        let token = last.and_then(|(state, end)| lexicon.accepted(state, &text, end));
        let quotes = Quotes {
            open: vec![sign],
            close: vec![sign],
        };
        if token.is_some_and(is_value) && !all.contains(&quotes) {
            all.push(quotes);
        }
    }
    all
}

/// Characters that lead from `state` to a state of distance 0. The first `detour` of them are any that can get
/// there, and the others lie on a shortest way. `pick(n)` chooses among `n` possibilities.
fn walk(
    lexicon: &Lexicon,
    mut state: StateId,
    distances: &[u16],
    detour: usize,
    pick: &mut dyn FnMut(usize) -> usize,
) -> Vec<u8> {
    let with_class = |code: u32| (code, lexicon.byte_classes.get(code as usize));
    let mut text = Vec::new();
    for count in 0.. {
        let limit = if count < detour {
            UNREACHABLE
        } else {
            distances[state.index()]
        };
        if limit == 0 {
            break;
        }
        let leads_on = |&(code, class): &(u32, u16)| {
            let next = lexicon.next_state(state, usize::from(class));
            distances[next.index()] < limit && char::from_u32(code).is_some()
        };
        let mut choices: Vec<(u32, u16)> = (0x20..0x7F).map(with_class).filter(leads_on).collect();
        // Characters that are not printable ASCII are taken where nothing else leads on, and now and then.
        if choices.is_empty() || pick(16) == 15 {
            let narrow = (0..0x20).chain(0x7F..lexicon.byte_classes.len() as u32);
            let wide = (0..lexicon.wide_classes.len() / 3).map(|run| lexicon.wide_run(run));
            choices.extend(narrow.map(with_class).chain(wide).filter(leads_on));
        }
        if choices.is_empty() {
            break;
        }
        let (code, class) = choices[pick(choices.len())];
        match char::from_u32(code) {
            Some(character) if !lexicon.is_bytes => {
                text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
            _ => text.push(code as u8),
        }
        state = lexicon.next_state(state, usize::from(class));
    }
    text
}
