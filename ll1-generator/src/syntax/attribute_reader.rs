//! Reads attributes and their values.
//!
//! A value may stand in parentheses or after an equals sign, so `#[priority(1)]` and
//! `#[priority = 1]` are the same. An inner attribute, `#![…]`, is read like an outer one.

use super::attribute_sites::{LINT_LEVELS, attribute_names};
use super::attributes::{Attributes, WrittenAttribute};
use super::code::Code;
use super::cursor::{Cursor, Parsed, StringLiteral};
use super::name::{Name, TokenName};
use super::operator::{Fixity, OperandLevel, Operator};
use crate::limits;
use crate::report::{Diagnostic, Place, Report, suggestion, visible};
use ll1_format::TokenRole;
use proc_macro2::{Delimiter, Group, TokenStream};
use std::rc::Rc;

/// The attributes that take no value.
const FLAGS: [&str; 8] = [
    "left_recursive",
    "left_factor",
    "greedy",
    "ignore_case",
    "pop",
    "bytes",
    "contextual",
    "ast",
];

impl Attributes {
    /// Reads any number of attributes. After reporting a bad one, it goes on with the next.
    pub(super) fn parse(cursor: &mut Cursor, report: &mut Report) -> Attributes {
        let mut attributes = Attributes::default();
        while cursor.has_signs(0, "#") {
            let signs_before = if cursor.has_signs(1, "!") { 2 } else { 1 };
            let Some(brackets) = cursor.group(signs_before, Delimiter::Bracket).cloned() else {
                break;
            };
            let place = cursor.place().to(brackets.span().into());
            cursor.position += signs_before + 1;
            if let Err(error) = attributes.add(&brackets, place) {
                report.errors.push(error);
            }
        }
        attributes
    }

    /// Adds the attribute that stands in `brackets`.
    fn add(&mut self, brackets: &Group, place: Place) -> Parsed<()> {
        let mut cursor = Cursor::inside(brackets);
        let name = cursor.expect_name("the name of an attribute")?;
        let word = name.text.as_str();
        if word == "doc" {
            self.docs.push(brackets.stream());
        } else if LINT_LEVELS.contains(&word) {
            if matches!(word, "allow" | "expect") && names_unused_lint(&brackets.stream()) {
                self.allows_unused = true;
            }
            self.lints.push(brackets.stream());
        } else if self.written.iter().any(|earlier| earlier.name == word) {
            let message = format!("`#[{word}]` is given twice");
            return Err(Diagnostic::new(place, message));
        } else {
            self.add_grammar_attribute(&mut cursor, &name, place)?;
        }
        self.written.push(WrittenAttribute {
            name: name.text,
            place,
        });
        Ok(())
    }

    /// Adds an attribute that is ll1's and not Rust's. The cursor stands after its name.
    fn add_grammar_attribute(
        &mut self,
        cursor: &mut Cursor,
        name: &Name,
        place: Place,
    ) -> Parsed<()> {
        let parentheses = cursor.eat_group(Delimiter::Parenthesis);
        let has_value = parentheses.is_some() || cursor.eat_signs("=");
        let mut in_parentheses = parentheses.as_ref().map(Cursor::inside);
        let mut value = ValueReader {
            cursor: in_parentheses.as_mut().unwrap_or(cursor),
            attribute: name,
            place,
        };
        if has_value && FLAGS.contains(&name.text.as_str()) {
            return Err(value.malformed(""));
        }
        self.set_field(&mut value)?;
        // Nothing may be left, either inside the parentheses or after them.
        expect_end(value.cursor, name)?;
        expect_end(cursor, name)
    }

    /// Reads the value of an attribute into the field for that attribute.
    fn set_field(&mut self, value: &mut ValueReader<'_>) -> Parsed<()> {
        let place = value.place;
        match value.attribute.text.as_str() {
            "left_recursive" => self.left_recursive = Some(place),
            "left_factor" => self.left_factor = Some(place),
            "greedy" => self.greedy = Some(place),
            "ignore_case" => self.ignore_case = true,
            "pop" => self.pop = Some(place),
            "bytes" => self.bytes = true,
            "ast" => self.ast = Some(place),
            "contextual" => self.contextual = Some(place),
            "node" => self.node = Some(value.name("(Name)")?),
            "push" => self.push = Some(value.name("(mode)")?),
            "level" => {
                let level = value.level()?;
                self.level = Some(OperandLevel { level, place });
            }
            "lookahead" => self.lookahead = Some((value.lookahead()?, place)),
            "priority" => self.priority = value.integer(" = 1")?,
            "max_depth" => self.max_depth = Some(value.max_depth()?),
            "max_work" => self.max_work = Some(value.max_work()?),
            "max_stack" => self.max_stack = Some(value.max_stack()?),
            "name" => self.name = Some(value.description()?),
            "placeholder" => self.placeholder = Some((value.string(" = \"1\"")?, place)),
            "role" => self.role = Some(value.role()?),
            "not_inside" => self.not_inside = value.bracket_pairs()?,
            "when" => self.when = Some(value.code("(condition)")?),
            "extend" => self.extend = Some(value.code("(function)")?.tokens.clone()),
            _ => self.set_operator(value)?,
        }
        Ok(())
    }

    /// Reads an attribute such as `#[left(1)]`. Any other name that gets here is unknown.
    fn set_operator(&mut self, value: &mut ValueReader<'_>) -> Parsed<()> {
        let word = value.attribute.text.as_str();
        let Some(fixity) = Fixity::ALL.into_iter().find(|fixity| fixity.name() == word) else {
            let hint = suggestion(word, attribute_names());
            let message = format!("unknown attribute `{word}`{hint}");
            return Err(Diagnostic::new(value.attribute.place(), message));
        };
        let earlier = self.operator.replace(Operator {
            fixity,
            level: value.level()?,
            place: value.place,
        });
        if earlier.is_some() {
            return Err(Diagnostic::new(
                value.place,
                "an alternative is one operator: keep one of these attributes",
            ));
        }
        Ok(())
    }
}

/// Whether a lint level such as `allow(dead_code)` names a lint that covers unused items.
fn names_unused_lint(lint_level: &TokenStream) -> bool {
    lint_level
        .to_string()
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .any(|lint| matches!(lint, "unused" | "dead_code" | "warnings"))
}

fn expect_end(cursor: &Cursor, attribute: &Name) -> Parsed<()> {
    if cursor.is_at_end() {
        return Ok(());
    }
    cursor.fail(format!("`#[{}]` ends before this", attribute.text))
}

/// Reads the value of one attribute.
///
/// Where a method takes an `example`, that is a correct value as it would follow the attribute's
/// name, such as `(1)`. The error shows it if the user wrote something else.
struct ValueReader<'a> {
    cursor: &'a mut Cursor,
    attribute: &'a Name,
    /// The place of the whole attribute.
    place: Place,
}

impl ValueReader<'_> {
    fn malformed(&self, example: &str) -> Diagnostic {
        let name = &self.attribute.text;
        let message = format!("write this attribute as `#[{name}{example}]`");
        Diagnostic::new(self.place, message)
    }

    fn out_of_range(&self, range: &str) -> Diagnostic {
        let name = &self.attribute.text;
        Diagnostic::new(self.place, format!("`#[{name}]` takes a number {range}"))
    }

    fn name(&mut self, example: &str) -> Parsed<Name> {
        let name = self.cursor.eat_name();
        name.ok_or_else(|| self.malformed(example))
    }

    fn integer(&mut self, example: &str) -> Parsed<i64> {
        let integer = self.cursor.eat_integer();
        integer.ok_or_else(|| self.malformed(example))
    }

    fn string(&mut self, example: &str) -> Parsed<Vec<u8>> {
        match self.cursor.eat_string() {
            Some(string) => Ok(string.into_bytes()),
            None => Err(self.malformed(example)),
        }
    }

    fn code(&mut self, example: &str) -> Parsed<Rc<Code>> {
        if self.cursor.is_at_end() {
            return Err(self.malformed(example));
        }
        let start = self.cursor.position;
        self.cursor.skip_past_semicolon();
        self.cursor.code_since(start)
    }

    /// Reads a level of precedence.
    fn level(&mut self) -> Parsed<u32> {
        let level = self.integer("(1)")?;
        u32::try_from(level).map_err(|_| self.out_of_range("from 0 up"))
    }

    /// Reads a number of tokens, or `*`.
    fn lookahead(&mut self) -> Parsed<usize> {
        if self.cursor.eat_signs("*") {
            return Ok(limits::UNBOUNDED);
        }
        match usize::try_from(self.integer("(2)")?) {
            Ok(count @ 1..=limits::LOOKAHEAD) => Ok(count),
            _ => {
                let range = format!("from 1 to the limit of {}, or `*`", limits::LOOKAHEAD);
                Err(self.out_of_range(&range))
            }
        }
    }

    fn max_work(&mut self) -> Parsed<u32> {
        match u32::try_from(self.integer(" = 5000")?) {
            Ok(steps) if steps > 0 => Ok(steps),
            _ => Err(self.out_of_range("from 1 to 4294967295")),
        }
    }

    fn max_depth(&mut self) -> Parsed<u32> {
        match u32::try_from(self.integer(" = 256")?) {
            Ok(depth) if depth < u32::MAX => Ok(depth),
            _ => Err(self.out_of_range("from 0 to 4294967294")),
        }
    }

    fn max_stack(&mut self) -> Parsed<usize> {
        let bytes = self.integer(" = 1048576")?;
        usize::try_from(bytes).map_err(|_| self.out_of_range("of bytes"))
    }

    /// Reads the name of a token's role.
    fn role(&mut self) -> Parsed<TokenRole> {
        let name = self.name("(separator)")?;
        let names = TokenRole::ALL.map(|role| format!("{role:?}").to_lowercase());
        match names.iter().position(|known| *known == name.text) {
            Some(index) => Ok(TokenRole::ALL[index]),
            None => {
                let all = names.join("`, `");
                let message = format!("there is no role `{}`: the roles are `{all}`", name.text);
                Err(Diagnostic::new(name.place(), message))
            }
        }
    }

    /// Reads the value of `#[name]`, which must not be empty.
    fn description(&mut self) -> Parsed<String> {
        let example = " = \"a number\"";
        let bytes = self.string(example)?;
        if bytes.is_empty() {
            return Err(self.malformed(example));
        }
        Ok(visible(&bytes))
    }

    /// Reads one or more pairs of tokens, such as `"(" ")", OPEN CLOSE`.
    fn bracket_pairs(&mut self) -> Parsed<Vec<[TokenName; 2]>> {
        let mut pairs = Vec::new();
        loop {
            let opener = self.bracket()?;
            let closer = self.bracket()?;
            pairs.push([opener, closer]);
            if !self.cursor.eat_signs(",") || self.cursor.is_at_end() {
                return Ok(pairs);
            }
        }
    }

    fn bracket(&mut self) -> Parsed<TokenName> {
        if let Some(name) = self.cursor.eat_name() {
            return Ok(TokenName::Named(name));
        }
        let place = self.cursor.place();
        match self.cursor.eat_string() {
            Some(StringLiteral::Plain(bytes)) if !bytes.is_empty() => {
                Ok(TokenName::Literal(bytes, place))
            }
            _ => Err(self.malformed(r#"("(" ")", "[" "]")"#)),
        }
    }
}
