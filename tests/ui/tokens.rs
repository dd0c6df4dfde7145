ll1::grammar! {
    mod tie;
    token LOW = r"[0-3]";
    token LOWER = r"[0-2]";
    pub s = LOW LOWER;
}

ll1::grammar! {
    mod patterns;
    token A = r"a*";
    skip r"\s*";
    token OPEN = r"[a-z";
    token WORD = r"\bif\b";
    token NEVER = r"[^\s\S]";
    token EMPTY = "";
    token r"[0-9]";
    token TWO = "a" | "b";
    pub s = A OPEN WORD NEVER b"\xFF";
}

ll1::grammar! {
    mod modes;
    #[push(strnig)]
    token QUOTE = "'";
    mode string { QUOET; rule = "x"; "y", "y"; }
    pub s = QUOTE;
}

ll1::grammar! {
    mod no_mode;
    #[pop]
    token A = "a";
    pub s = A;
}

enum Tok { Num(i64), Plus }

ll1::grammar! {
    mod external;
    extern token Tok { NUM(i64) = Tok::Plus, "+" = Tok::Plus, "+" = Tok::Plus, BROKEN }
    token OWN = "o";
    pub s = NUM "-" @text;
}

ll1::grammar! {
    mod behind_a_common_start;
    skip " ";
    token ID = r"[a-z]+";
    token PATH = r"[a-z/]+";
    pub s = "import" PATH ";" | "import" ID "from" PATH ";";
}

fn main() {}
