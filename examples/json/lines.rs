//! `json lines FILE` prints each of a row of values as it arrives. Only the value that is being read
//! is in memory.
//!
//! A *word* is a number, `true`, `false` or `null`. A word has no closing sign, so `2024-01-05` starts
//! with the value `2024`. The grammar refuses a word that touches the word before it, and a word is not
//! printed until the text after it has shown that it stands alone.

use super::driver;
use super::grammar::json;
use super::io::{self, Outcome};
use super::value::Item;
use std::path::Path;

/// How many bytes are read at once.
const PIECE: usize = 64 * 1024;

pub fn print_values(path: &Path) -> Outcome {
    let mut file = io::open(path)?;
    let mut stream = json::item::stream();
    let mut output = Output::default();
    let mut buffer = vec![0; PIECE];
    let mut piece_start = 0;
    loop {
        let length = file
            .read(&mut buffer)
            .map_err(|error| format!("{}: {error}", io::name(path)))?;
        let piece = &buffer[..length];
        let is_at_end = piece.is_empty();
        if is_at_end {
            stream.finish();
        } else {
            stream.push(piece);
        }

        let error = loop {
            match stream.next_item(output.end_of_word()) {
                Ok(Some(item)) => output.add(item),
                Ok(None) => break None,
                Err(error) => break Some(error),
            }
        };

        if let Some(end) = output.end_of_word() {
            let next_byte = end.checked_sub(piece_start).and_then(|at| piece.get(at));
            let stands_alone = match &error {
                Some(error) => error.span().start() > end,
                None => is_at_end || next_byte.is_some_and(u8::is_ascii_whitespace),
            };
            if stands_alone {
                output.release_word();
            }
        }
        piece_start += length;

        let has_reader = output.print()?;
        if let Some(error) = error {
            return driver::verdict(path, &[error]);
        }
        if is_at_end || !has_reader {
            return Ok(());
        }
    }
}

/// The values that have been read and not yet printed.
#[derive(Default)]
struct Output {
    /// The lines that can be printed.
    ready: String,
    /// The last value, if it is a word that may not stand alone.
    held: Option<Word>,
}

struct Word {
    line: String,
    /// The offset after the word.
    end: usize,
}

impl Output {
    fn add(&mut self, item: Item<'_>) {
        self.release_word();
        let line = format!("{}\n", item.value);
        match item.end_of_word {
            Some(end) => self.held = Some(Word { line, end }),
            None => self.ready += &line,
        }
    }

    fn end_of_word(&self) -> Option<usize> {
        self.held.as_ref().map(|word| word.end)
    }

    fn release_word(&mut self) {
        if let Some(word) = self.held.take() {
            self.ready += &word.line;
        }
    }

    /// Prints what is ready, and says whether anybody still reads the output.
    fn print(&mut self) -> Outcome<bool> {
        let lines = std::mem::take(&mut self.ready);
        let mut has_reader = false;
        io::print(|out| {
            out.write_all(lines.as_bytes())?;
            out.flush()?;
            has_reader = true;
            Ok(())
        })?;
        Ok(has_reader)
    }
}
