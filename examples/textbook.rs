//! Prints the sets, tables, rewrites and traces of the classic grammars of predictive parsing
//! (Aho, Lam, Sethi and Ullman, "Compilers", chapters 2 and 4).

// The compiler takes a lone Greek letter for a mistake. `()` means the same as `ε`.
#![allow(mixed_script_confusables)]

#[path = "common/io.rs"]
mod io;

ll1::grammar! {
    mod expressions;
    token INT = r"[0-9]+";
    pub E = T Q;
    Q = "+" T Q | "-" T Q | ε;
    T = F R;
    R = "*" F R | "/" F R | ε;
    F = INT | "(" E ")";
}

ll1::grammar! {
    mod letters;
    pub S = A "b" | B "c";
    A = D "f" | C A;
    B = "g" A | "e";
    C = "d" C | "c";
    D = "h" | "i";
}

ll1::analyze! {
    mod nullable;
    S = A B C "d";
    A = "e" | "f" | ε;
    B = "g" | "h" | ε;
    C = "p" | "q";
}

ll1::analyze! {
    mod pascal;
    type = simple | "↑" "id" | "array" "[" simple "]" "of" type;
    simple = "integer" | "char" | "num" "dotdot" "num";
}

ll1::grammar! {
    mod statements;
    skip " ";
    pub stmt = "expr" ";" | "if" "(" "expr" ")" stmt | "for" "(" optexpr ";" optexpr ";" optexpr ")" stmt | "other";
    optexpr = ε | "expr";
}

ll1::analyze! {
    #[left_recursive]
    mod left_recursive;
    token INT = r"[0-9]+";
    E = E "+" T | E "-" T | T;
    T = T "*" F | T "/" F | F;
    F = INT | "(" E ")";
}

ll1::analyze! {
    mod dangling_else;
    #[left_factor]
    S = "i" E "t" S | "i" E "t" S "e" S | "a";
    E = "b";
}

ll1::analyze! {
    mod indirect;
    S = A "a" | "b";
    #[left_recursive]
    A = A "c" | S "d" | ε;
}

fn main() -> std::process::ExitCode {
    let traced = |text: &str, trace: ll1::Trace| {
        format!(
            "\nParsing {text}\n{trace}\n{}\n",
            trace.derivation().collect::<Vec<String>>().join("\n⇒ ")
        )
    };
    let rewritten = |grammar: ll1::Grammar| {
        format!(
            "\nRewritten\n{}\n{}",
            grammar.rewritten().to_ebnf(),
            grammar.rewritten()
        )
    };
    let for_loop = "for ( ; expr ; expr ) other";
    let chapters = [
        (
            "Expressions",
            expressions::GRAMMAR,
            traced("1+2*3", expressions::E::trace("1+2*3")),
        ),
        (
            "FIRST through several rules",
            letters::GRAMMAR,
            traced("gchfc", letters::S::trace("gchfc")),
        ),
        (
            "FIRST through nullable rules",
            nullable::GRAMMAR,
            String::new(),
        ),
        ("Pascal types", pascal::GRAMMAR, String::new()),
        (
            "Statements",
            statements::GRAMMAR,
            traced(for_loop, statements::stmt::trace(for_loop)),
        ),
        (
            "Left recursion",
            left_recursive::GRAMMAR,
            rewritten(left_recursive::GRAMMAR),
        ),
        (
            "A common prefix, and the dangling else",
            dangling_else::GRAMMAR,
            rewritten(dangling_else::GRAMMAR),
        ),
        (
            "Indirect left recursion",
            indirect::GRAMMAR,
            rewritten(indirect::GRAMMAR),
        ),
    ];
    io::exit(io::print(|out| {
        chapters.iter().try_for_each(|(title, grammar, more)| {
            writeln!(out, "═══ {title} ═══\n\n{grammar}{more}")
        })
    }))
}
