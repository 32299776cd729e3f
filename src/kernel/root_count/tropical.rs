//! Points on tropical curves, and exact steps along their edges. A step is a pivot of the simplex method.

use std::cmp::Ordering;

use crate::runtime::{Gather, Random};
use crate::system::Monomial;
use crate::{Error, Result};

/// Heights are below this.
const HEIGHTS: u32 = 1 << 30;
/// Bounds on the number of variables, the degree, and a frame's entries and determinant. With them an exponent times a
/// column is below 2³⁹, a term's value times the determinant below 2⁸¹, and the product of one of each below 2¹²⁷.
const MOST_VARIABLES: usize = 1 << 10;
const LARGEST_DEGREE: usize = 1 << 14;
const LARGEST_ENTRY: i64 = 1 << 24;

/// Two ratios are equal, so the heights are not generic.
pub(super) struct Tie;

struct Term {
    powers: Vec<(usize, i64)>,
    height: i64,
}

impl Term {
    #[inline]
    fn slope(&self, direction: &[i64]) -> i64 {
        self.powers.iter().map(|&(k, exponent)| exponent * direction[k]).sum()
    }

    /// `⟨a, α⟩ + height` at `α = numerators/denominator`, times that denominator.
    #[inline]
    fn value(&self, numerators: &[i128], denominator: i64) -> i128 {
        let linear = self.powers.iter().map(|&(k, exponent)| i128::from(exponent) * numerators[k]);
        linear.sum::<i128>() + i128::from(self.height * denominator)
    }
}

/// A support with a height for each term.
pub(super) struct LiftedSupport(Vec<Term>);

impl LiftedSupport {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn degree(&self) -> i64 {
        let degree = |term: &Term| term.powers.iter().map(|power| power.1).sum();
        self.0.iter().map(degree).max().unwrap_or(0)
    }
}

/// Draws random heights.
pub(super) struct Heights(pub Random);

impl Heights {
    pub fn lift(&mut self, support: &[Monomial]) -> LiftedSupport {
        let term = |monomial: &Monomial| Term {
            powers: monomial.powers().map(|(k, exponent)| (k, exponent.into())).gather(),
            height: 1 + self.0.below(HEIGHTS - 1),
        };
        LiftedSupport(support.iter().map(term).gather())
    }

    /// A tropical hyperplane whose least terms at the origin are 1 and variable `k`.
    pub fn hyperplane(&mut self, variables: usize, k: usize) -> LiftedSupport {
        let linear = (0..variables).map(Monomial::variable);
        let mut lifted = self.lift(&[Monomial::one()].into_iter().chain(linear).gather::<Vec<_>>());
        (lifted.0[0].height, lifted.0[1 + k].height) = (0, 0);
        lifted
    }
}

/// A point α that is fixed by n linear equations `M·α = r`. Row i says that two terms of support i are equal, and these
/// are its least. In a walk, one row is free: it only fixes the point on an edge, and its column points along that edge.
#[derive(Clone)]
pub(crate) struct Frame {
    /// For each support the terms a and b, whose row is `⟨b − a, α⟩ = height(a) − height(b)`.
    pairs: Vec<[usize; 2]>,
    /// The right-hand sides r.
    offsets: Vec<i64>,
    /// The columns of `|det M|·M⁻¹`, one after another.
    columns: Vec<i64>,
    /// `|det M|`.
    determinant: i64,
}

/// What lies ahead of a point on its edge.
pub(super) struct Edge {
    /// The pairs of terms at which the least term of the free support changes.
    pub crossings: Vec<[usize; 2]>,
    /// The support and its term that becomes a third least one, unless the edge is unbounded.
    pub end: Option<(usize, usize)>,
}

/// The distance `gap/rate` along an edge, with a positive rate.
#[derive(Clone, Copy)]
struct Distance {
    gap: i128,
    rate: i64,
}

impl Distance {
    #[inline]
    fn compare(self, other: Self) -> Ordering {
        (self.gap * i128::from(other.rate)).cmp(&(other.gap * i128::from(self.rate)))
    }
}

/// The ratio test: the nearest of some events.
struct Nearest<E> {
    best: Option<(Distance, E)>,
    is_tied: bool,
}

impl<E> Nearest<E> {
    fn new() -> Self {
        Self { best: None, is_tied: false }
    }

    #[inline]
    fn offer(&mut self, distance: Distance, event: E) {
        match self.best.as_ref().map_or(Ordering::Less, |best| distance.compare(best.0)) {
            Ordering::Less => *self = Self { best: Some((distance, event)), is_tied: false },
            Ordering::Equal => self.is_tied = true,
            Ordering::Greater => {}
        }
    }

    fn unique(self) -> Result<Option<(Distance, E)>, Tie> {
        if self.is_tied { Err(Tie) } else { Ok(self.best) }
    }
}

fn too_large() -> Error {
    Error::Limit("the supports are too large for their mixed volume to be computed".into())
}

impl Frame {
    pub(super) fn check_sizes(variables: usize, degree: usize) -> Result<()> {
        (variables <= MOST_VARIABLES && degree <= LARGEST_DEGREE)
            .then_some(())
            .ok_or_else(too_large)
    }

    /// The origin, where the hyperplanes of [`Heights::hyperplane`] meet.
    pub(super) fn of_hyperplanes(n: usize) -> Self {
        Self {
            pairs: (0..n).map(|k| [0, 1 + k]).gather(),
            offsets: vec![0; n],
            columns: (0..n * n).map(|at| i64::from(at / n == at % n)).gather(),
            determinant: 1,
        }
    }

    /// For each support, its two terms in this cell.
    pub fn pairs(&self) -> &[[usize; 2]] {
        &self.pairs
    }

    pub fn volume(&self) -> usize {
        self.determinant as usize
    }

    /// Column i of `M⁻¹`, times the volume.
    pub fn column(&self, i: usize) -> &[i64] {
        let n = self.pairs.len();
        &self.columns[i * n..][..n]
    }

    /// α times the determinant.
    fn numerators(&self) -> Vec<i128> {
        let mut numerators = vec![0; self.pairs.len()];
        for (i, &offset) in self.offsets.iter().enumerate() {
            for (numerator, &entry) in numerators.iter_mut().zip(self.column(i)) {
                *numerator += i128::from(offset * entry);
            }
        }
        numerators
    }

    pub(super) fn slacks(&self, supports: &[LiftedSupport]) -> Vec<f64> {
        let (numerators, mut slacks) = (self.numerators(), Vec::new());
        let unit = self.determinant as f64 * f64::from(HEIGHTS);
        for (support, pair) in supports.iter().zip(&self.pairs) {
            let value = |term: &Term| term.value(&numerators, self.determinant);
            let least = value(&support.0[pair[0]]);
            slacks.extend(support.0.iter().map(|term| (value(term) - least) as f64 / unit));
        }
        slacks
    }

    /// The pairs that name the edge on which this point lies.
    pub(super) fn edge(&self, free: usize) -> Box<[u32]> {
        let mut terms = Vec::with_capacity(2 * self.pairs.len() - 2);
        for (_, &[a, b]) in self.pairs.iter().enumerate().filter(|pair| pair.0 != free) {
            terms.extend([a.min(b) as u32, a.max(b) as u32]);
        }
        terms.into()
    }

    /// The same point, facing the other way.
    pub(super) fn reversed(&self, free: usize) -> Self {
        let (mut reversed, n) = (self.clone(), self.pairs.len());
        reversed.offsets[free] *= -1;
        reversed.columns[free * n..][..n].iter_mut().for_each(|entry| *entry *= -1);
        reversed
    }

    pub(super) fn along_edge(&self, supports: &[&LiftedSupport], free: usize) -> Result<Edge, Tie> {
        let (numerators, direction) = (self.numerators(), self.column(free));
        let value = |term: &Term| term.value(&numerators, self.determinant);
        let mut end = Nearest::new();
        for (i, support) in supports.iter().enumerate().filter(|support| support.0 != free) {
            let least = &support.0[self.pairs[i][0]];
            let (least_value, least_slope) = (value(least), least.slope(direction));
            for (j, term) in support.0.iter().enumerate() {
                let rate = least_slope - term.slope(direction);
                if rate > 0 {
                    end.offer(Distance { gap: value(term) - least_value, rate }, (i, j));
                }
            }
        }
        let end = end.unique()?;
        let lines: Vec<(i128, i64)> =
            supports[free].0.iter().map(|term| (value(term), term.slope(direction))).gather();
        Ok(Edge {
            crossings: breakpoints(&lines, end.map(|end| end.0))?,
            end: end.map(|end| end.1),
        })
    }

    /// The point of this edge at which these terms of the free support are equal.
    pub(super) fn at_crossing(
        &self,
        support: &LiftedSupport,
        free: usize,
        pair: [usize; 2],
    ) -> Result<Self> {
        let mut crossing = self.with_row(free, pair.map(|j| &support.0[j]))?;
        crossing.pairs[free] = pair;
        Ok(crossing)
    }

    /// The starts of the two other edges at the vertex where term c joins the terms a and b of support i. Along
    /// each, the term that it leaves behind rises.
    pub(super) fn onward(
        &self,
        support: &LiftedSupport,
        i: usize,
        c: usize,
        free: usize,
    ) -> Result<[Self; 2]> {
        let ([a, b], n) = (self.pairs[i], self.pairs.len());
        // Row i is b − a, and the free row becomes c − a.
        let vertex = self.with_row(free, [&support.0[a], &support.0[c]])?;
        let (mut without_b, mut without_a) = (vertex.clone(), vertex.clone());
        // Row i becomes c − a and the free row b − a; or row i becomes c − b and the free row a − b.
        (without_b.pairs[i], without_a.pairs[i]) = ([a, c], [b, c]);
        without_b.offsets.swap(i, free);
        without_a.offsets[i] = vertex.offsets[free] - vertex.offsets[i];
        without_a.offsets[free] = -vertex.offsets[i];
        for (k, (&of_b, &of_c)) in vertex.column(i).iter().zip(vertex.column(free)).enumerate() {
            (without_b.columns[i * n + k], without_b.columns[free * n + k]) = (of_c, of_b);
            (without_a.columns[i * n + k], without_a.columns[free * n + k]) = (of_c, -of_b - of_c);
        }
        Ok([without_b, without_a.checked()?])
    }

    /// With the row that makes two terms equal. Their slopes along the old row's column must differ.
    fn with_row(&self, row: usize, [a, b]: [&Term; 2]) -> Result<Self> {
        let (n, along) = (self.pairs.len(), self.column(row));
        let rate = |column: &[i64]| b.slope(column) - a.slope(column);
        let (pivot, mut next) = (rate(along), self.clone());
        if pivot.abs() > LARGEST_ENTRY {
            return Err(too_large());
        }
        (next.offsets[row], next.determinant) = (a.height - b.height, pivot.abs());
        let divisor = self.determinant * pivot.signum();
        for (i, column) in next.columns.chunks_mut(n).enumerate() {
            let factor = rate(column);
            if i == row {
                column.iter_mut().for_each(|entry| *entry *= pivot.signum());
            } else if factor.abs() > LARGEST_ENTRY {
                return Err(too_large());
            } else if factor != 0 || pivot != divisor {
                // The division is exact, as in Bareiss's elimination.
                for (entry, &other) in column.iter_mut().zip(along) {
                    *entry = (pivot * *entry - factor * other) / divisor;
                }
            }
        }
        next.checked()
    }

    fn checked(self) -> Result<Self> {
        let fits = self.columns.iter().all(|entry| entry.abs() <= LARGEST_ENTRY);
        fits.then_some(self).ok_or_else(too_large)
    }
}

/// The pairs of lines (value, slope) at which their minimum changes, from distance 0 to the end.
fn breakpoints(lines: &[(i128, i64)], end: Option<Distance>) -> Result<Vec<[usize; 2]>, Tie> {
    let mut lowest = Nearest::new();
    for (j, line) in lines.iter().enumerate() {
        lowest.offer(Distance { gap: line.0, rate: 1 }, j);
    }
    let (mut least, mut pairs) =
        (lowest.unique()?.expect("a support has the origin").1, Vec::new());
    loop {
        let mut next = Nearest::new();
        if let Some(end) = end {
            next.offer(end, None);
        }
        for (j, line) in lines.iter().enumerate().filter(|line| line.1.1 < lines[least].1) {
            next.offer(
                Distance { gap: line.0 - lines[least].0, rate: lines[least].1 - line.1 },
                Some(j),
            );
        }
        let Some((_, Some(j))) = next.unique()? else { return Ok(pairs) };
        pairs.push([least, j]);
        least = j;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_minimum_of_lines_is_followed_to_the_end_and_ties_are_noticed() {
        let lines = [(0, 0), (2, -1), (9, -2), (7, -1)];
        let until = |gap| breakpoints(&lines, Some(Distance { gap, rate: 1 })).ok();
        assert_eq!(breakpoints(&lines, None).ok(), Some(vec![[0, 1], [1, 2]]));
        assert_eq!([until(1), until(3), until(7)], [Some(vec![]), Some(vec![[0, 1]]), None]);
        assert!(breakpoints(&[(0, 0), (2, -1), (4, -2)], None).is_err());
    }
}
