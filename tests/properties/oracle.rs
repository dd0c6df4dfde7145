//! The plain definitions, computed the slow way.

use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Token(u8),
    Rule(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Rule,
    Helper,
    Action,
}

pub const END: u8 = b'$';
pub type Set = BTreeSet<u8>;

/// Rule 0 is the start.
#[derive(Clone, Debug)]
pub struct Cfg {
    pub rules: Vec<(Kind, Vec<Vec<Symbol>>)>,
}

#[derive(Clone, PartialEq)]
pub struct Sets {
    pub nullable: Vec<bool>,
    pub first: Vec<Set>,
    pub follow: Vec<Set>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Derivation {
    /// As `(rule.alternative@span children)`.
    pub tree: String,
    /// The actions in order.
    pub log: String,
    pub is_ambiguous: bool,
    /// The alternative of each node, in preorder.
    choices: Vec<usize>,
}

impl Derivation {
    fn then(&self, next: &Derivation) -> Derivation {
        Derivation {
            tree: self.tree.clone() + &next.tree,
            log: self.log.clone() + &next.log,
            is_ambiguous: self.is_ambiguous || next.is_ambiguous,
            choices: [&self.choices[..], &next.choices].concat(),
        }
    }
}

fn fixed_point<T: Clone + PartialEq>(mut value: T, step: impl Fn(&mut T)) -> T {
    loop {
        let old = value.clone();
        step(&mut value);
        if value == old {
            return value;
        }
    }
}

impl Sets {
    /// FIRST of `symbols`, and whether they are nullable.
    pub fn of(&self, symbols: &[Symbol]) -> (Set, bool) {
        match symbols {
            [] => (Set::new(), true),
            [Symbol::Token(token), ..] => ([*token].into(), false),
            [Symbol::Rule(rule), ..] if !self.nullable[*rule] => (self.first[*rule].clone(), false),
            [Symbol::Rule(rule), rest @ ..] => {
                let (first, is_nullable) = self.of(rest);
                (&first | &self.first[*rule], is_nullable)
            }
        }
    }

    pub fn select(&self, rule: usize, symbols: &[Symbol]) -> Set {
        let (first, is_nullable) = self.of(symbols);
        if is_nullable {
            &first | &self.follow[rule]
        } else {
            first
        }
    }
}

impl Cfg {
    /// A generated grammar as it is written. The terminal number `n` is the token `n + 64`.
    pub fn of(grammar: ll1::Grammar) -> Cfg {
        let (terminals, nonterminals) = (grammar.terminals(), grammar.nonterminals());
        let position = |names: &[&str], name: &str| names.iter().position(|known| *known == name);
        let symbol = |name: &&str| match position(&nonterminals, name) {
            Some(rule) => Symbol::Rule(rule),
            None => Symbol::Token(position(&terminals, name).unwrap() as u8 + 64),
        };
        let mut rules = vec![(Kind::Rule, Vec::new()); nonterminals.len()];
        for production in grammar.productions() {
            let rule = position(&nonterminals, production.nonterminal()).unwrap();
            rules[rule]
                .1
                .push(production.symbols().iter().map(symbol).collect());
        }
        Cfg { rules }
    }

    fn productions(&self) -> impl Iterator<Item = (usize, &Vec<Symbol>)> {
        self.rules
            .iter()
            .enumerate()
            .flat_map(|(rule, body)| body.1.iter().map(move |symbols| (rule, symbols)))
    }

    fn reached(&self) -> BTreeSet<Symbol> {
        fixed_point(
            [Symbol::Rule(0)].into(),
            |reached: &mut BTreeSet<Symbol>| {
                self.productions().for_each(|(rule, symbols)| {
                    reached.extend(if reached.contains(&Symbol::Rule(rule)) {
                        &symbols[..]
                    } else {
                        &[]
                    })
                });
            },
        )
    }

    pub fn is_connected(&self) -> bool {
        let reached = self.reached();
        (0..self.rules.len()).all(|rule| reached.contains(&Symbol::Rule(rule)))
    }

    pub fn is_productive(&self) -> bool {
        let productive = fixed_point(vec![false; self.rules.len()], |known| {
            for (rule, symbols) in self.productions() {
                known[rule] |= symbols
                    .iter()
                    .all(|symbol| !matches!(symbol, Symbol::Rule(inner) if !known[*inner]));
            }
        });
        !productive.contains(&false)
    }

    pub fn sets(&self) -> Sets {
        let (count, reached) = (self.rules.len(), self.reached());
        let mut start = Sets {
            nullable: vec![false; count],
            first: vec![Set::new(); count],
            follow: vec![Set::new(); count],
        };
        start.follow[0].insert(END);
        fixed_point(start, |sets| {
            for (rule, symbols) in self
                .productions()
                .filter(|production| reached.contains(&Symbol::Rule(production.0)))
            {
                let (first, is_nullable) = sets.of(symbols);
                sets.first[rule].extend(first);
                sets.nullable[rule] |= is_nullable;
                for (index, symbol) in symbols.iter().enumerate() {
                    if let Symbol::Rule(inner) = symbol {
                        let follow = sets.select(rule, &symbols[index + 1..]);
                        sets.follow[*inner].extend(follow);
                    }
                }
            }
        })
    }

    /// In a productive grammar, left recursion always makes SELECT sets meet.
    pub fn is_ll1(&self) -> bool {
        let sets = self.sets();
        let is_apart = |(rule, body): (usize, &(Kind, Vec<Vec<Symbol>>))| {
            let selects: Vec<Set> = body
                .1
                .iter()
                .map(|symbols| sets.select(rule, symbols))
                .collect();
            selects.iter().map(Set::len).sum::<usize>()
                == selects.iter().flatten().collect::<BTreeSet<_>>().len()
        };
        let reached = self.reached();
        self.is_productive()
            && self
                .rules
                .iter()
                .enumerate()
                .filter(|rule| reached.contains(&Symbol::Rule(rule.0)))
                .all(is_apart)
    }

    /// Earley's recogniser. Gives how many tokens some sentence starts with, and what can come after those.
    pub fn viable(&self, tokens: &[u8]) -> (usize, Set) {
        // A rule, its alternative, the dot, and where it began.
        type Item = (usize, usize, usize, usize);
        let next = |item: &Item| self.rules[item.0].1[item.1].get(item.2).copied();
        let predict = |rule: usize, at: usize| {
            (0..self.rules[rule].1.len()).map(move |index| (rule, index, 0, at))
        };
        let advance = |items: &BTreeSet<Item>, symbol: Symbol| -> Vec<Item> {
            items
                .iter()
                .filter(|item| next(item) == Some(symbol))
                .map(|item| (item.0, item.1, item.2 + 1, item.3))
                .collect()
        };
        let (mut chart, mut seeds): (Vec<BTreeSet<Item>>, Vec<Item>) =
            (Vec::new(), predict(0, 0).collect());
        loop {
            let at = chart.len();
            let mut items: BTreeSet<Item> = BTreeSet::new();
            while let Some(item) = seeds.pop() {
                if !items.insert(item) {
                    continue;
                }
                match next(&item) {
                    Some(Symbol::Rule(rule)) => {
                        let is_empty = |(index, symbols): (usize, &Vec<Symbol>)| {
                            items.contains(&(rule, index, symbols.len(), at))
                        };
                        seeds.extend(
                            self.rules[rule]
                                .1
                                .iter()
                                .enumerate()
                                .any(is_empty)
                                .then_some((item.0, item.1, item.2 + 1, item.3)),
                        );
                        seeds.extend(predict(rule, at));
                    }
                    None => seeds.extend(advance(
                        chart.get(item.3).unwrap_or(&items),
                        Symbol::Rule(item.0),
                    )),
                    Some(Symbol::Token(_)) => {}
                }
            }
            seeds = tokens
                .get(at)
                .map_or(Vec::new(), |&token| advance(&items, Symbol::Token(token)));
            if seeds.is_empty() {
                let expected = items.iter().filter_map(|item| match next(item) {
                    Some(Symbol::Token(token)) => Some(token),
                    None if item.0 == 0 && item.3 == 0 => Some(END),
                    _ => None,
                });
                return (at, expected.collect());
            }
            chart.push(items);
        }
    }

    pub fn accepts(&self, tokens: &[u8]) -> bool {
        let (length, next) = self.viable(tokens);
        length == tokens.len() && next.contains(&END)
    }

    pub fn is_left_recursive(&self) -> bool {
        let nullable = self.sets().nullable;
        let corners = fixed_point(BTreeSet::<(usize, usize)>::new(), |corners| {
            for (rule, symbols) in self.productions() {
                for symbol in symbols {
                    let &Symbol::Rule(inner) = symbol else { break };
                    let further: Vec<usize> = corners
                        .range((inner, 0)..(inner + 1, 0))
                        .map(|pair| pair.1)
                        .collect();
                    corners.extend(
                        further
                            .into_iter()
                            .chain([inner])
                            .map(|corner| (rule, corner)),
                    );
                    if !nullable[inner] {
                        break;
                    }
                }
            }
        });
        corners.iter().any(|(rule, corner)| rule == corner)
    }

    /// The derivation of a sentence that takes the earlier alternative where two first differ. Each stretch's
    /// derivations are built from those of its parts, until there are no better ones.
    pub fn derivation(&self, tokens: &[u8]) -> Derivation {
        type Table = std::collections::BTreeMap<(usize, usize, usize), Derivation>;
        let can_rank = !self.is_left_recursive();
        let table = fixed_point(Table::new(), |table| {
            for (rule, (kind, alternatives)) in self.rules.iter().enumerate() {
                for (index, start) in (0..alternatives.len())
                    .flat_map(|index| (0..=tokens.len()).map(move |start| (index, start)))
                {
                    let mut ways = vec![(
                        start,
                        Derivation {
                            choices: vec![index],
                            ..Derivation::default()
                        },
                    )];
                    for symbol in &alternatives[index] {
                        let extend = |(at, way): (usize, Derivation)| match *symbol {
                            Symbol::Token(token) => Vec::from_iter(
                                (tokens.get(at) == Some(&token)).then_some((at + 1, way)),
                            ),
                            Symbol::Rule(inner) => table
                                .range((inner, at, 0)..(inner, at + 1, 0))
                                .map(|(key, part)| (key.2, way.then(part)))
                                .collect(),
                        };
                        ways = ways.into_iter().flat_map(extend).collect();
                    }
                    for (end, mut way) in ways {
                        match kind {
                            Kind::Rule => {
                                (way.tree, way.log) = (
                                    format!("({rule}.{index}@{start}..{end}{})", way.tree),
                                    format!("{}{rule}.{index} ", way.log),
                                )
                            }
                            Kind::Action => way.log = "mid ".into(),
                            Kind::Helper => {}
                        }
                        let known = table.entry((rule, start, end)).or_insert(way.clone());
                        let is_ambiguous =
                            known.is_ambiguous || way.is_ambiguous || way.choices != known.choices;
                        if can_rank && way.choices < known.choices {
                            *known = way;
                        }
                        known.is_ambiguous = is_ambiguous;
                    }
                }
            }
        });
        table[&(0, 0, tokens.len())].clone()
    }

    /// The book's two algorithms: left recursion removed by ordered substitution, then left factoring.
    pub fn as_the_book_rewrites(&self) -> Cfg {
        let mut cfg = self.clone();
        for rule in 0..self.rules.len() {
            for earlier in 0..rule {
                let substitute = |symbols: &Vec<Symbol>| match &symbols[..] {
                    [Symbol::Rule(head), rest @ ..] if *head == earlier => cfg.rules[earlier]
                        .1
                        .iter()
                        .map(|start| [start, rest].concat())
                        .collect(),
                    _ => vec![symbols.clone()],
                };
                cfg.rules[rule].1 = cfg.rules[rule].1.iter().flat_map(substitute).collect();
            }
            let (turns, bases): (Vec<_>, Vec<_>) = cfg.rules[rule]
                .1
                .iter()
                .cloned()
                .partition(|symbols| symbols.first() == Some(&Symbol::Rule(rule)));
            if !turns.is_empty() {
                let tail = [Symbol::Rule(cfg.rules.len())];
                cfg.rules[rule].1 = bases
                    .iter()
                    .map(|base| [base, &tail[..]].concat())
                    .collect();
                cfg.rules.push((
                    Kind::Helper,
                    turns
                        .iter()
                        .map(|turn| [&turn[1..], &tail].concat())
                        .chain([vec![]])
                        .collect(),
                ));
            }
        }
        let mut rule = 0;
        while let Some((_, alternatives)) = cfg.rules.get(rule) {
            let shared = alternatives
                .iter()
                .filter_map(|symbols| symbols.first())
                .find(|&head| {
                    alternatives
                        .iter()
                        .filter(|other| other.first() == Some(head))
                        .count()
                        > 1
                });
            let Some(&head) = shared else {
                rule += 1;
                continue;
            };
            let (alike, mut others): (Vec<_>, Vec<_>) = alternatives
                .iter()
                .cloned()
                .partition(|symbols| symbols.first() == Some(&head));
            others.push(vec![head, Symbol::Rule(cfg.rules.len())]);
            cfg.rules[rule].1 = others;
            cfg.rules.push((
                Kind::Helper,
                alike.iter().map(|symbols| symbols[1..].to_vec()).collect(),
            ));
        }
        cfg
    }
}
