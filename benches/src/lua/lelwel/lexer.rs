use crate::languages::lua::literals::close_long_bracket;
use logos::{Lexer, Logos};

fn long_bracket(lexer: &mut Lexer<'_, Token>) -> bool {
    close_long_bracket(lexer.slice().as_bytes(), lexer.remainder().as_bytes())
        .map(|length| lexer.bump(length))
        .is_some()
}

#[rustfmt::skip]
#[allow(clippy::upper_case_acronyms)]
#[derive(Clone, Copy, Debug, Logos, PartialEq)]
pub enum Token {
    EOF,
    Error,
    #[regex(r"[ \t\n\r\x0B\x0C]+")]
    Blanks,
    #[regex(r"--([^\[\n\r][^\n\r]*|\[=*([^=\[\n\r][^\n\r]*)?)?", allow_greedy = true)]
    #[regex(r"--\[=*\[", long_bracket)]
    Comment,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")]
    Numeral,
    #[regex(r#""([^"\\\n\r]|\\[^z]|\\z[ \t\n\r]*)*""#)]
    #[regex(r"'([^'\\\n\r]|\\[^z]|\\z[ \t\n\r]*)*'")]
    #[regex(r"\[=*\[", long_bracket)]
    String,
    #[token("and")] And, #[token("break")] Break, #[token("do")] Do, #[token("else")] Else,
    #[token("elseif")] Elseif, #[token("end")] End, #[token("false")] False, #[token("for")] For,
    #[token("function")] Function, #[token("goto")] Goto, #[token("if")] If, #[token("in")] In,
    #[token("local")] Local, #[token("nil")] Nil, #[token("not")] Not, #[token("or")] Or,
    #[token("repeat")] Repeat, #[token("return")] Return, #[token("then")] Then, #[token("true")] True,
    #[token("until")] Until, #[token("while")] While, #[token("+")] Plus, #[token("-")] Minus,
    #[token("*")] Star, #[token("/")] Slash, #[token("//")] Slashes, #[token("%")] Percent,
    #[token("^")] Caret, #[token("#")] Hash, #[token("&")] Amp, #[token("~")] Tilde, #[token("|")] Pipe,
    #[token("<<")] ShiftLeft, #[token(">>")] ShiftRight, #[token("==")] Equal, #[token("~=")] Unequal,
    #[token("<=")] AtMost, #[token(">=")] AtLeast, #[token("<")] Less, #[token(">")] Greater,
    #[token("=")] Assign, #[token("(")] LParen, #[token(")")] RParen, #[token("{")] LBrace,
    #[token("}")] RBrace, #[token("[")] LBracket, #[token("]")] RBracket, #[token("::")] Colons,
    #[token(";")] Semi, #[token(":")] Colon, #[token(",")] Comma, #[token(".")] Dot, #[token("..")] Dots,
    #[token("...")] Ellipsis,
}
