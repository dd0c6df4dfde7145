//! The instructions that each job takes today, against those of the last release.

use crate::inputs::Inputs;
use crate::probe::Probe;
use crate::texts::{self, Contender, Verdict};

const RELEASE: &str = "932ff6f";

/// The section fails if a job takes more than this many times the instructions of the release.
const GREATEST_RATIO: f64 = 1.1;

struct Comparison {
    today: Probe,
    release: Probe,
    /// The titles of the rows that are past `GREATEST_RATIO`.
    slower: Vec<String>,
}

pub fn run(inputs: &Inputs) -> Result<(), String> {
    let mut table = Comparison {
        release: Probe::of_release(RELEASE)?,
        today: Probe::today()?,
        slower: Vec::new(),
    };
    println!("\n| Instructions for a byte | kB | {RELEASE} | today | ratio |");
    println!("|---|---:|---:|---:|---:|");
    table.json(inputs)?;
    table.languages(inputs)?;
    table.sql(inputs)?;
    table.lookahead()?;
    if table.slower.is_empty() {
        return Ok(());
    }
    let slower = table.slower.join("; ");
    Err(format!("past {GREATEST_RATIO} times the release: {slower}"))
}

impl Comparison {
    fn json(&mut self, inputs: &Inputs) -> Result<(), String> {
        let json = texts::of_files(&inputs.json);
        self.valid("JSON, validating", "json-validate", &json)?;
        self.valid("JSON, building", "json-typed", &json)?;
        self.valid("JSON, tree", "json-tree", &json)?;
        let lines = texts::json_lines(500_000);
        self.valid("JSON lines, pieces of 64 KiB", "json-stream-65536", &lines)?;
        self.valid(
            "JSON lines, pieces of 1,500 bytes",
            "json-stream-1500",
            &lines,
        )?;
        self.valid("JSON lines, pieces of one byte", "json-stream-1", &lines)
    }

    fn languages(&mut self, inputs: &Inputs) -> Result<(), String> {
        let lua = texts::of_files(&inputs.lua);
        self.valid("Lua, checking", "lua-repair", &lua)?;
        self.valid("Lua, typed AST", "lua-typed", &lua)?;
        self.valid("Lua, tree", "lua-tree", &lua)?;
        let damaged = texts::damaged_lua(&lua);
        self.row(
            "Damaged Lua, repair",
            "lua-repair",
            &damaged,
            Verdict::Refused,
        )?;
        self.row("Damaged Lua, tree", "lua-tree", &damaged, Verdict::Refused)?;
        let python = texts::of_files(&inputs.python);
        self.valid("Python, typed parser", "python-typed", &python)?;
        self.valid("Python, tree", "python-tree", &python)?;
        let c = texts::of_files(&inputs.c);
        self.valid("C, typed parser", "c-typed", &c)?;
        self.valid("C, tree", "c-tree", &c)?;
        self.valid(
            "TOML to a value",
            "toml-typed",
            &texts::of_files(&inputs.toml),
        )
    }

    fn sql(&mut self, inputs: &Inputs) -> Result<(), String> {
        let sql = texts::of_files(&inputs.sql);
        let script_for = |job| {
            let probe = &self.today;
            texts::as_one_script(&sql, Contender { probe, job })
        };
        let script = script_for("sql-typed")?;
        let reserved = script_for("reserved-typed")?;
        self.valid("SQL, tree of each text", "sql-tree", &sql)?;
        self.valid("SQL script, typed parser", "sql-typed", &script)?;
        self.valid("SQL script, tree", "sql-tree", &script)?;
        self.valid(
            "Reserved keywords, typed parser",
            "reserved-typed",
            &reserved,
        )?;
        self.valid("Reserved keywords, tree", "reserved-tree", &reserved)
    }

    fn lookahead(&mut self) -> Result<(), String> {
        let cases = [
            ("Tuples 10 deep", texts::nested_tuples(10)),
            ("Tuples 200 deep", texts::nested_tuples(200)),
            ("A tuple of 100 kB", texts::long_tuple(100_000)),
        ];
        for (name, texts) in cases {
            self.valid(&format!("{name}, typed parser"), "arrows-typed", &texts)?;
            self.valid(&format!("{name}, tree"), "arrows-tree", &texts)?;
        }
        Ok(())
    }

    /// Prints a row for the `texts` that `job` accepts.
    fn valid(&mut self, title: &str, job: &str, texts: &[String]) -> Result<(), String> {
        self.row(title, job, texts, Verdict::Accepted)
    }

    /// Prints a row for the `texts` on which `job` gives the `wanted` verdict, if there are any.
    fn row(
        &mut self,
        title: &str,
        job: &str,
        texts: &[String],
        wanted: Verdict,
    ) -> Result<(), String> {
        let contenders = [&self.release, &self.today].map(|probe| Contender { probe, job });
        let pack = texts::select(title, texts, wanted, contenders)?;
        if pack.bytes == 0 {
            println!("| {title} | 0 | | | |");
            return Ok(());
        }
        let then = self.release.instructions(job, &pack)? / pack.bytes as f64;
        let now = self.today.instructions(job, &pack)? / pack.bytes as f64;
        let ratio = now / then;
        let size = pack.bytes / 1000;
        println!("| {title} | {size} | {then:.1} | {now:.1} | {ratio:.2} |");
        if ratio > GREATEST_RATIO {
            self.slower.push(title.into());
        }
        Ok(())
    }
}
