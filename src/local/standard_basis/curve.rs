//! A root of breadth one, in time near-linear in its depth.
//!
//! The regular equations define a smooth curve through the root. Along it each variable is a power
//! series in the free one, and the multiplicity is the least order of the other equations.

use rustc_hash::FxHashMap;

use super::local_equations::Equation;
use super::online::{LongProduct, Series};
use super::{LARGE, MOST_DUAL_TERMS, PrimalBasis};
use crate::Result;
use crate::linalg::{Elimination, SparseRow, dot};
use crate::local::order::Order;
use crate::runtime::{Control, Gather, Progress, work};
use crate::scalar::Scalar;
use crate::system::Monomial;

/// A monomial of degree d along the curve, as the product of two earlier ones. Its series is divided by t^(d−1).
struct Product {
    factors: [usize; 2],
    /// The least degree of a term that it divides. Only from this order on does an equation need it.
    start: usize,
}

/// The products behind the terms of the equations. They are numbered after the variables.
struct Products {
    variables: usize,
    list: Vec<Product>,
    numbers: FxHashMap<Monomial, usize>,
}

impl Products {
    fn number(&mut self, monomial: &Monomial, start: usize) -> usize {
        let (k, exponent) = monomial.powers().next_back().expect("a root has no constant term");
        if monomial.degree() == 1 {
            return k;
        }
        let known = self.numbers.get(monomial).copied();
        if let Some(number) =
            known.filter(|number| self.list[number - self.variables].start <= start)
        {
            return number;
        }
        let is_power = monomial.degree() == exponent as usize;
        let split = if is_power { exponent / 2 } else { exponent };
        let factors =
            [monomial.with_exponent(k, exponent - split), Monomial::one().with_exponent(k, split)];
        let product = Product { factors: factors.map(|factor| self.number(&factor, start)), start };
        if let Some(number) = known {
            self.list[number - self.variables] = product;
            return number;
        }
        self.list.push(product);
        *self.numbers.entry(monomial.clone()).or_insert(self.variables + self.list.len() - 1)
    }
}

/// A term of degree two or more: its series, its degree and its coefficient.
type Term<'a, T> = (usize, usize, &'a T);

/// The equations of a root whose Jacobian has a kernel of dimension one.
pub(crate) struct Curve<'a, T> {
    pub equations: &'a [Equation<'a, T>],
    pub gradients: &'a [SparseRow<T>],
    pub jacobian: &'a Elimination<T>,
    pub long_product: LongProduct<'a, T>,
}

impl<T: Scalar> Curve<'_, T> {
    /// `None` if the multiplicity is above `most`. `T` must be exact.
    pub fn primal(&self, most: usize, control: &Control) -> Result<Option<PrimalBasis>> {
        let tangent = self.jacobian.kernel().swap_remove(0);
        let free = tangent.iter().position(|value| !value.is_zero());
        // The coefficient that ends the series must have an inverse, or it might vanish at one root of a field's
        // polynomial. Dividing by it makes the field note if it has none.
        let is_last = &mut |_: &mut [T], defects: &[T]| {
            defects
                .iter()
                .find(|defect| !defect.is_zero())
                .map(|last| T::one() / last.clone())
                .is_some()
        };
        let Some((order, series)) = self.follow(tangent, most, control, is_last)? else {
            return Ok(None);
        };
        let weights = series.iter().map(|x| x.order().unwrap_or(order)).gather();
        Ok(free.map(|free| powers_of(free, order, weights)))
    }

    /// Expands the variables from the tangent on, until `is_last` says so. It gets their coefficients of each order from 2 up,
    /// which it may change, and those of the equations without a pivot. Either list may be empty if it is zero.
    /// Returns that order and the series below it; `None` if the order passes `most`.
    #[inline(never)]
    pub fn follow(
        &self,
        tangent: Vec<T>,
        most: usize,
        control: &Control,
        is_last: &mut dyn FnMut(&mut [T], &[T]) -> bool,
    ) -> Result<Option<(usize, Vec<Series<T>>)>> {
        let mut step = tangent;
        let (n, others) = (step.len(), self.jacobian.other_rows(self.equations.len()));
        let mut products =
            Products { variables: n, list: Vec::new(), numbers: FxHashMap::default() };
        let mut nonlinear: Vec<Vec<Term<T>>> = Vec::with_capacity(self.equations.len());
        for equation in self.equations {
            let terms = equation
                .iter()
                .map(|(monomial, value)| (*monomial, monomial.degree(), value))
                .filter(|term| term.1 > 1);
            nonlinear.push(
                terms
                    .map(|(monomial, degree, value)| {
                        (products.number(monomial, degree), degree, value)
                    })
                    .gather(),
            );
        }
        let terms: usize = nonlinear.iter().map(Vec::len).sum();
        let mut series = vec![Series::zero(); n + products.list.len()];
        let mut values = vec![T::zero(); nonlinear.len()];
        for order in 2..=most {
            for (variable, value) in series.iter_mut().zip(step) {
                variable.set(order - 1, value);
                variable.settle(order - 1);
            }
            self.multiply(&mut series, &products.list, order);
            work::charge(10 * (series.len() + terms));
            // Each time the order reaches a power of two, the stored partial sums extend twice as far.
            if order.is_power_of_two() {
                control.check_matrix::<T>(series.iter().map(Series::stored).sum(), 2)?;
            }
            control.report(Progress::Integrated { order: order - 1, multiplicity: order })?;
            for (sum, terms) in values.iter_mut().zip(&nonlinear) {
                *sum = T::zero();
                for &(number, degree, factor) in terms.iter().take_while(|term| term.1 <= order) {
                    if let Some(value) = series[number].coefficient(order + 1 - degree) {
                        sum.add_product(factor, value);
                    }
                }
            }
            step = if values.iter().all(T::is_zero) {
                Vec::new()
            } else {
                self.jacobian.step(&values)
            };
            let defect = |&e: &usize| values[e].clone() + dot(&self.gradients[e], &step);
            let defects: Vec<T> =
                others.iter().take_while(|_| !step.is_empty()).map(defect).gather();
            if is_last(&mut step, &defects) {
                series.truncate(n);
                return Ok(Some((order, series)));
            }
        }
        Ok(None)
    }

    /// Completes each product as far as the equations' coefficients of this order need it.
    fn multiply(&self, series: &mut [Series<T>], products: &[Product], order: usize) {
        let numbered = (series.len() - products.len()..).zip(products);
        for (number, &Product { factors: [a, b], start }) in
            numbered.filter(|(_, product)| product.start <= order)
        {
            let ((earlier, rest), own_order) = (series.split_at_mut(number), order + 1 - start);
            rest[0].add_products(&earlier[a], &earlier[b], own_order, self.long_product);
            rest[0].settle(own_order);
        }
    }
}

fn powers_of(free: usize, multiplicity: usize, weights: Vec<usize>) -> PrimalBasis {
    let power = |exponent: usize| Monomial::from_powers([(free, exponent as u32)].into_iter());
    let order = |t: usize| Order::exact(1, 1, t == multiplicity);
    PrimalBasis {
        basis: (0..multiplicity).map(power).gather(),
        orders: (1..=multiplicity).map(order).gather(),
        dual_terms: if multiplicity > LARGE {
            lighter_monomials(&weights, multiplicity)
        } else {
            multiplicity
        },
        weights,
        trace: None,
    }
}

/// The monomials whose order along the curve is below the multiplicity, counted until they pass
/// [`MOST_DUAL_TERMS`]. Each of them occurs in the dual basis.
fn lighter_monomials(weights: &[usize], multiplicity: usize) -> usize {
    let mut counts = vec![0usize; multiplicity];
    counts[0] = 1;
    for &weight in weights {
        for order in weight..multiplicity {
            counts[order] = counts[order].saturating_add(counts[order - weight]);
        }
        if counts.iter().sum::<usize>() > MOST_DUAL_TERMS {
            break;
        }
    }
    counts.iter().sum()
}
