//! Input and output for the examples: every failure becomes a message and exit status 1.

// Each example uses a part of this.
#![allow(dead_code)]

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::Path;
use std::process::ExitCode;

/// The result of a command. A failure is the message for standard error.
pub type Outcome<T = ()> = Result<T, String>;

/// The failure of a command that has printed its errors itself.
pub const ALREADY_REPORTED: String = String::new();

/// Prints the message of a failure, and gives the exit status.
pub fn exit(outcome: Outcome) -> ExitCode {
    let Err(message) = outcome else {
        return ExitCode::SUCCESS;
    };
    if message != ALREADY_REPORTED {
        let _ = writeln!(io::stderr(), "{message}");
    }
    ExitCode::FAILURE
}

/// The command's arguments, which have to be text.
pub fn arguments() -> Outcome<Vec<String>> {
    let mut arguments = Vec::new();
    for argument in std::env::args_os().skip(1) {
        match argument.into_string() {
            Ok(text) => arguments.push(text),
            Err(raw) => return Err(format!("the argument {raw:?} is not UTF-8")),
        }
    }
    Ok(arguments)
}

/// A path for a message, with no control characters.
pub fn name(path: &Path) -> String {
    let mut name = String::new();
    for c in path.to_string_lossy().chars() {
        if c.is_control() {
            name.extend(c.escape_default());
        } else {
            name.push(c);
        }
    }
    name
}

/// Whether the byte at `offset` is a CR that no LF follows.
pub fn is_lone_cr(text: &[u8], offset: usize) -> bool {
    text.get(offset) == Some(&b'\r') && text.get(offset + 1) != Some(&b'\n')
}

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    match std::fs::File::open(path) {
        Ok(file) => Ok(Box::new(file)),
        Err(error) => Err(format!("{}: {error}", name(path))),
    }
}

/// All the bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?
        .read_to_end(&mut bytes)
        .map_err(|error| format!("{}: {error}", name(path)))?;
    Ok(bytes)
}

/// Runs `job` on the text of the one file that the command was given, and prints what it gives.
pub fn on_file(usage: &str, job: impl FnOnce(&str) -> Result<String, ll1::Error>) -> Outcome {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [path] = &arguments[..] else {
        return Err(format!("usage: {usage}"));
    };
    let bytes = read(path.as_ref())?;
    let output = ll1::decode(&bytes)
        .and_then(job)
        .map_err(|error| error.render(name(path.as_ref()), &bytes))?;
    print(|out| out.write_all(output.as_bytes()))
}

/// Writes to standard output. A reader that stops early, as `head` does, is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}
