//! The sets and the verdict, against the definitions.

use crate::{errors, scale, seeds, with_checked};
use ll1_generator::{NonterminalId, Sets, TokenSet};
use ll1_random::Model;
use ll1_random::draw::Shape;
use ll1_random::oracle::{Cfg, Set};
use std::collections::BTreeSet;

/// Asserts that the generator has the sets of the definitions, and tells whether it accepts the grammar.
fn check_sets(model: &Model) -> bool {
    let source = model.source();
    let cfg = Cfg::as_written(model);
    let expected = cfg.sets();
    let names = |set: &Set| -> BTreeSet<String> {
        set.iter().map(|&token| model.token_name(token)).collect()
    };
    with_checked(&source, |checked, report| {
        let grammar = &checked.grammar;
        let sets = Sets::new(&grammar.written, &checked.roots);
        let letters = |set: &TokenSet| -> BTreeSet<String> {
            let literal = |id: ll1_generator::TokenId| match grammar.tokens.get(id.0) {
                Some(token) => String::from_utf8(token.literal().unwrap().to_vec()).unwrap(),
                None => "$".into(),
            };
            set.tokens().into_iter().map(literal).collect()
        };
        for rule in 0..model.rules.len() {
            assert_eq!(
                sets.firsts.nullable[rule], expected.nullable[rule],
                "nullable of r{rule} in {source}"
            );
            assert_eq!(
                letters(&sets.firsts.first[rule]),
                names(&expected.first[rule]),
                "FIRST of r{rule} in {source}"
            );
            assert_eq!(
                letters(&sets.follow[rule]),
                names(&expected.follow[rule]),
                "FOLLOW of r{rule} in {source}"
            );
            let productions = &grammar.written[rule].productions;
            for (production, plain) in productions.iter().zip(&cfg.nonterminals[rule].productions) {
                assert_eq!(
                    letters(&sets.select(NonterminalId(rule), production)),
                    names(&expected.select(rule, &plain.symbols)),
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
        report.errors.is_empty()
    })
}

#[test]
fn the_sets_and_the_verdict_are_those_of_the_definitions() {
    let mut accepted = 0;
    for seed in seeds(scale(250) as u64) {
        for shape in [Shape::Plain, Shape::Extended] {
            accepted += usize::from(check_sets(&Model::draw_bare(seed, shape)));
        }
    }
    assert!(
        (scale(35)..scale(465)).contains(&accepted),
        "{accepted} grammars were LL(1)"
    );
}

#[test]
fn whatever_the_books_algorithms_make_ll1_compiles() {
    let mut rewritten = 0;
    for mut model in seeds(12_000).map(|seed| Model::draw_bare(seed, Shape::Tangled)) {
        let cfg = Cfg::as_written(&model);
        if cfg.is_productive() && !cfg.is_ll1() && cfg.as_the_book_rewrites().is_ll1() {
            model.requests.left_recursive = true;
            model.requests.left_factor = true;
            let source = model.source();
            assert_eq!(errors(&source), [""; 0], "{source}");
            rewritten += 1;
        }
    }
    assert!(rewritten > 500, "only {rewritten} grammars were rewritten");
}
