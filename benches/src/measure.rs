//! Times contenders in turn, counts memory, and prints tables.

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

const FEWEST_ROUNDS: usize = 25;
const TIME_FOR_EACH: Duration = Duration::from_millis(300);

pub type Job<'a> = Box<dyn Fn() + 'a>;

/// A job whose result is kept from the optimiser, and dropped within the time.
pub fn job<'a, T>(work: impl Fn() -> T + 'a) -> Job<'a> {
    Box::new(move || drop(black_box(work())))
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// For whole builds, which are too slow to repeat often: noise only ever adds to their time.
pub fn least(values: Vec<f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

/// The median seconds of each job. They take turns, so that noise falls on all alike. The order is
/// shuffled, since each inherits the heap and the caches of the one before.
pub fn race(jobs: &[Job<'_>]) -> Vec<f64> {
    let (start, mut times) = (Instant::now(), vec![Vec::new(); jobs.len()]);
    let (mut order, mut rng) = (
        (0..jobs.len()).collect::<Vec<usize>>(),
        fastrand::Rng::with_seed(1),
    );
    while times[0].len() < FEWEST_ROUNDS || start.elapsed() < TIME_FOR_EACH * jobs.len() as u32 {
        rng.shuffle(&mut order);
        for &index in &order {
            let first = seconds(&jobs[index]);
            times[index].push(if first < 0.05 {
                seconds(&jobs[index])
            } else {
                first
            });
        }
    }
    times.into_iter().map(median).collect()
}

pub fn heading(title: &str, columns: &[impl AsRef<str>]) {
    println!("\n### {title}\n");
    row("", columns);
    println!("|---|{}", "---:|".repeat(columns.len()));
}

pub fn row(name: &str, cells: &[impl AsRef<str>]) {
    println!(
        "| {name} | {} |",
        cells
            .iter()
            .map(AsRef::as_ref)
            .collect::<Vec<&str>>()
            .join(" | ")
    );
}

/// Races the jobs on `bytes` of input, and prints their speeds beside the first one's.
pub fn compare(title: &str, bytes: usize, contenders: Vec<(&str, Job<'_>)>) {
    let (names, jobs): (Vec<&str>, Vec<Job<'_>>) = contenders.into_iter().unzip();
    let times = race(&jobs);
    heading(title, &["MB/s", &format!("{} is faster by", names[0])]);
    for (name, time) in names.iter().zip(&times) {
        row(
            name,
            &[
                format!("{:.0}", bytes as f64 / time / 1e6),
                format!("{:.2}", time / times[0]),
            ],
        );
    }
}

/// The system's allocator, which counts only inside [`peak_bytes`].
pub struct Counting;

static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

fn count(change: isize) {
    if IS_COUNTING.load(Relaxed) {
        PEAK.fetch_max(LIVE.fetch_add(change, Relaxed) + change, Relaxed);
    }
}

// SAFETY: every call is passed on to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

/// The most heap that `work` holds at once.
pub fn peak_bytes(work: impl FnOnce()) -> usize {
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    IS_COUNTING.store(true, Relaxed);
    work();
    IS_COUNTING.store(false, Relaxed);
    PEAK.load(Relaxed) as usize
}
