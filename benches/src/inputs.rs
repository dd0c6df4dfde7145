//! The files to measure on: the user's, or made-up ones.

use fastrand::Rng;
use std::path::{Path, PathBuf};

pub struct File {
    pub path: PathBuf,
    pub text: String,
}

#[derive(Default)]
pub struct Inputs {
    pub json: Vec<File>,
    pub lua: Vec<File>,
    pub toml: Vec<File>,
    pub sql: Vec<File>,
    pub python: Vec<File>,
    pub c: Vec<File>,
}

impl Inputs {
    pub fn read(paths: &[String]) -> Result<Inputs, String> {
        let mut inputs = Inputs::default();
        for path in paths {
            if inputs
                .add(Path::new(path))
                .map_err(|error| format!("{path}: {error}"))?
                == 0
            {
                return Err(format!("{path}: no file of a known kind"));
            }
        }
        let made_up = |name: &str, text: String| File {
            path: name.into(),
            text,
        };
        inputs.json.extend(
            inputs
                .json
                .is_empty()
                .then(|| made_up("made-up.json", json(1_000_000))),
        );
        inputs.lua.extend(
            inputs
                .lua
                .is_empty()
                .then(|| (0..100).map(|seed| made_up("made-up.lua", lua(seed, 20_000))))
                .into_iter()
                .flatten(),
        );
        inputs.toml.extend(
            inputs
                .toml
                .is_empty()
                .then(|| made_up("made-up.toml", toml(500_000))),
        );
        inputs.sql.extend(
            inputs
                .sql
                .is_empty()
                .then(|| made_up("made-up.sql", sql(500_000))),
        );
        Ok(inputs)
    }

    /// Gives the number of files added.
    fn add(&mut self, path: &Path) -> std::io::Result<usize> {
        if std::fs::metadata(path)?.is_dir() {
            let mut entries = std::fs::read_dir(path)?
                .map(|entry| Ok(entry?.path()))
                .collect::<std::io::Result<Vec<PathBuf>>>()?;
            entries.sort();
            return entries
                .iter()
                .filter(|entry| !entry.is_symlink())
                .map(|entry| self.add(entry))
                .sum();
        }
        let files = match path.extension().and_then(|extension| extension.to_str()) {
            Some("json") => &mut self.json,
            Some("lua") => &mut self.lua,
            Some("toml" | "lock") => &mut self.toml,
            Some("sql") => &mut self.sql,
            Some("py") => &mut self.python,
            Some("c" | "i") => &mut self.c,
            Some("jsonl") => {
                let texts: Vec<String> = std::fs::read_to_string(path)?
                    .lines()
                    .map(serde_json::from_str)
                    .collect::<Result<_, _>>()?;
                self.sql.extend(texts.into_iter().map(|text| File {
                    path: path.into(),
                    text,
                }));
                return Ok(1);
            }
            _ => return Ok(0),
        };
        // Most peers read only UTF-8.
        files.push(File {
            path: path.into(),
            text: String::from_utf8_lossy(&std::fs::read(path)?).into(),
        });
        Ok(1)
    }
}

pub fn total_bytes(files: &[&File]) -> usize {
    files.iter().map(|file| file.text.len()).sum()
}

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(3..12))
        .map(|_| rng.lowercase())
        .chain(['_'])
        .collect()
}

fn repeat(seed: u64, size: usize, mut piece: impl FnMut(&mut Rng, usize) -> String) -> String {
    let (mut rng, mut text) = (Rng::with_seed(seed), String::new());
    while text.len() < size {
        text += &piece(&mut rng, text.len());
    }
    text
}

pub fn json(size: usize) -> String {
    let record = |rng: &mut Rng, id: usize| {
        let (words, point) = (
            (0..rng.usize(1..12))
                .map(|_| word(rng))
                .collect::<Vec<String>>(),
            [rng.f64() * 90.0, rng.f64() * -180.0],
        );
        format!(
            "  {{\n    \"id\": {id},\n    \"text\": \"{} é\\n\",\n    \"tags\": {words:?},\n    \"point\": {point:?},\n    \"seen\": {}\n  }},\n",
            words.join(" "),
            rng.bool()
        )
    };
    format!("[\n{}  null\n]\n", repeat(1, size, record))
}

pub fn lua(seed: u64, size: usize) -> String {
    let statement = |rng: &mut Rng| {
        let ([a, b, c], number) = ([(); 3].map(|()| word(rng)), rng.u16(..));
        match rng.u8(..6) {
            0 => format!("  local {a} = {b}.{c}({number}, \"{a} {b}\")\n"),
            1 => {
                format!("  if {a} == nil or #{b} > {number} then\n    return false, '{c}'\n  end\n")
            }
            2 => format!(
                "  for key, value in pairs({a}) do\n    {b}[key] = value * {number} + {c}\n  end\n"
            ),
            3 => format!("  -- {a} {b} {c} {a} {b}\n"),
            4 => format!("  {a} = {{ {b} = {number}, {c}, [1] = true }}\n"),
            _ => format!("  self.{a}:{b}({c} .. \"\\n\")\n"),
        }
    };
    repeat(seed, size, |rng, _| {
        format!(
            "function M.{}(self, {})\n{}end\n\n",
            word(rng),
            word(rng),
            (0..rng.u8(2..12))
                .map(|_| statement(rng))
                .collect::<String>()
        )
    })
}

pub fn toml(size: usize) -> String {
    repeat(1, size, |rng, id| {
        let [name, a, b] = [(); 3].map(|()| word(rng));
        format!(
            "# {a} {b}\n[service.{name}{id}]\nport = {}\nratio = {:?}\nlimits.enabled = true\npaths = [\n  \"{a}\",\n  '{b}',\n]\nowner = {{ name = \"{a}\", since = 2020-02-29 }}\n\n",
            rng.u16(..),
            rng.f64()
        )
    })
}

fn sql(size: usize) -> String {
    repeat(1, size, |rng, id| {
        let [a, b, c] = [(); 3].map(|()| word(rng));
        match rng.u8(..3) {
            0 => format!(
                "SELECT t.{a}, count(*) FROM {b} AS t LEFT JOIN {c} USING (id) WHERE {a} > {id} GROUP BY {a} ORDER BY 2 DESC;\n"
            ),
            1 => format!("INSERT INTO {a} ({b}, {c}) VALUES ({id}, '{a} {b}');\n"),
            _ => format!(
                "CREATE TABLE {a} (id INTEGER PRIMARY KEY, {b} TEXT NOT NULL, {c} REAL DEFAULT {id});\n"
            ),
        }
    })
}
