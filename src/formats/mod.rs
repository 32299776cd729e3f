//! Readers and writers of systems, points and reports.
//!
//! The readers find the encoding and the format by themselves, and keep decimals exact.
//! They fail with [`Error::Syntax`](crate::Error::Syntax), which has the line and the column,
//! or with [`Error::Limit`](crate::Error::Limit) for input past one of the [`Limits`].
//!
//! Text that allows two readings is refused, or else read in the likelier way with a note. The functions
//! here give such notes to the [`log`] crate as warnings, and a [`Reader`] returns them.

mod bertini;
mod bertini_solutions;
mod commas;
mod conversions;
mod decoding;
mod definitions;
mod expression;
#[cfg(feature = "python")]
pub(crate) mod formulas;
mod functions;
mod lexer;
mod lists;
mod msolve;
mod nested;
mod numbers;
mod parameter_table;
mod parameters;
mod phcpack;
mod points;
mod problem;
mod reader;
mod report;
mod scope;
mod short_form;
mod solution_text;
mod span;
mod spellings;
mod system_text;
mod systems;
mod transcript;
mod writers;

use crate::Result;
use crate::runtime::Limits;
use crate::scalar::Number;
use crate::system::{Budget, System};
use span::Span;
#[cfg(any(feature = "cli", feature = "python"))]
pub(crate) use span::counted;
#[cfg(feature = "python")]
pub(crate) use {parameters::Content, system_text::SystemText};

pub use problem::{ParametricProblem, Problem};
pub use reader::Reader;
pub use report::{
    Entry, Report, Verification, draw_branches, draw_solution, draw_sweep, verify, verify_report,
};
pub use writers::{Format, write_problem};

/// Reads a system file of this program, PHCpack, Bertini or msolve, or equations as a computer
/// algebra system prints them.
///
/// ```
/// use multizero::{Limits, formats::read_problem};
/// let native = read_problem(b"x^2 = y, 2y^3", &Limits::default())?;
/// let phcpack = read_problem(b"2\n x**2 - y;\n 2*y**3;", &Limits::default())?;
/// assert_eq!(native, phcpack);
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// If the file is malformed, calls a function that is not analytic or passes a limit; or if a parameter has a range, which
/// needs a [`ParametricProblem`].
pub fn read_problem(bytes: &[u8], limits: &Limits) -> Result<Problem> {
    logged(limits, |reader| reader.problem(bytes))
}

/// Reads points of `system` from the output of PHCpack, Bertini or msolve, a table, JSON, or
/// nested lists as a computer algebra system prints them.
///
/// Named coordinates are put in the order of the system's variables.
///
/// ```
/// use multizero::{Limits, formats::read_points};
/// let system = "x^2; y - 1".parse()?;
/// let points = read_points(b"y,x\n1,0\n", &system, &Limits::default())?;
/// assert_eq!(points, [[0.into(), 1.into()]]);
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// If the file is malformed, has no point, does not fit the system or passes a limit.
pub fn read_points(bytes: &[u8], system: &System, limits: &Limits) -> Result<Vec<Vec<Number>>> {
    logged(limits, |reader| reader.points(bytes, system))
}

/// Reads one point: constant expressions between commas.
///
/// ```
/// use multizero::{Limits, formats::read_point};
/// let point = read_point("0.25 - 0.5*i, -2/3, sqrt(2)", &Limits::default())?;
/// assert_eq!(point[0].to_string(), "1/4 - 1/2*i");
/// assert_eq!(&point[2] * &point[2], 2.into());
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// If a coordinate is malformed or passes a limit.
pub fn read_point(text: &str, limits: &Limits) -> Result<Vec<Number>> {
    read_with(text.as_bytes(), limits, |text, budget| lists::point(text, None, budget))
}

/// Reads one point of `system`: as [`read_point`] does, or in any form that [`read_points`] takes.
///
/// ```
/// use multizero::{Limits, formats::read_point_of};
/// let point = read_point_of("{y -> 1, x -> 0}", &"x^2; y - 1".parse()?, &Limits::default())?;
/// assert_eq!(point, [0.into(), 1.into()]);
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// If the text is malformed, is not one point of the system or passes a limit.
pub fn read_point_of(text: &str, system: &System, limits: &Limits) -> Result<Vec<Number>> {
    logged(limits, |reader| reader.point(text, system))
}

/// Reads a box: an interval for each variable, between commas.
///
/// ```
/// use multizero::{Limits, formats::read_box};
/// let sides = read_box("[-1, 1/2], [0, 2*pi]", &Limits::default())?;
/// assert!(sides[1].contains(&6.28.into()));
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// If a side is malformed or passes a limit.
pub fn read_box(text: &str, limits: &Limits) -> Result<Vec<Number>> {
    read_with(text.as_bytes(), limits, |text, budget| lists::sides(text, None, budget))
}

/// The same for a system, whose variables may name the sides.
///
/// ```
/// use multizero::{Limits, formats::read_box_of};
/// let sides = read_box_of("y = [5, 6], x = [0, 1]", &"x - y".parse()?, &Limits::default())?;
/// assert!(sides[1].contains(&5.into()));
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// As for [`read_box`]; also if a name is unknown, repeated or missing.
pub fn read_box_of(text: &str, system: &System, limits: &Limits) -> Result<Vec<Number>> {
    logged(limits, |reader| reader.search_box(text, system.variables()))
}

fn read_with<T>(
    bytes: &[u8],
    limits: &Limits,
    read: impl FnOnce(Span, &mut Budget) -> Result<T>,
) -> Result<T> {
    logged(limits, |reader| reader.read(bytes, |text| read(text, &mut Budget::new(limits))))
}

fn logged<T>(limits: &Limits, read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<T> {
    let mut reader = Reader::new(limits);
    let value = read(&mut reader)?;
    reader.notes().iter().for_each(|note| log::warn!("{note}"));
    Ok(value)
}
