//! Tools for preprocessed C11, all from one grammar.

#[path = "../common/driver.rs"]
mod driver;
mod grammar;
#[path = "../common/io.rs"]
mod io;
mod scopes;

use driver::Language;
use grammar::c::{self, translation_unit};
use std::ffi::OsString;

const C: Language<c::Rule> = Language {
    name: "c",
    other_commands: &[],
    decode: |bytes| Ok(bytes),
    errors,
    tree: translation_unit::tree,
    repair: translation_unit::repair,
};

fn main() -> std::process::ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    io::exit(C.run(&arguments))
}

/// Only the typed parser knows the typedef names, so it gives the verdict and the first error. `repair` takes
/// each name for whatever fits, and finds the errors after that.
fn errors(text: &[u8]) -> Vec<ll1::Error> {
    let Err(first) = translation_unit(text, &mut scopes::Scopes::default()) else {
        return Vec::new();
    };
    let mut errors = translation_unit::repair(text).errors().to_vec();
    let is_on_its_line = |error: &ll1::Error| error.line() == first.line();
    if !errors.first().is_some_and(is_on_its_line) {
        errors.insert(0, first);
    }
    errors
}
