//! The syntax of Python 3.11. An f-string is one token.

ll1::grammar! {
    #[ast]
    pub mod python;

    #[not_inside("(" ")", "[" "]", "{" "}")]
    indentation NEWLINE, INDENT, DEDENT;
    skip BLANKS = r"[ \t\x0C]+";
    skip COMMENT = r"#[^\r\n]*";
    skip CONTINUATION = r"\\(\r\n?|\n)";

    #[name = "a name"]
    token NAME = r"[_\p{XID_Start}]\p{XID_Continue}*";

    fragment DIGITS = r"[0-9](_?[0-9])*";
    fragment FLOAT = r"(?x) ((?&DIGITS) \. (?&DIGITS)? | \. (?&DIGITS)) ([eE] [+-]? (?&DIGITS))?
        | (?&DIGITS) [eE] [+-]? (?&DIGITS)";
    #[name = "a number"]
    token NUMBER = r"(?x) [1-9](_?[0-9])* | 0(_?0)* | 0[xX](_?[0-9A-Fa-f])+ | 0[oO](_?[0-7])+ | 0[bB](_?[01])+
        | (?&FLOAT) [jJ]? | (?&DIGITS) [jJ]";

    fragment ESCAPE = r"\\(\r\n|[\s\S])";
    fragment QUOTED = r#"(?x)
          " ([^"\\\r\n] | (?&ESCAPE))+ " | ""(?!") | """ ("{0,2} ([^"\\] | (?&ESCAPE)))* """
        | ' ([^'\\\r\n] | (?&ESCAPE))+ ' | ''(?!') | ''' ('{0,2} ([^'\\] | (?&ESCAPE)))* '''"#;
    #[name = "a string"]
    token STRING = r"([rRuUfF]|[rR][fF]|[fF][rR])?(?&QUOTED)";
    #[name = "a string"]
    token BYTES = r"([bB]|[rR][bB]|[bB][rR])(?&QUOTED)";

    #[contextual] "match", "case";

    /// A whole file.
    pub module = body:statement*;

    block = ":" (body:simple_statements | NEWLINE INDENT body:statement+ DEDENT);

    #[name = "a statement"]
    #[lookahead(2)]
    statement
        = simple_statements | function | class | decorated | if_statement | while_statement | for_statement
        | try_statement | with_statement | match_statement;

    // Simple statements

    simple_statements = statements:simple_statement ++? ";" NEWLINE;

    // A target reads like an expression, up to the sign after it.
    #[lookahead(*)]
    simple_statement
        = #[node(Assignment)] (targets:targets "=")+ value:value
        | #[node(Update)] target:single_target operator:augmented value:value
        | #[node(Annotated)] target:single_target ":" annotation:expression ("=" value:value)?
        | #[node(Evaluation)] value:value
        | #[node(Return)] "return" value:expressions?
        | #[node(Raise)] "raise" (exception:expression ("from" cause:expression)?)?
        | #[node(Assert)] "assert" test:expression ("," message:expression)?
        | #[node(Del)] "del" targets:deleted ++? ","
        | #[node(Declaration)] keyword:("global" | "nonlocal") names:NAME ++ ","
        | #[node(Import)] "import" (modules:dotted_name ("as" NAME)?) ++ ","
        | #[node(FromImport)] "from" (("." | "...")+ module:dotted_name? | module:dotted_name)
          "import" names:imported
        | #[node(Control)] keyword:("pass" | "break" | "continue");

    value = expressions | yield_expression;
    augmented = "+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=";
    dotted_name = parts:NAME ++ ".";
    imported = "*" | names:alias ++ "," | "(" names:alias ++? "," ")";
    alias = name:NAME ("as" new_name:NAME)?;

    // Targets

    targets = targets:starred_target ++? ",";
    starred_target = "*"? target:target;
    #[lookahead(*)]
    target = reference | "(" (target | starred_target "," targets?)? ")" | "[" targets? "]";
    #[lookahead(*)]
    single_target = reference | "(" single_target ")";
    #[lookahead(*)]
    deleted = reference | "(" deleted **? "," ")" | "[" deleted **? "," "]";
    /// A name, an attribute or a subscript.
    #[left_factor]
    reference = NAME | atom (arguments* ("." NAME | slices))+;

    // Compound statements

    if_statement
        = "if" tests:named_expression bodies:block ("elif" tests:named_expression bodies:block)*
          otherwise:else_block?;
    else_block = "else" body:block;
    while_statement = "while" test:named_expression body:block otherwise:else_block?;
    for_statement = "async"? "for" targets:targets "in" values:expressions body:block otherwise:else_block?;

    #[lookahead(2)]
    try_statement
        = "try" body:block
          (last:finally_block | (handlers:handler+ | group_handlers:group_handler+) otherwise:else_block? last:finally_block?);
    handler = "except" (exception:expression ("as" name:NAME)?)? body:block;
    group_handler = "except" "*" exception:expression ("as" name:NAME)? body:block;
    finally_block = "finally" body:block;

    // The parentheses may hold the items, or be a part of the first.
    #[lookahead(*)]
    with_statement = "async"? "with" ("(" items:with_item ++? "," ")" | items:with_item ++ ",") body:block;
    with_item = context:expression ("as" target:starred_target)?;

    decorated = ("@" decorators:named_expression NEWLINE)+ (function:function | class:class);
    class = "class" name:NAME bases:arguments? body:block;
    function
        = "async"? "def" name:NAME "(" parameters:parameters<parameter, variadic>? ")" ("->" returns:expression)?
          body:block;

    parameter = name:NAME (":" annotation:expression)?;
    variadic = name:NAME (":" "*"? annotation:expression)?;
    lambda_parameter = name:NAME;

    /// `P` is a parameter, and `V` the one after a `*`.
    #[lookahead(*)]
    parameters<P, V> = (positional<P> ("," keyword_only<P, V>)? | keyword_only<P, V>) ","?;
    /// After one with a default, each needs one.
    #[lookahead(*)]
    positional<P>
        = P ++ "," ("," "/" ("," P)*)? ("," P default)*
        | (P ",")* (P default) ++ "," "," "/" ("," P default)*
        | (P default) ++ ",";
    #[lookahead(2)]
    keyword_only<P, V> = "*" (V | "," P default?) ("," P default?)* ("," "**" P)? | "**" P;
    default = "=" value:expression;

    // Patterns

    // `match` is a name unless the rest of its line shows otherwise.
    #[lookahead(*)]
    match_statement = "match" subject:subject ":" NEWLINE INDENT cases:case+ DEDENT;
    subject = named_expression more_items? | starred more_items;
    case = "case" patterns:patterns ("if" guard:named_expression)? body:block;

    patterns = pattern ("," sequence_pattern **? ",")? | "*" NAME "," sequence_pattern **? ",";
    sequence_pattern = pattern | "*" NAME;
    #[name = "a pattern"]
    pattern = choices:closed_pattern ++ "|" ("as" name:NAME)?;
    closed_pattern
        = literal_pattern
        | dotted_name class_patterns?
        | "(" patterns? ")"
        | "[" sequence_pattern **? "," "]"
        | mapping_pattern;
    literal_pattern = "-"? NUMBER (("+" | "-") NUMBER)? | strings | "None" | "True" | "False";
    #[lookahead(3)]
    class_patterns = "(" ((pattern ++ "," ("," NAME "=" pattern)* | (NAME "=" pattern) ++ ",") ","?)? ")";
    #[lookahead(2)]
    mapping_pattern = "{" ((key_pattern ++ "," ("," "**" NAME)? | "**" NAME) ","?)? "}";
    key_pattern = (literal_pattern | NAME ("." NAME)+) ":" pattern;

    // Expressions

    expressions = items:(expression | starred) ++? ",";
    starred = "*" value:arithmetic;
    yield_expression = "yield" ("from" source:expression | value:expressions?);
    #[lookahead(2)]
    named_expression = name:NAME ":=" value:expression | value:expression;

    #[name = "an expression"]
    expression
        = #[node(Conditional)] value:logic ("if" test:logic "else" otherwise:expression)?
        | #[node(Lambda)] "lambda" parameters:parameters<lambda_parameter, lambda_parameter>? ":" body:expression;

    #[name = "an expression"]
    logic
        = #[left(1)] #[node(Boolean)] left:logic operator:"or" right:logic
        | #[left(2)] #[node(Boolean)] left:logic operator:"and" right:logic
        | #[prefix(3)] #[node(Not)] "not" operand:logic
        | #[postfix(4)] #[node(Compare)] left:logic operator:comparison right:arithmetic
        | arithmetic;
    comparison = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" "in" | "is" "not"?;

    #[name = "an expression"]
    arithmetic
        = #[left(1)] #[node(Binary)] left:arithmetic operator:"|" right:arithmetic
        | #[left(2)] #[node(Binary)] left:arithmetic operator:"^" right:arithmetic
        | #[left(3)] #[node(Binary)] left:arithmetic operator:"&" right:arithmetic
        | #[left(4)] #[node(Binary)] left:arithmetic operator:("<<" | ">>") right:arithmetic
        | #[left(5)] #[node(Binary)] left:arithmetic operator:("+" | "-") right:arithmetic
        | #[left(6)] #[node(Binary)] left:arithmetic operator:("*" | "/" | "//" | "%" | "@")
          right:arithmetic
        | #[prefix(7)] #[node(Unary)] operator:("+" | "-" | "~") operand:arithmetic
        | #[right(8)] #[node(Binary)] left:arithmetic operator:"**" right:arithmetic
        | #[node(Await)] "await" value:primary
        | primary;

    primary
        = #[postfix(1)] #[node(Attribute)] value:primary "." name:NAME
        | #[postfix(1)] #[node(Call)] callee:primary arguments:arguments
        | #[postfix(1)] #[node(Subscript)] value:primary slices:slices
        | atom;

    atom
        = #[node(Name)] name:NAME
        | #[node(Constant)] value:(NUMBER | "None" | "True" | "False" | "...")
        | strings
        | #[node(Parenthesized)]
          "(" (yield_expression | named_expression (comprehension | more_items)? | starred more_items)? ")"
        | #[node(List)] "[" (named_expression (comprehension | more_items)? | starred more_items?)? "]"
        | braces;
    strings = parts:STRING+ | parts:BYTES+;

    /// A dictionary or a set.
    #[lookahead(2)]
    braces
        = "{" ( expression (":" expression (comprehension | more_pairs)? | comprehension | more_items)?
              | NAME ":=" expression (comprehension | more_items)?
              | starred more_items?
              | "**" arithmetic more_pairs?
              )? "}";
    more_items = "," (named_expression | starred) **? ",";
    more_pairs = "," (expression ":" expression | "**" arithmetic) **? ",";
    comprehension = ("async"? "for" targets "in" logic ("if" logic)*)+;

    slices = "[" items:slice ++? "," "]";
    #[lookahead(2)]
    slice = NAME ":=" expression | "*" expression | expression bounds? | bounds;
    bounds = ":" upper:expression? (":" step:expression?)?;

    /// First those by position, then those by keyword, and no `*` after a `**`.
    #[lookahead(3)]
    arguments
        = "(" ( named_expression (comprehension | ("," (named_expression | unpacked))* ("," keywords?)?)
              | unpacked ("," (named_expression | unpacked))* ("," keywords?)?
              | keywords
              )? ")";
    #[lookahead(2)]
    keywords = keyword ("," (keyword | unpacked))* ("," mappings?)? | mappings;
    mappings = "**" expression ("," (keyword | "**" expression) **? ",")?;
    keyword = name:NAME "=" value:expression;
    unpacked = "*" value:expression;
}
