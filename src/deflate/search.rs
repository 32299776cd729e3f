//! The search for the structure near a rough point.
//!
//! Raising the rank threshold past one singular value after another gives a short list of
//! candidate structures. Each is refined, and stands only if it is confirmed at the refined
//! point. If none is, the search starts again from the best point that a refinement reached.

use super::confirm::{MARGIN, ROUNDINGS, Trial, Verdict, large_threshold};
use super::probe::has_roots_around;
use super::refine::{Refined, Refiner};
use crate::control::Control;
use crate::dual::{Dual, Pivoting, Ranks, Reach, Table, integrate, integrate_with, outgrown};
use crate::linalg::Dense;
use crate::poly::Scaled;
use crate::scalar::{Precision, max_magnitude};
use crate::{Error, Result};

/// A root counts as near within this share of each coordinate, or of its unit if that is larger.
const NEAR: f64 = 0.1;
/// A root that needs a larger relative change of the coefficients is not worth a mention.
const SLIGHT: f64 = 1e-3;
const ROUNDS: usize = 6;
/// A threshold that is too high makes the dual space explode. So a run stops at this
/// multiplicity, and is repeated with more room only if its gap is clear, until a few of those have failed.
const SMALL: usize = 48;
const FAILED_RUNS: usize = 4;

/// A confirmed structure, in scaled units.
pub(super) struct Found<T> {
    pub point: Vec<T>,
    pub dual: Dual<T>,
    pub steps: Vec<f64>,
    pub accuracy: f64,
}

pub(super) struct Search<'a, T> {
    scaled: &'a Scaled<'a, T>,
    control: &'a Control<'a>,
    start: Vec<T>,
    /// The tolerance on each scaled coordinate.
    point_tolerances: Vec<f64>,
    /// The change of the scaled Taylor coefficients that tolerance and intervals allow.
    tolerated: f64,
    /// The nearest root confirmed so far, if it is not so near that it ends the search.
    nearest: Option<(f64, Found<T>)>,
    /// The refinement that converged best without being confirmed.
    restart: Option<Refined<T>>,
    tried: Vec<Vec<usize>>,
    /// The least perturbation that a converged candidate needed, and its multiplicity.
    needed: Option<(f64, usize)>,
    made_headway: bool,
    failed_runs: usize,
    /// The first point at which the dual space outgrew a small run with a clear gap.
    large: Option<(Vec<T>, Table<T>)>,
}

/// What refinement shows about a structure that outgrew its run.
enum Partial<T> {
    FixesPoint(Refined<T>),
    Plausible,
    Spurious,
}

/// Whether cancellation has taken half the digits of the equations.
fn is_blurred<T: Precision>(noise: f64) -> bool {
    noise > T::EPSILON.sqrt()
}

fn on_a_component(multiplicity: usize) -> Error {
    let message = format!(
        "the root is not isolated: its dual space is still growing at dimension {multiplicity}, and the equations \
         vanish to working precision at other points near and far (a numerical finding)"
    );
    Error::NotIsolated { proved: false, message }
}

fn distance<T: Precision>(a: &[T], b: &[T]) -> f64 {
    max_magnitude(&a.iter().zip(b).map(|(a, b)| a.clone() - b.clone()).collect::<Vec<_>>())
}

impl<'a, T: Precision> Search<'a, T> {
    pub fn new(
        scaled: &'a Scaled<'a, T>,
        start: Vec<T>,
        tolerance: Option<f64>,
        control: &'a Control<'a>,
    ) -> Self {
        let is_loose = tolerance.is_some() || scaled.system.has_intervals();
        let tolerance = tolerance.unwrap_or(0.0);
        let tolerated = if is_loose { scaled.tolerated(&start, tolerance) } else { 0.0 };
        let point_tolerances = scaled.units.to_scaled(&vec![tolerance; start.len()]);
        Self {
            scaled,
            control,
            start,
            point_tolerances,
            tolerated,
            nearest: None,
            restart: None,
            tried: Vec::new(),
            needed: None,
            made_headway: false,
            failed_runs: 0,
            large: None,
        }
    }

    pub fn run(mut self, backend: Dense<T>) -> Result<Found<T>> {
        let (mut point, mut earlier_steps) = (self.start.clone(), Vec::new());
        for round in 1..=ROUNDS {
            let found = self.round(backend, &point, round == ROUNDS)?;
            if let Some(found) = found.or(self.nearest.take().map(|nearest| nearest.1)) {
                return Ok(Found { steps: [earlier_steps, found.steps].concat(), ..found });
            }
            let Some(refined) = self.restart.take() else { break };
            point = refined.point;
            earlier_steps.extend(refined.steps);
        }
        match self
            .large
            .take()
            .filter(|(point, table)| has_roots_around(backend, self.scaled, point, table))
        {
            Some((_, table)) => Err(on_a_component(table.multiplicity())),
            None => Err(self.failure()),
        }
    }

    fn round(&mut self, backend: Dense<T>, point: &[T], is_last: bool) -> Result<Option<Found<T>>> {
        let taylor = self.scaled.taylor(point);
        let (residual, noise) =
            (max_magnitude(&taylor.values()), max_magnitude(&self.scaled.noise(point)));
        let ceiling = Reach::isolated(self.scaled.system, self.control).multiplicity;
        let (mut threshold, mut cap) = (ROUNDINGS * noise, SMALL);
        let mut waiting: Vec<Dual<T>> = Vec::new();
        while threshold < 1.0 {
            let reach = Reach::multiplicity(std::mem::replace(&mut cap, SMALL).min(ceiling));
            // Past the second step the root is most likely not isolated, and gets the time of a proof.
            let control = if reach.multiplicity > 16 * SMALL {
                self.control.for_proof()
            } else {
                *self.control
            };
            let pivoting = if self.failed_runs > 0 { Pivoting::STABLE } else { Pivoting::SPARSE };
            let dual = match integrate_with(
                backend,
                pivoting,
                &taylor,
                Ranks::Below(threshold),
                reach,
                &control,
            ) {
                Err(Error::Undecided { .. }) => {
                    threshold = 4.0 * threshold.max(T::EPSILON);
                    continue;
                }
                dual => dual?,
            };
            let (kept, dropped) =
                (dual.smallest_kept().min(1.0), dual.largest_dropped().max(residual));
            self.failed_runs += usize::from(
                reach.multiplicity > SMALL
                    && (!dual.is_complete || kept < 20.0 * dual.largest_dropped()),
            );
            // A structure cut short has kept² ≈ dropped: the next singular value is small too.
            let is_cheap = dual.table.multiplicity() == 1 || dropped <= ROUNDINGS * noise;
            let is_convincing = kept * kept >= 10.0 * dropped.max(noise)
                || (kept >= 1e4 * dropped && (kept >= 1e-4 || is_cheap));
            if dual.is_complete && is_convincing && self.tolerated == 0.0 {
                if let Some(found) = self.attempt(backend, point, dual, 2)? {
                    return Ok(Some(found));
                }
                if !is_last
                    && self.nearest.is_none()
                    && self.restart.as_ref().is_some_and(Refined::is_sharp)
                {
                    return Ok(None);
                }
            } else if dual.is_complete {
                if kept >= 2.0 * dual.largest_dropped()
                    || dual.table.multiplicity() == 1
                    || self.tolerated > 0.0
                {
                    waiting.push(dual);
                }
            } else if reach.is_passed_by(&dual.table)
                && kept >= 20.0 * dropped
                && self.nearest.is_none()
            {
                // The low orders often fix the point, which sharpens the gaps of the costly ones.
                let is_plausible = match self.examine(backend, point, &dual, dropped, noise)? {
                    Partial::FixesPoint(refined) if !is_last => {
                        self.restart = Some(refined);
                        return Ok(None);
                    }
                    partial => !matches!(partial, Partial::Spurious),
                };
                if is_plausible && reach.multiplicity == ceiling {
                    waiting.push(dual);
                } else if is_plausible
                    && (is_convincing || kept >= 1e-3)
                    && self.failed_runs < FAILED_RUNS
                {
                    if reach.multiplicity > SMALL
                        && has_roots_around(backend, self.scaled, point, &dual.table)
                    {
                        return Err(on_a_component(dual.table.multiplicity()));
                    }
                    cap = 16 * reach.multiplicity;
                    // The high orders of a large structure carry errors far above rounding.
                    threshold = threshold.max(large_threshold::<T>().min(kept / 10.0));
                    self.large.get_or_insert((point.to_vec(), dual.table));
                    continue;
                }
            } else if threshold > 0.05 {
                break;
            }
            threshold =
                (kept * if kept < 1e-4 { 8.0 } else { 1.5 }).max(1.5 * threshold).max(T::EPSILON);
        }
        waiting.dedup_by_key(|dual| dual.hilbert());
        for dual in waiting.into_iter().rev() {
            // Newton's method may need long to pick one root of a cluster.
            let is_last_hope = dual.table.multiplicity() == 1
                && self.nearest.is_none()
                && (is_last || self.restart.is_none());
            if let Some(found) =
                self.attempt(backend, point, dual, if is_last_hope { 60 } else { 2 })?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn is_near(&self, point: &[T]) -> bool {
        let sides = self.start.iter().zip(&self.point_tolerances).zip(point);
        sides.into_iter().all(|((start, tolerance), x)| {
            (x.clone() - start.clone()).magnitude()
                <= (NEAR * start.magnitude().max(self.scaled.natural_unit)).max(4.0 * tolerance)
        })
    }

    /// Refines with a structure that is still growing, to see whether a large run is worth its cost.
    fn examine(
        &self,
        backend: Dense<T>,
        point: &[T],
        partial: &Dual<T>,
        dropped: f64,
        noise: f64,
    ) -> Result<Partial<T>> {
        let mut is_spurious = is_blurred::<T>(noise);
        if dropped > T::EPSILON.powf(0.75) {
            let refiner =
                Refiner { scaled: self.scaled, plan: &partial.plan, control: self.control };
            let refined = refiner.run(backend, point, 1, |x| self.is_near(x))?;
            let size = |defects: &[Vec<T>]| max_magnitude(defects.iter().flatten());
            let share_left =
                match refined.error.is_finite().then(|| refiner.defects(backend, &refined.point)) {
                    Some(Err(Error::Undecided { .. })) | None => f64::INFINITY,
                    Some(defects) => size(&defects?) / size(&partial.defects),
                };
            if refined.is_sharp() && share_left <= 0.01 {
                return Ok(Partial::FixesPoint(refined));
            }
            // Defects that refinement cannot lower are no error of the point: the threshold is too high.
            let floor = T::EPSILON.powf(if share_left.is_finite() { 0.5 } else { 0.25 });
            is_spurious |= share_left > 0.5 && partial.largest_dropped() > floor.max(1e4 * noise);
        }
        Ok(if is_spurious && self.tolerated == 0.0 {
            Partial::Spurious
        } else {
            Partial::Plausible
        })
    }

    /// A structure with a narrow gap may lie in the blur of a higher one, whose gap is wide.
    fn structure_above(
        &self,
        backend: Dense<T>,
        point: &[T],
        dual: &Dual<T>,
    ) -> Result<Option<Dual<T>>> {
        let (ranks, reach) = (Ranks::Below(1e3 * dual.smallest_kept()), Reach::multiplicity(SMALL));
        match integrate(backend, &self.scaled.taylor(point), ranks, reach, self.control) {
            Err(Error::Undecided { .. }) => Ok(None),
            higher => Ok(Some(higher?).filter(|higher| {
                higher.is_complete && higher.table.multiplicity() > dual.table.multiplicity()
            })),
        }
    }

    /// Refines one candidate. Returns it if it is confirmed, and too near for another root to be nearer.
    fn attempt(
        &mut self,
        backend: Dense<T>,
        point: &[T],
        candidate: Dual<T>,
        patience: usize,
    ) -> Result<Option<Found<T>>> {
        let (scaled, control, multiplicity) =
            (self.scaled, self.control, candidate.table.multiplicity());
        let refined = Refiner { scaled, plan: &candidate.plan, control }.run(
            backend,
            point,
            patience,
            |x| self.is_near(x),
        )?;
        if !refined.error.is_finite() {
            return Ok(None);
        }
        let reach = Reach::multiplicity(if candidate.is_complete {
            multiplicity
        } else {
            multiplicity - 1
        });
        let judged = integrate(
            backend,
            &scaled.taylor(&refined.point),
            Ranks::Review(&candidate.plan),
            reach,
            control,
        )
        .and_then(|dual| {
            let (point, error) = (&refined.point, Some(refined.error));
            Ok((
                Trial { scaled, point, dual: &dual, error, tolerated: self.tolerated, control }
                    .judge(backend)?,
                dual,
            ))
        });
        let (verdict, dual) = match judged {
            Err(Error::Undecided { .. }) => return Ok(None),
            judged => judged?,
        };
        match verdict {
            Verdict::Confirmed(_) if !dual.is_complete => {
                return if self.nearest.is_some() {
                    Ok(None)
                } else {
                    Err(outgrown(scaled.system, multiplicity, false, control))
                };
            }
            Verdict::Confirmed(accuracy) => {
                let moved = distance(&refined.point, &self.start);
                let kept = dual.smallest_kept();
                if kept < MARGIN * accuracy
                    && let Some(higher) = self.structure_above(backend, &refined.point, &dual)?
                {
                    let before = self.nearest.as_ref().map(|nearest| nearest.0);
                    let found = self.attempt(backend, &refined.point, higher, 2)?;
                    if found.is_some() || self.nearest.as_ref().map(|nearest| nearest.0) != before {
                        return Ok(found);
                    }
                }
                let unique_within = (0.1 * kept.min(1.0))
                    .max(4.0 * max_magnitude(&self.point_tolerances))
                    .max(ROUNDINGS * accuracy);
                // Where the Jacobian has hardly changed on the way, no singular root is about.
                let is_linear = multiplicity == 1
                    && point == self.start
                    && (kept - candidate.smallest_kept()).abs() < 0.01 * kept;
                let is_nearest = moved <= unique_within || is_linear;
                let found = Found { point: refined.point, dual, steps: refined.steps, accuracy };
                if is_nearest
                    && self
                        .nearest
                        .as_ref()
                        .is_none_or(|nearest| self.tolerated == 0.0 && moved < nearest.0)
                {
                    return Ok(Some(found));
                }
                if self.nearest.as_ref().is_none_or(|nearest| moved < 0.5 * nearest.0) {
                    self.nearest = Some((moved, found));
                }
                return Ok(None);
            }
            Verdict::NeedsPerturbation(size) if size < dual.smallest_kept() => {
                self.needed =
                    self.needed.filter(|needed| needed.0 <= size).or(Some((size, multiplicity)));
            }
            Verdict::NeedsPerturbation(size) if size >= SLIGHT => {}
            Verdict::NeedsPerturbation(_) | Verdict::NoGap => {
                let is_converging = refined.steps.last() < refined.steps.first()
                    || refined.error <= T::EPSILON.sqrt();
                self.made_headway |= is_converging;
                let has_moved = distance(&refined.point, point) > 4.0 * T::EPSILON;
                let is_best = self.restart.as_ref().is_none_or(|best| refined.error < best.error);
                if is_converging && has_moved && is_best {
                    self.restart = Some(refined);
                }
            }
        }
        if dual.is_complete && !self.tried.contains(&dual.hilbert()) {
            self.tried.push(dual.hilbert());
        }
        Ok(None)
    }

    fn failure(self) -> Error {
        let noise = max_magnitude(&self.scaled.noise(&self.start));
        let may_be_root = is_blurred::<T>(noise)
            || max_magnitude(&self.scaled.taylor(&self.start).values()) <= ROUNDINGS * noise;
        let listed = self
            .tried
            .iter()
            .rev()
            .take(6)
            .map(|hilbert| hilbert.iter().sum::<usize>().to_string());
        let listed = if self.tried.is_empty() {
            "none".into()
        } else {
            listed.collect::<Vec<_>>().join(", ")
        };
        let message = match self.needed {
            Some((size, multiplicity)) if size < SLIGHT => format!(
                "a root of multiplicity {multiplicity} needs a relative change of about {size:.0e} in the coefficients; \
                 give a tolerance to allow that, or a point nearer to one root"
            ),
            _ if self.made_headway || may_be_root => format!(
                "no rank is confirmed in {} (multiplicities tried: {listed}); a higher precision or a better point may \
                 settle it, unless the root is not isolated",
                T::NAME
            ),
            _ => return Error::NotARoot("no root lies near the point: refinement does not converge within a tenth of its size".into()),
        };
        Error::Undecided { candidates: self.tried, message }
    }
}
