//! `postfix EXPRESSION` translates infix to postfix, once by values and once by printing as it parses.

#[path = "common/io.rs"]
mod io;

ll1::grammar! {
    #[left_recursive]
    mod by_values;
    skip r"\s+";
    #[name = "a number"]
    token INT = r"[0-9]+";

    pub expr -> String = a:expr op:("+" | "-") b:term { a + &b + op } | term;
    term -> String = a:term op:("*" | "/") b:factor { a + &b + op } | factor;
    factor -> String = n:INT { n.into() } | "(" expr ")";
}

ll1::grammar! {
    #[left_recursive]
    mod by_printing;
    state out: String;
    skip r"\s+";
    #[name = "a number"]
    token INT = r"[0-9]+";

    pub expr = expr op:("+" | "-") term { out.push_str(op) } | term;
    term = term op:("*" | "/") factor { out.push_str(op) } | factor;
    factor = n:INT { out.push_str(n) } | "(" expr ")";
}

fn main() -> std::process::ExitCode {
    io::exit(run())
}

fn run() -> io::Outcome {
    let text = io::arguments()?.join(" ");
    if text.is_empty() {
        return Err("usage: postfix EXPRESSION".into());
    }
    let describe = |error: ll1::Error| error.render("expression", &text);
    let value = by_values::expr(&text).map_err(describe)?;
    let mut printed = String::new();
    by_printing::expr(&text, &mut printed).map_err(describe)?;
    io::print(|out| writeln!(out, "by values:   {value}\nby printing: {printed}"))
}
