//! JSON, validated and built into one value type.

mod tokens;
mod value;
mod visitor;
mod with_chumsky;
mod with_lalrpop;
pub mod with_ll1;
mod with_logos;
mod with_peg;
mod with_pest;
mod with_serde_json;
mod with_sonic;
mod with_winnow;

use crate::inputs::Inputs;
use crate::measure::{Job, heading, job, peak_bytes, race, row};
use value::Value;

struct Peer {
    name: &'static str,
    validate: fn(&str) -> Result<(), String>,
    build: fn(&str) -> Result<Value<'_>, String>,
}

macro_rules! generic {
    ($name:literal, $module:ident) => {
        Peer { name: $name, validate: |text| $module::parse(text), build: |text| $module::parse(text) }
    };
}

/// The first is the measure of the others.
const PEERS: [Peer; 9] = [
    Peer { name: "serde_json", validate: with_serde_json::validate, build: with_serde_json::build },
    Peer { name: "**ll1**", validate: with_ll1::validate, build: with_ll1::build },
    Peer { name: "sonic-rs", validate: with_sonic::validate, build: with_sonic::build },
    generic!("logos, parser by hand", with_logos),
    generic!("winnow", with_winnow),
    generic!("peg", with_peg),
    generic!("lalrpop with logos", with_lalrpop),
    generic!("chumsky", with_chumsky),
    Peer { name: "pest", validate: with_pest::validate, build: |text| with_pest::parse(text) },
];

pub fn run(inputs: &Inputs) {
    for file in &inputs.json {
        let (path, text) = (file.path.display(), &file.text);
        let expected = with_serde_json::build(text).unwrap_or_else(|error| panic!("{path}: {error}"));
        for peer in &PEERS {
            assert!(
                (peer.build)(text).as_ref() == Ok(&expected),
                "{} builds another value from {path}",
                peer.name
            );
            assert!(
                (peer.validate)(text).is_ok() && (peer.validate)(&format!("[{text},]")).is_err(),
                "{} misjudges {path}",
                peer.name
            );
        }
        assert_eq!(peak_bytes(|| drop(with_ll1::validate(text))), 0, "validating allocates");
    }
    table("JSON, validating", inputs, |peer, text| job(move || (peer.validate)(text)));
    table("JSON, building", inputs, |peer, text| job(move || (peer.build)(text)));
}

fn table<'a>(title: &str, inputs: &'a Inputs, make: impl Fn(&'a Peer, &'a str) -> Job<'a>) {
    let times: Vec<Vec<f64>> =
        inputs.json.iter().map(|file| race(&PEERS.each_ref().map(|peer| make(peer, &file.text)))).collect();
    let names = inputs
        .json
        .iter()
        .map(|file| file.path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    heading(
        &format!("{title}: speed against serde_json"),
        &names.chain(["geometric mean".into()]).collect::<Vec<String>>(),
    );
    for (index, peer) in PEERS.iter().enumerate() {
        let ratios: Vec<f64> = times.iter().map(|times| times[0] / times[index]).collect();
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        row(
            peer.name,
            &ratios.iter().chain([&mean]).map(|ratio| format!("{ratio:.2}")).collect::<Vec<String>>(),
        );
    }
    let speeds = inputs
        .json
        .iter()
        .zip(&times)
        .map(|(file, times)| format!("{:.0}", file.text.len() as f64 / times[1] / 1e6));
    row("ll1 in MB/s", &speeds.chain([String::new()]).collect::<Vec<String>>());
}
