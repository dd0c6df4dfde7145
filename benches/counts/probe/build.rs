//! Writes the SQL example with its keywords reserved.

use std::path::Path;

const SOURCE: &str = "../../../examples/sql/grammar.rs";

fn main() {
    let example = std::fs::read_to_string(SOURCE).expect("the example is there");
    let start = example.find("ll1::").expect("it has a grammar");
    let grammar = example[start..]
        .replace("#[contextual]", "#[ignore_case]")
        .replace("pub mod", "#[allow(unused)] pub mod");
    let folder = std::env::var("OUT_DIR").expect("Cargo sets it");
    std::fs::write(Path::new(&folder).join("reserved_sql.rs"), grammar)
        .expect("the folder is writable");
    println!("cargo:rerun-if-changed={SOURCE}");
}
