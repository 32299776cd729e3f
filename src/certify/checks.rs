//! The proofs of the three claims. Only this file makes a [`Certificate`].

use super::balanced::{Balanced, times_unit};
use super::rump::{self, Outcome};
use super::witness::{Values, Witness, border_monomials, forms_of};
use super::{Claim, Isolation};
use crate::control::Control;
use crate::deflate::{Deflation, SquareSystem};
use crate::dual::{ExactRoot, Functionals, Staircase, Table, apply_dual, commutes_exactly};
use crate::gather::Gather;
use crate::linalg::{Matrix, convert_rows, verified_rank};
use crate::poly::{Monomial, System};
use crate::scalar::{
    Complex, Enclosure, Interval, Number, Range, Rational, Rounding, Scalar, convert, epsilon,
    excess_bits,
};
use crate::{Error, Result, watch};

/// The real and the imaginary range of one coordinate.
pub(crate) type Side = [Range; 2];

/// A proved statement about a root. The only way to get one is a proof that passed:
/// [`Analyzer::certify`](crate::Analyzer::certify) or [`verify`](crate::formats::verify).
#[derive(Clone, Debug)]
pub struct Certificate {
    system: System,
    claim: Claim,
    staircase: Staircase,
    /// The dual space of the system that has the root, unless that is the input itself.
    nearby_table: Option<Table<Number>>,
    sides: Vec<Side>,
    perturbation: Rational,
    witness: Witness<Number>,
    pub(super) isolation: Option<Isolation>,
}

fn require(condition: bool, otherwise: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(rejected(otherwise)) }
}

fn rejected(reason: &str) -> Error {
    Error::Rejected(reason.into())
}

/// Proves what the witness shows about a root in the box.
pub(crate) fn check<E: Enclosure>(
    system: &System,
    witness: Witness<Number>,
    sides: Vec<Side>,
    control: &Control,
) -> Result<Certificate> {
    proved(attempt::<E>(system, witness, sides, control)?)
}

pub(super) fn proved(outcome: Outcome<Certificate>) -> Result<Certificate> {
    match outcome {
        Outcome::Proved(certificate) => Ok(certificate),
        _ => Err(rejected("Rump's test fails on the box")),
    }
}

/// The same; where Rump's test fails, says how much room it needs.
#[inline(never)]
pub(super) fn attempt<E: Enclosure>(
    system: &System,
    witness: Witness<Number>,
    sides: Vec<Side>,
    control: &Control,
) -> Result<Outcome<Certificate>> {
    let (n, point) = (system.variables().len(), witness.point());
    require(point.len() == n && sides.len() == n, "the point or the box has the wrong dimension")?;
    require(witness.numbers().all(Number::is_exact), "the witness holds an interval")?;
    let mut root = point.to_vec();
    let (claim, staircase, nearby_table, perturbation) = match &witness {
        Witness::Root { point } => {
            let root = ExactRoot::new(system, point, control)?
                .ok_or_else(|| rejected("the point is not exactly a root"))?;
            (Claim::Exact, root.basis(control)?, None, Some(Rational::default()))
        }
        Witness::Ring { point, basis, border } => {
            let table = commuting_table(n, basis, border, control)?;
            let perturbation = distance_to_structure::<E>(system, point, &table, control)?;
            (Claim::Nearby, table.staircase.clone(), Some(table), perturbation)
        }
        Witness::Rump { point, basis, dual, rows, radii } => {
            let deflation = stated_deflation(system, point, basis, dual, rows, control)?;
            let mut unknowns =
                convert::<E>(&sides.iter().cloned().map(Number::from_ranges).gather::<Vec<_>>())?;
            unknowns.extend(radii.iter().map(|&radius| E::symmetric(radius)));
            let evaluator = deflation.perturbed_evaluator::<E>()?;
            require(unknowns.len() == evaluator.dimension(), "the radii do not fit the rows")?;
            let mut center: Vec<E::Point> = convert::<E>(point)?.iter().map(E::midpoint).gather();
            center.resize(unknowns.len(), E::zero().midpoint());
            let afford = |entries| control.check_work(entries, n);
            let solution = match rump::test(&evaluator, &center, &unknowns, &afford)? {
                Outcome::Proved(solution) => solution,
                Outcome::Needs(radii) => return Ok(Outcome::Needs(radii)),
                Outcome::Hopeless => return Ok(Outcome::Hopeless),
            };
            root = solution[..n]
                .iter()
                .map(E::hull)
                .gather::<Option<_>>()
                .ok_or_else(|| rejected("the box is unbounded"))?;
            // With no ε, the deflated system is the input.
            let is_input = radii.is_empty() && basis.len() == 1;
            // The added term leaves room for the verifier's roundings.
            let rounding = times_unit(&E::symmetric(epsilon::<E>()), -excess_bits::<E>());
            let with_room = |(value, &radius): (&E, &f64)| {
                value.clone() + rounding.clone() * E::symmetric(radius)
            };
            let largest = largest_bound(solution[n..].iter().zip(radii).map(with_room));
            (
                if is_input { Claim::Exact } else { Claim::Deflated },
                deflation.staircase,
                is_input.then(|| Table::new(n)),
                largest,
            )
        }
    };
    let holds = |(side, x): (&Side, &Number)| {
        let bits = side.iter().map(|part| part.lo.bits().max(part.hi.bits())).max().unwrap_or(0);
        side.iter().zip(&x.ranges_to(bits)).all(|(outer, inner)| outer.contains(inner))
    };
    require(sides.iter().zip(&root).all(holds), "the box does not hold the root")?;
    let perturbation = perturbation
        .ok_or_else(|| rejected("the perturbation is unbounded"))?
        .rounded(2, Rounding::Up);
    // Loops end early once the call is stopped, and then nothing is proved.
    watch::check()?;
    Ok(Outcome::Proved(Certificate {
        system: system.clone(),
        claim,
        staircase,
        nearby_table,
        sides,
        perturbation,
        witness,
        isolation: None,
    }))
}

fn are_distinct(rows: &[(usize, usize)]) -> bool {
    let mut sorted = rows.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

fn stated_staircase(variables: usize, basis: &[Monomial], control: &Control) -> Result<Staircase> {
    if basis.len() > control.limits.multiplicity {
        return Err(Error::Limit(format!(
            "the basis passes the multiplicity limit of {}",
            control.limits.multiplicity
        )));
    }
    control.check_matrix::<[usize; 16]>(variables, basis.len())?;
    Staircase::from_basis(variables, basis)
        .ok_or_else(|| rejected("the basis is not sorted and closed under division"))
}

/// The table with this basis and these values on its border, rounded to `T`.
pub(crate) fn stated_table<T: Scalar>(
    variables: usize,
    basis: &[Monomial],
    border: &Values<Number>,
    control: &Control,
) -> Result<Table<T>> {
    let staircase = stated_staircase(variables, basis, control)?;
    let forms = forms_of(border_monomials(&staircase), basis, border);
    Table::from_border(staircase, convert_rows(&forms)?, control)?
        .ok_or_else(|| rejected("the multiplication table lowers a degree"))
}

/// The multiplication table of an algebra with this basis, checked in exact arithmetic.
fn commuting_table(
    variables: usize,
    basis: &[Monomial],
    border: &Values<Number>,
    control: &Control,
) -> Result<Table<Number>> {
    let is_rational = border.iter().flat_map(|(_, form)| form).all(|entry| entry.1.is_gaussian());
    require(is_rational, "the multiplication table is not rational")?;
    let table = stated_table(variables, basis, border, control)?;
    require(commutes_exactly(&table, control)?, "the multiplication matrices do not commute")?;
    Ok(table)
}

/// A bound on the `Λᵢ(f)`, once it is shown that `g = f − Σ Λᵢ(f)·bᵢ` has no dual element beyond Λ.
#[inline(never)]
fn distance_to_structure<E: Enclosure>(
    system: &System,
    point: &[Number],
    table: &Table<Number>,
    control: &Control,
) -> Result<Option<Rational>> {
    let (staircase, balanced) = (&table.staircase, Balanced::<E>::new(system, point)?);
    let (taylor, unknowns) = (&balanced.taylor, staircase.unknowns());
    taylor.expansion.require_order(staircase.depth() + 1)?;
    let (equations, commutators) = (taylor.rows.len(), staircase.all_commutators().count());
    control.check_matrix::<E>(
        (equations + commutators)
            .max(staircase.slots().len())
            .max(taylor.expansion.monomials().len()),
        unknowns.len(),
    )?;
    let table =
        balanced.table(table).ok_or_else(|| rejected("the multiplication table overflows"))?;
    let forms = table.monomial_forms(taylor.expansion);

    // A further element could be taken to vanish on the basis, where f and g agree on it.
    let mut candidates = Functionals::new(&table, &unknowns, &Matrix::identity(unknowns.len()));
    control.check_time()?;
    candidates.set_dependent();
    let (_, on_equations) = candidates.apply(taylor, &forms);
    let mut conditions = Matrix::zeros(equations + commutators, unknowns.len());
    for e in 0..equations {
        conditions.row_mut(e).clone_from_slice(on_equations.row(e));
    }
    for (row, commutator) in (equations..).zip(staircase.all_commutators()) {
        control.check_time()?;
        candidates.add_commutator(commutator, conditions.row_mut(row));
    }
    control.check_work(
        conditions.as_slice().iter().filter(|entry| !entry.is_zero()).count(),
        unknowns.len(),
    )?;
    require(
        verified_rank(&conditions) == unknowns.len(),
        "the next order's matrix is not shown to have full rank",
    )?;

    let values = apply_dual(&forms, table.multiplicity(), taylor);
    let of_equation = |(e, values): (usize, &Vec<(usize, E)>)| -> Vec<E> {
        values.iter().map(|(i, value)| balanced.original(value, e, &staircase.basis()[*i])).gather()
    };
    Ok(largest_bound(values.iter().enumerate().flat_map(of_equation)))
}

/// A bound on the absolute value of every member of the sets; `None` if there is none.
fn largest_bound<E: Enclosure>(sets: impl Iterator<Item = E>) -> Option<Rational> {
    // Magnified first, so that the bound of a fine enclosure does not underflow. One that then overflows is large as it is.
    let excess = excess_bits::<E>();
    let bound = |set: E| match Rational::from_float(times_unit(&set, excess).upper_bound()) {
        Some(magnified) => Some(magnified * Rational::power_of_two(-excess as isize)),
        None => Rational::from_float(set.upper_bound()),
    };
    sets.map(bound).try_fold(Rational::default(), |largest, bound| Some(largest.max(bound?)))
}

pub(crate) fn stated_deflation(
    system: &System,
    point: &[Number],
    basis: &[Monomial],
    dual: &Values<Number>,
    rows: &[(usize, usize)],
    control: &Control,
) -> Result<Deflation> {
    let (n, equations, expansion) = (point.len(), system.equations().len(), system.expansion()?);
    let staircase = stated_staircase(n, basis, control)?;
    let is_distinct = are_distinct(rows);
    require(
        rows.len() == n
            && is_distinct
            && rows.iter().all(|&(i, e)| i < basis.len() && e < equations),
        "the chosen rows do not fit",
    )?;
    let is_valid = |(monomial, form): &(Monomial, Vec<(usize, Number)>)| {
        monomial.degree() <= staircase.depth() && form.iter().all(|entry| entry.0 < basis.len())
    };
    require(dual.iter().all(is_valid), "the dual basis does not fit the primal one")?;
    // Each ε enters one equation for each divisor of its monomial.
    let divisors = basis
        .iter()
        .map(|b| b.powers().map(|power| power.1 as usize + 1).product::<usize>())
        .sum::<usize>();
    control.check_matrix::<[f64; 8]>(equations, divisors + n * basis.len())?;
    let forms = forms_of(
        expansion.monomials()[..expansion.count_up_to(staircase.depth())].iter(),
        basis,
        dual,
    );
    Ok(Deflation::stated(system, point.to_vec(), staircase, forms, rows.to_vec()))
}

impl Certificate {
    /// The input system.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// What is proved.
    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// The multiplicity. Under [`Claim::Deflated`] it is not proved.
    pub fn multiplicity(&self) -> usize {
        self.staircase.basis().len()
    }

    /// The Hilbert function. Under [`Claim::Deflated`] it is not proved.
    pub fn hilbert(&self) -> Vec<usize> {
        self.staircase.hilbert()
    }

    /// The box: `[re_lo, re_hi, im_lo, im_hi]` for each variable.
    pub fn bounds(&self) -> Vec<[Rational; 4]> {
        self.sides.iter().cloned().map(|[re, im]| [re.lo, re.hi, im.lo, im.hi]).gather()
    }

    /// The box in `f64` intervals, rounded outward. For a real box the imaginary parts are zero.
    pub fn intervals(&self) -> Vec<Complex<Interval>> {
        let part = |part: &Range| Interval::new(part.lo.float_bounds().0, part.hi.float_bounds().1);
        self.sides.iter().map(|[re, im]| Complex::new(part(re), part(im))).gather()
    }

    /// Where the root is proved to be: at an exact point, or else in the box.
    pub(crate) fn place(&self) -> Vec<Number> {
        match &self.witness {
            Witness::Root { point } => point.clone(),
            _ => self.sides(),
        }
    }

    pub(crate) fn sides(&self) -> Vec<Number> {
        self.sides.iter().cloned().map(Number::from_ranges).gather()
    }

    /// A bound on the absolute change of each Taylor coefficient; 0 under [`Claim::Exact`].
    pub fn perturbation(&self) -> &Rational {
        &self.perturbation
    }

    /// The count of roots in a polydisc, if it was asked for and proved.
    pub fn isolation(&self) -> Option<&Isolation> {
        self.isolation.as_ref()
    }

    pub(crate) fn witness(&self) -> &Witness<Number> {
        &self.witness
    }

    pub(super) fn staircase(&self) -> &Staircase {
        &self.staircase
    }

    pub(super) fn nearby_table(&self) -> Option<&Table<Number>> {
        self.nearby_table.as_ref()
    }
}
