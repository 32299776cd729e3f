//! Where Bézier curves cross or touch one another and a patch, from control points in `f64`.

use multizero::{Analyzer, Polynomial, System};

/// A bound on the error of each coefficient. Those of a cubic are off by up to 12 times the error of its control points.
const TOLERANCE: f64 = 1e-9;

/// One polynomial for each coordinate.
type Shape<const N: usize> = [Polynomial; N];

/// De Casteljau's algorithm in the variable with this number. The arithmetic is exact.
fn blend<const N: usize>(mut shapes: Vec<Shape<N>>, variable: usize) -> Shape<N> {
    let t = Polynomial::variable(variable);
    while shapes.len() > 1 {
        let between = |pair: &[Shape<N>]| {
            std::array::from_fn(|k| &pair[0][k] + &t * (&pair[1][k] - &pair[0][k]))
        };
        shapes = shapes.windows(2).map(between).collect();
    }
    shapes.remove(0)
}

fn curve<const N: usize>(points: &[[f64; N]], variable: usize) -> Shape<N> {
    let constant = |point: &[f64; N]| point.map(|x| Polynomial::constant(x.into()));
    blend(points.iter().map(constant).collect(), variable)
}

fn patch(rows: &[&[[f64; 3]]], [u, v]: [usize; 2]) -> Shape<3> {
    blend(rows.iter().map(|row| curve(row, u)).collect(), v)
}

/// Prints each common point of two shapes, whose parameters run from 0 to 1.
fn intersect<const N: usize>(
    parameters: [&str; N],
    first: &Shape<N>,
    second: &Shape<N>,
) -> multizero::Result<()> {
    let system = System::new(parameters, first.iter().zip(second).map(|(a, b)| a - b))?;
    let solution = Analyzer::auto().tolerance(TOLERANCE).solve(&system, &[(0.0, 1.0); N])?;
    for (i, root) in solution.roots().iter().enumerate() {
        let kind = match root.multiplicity() {
            1 => "cross",
            even if even % 2 == 0 => "touch",
            _ => "touch and cross",
        };
        let place = root.real_point().expect("the roots in a box have real points");
        let at_end = if solution.may_be_outside(i) { ", at an end" } else { "" };
        println!("  they {kind} at {parameters:?} = {place:.6?}{at_end}");
    }
    // Shapes that overlap have no list of common points.
    for rest in solution.unresolved() {
        println!("  undecided: {}", rest.reason);
    }
    Ok(())
}

fn main() -> multizero::Result<()> {
    // The top of the arch is at (0.5, 0.1). No float is exactly 0.1 or 0.4 / 3, so with no tolerance the contacts are lost or split.
    let height = 0.4 / 3.0;
    let arch = curve(&[[0.0, 0.0], [0.3, height], [0.7, height], [1.0, 0.0]], 0);
    for (name, points) in [
        ("a line over its top", &[[0.0, 0.1], [1.0, 0.1]][..]),
        ("a post that stands on it", &[[0.5, 0.1], [0.6, 0.9]]),
        ("a wave", &[[0.0, 0.05], [0.3, 0.3], [0.6, -0.2], [1.0, 0.1]]),
    ] {
        println!("An arch and {name}:");
        intersect(["s", "t"], &arch, &curve(points, 1))?;
    }

    // The top of the dome is at (0.5, 0.5, 0.1).
    let dome = patch(
        &[
            &[[0.0, 0.0, -0.1], [0.5, 0.0, 0.1], [1.0, 0.0, -0.1]],
            &[[0.0, 0.5, 0.1], [0.5, 0.5, 0.3], [1.0, 0.5, 0.1]],
            &[[0.0, 1.0, -0.1], [0.5, 1.0, 0.1], [1.0, 1.0, -0.1]],
        ],
        [0, 1],
    );
    for (name, low) in [("grazes it", -0.1), ("dips into it", -0.2)] {
        println!("A dome and a cable that {name}:");
        let cable = curve(&[[0.1, 0.2, 0.3], [0.5, 0.5, low], [0.9, 0.8, 0.3]], 2);
        intersect(["u", "v", "t"], &dome, &cable)?;
    }
    Ok(())
}
