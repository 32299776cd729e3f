//! Time and peak memory as multiplicity, depth and variables grow.

mod support;

use std::alloc::{GlobalAlloc, Layout, System as Heap};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use multizero::{Analyzer, Claim, Limits, Number};
use support::families::{banded, banded_double, banded_double_at_square_root, deep, dense, kss};
use support::special::{Change, brieskorn, brieskorn_at_square_root, tangent_branches};
use support::{Case, milliseconds, short};

/// A rough point is this far from the root.
const ROUGH: f64 = 1e-12;

/// A job is stopped after this many seconds.
const SECONDS: usize = 20;

struct Counting;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every call is passed to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { Heap.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { Heap.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Two cells of the table: milliseconds and MiB. The job says whether it has succeeded.
fn cost(job: impl Fn() -> bool) -> [String; 2] {
    let (mut bytes, mut has_succeeded) = (0, false);
    let time = milliseconds(|| {
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        has_succeeded = job();
        bytes = PEAK.load(Relaxed) - before;
    });
    match has_succeeded {
        true => [short(time), format!("{:.1}", bytes as f64 / f64::from(1 << 20))],
        false => ["none".into(), String::new()],
    }
}

fn row(case: Case) {
    let mut limits = Limits::default();
    (limits.multiplicity, limits.seconds) = (1 << 20, SECONDS);
    let (analyzer, Case { name, system, root }) = (Analyzer::auto().limits(limits), &case);
    let structure = || analyzer.structure(system, root).unwrap();
    let multiplicity = structure().multiplicity();
    let is_proved = |point: &[Number]| {
        analyzer.certify(system, point).is_ok_and(|root| {
            root.multiplicity() == multiplicity && root.certificate().claim() == Claim::Exact
        })
    };
    let near = case.near(ROUGH, 0);
    let ([proof, memory], [rough, _]) = (cost(|| is_proved(root)), cost(|| is_proved(&near)));
    let table = cost(|| analyzer.ring(&structure()).is_ok()).join(" | ");
    println!(
        "| {name} | {} | {multiplicity} | {proof} | {memory} | {rough} | {table} |",
        root.len()
    );
}

fn main() {
    println!("| system | n | μ | certify, ms | MiB | from {ROUGH:e} off, ms | table, ms | MiB |");
    println!("|{}", " --- |".repeat(8));
    let of_text = |name: &str, text: String| row(Case::new(name.into(), &text));
    for (n, degree) in [(2, 30), (2, 100), (3, 10), (5, 4), (10, 2)] {
        of_text(&format!("generic, order {degree}"), dense(n, degree));
    }
    for n in [9, 13, 16] {
        of_text("breadth one", deep(n));
    }
    for exponents in [&[20, 31][..], &[40, 61], &[8, 11, 13]] {
        row(brieskorn(exponents, Change::Shear));
    }
    row(brieskorn(&[8, 11, 13], Change::General));
    row(brieskorn_at_square_root([20, 31]));
    for (branches, degree) in [(4, 12), (8, 10), (16, 20)] {
        row(tangent_branches(branches, degree));
    }
    for n in [8, 10, 11] {
        of_text(&format!("kss{n}"), kss(n));
    }
    for n in [500, 5000] {
        of_text("banded", banded_double(n));
    }
    of_text("banded at √2", banded_double_at_square_root(5000));
    for n in [1000, 100_000] {
        of_text("banded", banded(n));
    }
}
