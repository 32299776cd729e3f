//! Systems as files for this program, PHCpack and Bertini.

use std::collections::HashSet;

use super::phcpack::COORDINATES_HEADING;
use super::{Problem, bertini};
use crate::scalar::Range;
use crate::scalar::{Number, Rational, Rounding};
use crate::system::{Monomial, Polynomial, System};
use crate::{Error, Result};

/// Significant digits of a number that has no exact form in the target.
const DIGITS: usize = 40;
/// A range this many bits narrower than its size stands for one constant, such as a nested root.
const CONSTANT_BITS: isize = 200;
/// PHCpack drops the digits of an integer past the 18th, so longer ones are written as decimals.
const PHCPACK_INTEGER_BITS: usize = 53;
const PHCPACK_NAME_LENGTH: usize = 79;

/// A format that [`write_problem`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// This program's system file.
    Native,
    /// A PHCpack system, with the points as its solution list.
    Phcpack,
    /// A Bertini input file, with the points as comments.
    Bertini,
}

/// Writes a problem as a file.
///
/// [`Format::Native`] is exact. The other formats lose the box, the inequalities and the tolerance, round what they cannot
/// write exactly to 40 digits, and rename the variables that their program cannot take.
///
/// ```
/// use multizero::formats::{Format, Problem, write_problem};
/// let problem: Problem = "x^2 = 1/3".parse()?;
/// assert_eq!(write_problem(&problem, Format::Native)?, "variables: x\n-1/3 + x^2;\n");
/// assert_eq!(write_problem(&problem, Format::Phcpack)?, "1\n-1/3 + x^2;\n");
/// # Ok::<(), multizero::Error>(())
/// ```
///
/// # Errors
/// [`Error::Invalid`] for a solver's format, if a coefficient is an interval or the system is not polynomial.
pub fn write_problem(problem: &Problem, format: Format) -> Result<String> {
    let lines = match format {
        Format::Native => native_lines(problem),
        Format::Phcpack => phcpack_lines(problem)?,
        Format::Bertini => bertini_lines(problem)?,
    };
    Ok(lines.join("\n") + "\n")
}

fn native_lines(problem: &Problem) -> Vec<String> {
    // In a point, bare square brackets would be read as a list.
    let coordinate = |x: &Number| if x.is_exact() { x.to_string() } else { format!("({x})") };
    let point = |point: &Vec<Number>| format!("point: {}", joined(point.iter().map(coordinate)));
    let mut lines = vec![problem.system().to_string()];
    lines.extend(problem.points().iter().map(point));
    let side = |side: &Number| {
        let [lo, hi, ..] = side.bounds().map(|end| Range::end_text(&end, ToString::to_string));
        format!("[{lo}, {hi}]")
    };
    lines.extend(
        problem.search_box().map(|sides| format!("box: {}", joined(sides.iter().map(side)))),
    );
    lines.extend(problem.tolerance().map(|tolerance| format!("tolerance: {tolerance:e}")));
    lines
}

fn phcpack_lines(problem: &Problem) -> Result<Vec<String>> {
    let system = problem.system();
    let names = Namer::new(system).rename(system, |name| {
        is_plain(name)
            && name.len() <= PHCPACK_NAME_LENGTH
            && !name.starts_with(['e', 'E', 'i', 'I'])
    });
    let mut equations = equation_texts(system, &names, "i", PHCPACK_INTEGER_BITS, "PHCpack")?;
    if !appear_in_order(system) {
        let zeros: String = names.iter().map(|name| format!("0*{name} + ")).collect();
        equations[0] = (zeros + &equations[0]).replace("+ -", "- ");
    }
    let mut lines = vec![match equations.len() == names.len() {
        true => names.len().to_string(),
        false => format!("{} {}", equations.len(), names.len()),
    }];
    lines.extend(equations.into_iter().map(|equation| equation + ";"));
    if !problem.points().is_empty() {
        lines.push(format!("\nTHE SOLUTIONS :\n{} {}", problem.points().len(), names.len()));
        lines.push("=".repeat(75));
    }
    for (number, point) in (1..).zip(problem.points()) {
        lines.push(format!("solution {number} :\nt : 1.0 0.0\nm : 1\n{COORDINATES_HEADING} :"));
        for (name, coordinate) in names.iter().zip(point) {
            let [re, im] = coordinate.ranges().map(|part| decimal(&part.midpoint()));
            lines.push(format!(" {name} : {re} {im}"));
        }
        lines.push("== err : 0.0 = rco : 0.0 = res : 0.0 ==".into());
    }
    lines.extend(renamings(system, &names).map(|note| format!("\n{note}")));
    Ok(lines)
}

/// PHCpack numbers the variables as they first appear, and knows no others.
fn appear_in_order(system: &System) -> bool {
    let terms = system.formulas().iter().flat_map(Polynomial::terms);
    let mut variables = terms.flat_map(|(monomial, _)| monomial.powers());
    let seen = variables
        .try_fold(0, |seen, (variable, _)| (variable <= seen).then(|| seen.max(variable + 1)));
    seen == Some(system.variables().len())
}

fn bertini_lines(problem: &Problem) -> Result<Vec<String>> {
    let system = problem.system();
    let mut namer = Namer::new(system);
    let names = namer.rename(system, |name| is_plain(name) && !bertini::is_reserved(name));
    let equations = equation_texts(system, &names, "I", usize::MAX, "Bertini")?;
    let functions = namer.numbered("f", equations.len());
    let coordinate = |x: &Number| format!("{:.DIGITS$}", x.map_parts(|middle| middle));
    let point = |point: &Vec<Number>| format!("% point: {}", joined(point.iter().map(coordinate)));
    let mut lines = Vec::from_iter(renamings(system, &names).map(|note| format!("% {note}")));
    lines.extend(problem.points().iter().map(point));
    lines.push("CONFIG\nEND;\nINPUT".into());
    lines.push(format!("variable_group {};", names.join(", ")));
    lines.push(format!("function {};", functions.join(", ")));
    lines.extend(functions.iter().zip(equations).map(|(name, text)| format!("{name} = {text};")));
    lines.push("END;".into());
    Ok(lines)
}

/// Each equation with fractions of at most `exact_bits` bits, or else with decimals.
fn equation_texts(
    system: &System,
    names: &[String],
    unit: &str,
    exact_bits: usize,
    program: &str,
) -> Result<Vec<String>> {
    if !system.is_polynomial() {
        let part = system.program().calls().next().map_or(0, |call| call.0);
        return Err(Error::Invalid(format!(
            "a file for {program} holds polynomials that are multiplied out, and not {}: use the native format",
            system.atom_text(part)
        )));
    }
    if let Some(interval) = system.coefficients().find(|&value| is_interval(value)) {
        return Err(Error::Invalid(format!(
            "{program} has no intervals such as {interval:.6}: use the native format"
        )));
    }
    let monomial = &|monomial: &Monomial| monomial.to_text(names);
    let is_exact = |value: &Number| value.is_gaussian() && value.bits() <= exact_bits;
    let text = |equation: &Polynomial| match equation.terms().all(|(_, value)| is_exact(value)) {
        true => equation.write_terms(monomial, unit, None),
        false => {
            equation.map(|x| x.map_parts(|middle| middle)).write_terms(monomial, unit, Some(DIGITS))
        }
    };
    Ok(system.formulas().iter().map(text).collect())
}

fn is_interval(value: &Number) -> bool {
    let is_wide = || {
        let [re, im] = value.ranges();
        let size = re.midpoint().abs() + im.midpoint().abs();
        re.radius() + im.radius() > size * Rational::power_of_two(-CONSTANT_BITS)
    };
    !value.is_exact() && is_wide()
}

fn decimal(value: &Rational) -> String {
    value.to_decimal(DIGITS, Rounding::Nearest)
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// A note on the variables that have a new name, if any has.
fn renamings(system: &System, names: &[String]) -> Option<String> {
    let changed = system.variables().iter().zip(names).filter(|(old, new)| old != new);
    let list = joined(changed.map(|(old, new)| format!("{new} is {old}")));
    (!list.is_empty()).then(|| format!("Renamed variables: {list}"))
}

/// Makes names that differ from the system's and from each other.
struct Namer {
    taken: HashSet<String>,
}

impl Namer {
    fn new(system: &System) -> Self {
        Self { taken: system.variables().iter().cloned().collect() }
    }

    /// Keeps legal names. `x[1]` becomes `x_1`, `e` becomes `v_e`, and the rest `v1`, `v2`, …
    fn rename(&mut self, system: &System, is_legal: impl Fn(&str) -> bool) -> Vec<String> {
        let mut numbered = (1..).map(|number| format!("v{number}"));
        let rename = |name: &String| {
            if is_legal(name) {
                return name.clone();
            }
            let flat = name.replace('[', "_").replace(']', "");
            let mut candidates =
                [flat.clone(), format!("v_{flat}")].into_iter().chain(&mut numbered);
            let is_free = |name: &String| is_legal(name) && self.taken.insert(name.clone());
            candidates.find(is_free).expect("numbered names never run out")
        };
        system.variables().iter().map(rename).collect()
    }

    fn numbered(&mut self, prefix: &str, count: usize) -> Vec<String> {
        let candidates = (1..).map(|number| format!("{prefix}{number}"));
        candidates.filter(|name| self.taken.insert(name.clone())).take(count).collect()
    }
}
