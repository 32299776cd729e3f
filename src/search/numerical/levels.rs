//! The ladder of precisions: `f64`, double-double, then long floats.

use log::debug;

use super::polish::Seed;
use super::solver::distance;
use super::state::{Goal, Located, SearchState};
use crate::linalg::{Backend, Builtin, Dense};
use crate::local::Structure;
use crate::runtime::Control;
use crate::scalar::{
    Complex, DoubleDouble, Long, Number, Precision, RANK_BITS, convert, with_bits,
};
use crate::search::exact::{Guess, simplest_root};
use crate::search::thresholds::{BRIEF, GUARD_BITS, MOST_CHECKING_BITS, ROUGH, SMALL};
use crate::search::{Coefficients, Request};
use crate::{Error, Result};

/// The scalar in which results are handed on. A longer point travels beside it.
pub(crate) type Widest = Complex<DoubleDouble>;

const F64_BITS: usize = 53;
pub(crate) const DD_BITS: usize = 105;
/// The bits of each rung. Each doubles the last.
const RUNGS: [usize; 4] = [F64_BITS, DD_BITS, RANK_BITS / 2, RANK_BITS];

/// A scalar of the ladder.
pub(crate) trait Rung: Precision {
    fn widen(&self) -> Widest;
    /// The inverse, for a scalar that loses nothing by widening.
    fn narrow(value: &Widest) -> Option<Self>;
}

macro_rules! rungs {
    ($($type:ty: |$x:ident| $widen:expr, |$z:pat_param| $narrow:expr;)*) => {$(
        impl Rung for $type {
            fn widen(&self) -> Widest {
                let $x = self;
                $widen
            }
            fn narrow($z: &Widest) -> Option<Self> {
                $narrow
            }
        }
    )*};
}

rungs! {
    f64: |x| DoubleDouble::from(*x).into(), |z| Some(z.real_f64());
    DoubleDouble: |x| (*x).into(), |z| Some(z.re);
    Long: |x| x.to_double_double().into(), |_| None;
}

impl<R: Rung + crate::scalar::Real> Rung for Complex<R>
where
    Self: Precision,
{
    fn widen(&self) -> Widest {
        Complex::new(self.re.widen().re, self.im.widen().re)
    }

    fn narrow(value: &Widest) -> Option<Self> {
        Some(Self::new(R::narrow(&value.re.into())?, R::narrow(&value.im.into())?))
    }
}

pub(crate) fn widened<T: Rung>(structure: Structure<T>) -> Structure<Widest> {
    let is_long = structure.long_point.is_none() && structure.bits > DD_BITS;
    let long_point =
        if is_long { structure.exact_coordinates().ok() } else { structure.long_point.clone() };
    Structure { long_point, ..structure.into_mapped(&T::widen) }
}

/// Work that is written once, and runs on whichever rung is asked for.
pub(crate) trait Job {
    type Output;
    fn run<T: Rung>(self, backend: Dense<T>) -> Result<Self::Output>;
}

/// A backend for each scalar that has a choice of them.
#[derive(Clone, Copy)]
pub(crate) struct Ladder {
    real: Dense<f64>,
    complex: Dense<Complex<f64>>,
    real_dd: Dense<DoubleDouble>,
    pub widest: Dense<Widest>,
}

impl Ladder {
    pub fn of<B>() -> Self
    where
        B: Backend<f64> + Backend<Complex<f64>> + Backend<DoubleDouble> + Backend<Widest>,
    {
        Self {
            real: Dense::of::<B>(),
            complex: Dense::of::<B>(),
            real_dd: Dense::of::<B>(),
            widest: Dense::of::<B>(),
        }
    }

    pub fn builtin() -> Self {
        Self::of::<Builtin>()
    }

    /// Runs the job in a real or complex scalar of this many bits.
    pub fn run<J: Job>(&self, bits: usize, is_real: bool, job: J) -> Result<J::Output> {
        match (bits, is_real) {
            (F64_BITS, true) => job.run(self.real),
            (F64_BITS, false) => job.run(self.complex),
            (DD_BITS, true) => job.run(self.real_dd),
            (DD_BITS, false) => job.run(self.widest),
            (_, true) => with_bits(bits, || job.run(Dense::<Long>::of::<Builtin>())),
            (_, false) => with_bits(bits, || job.run(Dense::<Complex<Long>>::of::<Builtin>())),
        }
    }

    /// The root near the point, in the lowest precision that decides it.
    pub(crate) fn locate(&self, request: Request) -> Result<Structure<Widest>> {
        convert::<Widest>(request.point)?;
        let climb = |coefficients, most_bits| {
            self.climb(SearchState::new(request, coefficients, Goal::RootOrCluster)?, most_bits)
                .map(|found| found.structure)
        };
        if !request.is_exact() {
            // Where the errors are the input's, long floats show no more.
            match climb(Coefficients::Rounded, DD_BITS) {
                Err(Error::Undecided { .. }) if !request.is_loose() => {
                    debug!("rounding blurs the roots, so the coefficients are taken as they stand")
                }
                found => return found,
            }
        }
        climb(Coefficients::Exact, RANK_BITS)
    }

    /// Searches on one rung after another, up to this many bits.
    pub(crate) fn climb(&self, state: SearchState, most_bits: usize) -> Result<Located<Widest>> {
        let (request, mut long_control) = (state.request, None);
        let (mut failure, mut unsure) = (None, None::<Located<Widest>>);
        for bits in RUNGS.into_iter().take_while(|&bits| bits <= most_bits) {
            // The long rungs share one budget.
            let share = || request.control.for_share_of_attempt(state.parts_for_long_floats());
            let control = if bits > DD_BITS {
                &*long_control.get_or_insert_with(share)
            } else {
                request.control
            };
            match self.run(bits, request.is_real(), Find { ladder: self, state: &state, control }) {
                Ok(found) if found.is_sure || state.is_slice() => {
                    return Ok(found);
                }
                Ok(found) if unsure.as_ref().is_some_and(|before| agree(before, &found)) => {
                    return Ok(found);
                }
                Ok(found) => unsure = Some(found),
                Err(Error::NotARoot(_)) if state.knows_of_roots() => {}
                Err(error @ Error::NotARoot(_)) if unsure.is_none() => {
                    return Err(state.explained(error));
                }
                Err(error @ (Error::Undecided { .. } | Error::NotARoot(_))) => {
                    failure = Some(error)
                }
                Err(Error::Limit(_)) if bits > DD_BITS && request.control.check_time().is_ok() => {
                    break;
                }
                Err(error) => return Err(state.explained(error)),
            }
            state.searched_bits.set(if unsure.is_none() { bits } else { 0 });
        }
        unsure.ok_or_else(|| {
            state.explained(failure.unwrap_or_else(|| Error::undecided("no precision decides")))
        })
    }

    /// The structure in this many bits; `None` if it does not hold there.
    ///
    /// The first steps need few digits, and a false structure mostly shows in them.
    pub fn polished(
        &self,
        seed: &Seed,
        bits: usize,
        control: &Control,
    ) -> Result<Option<Structure<Widest>>> {
        let halfway = if seed.bits < DD_BITS { DD_BITS } else { bits / 2 };
        if seed.bits == 0 || halfway >= bits || halfway < 2 * seed.bits - 1 {
            return self.polished_at_once(seed, bits, control);
        }
        let Some(coarse) = self.polished(seed, halfway, control)? else { return Ok(None) };
        self.polished(&Seed::of(&coarse)?, bits, control)
    }

    pub(crate) fn polished_at_once(
        &self,
        seed: &Seed,
        bits: usize,
        control: &Control,
    ) -> Result<Option<Structure<Widest>>> {
        self.run(bits, seed.is_real(), Polish { seed, control })
    }

    /// The second opinion on a root: more digits if it has few, then its fractions or a far finer precision.
    fn settled(
        &self,
        mut structure: Structure<Widest>,
        control: &Control,
    ) -> Result<Option<Structure<Widest>>> {
        let is_small = structure.multiplicity() <= SMALL;
        while is_rough(&structure)
            && is_small
            && structure.exact_point.is_none()
            && let Some(bits) = next_rung(structure.bits)
        {
            let Some(finer) = self.polished(&Seed::of(&structure)?, bits, control)? else {
                return Ok(None);
            };
            if finer.accuracy >= structure.accuracy {
                break;
            }
            structure =
                Structure { steps: [structure.steps, finer.steps.clone()].concat(), ..finer };
        }
        if structure.is_regular() || structure.is_loose || structure.exact_point.is_some() {
            return Ok(Some(structure));
        }
        let seed = Seed::of(&structure)?;
        let mut guess = simplest_root(&seed, control)?;
        if matches!(guess, Guess::NoRoot) {
            let Some(finer) = self.checked(&seed, control)? else { return Ok(None) };
            guess = simplest_root(&Seed::of(&finer)?, control)?;
        }
        Ok(match guess {
            Guess::Root(point) => Some(structure.at_exact_point(point)?),
            Guess::OtherRoot => None,
            Guess::NoRoot => Some(Structure { is_irrational: true, ..structure }),
        })
    }

    /// The structure in far more bits. A large one gets long floats only if they are quick.
    fn checked(&self, seed: &Seed, control: &Control) -> Result<Option<Structure<Widest>>> {
        let in_long_floats =
            |seed: &Seed, control: &Control| self.polished(seed, checking_bits(seed), control);
        if seed.hilbert.iter().sum::<usize>() <= SMALL {
            return in_long_floats(seed, control);
        }
        let Some(coarse) = self.polished(seed, DD_BITS, control)? else { return Ok(None) };
        let fine = control.attempt(|control| {
            in_long_floats(&Seed::of(&coarse)?, &control.for_share_of_attempt(BRIEF))
        })?;
        Ok(fine.unwrap_or(Some(coarse)))
    }
}

/// Whether the root has few digits, or is in `f64` though the equations cancel half of these there.
fn is_rough(structure: &Structure<Widest>) -> bool {
    structure.accuracy > ROUGH || (structure.bits == F64_BITS && 2 * structure.lost_bits > F64_BITS)
}

pub(crate) fn next_rung(bits: usize) -> Option<usize> {
    RUNGS.into_iter().find(|&rung| rung > bits)
}

/// A false structure's defects are no smaller than the coefficients can make them.
fn checking_bits(seed: &Seed) -> usize {
    let longest = seed
        .system
        .coefficients()
        .filter(|value| value.is_exact())
        .map(Number::bits)
        .max()
        .unwrap_or(0);
    (longest + GUARD_BITS).clamp(RANK_BITS, MOST_CHECKING_BITS)
}

pub(crate) fn polished_in_long_floats(
    seed: &Seed,
    bits: usize,
    control: &Control,
) -> Result<Option<Structure<Widest>>> {
    Ladder::builtin().polished(seed, bits, control)
}

/// Whether two precisions found the same root.
fn agree(coarse: &Located<Widest>, fine: &Located<Widest>) -> bool {
    let (coarse, fine) = (&coarse.structure, &fine.structure);
    let [a, b] = [coarse, fine].map(|structure| coarse.units.to_scaled(structure.point()));
    coarse.hilbert() == fine.hilbert() && distance(&a, &b) <= coarse.accuracy.max(ROUGH).sqrt()
}

struct Find<'a> {
    ladder: &'a Ladder,
    state: &'a SearchState<'a>,
    control: &'a Control<'a>,
}

impl Job for Find<'_> {
    type Output = Located<Widest>;
    #[inline(never)]
    fn run<T: Rung>(self, backend: Dense<T>) -> Result<Self::Output> {
        let referee = |structure: Structure<T>| match self.state.goal {
            Goal::Slice(_) if structure.is_loose => Ok(Some(widened(structure))),
            Goal::Slice(_) => self.ladder.polished(
                &Seed::of(&structure)?,
                2 * structure.bits.max(DD_BITS),
                self.control,
            ),
            _ => self.ladder.settled(widened(structure), self.control),
        };
        self.state.search(backend, self.control, &referee)
    }
}

struct Polish<'a> {
    seed: &'a Seed<'a>,
    control: &'a Control<'a>,
}

impl Job for Polish<'_> {
    type Output = Option<Structure<Widest>>;
    fn run<T: Rung>(self, backend: Dense<T>) -> Result<Self::Output> {
        Ok(self.seed.polished(backend, self.control)?.map(widened))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::search::numerical::solver::double_root;

    #[test]
    fn the_ladder_ends_at_its_stated_limit() {
        let rungs: Vec<_> = std::iter::successors(next_rung(0), |&bits| next_rung(bits)).collect();
        assert_eq!(rungs, [53, 105, 224, 448]);
    }

    #[test]
    fn a_finer_precision_turns_down_what_f64_cannot_tell_apart() {
        let limits = Limits::default();
        let control = Control::new(&limits);
        for (text, holds) in [("(x^2 - 2)^2", true), ("(x^2 - 2)^2 - 1/10^40", false)] {
            let exact = widened(double_root(text, 1.414));
            assert_eq!(Ladder::builtin().settled(exact, &control).unwrap().is_some(), holds);
        }
    }
}
