ll1::grammar! {
    mod g;
    pub a ::= "a";
    b -> "b" a;
    c : "c";
    d = 'x';
    e = ["x"];
    f = [a];
    g = "x" / "y";
    h = "x"
    i = r"[0-9]+";
    j = "x" => { 1 };
    k = "x" ~ "y";
    l = !"x";
    m = "";
    rule n() = "x";
    pub token O = "o";
    state out;
    p = a [b];
}

ll1::grammar! {
    mod braces { pub a = "a"; }
}

fn main() {}
