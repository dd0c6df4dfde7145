//! Writes a model as what stands inside `grammar! { }`, with one rule or token on each line.

use super::{
    Action, ActionKind, Alternative, Argument, Binding, Call, Condition, Element, Item, Lookahead,
    Matcher, Mode, Model, Repeat, RepeatKind, Requests, RuleId, Token, TokenId,
};
use std::fmt;

/// The name of the struct that is the typed view of an alternative's node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NodeName {
    /// The view is named for its rule.
    OfRule(RuleId),
    /// The alternative has a `#[node]`. Those of a rule take turns between two names.
    Written { rule: RuleId, parity: usize },
}

impl fmt::Display for NodeName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NodeName::OfRule(rule) => write!(f, "R{rule}"),
            NodeName::Written { rule, parity } => write!(f, "R{rule}N{parity}"),
        }
    }
}

impl Model {
    /// The grammar, as the module `g`. Its actions need `ll1_random::actions::*` in scope.
    pub fn source(&self) -> String {
        let mut lines = vec![self.module_line()];
        if self.has_actions {
            lines.push("state log: Log;".into());
        }
        if self.is_external {
            lines.push(self.extern_block());
        } else {
            lines.extend(self.indentation_line());
            lines.extend((0..self.tokens.len()).filter_map(|token| self.declaration(token)));
        }
        lines.extend((0..self.rules.len()).map(|rule| self.rule_line(rule)));
        lines.join("\n") + "\n"
    }

    pub fn rule_name(&self, rule: RuleId) -> String {
        format!("r{rule}")
    }

    /// The token's name as `Terminal::name` gives it. One past the last token is the end, `$`.
    pub fn token_name(&self, token: TokenId) -> String {
        match self.tokens.get(token) {
            None => "$".into(),
            Some(Token {
                is_inline: true,
                matcher: Matcher::Literal(text),
                ..
            }) => text.clone(),
            Some(_) => format!("T{token}"),
        }
    }

    /// The view of an alternative under `#[ast]`. Every other rule is an enum of views.
    pub fn node_name(&self, rule: RuleId, alternative: usize) -> NodeName {
        if rule % 2 == 0 || self.rules[rule].is_template {
            return NodeName::OfRule(rule);
        }
        NodeName::Written {
            rule,
            parity: alternative % 2,
        }
    }

    fn module_line(&self) -> String {
        let mut line = attributes_of(self.requests);
        if self.is_bytes {
            line += "#[bytes] ";
        }
        if self.has_views {
            line += "#[ast] ";
        }
        line + "pub mod g;"
    }

    fn indentation_line(&self) -> Option<String> {
        let indentation = self.indentation?;
        let mut line = String::new();
        if let Some(brackets) = indentation.brackets {
            let open = self.token_use(brackets.open);
            let close = self.token_use(brackets.close);
            line += &format!("#[not_inside({open} {close})] ");
        }
        line += &format!(
            "indentation T{}, T{}, T{};",
            indentation.newline, indentation.indent, indentation.dedent
        );
        Some(line)
    }

    /// Literals come before patterns, since the first that matches wins.
    fn extern_block(&self) -> String {
        let mut literals = Vec::new();
        let mut patterns = Vec::new();
        for (id, token) in self.tokens.iter().enumerate() {
            if token.is_skip {
                continue;
            }
            let letters: Vec<String> = ('!'..='~')
                .filter(|letter| token.matches_whole(letter.to_string().as_bytes()))
                .map(|letter| format!("{letter:?}"))
                .collect();
            let attribute = if token.is_contextual {
                "#[contextual] "
            } else {
                ""
            };
            let letters = letters.join(" | ");
            let line = format!("    {attribute}T{id}(&'input str) = Letter({letters}, _),\n");
            match token.matcher {
                Matcher::Literal(_) => literals.push(line),
                _ => patterns.push(line),
            }
        }
        format!(
            "extern token Letter<'input> {{\n{}{}}}",
            literals.concat(),
            patterns.concat()
        )
    }

    fn declaration(&self, id: TokenId) -> Option<String> {
        let token = &self.tokens[id];
        let attributes = self.token_attributes(id);
        let keyword = if token.is_skip { "skip" } else { "token" };
        let is_only_in_main = token.modes == [Mode::Main];
        let declaration = match &token.matcher {
            Matcher::Layout => return None,
            Matcher::Literal(_) if token.is_inline && attributes.is_empty() && is_only_in_main => {
                return None;
            }
            Matcher::Literal(text) if token.is_inline => format!("{attributes}{text:?};"),
            Matcher::Literal(text) => format!("{attributes}{keyword} T{id} = {text:?};"),
            Matcher::Pattern(pattern) if self.is_bytes && !pattern.is_about_bytes => {
                format!("{attributes}{keyword} T{id} = r\"(?u){pattern}\";")
            }
            Matcher::Pattern(pattern) => format!("{attributes}{keyword} T{id} = r\"{pattern}\";"),
        };
        if is_only_in_main {
            return Some(declaration);
        }
        let modes: Vec<&str> = token.modes.iter().copied().map(mode_name).collect();
        Some(format!("mode {} {{ {declaration} }}", modes.join(", ")))
    }

    /// Of two tokens that could tie, the earlier has the higher priority.
    fn token_attributes(&self, id: TokenId) -> String {
        let token = &self.tokens[id];
        let mut text = String::new();
        if token.is_contextual {
            text += "#[contextual] ";
        }
        match token.condition {
            Some(Condition::OddLength) => text += "#[when(@text.len() % 2 == 1)] ",
            Some(Condition::SwitchIsOn) => text += "#[when(log.is_switch_on())] ",
            None => {}
        }
        if token.ignores_case {
            text += "#[ignore_case] ";
        }
        let some_ignore_case = self.tokens.iter().any(|other| other.ignores_case);
        if token.pattern().is_some() || some_ignore_case {
            text += &format!("#[priority = {}] ", self.tokens.len() - id);
        }
        if token.pops {
            text += "#[pop] ";
        }
        if let Some(mode) = token.pushes {
            text += &format!("#[push({})] ", mode_name(mode));
        }
        text
    }

    fn token_use(&self, token: TokenId) -> String {
        if self.tokens[token].is_inline {
            format!("{:?}", self.token_name(token))
        } else {
            self.token_name(token)
        }
    }

    fn rule_line(&self, id: RuleId) -> String {
        let rule = &self.rules[id];
        let mut line = attributes_of(rule.requests);
        if id == self.start {
            line += "pub ";
        }
        line += &self.rule_name(id);
        if rule.is_template {
            line += "<X>";
        }
        if rule.has_parameter {
            line += "[depth: usize]";
        }
        if self.has_actions {
            line += " -> Value";
        }
        let writer = RuleWriter {
            model: self,
            has_parameter: rule.has_parameter,
        };
        let mut alternatives = Vec::new();
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let text = writer.alternative(alternative);
            alternatives.push(match self.node_name(id, index) {
                name @ NodeName::Written { .. } if self.has_views => {
                    format!("#[node({name})] {text}")
                }
                _ => text,
            });
        }
        format!("{line} = {};", alternatives.join(" | "))
    }
}

fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Main => "main",
        Mode::Inner => "inner",
    }
}

fn attributes_of(requests: Requests) -> String {
    let mut text = String::new();
    if requests.left_recursive {
        text += "#[left_recursive] ";
    }
    if requests.left_factor {
        text += "#[left_factor] ";
    }
    if requests.greedy {
        text += "#[greedy] ";
    }
    match requests.lookahead {
        Some(Lookahead::Counted(count)) => text += &format!("#[lookahead({count})] "),
        Some(Lookahead::Open) => text += "#[lookahead(*)] ",
        None => {}
    }
    text
}

/// Writes the right side of one rule.
struct RuleWriter<'a> {
    model: &'a Model,
    has_parameter: bool,
}

impl RuleWriter<'_> {
    fn alternative(&self, alternative: &Alternative) -> String {
        let mut parts = Vec::new();
        if let Some(operator) = alternative.operator {
            let fixity = format!("{:?}", operator.fixity).to_lowercase();
            parts.push(format!("#[{fixity}({})]", operator.level));
        }
        if alternative.is_greedy {
            parts.push("#[greedy]".into());
        }
        if alternative.elements.is_empty() {
            parts.push("()".into());
        }
        for (index, element) in alternative.elements.iter().enumerate() {
            parts.push(self.element(element, index));
        }
        if let Some(action) = &alternative.action {
            parts.push(self.action(action));
        }
        parts.join(" ")
    }

    fn element(&self, element: &Element, index: usize) -> String {
        let item = self.item(&element.item);
        match element.binding {
            // An attribute at the very start could be taken for one of the alternative.
            Binding::Unbound if index == 0 && item.starts_with("#[greedy]") => format!("() {item}"),
            Binding::Unbound => item,
            Binding::Dropped => format!("_:{item}"),
            Binding::Named(name) => format!("x{name}:{item}"),
        }
    }

    fn item(&self, item: &Item) -> String {
        match item {
            Item::Token(token) => self.model.token_use(*token),
            Item::Call(call) => self.call(call),
            Item::TemplateParameter => "X".into(),
            Item::Action(action) => self.action(action),
            Item::Repeat(repeat) => self.repeat(repeat),
            Item::Group(alternatives) => {
                let texts: Vec<String> = alternatives
                    .iter()
                    .map(|alternative| self.alternative(alternative))
                    .collect();
                format!("({})", texts.join(" | "))
            }
        }
    }

    fn call(&self, call: &Call) -> String {
        let mut text = String::new();
        if let Some(level) = call.level {
            text += &format!("#[level({level})] ");
        }
        text += &self.model.rule_name(call.rule);
        if let Some(argument) = &call.template_argument {
            text += &format!("<{}>", self.item(argument));
        }
        match call.argument {
            Some(Argument::Unchanged) => text + "[depth]",
            Some(Argument::Incremented) => text + "[depth + 1]",
            Some(Argument::Constant(number)) => format!("{text}[{number}]"),
            None => text,
        }
    }

    fn repeat(&self, repeat: &Repeat) -> String {
        let mut operand = self.item(&repeat.item);
        if matches!(repeat.item, Item::Repeat(_)) || operand.starts_with('#') {
            operand = format!("({operand})");
        }
        let attribute = if repeat.is_greedy { "#[greedy] " } else { "" };
        match repeat.kind {
            RepeatKind::Optional => format!("{attribute}{operand}?"),
            RepeatKind::Star => format!("{attribute}{operand}*"),
            RepeatKind::Plus => format!("{attribute}{operand}+"),
            RepeatKind::List {
                separator,
                may_be_empty,
                may_trail,
            } => {
                let sign = if may_be_empty { "**" } else { "++" };
                let mark = if may_trail { "?" } else { "" };
                let separator = self.model.token_use(separator);
                format!("{attribute}{operand} {sign}{mark} {separator}")
            }
        }
    }

    fn action(&self, action: &Action) -> String {
        // A grammar without actions needs an empty one to give a bound group a type.
        if !self.model.has_actions {
            return "{}".into();
        }
        let mut values: Vec<String> = action
            .shown
            .iter()
            .map(|name| format!("&x{name}"))
            .collect();
        if self.has_parameter {
            values.push("&depth".into());
        }
        let arguments = format!("{}, @span, &[{}]", action.label, values.join(", "));
        match action.kind {
            ActionKind::Plain => format!("{{ log.run({arguments}) }}"),
            ActionKind::Try => format!("try {{ log.try_run({arguments})? }}"),
            ActionKind::Flip => format!("{{ log.flip({arguments}) }}"),
        }
    }
}
