//! Draws a rule as a railroad diagram, in SVG that can stand inside a doc comment.

use crate::grammar::Grammar;
use crate::syntax::ast::{self, Alternative, Count, Detail, Element, ElementKind, Rule};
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

/// A part of a diagram.
type Drawing = Box<dyn Node>;

/// The diagram of `rule` as one line of HTML, which Markdown passes through as a block.
pub fn rule(rule: &Rule, grammar: &Grammar<'_>) -> String {
    let parts: Vec<Drawing> = vec![
        Box::new(SimpleStart),
        choice(&rule.alternatives, grammar),
        Box::new(SimpleEnd),
    ];
    let mut diagram = Diagram::new(Sequence::new(parts));
    diagram.add_css(STYLE);

    let width = diagram.width();
    let height = diagram.height();
    let sized_tag = format!("<svg width=\"{width}\" height=\"{height}\"");
    let svg = diagram.to_string().replace('\n', "");
    let svg = svg.replacen("<svg", &sized_tag, 1);
    format!("\n\n<div>{svg}</div>\n\n ")
}

fn choice(alternatives: &[Alternative], grammar: &Grammar<'_>) -> Drawing {
    match alternatives {
        [] => Box::new(Empty),
        [only] => sequence(only, grammar),
        _ => {
            let branches = alternatives
                .iter()
                .map(|alternative| sequence(alternative, grammar));
            Box::new(Choice::new(branches.collect()))
        }
    }
}

fn sequence(alternative: &Alternative, grammar: &Grammar<'_>) -> Drawing {
    let elements = alternative.elements.iter();
    let drawings = elements.filter_map(|part| element(part, grammar));
    Box::new(Sequence::new(drawings.collect()))
}

/// The drawing of `element`. An element that reads no input, such as an action, has none.
fn element(element: &Element, grammar: &Grammar<'_>) -> Option<Drawing> {
    match &element.kind {
        ElementKind::Name { name, .. } if !is_token(&name.text, grammar) => {
            Some(nonterminal(element, &name.text, grammar))
        }
        ElementKind::Name { .. } | ElementKind::Literal(_) => {
            Some(Box::new(Terminal::new(element.text(Detail::Symbols))))
        }
        ElementKind::Group(alternatives) => Some(choice(alternatives, grammar)),
        ElementKind::Repeat(repeat) => Some(repetition(repeat, grammar)),
        _ => None,
    }
}

fn is_token(text: &str, grammar: &Grammar<'_>) -> bool {
    let mut names = grammar
        .tokens
        .iter()
        .filter_map(|token| token.name.as_ref());
    names.any(|name| name.text == text)
}

/// The box for `element`, which uses `name`. It links to the rule of that name. A template's
/// parameter has no such rule.
fn nonterminal(element: &Element, name: &str, grammar: &Grammar<'_>) -> Drawing {
    let drawing = NonTerminal::new(element.text(Detail::Symbols));
    if grammar
        .input
        .rules
        .iter()
        .any(|rule| rule.name.text == name)
    {
        Box::new(Link::new(drawing, format!("enum.Rule.html#variant.{name}")))
    } else {
        Box::new(drawing)
    }
}

/// The drawing of a `?`, a `*` or a `+`, with its separator if it has one.
fn repetition(repeat: &ast::Repeat, grammar: &Grammar<'_>) -> Drawing {
    let draw = |part: &Element| element(part, grammar).unwrap_or(Box::new(Empty));
    let separator = || match &repeat.separator {
        Some(separator) => draw(separator),
        None => Box::new(Empty),
    };
    let mut drawing = draw(&repeat.item);
    if repeat.count != Count::Optional {
        drawing = Box::new(Repeat::new(drawing, separator()));
    }
    if repeat.allows_trailing {
        let trailing = Box::new(Optional::new(separator()));
        drawing = Box::new(Sequence::new(vec![drawing, trailing]));
    }
    if repeat.count != Count::AtLeastOne {
        drawing = Box::new(Optional::new(drawing));
    }
    drawing
}
