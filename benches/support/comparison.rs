//! The times of multizero and of one other program on many systems, as a summary and as a plot.

use std::fmt::{self, Write};

use super::{geometric_mean, short};

/// What a program took.
#[derive(Clone, Copy)]
pub enum Timing {
    Milliseconds(f64),
    /// It was stopped after this many milliseconds.
    Stopped(f64),
    /// Why there is no time.
    Missing(&'static str),
}

impl Timing {
    pub fn at_least(self) -> Option<f64> {
        match self {
            Self::Milliseconds(time) | Self::Stopped(time) => Some(time),
            Self::Missing(_) => None,
        }
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Milliseconds(time) => out.write_str(&short(*time)),
            Self::Stopped(time) => write!(out, "over {time:.0}"),
            Self::Missing(reason) => out.write_str(reason),
        }
    }
}

/// Both times on one system, in milliseconds. A program that was stopped counts with the time that it had.
struct Pair {
    kind: &'static str,
    name: String,
    ours: f64,
    theirs: f64,
    was_stopped: bool,
}

pub struct Comparison {
    /// The stem of the plot's file.
    file: &'static str,
    title: &'static str,
    peer: &'static str,
    pairs: Vec<Pair>,
}

/// Colours that stay apart for readers who confuse red and green.
const COLOURS: [&str; 5] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9"];

/// The side of the plot's square, and the room to its left and above it, in pixels.
const SIDE: f64 = 300.0;
const LEFT: f64 = 70.0;
const TOP: f64 = 35.0;

impl Comparison {
    pub fn new(file: &'static str, title: &'static str, peer: &'static str) -> Self {
        Self { file, title, peer, pairs: Vec::new() }
    }

    /// A system on which either program has no time is left out.
    pub fn add(&mut self, kind: &'static str, name: &str, ours: Timing, theirs: Timing) {
        let was_stopped = matches!(theirs, Timing::Stopped(_));
        if let Some((ours, theirs)) = ours.at_least().zip(theirs.at_least()) {
            self.pairs.push(Pair { kind, name: name.into(), ours, theirs, was_stopped });
        }
    }

    /// Prints the summary. If the environment variable `PLOTS` names a folder, the plot is written there.
    pub fn finish(self) {
        if self.pairs.is_empty() {
            return;
        }
        let Self { title, peer, .. } = self;
        println!("\n{title}\n");
        println!(
            "| kind | systems | multizero, ms | {peer}, ms | {peer} is stopped on | is faster on | by at most |"
        );
        println!("|{}", " --- |".repeat(7));
        for kind in self.kinds() {
            println!("| {kind} | {} |", summary(&self.of_kind(kind)));
        }
        if let Some(folder) = std::env::var_os("PLOTS") {
            let path = std::path::Path::new(&folder).join(self.file).with_extension("svg");
            std::fs::write(path, self.plot()).unwrap();
        }
    }

    fn kinds(&self) -> Vec<&'static str> {
        let mut kinds = Vec::new();
        for pair in &self.pairs {
            if !kinds.contains(&pair.kind) {
                kinds.push(pair.kind);
            }
        }
        kinds
    }

    fn of_kind(&self, kind: &str) -> Vec<&Pair> {
        self.pairs.iter().filter(|pair| pair.kind == kind).collect()
    }

    /// A dot for each system, on logarithmic axes.
    fn plot(&self) -> String {
        let exponents =
            || self.pairs.iter().flat_map(|pair| [pair.ours.log10(), pair.theirs.log10()]);
        let least = exponents().fold(f64::MAX, f64::min).floor();
        let most = exponents().fold(f64::MIN, f64::max).ceil();
        let along = |exponent: f64| SIDE * (exponent - least) / (most - least);
        let (Self { title, peer, .. }, right, bottom) = (self, LEFT + SIDE, TOP + SIDE);
        let (middle_x, middle_y) = (LEFT + SIDE / 2.0, TOP + SIDE / 2.0);
        let mut svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="620" height="380" font-family="sans-serif" font-size="11">
<rect width="100%" height="100%" fill="white"/>
<text x="{LEFT}" y="20" font-size="13">{title}</text>
<text x="{middle_x}" y="372" text-anchor="middle">multizero</text>
<text transform="translate(16 {middle_y}) rotate(-90)" text-anchor="middle">{peer}</text>
"#
        );
        for exponent in least as i32..=most as i32 {
            let (x, y) = (LEFT + along(exponent.into()), bottom - along(exponent.into()));
            let (unit, first) = [("µs", -3), ("ms", 0), ("s", 3)]
                [(exponent.div_euclid(3) + 1).clamp(0, 2) as usize];
            let label = format!("{} {unit}", 10f64.powi(exponent - first));
            _ = writeln!(
                svg,
                r##"<path d="M{x:.0} {TOP}V{bottom}M{LEFT} {y:.0}H{right}" stroke="#ddd"/>"##
            );
            _ = writeln!(
                svg,
                r#"<text x="{x:.0}" y="{}" text-anchor="middle" font-size="9">{label}</text>"#,
                bottom + 15.0
            );
            _ = writeln!(
                svg,
                r#"<text x="{}" y="{:.0}" text-anchor="end" font-size="9">{label}</text>"#,
                LEFT - 5.0,
                y + 3.0
            );
        }
        _ = writeln!(svg, r##"<path d="M{LEFT} {bottom}L{right} {TOP}" stroke="#555"/>"##);
        let mut line = TOP;
        for (kind, colour) in self.kinds().into_iter().zip(COLOURS.into_iter().cycle()) {
            for pair in self.of_kind(kind) {
                let (x, y) = (LEFT + along(pair.ours.log10()), bottom - along(pair.theirs.log10()));
                svg += &dot(x, y, colour, pair.was_stopped, &pair.name);
            }
            line += 18.0;
            svg += &(dot(right + 25.0, line - 4.0, colour, false, kind)
                + &note(right + 35.0, line, kind));
        }
        svg += &note(right + 20.0, line + 36.0, "Above the line, multizero is faster.");
        if self.pairs.iter().any(|pair| pair.was_stopped) {
            svg += &note(right + 20.0, line + 54.0, &format!("Hollow: {peer} was stopped."));
        }
        svg + "</svg>\n"
    }
}

fn dot(x: f64, y: f64, colour: &str, is_hollow: bool, name: &str) -> String {
    let fill = if is_hollow { "none" } else { colour };
    format!(
        r#"<circle cx="{x:.0}" cy="{y:.0}" r="3" fill="{fill}" stroke="{colour}"><title>{name}</title></circle>"#
    ) + "\n"
}

fn note(x: f64, y: f64, text: &str) -> String {
    format!(r#"<text x="{x}" y="{y}">{text}</text>"#) + "\n"
}

/// The cells of a row: the geometric means, and the systems that the peer does not finish or wins.
fn summary(pairs: &[&Pair]) -> String {
    let mean =
        |time: fn(&&Pair) -> f64| short(geometric_mean(&Vec::from_iter(pairs.iter().map(time))));
    let losses = Vec::from_iter(pairs.iter().filter(|pair| pair.theirs < pair.ours));
    let ratios = losses.iter().map(|pair| (pair.ours / pair.theirs, &pair.name));
    let worst = ratios.max_by(|a, b| a.0.total_cmp(&b.0));
    format!(
        "{} | {} | {} | {} | {} | {}",
        pairs.len(),
        mean(|pair| pair.ours),
        mean(|pair| pair.theirs),
        pairs.iter().filter(|pair| pair.was_stopped).count(),
        losses.len(),
        worst.map_or(String::new(), |(ratio, name)| format!("{ratio:.1} times, on {name}"))
    )
}
