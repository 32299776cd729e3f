//! Pairs of cubic Bézier curves with `f64` control points, which meet at a known place in a chosen way.

use multizero::{Polynomial, System};

type Point = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Contact {
    Crossing,
    /// The second curve starts on the first.
    Junction,
    Tangency,
    /// A tangency with equal curvatures.
    Osculation,
}

impl Contact {
    pub fn multiplicity(self) -> usize {
        match self {
            Self::Crossing | Self::Junction => 1,
            Self::Tangency => 2,
            Self::Osculation => 3,
        }
    }
}

pub struct Pair {
    pub curves: [[Point; 4]; 2],
    /// The parameter of each curve at the contact.
    pub place: [f64; 2],
}

impl Pair {
    /// `random` gives numbers between 0 and 1. The first curve lies in a square of side 100.
    pub fn new(contact: Contact, random: &mut dyn FnMut() -> f64) -> Self {
        let mut between = |lo: f64, hi: f64| lo + (hi - lo) * random();
        let first: [Point; 4] = [(); 4].map(|()| [between(0.0, 100.0), between(0.0, 100.0)]);
        let s = between(0.1, 0.9);
        let t = if contact == Contact::Junction { 0.0 } else { between(0.1, 0.9) };

        // The second curve shares Taylor coefficients with the first, up to a change of speed.
        let (shared, speed) = (taylor(first, s), between(0.5, 2.0));
        let mut own: [Point; 4] = [(); 4].map(|()| [between(-99.0, 99.0), between(-99.0, 99.0)]);
        for order in 0..contact.multiplicity() {
            own[order] = shared[order].map(|x| x * speed.powi(order as i32));
        }
        Self { curves: [first, control_points(own, t)], place: [s, t] }
    }

    /// The equations of a common point, in the two parameters.
    pub fn system(&self) -> System {
        let coordinate = |curve: usize, k: usize| {
            let [a, b, c, d] = self.curves[curve].map(|point| point[k]);
            let (t, rest) = (Polynomial::variable(curve), 1 - Polynomial::variable(curve));
            a * rest.pow(3) + 3 * (b * rest.pow(2) * &t + c * rest * t.pow(2)) + d * t.pow(3)
        };
        System::new(["s", "t"], [0, 1].map(|k| coordinate(0, k) - coordinate(1, k))).unwrap()
    }
}

/// The coefficients of the curve in powers of the offset from this parameter.
fn taylor(points: [Point; 4], s: f64) -> [Point; 4] {
    let [x, y] = [0, 1].map(|k| {
        let [a, b, c, d] = points.map(|point| point[k]);
        shifted([a, 3.0 * (b - a), 3.0 * (a - 2.0 * b + c), d - a + 3.0 * (b - c)], s)
    });
    [0, 1, 2, 3].map(|order| [x[order], y[order]])
}

/// The inverse of `taylor`.
fn control_points(taylor: [Point; 4], t: f64) -> [Point; 4] {
    let [x, y] = [0, 1].map(|k| {
        let [a, b, c, d] = shifted(taylor.map(|point| point[k]), -t);
        [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
    });
    [0, 1, 2, 3].map(|i| [x[i], y[i]])
}

fn shifted([a, b, c, d]: [f64; 4], by: f64) -> [f64; 4] {
    [a + by * (b + by * (c + by * d)), b + by * (2.0 * c + 3.0 * by * d), c + 3.0 * by * d, d]
}
