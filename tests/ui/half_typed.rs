ll1::grammar! {
    mod action;
    token N = r"[0-9]+";
    pub first -> usize = n:N { n. };
    pub second -> usize = n:N { n.len() };
}

ll1::grammar! {
    mod rule;
    pub first -> usize = x "a" { 1 };
    x ->
    pub second -> usize = "b" { 2 };
}

// One error for each, and everything else still exists.
fn main() {
    let _: [Result<usize, ll1::Error>; 4] = [action::first(""), action::second(""), rule::first(""), rule::second("")];
    let _ = (rule::second::tree(""), rule::Rule::x, rule::Token::B, rule::GRAMMAR);
}
