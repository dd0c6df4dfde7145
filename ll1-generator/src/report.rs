//! Errors and warnings, each at the user's own tokens.

use proc_macro2::Span;

/// A stretch of the user's tokens. Stable Rust cannot join two spans, so both ends are kept.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub start: Span,
    pub end: Span,
}

impl Place {
    /// The line that it starts on, if the compiler tells: from Rust 1.88 on.
    pub fn line(self) -> usize {
        self.start.start().line
    }

    pub fn column(self) -> usize {
        self.start.start().column
    }

    pub fn to(self, other: Place) -> Place {
        Place {
            start: self.start,
            end: other.end,
        }
    }
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Place {
            start: span,
            end: span,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub place: Place,
    pub message: String,
}

impl Diagnostic {
    pub fn new(place: impl Into<Place>, message: impl Into<String>) -> Self {
        Diagnostic {
            place: place.into(),
            message: message.into(),
        }
    }
}

#[derive(Default)]
pub struct Report {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Report {
    pub fn error(&mut self, place: impl Into<Place>, message: impl Into<String>) {
        self.errors.push(Diagnostic::new(place, message));
    }

    pub fn warn(&mut self, place: impl Into<Place>, message: impl Into<String>) {
        self.warnings.push(Diagnostic::new(place, message));
    }
}

/// `bytes` with escapes for what a terminal would not show as text.
pub fn visible(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '"' | '\'' | '\\' => text.push(c),
                _ => text.extend(c.escape_debug()),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}

/// `text` on one line, and cut to a length that fits in a message.
pub fn cut_short(text: &str) -> String {
    const LONGEST: usize = 100;
    let text = text.split_whitespace().collect::<Vec<&str>>().join(" ");
    let shown: String = text
        .chars()
        .take(LONGEST)
        .filter(|c| !c.is_control())
        .collect();
    if text.chars().count() > LONGEST {
        shown + " …"
    } else {
        shown
    }
}

/// A literal as it is written in a grammar.
pub fn quoted(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}

/// "; did you mean `x`?" for the nearest of `known`, if one is near.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let near = known
        .into_iter()
        .filter(|known| known.len().abs_diff(name.len()) <= 3);
    match near
        .map(|known| (edit_distance(name, known), known))
        .min_by_key(|near| near.0)
    {
        Some((distance, known)) if distance <= name.len().div_ceil(3) => {
            format!("; did you mean `{known}`?")
        }
        _ => String::new(),
    }
}

/// Insertions, deletions, replacements and swaps of neighbours, ignoring case.
fn edit_distance(a: &str, b: &str) -> usize {
    let [a, b] = [a, b].map(|text| text.to_lowercase().chars().take(64).collect::<Vec<char>>());
    let mut rows = vec![(0..=b.len()).collect::<Vec<usize>>()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let mut least = (rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]))
                .min(rows[i - 1][j].min(row[j - 1]) + 1);
            if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
                least = least.min(rows[i - 2][j - 2] + 1);
            }
            row.push(least);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
