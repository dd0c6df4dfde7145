ll1::grammar! {
    #[ast]
    mod clashes;
    pub s = node:"a" if_else ifElse e;
    if_else = "b";
    ifElse = "c";
    e = #[node(S)] "d" | "e" "f";
}

ll1::grammar! {
    mod without_ast;
    pub e = #[node(One)] "1";
}

fn main() {}
