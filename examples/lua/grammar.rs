//! The syntax of Lua 5.4, in the shape that its reference manual gives it.

use super::ast::{
    Arguments, BinaryOp as Op, Block, Expr, Field, Function, Local, Stat, Suffix, UnaryOp,
};
use super::literals::{close_long_bracket, long_string, numeral, short_string};

ll1::grammar! {
    // A Lua file is bytes: its strings and comments may be in any encoding.
    #[bytes]
    pub mod lua;

    skip FIRST_LINE = r"\A#[^\n\r]*(\r\n?|\n)?";
    skip BLANKS = r"[ \t\n\r\x0B\x0C]+";
    // Any `--` but the start of a long comment.
    skip COMMENT = r"--([^\[\n\r][^\n\r]*|\[=*([^=\[\n\r][^\n\r]*)?)?";
    #[name = "a long comment"]
    #[extend(close_long_bracket)]
    skip LONG_COMMENT = r"--\[=*\[";

    #[name = "a name"]
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    #[name = "a number"]
    #[priority = 1]
    token NUMERAL = r"(?xi)
          (\d+ \.? \d* | \. \d+) (e [+-]? \d+)?
        | 0x ([\da-f]+ \.? [\da-f]* | \. [\da-f]+) (p [+-]? \d+)?";
    // Lua reads `3x` and `1..2` as one token. No rule has it, so it is an error wherever it stands.
    #[allow(unused)]
    token MALFORMED_NUMBER = r"(?xi)
          \.? \d [\w.]*
        | (\.? \d [\d.]* e | 0x [\da-f.]+ p) [+-] \d+ [a-z_.] [\w.]*";

    // A decimal escape is at most 255. One of fewer than three digits cannot have a digit after it.
    #[name = "a string"]
    token STRING = r#"(?x)
          " \d* ((\\\d\d?)* ([^"\\\n\r\d] | \\ ([abfnrtv\\"'] | \n\r? | \r\n? | z\s* | x[[:xdigit:]]{2}
            | [01]\d\d | 2[0-4]\d | 25[0-5] | u\{0*[0-7]?[[:xdigit:]]{1,7}\})) \d*)* (\\\d\d?)* "
        | ' \d* ((\\\d\d?)* ([^'\\\n\r\d] | \\ ([abfnrtv\\"'] | \n\r? | \r\n? | z\s* | x[[:xdigit:]]{2}
            | [01]\d\d | 2[0-4]\d | 25[0-5] | u\{0*[0-7]?[[:xdigit:]]{1,7}\})) \d*)* (\\\d\d?)* '"#;
    #[name = "a long string"]
    #[extend(close_long_bracket)]
    token LONG_STRING = r"\[=*\[";

    /// A whole file.
    pub chunk -> Block<'input> = block;

    block -> Block<'input> = stats:stat* returns:("return" exp ** "," _:";"?)? { Block { stats, returns } };

    #[name = "a statement"]
    #[left_factor]
    stat -> Stat<'input>
        = ";" { Stat::Empty }
        | targets:var ++ "," "=" values:exp ++ "," { Stat::Assign { targets, values } }
        | call:functioncall { Stat::Call(call) }
        | "::" label:name "::" { Stat::Label(label) }
        | "break" { Stat::Break }
        | "goto" label:name { Stat::Goto(label) }
        | "do" body:block "end" { Stat::Do(body) }
        | "while" condition:exp "do" body:block "end" { Stat::While { condition, body } }
        | "repeat" body:block "until" condition:exp { Stat::Repeat { body, condition } }
        | "if" branches:(exp "then" block) ++ "elseif" otherwise:("else" block)? "end"
            { Stat::If { branches, otherwise } }
        | "for" name:name "=" from:exp "," to:exp step:("," exp)? "do" body:block "end"
            { Stat::NumericFor { name, range: Box::new((from, to, step)), body } }
        | "for" names:name ++ "," "in" values:exp ++ "," "do" body:block "end"
            { Stat::GenericFor { names, values, body } }
        | "function" path:name ++ "." method:(":" name)? function:funcbody
            { Stat::Function { path, method, function } }
        | "local" "function" name:name function:funcbody { Stat::LocalFunction { name, function } }
        | "local" names:local ++ "," values:("=" exp ++ ",")?
            { Stat::Local { names, values: values.unwrap_or_default() } };

    local -> Local<'input> = name:name attribute:("<" name ">")? { Local { name, attribute } };

    #[name = "an expression"]
    exp -> Expr<'input>
        = "nil" { Expr::Nil }
        | "false" { Expr::Bool(false) }
        | "true" { Expr::Bool(true) }
        | n:NUMERAL { numeral(n) }
        | string
        | "..." { Expr::Varargs }
        | "function" function:funcbody { Expr::Function(function) }
        | prefixexp
        | fields:table { Expr::Table(fields) }
        | #[left(1)] a:exp "or" b:exp { a.binary(Op::Or, b) }
        | #[left(2)] a:exp "and" b:exp { a.binary(Op::And, b) }
        | #[left(3)] a:exp op:comparison b:exp { a.binary(op, b) }
        | #[left(4)] a:exp "|" b:exp { a.binary(Op::BitOr, b) }
        | #[left(5)] a:exp "~" b:exp { a.binary(Op::BitXor, b) }
        | #[left(6)] a:exp "&" b:exp { a.binary(Op::BitAnd, b) }
        | #[left(7)] a:exp op:("<<" { Op::ShiftLeft } | ">>" { Op::ShiftRight }) b:exp { a.binary(op, b) }
        | #[right(8)] a:exp ".." b:exp { a.binary(Op::Concat, b) }
        | #[left(9)] a:exp op:("+" { Op::Add } | "-" { Op::Subtract }) b:exp { a.binary(op, b) }
        | #[left(10)] a:exp op:product b:exp { a.binary(op, b) }
        | #[prefix(11)] op:unary a:exp { Expr::Unary(op, Box::new(a)) }
        | #[right(12)] a:exp "^" b:exp { a.binary(Op::Power, b) };

    comparison -> Op
        = "<" { Op::Less } | "<=" { Op::AtMost } | ">" { Op::Greater } | ">=" { Op::AtLeast }
        | "==" { Op::Equal } | "~=" { Op::Unequal };

    product -> Op = "*" { Op::Multiply } | "/" { Op::Divide } | "//" { Op::FloorDivide } | "%" { Op::Modulo };

    unary -> UnaryOp
        = "not" { UnaryOp::Not } | "#" { UnaryOp::Length } | "-" { UnaryOp::Negate } | "~" { UnaryOp::BitNot };

    // These three begin with one another. Only a `var` can be assigned to, and only a call is a statement.
    #[left_recursive]
    prefixexp -> Expr<'input>
        = var
        | functioncall
        | "(" inner:exp ")" { Expr::Parenthesized(Box::new(inner)) };

    var -> Expr<'input>
        = name:name { Expr::Name(name) }
        | base:prefixexp "[" key:exp "]" { base.suffixed(Suffix::Index(key)) }
        | base:prefixexp "." name:name { base.suffixed(Suffix::Field(name)) };

    // A `(` on the next line goes on with the call, as in Lua, and starts no new statement.
    functioncall -> Expr<'input>
        = #[greedy] base:prefixexp arguments:args { base.suffixed(Suffix::Call(arguments)) }
        | base:prefixexp ":" name:name arguments:args { base.suffixed(Suffix::Method(name, arguments)) };

    args -> Arguments<'input>
        = "(" exp ** "," ")"
        | fields:table { vec![Expr::Table(fields)] }
        | text:string { vec![text] };

    funcbody -> Box<Function<'input>>
        = "(" (parameters, has_varargs):parlist ")" body:block "end"
            { Box::new(Function { parameters, has_varargs, body }) };

    #[lookahead(2)]
    parlist -> (Vec<&'input str>, bool)
        = names:name ++ "," varargs:("," "...")? { (names, varargs.is_some()) }
        | varargs:"..."? { (Vec::new(), varargs.is_some()) };

    table -> Vec<Field<'input>> = "{" field **? ("," | ";") "}";

    #[lookahead(2)]
    field -> Field<'input>
        = "[" key:exp "]" "=" value:exp { Field::Keyed(key, value) }
        | name:name "=" value:exp { Field::Named(name, value) }
        | value:exp { Field::Positional(value) };

    string -> Expr<'input> = text:STRING { short_string(text) } | text:LONG_STRING { long_string(text) };

    name -> &'input str = name:NAME try { std::str::from_utf8(name)? };
}
