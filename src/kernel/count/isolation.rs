//! A proved root count, and what a report stores so that it can be proved again.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::kernel::Certificate;
use crate::runtime::Gather;
use crate::scalar::{Number, Rational};
use crate::system::Monomial;

/// The square input system has exactly [`count`](Self::count) complex roots, with multiplicity, in
/// the closed polydisc `|x_k − center_k| ≤ radii_k`, and all of them lie in that of the smallest radii.
/// With interval coefficients this holds for every system in them.
///
/// ```
/// use multizero::{Analyzer, System};
/// let system: System = "(x - 0.333333333333333)^2; y*(y - 1000)".parse()?;
/// let root = Analyzer::auto().isolate(true).certify(&system, &[0.333, 0.0])?;
/// let isolation = root.certificate().isolation().unwrap();
/// assert_eq!(isolation.count(), 2);
/// assert!((900.0..1000.0).contains(&isolation.radii()[1].to_f64()));
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Isolation {
    count: usize,
    center: Vec<Number>,
    polydiscs: Polydiscs,
    recipe: CountWitness<Number>,
}

/// The radii of the inner and of the outer polydisc, one for each variable.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polydiscs {
    pub inner: Vec<Rational>,
    pub outer: Vec<Rational>,
}

/// The witness of a count. `N` is [`Number`], or its text. Reports of the first release have `multiples` alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CountWitness<N> {
    /// The pairs (equation, variable) that are solved first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regular: Vec<(usize, usize)>,
    /// The degree at which series are truncated.
    pub order: Option<usize>,
    /// Base-2 logarithms of units for the variables. They only condition the arithmetic.
    pub units: Option<Vec<i32>>,
    pub basis: Option<Vec<Monomial>>,
    /// The pairs (monomial, equation) that the cofactors are made of.
    pub multiples: Vec<(Monomial, usize)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub splitting: Option<Splitting<N>>,
}

/// Points near which the remaining equations take these values. The coordinates are offsets from the centre, in the
/// variables that are not regular.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Splitting<N> {
    pub values: Vec<N>,
    pub points: Vec<Vec<N>>,
}

impl<N> CountWitness<N> {
    pub fn try_map<M>(&self, convert: &dyn Fn(&N) -> Result<M>) -> Result<CountWitness<M>> {
        let list = |values: &Vec<N>| values.iter().map(convert).gather::<Result<Vec<M>>>();
        let splitting = |Splitting { values, points }: &Splitting<N>| -> Result<_> {
            Ok(Splitting {
                values: list(values)?,
                points: points.iter().map(list).gather::<Result<_>>()?,
            })
        };
        Ok(CountWitness {
            regular: self.regular.clone(),
            order: self.order,
            units: self.units.clone(),
            basis: self.basis.clone(),
            multiples: self.multiples.clone(),
            splitting: self.splitting.as_ref().map(splitting).transpose()?,
        })
    }
}

impl Isolation {
    pub(super) fn new(
        of: &Certificate,
        polydiscs: Polydiscs,
        recipe: CountWitness<Number>,
    ) -> Self {
        Self { count: of.multiplicity(), center: of.point().to_vec(), polydiscs, recipe }
    }

    /// The number of roots.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The centre of the polydiscs: the point as it is reported.
    pub fn center(&self) -> &[Number] {
        &self.center
    }

    /// No other root lies within these radii, one for each variable.
    pub fn radii(&self) -> &[Rational] {
        &self.polydiscs.outer
    }

    /// The roots lie within these radii, one for each variable.
    pub fn smallest_radii(&self) -> &[Rational] {
        &self.polydiscs.inner
    }

    /// The roots lie within this radius; 0 if the centre is the root.
    /// With variables of very different sizes, it may be above the [largest](Self::largest_radius).
    pub fn smallest_radius(&self) -> &Rational {
        self.smallest_radii().iter().max().expect("a system has a variable")
    }

    /// No other root lies within this radius.
    pub fn largest_radius(&self) -> &Rational {
        self.radii().iter().min().expect("a system has a variable")
    }

    pub(crate) fn polydiscs(&self) -> &Polydiscs {
        &self.polydiscs
    }

    pub(crate) fn recipe(&self) -> &CountWitness<Number> {
        &self.recipe
    }
}

impl fmt::Display for Isolation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (smallest, largest) = (self.smallest_radius(), self.largest_radius());
        let roots = if self.count == 1 { "root" } else { "roots, with multiplicity," };
        write!(out, "The input system has exactly {} complex {roots} in ", self.count)?;
        if smallest > largest {
            return write!(
                out,
                "each closed polydisc between the stated radii around the reported point."
            );
        }
        let [smallest, largest] = [smallest, largest].map(Rational::to_exact_decimal);
        write!(
            out,
            "each closed polydisc of radius {smallest} to {largest} around the reported point."
        )
    }
}
