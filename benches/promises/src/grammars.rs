//! The grammars of the cases. None raises `#[max_work]`.

// Only some entries of each example are measured.
#![allow(dead_code)]

#[path = "../../../examples/c"]
pub mod c {
    pub mod grammar;
    pub mod scopes;
}
#[path = "../../../examples/python/grammar.rs"]
pub mod python;
#[path = "../../../examples/sql/grammar.rs"]
pub mod sql;
#[path = "../../../examples/template/grammar.rs"]
pub mod template;
#[path = "../../../examples/toml"]
pub mod toml {
    pub mod grammar;
    pub mod scalars;
    pub mod table;
}

ll1::grammar! {
    #[lookahead(*)]
    pub mod batches;
    skip " ";
    token ID = r"[a-z]+";
    pub file = batch*;
    batch = statement+ "go"*;
    statement = "select" ID ";"?;
}

ll1::grammar! {
    #[lookahead(*)]
    pub mod lists;
    pub s = list+ ";";
    list = item+;
    item = "x"+;
}

ll1::grammar! {
    #[lookahead(*)]
    pub mod phrases;
    skip " ";
    token ID = r"[a-z]+";
    pub text = phrase* ".";
    phrase = ID+;
}

ll1::grammar! {
    #[lookahead(*)] #[max_depth = 1000000]
    pub mod chain;
    pub p = s "!" | t;
    s = "a" s | "x";
    t = "a" t | "a" s "?" | "x";
}

ll1::grammar! {
    #[lookahead(*)]
    pub mod elements;
    pub document = element*;
    element = "<a>" (element* "</a>")?;
}

ll1::grammar! {
    #[lookahead(*)]
    pub mod emphasis;
    pub text = inline* ++ ";";
    inline = "*" inline+ "*" | "t" | "*";
}

ll1::grammar! {
    #[lookahead(*)]
    pub mod counted;
    state count: usize;
    skip " ";
    token ID = r"[a-z]+";
    #[when(*count == usize::MAX)]
    token TYPE = r"[a-z]+";
    pub s = item* "!" | item* "?" | TYPE;
    item = ID ID? "," { *count += 1 };
}

ll1::grammar! {
    pub mod pairs;
    skip " ";
    token ID = r"[a-z]+";
    #[when(@text.len() == 3)]
    token PAIR = r"[a-z]+\.[a-z]+";
    pub s = (PAIR "!"? | ID | ".")*;
}

ll1::grammar! {
    #[lookahead(*)]
    pub mod generics;
    skip " ";
    token ID = r"[a-z]+";
    pub list = "[" comparison ** "," "]";
    comparison = term ("<" term)?;
    term = ID ("<" type ++ "," ">")?;
    type = ID ("<" type ++ "," ">")?;
}

ll1::grammar! {
    pub mod strings;
    skip " ";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\n])*""#;
    pub item = STRING;
}

ll1::grammar! {
    pub mod notes;
    skip r"[ \n]";
    token ID = r"[a-z]+";
    #[contextual]
    token REST = r"[^ \n].*";
    pub item = ID ";" | "#" ":" REST;
}

ll1::grammar! {
    pub mod units;
    skip " ";
    token ID = r"[a-z]+";
    #[when(@text.len() == 2)]
    token UNIT = r"[a-z]+[0-9]?";
    pub item = ID UNIT*;
}

ll1::grammar! {
    pub mod numbers;
    skip " ";
    token NUM = r"[0-9]+";
    pub list = "[" NUM ** "," "]";
}
