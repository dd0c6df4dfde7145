//! Prints the sets, tables, rewrites and traces of the classic grammars of predictive parsing
//! (Aho, Lam, Sethi and Ullman, "Compilers", chapters 2 and 4).

// The compiler takes a lone Greek letter for a mistake. `()` means the same as `ε`.
#![allow(mixed_script_confusables)]

#[path = "common/io.rs"]
mod io;

use std::io::Write;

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
    io::exit(io::print(print_chapters))
}

fn print_chapters(out: &mut dyn Write) -> std::io::Result<()> {
    let text = "1+2*3";
    let steps = traced(text, expressions::E::trace(text));
    chapter(out, "Expressions", expressions::GRAMMAR, &steps)?;

    let text = "gchfc";
    let steps = traced(text, letters::S::trace(text));
    chapter(out, "FIRST through several rules", letters::GRAMMAR, &steps)?;

    chapter(out, "FIRST through nullable rules", nullable::GRAMMAR, "")?;
    chapter(out, "Pascal types", pascal::GRAMMAR, "")?;

    let text = "for ( ; expr ; expr ) other";
    let steps = traced(text, statements::stmt::trace(text));
    chapter(out, "Statements", statements::GRAMMAR, &steps)?;

    for (title, grammar) in [
        ("Left recursion", left_recursive::GRAMMAR),
        (
            "A common prefix, and the dangling else",
            dangling_else::GRAMMAR,
        ),
        ("Indirect left recursion", indirect::GRAMMAR),
    ] {
        let rewritten = grammar.rewritten();
        let ending = format!("\nRewritten\n{}\n{rewritten}", rewritten.to_ebnf());
        chapter(out, title, grammar, &ending)?;
    }
    Ok(())
}

/// Prints the productions, the sets and the table of `grammar`, and then `ending`.
fn chapter(
    out: &mut dyn Write,
    title: &str,
    grammar: ll1::Grammar,
    ending: &str,
) -> std::io::Result<()> {
    writeln!(out, "═══ {title} ═══\n\n{grammar}{ending}")
}

/// The steps of the parse of `text`, and its leftmost derivation.
fn traced(text: &str, trace: ll1::Trace) -> String {
    let forms: Vec<String> = trace.derivation().collect();
    format!("\nParsing {text}\n{trace}\n{}\n", forms.join("\n⇒ "))
}
