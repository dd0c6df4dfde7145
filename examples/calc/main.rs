//! `calc EXPRESSION` prints its value. `calc --dot EXPRESSION` prints its tree for Graphviz, with the
//! value at each node. With no argument it is a prompt.

mod grammar;
#[path = "../common/io.rs"]
mod io;

use grammar::{apply, calc};
use ll1::Node;
use std::io::{BufRead, IsTerminal, Read};
use std::process::ExitCode;

fn main() -> ExitCode {
    io::exit(run())
}

fn run() -> io::Outcome {
    let mut words = io::arguments()?;
    if words.is_empty() {
        return prompt();
    }
    let wants_tree = words.iter().any(|word| word == "--dot");
    words.retain(|word| word != "--dot");
    if words.is_empty() {
        return Err("usage: calc [[--dot] EXPRESSION]".into());
    }
    let text = words.join(" ");
    if wants_tree {
        return print_tree(&text);
    }
    let value = calc::expr(&text).map_err(|error| error.render("expression", &text))?;
    print_value(value)
}

fn print_value(value: f64) -> io::Outcome {
    // Adding zero turns -0 into 0.
    io::print(|out| writeln!(out, "{}", value + 0.0))
}

/// Prints the tree of `text` for Graphviz, with the value at each rule's node.
fn print_tree(text: &str) -> io::Outcome {
    let tree = calc::expr::tree(text);
    let values = tree.fold(value_of);
    let dot = tree.to_dot_with(|node| match values[node] {
        Some(value) if node.rule().is_some() => value.to_string(),
        _ => String::new(),
    });
    io::print(|out| write!(out, "{dot}"))?;

    let mut messages = Vec::new();
    for error in tree.errors() {
        messages.push(error.render("expression", text));
    }
    if messages.is_empty() {
        Ok(())
    } else {
        Err(messages.join("\n"))
    }
}

/// Prints the value of each expression on standard input, and reads on while one is incomplete.
fn prompt() -> io::Outcome {
    let mut input = std::io::stdin().lock();
    let mut typed = Vec::new();
    let mut outcome = Ok(());
    loop {
        if input.is_terminal() {
            eprint!("{}", if typed.is_empty() { "> " } else { ". " });
        }
        let line = read_line(&mut input).map_err(|error| error.to_string())?;
        let is_at_end = line.is_empty();
        typed.extend(line);
        match ll1::decode(&typed).and_then(calc::expr) {
            Ok(value) => print_value(value)?,
            Err(_) if is_blank(&typed) => {}
            Err(error) if error.is_incomplete() && !is_at_end => continue,
            Err(error) => {
                eprintln!("{}", error.render("expression", &typed));
                outcome = Err(io::ALREADY_REPORTED);
            }
        }
        if is_at_end {
            return outcome;
        }
        typed.clear();
    }
}

/// The bytes up to and with the next LF or CR. So the LF of a CRLF is a blank line of its own.
fn read_line(input: &mut impl BufRead) -> std::io::Result<Vec<u8>> {
    let mut line = Vec::new();
    for byte in input.bytes() {
        let byte = byte?;
        line.push(byte);
        if matches!(byte, b'\n' | b'\r') {
            break;
        }
    }
    Ok(line)
}

/// Whether `text` has only blanks, perhaps after a byte-order mark.
fn is_blank(text: &[u8]) -> bool {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    text.trim_ascii().is_empty()
}

/// A tree runs no action, so this works out a node's value from the values of its children.
fn value_of(node: Node<'_, '_, calc::Rule>, children: &[&Option<f64>]) -> Option<f64> {
    match *children {
        [] if node.token() == Some(calc::Token::NUM) => node.text().parse().ok(),
        [&number] => number,
        [_minus, &operand] => Some(-operand?),
        // A parenthesis has no value.
        [None, &inner, None] => inner,
        [&left, _, &right] => {
            let operator = node.children().filter(|child| !child.is_trivia()).nth(1)?;
            if operator.is_missing() {
                return None;
            }
            apply(left?, operator.text(), right?).ok()
        }
        _ => None,
    }
}
