//! Lists every attribute with the sites where it may stand, and reports those that stand elsewhere.

use super::attributes::Attributes;
use crate::report::Report;

/// What an attribute can stand on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Module,
    Rule,
    /// The start of an alternative. An attribute there may be meant for the first element.
    Alternative,
    Element,
    /// A token of the built-in lexer.
    Token,
    ExternalToken,
    Indentation,
    Fragment,
    /// A `state`, `mode`, `extern token` or `use` item.
    Other,
}

/// Rust's attributes that set the level of a lint.
pub const LINT_LEVELS: [&str; 5] = ["allow", "warn", "deny", "forbid", "expect"];

/// Some attributes, and where they may stand.
struct Placement {
    attributes: &'static [&'static str],
    sites: &'static [Site],
    /// Completes the message "it belongs on …".
    belongs_on: &'static str,
}

const PLACEMENTS: &[Placement] = &[
    Placement {
        attributes: &["doc"],
        sites: &[
            Site::Module,
            Site::Rule,
            Site::Alternative,
            Site::Token,
            Site::ExternalToken,
            Site::Indentation,
            Site::Fragment,
            Site::Other,
        ],
        belongs_on: "an item",
    },
    Placement {
        attributes: &LINT_LEVELS,
        sites: &[
            Site::Module,
            Site::Rule,
            Site::Token,
            Site::ExternalToken,
            Site::Indentation,
            Site::Fragment,
        ],
        belongs_on: "a rule, a token or the `mod` line",
    },
    Placement {
        attributes: &["name"],
        sites: &[Site::Rule, Site::Token, Site::ExternalToken],
        belongs_on: "a rule or a token",
    },
    Placement {
        attributes: &["left_recursive", "left_factor", "lookahead"],
        sites: &[Site::Module, Site::Rule],
        belongs_on: "a rule or the `mod` line",
    },
    Placement {
        attributes: &["greedy"],
        sites: &[Site::Module, Site::Rule, Site::Alternative, Site::Element],
        belongs_on: "an alternative, or an optional or repeated element",
    },
    Placement {
        attributes: &["left", "right", "nonassoc", "prefix", "postfix"],
        sites: &[Site::Alternative],
        belongs_on: "the start of a rule's alternative",
    },
    Placement {
        attributes: &["ignore_case"],
        sites: &[Site::Module, Site::Token],
        belongs_on: "a token of the built-in lexer or the `mod` line",
    },
    Placement {
        attributes: &["priority", "extend", "push", "pop", "when", "placeholder"],
        sites: &[Site::Token],
        belongs_on: "a token of the built-in lexer",
    },
    Placement {
        attributes: &["role"],
        sites: &[Site::Token, Site::ExternalToken],
        belongs_on: "a token",
    },
    Placement {
        attributes: &["contextual"],
        sites: &[Site::Module, Site::Token, Site::ExternalToken],
        belongs_on: "a token or the `mod` line",
    },
    Placement {
        attributes: &["node"],
        sites: &[Site::Alternative],
        belongs_on: "the start of a rule's alternative",
    },
    Placement {
        attributes: &["not_inside"],
        sites: &[Site::Indentation],
        belongs_on: "the `indentation` item",
    },
    Placement {
        attributes: &["level"],
        sites: &[Site::Alternative, Site::Element],
        belongs_on: "a use of a rule with operators",
    },
    Placement {
        attributes: &["bytes", "ast", "max_depth", "max_stack", "max_work"],
        sites: &[Site::Module],
        belongs_on: "the `mod` line",
    },
];

/// The name of every attribute.
pub fn attribute_names<'a>() -> impl Iterator<Item = &'a str> {
    PLACEMENTS
        .iter()
        .flat_map(|placement| placement.attributes.iter().copied())
}

impl Attributes {
    /// Reports each attribute that means nothing at `site`.
    pub(super) fn check(&self, site: Site, report: &mut Report) {
        for attribute in &self.written {
            let name = attribute.name.as_str();
            let Some(placement) = placement_of(name) else {
                continue;
            };
            if placement.sites.contains(&site) {
                continue;
            }
            let subject = if name == "doc" {
                "a doc comment".to_string()
            } else {
                format!("`#[{name}]`")
            };
            let message = format!(
                "{subject} cannot stand here: it belongs on {}",
                placement.belongs_on
            );
            report.error(attribute.place, message);
        }
    }
}

fn placement_of(name: &str) -> Option<&'static Placement> {
    PLACEMENTS
        .iter()
        .find(|placement| placement.attributes.contains(&name))
}
