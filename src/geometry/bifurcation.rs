//! What happens at a parameter value at which a root is multiple.

use std::fmt;

use super::centered::centered_degree;
use super::classified::unless_unclassified;
use crate::kernel::{Certificate, Claim, ProofRoute, SingularityTest};
use crate::runtime::Gather;
use crate::scalar::Number;
use crate::search::Request;
use crate::system::Polynomial;
use crate::{Error, Result};

/// A point of the box and the ranges at which a root is multiple.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bifurcation {
    /// The values of the parameters that have a range, rounded.
    pub parameter_values: Vec<Number>,
    /// The root, rounded.
    pub point: Vec<Number>,
    /// What happens there.
    pub kind: Option<BifurcationKind>,
    /// The multiplicity of the root at these values.
    pub multiplicity: Option<usize>,
    /// With one range, the number of real arcs of roots that leave the point: 2 at a fold, 4 where two branches cross, and
    /// 0 at an isolated point.
    pub half_branches: Option<usize>,
    /// Whether it is proved that there is such a point, with all that is stated here. If not, it is a numerical finding.
    pub is_proved: bool,
    /// Why a field is `None` although it applies to this point.
    pub undecided: Option<String>,
}

/// The kind of a [`Bifurcation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BifurcationKind {
    /// One smooth branch of roots has a tangent on which the parameter is constant. It turns back there if the
    /// multiplicity is even, as the usual 2 is.
    Fold,
    /// The curve of roots is singular, as at a pitchfork or a transcritical point.
    BranchPoint,
    /// With two ranges, a root of multiplicity 3 or more. Usually two curves of folds meet there.
    Cusp,
}

impl fmt::Display for BifurcationKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Fold => "fold",
            Self::BranchPoint => "branch point",
            Self::Cusp => "cusp",
        })
    }
}

/// A root of the equations of [`Locus::Bifurcations`](crate::kernel::Locus::Bifurcations).
#[derive(Clone, Copy)]
pub(crate) struct ExtendedRoot<'a> {
    pub root: &'a Certificate,
    /// How many of its coordinates are parameters, and how many then are the input's variables.
    pub parameters: usize,
    pub variables: usize,
    pub test: SingularityTest,
}

impl ExtendedRoot<'_> {
    /// Whether the root is simple, which makes it a fold of multiplicity 2 or a cusp of multiplicity 3.
    pub fn is_ordinary(self) -> bool {
        self.root.multiplicity() == 1 && self.root.route() != ProofRoute::BranchPoint
    }

    /// All that is known without further work.
    pub fn at_once(self) -> Bifurcation {
        let Self { root, parameters, variables, .. } = self;
        let (is_simple, has_one_range) = (self.is_ordinary(), parameters == 1);
        Bifurcation {
            parameter_values: root.point()[..parameters].to_vec(),
            point: root.point()[parameters..][..variables].to_vec(),
            kind: is_simple.then_some(if has_one_range {
                BifurcationKind::Fold
            } else {
                BifurcationKind::Cusp
            }),
            multiplicity: is_simple.then_some(parameters + 1),
            half_branches: (is_simple && has_one_range).then_some(2),
            is_proved: root.claim() == Claim::Exact && root.is_real(),
            undecided: None,
        }
    }

    pub fn classified(self, request: Request) -> Result<Bifurcation> {
        let mut found = self.at_once();
        found.undecided = unless_unclassified(self.classify_multiple(request, &mut found))?.err();
        Ok(found)
    }

    fn classify_multiple(self, request: Request, found: &mut Bifurcation) -> Result<()> {
        let Self { root, parameters, variables, .. } = self;
        let equations = root.system().formulas();
        let offset = |center: &[Polynomial], k: usize| Polynomial::variable(k) - center[k].clone();

        // The input's equations, with all coordinates held but its variables.
        let held = |center: &[Polynomial]| {
            let others = (0..parameters).chain(parameters + variables..center.len());
            equations[..variables].iter().cloned().chain(others.map(|k| offset(center, k))).gather()
        };
        let at_value = centered_degree(request, root, 0, &held)?;
        found.is_proved &= at_value.is_proved;
        // By the formula of Lê and Greuel, this is the Milnor number of the curve of roots.
        let milnor = (root.multiplicity() + 1).checked_sub(at_value.multiplicity);
        if at_value.multiplicity <= parameters || (parameters == 1 && milnor.is_none()) {
            return Err(Error::undecided("the multiplicities that are found here do not agree"));
        }
        found.multiplicity = Some(at_value.multiplicity);
        if parameters > 1 {
            found.kind = Some(BifurcationKind::Cusp);
            return Ok(());
        } else if milnor == Some(0) {
            (found.kind, found.half_branches) = (Some(BifurcationKind::Fold), Some(2));
            return Ok(());
        }
        found.kind = Some(BifurcationKind::BranchPoint);

        // The paper's count of branches, with (p − p₀)² as the distance. Its polar equation is (p − p₀)·det J.
        let determinant = self.determinant_equation()?;
        let polar = |center: &[Polynomial]| {
            let mut polar = equations.to_vec();
            polar[determinant] = &equations[determinant] * &offset(center, 0);
            polar
        };
        let meeting = centered_degree(request, root, 0, &polar)?;
        found.half_branches = Some(2 * meeting.degree.unsigned_abs() as usize);
        found.is_proved &= meeting.is_proved;
        Ok(())
    }

    /// The equation that is det J times a unit near the root, where the others describe the curve of roots.
    fn determinant_equation(self) -> Result<usize> {
        let row = match self.test {
            SingularityTest::Determinant => Some(0),
            // The other rows of Jv = 0 then fix the unit vector v.
            SingularityTest::KernelVector => self
                .root
                .dependent_equation(&(self.parameters..).take(self.variables).gather::<Vec<_>>())?,
        };
        Ok(self.variables
            + row.ok_or_else(|| Error::undecided("the rank of the Jacobian is in doubt"))?)
    }
}
