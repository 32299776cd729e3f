//! The dual space of a root, and the local ring that it is dual to.

mod baselines;
mod bounds;
mod breadth_one;
mod exact;
mod layer;
mod modular;
mod pair;
mod rank;
mod rebase;
mod run;
mod sketch;

pub(crate) use bounds::{least_multiplicity, outgrown};
pub(crate) use exact::{ExactRoot, ExactRoots, PartialBasis};
pub(crate) use pair::{CLEAR_PIVOT, integrate, integrate_with, least_pivot};
pub(crate) use rank::Pivoting;
pub(crate) use rebase::{closed_under_division, in_monomial_order};
pub(crate) use run::{Dual, Plan, Ranks, Reach};
pub(crate) use sketch::rows_of_sketch;

use crate::linalg::Dense;
use crate::runtime::Control;
use crate::scalar::Scalar;
use crate::system::Germ;

/// A way to compute the dual space. All give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Integration with a primal basis kept beside the dual one, so that only new elements are
    /// sought (Mantzaflaris and Mourrain, 2011). It has the smallest matrices.
    #[default]
    Pair,
    /// Plain integration (Mourrain, 1997).
    Integration,
    /// Macaulay's dialytic matrices.
    Macaulay,
}

impl Method {
    /// The dual space, with singular values up to `threshold` taken for zero.
    pub(crate) fn run<T: Scalar>(
        self,
        backend: Dense<T>,
        germ: &Germ<T>,
        threshold: f64,
        reach: Reach,
        control: &Control,
    ) -> crate::Result<Dual<T>> {
        let build = match self {
            Self::Pair => {
                return integrate(backend, germ, Ranks::Below(threshold), reach, control);
            }
            Self::Integration => baselines::integration_conditions,
            Self::Macaulay => baselines::macaulay_conditions,
        };
        baselines::from_kernels(backend, build, germ, threshold, reach, control)
    }
}
