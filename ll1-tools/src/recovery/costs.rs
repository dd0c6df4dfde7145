//! The table of costs: how unlikely it is that a person made the slip which an edit undoes.
//!
//! A cost is in tenths of a bit, so 10 more is half as likely, and the costs of independent slips add up. The
//! figures were tuned on people's own mistakes in Python and C, and on made-up slips in Lua, Python, SQL and JSON.

use super::letters::starts_with_letter;
use alloc::vec::Vec;
use ll1_format::{Tables, TokenId, TokenRole};
use ll1_runtime::input::text::{first_char, is_continuation};

pub(super) type Cost = i32;

// A token that the author left out.
const NO_SEPARATOR: Cost = 50;
const NO_CLOSER: Cost = 35;
const NO_TERMINATOR: Cost = 40;
const NO_PUNCTUATION: Cost = 75;
const NO_OPENER: Cost = 115;
const NO_KEYWORD: Cost = 85;
const NO_OPERATOR: Cost = 130;
const NO_VALUE: Cost = 135;
const NO_LINE_BREAK: Cost = 150;
const NO_INDENT: Cost = 70;
const NO_DEDENT: Cost = 110;
/// What is added for a token that the rules mention once. It shrinks with further mentions.
const RARE: Cost = 30;
/// What is added for each character of a token after its first.
const LONGER: Cost = 3;
/// What is added for a keyword for each doubling of the tokens that can follow it. The fewer those are, the better
/// the keyword explains the text after it.
const OPEN_ENDED: Cost = 8;
/// What is added for a separator that would be the first on its line, outside all brackets.
pub(super) const NEW_LIST: Cost = 60;
/// What is added where several tokens are left out together.
const SEVERAL: Cost = 20;
/// What each further token costs where several are left out together, in percent of its own cost.
const FURTHER_PERCENT: Cost = 30;
/// What a closer saves where the indentation shows that a block ends.
pub(super) const DUE: Cost = 40;
/// What a token saves at the end of the input, since a text is often not finished yet.
pub(super) const UNFINISHED: Cost = 25;
/// What is added for taking out the last token of the input, if it stands apart like an operator before its operand.
pub(super) const LAST_TOKEN: Cost = 130;
/// The most that a separator may cost which is put in without a search.
pub(super) const LIKELY_SEPARATOR: Cost = 100;
/// What is added for a keyword that is made up where a value would do.
pub(super) const KEYWORD_AS_VALUE: Cost = 70;
/// The most that it costs to finish an input, or to close all that is open.
pub(super) const CUT_SHORT: Cost = 320;

// A token that the author did not mean to type.
const STRAY_SEPARATOR: Cost = 95;
const STRAY_CLOSER: Cost = 110;
const STRAY_TERMINATOR: Cost = 105;
const STRAY_OPENER: Cost = 160;
const STRAY_SIGN: Cost = 125;
const STRAY_KEYWORD: Cost = 215;
const STRAY_VALUE: Cost = 200;
const STRAY_LINE_BREAK: Cost = 170;
const STRAY_INDENT: Cost = 60;
/// Text that is no token, and what is added for each further byte of it.
const STRAY_UNKNOWN: Cost = 60;
const UNKNOWN_BYTE: Cost = 25;
/// A token that repeats the one before it, unless it is a value.
pub(super) const DOUBLED: Cost = 30;

/// What each further token costs where several stray tokens are in a row, in percent of its own cost.
pub(super) const FURTHER_STRAY_PERCENT: Cost = 100;
/// A stray sign that touches another stray sign.
pub(super) const TOUCHING: Cost = 20;

// One token in place of another.
/// Two signs that have the same role, such as `]` for `)`.
const SWAPPED: Cost = 90;
const WRONG_SIGN: Cost = 165;
const NAME_FOR_KEYWORD: Cost = 190;
const WRONG_KEYWORD: Cost = 215;
const SIGN_FOR_KEYWORD: Cost = 190;
/// Any other replacement with a word or a value on either side.
const WRONG_WORD: Cost = 270;

// A pair of brackets.
pub(super) const NO_PAIR: Cost = 170;
/// A pair that is left out around the rest of a line.
pub(super) const NO_PAIR_ON_LINE: Cost = 35;
pub(super) const WRONG_PAIR: Cost = 95;
pub(super) const STRAY_PAIR: Cost = 230;

// Slips inside a token.
/// A keyword with one letter wrong, or in the wrong case.
pub(super) const MISSPELT: Cost = 5;
/// What is added if the keyword is short, or if the author uses the misspelt word elsewhere too.
pub(super) const SHORT_WORD: Cost = 60;
pub(super) const FAMILIAR_WORD: Cost = 70;
/// What is added if the misspelt word is a keyword itself.
pub(super) const OTHER_KEYWORD: Cost = 170;
/// A sign with a character doubled, not doubled or swapped, and a sign with any other character wrong.
pub(super) const MISTYPED_SIGN: Cost = 100;
pub(super) const MISREAD_SIGN: Cost = 150;
/// Two signs that are the characters of one sign, swapped or doubled.
pub(super) const MISTYPED_SIGNS: Cost = 40;
/// A missing operator or blank inside a word that is no token.
pub(super) const NO_SIGN_IN_WORD: Cost = 40;
/// A blank inside a literal, and a blank inside a value.
pub(super) const SPLIT_LITERAL: Cost = 30;
pub(super) const SPLIT_VALUE: Cost = 210;
/// A missing blank between two tokens.
pub(super) const RUN_TOGETHER: Cost = 110;
/// A keyword in place of a name.
pub(super) const RESERVED_WORD: Cost = 260;
/// A character that only looks like the right one, or the quotes of another language.
pub(super) const LOOK_ALIKE: Cost = -20;
/// What is added where the right quotes do not look like the quotes that were typed.
pub(super) const OTHER_QUOTES: Cost = 40;
/// A word without its quotes, a string without one of them, and a quote that belongs to no string.
pub(super) const NO_QUOTES: Cost = 110;
pub(super) const NO_CLOSING_QUOTE: Cost = 30;
pub(super) const NO_OPENING_QUOTE: Cost = 170;
pub(super) const STRAY_QUOTE: Cost = 700;
/// What is added for each further line of a string that is closed.
pub(super) const FURTHER_LINE: Cost = 4;

// How plausible a text is inside a string and outside of it, which decides where a string ends.
pub(super) const LETTER: Cost = 25;
pub(super) const SIGN_IN_STRING: Cost = 45;
pub(super) const SEPARATOR_IN_STRING: Cost = 60;
/// For each bracket in a string that has no partner, and for a separator at the end of a string.
pub(super) const UNBALANCED: Cost = 50;
pub(super) const CODE_TOKEN: Cost = 50;
/// The most for a value that the author uses elsewhere too, and what is added for a name that is new.
pub(super) const FAMILIAR_VALUE: Cost = 80;
pub(super) const NEW_NAME: Cost = 40;

/// How much all of that counts against the costs of other slips, in percent.
pub(super) const TEXT_PERCENT: Cost = 25;

// What the surroundings of an edit add.
/// For each token between the edit and its error, and the most for all of them.
pub(super) const DISTANT: Cost = 3;
pub(super) const MOST_DISTANT: Cost = 60;
/// For an edit that lies on an earlier line than the last token before its error.
pub(super) const EARLIER_LINE: Cost = 15;
/// For an edit before a line break that the parser has taken, where line breaks are tokens.
pub(super) const GOOD_LINE: Cost = 70;
/// For each later line that needs another indentation.
pub(super) const BADLY_INDENTED: Cost = 20;
/// For each word or sign that a change of the lexer's mode turns into a part of one token.
pub(super) const SWALLOWED: Cost = 50;
/// For each line whose indentation disagrees with what is open there.
pub(super) const ASKEW: Cost = 160;
/// For each time that the parse needs the same edit again.
pub(super) const AGAIN: Cost = 20;
/// What an edit saves if it repeats the edit before it.
pub(super) const REPEATED: Cost = 40;
/// For each word or sign that another edit gets further and for two more, and the most for all: the cost of one more mistake.
pub(super) const BEHIND: Cost = 45;
pub(super) const ANOTHER_MISTAKE: Cost = 350;

/// For an error at the end of the input, if that comes soon. The text may just not be finished.
pub(super) const LEFT_OPEN: Cost = 170;

/// An edit that costs no more than this, and meets no further error, makes the second round of proposers needless.
pub(super) const PLAIN: Cost = 130;
/// An edit that costs no more than this makes the third round needless.
pub(super) const FAIR: Cost = 280;
/// What is added, for those two tests, to an edit that meets an error only much later.
pub(super) const LATER_ERROR: Cost = 120;
/// A fix is a guess if a different one costs less than this much more.
pub(super) const CLEAR_MARGIN: Cost = 55;

/// What is added for a token that the rules seldom mention or that is long, since such a token is seldom meant.
pub(super) fn rarity(tables: &Tables, token: TokenId) -> Cost {
    let mentions = tables.recovery.mentions[token.index()].max(1);
    let text = tables
        .lexicon
        .spellings
        .get(token.index())
        .map_or(&[][..], |text| text);
    let characters = text.iter().filter(|&&byte| !is_continuation(byte));
    let length = characters.skip(1).take(8).count() as Cost;
    let mut cost = RARE / Cost::from(mentions) + LONGER * length;
    if tables.recovery.role(token) == TokenRole::Keyword {
        let followers = tables.program.followers.get(token.index());
        cost += OPEN_ENDED * followers.map_or(0, |set| set.count_ones().max(1).ilog2()) as Cost;
    }
    cost
}

/// Whether `token` is a pattern for blanks that the rules see, as a line break may be.
fn is_blank(tables: &Tables, token: TokenId) -> bool {
    let text = tables.lexicon.spellings.get(token.index());
    text.is_some_and(|text| text.first().is_some_and(u8::is_ascii_whitespace))
        && !tables.lexicon.is_skip(token)
}

/// The cost of having left out `token`.
fn left_out(tables: &Tables, token: TokenId) -> Cost {
    let by_role = match (tables.lexicon.indentation, tables.recovery.role(token)) {
        (Some(layout), _) if token == layout.newline => NO_LINE_BREAK,
        (Some(layout), _) if token == layout.indent => NO_INDENT,
        (Some(layout), _) if token == layout.dedent => NO_DEDENT,
        (_, TokenRole::Separator) => NO_SEPARATOR,
        (_, TokenRole::Closer) => NO_CLOSER,
        (_, TokenRole::Terminator) => NO_TERMINATOR,
        (_, TokenRole::Punctuation) => NO_PUNCTUATION,
        (_, TokenRole::Opener) => NO_OPENER,
        (_, TokenRole::Keyword) => NO_KEYWORD,
        (_, TokenRole::Operator) => NO_OPERATOR,
        (_, TokenRole::Value) if is_blank(tables, token) => NO_TERMINATOR,
        (_, TokenRole::Value) => NO_VALUE,
    };
    by_role + rarity(tables, token)
}

/// The cost of having typed `text`, which is the token `token`, by mistake.
pub(super) fn stray(tables: &Tables, token: TokenId, text: &[u8]) -> Cost {
    let beyond = |length: usize| text.len().saturating_sub(length).min(20) as Cost;
    if token == TokenId::UNKNOWN {
        // More than one character is a word or a broken string.
        let is_value = text.len() > first_char(text).map_or(1, char::len_utf8);
        return if is_value { STRAY_VALUE } else { STRAY_UNKNOWN } + UNKNOWN_BYTE * beyond(3);
    }
    if tables.lexicon.is_layout(token) {
        return if text.is_empty() {
            STRAY_INDENT
        } else {
            STRAY_LINE_BREAK
        };
    }
    match tables.recovery.role(tables.kind(token)) {
        TokenRole::Separator => STRAY_SEPARATOR,
        TokenRole::Closer => STRAY_CLOSER,
        TokenRole::Terminator => STRAY_TERMINATOR,
        TokenRole::Opener => STRAY_OPENER,
        TokenRole::Operator | TokenRole::Punctuation => STRAY_SIGN,
        TokenRole::Keyword => STRAY_KEYWORD,
        TokenRole::Value => STRAY_VALUE + LONGER * beyond(1),
    }
}

/// The cost of having typed `text`, which is the token `old`, for the token `new`, which it does not look like.
pub(super) fn mistaken(tables: &Tables, old: TokenId, text: &[u8], new: TokenId) -> Cost {
    use TokenRole::{Keyword, Operator, Separator, Terminator, Value};
    let roles = [tables.kind(old), new].map(|token| tables.recovery.role(token));
    let by_roles = match roles {
        _ if tables.lexicon.is_layout(old) || tables.lexicon.is_layout(new) => WRONG_WORD,
        _ if old == TokenId::UNKNOWN && (starts_with_letter(text) || text.len() > 4) => {
            WRONG_WORD + stray(tables, old, text) - STRAY_UNKNOWN
        }
        [Value, Keyword] if starts_with_letter(text) => NAME_FOR_KEYWORD,
        [Keyword, Keyword] => WRONG_KEYWORD,
        [Value | Keyword, _] | [_, Value] => WRONG_WORD,
        [_, Keyword] => SIGN_FOR_KEYWORD,
        _ if old == TokenId::UNKNOWN => WRONG_SIGN,
        [Separator, Terminator] | [Terminator, Separator] => SWAPPED,
        [Operator, _] => WRONG_SIGN,
        [first, second]
            if first == second && tables.literal(new).map(str::len) == Some(text.len()) =>
        {
            SWAPPED
        }
        _ => WRONG_SIGN,
    };
    by_roles + rarity(tables, new)
}

/// Whether `token` is one of those that people leave out most often.
pub(super) fn is_everyday(tables: &Tables, token: TokenId) -> bool {
    use TokenRole::{Closer, Separator, Terminator};
    matches!(tables.recovery.role(token), Separator | Closer | Terminator)
}

/// The costs of having left out tokens, worked out once for a grammar.
#[derive(Default)]
pub(super) struct Omissions {
    by_token: Vec<Cost>,
    /// All tokens, with those that people leave out most often first.
    pub likeliest: Vec<TokenId>,
}

impl Omissions {
    pub fn new(tables: &Tables) -> Self {
        let by_token: Vec<Cost> = tables
            .tokens()
            .map(|token| left_out(tables, token))
            .collect();
        let mut likeliest: Vec<TokenId> = tables.recovery.tokens_by_name().collect();
        likeliest.sort_by_key(|token| by_token[token.index()]);
        Omissions {
            by_token,
            likeliest,
        }
    }

    /// The cost of having left out `tokens` together, which is one slip.
    pub fn cost(&self, tokens: &[TokenId]) -> Cost {
        let costs = tokens
            .iter()
            .take(100)
            .map(|token| self.by_token[token.index()]);
        let greatest = costs.clone().max().unwrap_or(0);
        let several = if tokens.len() > 1 { SEVERAL } else { 0 };
        several + greatest + (costs.sum::<Cost>() - greatest) * FURTHER_PERCENT / 100
    }
}
