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

/// The system's headers use GCC's extensions unless these flags turn them off.
const PREPROCESSING: &str = r"FILE has to be preprocessed, and free of GCC's extensions:
  gcc -E -std=c11 -U__GNUC__ -D__builtin_va_list=int '-D__attribute__(x)=' \
      '-D__builtin_va_arg(a,t)=(t)(a)' '-D__builtin_offsetof(t,m)=sizeof(t)' FILE.c | c check -";

const C: Language<c::Rule> = Language {
    name: "c",
    other_commands: &[],
    remarks: PREPROCESSING,
    encoding: driver::BYTES,
    errors,
    note: note_on_extensions,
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

/// Names the likely cause of the errors in a file that needs other preprocessing.
fn note_on_extensions(text: &[u8], errors: &[ll1::Error]) -> Option<String> {
    const SIGNS: [&[u8]; 4] = [
        b"#include",
        b"__attribute__",
        b"__builtin_va_list",
        b"__extension__",
    ];

    let has = |sign: &[u8]| text.windows(sign.len()).any(|window| window == sign);
    if errors.is_empty() || !SIGNS.into_iter().any(has) {
        return None;
    }
    Some(PREPROCESSING.into())
}
