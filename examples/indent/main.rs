//! `indent FILE` runs a program such as `squares.txt`. `-` is standard input.

mod grammar;
#[path = "../common/io.rs"]
mod io;
mod lexer;
mod program;

fn main() -> std::process::ExitCode {
    io::exit(io::on_file("indent FILE", |text| {
        let program = grammar::indent::program(lexer::tokens(text))?;
        let mut machine = program::Machine::default();
        machine.run(&program)?;
        Ok(machine.output)
    }))
}
