//! Makes a failing grammar and its text small, by taking away one thing at a time while it still fails.

use crate::model::{
    Alternative, Binding, Item, Matcher, Mode, Model, RepeatKind, Requests, RuleId, Token, TokenId,
};
use crate::oracle::{Cfg, Oracle};
use crate::texts::sentence_lengths;

/// A grammar and a text.
#[derive(Clone)]
pub struct Case {
    pub model: Model,
    pub text: Vec<u8>,
}

/// The smallest case found for which `fails` still holds. The case loses its actions, so the failure has
/// to be one that the interpreter shows.
pub fn shrink(mut case: Case, fails: &dyn Fn(&Case) -> bool) -> Case {
    // The search goes on where the last step was found, since the changes before it have just failed.
    let mut resume = 0;
    loop {
        let mut smaller: Vec<Case> = shorter_texts(&case).chain(simpler_models(&case)).collect();
        let still_fails = |&index: &usize| {
            let case = &smaller[index];
            // A grammar without sentences fails many checks, for a reason of its own.
            !Cfg::as_written(&case.model).has_cycle()
                && !sentence_lengths(&Oracle::new(&case.model)).is_empty()
                && fails(case)
        };
        let mut order = (0..smaller.len()).map(|step| (resume + step) % smaller.len());
        let Some(found) = order.find(still_fails) else {
            return case;
        };
        case = smaller.swap_remove(found);
        resume = found;
    }
}

fn shorter_texts(case: &Case) -> impl Iterator<Item = Case> {
    let mut texts = Vec::new();
    for length in [16, 8, 4, 3, 2, 1] {
        for end in length..=case.text.len() {
            texts.push([&case.text[..end - length], &case.text[end..]].concat());
        }
    }
    texts.retain(|text| case.model.is_bytes || std::str::from_utf8(text).is_ok());
    texts.into_iter().map(|text| Case {
        model: case.model.clone(),
        text,
    })
}

/// Each simpler model with the same text, and a new start rule also with each end of the text.
fn simpler_models(case: &Case) -> impl Iterator<Item = Case> {
    let mut models = Simpler {
        original: &case.model,
        models: Vec::new(),
    };
    models.of_grammar();
    for rule in 0..case.model.rules.len() {
        models.of_rule(rule);
    }
    for token in 0..case.model.tokens.len() {
        models.of_token(token);
    }
    models.models.into_iter().flat_map(|model| {
        let has_new_start = model.rules.len() < case.model.rules.len();
        let cuts = if has_new_start {
            case.text.len().min(6)
        } else {
            0
        };
        let texts = (0..=cuts).map(|cut| case.text[cut..].to_vec());
        let whole = texts.filter(|text| case.model.is_bytes || std::str::from_utf8(text).is_ok());
        whole.map(move |text| Case {
            model: model.clone(),
            text,
        })
    })
}

struct Simpler<'a> {
    original: &'a Model,
    models: Vec<Model>,
}

impl Simpler<'_> {
    /// Adds the original with one change, if that makes its source shorter.
    fn try_change(&mut self, change: impl FnOnce(&mut Model)) {
        let mut model = self.original.clone();
        change(&mut model);
        remove_unreached_rules(&mut model);
        for id in (0..model.tokens.len()).rev() {
            if model.tokens[id].is_inline && !model.uses_token(id) {
                model.tokens[id].is_inline = false;
                remove_token_if_unused(&mut model, id);
            }
        }
        if model.source().len() < self.original.source().len() {
            self.models.push(model);
        }
    }

    fn of_grammar(&mut self) {
        self.try_change(|model| {
            model.has_actions = false;
            model.has_views = false;
            remove_actions(model);
        });
        self.try_change(|model| model.is_bytes = false);
        self.try_change(|model| model.requests.left_factor = false);
        self.try_change(|model| model.requests.left_recursive = false);
        self.try_change(|model| model.requests.lookahead = None);
        self.try_change(|model| {
            if let Some(indentation) = &mut model.indentation {
                indentation.brackets = None;
            }
        });
    }

    fn of_rule(&mut self, id: RuleId) {
        let rule = &self.original.rules[id];
        if !rule.is_template && !rule.has_parameter {
            self.try_change(|model| model.start = id);
        }
        self.try_change(|model| model.rules[id].requests = Requests::default());
        for alternatives in simpler_alternatives(&rule.alternatives) {
            if !self.original.has_actions {
                self.try_change(|model| model.rules[id].alternatives = alternatives);
            }
        }
        if let [only] = &rule.alternatives[..] {
            let is_recursive = only
                .items()
                .iter()
                .any(|item| matches!(item, Item::Call(call) if call.rule == id));
            if !rule.is_template && !is_recursive && !self.original.has_actions {
                self.try_change(|model| {
                    model.change_items(&mut |item| {
                        if *item == Item::call(id) {
                            *item = Item::Group(vec![only.clone()]);
                        }
                    });
                });
            }
        }
    }

    fn of_token(&mut self, id: TokenId) {
        self.try_change(|model| remove_token_if_unused(model, id));
        let mut change =
            |change: &dyn Fn(&mut Token)| self.try_change(|model| change(&mut model.tokens[id]));
        change(&|token| token.is_contextual = false);
        change(&|token| token.ignores_case = false);
        change(&|token| token.condition = None);
        change(&|token| token.pops = false);
        change(&|token| token.pushes = None);
        change(&|token| token.modes = vec![Mode::Main]);
        change(&|token| {
            token.is_inline =
                !token.is_skip && token.literal().is_some_and(|text| !text.trim().is_empty())
        });
        let Some(pattern) = self.original.tokens[id].pattern() else {
            return;
        };
        let mut patterns = Vec::new();
        for (index, branch) in pattern.branches.iter().enumerate() {
            let mut variant = |change: &dyn Fn(&mut Vec<crate::model::Branch>)| {
                let mut simpler = pattern.clone();
                change(&mut simpler.branches);
                patterns.push(simpler);
            };
            variant(&|branches| drop(branches.remove(index)));
            variant(&|branches| branches[index].look = None);
            variant(&|branches| branches[index].starts_line = false);
            for piece in 0..branch.pieces.len() {
                variant(&|branches| drop(branches[index].pieces.remove(piece)));
                variant(&|branches| {
                    branches[index].pieces[piece].least = 1;
                    branches[index].pieces[piece].most = Some(1);
                });
            }
        }
        patterns.retain(|pattern| !pattern.branches.is_empty());
        for pattern in patterns {
            self.try_change(|model| model.tokens[id].matcher = Matcher::Pattern(pattern));
        }
    }
}

fn simpler_alternatives(alternatives: &[Alternative]) -> Vec<Vec<Alternative>> {
    let mut all = Vec::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        let mut replace = |replacement: &[Alternative]| {
            all.push(
                [
                    &alternatives[..index],
                    replacement,
                    &alternatives[index + 1..],
                ]
                .concat(),
            );
        };
        if alternatives.len() > 1 {
            replace(&[]);
        }
        for (position, element) in alternative.elements.iter().enumerate() {
            let mut simpler = alternative.clone();
            simpler.elements.remove(position);
            replace(&[simpler.clone()]);
            if let Item::Group(inner) = &element.item {
                simpler
                    .elements
                    .splice(position..position, inner[0].elements.clone());
                replace(&[simpler]);
            }
            let mut unbound = alternative.clone();
            unbound.elements[position].binding = Binding::Unbound;
            replace(&[unbound]);
            for item in simpler_items(&element.item) {
                let mut simpler = alternative.clone();
                simpler.elements[position].item = item;
                replace(&[simpler]);
            }
        }
    }
    all
}

fn simpler_items(item: &Item) -> Vec<Item> {
    match item {
        Item::Group(alternatives) => simpler_alternatives(alternatives)
            .into_iter()
            .map(Item::Group)
            .collect(),
        Item::Call(call) => {
            let mut items = Vec::from_iter(call.template_argument.as_deref().cloned());
            items.push(Item::Call(crate::model::Call {
                level: None,
                ..call.clone()
            }));
            items
        }
        Item::Repeat(repeat) => {
            let inner = repeat.item.clone();
            let mut items = vec![
                inner.clone(),
                inner.clone().repeated(repeat.kind),
                inner.repeated(RepeatKind::Star),
            ];
            for simpler in simpler_items(&repeat.item) {
                let mut repeat = repeat.clone();
                repeat.item = simpler;
                items.push(Item::Repeat(repeat));
            }
            items
        }
        Item::Token(_) | Item::TemplateParameter | Item::Action(_) => Vec::new(),
    }
}

/// The actions at the ends of groups stay as `{}`, since they decide what a binding of the group takes.
fn remove_actions(model: &mut Model) {
    fn strip(alternatives: &mut [Alternative]) {
        for alternative in alternatives {
            alternative
                .elements
                .retain(|element| !matches!(element.item, Item::Action(_)));
        }
    }
    for rule in &mut model.rules {
        rule.has_parameter = false;
        strip(&mut rule.alternatives);
        for alternative in &mut rule.alternatives {
            alternative.action = None;
        }
    }
    model.change_items(&mut |item| match item {
        Item::Group(alternatives) => strip(alternatives),
        Item::Call(call) => call.argument = None,
        _ => {}
    });
}

/// Calls `visit` on every item, also on the arguments of templates.
fn change_all_items(model: &mut Model, visit: &mut dyn FnMut(&mut Item)) {
    model.change_items(&mut |item| {
        if let Item::Call(call) = item {
            if let Some(argument) = &mut call.template_argument {
                visit(argument);
            }
        }
        visit(item);
    });
}

fn remove_unreached_rules(model: &mut Model) {
    let mut kept = vec![model.start];
    let mut done = 0;
    while let Some(&rule) = kept.get(done) {
        let mut only = model.clone();
        only.rules = vec![model.rules[rule].clone()];
        change_all_items(&mut only, &mut |item| match item {
            Item::Call(call) if !kept.contains(&call.rule) => kept.push(call.rule),
            _ => {}
        });
        done += 1;
    }
    kept.sort();
    let new_number = |rule: RuleId| kept.partition_point(|&other| other < rule);
    model.start = new_number(model.start);
    model.rules = kept.iter().map(|&rule| model.rules[rule].clone()).collect();
    change_all_items(model, &mut |item| {
        if let Item::Call(call) = item {
            call.rule = new_number(call.rule);
        }
    });
}

/// Calls `visit` on every number of a token in the rules and in `indentation`.
fn change_tokens(model: &mut Model, visit: &mut dyn FnMut(&mut TokenId)) {
    change_all_items(model, &mut |item| match item {
        Item::Token(token) => visit(token),
        Item::Repeat(repeat) => {
            if let RepeatKind::List { separator, .. } = &mut repeat.kind {
                visit(separator);
            }
        }
        _ => {}
    });
    if let Some(indentation) = &mut model.indentation {
        visit(&mut indentation.newline);
        visit(&mut indentation.indent);
        visit(&mut indentation.dedent);
        if let Some(brackets) = &mut indentation.brackets {
            visit(&mut brackets.open);
            visit(&mut brackets.close);
        }
    }
}

fn remove_token_if_unused(model: &mut Model, id: TokenId) {
    let mut is_used = false;
    change_tokens(model, &mut |token| is_used |= *token == id);
    if !is_used {
        model.tokens.remove(id);
        change_tokens(model, &mut |token| *token -= usize::from(*token > id));
    }
}
