//! A token's pattern as a tree, and its text in the syntax of the `regex` crate.

use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    /// Whether it is about bytes and not characters, as a pattern without `(?u)` is under `#[bytes]`.
    pub is_about_bytes: bool,
    pub branches: Vec<Branch>,
}

/// One of the choices at the top of a pattern. Only these can look around.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    pub starts_line: bool,
    pub pieces: Vec<Piece>,
    pub look: Option<Look>,
}

/// An atom, and how often it may repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub atom: Atom,
    pub least: usize,
    /// `None` stands for any number.
    pub most: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Class(Class),
    Choice(Vec<Vec<Piece>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    OneOf(&'static str),
    NoneOf(&'static str),
    Range(char, char),
    /// `.`
    Dot,
    /// `\s`
    Space,
    /// `\p{L}`
    Letter,
}

/// A test of what comes after a match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Look {
    Before(&'static str),
    NotBefore(&'static str),
    BeforeOrAtEnd(&'static str),
    WordBoundary,
    NoWordBoundary,
    LineEnd,
}

impl Pattern {
    /// A pattern with one branch, which does not look around.
    pub fn of(pieces: impl IntoIterator<Item = Piece>) -> Pattern {
        let branch = Branch {
            starts_line: false,
            pieces: pieces.into_iter().collect(),
            look: None,
        };
        Pattern {
            is_about_bytes: false,
            branches: vec![branch],
        }
    }

    pub fn looks_around(&self) -> bool {
        self.branches
            .iter()
            .any(|branch| branch.starts_line || branch.look.is_some())
    }
}

impl Class {
    pub fn once(self) -> Piece {
        self.times(1, Some(1))
    }

    pub fn plus(self) -> Piece {
        self.times(1, None)
    }

    pub fn star(self) -> Piece {
        self.times(0, None)
    }

    fn times(self, least: usize, most: Option<usize>) -> Piece {
        Piece {
            atom: Atom::Class(self),
            least,
            most,
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let branches: Vec<String> = self.branches.iter().map(Branch::to_string).collect();
        f.write_str(&branches.join("|"))
    }
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.starts_line {
            f.write_str("(?m:^)")?;
        }
        f.write_str(&sequence(&self.pieces))?;
        match self.look {
            None => Ok(()),
            Some(Look::Before(members)) => write!(f, "(?=[{}])", escaped(members)),
            Some(Look::NotBefore(members)) => write!(f, "(?![{}])", escaped(members)),
            Some(Look::BeforeOrAtEnd(members)) => write!(f, "(?=[{}]|$)", escaped(members)),
            Some(Look::WordBoundary) => f.write_str(r"\b"),
            Some(Look::NoWordBoundary) => f.write_str(r"\B"),
            Some(Look::LineEnd) => f.write_str("(?m:$)"),
        }
    }
}

impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.atom {
            Atom::Class(Class::OneOf(members)) => write!(f, "[{}]", escaped(members))?,
            Atom::Class(Class::NoneOf(members)) => write!(f, "[^{}]", escaped(members))?,
            Atom::Class(Class::Range(first, last)) => write!(f, "[{first}-{last}]")?,
            Atom::Class(Class::Dot) => f.write_str(".")?,
            Atom::Class(Class::Space) => f.write_str(r"\s")?,
            Atom::Class(Class::Letter) => f.write_str(r"\p{L}")?,
            Atom::Choice(choices) => {
                let texts: Vec<String> = choices.iter().map(|pieces| sequence(pieces)).collect();
                write!(f, "({})", texts.join("|"))?;
            }
        }
        match (self.least, self.most) {
            (1, Some(1)) => Ok(()),
            (0, Some(1)) => f.write_str("?"),
            (0, None) => f.write_str("*"),
            (1, None) => f.write_str("+"),
            (least, None) => write!(f, "{{{least},}}"),
            (least, Some(most)) => write!(f, "{{{least},{most}}}"),
        }
    }
}

fn sequence(pieces: &[Piece]) -> String {
    pieces.iter().map(Piece::to_string).collect()
}

/// The members of a class, as they stand between its brackets.
fn escaped(members: &str) -> String {
    let mut text = String::new();
    for member in members.chars() {
        match member {
            '\n' | '\r' | '\t' => text.extend(member.escape_default()),
            '\\' | '-' | '[' | ']' | '^' | '&' | '~' => text.extend(['\\', member]),
            _ => text.push(member),
        }
    }
    text
}
