//! What repairing a damaged Lua file costs, against the tree of the clean one.

use crate::inputs::Inputs;
use crate::languages::lua_parser::{Token, chunk};
use crate::measure::{heading, median, row, seconds};

/// A token deleted, inserted or replaced, so that the text no longer parses.
fn damage(text: &[u8], rng: &mut fastrand::Rng) -> Option<Vec<u8>> {
    const STRAY: [&str; 12] = [
        "(", ")", "{", "}", ",", "=", ".", "end", "then", "local", "x", "1",
    ];
    let spans: Vec<ll1::Span> = Token::scan(text).flatten().map(|token| token.1).collect();
    let mut attempt = || {
        let (span, stray) = (*rng.choice(&spans)?, format!(" {} ", rng.choice(STRAY)?));
        let (end, new) = rng.choice([
            (span.end(), " "),
            (span.start(), &stray),
            (span.end(), &stray),
        ])?;
        Some([&text[..span.start()], new.as_bytes(), &text[end..]].concat())
    };
    (0..20)
        .filter_map(|_| attempt())
        .find(|damaged| chunk(damaged).is_err())
}

pub fn run(inputs: &Inputs) {
    type Tool = fn(&[u8]) -> usize;
    let (repair, tree): (Tool, Tool) = (
        |text| chunk::repair(text).errors().len(),
        |text| chunk::tree(text).errors().len(),
    );
    let time = |tool: Tool, text: &[u8]| seconds(|| _ = std::hint::black_box(tool(text)));
    let mut rng = fastrand::Rng::with_seed(1);
    let clean = inputs
        .lua
        .iter()
        .map(|file| file.text.as_bytes())
        .filter(|text| chunk(text).is_ok());
    let mut pairs: Vec<(&[u8], Vec<u8>)> = clean.map(|text| (text, text.to_vec())).collect();
    let columns = [
        "`repair`, median file",
        "all files",
        "slowest file",
        "`tree`, median file",
        "all files",
        "slowest file",
    ];
    heading("Damaged Lua: cost against the clean file's tree", &columns);
    for name in ["one mistake", "two mistakes"] {
        pairs = pairs
            .into_iter()
            .filter_map(|(clean, damaged)| Some((clean, damage(&damaged, &mut rng)?)))
            .collect();
        let ratios = |tool: Tool| {
            // A round goes through all files, so that the processor cannot learn one by heart.
            let round = |_| {
                pairs
                    .iter()
                    .map(|(clean, damaged)| [time(tool, damaged), time(tree, clean)])
                    .collect()
            };
            let rounds: Vec<Vec<[f64; 2]>> = (0..9).map(round).collect();
            let of_file = |file: usize| {
                [0, 1].map(|side| median(rounds.iter().map(|round| round[file][side]).collect()))
            };
            let times: Vec<[f64; 2]> = (0..pairs.len()).map(of_file).collect();
            let total = |side: usize| times.iter().map(|time| time[side]).sum::<f64>();
            // The slowest is the nearest to both 30 times its tree and 5 ms.
            let excess = |time: &&[f64; 2]| time[0] / (30.0 * time[1]).max(0.005);
            let slowest = times
                .iter()
                .max_by(|a, b| excess(a).total_cmp(&excess(b)))
                .unwrap_or(&[0.0, 1.0]);
            let middle = median(times.iter().map(|time| time[0] / time[1]).collect());
            [
                format!("{middle:.2}"),
                format!("{:.2}", total(0) / total(1)),
                format!(
                    "{:.0}, or {:.1} ms",
                    slowest[0] / slowest[1],
                    1e3 * slowest[0]
                ),
            ]
        };
        row(name, &[ratios(repair), ratios(tree)].concat());
    }
}
