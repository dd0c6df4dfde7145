//! A grammar as plain data. `draw` makes one, `source` writes it as a user would, and the oracles
//! read it directly, so they never see what the generator makes of the source.

mod pattern;
mod source;

pub use pattern::{Atom, Branch, Class, Look, Pattern, Piece};
pub use source::NodeName;

/// An index into [`Model::tokens`].
pub type TokenId = usize;
/// An index into [`Model::rules`].
pub type RuleId = usize;
/// The binding with the number `n` is written `xn`.
pub type Name = u8;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub tokens: Vec<Token>,
    pub rules: Vec<Rule>,
    /// The only `pub` rule.
    pub start: RuleId,
    /// The attributes on the `mod` line that apply to every rule.
    pub requests: Requests,
    pub indentation: Option<Indentation>,
    pub is_bytes: bool,
    /// Whether every rule has a value, and the grammar has a state that logs its actions.
    pub has_actions: bool,
    /// Whether the `mod` line has `#[ast]`.
    pub has_views: bool,
    /// Whether the tokens are declared with `extern token`. Each is then one character long.
    pub is_external: bool,
}

/// The attributes of a rule that ask for a way out of a conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Requests {
    pub left_recursive: bool,
    pub left_factor: bool,
    pub greedy: bool,
    pub lookahead: Option<Lookahead>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lookahead {
    Counted(usize),
    Open,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub requests: Requests,
    pub alternatives: Vec<Alternative>,
    /// Whether it is written `r1<X>`.
    pub is_template: bool,
    /// Whether it is written `r1[depth: usize]`.
    pub has_parameter: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Alternative {
    pub operator: Option<Operator>,
    pub is_greedy: bool,
    pub elements: Vec<Element>,
    /// The action at its end, which gives its value.
    pub action: Option<Action>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operator {
    pub fixity: Fixity,
    pub level: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub binding: Binding,
    pub item: Item,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binding {
    Unbound,
    /// `_:item`
    Dropped,
    Named(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Token(TokenId),
    Call(Call),
    /// The `X` of the template that the item stands in.
    TemplateParameter,
    Group(Vec<Alternative>),
    Repeat(Box<Repeat>),
    /// An action in the middle of an alternative.
    Action(Action),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub rule: RuleId,
    /// The number in `#[level(n)]`.
    pub level: Option<u8>,
    /// What stands for `X`, if the rule is a template.
    pub template_argument: Option<Box<Item>>,
    /// What is passed as `depth`, if the rule has that parameter.
    pub argument: Option<Argument>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    /// The caller's `depth`.
    Unchanged,
    /// The caller's `depth + 1`.
    Incremented,
    Constant(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Repeat {
    pub item: Item,
    pub kind: RepeatKind,
    pub is_greedy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RepeatKind {
    Optional,
    Star,
    Plus,
    /// `**`, `++`, `**?` or `++?`.
    List {
        separator: TokenId,
        may_be_empty: bool,
        may_trail: bool,
    },
}

/// An action adds a line to the log, and its value is the number of that line.
#[derive(Clone, Debug, PartialEq)]
pub struct Action {
    pub kind: ActionKind,
    /// Tells the action's lines from those of other actions.
    pub label: usize,
    /// The bindings whose values the line shows.
    pub shown: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ActionKind {
    Plain,
    /// A `try` action, which refuses some spans.
    Try,
    /// Flips the switch that [`Condition::SwitchIsOn`] reads.
    Flip,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub matcher: Matcher,
    /// Whether rules spell the literal out, so that it has no name and no declaration.
    pub is_inline: bool,
    pub is_skip: bool,
    pub is_contextual: bool,
    pub ignores_case: bool,
    pub condition: Option<Condition>,
    /// Whether a [`ActionKind::Flip`] follows the token wherever a rule has it.
    pub flips_switch: bool,
    pub modes: Vec<Mode>,
    pub pops: bool,
    pub pushes: Option<Mode>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Matcher {
    Literal(String),
    Pattern(Pattern),
    /// One of the three tokens of [`Indentation`].
    Layout,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    /// The token has an odd number of bytes. This condition names no state.
    OddLength,
    /// An odd number of [`ActionKind::Flip`] actions have run.
    SwitchIsOn,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Main,
    Inner,
}

#[derive(Clone, Copy, Debug)]
pub struct Indentation {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
    /// The tokens in `#[not_inside]`.
    pub brackets: Option<Brackets>,
}

#[derive(Clone, Copy, Debug)]
pub struct Brackets {
    pub open: TokenId,
    pub close: TokenId,
}

impl Model {
    /// The requests of a rule together with those of the `mod` line.
    pub fn requests_of(&self, rule: RuleId) -> Requests {
        let written = self.rules[rule].requests;
        Requests {
            left_recursive: written.left_recursive || self.requests.left_recursive,
            left_factor: written.left_factor || self.requests.left_factor,
            greedy: written.greedy || self.requests.greedy,
            lookahead: written.lookahead.or(self.requests.lookahead),
        }
    }

    /// Whether some `#[when]` reads a state, so that the tools have to guess it.
    pub fn has_state_condition(&self) -> bool {
        self.tokens
            .iter()
            .any(|token| token.condition == Some(Condition::SwitchIsOn))
    }

    /// Whether some rule has the token. A literal that is inline exists only if one does.
    pub fn uses_token(&self, token: TokenId) -> bool {
        let wanted = Item::Token(token);
        self.items().into_iter().any(|item| match item {
            Item::Call(call) => call.template_argument.as_deref() == Some(&wanted),
            Item::Repeat(repeat) => {
                matches!(repeat.kind, RepeatKind::List { separator, .. } if separator == token)
            }
            _ => *item == wanted,
        })
    }

    /// Every alternative of every rule and group.
    pub fn alternatives(&self) -> Vec<&Alternative> {
        let mut all: Vec<&Alternative> = Vec::new();
        for rule in &self.rules {
            all.extend(&rule.alternatives);
        }
        for item in self.items() {
            if let Item::Group(alternatives) = item {
                all.extend(alternatives);
            }
        }
        all
    }

    /// Every item of every rule, at any depth.
    pub fn items(&self) -> Vec<&Item> {
        let alternatives = self.rules.iter().flat_map(|rule| &rule.alternatives);
        alternatives.flat_map(Alternative::items).collect()
    }

    /// Calls `visit` on every item of every rule, inner items first.
    pub fn change_items(&mut self, visit: &mut dyn FnMut(&mut Item)) {
        for rule in &mut self.rules {
            for alternative in &mut rule.alternatives {
                alternative.change_items(visit);
            }
        }
    }
}

impl Alternative {
    /// An alternative with no attribute, binding or action.
    pub fn of(items: impl IntoIterator<Item = Item>) -> Alternative {
        Alternative {
            elements: items.into_iter().map(Element::unbound).collect(),
            ..Alternative::default()
        }
    }

    /// Its items at any depth, outer items first.
    pub fn items(&self) -> Vec<&Item> {
        self.elements
            .iter()
            .flat_map(|element| element.item.items())
            .collect()
    }

    fn change_items(&mut self, visit: &mut dyn FnMut(&mut Item)) {
        for element in &mut self.elements {
            element.item.change_items(visit);
        }
    }

    /// The rule that its first element calls.
    pub fn leading_rule(&self) -> Option<RuleId> {
        match &self.elements.first()?.item {
            Item::Call(call) => Some(call.rule),
            _ => None,
        }
    }
}

impl Element {
    pub fn unbound(item: Item) -> Element {
        Element {
            binding: Binding::Unbound,
            item,
        }
    }
}

impl Call {
    pub fn of(rule: RuleId) -> Call {
        Call {
            rule,
            level: None,
            template_argument: None,
            argument: None,
        }
    }
}

impl Item {
    pub fn call(rule: RuleId) -> Item {
        Item::Call(Call::of(rule))
    }

    /// A group with one alternative.
    pub fn sequence(items: impl IntoIterator<Item = Item>) -> Item {
        Item::Group(vec![Alternative::of(items)])
    }

    pub fn repeated(self, kind: RepeatKind) -> Item {
        Item::Repeat(Box::new(Repeat {
            item: self,
            kind,
            is_greedy: false,
        }))
    }

    pub fn repeated_greedily(self, kind: RepeatKind) -> Item {
        Item::Repeat(Box::new(Repeat {
            item: self,
            kind,
            is_greedy: true,
        }))
    }

    /// The item itself and those inside it.
    pub fn items(&self) -> Vec<&Item> {
        let mut items = vec![self];
        match self {
            Item::Group(alternatives) => {
                items.extend(alternatives.iter().flat_map(Alternative::items));
            }
            Item::Repeat(repeat) => items.extend(repeat.item.items()),
            _ => {}
        }
        items
    }

    fn change_items(&mut self, visit: &mut dyn FnMut(&mut Item)) {
        match self {
            Item::Group(alternatives) => {
                for alternative in alternatives {
                    alternative.change_items(visit);
                }
            }
            Item::Repeat(repeat) => repeat.item.change_items(visit),
            _ => {}
        }
        visit(self);
    }
}

impl Token {
    /// A token of the mode `main`, with no attribute.
    pub fn new(matcher: Matcher) -> Token {
        Token {
            matcher,
            is_inline: false,
            is_skip: false,
            is_contextual: false,
            ignores_case: false,
            condition: None,
            flips_switch: false,
            modes: vec![Mode::Main],
            pops: false,
            pushes: None,
        }
    }

    pub fn literal(&self) -> Option<&str> {
        match &self.matcher {
            Matcher::Literal(text) => Some(text),
            _ => None,
        }
    }

    pub fn pattern(&self) -> Option<&Pattern> {
        match &self.matcher {
            Matcher::Pattern(pattern) => Some(pattern),
            _ => None,
        }
    }
}
