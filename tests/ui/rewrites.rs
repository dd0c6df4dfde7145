ll1::grammar! {
    mod two_actions;
    #[left_factor]
    pub s = "a" { one() } "b"* "c" | "a" { two() } "b"* "d";
}

ll1::grammar! {
    mod unbounded;
    #[left_factor]
    pub s = a | b;
    a = "(" a ")" | "x";
    b = "(" b "]" | "y";
}

ll1::grammar! {
    #[left_recursive]
    mod left_recursion;
    pub changed[depth: u32] = changed[depth + 1] "a" | "b";
    pub early = { println!("in") } early "a" | "b" { println!("out") };
    pub cycle = cycle | "a";
}

ll1::grammar! {
    #[left_factor]
    mod factoring;
    pub name[x: u8] = inner | "a"* "c" { drop(x) };
    inner = "a"* "b" { x() };
    pub inside = "[" (inside | "[" "x"* "y")* "x"* "]";
}

ll1::grammar! {
    mod operators;
    pub shape = #[left(1)] "-" shape | "x";
    pub unmarked = #[left(1)] unmarked "+" unmarked | unmarked "!" | "x";
    pub mixed = #[left(1)] mixed "+" mixed | #[right(1)] mixed "^" mixed | "x";
    pub early = #[left(1)] { start() } early "+" early | "x";
    pub changed[n: u8] = #[postfix(1)] changed[n + 1] "!" | "x";
    #[left_recursive]
    pub through = #[left(1)] through "+" through | call | "x";
    call = through "(" ")";
}

fn main() {}
