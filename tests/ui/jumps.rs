ll1::grammar! {
    mod jumps;
    token N = r"[0-9]";
    pub list -> Vec<&str> = (n:N { if n == "0" { continue; } n }) ++ ",";
    pub first = (N { break; })*;
}

ll1::grammar! {
    mod question_mark;
    token N = r"[0-9]";
    pub number -> u8 = n:N { n.parse()? };
}

ll1::grammar! {
    mod argument;
    num<T> = "1";
    pub b = num<nosuchrule>;
}

ll1::grammar! {
    mod without_end;
    token ID =
    pub names = name+;
    name = ID;
}

fn main() {}
