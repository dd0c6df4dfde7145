ll1::grammar! {
    mod wrong_types;
    token N = r"[0-9]+";
    pub action -> i64 = n:N { n };
    pub no_action -> i64 = "(" N ")";
    pub argument -> i64 = inherits["one"];
    inherits[n: i64] -> i64 = N { n };
    pub fallible -> i64 = n:N try { n.parse::<u8>()? };
}

ll1::grammar! {
    mod unlike_alternatives;
    token NAME = r"[a-z]+";
    pub declarator -> &str = "(" n:(star NAME | NAME) ")" { n };
    star = "*";
}

fn main() {}
