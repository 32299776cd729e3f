//! Bounds on a polydisc for the series of a truncation, and for what they leave out.
//!
//! The norm of a series is the sum of the sizes of its terms at the radii. Each bound holds for
//! every system g + τ·e with τ from 0 to 1. See `truncation` for g, e, Ψ and Q.

use super::tails::Tails;
use crate::linalg::SparseRow;
use crate::runtime::{Gather, work};
use crate::scalar::Bound;
use crate::system::{Grid, Monomial};

/// How the monomials of the equations are built.
pub(super) struct Layout {
    /// The monomials in the variables that are not regular.
    pub grid: Grid,
    /// Base-2 logarithms of the units of all variables.
    pub units: Vec<i32>,
    pub regular: Vec<usize>,
    /// A node is a monomial in the regular variables: first 1, then each variable, then products. For a product, this
    /// gives the two earlier nodes that are its factors. The first of them is a variable.
    pub factors: Vec<(usize, usize)>,
    pub terms: Vec<Term>,
    /// For an analytic system, bounds on the terms above the order.
    pub tails: Option<Tails>,
}

impl Layout {
    /// A row has a column for each term, and then one for each equation's tail.
    pub fn columns(&self) -> usize {
        self.terms.len() + if self.tails.is_some() { self.units.len() } else { 0 }
    }

    /// Bounds on the tails, where the regular variables have these norms and the others these radii.
    fn tails(&self, radii: &[Bound], norms: &[Bound]) -> Vec<Bound> {
        let Some(tails) = &self.tails else { return Vec::new() };
        let mut radii = radii.to_vec();
        for (&k, &norm) in self.regular.iter().zip(norms) {
            radii[k] = norm;
        }
        tails.bounds(&radii).unwrap_or_else(|| vec![Bound::of(f64::INFINITY); radii.len()])
    }
}

/// A node times a monomial in the other variables.
pub(super) struct Term {
    pub node: usize,
    pub shift: Monomial,
    /// The number of `shift` in the grid, unless its degree is too high.
    pub place: Option<usize>,
}

/// The sizes of coefficients over the terms, in rows that come from g and rows that come from e.
type Parts = [Vec<SparseRow<f64>>; 2];

pub(crate) struct Majorants {
    layout: Layout,
    /// For each degree, the sizes of its coefficients in each node's series, and then in each equation's.
    sizes: Vec<Vec<SparseRow<f64>>>,
    /// The sizes of the coefficients of Ψ and of Q.
    fixed_point: Parts,
    rest: Parts,
}

/// The bounds on one polydisc.
#[derive(Clone)]
pub(crate) struct Estimate {
    /// The size of each monomial of the grid, and of its reciprocal.
    pub weights: Vec<Bound>,
    pub inverse_weights: Vec<Bound>,
    /// The norm of each regular variable, as a function of the others.
    pub reach: Vec<Bound>,
    /// For each remaining equation and each degree, the norm of its truncation from that degree up.
    pub from_degree: Vec<Vec<Bound>>,
    /// The norm of each equation's difference from that truncation. For τ = 0, this has no terms in the grid.
    pub errors: Vec<Bound>,
}

/// An iteration that has not settled in this many steps is at the edge of its region of convergence.
const STEPS: usize = 32;
/// Each iterate is inflated by this factor, so that the next one can stay below it.
const INFLATION: f64 = 1.05;
/// An iteration is given up at 2 to this power, in scaled units.
const DIVERGED: f64 = 256.0;

impl Majorants {
    pub(super) fn new(
        layout: Layout,
        sizes: Vec<Vec<SparseRow<f64>>>,
        fixed_point: Parts,
        rest: Parts,
    ) -> Self {
        Self { layout, sizes, fixed_point, rest }
    }

    pub fn grid(&self) -> &Grid {
        &self.layout.grid
    }

    pub fn units(&self) -> &[i32] {
        &self.layout.units
    }

    /// The regular variables.
    pub fn regular(&self) -> &[usize] {
        &self.layout.regular
    }

    /// Rouché's theorem: if |Ψ| + |e| < radius for each regular variable, then the regular equations
    /// have one solution in their polydisc, a simple one, for each value of the other variables.
    /// All equations must be analytic there.
    pub fn has_one_solution(&self, radii: &[Bound]) -> bool {
        self.layout.tails(radii, &[]).iter().all(|tail| tail.is_finite())
            && self.image(radii).iter().zip(self.regular()).all(|(y, &k)| y.is_below(radii[k]))
    }

    /// The bounds on |Ψ| + |e| for that test, one for each regular variable.
    pub fn image(&self, radii: &[Bound]) -> Vec<Bound> {
        let mut nodes = vec![Bound::ONE];
        nodes.extend(self.regular().iter().map(|&k| radii[k]));
        for &(variable, parent) in &self.layout.factors[nodes.len()..] {
            nodes.push(nodes[variable] * nodes[parent]);
        }
        let size = |term: &Term| nodes[term.node] * size_of(&term.shift, radii);
        let mut sizes: Vec<Bound> = self.layout.terms.iter().map(size).gather();
        sizes.extend(self.layout.tails(radii, &[]));
        sums(&self.fixed_point, &sizes, &sizes)
    }

    /// `None` unless the regular variables are shown to be series that converge at the radii of the others.
    ///
    /// Write y = φ + u for the truncated series φ. The map that u is a fixed point of is majorised by
    /// a series F with no negative coefficient. If F(η) ≤ η, its iterates converge, and ‖u‖ ≤ η.
    pub fn estimate(&self, radii: &[Bound]) -> Option<Estimate> {
        let Layout { grid, factors, terms, regular, .. } = &self.layout;
        let free: Vec<Bound> = grid.variables().iter().map(|&k| radii[k]).gather();
        let (weights, order) = (grid.values(Bound::ONE, &free), grid.order());
        let mut from_degree = vec![vec![Bound::ZERO; order + 2]; self.sizes[0].len()];
        let mut of_degree = vec![Vec::new(); order + 1];
        for degree in (0..=order).rev() {
            of_degree[degree] = Bound::sums(&self.sizes[degree], &weights[grid.of_degree(degree)]);
            for (from, &norm) in from_degree.iter_mut().zip(&of_degree[degree]) {
                from[degree] = from[degree + 1] + norm;
            }
        }
        let norm = |node: usize| from_degree[node][0];
        // What the product of two truncated series has above the order.
        let spill = |&(variable, parent): &(usize, usize)| {
            let part = |low: usize| of_degree[low][variable] * from_degree[parent][order + 1 - low];
            (1..=order).map(part).fold(Bound::ZERO, |sum, part| sum + part)
        };
        let products = &factors[1 + regular.len()..];
        let spills: Vec<Bound> = products.iter().map(spill).gather();
        let shifts: Vec<Bound> = terms.iter().map(|term| size_of(&term.shift, radii)).gather();
        // For each term, the norm of what its truncation leaves out, and its whole norm.
        let of_terms = |errors: &[Bound]| -> (Vec<Bound>, Vec<Bound>) {
            let mut tails = [&[Bound::ZERO], errors].concat();
            for (&(variable, parent), &spill) in products.iter().zip(&spills) {
                let (u, v) = (tails[variable], tails[parent]);
                tails.push(spill + v * (norm(variable) + u) + norm(parent) * u);
            }
            let of_term = |(term, &shift): (&Term, &Bound)| {
                let cut = from_degree[term.node][(order + 1).saturating_sub(term.shift.degree())];
                (shift * (tails[term.node] + cut), shift * (tails[term.node] + norm(term.node)))
            };
            terms.iter().zip(&shifts).map(of_term).unzip()
        };
        let mut errors = vec![Bound::ZERO; regular.len()];
        for _ in 0..STEPS {
            let (mut tails, norms) = of_terms(&errors);
            let reach: Vec<Bound> =
                errors.iter().zip(1..).map(|(&u, node)| norm(node) + u).gather();
            let beyond = self.layout.tails(radii, &reach);
            beyond.iter().all(|tail| tail.is_finite()).then_some(())?;
            tails.extend(beyond);
            let image = sums(&self.fixed_point, &tails, &norms);
            if image.iter().zip(&errors).all(|(new, &old)| new.is_at_most(old)) {
                let errors = sums(&self.rest, &tails, &norms);
                let from_degree = from_degree[factors.len()..].to_vec();
                let reciprocals: Vec<Bound> = free.iter().map(|r| r.reciprocal()).gather();
                let inverse_weights = grid.values(Bound::ONE, &reciprocals);
                return Some(Estimate { weights, inverse_weights, reach, from_degree, errors });
            }
            image.iter().all(|error| error.log2() < DIVERGED).then_some(())?;
            errors = image.iter().map(|&error| error * Bound::of(INFLATION)).gather();
        }
        None
    }
}

fn size_of(monomial: &Monomial, radii: &[Bound]) -> Bound {
    monomial.powers().fold(Bound::ONE, |size, (k, exponent)| size * radii[k].power(exponent))
}

/// For each equation, its row of g applied to `for_g` plus its row of e applied to `for_e`.
fn sums([g, e]: &Parts, for_g: &[Bound], for_e: &[Bound]) -> Vec<Bound> {
    /// What the bounds on one term cost to compute.
    const OPERATIONS_PER_TERM: usize = 100;
    let entries: usize = g.iter().chain(e).map(Vec::len).sum();
    work::charge(2 * entries + OPERATIONS_PER_TERM * for_g.len());
    Bound::sums(g, for_g).into_iter().zip(Bound::sums(e, for_e)).map(|(a, b)| a + b).gather()
}
