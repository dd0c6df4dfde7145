//! Small grammars whose cost is easy to get wrong.

use ll1_format::steps;
use ll1_growth::calls::Call;
use ll1_growth::grammars::with_limits;
use ll1_growth::growth::{self, Growth, Start};
use ll1_growth::texts::Pump;
use ll1_interpreter::{Language, Loader};

/// Loads `grammar`, which has its attributes and a `mod` line, with the limits of the random grammars.
fn load(grammar: &str) -> Language {
    load_with(Loader::new(), grammar)
}

fn load_with(loader: Loader, grammar: &str) -> Language {
    loader.load(&with_limits(grammar)).unwrap()
}

/// How each call of the first `pub` rule grows. It panics if any is neither linear nor too ambiguous.
fn growths(language: &Language, pump: &Pump) -> Vec<Growth> {
    let entry = language.entries().next().unwrap();
    let mut growths = Vec::new();
    let mut failures = Vec::new();
    for call in Call::ALL {
        match growth::check(entry, call, pump, Start::Long) {
            Ok(growth) => growths.push(growth),
            Err(failure) => failures.push(failure),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    growths
}

fn assert_linear(language: &Language, pump: &Pump) {
    assert_eq!(growths(language, pump), [Growth::Linear; Call::ALL.len()]);
}

/// Checks that each of some samples is a sentence, and takes at most so many steps.
fn assert_samples(language: &Language, most_steps: u64) {
    let entry = language.entries().next().unwrap();
    for seed in 0..5 {
        let mut text = Vec::new();
        let steps = steps::measure(most_steps, || text = entry.sample(seed));
        assert!(steps.is_some(), "seed {seed} takes too many steps");
        assert_eq!(entry.parse(&text), Ok(()), "seed {seed}");
    }
}

#[test]
fn lists_of_lists_are_linear_in_every_entry() {
    let batches = load(
        r#"#[lookahead(*)] mod g; skip " ";
        pub file = batch*; batch = statement+ "go"*; statement = "select" "a" ";"?;"#,
    );
    assert_linear(&batches, &Pump::new("", "select a; ", ""));
    let phrases = load(r#"#[lookahead(*)] mod g; pub text = phrase* "."; phrase = "a"+;"#);
    assert_linear(&phrases, &Pump::new("", "a", "."));
}

#[test]
fn a_text_with_ever_more_readings_is_too_ambiguous() {
    let language = load(r#"#[lookahead(*)] mod g; pub s = "*" s+ "*" | "t" | "*";"#);
    let growths = growths(&language, &Pump::new("", "*", ""));
    assert!(growths.contains(&Growth::TooAmbiguous));
}

#[test]
fn the_check_fails_on_a_cost_that_is_not_linear() {
    // With so high a limit, the meter does not end the call.
    let source = r#"#[lookahead(*)] #[max_work = 1000000000] #[max_depth = 1000000] mod g;
        pub s = "*" s+ "*" | "t" | "*";"#;
    let language = Language::load(source).unwrap();
    let entry = language.entry("s").unwrap();
    let pump = Pump::new("", "*", "");
    assert!(growth::check(entry, Call::Parse, &pump, Start::Short).is_err());
}

#[test]
fn a_piece_of_a_stream_does_not_walk_a_deep_stack() {
    let language = load(r#"mod g; pub e = #[right(1)] e "^" e | "(" e ")" | "x";"#);
    assert_linear(&language, &Pump::new("", "x^", "x"));
}

#[test]
fn a_long_indentation_is_not_read_again_for_each_piece() {
    let language = load(
        r#"mod g; indentation NEWLINE, INDENT, DEDENT; skip " ";
        pub s = "a" NEWLINE (INDENT s+ DEDENT)?;"#,
    );
    assert_linear(&language, &Pump::new("a\n", " ", "a\n"));
}

#[test]
fn deeply_nested_modes_are_not_copied_for_each_token() {
    let language = load(
        r#"mod g; #[push(inner)] token OPEN = "<";
        mode inner { #[push(main)] token HOLE = "{"; #[pop] token CLOSE = ">"; }
        #[pop] token END = "}";
        pub s = OPEN (HOLE s END)? CLOSE;"#,
    );
    let pump = Pump {
        first: "<{".into(),
        middle: "<>".into(),
        second: "}>".into(),
        ..Pump::default()
    };
    assert_linear(&language, &pump);
}

#[test]
fn a_long_match_whose_condition_is_guessed_is_not_read_again_for_each_token() {
    let language = load(
        r#"mod g; #[contextual] #[when(holds)] token RUN = r"x+";
        pub s = (RUN "!" | "x")* ".";"#,
    );
    assert_linear(&language, &Pump::new("", "x", "."));
}

#[test]
fn the_items_of_a_stream_share_one_meter() {
    let language = load(r#"#[lookahead(*)] mod g; pub item = s ";"; s = "*" s+ "*" | "*";"#);
    let entry = language.entry("item").unwrap();
    // The longest item that passes alone uses most of the meter's first credit.
    let item = (0..100)
        .map(|pairs| "*".repeat(2 * pairs + 1) + ";")
        .take_while(|item| !Call::StreamWhole.run(entry, item.as_bytes()))
        .last()
        .unwrap();
    assert!(Call::StreamWhole.run(entry, item.repeat(10).as_bytes()));
}

#[test]
fn a_sample_soon_gives_up_a_token_that_no_text_can_be() {
    let loader = Loader::new().condition("T", |text| text.len() % 2 == 1);
    let grammar = r#"mod g; #[when(@text.len() % 2 == 1)] token T = r"-[a-z]";
        pub s = "a" s | "b" T | "c";"#;
    assert_samples(&load_with(loader, grammar), 1_000_000);
}

#[test]
fn a_sample_of_a_very_ambiguous_grammar_takes_bounded_work() {
    let with_limit = |max_work: u32| {
        let source = format!(
            r#"#[lookahead(*)] #[max_work = {max_work}] mod g;
            pub s = t+; t = "a" t+ "a" | "a" t t | "a";"#
        );
        Language::load(&source).unwrap()
    };
    let most_steps = 200_000;
    assert_samples(&with_limit(10), most_steps);

    // The walks would take more if nothing held them back.
    let unlimited = with_limit(1_000_000);
    let entry = unlimited.entry("s").unwrap();
    let takes_more = |seed| steps::measure(most_steps, || drop(entry.sample(seed))).is_none();
    assert!((0..5).any(takes_more));
}

#[test]
fn a_sample_avoids_the_dead_ends_of_a_greedy_part() {
    let grammar = r#"mod g; pub s = "P" s #[greedy] "M"+ | ();"#;
    assert_samples(&load(grammar), 1_000_000);
}
