//! Writes the Rust that makes a compiled grammar a subject.

use crate::model::{Alternative, Binding, Item, Model, Name, NodeName, Rule};
use std::collections::{BTreeMap, BTreeSet};

/// Items to stand beside the module `g` of a model. One of them is `pub fn subject() -> Compiled`.
pub fn adapter(model: &Model) -> String {
    let entry = format!("g::{}", model.rule_name(model.start));
    let has_actions = model.has_actions;
    let log = if has_actions { "log" } else { "" };
    let text = if model.is_bytes { "text" } else { "utf8(text)" };
    // What the entry function gets, and what the tools get.
    let mut input = text.to_string();
    let mut tool_input = text.to_string();
    // Errors over an external lexer have no line until they are located.
    let mut locate = "";
    let mut with_own_lexer = format!(
        "Some(WithOwnLexer {{
            prefix: |text, log| {{
                let (value, rest) = {entry}::prefix({text}, {log})?;
                Ok(Prefix {{ value: value.show(), rest_length: rest.len() }})
            }},
            stream: || {{
                let mut stream = {entry}::stream();
                Box::new(move |step, log| {{
                    match step {{
                        StreamStep::Push(piece) => stream.push(piece),
                        StreamStep::Finish => stream.finish(),
                        StreamStep::Wait => {{}}
                    }}
                    Ok(stream.next_item({log})?.map(|value| value.show()))
                }})
            }},
            repair: |text| repair(&{entry}::repair({text})),
            sample: |seed| {entry}::sample(seed).into(),
            scan: |text| {{
                let mut items = Vec::new();
                for item in g::Token::scan({text}) {{
                    items.push(item.map(|(token, span)| (token.terminal(), span)));
                }}
                items
            }},
        }})"
    );
    if model.is_external {
        input = format!("letters({text})");
        tool_input = format!("{text}, {input}");
        locate = ".map_err(|error| error.locate(text))";
        with_own_lexer = "None".into();
    }
    let views = views(model);
    format!(
        "use ll1::TokenKind;
        use ll1_random::subject::compiled::*;

        fn view<'t, 'i>(node: ll1::Node<'t, 'i, g::Rule>) -> Option<Taken<'t, 'i, g::Rule>> {{
            {views}
            None
        }}

        pub fn subject() -> Compiled {{
            Compiled {{
                has_actions: {has_actions},
                parse: |text, log| Ok({entry}({input}, {log}){locate}?.show()),
                tree: |text| tree(&{entry}::tree({tool_input}), view),
                complete: |text, offset| {{
                    let mut terminals = Vec::new();
                    for token in {entry}::complete({tool_input}, offset) {{
                        terminals.push(token.terminal());
                    }}
                    terminals
                }},
                trace: |text| {entry}::trace({tool_input}),
                grammar: g::GRAMMAR,
                with_own_lexer: {with_own_lexer},
            }}
        }}\n"
    )
}

/// Statements that cast `node` to each view, and return what its methods give.
fn views(model: &Model) -> String {
    if !model.has_views {
        return String::new();
    }
    let mut methods: BTreeMap<NodeName, BTreeSet<Name>> = BTreeMap::new();
    for (id, rule) in model.rules.iter().enumerate() {
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let name = model.node_name(id, index);
            if matches!(name, NodeName::Written { .. }) || is_one_struct(rule) {
                methods
                    .entry(name)
                    .or_default()
                    .extend(names_in(alternative));
            }
        }
    }
    let mut code = String::new();
    for (view, names) in methods {
        code += &format!("if let Some(view) = g::ast::{view}::cast(node) {{\n");
        code += "let mut taken = Vec::new();\n";
        for name in names {
            code += &format!("for child in view.x{name}().into_iter() {{\n");
            code += &format!("taken.push((\"x{name}\", child.node()));\n}}\n");
        }
        code += "return Some(taken);\n}\n";
    }
    code
}

/// Whether a rule without `#[node]` has one view with methods. A template has one for each use, and
/// a rule whose alternatives are lone rules is an enum.
fn is_one_struct(rule: &Rule) -> bool {
    let is_lone_rule = |alternative: &Alternative| {
        alternative.elements.len() == 1 && alternative.leading_rule().is_some()
    };
    !rule.is_template && !rule.alternatives.iter().all(is_lone_rule)
}

/// The names that an alternative and its groups bind.
fn names_in(alternative: &Alternative) -> BTreeSet<Name> {
    let mut alternatives = vec![alternative];
    for item in alternative.items() {
        if let Item::Group(inner) = item {
            alternatives.extend(inner);
        }
    }
    let mut names = BTreeSet::new();
    for element in alternatives
        .iter()
        .flat_map(|alternative| &alternative.elements)
    {
        // A binding that can take no child has no method in a view.
        let is_child = |item: &&Item| {
            matches!(
                item,
                Item::Token(_) | Item::Call(_) | Item::TemplateParameter
            )
        };
        if let Binding::Named(name) = element.binding {
            if element.item.items().iter().any(is_child) {
                names.insert(name);
            }
        }
    }
    names
}
