//! A picture of all real roots in the plane, or in a box of it.

use std::fmt::Write;

use super::contours::{Place, SQUARES, contour};
use super::plot::{LEGEND_ROWS, Plot, SIDE, UNRESOLVED, shown_part};
use super::svg::escaped;
use crate::kernel::Certificate;
use crate::runtime::{Control, Limits};
use crate::scalar::{DoubleDouble, Number, Precision, Range};
use crate::solve::{Solution, Unresolved};
use crate::system::System;
use crate::{Error, Result};

const COLOURS: [&str; 2] = ["#1f6fb4", "#e08a00"];
/// The radius and the colour of a simple root.
const DOT: (f64, &str) = (4.0, "#222");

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
        solution.seeks_real_roots() || root.point().iter().all(Number::is_real)
    };
    let roots: Vec<&Certificate> =
        solution.roots().iter().map(|root| root.certificate()).filter(is_drawn).collect();
    let sides = [0, 1].map(|axis| {
        shown_part(&sides[axis], roots.iter().map(|root| root.point()[axis].ranges()[0].clone()), 1)
    });
    picture(solution.system(), Plot::new(sides), &roots, solution.unresolved(), &solution.limits)
}

fn picture(
    system: &System,
    mut plot: Plot,
    roots: &[&Certificate],
    unresolved: &[Unresolved],
    limits: &Limits,
) -> Result<String> {
    plot.axes();
    plot.frame([0, 1].map(|axis| system.variables()[axis].as_str()));
    for rest in unresolved {
        plot.unresolved([0, 1].map(|axis| [&rest.bounds[axis][0], &rest.bounds[axis][1]]));
    }
    match Control::run(limits, None, |_| curves(system, &plot.sides)) {
        Err(Error::Limit(reason)) => {
            _ = writeln!(
                plot.svg,
                "<text x=\"200\" y=\"18\">no curves: {}</text>",
                escaped(&reason)
            );
        }
        curves => plot.svg += &curves?,
    }
    for root in roots {
        let place = [0, 1].map(|axis| plot.pixel(axis, &root.point()[axis].ranges()[0].midpoint()));
        match root.multiplicity() {
            1 => plot.dot("root", place, DOT.0, DOT.1),
            multiplicity => plot.disc("root", place, &multiplicity.to_string()),
        }
    }
    legend(&mut plot, system.equation_count(), !unresolved.is_empty());

    let total: usize = roots.iter().map(|root| root.multiplicity()).sum();
    let count = format!("{} root{}", roots.len(), if roots.len() == 1 { "" } else { "s" });
    let weighted =
        if total > roots.len() { format!(", {total} with multiplicity") } else { String::new() };
    let verdict = if unresolved.is_empty() { "proved complete" } else { "not complete" };
    Ok(plot.finish(&format!("{count}{weighted}: {verdict}")))
}

/// The first curve is wider, so that it shows where both run together.
fn curves(system: &System, sides: &[Range]) -> Result<String> {
    let mut svg = String::new();
    for ((formula, colour), width) in system.formulas().iter().zip(COLOURS).zip([3.0, 1.6]) {
        let curve = system.with_equations(vec![formula.clone()])?;
        let lines = match curve.is_polynomial() {
            true => contour::<DoubleDouble>(&curve, sides),
            false => contour::<f64>(&curve, sides),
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

fn legend(plot: &mut Plot, equations: usize, has_unresolved: bool) {
    for ((colour, y), number) in COLOURS.iter().zip(LEGEND_ROWS).zip(1..=equations) {
        _ = writeln!(
            plot.svg,
            "<path d=\"M0 {}h22\" stroke=\"{colour}\" stroke-width=\"3\"/>",
            y - 4.0
        );
        plot.explain([15.0, y], &format!("equation {number}"));
    }
    plot.legend_of_roots(145.0, DOT.0, DOT.1);
    if has_unresolved {
        plot.swatch([315.0, LEGEND_ROWS[0]], UNRESOLVED, "unresolved");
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
