//! The regular equations solved as power series, and the other equations along that solution.
//!
//! The input is f = g + e, where g vanishes at the centre. With the regular variables y and the
//! others z, combinations of the equations bring g to the form y = Ψ(y, z), Q(y, z) = 0, where
//! the terms that are linear in y are only as large as rounding errors.

use num_traits::One;
use rustc_hash::FxHashMap;

use super::majorants::{Layout, Majorants, Term};
use super::tails::Tails;
use crate::Result;
use crate::kernel::balanced::{Balanced, times_unit};
use crate::kernel::matrices::Preconditioner;
use crate::kernel::{Certificate, rejected, require};
use crate::linalg::{Accumulator, SparseRow, largest_magnitude};
use crate::local::apply_dual;
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, BoundedError, Disc, Enclosure, Interval, above_sum};
use crate::system::{Grid, Monomial};

/// The remaining equations, as series in the remaining variables up to a degree, in scaled units.
pub(crate) struct Truncation<'a, R> {
    arithmetic: Arithmetic<Disc<R>>,
    certificate: &'a Certificate,
    regular: Vec<(usize, usize)>,
    /// The indices of the remaining equations, with the base-2 logarithm of what each is divided by.
    others: Vec<(usize, i64)>,
    equations: Vec<SparseRow<Disc<R>>>,
    majorants: Majorants,
}

/// Rows over the terms of a [`Layout`]: those of g, and those of e.
type Parts<E> = [Vec<SparseRow<E>>; 2];

/// The terms of a series over a [`Grid`], degree by degree.
type Series<E> = Vec<SparseRow<E>>;

impl<'a, R: BoundedError> Truncation<'a, R> {
    #[inline(never)]
    pub fn new(
        arithmetic: Arithmetic<R>,
        certificate: &'a Certificate,
        regular: &[(usize, usize)],
        order: usize,
        units: Option<&[i32]>,
        control: &Control,
    ) -> Result<Self> {
        let (system, center) = (certificate.system(), &certificate.findings.center);
        let (mut others, free) = complements(certificate, regular, order, units)?;
        let terms = if system.is_polynomial() { system.degree() } else { order };
        let arithmetic = arithmetic.cast::<Disc<R>>();
        let balanced = Balanced::new(arithmetic, system, center, units, terms)?;
        let tails = Tails::new(arithmetic, system, center, &balanced.units, order)?;
        let mut layout = LayoutBuilder::new(regular.iter().map(|pair| pair.1).gather());
        let parts = parts(certificate, &balanced, terms, &mut layout)?;
        let layout = layout.finish(
            Grid::new(&free, order, control)?,
            balanced.units.variables.clone(),
            tails,
        );
        control.check_matrix::<Disc<R>>(
            layout.factors.len() + 2 * others.len(),
            layout.grid.monomials().len().max(order),
        )?;
        control.check_matrix::<Disc<R>>(regular.len(), layout.columns())?;
        let (fixed_point, mut rest) = normal_form(&parts, regular, &others, &layout, control)?;
        let nodes = solve(&layout, &fixed_point[0], control)?;
        let mut sum = Accumulator::new(layout.grid.monomials().len());
        let mut equations = Vec::new();
        for (j, (e, exponent)) in others.iter_mut().enumerate() {
            control.check_time()?;
            let of_degree =
                |degree| terms_of_degree(&layout, &nodes, &rest[0][j], degree, &mut sum);
            let mut series: Series<Disc<R>> = (0..=order).map(of_degree).gather();
            let size = largest_magnitude(&series[..=certificate.hilbert().len()]);
            let shift = if size.is_normal() { size.log2() as i64 } else { 0 };
            let ([g, change], factor) = (&mut rest, times_unit(&Disc::<R>::one(), -shift));
            for entry in series.iter_mut().chain([&mut g[j], &mut change[j]]).flatten() {
                entry.1 *= factor.clone();
            }
            *exponent = i64::from(balanced.units.equations[*e]) + shift;
            equations.push(series);
        }
        let all = nodes.iter().chain(&equations);
        let sizes = |degree: usize| {
            let start = layout.grid.of_degree(degree).start;
            all.clone().map(|series| sizes_of(&series[degree], start)).gather()
        };
        let sizes = (0..=order).map(sizes).gather();
        let [fixed_point, rest] = [fixed_point, rest]
            .map(|parts| parts.map(|rows| rows.iter().map(|row| sizes_of(row, 0)).gather()));
        let equations = equations.iter().map(|series| series.concat()).gather();
        let majorants = Majorants::new(layout, sizes, fixed_point, rest);
        Ok(Self {
            arithmetic,
            certificate,
            regular: regular.to_vec(),
            others,
            equations,
            majorants,
        })
    }
}

impl<'a, R> Truncation<'a, R> {
    pub fn arithmetic(&self) -> Arithmetic<Disc<R>> {
        self.arithmetic
    }

    pub fn certificate(&self) -> &'a Certificate {
        self.certificate
    }

    pub fn regular(&self) -> &[(usize, usize)] {
        &self.regular
    }

    /// For each remaining equation, its index and the base-2 logarithm of its unit.
    pub fn others(&self) -> &[(usize, i64)] {
        &self.others
    }

    /// Their Taylor coefficients for g, by monomial of the grid.
    pub fn equations(&self) -> &[SparseRow<Disc<R>>] {
        &self.equations
    }

    pub fn majorants(&self) -> &Majorants {
        &self.majorants
    }
}

/// The equations and the variables that are not regular. Fails unless the witness fits the system.
#[expect(clippy::type_complexity, reason = "two plain lists")]
fn complements(
    certificate: &Certificate,
    regular: &[(usize, usize)],
    order: usize,
    units: Option<&[i32]>,
) -> Result<(Vec<(usize, i64)>, Vec<usize>)> {
    let (system, n) = (certificate.system(), certificate.point().len());
    require(system.is_square(), "roots are counted for square systems only")?;
    require(order >= certificate.hilbert().len(), "the order of the count is not above the depth")?;
    require(units.is_none_or(|units| units.len() == n), "the units do not fit the variables")?;
    let (mut equations, mut variables) = (vec![true; n], vec![true; n]);
    for &(e, k) in regular {
        let take = |list: &mut [bool], at: usize| list.get_mut(at).is_some_and(std::mem::take);
        require(take(&mut equations, e) && take(&mut variables, k), "a regular pair does not fit")?;
    }
    let others = (0..n).filter(|&e| equations[e]).map(|e| (e, 0)).gather();
    Ok((others, (0..n).filter(|&k| variables[k]).gather()))
}

fn sizes_of<E: Enclosure>(row: &[(usize, E)], start: usize) -> SparseRow<f64> {
    row.iter().map(|(j, value)| (j - start, value.upper_bound())).gather()
}

/// Numbers the monomials of g and e. Term i is the i-th regular variable.
struct LayoutBuilder {
    regular: Vec<usize>,
    /// The monomials in the regular variables, with their numbers.
    nodes: FxHashMap<Monomial, usize>,
    factors: Vec<(usize, usize)>,
    numbers: FxHashMap<Monomial, usize>,
    terms: Vec<(usize, Monomial)>,
}

impl LayoutBuilder {
    fn new(regular: Vec<usize>) -> Self {
        let variables = || regular.iter().map(|&k| Monomial::variable(k));
        Self {
            nodes: [Monomial::one()].into_iter().chain(variables()).zip(0..).collect(),
            factors: (0..=regular.len()).map(|node| (node, 0)).gather(),
            numbers: variables().zip(0..).collect(),
            terms: (1..=regular.len()).map(|node| (node, Monomial::one())).gather(),
            regular,
        }
    }

    fn term(&mut self, monomial: &Monomial) -> usize {
        if let Some(&number) = self.numbers.get(monomial) {
            return number;
        }
        let (mut product, mut node, mut rest) = (Monomial::one(), 0, monomial.clone());
        for (k, exponent) in monomial.powers() {
            let Some(&variable) = self.nodes.get(&Monomial::variable(k)) else { continue };
            rest = rest.with_exponent(k, 0);
            for _ in 0..exponent {
                product = product.times_variable(k);
                node = *self.nodes.entry(product.clone()).or_insert_with(|| {
                    self.factors.push((variable, node));
                    self.factors.len() - 1
                });
            }
        }
        self.numbers.insert(monomial.clone(), self.terms.len());
        self.terms.push((node, rest));
        self.terms.len() - 1
    }

    fn finish(self, grid: Grid, units: Vec<i32>, tails: Option<Tails>) -> Layout {
        let term =
            |(node, shift): (usize, Monomial)| Term { node, place: grid.number(&shift), shift };
        let terms = self.terms.into_iter().map(term).gather();
        Layout { grid, units, regular: self.regular, factors: self.factors, terms, tails }
    }
}

/// The terms up to this degree. In an analytic system, one more column for each equation stands for its tail.
#[inline(never)]
fn parts<E: Enclosure>(
    certificate: &Certificate,
    balanced: &Balanced<E>,
    degree: usize,
    layout: &mut LayoutBuilder,
) -> Result<Parts<E>> {
    let (taylor, system) = (&balanced.taylor, certificate.system());
    let mut changes = vec![Vec::new(); system.equation_count()];
    if let Some(table) = &certificate.findings.change {
        let table =
            balanced.table(table).ok_or_else(|| rejected("the multiplication table overflows"))?;
        changes = apply_dual(&table.monomial_forms(taylor.expansion), table.multiplicity(), taylor);
        for entry in changes.iter_mut().flatten() {
            entry.0 = layout.term(&table.staircase.basis()[entry.0]);
        }
    }
    let constant = layout.term(&Monomial::one());
    let monomials = &taylor.expansion.monomials()[..taylor.expansion.count_up_to(degree.max(1))];
    let terms: Vec<usize> = monomials.iter().map(|m| layout.term(m)).gather();
    let mut sum = Accumulator::new(layout.terms.len());
    let difference = |(equation, e): (usize, &SparseRow<E>)| {
        for (monomial, value) in taylor.terms(equation, 0..terms.len()) {
            *sum.entry(terms[*monomial]) += value.clone();
        }
        sum.add(&-E::one(), e);
        // The constant of g is known to be zero, which its enclosure does not show.
        *sum.entry(constant) = E::zero();
        let mut row = sum.take();
        row.extend((!system.is_polynomial()).then(|| (layout.terms.len() + equation, E::one())));
        row
    };
    Ok([changes.iter().enumerate().map(difference).gather(), changes])
}

/// The rows of Ψ and of Q, each beside the same combination of the rows of e.
#[inline(never)]
fn normal_form<E: Enclosure>(
    parts: &Parts<E>,
    regular: &[(usize, usize)],
    others: &[(usize, i64)],
    layout: &Layout,
    control: &Control,
) -> Result<(Parts<E>, Parts<E>)> {
    let slopes = |e: usize| -> SparseRow<E> {
        parts[0][e].iter().filter(|entry| entry.0 < regular.len()).cloned().gather()
    };
    let jacobian: Vec<SparseRow<E>> = regular.iter().map(|pair| slopes(pair.0)).gather();
    let entries = regular.iter().map(|pair| parts[0][pair.0].len()).sum();
    control.check_elimination(entries, regular.len())?;
    let inverse = Preconditioner::new(&jacobian);
    let inverse = inverse.ok_or_else(|| rejected("the regular equations are not independent"))?;
    let mut sum = Accumulator::new(layout.columns());
    let (mut solved, mut rest): (Parts<E>, Parts<E>) = Default::default();
    for (part, rows) in parts.iter().enumerate() {
        let chosen: Vec<SparseRow<E>> = regular.iter().map(|pair| rows[pair.0].clone()).gather();
        solved[part] = inverse.rows().iter().map(|row| sum.combine(row, &chosen)).gather();
        for &(e, _) in others {
            let negated = |(i, slope): (usize, E)| (i, -E::from_point(&slope.midpoint()));
            sum.add(&E::one(), &rows[e]);
            let factors: SparseRow<E> = slopes(e).into_iter().map(negated).gather();
            rest[part].push(sum.combine(&factors, &solved[part]));
        }
    }
    for (i, row) in solved[0].iter_mut().enumerate() {
        control.check_time()?;
        *sum.entry(i) = E::one();
        sum.add(&-E::one(), row);
        *row = sum.take();
    }
    Ok((solved, rest))
}

/// The series of each node along the solution of y = Ψ(y, z).
///
/// A coefficient of y is v + N·y, where v comes from lower degrees and N holds the linear terms.
/// So it is within ‖v‖·θ/(1 − θ) of v, for θ = ‖N‖ < 1.
#[inline(never)]
fn solve<E: Enclosure>(
    layout: &Layout,
    fixed_point: &[SparseRow<E>],
    control: &Control,
) -> Result<Vec<Series<E>>> {
    let (grid, count) = (&layout.grid, fixed_point.len());
    let linear = |row: &SparseRow<E>| {
        let terms = row.iter().take_while(|entry| entry.0 < count);
        above_sum(terms.map(|entry| entry.1.upper_bound()).sum(), count)
    };
    let norm = Interval::from(fixed_point.iter().map(linear).fold(0.0, f64::max));
    require(norm.hi() < 1.0, "the regular equations are not shown to be independent")?;
    let share = norm / (Interval::one() - norm);
    let mut nodes: Vec<Series<E>> = vec![vec![Vec::new(); grid.order() + 1]; layout.factors.len()];
    nodes[0][0].push((0, E::one()));
    let mut sum = Accumulator::<E>::new(grid.monomials().len());
    for degree in (1..=grid.order()).filter(|_| count > 0) {
        for (node, &(variable, parent)) in layout.factors.iter().enumerate().skip(1 + count) {
            control.check_time()?;
            for low in 1..degree {
                for (monomial, factor) in &nodes[variable][low] {
                    for (j, value) in grid.multiple(*monomial, &nodes[parent][degree - low]) {
                        sum.entry(j).add_product(factor, value);
                    }
                }
            }
            nodes[node][degree] = sum.take();
        }
        let mut largest = vec![0.0f64; grid.monomials().len()];
        let mut known = Vec::with_capacity(count);
        for row in fixed_point {
            control.check_time()?;
            known.push(terms_of_degree(layout, &nodes, row, degree, &mut sum));
            for (j, value) in &known[known.len() - 1] {
                largest[*j] = largest[*j].max(value.upper_bound());
            }
        }
        let error = |j: usize| (j, E::symmetric((share * Interval::new(0.0, largest[j])).hi()));
        let errors: SparseRow<E> =
            grid.of_degree(degree).filter(|&j| largest[j] > 0.0).map(error).gather();
        for (i, row) in known.iter().enumerate() {
            sum.add(&E::one(), row);
            sum.add(&E::one(), &errors);
            nodes[1 + i][degree] = sum.take();
        }
    }
    Ok(nodes)
}

/// The terms of one degree in a row, after the series of the nodes are substituted.
#[inline(never)]
fn terms_of_degree<E: Enclosure>(
    layout: &Layout,
    nodes: &[Series<E>],
    row: &[(usize, E)],
    degree: usize,
    sum: &mut Accumulator<E>,
) -> SparseRow<E> {
    for (term, factor) in row {
        // A tail has no term within the order.
        let Some(Term { node, shift, place }) = layout.terms.get(*term) else { continue };
        if let (Some(place), Some(rest)) = (place, degree.checked_sub(shift.degree())) {
            for (j, value) in layout.grid.multiple(*place, &nodes[*node][rest]) {
                sum.entry(j).add_product(factor, value);
            }
        }
    }
    sum.take()
}
