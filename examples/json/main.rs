//! `json FILE` reads a JSON text and prints its value. `-` is standard input.

mod grammar;
#[path = "../common/io.rs"]
mod io;
#[path = "../common/quoted.rs"]
mod quoted;
mod value;

fn main() -> std::process::ExitCode {
    io::exit(io::on_file("json FILE", |text| Ok(format!("{}\n", grammar::json::value(text)?))))
}
