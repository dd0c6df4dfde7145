//! The texts that the jobs run on.

use crate::inputs::{self, File};
use crate::probe::{Pack, Probe};

/// What a job has to say of a text, for the text to be measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Accepted,
    Refused,
}

/// A job of one build.
#[derive(Clone, Copy)]
pub struct Contender<'a> {
    pub probe: &'a Probe,
    pub job: &'a str,
}

/// The `texts` of which every contender gives the `wanted` verdict. It is an error if two
/// contenders disagree on a text.
pub fn select(
    title: &str,
    texts: &[String],
    wanted: Verdict,
    contenders: [Contender<'_>; 2],
) -> Result<Pack, String> {
    let all = Pack::new(title, texts);
    let [first, second] = contenders.map(|contender| contender.probe.run(contender.job, &all, 1));
    let mut selected = Vec::new();
    for ((text, first), second) in texts.iter().zip(first?).zip(second?) {
        if first.is_accepted != second.is_accepted {
            let start: String = text.chars().take(200).collect();
            return Err(format!("{title}: the builds disagree on {start:?}"));
        }
        if first.is_accepted == (wanted == Verdict::Accepted) {
            selected.push(text.clone());
        }
    }
    Ok(Pack::new(title, &selected))
}

/// The texts of `files`, except those that a [`Pack`] cannot hold.
pub fn of_files(files: &[File]) -> Vec<String> {
    let texts = files.iter().map(|file| file.text.clone());
    texts.filter(|text| !text.contains('\0')).collect()
}

/// One script, of those SQL `texts` that `judge` accepts and that leave no comment open.
pub fn as_one_script(texts: &[String], judge: Contender<'_>) -> Result<Vec<String>, String> {
    let verdicts_with = |ending: &str| {
        let ended: Vec<String> = texts.iter().map(|text| text.clone() + ending).collect();
        judge.probe.run(judge.job, &Pack::new("ended", &ended), 1)
    };
    let with_semicolon = verdicts_with("\n;\n")?;
    let with_error = verdicts_with("\n;\n(")?;
    let mut script = String::new();
    for (index, text) in texts.iter().enumerate() {
        if with_semicolon[index].is_accepted && !with_error[index].is_accepted {
            script += text;
            script += "\n;\n";
        }
    }
    Ok(vec![script])
}

/// Made-up JSON lines, as one text of about `size` bytes.
pub fn json_lines(size: usize) -> Vec<String> {
    let records = inputs::json(size)
        .replace("\n    ", " ")
        .replace("\n  },", " }");
    let lines: Vec<&str> = records.lines().filter(|line| line.ends_with('}')).collect();
    vec![lines.join("\n") + "\n"]
}

/// Each Lua text, with a sign deleted, or with a stray token before that sign or in its place.
pub fn damaged_lua(texts: &[String]) -> Vec<String> {
    const SIGNS: [char; 6] = ['(', ')', '{', '}', ',', '='];
    const STRAY: [&str; 9] = ["(", ")", "{", ",", "=", "end", "then", "local", "x"];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut damaged = Vec::new();
    for text in texts {
        let places: Vec<usize> = text.match_indices(SIGNS).map(|(at, _)| at).collect();
        let Some(at) = rng.choice(places) else {
            continue;
        };
        let stray = STRAY[rng.usize(..STRAY.len())];
        let before = &text[..at];
        damaged.push(match rng.u8(..3) {
            0 => format!("{before} {}", &text[at + 1..]),
            1 => format!("{before} {stray} {}", &text[at..]),
            _ => format!("{before} {stray} {}", &text[at + 1..]),
        });
    }
    damaged
}

/// About 20 kB of tuples for the grammar of arrow functions, each nested `depth` deep.
pub fn nested_tuples(depth: usize) -> Vec<String> {
    let tuple = format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    vec![vec![tuple; 10_000 / depth].join(";")]
}

/// One tuple of about `size` bytes, which is told from an arrow function only at its end.
pub fn long_tuple(size: usize) -> Vec<String> {
    vec![format!("({}a)", "a,".repeat(size / 2))]
}
