//! All statements of SQLite 3.40.

ll1::grammar! {
    #[ignore_case]
    pub mod sql;

    // A byte-order mark is a blank wherever a token could start, so files that have one can be joined.
    skip BLANKS = r"[ \t\n\r\x0C\x{FEFF}]+";
    skip COMMENT = r"--[^\n\r]*";
    // The end of the input closes it too.
    skip LONG_COMMENT = r"(?s)/\*.*?(\*/|$)";

    fragment WORD = r"[0-9A-Za-z_$\x80-\x{10FFFF}]";
    #[name = "a name"]
    token NAME = r"[A-Za-z_\x80-\x{FEFE}\x{FF00}-\x{10FFFF}](?&WORD)*";
    #[name = "a name"]
    token QUOTED_NAME = r#""([^"]|"")*"|`([^`]|``)*`|\[[^\]]*\]"#;
    #[name = "a string"]
    token STRING = r"'([^']|'')*'";
    #[name = "a blob"]
    #[priority = 1]
    token BLOB = r"[xX]'([0-9A-Fa-f]{2})*'";
    // SQLite reads `x'abc'` as one token, not as a name and a string. No rule has it, so it is always an error.
    #[allow(unused)]
    token MALFORMED_BLOB = r"[xX]'[^']*'";
    #[name = "a number"]
    token NUMBER = r"(?x) (([0-9]+ \.? [0-9]* | \. [0-9]+) ([eE] [+-]? [0-9]+)? | 0[xX] [0-9A-Fa-f]+) (?!(?&WORD))";
    #[name = "a parameter"]
    token PARAMETER = r"\?[0-9]*|[:@$#](::)*(?&WORD)((?&WORD)|::)*(\([^\s)]*\))?";

    // Each of these is a name wherever the parser cannot take it as a keyword.
    #[contextual]
    "abort", "action", "after", "always", "analyze", "asc", "attach", "before", "begin", "by", "cascade", "cast",
    "column", "conflict", "cross", "current", "current_date", "current_time", "current_timestamp", "database",
    "deferred", "desc", "detach", "do", "each", "end", "exclude", "exclusive", "explain", "fail", "filter",
    "first", "following", "for", "full", "generated", "glob", "groups", "if", "ignore", "immediate", "indexed",
    "initially", "inner", "instead", "key", "last", "left", "like", "match", "materialized", "natural", "no",
    "nulls", "of", "offset", "others", "outer", "over", "partition", "plan", "pragma", "preceding", "query",
    "raise", "range", "recursive", "regexp", "reindex", "release", "rename", "replace", "restrict", "right",
    "rollback", "row", "rows", "savepoint", "temp", "temporary", "ties", "trigger", "unbounded", "vacuum", "view",
    "virtual", "window", "with", "without";

    /// Statements with `;` between them.
    pub script = (("explain" ("query" "plan")?)? statement)? ++ ";";

    #[name = "a statement"]
    statement
        = with? (select_body | insert | update | delete)
        | "create" (temporary? (table | view | trigger) | index | virtual_table)
        | "drop" ("table" | "view" | "index" | "trigger") ("if" "exists")? qualified_name
        | "alter" "table" qualified_name alteration
        | "begin" ("deferred" | "immediate" | "exclusive")? transaction?
        | ("commit" | "end") transaction?
        | "rollback" transaction? ("to" "savepoint"? name)?
        | "savepoint" name
        | "release" "savepoint"? name
        | "attach" "database"? expr "as" expr ("key" expr)?
        | "detach" "database"? expr
        | "pragma" qualified_name ("=" setting | "==" setting | "(" setting ")")?
        | "vacuum" name? ("into" expr)?
        | ("analyze" | "reindex") qualified_name?;

    transaction = "transaction" name?;
    setting = signed_number | name | "on" | "delete" | "default";
    alteration
        = "rename" ("to" name | "column"? name "to" name)
        | "add" "column"? column
        | "drop" "column"? name;

    // Definitions

    temporary = "temp" | "temporary";
    new_name = ("if" "not" "exists")? qualified_name;
    table = "table" new_name ("(" columns ")" ("without"? name) ** "," | "as" select);
    #[lookahead(2)]
    columns = column ++ "," ("," table_constraint (","? table_constraint)*)?;
    column = name type_name? column_constraint*;
    type_name = name+ ("(" signed_number ("," signed_number)? ")")?;

    #[left_factor]
    column_constraint
        = "constraint" name
        | "primary" "key" order? on_conflict? "autoincrement"?
        | "not" "null" on_conflict?
        | ("null" | "unique") on_conflict?
        | "check" "(" expr ")"
        | "default" ("(" expr ")" | ("+" | "-")? (literal | STRING) | identifier)
        | "collate" name
        | references
        | deferrable
        | ("generated" "always")? "as" "(" expr ")" identifier?;

    table_constraint
        = "constraint" name
        | "primary" "key" "(" ordering ++ "," "autoincrement"? ")" on_conflict?
        | "unique" "(" ordering ++ "," ")" on_conflict?
        | "check" "(" expr ")" on_conflict?
        | "foreign" "key" column_list references deferrable?;

    references = "references" name column_list? ("match" name | "on" ("insert" | "update" | "delete") action)*;
    action = "set" ("null" | "default") | "cascade" | "restrict" | "no" "action";
    deferrable = "not"? "deferrable" ("initially" ("deferred" | "immediate"))?;
    on_conflict = "on" "conflict" resolution;
    resolution = "rollback" | "abort" | "fail" | "ignore" | "replace";
    column_list = "(" (name ("collate" name)? order?) ++ "," ")";

    view = "view" new_name column_list? "as" select;
    index = "unique"? "index" new_name "on" name "(" ordering ++ "," ")" where_clause?;
    trigger
        = "trigger" new_name ("before" | "after" | "instead" "of")? ("delete" | "insert" | "update" ("of" names)?)
          "on" qualified_name ("for" "each" "row")? ("when" expr)?
          "begin" ((select | insert | update | delete) ";")+ "end";

    virtual_table = "virtual" "table" new_name "using" name module_arguments?;
    /// The module reads these itself, so any tokens will do, with their parentheses balanced.
    module_arguments = "(" (module_arguments | name | literal | PARAMETER | reserved_word | sign)* ")";
    reserved_word
        = "add" | "all" | "alter" | "and" | "as" | "autoincrement" | "between" | "case" | "check" | "collate"
        | "commit" | "constraint" | "create" | "default" | "deferrable" | "delete" | "distinct" | "drop" | "else"
        | "escape" | "except" | "exists" | "foreign" | "from" | "group" | "having" | "in" | "index" | "insert"
        | "intersect" | "into" | "is" | "isnull" | "join" | "limit" | "not" | "nothing" | "notnull" | "on" | "or"
        | "order" | "primary" | "references" | "returning" | "select" | "set" | "table" | "then" | "to"
        | "transaction" | "union" | "unique" | "update" | "using" | "values" | "when" | "where";
    sign
        = "," | "." | "=" | "==" | "!=" | "<>" | "<" | "<=" | ">" | ">=" | "&" | "|" | "<<" | ">>" | "+" | "-"
        | "*" | "/" | "%" | "||" | "->" | "->>" | "~";

    // Changes

    insert
        = ("insert" ("or" resolution)? | "replace") "into" target ("(" names ")")?
          (select upsert* | "default" "values") returning?;
    upsert
        = "on" "conflict" ("(" ordering ++ "," ")" where_clause?)?
          "do" ("nothing" | "update" assignments where_clause?);
    update
        = "update" ("or" resolution)? target indexed_by? assignments from? where_clause? returning?
          order_by? limit?;
    delete = "delete" "from" target indexed_by? where_clause? returning? order_by? limit?;
    target = qualified_name ("as" name)?;
    assignments = "set" ((name | "(" names ")") ("=" | "==") expr) ++ ",";
    returning = "returning" result_column ++ ",";

    // Queries

    select = with? select_body;
    with = "with" "recursive"? (name column_list? "as" ("not"? "materialized")? "(" select ")") ++ ",";
    select_body = select_core ++ ("union" "all"? | "intersect" | "except");
    select_core
        = "select" ("distinct" | "all")? result_column ++ "," from? where_clause? ("group" "by" exprs)?
          ("having" expr)? windows? order_by? limit?
        | "values" ("(" exprs ")") ++ ",";

    #[lookahead(3)]
    result_column = "*" | name "." "*" | expr alias?;
    alias = "as" name | name;

    from = "from" sources;
    sources = source ++ ("," | "join" | join_kind name* "join");
    join_kind = "natural" | "left" | "right" | "full" | "outer" | "inner" | "cross";
    // An `on` after the last table belongs to the join, even where an upsert could start.
    source
        = (qualified_name ("(" exprs? ")" alias? | alias? indexed_by?) | "(" (select | sources) ")" alias?)
          #[greedy] ("on" expr | "using" "(" names ")")?;
    indexed_by = "indexed" "by" name | "not" "indexed";

    where_clause = "where" expr;
    order_by = "order" "by" ordering ++ ",";
    ordering = expr order? ("nulls" ("first" | "last"))?;
    order = "asc" | "desc";
    limit = "limit" expr (("offset" | ",") expr)?;

    // Under `#[lookahead]` a keyword has to fit what comes after it, so these three words can also be aliases.
    #[lookahead(3)]
    windows = "window" (name "as" window) ++ ",";
    #[lookahead(2)]
    filter = "filter" "(" where_clause ")";
    #[lookahead(2)]
    over = "over" (window | name);

    window = "(" name? ("partition" "by" exprs)? order_by? frame? ")";
    frame
        = ("range" | "rows" | "groups") ("between" bound "and" bound | bound)
          ("exclude" ("no" "others" | "current" "row" | "group" | "ties"))?;
    bound = ("unbounded" | expr) ("preceding" | "following") | "current" "row";

    // Expressions

    #[name = "an expression"]
    #[left_factor]
    expr
        = #[left(1)] expr "or" expr
        | #[left(2)] expr "and" expr
        | #[prefix(3)] "not" expr
        | #[left(4)] expr ("=" | "==" | "!=" | "<>") expr
        | #[left(4)] expr "is" #[greedy] "not"? ("distinct" "from")? expr
        | #[left(4)] expr "not"? ("like" | "glob" | "regexp" | "match") expr ("escape" expr)?
        | #[left(4)] expr "not"? "between" #[level(3)] expr "and" expr
        | #[postfix(4)] expr "not"? "in" ("(" (select | exprs)? ")" | qualified_name ("(" exprs? ")")?)
        | #[postfix(4)] expr ("isnull" | "notnull" | "not" "null")
        | #[left(5)] expr ("<" | "<=" | ">" | ">=") expr
        | #[left(6)] expr ("&" | "|" | "<<" | ">>") expr
        | #[left(7)] expr ("+" | "-") expr
        | #[left(8)] expr ("*" | "/" | "%") expr
        | #[left(9)] expr ("||" | "->" | "->>") expr
        | #[postfix(10)] expr "collate" name
        | #[prefix(11)] ("-" | "+" | "~") expr
        | literal
        | PARAMETER
        | identifier (call | member)?
        | STRING member?
        | "(" (select | exprs) ")"
        | "exists" "(" select ")"
        | "cast" "(" expr "as" type_name? ")"
        | "case" expr? ("when" expr "then" expr)+ ("else" expr)? "end"
        | "raise" "(" ("ignore" | ("rollback" | "abort" | "fail") "," name) ")";

    exprs = expr ++ ",";
    call = "(" ("*" | ("distinct" | "all")? exprs?) ")" filter? over?;
    member = "." name ("." name)?;
    literal = NUMBER | BLOB | "null" | "current_date" | "current_time" | "current_timestamp";
    signed_number = ("+" | "-")? NUMBER;

    identifier = NAME | QUOTED_NAME;
    #[name = "a name"]
    name = NAME | QUOTED_NAME | STRING;
    names = name ++ ",";
    qualified_name = name ("." name)?;
}
