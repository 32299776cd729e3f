//! What a system file holds.

use crate::scalar::Number;
use crate::scalar::point::finite;
use crate::system::{ParametricSystem, System};
use crate::{Error, Result};

/// A system, the points at which to study it, a box to search, and a bound on the errors.
///
/// ```
/// use multizero::formats::Problem;
/// let problem: Problem = "x^2; y^3 - 1 \n point: 0, 1 \n tolerance: 0.01".parse()?;
/// assert_eq!(problem.system().variables(), ["x", "y"]);
/// assert_eq!(problem.points(), [[0.into(), 1.into()]]);
/// assert_eq!(problem.tolerance(), Some(0.01));
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    system: System,
    points: Vec<Vec<Number>>,
    sides: Option<Vec<Number>>,
    tolerance: Option<f64>,
    /// The ranges of the system's first variables, which are parameters. Only a [`ParametricProblem`] has any.
    ranges: Vec<Number>,
}

impl Problem {
    /// A problem with any number of points, or none.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a point has not one finite coordinate for each variable,
    /// or the tolerance is not positive and finite.
    pub fn new(system: System, points: Vec<Vec<Number>>, tolerance: Option<f64>) -> Result<Self> {
        points.iter().try_for_each(|point| system.check_dimension(point.len()))?;
        let points = points.into_iter().map(finite).collect::<Result<_>>()?;
        Ok(Self {
            system,
            points,
            sides: None,
            ranges: Vec::new(),
            tolerance: tolerance.map(check_tolerance).transpose()?,
        })
    }

    /// With no point, and with the ranges of its system's first variables.
    pub(super) fn with_ranges(
        system: System,
        ranges: Vec<Number>,
        tolerance: Option<f64>,
    ) -> Result<Self> {
        Ok(Self { ranges, ..Self::new(system, Vec::new(), tolerance)? })
    }

    /// The variables that are no parameters.
    pub(crate) fn variables(&self) -> &[String] {
        &self.system.variables()[self.ranges.len()..]
    }

    /// The same with a box to search: an interval for each variable, or one for all.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there is one real side for each variable or for all, within ±1e300.
    pub fn with_box(self, sides: Vec<Number>) -> Result<Self> {
        let sides = finite(sides)?;
        let count = crate::solve::real_box(self.variables(), &sides)?.len();
        let sides = sides.into_iter().cycle().take(count).collect();
        Ok(Self { sides: Some(sides), ..self })
    }

    /// The box, for [`Analyzer::solve`](crate::Analyzer::solve).
    pub fn search_box(&self) -> Option<&[Number]> {
        self.sides.as_deref()
    }

    /// The system.
    pub fn system(&self) -> &System {
        &self.system
    }

    pub(super) fn system_mut(&mut self) -> &mut System {
        &mut self.system
    }

    /// The points, with coordinates in the order of the system's variables.
    pub fn points(&self) -> &[Vec<Number>] {
        &self.points
    }

    /// The bound on the error of the points and of the coefficients, if one is given.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }
}

/// What a file holds whose parameters have ranges. Those with one value are put into the equations as they are read.
///
/// ```
/// use multizero::formats::ParametricProblem;
/// let problem: ParametricProblem = "parameters: a = 2, k = [0, 1] \n a*x^2 - k \n box: [0, 5]".parse()?;
/// assert_eq!(problem.system().parameters(), ["k"]);
/// assert_eq!(problem.system().at(&[1])?, "2*x^2 - 1".parse()?);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ParametricProblem {
    system: ParametricSystem,
    file: Problem,
}

impl ParametricProblem {
    pub(crate) fn of(file: Problem) -> Result<Self> {
        Ok(Self {
            system: ParametricSystem::of_whole(file.system.clone(), file.ranges.len())?,
            file,
        })
    }

    /// The same with a box to search, as for [`Problem::with_box`].
    pub fn with_box(self, sides: Vec<Number>) -> Result<Self> {
        Ok(Self { file: self.file.with_box(sides)?, ..self })
    }

    /// The system.
    pub fn system(&self) -> &ParametricSystem {
        &self.system
    }

    /// The range of each parameter.
    pub fn ranges(&self) -> &[Number] {
        &self.file.ranges
    }

    /// The box, with a side for each variable.
    pub fn search_box(&self) -> Option<&[Number]> {
        self.file.search_box()
    }

    /// The bound on the error of the coefficients, if one is given.
    pub fn tolerance(&self) -> Option<f64> {
        self.file.tolerance
    }
}

pub(super) fn check_tolerance(tolerance: f64) -> Result<f64> {
    match tolerance > 0.0 && tolerance.is_finite() {
        true => Ok(tolerance),
        false => Err(Error::Invalid("the tolerance must be positive and finite".into())),
    }
}
