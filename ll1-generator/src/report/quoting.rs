//! Makes the user's literals and code fit to be shown in a message.

/// How many characters [`cut_short`] keeps.
const LONGEST_EXCERPT: usize = 100;

/// `bytes` as text, with escapes for whatever a terminal would not show. Quotes and backslashes
/// stay as they are.
pub fn visible(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\'' | '\\' => text.push(character),
                _ => text.extend(character.escape_debug()),
            }
        }
        for byte in chunk.invalid() {
            text.push_str(&format!("\\x{byte:02X}"));
        }
    }
    text
}

/// `text` on one line, and cut to a length that fits in a message.
pub fn cut_short(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let line = words.join(" ");
    let mut excerpt: String = line
        .chars()
        .take(LONGEST_EXCERPT)
        .filter(|character| !character.is_control())
        .collect();
    if line.chars().count() > LONGEST_EXCERPT {
        excerpt.push_str(" …");
    }
    excerpt
}

/// A literal as it is written in a grammar: a string, or a byte string if it is not UTF-8.
pub fn quoted(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}
