//! The rational dual space from its images modulo primes.

use std::collections::BTreeMap;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_traits::Zero;

use super::pair::integrate;
use super::run::{Dual, Ranks, Reach};
use crate::Result;
use crate::linalg::{Dense, Exact, SparseRow};
use crate::local::table::Table;
use crate::runtime::{Control, Gather};
use crate::scalar::{Number, Rational, Residue, primes_from};
use crate::system::System;

/// Whether lifting from modular images is faster than rational arithmetic, whose fractions grow long in
/// dense tables. `benches/exact.rs` measures the crossover.
pub(super) fn is_faster(table: &Table<Residue>) -> bool {
    let entries: usize = table.border().iter().map(Vec::len).sum();
    table.staircase.free().len() > 1 && entries > 200
}

/// The border forms modulo a product of primes.
struct Images {
    modulus: UBig,
    forms: Vec<BTreeMap<usize, UBig>>,
}

impl Images {
    /// Chinese remaindering.
    fn add(&mut self, border: &[SparseRow<Residue>], prime: u64) {
        let reduce = |value: &UBig| Residue::new(value % prime, prime);
        let inverse = Residue::new(1, prime) / reduce(&self.modulus);
        for (known, form) in self.forms.iter_mut().zip(border) {
            for (i, _) in form.iter() {
                _ = known.entry(*i).or_default();
            }
            for (i, value) in known {
                let image = form
                    .binary_search_by_key(i, |entry| entry.0)
                    .map_or_else(|_| Residue::zero(), |at| form[at].1);
                *value += &self.modulus * ((image - reduce(value)) * inverse).modulo(prime);
            }
        }
        self.modulus *= prime;
    }

    /// Rational reconstruction of the forms, if the modulus is large enough to determine them. The
    /// values of one dual element share most of their denominator, so few need Euclid's algorithm.
    fn fractions(
        &self,
        multiplicity: usize,
        control: &Control,
    ) -> Result<Option<Vec<SparseRow<Number>>>> {
        let mut denominators = vec![UBig::ONE; multiplicity];
        let mut border = vec![Vec::new(); self.forms.len()];
        for (known, form) in self.forms.iter().zip(&mut border) {
            control.check_time()?;
            for (&i, value) in known {
                let Some((numerator, extra)) =
                    reconstruct(value * &denominators[i] % &self.modulus, &self.modulus)
                else {
                    return Ok(None);
                };
                denominators[i] *= extra;
                form.push((i, numerator, denominators[i].clone()));
            }
        }
        let fraction =
            |(i, numerator, denominator)| (i, Rational::from_parts(numerator, denominator).into());
        Ok(Some(border.into_iter().map(|form| form.into_iter().map(fraction).gather()).gather()))
    }
}

/// The first fraction in Euclid's algorithm that is congruent to `value` and whose numerator and denominator together
/// are at least 40 bits shorter than the modulus, which is unlikely to happen by chance.
fn reconstruct(value: UBig, modulus: &UBig) -> Option<(IBig, UBig)> {
    let (mut r, mut next_r, mut t, mut next_t) = (modulus.clone(), value, IBig::ZERO, IBig::ONE);
    while next_r.bit_len() + (&next_t).unsigned_abs().bit_len() + 40 > modulus.bit_len() {
        if next_r.is_zero() {
            return None;
        }
        let (quotient, remainder) = dashu_base::DivRem::div_rem(r, &next_r);
        let following = t - quotient * &next_t;
        (r, next_r, t, next_t) = (next_r, remainder, next_t, following);
    }
    Some((next_t.signum() * next_r, next_t.unsigned_abs()))
}

/// Lifts the complete dual space modulo the system's prime; `None` if the primes disagree.
///
/// Ranks can only drop modulo a prime, so the result is correct if its multiplication matrices commute
/// and it vanishes on the equations. The caller must check both.
pub(super) fn lift(
    system: &System,
    point: &[Number],
    first: Dual<Residue>,
    control: &Control,
) -> Result<Option<Dual<Number>>> {
    let (ranks, multiplicity) = (Ranks::Replay(&first.plan), first.table.multiplicity());
    let mut images = Images {
        modulus: UBig::ONE,
        forms: vec![BTreeMap::new(); first.table.staircase.unknowns().len()],
    };
    let mut next_attempt = 1;
    for (count, prime) in (1..).zip(primes_from(system.residues().0)) {
        let border = if count == 1 {
            first.table.border()
        } else {
            let Some(image) = system.germ_modulo(prime, point, ranks.order())? else { continue };
            match integrate(Dense::of::<Exact>(), &image, ranks, Reach::UNBOUNDED, control) {
                Err(crate::Error::Undecided { .. }) => return Ok(None),
                dual => dual?.table.border(),
            }
        };
        control.check_matrix::<u64>(border.iter().map(Vec::len).sum(), count)?;
        images.add(&border, prime);
        if count < next_attempt {
            continue;
        }
        next_attempt = count + count.div_ceil(4);
        let Some(border) = images.fractions(multiplicity, control)? else { continue };
        let table = Table::from_border(first.table.staircase.clone(), border, control)?;
        return Ok(table.map(|table| first.with_table(table)));
    }
    Ok(None)
}
