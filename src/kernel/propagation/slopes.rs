//! An interval Jacobian from the enclosures of the nodes, and the test that a box holds at most one root.

use super::enclosures::{Enclosures, Resolution};
use super::graph::{Graph, Node, WORK_OF_A_TERM};
use super::relaxation::safest_pivot;
use crate::linalg::{Elimination, SparseRow};
use crate::runtime::Gather;
use crate::scalar::{Interval, QuickInterval};

impl Enclosures<'_> {
    /// Gives `visit` the slopes of each equation whose nodes are all real. For any two roots a and b in the box, a row with
    /// entries in these intervals maps a − b to zero. That needs only the values of the nodes at a and b.
    pub fn for_each_gradient(&mut self, mut visit: impl FnMut(&[(usize, QuickInterval)])) {
        let (graph, values) = (self.graph, &self.values);
        let of_node = |node: &Node| match *node {
            Node::Product(a, b) => [values[b], values[a]],
            Node::Univariate(ref operation, a) => [operation.slope(values[a]), QuickInterval::ZERO],
            _ => [QuickInterval::ZERO; 2],
        };
        let slopes: Vec<[QuickInterval; 2]> = graph.nodes.iter().map(of_node).gather();
        let (mut workspace, mut row) = (vec![QuickInterval::ZERO; slopes.len()], Vec::new());
        self.work += graph.work;
        for equation in graph.equations().filter(|equation| !self.may_be_complex[equation.node]) {
            row.clear();
            graph.differentiate(equation, &slopes, &mut workspace, |node, slope| {
                if node < graph.variables {
                    row.push((node, slope));
                }
            });
            self.work += 2 * WORK_OF_A_TERM * equation.nodes.len();
            visit(&row);
        }
    }
}

/// Whether it is proved that the box holds no two roots. If Gaussian elimination in intervals finds a pivot that is not
/// zero for each variable, every matrix of slopes has full rank.
pub(crate) fn has_at_most_one_root(graph: &Graph, sides: &[Interval]) -> bool {
    let resolution = Resolution::none(sides.len());
    let Ok(mut enclosures) = Enclosures::new(graph, sides, &resolution) else { return true };
    if enclosures.impose_constraints().is_err() {
        return true;
    }
    let mut elimination = Elimination::new(sides.len());
    for (k, _) in enclosures.sides().iter().enumerate().filter(|(_, side)| side.lo == side.hi) {
        elimination.offer(0, &[(k, Interval::from(1.0))], &mut |_| Some(k));
    }
    // A row with no pivot ends the test once too few are left.
    let mut rows = graph.equations().count();
    enclosures.for_each_gradient(|row| {
        if elimination.rank() + rows < sides.len() {
            return;
        }
        rows -= 1;
        let row: SparseRow<Interval> = row.iter().map(|&(k, slope)| (k, slope.into())).gather();
        elimination.offer(0, &row, &mut |rest| safest_pivot(rest, &|_| 1.0));
    });
    elimination.rank() == sides.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_alone(text: &str, sides: &[(f64, f64)]) -> bool {
        let sides = Vec::from_iter(sides.iter().map(|&(lo, hi)| Interval::new(lo, hi)));
        has_at_most_one_root(&Graph::new(&text.parse().unwrap(), Default::default()), &sides)
    }

    #[test]
    fn two_roots_are_never_taken_for_one() {
        assert!(
            is_alone("x^2 - y; x + y", &[(-0.1, 0.1); 2])
                && !is_alone("x^2 - y; x + y", &[(-1.0, 1.0); 2])
        );
        assert!(!is_alone("tan(x) - 1", &[(0.0, 4.0)]) && !is_alone("1/x - x", &[(-1.0, 1.0)]));
    }

    #[test]
    fn a_root_at_a_branch_point_is_alone_near_it() {
        for text in ["sqrt(x) - x", "x^(5/2) - x", "x^(3/2)*(1 - x)"] {
            assert!(is_alone(text, &[(-0.01, 0.01)]) && !is_alone(text, &[(0.0, 1.0)]), "{text}");
        }
    }
}
