//! `structure` in f64 beside Macaulay2 and Singular, where they are installed.
//! Prints a table; `-- --plot FILE` draws it too.

mod plot;
mod programs;
#[path = "../support/mod.rs"]
mod support;

use multizero::{Analyzer, Supports, linalg::Faer, scalar::Complex};
use programs::Timing;
use support::{Case, geometric_mean, milliseconds, short};

/// The command repeats a point that takes fewer milliseconds than this.
const QUICK: f64 = 20.0;

/// All times are milliseconds.
struct Row {
    name: String,
    /// For μ and the Hilbert function, which is what Singular gives.
    ours: f64,
    /// For the dual basis too, which is what Macaulay2 gives.
    with_table: Timing,
    /// Through the command: the first point of a process, and any point.
    command: [f64; 2],
    singular: Timing,
    macaulay2: Timing,
}

/// The multiplicity, its time, and the time with the table.
fn in_process<T>(case: &Case) -> (usize, f64, Timing)
where
    Faer: Supports<T>,
{
    let analyzer = Analyzer::<T, Faer>::new();
    let structure = || analyzer.structure(&case.system, &case.root).unwrap();
    let mut has_table = false;
    let time = milliseconds(|| has_table = analyzer.ring(&structure()).is_ok());
    let with_table = if has_table { Timing::Milliseconds(time) } else { Timing::Missing("limit") };
    (structure().multiplicity(), milliseconds(structure), with_table)
}

fn measure(case: Case, with_macaulay2: bool) -> Row {
    let (multiplicity, ours, with_table) =
        if case.is_real() { in_process::<f64>(&case) } else { in_process::<Complex<f64>>(&case) };
    let (command, singular) = (
        programs::command(&case, with_table.at_least().is_some_and(|time| time < QUICK)),
        programs::singular(&case, multiplicity),
    );
    let macaulay2 = if with_macaulay2 {
        programs::macaulay2(&case, multiplicity)
    } else {
        Timing::Missing("-")
    };
    println!(
        "| {} | {multiplicity} | {} | {with_table} | {} | {singular} | {macaulay2} |",
        case.name,
        short(ours),
        command.map(short).join(" | ")
    );
    Row { name: case.name, ours, with_table, command, singular, macaulay2 }
}

/// Prints how many times as long the peer takes, over the rows that have that ratio.
fn summarise(title: &str, rows: &[Row], ratio: fn(&Row) -> Option<f64>) {
    let (ratios, names): (Vec<f64>, Vec<&str>) =
        rows.iter().filter_map(|row| Some((ratio(row)?, row.name.as_str()))).unzip();
    if let Some((least, name)) = ratios.iter().zip(names).min_by(|a, b| a.0.total_cmp(b.0)) {
        let (count, mean, least) = (ratios.len(), short(geometric_mean(&ratios)), short(*least));
        println!("{title}, on {count} systems: {mean} in geometric mean, and {least} on {name}.");
    }
}

fn main() {
    println!(
        "| system | μ | multizero | with table | command, first | command | Singular | Macaulay2 |"
    );
    println!("|{}", " --- |".repeat(8));
    let mut rows: Vec<Row> = support::small().into_iter().map(|case| measure(case, true)).collect();
    let small = rows.len();
    rows.extend(support::scale().into_iter().map(|case| measure(case, true)));
    rows.extend(support::large().into_iter().map(|case| measure(case, false)));

    println!();
    summarise("Macaulay2 over the library with its table", &rows[..small], |row| {
        Some(row.macaulay2.at_least()? / row.with_table.at_least()?)
    });
    summarise("Macaulay2 over the command", &rows[..small], |row| {
        Some(row.macaulay2.at_least()? / row.command[1])
    });
    summarise("The same for a first point", &rows[..small], |row| {
        Some(row.macaulay2.at_least()? / row.command[0])
    });
    summarise("Singular over the library", &rows, |row| Some(row.singular.at_least()? / row.ours));
    summarise("The same where Singular takes over 20 ms", &rows, |row| {
        Some(row.singular.at_least().filter(|&time| time > 20.0)? / row.ours)
    });
    if let Some(path) = std::env::args().skip_while(|argument| argument != "--plot").nth(1) {
        std::fs::write(path, plot::draw(&rows)).unwrap();
    }
}
