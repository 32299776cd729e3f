//! One run of integration, whose bound on the multiplicity is raised as long as its dual space is plausible.

use log::debug;

use super::candidates::{CandidateSearch, Round};
use super::solver::Solver;
use crate::deflate::SLOW;
use crate::local::{Dual, Pivoting, Ranks, Reach, integrate_with, least_multiplicity, outgrown};
use crate::runtime::Control;
use crate::scalar::{Precision, distance, max_magnitude};
use crate::search::components::GrowingRoot;
use crate::search::request::Request;
use crate::search::scaling::Scalings;
use crate::search::thresholds::{
    FAILED_RUNS, GAP, GROWTH, LARGE_ERROR_POWER, PARTS_FOR_QUICK_RUN, PATIENCE, SMALL, WIDE_GAP,
};
use crate::{Error, Result, unless_undecided};

impl<T: Precision> CandidateSearch<'_, T> {
    /// The dual space at this rank threshold, which is raised if the space is large. Before that expensive run, the
    /// last of the small candidates in `waiting`, which has the highest threshold, is tried.
    #[inline(never)]
    pub(super) fn candidate(
        &mut self,
        round: &Round<T>,
        threshold: &mut f64,
        waiting: &mut Vec<Dual<T>>,
    ) -> Result<Option<Dual<T>>> {
        let Solver { scaled, control, .. } = *self.solver;
        let ceiling = Reach::isolated(scaled.system, control).multiplicity;
        let (mut bound, mut is_brief) = (SMALL.min(ceiling), SMALL < ceiling);
        loop {
            // Once the bound is raised a second time, the root is most likely not isolated, so the work is limited. For
            // a system that is not polynomial it always is, since there is no Bézout bound.
            let is_bounded = bound <= GROWTH * SMALL && scaled.system.is_polynomial();
            let budget = if is_bounded { control } else { &control.for_attempt() };
            let reach =
                Reach { is_brief: std::mem::take(&mut is_brief), ..Reach::multiplicity(bound) };
            let dual = match self.run_within(round, *threshold, reach, budget) {
                Err(Error::Limit(reason))
                    if !scaled.system.is_polynomial() && control.check_time().is_ok() =>
                {
                    self.state.note_end_of_series(self.solver.arithmetic().bits(), &reason);
                    self.findings.needs_more_precision = true;
                    return Ok(None);
                }
                dual => dual?,
            };
            self.failed_runs += usize::from(bound > SMALL && !is_clear(round, dual.as_ref()));
            let Some(dual) = dual else { return Ok(None) };
            if let Some(highest) = waiting.pop_if(|_| !dual.is_complete && self.tolerated == 0.0) {
                self.attempt(round, &highest, PATIENCE)?;
            }
            if !self.deserves_higher_bound(round, &dual, bound)? {
                return Ok(Some(dual));
            }
            // The run stopped for lack of Taylor coefficients while still small, so the bound and the threshold stay.
            if dual.is_cut_short {
                self.try_slices(round.point, &dual, bound)?;
                continue;
            }
            let least = least_multiplicity(round.germ.first(), *threshold, &dual.hilbert());
            let next_bound = ceiling.min(GROWTH * bound);
            let errors =
                dual.smallest_kept().min(1.0) * self.solver.epsilon().powf(LARGE_ERROR_POWER);
            let next_threshold = threshold.max(errors);
            if bound == SMALL
                && least <= next_bound
                && !has_levelled(&dual.hilbert())
                && let Some(whole) = self.quick_run(round, next_threshold, next_bound)?
            {
                self.failed_runs += usize::from(!is_clear(round, Some(&whole)));
                *threshold = next_threshold;
                return Ok(Some(whole));
            }
            self.try_slices(round.point, &dual, bound)?;
            if least > ceiling {
                debug!("the multiplicity is at least {least}, above the bound of {ceiling}");
                self.state.note_bound_exceeded(
                    self.solver.arithmetic().bits(),
                    outgrown(scaled.system, least, control),
                )?;
                self.findings.needs_more_precision = true;
                return Ok(Some(dual));
            }
            if bound > SMALL && self.state.has_component() {
                return Ok(Some(dual));
            }
            (bound, *threshold) = (next_bound, next_threshold);
        }
    }

    fn run_within(
        &self,
        round: &Round<T>,
        threshold: f64,
        reach: Reach,
        control: &Control,
    ) -> Result<Option<Dual<T>>> {
        let pivoting = if self.failed_runs > 0 { Pivoting::STABLE } else { Pivoting::SPARSE };
        let (backend, ranks) = (self.solver.backend, Ranks::Below(threshold));
        unless_undecided(integrate_with(backend, pivoting, &round.germ, ranks, reach, control))
    }

    /// The dual space, if it is complete within a small budget. That saves the search for a set of roots.
    fn quick_run(&self, round: &Round<T>, threshold: f64, bound: usize) -> Result<Option<Dual<T>>> {
        let run = |control: &Control| {
            self.run_within(
                round,
                threshold,
                Reach::brief(bound),
                &control.for_share_of_attempt(PARTS_FOR_QUICK_RUN),
            )
        };
        Ok(self.solver.control.attempt(run)?.flatten().filter(|dual| dual.is_complete))
    }

    #[inline(never)]
    fn deserves_higher_bound(
        &mut self,
        round: &Round<T>,
        partial: &Dual<T>,
        bound: usize,
    ) -> Result<bool> {
        let has_outgrown =
            partial.is_cut_short || (!partial.is_complete && partial.table.multiplicity() > bound);
        let is_wanted = self.may_grow
            && self.state.may_still_grow(self.solver.arithmetic().bits())
            && self.findings.nearest().is_none()
            && self.failed_runs < FAILED_RUNS;
        Ok(has_outgrown
            && is_wanted
            && round.has_gap(partial)
            && !self.has_decayed(round.point)?
            && self.is_plausible(round, partial)?)
    }

    /// Whether an equation's Taylor coefficients are all far smaller here than at the start. Newton's method follows a
    /// function such as `exp(-x)` until they all count as zero.
    fn has_decayed(&mut self, point: &[T]) -> Result<bool> {
        let scaled = self.solver.scaled;
        if scaled.system.is_polynomial() || distance(point, &scaled.start) <= 1.0 {
            return Ok(false);
        }
        let point = &scaled.original(point)?;
        let scalings = Scalings::new(Request { point, ..self.state.request });
        let Ok((there, _)) =
            scalings.and_then(|scalings| scalings.completed(scaled.units.variables.clone()))
        else {
            return Ok(false);
        };
        let has_decayed = (scaled.units.equations.iter().zip(there.equations))
            .any(|(start, there)| f64::from(start - there) > WIDE_GAP.log2());
        self.findings.has_decayed |= has_decayed;
        Ok(has_decayed)
    }

    /// Tests an incomplete dual space by refining the point with it. The low orders often determine the point, and a
    /// restart from there widens the gaps of the expensive high orders.
    #[inline(never)]
    fn is_plausible(&mut self, round: &Round<T>, partial: &Dual<T>) -> Result<bool> {
        let before = max_magnitude(partial.defects.iter().flatten());
        if before <= WIDE_GAP * round.noise {
            return Ok(true);
        }
        let Some(refined) = self.refine(round.point, &partial.plan, PATIENCE)? else {
            return Ok(false);
        };
        let after = unless_undecided(self.solver.defects(&refined.point, &partial.plan))?;
        let after = after.map_or(f64::INFINITY, |defects| max_magnitude(defects.iter().flatten()));
        debug!(
            "candidate {:?} is still growing; its defects go from {before:.1e} to {after:.1e}",
            partial.hilbert()
        );
        if refined.is_sharp(self.solver.epsilon()) && GAP * after <= before && !round.is_last {
            self.restart = Some((0.0, refined));
            return Ok(false);
        }
        // Defects that refinement cannot lower are not due to the point's error, so the threshold is too high.
        Ok(before <= self.tolerated.max(round.noise.sqrt()) || after <= SLOW * before)
    }

    /// Ends the search if the point lies on a curve or a larger set of roots. This is tested once for each bound on the
    /// multiplicity that a dual space has outgrown.
    pub(super) fn try_slices(
        &mut self,
        point: &[T],
        partial: &Dual<T>,
        bound: usize,
    ) -> Result<()> {
        let (scaled, free) = (self.solver.scaled, partial.table.staircase.free());
        if free.is_empty() || bound <= self.sliced_bound || self.has_decayed(point)? {
            return Ok(());
        }
        self.sliced_bound = bound;
        let growing =
            GrowingRoot { point: scaled.original(point)?, units: &scaled.units.variables, free };
        self.state.look_for_component(&growing)
    }
}

fn is_clear<T: Precision>(round: &Round<T>, dual: Option<&Dual<T>>) -> bool {
    dual.is_some_and(|dual| dual.is_complete && round.has_gap(dual))
}

/// Whether the last three values of the Hilbert function are equal. On a curve it soon becomes constant.
fn has_levelled(hilbert: &[usize]) -> bool {
    matches!(hilbert, [.., a, b, c] if a == b && b == c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_constant_tail_suggests_a_curve() {
        assert!(has_levelled(&[1, 3, 4, 4, 4]));
        assert!(!has_levelled(&[1, 6, 15, 15]) && !has_levelled(&[1, 1]));
    }
}
