//! The zero set of one equation in a plane box, as short lines on a grid. Nothing here is proved.

use crate::Result;
use crate::poly::System;
use crate::scalar::{Number, Precision, Range, Rational, convert};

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

/// The lines of a system of one equation in two variables. They reach a little beyond the box.
pub(super) fn contour<T: Precision>(curve: &System, sides: &[Range]) -> Result<Vec<[Place; 2]>> {
    let coefficients = convert::<T>(curve.coefficients())?;
    let step = |side: &Range| (&side.hi - &side.lo) / Rational::from(SQUARES as i64);
    let corner =
        convert::<T>(&sides.iter().map(|side| side.lo.clone().into()).collect::<Vec<Number>>())?;
    let steps = convert::<T>(&sides.iter().map(|side| step(side).into()).collect::<Vec<Number>>())?;
    let place = |i: usize, j: usize| [i as f64 - SKEW, j as f64 - 2.0 * SKEW];
    let node = |place: Place| {
        let point = [0, 1].map(|k| corner[k].clone() + T::from_f64(place[k]) * steps[k].clone());
        let taylor = curve.linear_part(&coefficients, &point).ok()?;
        let mut slopes = [0.0; 2];
        taylor
            .gradient(0)
            .into_iter()
            .for_each(|(k, slope)| slopes[k] = (slope * steps[k].clone()).real_f64());
        Some(Node { value: taylor.value(0).real_f64(), slopes })
    };
    let row = |j: usize| (0..SQUARES + 2).map(|i| node(place(i, j))).collect::<Vec<_>>();
    let (mut lines, mut below) = (Vec::new(), row(0));
    for j in 0..=SQUARES {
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
