use std::path::Path;

fn main() {
    lalrpop::process_src().expect("the lalrpop grammar is valid");
    lelwel::build("src/lua/lelwel/lua.llw");
    println!("cargo:rerun-if-changed=src/json/lalrpop_grammar.lalrpop");
    write_reserved_sql();
}

/// The SQL example with its keywords reserved.
fn write_reserved_sql() {
    const SOURCE: &str = "../examples/sql/grammar.rs";
    let grammar = std::fs::read_to_string(SOURCE).expect("the example is there");
    let grammar = grammar[grammar.find("ll1::").expect("it has a grammar")..]
        .replace("#[contextual]", "#[ignore_case]")
        .replace("pub mod", "#[allow(unused)] pub mod");
    let folder = std::env::var("OUT_DIR").expect("Cargo sets it");
    std::fs::write(Path::new(&folder).join("reserved_sql.rs"), grammar)
        .expect("the folder is writable");
    println!("cargo:rerun-if-changed={SOURCE}");
}
