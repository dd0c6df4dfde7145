//! The idioms by which the features of rules enter a grammar.
//!
//! Each gets an item, a base token, and gives an item that can still start with that token. In the
//! comments `t` is that token, `F`, `G` and `H` are fresh tokens, and `x` is a filler.

use super::{Draft, one_of};
use crate::features::Feature;
use crate::model::{
    Alternative, Call, Fixity, Indentation, Item, Lookahead, Matcher, Operator, RepeatKind,
    Requests, RuleId, Token,
};

const OPERATOR_FEATURES: [Feature; 6] = [
    Feature::LeftOperators,
    Feature::RightOperators,
    Feature::NonassocOperators,
    Feature::PrefixOperators,
    Feature::PostfixOperators,
    Feature::Levels,
];
const LEVELS: u8 = 4;

type Idiom = fn(&mut Draft, Item) -> Item;

impl Draft {
    pub(super) fn add_idioms(&mut self) {
        let by_feature: [(Feature, Idiom); 10] = [
            (Feature::LeftRecursion, Draft::left_recursion),
            (Feature::LeftFactor, Draft::common_prefix),
            (Feature::Greedy, Draft::greedy),
            (Feature::CountedLookahead, Draft::counted_lookahead),
            (Feature::OpenLookahead, Draft::open_lookahead),
            (Feature::Templates, Draft::template),
            (Feature::SoftKeywords, Draft::soft_keyword),
            (Feature::Conditions, Draft::conditional_token),
            (Feature::States, Draft::switched_token),
            (Feature::Modes, Draft::string),
        ];
        let mut idioms: Vec<Idiom> = Vec::new();
        for (feature, idiom) in by_feature {
            if self.wants(feature) {
                idioms.push(idiom);
            }
        }
        if OPERATOR_FEATURES.iter().any(|&feature| self.wants(feature)) {
            idioms.push(Draft::operators);
        }
        // An idiom can land inside any that came before it.
        self.rng.shuffle(&mut idioms);
        for idiom in idioms {
            self.replace_token(idiom);
        }
        if self.wants(Feature::Indentation) {
            self.add_blocks();
        }
    }

    fn base_token(&mut self) -> Item {
        Item::Token(self.rng.usize(..self.base_tokens))
    }

    /// A call of a base rule between brackets.
    fn bracketed_call(&mut self) -> Item {
        let brackets = self.brackets();
        let call = Item::call(self.rng.usize(..self.base_rules));
        Item::sequence([
            Item::Token(brackets.open),
            call,
            Item::Token(brackets.close),
        ])
    }

    /// An item that needs a token, and whose end is known without a look at what follows it.
    pub(super) fn filler(&mut self) -> Item {
        if self.one_in(3) {
            self.bracketed_call()
        } else {
            self.base_token()
        }
    }

    fn repeat_kind(&mut self) -> RepeatKind {
        match self.rng.u8(..4) {
            0 => RepeatKind::Optional,
            1 => RepeatKind::Star,
            2 => RepeatKind::Plus,
            _ => RepeatKind::List {
                separator: self.fresh_token(),
                may_be_empty: self.rng.bool(),
                may_trail: self.rng.bool(),
            },
        }
    }

    /// `r = r F x | t`, or the same through a second rule.
    fn left_recursion(&mut self, token: Item) -> Item {
        let rule = self.reserve_rule();
        let mut head = Item::call(rule);
        if self.rng.bool() {
            let mut inner = vec![vec![head, self.fresh()]];
            if self.rng.bool() {
                inner.push(vec![self.fresh()]);
            }
            head = self.add_rule(Requests::default(), inner);
        }
        let mut alternatives = vec![vec![head, self.fresh(), self.filler()], vec![token]];
        if self.rng.bool() {
            alternatives.push(vec![Item::call(rule), self.fresh()]);
        }
        self.rng.shuffle(&mut alternatives);
        let requests = Requests {
            left_recursive: true,
            ..Requests::default()
        };
        self.define(rule, requests, alternatives);
        Item::call(rule)
    }

    /// `prefix F | prefix G x`, where either alternative may be a rule of its own.
    fn alike_alternatives(&mut self, prefix: &[Item]) -> Vec<Vec<Item>> {
        let mut alternatives = vec![
            [prefix, &[self.fresh()]].concat(),
            [prefix, &[self.fresh(), self.filler()]].concat(),
        ];
        for alternative in &mut alternatives {
            if self.one_in(3) {
                *alternative = vec![self.add_rule(Requests::default(), vec![alternative.clone()])];
            }
        }
        self.rng.shuffle(&mut alternatives);
        alternatives
    }

    fn common_prefix(&mut self, token: Item) -> Item {
        let mut prefix = vec![token.clone()];
        match self.rng.u8(..3) {
            0 => {}
            1 => prefix.push(self.filler()),
            _ => prefix.push(self.fresh().repeated(self.repeat_kind())),
        }
        let mut alternatives = self.alike_alternatives(&prefix);
        if prefix.len() == 1 && self.rng.bool() {
            alternatives.push(vec![token]);
        }
        let requests = Requests {
            left_factor: true,
            ..Requests::default()
        };
        self.add_rule(requests, alternatives)
    }

    fn counted_lookahead(&mut self, token: Item) -> Item {
        let count = self.rng.usize(2..=4);
        let requests = Requests {
            lookahead: Some(Lookahead::Counted(count)),
            ..Requests::default()
        };
        if self.one_in(3) {
            // `t (F t)* (F G)?`
            let sign = self.fresh();
            let more = Item::sequence([sign.clone(), self.base_token()]).repeated(RepeatKind::Star);
            let last = Item::sequence([sign, self.fresh()]).repeated(RepeatKind::Optional);
            return self.add_rule(requests, vec![vec![token, more, last]]);
        }
        let mut prefix = vec![self.fresh()];
        for _ in 2..count {
            prefix.push(self.fresh());
        }
        let mut alternatives = self.alike_alternatives(&prefix);
        alternatives.push(vec![token]);
        self.add_rule(requests, alternatives)
    }

    fn open_lookahead(&mut self, token: Item) -> Item {
        let alternatives = if self.one_in(4) {
            // `t F? (F F)? F?` reads some texts in two ways.
            let sign = self.fresh();
            let one = sign.clone().repeated(self.repeat_kind());
            let two = Item::sequence([sign.clone(), sign.clone()]).repeated(RepeatKind::Optional);
            vec![vec![token, one, two, sign.repeated(RepeatKind::Optional)]]
        } else {
            let middle = self.filler().repeated(self.repeat_kind());
            self.alike_alternatives(&[token, middle])
        };
        let requests = Requests {
            lookahead: Some(Lookahead::Open),
            ..Requests::default()
        };
        self.add_rule(requests, alternatives)
    }

    /// The dangling `else`, `r = F r (G r)? | t`, with `#[greedy]` in one of its three places.
    fn greedy(&mut self, token: Item) -> Item {
        let rule = self.reserve_rule();
        let mut requests = Requests::default();
        let otherwise = vec![self.fresh(), Item::call(rule)];
        let tail = match self.rng.u8(..4) {
            0 => Item::sequence(otherwise).repeated_greedily(RepeatKind::Optional),
            1 => self.fresh().repeated_greedily(self.repeat_kind()),
            2 => Item::Group(vec![
                Alternative {
                    is_greedy: true,
                    ..Alternative::of(otherwise)
                },
                Alternative::default(),
            ]),
            _ => {
                requests.greedy = true;
                Item::sequence(otherwise).repeated(RepeatKind::Optional)
            }
        };
        let conditional = vec![self.fresh(), Item::call(rule), tail];
        self.define(rule, requests, vec![conditional, vec![token]]);
        Item::call(rule)
    }

    /// `r<X> = X | F X ** G H` or `r<X> = X | F r<X> G`, which is used with one or two arguments.
    fn template(&mut self, token: Item) -> Item {
        let rule = self.reserve_rule();
        let with = |argument: Item| {
            Item::Call(Call {
                template_argument: Some(Box::new(argument)),
                ..Call::of(rule)
            })
        };
        let middle = if self.rng.bool() {
            Item::TemplateParameter.repeated(self.repeat_kind())
        } else {
            with(Item::TemplateParameter)
        };
        let enclosed = vec![self.fresh(), middle, self.fresh()];
        self.define(
            rule,
            Requests::default(),
            vec![vec![Item::TemplateParameter], enclosed],
        );
        self.model.rules[rule].is_template = true;
        if self.rng.bool() {
            return with(token);
        }
        let filler = self.filler();
        let argument = self.add_rule(Requests::default(), vec![vec![filler]]);
        let second = vec![self.fresh(), with(argument)];
        self.add_rule(Requests::default(), vec![vec![with(token)], second])
    }

    /// A rule with a random table of operators, whose operands are `t` and the rule in brackets.
    fn operators(&mut self, token: Item) -> Item {
        let rule = self.reserve_rule();
        let infixes = [Fixity::Left, Fixity::Left, Fixity::Right, Fixity::Nonassoc];
        let infix_by_level: Vec<Fixity> = (0..LEVELS)
            .map(|_| one_of(&mut self.rng, &infixes))
            .collect();
        let mut alternatives = vec![Alternative::of([token])];
        for _ in 0..self.rng.u8(2..7) {
            let level = self.rng.u8(..LEVELS);
            let infix = infix_by_level[usize::from(level)];
            let fixity = one_of(
                &mut self.rng,
                &[infix, infix, infix, Fixity::Prefix, Fixity::Postfix],
            );
            alternatives.push(Alternative {
                operator: Some(Operator { fixity, level }),
                ..Alternative::of(self.operator_items(rule, fixity))
            });
        }
        if self.rng.bool() {
            alternatives.push(Alternative::of([
                self.fresh(),
                self.use_of(rule),
                self.fresh(),
            ]));
        }
        self.rng.shuffle(&mut alternatives);
        self.model.rules[rule].alternatives = alternatives;
        self.use_of(rule)
    }

    /// A call of a rule with operators, which may have a `#[level]`.
    fn use_of(&mut self, rule: RuleId) -> Item {
        let mut call = Call::of(rule);
        if self.one_in(3) {
            call.level = Some(self.rng.u8(1..LEVELS));
        }
        Item::Call(call)
    }

    fn operator_items(&mut self, rule: RuleId, fixity: Fixity) -> Vec<Item> {
        let operand = Item::call(rule);
        let mut items = Vec::new();
        if fixity != Fixity::Prefix {
            items.push(operand.clone());
        }
        match self.rng.u8(..6) {
            0 => items.push(Item::Group(vec![
                Alternative::of([self.fresh()]),
                Alternative::of([self.fresh()]),
            ])),
            1 => items.extend([self.fresh(), self.use_of(rule), self.fresh()]),
            _ => items.push(self.fresh()),
        }
        if fixity == Fixity::Postfix {
            return items;
        }
        match self.rng.u8(..12) {
            0 => items.push(operand.repeated(RepeatKind::Optional)),
            1 => {
                let tail = Item::sequence([self.fresh(), operand.clone()]);
                items.extend([operand, tail.repeated(RepeatKind::Optional)]);
            }
            2 => items.push(self.use_of(rule)),
            _ => items.push(operand),
        }
        items
    }

    /// Makes a new start rule, whose lines each hold the old one and may open a block.
    fn add_blocks(&mut self) {
        let mut layout_token = || self.add_token(Token::new(Matcher::Layout));
        let mut indentation = Indentation {
            newline: layout_token(),
            indent: layout_token(),
            dedent: layout_token(),
            brackets: None,
        };
        let line = self.reserve_rule();
        let lines = Item::call(line).repeated(RepeatKind::Plus);
        let newline = Item::Token(indentation.newline);
        let block = [
            Item::Token(indentation.indent),
            lines.clone(),
            Item::Token(indentation.dedent),
        ];
        let mut items = vec![self.fresh(), Item::call(self.model.start)];
        if self.rng.bool() {
            items.push(self.bracketed_call().repeated(RepeatKind::Optional));
            items.insert(2, self.fresh());
        }
        if self.rng.bool() {
            items.extend([
                newline,
                Item::sequence(block).repeated(RepeatKind::Optional),
            ]);
        } else {
            let opener = [self.fresh(), newline.clone()];
            let opening = Alternative::of(opener.into_iter().chain(block));
            items.push(Item::Group(vec![opening, Alternative::of([newline])]));
        }
        self.define(line, Requests::default(), vec![items]);
        self.model.start = line;
        if self.rng.bool() {
            self.model.start = self.reserve_rule();
            self.define(self.model.start, Requests::default(), vec![vec![lines]]);
        }
        if !self.one_in(4) {
            indentation.brackets = self.brackets;
        }
        self.model.indentation = Some(indentation);
    }
}
