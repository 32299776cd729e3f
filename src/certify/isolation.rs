//! The count of the input's roots in a polydisc.
//!
//! Let g have the certified root of depth N at the centre, and f = g + e. Each `x_k^(N+1)` is
//! `Σ hⱼ·gⱼ` plus terms of higher degree. Where those terms and `Σ hⱼ·eⱼ` are together smaller
//! than r^(N+1), no system between g and f has a root with `|x_k| = r`, and g has no other root inside.

use std::fmt;

use num_traits::{One, Zero};

use super::balanced::{Balanced, times_unit};
use super::rump::{Margin, Outcome, inflate};
use super::{Certificate, Claim};
use crate::control::Control;
use crate::dual::{Dialytic, apply_dual};
use crate::gather::Gather;
use crate::linalg::{Preconditioner, SparseRow, independent_rows, transposed};
use crate::poly::{Monomial, Polynomial, Units};
use crate::scalar::{Enclosure, Interval, Number, Rational, Rounding, Scalar, power};
use crate::{Error, Result, watch};

/// The square input system has exactly [`count`](Self::count) complex roots, with multiplicity, in
/// each polydisc `|x_k − center_k| ≤ r` with r from the smallest to the largest radius.
/// With interval coefficients this holds for every system in them.
#[derive(Clone, Debug, PartialEq)]
pub struct Isolation {
    count: usize,
    center: Vec<Number>,
    radii: [Rational; 2],
    /// The pairs (monomial, equation) that the cofactors are made of. Others would give other radii.
    pub(crate) multiples: Vec<(Monomial, usize)>,
}

/// The radii and the multiples of a saved isolation.
pub(crate) type Stated<'a> = ([Rational; 2], &'a [(Monomial, usize)]);

impl Isolation {
    /// The number of roots.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The centre of the polydiscs: the point as it is reported.
    pub fn center(&self) -> &[Number] {
        &self.center
    }

    /// The roots lie within this radius; 0 if the centre is the root.
    pub fn smallest_radius(&self) -> &Rational {
        &self.radii[0]
    }

    /// No other root lies within this radius.
    pub fn largest_radius(&self) -> &Rational {
        &self.radii[1]
    }
}

impl fmt::Display for Isolation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([smallest, largest], count) =
            (self.radii.each_ref().map(Rational::to_exact_decimal), self.count);
        let roots = if count == 1 { "root" } else { "roots, with multiplicity," };
        write!(
            out,
            "The input system has exactly {count} complex {roots} in each polydisc of radius {smallest} to {largest} around the reported point."
        )
    }
}

/// For each degree, a bound on the sum of the absolute coefficients.
type Majorant = Vec<Interval>;

/// For each variable, a bound on `|x_k^(N+1) − Σ hⱼ·(gⱼ + τ·eⱼ)|` for all τ in [0, 1].
struct Remainders {
    order: usize,
    majorants: Vec<Majorant>,
    multiples: Vec<(Monomial, usize)>,
}

impl Remainders {
    /// Whether each bound is below r^(N+1) at this radius. Their ratio is convex in log r,
    /// so two radii that pass vouch for all between.
    fn are_dominated(&self, radius: &Rational) -> bool {
        if radius.is_zero() {
            return self
                .majorants
                .iter()
                .all(|majorant| majorant.iter().take(self.order + 1).all(Interval::is_zero));
        }
        let Some(r) = Interval::from_number(&radius.clone().into()).filter(|r| r.lo() > 0.0) else {
            return false;
        };
        let term = |(degree, size): (usize, &Interval)| match degree.checked_sub(self.order) {
            Some(excess) => *size * power(&r, excess as u32),
            None => *size * power(&(Interval::one() / r), (self.order - degree) as u32),
        };
        self.majorants.iter().all(|majorant| {
            majorant.iter().enumerate().map(term).fold(Interval::zero(), |a, b| a + b).hi() < 1.0
        })
    }
}

/// Proves the count around `center` as stated, or else for the widest two-digit radii found.
#[inline(never)]
pub(crate) fn check_isolation<E: Enclosure>(
    certificate: &mut Certificate,
    center: Vec<Number>,
    stated: Option<Stated>,
    control: &Control,
) -> Result<()> {
    let (radii, multiples) = stated.unzip();
    let remainders = remainders::<E>(certificate, multiples, control)?;
    // The proof is centred on the witness's point. The stated polydiscs must lie between two of its own.
    let distance = |(a, b): (&Number, &Number)| {
        let [re, im] = (a - b).ranges().map(|part| part.lo.abs().max(part.hi.abs()));
        re + im
    };
    let offset =
        center.iter().zip(certificate.witness().point()).map(distance).max().unwrap_or_default();
    let moved = |[smallest, largest]: [Rational; 2]| {
        [
            (&smallest + &offset).rounded(2, Rounding::Up),
            (&largest - &offset).rounded(2, Rounding::Down),
        ]
    };
    let radii = radii.or_else(|| widest_radii(&remainders).map(moved)).ok_or_else(|| {
        failed("no radius is both above the perturbation and below the remainder")
    })?;
    let [inner, outer] = [&radii[0] - &offset, &radii[1] + &offset];
    let is_proved = radii[0] <= radii[1]
        && !outer.is_zero()
        && remainders.are_dominated(&inner)
        && remainders.are_dominated(&outer);
    if !is_proved || center.len() != certificate.witness().point().len() {
        return Err(failed(
            "the remainder is not smaller than the leading power at the stated radius",
        ));
    }
    watch::check()?;
    certificate.isolation = Some(Isolation {
        count: certificate.multiplicity(),
        center,
        radii,
        multiples: remainders.multiples,
    });
    Ok(())
}

fn failed(reason: &str) -> Error {
    Error::Rejected(reason.into())
}

fn widest_radii(remainders: &Remainders) -> Option<[Rational; 2]> {
    // Radius i is (10 + i mod 90)·10^(⌊i/90⌋ − 150); the largest is 9.9e5.
    let radius = |i: usize| {
        format!("{}e{}", 10 + i % 90, (i / 90) as isize - 150).parse().unwrap_or_default()
    };
    let all: Vec<usize> = (0..90 * 155).gather();
    let passes = |&i: &usize| remainders.are_dominated(&radius(i));
    let inside = all.iter().rev().step_by(9).copied().find(passes)?;
    // A step of margin on each side lets other roundings prove the same radii again.
    let largest = (inside + all[inside..].partition_point(passes)).saturating_sub(2).max(inside);
    let smallest = (all[..inside].partition_point(|i| !passes(i)) + 1).min(inside);
    let zero = Rational::zero();
    Some([if remainders.are_dominated(&zero) { zero } else { radius(smallest) }, radius(largest)])
}

#[inline(never)]
fn remainders<E: Enclosure>(
    certificate: &Certificate,
    stated: Option<&[(Monomial, usize)]>,
    control: &Control,
) -> Result<Remainders> {
    let system = certificate.system();
    let (n, staircase) = (system.variables().len(), certificate.staircase());
    if system.equations().len() != n {
        return Err(failed("roots are counted for square systems only"));
    }
    if certificate.claim() == Claim::Deflated {
        return Err(failed("the count needs the claim `nearby` or `exact`"));
    }
    let (order, balanced) =
        (staircase.depth() + 1, Balanced::<E>::new(system, certificate.witness().point())?);
    let Balanced { taylor, units } = &balanced;
    taylor
        .expansion
        .require_order(system.equations().iter().map(Polynomial::degree).max().unwrap_or(0))?;
    let mut changes = vec![Polynomial::zero(); n];
    if let Some(table) = certificate.nearby_table() {
        let table =
            balanced.table(table).ok_or_else(|| failed("the multiplication table overflows"))?;
        let polynomial = |values: SparseRow<E>| {
            values.into_iter().map(|(i, value)| (staircase.basis()[i].clone(), value)).collect()
        };
        changes = apply_dual(&table.monomial_forms(taylor.expansion), table.multiplicity(), taylor)
            .into_iter()
            .map(polynomial)
            .gather();
    }
    let g: Vec<Polynomial<E>> =
        taylor.polynomials().iter().zip(&changes).map(|(f, e)| f - e).gather();
    let sizes = |polynomials: &[Polynomial<E>]| {
        polynomials.iter().map(|p| majorant(p, units, 0)).gather::<Vec<_>>()
    };
    let (g_sizes, change_sizes) = (sizes(&g), sizes(&changes));
    let majorant_for = |(k, cofactors): (usize, Vec<Polynomial<E>>)| {
        let mut sum = Majorant::new();
        for (j, cofactor) in cofactors.iter().enumerate() {
            let h = majorant(cofactor, units, i64::from(units.variables[k]) * order as i64);
            add_product(&mut sum, &h, &g_sizes[j], order + 1);
            add_product(&mut sum, &h, &change_sizes[j], 0);
        }
        sum
    };
    let (cofactors, multiples) = cofactors(&g, staircase.basis(), order, stated, control)?;
    let majorants = cofactors.into_iter().enumerate().map(majorant_for).gather();
    Ok(Remainders { order, majorants, multiples })
}

type Cofactors<E> = (Vec<Vec<Polynomial<E>>>, Vec<(Monomial, usize)>);

/// For each variable, enclosures of hⱼ with `Σ hⱼ·gⱼ = x_k^order` up to that degree; and their terms.
///
/// Only the coefficients outside the basis are matched. The difference lies in the ideal and,
/// up to that degree, in the span of the basis, so the others match by themselves.
#[inline(never)]
fn cofactors<E: Enclosure>(
    g: &[Polynomial<E>],
    basis: &[Monomial],
    order: usize,
    stated: Option<&[(Monomial, usize)]>,
    control: &Control,
) -> Result<Cofactors<E>> {
    let n = g.len();
    let Dialytic { monomials, rows } = Dialytic::new(g, n, order, control)?;
    let outside = outside_of(basis, &monomials);
    let restrict = |row: SparseRow<E>| {
        row.into_iter()
            .filter_map(|(m, value)| Some((outside.binary_search(&m).ok()?, value)))
            .gather()
    };
    let rows: Vec<SparseRow<E>> = rows.into_iter().map(restrict).gather();
    control.check_work(rows.iter().map(Vec::len).sum(), outside.len())?;
    let chosen: Vec<usize> = match stated {
        Some(multiples) => rows_of(multiples, &monomials, n, rows.len())?,
        None => independent_rows(&rows, outside.len()).iter().map(|pivot| pivot.0).gather(),
    };
    let matrix =
        transposed(&chosen.iter().map(|&row| rows[row].clone()).gather::<Vec<_>>(), outside.len());
    let unsolved = || failed("the cofactors are not enclosed in this precision");
    let inverse = (chosen.len() == outside.len())
        .then(|| Preconditioner::new(&matrix))
        .flatten()
        .ok_or_else(unsolved)?;

    // Rump's test for the linear systems, on one box around 0 that holds all n solutions.
    let approximate = |k: usize| {
        let target = Monomial::one().with_exponent(k, order as u32);
        inverse.correction(
            &outside
                .iter()
                .map(|&m| if monomials[m] == target { -E::one() } else { E::zero() })
                .gather::<Vec<_>>(),
        )
    };
    let starts: Vec<Vec<E>> = (0..n).map(approximate).gather();
    let least: Vec<f64> = (0..chosen.len())
        .map(|i| starts.iter().map(|start| 2.0 * start[i].upper_bound()).fold(1e-3, f64::max))
        .gather();
    let attempt = |radii: &[f64]| -> Result<Outcome<Vec<Vec<E>>>> {
        control.check_time()?;
        let sides: Vec<E> = radii.iter().map(|&radius| E::symmetric(radius)).gather();
        let spread = inverse.spread(&matrix, &sides);
        let solutions: Vec<Vec<E>> = starts
            .iter()
            .map(|start| start.iter().zip(&spread).map(|(a, b)| a.clone() + b.clone()).gather())
            .gather();
        let is_inside = solutions
            .iter()
            .all(|solution| solution.iter().zip(&sides).all(|(x, side)| x.is_interior_to(side)));
        Ok(if is_inside {
            Outcome::Proved(solutions)
        } else {
            Outcome::Needs(spread.iter().map(E::upper_bound).gather())
        })
    };
    let polynomials = |solution: Vec<E>| {
        let mut cofactors = vec![Polynomial::zero(); n];
        for (row, value) in chosen.iter().zip(solution) {
            cofactors[row % n].add_term(monomials[row / n].clone(), value);
        }
        cofactors
    };
    let cofactors = inflate(&least, Margin::Ample, attempt)?
        .ok_or_else(unsolved)?
        .into_iter()
        .map(polynomials)
        .gather();
    Ok((cofactors, chosen.iter().map(|row| (monomials[row / n].clone(), row % n)).gather()))
}

/// The numbers of the monomials that are not in the basis.
fn outside_of(basis: &[Monomial], monomials: &[Monomial]) -> Vec<usize> {
    (0..monomials.len()).filter(|&m| basis.binary_search(&monomials[m]).is_err()).gather()
}

/// The rows of Macaulay's matrix for `n` equations that hold these multiples.
fn rows_of(
    multiples: &[(Monomial, usize)],
    monomials: &[Monomial],
    n: usize,
    rows: usize,
) -> Result<Vec<usize>> {
    let row_of = |(monomial, e): &(Monomial, usize)| {
        Some(monomials.binary_search(monomial).ok()? * n + (*e < n).then_some(*e)?)
            .filter(|&row| row < rows)
    };
    multiples
        .iter()
        .map(row_of)
        .gather::<Option<_>>()
        .ok_or_else(|| failed("a multiple does not fit"))
}

/// Of `2^exponent` times a polynomial in scaled variables, written in the user's variables.
fn majorant<E: Enclosure>(polynomial: &Polynomial<E>, units: &Units, exponent: i64) -> Majorant {
    let mut sizes = vec![Interval::zero(); polynomial.degree() + 1];
    for (monomial, value) in polynomial.terms() {
        sizes[monomial.degree()] +=
            times_unit(&Interval::new(0.0, value.upper_bound()), exponent - units.of(monomial));
    }
    sizes
}

/// Adds the terms of `a·b` from degree `lowest` up.
fn add_product(sum: &mut Majorant, a: &Majorant, b: &Majorant, lowest: usize) {
    sum.resize(sum.len().max(a.len() + b.len()), Interval::zero());
    for (i, a) in a.iter().enumerate() {
        for (j, b) in b.iter().enumerate().skip(lowest.saturating_sub(i)) {
            sum[i + j] += a * b;
        }
    }
}
