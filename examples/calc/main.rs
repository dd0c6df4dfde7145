//! `calc EXPRESSION` prints its value. `calc --dot EXPRESSION` prints its tree for Graphviz, with the
//! value at each node. With no argument it is a prompt.

mod grammar;
#[path = "../common/io.rs"]
mod io;

use grammar::{apply, calc};
use ll1::Node;
use std::io::{BufRead, IsTerminal};
use std::process::ExitCode;

fn main() -> ExitCode {
    io::exit(run())
}

fn run() -> io::Outcome {
    let mut words = io::arguments()?;
    if words.is_empty() {
        return prompt();
    }
    let draws = words.iter().any(|word| word == "--dot");
    words.retain(|word| word != "--dot");
    if words.is_empty() {
        return Err("usage: calc [[--dot] EXPRESSION]".into());
    }
    let text = words.join(" ");
    if !draws {
        let value = calc::expr(&text).map_err(|error| error.render("expression", &text))?;
        // Adding zero turns -0 into 0.
        return io::print(|out| writeln!(out, "{}", value + 0.0));
    }
    let tree = calc::expr::tree(&text);
    let values = tree.fold(value_of);
    io::print(|out| {
        write!(
            out,
            "{}",
            tree.to_dot_with(|node| node
                .rule()
                .and(values[node])
                .map_or(String::new(), |value| value.to_string()))
        )
    })?;
    let errors: Vec<String> = tree
        .errors()
        .iter()
        .map(|error| error.render("expression", &text))
        .collect();
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors.join("\n"))
    }
}

/// Prints the value of each expression on standard input, and reads on while one is incomplete.
fn prompt() -> io::Outcome {
    let (mut input, mut typed, mut outcome) = (std::io::stdin().lock(), Vec::new(), Ok(()));
    loop {
        if input.is_terminal() {
            eprint!("{}", if typed.is_empty() { "> " } else { ". " });
        }
        let is_last = input
            .read_until(b'\n', &mut typed)
            .map_err(|error| error.to_string())?
            == 0;
        match ll1::decode(&typed).and_then(calc::expr) {
            Ok(value) => io::print(|out| writeln!(out, "{}", value + 0.0))?,
            Err(_) if typed.trim_ascii().is_empty() => {}
            Err(error) if error.is_incomplete() && !is_last => continue,
            Err(error) => {
                eprintln!("{}", error.render("expression", &typed));
                outcome = Err(String::new());
            }
        }
        if is_last {
            return outcome;
        }
        typed.clear();
    }
}

/// A tree runs no action, so this works out each node's value from its children's.
fn value_of(node: Node<'_, '_, calc::Rule>, children: &[&Option<f64>]) -> Option<f64> {
    let operator = node.children().filter(|child| !child.is_trivia()).nth(1);
    match *children {
        [] => node
            .text()
            .parse()
            .ok()
            .filter(|_| node.token() == Some(calc::Token::NUM)),
        [&number] => number,
        [_, &operand] => Some(-operand?),
        [None, &inner, None] => inner,
        [&a, _, &b] => apply(
            a?,
            operator
                .filter(|operator| !operator.text().is_empty())?
                .text(),
            b?,
        )
        .ok(),
        _ => None,
    }
}
