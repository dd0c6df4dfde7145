//! A small language with blocks by indentation, on the tokens of `lexer`.
//!
//! Keywords ignore case. `from` and `to` are keywords only in a `for`, and names everywhere else.

use super::lexer::Tok;
use super::program::{Expr, Operation, Statement};

ll1::grammar! {
    pub mod indent;

    // The first pattern that matches wins, so keywords come before `NAME`.
    extern token Tok<'input> {
        "if" = Tok::Word(word) if word.eq_ignore_ascii_case("if"),
        "else" = Tok::Word(word) if word.eq_ignore_ascii_case("else"),
        "for" = Tok::Word(word) if word.eq_ignore_ascii_case("for"),
        "print" = Tok::Word(word) if word.eq_ignore_ascii_case("print"),
        "from" = Tok::Word(word) if word.eq_ignore_ascii_case("from"),
        "to" = Tok::Word(word) if word.eq_ignore_ascii_case("to"),
        #[name = "a name"]
        NAME(&'input str) = Tok::Word(_),
        #[name = "a number"]
        NUMBER(i64) = Tok::Number(_),
        "+" = Tok::Sign('+'), "-" = Tok::Sign('-'), "*" = Tok::Sign('*'), "<" = Tok::Sign('<'),
        "=" = Tok::Sign('='), "(" = Tok::Sign('('), ")" = Tok::Sign(')'), ":" = Tok::Sign(':'),
        #[name = "the end of the line"]
        NEWLINE = Tok::Newline,
        #[name = "an indented line"]
        INDENT = Tok::Indent,
        #[name = "the end of the block"]
        DEDENT = Tok::Dedent,
    }

    /// A whole file.
    pub program -> Vec<Statement> = statement*;

    #[name = "a statement"]
    statement -> Statement
        = name:name "=" value:expr NEWLINE { Statement::Assign(name, value) }
        | "print" value:expr NEWLINE { Statement::Print(value) }
        | "if" condition:expr then:block otherwise:("else" block)?
            { Statement::If(condition, then, otherwise.unwrap_or_default()) }
        | "for" name:name "from" first:expr "to" last:expr body:block { Statement::For(name, first, last, body) };

    block -> Vec<Statement> = ":" NEWLINE INDENT statement+ DEDENT;

    #[name = "an expression"]
    expr -> Expr
        = #[nonassoc(1)] a:expr "<" b:expr { a.join(b, |a, b| Some((a < b).into()), @span) }
        | #[left(2)] a:expr "+" b:expr { a.join(b, i64::checked_add, @span) }
        | #[left(2)] a:expr "-" b:expr { a.join(b, i64::checked_sub, @span) }
        | #[left(3)] a:expr "*" b:expr { a.join(b, i64::checked_mul, @span) }
        | number:NUMBER { Expr::of(Operation::Number(number)) }
        | name:name { Expr::of(Operation::Variable(name, @span)) }
        | "(" expr ")";

    #[name = "a name"]
    name -> String = word:(NAME | "from" | "to") { word.to_lowercase() };
}
