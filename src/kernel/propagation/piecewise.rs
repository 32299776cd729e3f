//! A polynomial in one variable, with the pieces on which it is monotone.

use crate::runtime::Gather;
use crate::scalar::QuickInterval;

/// The statements hold for each polynomial whose coefficients lie in the intervals.
#[derive(Debug)]
pub(super) struct Piecewise {
    /// By degree, from the constant on.
    pub coefficients: Vec<QuickInterval>,
    /// Disjoint and ascending intervals that hold all zeros of the derivative, each with the values on it.
    turns: Vec<(QuickInterval, QuickInterval)>,
    /// `None` for a constant.
    derivative: Option<Box<Self>>,
}

impl Piecewise {
    pub fn new(coefficients: Vec<QuickInterval>) -> Self {
        let derivative =
            (coefficients.len() > 1).then(|| Box::new(Self::new(derivative(&coefficients))));
        let turns = derivative.iter().flat_map(|derivative| derivative.zeros());
        Self {
            turns: turns.map(|turn| (turn, horner(&coefficients, turn))).gather(),
            coefficients,
            derivative,
        }
    }

    /// The value at an end, which may be infinite.
    #[inline]
    pub fn at(&self, end: f64) -> QuickInterval {
        if end.is_infinite() {
            return horner(&self.coefficients, QuickInterval::end(end));
        }
        let (leading, lower) = self.coefficients.split_last().expect("there is a coefficient");
        lower.iter().rev().fold(*leading, |sum, coefficient| sum * end + *coefficient)
    }

    /// The extremes lie at the ends or at turns.
    #[inline]
    pub fn image(&self, x: QuickInterval) -> QuickInterval {
        let inner = self.turns.iter().filter(|turn| turn.0.intersection(x).is_some());
        inner.fold(self.at(x.lo).hull(self.at(x.hi)), |image, turn| image.hull(turn.1))
    }

    /// Encloses the derivative of this order.
    pub fn derivative_on(&self, order: usize, x: QuickInterval) -> QuickInterval {
        match &self.derivative {
            _ if order == 0 => self.image(x),
            Some(derivative) => derivative.derivative_on(order - 1, x),
            None => QuickInterval::ZERO,
        }
    }

    /// The intervals between the turns, on each of which it is monotone.
    pub fn pieces(&self) -> impl Iterator<Item = QuickInterval> {
        let starts = [-f64::INFINITY].into_iter().chain(self.turns.iter().map(|turn| turn.0.hi));
        let ends = self.turns.iter().map(|turn| turn.0.lo).chain([f64::INFINITY]);
        starts.zip(ends).filter(|(lo, hi)| lo < hi).map(|(lo, hi)| QuickInterval { lo, hi })
    }

    /// Disjoint and ascending intervals that hold all real zeros of a self.
    fn zeros(&self) -> Vec<QuickInterval> {
        if let [constant] = self.coefficients[..] {
            return constant.has_zero().then_some(QuickInterval::ENTIRE).into_iter().gather();
        }
        let at_turns = self.turns.iter().filter(|turn| turn.1.has_zero()).map(|turn| turn.0);
        let mut all: Vec<QuickInterval> =
            self.pieces().filter_map(|piece| self.zeros_on(piece)).chain(at_turns).gather();
        all.sort_by(|a, b| a.lo.total_cmp(&b.lo));
        all.dedup_by(|next, last| {
            let overlaps = next.lo <= last.hi;
            if overlaps {
                *last = last.hull(*next);
            }
            overlaps
        });
        all
    }

    /// Holds the zeros on a monotone piece; `None` if it has none.
    fn zeros_on(&self, piece: QuickInterval) -> Option<QuickInterval> {
        let sign = |end: f64| {
            let value = self.at(end);
            i8::from(value.lo > 0.0) - i8::from(value.hi < 0.0)
        };
        // Between two points of one sign there is no zero.
        let last_of_same_sign = |mut same: f64, mut other: f64| {
            let own = sign(same);
            while let Some(middle) = float_between(same, other).filter(|_| own != 0) {
                *(if sign(middle) == own { &mut same } else { &mut other }) = middle;
            }
            same
        };
        (sign(piece.lo) * sign(piece.hi) != 1).then(|| {
            let lo = last_of_same_sign(piece.lo, piece.hi);
            QuickInterval { lo, hi: last_of_same_sign(piece.hi, lo) }
        })
    }
}

fn horner(coefficients: &[QuickInterval], x: QuickInterval) -> QuickInterval {
    coefficients.iter().rev().fold(QuickInterval::ZERO, |sum, coefficient| sum * x + *coefficient)
}

fn derivative(coefficients: &[QuickInterval]) -> Vec<QuickInterval> {
    coefficients
        .iter()
        .zip(0..)
        .skip(1)
        .map(|(coefficient, degree)| *coefficient * f64::from(degree))
        .gather()
}

/// The float that has equally many others between it and each of the two; `None` if they are neighbours.
fn float_between(a: f64, b: f64) -> Option<f64> {
    let rank = |x: f64| i128::from(x.abs().to_bits()) * if x < 0.0 { -1 } else { 1 };
    let middle = (rank(a) + rank(b)) / 2;
    let size = f64::from_bits(middle.unsigned_abs() as u64);
    ((rank(a) - rank(b)).abs() > 1).then_some(if middle < 0 { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polynomial(coefficients: &[f64]) -> Piecewise {
        Piecewise::new(coefficients.iter().map(|&value| QuickInterval::point(value)).collect())
    }

    #[test]
    fn a_range_has_no_overestimate() {
        let image = polynomial(&[0.0, -3.0, 0.0, 1.0]).image(QuickInterval { lo: -1.5, hi: 1.9 });
        assert!(image.contains(QuickInterval::symmetric(2.0)) && image.width() < 4.0 + 1e-12);
        let image = polynomial(&[0.0, 1.0, 1.0]).image(QuickInterval::ENTIRE);
        assert!((-0.2500001..=-0.25).contains(&image.lo) && image.hi == f64::INFINITY);
    }

    #[test]
    fn a_multiple_turn_is_enclosed_and_a_doubtful_leading_term_is_kept() {
        let image =
            polynomial(&[0.0, -4.0, 6.0, -4.0, 1.0]).image(QuickInterval { lo: 0.0, hi: 2.0 });
        assert!((-1.001..=-1.0).contains(&image.lo));
        let doubtful = Piecewise::new(vec![
            QuickInterval::ZERO,
            QuickInterval::ONE,
            QuickInterval::symmetric(0.1),
        ]);
        assert!(
            doubtful
                .image(QuickInterval { lo: 0.0, hi: 20.0 })
                .contains(QuickInterval { lo: -20.0, hi: 60.0 })
        );
    }
}
