//! Reads rules and their alternatives. The parts of an alternative are read in `elements`.
//!
//! ```text
//! rule         = visibility? NAME ("<" NAME ** "," ">")? ("[" parameter ** "," "]")?
//!                ("->" type)? "=" alternatives ";"
//! alternatives = "|"? alternative ++ "|"
//! alternative  = attribute* element*
//! ```
//!
//! A parameter `depth` counts the groups, repetitions and template arguments around what is being
//! read. It is 0 for the alternatives of the rule itself.

use super::Reader;
use super::ast::{Alternative, Element, ElementKind, Rule};
use super::attribute_sites::Site;
use super::attributes::Attributes;
use super::cursor::{Cursor, Parsed};
use super::item_starts::{is_at_item, is_at_token_declaration};
use super::types::{eat_type, parameter};
use crate::limits;
use crate::report::{Diagnostic, Place};
use proc_macro2::Delimiter;

/// What other notations write in place of the `=` of a rule. Longer signs come before their
/// prefixes.
const FOREIGN_DEFINITION_SIGNS: [&str; 5] = ["::=", ":=", "<-", "=>", ":"];

impl Reader<'_> {
    /// Reads a rule. Once its name has been read, the rule is declared even if the rest is broken.
    pub(super) fn rule(&mut self, cursor: &mut Cursor, attributes: Attributes) -> Parsed<()> {
        let visibility = cursor.eat_visibility();
        if is_at_token_declaration(cursor) {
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
            cursor.bump();
        }
        let name = cursor.expect_name(
            "a rule, as in `name -> Type = …;`, or `token`, `skip`, `mode` or `state`",
        )?;
        let mut rule = Rule {
            attributes,
            visibility,
            name,
            template_parameters: Vec::new(),
            parameters: Vec::new(),
            ty: None,
            alternatives: Vec::new(),
        };
        let result = self.rule_after_name(cursor, &mut rule);
        self.input.rules.push(rule);
        result
    }

    /// Fills in `rule` as far as it can be read.
    fn rule_after_name(&mut self, cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
        template_parameters(cursor, rule)?;
        inherited_attributes(cursor, rule)?;

        let arrow_start = cursor.position;
        if cursor.eat_signs("->") {
            let type_start = cursor.position;
            if !eat_type(cursor) || !cursor.has_signs(0, "=") {
                cursor.position = type_start;
                return self.malformed_type(cursor, rule, cursor.place_since(arrow_start));
            }
            let ty = cursor.code_since(type_start)?;
            if ty.squeezed() != "()" {
                rule.ty = Some(ty);
            }
        }

        expect_equals_sign(cursor, rule)?;
        rule.alternatives = self.alternatives(cursor, 0)?;
        if has_broken(&rule.alternatives) {
            // The rule has had its one error.
            cursor.eat_signs(";");
        } else {
            self.end_item(cursor);
        }
        Ok(())
    }

    /// Handles an `->` that is not followed by a type and `=`. The cursor stands after the arrow.
    fn malformed_type(&mut self, cursor: &Cursor, rule: &Rule, arrow: Place) -> Parsed<()> {
        let message = format!("`->` is followed by a type and `=`: {}", how_to_write(rule));
        if is_at_item(cursor) {
            // The next item starts right here, so the caller has nothing to skip.
            self.report.error(arrow, message);
            return Ok(());
        }
        Err(Diagnostic::new(arrow, message))
    }

    /// Reads the alternatives of a rule or a group.
    ///
    /// An error spoils only the alternative of the rule that it is in, so that the others still get
    /// their code. Only the first such error of a rule is reported.
    pub(super) fn alternatives(
        &mut self,
        cursor: &mut Cursor,
        depth: usize,
    ) -> Parsed<Vec<Alternative>> {
        cursor.eat_signs("|");
        let mut alternatives = Vec::new();
        loop {
            match self.alternative(cursor, depth) {
                Ok(alternative) => alternatives.push(alternative),
                Err(error) if depth > 0 => return Err(error),
                Err(error) => {
                    let place = error.place;
                    if !has_broken(&alternatives) {
                        self.report.errors.push(error);
                    }
                    cursor.skip_until(|cursor| is_at_end_of_alternative(cursor, 0));
                    alternatives.push(broken_alternative(place));
                }
            }
            if !cursor.eat_signs("|") {
                return Ok(alternatives);
            }
        }
    }

    fn alternative(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Alternative> {
        let attributes = self.alternative_attributes(cursor, depth)?;
        let start = cursor.position;
        let mut greedy = attributes.greedy;
        let mut elements = Vec::new();
        while !is_at_end_of_alternative(cursor, depth) {
            if elements.len() == limits::ELEMENTS {
                return cursor.fail(format!(
                    "this alternative is past the limit of {} elements: move some into a rule",
                    limits::ELEMENTS
                ));
            }
            let mut element = self.element(cursor, depth)?;
            // The attributes of the first element were read as those of the alternative. It gets
            // `#[level]` back, and `#[greedy]` too if it is optional or repeated.
            if elements.is_empty() {
                if let ElementKind::Repeat(repeat) = &mut element.kind {
                    repeat.greedy = repeat.greedy.or(greedy);
                    greedy = None;
                }
                if let Some(level) = attributes.level {
                    self.give_level(&mut element, level);
                }
            }
            elements.push(element);
        }
        let place = place_without_final_action(cursor.place_since(start), &elements);
        Ok(Alternative {
            greedy,
            operator: attributes.operator,
            node: attributes.node,
            is_broken: false,
            elements,
            place,
        })
    }

    /// Reads the attributes at the start of an alternative.
    fn alternative_attributes(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<Attributes> {
        // After an empty alternative with no `;`, any attributes are those of the next item.
        if is_at_end_of_alternative(cursor, depth) {
            return Ok(Attributes::default());
        }
        let attributes = Attributes::parse(cursor, self.report);
        attributes.check(Site::Alternative, self.report);
        if depth > 0 {
            if let Some(operator) = attributes.operator {
                return Err(Diagnostic::new(
                    operator.place,
                    "an operator is an alternative of a rule, not of a group",
                ));
            }
            if let Some(node) = &attributes.node {
                return Err(Diagnostic::new(
                    node.place(),
                    "a group makes no node: move it into a rule of its own",
                ));
            }
        }
        Ok(attributes)
    }
}

/// Reads `<A, B>` into `rule`, if it is there.
fn template_parameters(cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
    if cursor.has_signs(0, "<-") || !cursor.eat_signs("<") {
        return Ok(());
    }
    while !cursor.eat_signs(">") {
        let name = cursor.expect_name("the name of a template's parameter, or `>`")?;
        rule.template_parameters.push(name);
        cursor.eat_signs(",");
    }
    Ok(())
}

/// Reads `[a: A, b: B]` into `rule`, if it is there.
fn inherited_attributes(cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
    let Some(brackets) = cursor.eat_group(Delimiter::Bracket) else {
        return Ok(());
    };
    let mut inside = Cursor::inside(&brackets);
    while !inside.is_at_end() {
        rule.parameters.push(parameter(&mut inside)?);
        inside.eat_signs(",");
    }
    Ok(())
}

/// Reads the `=` before the alternatives of `rule`.
fn expect_equals_sign(cursor: &mut Cursor, rule: &Rule) -> Parsed<()> {
    let start = cursor.position;
    for signs in FOREIGN_DEFINITION_SIGNS {
        if cursor.eat_signs(signs) {
            let advice = how_to_write(rule);
            let message = format!("a rule is defined with `=`, not `{signs}`: {advice}");
            return Err(Diagnostic::new(cursor.place_since(start), message));
        }
    }
    if cursor.eat_signs("=") {
        return Ok(());
    }
    let mut message = format!("expected `=`: {}", how_to_write(rule));
    if cursor.group(0, Delimiter::Parenthesis).is_some() {
        message.push_str("; inherited attributes stand in square brackets");
    }
    cursor.fail(message)
}

fn how_to_write(rule: &Rule) -> String {
    let name = &rule.name.text;
    format!("write `{name} = …;`, or with a type `{name} -> Type = …;`")
}

fn is_at_end_of_alternative(cursor: &Cursor, depth: usize) -> bool {
    if cursor.is_at_end() || cursor.has_signs(0, "|") {
        return true;
    }
    depth == 0 && (cursor.has_signs(0, ";") || is_at_item(cursor))
}

/// Shortens the place of an alternative to leave out a final action, which can be long.
fn place_without_final_action(whole: Place, elements: &[Element]) -> Place {
    match elements {
        [.., before, last] if last.is_action() => whole.to(before.place),
        _ => whole,
    }
}

fn has_broken(alternatives: &[Alternative]) -> bool {
    alternatives.iter().any(|alternative| alternative.is_broken)
}

/// What stands in for an alternative that has an error at `place`.
fn broken_alternative(place: Place) -> Alternative {
    Alternative {
        greedy: None,
        operator: None,
        node: None,
        is_broken: true,
        elements: Vec::new(),
        place,
    }
}
