ll1::grammar! {
    mod states;
    token A = r"(a|b)*a(a|b){20}";
    pub s = A;
}

ll1::grammar! {
    mod templates;
    pub s = t<"a">;
    t<X> = X | "b" t<(X)>;
}

ll1::grammar! {
    mod nesting;
    pub s = (((((((((((((((((((((((((((((((((("a"))))))))))))))))))))))))))))))))));
}

ll1::grammar! {
    mod lookahead;
    #[lookahead(5)]
    pub s = "a";
}

fn main() {}
