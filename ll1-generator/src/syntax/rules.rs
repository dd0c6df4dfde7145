//! Reads rules, and meets the habits of other notations with this one's spelling.

use super::ast::{Alternative, Count, Element, ElementKind, OperandLevel, Repeat, Rule};
use super::attributes::{Attributes, Site};
use super::code::Code;
use super::cursor::{Cursor, Parsed, Text};
use super::{Reader, parameter, tokens};
use crate::limits;
use crate::report::Diagnostic;
use proc_macro2::{Delimiter, TokenTree};
use std::rc::Rc;

/// Signs that mean something in other notations.
const HABITS: [(&str, &str); 11] = [
    ("+", STRAY_REPETITION),
    ("*", STRAY_REPETITION),
    (
        "/",
        "alternatives are separated by `|`, and their order means nothing",
    ),
    (
        "=>",
        "an action follows its alternative without an arrow: write `a:x { a }`",
    ),
    ("~", "a sequence needs no sign: write `a b`"),
    (",", "a sequence needs no sign: write `a b`"),
    (
        "<",
        "a name needs no brackets, and a value is bound as `name:element`",
    ),
    (
        "!",
        "there are no predicates: to look further ahead, write `#[lookahead(*)]` on the rule; to let a token depend on a state, `#[when(…)]` on the token",
    ),
    (
        "&",
        "there are no predicates: to look further ahead, write `#[lookahead(*)]` on the rule; to let a token depend on a state, `#[when(…)]` on the token",
    ),
    (
        "..",
        "a range of characters is a token: declare `token DIGIT = r\"[0-9]\";`",
    ),
    (
        "$",
        "a `pub` rule matches up to the end by itself, and the matched text is `@text`",
    ),
];
const STRAY_REPETITION: &str = "this sign repeats nothing: a repetition that has a separator too stands in parentheses, as in `(a+) ++ \",\"`";

/// Whether the next tokens begin an item, so that the rule before them lacks its `;`.
pub(super) fn is_at_item(cursor: &Cursor) -> bool {
    let mut at = 0;
    while cursor.has_signs(at, "#") {
        at += 2;
    }
    let is = |word: &str| cursor.has_word(at, word);
    if is("pub") && cursor.has_name(at + 1) && !cursor.has_signs(at + 2, ";")
        || is("extern") && cursor.has_word(at + 1, "token")
    {
        return true;
    }
    if is("indentation") && cursor.has_name(at + 1) && cursor.has_signs(at + 2, ",") {
        return true;
    }
    if (is("token") || is("skip") || is("fragment")) && cursor.has_name(at + 1) {
        at += 1;
    }
    if !cursor.has_name(at) {
        return false;
    }
    at += 1;
    if cursor.has_signs(at, "<") {
        at += (0..16)
            .find(|&length| cursor.has_signs(at + length, ">"))
            .map_or(0, |length| length + 1);
    }
    at += usize::from(cursor.group(at, Delimiter::Bracket).is_some());
    ["->", "::="]
        .iter()
        .any(|signs| cursor.has_signs(at, signs))
        || cursor.has_signs(at, "=") && !cursor.has_signs(at, "=>")
}

fn too_deep<T>(cursor: &Cursor) -> Parsed<T> {
    cursor.fail(format!(
        "this is nested past the limit of {} levels: move a part into a rule of its own",
        limits::NESTING
    ))
}

impl Reader<'_> {
    pub(super) fn rule(&mut self, cursor: &mut Cursor, attributes: Attributes) -> Parsed<()> {
        let visibility = cursor.visibility();
        if tokens::is_declaration(cursor) {
            self.report.error(
                cursor.previous_place(),
                "every token is in the public `Token` enum: remove `pub`",
            );
            return self.token(cursor, attributes, &[]);
        }
        attributes.check(Site::Rule, self.report);
        if (cursor.has_word(0, "rule") || cursor.has_word(0, "fn")) && cursor.has_name(1) {
            self.report.error(
                cursor.place(),
                "a rule starts with its name: write `name -> Type = …;`",
            );
            cursor.at += 1;
        }
        let name = cursor
            .name("a rule, as in `name -> Type = …;`, or `token`, `skip`, `mode` or `state`")?;
        let mut rule = Rule {
            attributes,
            visibility,
            name,
            template_parameters: Vec::new(),
            parameters: Vec::new(),
            ty: None,
            alternatives: Vec::new(),
        };
        let read = self.rule_after_name(cursor, &mut rule);
        self.input.rules.push(rule);
        read
    }

    fn rule_after_name(&mut self, cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
        if !cursor.has_signs(0, "<-") && cursor.eat_signs("<") {
            while !cursor.eat_signs(">") {
                rule.template_parameters
                    .push(cursor.name("the name of a template's parameter, or `>`")?);
                cursor.eat_signs(",");
            }
        }
        if let Some(group) = cursor.eat_group(Delimiter::Bracket) {
            let inner = &mut Cursor::inside(&group);
            while !inner.is_at_end() {
                rule.parameters.push(parameter(inner)?);
                inner.eat_signs(",");
            }
        }
        let (name, start) = (rule.name.text.clone(), cursor.at);
        let spelling = format!("write `{name} = …;`, or with a type `{name} -> Type = …;`");
        if cursor.eat_signs("->") {
            cursor.pass_type();
            if cursor.at == start + 2 || !cursor.has_signs(0, "=") {
                cursor.at = start + 2;
                let error = Diagnostic::new(
                    cursor.place_since(start),
                    format!("`->` is followed by a type and `=`: {spelling}"),
                );
                if !is_at_item(cursor) {
                    return Err(error);
                }
                self.report.errors.push(error);
                return Ok(());
            }
            rule.ty = Some(cursor.code_since(start + 2)?).filter(|ty| ty.squeezed() != "()");
        }
        let start = cursor.at;
        if let Some(signs) = ["::=", ":=", "<-", "=>", ":"]
            .into_iter()
            .find(|signs| cursor.eat_signs(signs))
        {
            return Err(Diagnostic::new(
                cursor.place_since(start),
                format!("a rule is defined with `=`, not `{signs}`: {spelling}"),
            ));
        }
        if !cursor.eat_signs("=") {
            let hint = if cursor.group(0, Delimiter::Parenthesis).is_some() {
                "; inherited attributes stand in square brackets"
            } else {
                ""
            };
            return cursor.fail(format!("expected `=`: {spelling}{hint}"));
        }
        rule.alternatives = self.alternatives(cursor, 0)?;
        if rule.alternatives.iter().any(|it| it.is_broken) {
            cursor.eat_signs(";");
        } else {
            self.end_item(cursor);
        }
        Ok(())
    }

    fn alternatives(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Vec<Alternative>> {
        cursor.eat_signs("|");
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || cursor.eat_signs("|") {
            let has_error = alternatives.iter().any(|it: &Alternative| it.is_broken);
            alternatives.push(match self.alternative(cursor, depth) {
                Err(error) if depth == 0 => self.broken_alternative(cursor, error, has_error),
                read => read?,
            });
        }
        Ok(alternatives)
    }

    /// Moves on to the next alternative, so that the others still get their code. A rule gets one error.
    fn broken_alternative(
        &mut self,
        cursor: &mut Cursor,
        error: Diagnostic,
        has_error: bool,
    ) -> Alternative {
        let place = error.place;
        self.report.errors.extend((!has_error).then_some(error));
        while !(cursor.is_at_end()
            || cursor.has_signs(0, "|")
            || cursor.has_signs(0, ";")
            || is_at_item(cursor))
        {
            cursor.at += 1;
        }
        Alternative {
            greedy: None,
            operator: None,
            node: None,
            is_broken: true,
            elements: Vec::new(),
            place,
        }
    }

    fn alternative(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Alternative> {
        let is_at_end = |cursor: &Cursor| {
            cursor.is_at_end()
                || cursor.has_signs(0, "|")
                || depth == 0 && (cursor.has_signs(0, ";") || is_at_item(cursor))
        };
        let attributes = if is_at_end(cursor) {
            Attributes::default()
        } else {
            Attributes::parse(cursor, self.report)
        };
        attributes.check(Site::Alternative, self.report);
        if let Some(operator) = attributes.operator.filter(|_| depth > 0) {
            return Err(Diagnostic::new(
                operator.place,
                "an operator is an alternative of a rule, not of a group",
            ));
        }
        if let Some(node) = attributes.node.as_ref().filter(|_| depth > 0) {
            return Err(Diagnostic::new(
                node.place(),
                "a group makes no node: move it into a rule of its own",
            ));
        }
        let (start, mut greedy, mut elements) = (cursor.at, attributes.greedy, Vec::new());
        while !is_at_end(cursor) {
            if elements.len() == limits::ELEMENTS {
                return cursor.fail(format!(
                    "this alternative is past the limit of {} elements: move some into a rule",
                    limits::ELEMENTS
                ));
            }
            let mut element = self.element(cursor, depth)?;
            if let (ElementKind::Repeat(repeat), true) = (&mut element.kind, elements.is_empty()) {
                repeat.greedy = repeat.greedy.or(greedy.take());
            }
            if let Some(level) = attributes.level.filter(|_| elements.is_empty()) {
                self.give_level(&mut element, level);
            }
            elements.push(element);
        }
        // The place leaves out a final action, which can be long.
        let mut place = cursor.place_since(start);
        if let [
            ..,
            before,
            Element {
                kind: ElementKind::Action { .. },
                ..
            },
        ] = elements.as_slice()
        {
            place = place.to(before.place);
        }
        Ok(Alternative {
            greedy,
            operator: attributes.operator,
            node: attributes.node,
            is_broken: false,
            elements,
            place,
        })
    }

    fn element_attributes(&mut self, cursor: &mut Cursor) -> Attributes {
        let attributes = Attributes::parse(cursor, self.report);
        attributes.check(Site::Element, self.report);
        attributes
    }

    /// Before a repetition, a level is that of its item.
    fn give_level(&mut self, element: &mut Element, given: OperandLevel) {
        match &mut element.kind {
            ElementKind::Name { level, .. } => *level = Some(given),
            ElementKind::Repeat(repeat) => self.give_level(&mut repeat.item, given),
            _ => self.report.error(
                given.place,
                "`#[level]` stands before the name of a rule with operators",
            ),
        }
    }

    fn element(&mut self, cursor: &mut Cursor, mut depth: usize) -> Parsed<Element> {
        let outer = self.element_attributes(cursor);
        let binding = binding(cursor)?;
        let inner = self.element_attributes(cursor);
        let start = cursor.at;
        let mut element = self.atom(cursor, depth)?;
        let signs = [
            ("**", Count::Any),
            ("++", Count::AtLeastOne),
            ("?", Count::Optional),
            ("*", Count::Any),
            ("+", Count::AtLeastOne),
        ];
        while let Some((sign, count)) = signs.into_iter().find(|(sign, _)| cursor.eat_signs(sign)) {
            depth += 1;
            if depth > limits::NESTING {
                return too_deep(cursor);
            }
            let allows_trailing = sign.len() == 2 && cursor.eat_signs("?");
            let separator = (sign.len() == 2)
                .then(|| self.atom(cursor, depth))
                .transpose()?;
            let repeat = Repeat {
                item: element,
                count,
                separator,
                allows_trailing,
                greedy: None,
            };
            element = Element {
                binding: None,
                kind: ElementKind::Repeat(Box::new(repeat)),
                place: cursor.place_since(start),
            };
        }
        if let Some(level) = inner.level.or(outer.level) {
            self.give_level(&mut element, level);
        }
        match (&mut element.kind, inner.greedy.or(outer.greedy)) {
            (ElementKind::Repeat(repeat), _) => repeat.greedy = inner.greedy.or(outer.greedy),
            (_, Some(place)) => self.report.error(place, "`#[greedy]` stands before an optional or repeated element, or at the start of an alternative"),
            (_, None) => {}
        }
        Ok(Element { binding, ..element })
    }

    fn atom(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Element> {
        if depth > limits::NESTING {
            return too_deep(cursor);
        }
        let start = cursor.at;
        let is_fallible = cursor.group(1, Delimiter::Brace).is_some() && cursor.eat_word("try");
        let kind = if cursor.eat_group(Delimiter::Brace).is_some() {
            let code = cursor.code_since(cursor.at - 1)?;
            if let Some(sign) = code.question_mark.filter(|_| !is_fallible) {
                return Err(Diagnostic::new(
                    sign,
                    "`?` ends the parse only in a `try` action: write `try { … }`",
                ));
            }
            ElementKind::Action { code, is_fallible }
        } else if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
            let inner = &mut Cursor::inside(&group);
            if inner.is_at_end() {
                ElementKind::Empty
            } else {
                ElementKind::Group(self.alternatives(inner, depth + 1)?)
            }
        } else if let Some(group) = cursor.group(0, Delimiter::Bracket) {
            return cursor.fail(optional_habit(&group.stream().to_string()));
        } else if cursor.has_literal(0) {
            literal(cursor)?
        } else if cursor.eat_signs("@") {
            match () {
                () if cursor.eat_word("span") => ElementKind::Span,
                () if cursor.eat_word("text") => ElementKind::Text,
                () => return cursor.fail("expected `@span` or `@text`"),
            }
        } else if cursor.eat_word("ε") {
            ElementKind::Empty
        } else if let Some((_, advice)) = HABITS.iter().find(|habit| cursor.has_signs(0, habit.0)) {
            return cursor.fail(*advice);
        } else {
            self.name(cursor, depth)?
        };
        Ok(Element {
            binding: None,
            kind,
            place: cursor.place_since(start),
        })
    }

    fn name(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<ElementKind> {
        let name = cursor.name("a literal, a name, a group or an action")?;
        let mut template_arguments = Vec::new();
        if cursor.eat_signs("<") {
            while !cursor.eat_signs(">") {
                template_arguments.push(self.element(cursor, depth + 1)?);
                if !cursor.eat_signs(",") && !cursor.has_signs(0, ">") {
                    return cursor.fail("expected `,` or `>`: a template's argument is one element, so put a sequence in parentheses");
                }
            }
        }
        let arguments = cursor.eat_group(Delimiter::Bracket).map(|group| {
            let trees: Vec<TokenTree> = group.stream().into_iter().collect();
            Code::new(&trees, group.span().into())
        });
        Ok(ElementKind::Name {
            name,
            template_arguments,
            arguments: arguments.transpose()?,
            level: None,
        })
    }
}

pub fn optional_habit(inside: &str) -> String {
    let part = if inside.contains(' ') {
        format!("({inside})")
    } else {
        inside.into()
    };
    format!(
        "an optional part is written `{part}?`; square brackets pass inherited attributes, and a class of characters belongs in a `token`"
    )
}

fn literal(cursor: &mut Cursor) -> Parsed<ElementKind> {
    let (place, written) = (
        cursor.place(),
        cursor.nth(0).map(TokenTree::to_string).unwrap_or_default(),
    );
    match cursor.text(&format!("a literal in quotes: write {written:?}"))? {
        Text::Plain(bytes) if bytes.is_empty() => Err(Diagnostic::new(
            place,
            "a token cannot be empty: for the empty string write `()` or `ε`",
        )),
        Text::Plain(bytes) => Ok(ElementKind::Literal(bytes)),
        Text::Raw(_) => Err(Diagnostic::new(
            place,
            format!(
                "a pattern cannot stand in a rule: declare `token NAME = {written};` and write `NAME` here"
            ),
        )),
    }
}

/// `x:`, `mut x:` or `(a, b):`.
fn binding(cursor: &mut Cursor) -> Parsed<Option<Rc<Code>>> {
    let is_pattern = cursor.has_name(0) || cursor.group(0, Delimiter::Parenthesis).is_some();
    let length = 1 + usize::from(cursor.has_word(0, "mut") && cursor.has_name(1));
    if !is_pattern || !cursor.has_signs(length, ":") || cursor.has_signs(length, "::") {
        return Ok(None);
    }
    cursor.at += length;
    let pattern = cursor.code_since(cursor.at - length)?;
    cursor.at += 1;
    Ok(Some(pattern))
}
