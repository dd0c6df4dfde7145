//! What contextual keywords and lookahead without limit cost.

use crate::inputs::Inputs;
use crate::languages::sql_parser::script;
use crate::measure::{Job, heading, job, race, row};

mod reserved {
    include!(concat!(env!("OUT_DIR"), "/reserved_sql.rs"));
}

ll1::grammar! {
    mod arrows;
    token NAME = r"[a-z]+";
    pub list = expr ++ ";";
    #[lookahead(*)]
    expr = "(" expr ** "," ")" "=>" expr | "(" expr ++ "," ")" | NAME;
}

type Accepts = fn(&str) -> bool;

fn accepting(accepts: Accepts, text: &str) -> Job<'_> {
    job(move || assert!(accepts(text)))
}

pub fn keywords(inputs: &Inputs) {
    let texts = inputs
        .sql
        .iter()
        .map(|file| file.text.as_str())
        .filter(|text| script(text).is_ok() && reserved::sql::script(text).is_ok());
    let text: String = texts
        .map(|text| format!("{text}\n;\n"))
        .filter(|text| script(&format!("{text}select")).is_err())
        .collect();
    let tenfold = text.repeat(10);
    let ways: [(&str, [Accepts; 2]); 2] = [
        (
            "typed parser",
            [
                |text| script(text).is_ok(),
                |text| reserved::sql::script(text).is_ok(),
            ],
        ),
        (
            "tree",
            [
                |text| script::tree(text).errors().is_empty(),
                |text| reserved::sql::script::tree(text).errors().is_empty(),
            ],
        ),
    ];
    heading(
        &format!(
            "SQL, {} kB that need no keyword as a name",
            text.len() / 1000
        ),
        &[
            "MB/s",
            "time, against reserved keywords",
            "time for ten times the input",
        ],
    );
    for (name, [contextual, reserved]) in ways {
        let times = race(&[
            accepting(contextual, &text),
            accepting(reserved, &text),
            accepting(contextual, &tenfold),
        ]);
        row(
            name,
            &[
                format!("{:.0}", text.len() as f64 / times[0] / 1e6),
                format!("{:.2}", times[0] / times[1]),
                format!("{:.1}", times[2] / times[0]),
            ],
        );
    }
}

pub fn lookahead(_: &Inputs) {
    let nested = |depth: usize| {
        vec![format!("{}a{}", "(".repeat(depth), ")".repeat(depth)); 50_000 / depth].join(";")
    };
    let far = |bytes: usize| format!("({}a)", "a,".repeat(bytes / 2));
    let cases = [
        ("nested 10 deep", nested(10)),
        ("nested 50 deep", nested(50)),
        ("nested 200 deep", nested(200)),
        ("10 kB ahead", far(10_000)),
        ("100 kB ahead", far(100_000)),
        ("1 MB ahead", far(1_000_000)),
    ];
    let ways: [Accepts; 2] = [
        |text| arrows::list(text).is_ok(),
        |text| arrows::list::tree(text).errors().is_empty(),
    ];
    let jobs: Vec<Job<'_>> = cases
        .iter()
        .flat_map(|case| ways.map(|way| accepting(way, &case.1)))
        .collect();
    heading(
        "`#[lookahead(*)]`: nanoseconds for each byte",
        &["typed parser", "tree"],
    );
    for ((name, text), times) in cases.iter().zip(race(&jobs).chunks(2)) {
        row(
            name,
            &[0, 1].map(|way| format!("{:.0}", 1e9 * times[way] / text.len() as f64)),
        );
    }
}
