//! The example programs, as a user runs them. `cargo test` builds them; with `--test examples` alone,
//! run `cargo build --examples` first.

mod formats;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

/// Starts an example, with pipes for its input and its output.
fn start(command: &str) -> Child {
    let mut words = command.split(' ');
    let program = std::env::current_exe()
        .unwrap()
        .with_file_name("../examples")
        .join(words.next().unwrap());
    Command::new(program)
        .args(words)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

/// The exit status, standard output and standard error.
fn run(command: &str, input: impl AsRef<[u8]>) -> (i32, String, String) {
    let mut child = start(command);
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_ref())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    (
        output.status.code().unwrap(),
        text(&output.stdout),
        text(&output.stderr),
    )
}

#[track_caller]
fn output(command: &str, input: impl AsRef<[u8]>) -> String {
    let (status, stdout, stderr) = run(command, input);
    assert_eq!(status, 0, "{stdout}{stderr}");
    stdout
}

/// The first line of the message.
#[track_caller]
fn error(command: &str, input: impl AsRef<[u8]>) -> String {
    let (status, stdout, stderr) = run(command, input);
    assert_eq!(status, 1, "{stdout}{stderr}");
    (stderr + &stdout).lines().next().unwrap().into()
}

#[test]
fn calc() {
    assert_eq!(
        ["8-8-8", "2**3**2", "-2^2", "7/2"].map(|text| output(&format!("calc {text}"), "")),
        ["-8\n", "512\n", "-4\n", "3.5\n"]
    );
    assert_eq!(error("calc 1+2/0", ""), "expression:1:3: division by zero");
    assert!(output("calc --dot (1+2)*-3", "").contains(r#"[label="expr\n-9"]"#));
}

#[test]
fn postfix_and_textbook() {
    assert_eq!(
        output("postfix (1+2)/3-4*5", ""),
        "by values:   12+3/45*-\nby printing: 12+3/45*-\n"
    );
    assert!(output("textbook", "").contains("Q │ + - ε │ ) $         │ + ; - ; ) $\n"));
}

#[test]
fn json() {
    let text = r#"{"a": [1e400, -0.5, "\ud83d\ude00\u001b\n"], "": null}"#;
    assert_eq!(
        output("json -", text),
        "{\"a\":[1e400,-0.5,\"😀\\u001b\\n\"],\"\":null}\n"
    );
    assert_eq!(
        error("json -", "[1,]"),
        "-:1:4: expected a value, found `]`"
    );
    assert_eq!(
        error("json -", r#"["\udc00"]"#),
        r"-:1:2: `\udc00` is half of a surrogate pair"
    );
    assert!(error("json no-such-file", "").starts_with("no-such-file: "));
}

#[test]
fn toml() {
    let value = r#"{"a":[{"b":{"c":{"type":"datetime","value":"2024-02-29T07:32:00Z"}},"true":[{"type":"integer","value":"255"}]}]}"#;
    assert_eq!(
        output(
            "toml -",
            "[[a]]\nb.c = 2024-02-29 07:32z\ntrue = [0xff, # one\n]"
        )
        .trim_end(),
        value
    );
    assert_eq!(
        error("toml -", "a = 1\n\"a\" = 2"),
        "-:2:1: duplicate key: `a` is already defined"
    );
    assert_eq!(
        error("toml -", "a = 2023-02-29"),
        "-:1:5: impossible date or time: the day is 29, not from 1 to 28"
    );
    assert!(
        error("toml -", format!("{}a = 1", "a.".repeat(100_000)))
            .contains("nested deeper than 256")
    );
}

#[test]
fn template() {
    assert_eq!(
        output("template examples/template/letter.txt name=Ann", ""),
        "Dear Ann,\nyou owe $15, says your bank.\n"
    );
    assert!(error("template -", "a\n${ 1 /* /* */ }").starts_with("-:2:6: unclosed `/*`"));
}

#[test]
fn indent() {
    assert_eq!(
        output("indent examples/indent/squares.txt", ""),
        "1\n2\n9\n16\n"
    );
    assert_eq!(
        error("indent -", "if 1:\n    print 1\n  print 2"),
        "-:3:3: this indentation matches no line above it"
    );
    assert_eq!(
        error("indent -", "if 1:\nprint 1"),
        "-:2:1: expected an indented line, found `print`"
    );
}

#[test]
fn lua_refuses_what_lua_does() {
    for text in [
        "f() = 1",
        "x",
        "(a) = 1",
        "a.b",
        "x = 3x",
        "x = 1..2",
        r"x = '\256'",
        r"x = '\q'",
        "x = [[",
        "--[=[ ]]",
        "return return",
        "x = 1\n#!",
    ] {
        assert!(error("lua check -", text).starts_with("-:"), "{text}");
    }
    assert_eq!(
        output(
            "lua check -",
            b"#!lua\nlocal a <const> = '\xE9' f\n(a).b, c = 0x.1p-2 // 1 goto x ::x:: --[==\n"
        ),
        ""
    );
}

#[test]
fn lua_literals() {
    let ast = output(
        "lua ast -",
        "return 0xFFFFFFFFFFFFFFFF, 9223372036854775808, 0x1.8p1, '\\65\\x42\\u{7FFFFFFF}\\z  \\v', [=[\r\na\r\n]]]=]",
    );
    let values: Vec<&str> = ast
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with(['-', '"', '3', '9']))
        .collect();
    assert_eq!(
        values,
        [
            "-1,",
            "9.223372036854776e18,",
            "3.0,",
            r#""AB\xfd\xbf\xbf\xbf\xbf\xbf\x0b","#,
            r#""a\n]]","#
        ]
    );
}

#[test]
fn lua_reports_and_mends_every_error() {
    let text = "if a = 1 then\n  print(a, b, c)\nend\nwhile f(x do\n  g()\nend\n";
    let (status, lines, _) = run("lua check -", text);
    assert_eq!(
        (
            status,
            lines.lines().map(|line| &line[..6]).collect::<Vec<&str>>()
        ),
        (1, vec!["-:1:6:", "-:4:11"])
    );
    assert_eq!(
        output("lua fix -", text),
        text.replace("a = 1", "a == 1").replace("x do", "x) do")
    );
    assert!(run("lua tree -", text).1.contains("missing `)`"));
}

#[test]
fn tokens_that_are_left_out_together_are_one_error() {
    for text in [
        "if not dest fs.delete, dir)\n  f(a)\nend\n",
        "return fs. ..' '..target, unpack(all))\n",
    ] {
        assert_eq!(run("lua check -", text).1.lines().count(), 1, "{text}");
    }
}

#[test]
fn lua_chains_of_a_million() {
    #[path = "../../examples/lua"]
    mod lua {
        pub mod ast;
        pub mod grammar;
        pub mod literals;
    }
    for text in [
        format!("x = 1{}", "+1".repeat(1_000_000)),
        format!("f{}", "()".repeat(1_000_000)),
    ] {
        assert_eq!(
            lua::grammar::lua::chunk(text.as_bytes())
                .unwrap()
                .stats
                .len(),
            1
        );
    }
}

#[test]
fn files_as_people_save_them() {
    for (command, text) in [
        ("json -", "{\n\"é\": 1\n}\n"),
        ("toml -", "a = '''\né\n'''\n# b\n"),
        ("lua ast -", "#!lua\nx = [[\né\n]] -- b\n"),
    ] {
        let clean = output(command, text);
        for variant in [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.trim_end().into(),
        ] {
            assert_eq!(output(command, variant), clean, "{command}");
        }
        for mark in ["", "\u{feff}"] {
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let utf16: Vec<u8> = format!("{mark}{text}")
                    .encode_utf16()
                    .flat_map(to_bytes)
                    .collect();
                assert!(error(command, utf16).contains("UTF-16"), "{command}");
            }
        }
    }
    assert!(
        error("json -", b"\"\xE9\"").contains("Latin-1")
            && error("toml -", b"a = '\xE9'").contains("Latin-1")
    );
}

#[test]
fn sql_takes_keywords_as_names() {
    assert_eq!(
        output(
            "sql check -",
            "select key, window from action left join plan order by desc desc; -- a"
        ),
        ""
    );
    assert!(error("sql check -", "select from t").starts_with("-:1:8: expected "));
}

#[test]
fn python_decides_by_its_grammar() {
    let valid = "match (x):\n  case [a, *b] if a: match = case\nwith (a as b, c): (d, e[0]), f.g = h\nwith (a, b) as c: pass";
    assert_eq!(output("python check -", valid), "");
    for text in [
        "f() = 1",
        "a + 1 += 2",
        "def f(a=1, b): pass",
        "f(a=1, b)",
        "a == not b",
        "del *a",
        "if a:\npass",
        "'a' b'c'",
    ] {
        assert!(error("python check -", text).starts_with("-:"), "{text}");
    }
}

#[test]
fn python_outlines_even_a_broken_file() {
    let text = "@d\nclass A(B):\n  async def f(self, a=lambda x: x, /, *b: int, **c):\n    def g(): pass\nif a:\n  def h(*, k): pass\n";
    let outline = "2: class A\n3:     def f(self, a, *b, **c)\n4:         def g()\n6: def h(k)\n";
    assert_eq!(output("python outline -", text), outline);
    let (status, broken, _) = run("python outline -", text.replace("**c)", "**c"));
    assert_eq!((status, broken.as_str()), (1, outline));
    assert_eq!(
        output(
            "python outline -",
            b"# coding: latin-1\ndef f(a='\xE9'): pass\n"
        ),
        "2: def f(a)\n"
    );
    assert_eq!(
        output("python outline -", b"# coding: latin-1\ndef \xE9(): pass\n"),
        "2: def é()\n"
    );
    assert!(error("python outline -", b"def \xE9(): pass\n").contains("another encoding"));
}

#[test]
fn calc_reads_on_while_its_input_is_incomplete() {
    assert_eq!(output("calc", "1 +\n2\n\n(3\n*\n4)\n5"), "3\n12\n5\n");
    let (status, values, errors) = run("calc", "1 )\n2\n(3\n");
    assert_eq!(
        (status, values.as_str(), errors.matches("expected").count()),
        (1, "2\n", 2)
    );
}

#[test]
fn json_lines_prints_what_comes_before_an_error() {
    assert_eq!(
        output("json lines -", "\u{feff}{\"a\": 1}\r\n[2,\n3] 4"),
        "{\"a\":1}\n[2,3]\n4\n"
    );
    let (status, values, error) = run("json lines -", "1\n[2,]\n3");
    assert_eq!(
        (status, values.as_str(), error.as_str()),
        (1, "1\n", "-:2:4: expected a value, found `]`\n")
    );
}

#[test]
fn c_knows_the_scopes_of_typedef_names() {
    let with = |body: &str| format!("typedef int T; int f(void) {{ {body} }}");
    for body in [
        "T * x;",
        "{ int T; T = 1; } T x;",
        "for (int T;;) if (1); T x;",
        "T: goto T;",
        "int g(int (T)); return (T)1;",
    ] {
        assert_eq!(
            (
                output("c check -", with(body)),
                run("c tree -", with(body)).0
            ),
            (String::new(), 0),
            "{body}"
        );
    }
    for body in [
        "T = 1;",
        "int T; T x;",
        "enum { T }; T x;",
        "int _Atomic (x);",
    ] {
        assert!(error("c check -", with(body)).starts_with("-:1:"), "{body}");
    }
    assert_eq!(
        run("c check -", "int a = ;\nint b, c, d;\nint e[1;\n")
            .1
            .lines()
            .count(),
        2
    );
}

#[test]
fn fixes_are_the_authors() {
    let cases = [
        (
            "sql",
            "UPDATE t SET a = 1, WHERE c = 2",
            "UPDATE t SET a = 1 WHERE c = 2",
        ),
        (
            "sql",
            "SELECT a FORM t WHERE b = 'c ORDER BY d",
            "SELECT a FROM t WHERE b = 'c' ORDER BY d",
        ),
        ("python", "f(1))\n", "f(1)\n"),
        ("python", "if a && b:\n    pass\n", "if a & b:\n    pass\n"),
        (
            "python",
            "def f():\n    g(h(1, 2)\n    if x:\n        y = 3\n",
            "def f():\n    g(h(1, 2))\n    if x:\n        y = 3\n",
        ),
        ("python", "imprt os\n", "import os\n"),
        ("json", r#"{"a" [1 2"#, r#"{"a": [1, 2]}"#),
    ];
    for (language, text, mended) in cases {
        assert_eq!(output(&format!("{language} fix -"), text), mended);
    }
    let members = |count: usize| {
        (0..count)
            .map(|key| format!("    \"{key}\": 1"))
            .collect::<Vec<_>>()
            .join(",\n")
    };
    let whole = format!(
        "{{\n  \"a\": {{\n{}\n  }},\n  \"b\": {{\n{}\n  }}\n}}\n",
        members(3),
        members(50)
    );
    assert_eq!(output("json fix -", whole.replacen("\n  }", "", 1)), whole);
    assert_eq!(
        error("python check -", "if x > 1\n    pass"),
        "-:1:9: expected `:` or an operator, found the end of the line (to fix it, insert `:`)"
    );
    assert!(error("python check -", "if a && b: pass").ends_with("replace `&&` with `&`)"));
}

#[test]
fn a_fix_that_makes_up_a_value_is_called_a_guess() {
    assert!(error("python check -", "x = 1 +\n").contains("(a guess: "));
}
