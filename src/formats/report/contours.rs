//! The zero set of one equation in a plane box, as short lines on a grid. Nothing here is proved.

use crate::Result;
use crate::linalg::dense;
use crate::runtime::interrupt;
use crate::scalar::{Number, Precision, Range, Rational, convert, power};
use crate::system::{Polynomial, System};

/// The squares along each side of the grid.
pub(super) const SQUARES: usize = 200;
/// Grid lines are moved by this share of a square, so that none runs along an axis or through a simple root.
const SKEW: f64 = 0.137;

/// A place, in squares from the lower left corner.
pub(super) type Place = [f64; 2];

/// The value at a node, and its change over one square in each direction.
#[derive(Clone, Copy)]
struct Node {
    value: f64,
    slopes: [f64; 2],
}

/// Where the equation vanishes between two neighbours along an axis, as a share of the way.
///
/// Newton's steps from the ends tell a pole from a change of sign, and find a squared factor, which has none.
fn crossing(from: Option<Node>, to: Option<Node>, axis: usize) -> Option<f64> {
    let (from, to) = (from?, to?);
    let (ahead, behind) = (-from.value / from.slopes[axis], to.value / to.slopes[axis]);
    let is_met = ahead >= 0.0 && behind >= 0.0;
    if (from.value < 0.0) != (to.value < 0.0) {
        let is_pole = ahead < 0.0 && behind < 0.0;
        let share =
            if is_met { ahead / (ahead + behind) } else { from.value / (from.value - to.value) };
        return Some(share).filter(|share| !is_pole && share.is_finite());
    }
    (is_met && ahead + behind <= 1.0)
        .then(|| ahead / (ahead + behind))
        .filter(|share| share.is_finite())
}

/// For each power of x, its coefficient at this y and the derivative of that by y. The cost of a grid node is then
/// proportional to the degree, and not to the number of terms.
fn restricted<T: Precision>(polynomial: &Polynomial, coefficients: &[T], y: &T) -> Vec<[T; 2]> {
    let mut on_line = vec![[T::zero(), T::zero()]; polynomial.degree() + 1];
    for ((monomial, _), coefficient) in polynomial.terms().zip(coefficients) {
        let ([value, slope], exponent) =
            (&mut on_line[monomial.exponent(0) as usize], monomial.exponent(1));
        value.add_product(coefficient, &power(y, exponent));
        let derivative = power(y, exponent.saturating_sub(1)) * T::from_integer(exponent.into());
        slope.add_product(coefficient, &derivative);
    }
    on_line
}

/// The value of such a polynomial, and its derivatives by x and by y.
fn by_horner<T: Precision>(on_line: &[[T; 2]], x: &T) -> [T; 3] {
    let [mut value, mut by_x, mut by_y] = [T::zero(), T::zero(), T::zero()];
    for [coefficient, slope] in on_line.iter().rev() {
        by_x = by_x * x.clone() + value.clone();
        value = value * x.clone() + coefficient.clone();
        by_y = by_y * x.clone() + slope.clone();
    }
    [value, by_x, by_y]
}

/// The lines of a system of one equation in two variables. They reach a little beyond the box.
pub(super) fn contour<T: Precision>(curve: &System, sides: &[Range]) -> Result<Vec<[Place; 2]>> {
    let coefficients = convert::<T>(curve.coefficients())?;
    let step = |side: &Range| (&side.hi - &side.lo) / Rational::from(SQUARES as i64);
    let corner =
        convert::<T>(&sides.iter().map(|side| side.lo.clone().into()).collect::<Vec<Number>>())?;
    let steps = convert::<T>(&sides.iter().map(|side| step(side).into()).collect::<Vec<Number>>())?;
    let place = |i: usize, j: usize| [i as f64 - SKEW, j as f64 - 2.0 * SKEW];
    let coordinate =
        |k: usize, place: f64| corner[k].clone() + T::from_f64(place) * steps[k].clone();
    let cost = curve.expansion(1)?.steps();
    let row = |j: usize| -> Vec<Option<Node>> {
        let y = coordinate(1, place(0, j)[1]);
        let on_line = curve.equations().first().map(|f| restricted(f, &coefficients, &y));
        let node = |i: usize| {
            let x = coordinate(0, place(i, j)[0]);
            let [value, slopes @ ..] = match &on_line {
                Some(on_line) => by_horner(on_line, &x),
                None if interrupt::is_stopped(cost) => return None,
                None => {
                    let taylor = curve.linear_part(&coefficients, &[x, y.clone()]).ok()?;
                    let [along, across] = dense(&taylor.gradient(0), 2).try_into().ok()?;
                    [taylor.value(0), along, across]
                }
            };
            let slopes = [0, 1].map(|k| (slopes[k].clone() * steps[k].clone()).real_f64());
            Some(Node { value: value.real_f64(), slopes })
        };
        (0..SQUARES + 2).map(node).collect()
    };
    let (mut lines, mut below) = (Vec::new(), row(0));
    for j in 0..=SQUARES {
        interrupt::check()?;
        let above = row(j + 1);
        for i in 0..=SQUARES {
            let [x, y] = place(i, j);
            let on_edges = [
                crossing(below[i], below[i + 1], 0).map(|share| [x + share, y]),
                crossing(above[i], above[i + 1], 0).map(|share| [x + share, y + 1.0]),
                crossing(below[i], above[i], 1).map(|share| [x, y + share]),
                crossing(below[i + 1], above[i + 1], 1).map(|share| [x + 1.0, y + share]),
            ];
            let ends: Vec<Place> = on_edges.into_iter().flatten().collect();
            let middle =
                [0, 1].map(|k| ends.iter().map(|end| end[k]).sum::<f64>() / ends.len() as f64);
            match ends[..] {
                [] | [_] => {}
                [from, to] => lines.push([from, to]),
                _ => lines.extend(ends.iter().map(|&end| [end, middle])),
            }
        }
        below = above;
    }
    Ok(lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(equation: &str) -> Vec<[Place; 2]> {
        let curve = format!("variables: x, y\n{equation}").parse().unwrap();
        contour::<f64>(&curve, &vec![Range { lo: (-1).into(), hi: 1.into() }; 2]).unwrap()
    }

    #[test]
    fn a_squared_factor_is_drawn_and_a_pole_is_not() {
        let diagonal = lines("(x - y)^2");
        assert!(
            diagonal.len() > SQUARES
                && diagonal.iter().flatten().all(|[x, y]| (x - y).abs() < 0.01)
        );
        assert!(lines("1/(x - y)").is_empty() && lines("x^2 + y^2 + 1/100").is_empty());
    }
}
