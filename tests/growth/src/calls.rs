//! Runs one entry of the interpreter on a text, and counts its steps and its heap.

use ll1_format::steps;
use ll1_interpreter::{Entry, Error, ErrorKind};

/// The bytes of a small piece. The number is odd, so that the cuts move through a repeated fragment.
const SMALL_PIECE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Parse,
    Prefix,
    StreamWhole,
    StreamInPieces,
    Tree,
    Repair,
    Complete,
    Trace,
}

/// What a call has taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub steps: u64,
    /// The most bytes of heap that it has held at one time.
    pub peak_bytes: u64,
    /// All bytes that it has allocated. They show a list that is copied again and again.
    pub allocated_bytes: u64,
    /// Whether it has ended in `TooAmbiguous`.
    pub is_too_ambiguous: bool,
}

impl Call {
    pub const ALL: [Call; 8] = [
        Call::Parse,
        Call::Prefix,
        Call::StreamWhole,
        Call::StreamInPieces,
        Call::Tree,
        Call::Repair,
        Call::Complete,
        Call::Trace,
    ];

    /// Gives `None` if the call has been stopped, since it takes more than `most_steps`.
    pub fn cost(self, entry: Entry<'_>, text: &[u8], most_steps: u64) -> Option<Cost> {
        let mut is_too_ambiguous = false;
        let mut steps = None;
        let heap = allocation_counter::measure(|| {
            steps = steps::measure(most_steps, || is_too_ambiguous = self.run(entry, text));
        });
        Some(Cost {
            steps: steps?,
            peak_bytes: heap.bytes_max,
            allocated_bytes: heap.bytes_total,
            is_too_ambiguous,
        })
    }

    /// Makes the call, and tells whether it has ended in `TooAmbiguous`.
    pub fn run(self, entry: Entry<'_>, text: &[u8]) -> bool {
        let last_error = match self {
            Call::Parse => entry.parse(text).err(),
            Call::Prefix => entry.prefix(text).err(),
            Call::StreamWhole => stream(entry, text, text.len().max(1)).err(),
            Call::StreamInPieces => stream(entry, text, SMALL_PIECE).err(),
            Call::Tree => entry.tree(text).errors().last().cloned(),
            Call::Repair => entry.repair(text).errors().last().cloned(),
            Call::Trace => entry.trace(text).error().cloned(),
            Call::Complete => {
                entry.complete(text, text.len());
                None
            }
        };
        last_error.is_some_and(|error| error.kind() == ErrorKind::TooAmbiguous)
    }
}

fn stream(entry: Entry<'_>, text: &[u8], piece_size: usize) -> Result<(), Error> {
    let mut stream = entry.stream();
    for piece in text.chunks(piece_size) {
        stream.push(piece);
        while stream.next_item()?.is_some() {}
    }
    stream.finish();
    while stream.next_item()?.is_some() {}
    Ok(())
}
