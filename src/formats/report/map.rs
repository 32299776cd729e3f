//! A picture of all real roots in the plane, or in a box of it.

use std::fmt::Write;

use super::contours::{Place, SQUARES, contour};
use super::svg::escaped;
use crate::kernel::Certificate;
use crate::runtime::{Control, Limits};
use crate::scalar::{DoubleDouble, Number, Precision, Range, Rational, Scalar};
use crate::solve::{Solution, Unresolved};
use crate::system::System;
use crate::{Error, Result};

/// The side of the plot, in pixels.
const SIDE: f64 = 400.0;
const COLOURS: [&str; 2] = ["#1f6fb4", "#e08a00"];
const MULTIPLE: &str = "#c1121f";
const UNRESOLVED: &str = "fill=\"#777\" fill-opacity=\"0.22\" stroke=\"#777\" stroke-width=\"0.5\"";
/// An unresolved box is drawn at least this wide, in pixels.
const LEAST_BOX: f64 = 6.0;

/// An SVG picture of a search in two variables: the curve of each equation, the real roots with their
/// multiplicities, and the unresolved boxes in grey. Tracing the curves is subject to the search's
/// [`Limits::seconds`](crate::Limits::seconds) once more. Past that they are left out, and the picture says so.
///
/// # Errors
/// [`Error::Invalid`] unless there are two variables, and each side of the box has some length.
pub fn draw_solution<T: Precision>(solution: &Solution<T>) -> Result<String> {
    let bounds =
        solution.bounds().map(|sides| sides.into_iter().map(|[lo, hi]| Range { lo, hi }).collect());
    let sides: Vec<Range> =
        bounds.unwrap_or_else(|| vec![Range::whole_line(); solution.system().variables().len()]);
    if sides.len() != 2 || sides.iter().any(|side| side.lo == side.hi) {
        return Err(Error::Invalid("only a box with two sides of some length can be drawn".into()));
    } else if !solution.system().is_real() {
        return Err(Error::Invalid("only the curves of real equations can be drawn".into()));
    }
    let is_drawn = |root: &&Certificate| {
        solution.bounds().is_some() || root.point().iter().all(Number::is_real)
    };
    let roots: Vec<&Certificate> =
        solution.roots().iter().map(|root| root.certificate()).filter(is_drawn).collect();
    let sides =
        sides.iter().enumerate().map(|(axis, side)| shown_part(side, axis, &roots)).collect();
    Map { system: solution.system(), sides, svg: String::new() }.drawn(
        &roots,
        solution.unresolved(),
        &solution.limits,
    )
}

/// A bounded side as it is. An infinite end is drawn in to a little beyond the roots and the origin.
fn shown_part(side: &Range, axis: usize, roots: &[&Certificate]) -> Range {
    let origin = Range::point(Rational::default().clamp(side.lo.clone(), side.hi.clone()));
    let hull = roots.iter().fold(origin, |hull, root| hull.hull(&root.point()[axis].ranges()[0]));
    let margin = if hull.lo == hull.hi { Rational::from(1) } else { hull.radius() };
    let wider = Range::around(&hull.midpoint(), &(hull.radius() + margin)).rounded(2);
    let end = |own: &Rational, drawn: Rational| {
        if own.abs() == Range::infinity() { drawn } else { own.clone() }
    };
    Range { lo: end(&side.lo, wider.lo), hi: end(&side.hi, wider.hi) }
}

struct Map<'a> {
    system: &'a System,
    sides: Vec<Range>,
    svg: String,
}

impl Map<'_> {
    fn drawn(
        mut self,
        roots: &[&Certificate],
        unresolved: &[Unresolved],
        limits: &Limits,
    ) -> Result<String> {
        self.svg += "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-70 -40 500 510\" width=\"500\" height=\"510\" \
             font-family=\"sans-serif\" font-size=\"13\" text-anchor=\"middle\">\n\
             <rect x=\"-70\" y=\"-40\" width=\"500\" height=\"510\" fill=\"white\"/>\n\
             <clipPath id=\"box\"><rect width=\"400\" height=\"400\"/></clipPath>\n";
        self.frame();
        unresolved.iter().for_each(|rest| self.unresolved(rest));
        match Control::run(limits, None, |_| self.curves()) {
            Err(Error::Limit(reason)) => {
                _ = writeln!(
                    self.svg,
                    "<text x=\"200\" y=\"18\">no curves: {}</text>",
                    escaped(&reason)
                );
            }
            curves => self.svg += &curves?,
        }
        roots.iter().for_each(|root| self.root(root));
        let total: usize = roots.iter().map(|root| root.multiplicity()).sum();
        let count = format!("{} root{}", roots.len(), if roots.len() == 1 { "" } else { "s" });
        let weighted = if total > roots.len() {
            format!(", {total} with multiplicity")
        } else {
            String::new()
        };
        let verdict = if unresolved.is_empty() { "proved complete" } else { "not complete" };
        _ = writeln!(
            self.svg,
            "<text x=\"200\" y=\"-16\" font-size=\"15\">{count}{weighted}: {verdict}</text>"
        );
        self.legend(!unresolved.is_empty());
        Ok(self.svg + "</svg>\n")
    }

    fn pixel(&self, axis: usize, value: &Rational) -> f64 {
        let Range { lo, hi } = &self.sides[axis];
        let share = (&(value - lo) / &(hi - lo)).to_f64();
        SIDE * if axis == 0 { share } else { 1.0 - share }
    }

    /// The box, its ends and names, and the axes that pass through it.
    fn frame(&mut self) {
        let [x, y] = [0, 1].map(|axis| self.pixel(axis, &Rational::default()).clamp(0.0, SIDE));
        _ = writeln!(self.svg, "<path d=\"M{x:.1} 0V400M0 {y:.1}H400\" stroke=\"#e4e4e4\"/>");
        self.svg += "<rect width=\"400\" height=\"400\" fill=\"none\" stroke=\"#999\"/>\n";
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
            let Range { lo, hi } = &self.sides[axis];
            let shared = (lo.log2_magnitude() - (hi - lo).log2_magnitude()).max(0.0)
                * std::f64::consts::LOG10_2;
            let digits = 4 + shared as usize;
            [lo, hi].map(|end| format!("{end:.digits$}"))
        });
        let [across, up] = [0, 1].map(|axis| escaped(&self.system.variables()[axis]));
        let labels = [
            (0, 418, "start", left),
            (200, 418, "middle", across),
            (400, 418, "end", right),
            (-8, 400, "end", bottom),
            (-8, 204, "end", up),
            (-8, 10, "end", top),
        ];
        for (x, y, anchor, text) in labels {
            _ = writeln!(
                self.svg,
                "<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\" fill=\"#444\">{text}</text>"
            );
        }
    }

    fn unresolved(&mut self, rest: &Unresolved) {
        let [(x, width), (y, height)] = [0, 1].map(|axis| {
            let [a, b] =
                [0, 1].map(|end| self.pixel(axis, &rest.bounds[axis][end]).clamp(0.0, SIDE));
            let length = (a - b).abs().max(LEAST_BOX);
            ((a + b - length) / 2.0, length)
        });
        _ = writeln!(
            self.svg,
            "<rect class=\"unresolved\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {UNRESOLVED}/>"
        );
    }

    /// The first curve is wider, so that it shows where both run together.
    fn curves(&self) -> Result<String> {
        let mut svg = String::new();
        for ((formula, colour), width) in self.system.formulas().iter().zip(COLOURS).zip([3.0, 1.6])
        {
            let curve = self.system.with_equations(vec![formula.clone()])?;
            let lines = match curve.is_polynomial() {
                true => contour::<DoubleDouble>(&curve, &self.sides),
                false => contour::<f64>(&curve, &self.sides),
            };
            // A curve whose coefficients overflow is left out, and its roots are still shown.
            let path = path_of(&lines.unwrap_or_default());
            _ = writeln!(
                svg,
                "<path class=\"curve\" d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" \
                 stroke-linecap=\"round\" clip-path=\"url(#box)\"/>"
            );
        }
        Ok(svg)
    }

    fn root(&mut self, root: &Certificate) {
        let real_part = |x: &Number| x.ranges()[0].midpoint();
        let [x, y] = [0, 1].map(|axis| self.pixel(axis, &real_part(&root.point()[axis])));
        self.mark("root", x, y, root.multiplicity().to_string());
    }

    /// A dot for a simple root, and a disc with its label for any other.
    fn mark(&mut self, class: &str, x: f64, y: f64, label: String) {
        let (radius, colour) = if label == "1" {
            (4.5, "#222")
        } else {
            (5.5 + 2.5 * label.chars().count() as f64, MULTIPLE)
        };
        _ = writeln!(
            self.svg,
            "<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\" stroke=\"white\"/>"
        );
        if label != "1" {
            _ = writeln!(
                self.svg,
                "<text x=\"{x:.1}\" y=\"{:.1}\" font-size=\"11\" font-weight=\"bold\" fill=\"white\">{label}</text>",
                y + 4.0
            );
        }
    }

    fn legend(&mut self, has_unresolved: bool) {
        let mut labels = vec![(160, 440, "simple root"), (160, 460, "root of multiplicity μ")];
        for ((colour, y), label) in COLOURS
            .iter()
            .zip([440, 460])
            .zip(["equation 1", "equation 2"])
            .take(self.system.equation_count())
        {
            _ = writeln!(
                self.svg,
                "<path d=\"M0 {}h22\" stroke=\"{colour}\" stroke-width=\"3\"/>",
                y - 4
            );
            labels.push((30, y, label));
        }
        self.mark("key", 145.0, 436.0, "1".into());
        self.mark("key", 145.0, 456.0, "μ".into());
        if has_unresolved {
            _ = writeln!(
                self.svg,
                "<rect x=\"308\" y=\"429\" width=\"14\" height=\"14\" {UNRESOLVED}/>"
            );
            labels.push((330, 440, "unresolved"));
        }
        for (x, y, label) in labels {
            _ = writeln!(
                self.svg,
                "<text x=\"{x}\" y=\"{y}\" text-anchor=\"start\">{label}</text>"
            );
        }
    }
}

fn path_of(lines: &[[Place; 2]]) -> String {
    let scale = SIDE / SQUARES as f64;
    let line = |[from, to]: &[Place; 2]| {
        let [[a, b], [c, d]] = [from, to].map(|[x, y]| [x * scale, SIDE - y * scale]);
        format!("M{a:.1} {b:.1}L{c:.1} {d:.1}")
    };
    lines.iter().map(line).collect()
}
