ll1::grammar! {
    mod unknown;
    skip BLANK = " ";
    token NUMBER = r"[0-9]+";
    token NUMBER = r"[0-9]";
    pub expr = trem "+" NUMBR | "(" semicolon BLANK;
    term = "x";
    term = "y";
    pub Token = "t";
}

ll1::grammar! {
    mod arguments;
    state out: String;
    pub s = rest | "a" plain[1] | "b" rest[@span] | "c" out:plain | "d" list | "e" plain<s> | "f" list<("x" { 1 })>;
    pub hidden -> (&str, &str) = x:plain { drop(x) } x:plain { drop(x) } "c";
    rest[n: u8, n: u8] = "r";
    plain = "p";
    pub list<E> -> Vec<E> = E ++ ",";
}

ll1::grammar! {
    mod no_start;
    s = "a";
}

ll1::grammar! {
    pub s = "a";
}

fn main() {}
