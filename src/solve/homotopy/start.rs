//! The data of a homotopy, and the points at which its paths start.

use std::f64::consts::TAU;

use num_traits::Zero;
use rustc_hash::FxHashSet;

use super::evaluation::Scheme;
use crate::Result;
use crate::kernel::{Frame, MixedCells, support_with_origin};
use crate::precision::Widest;
use crate::runtime::{Gather, Random};
use crate::scalar::{Complex, Number, Rational, Scalar, convert};
use crate::system::{Monomial, Polynomial, System, Units};

/// A path starts where all terms but its cell's have shrunk by e to this power, so that Newton's method converges at once.
const NEGLIGIBLE_EXPONENT: f64 = 10.0;

/// A homotopy to a square polynomial system. It works in units in which the coefficients are balanced.
pub(crate) struct Homotopy {
    pub(super) scheme: Scheme,
    /// The input's coefficient of each term of the scheme, exactly and in double-doubles.
    pub(super) target: Vec<Number>,
    pub(super) rounded_target: Vec<Widest>,
    /// The coefficient c₀ of each term.
    pub(super) generic: Vec<Complex<f64>>,
    /// Base-2 logarithms of the variables' units.
    units: Vec<i32>,
    /// `None` for the start system `xₖ^dᵢ = constant`, whose terms have no slack.
    cells: Option<MixedCells>,
    starts: Vec<Start>,
}

/// A solution of a cell's binomial system. Its coordinates have modulus 1.
struct Start {
    cell: usize,
    /// Their angles, in full turns.
    turns: Vec<f64>,
}

impl Homotopy {
    /// With as many paths as the mixed volume.
    pub fn polyhedral(system: &System, cells: MixedCells, seed: u64) -> Result<Self> {
        let mut random = Random::new(seed);
        let mut draw = |support: &Vec<Monomial>| support.iter().map(|_| random.fraction()).gather();
        let turns: Vec<Vec<f64>> = cells.supports.iter().map(&mut draw).gather();
        let generic = turns.iter().flatten().map(|&turn| on_circle(turn)).gather();
        let mut starts = Vec::new();
        for (cell, frame) in cells.cells().iter().enumerate() {
            starts.extend(
                binomial_roots(frame, &turns).into_iter().map(|turns| Start { cell, turns }),
            );
        }
        let homotopy = Self::new(system, &cells.supports, generic, starts)?;
        Ok(Self { cells: Some(cells), ..homotopy })
    }

    /// With as many paths as Bézout's number, which must not be 0.
    pub fn of_total_degree(system: &System, seed: u64) -> Result<Self> {
        let (mut random, n) = (Random::new(seed), system.variables().len());
        let (mut supports, mut generic) = (Vec::new(), Vec::new());
        let mut starts = vec![vec![0.0; n]];
        let variables = pure_powers(system).unwrap_or_else(|| (0..n).gather());
        for (equation, k) in system.equations().iter().zip(variables) {
            let (degree, mut support) = (equation.degree(), support_with_origin(equation));
            let power = Monomial::one().with_exponent(k, degree as u32);
            support.extend((!support.contains(&power)).then(|| power.clone()));
            let [of_one, of_power] = [random.fraction(), random.fraction()];
            generic.extend(support.iter().map(|monomial| match monomial.degree() {
                0 => -on_circle(of_one),
                _ if *monomial == power => on_circle(of_power),
                _ => Complex::zero(),
            }));
            supports.push(support);
            let with_root = |start: &Vec<f64>, root: usize| {
                let mut start = start.clone();
                start[k] = (of_one - of_power + root as f64) / degree as f64;
                start
            };
            starts = starts
                .iter()
                .flat_map(|start| (0..degree).map(|root| with_root(start, root)))
                .gather();
        }
        Self::new(
            system,
            &supports,
            generic,
            starts.into_iter().map(|turns| Start { cell: 0, turns }).gather(),
        )
    }

    fn new(
        system: &System,
        supports: &[Vec<Monomial>],
        generic: Vec<Complex<f64>>,
        starts: Vec<Start>,
    ) -> Result<Self> {
        let variables = system.balance().iter().map(|exponent| exponent.round() as i32).gather();
        let units = Units { variables, equations: Vec::new() };
        let rows = system.equations().iter().zip(supports);
        let target: Vec<Number> =
            rows.flat_map(|(equation, support)| scaled(equation, support, &units)).gather();
        Ok(Self {
            scheme: Scheme::new(supports),
            rounded_target: convert(&target)?,
            target,
            generic,
            units: units.variables,
            cells: None,
            starts,
        })
    }

    pub fn paths(&self) -> usize {
        self.starts.len()
    }

    /// The first point of a path, the slack of each term on it, and the τ at which it starts.
    pub(super) fn start(&self, path: usize) -> (Vec<Complex<f64>>, Vec<f64>, f64) {
        let Start { cell, turns } = &self.starts[path];
        let slacks = match &self.cells {
            Some(cells) => cells.slacks(&cells.cells()[*cell]),
            None => vec![0.0; self.generic.len()],
        };
        let slowest = slacks.iter().copied().filter(|&slack| slack > 0.0).fold(1.0, f64::min);
        (
            turns.iter().map(|&turn| on_circle(turn)).gather(),
            slacks,
            (NEGLIGIBLE_EXPONENT / slowest).ln(),
        )
    }

    /// The unit of a variable, in the input's terms.
    pub fn unit(&self, k: usize) -> Rational {
        Rational::power_of_two(self.units[k] as isize)
    }
}

fn on_circle(turns: f64) -> Complex<f64> {
    Complex::from_polar(1.0, TAU * turns)
}

/// An equation's coefficients on a support, in these units, and divided so that the largest is about 1.
fn scaled(equation: &Polynomial, support: &[Monomial], units: &Units) -> Vec<Number> {
    let size = |(monomial, value): (&Monomial, &Number)| {
        value.log2_magnitude() + units.of(monomial) as f64
    };
    let largest = equation.terms().map(size).reduce(f64::max).unwrap_or(0.0).round() as isize;
    let coefficient = |monomial: &Monomial| {
        let factor = Rational::power_of_two(units.of(monomial) as isize - largest);
        equation.coefficient(monomial).exact_middle() * factor.into()
    };
    support.iter().map(coefficient).gather()
}

/// The angles of the roots of `c_a·x^a + c_b·x^b = 0` for each pair of a cell, given those of the coefficients.
///
/// With the rows b − a of M, these are the solutions of `M·θ = angle(−c_a/c_b)` modulo whole turns. Two of them differ by
/// an element of the finite group that the columns of M⁻¹ generate.
fn binomial_roots(cell: &Frame, turns: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let (n, volume) = (turns.len(), cell.volume() as i64);
    let (mut first, mut group) = (vec![0.0; n], vec![vec![0; n]]);
    let mut members: FxHashSet<Vec<i64>> = group.iter().cloned().collect();
    for (i, &[a, b]) in cell.pairs().iter().enumerate() {
        for (angle, &entry) in first.iter_mut().zip(cell.column(i)) {
            *angle += (0.5 + turns[i][a] - turns[i][b]) * entry as f64;
        }
        let mut next = 0;
        while let Some(member) = group.get(next) {
            let sum: Vec<i64> =
                member.iter().zip(cell.column(i)).map(|(a, b)| (a + b).rem_euclid(volume)).gather();
            if members.insert(sum.clone()) {
                group.push(sum);
            }
            next += 1;
        }
    }
    let root = |member: &Vec<i64>| {
        first.iter().zip(member).map(|(angle, &k)| (angle + k as f64) / volume as f64).gather()
    };
    group.iter().map(root).gather()
}

/// Whether the mixed volume is plainly Bézout's number, so that mixed cells would save no path.
pub(crate) fn has_full_mixed_volume(system: &System) -> bool {
    pure_powers(system).is_some()
}

/// A different variable for each equation, whose pure power of the highest degree is a term of it.
fn pure_powers(system: &System) -> Option<Vec<usize>> {
    /// Kuhn's search for an augmenting path of a matching.
    fn assign(
        i: usize,
        choices: &[Vec<usize>],
        owners: &mut [Option<usize>],
        tried: &mut [bool],
    ) -> bool {
        choices[i].iter().any(|&k| {
            let is_free = !std::mem::replace(&mut tried[k], true)
                && owners[k].is_none_or(|other| assign(other, choices, owners, tried));
            if is_free {
                owners[k] = Some(i);
            }
            is_free
        })
    }
    let choices_of = |equation: &Polynomial| {
        let powers = equation.terms().filter_map(|term| term.0.powers().next());
        powers.filter(|power| power.1 as usize == equation.degree()).map(|power| power.0).gather()
    };
    let choices: Vec<Vec<usize>> = system.equations().iter().map(choices_of).gather();
    let (n, mut owners) = (choices.len(), vec![None; choices.len()]);
    (0..n).all(|i| assign(i, &choices, &mut owners, &mut vec![false; n])).then_some(())?;
    (0..n).map(|i| owners.iter().position(|&owner| owner == Some(i))).gather()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Control;

    #[test]
    fn each_start_solves_the_terms_that_have_no_slack() {
        let system: System = "x^3*y + y^2 + x - 1; x*y^4 + x^2 + 2".parse().unwrap();
        let cells = MixedCells::of(&system, 0, &Control::new(&Default::default())).unwrap();
        let (supports, volume) = (cells.supports.clone(), cells.volume());
        let homotopy = Homotopy::polyhedral(&system, cells, 0).unwrap();
        assert_eq!(homotopy.paths(), volume);
        for (point, slacks, _) in (0..volume).map(|path| homotopy.start(path)) {
            let mut terms = homotopy.generic.iter().zip(slacks);
            for support in &supports {
                let own = support.iter().zip(&mut terms).filter(|(_, term)| term.1 == 0.0);
                let values = Vec::from_iter(
                    own.map(|(monomial, term)| term.0 * monomial.value(|k| &point[k])),
                );
                assert!(values.len() == 2 && (values[0] + values[1]).norm() < 1e-12);
            }
        }
    }

    #[test]
    fn pure_powers_are_matched_to_different_variables() {
        let matched = |text: &str| pure_powers(&text.parse().unwrap());
        assert_eq!(matched("x^2 + y^2 - 1; x^3 + x*y^2 + y"), Some(vec![1, 0]));
        assert_eq!(matched("x^2 + x*y; x^3 + y^2"), None);
    }
}
