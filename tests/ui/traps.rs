#![deny(warnings)]

ll1::grammar! {
    #[left_recursive]
    #[lookahead(*)]
    mod operators;
    token N = r"[0-9]";
    pub e = add | mul | N;
    add = e "+" e;
    mul = e "*" e;
}

ll1::grammar! {
    #[lookahead(*)]
    mod line_break;
    skip r" |\n";
    #[contextual] token NL = "\n";
    pub s = (block | statement)*;
    block = "{" "}";
    statement = ("{" "}" | "x") (NL | ";");
}

ll1::grammar! {
    mod brackets;
    #[not_inside("(" ")")]
    indentation NEWLINE, INDENT, DEDENT;
    pub line = "x" ("(" line* ")")? NEWLINE;
}

ll1::grammar! {
    mod weak_prefix;
    pub s = #[level(3)] e "=" "x";
    e = #[prefix(1)] "not" e | #[left(2)] e "=" e | "x";
}

ll1::grammar! {
    #[lookahead(*)]
    mod optional_end;
    pub s = "for" e "{" "}";
    e = #[nonassoc(1)] e ".." e? | "{" "}" | "x";
}

ll1::grammar! {
    mod quotes;
    #[push(string)] "'";
    mode string { token TEXT = r"[^']+"; #[pop] "'"; }
    pub s = "'" TEXT "'";
}

fn main() {}
