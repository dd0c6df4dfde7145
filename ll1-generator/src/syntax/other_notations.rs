//! Advice for users who write an element as they would in EBNF, a PEG or another parser generator.

use super::cursor::Cursor;

/// Signs that cannot start an element here, but mean something in other notations.
struct ForeignSigns {
    signs: &'static [&'static str],
    advice: &'static str,
}

const FOREIGN_SIGNS: &[ForeignSigns] = &[
    ForeignSigns {
        signs: &["+", "*"],
        advice: "this sign repeats nothing: a repetition that has a separator too stands in \
                 parentheses, as in `(a+) ++ \",\"`",
    },
    ForeignSigns {
        signs: &["/"],
        advice: "alternatives are separated by `|`, and their order means nothing",
    },
    ForeignSigns {
        signs: &["=>"],
        advice: "an action follows its alternative without an arrow: write `a:x { a }`",
    },
    ForeignSigns {
        signs: &["~", ","],
        advice: "a sequence needs no sign: write `a b`",
    },
    ForeignSigns {
        signs: &["<"],
        advice: "a name needs no brackets, and a value is bound as `name:element`",
    },
    ForeignSigns {
        signs: &["!", "&"],
        advice: "there are no predicates: to look further ahead, write `#[lookahead(*)]` on the \
                 rule; to let a token depend on a state, `#[when(…)]` on the token",
    },
    ForeignSigns {
        signs: &[".."],
        advice: "a range of characters is a token: declare `token DIGIT = r\"[0-9]\";`",
    },
    ForeignSigns {
        signs: &["$"],
        advice: "a `pub` rule matches up to the end by itself, and the matched text is `@text`",
    },
];

/// What to write instead, if the cursor is at a sign of another notation.
pub fn advice_on_sign(cursor: &Cursor) -> Option<&'static str> {
    for foreign in FOREIGN_SIGNS {
        if foreign.signs.iter().any(|signs| cursor.has_signs(0, signs)) {
            return Some(foreign.advice);
        }
    }
    None
}

/// What to write instead of `[contents]`, which may be meant as an optional part or as a class of
/// characters.
pub fn advice_on_square_brackets(contents: &str) -> String {
    let part = if contents.contains(' ') {
        format!("({contents})")
    } else {
        contents.to_string()
    };
    format!(
        "an optional part is written `{part}?`; square brackets pass inherited attributes, \
         and a class of characters belongs in a `token`"
    )
}
