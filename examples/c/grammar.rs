//! C11 after preprocessing, with the rules and the names of the standard's Annex A.
//!
//! The binary operators are one rule with a level for each, and lists are repetitions. Digraphs are left out.
//! The actions only keep track of the typedef names.

use super::scopes::{Declarator, Entry, Scopes};

ll1::grammar! {
    #[bytes]
    #[left_recursive]
    #[lookahead(*)]
    #[max_depth = 1024]
    #[max_stack = 4194304]
    pub mod c;

    state scopes: Scopes<'input>;

    skip BLANKS = r"[ \t\n\r\x0B\x0C]+|\\(\r\n?|\n)";
    #[name = "a comment"]
    skip COMMENT = r"//[^\n\r]*|/\*([^*]|\*+[^*/])*\*+/";
    /// Line markers and pragmas.
    skip DIRECTIVE = r"#[^\n\r]*";

    fragment UNIVERSAL = r"\\u[[:xdigit:]]{4}|\\U[[:xdigit:]]{8}";
    fragment WORD = r"([A-Za-z_$\x80-\xFF]|(?&UNIVERSAL))([0-9A-Za-z_$\x80-\xFF]|(?&UNIVERSAL))*";
    #[name = "a name"]
    token NAME = r"(?&WORD)";
    #[name = "a type"]
    #[when(scopes.is_typedef(@text))]
    token TYPEDEF_NAME = r"(?&WORD)";

    // A token with a condition beats one without, so a keyword gets one too. No tool then tries it as a type.
    #[when(true)]
    "auto", "break", "case", "char", "const", "continue", "default", "do", "double", "else", "enum", "extern",
    "float", "for", "goto", "if", "inline", "int", "long", "register", "restrict", "return", "short", "signed",
    "sizeof", "static", "struct", "switch", "typedef", "union", "unsigned", "void", "volatile", "while",
    "_Alignas", "_Alignof", "_Atomic", "_Bool", "_Complex", "_Generic", "_Noreturn", "_Static_assert",
    "_Thread_local";
    /// Before a parenthesis, `_Atomic` is never a qualifier.
    #[name = "`_Atomic(`"]
    token ATOMIC_OF = r"_Atomic\s*\(";

    #[name = "a number"]
    token NUMBER = r"(?x)
        ( ([1-9]\d* | 0[0-7]* | 0[xX][[:xdigit:]]+) ([uU] ([lL]|ll|LL)? | ([lL]|ll|LL) [uU]?)?
        | ((\d*\.\d+ | \d+\.) ([eE][+-]?\d+)? | \d+ [eE][+-]?\d+) [flFL]?
        | 0[xX] ([[:xdigit:]]*\.[[:xdigit:]]+ | [[:xdigit:]]+\.?) [pP][+-]?\d+ [flFL]?
        ) (?![\w.])";
    fragment ESCAPE = r#"\\(['"?\\abfnrtv0-7]|x[[:xdigit:]]|\r\n?|\n)|(?&UNIVERSAL)"#;
    #[name = "a character"]
    token CHARACTER = r"[LuU]?'([^'\\\n\r]|(?&ESCAPE))+'";
    #[name = "a string"]
    token STRING = r#"(u8|[LuU])?"([^"\\\n\r]|(?&ESCAPE))*""#;

    /// A declaration may hide a typedef name, and members, tags and labels have names of their own.
    #[name = "a name"]
    identifier -> &'input [u8] = NAME | TYPEDEF_NAME;
    scoped<Part> = { scopes.open() } Part { scopes.close(); };

    // A.2.1 Expressions

    primary_expression = NAME | NUMBER | CHARACTER | STRING+ | "(" expression ")" | generic_selection;
    generic_selection = "_Generic" "(" assignment_expression ("," generic_association)+ ")";
    generic_association = (type_name | "default") ":" assignment_expression;

    postfix_expression
        = primary_expression
        | postfix_expression "[" expression "]"
        | postfix_expression "(" assignment_expression ** "," ")"
        | postfix_expression ("." | "->") identifier
        | postfix_expression ("++" | "--")
        | "(" type_name ")" "{" initializer_list "}";

    unary_expression
        = postfix_expression
        | ("++" | "--") unary_expression
        | ("&" | "*" | "+" | "-" | "~" | "!") cast_expression
        | "sizeof" (unary_expression | "(" type_name ")")
        | "_Alignof" "(" type_name ")";

    #[name = "an expression"]
    cast_expression = unary_expression | "(" type_name ")" cast_expression;

    binary_expression
        = cast_expression
        | #[left(10)] binary_expression ("*" | "/" | "%") binary_expression
        | #[left(9)] binary_expression ("+" | "-") binary_expression
        | #[left(8)] binary_expression ("<<" | ">>") binary_expression
        | #[left(7)] binary_expression ("<" | ">" | "<=" | ">=") binary_expression
        | #[left(6)] binary_expression ("==" | "!=") binary_expression
        | #[left(5)] binary_expression "&" binary_expression
        | #[left(4)] binary_expression "^" binary_expression
        | #[left(3)] binary_expression "|" binary_expression
        | #[left(2)] binary_expression "&&" binary_expression
        | #[left(1)] binary_expression "||" binary_expression;

    conditional_expression = binary_expression ("?" expression ":" conditional_expression)?;

    #[name = "an expression"]
    #[left_factor]
    assignment_expression = conditional_expression | unary_expression assignment_operator assignment_expression;
    assignment_operator = "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=";
    expression = assignment_expression ++ ",";
    constant_expression = conditional_expression;

    // A.2.2 Declarations

    #[name = "a declaration"]
    declaration = is_typedef:declaration_specifiers init_declarator[is_typedef] ** "," ";" | static_assert_declaration;
    init_declarator[is_typedef: bool]
        = declared:declarator { scopes.declare(declared.name, is_typedef) } ("=" initializer)?;

    /// Whether `typedef` is among them.
    declaration_specifiers -> bool = specifiers<declaration_specifier>;
    specifier_qualifier_list = specifiers<qualifier>;
    /// A typedef name is a type's only specifier. So in `int T;` and `T T;` it is the name that is declared.
    specifiers<Other> -> bool
        = before:Other* after:(_:sole_type_specifier Other* | _:type_specifier (Other | type_specifier { false })*)
          { before.contains(&true) || after.contains(&true) };

    declaration_specifier -> bool
        = "typedef" { true }
        | ("extern" | "static" | "_Thread_local" | "auto" | "register" | "inline" | "_Noreturn") { false }
        | qualifier;
    qualifier -> bool = (type_qualifier | alignment_specifier) { false };
    type_qualifier = "const" | "restrict" | "volatile" | "_Atomic";
    alignment_specifier = "_Alignas" "(" (type_name | constant_expression) ")";

    type_specifier = "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned" | "_Complex";
    sole_type_specifier
        = "void" | "_Bool" | ATOMIC_OF type_name ")" | struct_or_union_specifier | enum_specifier | TYPEDEF_NAME;

    struct_or_union_specifier = ("struct" | "union") (identifier? "{" struct_declaration+ "}" | identifier);
    struct_declaration = specifier_qualifier_list struct_declarator ** "," ";" | static_assert_declaration;
    struct_declarator = declarator (":" constant_expression)? | ":" constant_expression;

    enum_specifier = "enum" (identifier? "{" enumerator ++? "," "}" | identifier);
    enumerator = name:identifier ("=" constant_expression)? { scopes.declare(name, false) };

    declarator -> Declarator<'input> = _:pointer? direct_declarator;
    direct_declarator -> Declarator<'input>
        = name:identifier { Declarator { name, parameters: None } }
        | "(" declarator ")"
        | direct_declarator _:array_size
        | inner:direct_declarator "(" parameters:parameter_type_list ")" { inner.with_parameters(parameters) }
        | inner:direct_declarator "(" NAME ** "," ")" { inner.with_parameters(Vec::new()) };
    pointer = ("*" type_qualifier*)+;
    array_size
        = "[" ( type_qualifier* (assignment_expression | "*")?
              | "static" type_qualifier* assignment_expression
              | type_qualifier+ "static" assignment_expression
              ) "]";

    parameter_type_list -> Vec<Entry<'input>>
        = { scopes.open() } parameter_declaration ++ "," ("," "...")? { scopes.close() };
    // In `int (T)` a typedef name is taken as one, so the abstract declarator comes first.
    parameter_declaration
        = declaration_specifiers (abstract_declarator | declared:declarator { scopes.declare(declared.name, false) })?;

    type_name = specifier_qualifier_list abstract_declarator?;
    abstract_declarator = pointer direct_abstract_declarator? | direct_abstract_declarator;
    direct_abstract_declarator = ("(" abstract_declarator ")" | abstract_suffix) abstract_suffix*;
    abstract_suffix = array_size | "(" parameter_type_list? ")";

    initializer = assignment_expression | "{" initializer_list "}";
    initializer_list = ((designator+ "=")? initializer) ++? ",";
    designator = "[" constant_expression "]" | "." identifier;
    static_assert_declaration = "_Static_assert" "(" constant_expression "," STRING+ ")" ";";

    // A.2.3 Statements

    #[name = "a statement"]
    statement
        = labeled_statement
        | scoped<compound_statement>
        | expression? ";"
        | scoped<selection_statement>
        | scoped<iteration_statement>
        | jump_statement;

    labeled_statement = (identifier | "case" constant_expression | "default") ":" statement;
    compound_statement = "{" (statement | declaration)* "}";
    selection_statement
        = "if" "(" expression ")" scoped<statement> #[greedy] ("else" scoped<statement>)?
        | "switch" "(" expression ")" scoped<statement>;
    iteration_statement
        = "while" "(" expression ")" scoped<statement>
        | "do" scoped<statement> "while" "(" expression ")" ";"
        | "for" "(" (expression? ";" | declaration) expression? ";" expression? ")" scoped<statement>;
    jump_statement = ("goto" identifier | "continue" | "break" | "return" expression?) ";";

    // A.2.4 External definitions

    /// A whole file.
    pub translation_unit = (function_definition | declaration)*;
    function_definition
        = declaration_specifiers declared:declarator { scopes.enter_function(declared) } declaration* compound_statement
          { scopes.close(); };
}
