//! A rule as a railroad diagram, in SVG that stands inside a doc comment.

use crate::grammar::Grammar;
use crate::syntax::ast::{Alternative, Count, Detail, Element, ElementKind, Rule};
use railroad::{
    Choice, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Terminal,
};

/// Everything is drawn in the colour of the text around it, so it follows the page's theme.
const STYLE: &str = "svg.railroad{max-width:100%;height:auto}\
    svg.railroad path,svg.railroad rect{stroke:currentColor;stroke-width:1.5px;fill:none}\
    svg.railroad rect.railroad_canvas{stroke:none}\
    svg.railroad .terminal rect{fill:currentColor;fill-opacity:.1}\
    svg.railroad text{fill:currentColor;font:13px monospace;text-anchor:middle;white-space:pre}";

type Drawing = Box<dyn Node>;

/// One line of HTML, which Markdown passes through as a block.
pub fn rule(rule: &Rule, grammar: &Grammar<'_>) -> String {
    let parts: Vec<Drawing> = vec![
        Box::new(SimpleStart),
        choice(&rule.alternatives, grammar),
        Box::new(SimpleEnd),
    ];
    let mut diagram = Diagram::new(Sequence::new(parts));
    diagram.add_css(STYLE);
    let size = format!(
        "<svg width=\"{}\" height=\"{}\"",
        diagram.width(),
        diagram.height()
    );
    format!(
        "\n\n<div>{}</div>\n\n ",
        diagram
            .to_string()
            .replace('\n', "")
            .replacen("<svg", &size, 1)
    )
}

fn choice(alternatives: &[Alternative], grammar: &Grammar<'_>) -> Drawing {
    let sequence = |alternative: &Alternative| -> Drawing {
        Box::new(Sequence::new(
            alternative
                .elements
                .iter()
                .filter_map(|inner| element(inner, grammar))
                .collect(),
        ))
    };
    match alternatives {
        [] => Box::new(Empty),
        [only] => sequence(only),
        _ => Box::new(Choice::new(alternatives.iter().map(sequence).collect())),
    }
}

/// None for what reads no input.
fn element(element: &Element, grammar: &Grammar<'_>) -> Option<Drawing> {
    let is_token = |text: &str| {
        grammar
            .tokens
            .iter()
            .any(|token| token.name.as_ref().is_some_and(|name| name.text == text))
    };
    let draw = |inner: &Element| self::element(inner, grammar).unwrap_or(Box::new(Empty));
    Some(match &element.kind {
        ElementKind::Name { name, .. } if !is_token(&name.text) => {
            let drawing = NonTerminal::new(element.text(Detail::Symbols));
            match grammar
                .input
                .rules
                .iter()
                .any(|rule| rule.name.text == name.text)
            {
                true => Box::new(Link::new(
                    drawing,
                    format!("enum.Rule.html#variant.{}", name.text),
                )),
                false => Box::new(drawing),
            }
        }
        ElementKind::Name { .. } | ElementKind::Literal(_) => {
            Box::new(Terminal::new(element.text(Detail::Symbols)))
        }
        ElementKind::Group(alternatives) => choice(alternatives, grammar),
        ElementKind::Repeat(repeat) => {
            let (mut drawing, separator) = (draw(&repeat.item), || {
                repeat
                    .separator
                    .as_ref()
                    .map_or(Box::new(Empty) as Drawing, draw)
            });
            if repeat.count != Count::Optional {
                drawing = Box::new(Repeat::new(drawing, separator()));
            }
            if repeat.allows_trailing {
                drawing = Box::new(Sequence::new(vec![
                    drawing,
                    Box::new(Optional::new(separator())),
                ]));
            }
            if repeat.count == Count::AtLeastOne {
                drawing
            } else {
                Box::new(Optional::new(drawing))
            }
        }
        _ => return None,
    })
}
