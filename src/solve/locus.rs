//! The search for critical points or bifurcations, as roots of an auxiliary system.

use super::formulation::{Formulation, is_subdivided};
use super::query::{Query, require_real};
use super::solution::Findings;
use crate::Result;
use crate::kernel::{Locus, SingularityTest};

/// Up to this many variables, a determinant has at most six products. Beyond, a kernel vector makes the cheaper search.
const MOST_VARIABLES_OF_A_DETERMINANT: usize = 3;

impl Query<'_> {
    /// The roots of the locus of the query's system, in the query's box.
    pub fn locus(self, locus: Locus) -> Result<Findings> {
        let Query { system: input, sides, certifier, workers, .. } = self;
        require_real(input)?;
        let formulation = workers
            .run(|control| Formulation::of_locus(input, locus, certifier.tolerance, control))?;
        let sides = Locus::sides(sides.expect("a locus is sought in a box"), &formulation.system);
        Query { sides: Some(&sides), ..self }.run_on(&formulation)
    }

    /// The bifurcations of a system whose first variables are so many parameters, and the test that has found them.
    pub fn bifurcations(self, parameters: usize) -> Result<(Findings, SingularityTest)> {
        let by = |query: Query, test| {
            query.locus(Locus::Bifurcations { parameters, test }).map(|found| (found, test))
        };
        let n = self.system.variables().len() - parameters;
        // In an unbounded box, all complex roots may be sought. Each further variable would multiply their paths.
        let tracks_paths = !is_subdivided(self.system, self.sides);
        if n == 1 || (parameters == 1 && (n <= MOST_VARIABLES_OF_A_DETERMINANT || tracks_paths)) {
            return by(self, SingularityTest::Determinant);
        } else if parameters > 1 {
            return by(self, SingularityTest::KernelVector);
        }

        // A kernel of dimension two, as symmetric systems have, gives a circle of vectors. Only the determinant has an
        // isolated root there.
        let first = by(Query { ends_at_set: true, ..self }, SingularityTest::KernelVector)?;
        if first.0.notes.point_on_set.is_none() || first.0.is_stopped() {
            return Ok(first);
        }
        let workers = &self.workers.for_share_of_attempt(1);
        match self.workers.optional(by(Query { workers, ..self }, SingularityTest::Determinant))? {
            Some(second) if !second.0.is_stopped() => Ok(second),
            _ => by(self, SingularityTest::KernelVector),
        }
    }
}
