//! The upper bounds on the number of roots: which are computed, and how much each may cost.

use log::debug;

use super::quotient_ring::QuotientRing;
use crate::kernel::{
    CountBoundKind, Ideal, MixedCells, ProvedBound, RootCounter, Source, Standard,
};
use crate::prove::modular_run;
use crate::runtime::Control;
use crate::solve::homotopy::{Homotopy, has_full_mixed_volume};
use crate::system::System;
use crate::{Error, Result, unless_undecided};

/// An attempt's work, at the default limit, is about that of tracking this many paths.
const PATHS_PER_ATTEMPT: usize = 30_000;
/// Where Bézout's number passes the limit on paths, the mixed volume gets one of this many parts of an attempt's work,
/// so that a refusal is quick.
const SHARE_BEFORE_REFUSAL: u64 = 4;
/// Up to this many variables, each run on the ideal gets a whole attempt's work.
const FEW_VARIABLES: usize = 4;
/// With more, it gets as much as the paths took, and at least one of this many parts of an attempt's work.
const SHARE_FOR_THE_IDEAL: usize = 5;

/// A budget of about the work that tracking so many paths takes.
fn as_for_paths<'a>(paths: usize, control: &Control<'a>) -> Control<'a> {
    /// Less work than that of this many paths is not worth saving.
    const FEWEST_PATHS: usize = 50;
    control.for_share_of_attempt((PATHS_PER_ATTEMPT / paths.max(FEWEST_PATHS)).max(1) as u64)
}

/// The homotopy with the fewest paths to a square polynomial system; `None` if it has no isolated root.
/// `note` is shown the mixed cells, if they are computed.
pub(super) fn homotopy_to(
    square: &System,
    seed: u64,
    control: &Control,
    note: &mut dyn FnMut(&MixedCells),
) -> Result<Option<Homotopy>> {
    let (bezout, limit) = (square.bezout_bound(), control.limits.paths);
    if square.equations().iter().any(|equation| equation.degree() == 0) {
        return Ok(None);
    }
    let budget = if bezout <= limit {
        as_for_paths(bezout, control)
    } else {
        control.for_share_of_attempt(SHARE_BEFORE_REFUSAL)
    };
    let cells = match has_full_mixed_volume(square) {
        true => None,
        false => unless_undecided(
            control.attempt_within(&budget, |budget| MixedCells::of(square, seed, budget)),
        )?
        .flatten(),
    };
    let paths = cells.as_ref().map_or(bezout, MixedCells::volume);
    debug!("Bézout's number is {bezout}, and there are {paths} paths");
    if paths > limit {
        return Err(too_many_paths(square, cells.as_ref(), limit));
    }
    cells.iter().for_each(note);
    match cells.filter(|_| paths < bezout) {
        _ if paths == 0 => Ok(None),
        Some(cells) => Homotopy::polyhedral(square, cells, seed).map(Some),
        None => Homotopy::of_total_degree(square, seed).map(Some),
    }
}

fn too_many_paths(square: &System, cells: Option<&MixedCells>, limit: usize) -> Error {
    let degrees =
        square.equations().iter().map(|equation| dashu_int::UBig::from(equation.degree()));
    let bezout = crate::scalar::Rational(degrees.product::<dashu_int::UBig>().into());
    let count = match cells {
        Some(cells) => format!("{} paths, its mixed volume", cells.volume()),
        None if has_full_mixed_volume(square) => format!("{bezout:.15} paths, its Bézout number"),
        None => format!(
            "up to {bezout:.15} paths, its Bézout number; the mixed volume may be lower, but is not found within proof-seconds"
        ),
    };
    Error::Limit(format!(
        "the system has {count}. The limit is paths={limit}; a box needs no paths"
    ))
}

/// The bound of one kind for a list that claims to meet it with so many roots.
pub(crate) fn bound_of_kind(
    system: &System,
    kind: CountBoundKind,
    roots: usize,
    control: &Control,
) -> Result<Option<ProvedBound>> {
    let counter = RootCounter::new(system, control)?;
    match kind {
        CountBoundKind::Bezout => Ok(counter.bezout()),
        CountBoundKind::MixedVolume if !counter.form().is_square() => Ok(None),
        CountBoundKind::MixedVolume => {
            Ok(counter.mixed_volume(&MixedCells::of(counter.form(), 0, control)?))
        }
        CountBoundKind::StandardMonomials => {
            by_ideal(&counter, roots, control, &|| control.for_attempt())
        }
    }
}

/// The bound from exact members of the ideal, if it has this many roots.
fn by_ideal<'a>(
    counter: &RootCounter,
    roots: usize,
    control: &Control,
    budget: &dyn Fn() -> Control<'a>,
) -> Result<Option<ProvedBound>> {
    with_basis(counter, roots, control, budget, &|ideal, steps, control| {
        counter.standard_monomials(ideal, steps, control)
    })
}

/// Exact work on an ideal, given the steps to its Gröbner basis.
type BasisJob<'a, R> = &'a dyn Fn(&Ideal, &[Source], &Control) -> Result<Option<R>>;

/// The result of a job, if the ideal has this many roots modulo a prime. Each run gets a new `budget`.
///
/// The reduced basis of homogeneous generators is unique in each degree, which keeps its coefficients short. Without that
/// they may double in length at each step. But a large set of roots at infinity makes that basis large, so the plain
/// generators get the second try.
fn with_basis<'a, R>(
    counter: &RootCounter,
    roots: usize,
    control: &Control,
    budget: &dyn Fn() -> Control<'a>,
    job: BasisJob<R>,
) -> Result<Option<R>> {
    for ideal in [true, false]
        .into_iter()
        .filter_map(|is_homogenized| Ideal::of(counter.form(), is_homogenized))
    {
        let Some(run) =
            control.attempt_within(&budget(), |budget| modular_run(&ideal, roots, budget))?
        else {
            continue;
        };
        if run.roots != Standard::Finite(roots) {
            return Ok(None);
        }
        let result = control.attempt_within(&budget(), |budget| job(&ideal, &run.steps, budget))?;
        if let Some(result) = result.flatten() {
            return Ok(Some(result));
        }
    }
    Ok(None)
}

/// What is known of the number of a system's roots.
pub(super) struct Bounds<'a> {
    pub counter: &'a RootCounter,
    /// Whether the ideal gets a whole attempt's work.
    is_ideal_due: bool,
    best: Option<ProvedBound>,
    /// The number of roots or the dimension of their set, modulo a prime.
    pub modular_count: Option<Standard>,
    /// Why the ideal gives no bound, once that is known.
    pub obstacle: Option<&'static str>,
}

impl<'a> Bounds<'a> {
    /// `variables` counts those of the input.
    pub fn new(counter: &'a RootCounter, variables: usize) -> Self {
        // A system that is not square has no other bound.
        let is_ideal_due = variables <= FEW_VARIABLES || !counter.form().is_square();
        Self { counter, is_ideal_due, best: counter.bezout(), modular_count: None, obstacle: None }
    }

    pub fn best(&self) -> Option<&ProvedBound> {
        self.best.as_ref()
    }

    pub fn is_ideal_due(&self) -> bool {
        self.is_ideal_due
    }

    fn add(&mut self, bound: Option<ProvedBound>) {
        self.best =
            [self.best.take(), bound].into_iter().flatten().min_by_key(|bound| bound.get().value);
    }

    pub fn add_cells(&mut self, cells: &MixedCells) {
        self.add(self.counter.mixed_volume(cells));
    }

    /// How many more roots than these the count modulo a prime shows.
    pub fn missing(&self, found: usize) -> usize {
        if let Some(Standard::Finite(count)) = self.modular_count {
            count.saturating_sub(found)
        } else {
            0
        }
    }

    /// The work that a run on the ideal may take, in paths, where the homotopy has so many.
    fn paths_for_ideal(&self, paths: usize) -> usize {
        match self.is_ideal_due {
            true => PATHS_PER_ATTEMPT,
            false => paths.max(PATHS_PER_ATTEMPT / SHARE_FOR_THE_IDEAL),
        }
    }

    /// The quotient ring, if the roots are finitely many and its basis takes at most one of so many parts of the budget.
    pub fn quotient_ring(
        &self,
        paths: usize,
        parts: usize,
        control: &Control,
    ) -> Result<Option<QuotientRing>> {
        let Some(Standard::Finite(roots)) = self.modular_count else { return Ok(None) };
        let budget = || as_for_paths(self.paths_for_ideal(paths) / parts, control);
        with_basis(self.counter, roots, control, &budget, &QuotientRing::of)
    }

    /// Counts the roots modulo a prime, and proves that count once as many are found.
    pub fn add_ideal(&mut self, found: usize, paths: usize, control: &Control) -> Result<()> {
        const TOO_MUCH_WORK: &str =
            "a bound from the ideal needs more work than the limit proof-seconds allows";
        const UNSUITABLE: &str =
            "a bound from the ideal needs exact coefficients, and few variables for the degree";
        let paths = self.paths_for_ideal(paths);
        let budget = || as_for_paths(paths, control);
        if self.modular_count.is_none() && self.obstacle.is_none() {
            let Some(ideal) = Ideal::of(self.counter.form(), false) else {
                self.obstacle = Some(UNSUITABLE);
                return Ok(());
            };
            let run =
                control.attempt_within(&budget(), |budget| modular_run(&ideal, found, budget))?;
            self.modular_count = run.map(|run| run.roots);
            self.obstacle = self.modular_count.is_none().then_some(TOO_MUCH_WORK);
            debug!("the standard monomials modulo a prime: {:?}", self.modular_count);
        }
        if self.modular_count == Some(Standard::Finite(found)) && self.obstacle.is_none() {
            let bound = by_ideal(self.counter, found, control, &budget)?;
            self.obstacle = bound.is_none().then_some(TOO_MUCH_WORK);
            self.add(bound);
        }
        Ok(())
    }
}
