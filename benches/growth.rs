//! Time and peak memory in f64 as multiplicity, depth and variables grow.

mod support;

use std::alloc::{GlobalAlloc, Layout, System as Heap};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use multizero::{Analyzer, Limits, linalg::Faer};
use support::families::{banded, deep, dense, kss, wide};
use support::{Case, milliseconds, short};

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

/// Two cells of the table: milliseconds and MiB.
fn cost(job: impl Fn()) -> String {
    let mut bytes = 0;
    let time = milliseconds(|| {
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        job();
        bytes = PEAK.load(Relaxed) - before;
    });
    format!("{} | {:.1}", short(time), bytes as f64 / f64::from(1 << 20))
}

/// The table is read up to the size `last_table`.
fn family(name: &str, text: fn(usize) -> String, sizes: &[usize], last_table: usize) {
    let mut limits = Limits::default();
    limits.multiplicity = 1 << 20;
    let analyzer = Analyzer::<f64, Faer>::new().limits(limits);
    for &size in sizes {
        let Case { name, system, root } = Case::new(format!("{name}/{size}"), &text(size));
        let structure = || analyzer.structure(&system, &root).unwrap();
        let certify = || analyzer.certify(&system, &root).unwrap().certificate().claim();
        let (multiplicity, claim) = (structure().multiplicity(), certify());
        let table = match size <= last_table {
            true => cost(|| _ = analyzer.ring(&structure()).unwrap()),
            false => "- | -".into(),
        };
        let (found, proof) = (cost(|| _ = structure()), cost(|| _ = certify()));
        println!("| {name} | {multiplicity} | {found} | {proof} | {claim} | {table} |");
    }
}

fn main() {
    println!("| system | μ | structure, ms | MiB | certify, ms | MiB | claim | table, ms | MiB |");
    println!("|{}", " --- |".repeat(9));
    family("dense2", |d| dense(2, d), &[10, 20, 30, 50, 70, 100, 316], 70);
    family("dense3", |d| dense(3, d), &[4, 7, 10, 13, 22], 13);
    family("kss", kss, &[5, 7, 9, 11], 11);
    family("deep", deep, &[7, 9, 11, 13, 16], 13);
    family("wide", wide, &[100, 1000, 10_000], 10_000);
    family("banded", banded, &[100, 1000, 10_000, 100_000], 0);
}
