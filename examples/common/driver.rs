//! The commands that every language has: `check`, `tree` and `fix`. `-` is standard input.

// Each example uses a part of this.
#![allow(dead_code)]

use super::io::{self, Outcome};
use ll1::{Error, ErrorKind, Repair, RuleKind, Tree};
use std::borrow::Cow;
use std::ffi::OsString;
use std::path::Path;

/// What the commands need to know of a language.
pub struct Language<R: RuleKind<Source: ToOwned>> {
    pub name: &'static str,
    /// The forms of the command that only this language has. They are listed in the usage.
    pub other_commands: &'static [Command],
    /// Further lines for the end of the usage.
    pub remarks: &'static str,
    pub encoding: Encoding<R::Source>,
    /// All the errors of a text.
    pub errors: fn(&R::Source) -> Vec<Error>,
    /// What else `check` has to say about a text with these errors. A note changes no verdict.
    pub note: fn(&R::Source, &[Error]) -> Option<String>,
    pub tree: fn(&R::Source) -> Tree<'_, R>,
    pub repair: fn(&R::Source) -> Repair<'_, R::Source>,
}

/// One line of the usage.
pub struct Command {
    pub form: &'static str,
    pub purpose: &'static str,
}

/// How the bytes of a file become the text that the grammar reads, and the reverse.
pub struct Encoding<Text: ToOwned + ?Sized> {
    pub decode: fn(&[u8]) -> Result<Cow<'_, Text>, Error>,
    pub encode: fn(&Text) -> Cow<'_, [u8]>,
}

pub const UTF_8: Encoding<str> = Encoding {
    decode: |bytes| ll1::decode(bytes).map(Cow::Borrowed),
    encode: |text| Cow::Borrowed(text.as_bytes()),
};

/// For a grammar with `#[bytes]`.
pub const BYTES: Encoding<[u8]> = Encoding {
    decode: |bytes| Ok(Cow::Borrowed(bytes)),
    encode: |bytes| Cow::Borrowed(bytes),
};

const COMMANDS: [Command; 3] = [
    Command {
        form: "check FILE...",
        purpose: "print every syntax error",
    },
    Command {
        form: "tree FILE",
        purpose: "print the lossless tree, even of a broken file",
    },
    Command {
        form: "fix FILE",
        purpose: "print the file with its syntax errors mended",
    },
];

/// One line for each error.
pub fn describe(path: &Path, errors: &[Error]) -> String {
    let mut lines = String::new();
    for error in errors {
        lines += &format!("{}:{error}{}\n", io::name(path), advice(error));
    }
    lines
}

/// The end of an error's line, which names its fix.
fn advice(error: &Error) -> String {
    // The fix of such an error only drops text.
    if matches!(error.kind(), ErrorKind::Encoding | ErrorKind::TooManyErrors) {
        return String::new();
    }
    match error.fix() {
        Some(fix) if fix.is_guess() => format!(" (a guess: {fix})"),
        Some(fix) => format!(" (to fix it, {fix})"),
        None => String::new(),
    }
}

/// Fails with the errors, if there are any.
pub fn verdict(path: &Path, errors: &[Error]) -> Outcome {
    if errors.is_empty() {
        Ok(())
    } else {
        Err(describe(path, errors).trim_end().into())
    }
}

impl<R: RuleKind<Source: ToOwned>> Language<R> {
    /// Runs the command that `arguments` name, or fails with the usage.
    pub fn run(&self, arguments: &[OsString]) -> Outcome {
        match arguments {
            [command, paths @ ..] if command == "check" && !paths.is_empty() => self.check(paths),
            [command, path] if command == "tree" => {
                self.with_text(path.as_ref(), |path, text| self.print_tree(path, text))
            }
            [command, path] if command == "fix" => {
                self.with_text(path.as_ref(), |path, text| self.fix(path, text))
            }
            _ => Err(self.usage()),
        }
    }

    fn usage(&self) -> String {
        let mut lines = Vec::new();
        for Command { form, purpose } in COMMANDS.iter().chain(self.other_commands) {
            lines.push(format!("{} {form:<15} {purpose}", self.name));
        }
        let usage = format!("usage: {}\n\n{}", lines.join("\n       "), self.remarks);
        usage.trim_end().into()
    }

    /// Runs `job` on the text of a file.
    pub fn with_text(
        &self,
        path: &Path,
        job: impl FnOnce(&Path, &R::Source) -> Outcome,
    ) -> Outcome {
        let bytes = io::read(path)?;
        match (self.encoding.decode)(&bytes) {
            Ok(text) => job(path, &text),
            Err(error) => verdict(path, &[error]),
        }
    }

    /// Prints the errors of each file. A file that cannot be read does not stop the others.
    fn check(&self, paths: &[OsString]) -> Outcome {
        let mut has_failed = false;
        for path in paths.iter().map(Path::new) {
            match io::read(path) {
                Ok(bytes) => has_failed |= self.print_errors(path, &bytes)? > 0,
                Err(message) => {
                    eprintln!("{message}");
                    has_failed = true;
                }
            }
        }
        if has_failed {
            return Err(io::ALREADY_REPORTED);
        }
        Ok(())
    }

    /// Prints the errors of a file and the note on it, and gives the number of errors.
    fn print_errors(&self, path: &Path, bytes: &[u8]) -> Outcome<usize> {
        let mut note = None;
        let errors = match (self.encoding.decode)(bytes) {
            Ok(text) => {
                let errors = (self.errors)(&text);
                note = (self.note)(&text, &errors);
                errors
            }
            Err(error) => vec![error],
        };
        io::print(|out| out.write_all(describe(path, &errors).as_bytes()))?;
        if let Some(note) = note {
            eprintln!("note on {}: {note}", io::name(path));
        }
        Ok(errors.len())
    }

    fn print_tree(&self, path: &Path, text: &R::Source) -> Outcome {
        let tree = (self.tree)(text);
        io::print(|out| write!(out, "{tree}"))?;
        verdict(path, tree.errors())
    }

    /// Prints the mended text. What was mended goes to standard error.
    fn fix(&self, path: &Path, text: &R::Source) -> Outcome {
        let repair = (self.repair)(text);
        let errors = repair.errors();
        let is_unreadable = |error: &Error| error.kind() == ErrorKind::Encoding;
        if errors.iter().any(is_unreadable) {
            return verdict(path, errors);
        }
        eprint!("{}", describe(path, errors));
        io::print(|out| out.write_all(&(self.encoding.encode)(repair.text())))
    }
}
