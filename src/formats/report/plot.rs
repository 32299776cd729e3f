//! The frame, the marks and the legend that the pictures of a plane box share.

use std::fmt::Write;

use super::svg::escaped;
use crate::scalar::{Range, Rational, Scalar};

/// The side of the plot, in pixels.
pub(super) const SIDE: f64 = 400.0;
pub(super) const UNRESOLVED: &str =
    "fill=\"#777\" fill-opacity=\"0.22\" stroke=\"#777\" stroke-width=\"0.5\"";
const MULTIPLE: &str = "#c1121f";
/// An unresolved box is drawn at least this wide, in pixels.
const LEAST_BOX: f64 = 6.0;
/// An axis has at most this many gaps between its ticks, so that their labels do not touch.
const MOST_GAPS: i64 = 6;
/// The base lines of the legend's two rows.
pub(super) const LEGEND_ROWS: [f64; 2] = [462.0, 482.0];

/// An SVG picture of a box with two sides of some length.
pub(super) struct Plot {
    pub sides: [Range; 2],
    pub svg: String,
}

impl Plot {
    pub fn new(sides: [Range; 2]) -> Self {
        let svg = "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-80 -40 510 535\" width=\"510\" height=\"535\" \
             font-family=\"sans-serif\" font-size=\"13\" text-anchor=\"middle\">\n\
             <rect x=\"-80\" y=\"-40\" width=\"510\" height=\"535\" fill=\"white\"/>\n\
             <clipPath id=\"box\"><rect width=\"400\" height=\"400\"/></clipPath>\n";
        Self { sides, svg: svg.into() }
    }

    pub fn finish(mut self, title: &str) -> String {
        _ = writeln!(
            self.svg,
            "<text x=\"200\" y=\"-16\" font-size=\"15\">{}</text>",
            escaped(title)
        );
        self.svg + "</svg>\n"
    }

    pub fn pixel(&self, axis: usize, value: &Rational) -> f64 {
        let Range { lo, hi } = &self.sides[axis];
        let share = (&(value - lo) / &(hi - lo)).to_f64();
        SIDE * if axis == 0 { share } else { 1.0 - share }
    }

    /// The lines on which a coordinate is 0.
    pub fn axes(&mut self) {
        let [x, y] = [0, 1].map(|axis| self.pixel(axis, &Rational::default()).clamp(0.0, SIDE));
        _ = writeln!(self.svg, "<path d=\"M{x:.1} 0V400M0 {y:.1}H400\" stroke=\"#e4e4e4\"/>");
    }

    /// The box, with its ticks and the names of its sides.
    pub fn frame(&mut self, names: [&str; 2]) {
        self.svg += "<rect width=\"400\" height=\"400\" fill=\"none\" stroke=\"#999\"/>\n";
        for axis in 0..2 {
            for (value, label) in ticks(&self.sides[axis]) {
                let at = self.pixel(axis, &value);
                let (path, x, y, anchor) = match axis {
                    0 => (format!("M{at:.1} 400v4"), at, 418.0, "middle"),
                    _ => (format!("M0 {at:.1}h-4"), -8.0, at + 4.0, "end"),
                };
                _ = writeln!(
                    self.svg,
                    "<path d=\"{path}\" stroke=\"#999\"/><text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"#444\">{label}</text>"
                );
            }
        }
        let [across, up] = names.map(escaped);
        _ = writeln!(
            self.svg,
            "<text x=\"200\" y=\"438\">{across}</text><text transform=\"translate(-64 200) rotate(-90)\">{up}</text>"
        );
    }

    /// A grey box between these ends of its two sides.
    pub fn unresolved(&mut self, ends: [[&Rational; 2]; 2]) {
        let [(x, width), (y, height)] = [0, 1].map(|axis| {
            let [a, b] = ends[axis].map(|end| self.pixel(axis, end).clamp(0.0, SIDE));
            let length = (a - b).abs().max(LEAST_BOX);
            ((a + b - length) / 2.0, length)
        });
        _ = writeln!(
            self.svg,
            "<rect class=\"unresolved\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {UNRESOLVED}/>"
        );
    }

    /// A dot for a simple root.
    pub fn dot(&mut self, class: &str, [x, y]: [f64; 2], radius: f64, colour: &str) {
        _ = writeln!(
            self.svg,
            "<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\"/>"
        );
    }

    /// A disc with its label, for a multiple root.
    pub fn disc(&mut self, class: &str, [x, y]: [f64; 2], label: &str) {
        let radius = 5.5 + 2.5 * label.chars().count() as f64;
        _ = writeln!(
            self.svg,
            "<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{MULTIPLE}\" stroke=\"white\"/>\n\
             <text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"11\" font-weight=\"bold\" fill=\"white\">{label}</text>",
            y + 4.0
        );
    }

    /// The words of the legend for a key that is centred at `x`, in the row with the base line `y`.
    pub fn explain(&mut self, [x, y]: [f64; 2], words: &str) {
        _ = writeln!(
            self.svg,
            "<text x=\"{}\" y=\"{y}\" text-anchor=\"start\">{words}</text>",
            x + 15.0
        );
    }

    /// A square in the legend, with these attributes and words.
    pub fn swatch(&mut self, [x, y]: [f64; 2], style: &str, words: &str) {
        _ = writeln!(
            self.svg,
            "<rect x=\"{}\" y=\"{}\" width=\"14\" height=\"14\" {style}/>",
            x - 7.0,
            y - 11.0
        );
        self.explain([x, y], words);
    }

    /// The keys for simple and multiple roots, one above the other.
    pub fn legend_of_roots(&mut self, x: f64, radius: f64, colour: &str) {
        let [upper, lower] = LEGEND_ROWS;
        self.dot("key", [x, upper - 4.0], radius, colour);
        self.explain([x, upper], "simple root");
        self.disc("key", [x, lower - 4.0], "μ");
        self.explain([x, lower], "root of multiplicity μ");
    }
}

/// The multiples of a round step in the side, each with its label.
fn ticks(side: &Range) -> Vec<(Rational, String)> {
    let least = (&side.hi - &side.lo) / Rational::from(MOST_GAPS);
    let exponent = (least.log2_magnitude() * std::f64::consts::LOG10_2).floor();
    let steps = [1, 2, 5, 10, 20]
        .into_iter()
        .filter_map(|factor| format!("{factor}e{exponent}").parse::<Rational>().ok());
    let Some(step) = steps.into_iter().find(|step| *step >= least) else { return Vec::new() };
    let first = Rational::from_parts((&side.lo / &step).0.ceil(), 1u8.into()) * step.clone();
    let values = std::iter::successors(Some(first), |value| Some(value + &step))
        .take_while(|value| *value <= side.hi);
    values.map(|value| (value.clone(), label(&value))).collect()
}

fn label(value: &Rational) -> String {
    /// A longer label may not fit beside the frame.
    const LONGEST: usize = 6;
    let (plain, with_exponent) = (value.to_exact_decimal(), format!("{:e}", value.to_f64()));
    let is_exact = with_exponent.parse().as_ref() == Ok(value);
    if is_exact && plain.len() > LONGEST.max(with_exponent.len()) { with_exponent } else { plain }
}

/// A bounded side as it is. An infinite end is drawn in to beyond the values and the origin, by one of so many parts of their radius.
pub(super) fn shown_part(side: &Range, values: impl Iterator<Item = Range>, parts: i64) -> Range {
    let origin = Range::point(Rational::default().clamp(side.lo.clone(), side.hi.clone()));
    let hull = values.fold(origin, |hull, value| hull.hull(&value));
    let margin =
        if hull.lo == hull.hi { Rational::from(1) } else { hull.radius() / Rational::from(parts) };
    let wider = Range::around(&hull.midpoint(), &(hull.radius() + margin)).rounded(2);
    let end = |own: &Rational, drawn: Rational| {
        if own.abs() == Range::infinity() { drawn } else { own.clone() }
    };
    Range { lo: end(&side.lo, wider.lo), hi: end(&side.hi, wider.hi) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_numbers_inside_the_side() {
        let labels = |lo: &str, hi: &str| {
            Vec::from_iter(
                ticks(&Range { lo: lo.parse().unwrap(), hi: hi.parse().unwrap() })
                    .into_iter()
                    .map(|tick| tick.1),
            )
        };
        assert_eq!(labels("-1.2", "1.2"), ["-1", "-0.5", "0", "0.5", "1"]);
        assert_eq!(
            labels("1000.001", "1000.05"),
            ["1000.01", "1000.02", "1000.03", "1000.04", "1000.05"]
        );
    }
}
