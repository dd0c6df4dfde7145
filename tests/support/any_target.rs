//! What has to hold on every target. `scripts/check-targets` runs it on others than the host.

use ll1::__private::{run, run_by_words};
use ll1::ErrorKind;

#[allow(dead_code)]
#[path = "../../examples/lua"]
mod lua {
    pub mod ast;
    pub mod grammar;
    pub mod literals;
}

use lua::grammar::lua::chunk;

fn agree<const STAY: bool, const N: usize>(ranges: [(u8, u8); N]) {
    let stays = |byte: u8| ranges.iter().any(|r| r.0 <= byte && byte <= r.1) == STAY;
    let filler = (0..=255).rev().find(|&byte| stays(byte)).unwrap();
    for probe in 0..=255 {
        for place in 0..35 {
            let mut bytes = [filler; 35];
            bytes[place] = probe;
            let expected = if stays(probe) { 35 } else { place };
            assert_eq!(run::<STAY, N>(&bytes, 0, ranges), expected);
            assert_eq!(run_by_words::<STAY, N>(&bytes, 0, ranges), expected);
        }
    }
}

#[cfg_attr(test, test)]
pub fn vectors_and_their_twin_stop_at_every_byte_in_every_place() {
    agree::<true, 1>([(b'0', b'9')]);
    agree::<true, 2>([(0, 0), (0x7E, 0x81)]);
    agree::<false, 3>([(0, 0x1F), (b'"', b'"'), (0xF0, 0xFF)]);
    agree::<false, 0>([]);
}

#[cfg_attr(test, test)]
pub fn no_nesting_overflows_the_stack() {
    for [open, close] in [
        ["{", "}"],
        ["(", ")"],
        ["f(", ")"],
        ["function() return ", " end"],
    ] {
        for depth in [20, 150, 250, 20_000] {
            let text = format!("x = {}1{}", open.repeat(depth), close.repeat(depth));
            let error = chunk(text.as_bytes()).err().map(|error| error.kind());
            assert!(
                error.is_none() && depth < 20_000
                    || error == Some(ErrorKind::TooDeep) && depth > 20
            );
        }
        // An emulator takes minutes to repair thousands of levels.
        let text = format!("= {}1{}", open.repeat(250), close.repeat(250));
        assert!(!chunk::tree(text.as_bytes()).errors().is_empty());
    }
}

#[cfg_attr(test, test)]
pub fn every_entry_works() {
    let text = b"local greeting = 'more than sixteen bytes' -- and a comment\nprint(greeting 2)";
    let mended = chunk::repair(text).text().to_vec();
    assert!(mended.ends_with(b"(greeting, 2)"));
    assert_eq!(chunk(&mended).unwrap().stats.len(), 2);
    assert_eq!(chunk::tree(&mended).errors(), []);
    assert_eq!(chunk::prefix(b"f() ?").unwrap().1, b" ?");
    assert!((0..9).all(|seed| chunk::tree(&chunk::sample(seed)).errors().is_empty()));
}
