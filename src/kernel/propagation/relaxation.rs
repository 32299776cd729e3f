//! Linear equations that every root in a box solves, and the bounds that they give.
//!
//! Each nonlinear node is a linear function of its operands plus a remainder. The unknowns are the variables and the
//! remainders that several constraints share, each scaled to [−1, 1]. So a shared remainder can cancel in a combination.

use super::enclosures::{Enclosures, NO_ROOT, NoRoot};
use super::graph::{Node, WORK_OF_A_TERM};
use super::univariate::Univariate;
use crate::linalg::{Elimination, SparseRow};
use crate::runtime::Gather;
use crate::scalar::{Interval, QuickInterval, above_sum};

/// An elimination ends once its factors have this many times the entries of the matrix.
const MOST_FILL: usize = 16;
/// The estimated work of an elimination for each entry of its factors.
const WORK_OF_AN_ENTRY: usize = 150;

/// At a root, `Σ coefficient·unknown + rest` holds zero.
pub(crate) struct Row {
    pub terms: SparseRow<f64>,
    pub rest: QuickInterval,
    /// The sum of the coefficients' sizes.
    pub norm: f64,
}

/// The caller chooses the combinations of the rows. Any are sound.
pub(crate) struct Relaxation {
    rows: Vec<Row>,
    /// The box that it was made for.
    sides: Vec<QuickInterval>,
    /// What is known of each variable's unknown.
    shares: Vec<QuickInterval>,
    /// One for each unknown.
    workspace: Vec<f64>,
    work: usize,
}

/// Slopes by the operands, and a remainder.
type Linearised = ([f64; 2], QuickInterval);

impl Enclosures<'_> {
    /// Makes a relaxation, lets the caller narrow it, and propagates the result.
    pub fn relax(
        &mut self,
        narrow: &mut dyn FnMut(&mut Relaxation) -> Result<(), NoRoot>,
    ) -> Result<(), NoRoot> {
        let mut relaxation = self.relaxation();
        let outcome = narrow(&mut relaxation);
        self.work += relaxation.work;
        outcome?;
        let side = |(side, share): (&QuickInterval, &QuickInterval)| {
            QuickInterval::point(side.middle()) + *share * side.radius()
        };
        self.restrict(&relaxation.sides.iter().zip(&relaxation.shares).map(side).gather::<Vec<_>>())
    }

    fn linearised(&self, node: usize) -> Linearised {
        let flat = ([0.0; 2], self.values[node]);
        let linear = match self.graph.nodes[node] {
            Node::Variable => None,
            Node::Sum { constant, .. } => return ([0.0; 2], constant),
            Node::Product(a, b) => of_product(self.values[a], self.values[b]),
            Node::Univariate(ref operation, a) => by_chord(operation, self.values[a]),
        };
        linear.filter(|linear| linear.1.width() < flat.1.width()).unwrap_or(flat)
    }

    fn relaxation(&self) -> Relaxation {
        let graph = self.graph;
        let linearised: Vec<Linearised> =
            (0..graph.nodes.len()).map(|node| self.linearised(node)).gather();
        let slopes: Vec<[QuickInterval; 2]> =
            linearised.iter().map(|form| form.0.map(QuickInterval::point)).gather();
        let (mut rows, mut work) = (Vec::new(), 3 * graph.work);
        let mut workspace = vec![QuickInterval::ZERO; graph.nodes.len()];
        for constraint in
            graph.constraints.iter().filter(|constraint| !self.may_be_complex[constraint.node])
        {
            let mut row = Row { terms: Vec::new(), rest: -self.values[constraint.node], norm: 0.0 };
            graph.differentiate(constraint, &slopes, &mut workspace, |node, slope| {
                row.add(slope, linearised[node].1, graph.columns[node]);
            });
            work += 6 * WORK_OF_A_TERM * constraint.nodes.len();
            if row.rest.is_bounded() && row.norm.is_finite() {
                rows.push(row);
            }
        }
        let shares = vec![QuickInterval::symmetric(1.0); graph.variables];
        Relaxation {
            rows,
            sides: self.sides().to_vec(),
            shares,
            workspace: vec![0.0; graph.shape().1],
            work,
        }
    }
}

/// `x·y = b·x + a·y − a·b + (x − a)·(y − b)` for the middles a and b.
fn of_product(x: QuickInterval, y: QuickInterval) -> Option<Linearised> {
    (x.is_bounded() && y.is_bounded()).then(|| {
        let (a, b) = (x.middle(), y.middle());
        ([b, a], QuickInterval::symmetric(x.radius()) * y.radius() - QuickInterval::point(a) * b)
    })
}

/// A function differs from its chord by `−f''(ξ)/2·(x − lo)·(hi − x)`.
fn by_chord(operation: &Univariate, x: QuickInterval) -> Option<Linearised> {
    x.is_bounded().then_some(())?;
    let bend = Some(operation.second_derivative(x)).filter(|bend| bend.is_bounded())?;
    let [at_lo, at_hi] = [x.lo, x.hi].map(|end| operation.image(QuickInterval::point(end)).hull());
    let slope =
        Some((at_hi.middle() - at_lo.middle()) / x.width()).filter(|slope| slope.is_finite())?;
    let at_ends = (at_lo - QuickInterval::point(x.lo) * slope)
        .hull(at_hi - QuickInterval::point(x.hi) * slope);
    let depth = QuickInterval::symmetric(x.radius()).power(2) * 0.5;
    Some(([slope, 0.0], at_ends - bend * depth))
}

impl Row {
    /// Adds a multiple of a variable or a remainder, which is an unknown if it has a column.
    #[inline]
    fn add(&mut self, factor: QuickInterval, values: QuickInterval, column: Option<usize>) {
        let Some(column) = column.filter(|_| values.is_bounded()) else {
            self.rest += factor * values;
            return;
        };
        let coefficient = factor * values.radius();
        if !coefficient.is_bounded() {
            self.rest = QuickInterval::ENTIRE;
        } else if coefficient != QuickInterval::ZERO {
            self.terms.push((column, coefficient.middle()));
            self.norm += coefficient.middle().abs();
            self.rest += QuickInterval::symmetric(coefficient.radius());
        }
        self.rest += factor * values.middle();
    }
}

impl Relaxation {
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The number of unknowns. The variables come first.
    pub fn columns(&self) -> usize {
        self.workspace.len()
    }

    /// Counts work that the caller has done on it.
    pub fn charge(&mut self, work: usize) {
        self.work += work;
    }

    /// Tests the combination of the rows with these multipliers, and narrows a variable by it if one is named.
    pub fn combine(&mut self, multipliers: &[f64], variable: Option<usize>) -> Result<(), NoRoot> {
        let (mut rest, mut size, count) = (QuickInterval::ZERO, 0.0, self.rows.len());
        for (row, &multiplier) in self.rows.iter().zip(multipliers) {
            if multiplier != 0.0 && multiplier.is_finite() {
                row.terms
                    .iter()
                    .for_each(|&(column, value)| self.workspace[column] += multiplier * value);
                rest += row.rest * multiplier;
                size += multiplier.abs() * row.norm;
                self.work += WORK_OF_A_TERM + row.terms.len();
            }
        }
        let own = variable.map_or(0.0, |k| std::mem::take(&mut self.workspace[k]));
        let others: f64 = self.workspace.iter_mut().map(|value| std::mem::take(value).abs()).sum();
        // Each coefficient is a sum of products in floats, with at most one for each row.
        let rounding = above_sum(size, count + self.columns()) * (count + 2) as f64 * f64::EPSILON;
        let reach = above_sum(others + rounding, self.columns() + 2);
        let rest = rest + QuickInterval::symmetric(reach);
        match variable {
            Some(k) if own != 0.0 && own.is_finite() => {
                let solved = -rest * QuickInterval::point(own).reciprocal();
                self.shares[k] = self.shares[k].intersection(solved).ok_or(NO_ROOT)?;
                Ok(())
            }
            None if !rest.has_zero() => Err(NO_ROOT),
            _ => Ok(()),
        }
    }

    /// Narrows all variables by sparse Gaussian elimination in intervals, which for a banded system costs linear time.
    pub fn eliminate(&mut self) -> Result<(), NoRoot> {
        let (variables, unit) = (self.sides.len(), Interval::new(-1.0, 1.0));
        let most = MOST_FILL * self.rows.iter().map(|row| row.terms.len()).sum::<usize>();
        // The pivots are compared in the variables' own units, which keeps a dominant diagonal.
        let weights: Vec<f64> = self.sides.iter().map(|side| side.width().recip()).gather();
        let (mut elimination, mut rests) = (Elimination::new(variables), Vec::new());
        for row in &self.rows {
            let (mut entries, mut rest) = (Vec::new(), row.rest);
            for &(column, value) in &row.terms {
                match column < variables {
                    true => entries.push((column, Interval::from(value))),
                    false => rest += QuickInterval::symmetric(value.abs()),
                }
            }
            if elimination.entries() <= most {
                elimination
                    .offer(rests.len(), &entries, &mut |row| safest_pivot(row, &|k| weights[k]));
                rests.push(rest.into());
            }
        }
        for k in 0..variables {
            if !elimination.is_pivot_column(k) {
                elimination.offer(rests.len(), &[(k, 1.0.into())], &mut |_| Some(k));
                rests.push(unit);
            }
        }
        self.work += WORK_OF_AN_ENTRY * (elimination.entries() + variables);
        for (share, solved) in self.shares.iter_mut().zip(elimination.step(&rests)) {
            *share = share.intersection(solved.into()).ok_or(NO_ROOT)?;
        }
        Ok(())
    }
}

/// The column of the entry that is farthest from zero, after a weight for each column; `None` if each may be zero.
pub(super) fn safest_pivot(
    row: &[(usize, Interval)],
    weight: &dyn Fn(usize) -> f64,
) -> Option<usize> {
    let distance = |&(k, entry): &(usize, Interval)| (k, QuickInterval::from(entry).abs().lo);
    let safe = row.iter().map(distance).filter(|entry| entry.1 > 0.0);
    Some(safe.max_by(|a, b| (a.1 * weight(a.0)).total_cmp(&(b.1 * weight(b.0))))?.0)
}

#[cfg(test)]
mod tests {
    use crate::kernel::propagation::enclosures::tests::{is_close, narrowed};

    #[test]
    fn a_shared_remainder_cancels() {
        let text = "sin(x*y) + x + y - 1; sin(x*y) - x + y";
        let sides = narrowed(text, &[(-9.0, 9.0); 2], |enclosures| {
            enclosures.relax(&mut |relaxation| relaxation.combine(&[3.0, -3.0], Some(0)))
        });
        assert!(is_close(sides.unwrap()[0], 0.5, 0.5));
    }

    #[test]
    fn elimination_converges_to_a_root_and_keeps_a_free_variable() {
        let text = "exp(x) + x*y - 1; x - 2*y + y^3 + 4; 0*z";
        let sides = narrowed(text, &[(-0.2, 0.3), (-2.2, -1.9), (1.0, 2.0)], |enclosures| {
            (0..8).try_for_each(|_| enclosures.relax(&mut |relaxation| relaxation.eliminate()))
        });
        let sides = sides.unwrap();
        assert!(
            is_close(sides[0], 0.0, 0.0)
                && is_close(sides[1], -2.0, -2.0)
                && is_close(sides[2], 1.0, 2.0)
        );
    }
}
