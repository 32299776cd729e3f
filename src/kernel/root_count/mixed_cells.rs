//! All mixed cells of a system's supports, in exact integers. Their volumes add up to the mixed volume.
//!
//! With a random height for each term, a support is a tropical hypersurface: the points α at which the least of
//! `⟨a, α⟩ + height(a)` is taken twice. A mixed cell is a point on all n hypersurfaces. We start from the one point on n
//! tropical hyperplanes, and replace these by the supports one at a time. The n − 1 hypersurfaces that stay meet in a
//! curve, and each connected part of it meets the old hyperplane. So a walk along all its edges from the old points finds
//! all new ones. This is regeneration, as in Jensen, *Tropical homotopy continuation* (2016).

use rustc_hash::FxHashSet;

use super::tropical::{Frame, Heights, LiftedSupport, Tie};
use crate::runtime::{Control, Gather, Random, is_stopped};
use crate::system::{Monomial, Polynomial, System};
use crate::{Error, Result};

/// The heights are drawn again this often if two ratios tie. One tie in a billion edges is usual.
const DRAWS: u64 = 8;
/// The work for one term of a support, or one entry of a frame, on one edge.
const WORK_OF_AN_ENTRY: usize = 5;

/// A mixed subdivision of the supports of a square polynomial system, each with the origin added.
pub(crate) struct MixedCells {
    pub(super) system: System,
    /// The origin comes first in each.
    pub supports: Vec<Vec<Monomial>>,
    lifted: Vec<LiftedSupport>,
    cells: Vec<Frame>,
}

/// The monomials of an equation, after the monomial 1.
pub(crate) fn support_with_origin(equation: &Polynomial) -> Vec<Monomial> {
    let own = equation.terms().map(|term| term.0).filter(|monomial| monomial.degree() > 0);
    [Monomial::one()].into_iter().chain(own.cloned()).gather()
}

impl MixedCells {
    /// The cells for heights that depend on the seed.
    pub fn of(system: &System, seed: u64, control: &Control) -> Result<Self> {
        assert!(system.is_polynomial() && system.is_square());
        let supports: Vec<Vec<Monomial>> =
            system.equations().iter().map(support_with_origin).gather();
        Frame::check_sizes(supports.len(), system.degree())?;
        for draw in 0..DRAWS {
            let mut heights = Heights(Random::new(seed * DRAWS + draw));
            let lifted: Vec<LiftedSupport> =
                supports.iter().map(|support| heights.lift(support)).gather();
            if let Ok(cells) = regenerate(&lifted, &mut heights, control)? {
                return Ok(Self { system: system.clone(), supports, lifted, cells });
            }
        }
        Err(Error::undecided("no generic heights were found for the mixed volume"))
    }

    pub fn volume(&self) -> usize {
        self.cells.iter().map(Frame::volume).fold(0, usize::saturating_add)
    }

    pub fn cells(&self) -> &[Frame] {
        &self.cells
    }

    /// How far each term of each support is above the cell's two, in units of the greatest height.
    pub fn slacks(&self, cell: &Frame) -> Vec<f64> {
        cell.slacks(&self.lifted)
    }
}

fn regenerate(
    targets: &[LiftedSupport],
    heights: &mut Heights,
    control: &Control,
) -> Result<Result<Vec<Frame>, Tie>> {
    let n = targets.len();
    let hyperplanes: Vec<LiftedSupport> = (0..n).map(|k| heights.hyperplane(n, k)).gather();
    let mut current: Vec<&LiftedSupport> = hyperplanes.iter().gather();
    let mut points = vec![Frame::of_hyperplanes(n)];
    // Low degrees first keep the early curves small.
    let mut order: Vec<usize> = (0..n).gather();
    order.sort_by_key(|&i| (targets[i].degree(), targets[i].len()));
    for free in order {
        current[free] = &targets[free];
        let mut walk =
            Walk { supports: &current, free, seen: FxHashSet::default(), found: Vec::new() };
        for point in points {
            if let Err(tie) = walk.over_part_through(point, control)? {
                return Ok(Err(tie));
            }
        }
        points = walk.found;
    }
    Ok(Ok(points))
}

/// A walk along the curve on which all supports but the free one have two least terms.
struct Walk<'a> {
    supports: &'a [&'a LiftedSupport],
    free: usize,
    seen: FxHashSet<Box<[u32]>>,
    /// The points at which the free support has two least terms too.
    found: Vec<Frame>,
}

impl Walk<'_> {
    /// Visits each edge of the connected part through a point that lies inside an edge.
    fn over_part_through(&mut self, point: Frame, control: &Control) -> Result<Result<(), Tie>> {
        if !self.seen.insert(point.edge(self.free)) {
            return Ok(Ok(()));
        }
        let n = self.supports.len();
        let terms: usize = self.supports.iter().map(|support| support.len()).sum();
        let work = WORK_OF_AN_ENTRY * (terms + 4 * n * n);
        let mut waiting = vec![point.reversed(self.free), point];
        while let Some(start) = waiting.pop() {
            control.spend(work as u64)?;
            if is_stopped(work) || self.seen.len().is_power_of_two() {
                control.check_matrix::<u64>(self.seen.len() + n * self.found.len(), n + 4)?;
            }
            let Ok(edge) = start.along_edge(self.supports, self.free) else { return Ok(Err(Tie)) };
            for pair in edge.crossings {
                self.found.push(start.at_crossing(self.supports[self.free], self.free, pair)?);
            }
            if let Some((support, term)) = edge.end {
                let onward = start.onward(self.supports[support], support, term, self.free)?;
                waiting.extend(
                    onward.into_iter().filter(|next| self.seen.insert(next.edge(self.free))),
                );
            }
        }
        Ok(Ok(()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn volume(text: &str, seed: u64) -> usize {
        let cells =
            MixedCells::of(&text.parse().unwrap(), seed, &Control::new(&Default::default()));
        cells.unwrap().volume()
    }

    #[test]
    fn known_mixed_volumes_are_found_with_any_heights() {
        let cyclic5 =
            "a + b + c + d + e; a*b + b*c + c*d + d*e + e*a; a*b*c + b*c*d + c*d*e + d*e*a + e*a*b;
            a*b*c*d + b*c*d*e + c*d*e*a + d*e*a*b + e*a*b*c; a*b*c*d*e - 1";
        for (text, expected) in [
            ("x^7 + x^3", 7),
            ("(x + y + 1)^3; (x - y + 2)^4", 12),
            ("x*y + x + y; x*y - x + 2*y", 2),
            ("x^3*y - 1; x*y^2 - 1", 5),
            ("x*y - 1; x*y - 2", 0),
            (cyclic5, 70),
        ] {
            assert!((0..20).all(|seed| volume(text, seed) == expected), "{text}");
        }
    }

    /// Twice the area of the convex hull.
    fn double_area(points: &[(i64, i64)]) -> i64 {
        let mut points = points.to_vec();
        points.sort_unstable();
        let lower = |points: &mut dyn Iterator<Item = (i64, i64)>| {
            let mut hull: Vec<(i64, i64)> = Vec::new();
            for p in points {
                while let [.., a, b] = hull[..]
                    && (b.0 - a.0) * (p.1 - a.1) <= (b.1 - a.1) * (p.0 - a.0)
                {
                    hull.pop();
                }
                hull.push(p);
            }
            hull.windows(2).map(|edge| edge[0].0 * edge[1].1 - edge[0].1 * edge[1].0).sum::<i64>()
        };
        lower(&mut points.iter().copied()) + lower(&mut points.iter().rev().copied())
    }

    #[test]
    fn in_the_plane_it_is_the_area_that_the_minkowski_sum_gains() {
        let mut random = Random::new(1);
        for seed in 0..200 {
            let [p, q] = [(); 2].map(|()| {
                let count = 1 + random.below(5);
                let own = (0..count).map(|_| (random.below(7), random.below(7)));
                Vec::from_iter(own.chain([(0, 0)]))
            });
            let sum = Vec::from_iter(
                p.iter().flat_map(|a| q.iter().map(move |b| (a.0 + b.0, a.1 + b.1))),
            );
            let text = |points: &[(i64, i64)]| {
                Vec::from_iter(points.iter().map(|(i, j)| format!("x^{i}*y^{j}"))).join(" + ")
            };
            let system = format!("variables: x, y\n{};\n{}", text(&p), text(&q));
            let gain = double_area(&sum) - double_area(&p) - double_area(&q);
            assert_eq!(2 * volume(&system, seed) as i64, gain, "{system}");
        }
    }
}
