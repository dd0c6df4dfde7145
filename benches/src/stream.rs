//! A gigabyte of JSON lines through a stream, against parsing each line from memory.

use crate::inputs::{self, Inputs};
use crate::json::with_ll1::json::value;
use crate::measure::{compare, job, peak_bytes};
use std::hint::black_box;

const TOTAL: usize = 1_000_000_000;

/// The count of values in `text`, which comes so many `times` over.
fn streamed(text: &str, times: usize, piece: usize) -> usize {
    let (mut stream, mut count) = (value::stream(), 0);
    for piece in (0..times)
        .flat_map(|_| text.as_bytes().chunks(piece))
        .map(Some)
        .chain([None])
    {
        match piece {
            Some(piece) => stream.push(piece),
            None => stream.finish(),
        }
        while black_box(stream.next_item().expect("the lines are valid")).is_some() {
            count += 1;
        }
    }
    count
}

pub fn run(_: &Inputs) {
    let records = inputs::json(4_000_000)
        .replace("\n    ", " ")
        .replace("\n  },", " }");
    let lines: Vec<&str> = records.lines().filter(|line| line.ends_with('}')).collect();
    let text = &(lines.join("\n") + "\n");
    let (times, count) = (TOTAL.div_ceil(text.len()), lines.len());
    let peak = peak_bytes(|| assert_eq!(streamed(text, times, 1 << 16), times * count));
    println!(
        "\n{} MB of JSON lines, in pieces of 64 KiB, take at most {} kB of heap.",
        times * text.len() / 1_000_000,
        peak / 1000
    );
    let in_pieces = |size: usize| job(move || assert_eq!(streamed(text, 1, size), count));
    let contenders = vec![
        (
            "each line from memory",
            job(|| assert!(lines.iter().all(|line| black_box(value(line)).is_ok()))),
        ),
        ("pieces of 64 KiB", in_pieces(1 << 16)),
        ("pieces of 1,500 bytes", in_pieces(1500)),
        ("pieces of one byte", in_pieces(1)),
    ];
    compare("JSON lines", text.len(), contenders);
}
