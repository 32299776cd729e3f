//! The jobs on a system with parameters.

use super::Analyzer;
use crate::Result;
use crate::geometry::{Bifurcation, ClassifiedPoints, bifurcations};
use crate::pipeline::Supports;
use crate::scalar::point::Point;
use crate::scalar::{Number, Range};
use crate::solve::{ParameterGrid, Sweep, real_box, sweep};
use crate::system::{Condition, ParametricSystem};

/// # Parameters
/// These jobs take a range for each parameter, in any form that a box has. A range of one value, such as `2..=2`, fixes its
/// parameter. One or two ranges must be wider, and the results are in these parameters alone.
impl<T, B: Supports<T>> Analyzer<T, B> {
    /// [`solve`](Self::solve) at `steps` equally spaced exact values of each range, with both ends.
    ///
    /// The samples are searched in parallel, and the limits apply to each.
    ///
    /// ```
    /// use multizero::{Analyzer, ParametricSystem};
    /// let cubic = ParametricSystem::new(&"x^3 - 3*x + k".parse()?, ["k"])?;
    /// let sweep = Analyzer::auto().sweep(&cubic, &[-3..=3], &[-4..=4], 5)?;
    /// let counts = sweep.samples().iter().flat_map(|sample| &sample.solution).map(|list| list.roots().len());
    /// assert_eq!(Vec::from_iter(counts), [1, 2, 3, 2, 1]);
    /// assert!(sweep.is_complete());
    /// # Ok::<(), multizero::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no sample can be searched, and past [`Limits::samples`](crate::Limits::samples). Any other error stays with its sample.
    pub fn sweep(
        &self,
        system: &ParametricSystem,
        sides: &(impl Point + ?Sized),
        ranges: &(impl Point + ?Sized),
        steps: usize,
    ) -> Result<Sweep<B::Scalar>> {
        let sides = real_box(system.variables(), &sides.box_sides()?)?;
        self.swept(system, Some(sides), &ranges.box_sides()?, steps)
    }

    /// [`sweep`](Self::sweep) with no box: [`all_roots`](Self::all_roots) at each value.
    pub fn sweep_all_roots(
        &self,
        system: &ParametricSystem,
        ranges: &(impl Point + ?Sized),
        steps: usize,
    ) -> Result<Sweep<B::Scalar>> {
        Self::require_complex()?;
        // As in `all_roots`, an ordering among the inequalities asks for the real roots.
        let is_real = system.whole().conditions().iter().any(Condition::is_ordering);
        let sides = is_real.then(|| vec![Range::whole_line(); system.variables().len()]);
        self.swept(system, sides, &ranges.box_sides()?, steps)
    }

    /// With one range, every real point of the box and the range at which a root is multiple: the folds and the branch
    /// points. With two ranges, every cusp. The system must be square.
    ///
    /// A Hopf point is no multiple root, and is not found. A whole curve of multiple roots is left
    /// [unresolved](ClassifiedPoints::unresolved).
    ///
    /// ```
    /// use multizero::{Analyzer, BifurcationKind, ParametricSystem, expression::Analytic};
    /// let ignition = ParametricSystem::from_model(["x"], ["k"], |x, p| [x[0] - p[0] * x[0].exp()])?;
    /// let found = Analyzer::auto().bifurcations(&ignition, &[0..=9], &[0.01..=1.0])?;
    /// let [fold] = found.points() else { panic!() };
    /// assert_eq!((fold.kind, format!("{:.6}", fold.parameter_values[0])), (Some(BifurcationKind::Fold), "0.367879".into()));
    /// assert!(fold.is_proved && found.is_complete());
    /// # Ok::<(), multizero::Error>(())
    /// ```
    pub fn bifurcations(
        &self,
        system: &ParametricSystem,
        sides: &(impl Point + ?Sized),
        ranges: &(impl Point + ?Sized),
    ) -> Result<ClassifiedPoints<Bifurcation, B::Scalar>> {
        let sides = real_box(system.variables(), &sides.box_sides()?)?;
        let (system, ranges) = self.in_ranges(system, &ranges.box_sides()?)?;
        if system.whole().equation_count() != sides.len() {
            return Err(system.misfit("bifurcations need as many equations as variables"));
        }
        bifurcations(B::mode(), B::backends(), &self.settings, &system, &[ranges, sides].concat())
    }

    fn swept(
        &self,
        system: &ParametricSystem,
        sides: Option<Vec<Range>>,
        ranges: &[Number],
        steps: usize,
    ) -> Result<Sweep<B::Scalar>> {
        let (system, ranges) = self.in_ranges(system, ranges)?;
        if system.whole().equation_count() < system.variables().len() {
            return Err(system.misfit("a sweep needs at least as many equations as variables"));
        }
        sweep(
            B::mode(),
            B::backends(),
            &self.settings,
            ParameterGrid { system, ranges, steps, sides },
        )
    }

    /// The system in the parameters that vary, and their ranges.
    fn in_ranges(
        &self,
        system: &ParametricSystem,
        ranges: &[Number],
    ) -> Result<(ParametricSystem, Vec<Range>)> {
        let (system, ranges) = system.over(ranges, &self.settings.limits)?;
        let ranges = real_box(system.parameters(), &ranges)?;
        Ok((system, ranges))
    }
}
