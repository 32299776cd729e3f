//! Square systems whose roots are the critical points of a function, or the bifurcations of a system with parameters.
//!
//! Saved certificates are about these systems, so they are a part of the report format.

use serde::{Deserialize, Serialize};

use crate::linalg::SparseRow;
use crate::runtime::{Control, Gather, Random};
use crate::scalar::{Function, Number, Range, Rational};
use crate::system::{Condition, Derivation, Polynomial, Relation, System, determinant, gradient};
use crate::{Error, Result};

/// The points that are sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Locus {
    CriticalPoints,
    /// Of a system whose first one or two variables are parameters: its roots of multiplicity at least 2 or 3.
    Bifurcations {
        parameters: usize,
        test: SingularityTest,
    },
}

/// How the equations say that the Jacobian matrix J is singular.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum SingularityTest {
    /// det J = 0. It adds no variable and serves for a kernel of any dimension, but its length grows exponentially.
    Determinant,
    /// Jv = 0 for a unit vector v. A kernel of dimension two or more gives a curve of such vectors.
    KernelVector,
}

impl Locus {
    pub fn parameters(self) -> usize {
        match self {
            Self::CriticalPoints => 0,
            Self::Bifurcations { parameters, .. } => parameters,
        }
    }

    /// The system, with the input's inequalities and its own. Its variables start with the input's.
    pub fn equations(self, input: &System, control: &Control) -> Result<System> {
        let derived = |input: &System| match self {
            Self::CriticalPoints => critical_points(input),
            Self::Bifurcations { parameters, test } => {
                bifurcations(input, parameters, test, control)
            }
        };
        let mut system = derived(input)?;
        if !input.as_typed().is_clone_of(input)
            && let Ok(typed) = derived(input.as_typed())
        {
            system = system.with_typed_form(typed);
        }
        let mut conditions = system.conditions().to_vec();
        for Condition { formula, relation } in input.conditions() {
            conditions.push(Condition {
                formula: formula.reordered(system.variables())?,
                relation: *relation,
            });
        }
        Ok(system.with_conditions(conditions))
    }

    /// The input's box, with a side for each variable that the system adds.
    pub fn sides(own: &[Range], system: &System) -> Vec<Range> {
        // The entries of a unit vector stay clear of these faces, so none is ever on the edge.
        let added = Range::around(&Rational::default(), &2.into());
        own.iter().cloned().chain(std::iter::repeat(added)).take(system.variables().len()).gather()
    }
}

/// The gradient, where the function is real.
fn critical_points(function: &System) -> Result<System> {
    if function.equation_count() != 1 {
        let count = function.equation_count();
        return Err(Error::Invalid(format!(
            "critical points are those of one expression, and there are {count}"
        )));
    }
    let (names, program) = (function.variables(), function.program());
    let mut conditions = Vec::new();
    for (_, call, argument) in program.written_calls() {
        let relation = match call {
            Function::Power(1.., _) => Relation::NonNegative,
            Function::Power(..) | Function::Log => Relation::Positive,
            _ => continue,
        };
        let formula = vec![Polynomial::variable(argument)];
        let formula = System::assembled(names.to_vec(), formula, program.atoms(), &[], None)?;
        conditions.push(Condition { formula, relation });
    }
    let gradient =
        gradient(function)?.iter().map(|slope| program.with_logarithms_cancelled(slope)).gather();
    Ok(function.on_same_domain(gradient, program.atoms())?.with_conditions(conditions))
}

/// The equations f, those of a singular Jacobian, and with two parameters those of a cusp.
fn bifurcations(
    input: &System,
    parameters: usize,
    test: SingularityTest,
    control: &Control,
) -> Result<System> {
    let n = input.variables().len() - parameters;
    if input.equation_count() != n {
        return Err(Error::Invalid("bifurcations need a square system".into()));
    }
    let mut extended = Extended::of(input, parameters)?;
    let jacobian = extended.jacobian(input.formulas(), control)?;
    match (test, parameters) {
        (SingularityTest::Determinant, 1) => {
            extended.equations.push(determinant(&jacobian, control)?)
        }
        (SingularityTest::Determinant, 2) if n == 1 => {
            let slope = determinant(&jacobian, control)?;
            let curvature =
                determinant(&extended.jacobian(std::slice::from_ref(&slope), control)?, control)?;
            extended.equations.extend([slope, curvature]);
        }
        (SingularityTest::KernelVector, 1) => _ = extended.add_kernel_vector(&jacobian),
        (SingularityTest::KernelVector, 2) => extended.add_cusp(&jacobian, control)?,
        _ => {
            return Err(Error::Invalid(
                "this test for bifurcations does not fit the system".into(),
            ));
        }
    }
    extended.finish()
}

/// A system to which variables and equations are added.
struct Extended<'a> {
    input: &'a System,
    /// By each variable that is no parameter.
    derivations: Vec<Derivation>,
    names: Vec<String>,
    equations: Vec<Polynomial>,
    /// Linear forms that must not be negative. Each chooses between a unit vector and its opposite.
    signs: Vec<Polynomial>,
}

impl<'a> Extended<'a> {
    fn of(input: &'a System, parameters: usize) -> Result<Self> {
        let (names, equations) = (input.variables().to_vec(), input.formulas().to_vec());
        let derivations = (parameters..names.len()).map(|k| Derivation::new(input.program(), k));
        Ok(Self {
            input,
            derivations: derivations.gather::<Result<_>>()?,
            names,
            equations,
            signs: Vec::new(),
        })
    }

    fn jacobian(
        &self,
        formulas: &[Polynomial],
        control: &Control,
    ) -> Result<Vec<SparseRow<Polynomial>>> {
        let mut rows = vec![Vec::new(); formulas.len()];
        for (row, formula) in rows.iter_mut().zip(formulas) {
            control.check_time()?;
            for (k, derivation) in self.derivations.iter().enumerate() {
                let slope =
                    self.input.program().with_logarithms_cancelled(&derivation.of(formula)?);
                row.extend(Some((k, slope)).filter(|entry| !entry.1.is_zero()));
            }
        }
        Ok(rows)
    }

    fn add_variable(&mut self, mut name: String) -> Polynomial {
        while self.names.contains(&name) {
            name.insert(0, '_');
        }
        self.names.push(name);
        Polynomial::variable(self.names.len() - 1)
    }

    /// New variables, with the equation that their vector has length 1. Unlike a chart such as v₁ = 1, it loses no direction.
    fn add_unit_vector(&mut self, stem: &str) -> (Vec<Polynomial>, Polynomial) {
        /// The weights are 1 plus a multiple of 1 over this. They are irregular, so that in practice no kernel is normal to them.
        const WEIGHT_STEPS: u32 = 1 << 16;
        let vector: Vec<Polynomial> =
            (1..=self.derivations.len()).map(|k| self.add_variable(format!("{stem}{k}"))).gather();
        let mut random = Random::new(0);
        let mut weight = || {
            Number::from(i64::from(WEIGHT_STEPS) + random.below(WEIGHT_STEPS))
                / i64::from(WEIGHT_STEPS).into()
        };
        self.signs.push(
            vector.iter().fold(Polynomial::zero(), |sum, entry| {
                sum + entry * &Polynomial::constant(weight())
            }),
        );
        let length = dot(&vector, &vector) - 1;
        (vector, length)
    }

    /// Adds Jv = 0 and |v|² = 1. Returns v and Jv.
    fn add_kernel_vector(&mut self, jacobian: &[SparseRow<Polynomial>]) -> [Vec<Polynomial>; 2] {
        let (v, length) = self.add_unit_vector("v");
        let image: Vec<Polynomial> = jacobian.iter().map(|row| applied(row, &v)).gather();
        self.equations.extend(image.iter().cloned().chain([length]));
        [v, image]
    }

    /// Adds the kernel vector v, and then Jᵀu = sv, |u|² = 1 and uᵀf″(v, v) = 0.
    ///
    /// The variable s only makes the system square. It is 0 at each root, since s|v|² = uᵀJv.
    fn add_cusp(&mut self, jacobian: &[SparseRow<Polynomial>], control: &Control) -> Result<()> {
        let [v, image] = self.add_kernel_vector(jacobian);
        let ((u, length), s) = (self.add_unit_vector("u"), self.add_variable("s".into()));
        let mut transposed: Vec<Polynomial> = v.iter().map(|entry| -(&s * entry)).gather();
        for (row, factor) in jacobian.iter().zip(&u) {
            for (k, entry) in row {
                transposed[*k] += entry * factor;
            }
        }
        let curvature = applied(&self.jacobian(&[dot(&u, &image)], control)?[0], &v);
        self.equations.extend(transposed.into_iter().chain([length, curvature]));
        Ok(())
    }

    fn finish(self) -> Result<System> {
        let condition = |sign: Polynomial| {
            Ok(Condition {
                formula: System::new(&self.names, [sign])?,
                relation: Relation::NonNegative,
            })
        };
        let conditions = self.signs.into_iter().map(condition).gather::<Result<_>>()?;
        Ok(self.input.with_formulas(self.names, self.equations)?.with_conditions(conditions))
    }
}

fn dot(a: &[Polynomial], b: &[Polynomial]) -> Polynomial {
    a.iter().zip(b).fold(Polynomial::zero(), |sum, (a, b)| sum + a * b)
}

fn applied(row: &SparseRow<Polynomial>, vector: &[Polynomial]) -> Polynomial {
    row.iter().fold(Polynomial::zero(), |sum, (k, entry)| sum + entry * &vector[*k])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Limits;

    fn equations(text: &str, locus: Locus) -> System {
        locus.equations(&text.parse().unwrap(), &Control::new(&Limits::default())).unwrap()
    }

    #[test]
    fn a_cusp_solves_its_system_and_a_fold_misses_only_the_last_equation() {
        let locus = Locus::Bifurcations { parameters: 2, test: SingularityTest::KernelVector };
        let system = equations("variables: a, b, x, s\n s - x^2; x^3 + a*x + b + s - x^2", locus);
        assert_eq!(system.variables()[4..], ["v1", "v2", "u1", "u2", "_s"]);
        let half = 0.5f64.sqrt();
        let values = |[a, b, x, s, v1, v2]: [f64; 6]| {
            system.evaluate(&[a, b, x, s, v1, v2, half, -half, 0.0]).unwrap()
        };
        let misses = |values: Vec<f64>| Vec::from_iter((0..9).filter(|&k| values[k].abs() > 1e-14));
        assert_eq!(misses(values([0.0, 0.0, 0.0, 0.0, 1.0, 0.0])), [0; 0]);
        assert_eq!(misses(values([-0.75, 0.25, 0.5, 0.25, half, half])), [8]);
    }

    #[test]
    fn the_gradient_keeps_the_domain_of_the_function() {
        let system = equations("log(x) - x^2; x < 5", Locus::CriticalPoints);
        assert_eq!(system, "1/x - 2*x + 0*log(x); x > 0; x < 5".parse().unwrap());
        assert_eq!(
            equations("x*log(x)", Locus::CriticalPoints),
            "log(x) + 1; x > 0".parse().unwrap()
        );
    }
}
