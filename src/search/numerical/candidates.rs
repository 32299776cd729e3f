//! The search near a rough point, in one precision and one choice of units.
//!
//! Raising the rank threshold past one singular value after another gives a short list of
//! candidate structures. Each is refined, and is accepted only if it is confirmed at the refined point. If none is, the
//! search starts again from the best point that a refinement reached.

use log::debug;

use super::confirm::{CandidateTest, Verdict, is_any_kept_below, is_steady};
use super::findings::{Findings, Found};
use super::refine::Refined;
use super::solver::Solver;
use super::state::SearchState;
use crate::deflate::SLOW;
use crate::linalg::Elimination;
use crate::local::{Dual, Plan, Ranks, Reach, least_pivot};
use crate::runtime::Gather;
use crate::scalar::{Precision, add_multiple, difference, distance, max_magnitude};
use crate::search::thresholds::{
    FAR, GAP, LARGE_ERROR_POWER, LARGEST_TOLERANCE, LAST_PATIENCE, NARROW_GAP, NEAR, PATIENCE,
    PROBES, ROUNDINGS, ROUNDS, SMALL, THRESHOLD_STEPS, WIDE_GAP,
};
use crate::system::Germ;
use crate::{Result, unless_undecided};

pub(super) struct CandidateSearch<'a, T> {
    pub solver: &'a Solver<'a, T>,
    pub state: &'a SearchState<'a>,
    /// How far each coordinate may move from the rough point.
    reach: Vec<f64>,
    /// The change of the Taylor coefficients that tolerance and intervals allow.
    pub tolerated: f64,
    pub findings: Findings<T>,
    /// The residual and the best point that a refinement has reached in this round.
    pub restart: Option<(f64, Refined<T>)>,
    /// The steps that led to this round's point; none while that is the rough one.
    steps: Vec<f64>,
    /// Whether large dual spaces and sets of roots are looked for.
    pub may_grow: bool,
    pub failed_runs: usize,
    pub sliced_bound: usize,
}

/// The point of one round.
pub(super) struct Round<'a, T> {
    pub point: &'a [T],
    pub germ: Germ<'a, T>,
    residual: f64,
    pub noise: f64,
    pub is_last: bool,
    /// The least ratio of kept to dropped values that makes a candidate worth refining.
    least_gap: f64,
}

impl<'a, T: Precision> CandidateSearch<'a, T> {
    #[inline(never)]
    pub fn new(
        solver: &'a Solver<'a, T>,
        state: &'a SearchState<'a>,
        reach: Vec<f64>,
        may_grow: bool,
    ) -> Self {
        let (tolerance, scaled) = (state.request.tolerance.unwrap_or(0.0), solver.scaled);
        let tolerated = if state.request.is_loose() { scaled.tolerated(tolerance) } else { 0.0 };
        let (findings, steps) =
            (Findings::new(scaled.arithmetic, &scaled.start, tolerated > 0.0), Vec::new());
        Self {
            solver,
            state,
            reach,
            tolerated,
            findings,
            restart: None,
            steps,
            may_grow: may_grow && tolerated <= LARGEST_TOLERANCE,
            failed_runs: 0,
            sliced_bound: 0,
        }
    }

    /// Searches from the rough point.
    #[inline(never)]
    pub fn run(&mut self) -> Result<()> {
        let point = self.rounds(self.solver.scaled.start.clone())?;
        if self.state.is_slice() && self.findings.nearest().is_none() {
            return self.run_from_square_part();
        }
        if !self.may_grow || !self.findings.is_in_doubt() {
            return Ok(());
        }
        // On a curve, growing errors can end every run while its dual space is still small, so test
        // for a curve here too.
        let threshold = Ranks::Below(self.solver.epsilon().powf(LARGE_ERROR_POWER));
        let first_order =
            unless_undecided(self.solver.integrate(&point, threshold, Reach::multiplicity(1)))?;
        first_order.map_or(Ok(()), |partial| self.try_slices(&point, &partial, 1))
    }

    /// With more equations than variables, least squares can stall where there is no root. Newton's method on a square
    /// subsystem cannot, and every root of the system is one of the subsystem. If it finds a root that fails the other
    /// equations, it starts again from far out on either side of that root.
    #[inline(never)]
    fn run_from_square_part(&mut self) -> Result<()> {
        let start = &self.solver.scaled.start;
        let Some(first) = self.root_of_square_part(start)? else { return Ok(()) };
        self.rounds(first.clone())?;
        for share in [FAR, -FAR] {
            let mut outside = first.clone();
            add_multiple(&mut outside, &T::from_f64(share), &difference(start, &first));
            if self.findings.nearest().is_none()
                && let Some(other) = self.root_of_square_part(&outside)?
                && FAR * distance(&other, &first) > distance(start, &first)
            {
                self.rounds(other)?;
            }
        }
        Ok(())
    }

    fn root_of_square_part(&self, point: &[T]) -> Result<Option<Vec<T>>> {
        let (jacobian, n) = (self.solver.scaled.taylor(point).jacobian(), point.len());
        let plan = Plan::simple(Elimination::complete(&jacobian, n, 0.0, n).pivots().gather());
        Ok(self.refine(point, &plan, LAST_PATIENCE)?.map(|end| end.point))
    }

    /// Looks for a root that is nearer than the one found: halfway to it, and as far the other way.
    #[inline(never)]
    pub fn probe(&mut self) -> Result<()> {
        let Some(found) = self.findings.nearest().filter(|found| !found.is_alone) else {
            return Ok(());
        };
        let (start, root) = (&self.solver.scaled.start, found.refined.point.clone());
        for share in PROBES {
            let mut probe = start.clone();
            add_multiple(&mut probe, &T::from_f64(share), &difference(&root, start));
            let Some(end) = self.plain_newton(&probe)? else { continue };
            if self.findings.may_be_nearer(&end.point) {
                self.steps = end.steps;
                self.rounds(end.point)?;
            }
        }
        Ok(())
    }

    /// Runs rounds, each from the best point of the one before. Returns the last point.
    #[inline(never)]
    fn rounds(&mut self, mut point: Vec<T>) -> Result<Vec<T>> {
        let mut is_sharp = false;
        for round in 1..=ROUNDS {
            point = self.prepared(point)?;
            self.round(&point, round == ROUNDS, is_sharp)?;
            let Some((_, refined)) =
                self.restart.take().filter(|best| self.findings.may_be_nearer(&best.1.point))
            else {
                return Ok(point);
            };
            (is_sharp, point) = (refined.is_sharp(self.solver.epsilon()), refined.point);
            self.steps.extend(refined.steps);
        }
        // The rounds are used up while the residual still decreases.
        self.findings.needs_more_precision = true;
        Ok(point)
    }

    /// The starting point of a round, with the regular equations solved. If double-double has failed, plain Newton
    /// iteration also moves it towards the root, which costs little compared with integration and widens every gap.
    #[inline(never)]
    fn prepared(&mut self, point: Vec<T>) -> Result<Vec<T>> {
        let projected = unless_undecided(self.solver.projected(&point))?.flatten();
        let point = projected.filter(|point| self.is_near(point)).unwrap_or(point);
        let iterated =
            if self.state.highest_threshold() < 1.0 { self.plain_newton(&point)? } else { None };
        let Some(end) = iterated.filter(|end| self.residual(&end.point) < self.residual(&point))
        else {
            return Ok(point);
        };
        self.steps.extend(end.steps);
        Ok(end.point)
    }

    /// Plain Newton iteration, which converges linearly at a multiple root.
    fn plain_newton(&self, point: &[T]) -> Result<Option<Refined<T>>> {
        self.refine(point, &self.solver.simple_plan(point)?, LAST_PATIENCE)
    }

    #[inline(never)]
    fn round(&mut self, point: &[T], is_last: bool, is_sharp: bool) -> Result<()> {
        let Some(germ) = unless_undecided(self.solver.scaled.germ(point, 1))? else {
            return Ok(());
        };
        let noise = max_magnitude(&self.solver.scaled.noise(point, 1));
        // Require a wide gap at a well-refined point, which should show one, and on a slice, where
        // only clear structures are needed.
        let least_gap = if is_sharp || self.state.is_slice() { GAP } else { NARROW_GAP };
        let round = Round {
            point,
            residual: max_magnitude(&germ.first().values()),
            germ,
            noise,
            is_last,
            least_gap,
        };
        self.findings.needs_more_precision |= round.residual <= ROUNDINGS * noise;
        let candidates = self.sweep(&round)?;
        self.attempt_each(&round, &candidates)
    }

    /// Tries the highest threshold first: where errors allow several structures, its structure is the answer.
    #[inline(never)]
    fn attempt_each(&mut self, round: &Round<T>, candidates: &[Dual<T>]) -> Result<()> {
        for candidate in candidates.iter().rev() {
            let is_last_candidate =
                candidate.table.multiplicity() == 1 && self.findings.nearest().is_none();
            self.attempt(
                round,
                candidate,
                if is_last_candidate { LAST_PATIENCE } else { PATIENCE },
            )?;
            if self.is_over(round) {
                break;
            }
        }
        Ok(())
    }

    /// Raises the rank threshold step by step, and at once refines each candidate that meets Smale's criterion. Returns
    /// the other candidates, unless the round is over.
    #[inline(never)]
    fn sweep(&mut self, round: &Round<T>) -> Result<Vec<Dual<T>>> {
        let (mut threshold, mut waiting) =
            (ROUNDINGS * round.noise.max(self.solver.epsilon()), Vec::new());
        let mut last = Vec::new();
        while threshold < self.state.highest_threshold() {
            if !waiting.is_empty() && round.has_wide_kernel(threshold) {
                self.attempt_each(round, &std::mem::take(&mut waiting))?;
                if self.findings.nearest().is_some() || self.is_over(round) {
                    break;
                }
            }
            let candidate = self.candidate(round, &mut threshold, &mut waiting)?;
            threshold = next_threshold(threshold, candidate.as_ref().map(Dual::smallest_kept));
            match candidate.filter(|candidate| self.is_worth_refining(round, candidate)) {
                Some(candidate)
                    if self.tolerated == 0.0 && round.meets_smale_criterion(&candidate) =>
                {
                    self.attempt(round, &candidate, PATIENCE)?
                }
                Some(candidate) if std::mem::replace(&mut last, candidate.hilbert()) != last => {
                    waiting.push(candidate)
                }
                _ => {}
            }
            if self.is_over(round) {
                return Ok(Vec::new());
            }
        }
        Ok(waiting)
    }

    fn is_worth_refining(&self, round: &Round<T>, candidate: &Dual<T>) -> bool {
        let has_gap = !is_any_kept_below(candidate, round.least_gap, 0.0);
        candidate.is_complete
            && (has_gap || candidate.table.multiplicity() == 1 || self.tolerated > 0.0)
    }

    fn is_over(&self, round: &Round<T>) -> bool {
        let has_sharp_restart =
            self.restart.as_ref().is_some_and(|best| best.1.is_sharp(self.solver.epsilon()));
        self.findings.is_settled()
            || (has_sharp_restart && self.findings.nearest().is_none() && !round.is_last)
    }

    pub(super) fn refine(
        &self,
        point: &[T],
        plan: &Plan,
        patience: usize,
    ) -> Result<Option<Refined<T>>> {
        self.solver.refine(point, plan, patience, &|point| self.is_near(point))
    }

    fn is_near(&self, point: &[T]) -> bool {
        let offsets = difference(point, &self.solver.scaled.start);
        offsets.iter().zip(&self.reach).all(|(offset, &reach)| offset.magnitude() <= reach)
    }

    fn residual(&self, point: &[T]) -> f64 {
        max_magnitude(&self.solver.scaled.taylor(point).values())
    }

    /// Refines one candidate, and records what comes of it.
    #[inline(never)]
    pub(super) fn attempt(
        &mut self,
        round: &Round<T>,
        candidate: &Dual<T>,
        patience: usize,
    ) -> Result<()> {
        let Some(refined) = self.refine(round.point, &candidate.plan, patience)? else {
            debug!(
                "candidate {:?} is rejected: refinement breaks down or leaves the neighbourhood",
                candidate.hilbert()
            );
            return Ok(());
        };
        let Some((verdict, dual)) = unless_undecided(self.judged(&refined, candidate))? else {
            debug!(
                "candidate {:?} is rejected: a pivot vanishes at the refined point",
                candidate.hilbert()
            );
            return Ok(());
        };
        let is_steady = self.steps.is_empty() && is_steady(&dual.orders, &candidate.orders);
        let steps = [&self.steps[..], &refined.steps].concat();
        if self
            .findings
            .record(verdict, Found::new(Refined { steps, ..refined.clone() }, dual, is_steady))
        {
            self.offer_restart(round, refined);
        }
        Ok(())
    }

    fn judged(&self, refined: &Refined<T>, candidate: &Dual<T>) -> Result<(Verdict, Dual<T>)> {
        let (point, error, tolerated) = (&refined.point, Some(refined.error), self.tolerated);
        let dual = self.solver.review(point, &candidate.plan)?;
        Ok((
            CandidateTest { solver: self.solver, point, dual: &dual, error, tolerated }
                .verdict()?,
            dual,
        ))
    }

    /// Keeps the refined point for a restart if it has the least residual so far, since the residual decreases towards
    /// every root, whatever its structure. Among residuals at the noise level, the smallest error wins.
    #[inline(never)]
    fn offer_restart(&mut self, round: &Round<T>, refined: Refined<T>) {
        let floor = ROUNDINGS * round.noise;
        let residual = self.residual(&refined.point).max(floor);
        let has_moved = distance(&refined.point, round.point) > ROUNDINGS * self.solver.epsilon();
        let is_converging = refined.steps.last() <= refined.steps.first();
        let is_better = residual < SLOW * round.residual || (residual == floor && is_converging);
        let is_best = self
            .restart
            .as_ref()
            .is_none_or(|best| (residual, refined.error) < (best.0, best.1.error));
        if has_moved && is_better && is_best {
            self.restart = Some((residual, refined));
        }
    }
}

impl<T: Precision> Round<'_, T> {
    pub fn has_gap(&self, dual: &Dual<T>) -> bool {
        dual.smallest_kept().min(1.0) >= GAP * dual.largest_dropped().max(self.residual)
    }

    /// Whether this threshold leaves more than [`SMALL`] columns of the Jacobian without a pivot. Their singular values
    /// take dense matrices, so the candidates of lower thresholds are tried first.
    fn has_wide_kernel(&self, threshold: f64) -> bool {
        let n = self.point.len();
        let rank = || {
            Elimination::complete(&self.germ.first().jacobian(), n, least_pivot(threshold), n)
                .rank()
        };
        n > SMALL && n - rank() > SMALL
    }

    /// Smale's criterion, roughly: the step, dropped/kept, is far shorter than the radius, kept, within which no rank
    /// changes. A structure that ends too early has kept² ≈ dropped.
    fn meets_smale_criterion(&self, candidate: &Dual<T>) -> bool {
        let kept = candidate.smallest_kept().min(1.0);
        NEAR * kept * kept
            >= candidate.largest_dropped().max(self.residual).max(ROUNDINGS * self.noise)
    }
}

/// The next rank threshold: just above the smallest singular value that was kept, if the run gave one.
fn next_threshold(threshold: f64, kept: Option<f64>) -> f64 {
    let [least, most] = THRESHOLD_STEPS;
    let passed = kept.unwrap_or(threshold).max(threshold);
    passed * if passed * WIDE_GAP < 1.0 { most } else { least }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thresholds_rise_past_the_value_kept_and_slowly_near_one() {
        assert_eq!(next_threshold(1e-12, Some(1e-9)), 8e-9);
        assert_eq!(next_threshold(1e-12, Some(0.25)), 0.375);
        assert!(next_threshold(1e-6, None) > 1e-6 && next_threshold(1e-6, Some(0.0)) > 1e-6);
    }
}
