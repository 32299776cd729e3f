//! An exactly commuting table near a numerical one of breadth two. Nothing here is trusted.
//!
//! By the Hilbert–Burch theorem, an ideal in two variables consists of the maximal minors of the
//! matrix of its syzygies. The entries that division by a standard basis gives are free
//! parameters: rounding them changes the ideal a little, and its staircase not at all.

use num_traits::One;

use crate::Result;
use crate::linalg::{Dense, Exact, SparseRow};
use crate::local::{Ranks, Reach, Table, integrate};
use crate::runtime::{Control, Gather};
use crate::scalar::{Arithmetic, Complex, Long, Number, Precision};
use crate::system::{Germ, Monomial, Polynomial, System, last_row_cofactors};

type Value = Complex<Long>;

/// The syzygies are rounded to this many bits. `near` must have the basis of the monomial order, in which the first
/// free variable u is preferred to the second, v.
pub(crate) fn commuting_table_of_breadth_two(
    near: &Table<Number>,
    bits: usize,
    control: &Control,
) -> Result<Option<Table<Number>>> {
    let (staircase, arithmetic) = (&near.staircase, Arithmetic::<Value>::with_bits(bits));
    let (&[u, v], Some(table)) =
        (staircase.free(), near.try_map(&|_, _, value| arithmetic.number(value)))
    else {
        return Ok(None);
    };
    let planar = |monomial: &Monomial| {
        Monomial::from_exponents(&[monomial.exponent(u), monomial.exponent(v)])
    };
    let basis: Vec<Monomial> = staircase.basis().iter().map(planar).gather();

    // The leading monomial of generator i is vⁱ times the least power of u that takes it out of the basis.
    let height = basis.iter().map(|b| b.exponent(1) + 1).max().unwrap_or(0);
    let lengths: Vec<u32> =
        (0..=height).map(|i| basis.iter().filter(|b| b.exponent(1) == i).count() as u32).gather();
    let generator = |(i, &length): (u32, &u32)| {
        let lead = Monomial::from_exponents(&[length, i]);
        let slot = staircase.slots().iter().position(|slot| {
            slot.monomial.degree() == lead.degree() && planar(&slot.monomial) == lead
        })?;
        let tail = table.forms[slot]
            .iter()
            .map(|(member, value)| (basis[*member].clone(), -value.clone()));
        Some(tail.chain([(lead, Value::one())]).collect())
    };
    let Some(generators) =
        (0..).zip(&lengths).map(generator).gather::<Option<Vec<Polynomial<Value>>>>()
    else {
        return Ok(None);
    };
    let syzygies = (1..generators.len())
        .map(|i| syzygy(&generators, &lengths, i, 2 * staircase.depth() as u32 + 2));
    let Some(syzygies) = syzygies.gather::<Option<Vec<_>>>() else { return Ok(None) };

    let ideal = System::new(["u", "v"], last_row_cofactors(&syzygies, control)?)?;
    let germ = Germ::new(1, |order| {
        ideal.taylor::<Number>(Arithmetic::fixed(), &[0.into(), 0.into()], order)
    })?;
    let exact = integrate(
        Dense::of::<Exact>(),
        &germ,
        Ranks::Below(0.0),
        Reach::multiplicity(basis.len()),
        control,
    )?
    .table;
    if exact.staircase.basis() != basis {
        return Ok(None);
    }
    // The other variables may be any elements of the ring, so they keep their values.
    let form = |slot: usize| {
        let monomial = &staircase.slots()[slot].monomial;
        let in_plane = exact.staircase.slots().iter().position(|other| {
            other.monomial.degree() == monomial.degree() && other.monomial == planar(monomial)
        });
        in_plane.map_or(&near.forms[slot], |other| &exact.forms[other]).clone()
    };
    Table::from_border(
        staircase.clone(),
        staircase.unknowns().into_iter().map(form).gather(),
        control,
    )
}

/// The coefficients of the generators in the syzygy between generators i − 1 and i, up to this degree.
fn syzygy(
    generators: &[Polynomial<Value>],
    lengths: &[u32],
    i: usize,
    degree: u32,
) -> Option<SparseRow<Polynomial>> {
    let term = |exponents: [u32; 2], value: Value| {
        Polynomial::from_iter([(Monomial::from_exponents(&exponents), value)])
    };
    let mut coefficients = vec![Polynomial::zero(); generators.len()];
    (coefficients[i - 1], coefficients[i]) =
        (term([0, 1], -Value::one()), term([lengths[i - 1] - lengths[i], 0], Value::one()));
    let mut rest = &coefficients[i - 1] * &generators[i - 1] + &coefficients[i] * &generators[i];
    // Division: by rising degree, and within a degree by falling power of v.
    for (total, j) in
        (0..=degree).flat_map(|total| (0..generators.len() as u32).rev().map(move |j| (total, j)))
    {
        let Some(excess) = total.checked_sub(j + lengths[j as usize]) else { continue };
        let multiplier =
            term([excess, 0], -rest.coefficient(&Monomial::from_exponents(&[total - j, j])));
        rest += &multiplier * &generators[j as usize];
        coefficients[j as usize] += multiplier;
    }
    let exact = |p: &Polynomial<Value>| {
        p.terms()
            .map(|(monomial, value)| Some((monomial.clone(), value.to_number()?)))
            .collect::<Option<Polynomial>>()
    };
    coefficients
        .iter()
        .enumerate()
        .filter(|entry| !entry.1.is_zero())
        .map(|(j, p)| Some((j, exact(p)?)))
        .gather()
}
