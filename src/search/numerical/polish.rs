//! A root that was found in one precision, refined in another.
//!
//! On exact input the defects of the true structure shrink as the precision rises, and those of a false one stall. So
//! refinement also tests a structure, with no rank threshold.

use super::accurate::accurate_simple_root;
use super::assemble::unscaled;
use super::confirm::{CandidateTest, Verdict};
use super::findings::Found;
use super::solver::Solver;
use crate::linalg::Dense;
use crate::local::{Plan, Structure, widened};
use crate::precision::{DD_BITS, Job, LevelScalar, Widest, run_at};
use crate::runtime::Control;
use crate::scalar::{Arithmetic, Number, Precision};
use crate::search::request::Context;
use crate::search::thresholds::{MORE_PATIENCE, PATIENCE};
use crate::system::{Scaled, System, Units};
use crate::{Result, unless_undecided};

/// What refinement needs of a structure, independent of the scalar type.
pub(crate) struct Seed<'a> {
    pub context: &'a Context,
    pub system: &'a System,
    pub point: Vec<Number>,
    pub hilbert: Vec<usize>,
    pub accuracy: f64,
    pub bits: usize,
    pub units: &'a Units,
    pub lost_bits: usize,
    /// Whether its defects need not vanish.
    pub is_loose: bool,
    pub exact_point: Option<&'a Vec<Number>>,
    rational_search_failed: bool,
    is_guess: bool,
    plan: &'a Plan,
}

impl<'a> Seed<'a> {
    #[inline(never)]
    pub fn of<T: Precision>(structure: &'a Structure<T>, context: &'a Context) -> Result<Self> {
        Ok(Self {
            context,
            system: structure.system(),
            point: structure.exact_coordinates()?,
            hilbert: structure.hilbert(),
            accuracy: structure.accuracy,
            bits: structure.bits,
            units: &structure.units,
            lost_bits: structure.lost_bits,
            is_loose: structure.is_loose,
            exact_point: structure.exact_point.as_ref(),
            rational_search_failed: structure.rational_search_failed,
            is_guess: false,
            plan: &structure.plan,
        })
    }

    pub fn is_real(&self) -> bool {
        self.system.is_real() && self.point.iter().all(Number::is_real)
    }

    /// The same structure, as a guess for another system at another point.
    pub fn moved(self, system: &'a System, point: Vec<Number>) -> Self {
        Self {
            system,
            point,
            exact_point: None,
            rational_search_failed: false,
            is_guess: true,
            ..self
        }
    }

    /// The same structure, which refinement accepts only if the unperturbed input has it.
    pub fn of_the_input(self) -> Self {
        Self { is_loose: false, ..self }
    }

    /// The structure in this many bits; `None` if it does not hold there.
    ///
    /// The precision is doubled step by step, since the first steps need few digits and usually
    /// reject a false structure.
    pub fn refined_to(&self, bits: usize, control: &Control) -> Result<Option<Structure<Widest>>> {
        let halfway = if self.bits < DD_BITS { DD_BITS } else { bits / 2 };
        if self.bits == 0 || halfway >= bits || halfway < 2 * self.bits - 1 {
            return self.refined_at_once(bits, control);
        }
        let Some(coarse) = self.refined_to(halfway, control)? else { return Ok(None) };
        Seed::of(&coarse, self.context)?.refined_to(bits, control)
    }

    /// The same, with no intermediate precisions.
    pub fn refined_at_once(
        &self,
        bits: usize,
        control: &Control,
    ) -> Result<Option<Structure<Widest>>> {
        run_at(bits, self.is_real(), Refine { seed: self, control })
    }

    /// Whether Newton's method refines it with no Taylor shift.
    fn is_plain_simple_root(&self) -> bool {
        self.hilbert == [1]
            && self.context.takes_shortcuts
            && self.system.is_polynomial()
            && self.system.is_square()
            && !(self.is_loose || self.is_guess || self.exact_point.is_some())
    }

    /// The structure in `T`; `None` if it does not hold there.
    #[inline(never)]
    pub fn refined_in<T: Precision>(
        &self,
        backend: Dense<T>,
        control: &Control,
    ) -> Result<Option<Structure<T>>> {
        if self.is_plain_simple_root()
            && let Ok(structure) = accurate_simple_root(backend, self.system, &self.point, control)?
        {
            return Ok(Some(Structure {
                rational_search_failed: self.rational_search_failed,
                ..structure
            }));
        }
        let scaled = Scaled::exact(
            backend.arithmetic,
            self.system,
            (self.units.clone(), self.lost_bits),
            &self.point,
        )?;
        let patience = if self.is_guess { MORE_PATIENCE } else { PATIENCE };
        let solver = &Solver { backend, scaled: &scaled, control };
        let Some(refined) = solver.refine(&scaled.start, self.plan, patience, &|_| true)? else {
            return Ok(None);
        };
        let (point, error) = (&refined.point, Some(refined.error));
        let review = solver.review(point, self.plan);
        let Some(dual) = unless_undecided(review)? else { return Ok(None) };
        let verdict = unless_undecided(
            CandidateTest { solver, point, dual: &dual, error, tolerated: 0.0 }.verdict(),
        )?;
        log::debug!(
            "candidate {:?} in {} bits: {verdict:?}",
            self.hilbert,
            backend.arithmetic.bits()
        );
        let accuracy = match verdict {
            Some(Verdict::Confirmed(accuracy)) => accuracy,
            _ if self.is_loose || self.exact_point.is_some() => self.accuracy,
            _ => return Ok(None),
        };
        let structure = unless_undecided(unscaled(
            solver,
            Found { accuracy, ..Found::new(refined, dual, true) },
        ))?;
        let (exact_point, is_loose, rational_search_failed) =
            (self.exact_point.cloned(), self.is_loose, self.rational_search_failed);
        Ok(structure.map(|structure| Structure {
            exact_point,
            is_loose,
            rational_search_failed,
            ..structure
        }))
    }
}

pub(crate) fn lost_in_refinement() -> crate::Error {
    crate::Error::undecided("the structure does not hold when the root is refined to more digits")
}

struct Refine<'a> {
    seed: &'a Seed<'a>,
    control: &'a Control<'a>,
}

impl<T: LevelScalar> Job<T> for Refine<'_> {
    type Output = Result<Option<Structure<Widest>>>;

    fn run(self, arithmetic: Arithmetic<T>) -> Self::Output {
        let backend = self.seed.context.backend(arithmetic);
        Ok(self.seed.refined_in(backend, self.control)?.map(widened))
    }
}

/// Converts a structure from any precision level to the scalar `T`. It is refined, unless `T` is
/// the level that found it.
#[inline(never)]
pub(crate) fn at_level<T: LevelScalar>(
    arithmetic: Arithmetic<T>,
    structure: &Structure<Widest>,
    context: &Context,
    control: &Control,
) -> Result<Structure<T>> {
    if structure.bits == arithmetic.bits()
        && let Some(narrowed) = structure.try_map(T::narrow)
    {
        return Ok(narrowed);
    }
    Seed::of(structure, context)?
        .refined_in(context.backend(arithmetic), control)?
        .ok_or_else(lost_in_refinement)
}
