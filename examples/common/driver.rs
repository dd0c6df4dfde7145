//! The commands that every language has: `check`, `tree` and `fix`. `-` is standard input.

use super::io::{self, Outcome};
use ll1::{Error, ErrorKind, Repair, RuleKind, Tree};
use std::ffi::OsString;
use std::path::Path;

/// One start symbol's generated functions.
pub struct Language<R: RuleKind> {
    pub name: &'static str,
    /// The command's further forms, each with what it does.
    pub other_commands: &'static [(&'static str, &'static str)],
    pub decode: fn(&[u8]) -> Result<&R::Source, Error>,
    pub errors: fn(&R::Source) -> Vec<Error>,
    pub tree: fn(&R::Source) -> Tree<'_, R>,
    pub repair: fn(&R::Source) -> Repair<'_, R::Source>,
}

const COMMANDS: [(&str, &str); 3] = [
    ("check FILE...", "print every syntax error"),
    (
        "tree FILE",
        "print the lossless tree, even of a broken file",
    ),
    ("fix FILE", "print the file with its syntax errors mended"),
];

/// One line for each error.
pub fn describe(path: &Path, errors: &[Error]) -> String {
    let line = |error: &Error| {
        let fix = error
            .fix()
            .filter(|_| !matches!(error.kind(), ErrorKind::Encoding | ErrorKind::TooManyErrors));
        format!(
            "{}:{error}{}\n",
            io::name(path),
            fix.map_or(String::new(), |fix| format!(" (to fix it, {fix})"))
        )
    };
    errors.iter().map(line).collect()
}

/// Fails with the errors, if there are any.
pub fn verdict(path: &Path, errors: &[Error]) -> Outcome {
    if errors.is_empty() {
        Ok(())
    } else {
        Err(describe(path, errors).trim_end().into())
    }
}

impl<R: RuleKind> Language<R> {
    pub fn run(&self, arguments: &[OsString]) -> Outcome {
        match arguments {
            [command, paths @ ..] if command == "check" && !paths.is_empty() => self.check(paths),
            [command, path] if command == "tree" => {
                self.with_text(path.as_ref(), |path, text| self.print_tree(path, text))
            }
            [command, path] if command == "fix" => {
                self.with_text(path.as_ref(), |path, text| self.fix(path, text))
            }
            _ => {
                let line =
                    |(form, purpose): &(&str, &str)| format!("{} {form:<15} {purpose}", self.name);
                let lines: Vec<String> = COMMANDS
                    .iter()
                    .chain(self.other_commands)
                    .map(line)
                    .collect();
                Err(format!("usage: {}", lines.join("\n       ")))
            }
        }
    }

    pub fn with_text(
        &self,
        path: &Path,
        job: impl FnOnce(&Path, &R::Source) -> Outcome,
    ) -> Outcome {
        match (self.decode)(&io::read(path)?) {
            Ok(text) => job(path, text),
            Err(error) => verdict(path, &[error]),
        }
    }

    fn check(&self, paths: &[OsString]) -> Outcome {
        let mut outcome = Ok(());
        for path in paths.iter().map(Path::new) {
            match io::read(path)
                .map(|bytes| (self.decode)(&bytes).map_or_else(|error| vec![error], self.errors))
            {
                Ok(errors) if errors.is_empty() => continue,
                Ok(errors) => io::print(|out| out.write_all(describe(path, &errors).as_bytes()))?,
                Err(message) => eprintln!("{message}"),
            }
            outcome = Err(String::new());
        }
        outcome
    }

    fn print_tree(&self, path: &Path, text: &R::Source) -> Outcome {
        let tree = (self.tree)(text);
        io::print(|out| write!(out, "{tree}"))?;
        verdict(path, tree.errors())
    }

    /// What was mended goes to standard error.
    fn fix(&self, path: &Path, text: &R::Source) -> Outcome {
        let repair = (self.repair)(text);
        if repair
            .errors()
            .iter()
            .any(|error| error.kind() == ErrorKind::Encoding)
        {
            return verdict(path, repair.errors());
        }
        eprint!("{}", describe(path, repair.errors()));
        io::print(|out| out.write_all(repair.text().as_ref()))
    }
}
