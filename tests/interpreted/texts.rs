//! The texts on which the examples are compared.

use fastrand::Rng;
use std::path::Path;

pub const PYTHON: &[&str] = &[
    "",
    "@cache\nasync def f(a, /, b: int = 1, *c, **d) -> None:\n    x, *y = a[1:2, ::3]\n    return await b\n",
    "match = case\nmatch match:\n\tcase [1, *rest] if rest: pass\n\tcase {'é': _}: pass\n",
    "\u{feff}with (open(a) as b, c):\r\n    print(f'{b}', end='') # é\r\nwith (a, b) as c: pass",
    "class A(B, k=1):\n  x: int = (y := 2) ** -3\n  z = {k: v for k, v in d if k not in e}\n",
    "if x > 1\n    pass\nimprt os\nf(1))\n",
    "def f():\n        a\n    b = 'open\n",
];

pub const SQL: &[&str] = &[
    "",
    "SELECT key, count(*) AS first FROM plan LEFT JOIN b USING (id) WHERE a NOT LIKE 'é' ORDER BY 2 DESC;",
    "create temp table if not exists temp (id integer primary key, \"a b\" text not null) without rowid",
    "with recursive r(n) as (values (1) union all select n + 1 from r) select sum(n) over (rows 1 preceding) from r /* open",
    "create trigger t after insert on a begin update b set c = ?1; end; -- done",
    "selct a b c from (t; insert into t values (1,, 'open)",
];

pub const C: &[&str] = &[
    "",
    "typedef int T;\nT f(T (*g)(T), ...) { T * x; x * 2; return (T) -1 + sizeof (T); }\n",
    "struct s { unsigned a : 3; _Atomic(int) b; } v = { .a = 1, [2] = 'é' }; /* é */\n# 1 \"a.c\"\n",
    "void f(void) { for (int i = 0; i < 9; i++) if (i) if (a) b(); else goto c; c: ; }",
    "int f( { retrun 1 }\nchar *s = \"open;\n",
];

pub const LUA: &[&str] = &[
    "",
    "#!lua\nlocal a <const>, b = [==[ ]] é ]==], 0x1p4 --[[ a\nb ]] return a .. -b ^ 2",
    "function t.a:b(...) for k, v in pairs{1, x = 2, [3] = 4} do t[k](v):c 'd' end end",
    "if a then b( else c = = 1\nlocal s = [[open",
];

/// What damage puts into a text.
const NOISE: [&str; 20] = [
    "\"", "'", "(", ")", "[", "]", "{", "}", "\\", "\n", "\n  ", "=", ",", ";", "/*", "é", "\0",
    " if ", " x ", "[[",
];

/// `text` with up to three mistakes, each of which deletes or inserts a few characters, or both.
pub fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..rng.usize(1..=3) {
        let start = rng.usize(..=characters.len());
        let end = characters.len().min(start + rng.usize(..6));
        let noise = NOISE[rng.usize(..NOISE.len())];
        let inserted = if rng.bool() { noise } else { "" };
        characters.splice(start..end, inserted.chars());
    }
    characters.into_iter().collect()
}

/// A text, with what a failure calls it.
pub struct Text {
    pub name: String,
    pub content: String,
}

/// The files with this `extension` below the folder that `LL1_CORPUS` names, if it is set.
pub fn corpus(extension: &str) -> Vec<Text> {
    let mut texts = Vec::new();
    if let Some(folder) = std::env::var_os("LL1_CORPUS") {
        read_folder(folder.as_ref(), extension, &mut texts);
    }
    texts.sort_by(|a, b| a.name.cmp(&b.name));
    texts
}

fn read_folder(folder: &Path, extension: &str, texts: &mut Vec<Text>) {
    for entry in std::fs::read_dir(folder).expect("`LL1_CORPUS` names a folder") {
        let path = entry.unwrap().path();
        if path.is_symlink() {
            continue;
        }
        if path.is_dir() {
            read_folder(&path, extension, texts);
        } else if path.extension().is_some_and(|found| found == extension) {
            texts.push(Text {
                name: path.display().to_string(),
                content: String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into(),
            });
        }
    }
}
