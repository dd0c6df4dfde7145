//! The typed views of `#[ast]`: which structs and enums there are, and what their methods give.

mod shapes;

use crate::grammar::{Grammar, NonterminalId, Production, Symbol};
use crate::ids::with_ids;
use crate::report::{Place, Report};
use crate::syntax::ast::{Alternative, Detail, Name};
use ll1_format::{Arity, Shape};
use shapes::{Counts, Shapes};

/// The methods that every view has.
const RESERVED: [&str; 3] = ["cast", "node", "is_missing"];

/// An index into [`Views::all`].
pub type ViewId = usize;

pub struct Views {
    pub all: Vec<View>,
    /// For each nonterminal that is a rule, its view.
    pub of_rules: Vec<Option<ViewId>>,
    /// The alternatives of each declared rule, for one use of it after another.
    pub forms: Vec<Vec<Form>>,
    pub states: Vec<Shape>,
    pub field_lists: Vec<u16>,
}

pub struct Form {
    pub instance: NonterminalId,
    pub start: u16,
    /// The struct that it is an alternative of; none for a lone rule in an enum.
    pub view: Option<ViewId>,
}

pub struct View {
    pub name: String,
    pub place: Place,
    /// The rule that it is the view of; none for a `#[node]`.
    pub rule: Option<NonterminalId>,
    /// Its alternatives, as they are written.
    pub texts: Vec<String>,
    pub fields: Vec<Field>,
    /// For each alternative of an enum. A struct has none.
    pub variants: Vec<Variant>,
    counts: Option<Counts>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    pub view: ViewId,
    pub is_lone_rule: bool,
}

pub struct Field {
    pub name: Name,
    /// None if the binding is of no child, as that of an action is.
    pub child: Option<Child>,
    pub arity: Arity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Child {
    Rule(NonterminalId),
    /// A token, or children of several kinds.
    Any,
}

impl Field {
    /// The number of the field `name`, from 1. It is added if it is new.
    fn number(name: Name, fields: &mut Vec<Field>) -> u16 {
        let index = fields
            .iter()
            .position(|field| field.name.text == name.text)
            .unwrap_or(fields.len());
        fields.extend((index == fields.len()).then_some(Field {
            name,
            child: None,
            arity: Arity::Many,
        }));
        index as u16 + 1
    }
}

/// `print_stmt` is `PrintStmt`, and `list<NUM>` is `ListNum`.
fn camel_case(text: &str) -> String {
    let capitalized = |word: &str| {
        let word = if word.chars().any(char::is_lowercase) || word == text {
            word.into()
        } else {
            word.to_lowercase()
        };
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
            .collect::<String>()
    };
    let name: String = text
        .split(|c: char| !c.is_ascii_alphanumeric() && (c.is_ascii() || !c.is_alphabetic()))
        .map(capitalized)
        .collect();
    if name.starts_with(char::is_alphabetic) {
        name
    } else {
        format!("N{name}")
    }
}

/// The rule that an alternative is nothing but.
fn lone_rule(production: &Production, grammar: &Grammar<'_>) -> Option<NonterminalId> {
    let mut symbols = production
        .symbols
        .iter()
        .filter(|symbol| !matches!(symbol, Symbol::Step(_)));
    symbols
        .next()?
        .callee()
        .filter(|&id| grammar.written[id].is_rule() && symbols.next().is_none())
}

impl Views {
    /// None without `#[ast]`, or after an error.
    pub fn new(grammar: &Grammar<'_>, report: &mut Report) -> Option<Views> {
        let Some(place) = grammar.input.attributes.ast else {
            let first = grammar
                .input
                .rules
                .iter()
                .flat_map(|rule| &rule.alternatives)
                .find_map(|it| it.node.as_ref())?;
            report.error(
                first.place(),
                "`#[node]` names a typed view: write `#[ast]` on the `mod` line",
            );
            return None;
        };
        let (known, forms) = (
            report.errors.len(),
            grammar.input.rules.iter().map(|_| Vec::new()).collect(),
        );
        let mut views = Views {
            all: Vec::new(),
            of_rules: vec![None; grammar.written.len()],
            forms,
            states: Vec::new(),
            field_lists: Vec::new(),
        };
        views.name_rules(grammar, report);
        let mut shapes = Shapes::new(&grammar.written);
        with_ids(&grammar.written)
            .for_each(|(id, _)| views.add_forms(id, grammar, &mut shapes, report));
        (views.states, views.field_lists) = (shapes.states, shapes.field_lists);
        views.all.iter_mut().for_each(|view| view.finish(report));
        if [
            views.states.len(),
            views.field_lists.len(),
            views.forms.iter().map(Vec::len).sum(),
        ]
        .into_iter()
        .any(|count| count > crate::limits::INSTRUCTIONS)
        {
            report.error(
                place,
                format!(
                    "the views are past the limit of {} states",
                    crate::limits::INSTRUCTIONS
                ),
            );
        }
        (report.errors.len() == known).then_some(views)
    }

    fn add(&mut self, name: String, place: Place, rule: Option<NonterminalId>) -> ViewId {
        self.all.push(View {
            name,
            place,
            rule,
            texts: Vec::new(),
            fields: Vec::new(),
            variants: Vec::new(),
            counts: None,
        });
        self.all.len() - 1
    }

    fn named(&self, name: &str) -> Option<ViewId> {
        self.all.iter().position(|view| view.name == name)
    }

    /// A template that is used in one way has its own name. Else each use adds those of its arguments.
    fn name_rules(&mut self, grammar: &Grammar<'_>, report: &mut Report) {
        let declarations: Vec<(NonterminalId, usize)> = with_ids(&grammar.written)
            .filter_map(|(id, it)| Some((id, it.signature.as_ref()?.declaration)))
            .collect();
        let nodes: Vec<&str> = grammar
            .input
            .rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .filter_map(|it| Some(it.node.as_ref()?.text.as_str()))
            .collect();
        for &(id, declaration) in &declarations {
            let own = &grammar.input.rules[declaration].name;
            let is_one_of_several = declarations
                .iter()
                .any(|other| other.1 == declaration && other.0 != id);
            let mut name = camel_case(if is_one_of_several {
                &grammar.written[id].origin.text
            } else {
                &own.text
            });
            if is_one_of_several {
                let mut numbered = (1..).map(|count| {
                    if count == 1 {
                        name.clone()
                    } else {
                        format!("{name}{count}")
                    }
                });
                name = numbered
                    .find(|name| self.named(name).is_none() && !nodes.contains(&name.as_str()))
                    .unwrap_or_default();
            } else if self.named(&name).is_some() {
                report.error(
                    own.place(),
                    format!(
                        "the view of `{}` would be `{name}`, as that of another rule is: rename one",
                        own.text
                    ),
                );
            }
            self.of_rules[id] = Some(self.add(name, own.place(), Some(id)));
        }
    }

    fn add_forms(
        &mut self,
        id: NonterminalId,
        grammar: &Grammar<'_>,
        shapes: &mut Shapes<'_>,
        report: &mut Report,
    ) {
        let (rule, Some(own), Some(signature)) = (
            &grammar.written[id],
            self.of_rules[id],
            &grammar.written[id].signature,
        ) else {
            return;
        };
        let alternatives = &grammar.input.rules[signature.declaration].alternatives;
        let has_nodes = alternatives
            .iter()
            .any(|alternative| alternative.node.is_some());
        let is_bare = |alternative: &Alternative| {
            alternative
                .elements
                .iter()
                .all(|element| element.binding.is_none())
        };
        let is_enum = has_nodes
            || alternatives
                .iter()
                .zip(&rule.productions)
                .all(|(it, production)| is_bare(it) && lone_rule(production, grammar).is_some());
        for (alternative, production) in alternatives.iter().zip(&rule.productions) {
            let lone = lone_rule(production, grammar)
                .and_then(|callee| self.of_rules[callee])
                .filter(|_| is_enum && alternative.node.is_none());
            let view = match &alternative.node {
                Some(name) => Some(self.node_view(name, report)),
                None if !is_enum => Some(own),
                None if lone.is_none() && production.origin.is_some() => {
                    report.error(alternative.place, format!("`{}` is an enum, so this alternative needs a name too: write `#[node(Name)]` before it", self.all[own].name));
                    None
                }
                None => None,
            };
            let variant = Variant {
                view: view.or(lone).unwrap_or(own),
                is_lone_rule: lone.is_some(),
            };
            self.all[own].variants.extend(is_enum.then_some(variant));
            let text = alternative.text(Detail::Symbols);
            let start = view.map_or(0, |view| {
                self.all[view].add_alternative(production, text.clone(), shapes)
            });
            self.all[own].texts.extend(is_enum.then_some(text));
            self.forms[signature.declaration].push(Form {
                instance: id,
                start,
                view,
            });
        }
    }

    fn node_view(&mut self, name: &Name, report: &mut Report) -> ViewId {
        let known = self.named(&name.text);
        if known.is_some_and(|view| self.all[view].rule.is_some()) {
            report.error(
                name.place(),
                format!(
                    "`{}` is the view of a rule already: choose another name",
                    name.text
                ),
            );
        }
        known.unwrap_or_else(|| self.add(name.text.clone(), name.place(), None))
    }
}

impl View {
    /// Gives its first state.
    fn add_alternative(
        &mut self,
        production: &Production,
        text: String,
        shapes: &mut Shapes<'_>,
    ) -> u16 {
        let (start, counts) = shapes.production(production, &[], &mut self.fields, 0);
        self.counts = Some(self.counts.take().into_iter().fold(counts, shapes::either));
        self.texts
            .extend((!self.texts.contains(&text)).then_some(text));
        start
    }

    fn finish(&mut self, report: &mut Report) {
        for (field, count) in self.fields.iter_mut().zip(self.counts.iter().flatten()) {
            field.arity = match count {
                [1, 1] => Arity::One,
                [_, 0 | 1] => Arity::Optional,
                _ => Arity::Many,
            };
            if field.child.is_some() && RESERVED.contains(&field.name.text.as_str()) {
                report.error(
                    field.name.place(),
                    format!(
                        "every view has a method `{}`: bind another name",
                        field.name.text
                    ),
                );
            }
        }
    }
}
