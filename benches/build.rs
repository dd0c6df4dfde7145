fn main() {
    lalrpop::process_src().expect("the lalrpop grammar is valid");
    lelwel::build("src/lua/lelwel/lua.llw");
    println!("cargo:rerun-if-changed=src/json/lalrpop_grammar.lalrpop");
}
