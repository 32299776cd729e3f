//! Equations as they are written: polynomials in the variables and in atoms.
//!
//! An atom is a bracket that is not multiplied out, or a call of a function. Atom j is the variable
//! number [`FIRST_ATOM`] + j, and depends on earlier atoms only.

use rustc_hash::FxHashMap;

use crate::runtime::{Gather, sorted_set};
use crate::scalar::{Arithmetic, Function, Number, Scalar, power};
use crate::system::monomial::Monomial;
use crate::system::polynomial::Polynomial;

/// Larger than any variable's number, so that variables can be added without renumbering the atoms.
pub(crate) const FIRST_ATOM: usize = 1 << 30;

/// A value with more bits than this before or after the binary point is out of range for every scalar.
const LARGEST_BITS: f64 = 4e6;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Atom {
    Sum(Polynomial),
    /// A function applied to a variable or an atom.
    Call(Function, usize),
    Pi,
}

/// The derivative of a call by its argument: `numerator / (denominator·divisor)`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slope {
    /// With integer coefficients.
    pub numerator: Vec<(Monomial, i64)>,
    pub denominator: i64,
    /// A variable or an atom, and the atom that is its reciprocal.
    pub divisor: Option<(usize, usize)>,
}

/// What tells atoms apart, and orders them.
type Key = (Option<(Function, usize)>, Vec<(Monomial, String)>);

impl Atom {
    fn key(&self) -> Key {
        match self {
            Self::Sum(sum) => (None, sum.terms().map(|(m, c)| (m.clone(), c.to_string())).gather()),
            Self::Call(function, argument) => (Some((*function, *argument)), Vec::new()),
            Self::Pi => (None, Vec::new()),
        }
    }

    /// Whether it is a sum or a reciprocal.
    pub fn is_rational(&self) -> bool {
        matches!(self, Self::Sum(_) | Self::Call(Function::Reciprocal, _))
    }

    /// The variables and atoms that it is made of.
    pub fn operands(&self) -> Vec<usize> {
        match self {
            Self::Sum(sum) => sum.variables().into_iter().gather(),
            Self::Call(_, argument) => vec![*argument],
            Self::Pi => Vec::new(),
        }
    }

    pub(super) fn renumbered(&self, number: &dyn Fn(usize) -> usize) -> Self {
        match self {
            Self::Sum(sum) => Self::Sum(sum.renumbered(number)),
            Self::Call(function, argument) => Self::Call(*function, number(*argument)),
            Self::Pi => Self::Pi,
        }
    }
}

/// The place of a variable among the atoms, if it is one.
pub(crate) fn atom_of(variable: usize) -> Option<usize> {
    variable.checked_sub(FIRST_ATOM)
}

/// The place of a variable or an atom in a list of n variables and then the atoms.
pub(crate) fn place_of(variable: usize, n: usize) -> usize {
    atom_of(variable).map_or(variable, |j| n + j)
}

/// The atoms of a program under construction. Equal atoms are stored once.
#[derive(Default)]
pub(crate) struct Draft {
    pub atoms: Vec<Atom>,
    numbers: FxHashMap<Key, usize>,
}

impl Draft {
    /// The atom's number as a variable.
    pub fn add(&mut self, atom: Atom) -> usize {
        let next = FIRST_ATOM + self.atoms.len();
        let number = match &atom {
            // Two intervals with the same ends are not the same number.
            Atom::Sum(sum) if !sum.terms().all(|term| term.1.is_exact()) => next,
            _ => *self.numbers.entry(atom.key()).or_insert(next),
        };
        if number == next {
            self.atoms.push(atom);
        }
        number
    }

    fn slope(&mut self, function: Function, argument: usize, own: usize) -> Slope {
        let (one, value) = (Monomial::one(), Monomial::variable(own));
        let mut call = |function| Monomial::variable(self.add(Atom::Call(function, argument)));
        let (numerator, denominator, divisor) = match function {
            Function::Exp => (vec![(value, 1)], 1, None),
            Function::Sin => (vec![(call(Function::Cos), 1)], 1, None),
            Function::Cos => (vec![(call(Function::Sin), -1)], 1, None),
            Function::Sinh => (vec![(call(Function::Cosh), 1)], 1, None),
            Function::Cosh => (vec![(call(Function::Sinh), 1)], 1, None),
            Function::Tan => (vec![(one, 1), (value.times(&value), 1)], 1, None),
            Function::Tanh => (vec![(one, 1), (value.times(&value), -1)], 1, None),
            Function::Log => (vec![(one, 1)], 1, Some(argument)),
            Function::Reciprocal => (vec![(value, -1)], 1, Some(argument)),
            Function::Power(p, q) => (vec![(value, p.into())], q.into(), Some(argument)),
            Function::Atan => {
                let divisor = self.add(Atom::Sum(Polynomial::variable(argument).pow(2) + 1));
                (vec![(one, 1)], 1, Some(divisor))
            }
        };
        let divisor = divisor.map(|q| (q, self.add(Atom::Call(Function::Reciprocal, q))));
        Slope { numerator, denominator, divisor }
    }
}

/// The atoms of a system: those that its equations use, and then those that only derivatives do.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Program {
    atoms: Vec<Atom>,
    written: usize,
    /// Written calls that have cancelled out of the equations, but whose poles and cuts still restrict
    /// the domain. Each is given by its number as a variable.
    cancelled: Vec<usize>,
    /// One for each call.
    slopes: Vec<Option<Slope>>,
}

impl Program {
    /// The atoms that the equations and the `restrictions` use, and the equations over these. The
    /// variables get new numbers from `renumber`. The atoms' order depends only on their form, so a
    /// system that is written out reads back unchanged.
    pub fn new(
        atoms: &[Atom],
        equations: &[Polynomial],
        restrictions: &[usize],
        renumber: &dyn Fn(usize) -> usize,
    ) -> (Self, Vec<Polynomial>) {
        let (mut draft, mut numbers) = (Draft::default(), vec![0; atoms.len()]);
        let mut is_used = vec![false; atoms.len()];
        mark_used(atoms, equations.iter().flat_map(Polynomial::variables), &mut is_used);
        let is_cancelled = |&k: &usize| atom_of(k).is_some_and(|j| !is_used[j]);
        let cancelled: Vec<usize> = restrictions.iter().copied().filter(is_cancelled).gather();
        mark_used(atoms, cancelled.iter().copied(), &mut is_used);
        for level in levels(atoms, &is_used) {
            let number = |k: usize| atom_of(k).map_or_else(|| renumber(k), |j| numbers[j]);
            let mut level: Vec<_> =
                level.iter().map(|&j| (j, atoms[j].renumbered(&number))).gather();
            level.sort_by_cached_key(|entry| entry.1.key());
            for (j, atom) in level {
                numbers[j] = draft.add(atom);
            }
        }
        let (written, mut slopes) = (draft.atoms.len(), Vec::new());
        while let Some(atom) = draft.atoms.get(slopes.len()) {
            let own = FIRST_ATOM + slopes.len();
            slopes.push(match *atom {
                Atom::Call(function, argument) => Some(draft.slope(function, argument, own)),
                _ => None,
            });
        }
        let number = |k: usize| atom_of(k).map_or_else(|| renumber(k), |j| numbers[j]);
        let equations = equations.iter().map(|equation| equation.renumbered(&number)).gather();
        let cancelled = sorted_set(cancelled.into_iter().map(number).gather());
        (Self { atoms: draft.atoms, written, cancelled, slopes }, equations)
    }

    /// The same with each written sum changed.
    pub fn with_sums(&self, change: &dyn Fn(&Polynomial) -> Polynomial) -> Self {
        let mut program = self.clone();
        for atom in &mut program.atoms[..self.written] {
            if let Atom::Sum(sum) = atom {
                *sum = change(sum);
            }
        }
        program
    }

    pub fn cancelled(&self) -> &[usize] {
        &self.cancelled
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    /// The atoms that the equations themselves use.
    pub fn written(&self) -> &[Atom] {
        &self.atoms[..self.written]
    }

    /// Whether this variable is one of the atoms.
    pub fn has(&self, variable: usize) -> bool {
        atom_of(variable).is_some_and(|j| j < self.atoms.len())
    }

    /// The names that the text of the atoms uses, and that of their derivatives.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.atoms.iter().filter_map(|atom| match atom {
            Atom::Sum(_) => None,
            Atom::Call(function, _) => function.name(),
            Atom::Pi => Some("pi"),
        })
    }

    pub fn slope(&self, atom: usize) -> Option<&Slope> {
        self.slopes[atom].as_ref()
    }

    pub fn sums(&self) -> impl Iterator<Item = &Polynomial> + Clone {
        self.atoms
            .iter()
            .filter_map(|atom| if let Atom::Sum(sum) = atom { Some(sum) } else { None })
    }

    /// The calls, each with its number as an atom, its function and its argument.
    pub fn calls(&self) -> impl Iterator<Item = (usize, Function, usize)> {
        self.atoms.iter().enumerate().filter_map(|(j, atom)| match *atom {
            Atom::Call(function, argument) => Some((j, function, argument)),
            _ => None,
        })
    }

    /// The [`calls`](Self::calls) in the equations themselves, without those that only their derivatives need.
    pub fn written_calls(&self) -> impl Iterator<Item = (usize, Function, usize)> {
        self.calls().filter(|call| call.0 < self.written)
    }

    /// How many times longer than the point an exact value can be, roughly.
    pub fn degree(&self) -> usize {
        let mut degrees: Vec<usize> = Vec::new();
        for atom in &self.atoms {
            let of = |k: usize| atom_of(k).map_or(1, |j| degrees[j]);
            degrees.push(match atom {
                // Terms may have different denominators, so each operand counts.
                Atom::Sum(sum) => sum.variables().into_iter().fold(0, |total: usize, k| {
                    let highest = sum.terms().map(|term| term.0.exponent(k)).max().unwrap_or(0);
                    total.saturating_add(of(k).saturating_mul(highest as usize))
                }),
                Atom::Call(Function::Reciprocal, k) => of(*k),
                Atom::Call(Function::Power(p, q), k) => {
                    of(*k).saturating_mul(p.unsigned_abs().div_ceil(*q) as usize)
                }
                _ => 1,
            });
        }
        degrees.into_iter().fold(1, usize::max)
    }
}

/// Marks the atoms among these variables, and all that they are made of.
fn mark_used(atoms: &[Atom], variables: impl Iterator<Item = usize>, is_used: &mut [bool]) {
    let mut waiting: Vec<usize> = variables.filter_map(atom_of).gather();
    while let Some(j) = waiting.pop() {
        if !std::mem::replace(&mut is_used[j], true) {
            waiting.extend(atoms[j].operands().into_iter().filter_map(atom_of));
        }
    }
}

/// The atoms that are used, by the length of the longest chain below each.
fn levels(atoms: &[Atom], is_used: &[bool]) -> Vec<Vec<usize>> {
    let below = |j: usize| atoms[j].operands().into_iter().filter_map(atom_of);
    let (mut heights, mut levels) = (vec![0; atoms.len()], Vec::new());
    for j in (0..atoms.len()).filter(|&j| is_used[j]) {
        heights[j] = below(j).map(|operand| heights[operand] + 1).max().unwrap_or(0);
        levels.resize(levels.len().max(heights[j] + 1), Vec::new());
        levels[heights[j]].push(j);
    }
    levels
}

/// The point, followed by the value of each atom there; or the first atom that has none.
/// `coefficients` are those of the sums, in order, and `call` gives the functions' values.
#[inline(never)]
pub(crate) fn lift<T: Scalar>(
    arithmetic: Arithmetic<T>,
    atoms: &[Atom],
    mut coefficients: &[T],
    point: &[T],
    call: fn(&T, Function) -> Option<T>,
) -> Result<Vec<T>, usize> {
    let (mut values, n) = (point.to_vec(), point.len());
    for (j, atom) in atoms.iter().enumerate() {
        let value = match atom {
            Atom::Sum(sum) => value_of(sum, &mut coefficients, &values, n),
            Atom::Call(function, argument) => {
                call(&arithmetic.adopt(values[place_of(*argument, n)].clone()), *function)
            }
            Atom::Pi => call(&arithmetic.adopt(T::one()), Function::Atan)
                .map(|eighth| eighth * T::from_integer(4)),
        };
        values.push(value.filter(|value| is_in_range(value, 1)).ok_or(j)?);
    }
    Ok(values)
}

fn is_in_range<T: Scalar>(value: &T, exponent: u32) -> bool {
    let size = value.log2_magnitude();
    size == f64::NEG_INFINITY || size.abs() * f64::from(exponent) <= LARGEST_BITS
}

/// The value at a lifted point of n variables, with the next of these coefficients; `None` out of range.
#[inline(never)]
pub(crate) fn value_of<T: Scalar>(
    polynomial: &Polynomial<Number>,
    coefficients: &mut &[T],
    lifted: &[T],
    n: usize,
) -> Option<T> {
    let (own, rest) = coefficients.split_at(polynomial.terms().len());
    *coefficients = rest;
    let mut sum = T::zero();
    for ((monomial, _), coefficient) in polynomial.terms().zip(own) {
        let mut term = coefficient.clone();
        for (k, exponent) in monomial.powers() {
            let base = &lifted[place_of(k, n)];
            // A plain polynomial may overflow, as its scalar does.
            (lifted.len() == n || exponent == 1 || is_in_range(base, exponent)).then_some(())?;
            term *= power(base, exponent);
        }
        sum += term;
    }
    Some(sum)
}

#[cfg(test)]
mod tests {
    use crate::system::equations::System;

    fn system(text: &str) -> System {
        text.parse().unwrap()
    }

    #[test]
    fn the_order_of_writing_does_not_matter() {
        let written = system("exp(x + 1) + sin(y)/x; cos(x*y)");
        assert_eq!(written, system("(1/x)*sin(y) + exp(1 + x) + 0*cosh(y); cos(y*x)"));
    }

    #[test]
    fn terms_that_cancel_keep_their_poles_and_cuts() {
        for text in
            ["x + 1/(x - 2) = 2 + 1/(x - 2)", "x + 0*sin(log(x - 2))", "u := 1/(x - 2); x + u^0"]
        {
            let system = system(text);
            assert!(system.evaluate(&[2.0]).is_err() && system.evaluate(&[3.0]).is_ok(), "{text}");
            assert_eq!(system.to_string().parse::<System>().unwrap(), system);
        }
        assert!(system("u := 1/(x - 2); x - 2").is_polynomial());
    }

    #[test]
    fn equal_calls_cancel_unless_they_hold_intervals() {
        assert!(system("x + sin(2*x) - sin(2*x)").is_polynomial());
        assert!(!system("x + sin([1, 2]*x) - sin([1, 2]*x)").is_polynomial());
    }
}
