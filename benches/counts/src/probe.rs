//! Builds the program in `probe/`, runs it, and counts its instructions.
//!
//! Each build stays in `target/builds`, and each file of texts in `target/texts`. So a job can be
//! profiled afterwards:
//! `valgrind --tool=callgrind target/builds/today/release/probe JOB target/texts/FILE 1`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The folder of this package.
pub const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// The features for every job on a compiled grammar.
const ALL_COMPILED: &str = "typed,trees,others";

/// What a release has in place of `probe/Cargo.toml`, since it may lack the optional dependencies.
const RELEASE_MANIFEST: &str = "
    package = { name = 'probe', edition = '2024' }
    workspace = {}
    features = { typed = [], trees = [], others = [], interpreted = [], switches = [] }
    dependencies.ll1.path = '../../..'
";

/// One build of the probe.
pub struct Probe {
    program: PathBuf,
}

/// Texts in a file, in the form that the probe reads.
pub struct Pack {
    path: PathBuf,
    /// The length of all the texts together.
    pub bytes: usize,
}

/// What the probe says of one text.
pub struct Outcome {
    pub is_accepted: bool,
    /// The least time of any round.
    pub seconds: f64,
}

impl Pack {
    /// Writes `texts`, which must have no NUL, to a file that is named after `title`.
    pub fn new(title: &str, texts: &[String]) -> Pack {
        let name = title.replace(|c: char| !c.is_alphanumeric(), "_");
        let path = folder("texts").join(name);
        let content: String = texts.iter().flat_map(|text| [text, "\0"]).collect();
        fs::write(&path, content).expect("the target folder is writable");
        Pack {
            path,
            bytes: texts.iter().map(String::len).sum(),
        }
    }
}

impl Probe {
    /// The compiled grammars of this checkout.
    pub fn today() -> Result<Probe, String> {
        Probe::build("today", cargo(HERE.as_ref(), ALL_COMPILED))
    }

    /// The interpreter of this checkout.
    pub fn interpreted() -> Result<Probe, String> {
        Probe::build("interpreted", cargo(HERE.as_ref(), "interpreted"))
    }

    /// The jobs of `features`, compiled without the field `option` of `ll1_generator::Options`.
    pub fn without(option: &str, features: &str) -> Result<Probe, String> {
        let mut command = cargo(HERE.as_ref(), &format!("{features},switches"));
        command.env("LL1_WITHOUT", option);
        Probe::build(option, command)
    }

    /// Today's jobs, on the ll1 and the grammars of `commit`.
    pub fn of_release(commit: &str) -> Result<Probe, String> {
        let root = folder(commit);
        let package = root.join("benches/counts/probe");
        if !package.exists() {
            let archive = root.join("release.tar");
            let mut git = Command::new("git");
            git.current_dir(Path::new(HERE).join("../.."));
            output_of(git.args(["archive", commit, "-o"]).arg(&archive))?;
            output_of(
                Command::new("tar")
                    .current_dir(&root)
                    .arg("xf")
                    .arg(&archive),
            )?;
            fs::create_dir_all(&package).expect("the target folder is writable");
        }
        let sources = ["build.rs", "src"].map(|name| Path::new(HERE).join("probe").join(name));
        output_of(Command::new("cp").arg("-Rp").args(sources).arg(&package))?;
        fs::write(package.join("Cargo.toml"), RELEASE_MANIFEST)
            .expect("the target folder is writable");
        Probe::build(commit, cargo(&package, ALL_COMPILED))
    }

    /// Runs `cargo` with a target folder for this build alone, so that a later run can use it again.
    fn build(name: &str, mut cargo: Command) -> Result<Probe, String> {
        let target = folder("builds").join(name);
        output_of(cargo.arg("--target-dir").arg(&target))?;
        Ok(Probe {
            program: target.join("release/probe"),
        })
    }

    /// Runs `job` on every text of `pack`, so many `rounds` over.
    pub fn run(&self, job: &str, pack: &Pack, rounds: usize) -> Result<Vec<Outcome>, String> {
        let mut command = Command::new(&self.program);
        let output = output_of(command.arg(job).arg(&pack.path).arg(rounds.to_string()))?;
        let outcome = |line: &str| {
            let (verdict, nanoseconds) = line.split_once(' ')?;
            Some(Outcome {
                is_accepted: verdict.parse().ok()?,
                seconds: nanoseconds.parse::<f64>().ok()? / 1e9,
            })
        };
        let outcomes: Option<Vec<Outcome>> = output.lines().map(outcome).collect();
        outcomes.ok_or_else(|| format!("the probe printed `{output}`"))
    }

    /// The instructions that `job` takes for all the texts of `pack`, without those of starting
    /// the program and reading the file.
    pub fn instructions(&self, job: &str, pack: &Pack) -> Result<f64, String> {
        Ok(self.count(job, pack, 1)? - self.count(job, pack, 0)?)
    }

    fn count(&self, job: &str, pack: &Pack, rounds: usize) -> Result<f64, String> {
        let path = folder("counts").join(std::process::id().to_string());
        let mut valgrind = Command::new("valgrind");
        valgrind.args(["--tool=cachegrind", "--cache-sim=no"]);
        valgrind.arg(format!("--cachegrind-out-file={}", path.display()));
        valgrind.arg(format!("--log-file={}.log", path.display()));
        valgrind.arg(&self.program).arg(job).arg(&pack.path);
        output_of(valgrind.arg(rounds.to_string()))?;

        let counts = fs::read_to_string(&path).map_err(|error| error.to_string())?;
        let total = counts
            .lines()
            .find_map(|line| line.strip_prefix("summary:")?.trim().parse().ok());
        total.ok_or_else(|| format!("{} has no summary", path.display()))
    }
}

/// A folder under `target`, which is made if it is not there.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(HERE).join("target").join(name);
    fs::create_dir_all(&folder).expect("the target folder is writable");
    folder
}

/// The command that builds the probe of `workspace`.
fn cargo(workspace: &Path, features: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(workspace).env_remove("LL1_WITHOUT");
    command.args(["build", "--quiet", "--release"]);
    command.args(["--package", "probe", "--features", features]);
    command
}

fn output_of(command: &mut Command) -> Result<String, String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} failed"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
