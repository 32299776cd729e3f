//! Reading that tells what it has assumed.

use super::parameter_table::Parameter;
use super::parameters::{self, Content, Reading};
use super::span::{Assumptions, Span};
use super::{
    ParametricProblem, Problem, bertini, decoding, lists, msolve, phcpack, points, systems,
    transcript,
};
use crate::Result;
use crate::runtime::Limits;
use crate::scalar::Number;
use crate::system::{Budget, System, in_either_mode};

/// Reads as [`read_problem`](super::read_problem) and its kin do, and keeps a note of each guess and of what it passes over.
///
/// ```
/// use multizero::{Limits, formats::Reader};
/// let mut reader = Reader::new(&Limits::default());
/// let problem = reader.problem(b"x^2 - 1; y")?;
/// reader.points(b"x,y,residual\n1,0,1e-9", problem.system())?;
/// assert_eq!(reader.notes(), ["line 1, column 1: `residual` is passed over"]);
/// # Ok::<(), multizero::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reader {
    limits: Limits,
    assumptions: Vec<String>,
    set: Vec<Parameter>,
}

impl Reader {
    /// A reader within these limits.
    pub fn new(limits: &Limits) -> Self {
        Self::with_parameters(limits, Vec::new())
    }

    pub(super) fn with_parameters(limits: &Limits, set: Vec<Parameter>) -> Self {
        Self { limits: limits.clone(), assumptions: Vec::new(), set }
    }

    /// Makes names parameters in all that is read from now on, as the command's `--set` does. The text is such as
    /// `a = 2, k = [0, 1]`. It overrides a file's own value, definition or declaration of the name.
    ///
    /// ```
    /// use multizero::{Limits, formats::Reader};
    /// let mut reader = Reader::new(&Limits::default());
    /// reader.set_parameters("k = 4")?;
    /// assert_eq!(reader.problem(b"parameters: k = 1 \n x^2 - k")?, "x^2 - 4".parse()?);
    /// # Ok::<(), multizero::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is malformed. Reading a file that lacks one of the names is an error too.
    pub fn set_parameters(&mut self, text: &str) -> Result<()> {
        let (limits, earlier) = (&self.limits.clone(), &self.set.clone());
        self.set = self.read(text.as_bytes(), |text| {
            parameters::settings(text, earlier, &mut Budget::new(limits))
        })?;
        Ok(())
    }

    /// See [`read_problem`](super::read_problem).
    pub fn problem(&mut self, bytes: &[u8]) -> Result<Problem> {
        self.file(bytes, Content::Equations)
    }

    /// The same for a file whose parameters may have ranges. Its points are passed over.
    pub fn parametric_problem(&mut self, bytes: &[u8]) -> Result<ParametricProblem> {
        ParametricProblem::of(self.file(bytes, Content::EquationsWithRanges)?)
    }

    /// The same for a function, as [`critical_points`](crate::Analyzer::critical_points) takes it. In `V = x^2 - x^4`,
    /// the `V` is then its name and no variable.
    pub fn function_problem(&mut self, bytes: &[u8]) -> Result<Problem> {
        self.file(bytes, Content::Expression)
    }

    pub(super) fn file(&mut self, bytes: &[u8], content: Content) -> Result<Problem> {
        let (limits, set) = (&self.limits.clone(), &self.set.clone());
        self.read(bytes, |text| problem(text, Reading { set, content }, limits))
    }

    /// [`read_box_of`](super::read_box_of) for these variables.
    pub fn search_box(&mut self, text: &str, variables: &[String]) -> Result<Vec<Number>> {
        let limits = &self.limits.clone();
        self.read(text.as_bytes(), |text| {
            lists::sides(text, Some(variables), &mut Budget::new(limits))
        })
    }

    /// See [`read_points`](super::read_points).
    pub fn points(&mut self, bytes: &[u8], system: &System) -> Result<Vec<Vec<Number>>> {
        let limits = &self.limits.clone();
        self.read(bytes, |text| {
            let points = points::read(text, system.variables(), &mut Budget::new(limits))?;
            if points.is_empty() { Err(text.error("the file has no point")) } else { Ok(points) }
        })
    }

    /// See [`read_point_of`](super::read_point_of).
    pub fn point(&mut self, text: &str, system: &System) -> Result<Vec<Number>> {
        let limits = &self.limits.clone();
        self.read(text.as_bytes(), |text| {
            points::one(text, system.variables(), &mut Budget::new(limits))
        })
    }

    /// The notes on all that has been read, each with its line and column.
    pub fn notes(&self) -> &[String] {
        &self.assumptions
    }

    pub(super) fn read<T>(
        &mut self,
        bytes: &[u8],
        read: impl FnOnce(Span) -> Result<T>,
    ) -> Result<T> {
        let (text, assumptions) = (decoding::decode(bytes, &self.limits)?, Assumptions::default());
        let value = read(Span::noting(&text, &assumptions));
        self.assumptions.extend(assumptions.into_lines());
        value
    }
}

fn problem(text: Span, reading: Reading, limits: &Limits) -> Result<Problem> {
    let is_phcpack = phcpack::is_system(text);
    let read = if is_phcpack {
        phcpack::read
    } else if bertini::is_input(text) {
        bertini::read
    } else if msolve::is_input(text) {
        msolve::read
    } else {
        systems::read
    };
    let problem = in_either_mode(
        limits,
        limits,
        &|mode, budget| read(text, reading, mode, budget),
        Problem::system_mut,
    );
    match transcript::raised_digits(text).filter(|_| problem.is_err() || !is_phcpack) {
        Some(digits) => Err(digits.error(
            "exponents stand above their line here: print the equations on one line each, \
             with `toString`, `lprint`, `InputForm` or `print`",
        )),
        None => problem,
    }
}
