ll1::grammar! {
    mod dangling_else;
    skip " ";
    token expr = r"[a-z]";
    pub stmt = "if" "(" expr ")" stmt ("else" stmt)? | "other";
}

ll1::grammar! {
    mod repetition;
    skip " ";
    token NAME = r"[a-z]+";
    pub parameters = "(" names ("," "...")? ")";
    names = NAME ++ ",";
}

ll1::grammar! {
    mod empty_alternative;
    pub s = "x" outer "a";
    outer = "y" inner;
    inner = "a" "a" "a" "a" "a" | ();
}

ll1::grammar! {
    mod two_empty;
    pub s = (a | b) "x";
    a = "a"?;
    b = "b"*;
    pub t = ("a"?)?;
}

ll1::grammar! {
    mod ambiguous_operators;
    token N = r"[0-9]+";
    pub e = e "+" e | e "*" e | "-" e | N;
}

ll1::grammar! {
    mod many_tokens;
    pub s = letter "1" | letter "2" | letter "3";
    letter = "a" | "b" | "c" | "d" | "e" | "f" | "g";
}

ll1::grammar! {
    mod lookahead_too_short;
    #[lookahead(2)]
    pub s = "a" "b" "c" | "a" "b" "d";
}

ll1::grammar! {
    mod empty_repetition;
    pub s = item* "end";
    item = "a"?;
}

ll1::grammar! {
    mod starved;
    pub s = #[greedy] "a"* "a";
    pub t = #[greedy] "b"* ("b" | "c");
}

ll1::grammar! {
    mod stray_question_mark;
    pub s = "1" name "x" | "2" pair | "3" (name | "!") "?" | "4" (name | ()) ".";
    pair = (name | ",") ",";
    name = "x"?;
}

ll1::grammar! {
    mod deep_precedence;
    pub e1 = e2 ++ "1"; e2 = e3 ++ "2"; e3 = e4 ++ "3"; e4 = e5 ++ "4"; e5 = e6 ++ "5"; e6 = e7 ++ "6";
    e7 = e8 ++ "7"; e8 = e9 ++ "8"; e9 = e10 ++ "9"; e10 = e11 ++ "+"; e11 = e12 ++ "-"; e12 = e13 ++ "*";
    e13 = "x" "1"? | "(" e1 ")";
}

fn main() {}
