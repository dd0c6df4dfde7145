//! The sets and the verdict, against the definitions.

use crate::oracle::{END, Set};
use crate::random::{Model, Shape};
use crate::{errors, scale, seeds, with_checked};
use ll1_generator::{Sets, TokenSet};

#[test]
fn the_sets_and_the_verdict_are_those_of_the_definitions() {
    let mut accepted = 0;
    for (seed, shape) in
        seeds(scale(250) as u64).flat_map(|seed| [(seed, Shape::Plain), (seed, Shape::Extended)])
    {
        let model = Model::new(seed, shape);
        let (source, cfg) = (model.source("", false), model.cfg());
        let expected = cfg.sets();
        with_checked(&source, |checked, report| {
            let (grammar, sets) = (
                &checked.grammar,
                Sets::new(&checked.grammar.written, &checked.roots),
            );
            let letters = |set: &TokenSet| -> Set {
                set.tokens()
                    .into_iter()
                    .map(|id| {
                        grammar
                            .tokens
                            .get(id.0)
                            .map_or(END, |token| token.literal().unwrap()[0])
                    })
                    .collect()
            };
            for rule in 0..model.rules.len() {
                assert_eq!(
                    sets.firsts.nullable[rule], expected.nullable[rule],
                    "nullable of r{rule} in {source}"
                );
                assert_eq!(
                    letters(&sets.firsts.first[rule]),
                    expected.first[rule],
                    "FIRST of r{rule} in {source}"
                );
                assert_eq!(
                    letters(&sets.follow[rule]),
                    expected.follow[rule],
                    "FOLLOW of r{rule} in {source}"
                );
                for (production, symbols) in grammar.written[rule]
                    .productions
                    .iter()
                    .zip(&cfg.rules[rule].1)
                {
                    assert_eq!(
                        letters(&sets.select(ll1_generator::NonterminalId(rule), production)),
                        expected.select(rule, symbols),
                        "SELECT in r{rule} in {source}"
                    );
                }
            }
            assert_eq!(
                report.errors.is_empty(),
                cfg.is_ll1(),
                "{source}{:?}",
                report.errors
            );
            accepted += usize::from(report.errors.is_empty());
        });
    }
    assert!(
        (scale(35)..scale(465)).contains(&accepted),
        "{accepted} grammars were LL(1)"
    );
}

#[test]
fn whatever_the_books_algorithms_make_ll1_compiles() {
    let mut rewritten = 0;
    for model in seeds(12_000).map(|seed| Model::new(seed, Shape::Tangled)) {
        let cfg = model.cfg();
        if cfg.is_productive() && !cfg.is_ll1() && cfg.as_the_book_rewrites().is_ll1() {
            let source = model.source("#[left_recursive] #[left_factor]", false);
            assert_eq!(errors(&source), [""; 0], "{source}");
            rewritten += 1;
        }
    }
    assert!(rewritten > 500, "only {rewritten} grammars were rewritten");
}
