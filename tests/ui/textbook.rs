ll1::grammar! {
    mod case_7;
    token INT = r"[0-9]+";
    pub E = E "+" T | E "-" T | T;
    T = T "*" F | T "/" F | F;
    F = INT | "(" E ")";
}

ll1::grammar! {
    mod case_8;
    token INT = r"[0-9]+";
    pub expr = term "+" expr | term;
    term = INT;
}

ll1::grammar! {
    mod case_9;
    pub S = "i" E "t" S | "i" E "t" S "e" S | "a";
    E = "b";
}

ll1::grammar! {
    mod case_9_factored;
    #[left_factor]
    pub S = "i" E "t" S | "i" E "t" S "e" S | "a";
    E = "b";
}

ll1::grammar! {
    mod case_10;
    pub S = A "a" | "b";
    A = A "c" | S "d" | ();
}

ll1::grammar! {
    mod case_10_rewritten;
    pub S = A "a" | "b";
    #[left_recursive]
    A = A "c" | S "d" | ();
}

ll1::grammar! {
    mod case_11;
    pub A = B "x" | "y";
    B = A "z";
}

ll1::grammar! {
    mod case_12;
    skip " ";
    token id = r"[a-z]+";
    pub prog = (func | var)*;
    func = type id "(" ")" block;
    var = type id ";";
    type = "int" | "void";
    block = "{" "}";
}

ll1::grammar! {
    mod case_13;
    skip " ";
    pub stmt
        = "id" ":=" "expr"
        | "if" "expr" "then" stmt
        | "if" "expr" "then" stmt "else" stmt
        | "while" "expr" "do" stmt
        | "begin" opt "end";
    opt = list | ();
    list = list ";" stmt | stmt;
}

ll1::grammar! {
    mod case_14;
    pub expr = term "+" term;
    term = factor "/" factor;
    factor = "(" expr ")";
}

fn main() {}
