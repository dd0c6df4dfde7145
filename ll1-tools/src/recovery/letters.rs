//! Tells the words of a text from its signs, where the text is no token or its tokens do not matter.

use ll1_runtime::input::text::{first_char, is_continuation, is_word};

/// Whether `text` starts with a letter, a digit or `_`. A byte that is not UTF-8 counts as a letter.
#[inline]
pub(super) fn starts_with_letter(text: &[u8]) -> bool {
    match text.first() {
        None => false,
        Some(&byte) if byte.is_ascii() => is_word(byte),
        Some(_) => first_char(text).is_none_or(char::is_alphanumeric),
    }
}

pub(super) fn ends_with_letter(text: &[u8]) -> bool {
    let last_bytes = &text[text.len().saturating_sub(4)..];
    let start = last_bytes.iter().rposition(|&byte| !is_continuation(byte));
    starts_with_letter(&last_bytes[start.unwrap_or(0)..])
}

/// The length of the word that `text` starts with, up to about `longest`.
pub(super) fn word_length(text: &[u8], longest: usize) -> usize {
    let mut length = 0;
    while length < longest && starts_with_letter(&text[length..]) {
        length += first_char(&text[length..]).map_or(1, char::len_utf8);
    }
    length
}

/// The count of the words and signs in `text`, up to `most`.
pub(super) fn count_pieces(mut text: &[u8], most: i32) -> i32 {
    let mut count = 0;
    while count < most && !text.trim_ascii_start().is_empty() {
        text = text.trim_ascii_start();
        let sign_length = first_char(text).map_or(1, char::len_utf8);
        text = &text[word_length(text, 64).max(sign_length)..];
        count += 1;
    }
    count
}
