//! Other forms of the equations that keep all their roots, and on which interval arithmetic does better.

use rustc_hash::FxHashMap;

use super::program::{Atom, FIRST_ATOM, atom_of};
use crate::runtime::{Gather, sorted_set};
use crate::scalar::{Function, Number, Scalar};
use crate::system::equations::System;
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;

/// Terms in one variable are collected into a polynomial up to this degree. A higher one would lose too many digits.
pub(crate) const MOST_COLLECTED_DEGREE: usize = 6;
/// A bracket stays as it is if its coefficients have more bits in all, so that nested brackets cost linear time.
const MOST_OPENED_BITS: usize = 1 << 14;
/// An equation is cleared of its denominators only if its terms then have at most this many factors in all.
const MOST_CLEARED_FACTORS: usize = 100_000;

impl System {
    /// Other formulas in these atoms, which start with this system's. Every pole and cut still restricts the domain.
    pub(crate) fn on_same_domain(
        &self,
        formulas: Vec<Polynomial>,
        atoms: &[Atom],
    ) -> crate::Result<Self> {
        let written = self.program().written().len();
        let calls = self.program().calls().filter(|call| call.0 < written && !call.1.is_entire());
        let restrictions: Vec<usize> = calls.map(|call| FIRST_ATOM + call.0).gather();
        Self::assembled(self.variables().to_vec(), formulas, atoms, &restrictions, None)
    }

    /// The same equations in new formulas.
    fn rewritten(&self, formulas: Vec<Polynomial>, atoms: &[Atom]) -> Self {
        self.on_same_domain(formulas, atoms).unwrap_or_else(|_| self.clone())
    }

    /// With each equation divided by an exponential if all its terms have one. These never vanish, but they underflow, and
    /// their series converge slowly.
    pub(crate) fn without_exponential_factors(&self) -> Self {
        let mut atoms = self.program().written().to_vec();
        let never_vanishes = never_vanishing(&atoms);
        if !never_vanishes.contains(&true) {
            return self.clone();
        }
        let divided = |formula: &Polynomial| {
            let mut rest = without_factors(formula, &never_vanishes);
            while let Some(sum) = sole_bracket(&rest, &atoms) {
                rest = without_factors(sum, &never_vanishes);
            }
            over_slowest_exponential(&rest, &never_vanishes, &mut atoms).unwrap_or(rest)
        };
        let formulas: Vec<Polynomial> = self.formulas().iter().map(divided).gather();
        if formulas == self.formulas() { self.clone() } else { self.rewritten(formulas, &atoms) }
    }

    /// With the brackets opened where that lets a variable occur fewer times, as in `x*(2 + 5*x^2)`.
    pub(crate) fn with_collected_terms(&self) -> Self {
        if self.is_polynomial() {
            return self.clone();
        }
        let (mut atoms, uses) = (self.program().written().to_vec(), self.uses_of_atoms());
        for j in 0..atoms.len() {
            if let Atom::Sum(sum) = &atoms[j] {
                atoms[j] = Atom::Sum(collected(sum, &atoms, &uses));
            }
        }
        let rewritten =
            |formula| with_joined_radicals(&collected(formula, &atoms, &uses), &mut atoms);
        let formulas = self.formulas().iter().map(rewritten).gather();
        self.rewritten(formulas, &atoms)
    }

    /// Each equation times the denominators of the reciprocals and tangents that are factors of its terms. `None` if there
    /// are none.
    pub(crate) fn without_denominators(&self) -> Option<Self> {
        let mut atoms = self.program().written().to_vec();
        let cleared =
            |formula: &Polynomial| cleared(formula, &mut atoms).unwrap_or_else(|| formula.clone());
        let formulas: Vec<Polynomial> = self.formulas().iter().map(cleared).gather();
        (formulas != self.formulas()).then_some(())?;
        Self::assembled(self.variables().to_vec(), formulas, &atoms, &[], None).ok()
    }

    /// With the equations of another system in the same variables after its own. No coefficient counts as rounded.
    pub(crate) fn joined_with(&self, other: &Self) -> crate::Result<Self> {
        let (own, others) = (self.program(), other.program());
        let moved = |k: usize| atom_of(k).map_or(k, |_| k + own.written().len());
        let atoms: Vec<Atom> = own
            .written()
            .iter()
            .cloned()
            .chain(others.written().iter().map(|atom| atom.renumbered(&moved)))
            .gather();
        let formulas = self
            .formulas()
            .iter()
            .cloned()
            .chain(other.formulas().iter().map(|formula| formula.renumbered(&moved)));
        let cancelled: Vec<usize> = own
            .cancelled()
            .iter()
            .copied()
            .chain(others.cancelled().iter().map(|&k| moved(k)))
            .gather();
        Ok(Self::assembled(self.variables().to_vec(), formulas.gather(), &atoms, &cancelled, None)?
            .as_written())
    }
}

fn bracket(k: usize, atoms: &[Atom]) -> Option<&Polynomial> {
    if let Atom::Sum(sum) = &atoms[atom_of(k)?] { Some(sum) } else { None }
}

/// The variable or atom, if the monomial is just that.
fn sole_factor(monomial: &Monomial) -> Option<usize> {
    Some(monomial.powers().next()?.0).filter(|_| monomial.degree() == 1)
}

/// The bracket of which the formula is a multiple that is not zero.
fn sole_bracket<'a>(formula: &Polynomial, atoms: &'a [Atom]) -> Option<&'a Polynomial> {
    let (monomial, factor) = formula.terms().next().filter(|_| formula.terms().len() == 1)?;
    bracket(sole_factor(monomial)?, atoms).filter(|_| !factor.contains(&0.into()))
}

/// For each atom, whether it is an exponential with no logarithm inside. A power `x^a` is `exp(a*log(x))`, and tends to 0.
fn never_vanishing(atoms: &[Atom]) -> Vec<bool> {
    let mut has_log: Vec<bool> = Vec::new();
    for atom in atoms {
        let is_inherited = atom.operands().into_iter().filter_map(atom_of).any(|j| has_log[j]);
        has_log.push(is_inherited || matches!(atom, Atom::Call(Function::Log, _)));
    }
    atoms
        .iter()
        .zip(has_log)
        .map(|(atom, has_log)| matches!(atom, Atom::Call(Function::Exp, _)) && !has_log)
        .gather()
}

/// The formula divided by the marked atoms, as often as they divide all its terms.
fn without_factors(formula: &Polynomial, marks: &[bool]) -> Polynomial {
    let Some((first, _)) = formula.terms().next() else { return formula.clone() };
    let is_marked = |k: usize| atom_of(k).is_some_and(|j| marks[j]);
    let least = |(k, _): (usize, u32)| {
        (k, formula.terms().map(|term| term.0.exponent(k)).min().unwrap_or(0))
    };
    let factor =
        Monomial::from_powers(first.powers().filter(|power| is_marked(power.0)).map(least));
    let divided = |(monomial, value): (&Monomial, &Number)| {
        (monomial.divided_by(&factor).expect("it divides each term"), value.clone())
    };
    formula.terms().map(divided).collect()
}

/// `Σ pᵢ·exp(uᵢ − u)` for `Σ pᵢ·exp(uᵢ)`, where u is the uᵢ with the smallest coefficients, so that one term does not decay.
/// `None` unless each term has one of the marked exponentials.
fn over_slowest_exponential(
    formula: &Polynomial,
    marks: &[bool],
    atoms: &mut Vec<Atom>,
) -> Option<Polynomial> {
    let is_marked = |k: usize| atom_of(k).is_some_and(|j| marks[j]);
    let exponent = |(monomial, _): (&Monomial, &Number)| {
        let argument = |(k, power): (usize, u32)| {
            let own = atoms[k - FIRST_ATOM].operands()[0];
            short_bracket(own, atoms).map_or_else(|| Polynomial::variable(own), Polynomial::clone)
                * i64::from(power)
        };
        monomial
            .powers()
            .filter(|power| is_marked(power.0))
            .map(argument)
            .reduce(|sum, next| sum + next)
    };
    let exponents: Vec<Polynomial> = formula.terms().map(exponent).gather::<Option<_>>()?;
    let rate = |exponent: &Polynomial| -> f64 {
        exponent.terms().filter(|term| term.0.degree() > 0).map(|term| term.1.magnitude()).sum()
    };
    let slowest = exponents.iter().min_by(|a, b| rate(a).total_cmp(&rate(b)))?;
    // The difference of two equal intervals is not zero.
    exponents.iter().flat_map(Polynomial::terms).all(|term| term.1.is_exact()).then_some(())?;
    let divided = |((monomial, value), exponent): ((&Monomial, &Number), &Polynomial)| {
        let rest = Monomial::from_powers(monomial.powers().filter(|power| !is_marked(power.0)));
        if exponent == slowest {
            return (rest, value.clone());
        }
        atoms.extend([
            Atom::Sum(exponent - slowest),
            Atom::Call(Function::Exp, FIRST_ATOM + atoms.len()),
        ]);
        (rest.times_variable(FIRST_ATOM + atoms.len() - 1), value.clone())
    };
    Some(formula.terms().zip(&exponents).map(divided).collect())
}

/// With `u^k·u^(p/q)` as one power of u, whose slope at 0 is then bounded.
fn with_joined_radicals(formula: &Polynomial, atoms: &mut Vec<Atom>) -> Polynomial {
    let joined = |(monomial, value): (&Monomial, &Number)| {
        let radical = |(k, own): (usize, u32)| match atoms[atom_of(k)?] {
            Atom::Call(Function::Power(p @ 1.., q), base)
                if own == 1 && monomial.exponent(base) > 0 =>
            {
                Some((
                    k,
                    base,
                    Function::Power(
                        p.checked_add_unsigned(q.checked_mul(monomial.exponent(base))?)?,
                        q,
                    ),
                ))
            }
            _ => None,
        };
        let Some((k, base, power)) = monomial.powers().find_map(radical) else {
            return (monomial.clone(), value.clone());
        };
        atoms.push(Atom::Call(power, base));
        (
            monomial
                .with_exponent(k, 0)
                .with_exponent(base, 0)
                .times_variable(FIRST_ATOM + atoms.len() - 1),
            value.clone(),
        )
    };
    formula.terms().map(joined).collect()
}

fn short_bracket(k: usize, atoms: &[Atom]) -> Option<&Polynomial> {
    /// A term takes about this much room beside its coefficient.
    const BITS_OF_A_TERM: usize = 64;
    let bits =
        |sum: &Polynomial| sum.terms().map(|term| BITS_OF_A_TERM + term.1.bits()).sum::<usize>();
    bracket(k, atoms).filter(|sum| bits(sum) <= MOST_OPENED_BITS)
}

/// The one variable or atom in which a monomial is a polynomial of low degree, once its brackets are opened.
fn base_of(monomial: &Monomial, atoms: &[Atom]) -> Option<usize> {
    let (mut common, mut degree) = (None, 0usize);
    for (k, exponent) in monomial.powers() {
        let (base, own) = match short_bracket(k, atoms).map(|sum| (sum.variables(), sum.degree())) {
            Some((variables, own)) if variables.len() == 1 => (variables[0], own),
            _ => (k, 1),
        };
        (*common.get_or_insert(base) == base).then_some(())?;
        degree = degree.saturating_add(own.saturating_mul(exponent as usize));
    }
    common.filter(|_| degree <= MOST_COLLECTED_DEGREE)
}

fn collected(formula: &Polynomial, atoms: &[Atom], uses: &[usize]) -> Polynomial {
    // A bracket that is only multiplied by a number becomes a part of the sum, unless other terms share it.
    let mut flat = Polynomial::zero();
    for (monomial, value) in formula.terms() {
        let own = sole_factor(monomial).filter(|&k| atom_of(k).is_some_and(|j| uses[j] == 1));
        match own.and_then(|k| short_bracket(k, atoms)) {
            Some(sum) => flat += sum.map(|inner| inner * value),
            None => flat.add_term(monomial.clone(), value.clone()),
        }
    }

    // The terms in one base are multiplied out if they have more than one factor between them.
    let bases: Vec<Option<usize>> = flat.terms().map(|term| base_of(term.0, atoms)).gather();
    let mut factors = FxHashMap::<Option<usize>, Vec<usize>>::default();
    for ((monomial, _), base) in flat.terms().zip(&bases) {
        factors.entry(*base).or_default().extend(monomial.powers().map(|power| power.0));
    }
    let mut sum = Polynomial::zero();
    for ((monomial, value), base) in flat.terms().zip(bases) {
        if base.is_none() || factors[&base].iter().all(|&k| k == factors[&base][0]) {
            sum.add_term(monomial.clone(), value.clone());
            continue;
        }
        let opened = |(k, exponent): (usize, u32)| {
            let inner = bracket(k, atoms).filter(|_| Some(k) != base);
            inner.map_or_else(|| Polynomial::variable(k), Polynomial::clone).pow(exponent)
        };
        sum += monomial.powers().map(opened).product::<Polynomial>().map(|inner| inner * value);
    }
    sum
}

/// The formula times the highest power of each denominator in it; `None` if it has none, or would be too long.
fn cleared(formula: &Polynomial, atoms: &mut Vec<Atom>) -> Option<Polynomial> {
    // Each quotient, with its highest exponent, its numerator unless that is 1, and its denominator.
    let mut quotients = Vec::new();
    for k in sorted_set(formula.variables()) {
        let Some(&Atom::Call(function, argument)) = atom_of(k).map(|j| &atoms[j]) else { continue };
        let mut call = |function| {
            atoms.push(Atom::Call(function, argument));
            FIRST_ATOM + atoms.len() - 1
        };
        let (numerator, denominator) = match function {
            Function::Reciprocal => (None, argument),
            Function::Tan => (Some(call(Function::Sin)), call(Function::Cos)),
            _ => continue,
        };
        let highest = formula.terms().map(|term| term.0.exponent(k)).max()?;
        quotients.push((k, highest, numerator, denominator));
    }
    (1..=MOST_CLEARED_FACTORS).contains(&(quotients.len() * formula.terms().len())).then_some(())?;
    let cleared_term = |(monomial, value): (&Monomial, &Number)| {
        let is_quotient = |k: usize| quotients.iter().any(|quotient| quotient.0 == k);
        let mut product =
            Monomial::from_powers(monomial.powers().filter(|power| !is_quotient(power.0)));
        for &(k, highest, numerator, denominator) in &quotients {
            let own = monomial.exponent(k);
            for (factor, exponent) in
                numerator.map(|k| (k, own)).into_iter().chain([(denominator, highest - own)])
            {
                product =
                    product.with_exponent(factor, product.exponent(factor).checked_add(exponent)?);
            }
        }
        Some((product, value.clone()))
    };
    formula.terms().map(cleared_term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn system(text: &str) -> System {
        text.parse().unwrap()
    }

    #[test]
    fn a_common_exponential_is_divided_out() {
        let bell = system("(1 - 2*x^2)*exp(-x^2 - y^2); 2*(x*exp(y)^2 + y*exp(y)); exp(x) - 1");
        assert_eq!(
            bell.without_exponential_factors(),
            system("1 - 2*x^2; x*exp(y) + y; exp(x) - 1")
        );
        let decay = system("x*exp(-x/10) - 2*exp(-x)^2").without_exponential_factors();
        assert_eq!(decay, system("x - 2*exp(-19*x/10)"));
        let with_pole = system("x*exp(1/x)").without_exponential_factors();
        assert!(
            with_pole.evaluate(&[0.0]).is_err() && with_pole.evaluate(&[2.0]).unwrap() == [2.0]
        );
    }

    #[test]
    fn terms_in_one_base_are_collected_and_other_brackets_stay() {
        let written = system(
            "x*(2 + 5*x^2) + 3*(x - sin(y)) + (y - 1)^2; (x - y)^2*(1 + sin(y)) + sin(y)*(1 - sin(y))",
        );
        let collected = system(
            "5*x + 5*x^3 - 3*sin(y) + (y - 1)^2; (x - y)^2*(1 + sin(y)) + sin(y) - sin(y)^2",
        );
        assert_eq!(written.with_collected_terms(), collected);
    }

    #[test]
    fn denominators_are_multiplied_away() {
        let cleared = system("1/x^2 + y/x - 3; x - y; tan(x) - 1/y").without_denominators();
        assert_eq!(cleared, Some(system("1 + x*y - 3*x^2; x - y; y*sin(x) - cos(x)")));
        assert_eq!(system("exp(1/x) - 2").without_denominators(), None);
    }
}
