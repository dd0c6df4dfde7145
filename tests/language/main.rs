//! Each feature of the grammar language and of the generated items, with its right values.

mod bindings;
mod conditions;
mod context;
mod entries;
mod errors;
mod external;
mod fixes;
mod lookahead;
mod messages;
mod one_meaning;
mod patterns;
mod recovery;
mod rewrites;
mod tokens;
mod trees;
mod values;
mod views;

/// A tree's rules as nested parentheses, around the text of its tokens.
fn shape<R: ll1::RuleKind<Source = str>>(node: ll1::Node<'_, '_, R>) -> String {
    let children: Vec<String> = node
        .children()
        .filter(|child| !child.is_trivia())
        .map(shape)
        .collect();
    node.rule().map_or(node.text().into(), |rule| {
        format!("{rule}({})", children.join(" "))
    })
}
