#![deny(warnings)]

ll1::grammar! {
    mod g;
    token SPARE = r"[0-9]";
    token ONLY_IF = r"if";
    mode never { "x"; }
    #[left_recursive]
    #[left_factor]
    #[lookahead(2)]
    pub s = #[greedy] "a"? "if" ONLY_IF "x" unread:"b" { 1 };
    spare = "c";
    #[allow(unused)]
    allowed = "d";
    template<X> = X;
}

ll1::grammar! {
    mod forgotten_r;
    skip "[ \t]+";
    token DIGIT = "[0-9]";
    token WORD = "\\w+";
    token POINTERS = "[]*";
    pub s = DIGIT WORD POINTERS;
}

fn main() {}
