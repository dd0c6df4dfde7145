//! Measures one call in a process of its own: its processor time, its peak of heap and its outcome.

use crate::cases::{Call, Case};
use cpu_time::{ProcessTime, ThreadTime};
use peak_alloc::PeakAlloc;
use std::fmt;
use std::process::Command;
use std::time::Duration;

/// A list that grows is counted with its old and its new buffer at once, so the peak is an upper bound.
#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The first argument of a process that is to measure one call.
const ONE_CALL: &str = "--one-call";

/// A call is stopped once it has taken this long, or this much heap.
const RUNAWAY_TIME: Duration = Duration::from_secs(10);
const RUNAWAY_HEAP_BYTES: usize = 2_000_000_000;

/// The outcomes of a call that has not returned.
const STOPPED: &str = "stopped";
const CRASHED: &str = "crashed";

pub struct Measurement {
    pub seconds: f64,
    pub heap_bytes: usize,
    pub outcome: String,
}

impl Measurement {
    pub fn has_ended(&self) -> bool {
        self.outcome != STOPPED && self.outcome != CRASHED
    }

    /// Reads a line that `report` has written.
    fn parse(line: &str) -> Option<Measurement> {
        let mut fields = line.trim().splitn(3, ' ');
        Some(Measurement {
            seconds: fields.next()?.parse().ok()?,
            heap_bytes: fields.next()?.parse().ok()?,
            outcome: fields.next()?.into(),
        })
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let milliseconds = self.seconds * 1e3;
        let megabytes = self.heap_bytes as f64 / 1e6;
        let outcome = &self.outcome;
        write!(f, "{milliseconds:.1} ms, {megabytes:.1} MB, {outcome}")
    }
}

pub fn in_own_process(case: &Case, call: &Call, size: usize) -> Measurement {
    let program = std::env::current_exe().expect("the benchmark finds its own file");
    let output = Command::new(program)
        .args([ONE_CALL, case.name, call.name, &size.to_string()])
        .output()
        .expect("the benchmark can start itself");
    Measurement::parse(&String::from_utf8_lossy(&output.stdout)).unwrap_or(Measurement {
        seconds: 0.0,
        heap_bytes: 0,
        outcome: CRASHED.into(),
    })
}

/// Measures one call if the arguments are those of [`in_own_process`], and tells whether they are.
pub fn serve(arguments: &[String], cases: &[Case]) -> bool {
    let [flag, case_name, call_name, size] = arguments else {
        return false;
    };
    if flag != ONE_CALL {
        return false;
    }
    let case = cases.iter().find(|case| case.name == case_name);
    let case = case.expect("a case has this name");
    let call = case.calls.iter().find(|call| call.name == call_name);
    let call = call.expect("the case has this call");
    let text = case.text.of_size(size.parse().expect("a number of bytes"));

    let heap_before = HEAP.current_usage();
    std::thread::spawn(move || stop_runaway(heap_before));
    HEAP.reset_peak_usage();
    let start = ThreadTime::now();
    let outcome = (call.run)(&text);
    report(start.elapsed(), heap_before, &outcome);
    true
}

fn stop_runaway(heap_before: usize) {
    let start = ProcessTime::now();
    while start.elapsed() < RUNAWAY_TIME && HEAP.current_usage() < RUNAWAY_HEAP_BYTES {
        std::thread::sleep(Duration::from_millis(20));
    }
    report(start.elapsed(), heap_before, STOPPED);
    std::process::exit(0);
}

fn report(time: Duration, heap_before: usize, outcome: &str) {
    let heap_bytes = HEAP.peak_usage() - heap_before;
    println!("{} {heap_bytes} {outcome}", time.as_secs_f64());
}
