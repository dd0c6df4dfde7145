//! The typed views of `#[ast]`: which structs and enums there are, and what their methods give.
//!
//! Each rule gets a view, and so does each `#[node(Name)]`. A rule's view is an enum if its
//! alternatives are `#[node]`s or lone rules. Every other view is a struct, with a field for each
//! name that is bound in its alternatives.

pub mod bindings;
mod fields;

pub use fields::{Child, Field};

use crate::grammar::{Grammar, NonterminalId, Production, Symbol};
use crate::ids::with_ids;
use crate::limits;
use crate::report::{Place, Report};
use crate::syntax::ast::{Alternative, Detail, Name};

/// The methods that every view has.
const RESERVED: [&str; 3] = ["cast", "node", "is_missing"];

/// An index into [`Views::all`].
pub type ViewId = usize;

/// All views of a grammar.
pub struct Views {
    pub all: Vec<View>,
    /// For each nonterminal that is a rule, its view.
    pub of_rules: Vec<Option<ViewId>>,
    /// For each declared rule, its alternatives. A template has them once for each of its uses.
    pub alternatives: Vec<Vec<ViewedAlternative>>,
}

/// Says which views the node of an alternative can be cast to.
pub struct ViewedAlternative {
    /// The rule, or the use of a template, that it belongs to.
    pub instance: NonterminalId,
    /// The struct that it is an alternative of. A lone rule in an enum has no struct.
    pub view: Option<ViewId>,
}

/// A struct or an enum of the module `ast`.
pub struct View {
    pub name: String,
    pub place: Place,
    /// The rule that it is the view of. The view of a `#[node]` has none.
    pub rule: Option<NonterminalId>,
    /// Its alternatives, as they are written.
    pub texts: Vec<String>,
    /// The fields of a struct.
    pub fields: Vec<Field>,
    /// The variant for each alternative of an enum. A struct has none.
    pub variants: Vec<Variant>,
}

/// A variant of an enum. It has the name of the view that it holds.
#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    pub view: ViewId,
    /// Whether the alternative is just another rule. The variant then holds the view of the child.
    pub is_lone_rule: bool,
}

/// A rule, or one use of a template.
#[derive(Clone, Copy)]
struct Instance {
    id: NonterminalId,
    /// The index of the rule or template among the declared rules.
    declaration: usize,
}

impl Views {
    /// Gives `None` without `#[ast]`, and after an error.
    pub fn new(grammar: &Grammar<'_>, report: &mut Report) -> Option<Views> {
        let Some(ast_place) = grammar.input.attributes.ast else {
            if let Some(name) = node_names(grammar).next() {
                let message = "`#[node]` names a typed view: write `#[ast]` on the `mod` line";
                report.error(name.place(), message);
            }
            return None;
        };
        let earlier_errors = report.errors.len();
        let views = Builder::new(grammar, report).build();
        if views.alternatives.iter().flatten().count() > limits::INSTRUCTIONS {
            let limit = limits::INSTRUCTIONS;
            let message = format!("the views are past the limit of {limit} alternatives");
            report.error(ast_place, message);
        }
        if report.errors.len() > earlier_errors {
            return None;
        }
        Some(views)
    }

    fn named(&self, name: &str) -> Option<ViewId> {
        self.all.iter().position(|view| view.name == name)
    }
}

impl View {
    pub fn is_enum(&self) -> bool {
        !self.variants.is_empty()
    }
}

struct Builder<'a> {
    grammar: &'a Grammar<'a>,
    report: &'a mut Report,
    views: Views,
    /// For each view, the productions from which it gets its fields.
    productions: Vec<Vec<&'a Production>>,
}

impl<'a> Builder<'a> {
    fn new(grammar: &'a Grammar<'a>, report: &'a mut Report) -> Self {
        let views = Views {
            all: Vec::new(),
            of_rules: vec![None; grammar.written.len()],
            alternatives: grammar.input.rules.iter().map(|_| Vec::new()).collect(),
        };
        Builder {
            grammar,
            report,
            views,
            productions: Vec::new(),
        }
    }

    fn build(mut self) -> Views {
        let mut instances = Vec::new();
        for (id, nonterminal) in with_ids(&self.grammar.written) {
            if let Some(signature) = &nonterminal.signature {
                let declaration = signature.declaration;
                instances.push(Instance { id, declaration });
            }
        }
        // All rules are named first, since an alternative can be any of them.
        let mut rule_views = Vec::new();
        for &instance in &instances {
            rule_views.push(self.add_rule_view(instance, &instances));
        }
        for (&instance, view) in instances.iter().zip(rule_views) {
            self.add_alternatives(instance, view);
        }
        for view in 0..self.views.all.len() {
            self.add_fields(view);
        }
        self.views
    }

    fn add_view(&mut self, name: String, place: Place, rule: Option<NonterminalId>) -> ViewId {
        self.views.all.push(View {
            name,
            place,
            rule,
            texts: Vec::new(),
            fields: Vec::new(),
            variants: Vec::new(),
        });
        self.productions.push(Vec::new());
        self.views.all.len() - 1
    }

    /// The view of a template that is used in only one way has the template's name. If there are
    /// several uses, then each name includes the arguments.
    fn add_rule_view(&mut self, instance: Instance, instances: &[Instance]) -> ViewId {
        let declared = &self.grammar.input.rules[instance.declaration].name;
        let has_other_uses = instances
            .iter()
            .any(|other| other.declaration == instance.declaration && other.id != instance.id);
        let name = if has_other_uses {
            self.unused_name(&camel_case(&self.grammar.written[instance.id].origin.text))
        } else {
            camel_case(&declared.text)
        };
        if self.views.named(&name).is_some() {
            let message = format!(
                "the view of `{}` would be `{name}`, as that of another rule is: rename one",
                declared.text
            );
            self.report.error(declared.place(), message);
        }
        let view = self.add_view(name, declared.place(), Some(instance.id));
        self.views.of_rules[instance.id] = Some(view);
        view
    }

    /// `wanted`, with a number after it if a view or a `#[node]` has that name already.
    fn unused_name(&self, wanted: &str) -> String {
        let is_taken = |name: &str| {
            self.views.named(name).is_some()
                || node_names(self.grammar).any(|node| node.text == name)
        };
        let mut name = wanted.to_string();
        let mut number = 1;
        while is_taken(&name) {
            number += 1;
            name = format!("{wanted}{number}");
        }
        name
    }

    fn add_alternatives(&mut self, instance: Instance, rule_view: ViewId) {
        let alternatives = &self.grammar.input.rules[instance.declaration].alternatives;
        let productions = &self.grammar.written[instance.id].productions;
        let has_nodes = alternatives.iter().any(|written| written.node.is_some());
        let has_only_lone_rules = alternatives.iter().all(binds_nothing)
            && productions
                .iter()
                .all(|production| self.view_of_lone_rule(production).is_some());
        let is_enum = has_nodes || has_only_lone_rules;

        for (alternative, production) in alternatives.iter().zip(productions) {
            let view = if is_enum {
                self.add_variant(rule_view, alternative, production)
            } else {
                Some(rule_view)
            };
            if let Some(view) = view {
                self.productions[view].push(production);
                let text = alternative.text(Detail::Symbols);
                let texts = &mut self.views.all[view].texts;
                if !texts.contains(&text) {
                    texts.push(text);
                }
            }
            self.views.alternatives[instance.declaration].push(ViewedAlternative {
                instance: instance.id,
                view,
            });
        }
    }

    /// Adds the variant for an alternative to `enum_view`. Gives the struct of its `#[node]`.
    fn add_variant(
        &mut self,
        enum_view: ViewId,
        alternative: &Alternative,
        production: &Production,
    ) -> Option<ViewId> {
        let node_view = alternative.node.as_ref().map(|name| self.node_view(name));
        let Some(view) = node_view.or(self.view_of_lone_rule(production)) else {
            // A production without an origin is a placeholder for an error that is reported.
            if production.origin.is_some() {
                let message = format!(
                    "`{}` is an enum, so this alternative needs a name too: write \
                     `#[node(Name)]` before it",
                    self.views.all[enum_view].name
                );
                self.report.error(alternative.place, message);
            }
            self.push_variant(
                enum_view,
                alternative,
                Variant {
                    view: enum_view,
                    is_lone_rule: false,
                },
            );
            return None;
        };
        let is_lone_rule = node_view.is_none();
        self.push_variant(enum_view, alternative, Variant { view, is_lone_rule });
        node_view
    }

    fn push_variant(&mut self, enum_view: ViewId, alternative: &Alternative, variant: Variant) {
        let view = &mut self.views.all[enum_view];
        view.variants.push(variant);
        view.texts.push(alternative.text(Detail::Symbols));
    }

    /// The struct for `#[node(name)]`, which is added if it is new.
    fn node_view(&mut self, name: &Name) -> ViewId {
        let Some(view) = self.views.named(&name.text) else {
            return self.add_view(name.text.clone(), name.place(), None);
        };
        if self.views.all[view].rule.is_some() {
            let message = format!(
                "`{}` is the view of a rule already: choose another name",
                name.text
            );
            self.report.error(name.place(), message);
        }
        view
    }

    /// If `production` is nothing but the call of a rule, this is the view of that rule.
    fn view_of_lone_rule(&self, production: &Production) -> Option<ViewId> {
        let is_step = |symbol: &&Symbol| matches!(symbol, Symbol::Step(_));
        let mut symbols = production.symbols.iter().filter(|symbol| !is_step(symbol));
        match (symbols.next(), symbols.next()) {
            (Some(Symbol::Call(call)), None) => self.views.of_rules[call.callee],
            _ => None,
        }
    }

    fn add_fields(&mut self, view: ViewId) {
        let fields = fields::fields(&self.grammar.written, &self.productions[view]);
        for Field { name, child, .. } in &fields {
            if child.is_some() && RESERVED.contains(&name.text.as_str()) {
                let message = format!("every view has a method `{}`: bind another name", name.text);
                self.report.error(name.place(), message);
            }
        }
        self.views.all[view].fields = fields;
    }
}

/// The name in each `#[node(Name)]` of the grammar.
fn node_names<'a>(grammar: &Grammar<'a>) -> impl Iterator<Item = &'a Name> + use<'a> {
    let rules = grammar.input.rules.iter();
    rules
        .flat_map(|rule| &rule.alternatives)
        .filter_map(|alternative| alternative.node.as_ref())
}

fn binds_nothing(alternative: &Alternative) -> bool {
    let mut elements = alternative.elements.iter();
    elements.all(|element| element.binding.is_none())
}

/// Turns `print_stmt` into `PrintStmt`, and `list<NUM>` into `ListNum`.
fn camel_case(text: &str) -> String {
    let is_in_word = |c: char| c.is_ascii_digit() || c.is_alphabetic();
    let mut name = String::new();
    for word in text.split(|c| !is_in_word(c)) {
        // A name that is one word in capitals, such as `S` or `EXPR`, stays as it is.
        let keeps_case = word == text || word.chars().any(char::is_lowercase);
        let word = if keeps_case {
            word.to_string()
        } else {
            word.to_lowercase()
        };
        let mut letters = word.chars();
        if let Some(first) = letters.next() {
            name.extend(first.to_uppercase());
            name.extend(letters);
        }
    }
    if !name.starts_with(char::is_alphabetic) {
        name.insert(0, 'N');
    }
    name
}
