//! The primal basis of an exact root of a polynomial system, without its multiplication table.
//!
//! The work is done modulo the system's prime. Ranks can only drop there, so the size of the basis is a
//! proved upper bound on the multiplicity. It is the multiplicity unless the prime is unlucky.
//!
//! | root | route | file |
//! | --- | --- | --- |
//! | breadth one | power series along the curve of the regular equations | `curve`, `online` |
//! | the initial forms have no common zero | a standard basis of these forms alone | `completion`, `reducer` |
//! | any other | a standard basis of the equations | the same |

mod completion;
mod curve;
mod keys;
pub(crate) mod local_equations;
mod online;
mod reducer;

pub(crate) use keys::{Key, Packing};
pub(crate) use local_equations::{Equation, hilbert_of_orders};

use super::order::Order;
use crate::Result;
use crate::linalg::{Elimination, SparseRow};
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Residue, Scalar};
use crate::system::{Monomial, System};
use completion::StandardBasis;
use curve::Curve;
use online::LongProduct;
use reducer::Packed;

/// Up to this multiplicity a table takes a fraction of a second, and a report always has it.
pub(crate) const LARGE: usize = 256;

/// A dual basis with more terms than this is left out of a report.
pub(crate) const MOST_DUAL_TERMS: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct PrimalBasis {
    /// The basis that exact integration takes: sorted, and closed under division.
    pub basis: Vec<Monomial>,
    /// The size of the elimination in each degree.
    pub orders: Vec<Order>,
    /// The dual basis has at least this many terms.
    pub dual_terms: usize,
    /// In breadth one, the order of each variable along the curve, or the multiplicity if that is less.
    pub weights: Vec<usize>,
}

/// The work budgets for one computation of a primal basis.
#[derive(Clone, Copy)]
pub(crate) struct Budgets<'a> {
    /// For the standard basis of the initial forms. If this method fails, it does so early.
    pub forms: &'a Control<'a>,
    /// For the power series along a curve. If the curve consists of roots, they continue up to the limit.
    pub curve: &'a Control<'a>,
    /// For the standard basis of the full equations, which also continues up to the limit at a root
    /// that is not isolated. With `None`, this method is not tried.
    pub equations: Option<&'a Control<'a>>,
}

/// The Jacobian at a root, with its pivots as far to the right as they go.
struct Linear<T> {
    gradients: Vec<SparseRow<T>>,
    jacobian: Elimination<T>,
}

impl<T: Scalar> Linear<T> {
    fn of(equations: &[Equation<T>], variables: usize) -> Self {
        let gradients: Vec<SparseRow<T>> = equations.iter().map(local_equations::gradient).gather();
        let mut jacobian = Elimination::new(variables);
        for (e, gradient) in gradients.iter().enumerate().filter(|row| !row.1.is_empty()) {
            jacobian.offer(e, gradient, &mut |rest| rest.last().map(|entry| entry.0));
        }
        Self { gradients, jacobian }
    }

    fn curve<'a>(
        &'a self,
        equations: &'a [Equation<T>],
        long_product: LongProduct<'a, T>,
    ) -> Curve<'a, T> {
        Curve { equations, gradients: &self.gradients, jacobian: &self.jacobian, long_product }
    }
}

impl PrimalBasis {
    /// The primal basis of the system modulo its prime. `None` if the system or the point has no image modulo the
    /// prime, the point is not a root there, the multiplicity exceeds the bounds, or there are too many variables.
    pub fn of(system: &System, point: &[Number], budgets: Budgets) -> Result<Option<Self>> {
        let (n, most) = (point.len(), system.bezout_bound().min(budgets.forms.limits.multiplicity));
        if !system.is_polynomial() || system.equation_count() < n {
            return Ok(None);
        }
        let Some(equations) =
            local_equations::modulo_prime(system, point)?.filter(|f| local_equations::vanish(f))
        else {
            return Ok(None);
        };
        let (prime, linear) = (system.residues().0, Linear::of(&equations, n));
        let long_product = |sums: &mut [Residue], a: &[Residue], b: &[Residue]| {
            Residue::add_convolution(sums, a, b, prime)
        };
        match n - linear.jacobian.rank() {
            0 => Ok(Some(Self::simple(n))),
            1 => linear.curve(&equations, Some(&long_product)).primal(most, budgets.curve),
            _ => match Packing::new(n, system.degree()) {
                Some(packing) => by_standard_basis(packing, prime, equations, most, budgets),
                None => Ok(None),
            },
        }
    }

    /// The primal basis computed in exact numbers; `None` unless the breadth is one and the
    /// multiplicity is at most `most`. The equations must vanish at the point.
    pub fn of_breadth_one(
        equations: &[Equation<Number>],
        variables: usize,
        most: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        let linear = Linear::of(equations, variables);
        match variables - linear.jacobian.rank() {
            1 => linear.curve(equations, None).primal(most, control),
            _ => Ok(None),
        }
    }

    fn simple(variables: usize) -> Self {
        let orders = vec![Order::exact(variables, variables, true)];
        Self { basis: vec![Monomial::one()], orders, dual_terms: 1, weights: Vec::new() }
    }

    pub fn hilbert(&self) -> Vec<usize> {
        self.basis.chunk_by(|a, b| a.degree() == b.degree()).map(<[_]>::len).gather()
    }
}

fn by_standard_basis(
    packing: Packing,
    prime: u64,
    equations: Vec<Equation<Residue>>,
    most: usize,
    budgets: Budgets,
) -> Result<Option<PrimalBasis>> {
    let packed = |row: &Equation<Residue>, is_whole: bool| {
        let kept = row.iter().take_while(|term| is_whole || term.0.degree() == row[0].0.degree());
        let mut terms: Packed =
            kept.map(|(monomial, value)| (packing.pack(monomial), value.word(prime))).gather();
        terms.sort_unstable_by_key(|term| term.0);
        terms
    };
    let rows = local_equations::echelon(equations, budgets.forms)?;
    let basis = |is_whole, control| {
        StandardBasis::new(
            packing,
            prime,
            rows.iter().map(|row| packed(row, is_whole)).gather(),
            control,
        )
    };
    if rows.len() <= packing.variables {
        let Some(expected) = local_equations::hilbert_of_cone(&rows, packing.variables, most)
        else {
            return Ok(None);
        };
        if let Some(primal) = basis(false, budgets.forms).primal(Some(&expected), most)? {
            return Ok(Some(primal));
        }
    }
    budgets.equations.map_or(Ok(None), |control| basis(true, control).primal(None, most))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::local::integration::ExactRoot;
    use crate::runtime::Limits;
    use crate::system::Polynomial;

    fn primal_basis_at(system: &System, point: &[Number]) -> Option<PrimalBasis> {
        let limits = Limits::default();
        let control = &Control::new(&limits);
        PrimalBasis::of(
            system,
            point,
            Budgets { forms: control, curve: control, equations: Some(control) },
        )
        .unwrap()
    }

    fn primal(text: &str) -> Option<PrimalBasis> {
        let system: System = text.parse().unwrap();
        primal_basis_at(&system, &vec![0.into(); system.variables().len()])
    }

    #[test]
    fn each_route_gives_the_hilbert_function() {
        let hilbert = |text| primal(text).map(|primal| primal.hilbert());
        assert_eq!(hilbert("x + y; x - y^2"), Some(vec![1]));
        assert_eq!(hilbert("y - x - x*y; (1 - x)*y - x + y^300"), Some(vec![1; 300]));
        assert_eq!(hilbert("x^2 + y^3; x*y + y^2"), Some(vec![1, 2, 1]));
        assert_eq!(hilbert("x^3 - y*z; y^3 - x*z; z^3 - x*y"), Some(vec![1, 3, 3, 3, 1]));
        assert_eq!(hilbert("x^2; x*y; y^3"), Some(vec![1, 2, 1]));
    }

    #[test]
    fn curves_and_other_points_have_none() {
        for text in ["x*y; x^2*y", "y - x^2; y^2 - x^4", "x^2; y^2 - 1", "x*y; x*y", "x^101; y^101"]
        {
            assert!(primal(text).is_none(), "{text}");
        }
    }

    #[test]
    fn dual_terms_are_a_lower_bound() {
        assert_eq!(primal("x^20; y^20").unwrap().dual_terms, 400);
        assert_eq!(primal("y - x^100; x^300").unwrap().dual_terms, 600);
        assert!(primal("y - x^2; x^500").unwrap().dual_terms > MOST_DUAL_TERMS);
    }

    #[test]
    fn random_systems_get_the_basis_of_integration() {
        let mut seed = 7u64;
        let mut below = |bound: u64| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) % bound
        };
        let (limits, mut isolated) = (Limits::default(), 0);
        let control = &Control::new(&limits);
        for _ in 0..300 {
            let n = 2 + below(2) as usize;
            let point = Vec::from_iter((0..n).map(|_| Number::from(below(2) as i64)));
            let back = Vec::from_iter(point.iter().map(|x| -x.clone()));
            let equations = Vec::from_iter((0..n + usize::from(below(5) == 0)).map(|e| {
                let mut exponents = vec![vec![0; n]; 2 + below(3) as usize];
                exponents[0][e % n] = 2 + below(3) as u32;
                for term in &mut exponents[1..] {
                    (0..=below(4)).for_each(|_| term[below(n as u64) as usize] += 1);
                }
                let terms = exponents
                    .iter()
                    .map(|term| (Monomial::from_exponents(term), (below(5) as i64 - 2).into()));
                Polynomial::from_iter(terms).shifted(&back)
            }));
            let system = System::new(["x", "y", "z"][..n].to_vec(), equations).unwrap();
            let root = ExactRoot::new(&system, &point, control).unwrap().unwrap();
            let dual = root.image_dual(control).unwrap().unwrap();
            let basis = dual.is_complete.then(|| dual.table.staircase.basis().to_vec());
            isolated += usize::from(dual.is_complete);
            assert_eq!(
                primal_basis_at(&system, &point).map(|primal| primal.basis),
                basis,
                "{system:?}"
            );
        }
        assert!((100..300).contains(&isolated));
    }
}
