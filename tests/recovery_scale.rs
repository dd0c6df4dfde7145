//! However many mistakes a text has, the valid text after them survives, and a repair's steps and heap grow linearly.

use fastrand::Rng;
use ll1_interpreter::{Entry, Language, Loader};

/// A grammar of the examples, with whole items of its language.
struct Subject {
    source: &'static str,
    /// The tokens of each item are parted by blanks.
    items: &'static [&'static str],
    /// An item that no damaged text can have, with `N` for a number.
    tail_item: &'static str,
}

const SUBJECTS: [Subject; 4] = [
    Subject {
        source: include_str!("../examples/sql/grammar.rs"),
        items: &[
            "select a , ( b + 1 ) from t where c in ( 1 , 2 ) ;",
            "insert into t ( a , b ) values ( 1 , 2 ) ;",
            "update t set a = f ( b ) ;",
        ],
        tail_item: "select kept, N from tail where (x = 1);\n",
    },
    Subject {
        source: include_str!("../examples/python/grammar.rs"),
        items: &[
            "a = f ( b , [ 1 , 2 ] , { c : d } )",
            "if a > 1 :\n    b = c . d ( )",
            "def f ( a , b ) :\n    return a + b",
        ],
        tail_item: "def kept(x):\n    return tail(x, N)\n",
    },
    Subject {
        source: include_str!("../examples/c/grammar.rs"),
        items: &[
            "int f ( int a ) { if ( a ) { return g ( a , 1 ) ; } }",
            "int a [ 2 ] = { 1 , 2 } ;",
        ],
        tail_item: "int kept(void) { return tail(N); }\n",
    },
    Subject {
        source: include_str!("../examples/toml/grammar.rs"),
        items: &[
            "a . b = [ 1 , [ 2 ] ]",
            "[ t . u ]",
            "c = { d = 1 , e = 2 }",
        ],
        tail_item: "kept = [N, true]\n",
    },
];

fn load(source: &str) -> Language {
    Loader::new().load_rust(source).unwrap()
}

/// `count` items, in each of which a token is deleted, doubled, or replaced by another token of the language.
fn damaged_items(subject: &Subject, count: usize, rng: &mut Rng) -> String {
    let tokens_of =
        |rng: &mut Rng| -> Vec<&str> { rng.choice(subject.items).unwrap().split(' ').collect() };
    let mut text = String::new();
    for _ in 0..count {
        let mut tokens = tokens_of(rng);
        let others = tokens_of(rng);
        let index = rng.usize(..tokens.len());
        match rng.usize(..3) {
            0 => drop(tokens.remove(index)),
            1 => tokens.insert(index, tokens[index]),
            _ => tokens[index] = rng.choice(others).unwrap(),
        }
        text += &tokens.join(" ");
        text.push('\n');
    }
    text
}

/// What one repair has taken.
struct Usage {
    steps: usize,
    heap: usize,
}

/// Repairs `text`, and checks that the result parses. Gives the result too.
fn measure(entry: Entry, text: &str) -> (Usage, String) {
    let mut outcome = None;
    let allocations = allocation_counter::measure(|| outcome = Some(entry.repair(text)));
    let repair = outcome.unwrap();
    assert!(entry.parse(repair.text()).is_ok());
    let usage = Usage {
        steps: repair.steps(),
        heap: allocations.bytes_max as usize,
    };
    (usage, String::from_utf8(repair.text().to_vec()).unwrap())
}

/// Checks that a text four times as long takes less than six times as much. A quadratic repair takes sixteen.
fn assert_linear(short: &Usage, long: &Usage, name: &str) {
    assert!(
        long.steps < 6 * short.steps,
        "{name}: {} steps, then {}",
        short.steps,
        long.steps
    );
    assert!(
        long.heap < 6 * short.heap,
        "{name}: {} bytes, then {}",
        short.heap,
        long.heap
    );
}

#[test]
fn the_tail_after_up_to_a_thousand_mistakes_survives_at_a_linear_cost() {
    for subject in &SUBJECTS {
        let language = load(subject.source);
        let entry = language.entries().next().unwrap();
        let tail_item = |number: usize| subject.tail_item.replace('N', &number.to_string());
        for seed in 0..2 {
            let rng = &mut Rng::with_seed(seed);
            let [_, _, short, long] = [1, 30, 250, 1000].map(|count| {
                let length = count.max(250);
                let tail: String = (0..length).map(tail_item).collect();
                let (usage, repaired) =
                    measure(entry, &(damaged_items(subject, count, rng) + &tail));
                // The first item of the tail may be read as the end of the last damaged item.
                let later: String = (1..length).map(tail_item).collect();
                let name = format!("{}, seed {seed}, {count} mistakes", entry.name());
                let lost = later
                    .lines()
                    .filter(|line| !repaired.contains(line))
                    .count();
                assert_eq!(lost, 0, "{name}");
                assert_eq!(repaired.matches("kept").count(), length, "{name}");
                usage
            });
            assert_linear(&short, &long, entry.name());
        }
    }
}

#[test]
fn one_short_text_repeated_has_a_linear_cost() {
    let template = include_str!("../examples/template/grammar.rs");
    let toml = include_str!("../examples/toml/grammar.rs");
    let python = include_str!("../examples/python/grammar.rs");
    for (source, unit) in [
        (template, "${1 1}"),
        (template, "${\""),
        (toml, "a="),
        (toml, "a=[\""),
        (python, "(:"),
        (python, "if a:\n '"),
    ] {
        let language = load(source);
        let entry = language.entries().next().unwrap();
        let [short, long] = [2500, 10_000].map(|count| measure(entry, &unit.repeat(count)).0);
        assert_linear(&short, &long, unit);
        assert!(long.heap < 256 << 20, "{unit}: {} bytes", long.heap);
    }
}
