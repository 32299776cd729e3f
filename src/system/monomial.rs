//! Products of powers of variables.

use std::cmp::{Ordering, Reverse};
use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use crate::runtime::Gather;
use crate::scalar::{Scalar, power};

/// A product of powers of variables, which are numbered from 0.
///
/// Monomials are ordered by degree, then with earlier variables first: 1, x, y, x², xy, y², …
///
/// ```
/// use multizero::Monomial;
/// let monomial = Monomial::from_exponents(&[2, 0, 1]);
/// assert_eq!(monomial.degree(), 3);
/// assert_eq!(monomial.to_text(&["x", "y", "z"]), "x^2*z");
/// ```
#[derive(Debug, Default, Eq, serde::Serialize, serde::Deserialize)]
#[serde(from = "Vec<(u32, u32)>", into = "Vec<(u32, u32)>")]
pub struct Monomial(SmallVec<[(u32, u32); 4]>);

impl Monomial {
    /// The monomial 1.
    pub fn one() -> Self {
        Self::default()
    }

    /// The variable with this number.
    pub fn variable(variable: usize) -> Self {
        Self::one().with_exponent(variable, 1)
    }

    /// The monomial with one exponent for each variable.
    pub fn from_exponents(exponents: &[u32]) -> Self {
        Self((0..).zip(exponents.iter().copied()).filter(|&(_, exponent)| exponent > 0).collect())
    }

    /// The pairs (variable, exponent) with a positive exponent, by variable.
    #[inline]
    pub fn powers(&self) -> impl DoubleEndedIterator<Item = (usize, u32)> + Clone {
        self.0.iter().map(|&(variable, exponent)| (variable as usize, exponent))
    }

    /// The exponent of one variable.
    #[inline]
    pub fn exponent(&self, variable: usize) -> u32 {
        self.0.iter().find(|power| power.0 as usize == variable).map_or(0, |power| power.1)
    }

    /// The total degree.
    #[inline]
    pub fn degree(&self) -> usize {
        let mut degree = 0;
        for &(_, exponent) in self.0.as_slice() {
            degree += exponent as usize;
        }
        degree
    }

    /// The product. Exponents stop at `u32::MAX`, far above any degree limit.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = self.clone();
        for (variable, exponent) in other.powers() {
            product.set_exponent(variable, product.exponent(variable).saturating_add(exponent));
        }
        product
    }

    /// The quotient, if `divisor` divides `self`.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let mut quotient = self.clone();
        for (variable, exponent) in divisor.powers() {
            quotient.set_exponent(variable, quotient.exponent(variable).checked_sub(exponent)?);
        }
        Some(quotient)
    }

    /// Text such as `x^2*z`. A variable without a name is written `x3`, counting from 1.
    pub fn to_text(&self, names: &[impl AsRef<str>]) -> String {
        let factor = |(variable, exponent): (usize, u32)| {
            let name = names
                .get(variable)
                .map_or_else(|| format!("x{}", variable + 1), |n| n.as_ref().into());
            if exponent == 1 { name } else { format!("{name}^{exponent}") }
        };
        if self.0.is_empty() {
            "1".into()
        } else {
            self.powers().map(factor).gather::<Vec<_>>().join("*")
        }
    }

    /// From pairs (variable, exponent), by variable.
    pub(crate) fn from_powers(powers: impl Iterator<Item = (usize, u32)>) -> Self {
        let mut monomial = Self::one();
        for (variable, exponent) in powers.filter(|power| power.1 > 0) {
            monomial.0.push((variable as u32, exponent));
        }
        monomial
    }

    pub(crate) fn with_exponent(&self, variable: usize, exponent: u32) -> Self {
        let mut changed = self.clone();
        changed.set_exponent(variable, exponent);
        changed
    }

    pub(crate) fn times_variable(&self, variable: usize) -> Self {
        self.with_exponent(variable, self.exponent(variable) + 1)
    }

    /// Each variable of the monomial, with the quotient by it.
    pub(crate) fn divisors(&self) -> impl DoubleEndedIterator<Item = (usize, Self)> {
        self.powers()
            .map(|(variable, exponent)| (variable, self.with_exponent(variable, exponent - 1)))
    }

    fn set_exponent(&mut self, variable: usize, exponent: u32) {
        match self.0.binary_search_by_key(&(variable as u32), |power| power.0) {
            Ok(at) if exponent == 0 => drop(self.0.remove(at)),
            Ok(at) => self.0.as_mut_slice()[at].1 = exponent,
            Err(_) if exponent == 0 => {}
            Err(at) => self.0.insert(at, (variable as u32, exponent)),
        }
    }
}

// These work on whole slices, which is faster than the forms that `SmallVec` gives.
impl Clone for Monomial {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl PartialEq for Monomial {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.as_slice() == other.0.as_slice()
    }
}

impl Hash for Monomial {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_slice().hash(state);
    }
}

impl Ord for Monomial {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |(variable, exponent): (u32, u32)| (variable, Reverse(exponent));
        let (ours, theirs, by_degree) =
            (self.0.as_slice(), other.0.as_slice(), self.degree().cmp(&other.degree()));
        if by_degree.is_ne() {
            return by_degree;
        }
        // Of equal degree, neither list of powers is a proper start of the other.
        for i in 0..ours.len().min(theirs.len()) {
            if ours[i] != theirs[i] {
                return key(ours[i]).cmp(&key(theirs[i]));
            }
        }
        Ordering::Equal
    }
}

impl PartialOrd for Monomial {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// From pairs (variable, exponent); a repeated variable keeps its last exponent.
impl From<Vec<(u32, u32)>> for Monomial {
    fn from(powers: Vec<(u32, u32)>) -> Self {
        let mut order: Vec<(usize, usize)> =
            (0..powers.len()).map(|i| (powers[i].0 as usize, i)).gather();
        order.sort_unstable();
        let mut monomial = Self::one();
        for (variable, i) in order {
            monomial.set_exponent(variable, powers[i].1);
        }
        monomial
    }
}

impl From<Monomial> for Vec<(u32, u32)> {
    fn from(monomial: Monomial) -> Self {
        monomial.0.into_vec()
    }
}

impl Monomial {
    /// Its value where variable `k` is `at(k)`.
    pub(crate) fn value<'a, T: Scalar>(&self, at: impl Fn(usize) -> &'a T) -> T {
        let factors = self.powers().map(|(k, exponent)| power(at(k), exponent));
        factors.reduce(|product, factor| product * factor).unwrap_or_else(T::one)
    }
}
