//! JSON, validated and built into one value type.

mod tokens;
mod value;
mod variants;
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

use crate::inputs::{File, Inputs};
use crate::measure::{Job, heading, job, peak_bytes, race, row};
use std::cell::RefCell;
use std::hint::black_box;
use value::Value;

struct Peer {
    name: &'static str,
    validate: fn(&str) -> Result<(), String>,
    build: fn(&str) -> Result<Value<'_>, String>,
}

macro_rules! generic {
    ($name:literal, $module:ident) => {
        Peer {
            name: $name,
            validate: |text| $module::parse(text),
            build: |text| $module::parse(text),
        }
    };
}

/// The first is the measure of the others.
static PEERS: [Peer; 9] = [
    Peer {
        name: "serde_json",
        validate: with_serde_json::validate,
        build: with_serde_json::build,
    },
    Peer {
        name: "**ll1**",
        validate: with_ll1::validate,
        build: with_ll1::build,
    },
    Peer {
        name: "sonic-rs",
        validate: with_sonic::validate,
        build: with_sonic::build,
    },
    generic!("logos, parser by hand", with_logos),
    generic!("winnow", with_winnow),
    generic!("peg", with_peg),
    generic!("lalrpop with logos", with_lalrpop),
    generic!("chumsky", with_chumsky),
    Peer {
        name: "pest",
        validate: with_pest::validate,
        build: |text| with_pest::parse(text),
    },
];

pub fn run(inputs: &Inputs) {
    for file in &inputs.json {
        let (path, text) = (file.path.display(), &file.text);
        let expected =
            with_serde_json::build(text).unwrap_or_else(|error| panic!("{path}: {error}"));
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
        assert!(
            variants::plain::value(text) == Ok(expected),
            "the plain action builds another value from {path}"
        );
        assert_eq!(
            peak_bytes(|| drop(with_ll1::validate(text))),
            0,
            "validating allocates"
        );
    }

    let validating = PEERS.each_ref().map(|peer| way(peer.name, peer.validate));
    table("JSON, validating", inputs, validating.into());
    let mut building: Vec<Way> = PEERS
        .iter()
        .map(|peer| {
            (
                peer.name,
                Box::new(|text: &str| (peer.build)(text).is_ok()) as _,
            )
        })
        .collect();
    building.insert(
        2,
        way("**ll1**, plain action", |text| {
            variants::plain::value(text).map(|value| drop(black_box(value)))
        }),
    );
    table("JSON, building", inputs, building);
}

/// The same files, by grammars that allow more.
pub fn grammars(inputs: &Inputs) {
    let ways = vec![
        way("the plain grammar", with_ll1::json::valid),
        way("bare keys", variants::bare_keys::valid),
        way(
            "bare Unicode keys, `\\s` and comments",
            variants::relaxed::valid,
        ),
    ];
    table("JSON, validating", inputs, ways);
}

pub fn trees(inputs: &Inputs) {
    // simd-json writes to its input, and advises to keep its buffers.
    let room = RefCell::new((Vec::new(), simd_json::Buffers::default()));
    let tape = move |text: &str| {
        let (bytes, buffers) = &mut *room.borrow_mut();
        text.as_bytes().clone_into(bytes);
        black_box(simd_json::to_tape_with_buffers(bytes, buffers)).is_ok()
    };
    let ways: Vec<Way> = vec![
        (
            "ll1's tree",
            Box::new(|text| {
                black_box(with_ll1::json::valid::tree(text))
                    .errors()
                    .is_empty()
            }),
        ),
        ("simd-json's tape", Box::new(tape)),
        way("sonic-rs's `Value`", |text| {
            sonic_rs::from_str::<sonic_rs::Value>(text)
        }),
    ];
    table("JSON, trees", inputs, ways);
}

/// A name, and whether it accepts a text.
type Way = (&'static str, Box<dyn Fn(&str) -> bool>);

fn way<T, E>(name: &'static str, parse: impl Fn(&str) -> Result<T, E> + 'static) -> Way {
    (name, Box::new(move |text| black_box(parse(text)).is_ok()))
}

fn table(title: &str, inputs: &Inputs, ways: Vec<Way>) {
    let of_file = |file: &File| {
        race(
            &ways
                .iter()
                .map(|way| job(|| assert!(way.1(&file.text))))
                .collect::<Vec<Job<'_>>>(),
        )
    };
    let times: Vec<Vec<f64>> = inputs.json.iter().map(of_file).collect();
    let names = inputs.json.iter().map(|file| {
        file.path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    });
    heading(
        &format!("{title}: speed against {}", ways[0].0),
        &names
            .chain(["geometric mean".into()])
            .collect::<Vec<String>>(),
    );
    for (index, (name, _)) in ways.iter().enumerate().skip(1) {
        let ratios: Vec<f64> = times.iter().map(|times| times[0] / times[index]).collect();
        let mean = ratios
            .iter()
            .product::<f64>()
            .powf(1.0 / ratios.len() as f64);
        row(
            name,
            &ratios
                .iter()
                .chain([&mean])
                .map(|ratio| format!("{ratio:.2}"))
                .collect::<Vec<String>>(),
        );
    }
    let speeds = inputs
        .json
        .iter()
        .zip(&times)
        .map(|(file, times)| format!("{:.0}", file.text.len() as f64 / times[0] / 1e6));
    row(
        &format!("{} in MB/s", ways[0].0),
        &speeds.chain([String::new()]).collect::<Vec<String>>(),
    );
}
