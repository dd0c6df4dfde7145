//! Parts the characters into classes that no pattern tells apart.
//!
//! The automaton reads classes, so a Unicode property costs it one column and no state.

/// Characters, or bytes under `#[bytes]`, as inclusive ranges.
pub type CharSet = Vec<(u32, u32)>;

pub type ClassId = usize;

pub struct Classes {
    pub count: usize,
    /// The first character of each run, in order, and its class. One starts at 128.
    pub runs: Vec<(u32, ClassId)>,
    /// For each set of characters, its classes.
    pub of_sets: Vec<Vec<ClassId>>,
    /// Each class with a character that stands for it, the most readable first.
    pub examples: Vec<(ClassId, u32)>,
    is_bytes: bool,
}

/// As in the runtime, any character above ASCII is taken to be a letter.
pub fn is_word(character: u32) -> bool {
    character >= 0x80 || character == u32::from(b'_') || (character as u8).is_ascii_alphanumeric()
}

impl Classes {
    pub fn new(sets: &[CharSet], is_bytes: bool) -> Self {
        let limit: usize = if is_bytes { 0x100 } else { 0x11_0000 };
        // The surrogates are no characters, so they go with the one before them.
        let after = |high: u32| if high == 0xD7FF { 0xE000 } else { high + 1 };
        let mut borders: Vec<usize> = vec![0, 0x80, limit];
        borders.extend(
            sets.iter()
                .flatten()
                .flat_map(|&(low, high)| [low as usize, after(high) as usize]),
        );
        borders.sort_unstable();
        borders.dedup();
        let index_of = |border: u32| borders.binary_search(&(border as usize)).unwrap_or(0);
        let pieces: Vec<Vec<usize>> = sets
            .iter()
            .map(|set| {
                set.iter()
                    .flat_map(|&(low, high)| index_of(low)..index_of(after(high)))
                    .collect()
            })
            .collect();

        // Each set splits the classes that it touches: its part of each gets a new number.
        let mut class_of: Vec<usize> = vec![0; borders.len() - 1];
        let mut successor: Vec<usize> = vec![0];
        for set in &pieces {
            let first_new = successor.len();
            for &piece in set {
                let old = class_of[piece];
                if successor[old] < first_new {
                    successor[old] = successor.len();
                    successor.push(0);
                }
                class_of[piece] = successor[old];
            }
        }
        let (mut numbers, mut count) = (vec![None; successor.len()], 0);
        for class in &mut class_of {
            *class = *numbers[*class].get_or_insert(count);
            count = count.max(*class + 1);
        }
        let classes_of = |set: &Vec<usize>| {
            let mut is_in = vec![false; count];
            set.iter()
                .map(|&piece| class_of[piece])
                .filter(|&class| !std::mem::replace(&mut is_in[class], true))
                .collect()
        };
        let of_sets = pieces.iter().map(classes_of).collect();
        let mut runs: Vec<(u32, ClassId)> = borders
            .iter()
            .map(|&border| border as u32)
            .zip(class_of.iter().copied())
            .collect();
        runs.dedup_by(|run, before| run.1 == before.1 && run.0 != 0x80);
        let mut classes = Classes {
            count,
            runs,
            of_sets,
            examples: Vec::new(),
            is_bytes,
        };
        classes.examples = classes.choose_examples();
        classes
    }

    fn choose_examples(&self) -> Vec<(ClassId, u32)> {
        let ascii = (*b"x0")
            .into_iter()
            .chain(b'a'..=b'z')
            .chain(b'1'..=b'9')
            .chain(b'A'..=b'Z')
            .chain(b' '..=b'~')
            .chain([b'\n']);
        let mut is_shown = vec![false; self.count];
        let candidates = ascii
            .map(|byte| (self.of(byte.into()), byte.into()))
            .chain(self.runs.iter().map(|&(first, class)| (class, first)));
        candidates
            .filter(|&(class, _)| !std::mem::replace(&mut is_shown[class], true))
            .collect()
    }

    pub fn of(&self, character: u32) -> ClassId {
        self.runs[self.runs.partition_point(|run| run.0 <= character) - 1].1
    }

    pub fn of_text(&self, text: &[u8]) -> Vec<ClassId> {
        match std::str::from_utf8(text) {
            Ok(text) if !self.is_bytes => text.chars().map(|c| self.of(c.into())).collect(),
            _ => text.iter().map(|&byte| self.of(byte.into())).collect(),
        }
    }

    /// The text of some characters, or bytes.
    pub fn encode(&self, characters: &[u32]) -> Vec<u8> {
        if self.is_bytes {
            return characters.iter().map(|&byte| byte as u8).collect();
        }
        characters
            .iter()
            .filter_map(|&code| char::from_u32(code))
            .collect::<String>()
            .into_bytes()
    }

    /// For each class, whether all of its characters can be part of a word.
    pub fn word_classes(&self) -> Vec<bool> {
        let mut are_words = vec![true; self.count];
        (0..0x80)
            .filter(|&character| !is_word(character))
            .for_each(|character| are_words[self.of(character)] = false);
        are_words
    }

    /// How many bytes are a character by themselves.
    pub fn narrow_count(&self) -> u32 {
        if self.is_bytes { 0x100 } else { 0x80 }
    }

    /// The runs of characters that take several bytes.
    pub fn wide_runs(&self) -> &[(u32, ClassId)] {
        &self.runs[self.runs.partition_point(|run| run.0 < self.narrow_count())..]
    }
}
