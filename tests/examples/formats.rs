//! The examples read files as their languages' own tools do.

use super::*;

#[test]
fn json_lines_refuses_words_that_touch() {
    for word in [
        "2024-01-05",
        "007",
        "1.2.3",
        "1-1",
        "truefalse",
        "1null",
        "null0",
        "12px",
        "1,5",
    ] {
        let (status, values, error) = run("json lines -", format!("1\n{word}\n2\n"));
        assert_eq!((status, values.as_str()), (1, "1\n"), "{word}");
        assert!(error.starts_with("-:2:"), "{word}: {error}");
    }
    assert_eq!(
        output("json lines -", r#"1 -1{}[]"a"2"b"true"#),
        "1\n-1\n{}\n[]\n\"a\"\n2\n\"b\"\ntrue\n"
    );
}

#[test]
fn json_lines_prints_a_word_as_soon_as_its_line_ends() {
    let mut child = start("json lines -");
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    input.write_all(b"12\ntrue").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "12");
    // The two words touch, although they arrive in different pieces.
    input.write_all(b"false\n").unwrap();
    drop(input);
    assert!(lines.next().is_none());
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn python_follows_a_coding_line() {
    let accepted: [&[u8]; 6] = [
        b"# -*- coding: latin-1 -*-\n\xE9 = '\xE9'\n",
        b"#!/usr/bin/python\r\n# vim: set fileencoding=cp1251 :\r\n\xE0 = 1\r\n",
        b"\r# coding=ISO_8859_15\r\xBD = 1\r",
        // The second byte of this character is a backslash in ASCII.
        b"# coding: shift_jis\nx = '\x95\x5C'\n",
        b"\xEF\xBB\xBF# coding: utf-8-unix\n\xC3\xA9 = 1\n",
        b"x = 1\n# coding: nonsense\n",
    ];
    for text in accepted {
        assert_eq!(output("python check -", text), "");
    }
    let refused: [(&[u8], &str); 5] = [
        (
            b"# coding: nonsense\n",
            "1:11: the encoding `nonsense` is not known",
        ),
        (
            b"# coding: ascii\nx = '\xC3\xA9'\n",
            "not in the encoding `ascii`",
        ),
        (b"\xEF\xBB\xBF# coding: latin-1\n", "byte-order mark"),
        (b"x = 1\n# coding: latin-1\ny = '\xE9'\n", "3:6: byte 0xE9"),
        (b"# coding: latin-1\n'\xE9' 1\n", "2:5: expected"),
    ];
    for (text, message) in refused {
        let error = error("python check -", text);
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn python_mends_a_file_in_its_own_encoding() {
    for coding in ["latin-1", "koi8-r"] {
        let line = format!("# coding: {coding}\n");
        let mut child = start("python fix -");
        let broken = [line.as_bytes(), b"f('\xE9'\n"].concat();
        child.stdin.take().unwrap().write_all(&broken).unwrap();
        let mended = child.wait_with_output().unwrap().stdout;
        assert_eq!(mended, [line.as_bytes(), b"f('\xE9')\n"].concat());
    }
}

#[test]
fn python_checks_the_escapes_of_strings() {
    let valid =
        r#"r"\xZZ", "\\xZZ", "\q\x41\u00e9\U0010FFFF\N{EN DASH}", b"\u\N", Rb'\x', f"\{a}""#;
    assert_eq!(output("python check -", valid), "");
    assert_eq!(
        error("python check -", r#"x = "a\xZZ""#),
        r"-:1:7: `\x` needs 2 hexadecimal digits"
    );
    for text in [
        r"b'\x4'",
        r"'\x+1'",
        r"f'\u123'",
        r"'''\U1234'''",
        r"'\U00110000'",
        r"'\N'",
        r"'\N{}'",
        r"'\\\xé'",
        "b'é'",
        "rb'é'",
    ] {
        assert!(error("python check -", text).starts_with("-:1:"), "{text}");
    }
}

#[test]
fn sql_scans_blobs_and_byte_order_marks_as_sqlite_does() {
    for text in [
        "select x'abc'",
        "select X'zz'",
        "select 1 x'a'",
        "select\u{feff}1",
    ] {
        assert!(error("sql check -", text).starts_with("-:1:"), "{text}");
    }
    for text in [
        "select x'', X'aB', x 'abc', ax'abc'",
        "\u{feff}select 1;\u{feff}select \u{feff}2;\n\u{feff}",
    ] {
        assert_eq!(output("sql check -", text), "", "{text}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn c_names_the_flags_that_its_input_needs() {
    let program = "#include <stdarg.h>\n#include <stddef.h>\n#include <stdio.h>\n\
                   struct s { int a; };\n\
                   int f(va_list list) { return va_arg(list, int) + offsetof(struct s, a); }\n\
                   int main(void) { puts(\"hello\"); }\n";
    let preprocessed_by = |command: &str| {
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            &format!("printf %s \"$1\" | {command}"),
            "sh",
            program,
        ]);
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{output:?}");
        output.stdout
    };
    let (_, _, usage) = run("c", "");
    let command = &usage[usage.find("gcc -E").unwrap()..usage.find("FILE.c").unwrap()];
    assert_eq!(
        output("c check -", preprocessed_by(&format!("{command} -"))),
        ""
    );

    let (status, _, note) = run("c check -", preprocessed_by("gcc -E -"));
    assert!(status == 1 && note.contains(command), "{note}");
}

#[test]
fn a_lone_cr_ends_a_line() {
    // Each text has its mistake on line 3, after lines that only a line end closes.
    for (command, text) in [
        ("c check -", "# 1 \"a.c\"\nint a; // b\nint c = ;\n"),
        ("c check -", "char *a = \"b\\\nc\";\nchar *d = \"e\nf\";\n"),
        ("json check -", "[\n1,\n]\n"),
        ("lua check -", "#!lua\n-- a\nx = = 1\n"),
        ("python check -", "if a: # b\n  c\nd = = 1\n"),
        ("sql check -", "-- a\nselect 1; -- b\nselect from;\n"),
        ("indent -", "if 1: # a\n  print 1\nprint +\n"),
        ("template -", "a\nb\n${+}\n"),
    ] {
        let (status, stdout, stderr) = run(command, text.replace('\n', "\r"));
        let report = stdout + &stderr;
        assert!(
            status == 1 && report.starts_with("-:3:"),
            "{command}: {report}"
        );
    }
    assert_eq!(output("calc", "1\r-2\r\n3 +\r4\r"), "1\n-2\n7\n");
}

#[test]
fn a_lone_cr_is_named_where_the_language_does_not_end_a_line_there() {
    for text in ["a = 1\rb = 2", "# a\rb = 2", "a = '''\rb'''"] {
        assert!(error("toml -", text).contains("lone CR"), "{text}");
    }
    for (command, text) in [
        ("sql check -", "-- a\rselect 1;"),
        ("lua check -", "#!lua\rx = 1"),
    ] {
        let (status, _, note) = run(command, text);
        assert!(
            status == 0 && note.contains("line 1 ends in a lone CR"),
            "{note}"
        );
        assert_eq!(run(command, text.replace('\r', "\r\n")).2, "");
    }
}
