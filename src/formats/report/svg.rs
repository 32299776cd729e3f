//! A picture of a plane curve around a point.

use std::fmt::Write;

use super::crossings::{Real, on_circle, on_line};
use crate::geometry::Branches;
use crate::runtime::{Control, interrupt};
use crate::scalar::{Arithmetic, Number, Precision, Rational, Scalar, convert};
use crate::system::{Polynomial, System, candidate_units};
use crate::{Error, Result};

/// Half the side of the plot, in pixels; also the number of scan lines on each side of the point.
const HALF: f64 = 200.0;
const MAX_DEGREE: usize = 40;

/// An SVG picture of a plane curve around the point of `branches`. The point is marked, and each
/// half-branch is numbered where it crosses a circle inside which the curve has no other part.
///
/// # Errors
/// [`Error::Invalid`] unless the curve is one real equation in two variables;
/// [`Error::Limit`] above degree 40, and past the time limit of the call that counted the branches.
pub fn draw_branches(curve: &System, branches: &Branches) -> Result<String> {
    Control::run(&branches.limits, None, |_| picture(curve, branches))
}

fn picture(curve: &System, branches: &Branches) -> Result<String> {
    let ([equation], [x, y], [cx, cy]) =
        (curve.formulas(), curve.variables(), branches.site.point())
    else {
        return Err(Error::Invalid(
            "only a plane curve can be drawn: one equation in two variables".into(),
        ));
    };
    let size = cx.magnitude().max(cy.magnitude()).max(1.0);
    let (local, size) = match curve.is_polynomial() {
        true => (moved_polynomial(equation, branches.site.point())?, size),
        false => taylor_polynomial(curve, branches.site.point(), size)?,
    };
    let (radius, angles) = conic_circle(&local, branches.half_branches, size);
    let reach = 2.5 * radius;

    let mut svg = String::from(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-230 -240 460 490\" width=\"460\" height=\"490\" \
         font-family=\"sans-serif\" font-size=\"13\" text-anchor=\"middle\">\n\
         <rect x=\"-230\" y=\"-240\" width=\"460\" height=\"490\" fill=\"white\"/>\n\
         <path d=\"M-200-200H200V200H-200ZM-200 0H200M0-200V200\" fill=\"none\" stroke=\"#ddd\"/>\n\
         <circle r=\"80\" fill=\"none\" stroke=\"#999\" stroke-dasharray=\"4 4\"/>\n",
    );
    let path = trace(&local, reach);
    _ = writeln!(
        svg,
        "<path d=\"{path}\" fill=\"none\" stroke=\"#1f4e9c\" stroke-width=\"2\" stroke-linecap=\"round\"/>"
    );
    let mut last_label = f64::NEG_INFINITY;
    for (number, angle) in (1..).zip(&angles) {
        // Labels sit beside their branch, and tangent branches push theirs apart.
        last_label = (angle + 0.13).max(last_label + 0.2);
        let at = |angle: f64, distance: f64| (distance * angle.cos(), -distance * angle.sin());
        let ((px, py), (tx, ty)) = (at(*angle, 80.0), at(last_label, 95.0));
        _ = writeln!(
            svg,
            "<circle class=\"branch\" cx=\"{px:.1}\" cy=\"{py:.1}\" r=\"4\" fill=\"#e08a00\"/><text x=\"{tx:.1}\" y=\"{:.1}\" fill=\"#a05f00\">{number}</text>",
            ty + 4.0
        );
    }
    let count = branches.half_branches;
    let unmarked = if angles.len() == count { "" } else { " (too close to mark)" };
    let side = |name: &str, center: &Number| {
        format!("{} = {:.6} ± {:.3}", escaped(name), center, Rational::from_f64(reach))
    };
    _ = writeln!(svg, "<circle class=\"point\" r=\"4.5\" fill=\"#c1121f\"/>");
    _ = writeln!(svg, "<text y=\"-215\" font-size=\"15\">{count} half-branches{unmarked}</text>");
    _ = writeln!(
        svg,
        "<text y=\"222\">across: {}</text><text y=\"239\">up: {}</text>\n</svg>",
        side(x, cx),
        side(y, cy)
    );
    Ok(svg)
}

fn moved_polynomial(equation: &Polynomial, point: &[Number]) -> Result<Polynomial<Real>> {
    if equation.degree() > MAX_DEGREE {
        return Err(Error::Limit(format!("a curve is drawn up to degree {MAX_DEGREE} only")));
    }
    let shifted = equation.shifted(point);
    let values = convert::<Real>(shifted.terms().map(|term| term.1))?;
    Ok(shifted.terms().map(|term| term.0.clone()).zip(values).collect())
}

/// An analytic curve is drawn from its Taylor polynomial, within a distance at which its terms decay fast.
fn taylor_polynomial(
    curve: &System,
    point: &[Number],
    size: f64,
) -> Result<(Polynomial<Real>, f64)> {
    const ORDER: usize = 24;
    let unit = candidate_units(curve, point)[0].iter().copied().min().unwrap_or(0);
    Ok((
        curve.taylor(Arithmetic::fixed(), point, ORDER)?.polynomials().remove(0),
        size.min(f64::from(unit).exp2()),
    ))
}

pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The largest radius found at and well below which the curve crosses `count` times, and the angles there.
fn conic_circle(curve: &Polynomial<Real>, count: usize, size: f64) -> (f64, Vec<f64>) {
    let radius = |step: usize| 0.49 * size * 0.8f64.powi(step as i32);
    let mut run = 0;
    for step in (0..140).take_while(|_| interrupt::check().is_ok()) {
        run = if on_circle(curve, radius(step)).len() == count { run + 1 } else { 0 };
        if run == 12 {
            let radius = radius(step + 1 - run);
            return (radius, on_circle(curve, radius));
        }
    }
    (radius(0), Vec::new())
}

/// Path data from scan lines in both directions. Each direction joins the crossings of
/// neighbouring lines where the curve is not steep against them, so together they draw all of it.
fn trace(curve: &Polynomial<Real>, reach: f64) -> String {
    let mut path = String::new();
    for held in 0..2 {
        let mut previous: Vec<f64> = Vec::new();
        for line in
            (-HALF as i32..HALF as i32).step_by(2).take_while(|_| interrupt::check().is_ok())
        {
            // Odd pixels: no line runs through the singular point itself.
            let level = f64::from(line) + 1.0;
            let crossings: Vec<f64> = on_line(curve, held, level / HALF * reach, reach)
                .iter()
                .map(|share| share * HALF)
                .collect();
            for &here in &crossings {
                let nearest = previous
                    .iter()
                    .copied()
                    .min_by(|a, b| (a - here).abs().total_cmp(&(b - here).abs()));
                let Some(before) = nearest.filter(|before| (before - here).abs() <= 4.0) else {
                    continue;
                };
                let [x0, y0, x1, y1] = if held == 0 {
                    [level - 2.0, before, level, here]
                } else {
                    [before, level - 2.0, here, level]
                };
                _ = write!(path, "M{x0:.1} {:.1}L{x1:.1} {:.1}", -y0, -y1);
            }
            previous = crossings;
        }
    }
    path
}
