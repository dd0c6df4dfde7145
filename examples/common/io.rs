//! Input and output for the examples: every failure becomes a message and exit status 1.

// Each example uses a part of this.
#![allow(dead_code)]

use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::Path;
use std::process::ExitCode;

/// The message for standard error, if it failed. An empty one has been printed already.
pub type Outcome<T = ()> = Result<T, String>;

pub fn exit(outcome: Outcome) -> ExitCode {
    let Err(message) = outcome else {
        return ExitCode::SUCCESS;
    };
    if !message.is_empty() {
        let _ = writeln!(io::stderr(), "{message}");
    }
    ExitCode::FAILURE
}

/// The command's arguments, which have to be text.
pub fn arguments() -> Outcome<Vec<String>> {
    let as_text = |argument: std::ffi::OsString| {
        argument
            .into_string()
            .map_err(|raw| format!("the argument {raw:?} is not UTF-8"))
    };
    std::env::args_os().skip(1).map(as_text).collect()
}

/// A path for a message, with no control characters.
pub fn name(path: &Path) -> String {
    let shown = |c: char| {
        if c.is_control() {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    path.to_string_lossy().chars().map(shown).collect()
}

/// A file, or standard input for `-`.
pub fn open(path: &Path) -> Outcome<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(
        std::fs::File::open(path).map_err(|error| format!("{}: {error}", name(path)))?,
    ))
}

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
