//! Writes alternatives and elements back in the grammar's notation, for messages and documentation.
//!
//! With [`Detail::All`] an alternative reads `a:term ("+" term)* { a }`. With [`Detail::Symbols`]
//! it reads `term ("+" term)*`.

use super::ast::{Alternative, Count, Detail, Element, ElementKind, Name, Repeat};
use crate::report::quoted;

impl Alternative {
    /// The alternative in the grammar's notation. If it shows nothing, this is `ε`.
    pub fn text(&self, detail: Detail) -> String {
        let mut parts = Vec::new();
        if self.greedy.is_some() && detail == Detail::All {
            parts.push("#[greedy]".to_string());
        }
        for element in &self.elements {
            let text = element.text(detail);
            if !text.is_empty() {
                parts.push(text);
            }
        }
        if parts.is_empty() {
            return "ε".into();
        }
        parts.join(" ")
    }
}

impl Element {
    /// The element in the grammar's notation. It is empty if `detail` hides the element.
    pub fn text(&self, detail: Detail) -> String {
        let text = self.kind.text(detail);
        match &self.binding {
            Some(binding) if detail == Detail::All => format!("{}:{text}", binding.text),
            _ => text,
        }
    }
}

impl ElementKind {
    /// The element without its binding. It is empty if `detail` hides the element.
    pub fn text(&self, detail: Detail) -> String {
        match self {
            ElementKind::Literal(bytes) => quoted(bytes),
            ElementKind::Name {
                name,
                template_arguments,
                arguments,
                level,
            } => {
                let mut text = name.text_with_arguments(template_arguments, detail);
                if detail == Detail::All {
                    if let Some(level) = level {
                        text = format!("#[level({})] {text}", level.level);
                    }
                    if let Some(arguments) = arguments {
                        text = format!("{text}[{}]", arguments.text);
                    }
                }
                text
            }
            ElementKind::Group(alternatives) => {
                let texts: Vec<String> = alternatives
                    .iter()
                    .map(|alternative| alternative.text(detail))
                    .collect();
                format!("({})", texts.join(" | "))
            }
            ElementKind::Repeat(repeat) => repeat.text(detail),
            // The remaining kinds read no input.
            _ if detail == Detail::Symbols => String::new(),
            ElementKind::Empty => "ε".into(),
            ElementKind::Action { code, is_fallible } => {
                let keyword = if *is_fallible { "try " } else { "" };
                format!("{keyword}{}", code.text)
            }
            ElementKind::Span => "@span".into(),
            ElementKind::Text => "@text".into(),
        }
    }
}

impl Name {
    /// A use of a template, such as `list<item, ",">`. Without arguments it is just the name.
    pub fn text_with_arguments(&self, template_arguments: &[Element], detail: Detail) -> String {
        if template_arguments.is_empty() {
            return self.text.clone();
        }
        let texts: Vec<String> = template_arguments
            .iter()
            .map(|argument| argument.text(detail))
            .collect();
        format!("{}<{}>", self.text, texts.join(", "))
    }
}

impl Repeat {
    fn text(&self, detail: Detail) -> String {
        let shows_greedy = self.greedy.is_some() && detail == Detail::All;
        let greedy = if shows_greedy { "#[greedy] " } else { "" };
        let item = operand_text(&self.item, detail);
        let sign = match self.count {
            Count::Optional => "?",
            Count::Any => "*",
            Count::AtLeastOne => "+",
        };
        let Some(separator) = &self.separator else {
            return format!("{greedy}{item}{sign}");
        };
        let separator = operand_text(separator, detail);
        let trailing = if self.allows_trailing { "?" } else { "" };
        format!("{greedy}{item} {sign}{sign}{trailing} {separator}")
    }
}

/// The item or the separator of a repetition, in parentheses if it is a repetition itself.
fn operand_text(element: &Element, detail: Detail) -> String {
    let text = element.text(detail);
    if text.is_empty() {
        "ε".into()
    } else if matches!(element.kind, ElementKind::Repeat(_)) {
        format!("({text})")
    } else {
        text
    }
}
