//! Random grammars with `#[ast]`. The actions and the views each spell out what every binding gets, and have to agree.
//!
//! A binding is named for its position, so that nested groups and other alternatives share its name.

use crate::random::{Item, Model, Shape};
use fastrand::Rng;
use ll1::{Error, Node, Repair, RuleKind, Tree};
use std::collections::{BTreeMap, BTreeSet};

/// For each name, what it has got: a token's rank in the text, or a rule's own spelling.
#[derive(Default)]
pub struct Bound(BTreeMap<usize, Vec<String>>);

impl Bound {
    pub fn with(mut self, name: usize, value: impl Value, base: usize) -> Bound {
        value.add(name, base, &mut self);
        self
    }
}

impl std::fmt::Display for Bound {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0
            .iter()
            .try_for_each(|(name, values)| write!(f, " x{name}=[{}]", values.join(", ")))
    }
}

/// What an action can get. `base` is the address of the text, in which each token is one byte.
pub trait Value {
    fn add(self, name: usize, base: usize, bound: &mut Bound);
}

impl Value for &str {
    fn add(self, name: usize, base: usize, bound: &mut Bound) {
        (self.as_ptr().addr() - base)
            .to_string()
            .add(name, base, bound);
    }
}

impl Value for String {
    fn add(self, name: usize, _: usize, bound: &mut Bound) {
        bound.0.entry(name).or_default().push(self);
    }
}

impl Value for Bound {
    fn add(self, _: usize, base: usize, bound: &mut Bound) {
        self.0
            .into_iter()
            .for_each(|(name, values)| values.add(name, base, bound));
    }
}

impl<T: Value> Value for Vec<T> {
    fn add(self, name: usize, base: usize, bound: &mut Bound) {
        self.into_iter()
            .for_each(|value| value.add(name, base, bound));
    }
}

impl<T: Value> Value for Option<T> {
    fn add(self, name: usize, base: usize, bound: &mut Bound) {
        Vec::from_iter(self).add(name, base, bound);
    }
}

/// A view or a node, which can be spelt.
pub trait Spelt {
    fn spelt(self) -> String;
}

/// What a method gives. `Arity` only keeps the two implementations apart.
pub trait Children<Arity> {
    fn all(self) -> Vec<String>;
}

impl<T: Spelt> Children<()> for T {
    fn all(self) -> Vec<String> {
        vec![self.spelt()]
    }
}

impl<T: IntoIterator<Item: Spelt>> Children<Vec<()>> for T {
    fn all(self) -> Vec<String> {
        self.into_iter().map(Spelt::spelt).collect()
    }
}

/// A grammar's way to spell the node of a rule by its view.
pub trait Viewed: RuleKind {
    fn spell(node: Node<'_, '_, Self>) -> String;
}

impl<R: Viewed> Spelt for Node<'_, '_, R> {
    fn spelt(self) -> String {
        if self.rule().is_some() {
            return R::spell(self);
        }
        let tokens = self
            .ancestors()
            .last()
            .unwrap()
            .leaves()
            .filter(|leaf| !leaf.is_trivia());
        tokens.take_while(|&leaf| leaf != self).count().to_string()
    }
}

fn has_group(item: &Item) -> bool {
    match item {
        Item::Repeat(item, _) | Item::List(item, ..) => has_group(item),
        _ => matches!(item, Item::Group(_) | Item::Action),
    }
}

fn element(item: &Item, names: &mut BTreeSet<usize>) -> String {
    let mut operand = |item: &Item| match item {
        Item::Repeat(..) | Item::List(..) => format!("({})", element(item, names)),
        _ => element(item, names),
    };
    match item {
        Item::Token(letter) => format!("\"{}\"", *letter as char),
        Item::Rule(rule) => format!("r{rule}"),
        Item::Action => "({ views::Bound::default() })".into(),
        Item::Repeat(item, sign) => format!("{}{sign}", operand(item)),
        Item::List(item, sign, separator) => {
            format!("{} {sign} \"{}\"", operand(item), *separator as char)
        }
        Item::Group(alternatives) => {
            let texts = alternatives
                .iter()
                .map(|items| sequence(items, names))
                .map(|[text, bound]| format!("{text} {{ {bound} }}"));
            format!("({})", texts.collect::<Vec<_>>().join(" | "))
        }
    }
}

/// Its text, and the expression for what it binds.
fn sequence(items: &[Item], names: &mut BTreeSet<usize>) -> [String; 2] {
    let [mut text, mut bound] = [String::new(), "views::Bound::default()".into()];
    for (index, item) in items
        .iter()
        .enumerate()
        .filter(|item| !matches!(item.1, Item::Action))
    {
        names.extend((!has_group(item)).then_some(index));
        let name = format!("{}{index}", if has_group(item) { "group" } else { "x" });
        text += &format!("{name}:{} ", element(item, names));
        bound += &format!(".with({index}, {name}, *base)");
    }
    [text, bound]
}

/// A grammar, and the Rust that spells its trees. Every other rule is an enum, whose alternatives share two names.
pub fn sources(model: &Model, attributes: &str) -> [String; 2] {
    let mut grammar = format!("#[ast] {attributes} pub mod g; skip \" \"; state base: usize; pub ");
    let mut views: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
    for (rule, alternatives) in model.rules.iter().enumerate() {
        let text = |(index, items): (usize, &Vec<Item>)| {
            let view = if rule % 2 == 0 {
                format!("R{rule}")
            } else {
                format!("R{rule}N{}", index % 2)
            };
            let [text, bound] = sequence(items, views.entry(view.clone()).or_default());
            let node = if rule % 2 == 0 {
                String::new()
            } else {
                format!("#[node({view})]")
            };
            format!("{node} {text} {{ format!(\"{view}{{}}\", {bound}) }}")
        };
        grammar += &format!(
            "r{rule} -> String = {};\n",
            alternatives
                .iter()
                .enumerate()
                .map(text)
                .collect::<Vec<_>>()
                .join(" | ")
        );
    }
    let cast = |(view, names): (&String, &BTreeSet<usize>)| {
        let bound: String = names
            .iter()
            .map(|name| format!(".with({name}, views::Children::all(it.x{name}()), 0)"))
            .collect();
        format!(
            "if let Some(it) = g::ast::{view}::cast(node) {{ return format!(\"{view}{{}}\", views::Bound::default(){bound}); }}"
        )
    };
    let spelt = |rule: usize| {
        format!(
            "impl views::Spelt for g::ast::R{rule}<'_, '_> {{ fn spelt(self) -> String {{ views::Spelt::spelt(self.node()) }} }}"
        )
    };
    let (casts, spelt): (String, String) = (
        views.iter().map(cast).collect(),
        (0..model.rules.len()).map(spelt).collect(),
    );
    [
        grammar,
        format!(
            "{spelt} impl views::Viewed for g::Rule {{ fn spell(node: ll1::Node<'_, '_, Self>) -> String {{ {casts} panic!(\"no view\") }} }}"
        ),
    ]
}

pub struct Parser<R: RuleKind> {
    pub parse: fn(&str, &mut usize) -> Result<String, Error>,
    pub tree: fn(&str) -> Tree<'_, R>,
    pub repair: fn(&str) -> Repair<'_, str>,
    pub sample: fn(u64) -> String,
}

pub fn check<R: Viewed<Source = str>>(seed: u64, shape: Shape, parser: Parser<R>) {
    let (model, mut rng) = (Model::new(seed, shape), Rng::with_seed(seed));
    for mut text in (0..20).map(parser.sample) {
        text.truncate(60);
        for _ in 0..4 {
            let mended = (parser.repair)(&text).text().replace(' ', "");
            let by_actions = (parser.parse)(&mended, &mut mended.as_ptr().addr()).unwrap();
            assert_eq!(
                (parser.tree)(&text).root().spelt(),
                by_actions,
                "{text:?} in {}",
                sources(&model, "")[0]
            );
            let (at, letter) = (
                rng.usize(..=text.len()),
                char::from(b'a' + rng.u8(..=model.letters)).to_string(),
            );
            text.replace_range(
                at..text.len().min(at + rng.usize(..3)),
                &letter[..rng.usize(..2)],
            );
        }
    }
}
