//! `indentation` against a plain reference, which reads a line at a time.

use crate::invariants::Tools;
use crate::seeds;
use fastrand::Rng;

ll1::grammar! {
    mod g;
    #[not_inside("(" ")")]
    indentation N, I, D;
    skip r"\s+|#.*|\\(\r\n?|\n)";
    token W = r"[a-z]+|'[^']*'";

    pub file = statement*;
    statement = item+ (":" N I statement+ D | N);
    item = W | "(" item* ")";
}

/// A letter for each token, up to the first line that matches no level, which is `!`.
fn reference(text: &str) -> String {
    let (mut tokens, mut levels, mut depth) = (String::new(), vec![""], 0usize);
    let joined = text.replace("'\n'", "w").replace(" \\\n", " ");
    for line in joined
        .split('\n')
        .map(|line| line.split('#').next().unwrap())
        .filter(|line| !line.trim().is_empty())
    {
        let blanks = &line[..line.len() - line.trim_start().len()];
        if depth == 0 && !levels.contains(&blanks) {
            if !blanks.starts_with(levels.last().unwrap()) {
                return tokens + "!";
            }
            levels.push(blanks);
            tokens += "I";
        }
        while depth == 0 && levels.last() != Some(&blanks) {
            levels.pop();
            tokens += "D";
        }
        for word in line.split_whitespace() {
            tokens += if word == "w" { "W" } else { word };
            depth = (depth + usize::from(word == "(")).saturating_sub(usize::from(word == ")"));
        }
        tokens += if depth == 0 { "N" } else { "" };
    }
    if depth == 0 {
        tokens + &"D".repeat(levels.len() - 1)
    } else {
        tokens
    }
}

fn text(rng: &mut Rng) -> String {
    let mut line = || {
        let blanks = rng
            .choice(["", "", " ", "  ", "  ", "    ", "\t", "  \t"])
            .unwrap();
        let words = [
            "w", "w", "w", "w", "w :", "w :", "( w )", "(", ")", "'\n'", "w \\\n w",
        ];
        let words: Vec<&str> = (0..rng.u8(..3))
            .map(|_| rng.choice(words).unwrap())
            .collect();
        format!(
            "{blanks}{}{}",
            words.join(" "),
            rng.choice(["", "", " ", " # c"]).unwrap()
        )
    };
    let lines: Vec<String> = (0..6).map(|_| line()).collect();
    lines[..rng.usize(1..=6)].join("\n") + rng.choice(["", "\n"]).unwrap()
}

#[test]
fn lines_and_levels_agree_with_the_reference() {
    let tools = Tools {
        parse: g::file,
        tree: g::file::tree,
        repair: g::file::repair,
        guessed: &[],
    };
    let mut accepted = 0;
    for seed in seeds(1500) {
        let text = if seed % 5 == 0 {
            g::file::sample(seed)
        } else {
            text(&mut Rng::with_seed(seed))
        };
        for line_break in ["\n", "\r\n", "\r"] {
            let variant = text.replace('\n', line_break);
            tools.check(&variant);
            assert_eq!(
                g::file(&variant).is_ok(),
                g::file(&text).is_ok() || seed % 5 == 0,
                "{variant:?}"
            );
            if seed % 5 != 0 {
                let letter = |token: Result<(g::Token, _), _>| {
                    token.map_or("!", |(kind, _)| ll1::TokenKind::terminal(kind).name())
                };
                let scanned: String = g::Token::scan(&variant).map(letter).collect();
                // Which blocks end before a misaligned line is of no account.
                let cut = |tokens: &str| {
                    tokens.split_once('!').map_or(tokens.into(), |(before, _)| {
                        format!("{}!", before.trim_end_matches('D'))
                    })
                };
                assert_eq!(cut(&scanned), cut(&reference(&text)), "{variant:?}");
            }
        }
        accepted += usize::from(g::file(&text).is_ok());
    }
    assert!(accepted > 400, "only {accepted} were sentences");
}
