//! The systems that a search works on. Saved certificates are about these, so they are a part of the report format.

use crate::kernel::{Locus, singular_locus};
use crate::runtime::Control;
use crate::scalar::{Function, Number, Range};
use crate::system::{Condition, Monomial, System};
use crate::{Error, Result};

pub(crate) struct Formulation {
    /// Its roots are the entries. Each coefficient counts as it is written.
    pub system: System,
    /// Under a tolerance, the same system with interval coefficients, which cover every input within the tolerance.
    pub family: Option<System>,
    /// More equations that a root must solve. Under a tolerance they are a family too.
    pub guard: Option<System>,
    /// The input's inequalities, which none of these systems has. A tolerance does not move them.
    pub conditions: Vec<Condition>,
    /// Whether a zero of a denominator may be one of the points that are sought. That is so for the derivatives of powers.
    pub keeps_poles: bool,
}

impl Formulation {
    pub fn of_roots(system: &System, tolerance: Option<f64>) -> Self {
        let family = tolerance.map(|tolerance| system.within(tolerance));
        let conditions = system.conditions().to_vec();
        Self {
            system: system.as_written().with_conditions(Vec::new()),
            family,
            guard: None,
            conditions,
            keeps_poles: false,
        }
    }

    /// The points at which a hypersurface or a curve is not smooth.
    ///
    /// A square system with a guard suits subdivision. Its complex roots may form curves, so other searches take all equations.
    pub fn of_singular_points(
        input: &System,
        sides: Option<&[Range]>,
        tolerance: Option<f64>,
        control: &Control,
    ) -> Result<Self> {
        if input.has_intervals() {
            let message =
                "singular points come and go within an interval coefficient: give one value";
            return Err(Error::Invalid(message.into()));
        }
        let (square, all) = singular_locus(input, control)?;
        let families = tolerance.map(|tolerance| singular_locus(&input.within(tolerance), control));
        let (system, family, guard) = match (is_subdivided(input, sides), families.transpose()?) {
            (true, None) => (square, None, Some(all)),
            (true, Some((family, guard))) => (square, Some(family), Some(guard)),
            (false, None) => (all.independent(1, control)?, None, None),
            (false, Some((_, family))) => {
                let is_hypersurface = input.equations().len() == 1;
                let whole =
                    |all: System| if is_hypersurface { with_euler_equation(&all) } else { Ok(all) };
                (whole(all)?, Some(whole(family)?), None)
            }
        };
        let keeps_poles = input.program().calls().any(|call| call.1.has_cut());
        Ok(Self {
            system: system.as_written(),
            family,
            guard,
            conditions: input.conditions().to_vec(),
            keeps_poles,
        })
    }

    /// The critical points or the bifurcations of the input.
    pub fn of_locus(
        input: &System,
        locus: Locus,
        tolerance: Option<f64>,
        control: &Control,
    ) -> Result<Self> {
        let own = Self::of_roots(&locus.equations(input, control)?, None);
        let moved =
            |tolerance: f64| input.within(tolerance).with_conditions(input.conditions().to_vec());
        let family =
            tolerance.map(|tolerance| locus.equations(&moved(tolerance), control)).transpose()?;
        Ok(Self {
            // The tolerance moves the domain of a logarithm or a power, which the locus states as inequalities.
            conditions: family
                .as_ref()
                .map_or(own.conditions, |family| family.conditions().to_vec()),
            family: family.map(|family| family.with_conditions(Vec::new())),
            // The input has a value where the argument of such a power is zero, although its derivatives may have none.
            keeps_poles: input
                .program()
                .calls()
                .any(|call| matches!(call.1, Function::Power(1.., _))),
            ..own
        })
    }

    /// The system whose certificates enclose the roots: the square combinations of the family, or else the system itself.
    pub fn enclosing(&self) -> Result<System> {
        match &self.family {
            Some(family) if has_surplus(family) => family.squared_like(&self.system),
            family => Ok(family.as_ref().unwrap_or(&self.system).clone()),
        }
    }
}

/// The system with d·f − Σ xₖ·∂f/∂xₖ added, for its first equation f of degree d. That vanishes at each singular point, and
/// without it the equations would have a common zero wherever the hypersurface only touches the plane at infinity.
fn with_euler_equation(system: &System) -> Result<System> {
    let (first, degree) = (&system.equations()[0], system.equations()[0].degree());
    let term = |(monomial, value): (&Monomial, &Number)| {
        (monomial.clone(), value * &Number::from((degree - monomial.degree()) as i64))
    };
    system.with_equations([system.equations(), &[first.terms().map(term).collect()]].concat())
}

/// Whether there are more equations than variables.
pub(super) fn has_surplus(system: &System) -> bool {
    system.equation_count() > system.variables().len()
}

/// Whether the roots are sought by subdivision alone.
pub(super) fn is_subdivided(system: &System, sides: Option<&[Range]>) -> bool {
    sides.is_some_and(|sides| {
        !system.is_quotient_of_polynomials() || sides.iter().all(Range::is_bounded)
    })
}
