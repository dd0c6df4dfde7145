//! Groups the characters into classes that no pattern tells apart.
//!
//! A set such as `\p{XID_Start}` has hundreds of ranges. The automaton reads classes and not
//! characters, so such a set costs it one column and no state. The sets `[a-z]` and `[0-9a-f]`, for
//! example, give four classes: `[0-9]`, `[a-f]`, `[g-z]` and everything else.
//!
//! The ends of all ranges cut the alphabet into *pieces*, each of which is wholly inside or wholly
//! outside every set. All pieces start in one class, and then each set in turn splits the classes
//! that it touches. Apart from sorting, that takes one step for each piece of each set.

/// A set of characters, or of bytes under `#[bytes]`, as the first and the last of each range.
pub type CharSet = Vec<(u32, u32)>;

/// An index into the list of all sets that the patterns use.
pub type SetId = usize;

/// The number of a class, which is also its column in the automaton.
pub type ClassId = usize;

const FIRST_NON_ASCII: u32 = 0x80;
const BYTE_COUNT: u32 = 0x100;
const CODE_POINT_COUNT: u32 = 0x11_0000;
const LAST_BEFORE_SURROGATES: u32 = 0xD7FF;
const FIRST_AFTER_SURROGATES: u32 = 0xE000;

/// A character that stands for its class in messages and repairs.
#[derive(Clone, Copy)]
pub struct Example {
    pub class: ClassId,
    pub character: u32,
}

/// A partition of all characters, or of all bytes under `#[bytes]`.
pub struct Classes {
    /// The number of classes.
    pub count: usize,
    /// The first character and the class of each run of characters of one class, in ascending
    /// order. A run always starts at the first character that is not ASCII.
    runs: Vec<(u32, ClassId)>,
    /// For each set, the classes that make it up.
    pub of_sets: Vec<Vec<ClassId>>,
    /// An example of each class, the most readable first.
    pub examples: Vec<Example>,
    is_bytes: bool,
}

/// Whether `character` can be part of a word. As in the runtime, all above ASCII count as letters.
pub fn is_word(character: u32) -> bool {
    character >= FIRST_NON_ASCII
        || character == u32::from(b'_')
        || (character as u8).is_ascii_alphanumeric()
}

impl Classes {
    /// Finds the fewest classes such that each of `sets` is a union of classes.
    pub fn new(sets: &[CharSet], is_bytes: bool) -> Self {
        let alphabet_size = if is_bytes {
            BYTE_COUNT
        } else {
            CODE_POINT_COUNT
        };
        let borders = borders(sets, alphabet_size);
        let pieces_of_sets: Vec<Vec<usize>> =
            sets.iter().map(|set| pieces_of(set, &borders)).collect();
        let partition = Partition::new(borders.len() - 1, &pieces_of_sets);
        let of_sets = pieces_of_sets
            .iter()
            .map(|pieces| partition.classes_of(pieces))
            .collect();

        let mut runs = Vec::new();
        let mut previous_class = None;
        for (&first, &class) in borders.iter().zip(&partition.class_of_piece) {
            if previous_class != Some(class) || first == FIRST_NON_ASCII {
                runs.push((first, class));
            }
            previous_class = Some(class);
        }

        let mut classes = Classes {
            count: partition.class_count,
            runs,
            of_sets,
            examples: Vec::new(),
            is_bytes,
        };
        classes.examples = classes.choose_examples();
        classes
    }

    /// Picks a character of each class: a letter or digit if it has one, else other printable
    /// ASCII or a line feed, and else its first character.
    fn choose_examples(&self) -> Vec<Example> {
        let preferred = [
            b'x'..=b'x',
            b'0'..=b'0',
            b'a'..=b'z',
            b'1'..=b'9',
            b'A'..=b'Z',
            b' '..=b'~',
            b'\n'..=b'\n',
        ];
        let mut examples = Vec::new();
        let mut has_example = vec![false; self.count];
        let mut offer = |class: ClassId, character: u32| {
            if !has_example[class] {
                has_example[class] = true;
                examples.push(Example { class, character });
            }
        };
        for byte in preferred.into_iter().flatten() {
            offer(self.of(byte.into()), byte.into());
        }
        for &(first, class) in &self.runs {
            offer(class, first);
        }
        examples
    }

    /// The class of a character, or of a byte under `#[bytes]`.
    pub fn of(&self, character: u32) -> ClassId {
        let next_run = self.runs.partition_point(|&(first, _)| first <= character);
        let (_, class) = self.runs[next_run - 1];
        class
    }

    /// The class of each character of `text`. Text that is not UTF-8 is taken byte by byte.
    pub fn of_text(&self, text: &[u8]) -> Vec<ClassId> {
        match std::str::from_utf8(text) {
            Ok(text) if !self.is_bytes => text.chars().map(|c| self.of(c.into())).collect(),
            _ => text.iter().map(|&byte| self.of(byte.into())).collect(),
        }
    }

    /// Whether the characters of `class` are in `set`.
    pub fn is_in_set(&self, class: ClassId, set: SetId) -> bool {
        self.of_sets[set].contains(&class)
    }

    /// The text that `characters` spell: their UTF-8, or under `#[bytes]` the bytes themselves.
    pub fn encode(&self, characters: &[u32]) -> Vec<u8> {
        if self.is_bytes {
            return characters.iter().map(|&byte| byte as u8).collect();
        }
        let text: String = characters
            .iter()
            .copied()
            .filter_map(char::from_u32)
            .collect();
        text.into_bytes()
    }

    /// For each class, whether all of its characters can be part of a word.
    pub fn word_classes(&self) -> Vec<bool> {
        let mut is_word_class = vec![true; self.count];
        for character in 0..FIRST_NON_ASCII {
            if !is_word(character) {
                is_word_class[self.of(character)] = false;
            }
        }
        is_word_class
    }

    /// How many characters take one byte. They are the characters below this number.
    pub fn narrow_count(&self) -> u32 {
        if self.is_bytes {
            BYTE_COUNT
        } else {
            FIRST_NON_ASCII
        }
    }

    /// The first character and the class of each run of characters that take several bytes.
    pub fn wide_runs(&self) -> &[(u32, ClassId)] {
        let narrow_count = self.narrow_count();
        let first_wide = self
            .runs
            .partition_point(|&(first, _)| first < narrow_count);
        &self.runs[first_wide..]
    }
}

/// The character after `character`. The surrogates are no characters, so they are passed over, and
/// end up in the piece before them.
fn after(character: u32) -> u32 {
    if character == LAST_BEFORE_SURROGATES {
        FIRST_AFTER_SURROGATES
    } else {
        character + 1
    }
}

/// The places where `sets` cut the alphabet, in ascending order. The piece `i` is the characters
/// in `borders[i]..borders[i + 1]`.
fn borders(sets: &[CharSet], alphabet_size: u32) -> Vec<u32> {
    let mut borders = vec![0, FIRST_NON_ASCII, alphabet_size];
    for set in sets {
        for &(first, last) in set {
            borders.push(first);
            borders.push(after(last));
        }
    }
    borders.sort_unstable();
    borders.dedup();
    borders
}

/// The indices of the pieces that make up `set`.
fn pieces_of(set: &CharSet, borders: &[u32]) -> Vec<usize> {
    let piece_at = |border: u32| borders.binary_search(&border).unwrap_or(0);
    let mut pieces = Vec::new();
    for &(first, last) in set {
        pieces.extend(piece_at(first)..piece_at(after(last)));
    }
    pieces
}

/// The pieces, grouped into classes. Classes are numbered in the order of their first pieces.
struct Partition {
    class_of_piece: Vec<ClassId>,
    class_count: usize,
}

impl Partition {
    /// Puts two pieces in one class if every set has either both or neither.
    fn new(piece_count: usize, pieces_of_sets: &[Vec<usize>]) -> Partition {
        // Each set moves its part of every group that it touches to a new group.
        let mut group_of_piece = vec![0; piece_count];
        // For each group, the group that last split off from it, or 0 if none has.
        let mut split_off = vec![0];
        for pieces in pieces_of_sets {
            let first_group_of_set = split_off.len();
            for &piece in pieces {
                let old_group = group_of_piece[piece];
                if split_off[old_group] < first_group_of_set {
                    split_off[old_group] = split_off.len();
                    split_off.push(0);
                }
                group_of_piece[piece] = split_off[old_group];
            }
        }

        // Splitting leaves some groups empty. The others become the classes.
        let mut class_of_group = vec![None; split_off.len()];
        let mut class_of_piece = Vec::with_capacity(piece_count);
        let mut class_count = 0;
        for group in group_of_piece {
            let class = *class_of_group[group].get_or_insert(class_count);
            if class == class_count {
                class_count += 1;
            }
            class_of_piece.push(class);
        }
        Partition {
            class_of_piece,
            class_count,
        }
    }

    /// The classes of `pieces`, each once.
    fn classes_of(&self, pieces: &[usize]) -> Vec<ClassId> {
        let mut classes = Vec::new();
        let mut is_listed = vec![false; self.class_count];
        for &piece in pieces {
            let class = self.class_of_piece[piece];
            if !is_listed[class] {
                is_listed[class] = true;
                classes.push(class);
            }
        }
        classes
    }
}
