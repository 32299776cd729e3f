//! The primal basis of an exact root of a polynomial system, without its multiplication table.
//!
//! The work is done modulo the system's prime. Ranks can only drop there, so the size of the basis is a
//! proved upper bound on the multiplicity. It is the multiplicity unless the prime is unlucky.
//!
//! | root | method | files |
//! | --- | --- | --- |
//! | breadth one | power series along the curve of the regular equations | `curve`, `online` |
//! | the initial forms have no common zero | a standard basis of these forms alone | `completion`, `division` |
//! | any other | a standard basis of the equations | the same |
//!
//! `exact` repeats the last method in exact numbers, for a proof.

mod coefficients;
mod completion;
mod coordinates;
mod curve;
mod division;
mod exact;
mod keys;
pub(crate) mod local_equations;
mod modular;
mod online;
mod pairs;
mod places;
mod square_roots;
mod trial;
mod variable_order;

pub(crate) use coefficients::{Coefficients, Fractions, Scalars};
pub(crate) use completion::Source;
pub(crate) use coordinates::{Adapted, work_of_adapting};
pub(crate) use curve::Curve;
pub(crate) use division::{Combination, Division};
pub(crate) use exact::{hilbert_in_order, hilbert_in_quickest_coordinates};
pub(crate) use keys::{Key, Packing};
pub(crate) use local_equations::{Equation, hilbert_of_orders};
pub(crate) use modular::Residues;
pub(crate) use square_roots::SquareRootField;
pub(crate) use variable_order::VariableOrder;

use super::facts::Facts;
use super::order::Order;
use crate::Result;
use crate::linalg::{Elimination, SparseRow};
use crate::runtime::{Control, Gather};
use crate::scalar::{Algebraic, Extension, Field, Number, Residue, Scalar};
use crate::system::{Monomial, System};
use coefficients::WithInverses;
use completion::{Completion, Goal};
use online::LongProduct;
use trial::quickest;

/// Up to this multiplicity a table takes a fraction of a second, and the report of a structure always has it.
pub(crate) const LARGE: usize = 256;

/// A dual basis with more terms than this is left out of a report.
pub(crate) const MOST_DUAL_TERMS: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct PrimalBasis {
    /// Sorted, and closed under division. It is the one that exact integration takes, unless another order of
    /// the variables was quicker.
    pub basis: Vec<Monomial>,
    /// The size of the elimination in each degree.
    pub orders: Vec<Order>,
    /// The dual basis has at least this many terms.
    pub dual_terms: usize,
    /// In breadth one, the order of each variable along the curve, or the multiplicity if that is less.
    pub weights: Vec<usize>,
    /// In a higher breadth, how the standard basis was found.
    pub trace: Option<Trace>,
}

/// The useful divisions of a run, from which it can be repeated in floats.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub order: VariableOrder,
    /// The source and the lead of each divisor. The equations are those of [`local_equations::echelon`].
    pub divisors: Vec<(Source, Key)>,
    /// The work of the whole run.
    pub work: u64,
}

/// The work budgets for one computation of a primal basis.
#[derive(Clone, Copy)]
pub(crate) struct Budgets<'a> {
    /// For the standard basis of the initial forms. If this method fails, it does so early.
    pub forms: &'a Control<'a>,
    /// For the power series along a curve. If the curve consists of roots, they continue up to the limit.
    pub curve: &'a Control<'a>,
    /// For the standard basis of the full equations, which also continues up to the limit at a root
    /// that is not isolated.
    pub equations: &'a Control<'a>,
    /// The multiplicity at which all methods give up, unless the limits set a lower one.
    pub multiplicity: usize,
}

impl<'a> Budgets<'a> {
    /// One budget for all methods.
    pub fn within(control: &'a Control<'a>) -> Self {
        Self { forms: control, curve: control, equations: control, multiplicity: usize::MAX }
    }

    fn most(&self, system: &System) -> usize {
        system.bezout_bound().min(self.forms.limits.multiplicity).min(self.multiplicity)
    }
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
    /// The primal basis at a point of fractions or square roots. `None` if the point is not a root modulo the prime, the
    /// numbers have no images there, the multiplicity exceeds the bounds, or there are too many variables.
    pub fn of(
        system: &System,
        point: &[Number],
        facts: &Facts,
        budgets: Budgets,
    ) -> Result<Option<Self>> {
        if !system.is_polynomial() {
            return Ok(None);
        }
        if let Some(equations) = local_equations::modulo_prime(system, point)? {
            return Self::modulo_prime(system, equations, budgets);
        }
        let Some(roots) = SquareRootField::of(system.coefficients().chain(point)) else {
            return Ok(None);
        };
        match roots.equations(&local_equations::exactly(system, point, facts, budgets.forms)?) {
            Some(equations) => Self::in_field(system, &roots.field, &equations, budgets),
            None => Ok(None),
        }
    }

    fn modulo_prime(
        system: &System,
        equations: Vec<Equation<Residue>>,
        budgets: Budgets,
    ) -> Result<Option<Self>> {
        let prime = system.residues().0;
        let long_product = |sums: &mut [Residue], a: &[Residue], b: &[Residue]| {
            Residue::add_convolution(sums, a, b, prime)
        };
        Self::by_breadth(system, equations, Some(&long_product), budgets, &|rows| {
            let words =
                rows.iter().map(|row| row.iter().map(|(m, x)| (*m, [x.word(prime)])).gather());
            let rows: Vec<_> = words.gather();
            by_standard_basis(&Residues::new([prime]), system, &rows, budgets)
        })
    }

    /// The primal basis of the system's equations at a point over ℚ[t]/m. The bound holds at every root of m.
    pub fn in_field(
        system: &System,
        field: &Field,
        equations: &[Equation<Algebraic>],
        budgets: Budgets,
    ) -> Result<Option<Self>> {
        let Some(extension) = Extension::of(field, system.residues().0) else { return Ok(None) };
        let Some(images) = local_equations::converted(equations, &|x| extension.image(x)) else {
            return Ok(None);
        };
        let primal = Self::by_breadth(system, images, None, budgets, &|rows| {
            by_standard_basis(&Scalars::default(), system, rows, budgets)
        })?;
        Ok(primal.filter(|_| !extension.has_failed()))
    }

    /// Settles breadths up to one in `T`, and gives the echelon form of other equations to `otherwise`.
    #[inline(never)]
    fn by_breadth<T: Scalar>(
        system: &System,
        equations: Vec<Equation<T>>,
        long_product: LongProduct<T>,
        budgets: Budgets,
        otherwise: FromEchelon<T>,
    ) -> Result<Option<Self>> {
        let n = system.variables().len();
        if equations.len() < n || !local_equations::vanish(&equations) {
            return Ok(None);
        }
        let linear = Linear::of(&equations, n);
        match n - linear.jacobian.rank() {
            0 => Ok(Some(Self::simple(n))),
            1 => linear.curve(&equations, long_product).primal(budgets.most(system), budgets.curve),
            _ if Packing::new(n, system.degree()).is_none() => Ok(None),
            _ => otherwise(&local_equations::echelon(equations, budgets.forms)?),
        }
    }

    /// The dimension of the Jacobian's kernel. `T` must be exact, and the equations must vanish at the point.
    pub fn breadth<T: Scalar>(equations: &[Equation<T>], variables: usize) -> usize {
        variables - Linear::of(equations, variables).jacobian.rank()
    }

    /// The primal basis computed in exact numbers; `None` unless the breadth is one and the
    /// multiplicity is at most `most`. The equations must vanish at the point.
    pub fn of_breadth_one<T: Scalar>(
        equations: &[Equation<T>],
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
        let (basis, orders) =
            (vec![Monomial::one()], vec![Order::exact(variables, variables, true)]);
        Self { basis, orders, dual_terms: 1, weights: Vec::new(), trace: None }
    }

    pub fn hilbert(&self) -> Vec<usize> {
        self.basis.chunk_by(|a, b| a.degree() == b.degree()).map(<[_]>::len).gather()
    }
}

type FromEchelon<'a, T> = &'a dyn Fn(&[Equation<T>]) -> Result<Option<PrimalBasis>>;

/// The primal basis of equations in echelon form: from their initial forms if these will do, and else from all their terms.
#[inline(never)]
fn by_standard_basis<C: WithInverses>(
    coefficients: &C,
    system: &System,
    rows: &[Equation<C::Element>],
    budgets: Budgets,
) -> Result<Option<PrimalBasis>> {
    let (n, most) = (system.variables().len(), budgets.most(system));
    let Some(packing) = Packing::new(n, system.degree()) else { return Ok(None) };
    let in_quickest_order = |rows: &[Equation<C::Element>], goal: Goal, control: &Control| {
        let start = |order| Completion::new(coefficients, order, rows, goal, control);
        let others =
            || Ok(VariableOrder::alternatives(packing, rows).into_iter().map(start).gather());
        quickest(start(VariableOrder::usual(packing)), 0, &others)?.map(primal_basis).transpose()
    };
    if rows.len() <= n {
        let Some(hilbert) = local_equations::hilbert_of_cone(rows, n, most) else {
            return Ok(None);
        };
        let forms: Vec<_> =
            rows.iter().map(|row| local_equations::initial_form(row).to_vec()).gather();
        let goal = Goal { most, hilbert: Some(&hilbert) };
        if let Some(primal) = in_quickest_order(&forms, goal, budgets.forms)? {
            return Ok(Some(primal));
        }
    }
    in_quickest_order(rows, Goal { most, hilbert: None }, budgets.equations)
}

fn primal_basis<C: WithInverses>(mut run: Completion<C>) -> Result<PrimalBasis> {
    let (dual_terms, work) = (run.dual_terms()?, run.work());
    let Completion { order, basis, orders, divisors, .. } = run;
    let basis = order.monomials(&basis);
    let trace = Some(Trace { order, divisors, work });
    Ok(PrimalBasis { basis, orders, dual_terms, weights: Vec::new(), trace })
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
        PrimalBasis::of(system, point, &Facts::default(), Budgets::within(control)).unwrap()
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
