//! Whether a critical point is a minimum, a maximum or neither.

use std::fmt;

use super::arnold::ArnoldType;
use super::branches::weights;
use super::centered::{AT_ROOTS, centered_degree};
use super::classified::unless_unclassified;
use super::{Degree, at_point, at_root};
use crate::kernel::{Certificate, Claim, ProofRoute};
use crate::runtime::Gather;
use crate::scalar::Number;
use crate::search::Request;
use crate::system::{Polynomial, System, determinant};
use crate::{Error, Result};

/// A real point at which the gradient of a function vanishes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CriticalPoint {
    /// The point, rounded.
    pub point: Vec<Number>,
    /// The function's value: exact, or a narrow interval. For a cluster, it holds the value at each real member.
    pub value: Option<Number>,
    /// How the function behaves nearby.
    pub kind: Option<CriticalKind>,
    /// The Milnor number, which is 1 unless the Hessian is singular.
    pub milnor: Option<usize>,
    /// The name of the singularity; `None` unless it is a simple one.
    pub arnold_type: Option<ArnoldType>,
    /// Whether it is proved that there is such a point, with all that is stated here. If not, it is a numerical finding.
    pub is_proved: bool,
    /// Why a field is `None` although it applies to this point.
    pub undecided: Option<String>,
}

/// The kind of a [`CriticalPoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CriticalKind {
    /// A strict local minimum.
    Minimum,
    /// A strict local maximum.
    Maximum,
    /// Neither: the function has higher and lower values arbitrarily near.
    Saddle,
}

impl fmt::Display for CriticalKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Minimum => "minimum",
            Self::Maximum => "maximum",
            Self::Saddle => "saddle",
        })
    }
}

impl CriticalPoint {
    /// All that is known without further work, from a root of the gradient.
    pub(super) fn at_once(root: &Certificate) -> Self {
        let is_analytic = root.route() != ProofRoute::BranchPoint;
        Self {
            point: root.point().to_vec(),
            value: None,
            kind: None,
            milnor: is_analytic.then(|| root.multiplicity()),
            arnold_type: ArnoldType::of_gradient(&root.hilbert()).filter(|_| is_analytic),
            is_proved: root.claim() == Claim::Exact && root.is_real(),
            undecided: None,
        }
    }

    pub(super) fn classified(
        request: Request,
        function: &System,
        root: &Certificate,
    ) -> Result<Self> {
        let mut found = Self::at_once(root);
        let mut classify = || {
            found.value = Some(root.critical_value(function)?);
            let (kind, is_proved) = kind_of(request, root)?;
            (found.kind, found.is_proved) = (Some(kind), found.is_proved && is_proved);
            Ok(())
        };
        found.undecided = unless_unclassified(classify())?.err();
        Ok(found)
    }
}

/// The kind, and whether the steps to it were exact. The cheaper tests come first.
fn kind_of(request: Request, root: &Certificate) -> Result<(CriticalKind, bool)> {
    let (n, corank) = (root.point().len(), root.hilbert().get(1).copied().unwrap_or(0));
    let [positive, negative] = root.least_inertia()?;
    // The gradient has the degree ±1 at an extremum, and a degree has the parity of the multiplicity.
    if (positive > 0 && negative > 0) || root.multiplicity().is_multiple_of(2) {
        return Ok((CriticalKind::Saddle, true));
    } else if positive + negative + corank != n {
        return Err(Error::undecided("the sign of an eigenvalue of the Hessian is in doubt"));
    } else if corank == 0 {
        return Ok((
            if negative == 0 { CriticalKind::Minimum } else { CriticalKind::Maximum },
            true,
        ));
    }

    let control = &request.control.for_attempt();
    let Degree { degree, site, .. } =
        at_root(Request { control, ..request }, root, &|request, given| {
            at_point(AT_ROOTS, request, given)
        })?;
    let mut may_be_minimum = negative == 0 && degree == 1;
    let mut may_be_maximum = positive == 0 && degree == if n.is_multiple_of(2) { 1 } else { -1 };
    let mut is_proved = site.is_proved();

    // At corank 1 the function is ±xᵏ beside its squares, and the degree has given that sign.
    if corank > 1 && (may_be_minimum || may_be_maximum) {
        let arcs = Arcs::of_tangency(request, root)?;
        may_be_minimum &= arcs.falling == 0;
        may_be_maximum &= arcs.rising == 0;
        is_proved &= arcs.is_proved;
    }
    match (may_be_minimum, may_be_maximum) {
        (true, true) => Err(Error::undecided("the counts of arcs at the point do not agree")),
        (true, false) => Ok((CriticalKind::Minimum, is_proved)),
        (false, true) => Ok((CriticalKind::Maximum, is_proved)),
        (false, false) => Ok((CriticalKind::Saddle, is_proved)),
    }
}

/// The arcs on which the level sets of the function g touch the ellipsoids around its critical point ζ, in directions in
/// which the Hessian vanishes.
///
/// They are the half-branches at (ζ, 0) of the curve ∇g = λW(x − ζ), for a positive diagonal W. On each, g rises if λ > 0
/// and falls if λ < 0. The extrema of g on small ellipsoids lie on this curve, so it misses no fall and no rise.
struct Arcs {
    rising: usize,
    falling: usize,
    is_proved: bool,
}

impl Arcs {
    fn of_tangency(request: Request, root: &Certificate) -> Result<Self> {
        for weight in weights() {
            match Self::with_weights(request, root, &|k| weight(k as i64)) {
                Err(Error::NotIsolated { .. } | Error::Rejected(_)) => {}
                arcs => return arcs,
            }
        }
        Err(Error::undecided("no ellipsoid touches the level sets along curves only"))
    }

    /// With D the determinant of the curve's derivatives by x, the degree of (curve, λD) is half the number of
    /// half-branches. That of (curve, D) is half the excess of those with λ > 0.
    fn with_weights(
        request: Request,
        root: &Certificate,
        weight: &dyn Fn(usize) -> Number,
    ) -> Result<Self> {
        let gradient = root.system();
        let multiplier = Polynomial::variable(gradient.variables().len());
        let weighted = |k: usize| &multiplier * &Polynomial::constant(weight(k));
        let mut rows = gradient.gradients()?;
        for (k, row) in rows.iter_mut().enumerate() {
            match row.binary_search_by_key(&k, |entry| entry.0) {
                Ok(at) => row[at].1 -= weighted(k),
                Err(at) => row.insert(at, (k, -weighted(k))),
            }
        }
        let determinant = determinant(&rows, request.control)?;
        let degree_with = |last: Polynomial| {
            let equations = |center: &[Polynomial]| {
                let equation = |(k, slope): (usize, &Polynomial)| {
                    slope - &(weighted(k) * (Polynomial::variable(k) - center[k].clone()))
                };
                gradient.formulas().iter().enumerate().map(equation).chain([last.clone()]).gather()
            };
            centered_degree(request, root, 1, &equations)
        };
        let (excess, all) =
            (degree_with(determinant.clone())?, degree_with(&multiplier * &determinant)?);

        if all.is_proved != excess.is_proved {
            return Err(Error::undecided("exact arithmetic has reached its limit"));
        }

        // The line x = ζ is one half-branch on each side, and no arc.
        let arcs = |side: i64| {
            usize::try_from(all.degree.abs() + side * excess.degree * all.degree.signum() - 1)
        };
        match (arcs(1), arcs(-1)) {
            (Ok(rising), Ok(falling)) => Ok(Self { rising, falling, is_proved: all.is_proved }),
            _ => Err(Error::undecided("the counts of arcs at the point do not agree")),
        }
    }
}
